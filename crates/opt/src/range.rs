//! Sets of doubles, and arithmetic on them: the abstract domain of intervals.
//!
//! Each operation gives a set that has every result for any members of its operands, and maybe more.
//!
//! ```text
//! 0..=99 plus 1             1..=100
//! 1..=100, if below 100     1..=99
//! 0..=9 times -1            -9..=0, and it may be -0, so it is no machine integer
//! ```
//!
//! The bounds are computed with the same rounded operations as the program's own numbers. Rounding
//! is monotone, so that is sound, and it makes counters converge: 2⁵³ + 1 rounds to 2⁵³, so a
//! number that only ever grows by one stays in `0..=2⁵³` and fits a machine integer for ever.

use castoff_core::MathFunction;

use crate::op::{Comparison, Operator};

/// Every integer of at most this size is a double.
const EXACT: f64 = (1u64 << 53) as f64;
/// The sum of two integers of less than this size fits 64 bits.
const MACHINE: f64 = (1u64 << 62) as f64;
/// The limit of a signed integer of 32 bits.
const WORD: f64 = (1u64 << 31) as f64;
/// A little above the length of any array.
const INDEX: f64 = (1u64 << 33) as f64;
/// Where a bound that keeps moving is put, so that inference ends. Each is a limit that some choice
/// of code turns on: a sign, the width of an integer, or whether a sum is exact.
const THRESHOLDS: [f64; 10] =
    [-MACHINE, -EXACT, -WORD, -1.0, 0.0, 1.0, WORD, INDEX, EXACT, MACHINE];

/// An interval, which counts `-0` as zero, and what is known of its members.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The least member. It is above `high` if the interval is empty.
    pub low: f64,
    /// The greatest member.
    pub high: f64,
    /// Whether a member may have a fraction.
    pub fractional: bool,
    /// Whether a member may be odd, or have a fraction.
    pub uneven: bool,
    /// Whether the set also has NaN.
    pub nan: bool,
    /// Whether a zero may be `-0`.
    pub minus_zero: bool,
}

