//! Checking a whole value against a type.
//!
//! The walk has a stack of its own, since data may be as deep as memory allows. An object is marked
//! before its parts are looked at, which ends cycles and sharing. Where a glance does not tell which
//! member of a union a value is, each is tried in turn, and the marks of a failed try are undone.

use rustc_hash::FxHashSet;

use super::breach::{Step, path_text};
use super::{Breach, Checker, Demand, Fault, Form, Memory, Occasion, TypeId, UNDECIDED};
use crate::array::Indexable;
use crate::heap::Mark;
use crate::value::{Header, Kind, Value};
use crate::{Cause, Described, Descriptor, record};

/// How many layers a glance looks into.
const GLANCE: usize = 3;
/// How many complements may be under way at once. Any further one is left undecided.
const DEEPEST_COMPLEMENT: usize = 8;
/// How many parts are checked between two looks at the clock.
const POLL_EVERY: usize = 1 << 16;
/// Stacks that have grown past this length are not kept for the next walk.
const KEPT_LENGTH: usize = 1 << 10;

/// Where a part is held.
#[derive(Clone, Copy)]
struct Slot {
    holder: Value,
    step: Step,
}

#[derive(Clone, Copy)]
struct Goal {
    value: Value,
    ty: TypeId,
    /// Nowhere, for the whole.
    slot: Option<Slot>,
    /// How many steps lead to it.
    depth: u32,
}

#[derive(Clone, Copy)]
enum Task {
    Check(Goal),
    /// The elements of the goal's value from this index on have the goal's type.
    Elements(Goal, usize),
    /// The goal is a field that must be there, and is not.
    Missing(Goal),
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
    /// The objects that have been marked, with their marks before.
    trail: Vec<(Value, Mark)>,
    /// The functions that get guards if the whole passes.
    functions: Vec<Goal>,
    path: Vec<Step>,
}

/// What a walk is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// To make the cast of this check.
    Cast(u32),
    /// To ask, and leave no trace. What only a run could show counts as `undecided`.
    Ask { undecided: bool, complements: usize },
}

/// A write that has not happened yet, and that the walk sees as if it had.
#[derive(Clone, Copy)]
pub(super) struct Proposal {
    pub object: Value,
    pub index: usize,
    pub value: Value,
}

struct Walk<'w, 'a> {
    checker: &'w mut Checker<'a>,
    purpose: Purpose,
    stacks: Stacks,
    proposal: Option<&'w mut Proposal>,
    /// What stands for the marks when a walk only asks, or has left a choice undecided.
    assumed: FxHashSet<(Value, TypeId)>,
    asked: Vec<(Value, TypeId)>,
    /// The forms that have been tried in vain. None is tried twice, or nested choices would multiply.
    refuted: FxHashSet<(Value, TypeId, usize)>,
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

impl Checker<'_> {
    /// Gives `value`, or a guard for it, if it meets the demand.
    #[inline]
    pub fn cast(
        &mut self,
        value: Value,
        demand: Demand,
        occasion: Occasion,
    ) -> Result<Value, Cause> {
        let ty = self.ty(demand.ty);
        if ty.is_dynamic
            || ty.shape.contains(value)
            || self.deep.has_passed(self.mark_of(value), demand.ty)
        {
            return Ok(value);
        }
        if let (Kind::Function, [Form::Function(arrows)]) = (value.kind(), &ty.forms[..])
            && arrows.iter().all(|it| Descriptor::of(value).accepts().admits(it.parameters.len()))
        {
            return self.guard(value, demand);
        }
        self.walk(value, demand, occasion, None)
    }

    pub(super) fn walk(
        &mut self,
        value: Value,
        demand: Demand,
        occasion: Occasion,
        proposal: Option<&mut Proposal>,
    ) -> Result<Value, Cause> {
        let stacks = std::mem::take(&mut self.deep.stacks);
        let mut walk = Walk::new(self, Purpose::Cast(demand.supplier.check), stacks, proposal);
        let outcome = match walk.run(value, demand.ty) {
            Ok(()) => walk.guard_functions(value, demand),
            Err(stop) => {
                walk.undo(0);
                Err(walk.report(stop, value, demand, occasion))
            }
        };
        let mut stacks = walk.stacks;
        if outcome.is_ok() && stacks.trail.len() < KEPT_LENGTH {
            stacks.trail.clear();
            self.deep.stacks = stacks;
        }
        outcome
    }

