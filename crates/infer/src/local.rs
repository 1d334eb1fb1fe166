//! The two analyses that see one function at a time: `logical`, after Tobin-Hochstadt and
//! Felleisen, *Logical Types for Untyped Languages*, and `occurrence`, after Castagna, Lanvin,
//! Laurent and Nguyen, *Revisiting Occurrence Typing*.
//!
//! Both learn from tests: where `is_number(x)` is true, `x` is a number. The files here call the
//! two papers "the logical paper" and "the occurrence paper", and cite their rules by name, such as
//! T-App.
//!
//! They share one [`walk`] over a function's body, which gives each expression a [`term`] and
//! learns types for terms from each test ([`refine`]). They differ in what a function tells its
//! callers ([`summary`]): a [`latent`] proposition, or an intersection of [`arrows`].
//!
//! [`prove`] runs the walk on each function of the program. Its [`stance`] says how far annotations
//! are believed, which depends on what the walk is for: to remove casts and warn ([`explain`],
//! [`warn`]), to print types ([`describe`]), or to check strictly ([`strict`]). Under deep casts,
//! [`trust`] adds what follows from the annotations.
//!
//! ```text
//! function f(x) { return is_number(x) ? x + 1 : !x; }
//!
//! logical       f: (x: unknown) => number | boolean
//! occurrence    f: ((x: number) => number) & ((x: boolean) => boolean)
//! ```

mod arrows;
mod assigned;
mod branch;
mod call;
mod cast;
mod closure;
mod copies;
mod describe;
mod explain;
pub(crate) mod generic;
mod gradual;
mod latent;
mod library;
mod loops;
mod primitive;
mod prove;
mod record;
mod refine;
mod scope;
mod stance;
mod state;
mod step;
mod strict;
mod summary;
mod term;
mod trust;
mod walk;
mod warn;
mod written;

use castoff_core::deep::Doubts;
use castoff_core::survey::Survey;
use castoff_core::{Arrows, CastId, Facts, FunctionId, Kinds, Origin, Program, Report, VarId};
use castoff_source::{Diagnostic, Severity};
use castoff_types::{Budget, Types};
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::report::Typing;
use crate::{Analysis, Detail};
use prove::Domain;
use stance::{Contract, Proof, Stance, Strict};
use summary::Summaries;
pub(crate) use trust::Trust;

/// The steps of the type store that one attempt may take, and the further ones for each node of its
/// code. Subtyping is exponential at worst, and these keep the whole analysis near to linear. The
/// base is large since even a tiny function may be handed a large type.
const BASE_TYPE_STEPS: u64 = 50_000;
const TYPE_STEPS_PER_NODE: u64 = 500;

/// Then and else propositions, latent propositions and objects, and paths into pairs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Logical;

/// Refinement of whole expressions, and an intersection of arrows for each function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Occurrence;

impl Analysis for Logical {
    fn name(&self) -> &str {
        "logical"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        analyse(program, Strategy::Logical, detail)
    }

    fn diagnose(&self, program: &Program) -> Facts {
        facts(program, &Survey::of(program), Strategy::Logical, Detail::Report)
    }

    fn types(&self, program: &Program) -> Typing {
        Engine::<Contract>::new(program, &Survey::of(program), Strategy::Logical)
            .describe(Wanted::Everything)
    }

    fn doubts(&self, program: &Program, _: Detail) -> Option<Doubts> {
        Some(Trust::of(program, &Survey::of(program)).doubts(program, None))
    }
}

impl Analysis for Occurrence {
    fn name(&self) -> &str {
        "occurrence"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        analyse(program, Strategy::Occurrence, detail)
    }

    fn diagnose(&self, program: &Program) -> Facts {
        facts(program, &Survey::of(program), Strategy::Occurrence, Detail::Report)
    }

    fn types(&self, program: &Program) -> Typing {
        Typing {
            arrows: self.arrows(program),
            ..describe(program, &Survey::of(program), Wanted::Everything)
        }
    }

    fn arrows(&self, program: &Program) -> Arrows {
        let survey = Survey::of(program);
        let mut proving = Engine::<Proof>::new(program, &survey, Strategy::Occurrence);
        let proofs = proving.examine(program.functions.keys(), Domain::InUse);
        proving.arrows(&proofs)
    }

    fn doubts(&self, program: &Program, _: Detail) -> Option<Doubts> {
        Some(Trust::of(program, &Survey::of(program)).doubts(program, None))
    }
}

/// Which types are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Those of the top-level names.
    TopLevel,
    /// Those of all names and expressions.
    Everything,
}

/// The types of [`Occurrence`].
pub(crate) fn describe(program: &Program, survey: &Survey, wanted: Wanted) -> Typing {
    Engine::<Contract>::new(program, survey, Strategy::Occurrence).describe(wanted)
}

