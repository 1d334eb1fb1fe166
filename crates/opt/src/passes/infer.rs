//! Inferring the kinds and the range of every value in the module, and which blocks can run.
//!
//! This is sparse conditional constant propagation, with types and intervals in place of constants.
//! Every value starts with the empty type, and gains whatever can arrive there. A range that keeps
//! growing is *widened*: it leaps to a larger bound, so that a loop need not be followed round by
//! round. Types only grow, and they are true only once nothing changes, so the code is rewritten at
//! the end.
//!
//! Each function has a summary of its arguments and its result, through which types pass between it
//! and its callers. The kinds of a function's parameters are left as the analysis gave them:
//! proving casts is its job, and not this pass's.
//!
//! ```text
//! before                                    after
//!
//!     jump b1(0)                                jump b1(0)
//! b1(v1: number):                           b1(v1: integer 0..=99):
//!     v2: number = Add<Float>(v1, 1)            v2: integer 1..=100 = Add<Integer>(v1, 1)
//!     v3: boolean = Less<Float>(v2, 100)        v3: boolean = Less<Integer>(v2, 100)
//!     branch v3 ? b2 : b3                       branch v3 ? b2 : b3
//! b2():                                     b2():
//!     jump b1(v2)                               jump b1(v2)
//! ```

use std::collections::VecDeque;

use castoff_core::{FunctionId, Kinds, Primitive};
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::agenda::{Agenda, Position, Step};
use super::comparisons::{Comparisons, Point, next_ends};
use super::integers::cheaper_form;
use crate::flow::Flow;
use crate::fold::result_kinds;
use crate::ir::{
    Block, Closure, Convention, End, FuncId, Function, Instruction, Module, Replacements, Value,
};
use crate::memory::{Class, Format, Place, Width};
use crate::op::{Callee, Constant, Op, Service, Stability};
use crate::range::Relation;
use crate::{Range, Repr, Ty};

/// How often a range may grow before it is widened. One that takes a few values, such as a flag or
/// a sign, has settled by then and stays exact.
const PATIENCE: u8 = 3;
/// How often a loop's own test may hold the widening of a range back. Two tests could otherwise
/// push each other along for ever.
const MOST_HELD_BACK: u8 = 16;
/// How near to the end of its block a store must be, to be judged there. It keeps that search short.
const MOST_AFTER_STORE: usize = 24;

/// A place where values from many instructions meet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Summary {
    Parameter(FuncId, usize),
    Result(FuncId),
    Place(Place),
    /// What is put into the arrays of a class.
    Elements(Class),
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
    fn add(&mut self, ty: Ty) -> bool {
        self.grow_to(self.ty.join(ty))
    }

    /// Adds values that may keep coming. Such values are now in `limit`, so widening stops there.
    fn widen(&mut self, ty: Ty, limit: impl FnOnce() -> Range) -> bool {
        let mut joined = self.ty.join(ty);
        if joined != self.ty && self.changes >= PATIENCE {
            let mut wide = joined.range.widen_from(self.ty.range);
            if self.changes < MOST_HELD_BACK {
                let limit = limit().join(joined.range);
                (wide.low, wide.high) = (wide.low.max(limit.low), wide.high.min(limit.high));
            }
            joined.range = wide;
        }
        self.grow_to(joined)
    }

    fn grow_to(&mut self, ty: Ty) -> bool {
        let is_new = ty != self.ty;
        *self = Self { ty, changes: self.changes.saturating_add(is_new.into()) };
        is_new
    }
}

/// What is known so far of one function.
struct Progress {
    flow: Flow,
    types: SecondaryMap<Value, Growing>,
    comparisons: Comparisons,
    reached: EntitySet<Block>,
    agenda: Agenda,
    /// Whether each step has been taken, and so is watching what it uses.
    taken: Vec<bool>,
}

impl Progress {
    fn new(function: &Function) -> Self {
        let flow = Flow::of(function);
        let mut types = SecondaryMap::<Value, Growing>::with_capacity(function.values.len());
        for (value, instruction) in &function.values {
            if let Op::Constant(_) = instruction.op {
                types[value].ty = instruction.ty;
            }
        }
        let mut reached = EntitySet::new();
        reached.insert(Function::ENTRY);
        let (comparisons, agenda) =
            (Comparisons::of(function, &flow), Agenda::new(function, &flow));
        Self { taken: vec![false; agenda.len()], flow, types, comparisons, reached, agenda }
    }

