//! The default analysis, which joins all the others.
//!
//! `soft` says which arguments arrive at each function, and gives each arrow that is in use a copy.
//! The analyses that see one function at a time are then asked about the casts that some copy still
//! keeps, and `hm` about what they leave. Each proof holds for every run, so the proofs simply add up.

use castoff_core::{CastId, Facts, Program, Report, VarId};
use castoff_source::Diagnostic;
use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use crate::local::{check_predicates, prove_locally};
use crate::soft::{Layout, Solution};
use crate::{Analysis, Detail, Hm, Logical, Occurrence};

/// Removes every cast that any one analysis removes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Full;

impl Analysis for Full {
    fn name(&self) -> &str {
        "full"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        let layout = Layout::of(program);
        let solution = Solution::of(program, &layout, detail);
        let mut facts = solution.proofs();
        let left_by_soft = kept(program, &facts);
        facts.removed.extend(prove_locally(program, &left_by_soft).iter());
        if !kept(program, &facts).is_empty() {
            facts.removed.extend(Hm.analyse(program, Detail::Proofs).removed.iter());
        }
        if detail == Detail::Report {
            let mut report = solution.report(&facts.removed);
            let proved_later = left_by_soft.iter().filter(|&cast| facts.removed.contains(cast));
            let refined = Occurrence.analyse(program, Detail::Report);
            credit(program, proved_later.collect(), &refined, &mut report);
            report.types = refined_types(refined.report.types, &solution);
            // `occurrence` also sees the functions that nothing calls.
            add_warnings(&mut report.warnings, refined.report.warnings);
            report.errors.extend(check_predicates(program));
            facts.report = report;
        }
        facts
    }
}

fn kept(program: &Program, facts: &Facts) -> EntitySet<CastId> {
    let mut kept = EntitySet::new();
    kept.extend(program.casts.keys().filter(|&cast| !facts.removed.contains(cast)));
    kept
}

/// Explains each of `casts` as the first analysis that removes it does.
fn credit(program: &Program, mut casts: Vec<CastId>, refined: &Facts, report: &mut Report) {
    let mut borrow_reasons = |analysis: &dyn Analysis, facts: &Facts, casts: &mut Vec<CastId>| {
        for cast in casts.extract_if(.., |cast| facts.removed.contains(*cast)) {
            let mut explanation = facts.report.explanations[&cast].clone();
            explanation.reason += &format!(", as `{}` shows", analysis.name());
            report.explanations.insert(cast, explanation);
        }
    };
    borrow_reasons(&Occurrence, refined, &mut casts);
    for analysis in [&Logical as &dyn Analysis, &Hm] {
        if !casts.is_empty() {
            borrow_reasons(analysis, &analysis.analyse(program, Detail::Report), &mut casts);
        }
    }
}

/// The types of `occurrence`, with those of `soft` for the names of which it knows nothing.
fn refined_types(mut types: Vec<(VarId, String)>, solution: &Solution) -> Vec<(VarId, String)> {
    let vague: Vec<_> = types.iter_mut().filter(|(_, ty)| ty == "unknown").collect();
    let names: Vec<_> = vague.iter().map(|(name, _)| *name).collect();
    for ((_, ty), scheme) in vague.into_iter().zip(solution.schemes(&names)) {
        if scheme.is_ground {
            *ty = scheme.to_string();
        }
    }
    types
}

/// Adds the warnings that point at no place that one of `warnings` is about.
fn add_warnings(warnings: &mut Vec<Diagnostic>, others: Vec<Diagnostic>) {
    let warned: FxHashSet<_> = warnings.iter().filter_map(|warning| warning.span).collect();
    warnings.extend(others.into_iter().filter(|other| {
        let mut places = other.span.into_iter().chain(other.labels.iter().map(|label| label.span));
        places.all(|place| !warned.contains(&place))
    }));
    warnings.sort_by_key(|warning| warning.span);
}
