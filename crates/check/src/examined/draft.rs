//! The core form of a program that has errors, so that the rest of it can be given types.
//!
//! Each expression that cannot be lowered becomes a *hole*: a call of the library's `$anything`,
//! which may return any value. Such a program is for analysis only, and must never be run.

use castoff_core::{Program, World};
use castoff_source::{Sources, Span, Variant};
use castoff_syntax::Node;
use castoff_syntax::ast::{
    BinderId, Expr, ExprId, Member, Spanned, Statement, StatementId, UnaryOperator,
};
use cranelift_entity::EntitySet;

use super::Examined;
use crate::names::Meaning;
use crate::{TopLevel, early, library};

impl Examined {
    /// The program in the core language, with a hole for each error, unless too little of it makes
    /// sense. What it needs of the library is added to `sources`, which must be those examined.
    pub fn lower(&self, sources: &mut Sources) -> Option<Program> {
        let Self { modules, options, .. } = self;
        let mut top_level = TopLevel { ast: self.ast.clone(), ..self.top_level.clone() };
        if !self.errors.is_empty() {
            modules.last()?;
            let mut draft = Draft {
                top_level: &mut top_level,
                sources,
                imported: EntitySet::new(),
                has_records: options.variant == Variant::Extended,
            };
            for &statement in modules.iter().flat_map(|module| &module.statements) {
                if let Statement::Import(names, ..) = &self.ast.statements[statement].kind {
                    draft.imported.extend(names.iter().map(|&(_, local)| local));
                }
            }
            for &statement in modules.iter().flat_map(|module| &module.statements) {
                draft.mend(Node::Statement(statement), Place::default());
            }
            top_level.load_library(sources, options.chapter);
        }
        let mut program = top_level.lower(sources, modules, options, World::Closed);
        if !self.errors.is_empty() {
            program.verify().ok()?;
        }
        early::mark(&mut program);
        Some(program)
    }
}

struct Draft<'a> {
    top_level: &'a mut TopLevel,
    sources: &'a Sources,
    /// The names that imports declare. A use leads to one only if its import has failed.
    imported: EntitySet<BinderId>,
    has_records: bool,
}

/// What encloses a node.
#[derive(Clone, Copy, Default)]
struct Place {
    in_function: bool,
    in_loop: bool,
}

impl Draft<'_> {
    fn mend(&mut self, node: Node, mut place: Place) {
        match node {
            Node::Statement(id) => {
                let mended = self.statement(id, place);
                place.in_loop |= matches!(mended, Statement::While(..) | Statement::For { .. });
                self.top_level.ast.statements[id].kind = mended;
            }
            Node::Expr(id) if self.is_faulty(id) => return self.make_hole(id),
            Node::Function(_) => place = Place { in_function: true, in_loop: false },
            Node::Expr(_) | Node::Type(_) => {}
        }
        let mut children = Vec::new();
        self.top_level.ast.for_each_child(node, |child| children.push(child));
        children.into_iter().for_each(|child| self.mend(child, place));
    }

    fn statement(&mut self, id: StatementId, place: Place) -> Statement {
        let Spanned { kind, span } = self.top_level.ast.statements[id].clone();
        match kind {
            Statement::Declare(kind, name, None) => {
                Statement::Declare(kind, name, Some(self.hole(span)))
            }
            Statement::Return(value) => {
                match (value.unwrap_or_else(|| self.hole(span)), place.in_function) {
                    (value, true) => Statement::Return(Some(value)),
                    (value, false) => Statement::Expr(value),
                }
            }
            Statement::Break | Statement::Continue if !place.in_loop => Statement::Empty,
            Statement::For { start, test, update, body } => Statement::For {
                start: Some(start.unwrap_or_else(|| self.push(Statement::Empty, span))),
                test: Some(test.unwrap_or_else(|| self.hole(span))),
                update: Some(update.unwrap_or_else(|| self.hole(span))),
                body,
            },
            Statement::Expr(value) => match self.top_level.ast.exprs[value].kind.clone() {
                Expr::Broken(_) if self.sources.text(span).starts_with("return") => {
                    Statement::Return(Some(value))
                }
                // Each block inside it may run, or may not.
                Expr::Broken(blocks) => {
                    let conditionals = blocks.into_iter().map(|block| {
                        let test = self.hole(span);
                        self.push(Statement::If(test, block, None), span)
                    });
                    Statement::Block(conditionals.collect())
                }
                _ => kind,
            },
            _ => kind,
        }
    }

    fn is_faulty(&self, id: ExprId) -> bool {
        let TopLevel { ast, names, .. } = &*self.top_level;
        let is_spread = |&part: &ExprId| matches!(ast.exprs[part].kind, Expr::Spread(_));
        match ast.exprs[id].kind {
            Expr::Name(_) => match names.meanings[id] {
                Meaning::Declared(binder) => self.imported.contains(binder),
                meaning => matches!(meaning, Meaning::Unknown),
            },
            Expr::Assign(target, _) => {
                !matches!(ast.exprs[target].kind, Expr::Name(_) | Expr::Index(..))
                    || self.is_faulty(target)
            }
            Expr::Field(record, _) => !self.has_records || self.is_faulty(record),
            Expr::Array(ref elements) => elements.iter().any(is_spread),
            Expr::Record(ref members) => members.iter().enumerate().any(|(index, member)| {
                matches!((index, member), (_, Member::Quoted(..)) | (1.., Member::Spread(_)))
            }),
            Expr::Unary(UnaryOperator::Plus, _)
            | Expr::Function(_)
            | Expr::New(..)
            | Expr::This
            | Expr::Broken(_) => true,
            _ => false,
        }
    }

    fn push(&mut self, kind: Statement, span: Span) -> StatementId {
        self.top_level.ast.statements.push(Spanned { kind, span })
    }

    /// A new expression with no text, which [`Self::mend`] will make a hole.
    fn hole(&mut self, at: Span) -> ExprId {
        self.top_level
            .ast
            .exprs
            .push(Spanned { kind: Expr::This, span: Span { end: at.start, ..at } })
    }

    fn make_hole(&mut self, id: ExprId) {
        let TopLevel { ast, names, .. } = &mut *self.top_level;
        let entry = library::function("$anything").expect("misc.js declares it");
        let (kind, span) = (Expr::Name(ast.intern(entry.name)), ast.exprs[id].span);
        let callee = ast.exprs.push(Spanned { kind, span: Span { end: span.start, ..span } });
        names.meanings[callee] = Meaning::Library(entry);
        names.needed.push(entry);
        ast.exprs[id].kind = Expr::Call(callee, Vec::new());
    }
}
