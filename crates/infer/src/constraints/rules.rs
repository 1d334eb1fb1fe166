//! From expressions to constraints, by the rules of the paper's figure 2 and definition 5.2.
//!
//! Each expression gets a variable for its type, and constraints that relate it to those of its
//! parts. In every solution, the variable has all the values that the expression can yield.
//! `f => f(1)` gives
//!
//! ```text
//! number ⊆ α            the argument is a number
//! φ ⊆ α → β             f is called with α, and its results go into β
//! φ ∩ ¬function ⊆ γ     any value of f that is not a function fails the cast
//! (φ → β) ⊆ δ           the whole is a function from φ to β
//! ```
//!
//! where `φ` is the type of `f`, `γ` is the error term of the call, and `δ` is the type of the whole.

use castoff_core::role::Part;
use castoff_core::survey::{Effects, GroupId, Groups, Survey};
use castoff_core::{
    Argument, CastId, ExprId, ExprKind, FunctionId, Kinds, Literal, Primitive, Program, Shape,
    Statement, Target, VarId,
};
use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::blame::Blame;
use super::case::Narrowed;
use super::definitions::mentioned;
use super::filter::Filter;
use super::system::{
    Arity, Base, Binding, Call, Constraint, Constructor, DefinitionId, Features, Form, Pattern,
    PatternId, SetId, System, Use, Var,
};
use crate::flow::Constant;

/// Derives the constraints of a program.
pub fn derive(program: &Program, survey: &Survey) -> System {
    let at = Point { definition: System::MAIN, set: SetId::new(0), narrowed: Narrowed::default() };
    let asked_for = program.casts.values().flat_map(|cast| match &cast.target {
        Target::Shape(shape) => &shape.literals[..],
        _ => &[],
    });
    let mut rules = Rules {
        program,
        survey,
        groups: Groups::find(program.variables.keys(), |name| mentioned(program, survey, name)),
        asked_for: asked_for.filter_map(|&literal| Constant::of(literal)).collect(),
        system: System::default(),
        recursions: FxHashMap::default(),
        patterns: FxHashMap::default(),
        unfinished: EntitySet::new(),
        at,
        result: Var::new(0),
        assignments: 0,
        writes: 0,
        failed_in: None,
    };
    rules.new_definition(None, None);
    let body = &program.functions[program.main].body;
    rules.declare(body);
    let start = rules.at.clone();
    for statement in body {
        // Nothing is carried over, so that each definition's scheme stands alone.
        rules.at = start.clone();
        rules.statement(statement);
    }
    rules.system
}

/// A place in a derivation.
#[derive(Clone)]
pub struct Point {
    /// The definition that new variables belong to.
    pub definition: DefinitionId,
    /// The set that takes new constraints.
    pub set: SetId,
    pub narrowed: Narrowed,
}

/// A derivation. A method that returns `None` has found that control never gets past it.
pub struct Rules<'p> {
    pub program: &'p Program,
    pub survey: &'p Survey,
    pub groups: Groups<VarId>,
    /// The constants that casts list. No other number is told apart from the rest.
    asked_for: FxHashSet<Constant>,
    pub system: System,
    /// The definition that the functions of each recursive group share.
    pub recursions: FxHashMap<Option<GroupId>, DefinitionId>,
    patterns: FxHashMap<Pattern, PatternId>,
    /// The definitions that this point lies in.
    pub unfinished: EntitySet<DefinitionId>,
    pub at: Point,
    /// The result of the innermost function.
    result: Var,
    /// How many assignments to names that can be narrowed have been derived.
    pub assignments: usize,
    /// How many expressions that may write to a pair have been derived.
    pub writes: usize,
    /// The set in which the latest call of `error` stands.
    pub failed_in: Option<SetId>,
}