impl Range {
    /// Every integer of at most this size is a double.
    pub const EXACT: f64 = EXACT;
    /// No number.
    pub const EMPTY: Self =
        Self { uneven: false, ..Self::integers(f64::INFINITY, f64::NEG_INFINITY) };
    /// Every number.
    pub const ALL: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        fractional: true,
        uneven: true,
        nan: true,
        minus_zero: true,
    };

    /// The indices of arrays.
    pub const INDICES: Self =
        Self { minus_zero: true, ..Self::integers(0.0, (u32::MAX - 1) as f64) };

    /// The integers from `low` to `high`.
    pub const fn integers(low: f64, high: f64) -> Self {
        Self { low, high, fractional: false, uneven: true, nan: false, minus_zero: false }
    }

    /// One number.
    pub fn of(number: f64) -> Self {
        if number.is_nan() {
            return Self { nan: true, ..Self::EMPTY };
        }
        Self {
            fractional: number.is_finite() && number.fract() != 0.0,
            uneven: number.is_finite() && number % 2.0 != 0.0,
            minus_zero: number == 0.0 && number.is_sign_negative(),
            ..Self::integers(number, number)
        }
    }

    /// Whether every member is held exactly by a machine integer.
    pub fn is_integer(self) -> bool {
        !(self.fractional || self.nan || self.minus_zero) && self.within(-MACHINE, MACHINE)
    }

    /// Whether the interval lies between two bounds.
    pub fn within(self, low: f64, high: f64) -> bool {
        low <= self.low && self.high <= high
    }

    /// Whether an integer operation with this result has certainly not been rounded.
    pub fn is_unrounded(self) -> bool {
        self.within(1.0 - EXACT, EXACT - 1.0)
    }

    /// The only member, if there is just one.
    pub fn single(self) -> Option<f64> {
        let is_single = self.low == self.high && !self.nan && !self.minus_zero;
        // Adding zero turns a bound of `-0` into `0`.
        if is_single { Some(self.low + 0.0) } else { None }
    }

    fn is_empty(self) -> bool {
        self.low > self.high
    }

    fn has_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    fn has_infinity(self) -> bool {
        self.low == f64::NEG_INFINITY || self.high == f64::INFINITY
    }

    fn may_be_negative(self) -> bool {
        self.low < 0.0 || self.minus_zero
    }

    /// The union.
    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            fractional: self.fractional || other.fractional,
            uneven: self.uneven || other.uneven,
            nan: self.nan || other.nan,
            minus_zero: self.minus_zero || other.minus_zero,
        }
    }

    /// `self`, with each bound that has moved since `before` pushed out to a threshold.
    pub fn widen_from(mut self, before: Self) -> Self {
        if before.is_empty() {
            return self;
        }
        if self.low < before.low {
            let below = THRESHOLDS.into_iter().rfind(|&threshold| threshold <= self.low);
            self.low = below.unwrap_or(f64::NEG_INFINITY);
        }
        if self.high > before.high {
            let above = THRESHOLDS.into_iter().find(|&threshold| threshold >= self.high);
            self.high = above.unwrap_or(f64::INFINITY);
        }
        self
    }

    /// The results of an operator.
    pub fn apply(operator: Operator, a: Self, b: Self) -> Self {
        match operator {
            Operator::Imul => return Self::integers(-WORD, WORD - 1.0),
            Operator::Pow | Operator::Atan2 => return Self::ALL,
            _ if a.is_empty() || b.is_empty() => {
                return Self { nan: a.nan || b.nan, ..Self::EMPTY };
            }
            _ => {}
        }
        let either = a.join(b);
        match operator {
            Operator::Add => a.add(b, a.minus_zero && b.minus_zero),
            Operator::Subtract => {
                a.add(Self { low: -b.high, high: -b.low, ..b }, a.minus_zero && b.has_zero())
            }
            Operator::Multiply => Self {
                nan: either.nan
                    || a.has_zero() && b.has_infinity()
                    || b.has_zero() && a.has_infinity(),
                minus_zero: a.scales_to_minus_zero(b)
                    || b.scales_to_minus_zero(a)
                    || a.fractional && b.fractional && either.may_be_negative(),
                fractional: either.fractional,
                uneven: either.fractional || a.uneven && b.uneven,
                ..a.corners(b, |x, y| x * y)
            },
            Operator::Divide if b.has_zero() || either.has_infinity() => Self::ALL,
            Operator::Divide => Self {
                nan: either.nan,
                minus_zero: a.scales_to_minus_zero(b) || a.fractional && either.may_be_negative(),
                fractional: a.uneven || b.single() != Some(2.0),
                ..a.corners(b, |x, y| x / y)
            },
            Operator::Remainder => a.remainder(b),
            Operator::Min => Self { high: a.high.min(b.high), ..either },
            Operator::Max => Self { low: a.low.max(b.low), ..either },
            Operator::Imul | Operator::Pow | Operator::Atan2 => Self::ALL,
        }
    }

    fn add(self, other: Self, minus_zero: bool) -> Self {
        let opposed = |a: Self, b: Self| a.high == f64::INFINITY && b.low == f64::NEG_INFINITY;
        let either = self.join(other);
        if opposed(self, other) || opposed(other, self) {
            return Self { fractional: either.fractional, minus_zero, ..Self::ALL };
        }
        Self { low: self.low + other.low, high: self.high + other.high, minus_zero, ..either }
    }

    /// Whether a zero of `self`, multiplied or divided by `factor`, may be `-0`.
    fn scales_to_minus_zero(self, factor: Self) -> bool {
        self.has_zero() && factor.may_be_negative() || self.minus_zero && factor.high >= 0.0
    }

    /// The interval of an operation that is monotone in each operand. `0 * Infinity` counts as 0.
    fn corners(self, other: Self, operation: fn(f64, f64) -> f64) -> Self {
        let mut result = Self::EMPTY;
        for x in [self.low, self.high] {
            for y in [other.low, other.high] {
                let corner = operation(x, y);
                let corner = if corner.is_nan() { 0.0 } else { corner };
                result = result.join(Self::integers(corner, corner));
            }
        }
        result
    }

    fn remainder(self, divisor: Self) -> Self {
        let fractional = self.fractional || divisor.fractional;
        let mut limit = divisor.high.max(-divisor.low);
        if !fractional && limit <= EXACT {
            limit = (limit - 1.0).max(0.0);
        }
        Self {
            low: self.low.min(0.0).max(-limit),
            high: self.high.max(0.0).min(limit),
            fractional,
            uneven: self.uneven || divisor.uneven,
            nan: self.nan || divisor.nan || self.has_infinity() || divisor.has_zero(),
            minus_zero: self.may_be_negative(),
        }
    }

    /// The results of a `math_` function.
    pub fn math(self, function: MathFunction) -> Self {
        let (low, high) = (self.low.floor(), self.high.ceil());
        match function {
            MathFunction::Clz32 => Self::integers(0.0, 32.0),
            MathFunction::Floor => Self { low, high: self.high.floor(), fractional: false, ..self },
            MathFunction::Ceil | MathFunction::Round | MathFunction::Trunc => {
                let minus_zero = self.minus_zero || self.fractional && self.low < 0.0;
                Self { low, high, fractional: false, minus_zero, ..self }
            }
            MathFunction::Sign => {
                Self { low: -1.0, high: 1.0, fractional: false, uneven: true, ..self }
            }
            MathFunction::Abs | MathFunction::Sqrt if self.is_empty() => self,
            MathFunction::Abs => {
                let low = self.low.max(-self.high).max(0.0);
                Self { low, high: self.high.max(-self.low), minus_zero: false, ..self }
            }
            MathFunction::Sqrt => Self {
                low: self.low.max(0.0).sqrt(),
                high: self.high.max(0.0).sqrt(),
                fractional: true,
                uneven: true,
                nan: self.nan || self.low < 0.0,
                ..self
            },
            _ => Self::ALL,
        }
    }

    /// The members that can stand in `relation` to a member of `other`.
    pub fn given(self, relation: Relation, other: Self) -> Self {
        let Relation { comparison, holds, on_left } = relation;
        let narrowed = match (comparison, holds) {
            (Comparison::Equal, true) => self.below(other, false).above(other, false),
            (Comparison::Equal, false) => match other.single() {
                Some(only) if only == self.low => self.above(other, true),
                Some(only) if only == self.high => self.below(other, true),
                _ => self,
            },
            // A comparison with NaN is false whatever this number is.
            (_, false) if other.nan => self,
            _ => {
                let strict = (comparison == Comparison::Less) == holds;
                if on_left == holds { self.below(other, strict) } else { self.above(other, strict) }
            }
        };
        let minus_zero = narrowed.minus_zero && narrowed.has_zero();
        let result = Self { nan: self.nan && !holds, minus_zero, ..narrowed };
        if result.is_empty() { Self { nan: result.nan, ..Self::EMPTY } } else { result }
    }

    /// The intersection.
    pub fn meet(self, other: Self) -> Self {
        let (mut low, mut high) = (self.low.max(other.low), self.high.min(other.high));
        let (fractional, nan) = (self.fractional && other.fractional, self.nan && other.nan);
        if !fractional {
            (low, high) = (low.ceil() + 0.0, high.floor());
        }
        if low > high {
            return Self { nan, ..Self::EMPTY };
        }
        let (uneven, minus_zero) =
            (self.uneven && other.uneven, self.minus_zero && other.minus_zero);
        Self { low, high, fractional, uneven, nan, minus_zero }
    }

    /// The members whose square can stand in `relation` to a member of `other`, and maybe more.
    pub fn given_square(self, relation: Relation, other: Self) -> Self {
        let squares = Self { low: 0.0, ..Self::ALL }.given(relation, other);
        // The margin covers the rounding of both the square and the root.
        let root = (squares.high.max(0.0).sqrt() * (1.0 + 1e-9)).floor() + 1.0;
        let result = Self { low: self.low.max(-root), high: self.high.min(root), ..self };
        if result.is_empty() { Self { nan: result.nan, ..Self::EMPTY } } else { result }
    }

    fn below(self, other: Self, strict: bool) -> Self {
        let bound = match (self.fractional, strict && other.high.abs() < EXACT) {
            (true, _) => other.high,
            (false, true) => other.high.ceil() - 1.0,
            (false, false) => other.high.floor(),
        };
        Self { high: self.high.min(bound), ..self }
    }

    fn above(self, other: Self, strict: bool) -> Self {
        let mirror = |range: Self| Self { low: -range.high, high: -range.low, ..range };
        mirror(mirror(self).below(mirror(other), strict))
    }

    /// Whether any member can stand in `relation` to a member of `other`.
    pub fn allows(self, relation: Relation, other: Self) -> bool {
        let narrowed = self.given(relation, other);
        !narrowed.is_empty() || narrowed.nan
    }
}

/// The outcome of a comparison, seen from one of its operands.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    /// The comparison.
    pub comparison: Comparison,
    /// Its outcome.
    pub holds: bool,
    /// Whether the number in question is the left operand.
    pub on_left: bool,
}

#[cfg(test)]
mod tests;
