//! What a test shows of a name that is never assigned.
//!
//! A test of the name, or of a part of it, leaves only the members for which it can come out that way.
//! The invariant of a [`Value`] is that it stays true for life. So where a write could take a pair
//! from one member of a union to another, a test rules out neither.
//!
//! ```js
//! const area = (s: Pair<"dot", null> | Pair<"box", Size>): Size | null =>
//!     head(s) === "box" ? tail(s) : null;    // here s has only its second form
//! ```

use castoff_core::role::{Part, Role};
use castoff_core::{Conditional, ExprId, ExprKind, Kinds, Literal, Operand, Shape, VarId};

use super::table::Table;
use super::value::{Member, Value};
use super::walk::Walk;

/// A step from a value to one of its parts.
enum Step {
    Element(usize),
    Field(castoff_core::StringId),
}

impl Walk<'_, '_> {
    /// Narrows the names in `test`, given that it has come out as `outcome`.
    pub fn assume(&mut self, test: ExprId, outcome: bool) {
        let program = self.program;
        if !self.table.spend(1) {
            return;
        }
        match program.exprs[program.uncast(test)].kind {
            ExprKind::If { test, then, form: Conditional::And, .. } if outcome => {
                self.assume(test, true);
                self.assume(then, true);
            }
            ExprKind::If { test, otherwise, form: Conditional::Or, .. } if !outcome => {
                self.assume(test, false);
                self.assume(otherwise, false);
            }
            ExprKind::Primitive { primitive, ref operands } => match primitive.describe().role {
                Role::Not => self.assume(operands[0].value, !outcome),
                Role::Test => self.narrow(operands[0].value, &primitive.tested_shape(), outcome),
                Role::Equality(if_same) => {
                    for (tested, other) in [(0, 1), (1, 0)] {
                        if let ExprKind::Literal(it) = program.exprs[operands[other].value].kind {
                            self.narrow(operands[tested].value, &shape_of(it), outcome == if_same);
                        }
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }

    /// The name that `expr` is a part of, and the steps from it.
    fn path(&self, expr: ExprId) -> Option<(VarId, Vec<Step>)> {
        let program = self.program;
        let (primitive, operands) = match &program.exprs[program.uncast(expr)].kind {
            &ExprKind::Read { variable, .. } => return Some((variable, Vec::new())),
            ExprKind::Primitive { primitive, operands } => (primitive, operands),
            _ => return None,
        };
        let index = |operand: Operand| match program.exprs[operand.value].kind {
            ExprKind::Literal(literal) => Value::from(literal).index(),
            _ => None,
        };
        let step = match primitive.describe().role {
            Role::Load(Part::Head) => Step::Element(0),
            Role::Load(Part::Tail) => Step::Element(1),
            Role::Load(Part::Element) => Step::Element(index(operands[1])?),
            Role::Load(Part::Field(name)) => Step::Field(name),
            _ => return None,
        };
        let (variable, mut steps) = self.path(operands[0].value)?;
        steps.push(step);
        Some((variable, steps))
    }

    /// Narrows the name that `expr` is a part of, given whether that part has `shape`.
    fn narrow(&mut self, expr: ExprId, shape: &Shape, has_it: bool) {
        let Some((variable, steps)) = self.path(expr) else { return };
        if self.survey.assigned.contains(variable) {
            return;
        }
        let (table, before) = (self.table, self.read(variable));
        table.spend(before.members.len() * (1 + steps.len()));
        let is_possible = |member: &Member| {
            let part = steps.iter().fold(member.clone().into(), |value, step| match *step {
                Step::Element(index) => table.element(&value, Some(index)),
                Step::Field(name) => table.field(&value, name),
            });
            !filter(table, part, shape, has_it).is_empty()
        };
        let (mut after, others): (Vec<_>, Vec<_>) =
            before.members.into_iter().partition(is_possible);
        let may_move = |member: &Member| matches!(member, &Member::Checked(_, form) if self.hazards.is_movable(form));
        if after.iter().any(may_move) {
            let is_sequence = |it: &Member| table.member_kinds(it) == Kinds::INDEXABLE;
            after.extend(others.into_iter().filter(is_sequence));
        }
        let mut unknown = Value::from(before.unknown);
        if steps.is_empty() {
            unknown = filter(table, unknown, shape, has_it);
        }
        self.scope.narrow(variable, unknown.or(Value { unknown: Kinds::empty(), members: after }));
    }
}

/// The values that are `===` to a constant.
fn shape_of(literal: Literal) -> Shape {
    match literal {
        Literal::Number(_) | Literal::String(_) => {
            Shape { literals: vec![literal], ..Shape::default() }
        }
        _ => Shape::of(literal.kind()),
    }
}

/// Those of some values that may have a shape now, or those that may lack it.
fn filter(table: &Table, mut value: Value, shape: &Shape, has_it: bool) -> Value {
    if !has_it {
        value.unknown -= shape.kinds;
        value.members.retain(|member| !table.is_within(member, shape));
        return value;
    }
    value.members.retain(|member| match member {
        Member::Constant(_) => table.is_within(member, shape),
        _ if table.length(member).is_some() => table.is_within(member, shape),
        _ => table.member_kinds(member).intersects(shape.possible_kinds()),
    });
    let constants = shape.literals.iter().filter(|it| value.unknown.contains(it.kind()));
    value.members.extend(constants.map(|&literal| Member::Constant(literal)));
    value.unknown &= if shape.pairs { shape.kinds | Kinds::INDEXABLE } else { shape.kinds };
    value
}
