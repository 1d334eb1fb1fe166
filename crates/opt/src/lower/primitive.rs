//! Operators and the library's primitives.

use castoff_core::{ExprId, Kinds, Operand, Primitive};
use castoff_source::Span;

use super::Body;
use crate::ir::{Arguments, Check, Value};
use crate::op::{Comparison, Mode, Op, Operator, Service, Side};

/// The most values that one instruction takes. A longer array is built in batches, so
/// that its elements are not all live at once.
pub const MOST_OPERANDS: usize = 64;

impl Body<'_, '_> {
    pub(super) fn primitive(
        &mut self,
        expr: ExprId,
        primitive: Primitive,
        operands: &[Operand],
    ) -> Option<Value> {
        let span = self.program.exprs[expr].span;
        if primitive == Primitive::MakeArray && operands.len() > MOST_OPERANDS {
            return self.gather(operands.iter().map(|operand| (operand.value, false)), span);
        }
        let mut values = Arguments::new();
        for operand in operands {
            values.push(self.value(operand.value)?);
            self.watch_primitive(expr, primitive, values.len());
        }
        for (index, operand) in operands.iter().enumerate() {
            if let Some(cast) = operand.cast {
                let left = if index > 0 { Some(values[0]) } else { None };
                values[index] = self.cast(cast, values[index], left)?;
            }
        }
        if primitive.converts_to_numbers() {
            for value in &mut values {
                if self.code.kinds(*value) != Kinds::NUMBER {
                    let site = self.site(span);
                    *value = self.code.emit(Op::ToNumber, &[*value, site]);
                }
            }
        }
        self.prepare_deeply(expr, primitive, &mut values)?;
        let result = match primitive {
            Primitive::ArrayGet | Primitive::ArraySet => self.access(expr, &values)?,
            _ => self.apply(primitive, &values, span)?,
        };
        (!self.code.kinds(result).is_empty()).then_some(result)
    }

    /// Reads an element or, given a third value, writes it.
    fn access(&mut self, expr: ExprId, values: &[Value]) -> Option<Value> {
        let span = self.program.exprs[expr].span;
        let (view, site) = (self.code.emit(Op::View, &values[..1]), self.site(span));
        // A view reaches nothing of what `pair` has made.
        let is_in_bounds = self.code.kinds(values[0]) == Kinds::ARRAY
            && self.shared.facts.copies.as_ref().is_some_and(|it| it.is_in_bounds(expr));
        if is_in_bounds && self.shared.options.audit {
            let reaches = self.code.emit(Op::Reaches, &[view, values[1]]);
            let claim = Check::Fact("this index is that of an element".to_owned());
            self.require(reaches, claim, values[1], span)?;
        }
        let op = if values.len() == 2 { Op::Element } else { Op::SetElement };
        let element = self.code.emit(op, &[&[view], values, &[site]].concat());
        self.code.function.values[element].is_in_bounds = is_in_bounds;
        Some(values.get(2).copied().unwrap_or(element))
    }

