//! Tracing a value back through the solution, to tell people where it comes from.
//!
//! This is a search backwards from a cast, against the direction in which values flow: from a
//! parameter to the arguments of its calls, for example. It only explains a kept cast and never
//! decides one, so it may give up after [`LONGEST_TRACE`] expressions.
//!
//! In `const double = x => x * 2; double("a");` the cast on `x` is kept. The search goes from `x` to
//! the parameter, and from there to the argument `"a"`, which is the place that `casts` names.

use std::collections::VecDeque;

use castoff_core::{ExprId, ExprKind, Kinds, Primitive, VarId};
use castoff_source::Span;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contour::{ContourId, Event};
use super::heap::Slot;
use super::solver::Solver;
use super::value::Value;
use crate::bounds::{Doubt, Site};
use crate::report::Subject;

/// How many expressions one trace looks at. Each kept cast has a trace, so each must be short.
const LONGEST_TRACE: usize = 64;

/// An expression as one contour evaluates it.
pub type Point = (ContourId, ExprId);

/// The solution, indexed for walking backwards.
pub struct Origins<'s, 'p> {
    solver: &'s Solver<'p>,
    values: FxHashMap<Point, Value>,
    callees: FxHashMap<Point, Vec<ContourId>>,
    /// For each contour, the calls that enter it, nearest to the top level first.
    callers: SecondaryMap<ContourId, Vec<Point>>,
    contours: FxHashMap<ExprId, Vec<ContourId>>,
    /// For the arrays from each site, the values that may be `undefined` when they are stored there.
    stored: FxHashMap<Site, Vec<Point>>,
}

impl<'s, 'p> Origins<'s, 'p> {
    /// Indexes the contours in `live`, which has callers first.
    pub fn new(solver: &'s Solver<'p>, live: &[ContourId]) -> Self {
        let mut origins = Self {
            solver,
            values: FxHashMap::default(),
            callees: FxHashMap::default(),
            callers: SecondaryMap::new(),
            contours: FxHashMap::default(),
            stored: FxHashMap::default(),
        };
        for &id in live {
            for &event in &solver.contours[id].events {
                match event {
                    Event::Yield(expr, value) => {
                        origins.values.insert((id, expr), value);
                        origins.note_stores((id, expr));
                        origins.contours.entry(expr).or_default().push(id);
                    }
                    Event::Call(call, callee) => {
                        origins.callees.entry((id, call)).or_default().push(callee);
                        origins.callers[callee].push((id, call));
                    }
                    Event::Check { .. } | Event::Store { .. } | Event::Raise => {}
                }
            }
        }
        origins
    }

    /// The kinds that an expression yields anywhere.
    pub fn kinds_anywhere(&self, expr: ExprId) -> Kinds {
        self.contours.get(&expr).into_iter().flatten().map(|&id| self.kinds((id, expr))).collect()
    }

    /// The user's call that leads to a contour of the library.
    pub fn users_call(&self, mut contour: ContourId) -> Option<Point> {
        let mut call = None;
        while !self.is_users(contour) {
            let &point = self.callers[contour].first()?;
            (contour, call) = (point.0, Some(point));
        }
        call
    }

    /// The earliest place in the user's text to which a value of `kinds` at a cast can be traced.
    pub fn source(&self, contour: ContourId, subject: Subject, kinds: Kinds) -> Option<Span> {
        let mut next = self.points_of(contour, subject);
        let mut seen = FxHashSet::default();
        let mut found = None;
        let yields = |point: &Point| self.kinds(*point).intersects(kinds);
        while let Some(point) = next.into_iter().find(|point| yields(point) && seen.insert(*point))
            && seen.len() <= LONGEST_TRACE
        {
            // The top level is the user's, but it also defines the library's functions.
            let (program, expr) = (self.solver.program, &self.solver.program.exprs[point.1]);
            let is_library = matches!(expr.kind,
                ExprKind::Lambda(function) if program.is_library(function));
            if self.is_users(point.0) && !is_library {
                found = Some(expr.span);
            }
            next = self.predecessors(point);
        }
        found
    }

