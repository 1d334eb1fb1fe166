//! One walk over the program, which gives each expression a [`Value`] and each cast a verdict.
//!
//! A function's body is walked once, and knows of its parameters only what their casts show. A call
//! knows of its result only what the casts on the callee's results show, unless that has no name. A value *escapes* where there
//! is no such cast, and is unknown from there on. A parameter's cast is judged at each call, and
//! wherever the function is cast to a type, since its guard then vouches for the arguments.
//!
//! ```js
//! const first = (p: Point): number => head(p);    // p has passed Point, so head(p) is a number
//! first(pair(1, 2));                              // the cast on p is judged here
//! ```

use castoff_core::survey::Survey;
use castoff_core::{
    CastId, ExprId, ExprKind, FunctionId, Kinds, Origin, Program, Statement, Target, VarId, deep,
};
use castoff_source::Span;
use cranelift_entity::{EntitySet, SecondaryMap};

use super::declarations::{Declarations, type_of};
use super::hazards::Hazards;
use super::operation::Outcome;
use super::table::{FormId, Table};
use super::value::{Member, Passage, STRUCTURED, Value};
use super::verdict::{Inside, Verdict};

/// What a walk has seen.
#[derive(Default)]
pub struct Findings {
    pub verdicts: SecondaryMap<CastId, Option<Verdict>>,
    /// The calls by name for whose arguments the deep casts on the parameters are idle.
    pub calls: Vec<ExprId>,
    /// The writes to values that are known, with the forms that those may have.
    pub writes: Vec<(ExprId, Vec<FormId>)>,
}

/// What comes of handing arguments to a function.
pub struct Entry {
    pub result: Value,
    /// Whether the deep casts on the parameters are idle for them.
    pub is_trusted: bool,
}

/// What is known of the names that are never assigned, beyond their declarations.
#[derive(Default)]
pub struct Scope {
    values: SecondaryMap<VarId, Option<Value>>,
    /// What each narrowing has replaced.
    trail: Vec<(VarId, Option<Value>)>,
}

impl Scope {
    pub fn narrow(&mut self, variable: VarId, value: Value) {
        self.trail.push((variable, self.values[variable].replace(value)));
    }

    /// Undoes all but the first `kept` narrowings.
    fn undo(&mut self, kept: usize) {
        for (variable, before) in self.trail.drain(kept..).rev() {
            self.values[variable] = before;
        }
    }
}

pub struct Walk<'w, 't> {
    pub program: &'t Program,
    pub survey: &'t Survey,
    pub table: &'t Table,
    pub hazards: &'w mut Hazards<'t>,
    pub scope: Scope,
    declarations: &'t Declarations,
    /// The function whose body is being walked.
    function: FunctionId,
    /// What each function returns that has neither a name nor casts on its results.
    inferred: SecondaryMap<FunctionId, Option<Value>>,
    /// The functions that may be called, and those of the library among them that are yet to be walked.
    entered: EntitySet<FunctionId>,
    waiting: Vec<FunctionId>,
    escaped: EntitySet<FunctionId>,
    /// The operation or call that is being judged, unless it is in the library.
    pub place: Option<Span>,
    pub findings: Findings,
}

impl<'w, 't> Walk<'w, 't> {
    pub fn run(
        program: &'t Program,
        survey: &'t Survey,
        table: &'t Table,
        declarations: &'t Declarations,
        hazards: &'w mut Hazards<'t>,
    ) -> Findings {
        let (scope, inferred, entered, escaped, place, findings) = Default::default();
        let (function, waiting) = (program.main, vec![program.main]);
        let mut walk = Self {
            program,
            survey,
            table,
            hazards,
            scope,
            declarations,
            function,
            inferred,
            entered,
            waiting,
            escaped,
            place,
            findings,
        };
        while let Some(function) = walk.waiting.pop() {
            walk.body(function);
        }
        walk.findings
    }

    /// Whether a function is walked only if something enters it.
    fn waits_for_a_call(&self, function: FunctionId) -> bool {
        let declared = &self.program.functions[function];
        declared.origin == Origin::Library
            && declared.parent == Some(self.program.main)
            && self.survey.name_of(self.program, function).is_some()
    }

    fn body(&mut self, id: FunctionId) {
        let (function, outer) = (&self.program.functions[id], self.function);
        for cast in function.parameters.iter().filter_map(|parameter| parameter.cast) {
            self.judge(cast, true);
        }
        // No closure of a function with no name is known before its body has been walked.
        if function.binding.is_none() && self.declarations.results[id].is_none() {
            self.inferred[id] = Some(Value::default());
        }
        self.function = id;
        if self.block(&function.body)
            && let Some(result) = &mut self.inferred[id]
        {
            result.unknown |= Kinds::UNDEFINED;
        }
        self.function = outer;
    }

