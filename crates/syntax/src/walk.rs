//! Visiting the tree in the order of its text.

use castoff_source::Span;

use crate::ast::*;

/// Any node that has children.
#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// A statement.
    Statement(StatementId),
    /// An expression.
    Expr(ExprId),
    /// A function.
    Function(FunctionId),
    /// A type.
    Type(TypeId),
}

impl Ast {
    /// Where a node is.
    pub fn span(&self, node: Node) -> Span {
        match node {
            Node::Statement(id) => self.statements[id].span,
            Node::Expr(id) => self.exprs[id].span,
            Node::Function(id) => self.functions[id].span,
            Node::Type(id) => self.types[id].span,
        }
    }

    /// Calls `visit` on each child of `node`, the types of its annotations included.
    pub fn for_each_child(&self, node: Node, mut visit: impl FnMut(Node)) {
        match node {
            Node::Statement(id) => self.statement_children(id, &mut visit),
            Node::Expr(id) => self.expr_children(id, &mut visit),
            Node::Type(id) => self.type_children(id, &mut visit),
            Node::Function(id) => {
                let function = &self.functions[id];
                self.parameter_types(&function.parameters).for_each(&mut visit);
                function.result.iter().for_each(|result| visit(Node::Type(result.ty)));
                match &function.body {
                    Body::Expr(value) => visit(Node::Expr(*value)),
                    Body::Block(body) => body.iter().copied().map(Node::Statement).for_each(visit),
                }
            }
        }
    }

    /// Calls `visit` on `node` and everything under it, parents first.
    pub fn walk(&self, node: Node, visit: &mut impl FnMut(Node)) {
        visit(node);
        self.for_each_child(node, |child| self.walk(child, visit));
    }

    fn binder_type(&self, binder: BinderId) -> Option<Node> {
        self.binders[binder].annotation.map(|annotation| Node::Type(annotation.ty))
    }

    fn parameter_types(&self, parameters: &[Parameter]) -> impl Iterator<Item = Node> {
        parameters.iter().filter_map(|parameter| self.binder_type(parameter.binder))
    }

    fn statement_children(&self, id: StatementId, visit: &mut impl FnMut(Node)) {
        let (expr, statement) = (Node::Expr, Node::Statement);
        let mut each =
            |nodes: &[Option<Node>]| nodes.iter().flatten().for_each(|&node| visit(node));
        match self.statements[id].kind {
            Statement::Declare(_, binder, value) => {
                each(&[self.binder_type(binder), value.map(expr)])
            }
            Statement::Function(_, function) => visit(Node::Function(function)),
            Statement::Expr(value) | Statement::Throw(value) | Statement::Import(.., value) => {
                visit(expr(value));
            }
            Statement::Return(value) => each(&[value.map(expr)]),
            Statement::Block(ref body) => body.iter().copied().map(statement).for_each(visit),
            Statement::If(test, then, otherwise) => {
                each(&[Some(expr(test)), Some(statement(then)), otherwise.map(statement)]);
            }
            Statement::While(test, body) => each(&[Some(expr(test)), Some(statement(body))]),
            Statement::For { start, test, update, body } => {
                each(&[
                    start.map(statement),
                    test.map(expr),
                    update.map(expr),
                    Some(statement(body)),
                ]);
            }
            Statement::Export(declaration) => visit(statement(declaration)),
            Statement::Alias(_, _, meaning) => visit(Node::Type(meaning)),
            Statement::Try(body, _, handler) => {
                each(&[Some(statement(body)), Some(statement(handler))])
            }
            Statement::Break
            | Statement::Continue
            | Statement::Debugger
            | Statement::Empty
            | Statement::ExportNames(..) => {}
        }
    }

    fn expr_children(&self, id: ExprId, visit: &mut impl FnMut(Node)) {
        let mut each = |parts: &[ExprId]| parts.iter().for_each(|&part| visit(Node::Expr(part)));
        match self.exprs[id].kind {
            Expr::Literal(_) | Expr::Name(_) | Expr::This => {}
            Expr::Unary(_, part) | Expr::Spread(part) | Expr::Field(part, _) => each(&[part]),
            Expr::Binary(_, left, right) | Expr::Assign(left, right) | Expr::Index(left, right) => {
                each(&[left, right]);
            }
            Expr::Conditional(test, then, otherwise) => each(&[test, then, otherwise]),
            Expr::Call(callee, ref arguments) | Expr::New(callee, ref arguments) => {
                each(&[callee]);
                each(arguments);
            }
            Expr::Array(ref elements) => each(elements),
            Expr::Broken(ref blocks) => blocks.iter().copied().map(Node::Statement).for_each(visit),
            Expr::Lambda(function) | Expr::Function(function) => visit(Node::Function(function)),
            Expr::As(value, annotation) => {
                each(&[value]);
                visit(Node::Type(annotation.ty));
            }
            Expr::Record(ref members) => members.iter().for_each(|&member| match member {
                Member::Named(_, value) | Member::Spread(value) => each(&[value]),
                Member::Quoted(key, value) => each(&[key, value]),
                Member::Delete(_) => {}
            }),
        }
    }

    fn type_children(&self, id: TypeId, visit: &mut impl FnMut(Node)) {
        match &self.types[id].kind {
            Type::Literal(_) => {}
            Type::Named(_, parts)
            | Type::Union(parts)
            | Type::Intersection(parts)
            | Type::Tuple(parts) => {
                parts.iter().copied().map(Node::Type).for_each(visit);
            }
            Type::Pairs { heads, end, .. } => {
                heads.iter().chain(end).copied().map(Node::Type).for_each(visit);
            }
            Type::Function(parameters, result) => {
                self.parameter_types(parameters).chain([Node::Type(*result)]).for_each(visit);
            }
            Type::Array(part) | Type::Generic(_, part) | Type::Predicate { holds: part, .. } => {
                visit(Node::Type(*part))
            }
            Type::Record(fields) => fields.iter().for_each(|field| visit(Node::Type(field.ty))),
        }
    }
}
