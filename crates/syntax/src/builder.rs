//! What the grammar's actions call to add nodes to the tree.
//!
//! The builder knows the height of each node as it is made, so it finds a tree that is too deep
//! without ever walking one.

use std::cell::Cell;

use castoff_source::{FileId, Span};

use crate::ast::*;
use crate::token::Text;
use crate::{MAX_NESTING, Node, literal};

pub struct Builder<'a> {
    ast: &'a mut Ast,
    text: Text<'a>,
    file: FileId,
    /// The heights of the nodes that have no parent yet. Reductions use them up last in, first out.
    orphans: Vec<u32>,
    /// The first node that is too deep. The parser's supply of tokens ends once there is one.
    too_deep: &'a Cell<Option<Span>>,
}

impl<'a> Builder<'a> {
    pub fn new(
        ast: &'a mut Ast,
        text: Text<'a>,
        file: FileId,
        too_deep: &'a Cell<Option<Span>>,
    ) -> Self {
        Self { ast, text, file, orphans: Vec::new(), too_deep }
    }

    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    pub fn expr(&mut self, start: u32, end: u32, kind: Expr) -> ExprId {
        // A record is built one field at a time, each around the last.
        let levels =
            if let Expr::Record(members) = &kind { members.len().max(1) as u32 } else { 1 };
        let id = self.ast.exprs.push(Spanned { kind, span: self.span(start, end) });
        self.measure(Node::Expr(id), levels);
        id
    }

    pub fn statement(&mut self, start: u32, end: u32, kind: Statement) -> StatementId {
        let id = self.ast.statements.push(Spanned { kind, span: self.span(start, end) });
        let levels = u32::from(matches!(self.ast.statements[id].kind, Statement::Block(_)));
        self.measure(Node::Statement(id), levels);
        id
    }

    /// A statement that nests without a block of its own: a link in a chain of `else if`.
    pub fn chained(&mut self, statement: StatementId) -> StatementId {
        if let Some(height) = self.orphans.last_mut() {
            *height += 1;
        }
        statement
    }

    pub fn ty(&mut self, start: u32, end: u32, kind: Type) -> TypeId {
        let levels = if let Type::Pairs { heads, .. } = &kind { heads.len() as u32 + 1 } else { 1 };
        let id = self.ast.types.push(Spanned { kind, span: self.span(start, end) });
        self.measure(Node::Type(id), levels);
        id
    }

    /// The one type in `parts`, or their union or intersection.
    pub fn joined(
        &mut self,
        start: u32,
        end: u32,
        parts: Vec<TypeId>,
        join: fn(Vec<TypeId>) -> Type,
    ) -> TypeId {
        if let [only] = parts[..] { only } else { self.ty(start, end, join(parts)) }
    }

    pub fn function(&mut self, function: Function) -> FunctionId {
        let levels = u32::from(matches!(function.body, Body::Block(_)));
        let id = self.ast.functions.push(function);
        self.measure(Node::Function(id), levels);
        id
    }

    fn measure(&mut self, node: Node, levels: u32) {
        let mut tallest = 0;
        self.ast.for_each_child(node, |_| tallest = tallest.max(self.orphans.pop().unwrap_or(0)));
        self.orphans.push(tallest + levels);
        if tallest + levels > MAX_NESTING && self.too_deep.get().is_none() {
            self.too_deep.set(Some(self.ast.span(node)));
        }
    }

    pub fn name(&mut self, start: u32, end: u32) -> Name {
        let span = self.span(start, end);
        Name {
            symbol: self
                .ast
                .intern(&literal::name(self.text.at(span)).expect("the lexer has read it")),
            span,
        }
    }

    pub fn is_spelt(&self, name: Name, word: &str) -> bool {
        self.text.at(name.span) == word
    }

    pub fn binder(&mut self, name: Name, annotation: Option<Annotation>) -> BinderId {
        self.ast.binders.push(Binder { name, annotation })
    }

    pub fn number(&self, start: u32, end: u32) -> f64 {
        literal::number(self.text.at(self.span(start, end))).expect("the lexer has read it")
    }

    pub fn string(&self, start: u32, end: u32) -> Literal {
        let units = literal::string(self.text.at(self.span(start, end)));
        Literal::String(units.expect("the lexer has read it").into())
    }
}