    /// Whether nothing that can be seen now keeps `value` out of a type.
    pub(super) fn may_have(&mut self, value: Value, ty: TypeId) -> Result<bool, Cause> {
        self.ask(value, ty, Purpose::Ask { undecided: true, complements: 0 }, None)
    }

    /// Whether `value` has a type, whatever its functions do and whatever `any` stands for.
    pub(super) fn surely_has(&mut self, value: Value, ty: TypeId) -> Result<bool, Cause> {
        self.ask(value, ty, Purpose::Ask { undecided: false, complements: 0 }, None)
    }

    fn ask(
        &mut self,
        value: Value,
        ty: TypeId,
        purpose: Purpose,
        proposal: Option<&mut Proposal>,
    ) -> Result<bool, Cause> {
        passes(Walk::new(self, purpose, Stacks::default(), proposal).run(value, ty))
    }

    #[inline]
    pub(super) fn mark_of(&self, value: Value) -> Mark {
        if takes_marks(value) { self.machine.heap.marks.get(value.address()) } else { Mark(0) }
    }
}

/// A record with no fields is too small for a mark, and a large one never moves or is on a cycle.
#[inline(always)]
pub(super) fn takes_marks(value: Value) -> bool {
    match value.kind() {
        Kind::Pair | Kind::Array => true,
        Kind::Record => value.header().count() > 0 && !value.header().has(Header::LARGE),
        _ => false,
    }
}

impl<'w, 'a> Walk<'w, 'a> {
    fn new(
        checker: &'w mut Checker<'a>,
        purpose: Purpose,
        stacks: Stacks,
        proposal: Option<&'w mut Proposal>,
    ) -> Self {
        let (assumed, asked, refuted) = Default::default();
        Self { checker, purpose, stacks, proposal, assumed, asked, refuted }
    }

    fn run(&mut self, value: Value, ty: TypeId) -> Result<(), Stop> {
        self.stacks.path.clear();
        self.stacks.tasks.push(Task::Check(Goal { value, ty, slot: None, depth: 0 }));
        self.finish()
    }

    fn finish(&mut self) -> Result<(), Stop> {
        let mut steps = 0;
        while let Some(task) = self.stacks.tasks.pop() {
            steps += 1;
            if steps % POLL_EVERY == 0 {
                self.checker.machine.poll().map_err(Stop::Cause)?;
            }
            let mut outcome = self.perform(task);
            while let Err(Stop::Wrong(_) | Stop::Missing) = outcome
                && let Some(choice) = self.stacks.choices.pop()
            {
                self.stacks.tasks.truncate(choice.tasks);
                self.stacks.functions.truncate(choice.functions);
                self.stacks.path.truncate(choice.goal.depth as usize);
                self.undo(choice.trail);
                if matches!(self.purpose, Purpose::Cast(_)) {
                    self.assumed.clear();
                }
                self.refuted.insert((choice.goal.value, choice.goal.ty, choice.form));
                outcome = self.choose(choice.goal, choice.next);
            }
            outcome?;
        }
        Ok(())
    }

    fn perform(&mut self, task: Task) -> Result<(), Stop> {
        match task {
            Task::Check(goal) if self.is_known(goal.value, goal.ty) => {}
            Task::Check(goal) => {
                self.arrive(goal);
                return self.choose(goal, 0);
            }
            Task::Elements(goal, from) => self.next_element(goal, from),
            Task::Missing(goal) => {
                self.arrive(goal);
                return Err(Stop::Missing);
            }
            Task::Commit => return self.commit().map_err(Stop::Cause),
        }
        Ok(())
    }

