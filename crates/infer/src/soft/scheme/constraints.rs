//! Inclusion constraints, closed under the rewriting rules of the paper's section 5.
//!
//! Each type variable has lower and upper bounds, and every lower bound has been compared with
//! every upper one. A comparison that fails is dropped, since the solver is what reports it.

use castoff_core::{FunctionId, StringId};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashSet;

use super::guard::Guard;
use super::sorts::Sorts;
use crate::soft::heap::Slot;
use crate::soft::place::Effects;

/// A type variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var);

/// A constructor type in [`Constraints::objects`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(u32);
entity_impl!(ObjectId);

/// A function type in [`Constraints::instances`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(u32);
entity_impl!(InstanceId);

/// The type of an expression: the left side of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    /// Every value of these sorts.
    Plain(Sorts),
    /// A value of which nothing is known.
    Any,
    /// `α ∩ sorts`.
    Var(Var, Sorts),
    /// A pair, an array or a record.
    Object(ObjectId),
    /// A function.
    Function(InstanceId),
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self::Var(var, Sorts::all())
    }
}

/// What is done with a value: the right side of a constraint.
#[derive(Clone, Debug)]
pub enum Demand {
    /// It must have one of these sorts.
    Sorts(Sorts),
    /// It flows into a variable.
    Var(Var),
    /// A part of it is read into a variable.
    Load(Slot, Var),
    /// A part of it is written.
    Store(Slot, Term),
    /// It is called, and the result flows into a variable.
    Call(Vec<Term>, Var),
}

/// The constraint `α ∩ sorts ⊆ demand`, from a branch that runs under `guard`.
#[derive(Clone)]
pub struct Bound {
    pub sorts: Sorts,
    pub demand: Demand,
    pub guard: Guard,
}

/// The bounds of one variable.
pub struct Variable {
    /// None of these is a variable.
    pub lower: Vec<Term>,
    pub upper: Vec<Bound>,
    /// The variable of which this one stands for a part, or else itself.
    pub root: Var,
    /// The stores after which that part may be another value.
    pub fragility: Effects,
    parts: Vec<(Slot, Var)>,
}

/// A constructor type.
pub struct Object {
    pub kind: Sorts,
    pub parts: Vec<(Slot, Var)>,
    /// Whether it extends a record whose fields are not known.
    pub is_open: bool,
}

/// `τ ? guard`: what an expression yields under one outcome of its tests.
#[derive(Clone)]
pub struct Case {
    pub guard: Guard,
    pub term: Term,
}

/// One instance of a function's type scheme.
pub struct Instance {
    pub function: FunctionId,
    /// The required parameters, then the elements of the rest parameter if there is one.
    pub parameters: Vec<Var>,
    pub has_rest: bool,
    /// The union of the cases.
    pub result: Var,
    /// What the body returns. A recursive function has none, as its result says it better.
    pub cases: Vec<Case>,
}

/// A `+` or a comparison, whose operands are two numbers or two strings.
pub struct Sum {
    pub operands: [Term; 2],
    pub result: Var,
    pub guard: Guard,
}

/// A closed system of constraints.
#[derive(Default)]
pub struct Constraints {
    pub variables: PrimaryMap<Var, Variable>,
    pub objects: PrimaryMap<ObjectId, Object>,
    pub instances: PrimaryMap<InstanceId, Instance>,
    /// Those that are not yet known to be of numbers or of strings.
    pub sums: Vec<Sum>,
    /// The strings that have a sort each.
    pub tags: Vec<StringId>,
    /// How many more steps may be taken. At zero, nothing that is computed means anything.
    pub fuel: usize,
    flows: FxHashSet<(Term, Var)>,
}

impl Constraints {
    /// An empty system that may take `fuel` steps.
    pub fn new(fuel: usize) -> Self {
        Self { fuel, ..Self::default() }
    }

