//! Guards: a test, and a cold path on which the runtime is told what failed.

use castoff_core::Kinds;
use castoff_opt::Repr;
use castoff_opt::ir::{Instruction, Value};
use castoff_opt::op::Op;
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self, InstBuilder};

use super::Emitter;

impl Emitter<'_> {
    /// Emits a guard, which the instructions in `rest` follow. If the next thing that they do is to
    /// guard the other operand of some arithmetic, one comparison serves both.
    pub(super) fn guard(&mut self, guard: Value, rest: &[Value]) {
        if self.paired_guard.take() == Some(guard) {
            return;
        }
        let Some(first) = self.guarded_double(guard) else { return self.test_in_full(guard) };
        let is_test =
            |value: &Value| matches!(self.function.values[*value].op, Op::Narrow(_) | Op::Is(_));
        let next = rest.iter().copied().take(4).find(|value| !is_test(value));
        let second = next.and_then(|next| self.guarded_double(next));
        self.paired_guard = second.and(next);

        // Whatever is no number is NaN as a double.
        let [a, b] = [first, second.unwrap_or(first)].map(|x| self.convert(x, Repr::Float));
        let (unordered, after) = (self.cold_block(), self.b.create_block());
        let are_ordered = self.b.ins().fcmp(FloatCC::Ordered, a, b);
        self.b.ins().brif(are_ordered, after, &[], unordered, &[]);
        self.b.switch_to_block(unordered);
        for (guard, tested) in [(guard, first)].into_iter().chain(self.paired_guard.zip(second)) {
            let (is_number, passed) = (self.is(tested, Kinds::NUMBER), self.cold_block());
            self.fail_unless(guard, passed, |this, failed| {
                this.b.ins().brif(is_number, passed, &[], failed, &[]);
            });
        }
        self.jump(after, &[]);
        self.b.switch_to_block(after);
    }

    /// The value, held as a double, that `guard` requires to be a number, if it is such a guard.
    fn guarded_double(&self, guard: Value) -> Option<Value> {
        let Instruction { op: Op::Guard(_), arguments, .. } = &self.function.values[guard] else {
            return None;
        };
        let test = &self.function.values[arguments[0]];
        let Op::Is(wanted) = test.op else { return None };
        let tested = test.arguments[0];
        (wanted & self.ty(tested).kinds == Kinds::NUMBER && self.home(tested) == Repr::Float)
            .then_some(tested)
    }

    pub(super) fn test_in_full(&mut self, guard: Value) {
        let (condition, passed) = (self.function.values[guard].arguments[0], self.b.create_block());
        self.fail_unless(guard, passed, |this, failed| this.branch_on(condition, passed, failed));
    }

    /// Goes on in `passed`, after `branch` has chosen between that and the block that it is given.
    fn fail_unless(
        &mut self,
        guard: Value,
        passed: ir::Block,
        branch: impl FnOnce(&mut Self, ir::Block),
    ) {
        let Instruction { op: Op::Guard(check), arguments, .. } = &self.function.values[guard]
        else {
            unreachable!("only a guard fails")
        };
        let failure = self.failure.unwrap_or_else(|| self.cold_block());
        self.failure = Some(failure);
        let failed = self.cold_block();
        branch(self, failed);

        self.b.switch_to_block(failed);
        let value = self.peek(arguments[1]);
        let other = if arguments[2] == arguments[1] { value } else { self.peek(arguments[2]) };
        let check = self.word(self.statics.check(*check).into());
        self.store_site(Some(arguments[3]));
        self.store_operands(&[check, value, other]);
        self.jump(failure, &[]);
        self.b.switch_to_block(passed);
    }

    /// Emits the call that every failed guard of the function leads to.
    pub(super) fn shared_failure(&mut self) {
        let Some(failure) = self.failure else { return };
        self.b.switch_to_block(failure);
        self.call_fail();
        self.trap();
    }
}
