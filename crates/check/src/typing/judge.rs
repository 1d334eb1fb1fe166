//! The typing relations on statements and expressions. Applications are in `calls`.
//!
//! Each `return` is checked on its own against the annotation on the result, as in js-slang.

use castoff_core::{Kinds, Literal};
use castoff_source::{Chapter, Diagnostic, Span, Variant};
use castoff_syntax::ast::*;

use super::overlap::Functions;
use super::types::{Field, Form, Type};
use super::written::{AliasScope, Reader};
use super::{Step, Typing, Written};
use crate::Resolved;
use crate::imports::Module;
use crate::names::Meaning;

/// Checks one file, and returns `outer` with the file's aliases added.
pub fn module(
    typing: &mut Typing,
    resolved: Resolved,
    module: &Module,
    outer: AliasScope,
    errors: &mut Vec<Diagnostic>,
) -> AliasScope {
    let (extended, aliases) = (module.variant == Variant::Extended, AliasScope::default());
    let mut judge =
        Judge { typing, resolved, errors, extended, aliases, result: None, returns: false };
    judge.aliases = judge.reader().declare_aliases(&module.statements, outer);
    judge.block(&module.statements);
    judge.aliases
}

pub struct Judge<'a> {
    pub typing: &'a mut Typing,
    pub resolved: Resolved<'a>,
    pub errors: &'a mut Vec<Diagnostic>,
    extended: bool,
    aliases: AliasScope,
    /// The annotation on the result of the current function.
    result: Option<Written>,
    /// Whether the current function has had a `return`.
    returns: bool,
}

/// An expression whose type has been found.
#[derive(Clone, Copy)]
pub struct Typed {
    pub ty: Type,
    pub span: Span,
}

