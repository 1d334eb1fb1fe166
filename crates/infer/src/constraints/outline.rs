//! A simplified scheme, indexed by variable, so that it can be walked from its type.

use castoff_core::{Program, VarId};
use castoff_types::notation::Member;
use rustc_hash::{FxHashMap, FxHashSet};

use super::filter::Filter;
use super::generalise::Inference;
use super::simplify::Premise;
use super::solution::{Atom, InstanceId, Solution};
use super::system::{
    Base, CallId, Constraint, Constructor, ConstructorId, Features, Form, System, Use, Var,
};
use crate::flow::Constant;

/// A set of constraints, by its index in [`Outline::sets`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct When(usize);

/// A lower bound of an output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bound {
    Base(Base),
    Made(ConstructorId),
    /// The values of an input that pass a filter.
    From(Var, Filter),
}

#[derive(Default)]
pub struct Outline<'o> {
    pub ty: Var,
    /// The variable of every input that makes no difference.
    pub ignored: Var,
    /// Whether every call that returns has made every cast.
    pub is_straight: bool,
    pub constructors: FxHashMap<ConstructorId, Constructor<Var>>,
    /// The sets under which an error term is not empty, whatever else the inputs have.
    pub failures: Vec<When>,
    /// The alternatives under which each set holds.
    sets: Vec<Vec<Vec<Premise>>>,
    bounds: FxHashMap<Var, Vec<(Bound, When)>>,
    uses: FxHashMap<Var, Vec<(Filter, Use, When)>>,
    /// The inputs whose values some output includes.
    pub handed_on: FxHashSet<Var>,
    /// For each call of an input, the strings that its first argument may be, if it is nothing else.
    pub messages: FxHashMap<CallId, Option<Vec<Member>>>,
    /// The inputs that get values from the program's own state, through the free variables.
    pub from_state: FxHashSet<Var>,
    /// The inputs whose values are handed to that state.
    pub handed_to_state: FxHashSet<Var>,
    /// The solution of the top level, and the instance that shows what the free variables bring.
    pub surroundings: Option<(&'o Solution, InstanceId)>,
}

