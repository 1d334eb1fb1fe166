//! Visiting the tree in the order of evaluation.

use crate::{ExprId, ExprKind, Program, Statement};

/// A statement or an expression.
#[derive(Clone, Copy, Debug)]
pub enum Node<'p> {
    /// A statement.
    Statement(&'p Statement),
    /// An expression.
    Expr(ExprId),
}

impl Program {
    /// Calls `visit` on each child of `node`. The body of a lambda is not its child.
    pub fn for_each_child<'p>(&'p self, node: Node<'p>, mut visit: impl FnMut(Node<'p>)) {
        let block = |block: &'p [Statement]| block.iter().map(Node::Statement);
        match node {
            Node::Statement(statement) => match statement {
                Statement::Define(_, value)
                | Statement::Expression(value)
                | Statement::Return(value) => visit(Node::Expr(*value)),
                Statement::Block(body) => block(body).for_each(visit),
                Statement::If { test, then, otherwise } => {
                    visit(Node::Expr(*test));
                    block(then).chain(block(otherwise)).for_each(visit);
                }
                Statement::Loop { test, body, update } => {
                    visit(Node::Expr(*test));
                    block(body).chain(update.map(Node::Expr)).for_each(visit);
                }
                Statement::Break | Statement::Continue => {}
            },
            Node::Expr(expr) => match &self.exprs[expr].kind {
                ExprKind::Literal(_) | ExprKind::Read { .. } | ExprKind::Lambda(_) => {}
                ExprKind::Assign { value, .. } | ExprKind::Cast { value, .. } => {
                    visit(Node::Expr(*value));
                }
                ExprKind::Call { callee, arguments, .. } => {
                    visit(Node::Expr(*callee));
                    arguments.iter().for_each(|argument| visit(Node::Expr(argument.value)));
                }
                ExprKind::Primitive { operands, .. } => {
                    operands.iter().for_each(|operand| visit(Node::Expr(operand.value)));
                }
                ExprKind::If { test, then, otherwise, .. } => {
                    [test, then, otherwise].into_iter().for_each(|&part| visit(Node::Expr(part)));
                }
            },
        }
    }

    /// Calls `visit` on `node` and everything under it, parents first, without entering lambdas.
    pub fn walk<'p>(&'p self, node: Node<'p>, visit: &mut impl FnMut(Node<'p>)) {
        visit(node);
        self.for_each_child(node, |child| self.walk(child, visit));
    }

    /// [`Program::walk`] on each statement of a block.
    pub fn walk_block<'p>(&'p self, block: &'p [Statement], visit: &mut impl FnMut(Node<'p>)) {
        block.iter().for_each(|statement| self.walk(Node::Statement(statement), visit));
    }
}
