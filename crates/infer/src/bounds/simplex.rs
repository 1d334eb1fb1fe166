//! Whether some linear inequalities have a solution in the rationals, by the simplex method.
//!
//! Each inequality `term >= 0` gets a *slack*: a new unknown that equals the term and may not be
//! negative. The *tableau* writes some unknowns, the rows, in terms of the others, the columns. Its
//! present solution has every column at 0. A slack that is negative there changes places with a
//! column that can raise it. If none can, there is no solution. All arithmetic is exact. For `x >=
//! 2` and `x <= 1`:
//!
//! ```text
//! s = x - 2    t = 1 - x       s is -2, and x can raise it, so they change places
//! x = s + 2    t = -1 - s      t is -1, and only a negative s could raise it: no solution
//! ```

use super::term::{Symbol, Term, gcd};

/// A tableau that outgrows these limits is given up. The last two rule out overflow.
const MOST_COLUMNS: usize = 24;
const MOST_ROWS: usize = 96;
const GREATEST_FACTOR: i64 = 1 << 24;
const GREATEST_CONSTANT: i128 = 1 << 90;

/// A set of the case splits that are open, with a bit for each.
pub type Splits = u32;

/// The order of these is the one that Bland's rule needs, so that no pivots go round in a circle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Unknown {
    /// How far a symbol is from the value that it started at.
    Move(Symbol),
    /// The slack of the inequality with this number, which rests on these splits.
    Slack(usize, Splits),
}

/// `divisor * unknown = constant + factors · columns`, where the divisor is positive.
#[derive(Clone)]
struct Row {
    unknown: Unknown,
    divisor: i64,
    constant: i128,
    factors: [i64; MOST_COLUMNS],
}

#[derive(Clone)]
pub struct Tableau {
    columns: Vec<Unknown>,
    rows: Vec<Row>,
}

/// How far each symbol of a tableau has moved in its solution, as multiples of `1 / divisor`.
pub struct Solution {
    pub moves: Vec<(Symbol, i128)>,
    /// A bit for each of those symbols.
    pub mask: u64,
    pub divisor: i128,
}

pub enum Outcome {
    Solved(Solution),
    /// The inequalities that rest on these splits, or on none, contradict each other.
    Contradiction(Splits),
}

impl Row {
    /// Adds `factor` times what another row equals.
    fn add(&mut self, factor: i64, other: &Self, width: usize) -> Option<()> {
        let factors = &mut self.factors[..width];
        self.divisor *= other.divisor;
        self.constant =
            self.constant * i128::from(other.divisor) + i128::from(factor) * other.constant;
        let mut size = self.divisor;
        for (ours, theirs) in factors.iter_mut().zip(&other.factors) {
            *ours = *ours * other.divisor + factor * theirs;
            size |= ours.abs();
        }
        if self.divisor > 1 {
            let common = factors.iter().fold(self.divisor, |common, it| gcd(common, it.abs()));
            let common = gcd(common, (self.constant % i128::from(common)).abs() as i64);
            factors.iter_mut().for_each(|it| *it /= common);
            (self.divisor, self.constant) =
                (self.divisor / common, self.constant / i128::from(common));
        }
        (size < GREATEST_FACTOR && self.constant.abs() < GREATEST_CONSTANT).then_some(())
    }
}

impl Tableau {
    /// One with room for most searches.
    pub fn new() -> Self {
        Self {
            columns: Vec::with_capacity(MOST_COLUMNS / 2),
            rows: Vec::with_capacity(MOST_COLUMNS / 2),
        }
    }

