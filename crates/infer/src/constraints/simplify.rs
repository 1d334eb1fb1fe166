//! Simplifying a scheme, which section 8 of the paper says the algorithm is unusable without.
//!
//! A definition's solution has a variable for each expression and for each instance that it uses.
//! Its users can only put values into its inputs and take values out of its outputs, so the scheme
//! needs no more than these and the edges between them. As in Dolan's *Algebraic Subtyping*, the
//! solution is read as an automaton, which is made deterministic by the subset construction:
//!
//! - What cannot be reached from the type, from a free variable or from an error term is dropped.
//! - A variable that only passes values on is replaced by its bounds.
//! - The inputs that one path leads to always occur together, and become one variable. So do the
//!   outputs with the same bounds, and the functions of one arity in a union.
//!
//! The scheme allows every flow that the solution does. With `twice = x => x * 2`, the definition
//! `x => twice(twice(x)) + twice(x)` has some sixty constraints, and its scheme is
//!
//! ```text
//! ∀ α β. α → β   where   α ∩ ¬number ⊆ γ,   number ⊆ β
//! ```

use std::collections::{BTreeMap, BTreeSet};

use castoff_core::Kinds;
use castoff_core::role::Part;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::condition::{Clause, Condition, Conjunction};
use super::filter::{Filter, Filters};
use super::generalise::Inference;
use super::solution::{Atom, Demand, Input, Made, Solution, Step, Unknown};
use super::system::{
    Arity, Base, Call, Constraint, Constructor, ConstructorId, DefinitionId, Form, PatternId,
    SetId, Use, Var,
};

/// In one union, this many functions of one arity stay apart if their conditions differ. That is
/// enough for the methods of an object that passes messages.
const MOST_METHODS: usize = 16;

/// `∀ α₁ … αₙ. τ where S`.
pub struct Scheme {
    /// The variables that it quantifies are the `count` from `first` on. The first itself takes
    /// every input that makes no difference.
    pub first: Var,
    pub count: u32,
    pub ty: Var,
    /// The constraints that always hold. They enable the other sets.
    pub constraints: SetId,
    pub sets: Vec<Conditional>,
    /// The variables of enclosing definitions that it reads or writes.
    pub free: Vec<Var>,
    /// How many variables and constraints it has.
    pub size: usize,
}

/// A set of constraints, which holds if all the premises of one alternative do.
pub struct Conditional {
    pub alternatives: Vec<Vec<Premise>>,
    pub constraints: SetId,
}

/// That one of some variables has a value that passes a filter.
#[derive(Clone)]
pub struct Premise {
    pub subjects: Vec<Var>,
    pub filter: Filter,
}

/// The scheme of each of a definition's `roots`, unless one is larger than `largest`.
pub fn schemes(
    inference: &mut Inference,
    definition: DefinitionId,
    mut solution: Solution,
    roots: &[Unknown],
    largest: usize,
) -> Option<Vec<Scheme>> {
    add_refusals(&mut solution, &mut inference.system.filters);
    let live = live_inputs(&solution);
    let mut schemes = Vec::new();
    for &root in roots {
        let (solution, live, found) = (&mut solution, &live, Found::default());
        let simplifier = Simplifier { inference, definition, solution, live, largest, found };
        schemes.push(simplifier.scheme(root)?);
    }
    Some(schemes)
}

