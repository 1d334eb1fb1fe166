//! The bound on a store's work.

/// How many more steps a store may take. Subtyping is exponential at worst, so callers that face
/// untrusted programs set a budget.
///
/// Once it is exhausted nothing is proved: no type is empty, and none is a subtype of another. The
/// types that operations return from then on are meaningless, and the store remembers none of
/// them. Types made earlier stay valid, and so does the store once it has a new budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(u64);

impl Budget {
    /// More than can ever be spent.
    pub const UNLIMITED: Self = Self(u64::MAX);

    /// A budget of this many steps.
    pub const fn of(steps: u64) -> Self {
        Self(steps)
    }

    /// Whether every step has been taken.
    pub const fn is_exhausted(self) -> bool {
        self.0 == 0
    }

    /// How many steps have been taken since the budget was `earlier`.
    pub const fn spent_from(self, earlier: Self) -> usize {
        (earlier.0 - self.0) as usize
    }

    /// Takes `steps`, and says whether there are any left.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.0 = self.0.saturating_sub(steps as u64);
        !self.is_exhausted()
    }
}
