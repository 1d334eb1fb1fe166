//! Branches, laid out so that the arm which is likely to be taken comes next.

use castoff_opt::Repr;
use castoff_opt::ir::{Block, BlockData, End, Instruction, Value};
use castoff_opt::op::Op;
use cranelift_codegen::ir::condcodes::CondCode;
use cranelift_codegen::ir::{self, InstBuilder};

use super::Emitter;

impl Emitter<'_> {
    /// Ends the present block.
    pub(super) fn branch(&mut self, condition: Value, arms: [Block; 2]) {
        let [yes, no] = arms.map(|arm| self.label(arm));
        if let Some(update) = self.rare_update(arms) {
            self.b.set_cold_block([yes, no][update]);
        }
        // Cranelift puts the second target next, which should be the one that stays in the loop, or
        // that leads to its quick version.
        let is_first_likely =
            self.blocks.leaves_loop(arms[1]) || self.function.values[condition].op == Op::Reaches;
        if is_first_likely && let Some(fails) = self.complement(condition) {
            self.b.ins().brif(fails, no, &[], yes, &[]);
        } else {
            self.branch_on(condition, yes, no);
        }
        arms.into_iter().for_each(|arm| self.registers.leave_for(&mut self.b, arm));
    }

    /// The arm that only replaces what a loop carries round, where the other keeps it. That is a
    /// search for the best, which seldom finds a better.
    fn rare_update(&self, arms: [Block; 2]) -> Option<usize> {
        let header = self.blocks.header()?;
        let [yes, no] = arms.map(|arm| match &self.function.blocks[arm] {
            BlockData { body, end: End::Jump(join, passed), .. } if body.is_empty() => {
                Some((join, passed))
            }
            _ => None,
        });
        let (yes, no) = yes.zip(no).filter(|(yes, no)| yes.0 == no.0)?;
        let [join, carried] = [*yes.0, header].map(|block| &self.function.blocks[block].parameters);
        let at = (0..yes.1.len()).find(|&at| yes.1[at] != no.1[at])?;
        let latch = self.blocks.flow.latches(header).next()?;
        let round =
            self.function.blocks[latch].end.arguments().iter().position(|&it| it == join[at])?;
        [no.1, yes.1].iter().position(|passed| self.function.origin(passed[at]) == carried[round])
    }

    /// Ends the block with a branch on a boolean.
    pub(super) fn branch_on(&mut self, condition: Value, yes: ir::Block, no: ir::Block) {
        let Instruction { op, arguments, .. } = &self.function.values[condition];
        let is_fused = self.registers.steady(condition).is_none();
        match op {
            Op::IsPair if is_fused => self.test_pair(arguments[0], yes, no),
            Op::Accepts if is_fused => self.test_count(arguments, yes, no),
            &Op::HasGuard(ty) if is_fused => self.test_guard(arguments[0], ty, yes, no),
            &Op::HasPassed(ty) if is_fused => self.test_mark(arguments[0], ty, yes, no),
            _ => {
                let bit = self.convert(condition, Repr::Boolean);
                self.b.ins().brif(bit, yes, &[], no, &[]);
            }
        }
    }

    /// The opposite of a condition, if that is just as cheap a comparison.
    fn complement(&mut self, condition: Value) -> Option<ir::Value> {
        let dfg = &self.b.func.dfg;
        let bit =
            self.registers.steady(condition).filter(|_| self.home(condition) == Repr::Boolean)?;
        match dfg.insts[dfg.value_def(bit).inst()?] {
            ir::InstructionData::IntCompare { cond, args: [a, b], .. } => {
                Some(self.b.ins().icmp(cond.complement(), a, b))
            }
            // Other processors lack the comparisons that hold of NaN.
            ir::InstructionData::FloatCompare { cond, args: [a, b], .. }
                if self.b.isa.name() == "x64" =>
            {
                Some(self.b.ins().fcmp(cond.complement(), a, b))
            }
            _ => None,
        }
    }
}
