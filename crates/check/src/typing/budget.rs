//! Keeps the work on types linear in the size of the program.
//!
//! A few lines can describe a huge type. Every step on types is paid from one reserve, to which each
//! expression adds enough for ordinary types. What cannot be paid for is taken to be `any`, which
//! causes no error and no cast.

/// The steps that a program has before its first expression.
const RESERVE: usize = 1_000_000;

/// The steps that each expression adds.
const ALLOWANCE: usize = 200;

/// How many levels of a type one operation may descend through.
pub const DEEPEST: usize = 2_000;

/// The steps that are left.
#[derive(Clone, Debug)]
pub struct Budget(usize);

impl Default for Budget {
    fn default() -> Self {
        Self(RESERVE)
    }
}

impl Budget {
    pub fn replenish(&mut self) {
        self.0 += ALLOWANCE;
    }

    /// Takes `steps` if they are there.
    pub fn pay(&mut self, steps: usize) -> bool {
        self.0.checked_sub(steps).map(|left| self.0 = left).is_some()
    }
}
