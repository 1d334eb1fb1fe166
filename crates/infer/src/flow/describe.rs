//! From the solution to the language of printed types.
//!
//! A cell holds all that is ever written to it, so these types are true for a value's whole life. A
//! closure gets an arrow for each contour that it enters, which lists the program's own calls.
//!
//! Each site becomes a node of a graph, so a site that can reach itself becomes a recursive type. Pairs
//! whose head holds numbers, and whose tail holds `null` or the same site, are shown as `List<number>`.

use std::collections::BTreeMap;

use castoff_core::{FunctionId, Kinds, StringId};
use castoff_types::notation::{Arrow, Field, Graph, Member, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::contour::ContourId;
use super::heap::Object;
use super::layout::Constant;
use super::place::Place;
use super::solver::Solver;
use super::value::{Atom, AtomId, Value};
use crate::report::{members_of, parameter_names};

/// A record is shown with the fields that this many expressions give it.
const MOST_FIELDS: usize = 64;

pub struct Describer<'d, 'p> {
    solver: &'d Solver<'p>,
    pub graph: &'d mut Graph,
    /// The contours that each site of closures enters.
    entered: FxHashMap<AtomId, Vec<ContourId>>,
    nodes: FxHashMap<Vec<Value>, Node>,
    undefined: Vec<(Node, Vec<Value>)>,
    atoms: FxHashMap<AtomId, Member>,
    gapped: FxHashSet<Node>,
}

impl Solver<'_> {
    /// The contours among `live` that each site of closures enters.
    pub fn entered_by_closures(&self, live: &[ContourId]) -> FxHashMap<AtomId, Vec<ContourId>> {
        let mut entered = FxHashMap::<_, Vec<_>>::default();
        for &id in live {
            let closures = self.contours[id].inputs.first().copied().unwrap_or_default();
            for &closure in self.heap.values.atoms(closures) {
                entered.entry(closure).or_default().push(id);
            }
        }
        entered
    }
}

impl<'d, 'p> Describer<'d, 'p> {
    pub fn new(solver: &'d Solver<'p>, live: &[ContourId], graph: &'d mut Graph) -> Self {
        let entered = solver.entered_by_closures(live);
        let (nodes, undefined, atoms, gapped) = Default::default();
        Self { solver, graph, entered, nodes, undefined, atoms, gapped }
    }

    /// The node for the union of some values. It has its members after [`Describer::finish`].
    pub fn node(&mut self, values: impl IntoIterator<Item = Value>) -> Node {
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_unstable_by_key(|value| (value.atoms, value.plain));
        values.dedup();
        *self.nodes.entry(values).or_insert_with_key(|values| {
            let node = self.graph.declare();
            self.undefined.push((node, values.clone()));
            node
        })
    }

    /// Defines every node, and returns those for the elements of arrays that may have holes.
    pub fn finish(mut self) -> FxHashSet<Node> {
        while let Some((node, values)) = self.undefined.pop() {
            let atoms = values.iter().flat_map(|&value| self.solver.heap.values.atoms(value));
            let mut members =
                members_of(values.iter().map(|value| value.plain).collect(), self.graph);
            members
                .extend(atoms.collect::<FxHashSet<_>>().into_iter().map(|&atom| self.member(atom)));
            self.graph.define(node, members);
        }
        self.gapped
    }

    /// One arrow for all that enters some contours of a function, and all that they return.
    pub fn arrow(&mut self, function: FunctionId, contours: &[ContourId]) -> Arrow {
        let solver = self.solver;
        self.arrow_on(function, contours, |id, index| solver.contours[id].inputs[index + 1])
    }

