//! *Soft Typing with Conditional Types* (Aiken, Wimmers and Lakshman), extended to mutation.
//!
//! The paper gives a program a system of inclusion constraints, and keeps a narrower wherever the
//! error term of a constraint cannot be empty. We find the least solution by flow analysis:
//!
//! | In the paper | Here |
//! | --- | --- |
//! | A union of constructor and function types | A `Value`: kinds, and an atom for each allocation site |
//! | A type variable, and recursive types | A cell of the `heap`, which may hold its own object |
//! | An instance of a type scheme | A `contour`: a function, with the arguments that enter it |
//! | A conditional type | A branch that is evaluated only if some value reaches it |
//! | A narrower and its error term | A cast, and the part of its operand that may fail it |
//!
//! `precision` says how finely instances are told apart, `copies` hands them to the back end, and
//! `scheme` finds the types that people read.
//!
//! Every write goes into the cell of its site, so the solution holds for the whole run. Only what
//! tests show is tied to a point of the program, and that is forgotten at any write which may undo it.

mod call;
mod contour;
mod copies;
mod env;
mod expression;
mod frame;
mod heap;
mod layout;
mod narrow;
mod origin;
mod place;
mod precision;
mod primitive;
mod report;
mod scheme;
mod solver;
mod value;
mod variable;
mod words;

use castoff_core::{CastId, Facts, Program, Report, VarId, World};
use cranelift_entity::EntitySet;

pub use self::layout::Layout;
use self::scheme::Scheme;
use self::solver::Solver;
use crate::{Analysis, Detail};

/// Whole-program inference with inclusion constraints and conditional types.
#[derive(Clone, Copy, Debug, Default)]
pub struct Soft;

impl Analysis for Soft {
    fn name(&self) -> &str {
        "soft"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        let layout = Layout::of(program);
        let solution = Solution::of(program, &layout, detail);
        let mut facts = solution.proofs();
        if detail == Detail::Report {
            let names = scheme::users_names(program);
            let types = solution.schemes(&names).into_iter().map(|scheme| scheme.to_string());
            facts.report = solution.report(&facts.removed);
            facts.report.types = names.into_iter().zip(types).collect();
        }
        facts
    }
}

/// What can flow where in a program, if that can be found within the budget.
pub struct Solution<'p> {
    program: &'p Program,
    layout: &'p Layout<'p>,
    solver: Option<Solver<'p>>,
}

impl<'p> Solution<'p> {
    /// The solution of the finest attempt that stays within its budget.
    pub fn of(program: &'p Program, layout: &'p Layout<'p>, detail: Detail) -> Self {
        let is_wanted = program.world == World::Closed || detail == Detail::Report;
        let mut attempts = precision::ATTEMPTS.into_iter().filter(|_| is_wanted);
        let solver = attempts.find_map(|precision| Solver::solve(program, layout, precision));
        Self { program, layout, solver }
    }

    /// The casts that cannot fail, and the copies of each function.
    pub fn proofs(&self) -> Facts {
        let Some(solver) = self.complete() else { return Facts::default() };
        let copies = copies::extract(solver, &solver.live_contours());
        let mut removed = EntitySet::new();
        removed.extend(self.program.casts.keys());
        for &cast in copies.all.values().flat_map(|copy| &copy.kept) {
            removed.remove(cast);
        }
        Facts { removed, copies: Some(copies), report: Report::default() }
    }

    /// The reason for each cast, with an error for each one that is not in `removed`.
    pub fn report(&self, removed: &EntitySet<CastId>) -> Report {
        match self.complete() {
            Some(solver) => report::of(solver, removed),
            None => report::unproved(self.program, removed),
        }
    }

    /// The type schemes of some top-level names, in order.
    pub fn schemes(&self, names: &[VarId]) -> Vec<Scheme> {
        scheme::of_top_level(self.program, self.layout, self.solver.as_ref(), names)
    }

    /// The solver, if its solution covers every run. At a prompt it covers only this input.
    fn complete(&self) -> Option<&Solver<'p>> {
        self.solver.as_ref().filter(|_| self.program.world == World::Closed)
    }
}
