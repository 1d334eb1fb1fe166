//! Inferring the kinds and the range of every value in the module, and which blocks can run.
//!
//! Inference starts from nothing and adds what can arrive, so it finds the least solution, but for
//! widening. Values cross from one function to another through summaries. The kinds of a function's
//! parameters are left as the analysis gave them: proving casts is its job, and not this pass's.

use std::collections::VecDeque;

use castoff_core::{FunctionId, GlobalSlot, Kinds, Primitive, VarId};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::integers::cheaper_form;
use crate::flow::Flow;
use crate::fold::result_kinds;
use crate::ir::{Block, Closure, Convention, End, FuncId, Function, Module, Replacements, Value};
use crate::op::{Callee, Constant, Op, Service, Stability};
use crate::range::Relation;
use crate::{Range, Ty};

/// How often a range may grow before it is widened.
const PATIENCE: u8 = 3;
/// How many comparisons of one value are used to narrow its range.
const MOST_BOUNDS: usize = 12;

/// A place where values from many instructions meet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Summary {
    Parameter(FuncId, usize),
    Result(FuncId),
    Global(GlobalSlot),
    Box(VarId),
    Capture(FunctionId, u32),
}

/// A type that only grows, and reaches its limit in a few steps.
#[derive(Clone, Copy)]
struct Growing {
    ty: Ty,
    changes: u8,
}

impl Default for Growing {
    fn default() -> Self {
        Self { ty: Ty::NEVER, changes: 0 }
    }
}

impl Growing {
    /// Adds values, and tells whether any was new.
    fn add(&mut self, ty: Ty, may_widen: bool) -> bool {
        let mut joined = self.ty.join(ty);
        if joined == self.ty {
            return false;
        }
        if may_widen && self.changes >= PATIENCE {
            joined.range = joined.range.widen_from(self.ty.range);
        }
        *self = Self { ty: joined, changes: self.changes.saturating_add(1) };
        true
    }
}

/// A comparison whose outcome is known in the blocks that `block` dominates.
#[derive(Clone, Copy)]
struct Bound {
    block: Block,
    relation: Relation,
    other: Value,
}

/// What is known so far of one function.
struct Progress {
    flow: Flow,
    types: SecondaryMap<Value, Growing>,
    bounds: FxHashMap<Value, SmallVec<[Bound; 2]>>,
    reached: EntitySet<Block>,
}

impl Progress {
    fn new(function: &Function) -> Self {
        let flow = Flow::of(function);
        let mut bounds = FxHashMap::<Value, SmallVec<[Bound; 2]>>::default();
        for &block in &flow.order {
            let End::Branch(condition, targets) = function.blocks[block].end else { continue };
            let test = &function.values[function.origin(condition)];
            let Op::Compare(comparison, _) = test.op else { continue };
            for (block, holds) in targets.into_iter().zip([true, false]) {
                for side in 0..2 {
                    let relation = Relation { comparison, holds, on_left: side == 0 };
                    let known = bounds.entry(function.origin(test.arguments[side])).or_default();
                    if known.len() < MOST_BOUNDS {
                        known.push(Bound { block, relation, other: test.arguments[1 - side] });
                    }
                }
            }
        }
        let mut types = SecondaryMap::<Value, Growing>::with_capacity(function.values.len());
        for (value, instruction) in &function.values {
            if let Op::Constant(_) = instruction.op {
                types[value].ty = instruction.ty;
                bounds.remove(&value);
            }
        }
        let mut reached = EntitySet::new();
        reached.insert(Function::ENTRY);
        Self { flow, types, bounds, reached }
    }

    /// The type of `value` in `block`, given the comparisons on the way there.
    fn ty(&self, function: &Function, block: Block, value: Value) -> Ty {
        let mut ty = self.types[value].ty;
        if ty.kinds.contains(Kinds::NUMBER)
            && let Some(bounds) = self.bounds.get(&function.origin(value))
        {
            for bound in bounds.iter().filter(|bound| self.flow.dominates(bound.block, block)) {
                ty.range = ty.range.given(bound.relation, self.types[bound.other].ty.range);
            }
        }
        ty
    }
}