    /// Walks a block, and says whether a run may get past its end.
    fn block(&mut self, block: &[Statement]) -> bool {
        let (narrowings, mut goes_on) = (self.scope.trail.len(), true);
        for statement in block {
            goes_on &= self.statement(statement);
        }
        self.scope.undo(narrowings);
        goes_on
    }

    fn statement(&mut self, statement: &Statement) -> bool {
        match *statement {
            Statement::Define(variable, value) => self.define(variable, value),
            Statement::Expression(expr) => return !self.dropped(expr).is_empty(),
            Statement::Return(expr) => {
                let value = self.expression(expr);
                self.arrive(expr);
                if let Some(result) = &mut self.inferred[self.function] {
                    *result = std::mem::take(result).or(value);
                } else if self.declarations.results[self.function].is_none() {
                    self.escape(&value);
                }
                return false;
            }
            Statement::Block(ref body) => return self.block(body),
            Statement::If { test, ref then, ref otherwise } => {
                self.expression(test);
                let after_then = self.given(test, true, |walk| walk.block(then));
                let after_otherwise = self.given(test, false, |walk| walk.block(otherwise));
                if after_then != after_otherwise {
                    self.assume(test, after_then);
                }
                return after_then || after_otherwise;
            }
            Statement::Loop { test, ref body, update } => {
                self.expression(test);
                self.given(test, true, |walk| walk.block(body));
                update.into_iter().for_each(|update| _ = self.dropped(update));
            }
            Statement::Break | Statement::Continue => return false,
        }
        true
    }

    /// Does some work with what is known once `test` has come out as `outcome`.
    fn given<T>(&mut self, test: ExprId, outcome: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let narrowings = self.scope.trail.len();
        self.assume(test, outcome);
        let result = work(self);
        self.scope.undo(narrowings);
        result
    }

    fn define(&mut self, variable: VarId, expr: ExprId) {
        let value = self.expression(expr);
        self.arrive(expr);
        if self.survey.named[variable].is_some() || self.declarations.names[variable].is_some() {
            return;
        }
        if self.survey.assigned.contains(variable) || self.survey.variables[variable].is_forward {
            self.escape(&value);
        } else {
            self.scope.values[variable] = Some(self.share(value));
        }
    }

    /// A value that is to be used more than once. New data then escape, since each use could give
    /// them another type.
    pub fn share(&mut self, mut value: Value) -> Value {
        for new in value.members.extract_if(.., |member| matches!(member, Member::New(_))) {
            self.escape_member(&new);
            value.unknown |= self.table.member_kinds(&new);
        }
        value
    }

    pub fn read(&self, variable: VarId) -> Value {
        if let Some(value) = &self.scope.values[variable] {
            value.clone()
        } else if let Some(function) = self.survey.named[variable] {
            Member::Closure(function).into()
        } else if let Some(ty) = self.declarations.names[variable] {
            self.table.passed(Passage { ty, is_direct: true })
        } else {
            Value::anything()
        }
    }

    /// Walks an expression whose value nothing takes.
    fn dropped(&mut self, expr: ExprId) -> Value {
        match self.program.exprs[expr].kind {
            ExprKind::Primitive { primitive, ref operands } => {
                self.operation(expr, primitive, operands, Outcome::Dropped)
            }
            _ => self.expression(expr),
        }
    }

    pub fn expression(&mut self, expr: ExprId) -> Value {
        let value = match self.program.exprs[expr].kind {
            _ if self.table.is_exhausted() => Value::default(),
            ExprKind::Literal(literal) => literal.into(),
            ExprKind::Read { variable, .. } => self.read(variable),
            ExprKind::Assign { variable, value, .. } => {
                let value = self.expression(value);
                self.arrive(expr);
                if self.declarations.names[variable].is_some() {
                    value
                } else {
                    self.escape(&value)
                }
            }
            ExprKind::Lambda(function) => {
                if !self.waits_for_a_call(function) {
                    self.body(function);
                }
                Member::Closure(function).into()
            }
            ExprKind::Call { callee, ref arguments, cast } => {
                self.call(expr, callee, arguments, cast)
            }
            ExprKind::Primitive { primitive, ref operands } => {
                self.operation(expr, primitive, operands, Outcome::Used)
            }
            ExprKind::If { test, then, otherwise, .. } => {
                self.expression(test);
                let then = self.given(test, true, |walk| walk.expression(then));
                return then.or(self.given(test, false, |walk| walk.expression(otherwise)));
            }
            ExprKind::Cast { value, cast } => {
                let value = self.expression(value);
                self.arrive(expr);
                self.cast(cast, value)
            }
        };
        self.table.spend(1 + value.members.len());
        value
    }