    fn apply(&mut self, primitive: Primitive, values: &[Value], span: Span) -> Option<Value> {
        if let Some(kinds) = primitive.tested_kinds() {
            return Some(self.code.emit(Op::Is(kinds), values));
        }
        Some(match primitive {
            Primitive::Add => self.overloaded(values[0], values[1], |body, a, b, numbers| {
                if numbers {
                    body.arithmetic(Operator::Add, &[a, b])
                } else {
                    body.service(Service::Concat, &[a, b], span)
                }
            })?,
            _ if let Some(operator) = primitive.operator() => self.arithmetic(operator, values),
            Primitive::Negate => {
                let minus_one = self.code.number(-1.0);
                self.arithmetic(Operator::Multiply, &[values[0], minus_one])
            }
            Primitive::Math(function) => self.code.emit(Op::Math(function), values),

            Primitive::Less => self.order(Comparison::Less, values[0], values[1], span)?,
            Primitive::Greater => self.order(Comparison::Less, values[1], values[0], span)?,
            Primitive::LessOrEqual => {
                self.order(Comparison::LessOrEqual, values[0], values[1], span)?
            }
            Primitive::GreaterOrEqual => {
                self.order(Comparison::LessOrEqual, values[1], values[0], span)?
            }
            Primitive::Equal => self.equal(values),
            Primitive::NotEqual => {
                let equal = self.equal(values);
                self.code.emit(Op::Not, &[equal])
            }
            Primitive::Not => self.code.emit(Op::Not, values),

            Primitive::IsPair => self.is_pair(values[0]),
            Primitive::Pair => self.code.emit(Op::MakePair, values),
            Primitive::Head => self.part(Side::Head, values),
            Primitive::Tail => self.part(Side::Tail, values),
            Primitive::SetHead => self.part(Side::Head, values),
            Primitive::SetTail => self.part(Side::Tail, values),

            Primitive::MakeArray => self.code.emit(Op::MakeArray, values),
            Primitive::ArrayLength => self.code.emit(Op::Length, values),
            Primitive::CharAt => {
                let (view, site) = (self.code.emit(Op::Units, &values[..1]), self.site(span));
                self.code.emit(Op::CharAt, &[view, values[0], values[1], site])
            }

            _ => {
                let mut values = values.to_vec();
                values.resize(primitive.describe().arity.most, self.undefined());
                let result = self.service(Service::Primitive(primitive), &values, span);
                use Primitive::{Display, DisplayList, DrawData, RawDisplay};
                let shows = matches!(primitive, Display | RawDisplay | DisplayList | DrawData);
                if shows { values[0] } else { result }
            }
        })
    }

    pub(super) fn service(&mut self, service: Service, values: &[Value], span: Span) -> Value {
        let site = self.site(span);
        self.code.emit(Op::Service(service), &[values, &[site]].concat())
    }

    fn arithmetic(&mut self, operator: Operator, values: &[Value]) -> Value {
        let op = Op::Arithmetic(operator, Mode::Float);
        values[1..].iter().fold(values[0], |a, &b| self.code.emit(op, &[a, b]))
    }

    /// Reads a part of a pair or, given a second value, writes it.
    pub(super) fn part(&mut self, side: Side, values: &[Value]) -> Value {
        let access = self.shared.pairs.access(self.code.kinds(values[0]), side);
        if values.len() == 1 {
            return self.code.emit(Op::Part(side, access), values);
        }
        self.code.emit(Op::SetPart(side, access), values);
        self.undefined()
    }

    fn equal(&mut self, values: &[Value]) -> Value {
        let numbers = values.iter().all(|&value| self.code.kinds(value) == Kinds::NUMBER);
        self.code.emit(
            if numbers { Op::Compare(Comparison::Equal, Mode::Float) } else { Op::Same },
            values,
        )
    }

    fn order(&mut self, comparison: Comparison, a: Value, b: Value, span: Span) -> Option<Value> {
        self.overloaded(a, b, |body, mut a, mut b, numbers| {
            if !numbers {
                (a, b) = (body.service(Service::Order, &[a, b], span), body.code.number(0.0));
            }
            body.code.emit(Op::Compare(comparison, Mode::Float), &[a, b])
        })
    }

    /// Applies an operator whose operands are two numbers or two strings, and tells it which.
    fn overloaded(
        &mut self,
        a: Value,
        b: Value,
        operator: impl Fn(&mut Self, Value, Value, bool) -> Value,
    ) -> Option<Value> {
        let a = self.code.narrow(a, self.code.kinds(b))?;
        let (arms, after) = ([self.code.label(), self.code.label()], self.code.label());
        let are_numbers = self.code.emit(Op::Is(Kinds::NUMBER), &[a]);
        self.code.branch(are_numbers, arms);
        for (label, kinds) in arms.into_iter().zip([Kinds::NUMBER, Kinds::STRING]) {
            if self.code.enter(label).is_some()
                && let (Some(a), Some(b)) = (self.code.narrow(a, kinds), self.code.narrow(b, kinds))
            {
                let result = operator(self, a, b, kinds == Kinds::NUMBER);
                self.code.jump(after, &[result]);
            }
        }
        self.code.enter_with_value(after)
    }
}
