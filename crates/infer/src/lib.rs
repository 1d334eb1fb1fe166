//! The analyses that prove casts unnecessary.
//!
//! Each reads a core [`Program`] and returns [`Facts`]. None knows of machines, and none may change
//! what a program does: when in doubt, or out of budget, it keeps the cast. Budgets count steps,
//! never time, so the same program always gets the same facts.

mod beside;
mod bounds;
mod constraints;
mod deep;
mod flow;
mod full;
mod hm;
mod keep_all;
mod local;
mod report;
mod shown;
mod soft;

use castoff_core::deep::Doubts;
use castoff_core::{Arrows, Facts, Program};

pub use beside::PASS_STACK;
pub use constraints::Constraints;
pub use deep::{analyse, diagnose};
pub use full::{Brisk, Full};
pub use hm::Hm;
pub use keep_all::KeepAll;
pub use local::{Logical, Occurrence};
pub use report::{Culprit, Mood, Typing};
pub use soft::Soft;

/// How much an analysis is asked for. Both levels prove the same things.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Only what the back end needs.
    Proofs,
    /// Also the [`Report`](castoff_core::Report): types, reasons, errors and warnings.
    Report,
}

/// A way to prove that casts cannot fail.
pub trait Analysis: Send + Sync {
    /// The name that `--analysis` and reports use.
    fn name(&self) -> &str;

    /// What this analysis can prove of `program`.
    fn analyse(&self, program: &Program, detail: Detail) -> Facts;

    /// The types that it finds for `program`. By default they are those in its report.
    fn types(&self, program: &Program) -> Typing {
        Typing::of_report(self.analyse(program, Detail::Report).report)
    }

    /// Its facts with a report that may lack the types, which cost the most. This is no part of
    /// the stable interface.
    #[doc(hidden)]
    fn diagnose(&self, program: &Program) -> Facts {
        self.analyse(program, Detail::Report)
    }

    /// The arrow of each copy in its facts, for an audit or a listing. This is no part of the
    /// stable interface.
    #[doc(hidden)]
    fn arrows(&self, _program: &Program) -> Arrows {
        Arrows::default()
    }

    /// What may still make a deep cast fail, if this analysis knows. Of a cast that stays, only that is
    /// checked. This is no part of the stable interface.
    #[doc(hidden)]
    fn doubts(&self, _program: &Program, _detail: Detail) -> Option<Doubts> {
        None
    }
}