    /// Takes some steps, if there are enough left.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.fuel = self.fuel.saturating_sub(steps);
        (self.fuel > 0).then_some(())
    }

    /// The sort of a string literal.
    pub fn string(&mut self, string: StringId) -> Sorts {
        let index = self.tags.iter().position(|&tag| tag == string).unwrap_or(self.tags.len());
        let Some(tag) = Sorts::tag(index) else { return Sorts::STRING };
        if index == self.tags.len() {
            self.tags.push(string);
        }
        tag
    }

    /// A variable with no bounds.
    pub fn fresh(&mut self) -> Var {
        let root = self.variables.next_key();
        let (lower, upper, fragility, parts) = Default::default();
        self.variables.push(Variable { lower, upper, root, fragility, parts })
    }

    /// A new constructor type, by the rule STRUCT. Its parts are variables, so that they can be written.
    pub fn object(&mut self, kind: Sorts, contents: &[(Slot, Term)]) -> ObjectId {
        let mut parts: Vec<(Slot, Var)> = Vec::new();
        for &(slot, term) in contents {
            if parts.last().is_none_or(|last| last.0 != slot) {
                parts.push((slot, self.fresh()));
            }
            self.require(term, Demand::Var(parts[parts.len() - 1].1), &Guard::default());
        }
        self.objects.push(Object { kind, parts, is_open: false })
    }

    /// The sorts that a term may have, whatever its variables stand for.
    pub fn sorts(&self, term: Term, guard: &Guard) -> Sorts {
        match term {
            Term::Plain(sorts) => sorts,
            Term::Any => Sorts::all(),
            Term::Var(var, sorts) => sorts & guard.allows(var),
            Term::Object(object) => self.objects[object].kind,
            Term::Function(_) => Sorts::FUNCTION,
        }
    }

    /// `term ∩ sorts`, unless that is evidently empty.
    pub fn restrict(&self, term: Term, sorts: Sorts) -> Option<Term> {
        let sorts = sorts & self.sorts(term, &Guard::default());
        (!sorts.is_empty()).then_some(match term {
            Term::Plain(_) => Term::Plain(sorts),
            Term::Var(var, _) => Term::Var(var, sorts),
            whole => whole,
        })
    }

    /// A part of a value. The same part of the same variable is one variable, so tests narrow it.
    pub fn load(&mut self, term: Term, slot: Slot, guard: &Guard) -> Var {
        let known = match term {
            Term::Var(var, _) => &self.variables[var].parts[..],
            Term::Object(object) => &self.objects[object].parts[..],
            _ => &[],
        };
        let known = known.iter().find(|part| part.0 == slot).map(|part| part.1);
        let part = known.unwrap_or_else(|| self.fresh());
        if let (Term::Var(var, _), None) = (term, known) {
            self.variables[var].parts.push((slot, part));
            self.variables[part].root = self.variables[var].root;
            self.variables[part].fragility =
                self.variables[var].fragility.and(Effects::storing(slot));
        }
        self.require(term, Demand::Load(slot, part), guard);
        part
    }

    /// Adds the constraint `term ⊆ demand`, and all that follows from it.
    pub fn require(&mut self, term: Term, demand: Demand, guard: &Guard) {
        let mut pending = Vec::new();
        self.compare(term, demand, guard, &mut pending);
        while let Some((term, demand)) = pending.pop()
            && self.spend(1).is_some()
        {
            self.compare(term, demand, &Guard::default(), &mut pending);
        }
    }

    fn compare(
        &mut self,
        term: Term,
        demand: Demand,
        guard: &Guard,
        pending: &mut Vec<(Term, Demand)>,
    ) {
        match (term, demand) {
            (Term::Var(var, _), demand) => {
                let sorts = self.sorts(term, guard);
                let lower = self.variables[var].lower.iter();
                let passing = lower.filter_map(|&lower| self.restrict(lower, sorts));
                pending.extend(passing.map(|lower| (lower, demand.clone())));
                self.variables[var].upper.push(Bound { sorts, demand, guard: guard.clone() });
                self.spend(guard.size());
            }
            (_, Demand::Var(var)) if self.flows.insert((term, var)) => {
                self.variables[var].lower.push(term);
                for bound in &self.variables[var].upper {
                    pending
                        .extend(self.restrict(term, bound.sorts).zip(Some(bound.demand.clone())));
                }
            }
            (Term::Any, Demand::Load(_, result) | Demand::Call(_, result)) => {
                pending.push((Term::Any, Demand::Var(result)));
            }
            (Term::Object(object), Demand::Load(slot, result)) => {
                if self.objects[object].is_open && self.parts_at(object, slot).next().is_none() {
                    pending.push((Term::Any, Demand::Var(result)));
                }
                let parts = self.parts_at(object, slot).filter(|&part| part != result);
                pending.extend(parts.map(|part| (part.into(), Demand::Var(result))));
            }
            (Term::Object(object), Demand::Store(slot, value)) => {
                pending.extend(self.parts_at(object, slot).map(|part| (value, Demand::Var(part))));
            }
            (Term::Function(instance), Demand::Call(mut arguments, result)) => {
                let instance = &self.instances[instance];
                // A call with too few arguments goes ahead only if a spread supplies the others.
                if let Some(&spread) = arguments.last()
                    && arguments.len() + usize::from(instance.has_rest) < instance.parameters.len()
                {
                    arguments.resize(instance.parameters.len(), spread);
                }
                let rest = instance.parameters.last().filter(|_| instance.has_rest);
                let parameters = instance.parameters.iter().chain(rest.into_iter().cycle());
                pending.extend(arguments.into_iter().zip(parameters.map(|&var| Demand::Var(var))));
                pending.push((instance.result.into(), Demand::Var(result)));
            }
            _ => {}
        }
    }

    fn parts_at(&self, object: ObjectId, slot: Slot) -> impl Iterator<Item = Var> {
        let parts = self.objects[object].parts.iter();
        let matching =
            move |own: Slot| own == slot || own == Slot::Element || slot == Slot::Element;
        parts.filter(move |part| matching(part.0)).map(|part| part.1)
    }
}
