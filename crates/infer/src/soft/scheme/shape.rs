//! From constraints to a type with no constraints, as a graph that may have cycles.
//!
//! Where a value comes in, the type is the intersection of its upper bounds. Where one goes out, it
//! is the union of its lower bounds and of the incoming values that reach it. A type variable is
//! left only where an incoming value goes out again with nothing asked of it.

use std::collections::{BTreeMap, BTreeSet};

use castoff_core::{FunctionId, Kinds, StringId};
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::constraints::{Case, Constraints, InstanceId, Term, Var};
use super::demands::{Demands, Receivers};
use super::guard::Guard;
use crate::soft::heap::Slot;

/// A function with more cases than this is shown as one arrow.
const MOST_ARROWS: usize = 6;

const HEAD: Slot = Slot::Index(0);
const TAIL: Slot = Slot::Index(1);

/// A node in [`Shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(u32);
entity_impl!(ShapeId);

/// A type, whose first node is its root.
pub type Shapes = PrimaryMap<ShapeId, Shape>;

/// The outermost layer of a type: `within & (kinds | variables | members)`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    /// Whether nothing is known of it.
    pub is_any: bool,
    pub within: Option<usize>,
    pub kinds: Kinds,
    pub variables: BTreeSet<usize>,
    pub members: Vec<(Form, Vec<ShapeId>)>,
}

/// A type constructor.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    /// Of a head and a tail.
    Pair,
    /// Of the elements.
    Array,
    /// Of one type for each of these fields.
    Record(Vec<StringId>),
    /// An intersection of arrows, each of `arity` parameters and then a result. The function, if
    /// there is one, names the parameters.
    Function { arity: usize, function: Option<FunctionId> },
}

/// What a node stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Position {
    In(Receivers),
    Out(BTreeSet<Term>),
}

struct Builder<'c> {
    constraints: &'c mut Constraints,
    /// What is asked of each incoming value that has been met. Its index is its type variable.
    inputs: Vec<Demands>,
    input_indices: FxHashMap<Receivers, usize>,
    /// The incoming values that reach each variable, and with which kinds.
    reaching: FxHashMap<Var, Vec<(usize, Kinds)>>,
    positions: Vec<Position>,
    ids: FxHashMap<Position, ShapeId>,
}

/// The smallest graph for the type of `term`.
pub fn of(constraints: &mut Constraints, term: Term) -> Shapes {
    let (inputs, input_indices, reaching, positions, ids) = Default::default();
    let mut builder = Builder { constraints, inputs, input_indices, reaching, positions, ids };
    // What goes out depends on what comes in, which is met only on the way.
    loop {
        let known = builder.inputs.len();
        let mut shapes = builder.build(term);
        if builder.constraints.fuel == 0 {
            return shapes;
        } else if builder.inputs.len() == known {
            unite_variables(&mut shapes);
            return minimised(shapes, builder.constraints);
        }
    }
}

