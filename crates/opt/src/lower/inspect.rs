//! The part of a deep cast that compiled code makes by itself.
//!
//! A mark is needed only if a write may break its type, or to end the walk of large or cyclic data.
//! Small data that no write can break are just looked at, each time. If `p` may have been made with an
//! `undefined` in its head, and its tail is proved:
//!
//! ```text
//! p as Pair<number, List<string>>      is p a pair, and head(p) a number? If not, ask the runtime
//! ```
//!
//! For any other data the test is of the mark, and for a function it is of the guard. The invariant is that an inspection passes a value only
//! if the runtime would, and would leave no mark or guard that could be missed.

use castoff_core::deep::{Form, MOST_LITERALS};
use castoff_core::{AnnotationId, Field, Kinds, Primitive};

use super::Body;
use super::deep::Deep;
use crate::ir::{Block, Value};
use crate::op::{Op, Service, Side};

/// How many parts of a value are looked at, at most. So many cost about as much as leaving a mark.
const MOST_INSPECTED: usize = 12;

impl Deep<'_> {
    /// The one form of a type, if its values can be looked at and left with no mark.
    fn unmarked_form(&self, ty: AnnotationId) -> Option<&Form> {
        match &self.types[ty].forms[..] {
            [form @ Form::Tuple(parts)] if parts.len() == 2 && !self.is_watched(ty) => Some(form),
            [form @ Form::Record(_)] => Some(form),
            _ => None,
        }
    }

    /// That form, if an inspection of it ends soon, and meets no function that would want a guard.
    fn inspected_form(&self, ty: AnnotationId) -> Option<&Form> {
        let (form, mut count) = (self.unmarked_form(ty)?, 0);
        let mut pending = form.parts();
        while let Some(part) = pending.pop() {
            count += usize::from(!self.types.is_proved(part));
            if count > MOST_INSPECTED || self.has_arrow(part) {
                return None;
            }
            pending.extend(self.unmarked_form(part).into_iter().flat_map(Form::parts));
        }
        Some(form)
    }
}

impl Body<'_, '_> {
    /// Goes on if a look shows that a cast of `value` to a type has nothing to do, and else to `unsure`.
    pub(super) fn inspect(&mut self, value: Value, ty: AnnotationId, unsure: Block) -> Option<()> {
        let union = &self.shared.deep.types[ty];
        if union.is_everything() {
            return Some(());
        }
        let (mut shape, has_forms) = (union.shape.clone(), !union.forms.is_empty());
        shape.literals.truncate(MOST_LITERALS);
        let [passed, other] = [self.code.label(), self.code.label()];
        let has_shape = self.has_shape(value, &shape);
        self.code.branch(has_shape, [passed, if has_forms { other } else { unsure }]);
        if self.code.enter(other).and_then(|()| self.inspect_parts(value, ty, unsure)).is_some() {
            self.code.jump(passed, &[]);
        }
        self.code.enter(passed)
    }

    fn inspect_parts(&mut self, value: Value, ty: AnnotationId, unsure: Block) -> Option<()> {
        // An audit asserts the parts that are proved, which takes the runtime.
        let form = self.shared.deep.inspected_form(ty).filter(|_| !self.shared.options.audit);
        let kinds = self.code.kinds(value);
        let is_arrow = matches!(self.shared.deep.types[ty].forms[..], [Form::Function(_)]);
        match form.cloned() {
            Some(Form::Tuple(parts)) if kinds.contains(Kinds::PAIR) && !self.shared.pairs.grow => {
                let pair = self.go_on_with(value, Kinds::PAIR, unsure)?;
                for (side, ty) in [Side::Head, Side::Tail].into_iter().zip(parts) {
                    if !self.shared.deep.types.is_proved(ty) {
                        let part = self.part(side, &[pair]);
                        self.inspect(part, ty, unsure)?;
                    }
                }
                Some(())
            }
            Some(Form::Record(fields)) => {
                let record = self.go_on_with(value, Kinds::RECORD, unsure)?;
                for field in fields {
                    if !self.shared.deep.types.is_proved(field.annotation) {
                        self.inspect_field(record, field, unsure)?;
                    }
                }
                Some(())
            }
            _ if kinds.intersects(Kinds::INDEXABLE) && !is_arrow => {
                let has_passed = self.code.emit(Op::HasPassed(ty), &[value]);
                self.go_on_provided(has_passed, unsure)
            }
            _ if is_arrow => {
                let value = self.go_on_with(value, Kinds::FUNCTION, unsure)?;
                let has_passed = self.code.emit(Op::HasGuard(ty), &[value]);
                self.go_on_provided(has_passed, unsure)
            }
            _ => {
                self.code.jump(unsure, &[]);
                None
            }
        }
    }

    fn inspect_field(&mut self, record: Value, field: Field, unsure: Block) -> Option<()> {
        let span = self.program.functions[self.here().version.function].span;
        let held = self.service(Service::Primitive(Primitive::Field(field.name)), &[record], span);
        let [present, passed] = [self.code.label(), self.code.label()];
        let may_be_absent = self.code.emit(Op::Is(Kinds::UNDEFINED), &[held]);
        self.code.branch(may_be_absent, [if field.optional { passed } else { unsure }, present]);
        if self
            .code
            .enter(present)
            .and_then(|()| self.inspect(held, field.annotation, unsure))
            .is_some()
        {
            self.code.jump(passed, &[]);
        }
        self.code.enter(passed)
    }

    /// Goes on with `value` if it has one of these kinds.
    fn go_on_with(&mut self, value: Value, kinds: Kinds, otherwise: Block) -> Option<Value> {
        let has_kind = self.code.emit(Op::Is(kinds), &[value]);
        self.go_on_provided(has_kind, otherwise)?;
        self.code.narrow(value, kinds)
    }

    fn go_on_provided(&mut self, condition: Value, otherwise: Block) -> Option<()> {
        let next = self.code.label();
        self.code.branch(condition, [next, otherwise]);
        self.code.enter(next)
    }
}
