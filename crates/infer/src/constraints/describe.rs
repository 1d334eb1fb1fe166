//! From a scheme or a solution to the language of printed types.
//!
//! An output prints as the union of its bounds whose conditions hold in the chosen domain. An input
//! that reaches an output gets a type variable, unless the domain already says what it is. One that
//! reaches none prints as `unknown`. So `(x, n) => pair(x, n * 2)` has the type
//! `(x: A, n: number) => Pair<A, number>`.

use std::collections::BTreeMap;

use castoff_core::role::Part;
use castoff_core::{Kinds, Program, StringId};
use castoff_types::notation::{Arrow, Field, Graph, Member, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::holds;
use super::filter::{Filter, Filters};
use super::outline::{Bound, Outline, When};
use super::places::{COMPOUND, PlaceId, Places, Step};
use super::solution::{Atom, Solution, Unknown};
use super::system::{Base, CallId, Constructor, ConstructorId, Form, System, Var};
use crate::flow::Constant;
use crate::report::{arrays_of, members_of, parameter_names};

/// A record is shown with the fields that the last this many expressions gave it.
const MOST_FIELDS: usize = 64;
/// What lies further in than this many parts is left `unknown`, since no reader would get there.
const MOST_NODES: usize = 400;

/// Whether an atom of the top level's solution may pass a filter.
pub fn passes(atom: Atom, filter: Filter, solution: &Solution, filters: &Filters) -> bool {
    let kinds = match atom {
        Atom::Base(Base::Constant(constant)) => return filters.has(filter, constant),
        Atom::Base(Base::Hole) => return filter.hole,
        Atom::Base(Base::Kind(kind)) => kind,
        Atom::Base(Base::Missing) => Kinds::UNDEFINED,
        Atom::Input(..) => Kinds::all(),
        Atom::Made(made) => match &solution.made[made] {
            sequence @ Constructor { form: Form::Sequence { .. }, .. } => {
                let has_grown = !solution.bounds[sequence.later()].atoms.is_empty();
                let kind = if sequence.elements().len() == 2 { Kinds::PAIR } else { Kinds::ARRAY };
                return filter.kinds.contains(kind) || has_grown && filter.changing;
            }
            Constructor { form: Form::Function { .. }, .. } => Kinds::FUNCTION,
            _ => Kinds::RECORD,
        },
    };
    filters.kinds(filter).intersects(kinds)
}

/// An instance of a scheme: the scheme, and the domain that has been chosen for it.
#[derive(Clone, Copy)]
pub struct Instance<'i> {
    pub outline: &'i Outline<'i>,
    places: &'i Places,
    /// Whether arguments get into the program's own state, which may then hold anything.
    leaks: bool,
    /// The number of the first type variable, which tells them from those of other arrows.
    first_variable: u32,
}

impl<'i> Instance<'i> {
    pub fn new(outline: &'i Outline<'i>, places: &'i Places, first_variable: u32) -> Self {
        let leaks = outline.handed_to_state.iter().any(|&input| !places.of_input(input).is_empty());
        Self { outline, places, leaks, first_variable }
    }
}

/// A variable of the scheme or of the top level's solution.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    Output(Var),
    Solved(Unknown),
}

/// A member of what a slot holds.
enum Item {
    Base(Base),
    /// With the constructor's id, if it is the scheme's.
    Made(Constructor<Slot>, Option<ConstructorId>),
    From(PlaceId, Filter),
    Anything(Filter),
}

/// What a node of the graph stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Union(Vec<Slot>),
    Domain(PlaceId),
}

pub struct Describer<'d> {
    program: &'d Program,
    system: &'d mut System,
    solution: Option<&'d Solution>,
    instance: Option<Instance<'d>>,
    graph: &'d mut Graph,
    /// The places whose values come out again, so that they need variables.
    handed_on: FxHashSet<PlaceId>,
    in_force: FxHashMap<When, bool>,
    nodes: FxHashMap<Meaning, Node>,
    undefined: Vec<(Node, Meaning)>,
}

impl<'d> Describer<'d> {
    /// Without an `instance`, a function is described by the calls that the program makes.
    pub fn new(
        program: &'d Program,
        system: &'d mut System,
        solution: Option<&'d Solution>,
        instance: Option<Instance<'d>>,
        graph: &'d mut Graph,
    ) -> Self {
        let (handed_on, in_force, nodes, undefined) = Default::default();
        Self { program, system, solution, instance, graph, handed_on, in_force, nodes, undefined }
    }

