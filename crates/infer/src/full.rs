//! The default analysis, which joins all the others.
//!
//! `soft` says which arguments arrive at each function, and gives each arrow that is in use a copy.
//! The analyses that see one function at a time are then asked about the casts that some copy still
//! keeps, and `hm` about what they leave. Each proof holds for every run, so the proofs simply add up.

use castoff_core::{CastId, Facts, Program, Report};
use cranelift_entity::EntitySet;

use crate::local::check_predicates;
use crate::soft::{Layout, Solution};
use crate::{Analysis, Detail, Hm, Logical, Occurrence, prove_locally};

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
            refine(&mut report, refined.report, &solution);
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

/// Adds the types and warnings of `occurrence`, which also sees the functions that nothing calls.
fn refine(report: &mut Report, refined: Report, solution: &Solution) {
    report.types = refined.types;
    let is_vague = |ty: &str| matches!(ty, "unknown" | "any");
    if report.types.iter().any(|(_, ty)| is_vague(ty)) {
        let flowing: rustc_hash::FxHashMap<_, _> = solution.types().into_iter().collect();
        for (name, ty) in report.types.iter_mut().filter(|(_, ty)| is_vague(ty)) {
            ty.clone_from(flowing.get(name).unwrap_or(&ty.clone()));
        }
    }
    let warned: rustc_hash::FxHashSet<_> =
        report.warnings.iter().map(|warning| warning.span).collect();
    report.warnings.extend(refined.warnings.into_iter().filter(|new| !warned.contains(&new.span)));
    report.warnings.sort_by_key(|warning| warning.span);
}