    /// The arrow of a contour for the arguments with which it returns, if it does.
    fn returning(&mut self, id: ContourId) -> Option<Arrow> {
        let (solver, contour) = (self.solver, &self.solver.contours[id]);
        solver.heap.solution(contour.result).inhabited()?;
        let parameters = &solver.program.functions[contour.function].parameters;
        Some(self.arrow_on(contour.function, &[id], |_, index| {
            let place = parameters.get(index).map(|parameter| Place::of(parameter.variable));
            place
                .and_then(|place| contour.summary.always.get(place))
                .unwrap_or(contour.inputs[index + 1])
        }))
    }

    fn arrow_on(
        &mut self,
        id: FunctionId,
        contours: &[ContourId],
        argument: impl Fn(ContourId, usize) -> Value,
    ) -> Arrow {
        let (solver, function) = (self.solver, &self.solver.program.functions[id]);
        let mut column = |index| self.node(contours.iter().map(|&id| argument(id, index)));
        let parameters = (0..function.parameters.len()).map(&mut column).collect();
        let rest = function.rest.map(|_| column(function.parameters.len()));
        let results = contours.iter().map(|&id| solver.heap.solution(solver.contours[id].result));
        Arrow {
            names: parameter_names(solver.program, id),
            ..Arrow::new(parameters, rest, self.node(results))
        }
    }

    fn member(&mut self, atom: AtomId) -> Member {
        if let Some(known) = self.atoms.get(&atom) {
            return known.clone();
        }
        let (program, heap) = (self.solver.program, &self.solver.heap);
        let member = match heap.values.atom(atom) {
            Atom::Constant(Constant::Number(bits)) => Member::NumberLiteral(bits),
            Atom::Constant(Constant::String(id)) => {
                Member::StringLiteral(program.strings.units(id).into())
            }
            Atom::OtherString => Member::String,
            Atom::Object(Object::Sequence(sequence)) => match heap.elements(sequence) {
                (first, Value::NEVER) if sequence.kind == Kinds::PAIR => {
                    Member::Pair(self.node([first[0]]), self.node([first[1]]))
                }
                (first, Value::NEVER) => Member::Array {
                    elements: first.iter().map(|&it| self.node([it])).collect(),
                    rest: None,
                },
                (first, later) => {
                    let rest = self.node(first.into_iter().chain([later]));
                    if self
                        .solver
                        .elements
                        .as_ref()
                        .is_none_or(|it| it.gap(sequence.site).is_some())
                    {
                        self.gapped.insert(rest);
                    }
                    Member::array_of(rest)
                }
            },
            Atom::Object(Object::Record { .. }) => self.record(atom),
            Atom::Object(Object::Closure { function, .. }) => {
                let contours = self.entered.get(&atom).cloned().unwrap_or_default();
                let mut arrows: Vec<_> =
                    contours.iter().filter_map(|&id| self.returning(id)).collect();
                arrows.sort_unstable();
                arrows.dedup();
                if arrows.is_empty() {
                    arrows.push(self.arrow(function, &contours));
                }
                Member::Function(arrows)
            }
            Atom::Object(Object::Box(_)) => unreachable!("a box is no value"),
        };
        self.atoms.entry(atom).or_insert(member).clone()
    }

    /// The fields of a record, as far back as it was made in only one way.
    fn record(&mut self, mut atom: AtomId) -> Member {
        let (program, heap) = (self.solver.program, &self.solver.heap);
        let mut fields = BTreeMap::<StringId, Value>::new();
        for _ in 0..MOST_FIELDS {
            let Atom::Object(Object::Record { field: Some(name), value, base }) =
                heap.values.atom(atom)
            else {
                break;
            };
            fields.entry(name).or_insert(heap.solution(value));
            let &[only] = heap.values.atoms(heap.solution(base)) else { break };
            atom = only;
        }
        // A field that is dropped holds `undefined` here.
        let fields =
            fields.into_iter().filter(|field| field.1 != Value::UNDEFINED).map(|(name, value)| {
                Field {
                    name: program.strings.text(name).into(),
                    optional: false,
                    ty: self.node([value]),
                }
            });
        Member::Record(fields.collect())
    }
}
