//! What is known on one path through a function, and how paths part and join.
//!
//! There is one state, and a trail of the changes made to it. A branch is walked, its changes are
//! read off as an [`Exit`] and undone, and the exits are joined. So a branch costs what it changes,
//! however much is known.

use castoff_core::survey::Effects;
use castoff_core::{ExprId, VarId};
use castoff_types::Type;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::term::{Arm, Epoch, Form, Guard, TermId};
use super::walk::{Event, Flow, Unreachable, Walk};
use super::{Engine, Stance};

/// How many guards, and how many undecided propositions, are carried out of a branch.
pub const MOST_CARRIED: usize = 8;

/// When things were last changed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Moment {
    /// Pairs and arrays.
    pub heap: Epoch,
    /// The variables that calls may assign.
    variables: Epoch,
}

/// The value of an assigned variable, and when it got it.
type Binding = Option<(TermId, Epoch)>;

/// What to put back.
enum Change {
    Type(TermId, Type),
    Belief(TermId, Type),
    Variable(VarId, Binding),
}

#[derive(Default)]
pub struct State {
    pub moment: Moment,
    /// The tests that lead here.
    pub guards: Vec<Guard>,
    /// The disjunctions that hold here and have more than one case left.
    pub undecided: Vec<TermId>,
    /// The support of the terms whose types have changed since this was last cleared.
    pub touched: u64,
    variables: FxHashMap<VarId, Binding>,
    trail: Vec<Change>,
    epochs: u32,
}

impl State {
    fn new_epoch(&mut self) -> Epoch {
        self.epochs += 1;
        Epoch(self.epochs)
    }

    /// Allows for code with these effects having run.
    pub fn havoc(&mut self, effects: Effects) {
        if effects.writes() {
            self.moment.heap = self.new_epoch();
        }
        if effects.intersects(Effects::ASSIGNS) {
            self.moment.variables = self.new_epoch();
        }
    }

    pub fn assign(&mut self, variable: VarId, value: Option<TermId>) {
        let binding = value.map(|value| (value, self.moment.variables));
        let old = self.variables.insert(variable, binding).flatten();
        self.trail.push(Change::Variable(variable, old));
    }
}

/// A point on the path, to come back to.
#[derive(Clone, Copy)]
pub struct Mark {
    trail: usize,
    guards: usize,
    undecided: usize,
    moment: Moment,
}

/// What a branch has changed since a mark.
pub struct Exit {
    /// Sorted.
    types: SmallVec<[(TermId, Type); 6]>,
    beliefs: Vec<(TermId, Type)>,
    /// Sorted.
    variables: Vec<(VarId, Binding)>,
    guards: SmallVec<[Guard; 2]>,
    undecided: SmallVec<[TermId; 4]>,
    moment: Moment,
    value: Option<TermId>,
}

impl Exit {
    fn type_of(&self, term: TermId) -> Option<Type> {
        self.types
            .binary_search_by_key(&term, |entry| entry.0)
            .ok()
            .map(|index| self.types[index].1)
    }
}

impl<S: Stance> Engine<'_, S> {
    /// The union of two types, or something coarser if that has too many alternatives to be useful.
    pub fn join(&mut self, left: Type, right: Type) -> Type {
        self.types.join(left, right, if S::FOR_READERS { 96 } else { 12 })
    }

    /// A type above `old` and `new`, which is coarser the more rounds a fixed point has taken.
    pub fn widen(&mut self, old: Type, new: Type, round: usize) -> Type {
        let both = self.join(old, new);
        match round {
            0 => both,
            1 | 2 => self.types.generalise(both),
            3..6 => self.types.outline(both),
            _ => Type::UNKNOWN,
        }
    }
}

impl<S: Stance> Walk<'_, '_, S> {
    /// Gives `term` the type `ty`, which is no wider than its old one, on this path.
    pub fn set_type(&mut self, term: TermId, ty: Type) {
        let old = std::mem::replace(&mut self.terms[term].ty, ty);
        if old != ty {
            self.state.trail.push(Change::Type(term, old));
            self.state.touched |= self.terms[term].support;
        }
    }

    /// Records that `term` is in `ty`, and draws no conclusion.
    pub fn narrow(&mut self, term: TermId, ty: Type) {
        let narrower = self.engine.types.intersect(self.type_of(term), ty);
        self.set_type(term, narrower);
    }

    /// Records that on this path `term` has type `ty` now and after any write, as an annotation says.
    pub fn believe(&mut self, term: TermId, ty: Type) {
        if ty == Type::UNKNOWN || matches!(self.terms[term].form, Form::Constant(_)) {
            return;
        }
        let old = self.terms[term].invariant;
        self.terms[term].invariant = self.engine.types.intersect(old, ty);
        if self.terms[term].invariant != old {
            self.state.trail.push(Change::Belief(term, old));
        }
        self.narrow(term, ty);
    }

    /// The value of an assigned variable, if it is known.
    pub fn value_of(&self, variable: VarId) -> Option<TermId> {
        self.still_held(variable, *self.state.variables.get(&variable)?, self.state.moment)
    }

    fn still_held(&self, variable: VarId, binding: Binding, moment: Moment) -> Option<TermId> {
        let (value, since) = binding?;
        (since == moment.variables || !self.engine.survey.variables[variable].is_volatile)
            .then_some(value)
    }

