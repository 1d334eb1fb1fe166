//! From a solution to the language of printed types.

use std::collections::BTreeMap;

use castoff_core::role::Part;
use castoff_core::{Kinds, StringId};
use castoff_types::notation::{Arrow, Field, Graph, Member, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::domain::Domains;
use super::probe::{Position, Probe, Step};
use super::solve::{Atom, InstanceId, Solver, Unknown};
use super::system::{Constructor, ConstructorId};
use crate::report::{arrays_of, members_of, parameter_names};

/// A record is shown with the fields that the last this many expressions gave it.
const MOST_FIELDS: usize = 64;

/// What the probes in a solution stand for.
pub struct Generality<'d> {
    pub domains: &'d Domains,
    /// The positions of the parameters of each closure that has been probed.
    pub parameters: &'d FxHashMap<Atom, Vec<Position>>,
    /// The classes whose values the function hands on, so that they need variables.
    pub handed_on: &'d FxHashSet<Position>,
    /// What is shown where `+` and `<` leave a choice.
    pub addable: Kinds,
}

/// What a node of the graph stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Union(Vec<Unknown>),
    Domain(Position),
}

pub struct Describer<'d, 's> {
    solver: &'d Solver<'s>,
    generality: Option<Generality<'d>>,
    graph: &'d mut Graph,
    nodes: FxHashMap<Meaning, Node>,
    undefined: Vec<(Node, Meaning)>,
    /// The number of the first type variable, which tells them from those of other arrows.
    first_variable: u32,
}

impl<'d, 's> Describer<'d, 's> {
    /// Without a `generality`, a function is described by the calls that the program makes.
    pub fn new(
        solver: &'d Solver<'s>,
        generality: Option<Generality<'d>>,
        graph: &'d mut Graph,
        first_variable: u32,
    ) -> Self {
        Self {
            solver,
            generality,
            graph,
            nodes: FxHashMap::default(),
            undefined: Vec::new(),
            first_variable,
        }
    }

    /// The union of the solutions of some variables.
    pub fn describe(&mut self, unknowns: Vec<Unknown>) -> Node {
        let whole = self.node(Meaning::Union(unknowns));
        while let Some((node, meaning)) = self.undefined.pop() {
            let solver = self.solver;
            let members = match meaning {
                Meaning::Domain(position) => self.domain(position, Kinds::all(), true),
                Meaning::Union(unknowns) => {
                    let atoms = unknowns.iter().flat_map(|&unknown| &solver.bounds[unknown].atoms);
                    atoms.flat_map(|&atom| self.members(atom)).collect()
                }
            };
            self.graph.define(node, members);
        }
        whole
    }

    fn node(&mut self, meaning: Meaning) -> Node {
        *self.nodes.entry(meaning).or_insert_with_key(|meaning| {
            let node = self.graph.declare();
            self.undefined.push((node, meaning.clone()));
            node
        })
    }

    /// All that a part holds: what it is made with, and what the program writes to such parts.
    fn held(&mut self, own: impl IntoIterator<Item = Unknown>, part: Option<Part>) -> Node {
        let written = part.into_iter().flat_map(|part| self.solver.written_to(part));
        self.node(Meaning::Union(own.into_iter().chain(written).collect()))
    }

    fn members(&mut self, atom: Atom) -> Vec<Member> {
        vec![match atom {
            Atom::Plain(kinds) => return members_of(kinds, self.graph),
            Atom::Number(_) => Member::Number,
            Atom::String(id) => self.string(id),
            Atom::Probe(probe) => return self.probe(probe),
            Atom::Made(id, instance) => self.made(id, instance),
        }]
    }

    fn string(&self, id: StringId) -> Member {
        Member::StringLiteral(self.solver.program.strings.units(id).into())
    }

