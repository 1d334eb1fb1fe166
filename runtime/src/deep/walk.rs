//! Checking a whole value against a type.
//!
//! This is a backtracking search with a stack of its own, since data may be as deep as memory
//! allows. An object is marked before its parts are looked at, which ends cycles and sharing. Where
//! a glance does not tell which member of a union a value is, each is tried in turn, and the marks
//! of a failed try are undone.
//!
//! A cast of `list(1, "a")` to `List<number>` marks the first pair, passes `1`, marks the second pair,
//! and fails at `"a"`. Both marks are undone, and the path to the fault is `head(tail(value))`.
//!
//! A complement is negation as failure. The search is put aside, and another asks whether the value
//! is surely in the inner type: `pair(1, "a")` passes `Not<Pair<number, number>>` because that
//! search fails. Each such question is asked once, and one that depends on itself is undecided.
//!
//! The invariant is that a mark only saves work. The outcome must be the same without the marks of a cast that an
//! analysis has removed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::breach::{Step, path_text};
use super::cast::takes_marks;
use super::journal::Slot;
use super::view::View;
use super::{Breach, Checker, Context, Contract, Fault, Form, Memory, TypeId, UNDECIDED};
use crate::array::Indexable;
use crate::print::opaque;
use crate::value::{Kind, Value};
use crate::{Cause, Described, Descriptor, Limit, record};

/// How many layers a glance looks into.
const GLANCE: usize = 3;
/// How many elements of an array one step looks at.
const ELEMENTS_PER_STEP: usize = 1 << 10;
/// About what a search takes while it waits. It counts against the limit on the stack.
const SEARCH_BYTES: usize = 1 << 10;
/// Stacks that have grown past this length are not kept for the next walk.
const KEPT_LENGTH: usize = 1 << 10;

#[derive(Clone, Copy)]
struct Goal {
    value: Value,
    ty: TypeId,
    /// Nowhere, for the whole.
    slot: Option<Slot>,
    /// How many steps lead to it.
    depth: u32,
    /// Whether the type is part of an intersection that is one choice of several. It then leaves no
    /// mark, as a write may take the value to another member, and so checks the whole union again.
    is_provisional: bool,
}

impl Goal {
    fn whole(value: Value, ty: TypeId) -> Self {
        Self { value, ty, slot: None, depth: 0, is_provisional: false }
    }

    fn part(&self, step: Step, value: Value, ty: TypeId) -> Self {
        let slot = Some(Slot { holder: self.value, step });
        Self { value, ty, slot, depth: self.depth + 1, is_provisional: false }
    }
}

#[derive(Clone, Copy)]
enum Task {
    Check(Goal),
    /// The elements of the goal's value from this index on have the goal's type.
    Elements(Goal, usize),
    /// The goal is a field that must be there, and is not.
    Missing(Goal),
    /// The goal's value is outside the goal's type.
    Outside(Goal),
    /// The latest choice has worked.
    Commit,
}

/// A goal for which another form is left to try, and the lengths of the stacks when it was met.
struct Choice {
    goal: Goal,
    /// The form that is being tried.
    form: usize,
    next: usize,
    tasks: usize,
    trail: usize,
    functions: usize,
}

#[derive(Default)]
pub(super) struct Stacks {
    tasks: Vec<Task>,
    choices: Vec<Choice>,
    /// The functions that get guards if the whole passes.
    functions: Vec<Goal>,
    path: Vec<Step>,
}

/// What a walk is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To make the cast of this check.
    Cast(u32),
    /// To ask, and leave no trace. What only a run could show counts as `undecided`.
    Ask { undecided: bool },
}

/// The state of one search.
struct Search {
    purpose: Purpose,
    stacks: Stacks,
    /// What stands for the marks when a search only asks, or has left a choice undecided.
    assumed: FxHashSet<(Value, TypeId)>,
    asked: Vec<(Value, TypeId)>,
    /// The forms that have been tried in vain. None is tried twice, or nested choices would multiply.
    refuted: FxHashSet<(Value, TypeId, usize)>,
}

impl Search {
    fn new(purpose: Purpose, stacks: Stacks) -> Self {
        let (assumed, asked, refuted) = Default::default();
        Self { purpose, stacks, assumed, asked, refuted }
    }
}

/// Whether a value is in the inner type of a complement.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    value: Value,
    ty: TypeId,
    /// The answer, if only a run could tell.
    undecided: bool,
}

pub(super) struct Walk<'w, 'a> {
    checker: &'w mut Checker<'a>,
    view: View,
    search: Search,
    /// The type of the latest goal.
    latest: TypeId,
    /// The searches that have been put aside, each with the question that it waits for.
    waiting: Vec<(Search, Question)>,
    /// The answer to each question. One that is being asked is undecided so far.
    answers: FxHashMap<Question, bool>,
}