    /// Settles the latest choice. If its form would guard functions and another form may do as well,
    /// only their calls could tell, so the value is held to neither.
    fn commit(&mut self) -> Result<(), Cause> {
        let Choice { goal, next, trail, functions, .. } =
            self.stacks.choices.pop().expect("each commit has its choice");
        if self.stacks.functions.len() == functions || !matches!(self.purpose, Purpose::Cast(_)) {
            return Ok(());
        }
        for form in next..self.checker.ty(goal.ty).forms.len() {
            if self.may_have_form(goal, form)? {
                self.stacks.functions.truncate(functions);
                self.undo(trail);
                self.remember(goal, UNDECIDED);
                self.assumed.insert((goal.value, goal.ty));
                break;
            }
        }
        Ok(())
    }

    fn may_have_form(&mut self, goal: Goal, form: usize) -> Result<bool, Cause> {
        if !self.fits(goal.value, &self.checker.ty(goal.ty).forms[form], GLANCE) {
            return Ok(false);
        }
        let purpose = Purpose::Ask { undecided: true, complements: 0 };
        let proposal = self.proposal.as_deref_mut();
        let mut walk = Walk::new(self.checker, purpose, Stacks::default(), proposal);
        passes(walk.enter(Goal { slot: None, depth: 0, ..goal }, form).and_then(|()| walk.finish()))
    }

    fn arrive(&mut self, goal: Goal) {
        self.stacks.path.truncate((goal.depth as usize).saturating_sub(1));
        self.stacks.path.extend(goal.slot.map(|slot| slot.step));
    }

    fn undecided(&self) -> bool {
        !matches!(self.purpose, Purpose::Ask { undecided: false, .. })
    }

    #[inline]
    fn is_plainly_in(&self, value: Value, ty: TypeId) -> bool {
        let ty = self.checker.ty(ty);
        ty.shape.contains(value) || ty.is_dynamic && self.undecided()
    }

    #[inline]
    fn is_known(&self, value: Value, ty: TypeId) -> bool {
        self.is_plainly_in(value, ty)
            || self.undecided() && self.checker.deep.has_passed(self.checker.mark_of(value), ty)
            || !self.assumed.is_empty() && self.assumed.contains(&(value, ty))
    }

