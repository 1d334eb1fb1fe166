//! Examining the functions of a program, from the outside in.
//!
//! A function is walked for what its parent shows of its free variables, and for any arguments. The
//! exception is the σ↑ rule, section 3.3 of the occurrence paper: a function that is only ever
//! called by name is walked for just the arrows that its calls lie in, so it keeps only the casts
//! that those need. What a function is walked for only grows, and a cast is kept if any walk
//! doubts it.

use std::collections::BinaryHeap;
use std::marker::PhantomData;

use castoff_core::{CastId, FunctionId, Program};
use castoff_types::Type;
use cranelift_entity::{EntitySet, SecondaryMap};

use super::cast::Judgement;
use super::groups::GroupId;
use super::stance::Proof;
use super::summary::{Known, budget_for};
use super::walk::{Event, Purpose, Row, Walk};
use super::{Engine, Stance, Strategy};

/// How many arrows of one function are told apart.
const MOST_ARROWS: usize = 4;

/// Which arguments a function is examined for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    /// All that its annotations are believed to allow.
    Whole,
    /// Those of the arrows that its calls lie in, if it has arrows and all its calls are known.
    InUse,
}

/// What the walks saw.
#[derive(Default)]
pub struct Findings<S> {
    pub events: Vec<Event>,
    /// The functions that ran out of budget, all of whose casts stay.
    pub exhausted: EntitySet<FunctionId>,
    /// The functions that were walked at all.
    pub reached: EntitySet<FunctionId>,
    /// Those that were walked only for the arguments of their calls.
    pub private: EntitySet<FunctionId>,
    stance: PhantomData<S>,
}

impl Findings<Proof> {
    /// Those of `casts` that cannot fail. Their functions must have been examined.
    pub fn removable(
        &self,
        program: &Program,
        casts: impl IntoIterator<Item = CastId>,
    ) -> impl Iterator<Item = CastId> {
        let mut doubted = EntitySet::new();
        doubted.extend(self.events.iter().filter_map(doubted_cast));
        casts.into_iter().filter(move |&cast| {
            !doubted.contains(cast) && !self.exhausted.contains(program.casts[cast].owner)
        })
    }
}

fn doubted_cast(event: &Event) -> Option<CastId> {
    match event {
        Event::Cast(cast, visit) if visit.judgement != Judgement::Proved => Some(*cast),
        _ => None,
    }
}

/// The ways in which one function is used.
#[derive(Clone, Default)]
struct Uses {
    /// What holds of its free variables, once a closure of it has been made.
    environment: Option<Vec<Known>>,
    /// The argument lists of its calls, and whether each has yet to be walked.
    arrows: Vec<(Row, bool)>,
    /// How often it has been taken from the queue.
    rounds: usize,
    queued: bool,
}

struct Examiner<'e, 'p, S> {
    engine: &'e mut Engine<'p, S>,
    domain: Domain,
    wanted: EntitySet<FunctionId>,
    uses: SecondaryMap<FunctionId, Uses>,
    /// Callers come out before the functions that they call.
    queue: BinaryHeap<(Option<GroupId>, FunctionId)>,
    findings: Findings<S>,
}

impl<S: Stance> Engine<'_, S> {
    /// Examines `functions`, and the functions that make their closures or show their arguments.
    pub fn examine(
        &mut self,
        functions: impl Iterator<Item = FunctionId>,
        domain: Domain,
    ) -> Findings<S> {
        let (program, survey) = (self.program, self.survey);
        let follows_calls = (self.strategy, domain) == (Strategy::Occurrence, Domain::InUse);
        let (mut wanted, mut findings) = (EntitySet::new(), Findings::default());
        let mut needed: Vec<FunctionId> = functions.collect();
        while let Some(function) = needed.pop() {
            if wanted.insert(function) {
                needed.extend(program.functions[function].parent);
                if follows_calls && survey.is_private(program, function) {
                    findings.private.insert(function);
                    needed.extend(&survey.functions[function].callers);
                }
            }
        }
        let (uses, queue) = Default::default();
        let mut examiner = Examiner { engine: self, domain, wanted, uses, queue, findings };
        examiner.add_environment(program.main, Vec::new());
        while let Some((_, function)) = examiner.queue.pop() {
            examiner.visit(function);
        }
        examiner.findings
    }
}

/// What one walk passes on.
struct Examined {
    events: Vec<Event>,
    closures: Vec<(FunctionId, Vec<Known>)>,
    /// A finer split of the arguments.
    pieces: Vec<Row>,
}

impl<S: Stance> Examiner<'_, '_, S> {
    fn visit(&mut self, function: FunctionId) {
        let uses = &mut self.uses[function];
        uses.queued = false;
        let Some(environment) = uses.environment.clone() else { return };
        let waiting = uses
            .arrows
            .iter_mut()
            .filter_map(|(row, new)| std::mem::take(new).then(|| row.clone()));
        let waiting: Vec<Row> = waiting.collect();
        uses.rounds += usize::from(!waiting.is_empty());
        for arguments in waiting {
            self.findings.reached.insert(function);
            let Some(mut examined) = self.walk(function, &environment, &arguments) else {
                return self.give_up(function);
            };
            self.check_by_cases(function, &environment, &mut examined);
            for (child, environment) in examined.closures {
                self.add_environment(child, environment);
            }
            for event in examined.events {
                match event {
                    Event::Call(callee, arguments) => self.add_call(callee, arguments),
                    _ => self.findings.events.push(event),
                }
            }
        }
    }

