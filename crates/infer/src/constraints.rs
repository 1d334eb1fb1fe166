//! *Soft Typing with Conditional Types*, by Aiken, Wimmers and Lakshman.
//!
//! [`rules`] and [`case`] give each definition a type scheme, whose inclusion constraints are in the
//! language of [`system`]. [`solve`] and [`decompose`] find the least solution, with an instance of
//! a scheme for each use. A cast is one of the paper's narrowers, and goes if its error term is
//! empty. [`scheme`] shows a function's type to people.

mod case;
mod decompose;
mod describe;
mod domain;
mod probe;
mod rules;
mod scheme;
mod solve;
mod system;

use castoff_core::survey::Survey;
use castoff_core::{CastId, Explanation, ExprId, Facts, Origin, Program, Report, VarId, World};
use castoff_types::notation::Printed;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use self::describe::Describer;
pub use self::scheme::Calls;
use self::solve::{InstanceId, Solver};
use self::system::{Binding, SchemeId, System, Var};
use crate::report::{self, Casts, Entry, Typing, users_names};
use crate::{Analysis, Detail};

/// The steps that solving may take for each expression, and for a program however small.
const STEPS_PER_EXPRESSION: usize = 64;
const LEAST_STEPS: usize = 160_000;

/// Polymorphic inference with inclusion constraints and conditional types.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constraints;

impl Analysis for Constraints {
    fn name(&self) -> &str {
        "constraints"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        let derivation = Derivation::of(program, &Survey::of(program));
        let solver = derivation.solve(|_| false);
        let mut facts = facts(program, solver.as_ref(), detail);
        if detail == Detail::Report {
            facts.report.types = derivation.typing(solver.as_ref()).top_level(program);
        }
        facts
    }

    fn diagnose(&self, program: &Program) -> Facts {
        let derivation = Derivation::of(program, &Survey::of(program));
        facts(program, derivation.solve(|_| false).as_ref(), Detail::Report)
    }

    fn types(&self, program: &Program) -> Typing {
        let derivation = Derivation::of(program, &Survey::of(program));
        derivation.typing(derivation.solve(|_| false).as_ref())
    }
}

/// A program and its constraints.
pub struct Derivation<'p> {
    program: &'p Program,
    system: System,
}

impl<'p> Derivation<'p> {
    pub fn of(program: &'p Program, survey: &Survey) -> Self {
        Self { program, system: rules::derive(program, survey) }
    }

    /// Those of the `wanted` casts that cannot fail. Solving stops once none is left to hope for.
    pub fn prove(&self, wanted: &EntitySet<CastId>) -> Vec<CastId> {
        let (mut open, mut seen) = (wanted.iter().collect::<FxHashSet<_>>(), 0);
        let solver = self.solve(|solver| {
            solver.failures[seen..].iter().for_each(|(cast, _)| _ = open.remove(cast));
            seen = solver.failures.len();
            open.is_empty()
        });
        solver.iter().flat_map(|solver| removable(solver, wanted.iter())).collect()
    }

    /// The most general type of a top-level function that admits `calls`.
    pub fn scheme(&self, name: VarId, calls: Calls) -> Option<Printed> {
        let is_closed = self.program.world == World::Closed;
        is_closed.then(|| scheme::of(self.program, &self.system, name, calls))?
    }

