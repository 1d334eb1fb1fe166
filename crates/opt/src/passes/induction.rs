//! Induction variables: which indices a loop will use, in terms of what exists before it starts.
//!
//! A *counter* is a parameter of the header that each round moves in one direction. It stays between
//! its first value and whatever a test in the loop compares it with. An index that is a counter plus
//! an offset then lies between two ends, which can be checked once.
//!
//! ```text
//! for (let i = 0; i < n; i = i + 1) { ... a[i + 1] ... }
//!
//! counter        i, which rises from 0 and stays below n
//! requirement    a has an element at max(0, n - 1) + 1
//! ```

use castoff_core::Kinds;

use super::comparisons::Comparisons;
use super::small_loops::SmallLoop;
use crate::flow::Flow;
use crate::ir::{Block, End, Function, Instruction, Value};
use crate::op::{Comparison, Mode, Op, Operator};

/// The greatest constant in an index. A sum of a few such is still exact.
const LARGEST_OFFSET: f64 = (1u64 << 30) as f64;
/// How deeply the additions in an index are followed. A sum has only three parts.
const DEEPEST_SUM: u32 = 3;

/// A value that a counter does not pass.
#[derive(Clone, Copy, PartialEq)]
pub struct Limit {
    /// It exists before the loop, or is the length of an array that does.
    pub value: Value,
    /// Whether the counter does not even reach it.
    pub is_strict: bool,
}

/// One end of the values of a counter.
#[derive(Clone, Copy, PartialEq)]
pub enum Extreme {
    /// Its first value.
    First(Value),
    /// The greater of its first value and the last integer within a limit.
    Greatest(Value, Limit),
    /// The lesser of the two.
    Least(Value, Limit),
}

/// An index that can be computed before the loop: the sum of three parts.
#[derive(Clone, Copy, PartialEq)]
pub struct Index {
    pub extreme: Option<Extreme>,
    /// An integer that exists before the loop, and whether it is added or subtracted.
    pub offset: Option<(Operator, Value)>,
    pub constant: f64,
}

/// An index that must be within the reach of a view.
#[derive(Clone, Copy, PartialEq)]
pub struct Requirement {
    pub view: Value,
    pub index: Index,
    /// Whether it stands for all indices below it, or else for all above.
    pub is_top: bool,
}

/// An index as a parameter of the header plus the other parts of an [`Index`].
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Sum {
    pub counter: Option<Value>,
    pub offset: Option<(Operator, Value)>,
    pub constant: f64,
}

pub struct Counter {
    pub first: Value,
    next: Value,
    rises: bool,
    /// What each round adds, if that is a constant.
    pub step: Option<f64>,
}

/// The indices of one loop.
pub struct Induction<'f> {
    pub function: &'f Function,
    pub flow: &'f Flow,
    pub body: &'f SmallLoop,
    /// Values of the loop that will also be computed before it.
    pub lifted: &'f [Value],
}

