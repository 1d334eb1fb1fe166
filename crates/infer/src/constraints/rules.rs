//! The rules of figure 2, applied as in a most general derivation (definition 5.2).
//!
//! The paper's language is pure. Here no quantified variable holds state: whatever is written to a
//! pair or an array, and each name that closures share and assign, has one type for the whole
//! program. So GEN is sound on any expression, with no value restriction.

use castoff_core::role::{Part, Role};
use castoff_core::survey::{Groups, Survey};
use castoff_core::{
    Argument, CastId, ExprId, ExprKind, FunctionId, Kinds, Literal, Node, Operand, Origin,
    Primitive, Program, Shape, Statement, Target, VarId,
};
use cranelift_entity::EntityRef;

use super::case::Narrowed;
use super::system::{
    Binding, Constraint, Constructor, Pattern, PatternId, Scheme, SchemeId, SetId, System, Var,
};

/// Derives the constraints of a program.
pub fn derive(program: &Program, survey: &Survey) -> System {
    let system = System { writes: survey.writes, ..System::default() };
    let at = Point { scheme: System::PROGRAM, set: SetId::new(0), narrowed: Narrowed::default() };
    let groups = Groups::find(program.variables.keys(), |name| mentioned(program, survey, name));
    let mut rules = Rules {
        program,
        survey,
        groups,
        system,
        at,
        result: Var::new(0),
        assignments: 0,
        failed_in: None,
    };
    rules.new_scheme(None, None);
    rules.new_scheme(Some(System::PROGRAM), None);
    let body = &program.functions[program.main].body;
    rules.declare(body);
    let set = rules.system.schemes[System::MAIN].constraints;
    for statement in body {
        // Nothing is carried over, so that each definition's scheme stands alone.
        rules.at = Point { scheme: System::MAIN, set, narrowed: Narrowed::default() };
        rules.statement(statement);
    }
    rules.system
}

/// The constants that the definition of a constant mentions, in its own scope or further out.
fn mentioned(program: &Program, survey: &Survey, name: VarId) -> Vec<VarId> {
    let mut names = Vec::new();
    if let Some(value) = survey.variables[name].initialiser {
        program.walk(Node::Expr(value), &mut |node| match node {
            Node::Expr(expr) => match program.exprs[expr].kind {
                ExprKind::Read { variable, .. } => names.push(variable),
                ExprKind::Lambda(function) => names.extend(&survey.functions[function].free),
                _ => {}
            },
            Node::Statement(_) => {}
        });
    }
    names.retain(|&name| !survey.assigned.contains(name));
    names
}

/// A place in a derivation.
#[derive(Clone)]
pub struct Point {
    /// The scheme that quantifies new variables.
    pub scheme: SchemeId,
    /// The set that takes new constraints.
    pub set: SetId,
    pub narrowed: Narrowed,
}

/// A derivation. A method that returns `None` has found that control never gets past it.
pub struct Rules<'p> {
    pub program: &'p Program,
    pub survey: &'p Survey,
    groups: Groups<VarId>,
    pub system: System,
    pub at: Point,
    /// The result of the innermost function.
    result: Var,
    /// How many assignments to names that can be narrowed have been derived.
    assignments: usize,
    /// The set in which the latest call of `error` stands.
    pub failed_in: Option<SetId>,
}

impl<'p> Rules<'p> {
    pub fn fresh(&mut self) -> Var {
        self.quantify(self.at.scheme)
    }

    fn quantify(&mut self, scheme: SchemeId) -> Var {
        let count = &mut self.system.schemes[scheme].quantified;
        *count += 1;
        self.system.variables.push((scheme, *count - 1))
    }

    pub fn require(&mut self, constraint: Constraint) {
        self.system.sets[self.at.set].push(constraint);
    }

    /// A fresh variable, with a constraint on it.
    pub fn bounded(&mut self, constraint: impl FnOnce(Var) -> Constraint) -> Var {
        let var = self.fresh();
        self.require(constraint(var));
        var
    }

    pub fn pattern(&mut self, path: &[Part], shape: &Shape, matches: bool) -> PatternId {
        self.system.patterns.push(Pattern { path: path.to_vec(), shape: shape.clone(), matches })
    }

