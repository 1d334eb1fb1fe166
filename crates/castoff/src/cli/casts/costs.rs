//! What each kept cast has cost, and the roots that keep the deep ones.
//!
//! One doubtful write may keep dozens of deep casts. They are grouped under it, and the groups are
//! ranked by their work, so the first root is the place where an annotation or an `as` gains most.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;

use castoff::core::{CastId, Explanation, Verdict, deep};
use castoff::{Analysed, Loaded};
use serde_json::{Value, json};

use super::explain;

/// What has been done for one cast, or for several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// How often it was made.
    pub executed: u64,
    /// The pairs, arrays and records that the runtime looked into.
    pub objects: u64,
    /// The guards that it made.
    pub guards: u64,
    /// The calls of those guards.
    pub calls: u64,
    /// The writes that the runtime checked against its marks.
    pub writes: u64,
}

/// How many executions a step of the runtime counts for. An execution is a few instructions in
/// compiled code, and such a step is a call that takes some dozens.
const RUNTIME_WEIGHT: u64 = 10;

impl Cost {
    /// The one number by which costs are ranked.
    pub fn total(self) -> u64 {
        self.executed + RUNTIME_WEIGHT * (self.objects + self.guards + self.calls + self.writes)
    }

    pub fn json(self) -> Value {
        let Self { executed, objects, guards, calls, writes } = self;
        json!({
            "total": self.total(),
            "executed": executed,
            "objects": objects,
            "guards": guards,
            "calls": calls,
            "writes": writes,
        })
    }

    fn add(&mut self, other: Self) {
        self.executed += other.executed;
        self.objects += other.objects;
        self.guards += other.guards;
        self.calls += other.calls;
        self.writes += other.writes;
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&counted(self.executed, "execution", "executions"))?;
        let parts = [
            (self.objects, "object visited", "objects visited"),
            (self.guards, "guard made", "guards made"),
            (self.calls, "guarded call", "guarded calls"),
            (self.writes, "write checked", "writes checked"),
        ];
        for (count, one, many) in parts.into_iter().filter(|part| part.0 > 0) {
            write!(f, ", {}", counted(count, one, many))?;
        }
        Ok(())
    }
}

pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The cost of each kept cast, in a run that has counted them.
pub fn of_casts(analysed: &Analysed, run: &Loaded) -> HashMap<CastId, Cost> {
    let (casts, work) = (analysed.checked.program.casts.keys(), run.work());
    let kept = casts.filter(|&id| analysed.facts.verdict(id) == Verdict::Kept);
    kept.map(|id| {
        let (executed, work) = (run.executions(id), work.get(&id).copied().unwrap_or_default());
        let (objects, guards, calls, writes) = (work.objects, work.guards, work.calls, work.writes);
        (id, Cost { executed, objects, guards, calls, writes })
    })
    .collect()
}

/// A write, a call or a value, and the deep casts that it keeps.
pub struct Root {
    /// What it is and, if the analysis knows, where.
    pub why: Explanation,
    /// The dearest first.
    pub casts: Vec<(CastId, Cost)>,
    /// That of them all.
    pub cost: Cost,
}

/// The roots of the kept deep casts, the dearest first. With no `costs`, the one that keeps the most
/// casts is first.
pub fn roots(analysed: &Analysed, costs: &HashMap<CastId, Cost>) -> Vec<Root> {
    let program = &analysed.checked.program;
    let deep = program.casts.iter().filter(|(_, cast)| deep::beyond(program, cast).is_some());
    roots_of(deep.map(|(id, _)| id), analysed, costs)
}

/// The same, for those of some `casts` that are kept, whether they are deep or not.
pub fn roots_of(
    casts: impl Iterator<Item = CastId>,
    analysed: &Analysed,
    costs: &HashMap<CastId, Cost>,
) -> Vec<Root> {
    let (program, facts) = (&analysed.checked.program, &analysed.facts);
    let (mut roots, mut numbers) = (Vec::<Root>::new(), HashMap::new());
    for id in casts.filter(|&id| facts.verdict(id) == Verdict::Kept) {
        let (why, cost) = (explain(facts, id), costs.get(&id).copied().unwrap_or_default());
        let number = *numbers.entry((why.source, why.reason.clone())).or_insert(roots.len());
        if number == roots.len() {
            roots.push(Root { why, casts: Vec::new(), cost: Cost::default() });
        }
        roots[number].casts.push((id, cost));
        roots[number].cost.add(cost);
    }
    for root in &mut roots {
        root.casts.sort_by_key(|&(id, cost)| (Reverse(cost.total()), program.casts[id].span));
    }
    roots.sort_by_key(|root| (Reverse((root.cost.total(), root.casts.len())), root.why.source));
    roots
}