impl Induction<'_> {
    /// Whether a value can be had before the loop.
    pub fn is_invariant(&self, value: Value) -> bool {
        !self.body.defines(value) || self.lifted.contains(&value)
    }

    /// The index of an access through a view that exists before the loop.
    pub fn index(&self, access: Value) -> Option<Sum> {
        let arguments = &self.function.values[access].arguments;
        if self.is_invariant(arguments[0]) { self.sum(arguments[2], DEEPEST_SUM) } else { None }
    }

    /// The least and the greatest index of an access in `block`, if the loop can end only after it
    /// has used exactly those and all between.
    pub fn exact_ends(&self, block: Block, access: Value) -> Option<[Index; 2]> {
        let (function, flow) = (self.function, self.flow);
        let Sum { counter, offset, constant } = self.index(access)?;
        let counter = self.counter(counter?).filter(|it| it.step.map(f64::abs) == Some(1.0))?;
        let &[(last, outside)] = self.body.exits(function).as_slice() else { return None };
        let End::Branch(condition, [_, otherwise]) = function.blocks[last].end else { return None };
        let Instruction { op: Op::Compare(comparison, _), arguments, .. } =
            &function.values[condition]
        else {
            return None;
        };
        let (next, value) =
            if counter.rises { (arguments[0], arguments[1]) } else { (arguments[1], arguments[0]) };
        let is_counted = otherwise == outside
            && *comparison != Comparison::Equal
            && function.origin(next) == function.origin(counter.next)
            && self.is_invariant(value)
            && function.kinds(value) == Kinds::NUMBER
            && (offset.is_none() || function.values[value].ty.range.is_integer());
        if !is_counted || !flow.dominates(block, last) || !flow.dominates(last, self.body.latch) {
            return None;
        }
        let (first, limit) =
            (counter.first, Limit { value, is_strict: *comparison == Comparison::Less });
        let ends = if counter.rises {
            [Extreme::First(first), Extreme::Greatest(first, limit)]
        } else {
            [Extreme::Least(first, limit), Extreme::First(first)]
        };
        Some(ends.map(|extreme| Index { extreme: Some(extreme), offset, constant }))
    }

    /// What makes sure that an access in `block` is always within reach, if anything does. If it
    /// `trusts_lengths`, a length may be a limit, though the loop might lengthen its array.
    pub fn requirements(
        &self,
        comparisons: &Comparisons,
        (block, access): (Block, Value),
        trusts_lengths: bool,
    ) -> Option<Vec<Requirement>> {
        let Instruction { op: Op::Element | Op::SetElement | Op::CharAt, arguments, .. } =
            &self.function.values[access]
        else {
            return None;
        };
        let (view, index) = (arguments[0], arguments[2]);
        let Sum { counter, offset, constant } = self.index(access)?;
        let require = |extreme, is_top| Requirement {
            view,
            index: Index { extreme, offset, constant },
            is_top,
        };
        let Some(parameter) = counter else {
            return Some(vec![require(None, true), require(None, false)]);
        };
        let counter = self.counter(parameter)?;
        let end = |is_top: bool| {
            let far = if is_top { Extreme::Greatest } else { Extreme::Least };
            // A limit with a fraction is rounded as a double, to which an offset could not be added.
            let is_exact = |limit: &Limit| {
                offset.is_none() || self.function.values[limit.value].ty.range.is_integer()
            };
            let extreme = if is_top == counter.rises {
                let limit = self.limit(comparisons, block, parameter, &counter, trusts_lengths);
                far(counter.first, limit.filter(is_exact)?)
            } else {
                Extreme::First(counter.first)
            };
            Some(require(Some(extreme), is_top))
        };
        let range = |value: Value| self.function.values[value].ty.range;
        let bounds = comparisons.on(self.function, self.flow, block, index);
        let here = bounds.fold(range(index), |known, bound| bound.apply(known, range(bound.other)));
        let may_be_negative = here.low < 0.0;
        let top = end(true)?;
        Some(if may_be_negative { vec![top, end(false)?] } else { vec![top] })
    }

    fn is_integer_before(&self, value: Value) -> bool {
        let ty = self.function.values[value].ty;
        self.is_invariant(value) && ty.kinds == Kinds::NUMBER && ty.range.is_integer()
    }

    fn sum(&self, value: Value, depth: u32) -> Option<Sum> {
        let origin = self.function.origin(value);
        let Instruction { op, arguments, ty, .. } = &self.function.values[origin];
        if self.is_integer_before(value) {
            return Some(match ty.range.single().filter(|n| n.abs() <= LARGEST_OFFSET) {
                Some(constant) => Sum { constant, ..Sum::default() },
                None => Sum { offset: Some((Operator::Add, value)), ..Sum::default() },
            });
        }
        if self.function.blocks[self.body.header].parameters.contains(&origin) {
            return Some(Sum { counter: Some(origin), ..Sum::default() });
        }
        let Op::Arithmetic(operator @ (Operator::Add | Operator::Subtract), Mode::Integer) = *op
        else {
            return None;
        };
        let depth = depth.checked_sub(1)?;
        let (a, mut b) = (self.sum(arguments[0], depth)?, self.sum(arguments[1], depth)?);
        if operator == Operator::Subtract {
            let opposite =
                |sign| if sign == Operator::Add { Operator::Subtract } else { Operator::Add };
            let offset = b.offset.map(|(sign, value)| (opposite(sign), value));
            if b.counter.is_some() {
                return None;
            }
            b = Sum { counter: None, offset, constant: -b.constant };
        }
        if a.counter.and(b.counter).is_some() || a.offset.and(b.offset).is_some() {
            return None;
        }
        Some(Sum {
            counter: a.counter.or(b.counter),
            offset: a.offset.or(b.offset),
            constant: a.constant + b.constant,
        })
    }

    pub fn counter(&self, parameter: Value) -> Option<Counter> {
        let function = self.function;
        let at =
            function.blocks[self.body.header].parameters.iter().position(|&p| p == parameter)?;
        let [first, next] = [self.body.before, self.body.latch]
            .map(|from| function.blocks[from].end.arguments()[at]);
        let maker = &function.values[function.origin(next)];
        let is_own = |value: Value| function.origin(value) == parameter;
        let (adds, step) = match (maker.op, maker.arguments.as_slice()) {
            (Op::Arithmetic(_, Mode::Float), _) => return None,
            (Op::Arithmetic(Operator::Add, _), &[a, step] | &[step, a]) if is_own(a) => {
                (true, step)
            }
            (Op::Arithmetic(Operator::Subtract, _), &[a, step]) if is_own(a) => (false, step),
            _ => return None,
        };
        let step = function.values[step].ty.range;
        let first_is_integer = function.values[first].ty.range.is_integer();
        let constant = step.single().map(|step| if adds { step } else { -step });
        let counter = Counter { first, next, rises: adds == (step.low >= 0.0), step: constant };
        let has_one_direction = step.low >= 0.0 || step.high <= 0.0;
        if first_is_integer && has_one_direction { Some(counter) } else { None }
    }

    /// What the counter is tested against, either before `block` or before it goes round.
    fn limit(
        &self,
        comparisons: &Comparisons,
        block: Block,
        parameter: Value,
        counter: &Counter,
        trusts_lengths: bool,
    ) -> Option<Limit> {
        let tested = [(block, parameter), (self.body.latch, counter.next)].into_iter();
        let bounds =
            tested.flat_map(|(at, value)| comparisons.on(self.function, self.flow, at, value));
        bounds.filter(|bound| !bound.squared).find_map(|bound| {
            let relation = bound.relation;
            let is_above = relation.on_left == relation.holds;
            let is_strict = (relation.comparison == Comparison::Less) == relation.holds;
            if relation.comparison == Comparison::Equal || is_above != counter.rises {
                return None;
            }
            Some(Limit {
                value: self.before_loop(bound.other, counter.rises, trusts_lengths)?,
                is_strict,
            })
        })
    }

    /// A number that can be had before the loop, and that `other` is never above, or never below.
    fn before_loop(&self, other: Value, is_above: bool, trusts_lengths: bool) -> Option<Value> {
        let function = self.function;
        let Instruction { op, arguments, ty, .. } = &function.values[other];
        let is_length = *op == Op::Length && self.is_invariant(arguments[0]) && trusts_lengths;
        if is_length && function.kinds(arguments[0]) == Kinds::ARRAY
            || self.is_invariant(other) && ty.kinds == Kinds::NUMBER
        {
            return Some(other);
        }
        // Two counters that approach each other are each within the other's first value.
        function.blocks[self.body.header].parameters.iter().find_map(|&parameter| {
            let counter = self.counter(parameter)?;
            let is_it =
                [parameter, function.origin(counter.next)].contains(&function.origin(other));
            if is_it && counter.rises != is_above { Some(counter.first) } else { None }
        })
    }
}
