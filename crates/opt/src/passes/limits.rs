//! Comparing a loop's counter with an integer, even if its limit is a double.
//!
//! A size that is computed at run time may be any number, so each round would convert its counter to
//! compare it. But for an integer `i`, `i < n` exactly if `i < math_ceil(n)`. So the limit is rounded
//! once, before the loops. One that is NaN becomes an integer that makes the test false:
//!
//! ```text
//! before                            after
//!
//!                                   limit = n === n ? math_ceil(n), within ±2⁵⁴ : -2⁵⁴
//! b1(i: integer):                   b1(i: integer):
//!     v2 = Less<Float>(i, n)            v2 = Less<Integer>(i, limit)
//! ```

use castoff_core::{Kinds, MathFunction};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::ir::{Block, Function, Instruction, Value};
use crate::loops::Loops;
use crate::op::{Comparison, Constant, Mode, Op, Operator};
use crate::{Range, Ty};

/// A limit that no counter reaches.
const FAR: f64 = 2.0 * Range::EXACT;

/// A double that an integer is compared with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Limit {
    number: Value,
    /// Whether the comparison holds for the integers below it.
    is_above: bool,
    is_strict: bool,
}

/// The limit of a comparison, if its other operand is an integer.
fn limit_of(function: &Function, instruction: &Instruction) -> Option<Limit> {
    let Op::Compare(comparison @ (Comparison::Less | Comparison::LessOrEqual), Mode::Float) =
        instruction.op
    else {
        return None;
    };
    let [left, right] = [0, 1].map(|at| instruction.arguments[at]);
    let is_counter = |value: Value| {
        let Instruction { op, ty: Ty { range, .. }, .. } = function.values[function.origin(value)];
        !matches!(op, Op::Arithmetic(_, Mode::Float))
            && range.is_integer()
            && range.within(-Range::EXACT, Range::EXACT)
            && range.single().is_none()
    };
    let (number, is_above) = match (is_counter(left), is_counter(right)) {
        (true, false) => (right, true),
        (false, true) => (left, false),
        _ => return None,
    };
    let limit = Limit { number, is_above, is_strict: comparison == Comparison::Less };
    if function.values[number].ty.range.is_integer() { None } else { Some(limit) }
}

/// Replaces with an integer each limit that exists before all the loops around its comparison.
pub fn make_limits_whole(function: &mut Function) {
    if !function.values.values().any(|instruction| limit_of(function, instruction).is_some()) {
        return;
    }
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let mut outermost = SecondaryMap::<Block, Option<Block>>::new();
    let mut homes = SecondaryMap::with_default(Function::ENTRY);
    let mut rounded = FxHashMap::default();
    for &block in &flow.order {
        let data = function.blocks[block].clone();
        data.parameters.iter().chain(&data.body).for_each(|&value| homes[value] = block);
        let Some(inner) = loops.innermost(&flow, block) else { continue };
        let header = loops.outer(inner).and_then(|outer| outermost[outer]).unwrap_or(inner);
        outermost[block] = Some(header);
        let Some(before) = flow.only_entry(header) else { continue };
        for value in data.body {
            if let Some(limit) = limit_of(function, &function.values[value])
                && !flow.dominates(header, homes[limit.number])
                && let Op::Compare(comparison, _) = function.values[value].op
            {
                let integer = *rounded
                    .entry((header, limit))
                    .or_insert_with(|| whole_limit(function, before, limit));
                let test = &mut function.values[value];
                test.op = Op::Compare(comparison, Mode::Integer);
                test.arguments[usize::from(limit.is_above)] = integer;
            }
        }
    }
}

/// Adds to a block the integer that gives the same outcomes as a limit.
fn whole_limit(
    function: &mut Function,
    block: Block,
    Limit { number, is_above, is_strict }: Limit,
) -> Value {
    let [least, greatest] = [-FAR, FAR].map(|end| function.constant(Constant::number(end)));
    let mut emit = |op: Op, arguments: &[Value], ty: Ty| {
        let value = function.add(op, arguments, ty);
        function.blocks[block].body.push(value);
        value
    };
    let rounding = if is_above == is_strict { MathFunction::Ceil } else { MathFunction::Floor };
    let whole = emit(Op::Math(rounding), &[number], Ty::of(Kinds::NUMBER));
    // `Min<Integer>` converts its operand, which here may be any double. One that is too large becomes
    // the nearest machine integer. NaN becomes 0, and the selection then passes it over.
    let within = Ty::number(Range::integers(-FAR, FAR));
    let capped = emit(
        Op::Arithmetic(Operator::Min, Mode::Integer),
        &[whole, greatest],
        Ty::of(Kinds::NUMBER),
    );
    let clamped = emit(Op::Arithmetic(Operator::Max, Mode::Integer), &[capped, least], within);
    let is_ordered = emit(
        Op::Compare(Comparison::Equal, Mode::Float),
        &[number, number],
        Ty::of(Kinds::BOOLEAN),
    );
    emit(Op::Select, &[is_ordered, clamped, if is_above { least } else { greatest }], within)
}