impl Builder<'_> {
    fn build(&mut self, term: Term) -> Shapes {
        (self.positions, self.ids) = Default::default();
        self.going_out([term]);
        let mut shapes = Shapes::new();
        while let Some(position) = self.positions.get(shapes.len()).cloned()
            && self.constraints.spend(4).is_some()
        {
            shapes.push(match position {
                Position::In(receivers) => self.input(receivers),
                Position::Out(terms) => self.output(&terms),
            });
        }
        shapes
    }

    fn id(&mut self, position: Position) -> ShapeId {
        *self.ids.entry(position).or_insert_with_key(|position| {
            self.positions.push(position.clone());
            ShapeId::new(self.positions.len() - 1)
        })
    }

    fn going_out(&mut self, terms: impl IntoIterator<Item = Term>) -> ShapeId {
        self.id(Position::Out(terms.into_iter().collect()))
    }

    fn coming_in(&mut self, vars: impl IntoIterator<Item = Var>, assumed: &Guard) -> ShapeId {
        self.id(Position::In(vars.into_iter().map(|var| (var, assumed.clone())).collect()))
    }

    fn input(&mut self, receivers: Receivers) -> Shape {
        let index = *self.input_indices.entry(receivers).or_insert_with_key(|receivers| {
            let demands = self.constraints.demands(receivers);
            for &(var, kinds) in &demands.reached {
                self.reaching.entry(var).or_default().push((self.inputs.len(), kinds));
            }
            self.inputs.push(demands);
            self.inputs.len() - 1
        });
        let demands = self.inputs[index].clone();
        let within = demands.is_open().then_some(index);
        let mut shape = Shape { within, kinds: demands.accepted, ..Shape::default() };
        let part = |slot| demands.parts.get(&slot).cloned().unwrap_or_default();
        if shape.kinds.contains(Kinds::ARRAY) && demands.parts.contains_key(&Slot::Element) {
            shape.kinds -= Kinds::INDEXABLE;
            shape.members.push((Form::Array, vec![self.id(Position::In(part(Slot::Element)))]));
        } else if shape.kinds.contains(Kinds::PAIR)
            && !(part(HEAD).is_empty() && part(TAIL).is_empty())
        {
            shape.kinds -= Kinds::PAIR;
            for parts in self.pairs(part(HEAD), part(TAIL)) {
                shape
                    .members
                    .push((Form::Pair, parts.map(|part| self.id(Position::In(part))).into()));
            }
        }
        let fields = fields_of(demands.parts.keys());
        if shape.kinds.contains(Kinds::RECORD) && !fields.is_empty() {
            shape.kinds -= Kinds::RECORD;
            let parts = fields.iter().map(|&name| self.id(Position::In(part(Slot::Field(name)))));
            shape.members.push((Form::Record(fields.clone()), parts.collect()));
        }
        if let Some(arity) = demands.calls.first().map(|call| call.0.len())
            && shape.kinds.contains(Kinds::FUNCTION)
        {
            shape.kinds -= Kinds::FUNCTION;
            let calls = || demands.calls.iter().filter(|call| call.0.len() == arity);
            let mut parts: Vec<_> =
                (0..arity).map(|index| self.going_out(calls().map(|call| call.0[index]))).collect();
            parts.push(self.coming_in(calls().map(|call| call.1), &Guard::default()));
            shape.members.push((Form::Function { arity, function: None }, parts));
        }
        shape
    }

    /// The pairs that may come in. They are of two sorts if the head is used only when the tail is
    /// `null`, as in the paper's `last`, or only when it is not.
    fn pairs(&mut self, heads: Receivers, tails: Receivers) -> Vec<[Receivers; 2]> {
        let supposing = |receivers: &Receivers, kinds| -> Receivers {
            let narrowed = |guard: &Guard| {
                tails.iter().fold(guard.clone(), |all, tail| all.and(tail.0, kinds))
            };
            receivers.iter().map(|(var, guard)| (*var, narrowed(guard))).collect()
        };
        let sorts = [!Kinds::NULL, Kinds::NULL]
            .map(|kinds| [supposing(&heads, kinds), supposing(&tails, kinds)]);
        let [inner, last] = sorts.each_ref().map(|sort| self.constraints.is_used(&sort[0]));
        let undecided = tails.iter().all(|(var, guard)| guard.allows(*var).is_all());
        if inner != last && undecided { sorts.into() } else { vec![[heads, tails]] }
    }

    fn output(&mut self, terms: &BTreeSet<Term>) -> Shape {
        let mut shape = Shape::default();
        let mut objects = BTreeMap::<Kinds, BTreeMap<Slot, BTreeSet<Term>>>::new();
        let mut functions = BTreeSet::new();
        let mut passed_on = BTreeSet::new();
        let mut lower = Vec::new();
        for &term in terms {
            let Term::Var(var, kinds) = term else {
                lower.push(term);
                continue;
            };
            let bounds = self.constraints.variables[var].lower.iter();
            lower.extend(bounds.filter_map(|&bound| self.constraints.restrict(bound, kinds)));
            let inputs = self.reaching.get(&var).into_iter().flatten();
            passed_on.extend(inputs.map(|&(input, arriving)| (input, arriving & kinds)));
        }
        self.constraints.spend((lower.len() + passed_on.len()) / 4);
        for term in lower {
            match term {
                Term::Plain(kinds) => shape.kinds |= kinds,
                Term::Any | Term::Var(..) => shape.is_any = true,
                Term::Function(instance) => _ = functions.insert(instance),
                Term::Object(object) => {
                    let object = &self.constraints.objects[object];
                    let united = objects.entry(object.kind).or_default();
                    for &(slot, part) in &object.parts {
                        united.entry(slot).or_default().insert(part.into());
                    }
                }
            }
        }
        for (input, kinds) in passed_on {
            let demands = self.inputs[input].clone();
            let mut kinds = kinds & demands.accepted;
            if demands.is_open() && kinds.contains(Kinds::RECORD) {
                shape.variables.insert(input);
                continue;
            }
            for (&slot, receivers) in &demands.parts {
                let (kind, covered) = match slot {
                    Slot::Element => (Kinds::ARRAY, Kinds::INDEXABLE),
                    Slot::Field(_) => (Kinds::RECORD, Kinds::RECORD),
                    _ => (Kinds::PAIR, Kinds::PAIR),
                };
                if (kinds | objects.keys().copied().collect()).contains(kind)
                    && demands.accepted.contains(kind)
                {
                    let united = objects.entry(kind).or_default().entry(slot).or_default();
                    united.extend(receivers.iter().map(|receiver| Term::from(receiver.0)));
                    kinds -= covered;
                }
            }
            if let Some((arguments, result)) = demands.calls.first()
                && kinds.contains(Kinds::FUNCTION)
            {
                kinds -= Kinds::FUNCTION;
                let receivers =
                    |&argument| if let Term::Var(var, _) = argument { Some(var) } else { None };
                let mut parts: Vec<_> = arguments
                    .iter()
                    .map(|argument| match receivers(argument) {
                        Some(var) => self.coming_in([var], &Guard::default()),
                        None => self.going_out([*argument]),
                    })
                    .collect();
                parts.push(self.going_out([Term::from(*result)]));
                shape
                    .members
                    .push((Form::Function { arity: arguments.len(), function: None }, parts));
            }
            shape.kinds |= kinds;
        }
        for (kind, parts) in objects {
            let fields = fields_of(parts.keys());
            let (slots, form) = match kind {
                Kinds::PAIR => (vec![HEAD, TAIL], Form::Pair),
                Kinds::ARRAY => (vec![Slot::Element], Form::Array),
                _ => (fields.iter().copied().map(Slot::Field).collect(), Form::Record(fields)),
            };
            let unread = || BTreeSet::from([Term::Plain(Kinds::all())]);
            let parts = slots.iter().map(|slot| parts.get(slot).cloned().unwrap_or_else(unread));
            shape.members.push((form, parts.map(|terms| self.going_out(terms)).collect()));
        }
        shape.members.extend(functions.into_iter().map(|instance| self.function(instance)));
        shape
    }

    fn function(&mut self, id: InstanceId) -> (Form, Vec<ShapeId>) {
        let instance = &self.constraints.instances[id];
        let (parameters, function) = (instance.parameters.clone(), Some(instance.function));
        let mut parts = Vec::new();
        for (assumed, results) in self.arrows(id) {
            parts.extend(parameters.iter().map(|&parameter| self.coming_in([parameter], &assumed)));
            parts.push(self.going_out(results));
        }
        (Form::Function { arity: parameters.len(), function }, parts)
    }

    /// The conditional parts of a function's type: what is assumed of the arguments, and what may
    /// then be returned.
    fn arrows(&self, id: InstanceId) -> Vec<(Guard, BTreeSet<Term>)> {
        let constraints = &*self.constraints;
        let instance = &constraints.instances[id];
        let mut cases = instance.cases.clone();
        for Case { guard, term } in &mut cases {
            *term = constraints.restrict(*term, constraints.kinds(*term, guard)).unwrap_or(*term);
            guard.retain(|var| instance.parameters.contains(&constraints.variables[var].root));
        }
        let mut arrows: Vec<(Guard, BTreeSet<Term>)> = Vec::new();
        for case in &cases {
            let possible = cases.iter().filter(|other| other.guard.overlaps(&case.guard));
            let (mut guard, results) =
                (case.guard.clone(), possible.map(|case| case.term).collect());
            while let Some(at) =
                arrows.iter().position(|old| old.1 == results && old.0.adjoins(&guard))
            {
                guard = guard.or(&arrows.remove(at).0);
            }
            arrows.push((guard, results));
        }
        if arrows.is_empty() || arrows.len() > MOST_ARROWS {
            return vec![(Guard::default(), BTreeSet::from([instance.result.into()]))];
        }
        arrows
    }
}

