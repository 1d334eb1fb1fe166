//! What the branches on the way to a block have shown of the numbers that they compared.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Range;
use crate::flow::Flow;
use crate::ir::{Block, End, Function, Value};
use crate::op::{Op, Operator};
use crate::range::Relation;

/// How many comparisons of one value are used to narrow its range.
const MOST_BOUNDS: usize = 12;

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

/// The bounds of each value of a function.
pub struct Comparisons(FxHashMap<Value, SmallVec<[Bound; 2]>>);

impl Comparisons {
    pub fn of(function: &Function, flow: &Flow) -> Self {
        let mut bounds = FxHashMap::<Value, SmallVec<[Bound; 2]>>::default();
        let mut add = |value: Value, bound: Bound| {
            if function.as_constant(value).is_none() {
                let known = bounds.entry(function.origin(value)).or_default();
                known.extend((known.len() < MOST_BOUNDS).then_some(bound));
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
        Self(bounds)
    }

    /// The bounds on `value` that hold in `block`.
    pub fn on(
        &self,
        function: &Function,
        flow: &Flow,
        block: Block,
        value: Value,
    ) -> impl Iterator<Item = Bound> {
        let all = self.0.get(&function.origin(value)).into_iter().flatten();
        all.copied().filter(move |bound| flow.dominates(bound.block, block))
    }
}

/// The `x` of which `value` is `x * x`.
fn root_of(function: &Function, value: Value) -> Option<Value> {
    let maker = &function.values[function.origin(value)];
    match (maker.op, maker.arguments.as_slice()) {
        (Op::Arithmetic(Operator::Multiply, _), &[a, b]) => {
            (function.origin(a) == function.origin(b)).then_some(a)
        }
        _ => None,
    }
}