    /// Goes into the first form that the goal's value may have, from the index `from` on.
    fn choose(&mut self, goal: Goal, from: usize) -> Result<(), Stop> {
        let (forms, value) = (&self.checker.ty(goal.ty).forms, goal.value);
        if from == 0 && forms.len() == 1 {
            let fits = self.fits(value, &forms[0], 0);
            return if fits { self.enter(goal, 0) } else { Err(Stop::Wrong(value)) };
        }
        let mut candidates = (from..forms.len()).filter(|&index| {
            !self.refuted.contains(&(value, goal.ty, index))
                && self.fits(value, &forms[index], GLANCE)
        });
        let (first, next) = (candidates.next(), candidates.next());
        let Some(first) = first.or_else(|| (from == 0).then(|| self.nearest(goal))?) else {
            return Err(Stop::Wrong(value));
        };
        if next.is_some() && value.kind() == Kind::Function && self.undecided() {
            // Only its calls could tell which of the arrows a function has.
            return Ok(());
        }
        if next.is_some() || from > 0 {
            let Stacks { tasks, trail, functions, choices, .. } = &mut self.stacks;
            let (next, trail) = (next.unwrap_or(forms.len()), trail.len() + self.asked.len());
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
            let forms = &self.checker.ty(ty).forms;
            self.is_plainly_in(part, ty) || forms.iter().any(|it| self.fits(part, it, layers - 1))
        };
        match (form, value.kind()) {
            (Form::Tuple(parts), Kind::Pair | Kind::Array) => {
                let mut indexed = parts.iter().enumerate().filter(|_| layers > 0);
                self.length(value) == parts.len()
                    && indexed.all(|(index, &ty)| part_fits(self.element(value, index), ty))
            }
            (&Form::Array(ty), Kind::Pair | Kind::Array) => {
                // An `undefined` may be a hole, or past the end.
                let first = self.element(value, 0);
                layers == 0 || first == Value::UNDEFINED || part_fits(first, ty)
            }
            (Form::All(_) | Form::Not(_), _) => true,
            (Form::Record(fields), Kind::Record) => {
                let mut required = fields.iter().filter(|it| layers > 0 && !it.is_optional);
                required.all(|field| part_fits(record::get(value, field.key), field.ty))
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
        let value = goal.value;
        let part = |step, part, ty| Goal {
            value: part,
            ty,
            slot: Some(Slot { holder: value, step }),
            depth: goal.depth + 1,
        };
        match &self.checker.ty(goal.ty).forms[index] {
            Form::Tuple(parts) => {
                for (at, &ty) in parts.iter().enumerate().rev() {
                    let step = match parts.len() {
                        2 => [Step::Head, Step::Tail][at],
                        _ => Step::Element(at as u32),
                    };
                    self.require(part(step, self.element(value, at), ty));
                }
            }
            &Form::Array(ty) => self.stacks.tasks.push(Task::Elements(Goal { ty, ..goal }, 0)),
            Form::Record(fields) => {
                for field in fields.iter().rev() {
                    let found = record::fields(value).iter().find(|it| it[0] == field.key);
                    let goal = |found| part(Step::Field(field.key), found, field.ty);
                    match found.map(|it| it[1]) {
                        None | Some(Value::UNDEFINED) if field.is_optional => {}
                        None => self.stacks.tasks.push(Task::Missing(goal(Value::UNDEFINED))),
                        Some(found) => self.require(goal(found)),
                    }
                }
            }
            Form::Function(_) => self.stacks.functions.push(goal),
            Form::All(parts) => {
                parts.iter().rev().for_each(|&ty| self.require(Goal { ty, ..goal }))
            }
            &Form::Not(ty) if self.is_inside(value, ty).map_err(Stop::Cause)? => {
                return Err(Stop::Wrong(value));
            }
            Form::Not(_) => {}
        }
        self.remember(goal, index);
        Ok(())
    }

    #[inline]
    fn require(&mut self, goal: Goal) {
        if !self.is_plainly_in(goal.value, goal.ty) {
            self.stacks.tasks.push(Task::Check(goal));
        }
    }

    /// Whether a value counts as being in a type that it must be outside of.
    fn is_inside(&mut self, value: Value, ty: TypeId) -> Result<bool, Cause> {
        let (undecided, complements) = match self.purpose {
            Purpose::Cast(_) => (false, 0),
            Purpose::Ask { undecided, complements } => (!undecided, complements + 1),
        };
        if complements > DEEPEST_COMPLEMENT {
            return Ok(undecided);
        }
        let purpose = Purpose::Ask { undecided, complements };
        self.checker.ask(value, ty, purpose, self.proposal.as_deref_mut())
    }

    /// Finds the next element that takes more than a glance.
    fn next_element(&mut self, goal: Goal, from: usize) {
        let Goal { value: array, ty, depth, .. } = goal;
        let has_holes =
            self.checker.deep.memories(self.checker.mark_of(array)).contains(&Memory::Holes);
        let (length, stored) = (self.length(array), Indexable::of(array).len());
        let element = |index: usize, value| {
            let slot = Some(Slot { holder: array, step: Step::Element(index as u32) });
            Task::Check(Goal { value, ty, slot, depth: depth + 1 })
        };
        if let Some(indices) = Indexable::of(array).sparse_indices(from).filter(|_| has_holes) {
            let proposed = self.proposal.iter().filter(|it| it.object == array).map(|it| it.index);
            let mut indices: Vec<_> = indices.chain(proposed).collect();
            indices.sort_unstable_by(|a, b| b.cmp(a));
            indices.retain(|&it| {
                self.element(array, it) != Value::UNDEFINED || self.is_proposed(array, it)
            });
            let tasks: Vec<_> =
                indices.iter().map(|&it| element(it, self.element(array, it))).collect();
            return self.stacks.tasks.extend(tasks);
        }
        // Past the end, there are only holes before the element that is proposed.
        let from = if from < stored { from } else { from.max(length.saturating_sub(1)) };
        let pause = length.min(from + KEPT_LENGTH);
        for index in from..pause {
            let value = self.element(array, index);
            let is_hole = value == Value::UNDEFINED && !self.is_proposed(array, index);
            if !self.is_plainly_in(value, ty) && !(is_hole && (has_holes || index >= stored)) {
                let tasks = [Task::Elements(goal, index + 1), element(index, value)];
                return self.stacks.tasks.extend(tasks);
            }
        }
        self.stacks.tasks.extend((pause < length).then_some(Task::Elements(goal, pause)));
    }

    fn remember(&mut self, Goal { value, ty, .. }: Goal, form: usize) {
        match self.purpose {
            _ if !takes_marks(value) => {}
            Purpose::Cast(check) => {
                let before = self.checker.mark_of(value);
                let after = self.checker.deep.with(before, Memory::Passed { ty, form, check });
                self.checker.machine.heap.marks.set(value.address(), after);
                self.stacks.trail.push((value, before));
            }
            Purpose::Ask { .. } => {
                self.assumed.insert((value, ty));
                self.asked.push((value, ty));
            }
        }
    }

    /// Forgets all but the first `kept` things that have been remembered.
    fn undo(&mut self, kept: usize) {
        let (trail, asked) = (&mut self.stacks.trail, &mut self.asked);
        for (object, mark) in trail.drain(kept.min(trail.len())..).rev() {
            self.checker.machine.heap.marks.set(object.address(), mark);
        }
        asked.drain(kept.min(asked.len())..).for_each(|it| _ = self.assumed.remove(&it));
    }

    fn is_proposed(&self, object: Value, index: usize) -> bool {
        self.proposal.as_ref().is_some_and(|it| it.object == object && it.index == index)
    }

    #[inline]
    fn length(&self, object: Value) -> usize {
        let proposal = self.proposal.as_ref().filter(|it| it.object == object);
        Indexable::of(object).len().max(proposal.map_or(0, |it| it.index + 1))
    }

    #[inline]
    fn element(&self, object: Value, index: usize) -> Value {
        match &self.proposal {
            Some(proposal) if self.is_proposed(object, index) => proposal.value,
            _ => Indexable::of(object).get(index),
        }
    }

    /// Puts a guard in the place of each function that was met. Gives the whole, or its guard.
    fn guard_functions(&mut self, mut whole: Value, demand: Demand) -> Result<Value, Cause> {
        for at in 0..self.stacks.functions.len() {
            let Goal { ty, slot, .. } = self.stacks.functions[at];
            let duty = Demand { ty, ..demand };
            let Some(Slot { holder, step }) = slot else {
                whole = self.checker.guard(whole, duty)?;
                continue;
            };
            let index = match step {
                Step::Head => 0,
                Step::Tail => 1,
                Step::Element(index) => index as usize,
                Step::Field(key) => {
                    let guard = self.checker.guard(record::get(holder, key), duty)?;
                    record::replace(&mut self.checker.machine.heap, holder, key, guard);
                    continue;
                }
            };
            let guard = self.checker.guard(self.element(holder, index), duty)?;
            match (self.is_proposed(holder, index), &mut self.proposal) {
                (true, Some(proposal)) => proposal.value = guard,
                _ => Indexable::of(holder).replace(&mut self.checker.machine.heap, index, guard),
            }
        }
        self.stacks.functions.clear();
        Ok(whole)
    }

    fn report(&self, stop: Stop, value: Value, demand: Demand, occasion: Occasion) -> Cause {
        let host = self.checker.machine.host();
        let fault = match stop {
            Stop::Cause(cause) => return cause,
            Stop::Wrong(part) => Fault::Wrong(Described::new(host, part)),
            Stop::Missing => Fault::Missing,
        };
        let (value, path) = (Described::new(host, value), path_text(&self.stacks.path));
        Cause::Breach(Box::new(Breach { blamed: demand.supplier, occasion, value, path, fault }))
    }
}