    fn made(&mut self, id: ConstructorId, instance: InstanceId) -> Member {
        let solver = self.solver;
        let at = |&var: &_| solver.resolve(var, instance);
        match &solver.system.constructors[id] {
            Constructor::Sequence { elements, rest, .. } if rest.is_some() || solver.may_grow() => {
                let all = self.held(elements.iter().chain(rest).map(at), Some(Part::Element));
                Member::Array { elements: Vec::new(), rest: Some(all) }
            }
            Constructor::Sequence { kind, elements, .. } => {
                let part =
                    |index: usize| (elements.len() == 2).then(|| [Part::Head, Part::Tail][index]);
                let elements = elements.iter().enumerate();
                let elements: Vec<_> =
                    elements.map(|(i, var)| self.held([at(var)], part(i))).collect();
                match *kind {
                    Kinds::PAIR => Member::Pair(elements[0], elements[1]),
                    _ => Member::Array { elements, rest: None },
                }
            }
            Constructor::Empty | Constructor::Record { .. } => {
                self.record(Atom::Made(id, instance))
            }
            Constructor::Function { function, parameters, rest, result } => {
                let probed = self.generality.as_ref();
                let probed = probed.and_then(|it| it.parameters.get(&Atom::Made(id, instance)));
                // One that is reached only through what the program writes has not been probed.
                if probed.is_none() && self.generality.is_some() {
                    return Member::Function(Vec::new());
                }
                let all =
                    parameters.iter().chain(rest).enumerate().map(|(index, var)| match probed {
                        Some(positions) => self.node(Meaning::Domain(positions[index])),
                        None => self.node(Meaning::Union(vec![at(var)])),
                    });
                let mut parameters: Vec<_> = all.collect();
                let rest = parameters.pop_if(|_| rest.is_some());
                let rest = rest.map(|rest| {
                    self.graph.add([Member::Array { elements: Vec::new(), rest: Some(rest) }])
                });
                let arrow =
                    Arrow::new(parameters, rest, self.node(Meaning::Union(vec![at(result)])));
                Member::Function(vec![Arrow {
                    names: parameter_names(solver.program, *function),
                    ..arrow
                }])
            }
        }
    }

    /// The fields of a record, as far back as it was made in only one way.
    fn record(&mut self, mut atom: Atom) -> Member {
        let (solver, mut fields) = (self.solver, BTreeMap::new());
        for _ in 0..MOST_FIELDS {
            let Atom::Made(id, instance) = atom else { break };
            let Constructor::Record { base, name, value } = solver.system.constructors[id] else {
                break;
            };
            fields.entry(name).or_insert(value.map(|value| solver.resolve(value, instance)));
            let [only] = solver.bounds[solver.resolve(base, instance)].atoms[..] else { break };
            atom = only;
        }
        let fields = fields.into_iter().filter_map(|(name, value)| {
            let ty = self.node(Meaning::Union(vec![value?]));
            Some(self.field(name, ty))
        });
        Member::Record(fields.collect())
    }

    fn field(&self, name: StringId, ty: Node) -> Field {
        Field { name: self.solver.program.strings.text(name).into(), optional: false, ty }
    }

    fn probe(&mut self, Probe { position, kinds, alike }: Probe) -> Vec<Member> {
        let Some(Generality { domains, addable, .. }) = self.generality else { return Vec::new() };
        let class = domains.class(position);
        let allowed = if class.is_overloaded { addable } else { class.kinds };
        if position == Probe::UNKNOWN.position {
            self.outline(kinds)
        } else if alike {
            let listed = class.demands.strings.iter().map(|_| Kinds::STRING).collect::<Kinds>();
            self.outline(kinds & (allowed | listed))
        } else {
            self.domain(position, kinds, false)
        }
    }

    /// All that a value of some kinds may be, or may become as it grows.
    fn outline(&mut self, kinds: Kinds) -> Vec<Member> {
        let changing = if self.solver.may_grow() { Kinds::INDEXABLE } else { Kinds::ARRAY };
        let arrays = if kinds.intersects(changing) { Kinds::INDEXABLE } else { Kinds::empty() };
        members_of(kinds | arrays, self.graph)
    }

