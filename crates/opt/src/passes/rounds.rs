//! Bounding a sum by the number of rounds that add to it.
//!
//! Intervals alone cannot bound `count = count + 1`: it might go on until it is rounded, at 2⁵³. But a
//! number that is only copied, and changed by small *steps*, gets no further from where it started
//! than all those steps together. A loop's counter says how often each can be taken.
//!
//! ```text
//! let count = 0;
//! for (let i = 0; i < 100; i = i + 1) {       100 rounds
//!     count = count + a[i];                   each step is in 0..=9, so count is in 0..=900
//! }
//! ```
//!
//! A *chain* is all the values that such a sum is copied from. It may run through a variable in memory,
//! or through the elements of a class, as in dynamic programming. Its steps are then counted over the
//! whole run of the program. With a bound, its arithmetic is exact and its arrays can be packed.

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::integers::mode;
use crate::flow::Flow;
use crate::ir::{Block, Convention, End, FuncId, Function, Instruction, Module, Value};
use crate::loops::Loops;
use crate::memory::{Class, Format, Place};
use crate::op::{Callee, Mode, Op, Operator};
use crate::{Range, Repr, Ty};

/// The greatest step or start. Any index and any length is below it.
const SMALL: f64 = (1u64 << 33) as f64;
/// How many values are looked at in all, so that the pass takes no time to speak of.
const BUDGET: usize = 4000;
/// How many levels of callers are followed, to count the calls of a function.
const DEEPEST_CALL: u32 = 6;

/// A value of any function.
type Node = (FuncId, Value);

/// Memory that a chain can run through.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Elements(Class),
    Variable(Place),
}

#[derive(Default)]
struct Chain {
    values: FxHashSet<Node>,
    cells: Vec<Cell>,
    /// The numbers that it starts from.
    starts: Vec<Range>,
    /// Its additions, each with what it adds.
    steps: Vec<(Node, Range)>,
}

/// The control flow of one function.
struct Shape {
    flow: Flow,
    loops: Loops,
    homes: SecondaryMap<Value, Option<Block>>,
}

#[derive(Default)]
struct Rounds {
    shapes: FxHashMap<FuncId, Rc<Shape>>,
    /// The instructions that reach each cell.
    accesses: FxHashMap<Cell, Vec<Node>>,
    /// The blocks that call each function, once for each call.
    calls: FxHashMap<FuncId, Vec<(FuncId, Block)>>,
    spent: usize,
}

fn is_small(range: Range) -> bool {
    range.is_integer() && range.within(-SMALL, SMALL)
}

fn cell(module: &Module, instruction: &Instruction) -> Option<Cell> {
    match instruction.op.loads().or(instruction.op.stores()) {
        Some(place @ (Place::Global(_) | Place::Box(_))) if !module.open => {
            Some(Cell::Variable(place))
        }
        None if instruction.class != Class::UNKNOWN => Some(Cell::Elements(instruction.class)),
        _ => None,
    }
}

/// What an instruction that reaches a cell puts there.
fn stored(instruction: &Instruction) -> &[Value] {
    match (instruction.op, instruction.arguments.as_slice()) {
        (Op::MakeArray, elements) => elements,
        (Op::SetElement | Op::SetSlot, arguments) => &arguments[3..4],
        (op, [.., last]) if op.stores().is_some() => std::slice::from_ref(last),
        _ => &[],
    }
}

/// For an addition or a subtraction of a small number: the other operand, and what is added to it.
/// Either operand of an addition may be the small one.
fn step(function: &Function, value: Value) -> Option<(Value, Range)> {
    let Instruction { op, arguments, .. } = &function.values[value];
    let range = |operand: Value| function.values[operand].ty.range;
    match (*op, arguments.as_slice()) {
        (Op::Arithmetic(Operator::Add, _), &[x, by] | &[by, x]) if is_small(range(by)) => {
            Some((x, range(by)))
        }
        (Op::Arithmetic(Operator::Subtract, _), &[x, by]) if is_small(range(by)) => {
            Some((x, Range::integers(-range(by).high, -range(by).low)))
        }
        _ => None,
    }
}

