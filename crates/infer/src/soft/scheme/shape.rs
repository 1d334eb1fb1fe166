//! From constraints to a type with no constraints, as a graph that may have cycles.
//!
//! Where a value comes in, the type is the intersection of its upper bounds. Where one goes out, it
//! is the union of its lower bounds and of the incoming values that reach it. A type variable is
//! left only where an incoming value goes out again with nothing asked of it.

use std::collections::{BTreeMap, BTreeSet};

use castoff_core::{FunctionId, StringId};
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::constraints::{Case, Constraints, InstanceId, Term, Var};
use super::demands::{Demands, Receivers};
use super::guard::Guard;
use super::sorts::Sorts;
use crate::soft::heap::Slot;

/// A function that would have more arrows than this is shown as one.
const MOST_ARROWS: usize = 8;
/// So is one with more cases than this, since each case is compared with every other.
const MOST_COMPARED: usize = 100;
/// More strings than this go out as `string`.
const MOST_TAGS: u32 = 3;

const HEAD: Slot = Slot::Index(0);
const TAIL: Slot = Slot::Index(1);

/// A node in [`Shapes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(u32);
entity_impl!(ShapeId);

/// A type, whose first node is its root.
pub type Shapes = PrimaryMap<ShapeId, Shape>;

/// The outermost layer of a type: `within & (sorts | variables | members)`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    /// Whether nothing is known of it.
    pub is_any: bool,
    pub within: Option<usize>,
    pub sorts: Sorts,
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

/// What each part holds in any of some objects.
type Parts = BTreeMap<Slot, BTreeSet<Term>>;
/// The objects that go out at one place, united by their kind.
type Objects = BTreeMap<Sorts, Parts>;