    /// The type of a slot. Whether a place needs a variable shows only where its values come out,
    /// so the type is described again until no more places do.
    pub fn describe(&mut self, slot: Slot) -> Node {
        loop {
            let (known, whole) = (self.handed_on.len(), self.union(vec![slot]));
            while let Some((node, meaning)) = self.undefined.pop() {
                let members = match meaning {
                    Meaning::Domain(place) => self.domain(place),
                    Meaning::Union(_) if self.nodes.len() > MOST_NODES => vec![Member::Unknown],
                    Meaning::Union(slots) => {
                        let items: Vec<_> =
                            slots.into_iter().flat_map(|it| self.items(it)).collect();
                        items.into_iter().flat_map(|item| self.members(item)).collect()
                    }
                };
                self.graph.define(node, members);
            }
            if self.handed_on.len() == known {
                return whole;
            }
            self.nodes.clear();
        }
    }

    fn node(&mut self, meaning: Meaning) -> Node {
        *self.nodes.entry(meaning).or_insert_with_key(|meaning| {
            let node = self.graph.declare();
            self.undefined.push((node, meaning.clone()));
            node
        })
    }

    fn union(&mut self, slots: Vec<Slot>) -> Node {
        self.node(Meaning::Union(slots))
    }

    fn instance(&self) -> Instance<'d> {
        self.instance.expect("only a scheme has outputs and places")
    }

    fn place(&mut self, id: PlaceId) -> Node {
        self.node(Meaning::Domain(self.instance().places.find(id)))
    }

    fn items(&mut self, slot: Slot) -> Vec<Item> {
        match (slot, self.solution) {
            (Slot::Output(var), _) => self.bounds(self.instance().outline.bounds(var)),
            (Slot::Solved(unknown), Some(solution)) => solution.bounds[unknown]
                .atoms
                .iter()
                .map(|it| Self::solved(it.0, solution))
                .collect(),
            (Slot::Solved(_), None) => Vec::new(),
        }
    }

    fn solved(atom: Atom, solution: &Solution) -> Item {
        match atom {
            Atom::Base(base) => Item::Base(base),
            Atom::Made(made) => Item::Made(solution.made[made].map(Slot::Solved), None),
            Atom::Input(_, filter) => Item::Anything(filter),
        }
    }

    /// The bounds that hold in this instance.
    fn bounds(&mut self, bounds: &[(Bound, When)]) -> Vec<Item> {
        let Instance { outline, places, leaks, .. } = self.instance();
        let (filters, mut items) = (&mut self.system.filters, Vec::new());
        for &(bound, when) in bounds {
            let is_in_force = *self.in_force.entry(when).or_insert_with(|| {
                outline.alternatives(when).iter().any(|premises| {
                    premises.iter().all(|premise| {
                        holds(premise, places, outline, filters)
                            || leaks
                                && premise.subjects.iter().any(|it| outline.from_state.contains(it))
                    })
                })
            });
            match bound {
                _ if !is_in_force => {}
                Bound::Base(base) => items.push(Item::Base(base)),
                Bound::Made(id) => {
                    items.push(Item::Made(outline.constructors[&id].map(Slot::Output), Some(id)))
                }
                Bound::From(input, filter) if leaks && outline.from_state.contains(&input) => {
                    items.push(Item::Anything(filter));
                }
                Bound::From(input, filter) => {
                    for place in places.of_input(input) {
                        // A type variable covers the `undefined` that a hole is read as.
                        if places[place].may_be_hole
                            && !places[place].is_open()
                            && filter.kinds.contains(Kinds::UNDEFINED)
                        {
                            items.push(Item::Base(Base::Missing));
                        }
                        let filter = filters.and(filter, places[place].allowed);
                        if !filter.is_empty() {
                            items.push(Item::From(place, filter));
                        }
                    }
                    if let Some(solution) = self.solution {
                        let brought = outline
                            .brought_to(input)
                            .filter(|&it| passes(it, filter, solution, filters));
                        items.extend(brought.map(|atom| Self::solved(atom, solution)));
                    }
                }
            }
        }
        items
    }

    fn members(&mut self, item: Item) -> Vec<Member> {
        match item {
            Item::Base(Base::Kind(kind)) => members_of(kind, self.graph),
            Item::Base(Base::Constant(Constant::String(id))) => vec![self.string(id)],
            Item::Base(Base::Constant(Constant::Number(_))) => vec![Member::Number],
            Item::Base(Base::Missing) => vec![Member::Undefined],
            Item::Base(Base::Hole) => Vec::new(),
            Item::Made(constructor, id) => vec![self.made(&constructor, id)],
            Item::Anything(filter) => members_of(self.system.filters.kinds(filter), self.graph),
            Item::From(place, filter) => self.hand_on(place, filter),
        }
    }

    fn string(&self, id: StringId) -> Member {
        Member::StringLiteral(self.program.strings.units(id).into())
    }

    fn made(&mut self, constructor: &Constructor<Slot>, id: Option<ConstructorId>) -> Member {
        match constructor.form {
            Form::Sequence { is_rest, .. }
                if is_rest || !self.items(constructor.later()).is_empty() =>
            {
                Member::array_of(self.union(constructor.reads.to_vec()))
            }
            Form::Sequence { kind, .. } => {
                let elements = constructor.elements().iter().map(|&it| self.union(vec![it]));
                let elements: Vec<_> = elements.collect();
                match kind {
                    Kinds::PAIR => Member::Pair(elements[0], elements[1]),
                    _ => Member::Array { elements, rest: None },
                }
            }
            Form::Empty | Form::Record(_) => self.record(constructor.clone()),
            Form::Function { function, has_rest } => {
                let places = self.instance.zip(id).and_then(|(it, id)| it.places.of_parameters(id));
                let mut parameters: Vec<_> = match places {
                    Some(places) => places.iter().map(|&place| self.place(place)).collect(),
                    // Of a function in the program's state, only the calls so far are known.
                    None if self.instance.is_some() && !constructor.writes.is_empty() => {
                        return Member::Function(Vec::new());
                    }
                    None => constructor.writes.iter().map(|&it| self.union(vec![it])).collect(),
                };
                let rest = parameters
                    .pop_if(|_| has_rest)
                    .map(|rest| self.graph.add([Member::array_of(rest)]));
                let arrow = Arrow::new(parameters, rest, self.union(vec![constructor.result()]));
                Member::Function(vec![Arrow {
                    names: parameter_names(self.program, function),
                    ..arrow
                }])
            }
        }
    }

    /// The fields of a record, as far back as it was made in only one way.
    fn record(&mut self, mut record: Constructor<Slot>) -> Member {
        let mut values = BTreeMap::new();
        for _ in 0..MOST_FIELDS {
            let Form::Record(name) = record.form else { break };
            values.entry(name).or_insert(record.reads.get(1).copied());
            let [Item::Made(only, _)] = &self.items(record.reads[0])[..] else { break };
            record = only.clone();
        }
        let fields = values.into_iter().filter_map(|(name, value)| {
            let ty = self.union(vec![value?]);
            Some(Field { name: self.program.strings.text(name).into(), optional: false, ty })
        });
        Member::Record(fields.collect())
    }

    /// The values of a place that pass a filter, where they come out of the function.
    fn hand_on(&mut self, id: PlaceId, filter: Filter) -> Vec<Member> {
        let places = self.instance().places;
        let (place, kinds) = (&places[id], self.system.filters.kinds(filter));
        let mut parts =
            place.steps.iter().filter(|(step, _)| step.kinds().intersects(filter.kinds));
        for &next in parts.by_ref().map(|step| step.1) {
            self.handed_on.insert(places.find(next));
            self.handed_on.extend(places.under(next));
        }
        if (filter.kinds - place.shaped()).intersects(COMPOUND) {
            self.handed_on.insert(id);
        }
        // An array that changes its length is one of both kinds.
        let arrays = if place.may_grow || !place.is_open() { kinds } else { filter.kinds };
        let filter = Filter {
            kinds: filter.kinds | arrays & place.allowed.kinds & Kinds::INDEXABLE,
            ..filter
        };
        let mut members = self.allowed(id, filter, false);
        let written = self.written(id).into_iter();
        members.extend(
            written.filter(|member| castoff_core::kinds_of_member(member).intersects(kinds)),
        );
        members
    }

    fn written(&mut self, id: PlaceId) -> Vec<Member> {
        let items = self.bounds(&self.instance().places[id].written).into_iter();
        let members = items.flat_map(|item| match item {
            // These have been narrowed to kinds with no parts.
            Item::From(_, filter) => members_of(self.system.filters.kinds(filter), self.graph),
            _ => self.members(item),
        });
        members.collect()
    }

    /// The type of a place in the domain.
    fn domain(&mut self, id: PlaceId) -> Vec<Member> {
        let places = self.instance().places;
        if places[id].is_written {
            self.handed_on.insert(id);
            self.handed_on.extend(places.under(id));
        }
        let mut members = self.allowed(id, places[id].allowed, true);
        members.extend(self.written(id));
        members
    }

    /// The allowed values of a place that pass a filter. Only where it `binds` its variable does it
    /// say what that leaves out.
    fn allowed(&mut self, id: PlaceId, filter: Filter, binds: bool) -> Vec<Member> {
        let Instance { places, first_variable, .. } = self.instance();
        let place = &places[id];
        let shaped = place.shaped() & place.allowed.kinds;
        let mut members = self.shapes(id, shaped & filter.kinds);
        let (others, wanted) = (place.allowed.kinds - shaped, filter.kinds - shaped);
        if wanted.intersects(COMPOUND) && self.handed_on.contains(&id) {
            let variable = Member::Variable(first_variable + id.as_u32());
            if binds && !others.is_all() {
                let bound = members_of(others, self.graph);
                members.push(Member::All(vec![self.graph.add([variable]), self.graph.add(bound)]));
            } else {
                members.push(variable);
            }
        } else {
            members.extend(members_of(wanted, self.graph));
        }
        for constant in self.system.filters.listed(filter) {
            members.push(match constant {
                Constant::String(id) => self.string(id),
                Constant::Number(bits) if binds => Member::NumberLiteral(bits),
                _ => members_of(constant.kind(), self.graph).remove(0),
            });
        }
        members
    }

    /// The members of some kinds at a place, whose parts are the places that it leads to.
    fn shapes(&mut self, id: PlaceId, kinds: Kinds) -> Vec<Member> {
        let places = self.instance().places;
        let (steps, mut members) = (&places[id].steps, Vec::new());
        if kinds.intersects(Kinds::INDEXABLE) {
            if let Some(&element) = steps.get(&Step::ELEMENT) {
                let element = self.place(element);
                members.push(arrays_of(element, kinds, self.graph));
            } else {
                members.push(Member::Pair(
                    self.place(steps[&Step::HEAD]),
                    self.place(steps[&Step::TAIL]),
                ));
            }
        }
        if kinds.contains(Kinds::RECORD) {
            let mut fields = Vec::new();
            for (&step, &next) in steps {
                if let Step::Part(Part::Field(name)) = step {
                    let name = self.program.strings.text(name).into();
                    fields.push(Field {
                        name,
                        optional: places[next].is_optional,
                        ty: self.place(next),
                    });
                }
            }
            members.push(Member::Record(fields));
        }
        if kinds.contains(Kinds::FUNCTION) {
            let result = self.place(steps[&Step::Result]);
            members.push(self.callback(&places[id].calls, result));
        }
        members
    }

    /// A function that takes all that `calls` give it.
    fn callback(&mut self, calls: &[CallId], result: Node) -> Member {
        let mut by_arity = BTreeMap::<_, Vec<_>>::new();
        for call in calls.iter().map(|&call| &self.system.calls[call]) {
            by_arity.entry(call.arity).or_default().push(call.arguments.clone());
        }
        let arrows = by_arity.into_iter().map(|(arity, calls)| {
            let column = |at: usize| calls.iter().map(|call| Slot::Output(call[at])).collect();
            let mut parameters: Vec<_> =
                (0..calls[0].len()).map(|at| self.union(column(at))).collect();
            let rest = parameters
                .pop_if(|_| arity.spreads)
                .map(|rest| self.graph.add([Member::array_of(rest)]));
            Arrow::new(parameters, rest, result)
        });
        Member::Function(arrows.collect())
    }
}
