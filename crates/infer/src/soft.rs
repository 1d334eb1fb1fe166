//! Soft typing of the whole program: the [`flow`](crate::flow) analysis, and then
//! [`constraints`](crate::constraints) for the casts that it leaves.
//!
//! The first knows what is written where, and chooses the compiled copies. The second is
//! polymorphic, so it does not lose track of a long list or a deep recursion, and it has a type for
//! a function whoever calls it.

use std::cell::OnceCell;

use castoff_core::survey::Survey;
use castoff_core::{Arrows, CastId, Facts, Program, Report, VarId};
use castoff_types::notation::{Member, Printed};
use cranelift_entity::EntitySet;

use crate::constraints::{Calls, Derivation};
use crate::flow::{Layout, Solution};
use crate::report::{self, Entry, Typing, users_names};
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

    fn whole_casts(&self, program: &Program) -> EntitySet<CastId> {
        Stages::run(program, |it| it.flow.as_ref().map(Solution::whole_casts).unwrap_or_default())
    }
}

/// The two stages, on one program.
pub struct Stages<'p> {
    pub program: &'p Program,
    pub survey: &'p Survey,
    flow: Option<Solution<'p>>,
    derivation: OnceCell<Derivation<'p>>,
    instances: OnceCell<Typing>,
}

impl Stages<'_> {
    /// Runs the flow analysis, and then `work`.
    pub fn run<T>(program: &Program, work: impl FnOnce(&Stages) -> T) -> T {
        let survey = &Survey::of(program);
        let layout = Layout::of(program, survey);
        let flow = Solution::of(program, &layout);
        work(&Stages {
            program,
            survey,
            flow,
            derivation: OnceCell::new(),
            instances: OnceCell::new(),
        })
    }

    fn derivation(&self) -> &Derivation<'_> {
        self.derivation.get_or_init(|| Derivation::of(self.program, self.survey))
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
        if wanted.is_empty() { Vec::new() } else { self.derivation().prove(wanted) }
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
        // The constraints also know what a function in some data would return if it were called.
        for name in users_names(self.program).filter(|&name| self.survey.named[name].is_none()) {
            if !typing.holds_only_functions(name)
                && typing.of_name(name).is_none_or(|it| it.is_vague())
            {
                let better =
                    self.instances.get_or_init(|| self.derivation().instances()).of_name(name);
                let better = better.filter(|it| !it.is_vague()).map(Entry::Printed);
                typing.names[name] = better.or(typing.names[name].take());
            }
        }
        typing
    }

    /// The scheme of a top-level function, if it admits the calls in `observed`.
    pub fn scheme(&self, name: VarId, observed: &Typing) -> Option<Printed> {
        let arguments = observed.calls_of(name);
        self.derivation().scheme(name, Calls { graph: &observed.graph, arguments: &arguments })
    }

    /// A top-level function has its scheme, unless only its calls show what it returns.
    fn typing(&self) -> Typing {
        let mut typing = self.observed();
        for name in users_names(self.program) {
            if let Some(scheme) = self.scheme(name, &typing)
                && (is_telling(&scheme) || typing.calls_of(name).is_empty())
            {
                typing.names[name] = Some(Entry::Printed(scheme));
            }
        }
        typing.completed(self.program)
    }
}

/// Whether a scheme says what comes out, in words that are easy to read.
pub fn is_telling(scheme: &Printed) -> bool {
    let is_bounded = scheme.all_members().any(|member| matches!(member, Member::All(_)));
    let has_cases = matches!(scheme.members(), [Member::Function(arrows)] if arrows.len() > 1);
    !scheme.is_vague() && (!is_bounded || has_cases)
}
