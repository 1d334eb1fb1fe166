//! How finely an attempt tells calls and data apart, and what it may cost.
//!
//! Every precision is sound. The solver tries each of [`ATTEMPTS`] in turn, and keeps the first
//! solution that it finds within the attempt's budget, so the work is linear in the program.

use castoff_core::Program;

/// Which pairs, arrays and closures share a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    /// Those that one expression makes at the end of one chain of calls. A chain is cut short
    /// once it has passed through one function this often.
    Chains(usize),
    /// Those that one expression makes.
    Sites,
    /// As `Sites`, but all pairs are alike, and so are all strings.
    Kinds,
}

/// One attempt.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// How many contours of a function with exactly their call's arguments may be nested in a
    /// chain of calls. With none, calls are told apart only by the kinds of their arguments.
    pub unrollings: usize,
    /// Which data are told apart.
    pub data: Data,
    /// The steps that it may take, however small the program is.
    base_steps: usize,
    /// The steps that it may take for each expression, if that comes to more. The two are not
    /// added, so that a large program gets as far as a smaller one of the same kind.
    steps_per_expression: usize,
}

/// The attempts, the finest first. The first suits small programs, and most others take the second.
pub const ATTEMPTS: [Precision; 4] = [
    Precision { unrollings: 5, data: Data::Chains(5), base_steps: 3_000, steps_per_expression: 0 },
    Precision {
        unrollings: 2,
        data: Data::Chains(1),
        base_steps: 40_000,
        steps_per_expression: 14,
    },
    Precision { unrollings: 0, data: Data::Sites, base_steps: 30_000, steps_per_expression: 8 },
    Precision { unrollings: 0, data: Data::Kinds, base_steps: 300_000, steps_per_expression: 120 },
];

impl Precision {
    /// How many steps the attempt may take.
    pub fn budget(self, program: &Program) -> usize {
        self.base_steps.max(self.steps_per_expression * program.exprs.len())
    }
}