    /// Makes `expr` the place of what is judged next.
    pub fn arrive(&mut self, expr: ExprId) {
        let is_users = self.program.functions[self.function].origin == Origin::User;
        self.place = if is_users { Some(self.program.exprs[expr].span) } else { None };
    }

    /// Notes whether some values that reach a cast surely have its outermost layer.
    pub fn judge(&mut self, cast: CastId, has_it: bool) {
        self.note(cast, Verdict { is_outermost_doubted: !has_it, inside: Inside::Empty });
    }

    fn note(&mut self, cast: CastId, verdict: Verdict) {
        self.findings.verdicts[cast].get_or_insert_default().add(verdict);
    }

    /// Judges a cast whose target is a shape, and gives the values that pass it.
    pub fn cast(&mut self, cast: CastId, value: Value) -> Value {
        let (verdict, passed) = self.examine(cast, value);
        self.note(cast, verdict);
        passed
    }

    fn examine(&mut self, cast: CastId, mut value: Value) -> (Verdict, Value) {
        let table = self.table;
        let Target::Shape(shape) = &self.program.casts[cast].target else {
            unreachable!("only operators and calls have other targets")
        };
        let has_shape = value.unknown.within(shape.kinds)
            && value.members.iter().all(|member| table.is_within(member, shape));
        let verdict = |inside| Verdict { is_outermost_doubted: !has_shape, inside };

        let ty = type_of(self.program, table, cast);
        let mut kinds = shape.possible_kinds();
        // The outermost layer is all that there is to the other kinds, unless the type is opaque.
        if ty.is_some_and(|ty| !table.types[ty].is_opaque) {
            kinds &= STRUCTURED;
        }
        value.unknown &= kinds;
        value.members.retain(|member| table.member_kinds(member).intersects(kinds));
        let Some(ty) = ty else { return (verdict(Inside::Empty), value) };

        let has_passed = |member: &Member| match member {
            Member::Checked(passage, _) | Member::Opaque(passage) => passage.ty == ty,
            _ => false,
        };
        let if_idle = if value.is_empty() || table.types[ty].forms.is_empty() {
            Inside::Empty
        } else if value.members.iter().all(has_passed) {
            Inside::Passed
        } else {
            Inside::Fitting
        };
        let inside =
            self.pass(value, ty).map_or(if_idle, |doubt| Inside::Doubted(doubt, self.place));
        (verdict(inside), table.passed(Passage { ty, is_direct: true }))
    }

    /// Whether a function takes this many arguments.
    pub fn accepts(&self, function: FunctionId, count: usize) -> bool {
        let function = &self.program.functions[function];
        let required = function.parameters.len();
        count == required || count > required && function.rest.is_some()
    }

    /// Hands arguments to a function, if it takes that many.
    pub fn enter(&mut self, id: FunctionId, arguments: Vec<Value>) -> Option<Entry> {
        if !self.accepts(id, arguments.len()) {
            return None;
        }
        if self.waits_for_a_call(id) && self.entered.insert(id) {
            self.waiting.push(id);
        }
        let (parameters, mut is_trusted) = (&self.program.functions[id].parameters, true);
        for (index, mut argument) in arguments.into_iter().enumerate() {
            let parameter = parameters.get(index);
            if let Some(cast) = parameter.and_then(|parameter| parameter.cast) {
                let verdict;
                (verdict, argument) = self.examine(cast, argument);
                self.note(cast, verdict);
                is_trusted &= verdict.is_idle()
                    || deep::beyond(self.program, &self.program.casts[cast]).is_none();
            }
            if parameter.is_none_or(|it| self.declarations.names[it.variable].is_none()) {
                self.escape(&argument);
            }
        }
        let result = self.declarations.results[id].as_ref().or(self.inferred[id].as_ref());
        let result = result.cloned().unwrap_or_else(Value::anything);
        Some(Entry { result, is_trusted })
    }

    /// Notes that unknown code may call a function.
    pub fn escape_function(&mut self, function: FunctionId) {
        if self.escaped.insert(function) {
            let count = self.program.functions[function].parameters.len();
            let entry = self.enter(function, vec![Value::anything(); count]);
            self.escape(&entry.expect("a function takes an argument for each parameter").result);
        }
    }
}
