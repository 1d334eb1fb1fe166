//! Lab 2: unification with addable variables. The handout is `README.md`.

use castoff_lab_kit::equations::{Equation, Substitution};

/// A substitution that makes the two sides of every equation the same, if there is one.
///
/// This version gives up, so every cast stays.
pub fn solve(equations: &[Equation]) -> Option<Substitution> {
    let _ = equations;
    None
}
