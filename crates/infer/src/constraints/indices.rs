//! The indices that a function's own text keeps below the length of an array.
//!
//! A general type must hold for every caller, so it cannot use what [`bounds`](crate::bounds) proves of
//! this program's calls. It knows three ways to go through an array, none of which a call can upset,
//! because an array never shrinks:
//!
//! ```js
//! for (let i = 0; i < array_length(a); i = i + 1) { f(a[i]); }             // the index is tested
//! for (let i = array_length(a) - 1; i >= 0; i = i - 1) { f(a[i]); }        // it only goes down
//! for (let i = 0; i < n; i = i + 1) { f(a[array_length(a) - 1 - i]); }     // what is taken only grows
//! ```
//!
//! In each, `f` is given the type of the elements, and not `undefined` too. An index that is negative
//! or no whole number needs no care, since the read then fails.

use castoff_core::{ExprId, ExprKind, Literal, Operand, Primitive, VarId};

use super::rules::Rules;

/// How many constants are looked through, as in `const n = array_length(a); const last = n - 1;`.
const DEEPEST: usize = 4;

/// That `index + margin < array_length(array)`.
#[derive(Clone, Copy, PartialEq)]
pub struct Below {
    pub index: VarId,
    pub array: VarId,
    margin: i32,
}

/// A variable that starts at a whole number, and only changes by whole steps in one direction.
enum Counter {
    /// It starts at this number, and never goes down.
    Up(i32),
    /// It starts at the length of this array plus this number, and never goes up.
    Down(VarId, i32),
}

impl Rules<'_> {
    /// What follows for an index if a comparison gives `answer`.
    pub fn below(&self, primitive: Primitive, operands: &[Operand], answer: bool) -> Option<Below> {
        let (left, right) = (operands.first()?.value, operands.get(1)?.value);
        // NaN makes a comparison false, but it is no index.
        let (smaller, larger, is_strict) = match (primitive, answer) {
            (Primitive::Less, true) | (Primitive::GreaterOrEqual, false) => (left, right, true),
            (Primitive::LessOrEqual, true) | (Primitive::Greater, false) => (left, right, false),
            (Primitive::Greater, true) | (Primitive::LessOrEqual, false) => (right, left, true),
            (Primitive::GreaterOrEqual, true) | (Primitive::Less, false) => (right, left, false),
            _ => return None,
        };
        let (index, added) = self.offset(smaller);
        let (array, beyond) = self.length(larger, DEEPEST)?;
        let margin = added - beyond - i32::from(!is_strict);
        Some(Below { index: self.local_name(index)?, array, margin })
    }

    /// Whether the index of `a[i]` is below the length, if it is an index at all.
    pub fn is_within(&self, operands: &[Operand]) -> bool {
        let Some(array) = self.local_name(operands[0].value) else { return false };
        let (index, added) = self.offset(operands[1].value);
        let is_tested = self.local_name(index).is_some_and(|index| {
            // A fraction just below 1, plus 1, is rounded to 2.
            let is_exact = added <= 0 || self.counter(index).is_some();
            let mut known = self.at.narrowed.below.iter();
            is_exact && known.any(|it| (it.index, it.array) == (index, array) && added <= it.margin)
        });
        is_tested
            || self.at_most(index).is_some_and(|(own, beyond)| own == array && beyond + added < 0)
    }

    /// An array, and a number such that `expr` is never above their sum.
    fn at_most(&self, expr: ExprId) -> Option<(VarId, i32)> {
        let counter = |expr: ExprId| self.counter(self.local_name(expr)?);
        if let Some(Counter::Down(array, beyond)) = counter(expr) {
            return Some((array, beyond));
        }
        match self.program.form(expr) {
            ExprKind::Primitive { primitive: Primitive::Subtract, operands }
                if let Some(Counter::Up(start)) = counter(operands[1].value) =>
            {
                let (array, beyond) = self.length(operands[0].value, DEEPEST)?;
                Some((array, beyond - start))
            }
            _ => self.length(expr, DEEPEST),
        }
    }

    fn counter(&self, name: VarId) -> Option<Counter> {
        let uses = &self.survey.variables[name];
        let steps = uses.assignments.iter().map(|&value| {
            let (before, step) = self.offset(value);
            (self.local_name(before) == Some(name)).then_some(step)
        });
        let steps: Vec<i32> = steps.collect::<Option<_>>()?;
        let start = uses.initialiser?;
        if let Some(start) = self.small_number(start) {
            return steps.iter().all(|&step| step >= 0).then_some(Counter::Up(start));
        }
        let (array, beyond) = self.length(start, DEEPEST)?;
        let is_down = steps.iter().all(|&step| step <= 0) && !self.survey.assigned.contains(array);
        is_down.then_some(Counter::Down(array, beyond))
    }

    /// The name that an expression is, unless a call may assign it.
    fn local_name(&self, expr: ExprId) -> Option<VarId> {
        match *self.program.form(expr) {
            ExprKind::Read { variable, .. } if !self.is_state(variable) => Some(variable),
            _ => None,
        }
    }

    fn small_number(&self, expr: ExprId) -> Option<i32> {
        match *self.program.form(expr) {
            ExprKind::Literal(Literal::Number(number)) if number == f64::from(number as i8) => {
                Some(number as i32)
            }
            _ => None,
        }
    }

    /// An expression as another plus a small whole number.
    fn offset(&self, expr: ExprId) -> (ExprId, i32) {
        let kind = self.program.form(expr);
        if let ExprKind::Primitive { primitive, ref operands } = *kind
            && matches!(primitive, Primitive::Add | Primitive::Subtract)
            && let Some(number) = self.small_number(operands[1].value)
        {
            return (operands[0].value, if primitive == Primitive::Add { number } else { -number });
        }
        (expr, 0)
    }

    /// The array whose length, now or earlier, an expression is, and what it adds to that.
    fn length(&self, expr: ExprId, depth: usize) -> Option<(VarId, i32)> {
        let (expr, added) = self.offset(expr);
        match *self.program.form(expr) {
            ExprKind::Primitive { primitive: Primitive::ArrayLength, ref operands } => {
                Some((self.local_name(operands[0].value)?, added))
            }
            ExprKind::Read { variable, .. } => {
                let value = self.survey.value_of(variable)?;
                let (array, earlier) = self.length(value, depth.checked_sub(1)?)?;
                (!self.survey.assigned.contains(array)).then_some((array, added + earlier))
            }
            _ => None,
        }
    }
}
