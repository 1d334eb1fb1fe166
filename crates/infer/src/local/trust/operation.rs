//! What primitives and calls yield, and which marks and guards they put to the test.
//!
//! A write to marked data casts the new value to the type of its place, and a call of a guard casts
//! the arguments. These casts stand nowhere in the text. The invariant is that each is either idle, or
//! makes its form watched.
//!
//! ```js
//! const a: number[] = [];
//! a[0] = 1;                   // idle
//! a[1] = prompt("more?");     // not so, and the cast on `[]` stays to leave its mark
//! ```

use castoff_core::deep::Form;
use castoff_core::role::{Part, Role};
use castoff_core::{Argument, CastId, ExprId, Kinds, Operand, Primitive, StringId, Target};

use super::hazards::Hazard;
use super::value::{Field, Member, New, Value};
use super::walk::Walk;

/// The most fields of a new record that are followed. Each field makes a copy of those before it.
const MOST_FIELDS: usize = 64;

/// Whether anything takes the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Used,
    Dropped,
}

impl Walk<'_, '_> {
    pub fn operation(
        &mut self,
        expr: ExprId,
        primitive: Primitive,
        operands: &[Operand],
        outcome: Outcome,
    ) -> Value {
        let (table, mut values) = (self.table, Vec::with_capacity(operands.len()));
        for operand in operands {
            let value = self.expression(operand.value);
            let value = match operand.cast {
                Some(cast) if self.program.casts[cast].target == Target::LikeLeft => {
                    let kinds = table.kinds(&values[0]) | table.kinds(&value);
                    self.judge(cast, kinds.within(Kinds::NUMBER) || kinds.within(Kinds::STRING));
                    value
                }
                Some(cast) => self.cast(cast, value),
                None => value,
            };
            values.push(value);
        }
        self.arrive(expr);
        let description = primitive.describe();
        let index = |part| match part {
            Part::Head => Some(0),
            Part::Tail => Some(1),
            _ => values[1].index(),
        };
        match description.role {
            _ if values.iter().any(Value::is_empty) => Value::default(),
            Role::Pass => values.swap_remove(0),
            Role::Sum => (table.kinds(&values[0]) & table.kinds(&values[1])).into(),
            Role::Load(Part::Field(name)) => table.field(&values[0], name),
            Role::Load(part) => table.element(&values[0], index(part)),
            Role::Store(part) => {
                let (mut written, mut result) =
                    (values[values.len() - 1].clone(), description.result);
                // `a[i] = x` yields the value too, with whatever the array's marks have done to it.
                if part == Part::Element && outcome == Outcome::Used {
                    written = self.escape(&written);
                    result = written.unknown;
                }
                self.write(expr, &values[0], index(part), &written);
                result.into()
            }
            Role::Sequence => New::Sequence(values).into(),
            Role::Record(None) => New::Record(Default::default()).into(),
            Role::Record(Some(name)) => self.change_field(&values[0], name, values.get(1)),
            Role::Compute
            | Role::Not
            | Role::Equality(_)
            | Role::Test
            | Role::TypeOf
            | Role::Tree
            | Role::Tokens => description.result.into(),
        }
    }

    /// A copy of a record, in which a field has this value or is absent.
    fn change_field(&mut self, original: &Value, name: StringId, value: Option<&Value>) -> Value {
        let mut copies = Value::default();
        for mut record in self.table.records(original) {
            record.fields.retain(|field| field.name != name);
            match value {
                Some(value) if record.fields.len() < MOST_FIELDS => {
                    record.fields.push(Field { name, value: value.clone(), may_be_absent: false });
                }
                Some(value) => {
                    self.escape(value);
                    record.is_open = true;
                }
                None => {}
            }
            copies = copies.or(New::Record(record).into());
        }
        copies
    }

    /// A write at `index`, or at an index that is not known.
    fn write(&mut self, expr: ExprId, object: &Value, index: Option<usize>, written: &Value) {
        let table = self.table;
        if table.unknown_kinds(object).intersects(Kinds::INDEXABLE) {
            self.hazards.note_unknown_write(self.place);
            self.escape(written);
        } else {
            self.findings.writes.push((expr, object.forms().collect()));
        }
        // New data have no mark, and nothing can read them after the write.
        for form in object.forms() {
            let part = match &table.forms[form] {
                &Form::Array(element) => Some(element),
                tuple => index.and_then(|index| tuple.element(index)),
            };
            let is_idle =
                part.is_some_and(|part| self.pass(written.clone(), table.id(part)).is_none());
            self.hazards.note_use(form, Hazard::Write(self.place), is_idle);
            // The value may be held to a type other than that of this part.
            if part.is_none() || self.hazards.is_movable(form) {
                self.escape(written);
                self.hazards.expose(form);
            }
        }
    }

    pub fn call(
        &mut self,
        expr: ExprId,
        callee: ExprId,
        arguments: &[Argument],
        cast: CastId,
    ) -> Value {
        let function = self.expression(callee);
        let values: Vec<_> = arguments.iter().map(|it| self.expression(it.value)).collect();
        self.arrive(expr);
        if arguments.iter().any(|argument| argument.spread) {
            self.judge(cast, false);
            let function = self.escape(&function);
            return self.apply(&function, values);
        }
        let takes_them = |member| self.takes(member, values.len());
        self.judge(cast, function.unknown.is_empty() && function.members.iter().all(takes_them));
        let Some(named) = self.survey.named_by(self.program, callee) else {
            return self.apply(&function, values);
        };
        if let Some(result) = self.call_library(named, &values) {
            return result;
        }
        let Some(entry) = self.enter(named, values) else { return Value::default() };
        if entry.is_trusted {
            self.findings.calls.push(expr);
        }
        entry.result
    }

    /// Whether a member is a function that takes this many arguments.
    fn takes(&self, member: &Member, count: usize) -> bool {
        match *member {
            Member::Closure(function) => self.accepts(function, count),
            Member::Delay(_) => count == 0,
            Member::Checked(_, form) if let Form::Function(arrows) = &self.table.forms[form] => {
                arrows[0].parameters.len() == count
            }
            _ => false,
        }
    }

    /// What a call of `function` yields.
    pub fn apply(&mut self, function: &Value, arguments: Vec<Value>) -> Value {
        let (table, mut result) = (self.table, Value::default());
        if table.unknown_kinds(function).contains(Kinds::FUNCTION) {
            self.hazards.note_unknown_call(self.place);
            arguments.iter().for_each(|argument| _ = self.escape(argument));
            result = Value::anything();
        }
        for member in &function.members {
            match *member {
                _ if !table.spend(1 + arguments.len()) => break,
                Member::Closure(function) => {
                    if let Some(entry) = self.enter(function, arguments.clone()) {
                        result = result.or(entry.result);
                    }
                }
                Member::Delay(ref chain) => result = result.or(chain.rest()),
                Member::Checked(_, form) if let Form::Function(arrows) = &table.forms[form] => {
                    let mut is_idle = arrows[0].parameters.len() == arguments.len();
                    for (argument, &parameter) in arguments.iter().zip(&arrows[0].parameters) {
                        is_idle &= self.pass(argument.clone(), table.id(parameter)).is_none();
                    }
                    self.hazards.note_use(form, Hazard::Call(self.place), is_idle);
                    result = result.or(table.of_part(arrows[0].result));
                }
                _ => {}
            }
        }
        result
    }
}
