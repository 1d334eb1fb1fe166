//! Sorting the arrays of a program into classes, so that each access reaches the arrays of one.
//!
//! This is Steensgaard's analysis. Each value has a node in a union-find structure. If two values
//! may be the same object, their nodes are merged, and so are those of their heads, their tails and
//! their elements. It takes one walk, in nearly linear time. A value that is handed to unknown
//! code, through a closure or to the runtime, is merged with one *unknown* node, and so are all its
//! parts.
//!
//! The invariant is that no array is in two classes. So a write to one class changes no other, and
//! each class can store its elements in its own way, as bytes for instance. Here `v4` may be either
//! `v1` or `v2`, so those two share a class:
//!
//! ```text
//! v1: array = MakeArray() [class1]
//! v2: array = MakeArray() [class1]
//! v3: array = MakeArray() [class2]
//! v4: array = Select(v0, v1, v2)
//! v5 = View(v4) [class1]
//! ```

use castoff_core::{Kinds, Primitive};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::ir::{Convention, End, FuncId, Function, Module, Value};
use crate::memory::{Class, Place};
use crate::op::{Access, Callee, Op, Service, Side};

/// A set of pairs and arrays.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node(u32);
entity_impl!(Node);

const UNKNOWN: Node = Node(0);

#[derive(Clone, Copy)]
enum Part {
    Head,
    Tail,
    Elements,
}

impl From<Side> for Part {
    fn from(side: Side) -> Self {
        if side == Side::Head { Self::Head } else { Self::Tail }
    }
}

#[derive(Clone, Copy)]
struct Data {
    /// A node that it has been merged with, or itself.
    parent: Node,
    /// What each [`Part`] of its objects may be.
    parts: [Option<Node>; 3],
    /// Whether its arrays may be used as pairs, or its pairs as arrays.
    is_mixed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Result(FuncId),
    Place(Place),
}

struct Graph<'m> {
    module: &'m Module,
    nodes: PrimaryMap<Node, Data>,
    values: SecondaryMap<FuncId, Vec<Option<Node>>>,
    holders: FxHashMap<Holder, Node>,
    /// Each instruction that makes or reaches an array, with the node of that.
    accesses: Vec<(FuncId, Value, Node)>,
}

/// Gives each instruction on arrays its class. No other code may run beside the module.
pub fn classify_arrays(module: &mut Module) {
    let mut instructions = module.functions.values().flat_map(|function| function.values.values());
    if !instructions.any(|instruction| instruction.op == Op::View) {
        return;
    }
    let unknown = Data { parent: UNKNOWN, parts: [Some(UNKNOWN); 3], is_mixed: true };
    let mut graph = Graph {
        module,
        nodes: [unknown].into_iter().collect(),
        values: SecondaryMap::new(),
        holders: FxHashMap::default(),
        accesses: Vec::new(),
    };
    module.functions.iter().for_each(|(id, function)| graph.function(id, function));

    let mut accesses = std::mem::take(&mut graph.accesses);
    accesses.iter_mut().for_each(|(_, _, node)| *node = graph.find(*node));
    let (nodes, mut classes) = (graph.nodes, FxHashMap::default());
    for (id, value, node) in accesses.into_iter().filter(|access| !nodes[access.2].is_mixed) {
        let next = Class(classes.len() as u32 + 1);
        module.functions[id].values[value].class = *classes.entry(node).or_insert(next);
    }
}

