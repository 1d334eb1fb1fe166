//! Constant folding: what one instruction yields, as far as its arguments show.
//!
//! Folding gives a constant or a value that exists already, and never a new instruction. So it can be
//! tried on every instruction as it is made, and again whenever an argument has been replaced.
//!
//! ```text
//! Multiply<Float>(2, 3)                                 is 6
//! Is<number>(v0), where v0 is a number                  is true
//! Head<Immutable>(v2), where v2 is MakePair(v0, v1)     is v0
//! ```

use castoff_core::{FunctionId, Kinds, MathFunction, Primitive};

use crate::ir::{Function, Value};
use crate::op::{Access, Constant, Job, Op, Operator, Service, Side};

/// An existing value that `op` on `arguments` always equals. The instruction is then not needed.
pub fn fold(function: &mut Function, op: Op, arguments: &[Value]) -> Option<Value> {
    let constant = |index: usize| function.as_constant(arguments[index]);
    let number = |index: usize| match constant(index)? {
        Constant::Number(bits) => Some(f64::from_bits(bits)),
        _ => None,
    };
    let kinds = |index: usize| function.kinds(arguments[index]);
    let maker = |index: usize| &function.values[function.origin(arguments[index])];

    let result = match op {
        Op::Narrow(allowed) if kinds(0).within(allowed) => return Some(arguments[0]),
        Op::ToNumber if kinds(0) == Kinds::NUMBER => return Some(arguments[0]),
        Op::Check(_) if kinds(0) == Kinds::TRUE => return Some(arguments[0]),
        Op::Select if kinds(0) == Kinds::FALSE => return Some(arguments[2]),
        Op::Select if kinds(0) == Kinds::TRUE || arguments[1] == arguments[2] => {
            return Some(arguments[1]);
        }
        Op::Narrow(_) | Op::ToNumber | Op::Check(_) | Op::Select => return None,
        Op::Part(side, Access::Immutable) if maker(0).op == Op::MakePair => {
            return Some(maker(0).arguments[usize::from(side == Side::Tail)]);
        }
        Op::Capture(owner, index) if maker(0).op == Op::MakeClosure(owner) => {
            return Some(maker(0).arguments[index as usize]);
        }
        Op::Not if maker(0).op == Op::Not => return Some(maker(0).arguments[0]),
        Op::Arithmetic(Operator::Pow | Operator::Atan2 | Operator::Imul, _) => return None,
        Op::Arithmetic(operator, _) => {
            Constant::number(operator.function()(number(0)?, number(1)?))
        }
        Op::Quotient(divisor) => Constant::number((number(0)? / f64::from(divisor)).floor()),
        Op::Math(MathFunction::Floor) => Constant::number(number(0)?.floor()),
        Op::Compare(comparison, _) => Constant::Boolean(comparison.holds(number(0)?, number(1)?)),
        Op::IsClosureOf(wanted) => Constant::Boolean(closure_of(function, arguments[0])? == wanted),
        Op::Same if kinds(0) == Kinds::STRING && constant(0).and(constant(1)).is_some() => {
            Constant::Boolean(constant(0) == constant(1))
        }
        Op::IsInitialised if constant(0).is_some() => {
            Constant::Boolean(constant(0) != Some(Constant::Uninitialised))
        }
        _ if op.is_repeatable() => match result_kinds(op, kinds) {
            Kinds::TRUE => Constant::Boolean(true),
            Kinds::FALSE => Constant::Boolean(false),
            _ => return None,
        },
        _ => return None,
    };
    Some(function.constant(result))
}

/// The function whose closure `value` is, if its definition shows that.
pub fn closure_of(function: &Function, value: Value) -> Option<FunctionId> {
    match function.values[function.origin(value)].op {
        Op::MakeClosure(id) | Op::Constant(Constant::Closure(id)) => Some(id),
        _ => None,
    }
}

/// The kinds that `op` may yield, given those of the argument at each index.
pub fn result_kinds(op: Op, kinds: impl Fn(usize) -> Kinds) -> Kinds {
    let outcomes = |may_hold: bool, may_fail: bool| {
        let mut result = Kinds::empty();
        result.set(Kinds::TRUE, may_hold);
        result.set(Kinds::FALSE, may_fail);
        result
    };
    match op {
        Op::Narrow(allowed) => kinds(0) & allowed,
        Op::Select => kinds(1) | kinds(2),
        Op::Is(wanted) => outcomes(kinds(0).intersects(wanted), !kinds(0).within(wanted)),
        Op::IsPair => outcomes(kinds(0).intersects(Kinds::INDEXABLE), true),
        Op::IsInitialised => outcomes(true, kinds(0).contains(Kinds::UNDEFINED)),
        Op::Not => outcomes(kinds(0).contains(Kinds::FALSE), kinds(0).contains(Kinds::TRUE)),
        Op::Or => (kinds(0) | kinds(1)) & Kinds::TRUE | kinds(0) & kinds(1) & Kinds::FALSE,
        Op::Same => {
            let both = kinds(0) | kinds(1);
            let unique =
                matches!(both, Kinds::UNDEFINED | Kinds::NULL | Kinds::TRUE | Kinds::FALSE);
            outcomes(kinds(0).intersects(kinds(1)), !unique)
        }
        Op::Compare(..)
        | Op::IsMultiple
        | Op::Reaches
        | Op::IsClosureOf(_)
        | Op::IsGuard
        | Op::HasPassed(_)
        | Op::HasGuard(_)
        | Op::Accepts
        | Op::Defer(_) => Kinds::BOOLEAN,
        Op::Arithmetic(..)
        | Op::Math(_)
        | Op::Length
        | Op::Receive(_)
        | Op::ToNumber
        | Op::Quotient(_)
        | Op::Service(Service::Order | Service::Host) => Kinds::NUMBER,
        Op::MakePair | Op::OpenPair | Op::MakeBox(_) => Kinds::PAIR,
        Op::MakeClosure(_) => Kinds::FUNCTION,
        Op::MakeArray => Kinds::ARRAY,
        Op::Expected => Kinds::NUMBER,
        Op::CharAt => Primitive::CharAt.describe().result,
        Op::Unit => Kinds::STRING,
        Op::Plain => Kinds::FUNCTION,
        Op::Service(Service::Deep(job)) => match job {
            Job::Cast(..) | Job::Coerce | Job::Write | Job::Settle => kinds(0),
            Job::Coercion(..) | Job::Claim(..) | Job::Enter => Kinds::NUMBER,
            Job::EnterFlat => Kinds::NUMBER | Kinds::UNDEFINED,
            Job::Wait => Kinds::BOOLEAN,
            Job::Postpone => Kinds::UNDEFINED,
        },
        Op::Service(Service::Concat) => Kinds::STRING,
        Op::Service(Service::Primitive(primitive)) => primitive.describe().result,
        Op::Constant(_)
        | Op::Parameter
        | Op::Part(..)
        | Op::LoadBox(_)
        | Op::LoadGlobal(..)
        | Op::Capture(..)
        | Op::Element
        | Op::Slot
        | Op::Call(..) => Kinds::all(),
        Op::Check(_)
        | Op::Count(_)
        | Op::Meter(_)
        | Op::Poll
        | Op::Collect
        | Op::Fence
        | Op::DeferMore(_)
        | Op::Settle
        | Op::Link
        | Op::SetPart(..)
        | Op::StoreBox(_)
        | Op::StoreGlobal(_)
        | Op::View
        | Op::Units
        | Op::SetElement
        | Op::SetSlot
        | Op::Extend
        | Op::Service(Service::Append | Service::Watch(_)) => Kinds::UNDEFINED,
    }
}
