//! The typing relations on statements and functions, and the reporting of clashes.
//!
//! The type of a body is the union of all that it may return, so a function is rejected only if none
//! of its results fits its annotation.

use castoff_source::{Diagnostic, Label, Span, Variant};
use castoff_syntax::ast::{
    Annotation, BinderId, Body, Expr, ExprId, FunctionId, Name, Statement, StatementId,
};

use super::overlap::Functions;
use super::types::{Basic, Type};
use super::written::{AliasScope, Reader};
use super::{Heading, Typing, Written};
use crate::Resolved;

pub struct Judge<'a> {
    pub typing: &'a mut Typing,
    pub resolved: Resolved<'a>,
    pub errors: &'a mut Vec<Diagnostic>,
    pub extended: bool,
    /// Whether the file has types. If it has none, its functions have type `any`.
    pub is_typed: bool,
    pub aliases: AliasScope,
    /// The type parameters in scope, the outermost first.
    variables: Vec<Name>,
    /// Each value that the current function has returned so far, and the construct that returns it.
    returned: Vec<(Typed, Span)>,
}

/// An expression whose type has been found.
#[derive(Clone, Copy)]
pub struct Typed {
    pub ty: Type,
    pub span: Span,
}

/// Whether control can reach the end of a statement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Returns,
    MayGoOn,
}

impl<'a> Judge<'a> {
    pub fn new(
        typing: &'a mut Typing,
        resolved: Resolved<'a>,
        variant: Variant,
        errors: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let (extended, is_typed) = (variant == Variant::Extended, variant != Variant::Default);
        let (aliases, variables, returned) = Default::default();
        Self { typing, resolved, errors, extended, is_typed, aliases, variables, returned }
    }