fn fields_of<'a>(slots: impl Iterator<Item = &'a Slot>) -> Vec<StringId> {
    slots.filter_map(|slot| if let Slot::Field(name) = *slot { Some(name) } else { None }).collect()
}

/// Gives one type variable to the incoming values that go out at the same places, and none to
/// those that go out nowhere.
fn unite_variables(shapes: &mut Shapes) {
    let incoming: BTreeSet<usize> = shapes.values().filter_map(|shape| shape.within).collect();
    let mut exits = BTreeMap::<usize, Vec<ShapeId>>::new();
    for (id, shape) in shapes.iter() {
        shape
            .variables
            .intersection(&incoming)
            .for_each(|&var| exits.entry(var).or_default().push(id));
    }
    let mut firsts = FxHashMap::default();
    let united: FxHashMap<_, _> =
        exits.into_iter().map(|(var, exits)| (var, *firsts.entry(exits).or_insert(var))).collect();
    for shape in shapes.values_mut() {
        shape.within = shape.within.and_then(|var| united.get(&var).copied());
        shape.variables =
            shape.variables.iter().filter_map(|var| united.get(var).copied()).collect();
        // `A & unknown` is `A`.
        if shape.kinds.is_all() && shape.within.is_some() {
            *shape = Shape { variables: shape.within.into_iter().collect(), ..Shape::default() };
        }
    }
}

/// Merges the nodes that stand for the same infinite tree, by refining a partition.
fn minimised(shapes: Shapes, constraints: &mut Constraints) -> Shapes {
    let mut classes = vec![ShapeId::new(0); shapes.len()];
    loop {
        let (mut merged, mut ids) = (Shapes::new(), FxHashMap::default());
        let refined: Vec<_> = shapes
            .values()
            .map(|shape| {
                let mut shape = shape.clone();
                let parts = shape.members.iter_mut().flat_map(|member| &mut member.1);
                parts.for_each(|part| *part = classes[part.index()]);
                *ids.entry(shape).or_insert_with_key(|shape| merged.push(shape.clone()))
            })
            .collect();
        if refined == classes || constraints.spend(shapes.len() / 8).is_none() {
            return merged;
        }
        classes = refined;
    }
}