    pub fn mark(&self) -> Mark {
        let State { trail, guards, undecided, moment, .. } = &self.state;
        Mark {
            trail: trail.len(),
            guards: guards.len(),
            undecided: undecided.len(),
            moment: *moment,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for change in self.state.trail.drain(mark.trail..).rev() {
            match change {
                Change::Type(term, old) => self.terms[term].ty = old,
                Change::Belief(term, old) => self.terms[term].invariant = old,
                Change::Variable(variable, old) => drop(self.state.variables.insert(variable, old)),
            }
        }
        self.state.guards.truncate(mark.guards);
        self.state.undecided.truncate(mark.undecided);
        self.state.moment = mark.moment;
    }

    pub fn exit(&mut self, mark: Mark, value: Option<TermId>) -> Exit {
        let state = &self.state;
        self.budget.spend((state.trail.len() - mark.trail) / 16);
        let mut exit = Exit {
            types: SmallVec::new(),
            beliefs: Vec::new(),
            variables: Vec::new(),
            guards: state.guards[mark.guards..].iter().take(MOST_CARRIED).copied().collect(),
            undecided: state.undecided[mark.undecided..]
                .iter()
                .take(MOST_CARRIED)
                .copied()
                .collect(),
            moment: state.moment,
            value,
        };
        for change in &state.trail[mark.trail..] {
            match *change {
                Change::Type(term, _) => exit.types.push((term, self.terms[term].ty)),
                Change::Belief(term, _) => exit.beliefs.push((term, self.terms[term].invariant)),
                Change::Variable(name, _) => exit.variables.push((name, state.variables[&name])),
            }
        }
        exit.types.sort_unstable();
        exit.types.dedup();
        exit.variables.sort_unstable_by_key(|entry| entry.0);
        exit.variables.dedup();
        exit
    }

    /// Goes on from the mark with what holds at every one of `exits`, and gives their value.
    pub fn join_exits(&mut self, exits: &[Exit]) -> Flow<Option<TermId>> {
        let (first, others) = exits.split_first().ok_or(Unreachable)?;
        if others.is_empty() {
            return Ok(self.resume(first));
        }
        let values = self.arms(exits, |_, exit| exit.value);
        let mut assigned: Vec<VarId> =
            exits.iter().flat_map(|exit| exit.variables.iter().map(|entry| entry.0)).collect();
        assigned.sort_unstable();
        assigned.dedup();
        self.budget.spend(assigned.len() * exits.len() / 4);
        let held = assigned.iter().map(|&variable| {
            self.arms(exits, |walk, exit| {
                let binding = match exit.variables.binary_search_by_key(&variable, |entry| entry.0)
                {
                    Ok(index) => exit.variables[index].1,
                    Err(_) => *walk.state.variables.get(&variable)?,
                };
                walk.still_held(variable, binding, exit.moment)
            })
        });
        let held: Vec<Option<Vec<Arm>>> = held.collect();

        for &(term, ty) in &first.types {
            let all = others
                .iter()
                .try_fold(ty, |all, exit| exit.type_of(term).map(|ty| self.engine.join(all, ty)));
            self.narrow(term, all.unwrap_or(Type::UNKNOWN));
        }
        self.state.moment = first.moment;
        for exit in others {
            let mut effects = Effects::NONE;
            effects.set(Effects::WRITES, exit.moment.heap != first.moment.heap);
            effects.set(Effects::ASSIGNS, exit.moment.variables != first.moment.variables);
            self.state.havoc(effects);
        }
        for (variable, arms) in assigned.into_iter().zip(held) {
            let value = arms.map(|arms| self.choice(arms));
            self.state.assign(variable, value);
        }
        Ok(values.map(|arms| self.choice(arms)))
    }

    /// One arm for each exit, if `value` finds a term in every one.
    fn arms(
        &self,
        exits: &[Exit],
        value: impl Fn(&Self, &Exit) -> Option<TermId>,
    ) -> Option<Vec<Arm>> {
        let arm = |exit: &Exit| {
            let value = value(self, exit)?;
            let ty = exit.type_of(value).unwrap_or(self.type_of(value));
            Some(Arm { guards: exit.guards.clone(), value, ty })
        };
        exits.iter().map(arm).collect()
    }

    fn resume(&mut self, exit: &Exit) -> Option<TermId> {
        exit.types.iter().for_each(|&(term, ty)| self.set_type(term, ty));
        exit.beliefs.iter().for_each(|&(term, ty)| self.believe(term, ty));
        for &(variable, binding) in &exit.variables {
            let old = self.state.variables.insert(variable, binding).flatten();
            self.state.trail.push(Change::Variable(variable, old));
        }
        self.state.guards.extend_from_slice(&exit.guards);
        self.state.undecided.extend_from_slice(&exit.undecided);
        self.state.moment = exit.moment;
        exit.value
    }

    /// Walks both sides of a conditional, each under what the test shows there.
    ///
    /// This is T-If of the logical system and Case of the occurrence system. A side whose
    /// assumptions contradict each other is skipped, which is L-False and Efq.
    pub fn conditional(
        &mut self,
        test: ExprId,
        mut side: impl FnMut(&mut Self, bool) -> Flow<Option<TermId>>,
    ) -> Flow<Option<TermId>> {
        let condition = self.expression(test)?;
        self.hint_of_test(condition, Type::TRUE);
        let mark = self.mark();
        let then = self.enter(test, condition, true).and_then(|()| side(self, true));
        let then = then.map(|value| self.exit(mark, value));
        self.undo(mark);
        let otherwise = self.enter(test, condition, false).and_then(|()| side(self, false));
        let Ok(then) = then else { return otherwise };
        let otherwise = otherwise.map(|value| self.exit(mark, value));
        self.undo(mark);
        match otherwise {
            Ok(otherwise) => self.join_exits(&[then, otherwise]),
            Err(Unreachable) => self.join_exits(&[then]),
        }
    }

    fn enter(&mut self, test: ExprId, condition: TermId, side: bool) -> Flow<()> {
        self.state.guards.push((condition, side));
        self.assume(condition, Type::of_boolean(side))?;
        self.note(Event::Branch { test, side });
        Ok(())
    }
}