    pub fn reader(&mut self) -> Reader<'_> {
        Reader {
            ast: self.resolved.ast,
            types: &mut self.typing.types,
            errors: self.errors,
            chapter: self.resolved.chapter,
            extended: self.extended,
            in_library: false,
            scopes: [&self.aliases, &self.typing.trees],
            type_parameters: &[],
            variables: &self.variables,
            dynamic: &[],
        }
    }

    pub fn written(&mut self, annotation: Annotation) -> Written {
        Written {
            ty: self.reader().read(annotation.ty),
            span: self.resolved.ast.types[annotation.ty].span,
        }
    }

    pub fn overlap(&mut self, left: Type, right: Type) -> bool {
        let functions = if self.extended { Functions::ByArity } else { Functions::ByParts };
        self.typing.types.overlap(left, right, functions)
    }

    /// Reports that `role`, a part of the construct at `whole`, is not what it must be. The error is
    /// on the line where the construct starts, and points at the part if that is on the same line.
    pub fn clash(
        &mut self,
        found: Typed,
        whole: Span,
        role: &str,
        wanted: &str,
    ) -> &mut Diagnostic {
        let lead =
            self.resolved.sources.text(Span { end: found.span.start.max(whole.start), ..whole });
        let place = if lead.contains('\n') { whole } else { found.span };
        let message =
            format!("{role} must {wanted}, but has type `{}`", self.typing.types.show(found.ty));
        self.errors.push_mut(Diagnostic::error(place, message))
    }

    /// Reports a clash unless `found` is a success type of `wanted`.
    pub fn expect(
        &mut self,
        found: Typed,
        wanted: Type,
        whole: Span,
        role: impl FnOnce() -> String,
    ) -> Option<&mut Diagnostic> {
        if self.overlap(found.ty, wanted) {
            return None;
        }
        let wanted = format!("have type `{}`", self.typing.types.show(wanted));
        Some(self.clash(found, whole, &role(), &wanted))
    }

    pub fn expect_written(
        &mut self,
        found: Typed,
        written: Option<Written>,
        whole: Span,
        role: impl FnOnce() -> String,
    ) {
        if let Some(Written { ty, span }) = written
            && let Some(error) = self.expect(found, ty, whole, role)
        {
            error.labels.push(because_of(span));
        }
    }

    pub fn condition(&mut self, test: ExprId, whole: Span) {
        let test = self.expr(test);
        self.expect(test, Type::BOOLEAN, whole, || "the condition".to_owned());
    }

    fn declare(&mut self, binder: BinderId) {
        let written =
            self.resolved.ast.binders[binder].annotation.map(|annotation| self.written(annotation));
        self.typing.binders[binder] = written;
        self.typing.environment[binder] = written.map(|written| written.ty);
    }

    /// Records the annotations in a function's heading, and returns its type.
    pub fn heading(&mut self, id: FunctionId) -> Type {
        let function = &self.resolved.ast.functions[id];
        let (own, outer) = (&function.type_parameters.names, self.variables.len());
        self.reader().check_parameters(own);
        self.variables.extend(own);
        function.parameters.iter().for_each(|parameter| self.declare(parameter.binder));
        let arrow =
            self.reader().arrow(&function.parameters, function.result.map(|result| result.ty));
        self.typing.results[id] = function.result.map(|result| self.written(result));
        self.typing.predicates[id] = arrow.fixed.predicate;
        self.variables.truncate(outer);
        self.typing.headings[id] = Some(Heading { arrow: arrow.clone(), outer_variables: outer });
        self.typing.types.function(arrow)
    }

    pub fn body(&mut self, id: FunctionId) {
        let function = &self.resolved.ast.functions[id];
        for rest in function.parameters.iter().filter(|parameter| parameter.rest) {
            let ty = self.typing.types.make(castoff_core::Annotation::Array(Type::ANY));
            let span = self.resolved.ast.binders[rest.binder].name.span;
            let written = self.typing.binders[rest.binder];
            self.expect_written(Typed { ty, span }, written, span, || "this parameter".to_owned());
        }
        let (outer, outer_variables) = (std::mem::take(&mut self.returned), self.variables.len());
        self.variables.extend(&function.type_parameters.names);
        let ending = match &function.body {
            Body::Expr(value) => self.returning(*value, function.span),
            Body::Block(body) => self.block(body),
        };
        self.variables.truncate(outer_variables);
        let returned = std::mem::replace(&mut self.returned, outer);
        let Some(result) = self.typing.results[id] else { return };
        let at_end = (ending == Ending::MayGoOn).then_some(Type::UNDEFINED);
        let mut possible = returned.iter().map(|(value, _)| value.ty).chain(at_end);
        if possible.any(|ty| self.overlap(ty, result.ty)) {
            return;
        }
        if returned.is_empty() && ending == Ending::MayGoOn {
            let wanted = self.typing.types.show(result.ty);
            let message = format!("the result must have type `{wanted}`, but there is no `return`");
            let error = self.errors.push_mut(Diagnostic::error(function.span, message));
            error.labels.push(because_of(result.span));
        }
        for (value, whole) in returned {
            self.expect_written(value, Some(result), whole, || "the result".to_owned());
        }
    }

    fn returning(&mut self, value: ExprId, whole: Span) -> Ending {
        let value = self.expr(value);
        self.returned.push((value, whole));
        Ending::Returns
    }

    pub fn block(&mut self, statements: &[StatementId]) -> Ending {
        for &statement in statements {
            match *self.resolved.ast.unexported(statement) {
                Statement::Declare(_, binder, _) => self.declare(binder),
                Statement::Function(binder, function) if self.is_typed => {
                    self.typing.environment[binder] = Some(self.heading(function))
                }
                _ => {}
            }
        }
        let endings = statements.iter().map(|&statement| self.statement(statement));
        endings.min().unwrap_or(Ending::MayGoOn)
    }

    fn statement(&mut self, id: StatementId) -> Ending {
        let ast = self.resolved.ast;
        let span = ast.statements[id].span;
        match *ast.unexported(id) {
            Statement::Declare(_, binder, Some(value)) => {
                let value = self.expr(value);
                self.expect_value_of(binder, value, span);
            }
            Statement::Function(_, function) => self.body(function),
            // Text that does not parse may return anything.
            Statement::Expr(value) if matches!(ast.exprs[value].kind, Expr::Broken(_)) => {
                self.returning(value, span);
            }
            Statement::Expr(value) => _ = self.expr(value),
            Statement::Return(Some(value)) => return self.returning(value, span),
            Statement::Return(None) => return Ending::Returns,
            Statement::Block(ref body) => return self.block(body),
            Statement::If(test, then, otherwise) => {
                self.condition(test, span);
                let then = self.statement(then);
                return then
                    .max(otherwise.map_or(Ending::MayGoOn, |branch| self.statement(branch)));
            }
            Statement::While(test, body) => {
                self.condition(test, span);
                self.statement(body);
            }
            Statement::For { start, test, update, body } => {
                self.block(start.as_slice());
                if let Some(test) = test {
                    self.condition(test, span);
                }
                if let Some(update) = update {
                    self.expr(update);
                }
                self.statement(body);
            }
            _ => {}
        }
        Ending::MayGoOn
    }

    pub fn expect_value_of(&mut self, binder: BinderId, value: Typed, whole: Span) {
        let name = self.resolved.ast.name_of(binder);
        self.expect_written(value, self.typing.binders[binder], whole, || {
            format!("the value of `{name}`")
        });
    }
}

fn because_of(annotation: Span) -> Label {
    Label { span: annotation, message: "because of this annotation".to_owned() }
}