    fn walk(
        &mut self,
        function: FunctionId,
        environment: &[Known],
        arguments: &[Type],
    ) -> Option<Examined> {
        let (outline, wanted) = (&self.engine.survey.functions[function], &self.wanted);
        let (purpose, budget) = (Purpose::Examine(self.domain), budget_for(outline.size));
        let examined = self.engine.attempt(outline.size, |engine| {
            let room = engine.most_parts();
            let mut walk = Walk::new(engine, function, purpose, environment, budget);
            walk.run(arguments);
            let mut closures = Vec::new();
            for &child in outline.children.iter().filter(|&&child| wanted.contains(child)) {
                if walk.closures.contains_key(&child) {
                    closures.push((child, walk.environment_of(child)));
                }
            }
            let pieces =
                if walk.clean { Vec::new() } else { walk.pieces(arguments, Type::UNKNOWN, room) };
            let events = std::mem::take(&mut walk.events);
            (!walk.is_exhausted()).then_some(Examined { events, closures, pieces })
        });
        examined.flatten()
    }

    /// A function that is not well typed for its whole domain at once may be for each arrow, which
    /// is all that AbsInf++ asks. If so, its complaints are dropped.
    fn check_by_cases(
        &mut self,
        function: FunctionId,
        environment: &[Known],
        whole: &mut Examined,
    ) {
        let is_complaint =
            |event: &Event| doubted_cast(event).is_some() || matches!(event, Event::Mismatch(_));
        let (mut waiting, mut room) = (std::mem::take(&mut whole.pieces), self.engine.most_parts());
        if waiting.is_empty() {
            return;
        }
        while let Some(arguments) = waiting.pop() {
            let Some(part) = self.walk(function, environment, &arguments) else { return };
            if part.events.iter().any(is_complaint) {
                if part.pieces.is_empty() || part.pieces.len() > room {
                    return;
                }
                room -= part.pieces.len();
                waiting.extend(part.pieces);
            }
        }
        whole.events.retain(|event| !is_complaint(event));
    }

    /// Keeps the casts of a function that ran out of budget, and assumes that it does anything.
    fn give_up(&mut self, function: FunctionId) {
        self.findings.exhausted.insert(function);
        let functions = &self.engine.survey.functions;
        for &child in &functions[function].children {
            self.add_environment(
                child,
                vec![Known::of(Type::UNKNOWN); functions[child].free.len()],
            );
        }
        functions[function].callees.iter().for_each(|&callee| self.add_call(callee, None));
    }

    fn add_environment(&mut self, function: FunctionId, new: Vec<Known>) {
        if !self.wanted.contains(function) {
            return;
        }
        let Some(old) = self.uses[function].environment.take() else {
            self.uses[function].environment = Some(new);
            if !self.findings.private.contains(function) {
                self.uses[function].arrows.push((self.engine.declared_parameters(function), true));
            }
            return self.enqueue(function);
        };
        let merged = old.iter().zip(new).map(|(old, new)| Known {
            ty: self.cover(function, old.ty, new.ty),
            summary: old.summary.filter(|_| old.summary == new.summary),
        });
        let merged: Vec<Known> = merged.collect();
        if merged != old {
            self.uses[function].arrows.iter_mut().for_each(|arrow| arrow.1 = true);
            self.enqueue(function);
        }
        self.uses[function].environment = Some(merged);
    }

    /// Makes sure that an arrow of `function` covers these arguments, or any if they are not known.
    fn add_call(&mut self, function: FunctionId, arguments: Option<Row>) {
        if !self.findings.private.contains(function) || self.findings.exhausted.contains(function) {
            return;
        }
        let anything = self.engine.declared_parameters(function);
        let arguments = arguments.unwrap_or(anything.clone());
        let arrows = &self.uses[function].arrows;
        let placed = self.engine.attempt(0, |engine| {
            let types = &mut engine.types;
            let mut relates = |row: &Row, loosely: bool| {
                arguments.iter().zip(row).all(|(&given, &ty)| {
                    let ty = if loosely { types.kinds(ty) } else { ty };
                    types.is_subtype(given, ty)
                })
            };
            let covered = arrows.iter().any(|(row, _)| relates(row, false));
            (!covered).then(|| arrows.iter().position(|(row, _)| relates(row, true)))
        });
        let Some(similar) = placed.unwrap_or(Some(None)) else { return };
        let arrows = &mut self.uses[function].arrows;
        match similar.or((arrows.len() == MOST_ARROWS).then_some(MOST_ARROWS - 1)) {
            None => arrows.push((arguments, true)),
            Some(index) => {
                let old = arrows[index].0.clone();
                let row: Row = old
                    .iter()
                    .zip(arguments)
                    .map(|(&old, new)| self.cover(function, old, new))
                    .collect();
                if row == old {
                    return;
                }
                self.uses[function].arrows[index] = (row, true);
            }
        }
        self.enqueue(function);
    }

    /// `old` if it has `new`, and otherwise a type above both. The more often `function` has been
    /// walked, the coarser that is.
    fn cover(&mut self, function: FunctionId, old: Type, new: Type) -> Type {
        let rounds = self.uses[function].rounds;
        let covering = self.engine.attempt(0, |engine| match engine.types.is_subtype(new, old) {
            true => old,
            false => engine.widen(old, new, rounds),
        });
        covering.unwrap_or(Type::UNKNOWN)
    }

    fn enqueue(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.uses[function].queued, true) {
            self.queue.push((self.engine.survey.group_of[function], function));
        }
    }
}