impl Graph<'_> {
    fn function(&mut self, id: FuncId, function: &Function) {
        if function.convention != Convention::Direct {
            function.parameters().iter().for_each(|&value| self.flow(id, value, UNKNOWN));
            let result = self.holder(Holder::Result(id));
            self.merge(result, UNKNOWN);
        }
        for block in Flow::of(function).order {
            let data = &function.blocks[block];
            data.body.iter().for_each(|&value| self.instruction(id, value));
            match &data.end {
                End::Jump(target, arguments) => {
                    self.pass(id, arguments, id, &function.blocks[*target].parameters);
                }
                &End::Return(value) => {
                    let result = self.holder(Holder::Result(id));
                    self.flow(id, value, result);
                }
                End::TailCall(callee, arguments) => {
                    let (theirs, ours) =
                        (self.call(id, *callee, arguments), self.holder(Holder::Result(id)));
                    self.merge(theirs, ours);
                }
                End::Branch(..) | End::Unreachable => {}
            }
        }
    }

    fn instruction(&mut self, id: FuncId, value: Value) {
        let instruction = &self.module.functions[id].values[value];
        let arguments = instruction.arguments.as_slice();
        match instruction.op {
            Op::Narrow(_) => self.pass(id, arguments, id, &[value]),
            Op::Select => self.pass(id, &arguments[1..], id, &[value; 2]),
            Op::Call(callee, _) => {
                let result = self.call(id, callee, arguments);
                self.flow(id, value, result);
            }

            Op::MakePair | Op::OpenPair => {
                for (&x, part) in arguments.iter().zip([Part::Head, Part::Tail]) {
                    self.hold(id, value, part, x);
                }
            }
            Op::Link => self.hold(id, arguments[0], Part::Tail, arguments[1]),
            Op::Part(side, access) | Op::SetPart(side, access) => {
                if access == Access::General {
                    self.mix(id, arguments[0]);
                }
                self.hold(id, arguments[0], side.into(), *arguments.get(1).unwrap_or(&value));
            }

            Op::MakeArray => {
                self.access(id, value, value);
                arguments.iter().for_each(|&x| self.hold(id, value, Part::Elements, x));
            }
            Op::View | Op::Length => self.access(id, value, arguments[0]),
            Op::Extend => self.access(id, value, arguments[1]),
            op @ (Op::Element | Op::Slot | Op::SetElement | Op::SetSlot) => {
                let array = arguments[1];
                self.access(id, value, array);
                if self.module.functions[id].kinds(array).contains(Kinds::PAIR) {
                    self.mix(id, array);
                }
                let x = if matches!(op, Op::Element | Op::Slot) { value } else { arguments[3] };
                self.hold(id, array, Part::Elements, x);
            }
            Op::Service(Service::Append) => {
                self.access(id, value, arguments[0]);
                self.pass(id, &arguments[1..2], id, &arguments[..1]);
                if self.module.functions[id].kinds(arguments[1]).contains(Kinds::PAIR) {
                    self.mix(id, arguments[1]);
                }
            }
            // With no guard to put in them, a deep cast only reads and marks the data.
            Op::Service(Service::Deep(_)) if !self.module.has_guards => {
                self.pass(id, &arguments[..1], id, &[value]);
            }
            Op::Service(service) if !only_looks(service) => {
                arguments.iter().chain([&value]).for_each(|&x| self.flow(id, x, UNKNOWN));
            }

            Op::LoadBox(variable) => self.keep(id, value, Place::Box(variable)),
            Op::MakeBox(variable) => self.keep(id, arguments[0], Place::Box(variable)),
            Op::StoreBox(variable) => self.keep(id, arguments[1], Place::Box(variable)),
            Op::LoadGlobal(slot, _) => self.keep(id, value, Place::Global(slot)),
            Op::StoreGlobal(slot) => self.keep(id, arguments[0], Place::Global(slot)),
            Op::Capture(owner, index) => self.keep(id, value, Place::Capture(owner, index)),
            Op::MakeClosure(owner) => {
                (0..)
                    .zip(arguments)
                    .for_each(|(index, &x)| self.keep(id, x, Place::Capture(owner, index)));
            }

            // These neither keep a pair or an array, nor change one, nor yield one.
            Op::Constant(_) | Op::Parameter | Op::Arithmetic(..) | Op::Math(_) | Op::ToNumber => {}
            Op::Quotient(_) | Op::IsMultiple | Op::Compare(..) | Op::Same | Op::Not | Op::Or => {}
            Op::Is(_) | Op::IsPair | Op::IsInitialised | Op::IsClosureOf(_) | Op::Accepts => {}
            Op::Check(_) | Op::Count(_) | Op::Poll | Op::Collect | Op::Units | Op::CharAt => {}
            Op::Defer(_) | Op::DeferMore(_) | Op::Settle | Op::Reaches | Op::Fence => {}
            Op::Receive(_) | Op::Meter(_) | Op::Unit => {}
            Op::IsGuard
            | Op::HasPassed(_)
            | Op::HasGuard(_)
            | Op::Plain
            | Op::Expected
            | Op::Service(_) => {}
        }
    }

    /// Passes the arguments of a call, and gives the node of its result.
    fn call(&mut self, id: FuncId, callee: Callee, arguments: &[Value]) -> Node {
        let Callee::Direct(callee) = callee else {
            arguments.iter().for_each(|&argument| self.flow(id, argument, UNKNOWN));
            return UNKNOWN;
        };
        self.pass(id, arguments, callee, self.module.functions[callee].parameters());
        self.holder(Holder::Result(callee))
    }

    fn pass(&mut self, from: FuncId, arguments: &[Value], to: FuncId, parameters: &[Value]) {
        for (&argument, &parameter) in arguments.iter().zip(parameters) {
            if self.may_be_object(to, parameter) {
                let node = self.node(to, parameter);
                self.flow(from, argument, node);
            }
        }
    }

    /// Notes that a part of `object` may be `x`.
    fn hold(&mut self, id: FuncId, object: Value, part: Part, x: Value) {
        if self.may_be_object(id, x) {
            let object = self.node(id, object);
            let part = self.part(object, part);
            self.flow(id, x, part);
        }
    }

    fn keep(&mut self, id: FuncId, value: Value, place: Place) {
        let holder = self.holder(Holder::Place(place));
        self.flow(id, value, holder);
    }

    fn access(&mut self, id: FuncId, instruction: Value, array: Value) {
        let node = self.node(id, array);
        self.accesses.push((id, instruction, node));
    }

    /// Notes that the head and the tail of `object` are also its elements.
    fn mix(&mut self, id: FuncId, object: Value) {
        let object = self.node(id, object);
        self.nodes[object].is_mixed = true;
        let parts = [Part::Head, Part::Tail, Part::Elements].map(|part| self.part(object, part));
        parts.into_iter().for_each(|part| self.merge(part, parts[0]));
    }

    /// Notes that `value` may be one of the objects of `node`.
    fn flow(&mut self, id: FuncId, value: Value, node: Node) {
        if self.may_be_object(id, value) {
            let own = self.node(id, value);
            self.merge(own, node);
        }
    }

    fn may_be_object(&self, id: FuncId, value: Value) -> bool {
        self.module.functions[id].kinds(value).intersects(Kinds::INDEXABLE)
    }

    fn fresh(nodes: &mut PrimaryMap<Node, Data>) -> Node {
        nodes.push(Data { parent: nodes.next_key(), parts: [None; 3], is_mixed: false })
    }

    /// The node of a value, as it is called now.
    fn node(&mut self, id: FuncId, value: Value) -> Node {
        let nodes = &mut self.values[id];
        nodes.resize(self.module.functions[id].values.len(), None);
        let node = *nodes[value.index()].get_or_insert_with(|| Self::fresh(&mut self.nodes));
        self.find(node)
    }

    fn holder(&mut self, holder: Holder) -> Node {
        *self.holders.entry(holder).or_insert_with(|| Self::fresh(&mut self.nodes))
    }

    fn part(&mut self, object: Node, part: Part) -> Node {
        let known = self.nodes[object].parts[part as usize];
        let node = known.unwrap_or_else(|| Self::fresh(&mut self.nodes));
        self.nodes[object].parts[part as usize] = Some(node);
        node
    }

    fn find(&mut self, mut node: Node) -> Node {
        while self.nodes[node].parent != node {
            let grandparent = self.nodes[self.nodes[node].parent].parent;
            (self.nodes[node].parent, node) = (grandparent, grandparent);
        }
        node
    }

    fn merge(&mut self, a: Node, b: Node) {
        let (mut next, mut later) = (Some((a, b)), Vec::new());
        while let Some((a, b)) = next.take().or_else(|| later.pop()) {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            }
            let (kept, merged) = if a.0 < b.0 { (a, b) } else { (b, a) };
            let Data { parts, is_mixed, .. } = self.nodes[merged];
            self.nodes[merged].parent = kept;
            self.nodes[kept].is_mixed |= is_mixed;
            for (ours, theirs) in self.nodes[kept].parts.iter_mut().zip(parts) {
                later.extend(ours.zip(theirs));
                *ours = ours.or(theirs);
            }
        }
    }
}

/// Whether the runtime only reads the operands of a job, and its result is not used as an
/// object. Lowering takes the result of `display` from its operand.
fn only_looks(service: Service) -> bool {
    use Primitive::{Display, DisplayList, DrawData, Error, Hypot, RawDisplay, Stringify, TypeOf};
    matches!(
        service,
        Service::Primitive(
            Display | DisplayList | DrawData | Error | Hypot | RawDisplay | Stringify | TypeOf
        )
    )
}
