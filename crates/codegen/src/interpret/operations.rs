//! What each instruction does, but for a call.

use castoff_core::Primitive;
use castoff_opt::op::{Constant, Op, Service, Side};
use castoff_runtime::entry::{self, inline};
use castoff_runtime::{Machine, Value};

use super::State;
use super::code::Register;
use crate::services::provider;

impl State {
    /// Does an instruction of the call whose registers start at `base`, and gives its result.
    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        machine: &mut Machine,
        op: Op,
        arguments: &[Register],
        base: usize,
    ) -> Value {
        let registers = &self.registers[base..];
        let x = |index: usize| registers[arguments[index].index()];
        let (number, holds) = (|index| x(index).float(), |index| x(index) == Value::TRUE);
        match op {
            Op::Check(_) => x(0),
            Op::Arithmetic(operator, _) => Value::number(operator.function()(number(0), number(1))),
            Op::Math(function) => Value::number(function.function()(number(0))),
            Op::ToNumber => entry::to_number(machine, x(0)),
            Op::Compare(comparison, _) => Value::boolean(comparison.holds(number(0), number(1))),
            Op::Same => Value::boolean(inline::same(machine, x(0), x(1))),
            Op::Not => Value::boolean(!holds(0)),
            Op::Or => Value::boolean(holds(0) || holds(1)),
            Op::Select => x(if holds(0) { 1 } else { 2 }),
            Op::Is(kinds) => Value::boolean(x(0).is_among(kinds)),
            Op::IsPair => Value::boolean(entry::is_pair(machine, x(0)) != 0),
            Op::IsInitialised => Value::boolean(x(0) != Value::UNINITIALISED),
            Op::Accepts => Value::boolean(inline::accepts(x(0), number(1) as usize)),

            Op::MakePair => inline::pair(machine, x(0), x(1)),
            Op::OpenPair | Op::MakeBox(_) => inline::pair(machine, x(0), Value::NULL),
            Op::Part(side, _) => inline::element(x(0), side as usize),
            Op::LoadBox(_) => inline::element(x(0), 0),
            Op::SetPart(Side::Head, _) | Op::StoreBox(_) => entry::set_head(machine, x(0), x(1)),
            Op::SetPart(Side::Tail, _) | Op::Link => entry::set_tail(machine, x(0), x(1)),
            Op::LoadGlobal(slot, _) => self.globals[slot],
            Op::StoreGlobal(slot) => std::mem::replace(&mut self.globals[slot], x(0)),
            Op::Capture(_, index) => inline::capture(x(0), index as usize),
            Op::MakeClosure(function) => {
                self.pass(arguments, base);
                inline::closure(machine, self.statics.descriptor_pointer(function), &self.passed)
            }

            Op::MakeArray => {
                self.pass(arguments, base);
                inline::array(machine, &self.passed)
            }
            Op::Element => entry::array_get(machine, x(1), x(2)),
            Op::SetElement => entry::array_set(machine, x(1), x(2), x(3)),
            Op::Length => entry::array_length(machine, x(0)),
            Op::CharAt => entry::char_at(machine, x(1), x(2)),

            Op::Service(Service::Order) => {
                Value::number(entry::compare_strings(machine, x(0), x(1)) as f64)
            }
            Op::Service(service) => {
                self.pass(&arguments[..arguments.len() - 1], base);
                self.serve(machine, service)
            }

            Op::Constant(_)
            | Op::Parameter
            | Op::Narrow(_)
            | Op::View
            | Op::Units
            | Op::Fence
            | Op::Collect
            | Op::Call(..) => unreachable!("the code has no step for {op}"),
            Op::Quotient(_)
            | Op::IsMultiple
            | Op::Reaches
            | Op::Slot
            | Op::SetSlot
            | Op::Extend
            | Op::Unit => {
                unreachable!("only a pass makes {op}")
            }
            Op::IsClosureOf(_)
            | Op::IsGuard
            | Op::HasPassed(_)
            | Op::HasGuard(_)
            | Op::Plain
            | Op::Expected
            | Op::Count(_)
            | Op::Receive(_)
            | Op::Meter(_)
            | Op::Poll
            | Op::Defer(_)
            | Op::DeferMore(_)
            | Op::Settle => unreachable!("a plain module with no deep casts has no {op}"),
        }
    }

    /// Calls the runtime with the values that have been passed.
    fn serve(&mut self, machine: &mut Machine, service: Service) -> Value {
        use Primitive::{Field, WithField, WithoutField};
        if let Service::Primitive(WithField(name) | WithoutField(name) | Field(name)) = service {
            self.passed.insert(1, self.statics.value(Constant::String(name)));
        }
        assert!(!matches!(service, Service::Order | Service::Deep(_)));
        // SAFETY: the entries of all the other services take and give values.
        unsafe { provider(service).call(machine, &self.passed) }
    }
}