/// Turns each test that leads to `error` into a demand on the inputs that decide its answer.
fn add_refusals(solution: &mut Solution, filters: &mut Filters) {
    for (test, answer) in std::mem::take(&mut solution.refusals) {
        let [fatal, safe] = [answer, !answer].map(|answer| {
            let kind = Kinds::of_boolean(answer);
            let mut alternatives = Vec::new();
            for &(atom, condition) in &solution.bounds[test].atoms {
                let own = match atom {
                    Atom::Base(Base::Kind(own)) if own == kind => None,
                    Atom::Input(input, filter) if filter.kinds.contains(kind) => {
                        Some(Clause { input, filter: Filter::of(kind) })
                    }
                    _ => continue,
                };
                let all = solution.conditions.alternatives(condition).iter();
                alternatives.extend(all.map(|it| it.iter().copied().chain(own).collect()));
            }
            alternatives
        });
        for input in safe.iter().take(1).flatten().map(|clause: &Clause| clause.input) {
            let [fatal, safe] = [&fatal, &safe].map(|side| values_of(input, side, filters));
            let refused = filters.minus(fatal, safe);
            if !refused.is_empty() {
                solution.demands.insert((input, refused, Demand::Refuse), Condition::ALWAYS);
            }
        }
    }
}

/// The values of `input` with which one of some alternatives may hold.
fn values_of(input: Input, alternatives: &[Conjunction], filters: &mut Filters) -> Filter {
    alternatives.iter().fold(Filter::NOTHING, |values, clauses| {
        let clause = clauses.iter().find(|clause| clause.input == input);
        filters.or(values, clause.map_or(Filter::VALUES, |clause| clause.filter))
    })
}

/// The inputs whose values can make a difference outside the definition.
fn live_inputs(solution: &Solution) -> EntitySet<Input> {
    let mut pending: Vec<Input> = solution.demands.keys().map(|demand| demand.0).collect();
    let mut conditions: BTreeSet<Condition> =
        solution.demands.values().chain(solution.failures.values()).copied().collect();
    for &unknown in &solution.escaping {
        for &(atom, condition) in &solution.bounds[unknown].atoms {
            conditions.insert(condition);
            if let Atom::Input(input, _) = atom {
                pending.push(input);
            }
        }
    }
    let clauses = conditions.iter().flat_map(|&it| solution.conditions.alternatives(it)).flatten();
    pending.extend(clauses.map(|clause| clause.input));
    let mut sources = SecondaryMap::<Input, Vec<Input>>::new();
    for (input, steps) in &solution.inputs {
        for &step in steps {
            match step {
                Step::Match(_, next) | Step::Load(_, next) => sources[next].push(input),
                Step::Store(..) | Step::Apply(..) => pending.push(input),
            }
        }
    }
    let mut live = EntitySet::new();
    while let Some(input) = pending.pop() {
        if live.insert(input) {
            pending.extend(&sources[input]);
        }
    }
    live
}

/// A state of the deterministic automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
enum State {
    /// The inputs that get the same values.
    Inputs(Vec<Input>),
    /// The bounds of some unknowns whose values go to the same place.
    Output(Vec<(Atom, Condition)>),
}

/// What has been found of one scheme.
#[derive(Default)]
pub struct Found {
    states: FxHashMap<State, Var>,
    unvisited: Vec<(State, Var)>,
    constructors: FxHashMap<Vec<Made>, ConstructorId>,
    /// The variables of the states that each input is in.
    pub homes: BTreeMap<Input, Vec<Var>>,
    /// The inputs that outputs include.
    pub flows: Vec<(Clause, Var, Condition)>,
    pub constraints: Vec<(Condition, Constraint)>,
}

pub struct Simplifier<'s, 'p> {
    pub inference: &'s mut Inference<'p>,
    definition: DefinitionId,
    pub solution: &'s mut Solution,
    live: &'s EntitySet<Input>,
    largest: usize,
    pub found: Found,
}

impl Simplifier<'_, '_> {
    fn scheme(mut self, root: Unknown) -> Option<Scheme> {
        let first = self.inputs([]);
        let ty = self.output([root]);
        let mut free = Vec::new();
        for (var, unknown) in self.solution.free.clone() {
            self.connect(var, unknown);
            free.push(var);
        }
        while let Some((state, var)) = self.found.unvisited.pop() {
            match state {
                State::Inputs(inputs) => self.visit_inputs(&inputs, var),
                State::Output(bounds) => self.visit_output(&bounds, var),
            }
            if self.size() > self.largest {
                return None;
            }
        }
        let by_condition = self.conditional_constraints();
        let (constraints, sets, size) = self.wire(by_condition);
        let count = self.inference.system.variables.next_key().as_u32() - first.as_u32();
        let size = size + count as usize;
        (size <= self.largest).then_some(Scheme { first, count, ty, constraints, sets, free, size })
    }

