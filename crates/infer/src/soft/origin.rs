//! Tracing a value back through the solution, to tell people where it comes from.

use castoff_core::{CastId, ExprId, ExprKind, FunctionId, Kinds, Node, Origin, Statement, VarId};
use castoff_source::Span;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contour::{ContourId, Event};
use super::solver::Solver;

/// How many expressions one trace looks at.
const LONGEST_TRACE: usize = 64;

/// An expression as one contour evaluates it.
pub type Point = (ContourId, ExprId);

/// What a cast checks.
#[derive(Clone, Copy)]
pub enum Subject {
    /// The value of an expression.
    Expr(ExprId),
    /// An argument, on entry.
    Parameter(VarId),
}

/// The solution, indexed for walking backwards.
pub struct Origins<'s, 'p> {
    solver: &'s Solver<'p>,
    kinds: FxHashMap<Point, Kinds>,
    callees: FxHashMap<Point, Vec<ContourId>>,
    /// For each contour, the calls that enter it, nearest to the top level first.
    callers: SecondaryMap<ContourId, Vec<Point>>,
    /// The expressions that are stored in each variable.
    sources: SecondaryMap<VarId, Vec<ExprId>>,
    /// The expressions that each function returns.
    returned: SecondaryMap<FunctionId, Vec<ExprId>>,
    contours: FxHashMap<ExprId, Vec<ContourId>>,
    subjects: SecondaryMap<CastId, Option<Subject>>,
    argument_counts: FxHashMap<CastId, usize>,
}

impl<'s, 'p> Origins<'s, 'p> {
    /// Indexes the contours in `live`, which has callers first.
    pub fn new(solver: &'s Solver<'p>, live: &[ContourId]) -> Self {
        let mut origins = Self {
            solver,
            kinds: FxHashMap::default(),
            callees: FxHashMap::default(),
            callers: SecondaryMap::new(),
            sources: SecondaryMap::new(),
            returned: SecondaryMap::new(),
            contours: FxHashMap::default(),
            subjects: SecondaryMap::new(),
            argument_counts: FxHashMap::default(),
        };
        origins.index_text();
        for &id in live {
            for &event in &solver.contours[id].events {
                match event {
                    Event::Yield(expr, kinds) => {
                        origins.kinds.insert((id, expr), kinds);
                        origins.contours.entry(expr).or_default().push(id);
                    }
                    Event::Call(call, callee) => {
                        origins.callees.entry((id, call)).or_default().push(callee);
                        origins.callers[callee].push((id, call));
                    }
                    Event::Check { .. } => {}
                }
            }
        }
        origins
    }

    /// What a cast checks.
    pub fn subject(&self, cast: CastId) -> Option<Subject> {
        self.subjects[cast]
    }

    /// How many arguments the call with this cast passes, unless it spreads some.
    pub fn argument_count(&self, cast: CastId) -> Option<usize> {
        self.argument_counts.get(&cast).copied()
    }

    /// The kinds that an expression yields anywhere.
    pub fn kinds_anywhere(&self, expr: ExprId) -> Kinds {
        self.contours.get(&expr).into_iter().flatten().map(|&id| self.kinds[&(id, expr)]).collect()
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
    pub fn source(&self, contour: ContourId, cast: CastId, kinds: Kinds) -> Option<Span> {
        let mut next = match self.subjects[cast]? {
            Subject::Expr(expr) => vec![(contour, expr)],
            Subject::Parameter(variable) => self.arguments(contour, variable),
        };
        let mut seen = FxHashSet::default();
        let mut found = None;
        let yields = |point: &Point| self.kinds.get(point).is_some_and(|all| all.intersects(kinds));
        while let Some(point) = next.into_iter().find(|point| yields(point) && seen.insert(*point))
            && seen.len() <= LONGEST_TRACE
        {
            // The top level is the user's, but it also defines the library's functions.
            let (program, expr) = (self.solver.program, &self.solver.program.exprs[point.1]);
            let is_library = matches!(expr.kind,
                ExprKind::Lambda(function) if program.functions[function].origin == Origin::Library);
            if self.is_users(point.0) && !is_library {
                found = Some(expr.span);
            }
            next = self.predecessors(point);
        }
        found
    }

    fn is_users(&self, contour: ContourId) -> bool {
        self.solver.program.functions[self.solver.contours[contour].function].origin == Origin::User
    }

    fn index_text(&mut self) {
        let program = self.solver.program;
        for variable in program.variables.keys() {
            self.sources[variable].extend(self.solver.layout.initialiser(variable));
        }
        for (id, function) in &program.functions {
            program.walk_block(&function.body, &mut |node| {
                if let Node::Statement(&Statement::Return(value)) = node {
                    self.returned[id].push(value);
                }
            });
        }
        for parameter in program.functions.values().flat_map(|function| &function.parameters) {
            if let Some(cast) = parameter.cast {
                self.subjects[cast] = Some(Subject::Parameter(parameter.variable));
            }
        }
        for expr in program.exprs.values() {
            match &expr.kind {
                &ExprKind::Assign { variable, value, .. } => self.sources[variable].push(value),
                &ExprKind::Cast { value, cast } => self.subjects[cast] = Some(Subject::Expr(value)),
                ExprKind::Call { callee, arguments, cast } => {
                    self.subjects[*cast] = Some(Subject::Expr(*callee));
                    if arguments.iter().all(|argument| !argument.spread) {
                        self.argument_counts.insert(*cast, arguments.len());
                    }
                }
                ExprKind::Primitive { operands, .. } => {
                    for operand in operands {
                        if let Some(cast) = operand.cast {
                            self.subjects[cast] = Some(Subject::Expr(operand.value));
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// The expressions whose value the one at `point` may pass on.
    fn predecessors(&self, point @ (contour, expr): Point) -> Vec<Point> {
        match self.solver.program.exprs[expr].kind {
            ExprKind::Cast { value, .. } | ExprKind::Assign { value, .. } => vec![(contour, value)],
            ExprKind::If { then, otherwise, .. } => vec![(contour, then), (contour, otherwise)],
            ExprKind::Read { variable, .. } => {
                let mut points = self.arguments(contour, variable);
                for &source in self.sources[variable].iter().take(LONGEST_TRACE) {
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
    fn arguments(&self, contour: ContourId, variable: VarId) -> Vec<Point> {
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

    fn returns(&self, contour: ContourId) -> impl Iterator<Item = Point> {
        let returned = &self.returned[self.solver.contours[contour].function];
        returned.iter().take(LONGEST_TRACE).map(move |&value| (contour, value))
    }
}
