//! Soft typing of the whole program, which rejects no program, and keeps a cast wherever it cannot
//! prove one needless. It runs the [`flow`](crate::flow) analysis, and then
//! [`constraints`](crate::constraints) for the casts that are left.
//!
//! The first knows what is written where, and chooses the compiled copies. The second is
//! polymorphic, so it does not lose track of a long list or a deep recursion, and it has a type for
//! a function whoever calls it. Each is sound alone, so a cast can go if either proves it.

use castoff_core::deep::Doubts;
use castoff_core::survey::Survey;
use castoff_core::{Arrows, CastId, Facts, Program, Report};
use cranelift_entity::EntitySet;

use crate::constraints::Errors;
use crate::flow::{Layout, Solution};
use crate::report::{self, Typing};
use crate::shown::{self, Data};
use crate::{Analysis, Constraints, Detail};

/// Flow analysis, and then inclusion constraints with conditional types.
#[derive(Clone, Copy, Debug, Default)]
pub struct Soft;

impl Analysis for Soft {
    fn name(&self) -> &str {
        "soft"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        Stages::run(program, |stages| {
            let mut facts = stages.proofs();
            if detail == Detail::Report {
                facts.report = stages.report(&facts, &[&Constraints]);
                facts.report.types = stages.typing().top_level(program);
            }
            facts
        })
    }

    fn diagnose(&self, program: &Program) -> Facts {
        Stages::run(program, |stages| {
            let facts = stages.proofs();
            Facts { report: stages.report(&facts, &[&Constraints]), ..facts }
        })
    }

    fn types(&self, program: &Program) -> Typing {
        Stages::run(program, |stages| Typing { arrows: stages.arrows(), ..stages.typing() })
    }

    fn arrows(&self, program: &Program) -> Arrows {
        Stages::run(program, |stages| stages.arrows())
    }

    fn doubts(&self, program: &Program, detail: Detail) -> Option<Doubts> {
        Stages::run(program, |stages| Some(stages.flow.as_ref()?.doubts(detail)))
    }
}

/// The two stages, on one program.
pub struct Stages<'p> {
    pub program: &'p Program,
    pub survey: &'p Survey,
    flow: Option<Solution<'p>>,
}

impl Stages<'_> {
    /// Runs the flow analysis, and then `work`.
    pub fn run<T>(program: &Program, work: impl FnOnce(&Stages) -> T) -> T {
        let survey = &Survey::of(program);
        let layout = Layout::of(program, survey);
        let flow = Solution::of(program, &layout);
        work(&Stages { program, survey, flow })
    }

    fn proofs(&self) -> Facts {
        let mut facts = self.by_flow();
        facts.removed.extend(self.by_constraints(&self.kept(&facts)));
        facts
    }

    pub fn by_flow(&self) -> Facts {
        self.flow.as_ref().map(Solution::proofs).unwrap_or_default()
    }

    pub fn by_constraints(&self, wanted: &EntitySet<CastId>) -> Vec<CastId> {
        if wanted.is_empty() {
            return Vec::new();
        }
        let Some(errors) = Errors::of(self.program, self.survey) else { return Vec::new() };
        wanted.iter().filter(|&cast| errors.cannot_fail(cast)).collect()
    }

    pub fn kept(&self, facts: &Facts) -> EntitySet<CastId> {
        let mut kept = EntitySet::new();
        kept.extend(self.program.casts.keys().filter(|&cast| !facts.removed.contains(cast)));
        kept
    }

    pub fn arrows(&self) -> Arrows {
        self.flow.as_ref().map(Solution::arrows).unwrap_or_default()
    }

    /// The flow analysis's report. A cast that it left is explained by the first of the `later`
    /// analyses that removes it.
    pub fn report(&self, facts: &Facts, later: &[&dyn Analysis]) -> Report {
        let (mut report, by_flow) = match &self.flow {
            Some(flow) => (flow.report(&facts.removed), flow.proofs()),
            None => (report::unproved(self.program, &facts.removed), Facts::default()),
        };
        let mut casts: Vec<_> =
            self.kept(&by_flow).iter().filter(|&it| facts.removed.contains(it)).collect();
        for analysis in later {
            if casts.is_empty() {
                break;
            }
            let theirs = analysis.diagnose(self.program);
            for cast in casts.extract_if(.., |cast| theirs.removed.contains(*cast)) {
                let mut explanation = theirs.report.explanations[&cast].clone();
                explanation.reason += &format!(", as `{}` shows", analysis.name());
                report.explanations.insert(cast, explanation);
            }
        }
        report
    }

    /// The types that the program's own runs show.
    pub fn observed(&self) -> Typing {
        let mut typing = Typing::default();
        self.flow.iter().for_each(|flow| flow.describe(&mut typing));
        typing
    }

    fn typing(&self) -> Typing {
        shown::typing(self, None, Data::Observed)
    }
}