    fn size(&self) -> usize {
        self.found.states.len() + self.found.constraints.len() + self.found.flows.len() / 2
    }

    fn fresh(&mut self) -> Var {
        self.inference.system.variables.push(self.definition)
    }

    fn always(&mut self, var: Var, usage: Use) {
        let constraint = Constraint::Use(var, Filter::ANYTHING, usage);
        self.found.constraints.push((Condition::ALWAYS, constraint));
    }

    fn state(&mut self, state: State) -> Var {
        self.inference.count_step();
        if let Some(&known) = self.found.states.get(&state) {
            return known;
        }
        let var = self.fresh();
        self.found.states.insert(state.clone(), var);
        self.found.unvisited.push((state, var));
        var
    }

    fn inputs(&mut self, inputs: impl IntoIterator<Item = Input>) -> Var {
        let live: BTreeSet<_> = inputs.into_iter().filter(|&it| self.live.contains(it)).collect();
        self.state(State::Inputs(live.into_iter().collect()))
    }

    fn output(&mut self, unknowns: impl IntoIterator<Item = Unknown>) -> Var {
        let bounds = unknowns.into_iter().flat_map(|unknown| &self.solution.bounds[unknown].atoms);
        let bounds = bounds.copied().collect();
        self.output_of(bounds)
    }

    fn output_of(&mut self, bounds: BTreeSet<(Atom, Condition)>) -> Var {
        self.state(State::Output(bounds.into_iter().collect()))
    }

    /// Links the scheme with a free variable, in each direction in which values go.
    fn connect(&mut self, var: Var, unknown: Unknown) {
        let input = self.solution.opened[&unknown];
        let read = self.inputs([input]);
        self.always(var, Use::Into(read));
        let mut bounds: BTreeSet<_> = self.solution.bounds[unknown].atoms.iter().copied().collect();
        bounds.retain(|bound| !matches!(bound.0, Atom::Input(own, _) if own == input));
        if !bounds.is_empty() {
            let written = self.output_of(bounds);
            self.always(written, Use::Into(var));
        }
    }

    /// Gives a state of inputs one use for all their steps that have the same label.
    fn visit_inputs(&mut self, inputs: &[Input], var: Var) {
        let mut matches = BTreeMap::<PatternId, Vec<Input>>::new();
        let mut loads = BTreeMap::<Part, Vec<Input>>::new();
        let mut stores = BTreeMap::<Part, Vec<Unknown>>::new();
        let mut calls = BTreeMap::<Arity, (Vec<Call<Unknown>>, Vec<Input>)>::new();
        for &input in inputs {
            self.found.homes.entry(input).or_default().push(var);
            for &step in &self.solution.inputs[input] {
                self.inference.count_step();
                match step {
                    Step::Match(_, next) | Step::Load(_, next) if !self.live.contains(next) => {}
                    Step::Match(pattern, next) => matches.entry(pattern).or_default().push(next),
                    Step::Load(part, next) => loads.entry(part).or_default().push(next),
                    Step::Store(part, value) => stores.entry(part).or_default().push(value),
                    Step::Apply(site, next) => {
                        let call = &self.solution.calls[site];
                        let (alike, results) = calls.entry(call.arity).or_default();
                        alike.push(call.clone());
                        results.push(next);
                    }
                }
            }
        }
        for (pattern, next) in matches {
            let next = self.inputs(next);
            self.always(var, Use::Match(pattern, next));
        }
        for (part, next) in loads {
            let next = self.inputs(next);
            self.always(var, Use::Load(part, next));
        }
        for (part, values) in stores {
            let value = self.output(values);
            self.always(var, Use::Store(part, value));
        }
        for (arity, (alike, results)) in calls {
            let columns = 0..alike[0].arguments.len();
            let arguments = columns.map(|at| self.output(alike.iter().map(|it| it.arguments[at])));
            let call = Call { arity, arguments: arguments.collect(), result: self.inputs(results) };
            let call = self.inference.system.calls.push(call);
            self.always(var, Use::Apply(call));
        }
    }

