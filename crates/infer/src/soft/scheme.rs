//! Type schemes for people to read: what a function accepts and returns, whoever calls it.
//!
//! The solver knows only the instances that the program uses. Here the paper's [`rules`] run again
//! with a type variable for each parameter, and give inclusion [`constraints`]. Their [`demands`]
//! and lower bounds are folded into a graph of [`shape`]s, which [`print`] writes out. The
//! conditional type `α → (τ₁ ? α ∩ p₁) ∪ (τ₂ ? α ∩ p₂)` is shown as `(p₁ => τ₁) & (p₂ => τ₂)`.
//!
//! No cast is removed on the strength of a scheme.

mod constraints;
mod demands;
mod guard;
mod names;
mod print;
mod rules;
mod shape;
mod sorts;

use castoff_core::{ExprKind, FunctionId, Origin, Program, Statement, VarId};
use cranelift_entity::EntitySet;

pub use self::print::Scheme;
use self::rules::{Inference, Polymorphism};
use self::sorts::Sorts;
use super::layout::Layout;
use super::solver::Solver;

/// The steps that one attempt at one name may take.
const STEPS_PER_ATTEMPT: usize = 30_000;
/// The steps that all names may take between them, however small the program is.
const BASE_STEPS: usize = 3_000_000;
/// The further steps that they may take for each expression of the program.
const STEPS_PER_EXPRESSION: usize = 50;

/// The names that the user's top level defines.
pub fn users_names(program: &Program) -> Vec<VarId> {
    let names = program.functions[program.main].body.iter().filter_map(|statement| {
        let &Statement::Define(name, value) = statement else { return None };
        let from_library = matches!(program.exprs[value].kind,
            ExprKind::Lambda(function) if program.functions[function].origin == Origin::Library);
        (!from_library).then_some(name)
    });
    names.collect()
}

/// The type of each of some top-level names. One that is too costly to find is `any`.
pub fn of_top_level(
    program: &Program,
    layout: &Layout,
    solution: Option<&Solver>,
    names: &[VarId],
) -> Vec<Scheme> {
    let steps = BASE_STEPS + STEPS_PER_EXPRESSION * program.exprs.len();
    let mut context = Context { program, layout, solution, recursive: EntitySet::new(), steps };
    names.iter().map(|&name| context.describe(name)).collect()
}

/// What the inferences for all names share.
struct Context<'s, 'p> {
    program: &'p Program,
    layout: &'s Layout<'p>,
    /// Gives the types of the top-level names that are not function declarations.
    solution: Option<&'s Solver<'p>>,
    /// The functions that have been seen to lead back to themselves.
    recursive: EntitySet<FunctionId>,
    steps: usize,
}

impl Context<'_, '_> {
    fn describe(&mut self, name: VarId) -> Scheme {
        for polymorphism in [Polymorphism::EachUse, Polymorphism::Shared] {
            if let Some((mut scheme, overloaded)) = self.attempt(name, polymorphism, Sorts::NUMBER)
            {
                if overloaded
                    && let Some((strings, _)) = self.attempt(name, polymorphism, Sorts::STRING)
                {
                    scheme.overload(strings);
                }
                return scheme;
            }
        }
        Scheme::any()
    }

    /// The type of a name if each `+` or `<` that nothing decides works on `addable`, and whether
    /// there was one.
    fn attempt(
        &mut self,
        name: VarId,
        polymorphism: Polymorphism,
        addable: Sorts,
    ) -> Option<(Scheme, bool)> {
        let (program, allowed) = (self.program, self.steps.min(STEPS_PER_ATTEMPT));
        let mut inference = Inference::new(self, polymorphism, allowed);
        let term = inference.top_level(name);
        let Inference { mut constraints, found_recursion, .. } = inference;
        let overloaded = constraints.decide_sums(addable);
        let shapes = (!found_recursion).then(|| shape::of(&mut constraints, term));
        self.steps -= allowed - constraints.fuel;
        match shapes {
            _ if constraints.fuel == 0 => None,
            Some(shapes) => Some((print::of(program, &constraints.tags, &shapes), overloaded)),
            None => self.attempt(name, polymorphism, addable),
        }
    }
}