    /// The rule STRUCT.
    fn construct(&mut self, constructor: Constructor) -> Var {
        let constructor = self.system.constructors.push(constructor);
        self.bounded(|var| Constraint::Construct(constructor, var))
    }

    fn pair(&mut self, head: Var, tail: Var) -> Var {
        self.construct(Constructor::Sequence {
            kind: Kinds::PAIR,
            elements: vec![head, tail],
            rest: None,
        })
    }

    fn new_scheme(&mut self, parent: Option<SchemeId>, name: Option<VarId>) -> SchemeId {
        let function = name.and_then(|name| self.survey.named[name]);
        let scheme = self.system.schemes.push(Scheme {
            parent,
            group: name.and_then(|name| self.groups.of[name]),
            is_function: function.is_some(),
            is_library: function
                .is_some_and(|id| self.program.functions[id].origin == Origin::Library),
            quantified: 0,
            ty: self.system.variables.next_key(),
            constraints: self.system.sets.push(Vec::new()),
        });
        self.quantify(scheme);
        scheme
    }

    /// Adds the names of a block to the assumptions, since its functions may use them early.
    fn declare(&mut self, block: &[Statement]) {
        for statement in block {
            match *statement {
                Statement::Define(name, value) if self.is_generalised(name, value) => {
                    let scheme = self.new_scheme(Some(self.at.scheme), Some(name));
                    self.system.names[name] = Some(Binding::Polymorphic(scheme));
                }
                Statement::Define(name, _) => _ = self.assume(name),
                _ => {}
            }
        }
    }

    /// Whether a definition gets a scheme. Within a function that is worth while only if its value
    /// may be a function that it did not take out of some data.
    fn is_generalised(&self, name: VarId, value: ExprId) -> bool {
        let is_data = matches!(
            self.program.exprs[self.program.uncast(value)].kind,
            ExprKind::Literal(_) | ExprKind::Primitive { .. }
        );
        !self.survey.assigned.contains(name)
            && (!is_data || self.program.variables[name].global.is_some())
    }

    fn assume(&mut self, name: VarId) -> Var {
        let is_state = self.is_state(name);
        let var = self.quantify(if is_state { System::PROGRAM } else { self.at.scheme });
        self.system.state.extend(is_state.then_some(var));
        self.system.names[name] = Some(Binding::Monomorphic(var));
        var
    }

    pub fn is_state(&self, name: VarId) -> bool {
        let is_global = self.program.variables[name].global.is_some();
        self.survey.assigned.contains(name)
            && (is_global || self.survey.variables[name].is_captured)
    }

    pub fn block(&mut self, block: &'p [Statement]) -> Option<()> {
        self.declare(block);
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &'p Statement) -> Option<()> {
        match *statement {
            Statement::Define(name, value) => match self.system.names[name]? {
                Binding::Polymorphic(scheme) => self.generalise(scheme, value),
                Binding::Monomorphic(_) => _ = self.assign(name, value)?,
            },
            Statement::Expression(value) => _ = self.expression(value)?,
            Statement::Return(value) => {
                let ty = self.expression(value)?;
                self.require(Constraint::Include(ty, self.result));
                return None;
            }
            Statement::Block(ref body) => self.block(body)?,
            Statement::If { test, ref then, ref otherwise } => {
                self.case(test, |rules, holds| rules.block(if holds { then } else { otherwise }))?;
            }
            Statement::Loop { test, ref body, update } => {
                // `break` and `continue` go to points where nothing is known of assigned names.
                self.at.narrowed.forget_assigned(self.survey);
                let start = self.at.clone();
                self.case(test, |rules, holds| {
                    let inside = holds.then(|| rules.at.clone())?;
                    let assignments = rules.assignments;
                    rules.block(body);
                    rules.at = inside;
                    if rules.assignments != assignments {
                        rules.at.narrowed.forget_assigned(rules.survey);
                    }
                    update.and_then(|update| rules.expression(update));
                    None
                });
                self.at = start;
            }
            Statement::Break | Statement::Continue => return None,
        }
        Some(())
    }