    /// Adds `term >= 0`, for a modest term whose value is `start` before any symbol has moved.
    pub fn add(&mut self, term: &Term, start: i128, splits: Splits) -> Option<()> {
        if self.rows.len() >= MOST_ROWS || start.abs() >= GREATEST_CONSTANT {
            return None;
        }
        let unknown = Unknown::Slack(self.rows.len(), splits);
        let mut new = Row { unknown, divisor: 1, constant: start, factors: [0; MOST_COLUMNS] };
        for &(symbol, factor) in &term.parts {
            let (unknown, factor) = (Unknown::Move(symbol), factor * new.divisor);
            if factor.abs() >= GREATEST_FACTOR {
                return None;
            }
            if let Some(row) = self.rows.iter().find(|row| row.unknown == unknown) {
                new.add(factor, row, self.columns.len())?;
                continue;
            }
            let column = self.columns.iter().position(|&it| it == unknown).unwrap_or_else(|| {
                self.columns.push(unknown);
                self.columns.len() - 1
            });
            *new.factors.get_mut(column)? += factor;
        }
        self.rows.push(new);
        Some(())
    }

    /// Pivots until the outcome is known, and takes a step for each time.
    pub fn solve(&mut self, steps_left: &mut usize) -> Option<Outcome> {
        loop {
            *steps_left = steps_left.checked_sub(1)?;
            let is_negative =
                |row: &Row| row.constant < 0 && matches!(row.unknown, Unknown::Slack(..));
            let negative = (0..self.rows.len()).filter(|&at| is_negative(&self.rows[at]));
            let Some(at) = negative.min_by_key(|&at| self.rows[at].unknown) else {
                return self.solution().map(Outcome::Solved);
            };
            let row = &self.rows[at];
            let used = || (0..self.columns.len()).filter(|&column| row.factors[column] != 0);
            // The latest symbol is the likeliest to be free to move.
            let free = used().filter(|&it| matches!(self.columns[it], Unknown::Move(_)));
            let raising = used().filter(|&it| row.factors[it] > 0);
            let column = free
                .max_by_key(|&it| self.columns[it])
                .or(raising.min_by_key(|&it| self.columns[it]));
            let Some(column) = column else {
                let splits =
                    |unknown| if let Unknown::Slack(_, splits) = unknown { splits } else { 0 };
                let all =
                    used().fold(splits(row.unknown), |all, it| all | splits(self.columns[it]));
                return Some(Outcome::Contradiction(all));
            };
            self.pivot(at, column)?;
        }
    }

    /// Solves a row for a column, and puts that in the other rows.
    fn pivot(&mut self, at: usize, column: usize) -> Option<()> {
        let old = &self.rows[at];
        let sign = old.factors[column].signum();
        let mut new = Row {
            unknown: std::mem::replace(&mut self.columns[column], old.unknown),
            divisor: old.factors[column].abs(),
            constant: -old.constant * i128::from(sign),
            factors: old.factors.map(|factor| -factor * sign),
        };
        new.factors[column] = old.divisor * sign;
        for (_, row) in self.rows.iter_mut().enumerate().filter(|(other, _)| *other != at) {
            match std::mem::take(&mut row.factors[column]) {
                0 => {}
                factor => row.add(factor, &new, self.columns.len())?,
            }
        }
        self.rows[at] = new;
        Some(())
    }

    fn solution(&self) -> Option<Solution> {
        let symbol =
            |unknown| if let Unknown::Move(symbol) = unknown { Some(symbol) } else { None };
        let moved = || self.rows.iter().filter_map(|row| Some((symbol(row.unknown)?, row)));
        let divisor = moved().try_fold(1, |multiple, (_, row)| {
            Some(multiple / gcd(multiple, row.divisor) * row.divisor).filter(|&it| it < 1 << 10)
        })?;
        let moves =
            moved().map(|(symbol, row)| (symbol, row.constant * i128::from(divisor / row.divisor)));
        let unmoved = self.columns.iter().filter_map(|&column| Some((symbol(column)?, 0)));
        let moves: Vec<_> = moves.chain(unmoved).collect();
        let mask = moves.iter().fold(0, |mask, it| mask | it.0.bit());
        Some(Solution { moves, mask, divisor: divisor.into() })
    }
}