    /// The values of some kinds in the domain at a position. Only where it `binds` its variable
    /// does it say what that leaves out.
    fn domain(&mut self, position: Position, wanted: Kinds, binds: bool) -> Vec<Member> {
        let Some(Generality { domains, handed_on, addable, .. }) = self.generality else {
            return Vec::new();
        };
        let (position, class) = (domains.first(position), domains.class(position));
        let allowed = if class.is_overloaded { addable } else { class.kinds };
        let is_open = allowed.contains(Kinds::ADDABLE | Kinds::RECORD | Kinds::UNDEFINED);
        // What is only looked at, and may be anything, needs no more words.
        let is_plain = allowed.is_all() && domains.under(position).is_disjoint(handed_on);
        let mut step = |step| {
            let next = class.steps.get(&step).filter(|_| !is_plain)?;
            Some(self.node(Meaning::Domain(*next)))
        };
        let [head, tail, element] =
            [Part::Head, Part::Tail, Part::Element].map(|it| step(Step::Part(it)));
        let result = step(Step::Result);
        let fields = class.steps.keys().filter_map(|&key| match key {
            Step::Part(Part::Field(name)) => Some((name, step(key)?)),
            _ => None,
        });
        let fields: Vec<_> = fields.collect();

        let mut shaped = Vec::new();
        if let Some(element) = element {
            let kinds = if binds { allowed } else { allowed | Kinds::PAIR };
            shaped.push((Kinds::INDEXABLE, arrays_of(element, kinds, self.graph)));
        } else if head.or(tail).is_some()
            || allowed.contains(Kinds::PAIR) && !is_open && !allowed.contains(Kinds::ARRAY)
        {
            let [head, tail] =
                [head, tail].map(|part| part.unwrap_or_else(|| self.graph.add([Member::Unknown])));
            shaped.push((Kinds::PAIR, Member::Pair(head, tail)));
        }
        if !fields.is_empty() {
            let fields = fields.into_iter().map(|(name, ty)| self.field(name, ty));
            shaped.push((Kinds::RECORD, Member::Record(fields.collect())));
        }
        if let Some(result) = result {
            shaped.push((Kinds::FUNCTION, self.callback(&class.demands.calls, result)));
        }
        let others = allowed - shaped.iter().map(|shape| shape.0).collect();
        shaped.retain(|shape| shape.0.intersects(allowed & wanted));
        // What comes back of an argument may have been written to since it was given.
        let is_changed = !binds && !self.solver.written_to(Part::Element).is_empty();
        let members = shaped.into_iter().flat_map(|(kinds, member)| match kinds {
            _ if is_changed && kinds != Kinds::FUNCTION => self.outline(kinds & allowed),
            _ => vec![member],
        });
        let mut members: Vec<_> = members.collect();
        let is_large =
            |kinds: Kinds| kinds.intersects(Kinds::INDEXABLE | Kinds::FUNCTION | Kinds::RECORD);
        if is_open && is_large(others & wanted) && handed_on.contains(&position) {
            let variable = Member::Variable(self.first_variable + position.as_u32());
            members.push(if binds && !others.is_all() {
                let bound = members_of(others, self.graph);
                Member::All(vec![self.graph.add([variable]), self.graph.add(bound)])
            } else {
                variable
            });
        } else {
            let kinds = others & wanted;
            members.extend(if binds { members_of(kinds, self.graph) } else { self.outline(kinds) });
            let strings = class.demands.strings.iter().filter(|_| wanted.contains(Kinds::STRING));
            members.extend(
                strings.filter(|_| !allowed.contains(Kinds::STRING)).map(|&id| self.string(id)),
            );
        }
        members
    }

    /// A function that takes all that `calls` give it.
    fn callback(&mut self, calls: &[Vec<Unknown>], result: Node) -> Member {
        let mut by_count = BTreeMap::<usize, Vec<&[Unknown]>>::new();
        calls.iter().for_each(|call| by_count.entry(call.len()).or_default().push(call));
        let arrows = by_count.into_iter().map(|(count, calls)| {
            let column =
                |index: usize| Meaning::Union(calls.iter().map(|call| call[index]).collect());
            Arrow::new((0..count).map(|index| self.node(column(index))).collect(), None, result)
        });
        Member::Function(arrows.collect())
    }
}