struct Inference<'m> {
    closures: &'m FxHashMap<FunctionId, Closure>,
    open: bool,
    summaries: FxHashMap<Summary, (Growing, SmallVec<[FuncId; 2]>)>,
    queue: VecDeque<FuncId>,
    queued: EntitySet<FuncId>,
    started: EntitySet<FuncId>,
}

/// Gives each value its type and each arithmetic instruction its mode, and empties the functions
/// and blocks that cannot run.
pub fn infer_types(module: &mut Module) {
    let mut inference = Inference {
        closures: &module.closures,
        open: module.open,
        summaries: FxHashMap::default(),
        queue: VecDeque::new(),
        queued: EntitySet::new(),
        started: EntitySet::new(),
    };
    let mut progress: FxHashMap<FuncId, Progress> = FxHashMap::default();
    for &step in &module.steps {
        inference.call(step, Callee::Direct(step), &[Ty::ANY]);
    }
    while let Some(id) = inference.queue.pop_front() {
        inference.queued.remove(id);
        let function = &module.functions[id];
        let progress = progress.entry(id).or_insert_with(|| Progress::new(function));
        while inference.sweep(id, function, progress) {}
    }
    for (id, function) in &mut module.functions {
        match progress.get(&id) {
            Some(progress) => {
                record(function, progress);
                function.result = inference.read(id, Summary::Result(id));
            }
            None => function.blocks.clear(),
        }
    }
}