/// Why a walk has not ended well.
enum Stop {
    Wrong(Value),
    Missing,
    Cause(Cause),
}

fn passes(outcome: Result<(), Stop>) -> Result<bool, Cause> {
    match outcome {
        Err(Stop::Cause(cause)) => Err(cause),
        outcome => Ok(outcome.is_ok()),
    }
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(checker: &'w mut Checker<'a>, view: View, purpose: Purpose, stacks: Stacks) -> Self {
        let (latest, waiting, answers) = Default::default();
        Self { checker, view, search: Search::new(purpose, stacks), latest, waiting, answers }
    }

    fn run(&mut self, value: Value, ty: TypeId) -> Result<(), Stop> {
        self.search.stacks.path.clear();
        self.push(Task::Check(Goal::whole(value, ty)));
        self.finish()
    }

    #[inline]
    fn push(&mut self, task: Task) {
        self.search.stacks.tasks.push(task);
    }

    /// Finishes the present search, and then each that waits for it.
    fn finish(&mut self) -> Result<(), Stop> {
        loop {
            let outcome = self.perform_all();
            let Some((outer, question)) = self.waiting.pop() else { return outcome };
            self.answers.insert(question, passes(outcome).map_err(Stop::Cause)?);
            self.search = outer;
        }
    }

    fn perform_all(&mut self) -> Result<(), Stop> {
        while let Some(task) = self.search.stacks.tasks.pop() {
            self.checker.count_step().map_err(Stop::Cause)?;
            let mut outcome = self.perform(task);
            while let Err(Stop::Wrong(_) | Stop::Missing) = outcome
                && let Some(choice) = self.search.stacks.choices.pop()
            {
                outcome = self.backtrack(choice);
            }
            outcome?;
        }
        Ok(())
    }

    fn backtrack(&mut self, choice: Choice) -> Result<(), Stop> {
        self.undo(choice.trail);
        let Search { purpose, stacks, assumed, refuted, .. } = &mut self.search;
        stacks.tasks.truncate(choice.tasks);
        stacks.functions.truncate(choice.functions);
        stacks.path.truncate(choice.goal.depth as usize);
        if matches!(purpose, Purpose::Cast(_)) {
            assumed.clear();
        }
        refuted.insert((choice.goal.value, choice.goal.ty, choice.form));
        self.latest = choice.goal.ty;
        self.choose(choice.goal, choice.next)
    }

    fn perform(&mut self, task: Task) -> Result<(), Stop> {
        match task {
            Task::Check(goal) if self.is_known(goal.value, goal.ty) => {}
            Task::Check(goal) if self.is_assumed(goal) => {
                // It was left undecided inside another such choice, which took its mark back.
                if self.is_cast() {
                    self.remember(goal, UNDECIDED);
                }
            }
            Task::Check(goal) => {
                self.arrive(goal);
                return self.choose(goal, 0);
            }
            Task::Elements(goal, from) => self.next_element(goal, from),
            Task::Missing(goal) => {
                self.arrive(goal);
                return Err(Stop::Missing);
            }
            Task::Outside(goal) => return self.exclude(goal),
            Task::Commit => return self.commit().map_err(Stop::Cause),
        }
        Ok(())
    }

    /// Settles the latest choice. If its form would guard functions and another form may do as well,
    /// only their calls could tell, so the value is held to neither.
    fn commit(&mut self) -> Result<(), Cause> {
        let Choice { goal, form, next, trail, functions, .. } =
            self.search.stacks.choices.pop().expect("each commit has its choice");
        let forms = &self.checker.ty(goal.ty).forms;
        if !self.is_cast() || next == forms.len() || !self.checker.form_has_arrows(&forms[form]) {
            return Ok(());
        }
        for other in next..forms.len() {
            if self.may_have_form(goal, other)? {
                if self.checker.form_would_guard(self.view, goal.value, &forms[form])? {
                    self.search.stacks.functions.truncate(functions);
                    self.undo(trail);
                    self.remember(goal, UNDECIDED);
                    self.search.assumed.insert((goal.value, goal.ty));
                }
                break;
            }
        }
        Ok(())
    }

    fn may_have_form(&mut self, goal: Goal, form: usize) -> Result<bool, Cause> {
        if !self.fits(goal.value, &self.checker.ty(goal.ty).forms[form], GLANCE) {
            return Ok(false);
        }
        let purpose = Purpose::Ask { undecided: true };
        let mut walk = Walk::new(self.checker, self.view, purpose, Stacks::default());
        passes(walk.enter(Goal::whole(goal.value, goal.ty), form).and_then(|()| walk.finish()))
    }

    fn arrive(&mut self, goal: Goal) {
        self.latest = goal.ty;
        let path = &mut self.search.stacks.path;
        path.truncate((goal.depth as usize).saturating_sub(1));
        path.extend(goal.slot.map(|slot| slot.step));
    }

    fn is_cast(&self) -> bool {
        matches!(self.search.purpose, Purpose::Cast(_))
    }

    fn undecided(&self) -> bool {
        self.search.purpose != Purpose::Ask { undecided: false }
    }

    #[inline]
    fn is_plainly_in(&self, value: Value, ty: TypeId) -> bool {
        let ty = self.checker.ty(ty);
        value.is_in(&ty.shape) || ty.is_dynamic && self.undecided()
    }

    /// A mark says that a value may have a type. A question reads none, since its answer is kept
    /// and a mark may yet be undone.
    #[inline]
    fn is_known(&self, value: Value, ty: TypeId) -> bool {
        let reads_marks = self.undecided() && self.waiting.is_empty();
        self.is_plainly_in(value, ty)
            || reads_marks && self.checker.deep.has_passed(self.checker.mark_of(value), ty)
    }

    #[inline]
    fn is_assumed(&self, goal: Goal) -> bool {
        let assumed = &self.search.assumed;
        !assumed.is_empty() && assumed.contains(&(goal.value, goal.ty))
    }

    /// Goes into the first form that the goal's value may have, from the index `from` on.
    fn choose(&mut self, goal: Goal, from: usize) -> Result<(), Stop> {
        let (forms, value) = (&self.checker.ty(goal.ty).forms, goal.value);
        if from == 0 && forms.len() == 1 {
            let fits = self.fits(value, &forms[0], 0);
            return if fits { self.enter(goal, 0) } else { Err(Stop::Wrong(value)) };
        }
        let mut candidates = (from..forms.len()).filter(|&index| {
            !self.search.refuted.contains(&(value, goal.ty, index))
                && self.fits(value, &forms[index], GLANCE)
        });
        let (first, next) = (candidates.next(), candidates.next());
        let Some(first) = first.or_else(|| if from == 0 { self.nearest(goal) } else { None })
        else {
            return Err(Stop::Wrong(value));
        };
        if next.is_some() || from > 0 {
            let (next, trail) = (next.unwrap_or(forms.len()), self.trail());
            let Stacks { tasks, functions, choices, .. } = &mut self.search.stacks;
            choices.push(Choice {
                goal,
                form: first,
                next,
                tasks: tasks.len(),
                trail,
                functions: functions.len(),
            });
            tasks.push(Task::Commit);
        }
        self.enter(goal, first)
    }

    /// The one form that a value comes closest to, though it has none. The fault is then found inside.
    fn nearest(&self, goal: Goal) -> Option<usize> {
        let forms = &self.checker.ty(goal.ty).forms;
        (0..GLANCE).rev().find_map(|layers| {
            let mut near = (0..forms.len()).filter(|&it| self.fits(goal.value, &forms[it], layers));
            near.next().map(|first| near.next().is_none().then_some(first))
        })?
    }

    /// Whether `value` may have a form, to judge by so many layers under its outermost.
    fn fits(&self, value: Value, form: &Form, layers: usize) -> bool {
        let part_fits = |part, ty| {
            self.checker.deep.count_steps(1);
            let forms = &self.checker.ty(ty).forms;
            self.is_plainly_in(part, ty) || forms.iter().any(|it| self.fits(part, it, layers - 1))
        };
        match (form, value.kind()) {
            (Form::Tuple(parts), Kind::Pair | Kind::Array) => {
                let mut indexed = parts.iter().enumerate().filter(|_| layers > 0);
                self.view.length(value) == parts.len()
                    && indexed.all(|(index, &ty)| part_fits(self.view.element(value, index), ty))
            }
            (&Form::Array(ty), Kind::Pair | Kind::Array) => {
                // An `undefined` may be a hole, or past the end.
                let first = self.view.element(value, 0);
                layers == 0 || first == Value::UNDEFINED || part_fits(first, ty)
            }
            (Form::All(_) | Form::Not(_), _) => true,
            (Form::Record(fields), Kind::Record) => {
                let mut required = fields.iter().filter(|it| layers > 0 && !it.optional);
                required.all(|field| part_fits(record::get(value, field.name), field.annotation))
            }
            (Form::Function(arrows), Kind::Function) => {
                let arity = Descriptor::of(value).accepts();
                self.undecided() && arrows.iter().all(|it| arity.admits(it.parameters.len()))
            }
            _ => false,
        }
    }

    /// Sets out to show that the goal's value has the form at `index`, which it [`Self::fits`].
    fn enter(&mut self, goal: Goal, index: usize) -> Result<(), Stop> {
        let (value, forms) = (goal.value, &self.checker.ty(goal.ty).forms);
        match &forms[index] {
            Form::Tuple(parts) => {
                for (at, &ty) in parts.iter().enumerate().rev() {
                    let step = match parts.len() {
                        2 => [Step::Head, Step::Tail][at],
                        _ => Step::Element(at as u32),
                    };
                    self.require(goal.part(step, self.view.element(value, at), ty));
                }
            }
            &Form::Array(ty) => self.push(Task::Elements(Goal { ty, ..goal }, 0)),
            Form::Record(fields) => {
                for field in fields.iter().rev() {
                    let found = record::fields(value).iter().find(|it| it[0] == field.name);
                    let part = |found| goal.part(Step::Field(field.name), found, field.annotation);
                    match found.map(|it| it[1]) {
                        None | Some(Value::UNDEFINED) if field.optional => {}
                        // No program can name the field that makes a value a module's.
                        None if opaque::is_private(field.name) => return Err(Stop::Wrong(value)),
                        None => self.push(Task::Missing(part(Value::UNDEFINED))),
                        Some(found) => self.require(part(found)),
                    }
                }
            }
            Form::Function(_) => self.search.stacks.functions.push(goal),
            Form::All(parts) => {
                let is_provisional = goal.is_provisional || forms.len() > 1;
                for &ty in parts.iter().rev() {
                    self.require(Goal { ty, is_provisional, ..goal });
                }
            }
            &Form::Not(ty) => self.push(Task::Outside(Goal { ty, ..goal })),
        }
        self.remember(goal, index);
        Ok(())
    }

    #[inline]
    fn require(&mut self, goal: Goal) {
        if !self.is_plainly_in(goal.value, goal.ty) {
            self.push(Task::Check(goal));
        }
    }

    /// Fails if the goal's value counts as being in the goal's type. If that takes a search, this
    /// one is put aside, and comes back to the same task.
    fn exclude(&mut self, goal: Goal) -> Result<(), Stop> {
        let (value, inner) = (goal.value, self.checker.ty(goal.ty));
        let question = Question { value, ty: goal.ty, undecided: !self.undecided() };
        let answer = if value.is_in(&inner.shape) || inner.is_dynamic && question.undecided {
            Some(true)
        } else if inner.forms.is_empty() {
            Some(false)
        } else {
            self.answers.get(&question).copied()
        };
        match answer {
            Some(true) => return Err(Stop::Wrong(value)),
            Some(false) => {}
            None if self.waiting.len() * SEARCH_BYTES > self.checker.machine.limits().stack => {
                return Err(Stop::Cause(Limit::Stack.into()));
            }
            None => {
                self.push(Task::Outside(goal));
                self.answers.insert(question, question.undecided);
                let purpose = Purpose::Ask { undecided: question.undecided };
                let inner = Search::new(purpose, Stacks::default());
                self.waiting.push((std::mem::replace(&mut self.search, inner), question));
                self.push(Task::Check(Goal::whole(value, goal.ty)));
            }
        }
        Ok(())
    }

    /// Finds the next element that takes more than a glance.
    fn next_element(&mut self, goal: Goal, from: usize) {
        let (Goal { value: array, ty, .. }, view) = (goal, self.view);
        let has_holes =
            self.checker.deep.memories(self.checker.mark_of(array)).contains(&Memory::Holes);
        let (length, stored) = (view.length(array), Indexable::of(array).len());
        let element =
            |index: usize, value| Task::Check(goal.part(Step::Element(index as u32), value, ty));
        if let Some(indices) = Indexable::of(array).sparse_indices(from).filter(|_| has_holes) {
            let mut indices: Vec<_> = indices.chain(view.proposed_index(array)).collect();
            indices.sort_unstable_by(|a, b| b.cmp(a));
            self.checker.deep.count_steps(indices.len());
            indices.retain(|&it| {
                view.element(array, it) != Value::UNDEFINED || view.is_proposed(array, it)
            });
            let tasks = indices.iter().map(|&it| element(it, view.element(array, it)));
            return self.search.stacks.tasks.extend(tasks);
        }
        // Past the end, there are only holes before the element that is proposed.
        let from = if from < stored { from } else { from.max(length.saturating_sub(1)) };
        let pause = length.min(from + ELEMENTS_PER_STEP);
        for index in from..pause {
            let value = view.element(array, index);
            let is_hole = value == Value::UNDEFINED && !view.is_proposed(array, index);
            if !self.is_plainly_in(value, ty) && !(is_hole && (has_holes || index >= stored)) {
                self.push(Task::Elements(goal, index + 1));
                return self.push(element(index, value));
            }
        }
        if pause < length {
            self.push(Task::Elements(goal, pause));
        }
    }

    fn remember(&mut self, Goal { value, ty, is_provisional, .. }: Goal, form: usize) {
        match self.search.purpose {
            _ if !takes_marks(value) => {}
            Purpose::Cast(_) if is_provisional => {}
            Purpose::Cast(check) => {
                self.checker.deep.work.charge(check, |work| work.objects += 1);
                let before = self.checker.mark_of(value);
                let after = self.checker.deep.with(before, Memory::Passed { ty, form, check });
                self.checker.change_mark(value, before, after);
            }
            Purpose::Ask { .. } => {
                self.search.assumed.insert((value, ty));
                self.search.asked.push((value, ty));
            }
        }
    }

    /// How many things have been remembered.
    fn trail(&self) -> usize {
        if self.is_cast() { self.checker.deep.journal.len() } else { self.search.asked.len() }
    }

    /// Forgets all but the first `kept` of those.
    fn undo(&mut self, kept: usize) {
        if self.is_cast() {
            return self.checker.undo_marks(kept);
        }
        for goal in self.search.asked.drain(kept..) {
            self.search.assumed.remove(&goal);
        }
    }

    /// Makes a cast, and gives the whole or its guard. If it fails, it leaves no marks.
    pub fn cast(
        &mut self,
        value: Value,
        contract: Contract,
        context: Context,
    ) -> Result<Value, Cause> {
        let marked = self.checker.deep.journal.len();
        if let Err(stop) = self.run(value, contract.ty) {
            self.checker.undo_marks(marked);
            return Err(self.report(stop, value, contract, context));
        }
        self.guard_functions(value, contract)
    }

    /// Whether `value` has a type, for a walk that only asks.
    pub fn has(&mut self, value: Value, ty: TypeId) -> Result<bool, Cause> {
        passes(self.run(value, ty))
    }

    /// The index of the form of `ty` that `value` has if it has any, unless it may have several.
    pub fn only_form(&mut self, value: Value, ty: TypeId) -> Result<Option<usize>, Cause> {
        let forms = &self.checker.ty(ty).forms;
        let mut fitting: Vec<_> =
            (0..forms.len()).filter(|&it| self.fits(value, &forms[it], GLANCE)).collect();
        if fitting.len() > 1 {
            for form in std::mem::take(&mut fitting) {
                if self.may_have_form(Goal::whole(value, ty), form)? {
                    fitting.push(form);
                }
            }
        }
        Ok(if let [only] = fitting[..] { Some(only) } else { None })
    }

    /// The view with any guard that the walk has put in it, and the stacks if they are worth keeping.
    pub fn end(self) -> (View, Stacks) {
        let stacks = self.search.stacks;
        let Stacks { tasks, path, functions, .. } = &stacks;
        let longest = tasks.capacity().max(path.capacity()).max(functions.capacity());
        (self.view, if longest <= KEPT_LENGTH { stacks } else { Stacks::default() })
    }

    /// Puts a guard in the place of each function that was met. Gives the whole, or its guard.
    fn guard_functions(&mut self, mut whole: Value, contract: Contract) -> Result<Value, Cause> {
        for Goal { ty, slot, .. } in self.search.stacks.functions.drain(..) {
            let contract = Contract { ty, ..contract };
            let Some(slot) = slot else {
                whole = self.checker.guard(whole, contract)?;
                continue;
            };
            let (function, is_proposed) = self.view.part(slot);
            let guard = self.checker.guard(function, contract)?;
            match &mut self.view.0 {
                Some(write) if is_proposed => write.value = guard,
                _ => self.checker.change_part(slot, function, guard),
            }
        }
        Ok(whole)
    }

    fn report(&self, stop: Stop, value: Value, contract: Contract, context: Context) -> Cause {
        let host = self.checker.machine.host();
        let fault = match stop {
            Stop::Cause(cause) => return cause,
            Stop::Wrong(part) => Fault::Wrong(Described::new(host, part)),
            Stop::Missing => Fault::Missing,
        };
        let (value, path) = (Described::new(host, value), path_text(&self.search.stacks.path));
        let (blamed, ty) = (contract.supplier, self.latest);
        Cause::Breach(Box::new(Breach { blamed, context, value, path, fault, ty, call: None }))
    }
}