impl<'o> Outline<'o> {
    pub fn of(
        inference: &Inference,
        name: VarId,
        surroundings: Option<(&'o Solution, InstanceId)>,
    ) -> Option<Self> {
        let (scheme, system) = (inference.scheme(name)?, &inference.system);
        let features = system.definitions[inference.binding(name).definition?].features;
        if !scheme.free.is_empty() && surroundings.is_none() {
            return None;
        }
        let mut outline = Self {
            ty: scheme.ty,
            ignored: scheme.first,
            is_straight: !features.contains(Features::CHOICE),

            sets: scheme.sets.iter().map(|set| set.alternatives.clone()).collect(),
            surroundings,
            ..Self::default()
        };
        for (index, set) in scheme.sets.iter().enumerate() {
            for &constraint in &system.sets[set.constraints] {
                let (var, bound) = match constraint {
                    Constraint::Base(base, var) => (var, Bound::Base(base)),
                    Constraint::Construct(id, var) => {
                        outline.constructors.insert(id, system.constructors[id].clone());
                        (var, Bound::Made(id))
                    }
                    Constraint::Use(from, filter, Use::Into(to))
                        if !scheme.free.contains(&from) =>
                    {
                        outline.handed_on.insert(from);
                        (to, Bound::From(from, filter))
                    }
                    Constraint::Use(var, filter, usage) => {
                        outline.uses.entry(var).or_default().push((filter, usage, When(index)));
                        continue;
                    }
                    _ => {
                        outline.failures.push(When(index));
                        continue;
                    }
                };
                outline.bounds.entry(var).or_default().push((bound, When(index)));
            }
        }
        for &(_, usage, _) in outline.uses.values().flatten() {
            if let Use::Apply(call) = usage {
                let first = system.calls[call].arguments.first();
                let strings = first.and_then(|&first| outline.strings(first, inference.program));
                outline.messages.insert(call, strings);
            }
        }
        outline.follow_state(&scheme.free, system);
        Some(outline)
    }

    pub fn bounds(&self, output: Var) -> &[(Bound, When)] {
        self.bounds.get(&output).map_or(&[], |bounds| bounds)
    }

    /// The strings that an output may be, if it is nothing else.
    fn strings(&self, output: Var, program: &Program) -> Option<Vec<Member>> {
        let strings = self.bounds(output).iter().map(|bound| match bound.0 {
            Bound::Base(Base::Constant(Constant::String(id))) => {
                Some(Member::StringLiteral(program.strings.units(id).into()))
            }
            _ => None,
        });
        strings.collect()
    }

    pub fn uses(&self, input: Var) -> &[(Filter, Use, When)] {
        self.uses.get(&input).map_or(&[], |uses| uses)
    }

    pub fn alternatives(&self, when: When) -> &[Vec<Premise>] {
        &self.sets[when.0]
    }

    /// Every test that some constraint depends on.
    pub fn premises(&self) -> impl Iterator<Item = &Premise> {
        self.sets.iter().flatten().flatten()
    }

    /// The function that the type is, if it is one function and nothing else.
    pub fn function(&self) -> Option<ConstructorId> {
        match *self.bounds(self.ty) {
            [(Bound::Made(id), _)]
                if matches!(self.constructors[&id].form, Form::Function { .. }) =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// What the program's own state brings to an input, through the free variables.
    pub fn brought_to(&self, input: Var) -> impl Iterator<Item = Atom> + use<'o> {
        let found = self.surroundings.and_then(|(solution, instance)| {
            Some(&solution.bounds[solution.unknown_of(input, instance)?].atoms)
        });
        found.into_iter().flatten().map(|bound| bound.0)
    }

    /// Whether `function` is also a part of its own type.
    pub fn is_recursive_type(&self, function: ConstructorId, system: &System) -> bool {
        let mut others = self.bounds.iter().filter(|(var, _)| **var != self.ty).flat_map(|it| it.1);
        others.any(|bound| bound.0 == Bound::Made(function))
            || self.constructors.values().any(|it| it.reads.contains(&self.ty))
            || self.uses.values().flatten().any(|usage| match usage.1 {
                Use::Store(_, value) => value == self.ty,
                Use::Apply(call) => system.calls[call].arguments.contains(&self.ty),
                _ => false,
            })
    }

    /// Walks from the free variables to all that they exchange values with.
    fn follow_state(&mut self, free: &[Var], system: &System) {
        let written = free.iter().flat_map(|&var| self.bounds(var));
        let mut outputs: Vec<Var> = written
            .filter_map(|bound| match bound.0 {
                Bound::From(output, _) => Some(output),
                _ => None,
            })
            .collect();
        let (mut inputs, mut visited) = (free.to_vec(), FxHashSet::default());
        loop {
            if let Some(input) = inputs.pop() {
                if !self.from_state.insert(input) {
                    continue;
                }
                for &(_, usage, _) in self.uses(input) {
                    match usage {
                        Use::Into(next) | Use::Match(_, next) | Use::Load(_, next) => {
                            inputs.push(next)
                        }
                        Use::Store(_, value) => outputs.push(value),
                        Use::Apply(call) => {
                            outputs.extend(&system.calls[call].arguments);
                            inputs.push(system.calls[call].result);
                        }
                        _ => {}
                    }
                }
            } else if let Some(output) = outputs.pop() {
                if !visited.insert(output) {
                    continue;
                }
                for (bound, _) in self.bounds(output).to_vec() {
                    match bound {
                        Bound::Base(_) => {}
                        Bound::From(input, _) => _ = self.handed_to_state.insert(input),
                        Bound::Made(id) => {
                            outputs.extend(&self.constructors[&id].reads);
                            inputs.extend(&self.constructors[&id].writes);
                        }
                    }
                }
            } else {
                return;
            }
        }
    }
}
