//! Lab 1: the specification's table of operators, less the casts that an operand's form settles.

use castoff_core::{ExprId, ExprKind, Kinds, Primitive, Program, Shape, Target};
use castoff_source::Chapter;

/// The cast that `operands[index]` needs before `operator` is applied, if it needs one.
pub fn operand_cast(
    program: &Program,
    operator: Primitive,
    operands: &[ExprId],
    index: usize,
) -> Option<Target> {
    use Primitive::*;
    let wanted = match operator {
        Subtract | Multiply | Divide | Remainder | Negate => Kinds::NUMBER,
        Not => Kinds::BOOLEAN,
        Equal | NotEqual if program.chapter >= Chapter::Three => return None,
        _ => Kinds::ADDABLE,
    };
    let actual = kinds(program, operands[index]);
    if wanted == Kinds::ADDABLE && index == 1 {
        let left = kinds(program, operands[0]) & Kinds::ADDABLE;
        let settled = left != Kinds::ADDABLE && actual.within(left);
        return (!settled).then_some(Target::LikeLeft);
    }
    (!actual.within(wanted)).then_some(Target::Shape(Shape::of(wanted)))
}

/// The kinds that an expression may yield, as far as its form tells.
fn kinds(program: &Program, expr: ExprId) -> Kinds {
    match *program.form(expr) {
        ExprKind::Literal(literal) => literal.kind(),
        ExprKind::Primitive { primitive: Primitive::Add, ref operands } => operands
            .iter()
            .fold(Kinds::ADDABLE, |both, operand| both & kinds(program, operand.value)),
        ExprKind::Primitive { primitive, .. } => primitive.describe().result,
        ExprKind::If { then, otherwise, .. } => kinds(program, then) | kinds(program, otherwise),
        _ => Kinds::all(),
    }
}