/// The casts in `wanted` that [`Logical`] or [`Occurrence`] removes. Only the functions that bear
/// on those casts are analysed.
pub(crate) fn prove(
    program: &Program,
    survey: &Survey,
    wanted: &EntitySet<CastId>,
) -> EntitySet<CastId> {
    let mut removed = EntitySet::new();
    if wanted.is_empty() {
        return removed;
    }
    removed.extend(Trust::of(program, survey).outermost().filter(|&cast| wanted.contains(cast)));
    for strategy in [Strategy::Logical, Strategy::Occurrence] {
        let open: Vec<CastId> = wanted.iter().filter(|&cast| !removed.contains(cast)).collect();
        let owners = open.iter().map(|&cast| program.casts[cast].owner);
        let findings =
            Engine::<Proof>::new(program, survey, strategy).examine(owners, Domain::InUse);
        removed.extend(findings.removable(program, open));
    }
    removed
}

/// The warnings of [`Occurrence`], and an error for each `x is T` that the body of its function does
/// not prove. No cast enforces one.
pub(crate) fn complaints(program: &Program, survey: &Survey) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
    let predicates =
        program.functions.keys().filter(|&id| program.functions[id].predicate.is_some());
    let mut predicates = predicates.peekable();
    let mut checking = Engine::<Strict>::new(program, survey, Strategy::Occurrence);
    let mut errors = Vec::new();
    if predicates.peek().is_some() {
        let checks = checking.examine(predicates, Domain::Whole);
        errors = checking.unproved_predicates(&checks);
    }
    (warnings(Engine::new(program, survey, Strategy::Occurrence), &errors), errors)
}

fn users_functions(program: &Program) -> impl Iterator<Item = FunctionId> {
    program.functions.keys().filter(|&id| program.functions[id].origin == Origin::User)
}

/// That a predicate is not proved is a fact about the checker, whatever it believes.
fn warnings(mut proving: Engine<Proof>, unproved_predicates: &[Diagnostic]) -> Vec<Diagnostic> {
    let certain = proving.examine(users_functions(proving.program), Domain::Whole);
    let mut warnings = proving.warnings(&certain);
    let doubts = unproved_predicates.iter().cloned();
    warnings.extend(doubts.map(|error| Diagnostic { severity: Severity::Warning, ..error }));
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

fn analyse(program: &Program, strategy: Strategy, detail: Detail) -> Facts {
    let survey = Survey::of(program);
    let mut facts = facts(program, &survey, strategy, detail);
    if detail == Detail::Report {
        let typing = Engine::<Contract>::new(program, &survey, strategy).describe(Wanted::TopLevel);
        facts.report.types = typing.top_level(program);
    }
    facts
}

/// The facts, but for the types in their report.
fn facts(program: &Program, survey: &Survey, strategy: Strategy, detail: Detail) -> Facts {
    let mut proving = Engine::<Proof>::new(program, survey, strategy);
    let proofs = proving.examine(program.functions.keys(), Domain::InUse);
    let mut facts = Facts::default();
    facts.removed.extend(proofs.removable(program, program.casts.keys()));
    if strategy == Strategy::Occurrence {
        facts.copies = proving.copies(&proofs);
    }
    if detail == Detail::Report {
        let mut checking = Engine::<Strict>::new(program, survey, strategy);
        let checks = checking.examine(users_functions(program), Domain::Whole);
        let errors = checking.errors(&checks);
        facts.report = Report {
            explanations: proving.explain(&proofs),
            errors: checking.with_rigid_errors(errors),
            warnings: warnings(proving, &checking.unproved_predicates(&checks)),
            ..Report::default()
        };
    }
    Trust::of(program, survey).add_to(&mut facts);
    facts
}

/// Which paper to follow where they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strategy {
    Logical,
    Occurrence,
}

/// What the walks of one analysis of one program share.
struct Engine<'p, S> {
    program: &'p Program,
    survey: &'p Survey,
    strategy: Strategy,
    stance: S,
    types: Types,
    summaries: Summaries,
    /// The kinds of all that is stored in each assigned variable, once that has been asked.
    stored: SecondaryMap<VarId, Option<Kinds>>,
}

impl<'p, S: Stance> Engine<'p, S> {
    fn new(program: &'p Program, survey: &'p Survey, strategy: Strategy) -> Self {
        let (stance, types, summaries, stored) = Default::default();
        Self { program, survey, strategy, stance, types, summaries, stored }
    }

    /// Runs `work` with as many steps of the type store as code of this size may take, and throws
    /// the result away if they run out.
    fn attempt<T>(&mut self, size: usize, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let budget = Budget::of(BASE_TYPE_STEPS + TYPE_STEPS_PER_NODE * size as u64);
        let outer = self.types.replace_budget(budget);
        let result = work(self);
        if self.types.replace_budget(outer).is_exhausted() { None } else { Some(result) }
    }
}