    /// The rules LET and GEN: every variable of the definition's own derivation is quantified.
    fn generalise(&mut self, scheme: SchemeId, value: ExprId) {
        let (outer, Scheme { ty, constraints, .. }) =
            (self.at.clone(), &self.system.schemes[scheme]);
        let whole = *ty;
        (self.at.scheme, self.at.set) = (scheme, *constraints);
        if let Some(ty) = self.expression(value) {
            self.require(Constraint::Include(ty, whole));
        }
        let inner = std::mem::replace(&mut self.at, outer);
        self.at.narrowed.keep_until([&inner.narrowed]);
        self.require(Constraint::Define(scheme));
    }

    fn assign(&mut self, name: VarId, value: ExprId) -> Option<Var> {
        let ty = self.expression(value)?;
        if let Some(Binding::Monomorphic(var)) = self.system.names[name] {
            self.require(Constraint::Include(ty, var));
        }
        if self.survey.assigned.contains(name) && !self.is_state(name) {
            self.at.narrowed.assign(name, ty);
            self.assignments += 1;
        }
        Some(ty)
    }

    /// The rules VAR and INST. A name of an earlier input at a prompt has no type.
    pub fn variable(&mut self, name: VarId, read: ExprId) -> Var {
        match self.system.names[name] {
            Some(Binding::Monomorphic(var)) => var,
            Some(Binding::Polymorphic(scheme)) => {
                self.bounded(|var| Constraint::Instantiate(scheme, var, read))
            }
            None => self.fresh(),
        }
    }

    pub fn expression(&mut self, expr: ExprId) -> Option<Var> {
        let ty = match self.program.exprs[expr].kind {
            ExprKind::Literal(literal) => self.bounded(|var| Constraint::Literal(literal, var)),
            ExprKind::Read { variable, .. } => {
                self.narrowed_type(expr).unwrap_or_else(|| self.variable(variable, expr))
            }
            ExprKind::Assign { variable, value, .. } => self.assign(variable, value)?,
            ExprKind::Lambda(function) => self.abstraction(function),
            ExprKind::Call { callee, ref arguments, cast } => {
                self.apply(callee, arguments, cast)?
            }
            ExprKind::Primitive { primitive, ref operands } => {
                let ty = self.primitive(primitive, operands)?;
                self.narrowed_type(expr).unwrap_or(ty)
            }
            ExprKind::If { test, then, otherwise, .. } => {
                let whole = self.fresh();
                self.case(test, |rules, holds| {
                    let ty = rules.expression(if holds { then } else { otherwise })?;
                    rules.require(Constraint::Include(ty, whole));
                    Some(())
                })?;
                whole
            }
            ExprKind::Cast { value, cast } => {
                let ty = self.expression(value)?;
                self.narrower(cast, ty)
            }
        };
        self.system.expressions[expr] = Some(ty);
        Some(ty)
    }

