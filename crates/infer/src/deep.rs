//! Keeping the deep casts of which an analysis has proved only the outermost layer.

use castoff_core::deep::{self, Beyond};
use castoff_core::{Explanation, Facts, Program};

use crate::{Analysis, Detail, report};

/// The facts of an analysis, which hold however deeply the program's annotations are enforced.
pub fn analyse(analysis: &dyn Analysis, program: &Program, detail: Detail) -> Facts {
    deepened(analysis.analyse(program, detail), analysis, program, detail)
}

/// The same, with a report that may lack the types.
pub fn diagnose(analysis: &dyn Analysis, program: &Program) -> Facts {
    deepened(analysis.diagnose(program), analysis, program, Detail::Report)
}

fn deepened(mut facts: Facts, analysis: &dyn Analysis, program: &Program, detail: Detail) -> Facts {
    let deep_casts = program.casts.iter().filter(|_| deep::is_deep(program));
    let mut open: Vec<_> =
        deep_casts.filter_map(|(id, cast)| Some((id, deep::beyond(program, cast)?))).collect();
    if open.is_empty() {
        return facts;
    }
    let mut doubts = analysis.doubts(program, detail).unwrap_or_default();
    open.retain(|&(cast, _)| !doubts.proved.contains(cast));
    let mut by_owner = rustc_hash::FxHashMap::<_, Vec<_>>::default();
    for (cast, beyond) in open {
        by_owner.entry(program.casts[cast].owner).or_default().push(cast);
        let root = doubts.roots.remove(&cast);
        if facts.removed.remove(cast) && detail == Detail::Report {
            let why = root.unwrap_or_else(|| explanation(beyond));
            let span = program.casts[cast].span;
            facts.report.errors.push(report::kept(program, cast, span, why.clone()));
            facts.report.explanations.insert(cast, why);
        } else if let Some(root) = root {
            // The outermost layer is in doubt too, but the root is what makes the cast slow.
            facts.report.explanations.insert(cast, root);
        }
    }
    for (id, copy) in facts.copies.iter_mut().flat_map(|copies| &mut copies.all) {
        let own = by_owner.get(&copy.function).into_iter().flatten();
        let in_doubt = doubts.kept.get(&id);
        copy.kept.extend(own.filter(|cast| in_doubt.is_none_or(|casts| casts.contains(cast))));
    }
    facts.report.errors.sort_by_key(|error| error.span);
    facts
}

fn explanation(beyond: Beyond) -> Explanation {
    let reason = match beyond {
        Beyond::Whole(_) => {
            "the outermost layer is proved, but not that every part, write and call keeps to the type"
        }
        Beyond::Claim(_) => "the result is a boolean, but its claim is only checked by a run",
    };
    Explanation { reason: reason.to_owned(), ..Explanation::default() }
}