    /// The nearest read that may find no element, and so may give a cast its `undefined`.
    pub fn doubtful_read(&self, contour: ContourId, subject: Subject) -> Option<(ExprId, Doubt)> {
        let mut pending = VecDeque::from(self.points_of(contour, subject));
        let mut seen = FxHashSet::default();
        while let Some(point @ (contour, expr)) = pending.pop_front()
            && seen.len() <= LONGEST_TRACE
        {
            if !self.kinds(point).contains(Kinds::UNDEFINED) || !seen.insert(point) {
                continue;
            }
            let ExprKind::Primitive { primitive: Primitive::ArrayGet, operands } =
                &self.solver.program.exprs[expr].kind
            else {
                pending.extend(self.predecessors(point));
                continue;
            };
            let arrays = self.value((contour, operands[0].value));
            let slot = self
                .solver
                .layout
                .constant_index(operands[1].value)
                .map_or(Slot::Element, Slot::Index);
            let either = |a: Doubt, b: Doubt| Doubt {
                past_end: a.past_end || b.past_end,
                gap: a.gap.or(b.gap),
            };
            if let Some(doubt) = self.solver.doubts(expr, arrays, slot).reduce(either) {
                return Some((expr, doubt));
            }
            let stored = self.solver.sequences(arrays).filter_map(|it| self.stored.get(&it.site));
            pending.extend(stored.flatten().take(LONGEST_TRACE));
        }
        None
    }

    fn value(&self, point: Point) -> Value {
        self.values.get(&point).copied().unwrap_or_default()
    }

    /// The kinds that an expression yields in one contour.
    pub fn kinds(&self, point: Point) -> Kinds {
        self.solver.heap.values.kinds(self.value(point))
    }

    fn points_of(&self, contour: ContourId, subject: Subject) -> Vec<Point> {
        match subject {
            Subject::Expr(expr) | Subject::Callee { callee: expr, .. } => vec![(contour, expr)],
            Subject::Parameter(variable) => self.arguments(contour, variable),
        }
    }

    /// Notes what an expression stores in arrays, once its operands have been noted.
    fn note_stores(&mut self, point @ (contour, expr): Point) {
        let (arrays, stored) = match &self.solver.program.exprs[expr].kind {
            ExprKind::Primitive { primitive: Primitive::MakeArray, operands } => {
                (point, &operands[..])
            }
            ExprKind::Primitive { primitive: Primitive::ArraySet, operands } => {
                ((contour, operands[0].value), &operands[2..])
            }
            _ => return,
        };
        for stored in stored.iter().map(|operand| (contour, operand.value)) {
            if self.kinds(stored).contains(Kinds::UNDEFINED) {
                for array in self.solver.sequences(self.value(arrays)) {
                    self.stored.entry(array.site).or_default().push(stored);
                }
            }
        }
    }

    fn is_users(&self, contour: ContourId) -> bool {
        !self.solver.program.is_library(self.solver.contours[contour].function)
    }

    /// The expressions whose value the one at `point` may pass on.
    fn predecessors(&self, point @ (contour, expr): Point) -> Vec<Point> {
        match self.solver.program.exprs[expr].kind {
            ExprKind::Cast { value, .. } | ExprKind::Assign { value, .. } => vec![(contour, value)],
            ExprKind::If { then, otherwise, .. } => vec![(contour, then), (contour, otherwise)],
            ExprKind::Read { variable, .. } => {
                let mut points = self.arguments(contour, variable);
                let uses = &self.solver.layout.survey.variables[variable];
                for &source in uses.initialiser.iter().chain(&uses.assignments).take(LONGEST_TRACE)
                {
                    let everywhere = self.contours.get(&source).into_iter().flatten();
                    let contours = std::iter::once(&contour).chain(everywhere.take(LONGEST_TRACE));
                    points.extend(contours.map(|&contour| (contour, source)));
                }
                points
            }
            ExprKind::Call { .. } => {
                let callees = self.callees.get(&point).into_iter().flatten();
                callees.take(LONGEST_TRACE).flat_map(|&callee| self.returns(callee)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The arguments for a parameter of `contour`, or of a contour that leads to it.
    pub fn arguments(&self, contour: ContourId, variable: VarId) -> Vec<Point> {
        let program = self.solver.program;
        let owner = program.variables[variable].owner;
        let mut parameters = program.functions[owner].parameters.iter();
        let Some(index) = parameters.position(|parameter| parameter.variable == variable) else {
            return Vec::new();
        };
        let caller = |&contour: &ContourId| self.callers[contour].first().map(|point| point.0);
        let mut chain = std::iter::successors(Some(contour), caller).take(LONGEST_TRACE);
        let Some(entered) = chain.find(|&id| self.solver.contours[id].function == owner) else {
            return Vec::new();
        };
        let argument = |&(caller, call): &Point| match &program.exprs[call].kind {
            ExprKind::Call { arguments, .. }
                if arguments.iter().all(|argument| !argument.spread) =>
            {
                Some((caller, arguments.get(index)?.value))
            }
            _ => None,
        };
        self.callers[entered].iter().take(LONGEST_TRACE).filter_map(argument).collect()
    }

    /// The expressions that a contour returns.
    pub fn returns(&self, contour: ContourId) -> impl Iterator<Item = Point> {
        let returned =
            &self.solver.layout.survey.functions[self.solver.contours[contour].function].returned;
        returned.iter().take(LONGEST_TRACE).map(move |&value| (contour, value))
    }
}
