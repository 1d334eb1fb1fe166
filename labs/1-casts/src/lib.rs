//! Lab 1: insert casts for the operators. The handout is `README.md`.

use castoff_core::{ExprId, Primitive, Program, Target};

/// The cast that `operands[index]` needs before `operator` is applied, if it needs one.
///
/// This version trusts every operand.
pub fn operand_cast(
    program: &Program,
    operator: Primitive,
    operands: &[ExprId],
    index: usize,
) -> Option<Target> {
    let _ = (program, operator, operands, index);
    None
}
