//! A polyvariant flow analysis of the whole program, which follows closures and mutation.
//!
//! This is abstract interpretation: it runs the program from the top level on sets of values, until
//! no set grows. A branch is evaluated only if some value reaches it. A cast can go if no value
//! that reaches it may fail it.
//!
//! A set, or [`value`], is a union of kinds and of *atoms*. An atom stands for all the data that
//! one *site* makes, such as one call of `pair` in the text. What those data contain is in the
//! *cells* of the [`heap`]. *Polyvariant* means that a function is evaluated apart for different
//! sets of arguments. Each such evaluation is a [`contour`].
//!
//! ```js
//! const id = x => x;
//! id(1) * 2;      // a contour of `id` takes a number and returns one, so the casts on `*` go
//! id("a");        // this call has another contour, and its string does not get mixed in
//! ```
//!
//! The invariant is that the set for an expression covers every value that it has in any run. Every
//! write goes into the cell of its site, so the solution holds for the whole run. Only what tests show
//! is tied to a point of the program, and that is forgotten at any write which may undo it.
//!
//! If the program reads elements, the solution is handed to [`bounds`](crate::bounds), and found again
//! without the `undefined` of each read that is sure to find one. See [`elements`].
//!
//! [`precision`] says how finely calls and data are told apart, [`copies`] hands the contours to the
//! back end, and [`describe`] turns values into printed types.

mod call;
mod contour;
mod copies;
mod describe;
mod elements;
mod env;
mod expression;
mod frame;
mod heap;
mod layout;
mod narrow;
mod origin;
mod place;
mod precision;
mod primitive;
mod report;
mod solver;
mod trees;
mod value;
mod variable;
mod whole;

use castoff_core::deep::{self, Doubts};
use castoff_core::{
    Arrows, CastId, Copies, CopyId, ExprId, Facts, FunctionId, Program, Report, World,
};
use castoff_types::notation::Graph;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use self::contour::{ContourId, Event};
use self::describe::Describer;
pub use self::layout::{Constant, Layout};
use self::solver::Solver;
use self::value::Value;
use crate::Detail;
use crate::report::{Entry, Typing};

/// What can flow where in a program.
pub struct Solution<'p> {
    solver: Solver<'p>,
    /// The contours that a run may enter, callers first.
    live: Vec<ContourId>,
}

impl<'p> Solution<'p> {
    /// The solution of the finest attempt that stays within its budget. There is none at a prompt.
    pub fn of(program: &'p Program, layout: &'p Layout<'p>) -> Option<Self> {
        let mut attempts =
            precision::ATTEMPTS.into_iter().filter(|_| program.world == World::Closed);
        let solver = attempts.find_map(|it| Solver::solve(program, layout, it, None))?;
        let solver = elements::refine(solver);
        Some(Self { live: solver.live_contours(), solver })
    }

    /// The casts that cannot fail, and the copies of each function.
    pub fn proofs(&self) -> Facts {
        let copies = self.copies().0;
        let mut removed = EntitySet::new();
        removed.extend(self.solver.program.casts.keys());
        for &cast in copies.all.values().flat_map(|copy| &copy.kept) {
            removed.remove(cast);
        }
        Facts { removed, copies: Some(copies), report: Report::default() }
    }

    /// What may still make a deep cast fail.
    pub fn doubts(&self, detail: Detail) -> Doubts {
        let (mut doubts, doubted) = whole::prove(&self.solver, &self.live, detail);
        for (copy, contours) in &copies::extract(&self.solver, &self.live, &doubted).1 {
            doubts
                .kept
                .insert(copy, contours.iter().flat_map(|&it| &doubted[it]).copied().collect());
        }
        doubts
    }

    /// The copies of each function, and the contours of each copy.
    fn copies(&self) -> (Copies, PrimaryMap<CopyId, Vec<ContourId>>) {
        let doubted = if deep::is_deep(self.solver.program) {
            whole::prove(&self.solver, &self.live, Detail::Proofs).1
        } else {
            whole::Doubted::new()
        };
        copies::extract(&self.solver, &self.live, &doubted)
    }

    /// The reason for each cast, with an error for each one that is not in `removed`.
    pub fn report(&self, removed: &EntitySet<CastId>) -> Report {
        report::of(&self.solver, &self.live, removed)
    }

    /// The arrow of each copy of [`Solution::proofs`].
    pub fn arrows(&self) -> Arrows {
        let (copies, contours) = self.copies();
        let mut graph = Graph::default();
        let mut describer = Describer::new(&self.solver, &self.live, &mut graph);
        let arrows =
            copies.all.iter().map(|(id, copy)| describer.arrow(copy.function, &contours[id]));
        let arrows = arrows.collect();
        describer.finish();
        Arrows::new(self.solver.program.main, &copies, graph, arrows)
    }

    /// Gives a type to each name and expression that a run may give a value.
    pub fn describe(&self, typing: &mut Typing) {
        let (program, survey) = (self.solver.program, self.solver.layout.survey);
        let mut describer = Describer::new(&self.solver, &self.live, &mut typing.graph);
        let mut yielded = SecondaryMap::<ExprId, Vec<Value>>::new();
        let mut entered = SecondaryMap::<FunctionId, Vec<_>>::new();
        for &id in &self.live {
            let contour = &self.solver.contours[id];
            for &event in &contour.events {
                if let Event::Yield(expr, value) = event {
                    yielded[expr].push(value);
                }
            }
            if contour.function != program.main {
                entered[contour.function].push(&contour.inputs[1..]);
            }
        }
        let mut entry = |values: Vec<Value>| {
            (!values.is_empty()).then(|| Entry::Summary(describer.node(values)))
        };
        for (name, variable) in &program.variables {
            let (uses, owner) = (&survey.variables[name], &program.functions[variable.owner]);
            let index = if uses.initialiser.is_none() {
                owner.variables().position(|it| it == name)
            } else {
                None
            };
            let arguments = index
                .into_iter()
                .flat_map(|index| entered[variable.owner].iter().map(move |it| it[index]));
            let stored =
                uses.initialiser.iter().chain(&uses.assignments).flat_map(|&it| &yielded[it]);
            typing.names[name] = entry(stored.copied().chain(arguments).collect());
        }
        for (expr, values) in yielded.iter_mut() {
            typing.expressions[expr] = entry(std::mem::take(values));
        }
        typing.gapped = describer.finish();
    }
}