/// Narrows the ranges of the sums that loops with counters make.
pub fn bound_sums(module: &mut Module) {
    let (mut rounds, mut sums) = (Rounds::default(), Vec::new());
    for (id, function) in &module.functions {
        for (block, data) in &function.blocks {
            for &value in &data.body {
                let instruction = &function.values[value];
                match instruction.op {
                    Op::Call(Callee::Direct(callee), _) => {
                        rounds.calls.entry(callee).or_default().push((id, block))
                    }
                    Op::Arithmetic(_, Mode::Float | Mode::Rounded)
                        if function.hot && !instruction.ty.range.fractional =>
                    {
                        sums.push((id, value))
                    }
                    _ if let Some(cell) = cell(module, instruction) => {
                        rounds.accesses.entry(cell).or_default().push((id, value))
                    }
                    _ => {}
                }
            }
            if let End::TailCall(Callee::Direct(callee), _) = data.end {
                rounds.calls.entry(callee).or_default().push((id, block));
            }
        }
    }
    for sum in sums {
        let is_exact =
            matches!(module.functions[sum.0].values[sum.1].op, Op::Arithmetic(_, Mode::Integer));
        if !is_exact
            && let Some(chain) = rounds.chain(module, sum)
            && let Some(bound) = rounds.bound(module, &chain)
        {
            rounds.narrow(module, &chain, bound);
        }
    }
}

impl Rounds {
    fn shape(&mut self, module: &Module, id: FuncId) -> Rc<Shape> {
        let shape = self.shapes.entry(id).or_insert_with(|| {
            let (function, mut homes) = (&module.functions[id], SecondaryMap::new());
            let flow = Flow::of(function);
            for &block in &flow.order {
                let data = &function.blocks[block];
                data.parameters
                    .iter()
                    .chain(&data.body)
                    .for_each(|&value| homes[value] = Some(block));
            }
            Rc::new(Shape { loops: Loops::of(&flow), flow, homes })
        });
        Rc::clone(shape)
    }

    fn spend(&mut self) -> Option<()> {
        self.spent += 1;
        if self.spent <= BUDGET { Some(()) } else { None }
    }

    /// Follows a sum back to small numbers. It fails at anything but a copy or a step.
    fn chain(&mut self, module: &Module, sum: Node) -> Option<Chain> {
        let (mut chain, mut pending) = (Chain::default(), vec![sum]);
        while let Some(node @ (id, value)) = pending.pop() {
            self.spend()?;
            let function = &module.functions[id];
            let instruction @ Instruction { op, arguments, ty, .. } = &function.values[value];
            if is_small(ty.range) {
                chain.starts.push(ty.range);
                continue;
            }
            if !chain.values.insert(node) {
                continue;
            }
            let mut follow = |values: &[Value]| pending.extend(values.iter().map(|&it| (id, it)));
            match op {
                Op::Narrow(_) | Op::Arithmetic(Operator::Min | Operator::Max, _) => {
                    follow(arguments)
                }
                Op::Select => follow(&arguments[1..]),
                Op::Arithmetic(..) => {
                    let (from, by) = step(function, value)?;
                    chain.steps.push((node, by));
                    follow(&[from]);
                }
                Op::Parameter => {
                    let shape = self.shape(module, id);
                    let home = shape.homes[value].filter(|&home| home != Function::ENTRY)?;
                    let at = function.blocks[home].parameters.iter().position(|&it| it == value)?;
                    for &from in shape.flow.predecessors(home) {
                        follow(&function.blocks[from].end.arguments()[at..=at]);
                    }
                }
                Op::Element | Op::Slot | Op::LoadGlobal(..) | Op::LoadBox(_) => {
                    let cell = cell(module, instruction)?;
                    if !chain.cells.contains(&cell) {
                        chain.cells.push(cell);
                        pending.extend(self.contents(module, cell));
                    }
                }
                _ => return None,
            }
        }
        Some(chain)
    }

    /// All that is ever put into a cell.
    fn contents(&self, module: &Module, cell: Cell) -> Vec<Node> {
        let put = |&(id, access): &Node| {
            stored(&module.functions[id].values[access]).iter().map(move |&it| (id, it))
        };
        self.accesses.get(&cell).into_iter().flatten().flat_map(put).collect()
    }