    /// The type of `value` at a point, given what the way there has shown.
    fn ty(&self, function: &Function, point: Point, value: Value) -> Ty {
        let mut ty = self.types[value].ty;
        if ty.kinds.contains(Kinds::NUMBER) {
            ty.range = self.narrow(function, point, value, ty.range);
        }
        ty
    }

    /// The members of `range` that `value` can be at a point.
    fn narrow(&self, function: &Function, point: Point, value: Value, range: Range) -> Range {
        let range =
            self.comparisons.after_accesses(&self.flow, point, function.origin(value), range);
        let bounds = self.comparisons.on(function, &self.flow, point.block(), value);
        bounds.fold(range, |range, bound| bound.apply(range, self.types[bound.other].ty.range))
    }

    fn add(&mut self, value: Value, ty: Ty) {
        if self.types[value].add(ty) {
            self.agenda.add_users(value);
        }
    }

    fn reach(&mut self, block: Block) {
        if self.reached.insert(block) {
            self.agenda.add_block(block);
        }
    }

    /// Passes values of these types along the jump that ends `block`.
    fn jump(&mut self, function: &Function, block: Block, target: Block, types: &[Ty]) {
        self.reach(target);
        let passed = function.blocks[block].end.arguments().iter().zip(types);
        for (&parameter, (&argument, ty)) in function.blocks[target].parameters.iter().zip(passed) {
            let (ty, mut known) = (ty.restrict(function.kinds(parameter)), self.types[parameter]);
            let is_new = if self.flow.dominates(target, block) {
                known.widen(ty, || {
                    let like = Range { fractional: ty.range.fractional, ..Range::ALL };
                    self.narrow(function, Point::EndOf(block), argument, like)
                })
            } else {
                known.add(ty)
            };
            if is_new {
                self.types[parameter] = known;
                self.agenda.add_users(parameter);
            }
        }
    }
}

/// A step that uses a summary.
type Reader = (FuncId, Position);

struct Inference<'m> {
    functions: &'m PrimaryMap<FuncId, Function>,
    closures: &'m FxHashMap<FunctionId, Closure>,
    open: bool,
    summaries: FxHashMap<Summary, (Growing, SmallVec<[Reader; 2]>)>,
    /// The step that is being taken, if this is its first time.
    newcomer: Option<Reader>,
    /// The steps of each function for which a summary has changed.
    outdated: SecondaryMap<FuncId, Vec<Position>>,
    queue: VecDeque<FuncId>,
    queued: EntitySet<FuncId>,
    started: EntitySet<FuncId>,
}

/// Gives each value its type, each arithmetic instruction its mode and each class of arrays its
/// format, and empties the functions and blocks that cannot run.
pub fn infer_types(module: &mut Module) {
    let mut inference = Inference {
        functions: &module.functions,
        closures: &module.closures,
        open: module.open,
        summaries: FxHashMap::default(),
        newcomer: None,
        outdated: SecondaryMap::new(),
        queue: VecDeque::new(),
        queued: EntitySet::new(),
        started: EntitySet::new(),
    };
    let mut progress: FxHashMap<FuncId, Progress> = FxHashMap::default();
    for &step in &module.steps {
        inference.call(Callee::Direct(step), &[Ty::ANY]);
    }
    while let Some(id) = inference.queue.pop_front() {
        inference.queued.remove(id);
        let function = &module.functions[id];
        let progress = progress.entry(id).or_insert_with(|| Progress::new(function));
        inference.settle(id, function, progress);
    }
    let summaries = inference.summaries;
    let read = |summary| summaries.get(&summary).map_or(Ty::NEVER, |(known, _)| known.ty);
    for (id, function) in &mut module.functions {
        let Some(progress) = progress.get(&id) else {
            function.blocks.clear();
            continue;
        };
        record(function, progress);
        for instruction in function.values.values_mut().filter(|it| it.class != Class::UNKNOWN) {
            instruction.format = Format::holding(read(Summary::Elements(instruction.class)));
        }
        function.result = read(Summary::Result(id));
    }
    let places = summaries.iter().filter_map(|(summary, (known, _))| match *summary {
        // Other inputs reach the globals, and this one may be compiled again for the same closures.
        Summary::Place(_) if module.open => None,
        Summary::Place(place) if known.ty.repr() == Repr::Integer => Some(place),
        _ => None,
    });
    module.integer_places = places.collect();
}

