//! Trusting annotations that are enforced deeply.
//!
//! Under deep casts, a value that has passed a type keeps it for life. So the annotations say what
//! each expression yields, and a cast is needed only where that differs from what is wanted. This is
//! cast insertion as in Siek and Taha, *Gradual Typing for Functional Languages*. It is a proof and no
//! belief, since it starts only from casts that a run makes.
//!
//! A deep cast does more than test its value. It leaves a *mark* on data, which refuses a later write,
//! and a *guard* on a function, which refuses a later call. A cast is *idle*, and can go, if its value
//! must pass and each mark or guard is either there already or can never refuse anything.
//!
//! ```js
//! type Point = Pair<number, number>;
//! const point = (x: number, y: number): Point => pair(x, y);    // idle, unless a Point needs its mark
//! const same = (p: Point): Point => p;                          // idle: p has passed Point
//! const spoil = p => set_head(p, "a");
//! spoil(point(1, 2));                                           // because of this, it does need it
//! ```
//!
//! [`walk`] gives each expression a [`value`] in terms of the [`table`] of types, with the help of
//! [`narrow`] for tests and [`library`] for lists and streams. [`pass`] judges one value against one type, and
//! [`hazards`] finds the types whose marks and guards are needed. The first walk assumes that none are.
//! The program is walked again until it finds no more, so the invariant at the end is that the last
//! walk has assumed only what is true.

mod declarations;
mod hazards;
mod library;
mod narrow;
mod operation;
mod pass;
mod table;
mod value;
mod verdict;
mod walk;

use castoff_core::deep::{self, Beyond, Doubts};
use castoff_core::survey::Survey;
use castoff_core::{CastId, Explanation, Facts, Origin, Program, World};

use self::declarations::Declarations;
use self::hazards::{Hazard, Hazards};
use self::table::Table;
use self::verdict::{Inside, Verdict};
use self::walk::{Findings, Walk};

/// After this many walks every mark and guard is taken to be needed, which ends the search. A walk
/// adds those that lie one write or one call further on, and programs seldom take more than three.
const MOST_WALKS: usize = 8;

/// The steps that all the walks may take together, and the further ones for each expression and each
/// type. A walk takes a few steps for an expression, and more where it compares unequal types.
const BASE_STEPS: usize = 100_000;
const STEPS_PER_NODE: usize = 400;

/// What follows from the annotations of a program. It is empty unless they are enforced deeply.
#[derive(Default)]
pub struct Trust(Findings);

impl Trust {
    pub fn of(program: &Program, survey: &Survey) -> Self {
        if !program.casts.values().any(|cast| deep::has_blame(program, cast)) {
            return Self::default();
        }
        let nodes = program.exprs.len() + program.annotations.len();
        let table = Table::of(program, BASE_STEPS + STEPS_PER_NODE * nodes);
        let declarations = Declarations::of(program, survey, &table);
        let mut hazards = Hazards::new(&table);
        if program.world == World::Open {
            hazards.watch_everything(Hazard::LaterInput);
        }
        for walks in 0.. {
            if walks == MOST_WALKS {
                hazards.watch_everything(Hazard::Budget);
            }
            let mut findings = Walk::run(program, survey, &table, &declarations, &mut hazards);
            let has_found_more = hazards.conclude();
            if table.is_exhausted() {
                break;
            } else if !has_found_more {
                // The body of a library function is not walked for the calls that `library` describes.
                for (id, cast) in &program.casts {
                    if program.functions[cast.owner].origin == Origin::Library {
                        findings.verdicts[id] = None;
                    }
                }
                findings.writes.retain(|(_, forms)| forms.iter().all(|&it| hazards.is_sealed(it)));
                return Self(findings);
            }
        }
        Self::default()
    }

    fn verdicts(&self) -> impl Iterator<Item = (CastId, Verdict)> {
        self.0.verdicts.iter().filter_map(|(cast, verdict)| Some((cast, (*verdict)?)))
    }

    /// The casts whose values all have the outermost layer.
    pub fn outermost(&self) -> impl Iterator<Item = CastId> {
        self.verdicts().filter(|(_, verdict)| !verdict.is_outermost_doubted).map(|(cast, _)| cast)
    }

    /// Adds its proofs of the outermost layer to those of another analysis, and if that has reasons,
    /// gives its own where they say more.
    pub fn add_to(&self, facts: &mut Facts) {
        for (cast, verdict) in self.verdicts() {
            let is_new = !verdict.is_outermost_doubted && facts.removed.insert(cast);
            let Some(explanation) = facts.report.explanations.get_mut(&cast) else { continue };
            if facts.removed.contains(cast)
                && matches!(verdict.inside, Inside::Passed | Inside::Fitting)
            {
                *explanation = verdict.inside.explanation().unwrap_or_default();
            } else if is_new {
                let reason = "this follows from annotations, which deep casts keep true".to_owned();
                *explanation = Explanation { reason, ..Explanation::default() };
            }
        }
    }

    /// What is left in doubt of the inner layers, of all that another analysis has left.
    pub fn doubts(self, program: &Program, left: Option<Doubts>) -> Doubts {
        let mut doubts = left.unwrap_or(Doubts { keeps_types_whole: true, ..Doubts::default() });
        for (cast, Verdict { inside, .. }) in self.verdicts() {
            if !matches!(deep::beyond(program, &program.casts[cast]), Some(Beyond::Whole(_))) {
                continue;
            }
            if let Inside::Doubted(..) = inside {
                doubts
                    .roots
                    .entry(cast)
                    .or_insert_with(|| inside.explanation().unwrap_or_default());
            } else {
                doubts.proved.insert(cast);
            }
        }
        doubts.trusted_calls.extend(self.0.calls);
        doubts.trusted_writes.extend(self.0.writes.into_iter().map(|(write, _)| write));
        doubts
    }
}