    /// Gives an output its bounds, with one constructor for those that are alike.
    fn visit_output(&mut self, bounds: &[(Atom, Condition)], var: Var) {
        let mut alike = BTreeMap::<(Form, usize, usize), Vec<(Made, Condition)>>::new();
        let mut bases = BTreeMap::<Base, Vec<Condition>>::new();
        for &(atom, condition) in bounds {
            self.inference.count_step();
            match atom {
                Atom::Base(base) => bases.entry(base).or_default().push(condition),
                Atom::Input(input, filter) => {
                    self.found.flows.push((Clause { input, filter }, var, condition));
                }
                Atom::Made(made) => {
                    let Constructor { form, ref reads, ref writes } = self.solution.made[made];
                    let form = match form {
                        Form::Function { has_rest, .. } => {
                            Form::Function { function: self.inference.program.main, has_rest }
                        }
                        _ => form,
                    };
                    let key = (form, reads.len(), writes.len());
                    alike.entry(key).or_default().push((made, condition));
                }
            }
        }
        for (base, conditions) in bases {
            let condition = self.either(conditions);
            self.found.constraints.push((condition, Constraint::Base(base, var)));
        }
        for ((form, ..), mut members) in alike {
            members.sort_by_key(|member| member.1);
            let methods: Vec<_> = members.chunk_by(|one, other| one.1 == other.1).collect();
            let stay_apart = matches!(form, Form::Function { .. }) && methods.len() <= MOST_METHODS;
            for group in if stay_apart { methods } else { vec![&members[..]] } {
                let constructor = self.constructor(group.iter().map(|it| it.0).collect());
                let condition = self.either(group.iter().map(|it| it.1).collect());
                self.found.constraints.push((condition, Constraint::Construct(constructor, var)));
            }
        }
    }

    fn either(&mut self, conditions: Vec<Condition>) -> Condition {
        let filters = &mut self.inference.system.filters;
        let or = |old, new| self.solution.conditions.or(old, new, filters);
        conditions.into_iter().reduce(or).expect("a bound has a condition")
    }

    /// One constructor for some of the same form: what is read from it is read from any of them,
    /// and what is written to it is written to all.
    fn constructor(&mut self, members: BTreeSet<Made>) -> ConstructorId {
        let members: Vec<_> = members.into_iter().collect();
        if let Some(&known) = self.found.constructors.get(&members) {
            return known;
        }
        let all: Vec<_> = members.iter().map(|&made| self.solution.made[made].clone()).collect();
        let reads =
            (0..all[0].reads.len()).map(|at| self.output(all.iter().map(|it| it.reads[at])));
        let reads = reads.collect();
        let writes = (0..all[0].writes.len()).map(|at| {
            let opened = all.iter().filter_map(|it| self.solution.opened.get(&it.writes[at]));
            let opened: Vec<_> = opened.copied().collect();
            self.inputs(opened)
        });
        let constructor = Constructor { form: all[0].form, reads, writes: writes.collect() };
        let id = self.inference.system.constructors.push(constructor);
        self.found.constructors.insert(members, id);
        id
    }
}

impl Premise {
    /// Whether it tests one of these inputs.
    pub fn is_about(&self, inputs: &[Var]) -> bool {
        self.subjects.iter().any(|subject| inputs.contains(subject))
    }
}