    /// The range of all the values of a chain, if none of them can be rounded.
    fn bound(&mut self, module: &Module, chain: &Chain) -> Option<Range> {
        let start = chain.starts.iter().copied().fold(Range::of(0.0), Range::join);
        let mut bound = Range::integers(start.low, start.high);
        for &((id, value), by) in &chain.steps {
            let shape = self.shape(module, id);
            let block = shape.homes[value]?;
            let times = if chain.cells.is_empty() {
                most_visits(&module.functions[id], &shape, (id, block), chain)?
            } else {
                self.most_runs(module, (id, block), DEEPEST_CALL)?
            };
            bound.low += times * by.low.min(0.0);
            bound.high += times * by.high.max(0.0);
        }
        if bound.is_unrounded() { Some(bound) } else { None }
    }

    /// How often a block can run in the whole program.
    fn most_runs(
        &mut self,
        module: &Module,
        (id, block): (FuncId, Block),
        depth: u32,
    ) -> Option<f64> {
        self.spend()?;
        let (function, shape) = (&module.functions[id], self.shape(module, id));
        if function.convention != Convention::Direct {
            return None;
        }
        let mut times = if module.steps.contains(&id) { 1.0 } else { 0.0 };
        for call in self.calls.get(&id).cloned().unwrap_or_default() {
            times += self.most_runs(module, call, depth.checked_sub(1)?)?;
        }
        for header in shape.loops.around(&shape.flow, block) {
            times *= most_rounds(function, &shape, header)?;
        }
        Some(times)
    }

    fn narrow(&self, module: &mut Module, chain: &Chain, bound: Range) {
        for &(id, value) in &chain.values {
            let ty = &mut module.functions[id].values[value].ty;
            ty.range = ty.range.meet(bound);
        }
        for &(id, value) in &chain.values {
            let values = &mut module.functions[id].values;
            if let Op::Arithmetic(operator, _) = values[value].op {
                let [a, b] = [0, 1].map(|at| values[values[value].arguments[at]].ty.range);
                values[value].op = Op::Arithmetic(operator, mode(operator, a, b, bound));
            }
        }
        for &cell in &chain.cells {
            let contents = self.contents(module, cell).into_iter();
            let held = contents
                .fold(Ty::NEVER, |all, (id, it)| all.join(module.functions[id].values[it].ty));
            for &(id, access) in &self.accesses[&cell] {
                let instruction = &mut module.functions[id].values[access];
                if matches!(
                    instruction.op,
                    Op::Element | Op::Slot | Op::LoadGlobal(..) | Op::LoadBox(_)
                ) {
                    instruction.ty.range = instruction.ty.range.meet(bound);
                }
                if let Cell::Elements(_) = cell {
                    instruction.format = Format::holding(held);
                }
            }
            if let Cell::Variable(place) = cell
                && held.repr() == Repr::Integer
            {
                module.integer_places.insert(place);
            }
        }
    }
}

/// How often a chain that stays out of memory can pass through a block. It gets into the next round of
/// a loop only by way of a parameter of the header, so the other loops do not count.
fn most_visits(
    function: &Function,
    shape: &Shape,
    (id, block): (FuncId, Block),
    chain: &Chain,
) -> Option<f64> {
    let mut times = 1.0;
    for header in shape.loops.around(&shape.flow, block) {
        let parameters = &function.blocks[header].parameters;
        if parameters.iter().any(|&it| chain.values.contains(&(id, it))) {
            times *= most_rounds(function, shape, header)?;
        }
    }
    Some(times)
}

/// How often a loop can start a round each time that it is entered, if it has a counter: an integer
/// that every round moves the same way, and so is never the same twice.
fn most_rounds(function: &Function, shape: &Shape, header: Block) -> Option<f64> {
    let counts =
        function.blocks[header].parameters.iter().enumerate().filter_map(|(at, &counter)| {
            let moves = |latch: Block, is_wanted: fn(Range) -> bool| {
                let next = function.origin(function.blocks[latch].end.arguments()[at]);
                let is_exact = matches!(function.values[next].op, Op::Arithmetic(_, Mode::Integer));
                step(function, next).is_some_and(|(from, by)| {
                    is_exact && function.origin(from) == counter && is_wanted(by)
                })
            };
            let always =
                |is_wanted| shape.flow.latches(header).all(|latch| moves(latch, is_wanted));
            let ty = function.values[counter].ty;
            let is_counter = ty.repr() == Repr::Integer
                && (always(|by| by.low >= 1.0) || always(|by| by.high <= -1.0));
            if is_counter { Some((ty.range.high - ty.range.low + 1.0).max(0.0)) } else { None }
        });
    counts.reduce(f64::min)
}
