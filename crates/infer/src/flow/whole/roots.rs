//! Naming the write, the call or the value that keeps a deep cast.
//!
//! One flaw may keep many casts, since every type that encloses it is in doubt too. Each cast is
//! traced to its nearest flaw, and the flaw to a place in the user's text. Casts that get the same
//! place have the same root, and one annotation there may remove them all.

use castoff_core::role::Role;
use castoff_core::{CastId, Explanation, ExprId, ExprKind, Kinds, Origin, Primitive};
use castoff_source::Span;
use rustc_hash::FxHashMap;

use super::Trails;
use super::goals::{Flaw, Goal, GoalId, Goals, Position};
use crate::flow::contour::{ContourId, Event};
use crate::flow::heap::Slot;
use crate::flow::origin::{Origins, Point};
use crate::flow::value::AtomId;
use crate::report::Subject;
use crate::report::words::listed;

/// A goal with a flaw, and the last goal for a site on the way there, with the goal that it needs.
type Root = (GoalId, Option<(GoalId, GoalId)>);

struct Tracer<'a, 's, 'p> {
    goals: &'a Goals<'s, 'p>,
    origins: Origins<'s, 'p>,
    /// The expressions that make the objects of each site.
    makers: FxHashMap<AtomId, Vec<Point>>,
}

/// The reason for each of `casts`, which come with the goals for their values.
pub fn of(
    goals: &Goals,
    trails: &Trails,
    live: &[ContourId],
    casts: &[(CastId, Vec<GoalId>)],
) -> FxHashMap<CastId, Explanation> {
    let (tracer, mut known) = (Tracer::new(goals, live), FxHashMap::default());
    let explained = casts.iter().map(|(cast, own)| {
        let doubted =
            own.iter().find(|&&goal| trails[goal].is_some()).expect("the cast is in doubt");
        let root = follow(goals, trails, *doubted);
        (*cast, known.entry(root).or_insert_with(|| tracer.explain(root)).clone())
    });
    explained.collect()
}

fn follow(goals: &Goals, trails: &Trails, mut goal: GoalId) -> Root {
    let mut holder = None;
    while let Some(next) = trails[goal].filter(|&next| next != goal) {
        if matches!(goals.nodes[goal].goal, Goal::Site(..)) {
            holder = Some((goal, next));
        }
        goal = next;
    }
    (goal, holder)
}

impl<'a, 's, 'p> Tracer<'a, 's, 'p> {
    fn new(goals: &'a Goals<'s, 'p>, live: &[ContourId]) -> Self {
        let (solver, mut makers) = (goals.solver, FxHashMap::<_, Vec<_>>::default());
        for &contour in live {
            for &event in &solver.contours[contour].events {
                let Event::Yield(expr, value) = event else { continue };
                let is_maker = match solver.program.exprs[expr].kind {
                    ExprKind::Primitive { primitive, .. } => {
                        matches!(primitive.describe().role, Role::Sequence | Role::Record(_))
                    }
                    ref other => matches!(other, ExprKind::Lambda(_)),
                };
                for &atom in solver.heap.values.atoms(value).iter().filter(|_| is_maker) {
                    let site = solver.heap.values.representative(atom);
                    makers.entry(site).or_default().push((contour, expr));
                }
            }
        }
        Self { goals, origins: Origins::new(solver, live), makers }
    }

    fn explain(&self, (goal, holder): Root) -> Explanation {
        let node = &self.goals.nodes[goal];
        let site = match node.goal {
            Goal::Site(site, _) => Some(site),
            Goal::Every(..) => None,
        };
        let reason = match node.flaw.expect("a trail ends at a flaw") {
            Flaw::Stray(kinds) => return self.explain_stray(kinds, holder),
            Flaw::Length => {
                let mut stores = site.into_iter().flat_map(|site| self.goals.stores(site));
                match stores.find(|store| !matches!(store.slot, Slot::Index(0 | 1))) {
                    Some(store) => {
                        let reason = "a write may break its type by adding an element".to_owned();
                        let source = self.place(self.stored((store.contour, store.expr)));
                        return Explanation { reason, source, help: None };
                    }
                    None => "an array may break its type by having another length",
                }
            }
            Flaw::Field => "a record may break its type by lacking a field",
            Flaw::Arity => {
                "a function may be called with another number of arguments than its type has"
            }
            Flaw::Claim => "only a run can check the claim of a predicate",
            Flaw::Member => "only a run can tell which member of a union a value is",
            Flaw::Budget => "the analysis ran out of its budget of steps",
        };
        let maker = site.and_then(|site| self.makers.get(&site)?.first());
        let source = maker.and_then(|&maker| self.place(maker));
        Explanation { reason: reason.to_owned(), source, help: None }
    }

