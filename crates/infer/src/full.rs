//! The default analysis, which joins all the others.
//!
//! `soft` goes first, and its flow analysis chooses the compiled copies. The analyses that see one
//! function at a time are then asked about the casts that some copy still keeps, and `hm` about what
//! they leave. Each proof holds for every run, so the proofs simply add up. So does each type, and
//! [`shown`] says which one a name gets.
//!
//! ```text
//! all the casts ─ flow ─▶ those left ─ constraints, logical, occurrence ─▶ those left ─ hm ─▶ kept
//! ```
//!
//! A stage does no work if no cast is left for it.

use castoff_core::deep::Doubts;
use castoff_core::survey::Survey;
use castoff_core::{Arrows, Facts, Program};
use castoff_source::Diagnostic;
use rustc_hash::FxHashSet;

use crate::local::{self, Trust, Wanted};
use crate::report::Typing;
use crate::shown::{self, Data};
use crate::soft::Stages;
use crate::{Analysis, Constraints, Detail, Hm, Logical, Occurrence, Soft, beside};

/// A program with more expressions than this has two of its analyses run at once. On a smaller
/// one they are too quick to repay starting a thread.
const WORTH_A_THREAD: usize = 500;

/// Removes every cast that any one analysis removes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Full;

impl Analysis for Full {
    fn name(&self) -> &str {
        "full"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        Stages::run(program, |stages| {
            let mut facts = facts(stages, detail);
            if detail == Detail::Report {
                facts.report.types = best_types(stages, Wanted::TopLevel).top_level(program);
            }
            facts
        })
    }

    fn diagnose(&self, program: &Program) -> Facts {
        Stages::run(program, |stages| facts(stages, Detail::Report))
    }

    fn types(&self, program: &Program) -> Typing {
        Stages::run(program, |it| Typing {
            arrows: it.arrows(),
            ..best_types(it, Wanted::Everything)
        })
    }

    fn arrows(&self, program: &Program) -> Arrows {
        Stages::run(program, |stages| stages.arrows())
    }

    fn doubts(&self, program: &Program, detail: Detail) -> Option<Doubts> {
        Some(Trust::of(program, &Survey::of(program)).doubts(program, Soft.doubts(program, detail)))
    }
}

/// [`Full`] as far as the flow analysis, if that stays within its budget. On a large program the
/// later stages take several times as long as it does, and hardly ever prove more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Brisk;

impl Analysis for Brisk {
    fn name(&self) -> &str {
        "brisk"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        Stages::run(program, |stages| {
            let mut proved = stages.by_flow();
            if proved.copies.is_none() {
                return facts(stages, detail);
            }
            if detail == Detail::Report {
                proved.report = stages.report(&proved, &[]);
            }
            proved
        })
    }

    fn types(&self, program: &Program) -> Typing {
        Full.types(program)
    }

    fn arrows(&self, program: &Program) -> Arrows {
        Full.arrows(program)
    }

    fn doubts(&self, program: &Program, detail: Detail) -> Option<Doubts> {
        Soft.doubts(program, detail)
    }
}

/// The facts, but for the types in their report.
fn facts(stages: &Stages, detail: Detail) -> Facts {
    let (program, survey, mut facts) = (stages.program, stages.survey, stages.by_flow());
    let left = stages.kept(&facts);
    let (by_constraints, by_local) = beside::both(
        !left.is_empty() && program.exprs.len() > WORTH_A_THREAD,
        || stages.by_constraints(&left),
        || local::prove(program, survey, &left),
    );
    facts.removed.extend(by_constraints.into_iter().chain(by_local.iter()));
    if !stages.kept(&facts).is_empty() {
        facts.removed.extend(Hm.analyse(program, Detail::Proofs).removed.iter());
    }
    if detail == Detail::Report {
        facts.report = stages.report(&facts, &[&Occurrence, &Logical, &Constraints, &Hm]);
        Trust::of(program, survey).add_to(&mut facts);
        // `occurrence` also sees the functions that nothing calls.
        let (warnings, errors) = local::complaints(program, stages.survey);
        add_warnings(&mut facts.report.warnings, warnings);
        facts.report.errors.extend(errors);
    }
    facts
}

fn best_types(stages: &Stages, wanted: Wanted) -> Typing {
    // A function's type must not depend on whether some other code in the file writes.
    let survey = stages.survey.clone().with_every_write();
    let refined = local::describe(stages.program, &survey, wanted);
    shown::typing(stages, Some(refined), Data::Observed)
}

/// Adds the warnings that point at no place that one of `warnings` is about.
fn add_warnings(warnings: &mut Vec<Diagnostic>, others: Vec<Diagnostic>) {
    let warned: FxHashSet<_> = warnings.iter().filter_map(|warning| warning.span).collect();
    warnings.extend(others.into_iter().filter(|other| {
        // A call that must fail is worth a warning even if the check that it fails has one.
        let labels = other.labels.iter().filter(|_| !other.message.contains("must fail"));
        let mut places = other.span.into_iter().chain(labels.map(|label| label.span));
        places.all(|place| !warned.contains(&place))
    }));
    warnings.sort_by_key(|warning| warning.span);
}
