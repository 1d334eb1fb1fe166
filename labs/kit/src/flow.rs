//! A walk that works out the kinds of each expression, and so which casts may fail.
//!
//! It knows literals, primitives and constants, and skips a branch that its condition rules out.
//! What tests show and what calls return is left to the [`Rules`]. It records nothing of a variable
//! that is assigned, so no fact ever goes stale.

use castoff_core::survey::Survey;
use castoff_core::{
    Argument, CastId, ExprId, ExprKind, Facts, FunctionId, Kinds, Operand, Primitive, Program,
    Statement, Target, VarId,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What is known of the variables at one point.
#[derive(Clone, Debug, Default)]
pub struct Scope(FxHashMap<VarId, Kinds>);

impl Scope {
    /// The kinds that a variable may have.
    pub fn kinds(&self, variable: VarId) -> Kinds {
        self.0.get(&variable).copied().unwrap_or(Kinds::all())
    }

    /// This scope, knowing also that a variable has one of `kinds`. There is none if it cannot.
    pub fn restrict(mut self, variable: VarId, kinds: Kinds) -> Option<Self> {
        let kinds = self.kinds(variable) & kinds;
        self.0.insert(variable, kinds);
        (!kinds.is_empty()).then_some(self)
    }

    /// What is known where two paths meet. `None` is a path that is never taken.
    pub fn join(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        match (first, second) {
            (Some(mut first), Some(second)) => {
                first.0.iter_mut().for_each(|(&variable, kinds)| *kinds |= second.kinds(variable));
                Some(first)
            }
            (first, second) => first.or(second),
        }
    }
}

/// A program, and what can be seen of its variables without running it.
pub struct Context<'p> {
    /// The program.
    pub program: &'p Program,
    survey: Survey,
}

impl<'p> Context<'p> {
    /// Surveys a program.
    pub fn new(program: &'p Program) -> Self {
        Self { program, survey: Survey::of(program) }
    }

    /// The form of an expression, inside any casts around it.
    pub fn form(&self, expr: ExprId) -> &'p ExprKind {
        self.program.form(expr)
    }

    /// Whether any assignment in the program changes a variable.
    pub fn is_assigned(&self, variable: VarId) -> bool {
        self.survey.assigned.contains(variable)
    }

    /// The expression that a variable is declared with. A parameter has none.
    pub fn definition(&self, variable: VarId) -> Option<ExprId> {
        self.survey.variables[variable].initialiser
    }

    /// The function that a call enters, if it is known and takes these arguments.
    fn callee(&self, callee: ExprId, arguments: &[Argument]) -> Option<FunctionId> {
        let lambda = match *self.form(callee) {
            ExprKind::Read { variable, .. } => self.survey.value_of(variable)?,
            _ => callee,
        };
        let ExprKind::Lambda(id) = *self.form(lambda) else { return None };
        let function = &self.program.functions[id];
        let fits = function.rest.is_none() && function.parameters.len() == arguments.len();
        (fits && arguments.iter().all(|argument| !argument.spread)).then_some(id)
    }
}

/// What a lab adds to the walk. The defaults add nothing.
pub trait Rules {
    /// What is known once `test` has given `outcome`, or none if it cannot.
    fn narrow(&self, _test: ExprId, _outcome: bool, scope: Scope) -> Option<Scope> {
        Some(scope)
    }

    /// What a function may return for these arguments.
    fn result(&self, _function: FunctionId, _arguments: &[Kinds]) -> Kinds {
        Kinds::all()
    }

    /// Lists of arguments that between them cover every call. The body is walked once for each.
    fn entries(&self, _function: FunctionId) -> Option<Vec<Vec<Kinds>>> {
        None
    }
}

/// The rules that add nothing.
pub struct Plain;

impl Rules for Plain {}

/// A walk, and what it has seen.
pub struct Walk<'a> {
    context: &'a Context<'a>,
    rules: &'a dyn Rules,
    arriving: FxHashMap<CastId, Kinds>,
    failing: FxHashSet<CastId>,
    returned: Kinds,
}

impl<'a> Walk<'a> {
    /// A walk that has seen nothing yet.
    pub fn new(context: &'a Context<'a>, rules: &'a dyn Rules) -> Self {
        let (arriving, failing) = Default::default();
        Self { context, rules, arriving, failing, returned: Kinds::empty() }
    }

    /// Walks the whole program.
    pub fn program(mut self) -> Self {
        self.function(self.context.program.main, &[], Scope::default());
        self
    }

    /// The kinds of the values that reach a cast.
    pub fn arriving(&self, cast: CastId) -> Kinds {
        self.arriving.get(&cast).copied().unwrap_or_default()
    }

    /// Removes every cast that no value seen can fail.
    pub fn facts(&self) -> Facts {
        let mut facts = Facts::default();
        facts
            .removed
            .extend(self.context.program.casts.keys().filter(|cast| !self.failing.contains(cast)));
        facts
    }

    /// Walks the body of a function, and gives the kinds that it returns.
    pub fn function(&mut self, id: FunctionId, arguments: &[Kinds], mut scope: Scope) -> Kinds {
        let function = &self.context.program.functions[id];
        for (index, parameter) in function.parameters.iter().enumerate() {
            let given = arguments.get(index).copied().unwrap_or(Kinds::all());
            let kinds = parameter.cast.map_or(given, |cast| self.cast(cast, given, Kinds::all()));
            self.define(parameter.variable, kinds, &mut scope);
        }
        let outer = std::mem::take(&mut self.returned);
        if self.block(&function.body, Some(scope)).is_some() {
            self.returned |= Kinds::UNDEFINED;
        }
        std::mem::replace(&mut self.returned, outer)
    }

