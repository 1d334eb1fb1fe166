//! Space-efficient casts on results that have not come back yet.
//!
//! A call under a cast is not a tail call, since something must wait to check its result. But one
//! waiting frame can check for a whole chain of calls. A function whose caller is already waiting
//! adds its cast to the caller's entry, and makes a true tail call.
//!
//! ```js
//! function even(n): boolean { return n === 0 ? true : odd(n - 1); }
//! function odd(n): boolean { return n === 0 ? false : even(n - 1); }
//! ```
//!
//! If both casts are kept, `even(1000)` runs like this:
//!
//! ```text
//! running      frames   the checks that even(1000) waits to make
//! odd(999)     2        even's
//! even(998)    2        even's, odd's
//! odd(997)     2        odd's, even's
//! ```
//!
//! The invariant is that an entry holds each check once, so such a loop runs in constant space. The
//! checks are made latest first, as nested frames would have made them, so the same one fails.

use crate::array::Indexable;
use crate::deep::Coercion;
use crate::string;
use crate::value::{Address, Kind, Value};

/// How many positions of checks are cached. A loop seldom has more than a few checks.
const HINTS: usize = 32;

/// A set of values that can be tested in constant time. Its strings are literals.
pub type Shape = castoff_values::Shape<Value>;

impl Value {
    #[inline]
    pub(crate) fn is_in(self, shape: &Shape) -> bool {
        let equals = |&literal: &Value| match (literal.kind(), self.kind()) {
            (Kind::String, Kind::String) => string::equal_in_place(literal, self),
            _ => literal.float() == self.float(),
        };
        self.is_among(shape.kinds)
            || shape.pairs && Indexable::pair(self).is_some()
            || shape.literals.iter().any(equals)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Check {
    /// The code generator's name for a check, and the shape that it asks for.
    Shape { id: u32, shape: u32 },
    /// What deep casts ask, and the site of the call whose result they ask it of.
    Coercion { coercion: Coercion, site: u32 },
}

impl Check {
    /// The bit that tells the site of a coercion from a shape.
    const IS_SITE: u32 = 1 << 31;

    /// It in one word, which is quicker to compare and to move.
    #[inline]
    fn packed(self) -> u64 {
        let (number, shape) = match self {
            Self::Shape { id, shape } => (id, shape),
            Self::Coercion { coercion, site } => (coercion.0, site | Self::IS_SITE),
        };
        u64::from(shape) << 32 | u64::from(number)
    }

    #[inline]
    fn unpacked(word: u64) -> Self {
        match (word as u32, (word >> 32) as u32) {
            (number, site) if site >= Self::IS_SITE => {
                Self::Coercion { coercion: Coercion(number), site: site - Self::IS_SITE }
            }
            (id, shape) => Self::Shape { id, shape },
        }
    }
}

#[derive(Default)]
pub(crate) struct Pending {
    pub shapes: Vec<Shape>,
    /// Each waiting frame, and where its checks start.
    entries: Vec<(Address, usize)>,
    /// The checks of every entry, packed, each with the time at which it was last added.
    checks: Vec<(u64, u64)>,
    clock: u64,
    /// Where among them each check probably is.
    hints: [usize; HINTS],
}

impl Pending {
    /// Makes the top entry the one for the checks of the function whose frame is `frame`. Returns
    /// whether that is its caller's.
    pub fn wait(&mut self, frame: Address) -> bool {
        let caller = Address(frame.get().as_raw());
        let caller_waits = self.entries.last().is_some_and(|&(waiting, _)| waiting == caller);
        if !caller_waits {
            self.entries.push((frame, self.checks.len()));
        }
        caller_waits
    }

    /// Adds a check to the top entry, or makes it the most recent if it is there.
    #[inline]
    pub fn merge(&mut self, check: Check) {
        let start = self.entries.last().map_or(0, |&(_, start)| start);
        let check = check.packed();
        // Its upper half tells apart those that have the same number.
        let hint = &mut self.hints[(check ^ (check >> 32) << 2) as usize % HINTS];
        if *hint < start || self.checks.get(*hint).is_none_or(|held| held.0 != check) {
            let found = self.checks[start..].iter().position(|held| held.0 == check);
            *hint = found.map_or(self.checks.len(), |at| start + at);
            if found.is_none() {
                self.checks.push((check, 0));
            }
        }
        self.clock += 1;
        self.checks[*hint].1 = self.clock;
    }

    /// Takes the most recent check of the top entry, or else pops that.
    #[inline]
    pub fn next_due(&mut self) -> Option<Check> {
        let own = self.entries.last()?.1..self.checks.len();
        let Some(latest) = own.max_by_key(|&at| self.checks[at].1) else {
            self.entries.pop();
            return None;
        };
        Some(Check::unpacked(self.checks.swap_remove(latest).0))
    }

    pub fn passes(&self, shape: u32, value: Value) -> bool {
        value.is_in(&self.shapes[shape as usize])
    }

    pub fn abandon(&mut self) {
        (self.entries, self.checks) = (Vec::new(), Vec::new());
    }
}