    /// Explains a value of the wrong kind, which the goal of `holder` needs to be right.
    fn explain_stray(&self, kinds: Kinds, holder: Option<(GoalId, GoalId)>) -> Explanation {
        let stray = listed(kinds);
        let Some((holder, needed)) = holder else {
            let reason =
                format!("{stray} may reach it, and only a run can tell if that has its type");
            return Explanation { reason, ..Explanation::default() };
        };
        let node = &self.goals.nodes[holder];
        let Goal::Site(site, _) = node.goal else { unreachable!("only a site holds parts") };
        let need = node.needs.iter().find(|need| need.goal == needed);
        let brings = |point: &Point| self.origins.kinds(*point).intersects(kinds);
        let (reason, point) = match need.expect("a trail follows a need").position {
            Position::Argument(contour, index) => {
                let function = self.goals.solver.contours[contour].function;
                let parameter = self.goals.solver.program.functions[function].parameters[index];
                let mut arguments = self.origins.arguments(contour, parameter.variable).into_iter();
                (format!("a call may break its type by passing {stray}"), arguments.find(brings))
            }
            Position::Result(contour) => (
                format!("a function may break its type by returning {stray}"),
                self.origins.returns(contour).find(brings),
            ),
            Position::Slot(slot) => {
                let stores = self.goals.stores(site).iter().filter(|store| {
                    store.slot == slot || store.slot == Slot::Element || slot == Slot::Element
                });
                match stores.map(|it| self.stored((it.contour, it.expr))).find(brings) {
                    Some(point) => {
                        (format!("a write may break its type by storing {stray}"), Some(point))
                    }
                    None => (
                        format!("data may break its type by being made with {stray}"),
                        self.initial_parts(site, slot).into_iter().find(brings),
                    ),
                }
            }
            Position::Itself => unreachable!("the goal for a site needs only those for its parts"),
        };
        let traced = point.and_then(|point| match self.is_users(point) {
            true => self.place(point),
            false => {
                self.origins.source(point.0, Subject::Expr(point.1), kinds).or(self.place(point))
            }
        });
        let source = traced.or_else(|| self.place(*self.makers.get(&site)?.first()?));
        let help = "check that value where it comes from, with an annotation or `as`".to_owned();
        Explanation { reason, source, help: Some(help) }
    }

    /// The value that a write stores.
    fn stored(&self, (contour, write): Point) -> Point {
        (contour, *self.operands(write).last().expect("a write has operands"))
    }

    /// The expressions that give a slot of a site its first value.
    fn initial_parts(&self, site: AtomId, slot: Slot) -> Vec<Point> {
        let mut parts = Vec::new();
        for &(contour, mut maker) in self.makers.get(&site).into_iter().flatten() {
            // A record is made one field at a time, each from the record before.
            while let ExprKind::Primitive { primitive: Primitive::WithField(name), operands } =
                &self.goals.solver.program.exprs[maker].kind
                && slot != Slot::Field(*name)
            {
                maker = operands[0].value;
            }
            let operands = self.operands(maker);
            let own = match slot {
                Slot::Index(index) => operands.get(index as usize..=index as usize),
                Slot::Field(_) => operands.get(1..),
                _ => Some(&operands[..]),
            };
            parts.extend(own.into_iter().flatten().map(|&operand| (contour, operand)));
        }
        parts
    }

    fn operands(&self, expr: ExprId) -> Vec<ExprId> {
        match &self.goals.solver.program.exprs[expr].kind {
            ExprKind::Primitive { operands, .. } => operands.iter().map(|it| it.value).collect(),
            _ => Vec::new(),
        }
    }

    fn is_users(&self, (contour, expr): Point) -> bool {
        let program = self.goals.solver.program;
        // The top level is the user's, but it also defines the library's functions.
        let function = match program.exprs[expr].kind {
            ExprKind::Lambda(function) => function,
            _ => self.goals.solver.contours[contour].function,
        };
        program.functions[function].origin == Origin::User
    }

    /// Where a point is, or the user's call that leads to it.
    fn place(&self, point: Point) -> Option<Span> {
        let point = if self.is_users(point) { point } else { self.origins.users_call(point.0)? };
        Some(self.goals.solver.program.exprs[point.1].span)
    }
}
