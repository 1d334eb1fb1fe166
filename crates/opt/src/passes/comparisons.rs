//! What the way to a block has shown of the numbers that it compared, or used as indices.
//!
//! A branch on a comparison bounds both operands, in all the blocks that its target dominates. Other
//! compilers rename the operands there, with π-nodes. Here the bounds stand in a table beside the code.
//!
//! ```text
//! v3: boolean = Less<Float>(v2, 100)
//! branch v3 ? b2 : b3                   in b2, v2 is below 100. In b3 it is not, or is NaN
//! ```
//!
//! An access fails unless its index is valid. So after `a[top + 1]`, `top` is from about -1 to 2³².

use castoff_core::MathFunction;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Range;
use crate::flow::Flow;
use crate::ir::{Block, End, Function, Value};
use crate::op::{Op, Operator};
use crate::range::Relation;

/// How many comparisons of one value are used to narrow its range. Each use of the value looks at
/// them all, so a long chain of `===` would otherwise take quadratic time.
const MOST_BOUNDS: usize = 12;
/// How many numbers an access bounds: its index, and those that this is computed from.
const LONGEST_DERIVATION: usize = 4;
/// The greatest constant in such a computation. With a greater one, the bound would be of no use.
const LARGEST_CONSTANT: f64 = (1u32 << 16) as f64;

/// A comparison whose outcome is known in the blocks that `block` dominates.
#[derive(Clone, Copy)]
pub struct Bound {
    block: Block,
    pub relation: Relation,
    /// Whether it was the value's square that was compared.
    pub squared: bool,
    pub other: Value,
}

impl Bound {
    /// The members of `range` that agree with it, if the other operand is in `other`.
    pub fn apply(self, range: Range, other: Range) -> Range {
        if self.squared {
            range.given_square(self.relation, other)
        } else {
            range.given(self.relation, other)
        }
    }
}

/// Where a value is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Point {
    /// By this instruction of a block.
    At(Block, Value),
    EndOf(Block),
}

impl Point {
    pub fn block(self) -> Block {
        let (Self::At(block, _) | Self::EndOf(block)) = self;
        block
    }
}

/// The bounds of each value of a function.
pub struct Comparisons {
    bounds: FxHashMap<Value, SmallVec<[Bound; 2]>>,
    indices: Indices,
    /// Where each instruction is in its block, if the function has accesses.
    positions: SecondaryMap<Value, usize>,
}

/// An access that a number gets past only if it is in some range.
#[derive(Clone, Copy)]
struct Use {
    block: Block,
    position: usize,
    allowed: Range,
}

/// The uses of each number that an index is made from.
type Indices = FxHashMap<Value, SmallVec<[Use; 1]>>;

impl Comparisons {
    pub fn of(function: &Function, flow: &Flow) -> Self {
        let mut bounds = FxHashMap::<Value, SmallVec<[Bound; 2]>>::default();
        let mut add = |value: Value, bound: Bound| {
            if function.as_constant(value).is_none() {
                let known = bounds.entry(function.origin(value)).or_default();
                if known.len() < MOST_BOUNDS {
                    known.push(bound);
                }
            }
        };
        for &block in &flow.order {
            let End::Branch(condition, targets) = function.blocks[block].end else { continue };
            let test = &function.values[function.origin(condition)];
            let Op::Compare(comparison, _) = test.op else { continue };
            for (block, holds) in targets.into_iter().zip([true, false]) {
                for side in 0..2 {
                    let relation = Relation { comparison, holds, on_left: side == 0 };
                    let (value, other) = (test.arguments[side], test.arguments[1 - side]);
                    add(value, Bound { block, relation, squared: false, other });
                    if let Some(root) = root_of(function, value) {
                        add(root, Bound { block, relation, squared: true, other });
                    }
                }
            }
        }
        let (indices, mut positions) = (indices(function, flow), SecondaryMap::new());
        if !indices.is_empty() {
            let bodies =
                flow.order.iter().map(|&block| function.blocks[block].body.iter().enumerate());
            bodies.flatten().for_each(|(position, &value)| positions[value] = position);
        }
        Self { bounds, indices, positions }
    }

    /// The members of `range` that a value can be at a point, given the accesses before it.
    pub fn after_accesses(&self, flow: &Flow, point: Point, origin: Value, range: Range) -> Range {
        let is_earlier = |access: &&Use| match point {
            Point::At(block, value) if block == access.block => {
                access.position < self.positions[value]
            }
            _ => flow.dominates(access.block, point.block()),
        };
        let uses = self.indices.get(&origin).into_iter().flatten();
        uses.filter(is_earlier).fold(range, |range, access| range.meet(access.allowed))
    }