impl Judge<'_> {
    fn reader(&mut self) -> Reader<'_> {
        Reader {
            ast: self.resolved.ast,
            types: &mut self.typing.types,
            errors: self.errors,
            chapter: self.resolved.chapter,
            extended: self.extended,
            in_library: false,
            scopes: [&self.aliases, &self.typing.trees],
            type_parameters: &[],
        }
    }

    fn written(&mut self, annotation: Annotation) -> Written {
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

    fn expect_written(
        &mut self,
        found: Typed,
        written: Option<Written>,
        whole: Span,
        role: impl FnOnce() -> String,
    ) {
        if let Some(Written { ty, span }) = written
            && let Some(error) = self.expect(found, ty, whole, role)
        {
            *error = error.clone().with_label(span, "because of this annotation");
        }
    }

    fn condition(&mut self, test: ExprId, whole: Span) {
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
    fn heading(&mut self, id: FunctionId) -> Type {
        let function = &self.resolved.ast.functions[id];
        function.parameters.iter().for_each(|parameter| self.declare(parameter.binder));
        let arrow =
            self.reader().arrow(&function.parameters, function.result.map(|result| result.ty));
        self.typing.results[id] = function.result.map(|result| self.written(result));
        self.typing.predicates[id] = arrow.predicate;
        self.typing.types.function(arrow)
    }

    fn body(&mut self, id: FunctionId) {
        let function = &self.resolved.ast.functions[id];
        let outer = (self.result, self.returns);
        (self.result, self.returns) = (self.typing.results[id], false);
        for rest in function.parameters.iter().filter(|parameter| parameter.rest) {
            let ty = self.typing.types.make(Form::Array(Type::ANY));
            let span = self.resolved.ast.binders[rest.binder].name.span;
            self.expect_written(Typed { ty, span }, self.typing.binders[rest.binder], span, || {
                "this parameter".to_owned()
            });
        }
        match &function.body {
            Body::Expr(value) => self.returned(*value, function.span),
            Body::Block(body) => self.block(body),
        }
        if let Some(Written { ty, span }) = self.result
            && !self.returns
            && !self.overlap(Type::UNDEFINED, ty)
        {
            let message = format!(
                "this function must return a `{}`, but has no `return`",
                self.typing.types.show(ty)
            );
            self.errors.push(
                Diagnostic::error(function.span, message)
                    .with_label(span, "because of this annotation"),
            );
        }
        (self.result, self.returns) = outer;
    }

    fn returned(&mut self, value: ExprId, whole: Span) {
        let value = self.expr(value);
        self.expect_written(value, self.result, whole, || "the result".to_owned());
        self.returns = true;
    }

    fn block(&mut self, statements: &[StatementId]) {
        for &statement in statements {
            match *self.resolved.ast.unexported(statement) {
                Statement::Declare(_, binder, _) => self.declare(binder),
                Statement::Function(binder, function) => {
                    self.typing.environment[binder] = Some(self.heading(function))
                }
                _ => {}
            }
        }
        statements.iter().for_each(|&statement| self.statement(statement));
    }

    fn statement(&mut self, id: StatementId) {
        let ast = self.resolved.ast;
        let span = ast.statements[id].span;
        match *ast.unexported(id) {
            Statement::Declare(_, binder, Some(value)) => self.assigned(binder, value, span),
            Statement::Function(_, function) => self.body(function),
            Statement::Expr(value) => _ = self.expr(value),
            Statement::Return(Some(value)) => self.returned(value, span),
            Statement::Return(None) => self.returns = true,
            Statement::Block(ref body) => self.block(body),
            Statement::If(test, then, otherwise) => {
                self.condition(test, span);
                std::iter::once(then).chain(otherwise).for_each(|branch| self.statement(branch));
            }
            Statement::While(test, body) => {
                self.condition(test, span);
                self.statement(body);
            }
            Statement::For { start, test, update, body } => {
                self.block(start.as_slice());
                test.into_iter().for_each(|test| self.condition(test, span));
                update.into_iter().for_each(|update| _ = self.expr(update));
                self.statement(body);
            }
            _ => {}
        }
    }

    fn assigned(&mut self, binder: BinderId, value: ExprId, whole: Span) {
        let value = self.expr(value);
        self.expect_value_of(binder, value, whole);
    }

    fn expect_value_of(&mut self, binder: BinderId, value: Typed, whole: Span) {
        let name = self.resolved.ast.name_of(binder);
        self.expect_written(value, self.typing.binders[binder], whole, || {
            format!("the value of `{name}`")
        });
    }

    pub fn expr(&mut self, id: ExprId) -> Typed {
        let ast = self.resolved.ast;
        let Spanned { ref kind, span } = ast.exprs[id];
        let ty = match *kind {
            Expr::Literal(ref literal) => {
                let form = self.typing.types.form_of(literal);
                self.typing.types.make(form)
            }
            Expr::Name(_) => self.name(id),
            Expr::Unary(operator, operand) => self.unary(operator, operand, span),
            Expr::Binary(operator, left, right) => self.binary(operator, left, right, span),
            Expr::Conditional(test, then, otherwise) => {
                self.condition(test, span);
                let branches = [then, otherwise].map(|branch| self.expr(branch).ty);
                self.typing.types.union(branches)
            }
            Expr::Call(callee, ref arguments) => self.call(callee, arguments, span),
            Expr::Spread(array) => {
                let array = self.expr(array);
                self.read(array, Step::Element(None), span, "a spread argument", "be an array")
            }
            Expr::Lambda(function) => {
                let ty = self.heading(function);
                self.body(function);
                ty
            }
            Expr::Assign(target, value) => self.assignment(target, value, span),
            Expr::Array(ref elements) => {
                let elements: Vec<Type> =
                    elements.iter().map(|&element| self.expr(element).ty).collect();
                let element =
                    if elements.is_empty() { Type::ANY } else { self.typing.types.union(elements) };
                self.typing.types.make(Form::Array(element))
            }
            Expr::Index(array, index) => {
                let (array, position) = (self.expr(array), self.expr(index));
                self.expect(position, Type::NUMBER, span, || "the index".to_owned());
                self.read(
                    array,
                    Step::element(ast, index),
                    span,
                    "the value before `[`",
                    "be an array",
                )
            }
            Expr::As(value, annotation) => {
                let (value, written) = (self.expr(value), self.written(annotation));
                self.expect_written(value, Some(written), span, || {
                    "the value before `as`".to_owned()
                });
                self.typing.assertions.insert(id, written);
                written.ty
            }
            Expr::Record(ref members) => self.record(members, span),
            Expr::Field(record, name) if self.extended => {
                let step = Step::Field(self.typing.types.field_name(ast.spelling(name.symbol)));
                let record = self.expr(record);
                self.read(record, step, span, "the value before `.`", "be a record")
            }
            Expr::Field(..) | Expr::Function(_) | Expr::New(..) | Expr::This => Type::ANY,
        };
        Typed { ty, span }
    }

    pub fn read(&mut self, from: Typed, step: Step, whole: Span, role: &str, wanted: &str) -> Type {
        self.typing.types.project(from.ty, step).unwrap_or_else(|| {
            self.clash(from, whole, role, wanted);
            Type::ANY
        })
    }

    fn name(&mut self, id: ExprId) -> Type {
        match self.resolved.names.meanings[id] {
            Meaning::Declared(binder) => self.typing.environment[binder].unwrap_or(Type::ANY),
            Meaning::Constant(Literal::Undefined) => Type::UNDEFINED,
            Meaning::Constant(_) => Type::NUMBER,
            Meaning::ProgramText => Type::STRING,
            Meaning::Library(entry) => {
                let generic = self.library_type(entry);
                self.typing.types.substitute(generic, &[])
            }
            Meaning::Unknown => Type::ANY,
        }
    }

    fn unary(&mut self, operator: UnaryOperator, operand: ExprId, span: Span) -> Type {
        let (wanted, result) = match operator {
            UnaryOperator::Negate => (Type::NUMBER, Type::NUMBER),
            UnaryOperator::Not => (Type::BOOLEAN, Type::BOOLEAN),
            UnaryOperator::TypeOf => (Type::ANY, Type::STRING),
            UnaryOperator::Plus => (Type::ANY, Type::NUMBER),
        };
        let operand = self.expr(operand);
        self.expect(operand, wanted, span, || format!("the operand of `{}`", operator.spelling()));
        result
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> Type {
        use BinaryOperator::*;
        let (left, right) = (self.expr(left), self.expr(right));
        let (for_left, for_right, result) = match operator {
            And | Or => {
                (Type::BOOLEAN, Type::ANY, self.typing.types.union([Type::BOOLEAN, right.ty]))
            }
            Subtract | Multiply | Divide | Remainder => (Type::NUMBER, Type::NUMBER, Type::NUMBER),
            Equal | NotEqual if self.resolved.chapter >= Chapter::Three => return Type::BOOLEAN,
            _ => {
                let both = self.addable(left.ty, right.ty);
                (both, both, if operator == Add { both } else { Type::BOOLEAN })
            }
        };
        for (operand, wanted, side) in [(left, for_left, "left"), (right, for_right, "right")] {
            self.expect(operand, wanted, span, || {
                format!("the {side} operand of `{}`", operator.spelling())
            });
        }
        result
    }

    /// What both operands of `+` must be: the first that is surely a number or a string decides.
    fn addable(&mut self, left: Type, right: Type) -> Type {
        let decided =
            [left, right].into_iter().find_map(|operand| match self.typing.types.kinds(operand) {
                Kinds::NUMBER => Some(Type::NUMBER),
                Kinds::STRING => Some(Type::STRING),
                _ => None,
            });
        decided.unwrap_or_else(|| self.typing.types.union([Type::NUMBER, Type::STRING]))
    }

    fn assignment(&mut self, target: ExprId, value: ExprId, span: Span) -> Type {
        let (place, value) = (self.expr(target), self.expr(value));
        match self.resolved.names.meanings[target] {
            Meaning::Declared(binder) => self.expect_value_of(binder, value, span),
            Meaning::Unknown => {
                _ = self.expect(value, place.ty, span, || "the new element".to_owned())
            }
            _ => {
                let name = self.resolved.sources.text(place.span);
                self.errors.push(Diagnostic::error(
                    span,
                    format!("cannot assign to the library's constant `{name}`"),
                ));
            }
        }
        value.ty
    }

    fn record(&mut self, members: &[Member], span: Span) -> Type {
        let (mut fields, mut open): (Vec<Field>, bool) = (Vec::new(), false);
        for &member in members {
            let (name, value) = match member {
                Member::Named(name, value) => (name, Some(self.expr(value).ty)),
                Member::Delete(name) => (name, None),
                Member::Quoted(..) => return Type::ANY,
                Member::Spread(original) => {
                    let (original, any_record) =
                        (self.expr(original), Form::Record { fields: Vec::new(), open: true });
                    let wanted = self.typing.types.make(any_record);
                    self.expect(original, wanted, span, || "the value after `...`".to_owned());
                    open = true;
                    continue;
                }
            };
            let name = self.typing.types.field_name(self.resolved.ast.spelling(name.symbol));
            fields.retain(|field| field.name != name);
            fields.extend(value.map(|ty| Field { name, ty, optional: false }));
        }
        self.typing.types.make(Form::Record { fields, open })
    }
}
