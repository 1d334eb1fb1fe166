//! Lab 3: the then and else propositions of Tobin-Hochstadt and Felleisen, for variables.

use castoff_core::{ExprId, ExprKind, Kinds, Literal, Primitive};
use castoff_lab_kit::flow::{Context, Scope};

/// What is known once `test` has given `outcome` in `scope`, or `None` if it cannot give that.
pub fn narrow(context: &Context<'_>, test: ExprId, outcome: bool, scope: Scope) -> Option<Scope> {
    match *context.form(test) {
        ExprKind::Literal(Literal::Boolean(value)) => (value == outcome).then_some(scope),
        // A read that may be early could lead back to itself.
        ExprKind::Read { variable, early: false } if !context.is_assigned(variable) => {
            let scope = scope.restrict(variable, Kinds::of_boolean(outcome))?;
            match context.definition(variable) {
                Some(saved) => narrow(context, saved, outcome, scope),
                None => Some(scope),
            }
        }
        // Rule T-If, of which `&&` and `||` are cases.
        ExprKind::If { test, then, otherwise, .. } => {
            let through = |taken, branch| {
                narrow(context, branch, outcome, narrow(context, test, taken, scope.clone())?)
            };
            Scope::join(through(true, then), through(false, otherwise))
        }
        ExprKind::Primitive { primitive, ref operands } => {
            match (primitive, primitive.tested_kinds()) {
                (_, Some(kinds)) => learn(context, operands[0].value, kinds, outcome, scope),
                (Primitive::Not, _) => narrow(context, operands[0].value, !outcome, scope),
                (Primitive::Equal | Primitive::NotEqual, _) => {
                    let equal = outcome == (primitive == Primitive::Equal);
                    let (left, right) = (operands[0].value, operands[1].value);
                    compare(
                        context,
                        left,
                        right,
                        equal,
                        compare(context, right, left, equal, scope)?,
                    )
                }
                _ => Some(scope),
            }
        }
        _ => Some(scope),
    }
}

/// What it shows of `subject` that it is, or is not, equal to `other`.
fn compare(
    context: &Context<'_>,
    subject: ExprId,
    other: ExprId,
    equal: bool,
    scope: Scope,
) -> Option<Scope> {
    match *context.form(other) {
        // To differ from one number or string is not to differ from them all.
        ExprKind::Literal(literal) if equal || !literal.kind().within(Kinds::ADDABLE) => {
            learn(context, subject, literal.kind(), equal, scope)
        }
        _ => Some(scope),
    }
}

/// Records whether `subject` has one of `kinds`, if it is a variable that never changes.
fn learn(
    context: &Context<'_>,
    subject: ExprId,
    kinds: Kinds,
    has: bool,
    scope: Scope,
) -> Option<Scope> {
    match *context.form(subject) {
        ExprKind::Read { variable, .. } if !context.is_assigned(variable) => {
            scope.restrict(variable, if has { kinds } else { !kinds })
        }
        _ => Some(scope),
    }
}