impl<'p> Rules<'p> {
    pub fn fresh(&mut self) -> Var {
        self.system.variables.push(self.at.definition)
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

    pub fn include(&mut self, from: Var, to: Var) {
        self.require(Constraint::Use(from, Filter::VALUES, Use::Into(to)));
    }

    /// A fresh variable that has every value of some kinds which hold no others.
    pub fn plain(&mut self, kinds: Kinds) -> Var {
        let var = self.fresh();
        for kind in kinds.iter() {
            self.require(Constraint::Base(Base::Kind(kind), var));
        }
        var
    }

    /// A new set of constraints, which holds if `subject` has a value that passes `filter`.
    pub fn when(&mut self, subject: Var, filter: Filter, constraints: Vec<Constraint>) -> SetId {
        let set = self.system.sets.push(constraints);
        self.require(Constraint::Use(subject, filter, Use::Enable(set)));
        set
    }

    pub fn note(&mut self, features: Features) {
        self.system.definitions[self.at.definition].features |= features;
    }

    pub fn pattern(&mut self, path: &[Part], filter: Filter) -> PatternId {
        let known = self.patterns.entry(Pattern { path: path.to_vec(), filter });
        *known.or_insert_with_key(|pattern| self.system.patterns.push(pattern.clone()))
    }

    /// A string, or a number that is told apart.
    fn constant(&self, literal: Literal) -> Option<Constant> {
        let constant = Constant::of(literal)?;
        (matches!(constant, Constant::String(_)) || self.asked_for.contains(&constant))
            .then_some(constant)
    }

    /// The values that may have a shape when they are tested, and those that may lack it.
    pub fn sides(&mut self, shape: &Shape) -> [Filter; 2] {
        let (mut constants, mut doubtful) = (Vec::new(), Kinds::empty());
        for &literal in &shape.literals {
            match self.constant(literal) {
                Some(constant) => constants.push(constant),
                None => doubtful |= literal.kind(),
            }
        }
        let mut kinds = shape.kinds;
        // A filter does not know whether an array was made by `pair`.
        if !kinds.contains(Kinds::INDEXABLE) && kinds.intersects(Kinds::INDEXABLE) {
            (kinds, doubtful) = (kinds - Kinds::INDEXABLE, doubtful | Kinds::INDEXABLE);
        }
        if shape.pairs {
            kinds |= Kinds::PAIR;
        }
        let filters = &mut self.system.filters;
        let listed = filters.only(constants);
        [
            filters.or(Filter::at_times(kinds | doubtful), listed),
            filters.minus(Filter::at_times(!kinds), listed),
        ]
    }

    /// The rule STRUCT.
    pub fn construct(&mut self, constructor: Constructor<Var>) -> Var {
        let constructor = self.system.constructors.push(constructor);
        self.bounded(|var| Constraint::Construct(constructor, var))
    }

    pub fn block(&mut self, block: &'p [Statement]) -> Option<()> {
        self.declare(block);
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &'p Statement) -> Option<()> {
        match *statement {
            Statement::Define(name, value) => match self.system.names[name]? {
                Binding { ty, definition: Some(definition) } => self.define(definition, ty, value),
                Binding { definition: None, .. } => _ = self.assign(name, value)?,
            },
            Statement::Expression(value) => _ = self.expression(value)?,
            Statement::Return(value) => {
                let ty = self.expression(value)?;
                self.include(ty, self.result);
                return None;
            }
            Statement::Block(ref body) => self.block(body)?,
            Statement::If { test, ref then, ref otherwise } => {
                self.case(test, |rules, holds| rules.block(if holds { then } else { otherwise }))?;
            }
            Statement::Loop { test, ref body, update } => {
                // `break` and `continue` go to points where nothing is known of assigned names.
                self.at.narrowed.forget_assigned(self.survey);
                self.at.narrowed.forget_parts(Effects::WRITES);
                let start = self.at.clone();
                self.case(test, |rules, holds| {
                    if !holds {
                        return None;
                    }
                    let (inside, assignments) = (rules.at.clone(), rules.assignments);
                    rules.block(body);
                    rules.at = inside;
                    rules.at.narrowed.forget_parts(Effects::WRITES);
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

    fn assign(&mut self, name: VarId, value: ExprId) -> Option<Var> {
        let ty = self.expression(value)?;
        if let Some(binding) = self.system.names[name] {
            self.include(ty, binding.ty);
        }
        if self.survey.assigned.contains(name) && !self.is_state(name) {
            self.at.narrowed.assign(name, ty);
            self.assignments += 1;
        }
        Some(ty)
    }

    pub fn expression(&mut self, expr: ExprId) -> Option<Var> {
        Some(match self.program.exprs[expr].kind {
            ExprKind::Literal(literal) => {
                let base =
                    self.constant(literal).map_or(Base::Kind(literal.kind()), Base::Constant);
                self.bounded(|var| Constraint::Base(base, var))
            }
            ExprKind::Read { variable, .. } => {
                self.narrowed_type(expr).unwrap_or_else(|| self.variable(variable, expr))
            }
            ExprKind::Assign { variable, value, .. } => self.assign(variable, value)?,
            ExprKind::Lambda(function) => {
                self.note(Features::CHOICE);
                self.abstraction(function)
            }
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
                    rules.include(ty, whole);
                    Some(())
                })?;
                whole
            }
            ExprKind::Cast { value, cast } => {
                let ty = self.expression(value)?;
                self.narrower(cast, ty)
            }
        })
    }

    /// The rule ABS.
    pub fn abstraction(&mut self, id: FunctionId) -> Var {
        let function = &self.program.functions[id];
        let (outer, result) = (self.at.clone(), self.fresh());
        let (outer_result, writes) = (std::mem::replace(&mut self.result, result), self.writes);
        self.at.narrowed.forget_assigned(self.survey);
        self.at.narrowed.forget_parts(Effects::WRITES);
        let mut parameters = SmallVec::new();
        for parameter in &function.parameters {
            let argument = self.fresh();
            let checked = parameter.cast.map_or(argument, |cast| self.narrower(cast, argument));
            self.bind(parameter.variable, checked);
            parameters.push(argument);
        }
        if let Some(name) = function.rest {
            let rest = self.fresh();
            let later = self.fresh();
            self.include(rest, later);
            let array = self.sequence(Kinds::ARRAY, &[], Some(later));
            self.bind(name, array);
            parameters.push(rest);
        }
        if self.block(&function.body).is_some() {
            self.require(Constraint::Base(Base::Kind(Kinds::UNDEFINED), result));
        }
        (self.at, self.result, self.writes, self.failed_in) = (outer, outer_result, writes, None);
        let form = Form::Function { function: id, has_rest: function.rest.is_some() };
        self.construct(Constructor { form, reads: smallvec![result], writes: parameters })
    }

    fn bind(&mut self, parameter: VarId, ty: Var) {
        if self.survey.assigned.contains(parameter) {
            let var = self.assume(parameter);
            self.include(ty, var);
        } else {
            self.system.names[parameter] = Some(Binding { ty, definition: None });
        }
    }

    /// Forgets what tests have shown of the parts of pairs, since this point may write to them.
    pub fn may_write(&mut self, writes: Effects) {
        self.note(Features::CHOICE);
        self.at.narrowed.forget_parts(writes);
        self.writes += 1;
    }

    /// The rule APP.
    fn apply(&mut self, callee: ExprId, all: &[Argument], cast: CastId) -> Option<Var> {
        let named = self.survey.named_by(self.program, callee);
        let (callee, mut arguments, mut spread) = (self.expression(callee)?, SmallVec::new(), None);
        for argument in all {
            let ty = self.expression(argument.value)?;
            if argument.spread || spread.is_some() {
                let others = *spread.get_or_insert_with(|| self.fresh());
                let usage = if argument.spread {
                    Use::Load(Part::Element, others)
                } else {
                    Use::Into(others)
                };
                self.require(Constraint::Use(ty, Filter::VALUES, usage));
            } else {
                arguments.push(ty);
            }
        }
        let arity = Arity { fixed: arguments.len() as u32, spreads: spread.is_some() };
        let term = self.system.blames.add(Blame::Cast(cast));
        let functions = Filter::of(Kinds::FUNCTION);
        self.require(Constraint::Use(callee, functions, Use::Pass(cast)));
        self.require(Constraint::Use(callee, functions, Use::FailUnlessTakes(arity, term)));
        self.require(Constraint::Use(callee, Filter::of(!Kinds::FUNCTION), Use::Fail(term)));
        // What else the program writes does not count, so that no scheme depends on it.
        let effects =
            named.map_or(Effects::ANY, |function| self.survey.functions[function].effects);
        if effects.writes() {
            self.may_write(effects);
        }
        // A long `list(…)` is left as a call to keep its code small, but it is a constructor.
        let is_list = named.is_some_and(|function| {
            self.program.is_library(function)
                && self.program.function_name(function) == Some("list")
        });
        let list = (is_list && spread.is_none()).then(|| {
            let end = self.plain(Kinds::NULL);
            arguments
                .iter()
                .rfold(end, |tail, &head| self.sequence(Kinds::PAIR, &[head, tail], None))
        });
        arguments.extend(spread);
        let result = self.fresh();
        let call = self.system.calls.push(Call { arity, arguments, result });
        self.require(Constraint::Use(callee, functions, Use::Apply(call)));
        if named.is_some_and(|function| self.only_fails(function)) {
            self.failed_in = Some(self.at.set);
            return None;
        }
        Some(list.unwrap_or(result))
    }

    /// Whether a function's only way out is `return error(…)`.
    fn only_fails(&self, function: FunctionId) -> bool {
        let is_error = |&value: &ExprId| {
            let kind = self.program.form(value);
            matches!(kind, ExprKind::Primitive { primitive: Primitive::Error, .. })
        };
        matches!(self.program.functions[function].body.last(), Some(Statement::Return(_)))
            && self.survey.functions[function].returned.iter().all(is_error)
    }
}