    /// The rule ABS.
    fn abstraction(&mut self, id: FunctionId) -> Var {
        let function = &self.program.functions[id];
        let (outer, result) = (self.at.clone(), self.fresh());
        let outer_result = std::mem::replace(&mut self.result, result);
        self.at.narrowed.forget_assigned(self.survey);
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            let argument = self.fresh();
            let checked = parameter.cast.map_or(argument, |cast| self.narrower(cast, argument));
            self.bind(parameter.variable, checked);
            parameters.push(argument);
        }
        let rest = function.rest.map(|name| {
            let (elements, rest) = (Vec::new(), self.fresh());
            let array = Constructor::Sequence { kind: Kinds::ARRAY, elements, rest: Some(rest) };
            let array = self.construct(array);
            self.bind(name, array);
            rest
        });
        if self.block(&function.body).is_some() {
            self.require(Constraint::Plain(Kinds::UNDEFINED, result));
        }
        (self.at, self.result) = (outer, outer_result);
        self.construct(Constructor::Function { function: id, parameters, rest, result })
    }

    fn bind(&mut self, parameter: VarId, ty: Var) {
        if self.survey.assigned.contains(parameter) {
            let var = self.assume(parameter);
            self.require(Constraint::Include(ty, var));
        } else {
            self.system.names[parameter] = Some(Binding::Monomorphic(ty));
        }
    }

    /// The rule APP.
    fn apply(&mut self, callee: ExprId, all: &[Argument], cast: CastId) -> Option<Var> {
        let named = self.survey.named_by(self.program, callee);
        let (callee, mut arguments, mut spread) = (self.expression(callee)?, Vec::new(), None);
        for argument in all {
            let ty = self.expression(argument.value)?;
            if argument.spread || spread.is_some() {
                let others = *spread.get_or_insert_with(|| self.fresh());
                self.require(match argument.spread {
                    true => Constraint::Project(ty, Part::Element, others),
                    false => Constraint::Include(ty, others),
                });
            } else {
                arguments.push(ty);
            }
        }
        // A long `list(…)` is left as a call to keep its code small, but it is a constructor.
        let is_list = named.is_some_and(|function| {
            self.program.functions[function].origin == Origin::Library
                && self.program.function_name(function) == Some("list")
        });
        let list = (is_list && spread.is_none()).then(|| {
            let end = self.bounded(|var| Constraint::Plain(Kinds::NULL, var));
            arguments.iter().rfold(end, |tail, &head| self.pair(head, tail))
        });
        let result =
            self.bounded(|result| Constraint::Apply { callee, arguments, spread, result, cast });
        Some(list.unwrap_or(result))
    }

    /// A cast, which is the paper's `Check_X : ∀α. α → α ∩ X` unless its error term is empty.
    fn narrower(&mut self, cast: CastId, ty: Var) -> Var {
        let Target::Shape(shape) = &self.program.casts[cast].target else { return ty };
        for literal in &shape.literals {
            if let Literal::Number(number) = literal {
                self.system.numbers.insert((number + 0.0).to_bits());
            }
        }
        let pattern = self.pattern(&[], shape, true);
        self.require(Constraint::Check(ty, pattern, cast));
        self.bounded(|passing| Constraint::Intersect(ty, pattern, passing))
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Operand]) -> Option<Var> {
        let types = operands.iter().map(|operand| self.expression(operand.value));
        let mut types: Vec<Var> = types.collect::<Option<_>>()?;
        for (index, operand) in operands.iter().enumerate() {
            let Some(cast) = operand.cast else { continue };
            let (left, right) = (types[0], types[index]);
            types[index] = match self.program.casts[cast].target {
                Target::LikeLeft => {
                    self.bounded(|result| Constraint::Alike { left, right, result, cast })
                }
                _ => self.narrower(cast, right),
            };
        }
        let description = primitive.describe();
        let plain = |var| Constraint::Plain(description.result, var);
        Some(match description.role {
            _ if description.result.is_empty() => {
                self.failed_in = Some(self.at.set);
                return None;
            }
            Role::Pass => types[0],
            Role::Sum => types[1],
            _ if let Some((index, shape, matches)) = self.tested_operand(primitive, operands) => {
                let pattern = self.pattern(&[], &shape, matches);
                self.bounded(|answer| Constraint::Test(types[index], pattern, answer))
            }
            Role::Compute | Role::Not | Role::Equality(_) | Role::Test | Role::TypeOf => {
                self.bounded(plain)
            }
            Role::Load(part) => self.bounded(|var| Constraint::Project(types[0], part, var)),
            Role::Store(part) => {
                let stored = types[types.len() - 1];
                self.require(Constraint::Store(part, stored));
                if description.result.is_all() { stored } else { self.bounded(plain) }
            }
            Role::Sequence => {
                let kind = description.result;
                self.construct(Constructor::Sequence { kind, elements: types, rest: None })
            }
            Role::Record(None) => self.construct(Constructor::Empty),
            Role::Record(Some(name)) => {
                let (base, value) = (types[0], types.get(1).copied());
                self.construct(Constructor::Record { base, name, value })
            }
            Role::Tokens => {
                let token = self.bounded(|var| Constraint::Plain(Kinds::STRING, var));
                self.lists(token).1
            }
            Role::Tree => {
                let atoms = Kinds::ADDABLE | Kinds::BOOLEAN | Kinds::NULL;
                let part = self.bounded(|var| Constraint::Plain(atoms, var));
                let tree = self.lists(part).0;
                self.require(Constraint::Include(tree, part));
                tree
            }
        })
    }

    /// `cons(element, X)` and `X`, where `X = cons(element, X) ∪ nil`.
    fn lists(&mut self, element: Var) -> (Var, Var) {
        let list = self.bounded(|var| Constraint::Plain(Kinds::NULL, var));
        let cell = self.pair(element, list);
        self.require(Constraint::Include(cell, list));
        (cell, list)
    }
}