    /// The bounds on `value` that hold in `block`.
    pub fn on(
        &self,
        function: &Function,
        flow: &Flow,
        block: Block,
        value: Value,
    ) -> impl Iterator<Item = Bound> {
        let all = self.bounds.get(&function.origin(value)).into_iter().flatten();
        all.copied().filter(move |bound| flow.dominates(bound.block, block))
    }
}

/// The nearest constants on each side of `range` that a function compares a parameter with. They
/// are worth a try when widening, as a recursion that counts towards `n === 81` tends to stop there.
pub fn next_ends(function: &Function, parameter: usize, range: Range) -> Range {
    let (parameter, mut ends) = (function.parameters()[parameter], Range::ALL);
    let mut names = SmallVec::<[Value; 2]>::from_elem(parameter, 1);
    if let End::Jump(header, passed) = &function.blocks[Function::ENTRY].end {
        let renamed = passed.iter().zip(&function.blocks[*header].parameters);
        names.extend(renamed.filter(|(from, _)| **from == parameter).map(|(_, &to)| to));
    }
    for test in function.values.values().filter(|it| matches!(it.op, Op::Compare(..))) {
        for side in (0..2).filter(|&side| names.contains(&function.origin(test.arguments[side]))) {
            if let Some(end) = function.values[test.arguments[1 - side]].ty.range.single() {
                ends.high = if end >= range.high { ends.high.min(end) } else { ends.high };
                ends.low = if end <= range.low { ends.low.max(end) } else { ends.low };
            }
        }
    }
    ends
}

fn indices(function: &Function, flow: &Flow) -> Indices {
    let mut indices = Indices::default();
    for &block in &flow.order {
        for (position, &value) in function.blocks[block].body.iter().enumerate() {
            let access = &function.values[value];
            if !matches!(access.op, Op::Element | Op::SetElement) {
                continue;
            }
            let index = (function.origin(access.arguments[2]), Range::INDICES);
            let sources = std::iter::successors(Some(index), |&it| operand_range(function, it));
            for (number, allowed) in sources.take(LONGEST_DERIVATION) {
                let uses = indices.entry(number).or_default();
                let is_known = uses.last().is_some_and(|last| {
                    flow.dominates(last.block, block) && last.allowed.meet(allowed) == last.allowed
                });
                if !is_known && uses.len() < MOST_BOUNDS {
                    uses.push(Use { block, position, allowed });
                }
            }
        }
    }
    indices
}

/// Reasons backwards: if `x + 1` is in a range, then so, nearly, is `x`. It gives the one operand of
/// `result` that is no constant, with all that this can be. The margin covers any rounding.
fn operand_range(function: &Function, (result, range): (Value, Range)) -> Option<(Value, Range)> {
    let maker = &function.values[result];
    let small = |value: Value| {
        let number = function.values[value].ty.range.single();
        number.filter(|number| number.abs() <= LARGEST_CONSTANT)
    };
    let (operand, low, high) = match (maker.op, maker.arguments.as_slice()) {
        (Op::Arithmetic(Operator::Add, _), &[x, c] | &[c, x]) if let Some(c) = small(c) => {
            (x, range.low - c, range.high - c)
        }
        (Op::Arithmetic(Operator::Subtract, _), &[x, c]) if let Some(c) = small(c) => {
            (x, range.low + c, range.high + c)
        }
        (Op::Arithmetic(Operator::Divide, _), &[x, c])
            if let Some(c) = small(c).filter(|&c| c >= 1.0) =>
        {
            (x, range.low * c, range.high * c)
        }
        (Op::Math(MathFunction::Floor), &[x]) => (x, range.low, range.high + 1.0),
        _ => return None,
    };
    let margin = 1.0 + low.abs().max(high.abs()) * 1e-9;
    let range = Range { low: low - margin, high: high + margin, nan: false, ..Range::ALL };
    Some((function.origin(operand), range))
}

/// The `x` of which `value` is `x * x`.
fn root_of(function: &Function, value: Value) -> Option<Value> {
    let maker = &function.values[function.origin(value)];
    match (maker.op, maker.arguments.as_slice()) {
        (Op::Arithmetic(Operator::Multiply, _), &[a, b])
            if function.origin(a) == function.origin(b) =>
        {
            Some(a)
        }
        _ => None,
    }
}