struct Builder<'c> {
    constraints: &'c mut Constraints,
    /// What is asked of each incoming value that has been met. Its index is its type variable.
    inputs: Vec<Demands>,
    input_indices: FxHashMap<Receivers, usize>,
    /// The incoming values that reach each variable, and with which sorts.
    reaching: FxHashMap<Var, Vec<(usize, Sorts)>>,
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
            for &(var, sorts) in &demands.reached {
                self.reaching.entry(var).or_default().push((self.inputs.len(), sorts));
            }
            self.inputs.push(demands);
            self.inputs.len() - 1
        });
        let demands = self.inputs[index].clone();
        let within = demands.is_open().then_some(index);
        let mut shape = Shape { within, sorts: demands.accepted, ..Shape::default() };
        let part = |slot| demands.parts.get(&slot).cloned().unwrap_or_default();
        if shape.sorts.contains(Sorts::ARRAY) && demands.parts.contains_key(&Slot::Element) {
            shape.sorts -= Sorts::INDEXABLE;
            shape.members.push((Form::Array, vec![self.id(Position::In(part(Slot::Element)))]));
        } else if shape.sorts.contains(Sorts::PAIR)
            && !(part(HEAD).is_empty() && part(TAIL).is_empty())
        {
            shape.sorts -= Sorts::PAIR;
            for parts in self.pairs(part(HEAD), part(TAIL)) {
                shape
                    .members
                    .push((Form::Pair, parts.map(|part| self.id(Position::In(part))).into()));
            }
        }
        let fields = fields_of(demands.parts.keys());
        if shape.sorts.contains(Sorts::RECORD) && !fields.is_empty() {
            shape.sorts -= Sorts::RECORD;
            let parts = fields.iter().map(|&name| self.id(Position::In(part(Slot::Field(name)))));
            shape.members.push((Form::Record(fields.clone()), parts.collect()));
        }
        if let Some(arity) = demands.calls.first().map(|call| call.0.len())
            && shape.sorts.contains(Sorts::FUNCTION)
        {
            shape.sorts -= Sorts::FUNCTION;
            let parts = self.called(&demands.calls, arity);
            shape.members.push((Form::Function { arity, function: None }, parts));
        }
        shape
    }

    /// The pairs that may come in. They are of two sorts if the head is used only when the tail is
    /// `null`, as in the paper's `last`, or only when it is not.
    fn pairs(&mut self, heads: Receivers, tails: Receivers) -> Vec<[Receivers; 2]> {
        let supposing = |receivers: &Receivers, sorts| -> Receivers {
            let narrowed = |guard: &Guard| {
                tails.iter().fold(guard.clone(), |all, tail| all.and(tail.0, sorts))
            };
            receivers.iter().map(|(var, guard)| (*var, narrowed(guard))).collect()
        };
        let sorts = [!Sorts::NULL, Sorts::NULL]
            .map(|sorts| [supposing(&heads, sorts), supposing(&tails, sorts)]);
        let [inner, last] = sorts.each_ref().map(|sort| self.constraints.is_used(&sort[0]));
        let undecided = tails.iter().all(|(var, guard)| guard.allows(*var).is_all());
        if inner != last && undecided { sorts.into() } else { vec![[heads, tails]] }
    }

    /// The arrows that a function must have: one for each list of tags that it is sent.
    fn called(&mut self, calls: &[(Vec<Term>, Var)], arity: usize) -> Vec<ShapeId> {
        let is_tag = |term: &&Term| matches!(term, Term::Plain(sort) if sort.is_unit() && sort.within(Sorts::TAGS));
        let mut messages = BTreeMap::<Vec<&Term>, Vec<_>>::new();
        for call in calls.iter().filter(|call| call.0.len() == arity) {
            messages.entry(call.0.iter().filter(is_tag).collect()).or_default().push(call);
        }
        let mut parts = Vec::new();
        for calls in messages.values() {
            parts.extend((0..arity).map(|at| self.going_out(calls.iter().map(|call| call.0[at]))));
            parts.push(self.coming_in(calls.iter().map(|call| call.1), &Guard::default()));
        }
        parts
    }

    fn output(&mut self, terms: &BTreeSet<Term>) -> Shape {
        let (mut lower, mut passed_on) = (BTreeSet::new(), BTreeSet::new());
        for &term in terms {
            let Term::Var(var, sorts) = term else {
                lower.insert(term);
                continue;
            };
            let bounds = self.constraints.variables[var].lower.iter();
            lower.extend(bounds.filter_map(|&bound| self.constraints.restrict(bound, sorts)));
            let inputs = self.reaching.get(&var).into_iter().flatten();
            passed_on.extend(inputs.map(|&(input, arriving)| (input, arriving & sorts)));
        }
        self.constraints.spend((lower.len() + passed_on.len()) / 4);
        let (mut shape, mut objects) = (Shape::default(), Objects::new());
        for term in lower {
            match term {
                Term::Plain(sorts) => shape.sorts |= sorts,
                Term::Any | Term::Var(..) => shape.is_any = true,
                Term::Function(instance) => shape.members.push(self.function(instance)),
                Term::Object(object) => {
                    let object = &self.constraints.objects[object];
                    let united = objects.entry(object.kind).or_default();
                    for &(slot, part) in &object.parts {
                        united.entry(slot).or_default().insert(part.into());
                    }
                }
            }
        }
        for (input, sorts) in passed_on {
            self.pass_on(input, sorts, &mut shape, &mut objects);
        }
        shape.members.extend(objects.into_iter().map(|(kind, parts)| self.object(kind, &parts)));
        if (shape.sorts & Sorts::TAGS).bits().count_ones() > MOST_TAGS {
            shape.sorts |= Sorts::STRING;
        }
        shape
    }

    /// Adds an incoming value to what goes out: as a variable, or else as what is asked of it.
    fn pass_on(&mut self, input: usize, sorts: Sorts, shape: &mut Shape, objects: &mut Objects) {
        let demands = self.inputs[input].clone();
        let sorts = sorts & demands.accepted;
        if demands.is_open() && sorts.contains(Sorts::RECORD) {
            shape.variables.insert(input);
            return;
        }
        let mut whole = sorts;
        for (&slot, receivers) in &demands.parts {
            let (kind, covered) = match slot {
                Slot::Element => (Sorts::ARRAY, Sorts::INDEXABLE),
                Slot::Field(_) => (Sorts::RECORD, Sorts::RECORD),
                _ => (Sorts::PAIR, Sorts::PAIR),
            };
            if sorts.contains(kind) {
                let united = objects.entry(kind).or_default().entry(slot).or_default();
                united.extend(receivers.iter().map(|receiver| Term::from(receiver.0)));
                whole -= covered;
            }
        }
        if let Some((arguments, result)) = demands.calls.first()
            && sorts.contains(Sorts::FUNCTION)
        {
            whole -= Sorts::FUNCTION;
            let parameter = |&argument| match argument {
                Term::Var(var, _) => self.coming_in([var], &Guard::default()),
                _ => self.going_out([argument]),
            };
            let mut parts: Vec<_> = arguments.iter().map(parameter).collect();
            parts.push(self.going_out([Term::from(*result)]));
            shape.members.push((Form::Function { arity: arguments.len(), function: None }, parts));
        }
        shape.sorts |= whole;
    }

    fn object(&mut self, kind: Sorts, parts: &Parts) -> (Form, Vec<ShapeId>) {
        let fields = fields_of(parts.keys());
        let (slots, form) = match kind {
            Sorts::PAIR => (vec![HEAD, TAIL], Form::Pair),
            Sorts::ARRAY => (vec![Slot::Element], Form::Array),
            _ => (fields.iter().copied().map(Slot::Field).collect(), Form::Record(fields)),
        };
        let unread = || BTreeSet::from([Term::Plain(Sorts::all())]);
        let parts = slots.iter().map(|slot| parts.get(slot).cloned().unwrap_or_else(unread));
        (form, parts.map(|terms| self.going_out(terms)).collect())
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
        let one_arrow = || vec![(Guard::default(), BTreeSet::from([instance.result.into()]))];
        if instance.cases.len() > MOST_COMPARED {
            return one_arrow();
        }
        let mut cases = instance.cases.clone();
        for Case { guard, term } in &mut cases {
            *term = constraints.restrict(*term, constraints.sorts(*term, guard)).unwrap_or(*term);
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
        if arrows.is_empty() || arrows.len() > MOST_ARROWS { one_arrow() } else { arrows }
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
        if shape.sorts.is_all() && shape.within.is_some() {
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
        if refined == classes || constraints.spend(shapes.len()).is_none() {
            return merged;
        }
        classes = refined;
    }
}
