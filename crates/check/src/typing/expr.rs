//! The typing relations on expressions. Applications are in `calls`.

use castoff_core::Field;
use castoff_core::{Annotation, Kinds, Literal};
use castoff_source::{Chapter, Diagnostic, Span};
use castoff_syntax::ast::{BinaryOperator, Expr, ExprId, Member, Spanned, UnaryOperator};
use castoff_syntax::instead_of_field;
use rustc_hash::FxHashSet;

use super::Step;
use super::judge::{Judge, Typed};
use super::types::Form::Plain;
use super::types::{Basic, Form, Type};
use crate::library::assignment;
use crate::names::Meaning;

impl Judge<'_> {
    pub fn expr(&mut self, id: ExprId) -> Typed {
        self.typing.types.budget.replenish();
        let ast = self.resolved.ast;
        let Spanned { ref kind, span } = ast.exprs[id];
        let ty = match *kind {
            Expr::Literal(ref literal) => self.typing.types.literal(literal),
            Expr::Name(_) => self.name(id),
            Expr::Unary(operator, operand) => self.unary(operator, operand, span),
            Expr::Binary(..) if self.resolved.names.misread.contains(id) => Type::ANY,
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
                self.typing.types.make(Annotation::Array(element))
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
                let found = self.expr(record);
                self.typing.types.project(found.ty, step).unwrap_or_else(|| {
                    let error = self.clash(found, span, "the value before `.`", "be a record");
                    error.help = instead_of_field(ast, record, name);
                    Type::ANY
                })
            }
            Expr::Field(..) | Expr::Function(_) | Expr::New(..) | Expr::This | Expr::Broken(_) => {
                Type::ANY
            }
        };
        Typed { ty, span }
    }

    /// The type that `step` leads to. If no value of `from` allows the step, that is an error.
    pub fn read(&mut self, from: Typed, step: Step, whole: Span, role: &str, wanted: &str) -> Type {
        self.typing.types.project(from.ty, step).unwrap_or_else(|| {
            self.clash(from, whole, role, wanted);
            Type::ANY
        })
    }

    fn name(&mut self, id: ExprId) -> Type {
        match self.resolved.names.meanings[id] {
            Meaning::Declared(binder) if self.resolved.names.ambiguous.contains(binder) => {
                Type::ANY
            }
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
            Meaning::Declared(binder) if self.resolved.names.ambiguous.contains(binder) => {}
            Meaning::Declared(binder) => self.expect_value_of(binder, value, span),
            // The target is `a[i]`, or a name that has been reported.
            Meaning::Unknown => {
                _ = self.expect(value, place.ty, span, || "the new element".to_owned())
            }
            _ => {
                let name = self.resolved.sources.text(place.span);
                let message = format!("cannot assign to the library's constant `{name}`");
                self.errors.push(Diagnostic::error(span, message).with_help(assignment::HELP));
            }
        }
        value.ty
    }

    fn record(&mut self, members: &[Member], span: Span) -> Type {
        let (mut changes, mut open) = (Vec::new(), false);
        for &member in members {
            let (name, value) = match member {
                Member::Named(name, value) => (name, Some(self.expr(value).ty)),
                Member::Delete(name) => (name, None),
                Member::Quoted(..) => return Type::ANY,
                Member::Spread(original) => {
                    let (original, any_record) =
                        (self.expr(original), Annotation::Record(Vec::new()));
                    let wanted = self.typing.types.make(any_record);
                    self.expect(original, wanted, span, || "the value after `...`".to_owned());
                    open = true;
                    continue;
                }
            };
            let name = self.typing.types.field_name(self.resolved.ast.spelling(name.symbol));
            changes.push((name, value));
        }
        // The last word on each field is the one that counts.
        let mut seen = FxHashSet::default();
        let last = changes.into_iter().rev().filter(|&(name, _)| seen.insert(name));
        let mut fields: Vec<_> = last
            .filter_map(|(name, ty)| Some(Field { name, annotation: ty?, optional: false }))
            .collect();
        fields.reverse();
        self.typing.types.make(if open {
            Plain(Annotation::Record(fields))
        } else {
            Form::Exact(fields)
        })
    }
}
