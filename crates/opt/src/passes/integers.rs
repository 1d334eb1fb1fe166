//! Strength reduction: cheaper arithmetic for numbers that their ranges show to be integers.
//!
//! Up to 2⁵³, a quotient of integers that has a fraction is never rounded to a whole double. So
//! integers and doubles divide alike there, and either can stand in for the other.
//!
//! Here `v2` is the length of an array. The division is left for dead code elimination:
//!
//! ```text
//! before                                after
//!
//! v3: number = Divide<Float>(v2, 10)    v3: number = Divide<Float>(v2, 10)
//! v4: number = math_floor(v3)           v4: integer 0..=429496729 = Quotient<10>(v2)
//! ```

use castoff_core::{Kinds, MathFunction};

use crate::ir::{Arguments, Function, Instruction, Value};
use crate::op::{Comparison, Mode, Op, Operator};
use crate::{Range, Repr, Ty};

/// A cheaper instruction that yields the same as `value`, whose results are in `result`. `range`
/// gives that of any other value at this place.
pub fn cheaper_form(
    function: &Function,
    value: Value,
    result: Range,
    range: impl Fn(Value) -> Range,
) -> Option<(Op, Arguments)> {
    let Instruction { op, arguments, .. } = &function.values[value];
    let made_by = |value: Value, wanted: Operator| {
        let maker = &function.values[function.origin(value)];
        match (maker.op, maker.arguments.as_slice()) {
            (Op::Arithmetic(operator, _), &[a, b]) if operator == wanted => Some((a, b)),
            _ => None,
        }
    };
    let is_double_counter = |value: Value| {
        let origin = function.origin(value);
        let Instruction { op, ty, .. } = function.values[origin];
        op == Op::Parameter && !ty.range.is_integer() && !function.parameters().contains(&origin)
    };
    match (*op, arguments.as_slice()) {
        (Op::Arithmetic(Operator::Divide, _), &[a, b])
            if range(b).single() == Some(2.0) && range(a).is_integer() && !range(a).uneven =>
        {
            Some((Op::Quotient(2), [a].as_slice().into()))
        }
        // A counter that is held as a double would be converted there and back in each round.
        (Op::Arithmetic(Operator::Add | Operator::Subtract, _), &[a, _])
            if is_double_counter(a) =>
        {
            None
        }
        (Op::Arithmetic(operator, _), &[a, b]) => {
            let op = Op::Arithmetic(operator, mode(operator, range(a), range(b), result));
            match undone(function, op, [a, b]) {
                Some(same) => Some((Op::Narrow(Kinds::NUMBER), [same].as_slice().into())),
                None => Some((op, arguments.clone())),
            }
        }
        (Op::Math(MathFunction::Floor), &[quotient]) => {
            let (a, b) = made_by(quotient, Operator::Divide)?;
            let divisor =
                range(b).single().filter(|&n| n >= 2.0 && f64::from(n as u32) == n)? as u32;
            let fits = is_natural(range(a)) || divisor.is_power_of_two() && range(a).is_integer();
            if fits { Some((Op::Quotient(divisor), [a].as_slice().into())) } else { None }
        }
        (Op::Compare(Comparison::Equal, _), &[remainder, zero])
            if let Some((a, b)) = made_by(remainder, Operator::Remainder)
                && range(zero).single() == Some(0.0)
                && is_natural(range(a))
                && range(b).is_integer()
                && range(b).low >= 1.0
                && range(b).single().is_none() =>
        {
            Some((Op::IsMultiple, [a, b].as_slice().into()))
        }
        (Op::Compare(comparison, _), &[a, b]) if range(a).is_integer() && range(b).is_integer() => {
            Some((Op::Compare(comparison, Mode::Integer), arguments.clone()))
        }
        _ => None,
    }
}

/// The integer that an exact sum comes back to, as `x` in `(x + 1) - 1` or in `x + 0`.
fn undone(function: &Function, op: Op, arguments: [Value; 2]) -> Option<Value> {
    let offset = |op: Op, arguments: &[Value]| {
        let constant = |value: Value| function.values[value].ty.range.single();
        match (op, arguments) {
            (Op::Arithmetic(Operator::Add, Mode::Integer), &[x, c]) => Some((x, constant(c)?)),
            (Op::Arithmetic(Operator::Subtract, Mode::Integer), &[x, c]) => {
                Some((x, -constant(c)?))
            }
            _ => None,
        }
    };
    let (mut base, outer) = offset(op, &arguments)?;
    if outer != 0.0 {
        let maker = &function.values[function.origin(base)];
        (base, _) = offset(maker.op, &maker.arguments).filter(|&(_, inner)| inner == -outer)?;
    }
    let is_integer = function.values[base].ty.repr() == Repr::Integer;
    if is_integer { Some(base) } else { None }
}

/// The type that some arithmetic on integers has wherever its operands exist. There is none
/// if its mode is right only after a test, so it must not be moved above that.
pub fn type_anywhere(function: &Function, value: Value) -> Option<Ty> {
    use Operator::{Add, Max, Min, Multiply, Remainder, Subtract};
    let Instruction { op, arguments, .. } = &function.values[value];
    let range = |at: usize| function.values[arguments[at]].ty.range;
    let result = match *op {
        Op::Arithmetic(operator @ (Add | Subtract | Multiply | Remainder | Min | Max), chosen) => {
            let result = Range::apply(operator, range(0), range(1));
            if chosen == Mode::Float || mode(operator, range(0), range(1), result) != chosen {
                return None;
            }
            result
        }
        Op::Quotient(divisor) if is_natural(range(0)) => {
            Range::integers(0.0, (range(0).high / f64::from(divisor)).floor())
        }
        _ => return None,
    };
    let are_numbers = arguments.iter().all(|&operand| function.kinds(operand) == Kinds::NUMBER);
    if are_numbers { Some(Ty::number(result)) } else { None }
}

fn is_natural(range: Range) -> bool {
    range.is_integer() && range.within(0.0, Range::EXACT)
}

/// The cheapest mode for an operator whose operands and result are in these ranges.
pub fn mode(operator: Operator, a: Range, b: Range, result: Range) -> Mode {
    if !(a.is_integer() && b.is_integer() && result.is_integer()) {
        return Mode::Float;
    }
    match operator {
        Operator::Min | Operator::Max | Operator::Imul => Mode::Integer,
        Operator::Remainder if a.low >= 0.0 && b.low > 0.0 => Mode::Integer,
        Operator::Add | Operator::Subtract | Operator::Multiply if result.is_unrounded() => {
            Mode::Integer
        }
        Operator::Add | Operator::Subtract | Operator::Multiply => Mode::Rounded,
        _ => Mode::Float,
    }
}
