//! A value that is computed and dropped where `return` was meant.

use castoff_core::{ExprId, ExprKind, FunctionId, Literal, Primitive, Statement};
use castoff_source::Diagnostic;

use super::{Text, acts};

struct Dropped<'t, 'p> {
    text: &'t Text<'p>,
    warnings: &'t mut Vec<Diagnostic>,
}

/// Where a statement stands in its function.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// The function ends after it.
    Last,
    /// It ends a branch, and the function goes on.
    EndOfBranch,
    Elsewhere,
}

pub fn warn(text: &Text, warnings: &mut Vec<Diagnostic>) {
    let mut dropped = Dropped { text, warnings };
    for (id, function) in text.users_functions().filter(|&(id, _)| id != text.program.main) {
        dropped.block(id, &function.body, Place::Last);
    }
}

impl Dropped<'_, '_> {
    /// Looks at a block whose last statement is in this `place`.
    fn block(&mut self, function: FunctionId, block: &[Statement], place: Place) {
        for (index, statement) in block.iter().enumerate() {
            let place = if index + 1 == block.len() { place } else { Place::Elsewhere };
            match *statement {
                Statement::Expression(value) if place != Place::Elsewhere => {
                    self.statement(function, value, place)
                }
                Statement::Block(ref body) => self.block(function, body, place),
                Statement::If { ref then, ref otherwise, .. } => {
                    let place = if place == Place::Last { place } else { Place::EndOfBranch };
                    self.block(function, then, place);
                    self.block(function, otherwise, place);
                }
                Statement::Loop { ref body, .. } => self.block(function, body, Place::Elsewhere),
                _ => {}
            }
        }
    }

    fn statement(&mut self, function: FunctionId, value: ExprId, place: Place) {
        if !self.is_only_a_value(function, value) {
            return;
        }
        let mut message = "this value is computed and then dropped".to_owned();
        if place == Place::Last {
            message += &format!(", so {} returns `undefined` here", self.text.name(function));
        }
        let help = match self.text.kind(value) {
            ExprKind::Primitive { primitive: Primitive::Equal, .. } => {
                "write `return` before it, or `=` to assign"
            }
            _ => "write `return` before it",
        };
        self.warnings.push(Diagnostic::warning(self.text.span(value), message).with_help(help));
    }

    /// Whether `expr`, which stands in `function`, can only be there for its value.
    fn is_only_a_value(&self, function: FunctionId, expr: ExprId) -> bool {
        let text = self.text;
        match *text.kind(expr) {
            // People write these for a branch that does nothing.
            ExprKind::Literal(Literal::Undefined | Literal::Null) => false,
            ExprKind::Literal(_) | ExprKind::Read { .. } | ExprKind::Lambda(_) => true,
            ExprKind::Primitive { primitive, .. } => !acts(primitive),
            ExprKind::If { then, otherwise, .. } => [then, otherwise].into_iter().all(|side| {
                matches!(text.kind(side), ExprKind::Literal(Literal::Null))
                    || self.is_only_a_value(function, side)
            }),
            ExprKind::Call { callee, .. } => text.function(callee).is_some_and(|callee| {
                let is_pure = !text.effectful.contains(callee);
                // A function that is run for its effects ends by returning some constant.
                let is_answer = |&value: &ExprId| match text.kind(value) {
                    ExprKind::Literal(Literal::Boolean(_) | Literal::Number(_)) => is_pure,
                    // A stand-in such as `x => x` computes nothing.
                    ExprKind::Read { .. } => callee == function,
                    kind => !matches!(kind, ExprKind::Literal(_)),
                };
                (is_pure || callee == function)
                    && text.returned[callee].iter().take(8).any(is_answer)
            }),
            ExprKind::Assign { .. } | ExprKind::Cast { .. } => false,
        }
    }
}
