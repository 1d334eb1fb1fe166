//! The casts of a compiled program, in a study's terms.

use std::collections::HashMap;

use castoff::core::{CastId, Explanation, Verdict};
use castoff::source::{FileRole, Sources, Span};
use castoff::{Analysed, Loaded};
use castoff_measure::{Cast, Census, Fate, Place, Root, Work};

use super::units;
use crate::cli::casts::costs::{self, Cost};
use crate::cli::casts::explain;

/// How many casts stay in the user's files.
pub fn kept(Analysed { checked, facts }: &Analysed) -> u64 {
    let casts = checked.program.casts.iter().filter(|&(id, _)| facts.verdict(id) == Verdict::Kept);
    let roles = casts.map(|(_, cast)| checked.sources.file(cast.span.file).role);
    roles.filter(|&role| role != FileRole::Library).count() as u64
}

/// Every cast, and what it has cost in a run that counted.
pub fn census(analysed: &Analysed, run: &Loaded) -> Census {
    let Analysed { checked, facts } = analysed;
    let (program, sources) = (&checked.program, &checked.sources);
    let casts = program.casts.values().map(|cast| Cast {
        place: place(cast.span, sources),
        library: sources.file(cast.span.file).role == FileRole::Library,
        kind: cast.kind.name().to_owned(),
        expects: cast.target.display(&program.strings).to_string(),
    });
    let costs = costs::of_casts(analysed, run);
    let (mut roots, mut root_of) = (Vec::new(), HashMap::new());
    for root in costs::roots_of(program.casts.keys(), analysed, &costs) {
        root_of.extend(root.casts.iter().map(|&(id, _)| (id, roots.len())));
        let Explanation { reason, source, help } = root.why;
        let source = source.map(|span| place(span, sources));
        roots.push(Root { reason, source, help, casts: root.casts.len(), work: work(root.cost) });
    }
    let fate = |id: CastId| Fate {
        kept: facts.verdict(id) == Verdict::Kept,
        executed: run.executions(id),
        reason: explain(facts, id).reason,
        root: root_of.get(&id).copied(),
        work: costs.get(&id).copied().map(work),
    };
    let files = sources.files().filter(|(_, file)| file.role != FileRole::Library);
    Census {
        files: files.map(|(id, _)| units::copy(sources, id)).collect(),
        casts: casts.collect(),
        fates: program.casts.keys().map(fate).collect(),
        roots,
        specialises: facts.copies.is_some(),
        notice: facts.report.notice.as_ref().map(|notice| notice.message.clone()),
    }
}

fn place(span: Span, sources: &Sources) -> Place {
    let (file, at) = (sources.file(span.file).name.clone(), sources.position(span));
    Place { file, line: at.line, column: at.column, bytes: span.start as usize..span.end as usize }
}

fn work(cost: Cost) -> Work {
    let Cost { executed, objects, guards, calls, writes } = cost;
    Work { total: cost.total(), executed, objects, guards, calls, writes }
}
