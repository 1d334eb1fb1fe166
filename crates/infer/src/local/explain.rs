//! The reason for each cast: what proved it, or what stands in the way and what would help.

use std::collections::BTreeMap;

use castoff_core::{CastId, CastKind, Explanation, ExprId, Target, VarId};
use castoff_types::Type;
use rustc_hash::FxHashMap;

use super::Engine;
use super::cast::{Provenance, Sighting, Standing, Subject};
use super::prove::Findings;
use super::walk::Event;

pub const OUT_OF_BUDGET: &str = "the analysis ran out of budget in this function";
pub const SIMPLIFY: &str = "split the function, or simplify its types and tests";

/// All the visits to one cast.
pub struct Visits {
    /// The first that is not a proof, or else the first.
    pub telling: Sighting,
    /// The union of what they found.
    found: Type,
    /// The best of their standings.
    pub best: Standing,
}

impl Engine<'_> {
    /// Why each cast is kept or removed.
    pub fn explain(&mut self, findings: &Findings) -> FxHashMap<CastId, Explanation> {
        let (program, visits) = (self.program, self.visits(findings));
        let plain = |reason: &str| Explanation { reason: reason.to_owned(), ..Default::default() };
        let explanations = program.casts.iter().map(|(id, cast)| {
            let explanation = match visits.get(&id) {
                _ if findings.exhausted.contains(cast.owner) => {
                    Explanation { help: Some(SIMPLIFY.to_owned()), ..plain(OUT_OF_BUDGET) }
                }
                None if !findings.reached.contains(cast.owner) => {
                    plain("its function is never called")
                }
                None if findings.private.contains(cast.owner) => {
                    plain("no call of its function reaches it")
                }
                None => plain("it is never reached"),
                Some(visits) if visits.telling.standing == Standing::Proved => {
                    plain(&self.proof(id, visits, findings.private.contains(cast.owner)))
                }
                Some(visits) => self.obstacle(id, visits),
            };
            (id, explanation)
        });
        explanations.collect()
    }

    pub fn visits(&mut self, findings: &Findings) -> BTreeMap<CastId, Visits> {
        let mut all: BTreeMap<CastId, Visits> = BTreeMap::new();
        for event in &findings.events {
            let &Event::Cast(cast, sighting) = event else { continue };
            let first =
                Visits { telling: sighting, found: sighting.found, best: sighting.standing };
            let visits = all.entry(cast).or_insert(first);
            let found = self.attempt(0, |engine| engine.join(visits.found, sighting.found));
            visits.found = found.unwrap_or(Type::UNKNOWN);
            visits.best = visits.best.min(sighting.standing);
            if visits.telling.standing == Standing::Proved {
                visits.telling = sighting;
            }
        }
        all
    }

    pub fn name(&self, variable: VarId) -> String {
        format!("`{}`", self.program.variables[variable].name)
    }

    fn subject(&self, sighting: &Sighting) -> String {
        match sighting.subject {
            Subject::Variable(variable) => self.name(variable),
            Subject::LeftOperand => "the left operand".to_owned(),
            Subject::Unnamed => "the value".to_owned(),
        }
    }

    fn proof(&mut self, cast: CastId, visits: &Visits, private: bool) -> String {
        let subject = self.subject(&visits.telling);
        let is_named = matches!(visits.telling.subject, Subject::Variable(_));
        let place = if private && is_named { "in every call that gets here" } else { "here" };
        match self.program.casts[cast].target {
            Target::Callable => format!("{subject} is a function that takes these arguments"),
            _ => format!("{subject} has type `{}` {place}", self.types.print(visits.found)),
        }
    }

    /// What stands in the way of removing a cast.
    pub fn obstacle(&mut self, cast: CastId, visits: &Visits) -> Explanation {
        let Visits { telling, found, best } = *visits;
        let (program, subject) = (self.program, self.subject(&telling));
        let shown = self.types.print(found);
        let verb = if best == Standing::Doomed { "is never" } else { "may not be" };
        let reason = match program.casts[cast].target {
            Target::Callable => format!(
                "{subject} has type `{shown}`, and {verb} a function that takes these arguments"
            ),
            Target::LikeLeft
                if best != Standing::Doomed && telling.subject != Subject::LeftOperand =>
            {
                format!(
                    "{subject} has type `{shown}`, and {verb} of the same type as the left operand"
                )
            }
            _ => format!(
                "{subject} has type `{shown}`, and {verb} `{}`",
                self.types.print(telling.wanted)
            ),
        };
        let span = |expr: ExprId| program.exprs[expr].span;
        let (source, help) = match telling.provenance {
            _ if best == Standing::Doomed => (None, None),
            Provenance::Parameter(parameter) => {
                let declared = &program.variables[parameter];
                let help = match program.casts[cast].kind {
                    CastKind::Parameter => {
                        "a parameter's cast goes only if every caller is known to pass such a value"
                            .to_owned()
                    }
                    _ if declared.annotation.is_none() => {
                        format!("annotate {}, or test it before this use", self.name(parameter))
                    }
                    _ => format!(
                        "narrow the annotation of {}, or test it before this use",
                        self.name(parameter)
                    ),
                };
                (Some(declared.span), Some(help))
            }
            Provenance::Assigned(variable) => {
                let help = format!(
                    "{} is assigned elsewhere: copy it to a constant, and test that",
                    self.name(variable)
                );
                (Some(program.variables[variable].span), Some(help))
            }
            Provenance::Overwritten => {
                let help = "a write since the last test may have changed it: test it again";
                (None, Some(help.to_owned()))
            }
            Provenance::Contents(read) => (
                Some(span(read)),
                Some("keep what is read in a constant, and test that".to_owned()),
            ),
            Provenance::Computed(expr) => {
                (expr.map(span), Some("test the value before this use".to_owned()))
            }
        };
        Explanation { reason, source, help }
    }
}