impl Inference<'_> {
    fn start(&mut self, function: FuncId) {
        if self.started.insert(function) && self.queued.insert(function) {
            self.queue.push_back(function);
        }
    }

    fn read(&mut self, summary: Summary) -> Ty {
        let (known, readers) = self.summaries.entry(summary).or_default();
        readers.extend(self.newcomer);
        known.ty
    }

    fn write(&mut self, summary: Summary, ty: Ty) {
        let (known, readers) = self.summaries.entry(summary).or_default();
        let joined = ty.range.join(known.ty.range);
        // The size of an element, and the ends of a recursion, are worth a few more steps.
        let limit = || match summary {
            Summary::Elements(_) => {
                let width = Width::holding(joined).filter(|&width| width != Width::I64);
                width.map_or(Range::ALL, Width::range)
            }
            Summary::Parameter(id, index) => next_ends(&self.functions[id], index, joined),
            Summary::Result(_) | Summary::Place(_) => Range::ALL,
        };
        if known.widen(ty, limit) {
            for &(function, position) in readers.iter() {
                self.outdated[function].push(position);
                if self.queued.insert(function) {
                    self.queue.push_back(function);
                }
            }
        }
    }

    /// Takes the steps of a function that are due, until none is.
    fn settle(&mut self, id: FuncId, function: &Function, progress: &mut Progress) {
        self.outdated[id].drain(..).for_each(|position| progress.agenda.add(position));
        let mut types = Vec::new();
        while let Some((position, step)) = progress.agenda.take() {
            let is_first = !std::mem::replace(&mut progress.taken[position as usize], true);
            self.newcomer = if is_first { Some((id, position)) } else { None };
            match step {
                Step::Parameter(index) => {
                    let parameter = function.parameters()[index];
                    let mut ty = function.values[parameter].ty;
                    if function.convention == Convention::Direct && ty.kinds.contains(Kinds::NUMBER)
                    {
                        ty.range = self.read(Summary::Parameter(id, index)).range;
                    }
                    progress.add(parameter, ty);
                }
                Step::Instruction(block, value) => {
                    let (instruction, point) = (&function.values[value], Point::At(block, value));
                    self.gather(function, progress, point, &instruction.arguments, &mut types);
                    if !self.open
                        && is_stored_for_later(function, block, value)
                        && let (Some(ty), Some(&stored)) =
                            (types.last_mut(), instruction.arguments.last())
                        && ty.range.is_integer()
                    {
                        *ty = progress.ty(function, Point::EndOf(block), stored);
                    }
                    let ty = self.transfer(instruction, &types);
                    progress.add(value, ty.restrict(instruction.ty.kinds));
                }
                Step::End(block) => {
                    let (end, point) = (&function.blocks[block].end, Point::EndOf(block));
                    self.gather(function, progress, point, end.arguments(), &mut types);
                    match *end {
                        End::Jump(target, _) => progress.jump(function, block, target, &types),
                        End::Branch(_, targets) => {
                            let outcomes = targets.into_iter().zip([Kinds::TRUE, Kinds::FALSE]);
                            let possible =
                                outcomes.filter(|&(_, kind)| types[0].kinds.contains(kind));
                            possible.for_each(|(target, _)| progress.reach(target));
                        }
                        End::Return(_) => self.write(Summary::Result(id), types[0]),
                        End::TailCall(callee, _) => {
                            let result = self.call(callee, &types);
                            self.write(Summary::Result(id), result);
                        }
                        End::Unreachable => {}
                    }
                }
            }
        }
    }

    /// Puts the types of `values` into `types`.
    fn gather(
        &mut self,
        function: &Function,
        progress: &mut Progress,
        point: Point,
        values: &[Value],
        types: &mut Vec<Ty>,
    ) {
        types.clear();
        types.extend(values.iter().map(|&value| progress.ty(function, point, value)));
        let Some((_, position)) = self.newcomer else { return };
        for &value in values {
            match function.values[value].op {
                Op::Constant(Constant::Closure(closure)) => self.start_entry(closure),
                Op::Constant(_) => {}
                _ => {
                    progress.agenda.watch(position, value);
                    for bound in
                        progress.comparisons.on(function, &progress.flow, point.block(), value)
                    {
                        progress.agenda.watch(position, bound.other);
                    }
                }
            }
        }
    }

    fn start_entry(&mut self, closure: FunctionId) {
        if let Some(entry) = self.closures[&closure].entry {
            self.start(entry);
        }
    }

    fn call(&mut self, callee: Callee, arguments: &[Ty]) -> Ty {
        let Callee::Direct(callee) = callee else { return Ty::ANY };
        self.start(callee);
        for (index, &ty) in arguments.iter().enumerate() {
            self.write(Summary::Parameter(callee, index), ty.restrict(Kinds::NUMBER));
        }
        self.read(Summary::Result(callee))
    }

    fn transfer(&mut self, instruction: &Instruction, arguments: &[Ty]) -> Ty {
        let (op, elements) = (instruction.op, Summary::Elements(instruction.class));
        let is_known = instruction.class != Class::UNKNOWN;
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
            // No stack holds so many frames, and no machine so many sites.
            Op::Receive(_) => return Ty::number(Range::integers(0.0, (1u64 << 48) as f64)),
            Op::Service(Service::Primitive(Primitive::Random)) => {
                return Ty::number(Range { fractional: true, ..Range::integers(0.0, 1.0) });
            }
            Op::Compare(comparison, _) => {
                let possible = [true, false].into_iter().filter(|&holds| {
                    range(0).allows(Relation { comparison, holds, on_left: true }, range(1))
                });
                return Ty::of(possible.map(Kinds::of_boolean).collect());
            }
            Op::Call(callee, _) => return self.call(callee, arguments),
            Op::LoadGlobal(slot, stability) if !self.open => {
                let ty = self.read(Summary::Place(Place::Global(slot)));
                let early = stability == Stability::Early;
                return if early { ty.join(Ty::of(Kinds::UNDEFINED)) } else { ty };
            }
            Op::LoadGlobal(..) => {}
            _ if let Some(place) = op.loads() => return self.read(Summary::Place(place)),
            Op::Element if is_known => return self.read(elements).join(Ty::of(Kinds::UNDEFINED)),
            Op::SetElement if is_known => self.write(elements, arguments[3]),
            Op::MakeArray if is_known => {
                self.write(elements, arguments.iter().copied().fold(Ty::NEVER, Ty::join));
            }
            _ if let (Some(place), Some(&ty)) = (op.stores(), arguments.last()) => {
                self.write(Summary::Place(place), ty)
            }
            Op::MakeClosure(owner) => {
                self.start_entry(owner);
                for (index, &ty) in (0..).zip(arguments) {
                    self.write(Summary::Place(Place::Capture(owner, index)), ty);
                }
            }
            _ => {}
        }
        Ty::of(result_kinds(op, |index| arguments[index].kinds))
    }
}

/// Whether an instruction stores a variable that nothing loads before the end of its block. If an
/// access in between fails, as it may in `top = top + 1; stack[top] = x;`, the program ends. So unless a
/// REPL can look afterwards, only the numbers that get to the end of the block are ever loaded.
fn is_stored_for_later(function: &Function, block: Block, store: Value) -> bool {
    let Some(place) = function.values[store].op.stores() else { return false };
    let may_load = |op: Op| matches!(op, Op::Call(..)) || op.loads() == Some(place);
    let last = function.blocks[block].body.iter().rev().take(MOST_AFTER_STORE);
    last.take_while(|&&value| !may_load(function.values[value].op)).any(|&value| value == store)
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
            let range =
                |operand: Value| progress.ty(function, Point::At(block, value), operand).range;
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