impl Inference<'_> {
    fn start(&mut self, function: FuncId) {
        if self.started.insert(function) && self.queued.insert(function) {
            self.queue.push_back(function);
        }
    }

    fn read(&mut self, reader: FuncId, summary: Summary) -> Ty {
        let (known, readers) = self.summaries.entry(summary).or_default();
        if let Err(at) = readers.binary_search(&reader) {
            readers.insert(at, reader);
        }
        known.ty
    }

    fn write(&mut self, summary: Summary, ty: Ty) {
        let (known, readers) = self.summaries.entry(summary).or_default();
        if known.add(ty, true) {
            self.queue.extend(readers.iter().filter(|&&reader| self.queued.insert(reader)));
        }
    }

    /// Goes through a function once, and tells whether anything new went round a loop.
    fn sweep(&mut self, id: FuncId, function: &Function, progress: &mut Progress) -> bool {
        for (index, &parameter) in function.parameters().iter().enumerate() {
            let mut ty = function.values[parameter].ty;
            if function.convention == Convention::Direct && ty.kinds.contains(Kinds::NUMBER) {
                ty.range = self.read(id, Summary::Parameter(id, index)).range;
            }
            progress.types[parameter].ty = ty;
        }
        let mut again = false;
        let mut arguments = Vec::new();
        for at in 0..progress.flow.order.len() {
            let block = progress.flow.order[at];
            if !progress.reached.contains(block) {
                continue;
            }
            for &value in &function.blocks[block].body {
                let instruction = &function.values[value];
                self.gather(function, progress, block, &instruction.arguments, &mut arguments);
                let ty = self.transfer(id, instruction.op, &arguments);
                progress.types[value].add(ty.restrict(instruction.ty.kinds), false);
            }
            let end = &function.blocks[block].end;
            self.gather(function, progress, block, end.arguments(), &mut arguments);
            match *end {
                End::Jump(target, _) => {
                    progress.reached.insert(target);
                    let backward = progress.flow.dominates(target, block);
                    for (&parameter, ty) in
                        function.blocks[target].parameters.iter().zip(&arguments)
                    {
                        let ty = ty.restrict(function.kinds(parameter));
                        again |= progress.types[parameter].add(ty, backward) && backward;
                    }
                }
                End::Branch(_, targets) => {
                    for (target, outcome) in targets.into_iter().zip([Kinds::TRUE, Kinds::FALSE]) {
                        if arguments[0].kinds.contains(outcome) {
                            progress.reached.insert(target);
                        }
                    }
                }
                End::Return(_) => self.write(Summary::Result(id), arguments[0]),
                End::TailCall(callee, _) => {
                    let result = self.call(id, callee, &arguments);
                    self.write(Summary::Result(id), result);
                }
                End::Unreachable => {}
            }
        }
        again
    }

    /// Puts the types of `values` into `types`.
    fn gather(
        &mut self,
        function: &Function,
        progress: &Progress,
        block: Block,
        values: &[Value],
        types: &mut Vec<Ty>,
    ) {
        types.clear();
        for &value in values {
            if let Op::Constant(Constant::Closure(closure)) = function.values[value].op {
                self.start_entry(closure);
            }
            types.push(progress.ty(function, block, value));
        }
    }

    fn start_entry(&mut self, closure: FunctionId) {
        if let Some(entry) = self.closures[&closure].entry {
            self.start(entry);
        }
    }

    fn call(&mut self, caller: FuncId, callee: Callee, arguments: &[Ty]) -> Ty {
        let Callee::Direct(callee) = callee else { return Ty::ANY };
        self.start(callee);
        for (index, &ty) in arguments.iter().enumerate() {
            self.write(Summary::Parameter(callee, index), ty.restrict(Kinds::NUMBER));
        }
        self.read(caller, Summary::Result(callee))
    }

    fn transfer(&mut self, id: FuncId, op: Op, arguments: &[Ty]) -> Ty {
        let range = |index: usize| arguments[index].range;
        match op {
            Op::Narrow(kinds) => return arguments[0].restrict(kinds),
            Op::Select => return arguments[1].join(arguments[2]),
            Op::Arithmetic(operator, _) => {
                return Ty::number(Range::apply(operator, range(0), range(1)));
            }
            Op::Math(function) => return Ty::number(range(0).math(function)),
            Op::ToNumber if arguments[0].kinds.within(Kinds::NUMBER) => return arguments[0],
            Op::Length => return Ty::number(Range::integers(0.0, u32::MAX.into())),
            Op::Service(Service::Primitive(Primitive::Random)) => {
                return Ty::number(Range { fractional: true, ..Range::integers(0.0, 1.0) });
            }
            Op::Compare(comparison, _) => {
                let possible = [true, false].into_iter().filter(|&holds| {
                    range(0).allows(Relation { comparison, holds, on_left: true }, range(1))
                });
                return Ty::of(possible.map(Kinds::of_boolean).collect());
            }
            Op::Call(callee, _) => return self.call(id, callee, arguments),
            Op::LoadGlobal(slot, stability) if !self.open => {
                let ty = self.read(id, Summary::Global(slot));
                let early = stability == Stability::Early;
                return if early { ty.join(Ty::of(Kinds::UNDEFINED)) } else { ty };
            }
            Op::LoadBox(variable) => return self.read(id, Summary::Box(variable)),
            Op::Capture(owner, index) => return self.read(id, Summary::Capture(owner, index)),
            Op::StoreGlobal(slot) => self.write(Summary::Global(slot), arguments[0]),
            Op::MakeBox(variable) => self.write(Summary::Box(variable), arguments[0]),
            Op::StoreBox(variable) => self.write(Summary::Box(variable), arguments[1]),
            Op::MakeClosure(owner) => {
                self.start_entry(owner);
                for (index, &ty) in (0..).zip(arguments) {
                    self.write(Summary::Capture(owner, index), ty);
                }
            }
            _ => {}
        }
        Ty::of(result_kinds(op, |index| arguments[index].kinds))
    }
}

/// Writes what has been inferred into the function.
fn record(function: &mut Function, progress: &Progress) {
    let mut replacements = Replacements::default();
    for &block in &progress.flow.order {
        if !progress.reached.contains(block) {
            function.blocks[block].body.clear();
            function.blocks[block].end = End::Unreachable;
            continue;
        }
        let data = &function.blocks[block];
        for value in data.parameters.iter().chain(&data.body).copied().collect::<Vec<_>>() {
            let ty = progress.types[value].ty;
            let range = |operand: Value| progress.ty(function, block, operand).range;
            if let Some((op, arguments)) = cheaper_form(function, value, ty.range, range) {
                (function.values[value].op, function.values[value].arguments) = (op, arguments);
            }
            function.values[value].ty = ty;
            let constant = match (ty.kinds, ty.range.single()) {
                (Kinds::TRUE | Kinds::FALSE, _) => Constant::Boolean(ty.kinds == Kinds::TRUE),
                (Kinds::NUMBER, Some(number)) => Constant::number(number),
                _ => continue,
            };
            replacements.insert(value, function.constant(constant));
        }
    }
    function.substitute(&progress.flow.order, &replacements);
}