    fn define(&self, variable: VarId, kinds: Kinds, scope: &mut Scope) {
        if !self.context.is_assigned(variable) {
            scope.0.insert(variable, kinds);
        }
    }

    fn block(&mut self, block: &[Statement], scope: Option<Scope>) -> Option<Scope> {
        block.iter().try_fold(scope?, |scope, statement| self.statement(statement, scope))
    }

    /// What is known after a statement, unless control never gets there.
    fn statement(&mut self, statement: &Statement, mut scope: Scope) -> Option<Scope> {
        match statement {
            &Statement::Define(variable, value) => {
                let kinds = self.expr(value, &scope);
                self.define(variable, kinds, &mut scope);
            }
            &Statement::Expression(value) => {
                self.expr(value, &scope);
            }
            &Statement::Return(value) => {
                let kinds = self.expr(value, &scope);
                self.returned |= kinds;
                return None;
            }
            Statement::Block(body) => return self.block(body, Some(scope)),
            Statement::If { test, then, otherwise } => {
                let [yes, no] = self.outcomes(*test, &scope);
                return Scope::join(self.block(then, yes), self.block(otherwise, no));
            }
            Statement::Loop { test, body, update } => {
                let [yes, _] = self.outcomes(*test, &scope);
                self.block(body, yes);
                if let Some(update) = *update {
                    self.expr(update, &scope);
                }
            }
            Statement::Break | Statement::Continue => return None,
        }
        Some(scope)
    }

    /// What is known if a condition is true, and if it is false.
    fn outcomes(&mut self, test: ExprId, scope: &Scope) -> [Option<Scope>; 2] {
        let kinds = self.expr(test, scope);
        [true, false].map(|outcome| {
            let possible = kinds.contains(Kinds::of_boolean(outcome));
            if possible { self.rules.narrow(test, outcome, scope.clone()) } else { None }
        })
    }

    fn expr(&mut self, id: ExprId, scope: &Scope) -> Kinds {
        match self.context.program.exprs[id].kind {
            ExprKind::Literal(literal) => literal.kind(),
            ExprKind::Read { variable, .. } => scope.kinds(variable),
            ExprKind::Assign { value, .. } => self.expr(value, scope),
            ExprKind::Lambda(function) => {
                for arguments in self.rules.entries(function).unwrap_or_else(|| vec![Vec::new()]) {
                    self.function(function, &arguments, scope.clone());
                }
                Kinds::FUNCTION
            }
            ExprKind::Call { callee, ref arguments, cast } => {
                self.expr(callee, scope);
                let kinds: Vec<_> =
                    arguments.iter().map(|argument| self.expr(argument.value, scope)).collect();
                let Some(function) = self.context.callee(callee, arguments) else {
                    self.failing.insert(cast);
                    return Kinds::all();
                };
                self.rules.result(function, &kinds)
            }
            ExprKind::Primitive { primitive, ref operands } => {
                self.primitive(primitive, operands, scope)
            }
            ExprKind::If { test, then, otherwise, .. } => {
                let branches = self.outcomes(test, scope).into_iter().zip([then, otherwise]);
                branches.filter_map(|(scope, branch)| Some(self.expr(branch, &scope?))).collect()
            }
            ExprKind::Cast { value, cast } => {
                let kinds = self.expr(value, scope);
                self.cast(cast, kinds, Kinds::all())
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Operand], scope: &Scope) -> Kinds {
        let mut kinds: Vec<Kinds> =
            operands.iter().map(|operand| self.expr(operand.value, scope)).collect();
        for (index, operand) in operands.iter().enumerate() {
            if let Some(cast) = operand.cast {
                kinds[index] = self.cast(cast, kinds[index], kinds[0]);
            }
        }
        let answers = |accepted: Kinds| {
            let answer = |kind| Kinds::of_boolean(accepted.contains(kind));
            kinds[0].iter().map(answer).collect()
        };
        match (primitive, primitive.tested_kinds()) {
            (_, Some(accepted)) => answers(accepted),
            (Primitive::Not, _) => answers(Kinds::FALSE),
            (Primitive::Add, _) => kinds[0] & kinds[1],
            (Primitive::Display, _) => kinds[0],
            _ => primitive.describe().result,
        }
    }

    /// Notes whether a cast may fail on `kinds`, and gives those that pass.
    fn cast(&mut self, cast: CastId, kinds: Kinds, left: Kinds) -> Kinds {
        let (sure, possible) = match &self.context.program.casts[cast].target {
            Target::Shape(shape) => (shape.kinds, shape.possible_kinds()),
            Target::LikeLeft if left == Kinds::ADDABLE => (Kinds::empty(), left),
            Target::LikeLeft => (left, left),
            Target::Callable => (Kinds::empty(), Kinds::FUNCTION),
        };
        *self.arriving.entry(cast).or_default() |= kinds;
        if !kinds.within(sure) {
            self.failing.insert(cast);
        }
        kinds & possible
    }
}