    /// The least solution, unless the budget runs out or `is_enough` stops it early. At a prompt,
    /// where later input adds constraints, there is none.
    fn solve(&self, mut is_enough: impl FnMut(&Solver) -> bool) -> Option<Solver<'_>> {
        (self.program.world == World::Closed).then_some(())?;
        let budget = LEAST_STEPS.max(STEPS_PER_EXPRESSION * self.program.exprs.len());
        let mut solver = Solver::new(self.program, &self.system, budget);
        solver.instantiate(System::MAIN, Solver::PROGRAM, true, None);
        solver.solve(&mut is_enough)?;
        // GEN asks for a solution even if the scheme is never used.
        while let Some((scheme, scope)) = solver.defined.pop() {
            if !self.system.schemes[scheme].is_library && !solver.instantiated.contains(&scheme) {
                solver.instantiate(scheme, scope, true, None);
                solver.solve(&mut is_enough)?;
            }
        }
        Some(solver)
    }

    /// The type of each name and expression in all the instances that the program uses.
    pub fn instances(&self) -> Typing {
        self.describe(self.solve(|_| false).as_ref())
    }

    fn describe(&self, solver: Option<&Solver>) -> Typing {
        let mut typing = Typing::default();
        if let Some(solver) = solver {
            let mut instances = SecondaryMap::<SchemeId, Vec<InstanceId>>::new();
            solver.instances.iter().for_each(|(id, instance)| instances[instance.scheme].push(id));
            let mut describer = Describer::new(solver, None, &mut typing.graph, 0);
            let mut entry = |var: Var| {
                let instances = instances[self.system.variables[var].0].iter();
                let mut unknowns: Vec<_> = instances.map(|&it| solver.resolve(var, it)).collect();
                unknowns.retain(|&unknown| !solver.bounds[unknown].atoms.is_empty());
                (!unknowns.is_empty()).then(|| Entry::Summary(describer.describe(unknowns)))
            };
            for (name, binding) in self.system.names.iter() {
                typing.names[name] = binding.and_then(|binding| match binding {
                    Binding::Monomorphic(var) => entry(var),
                    Binding::Polymorphic(scheme) => entry(self.system.schemes[scheme].ty),
                });
            }
            for (expr, var) in self.system.expressions.iter() {
                typing.expressions[expr] = var.and_then(&mut entry);
            }
        }
        typing
    }

    /// Each top-level function has its scheme, unless only its instances show what it returns.
    fn typing(&self, solver: Option<&Solver>) -> Typing {
        let mut typing = self.describe(solver);
        for name in users_names(self.program) {
            let Some(scheme) = self.scheme(name, Calls { graph: &typing.graph, arguments: &[] })
            else {
                continue;
            };
            if typing.calls_of(name).is_empty() || !scheme.is_vague() {
                typing.names[name] = Some(Entry::Printed(scheme));
            }
        }
        typing.completed(self.program)
    }
}

/// The facts, but for the types in their report.
fn facts(program: &Program, solver: Option<&Solver>, detail: Detail) -> Facts {
    let mut facts = Facts::default();
    facts.removed.extend(solver.iter().flat_map(|it| removable(it, program.casts.keys())));
    if detail == Detail::Report {
        facts.report = solver.map_or_else(|| report::unproved(program, &facts.removed), explain);
    }
    facts
}

fn removable(solver: &Solver, casts: impl Iterator<Item = CastId>) -> impl Iterator<Item = CastId> {
    casts
        .filter(|cast| solver.arrivals.get(cast).is_none_or(|arrivals| arrivals.failing.is_empty()))
}

/// The reason for each cast, and an error for each error term that is not empty. One in the library
/// is blamed on the user's mention of the library.
fn explain(solver: &Solver) -> Report {
    let (program, casts) = (solver.program, Casts::of(solver.program));
    let arrivals = |cast| solver.arrivals.get(&cast).copied().unwrap_or_default();
    let explanations = program.casts.keys().map(|cast| (cast, casts.explain(cast, arrivals(cast))));
    let mut report = Report { explanations: explanations.collect(), ..Report::default() };
    let mut blamed = FxHashSet::default();
    for &(cast, mention) in &solver.failures {
        let is_library = program.functions[program.casts[cast].owner].origin == Origin::Library;
        let mention: Option<ExprId> = mention.filter(|_| is_library);
        let span = mention.map_or(program.casts[cast].span, |read| program.exprs[read].span);
        if blamed.insert(if mention.is_some() { span } else { program.casts[cast].blame }) {
            let place = if mention.is_some() { "in this function, " } else { "" };
            let reason = format!("{place}{}", casts.complaint(cast, arrivals(cast), false));
            let why = Explanation { reason, ..report.explanations[&cast].clone() };
            report.errors.push(report::kept(program, cast, span, why));
        }
    }
    report.errors.sort_by_key(|error| error.span);
    report
}
