//! What a test shows of a name that is never assigned.
//!
//! A test of the name, or of a part of it, leaves only the members for which it can come out that way.
//! The test may be made through constants, and through functions that only return a test or a part.
//! The invariant of a [`Value`] is that it stays true for life. So where a write could take a pair
//! from one member of a union to another, a test rules out neither.
//!
//! ```js
//! const area = (s: Pair<"dot", null> | Pair<"box", Size>): Size | null =>
//!     head(s) === "box" ? tail(s) : null;    // here s has only its second form
//! ```

use castoff_core::role::{Part, Role};
use castoff_core::{
    Conditional, ExprId, ExprKind, Kinds, Literal, Shape, Statement, StringId, VarId,
};

use super::table::Table;
use super::value::{Member, Value};
use super::walk::Walk;

/// How many constants and calls a test is followed through, one inside another. A predicate on a tag
/// takes three or so, and the bound ends recursion.
const MOST_DETOURS: usize = 6;

/// A step from a value to one of its parts.
#[derive(Clone, Copy)]
enum Step {
    Element(usize),
    Field(StringId),
}

/// What an operand of a test is.
#[derive(Clone, Default)]
struct Term {
    constant: Option<Literal>,
    /// The names that it is a part of, each with the steps from it.
    paths: Vec<(VarId, Vec<Step>)>,
}

/// Where an expression is read.
#[derive(Default)]
struct Context {
    /// What the parameters stand for, in the body of a function that has been followed.
    arguments: Vec<(VarId, Term)>,
    detours: usize,
}

impl Walk<'_, '_> {
    /// Narrows the names in `test`, given that it has come out as `outcome`.
    pub fn assume(&mut self, test: ExprId, outcome: bool) {
        self.assume_in(test, outcome, &Context::default());
    }

    fn assume_in(&mut self, test: ExprId, outcome: bool, context: &Context) {
        let program = self.program;
        if !self.table.spend(1) {
            return;
        }
        match program.exprs[program.uncast(test)].kind {
            ExprKind::If { test, then, form: Conditional::And, .. } if outcome => {
                self.assume_in(test, true, context);
                self.assume_in(then, true, context);
            }
            ExprKind::If { test, otherwise, form: Conditional::Or, .. } if !outcome => {
                self.assume_in(test, false, context);
                self.assume_in(otherwise, false, context);
            }
            ExprKind::Primitive { primitive, ref operands } => match primitive.describe().role {
                Role::Not => self.assume_in(operands[0].value, !outcome, context),
                Role::Test => {
                    let tested = self.term(operands[0].value, context);
                    self.narrow(&tested, &primitive.tested_shape(), outcome);
                }
                Role::Equality(if_same) => {
                    let [left, right] = [0, 1].map(|at| self.term(operands[at].value, context));
                    for (tested, other) in [(&left, &right), (&right, &left)] {
                        if let Some(constant) = other.constant {
                            self.narrow(tested, &shape_of(constant), outcome == if_same);
                        }
                    }
                }
                _ => {}
            },
            _ => {
                if let Some((test, context)) = self.follow(test, context) {
                    self.assume_in(test, outcome, &context);
                }
            }
        }
    }

    /// The initialiser of a constant, or all that a function returns if `expr` calls one by name.
    fn follow(&self, expr: ExprId, context: &Context) -> Option<(ExprId, Context)> {
        let (program, survey, detours) = (self.program, self.survey, context.detours + 1);
        match program.exprs[program.uncast(expr)].kind {
            _ if detours > MOST_DETOURS => None,
            ExprKind::Read { variable, .. } if !survey.assigned.contains(variable) => {
                let initialiser = survey.variables[variable].initialiser?;
                Some((initialiser, Context { arguments: Vec::new(), detours }))
            }
            ExprKind::Call { callee, ref arguments, .. } => {
                let function = &program.functions[survey.named_by(program, callee)?];
                let [Statement::Return(returned)] = function.body[..] else { return None };
                if arguments.len() != function.parameters.len()
                    || arguments.iter().any(|argument| argument.spread)
                {
                    return None;
                }
                let each = function.parameters.iter().zip(arguments);
                let arguments =
                    each.map(|(it, given)| (it.variable, self.term(given.value, context)));
                Some((returned, Context { arguments: arguments.collect(), detours }))
            }
            _ => None,
        }
    }

    fn term(&self, expr: ExprId, context: &Context) -> Term {
        let program = self.program;
        let followed = || {
            let followed = self.follow(expr, context);
            followed.map(|(expr, context)| self.term(expr, &context)).unwrap_or_default()
        };
        match program.exprs[program.uncast(expr)].kind {
            _ if !self.table.spend(1) => Term::default(),
            ExprKind::Literal(literal) => Term { constant: Some(literal), paths: Vec::new() },
            ExprKind::Read { variable, .. } if self.survey.assigned.contains(variable) => {
                Term::default()
            }
            ExprKind::Read { variable, .. } => {
                if let Some((_, argument)) = context.arguments.iter().find(|it| it.0 == variable) {
                    return argument.clone();
                }
                let mut term = followed();
                term.paths.push((variable, Vec::new()));
                term
            }
            ExprKind::Primitive { primitive, ref operands } => {
                let index = || Value::from(self.term(operands[1].value, context).constant?).index();
                let step = match primitive.describe().role {
                    Role::Load(Part::Head) => Step::Element(0),
                    Role::Load(Part::Tail) => Step::Element(1),
                    Role::Load(Part::Element) if let Some(index) = index() => Step::Element(index),
                    Role::Load(Part::Field(name)) => Step::Field(name),
                    _ => return Term::default(),
                };
                let mut paths = self.term(operands[0].value, context).paths;
                paths.iter_mut().for_each(|(_, steps)| steps.push(step));
                Term { constant: None, paths }
            }
            _ => followed(),
        }
    }

    /// Narrows the names that a term is a part of, given whether it has `shape`.
    fn narrow(&mut self, term: &Term, shape: &Shape, has_it: bool) {
        for (variable, steps) in &term.paths {
            self.narrow_name(*variable, steps, shape, has_it);
        }
    }

    fn narrow_name(&mut self, variable: VarId, steps: &[Step], shape: &Shape, has_it: bool) {
        let (table, before) = (self.table, self.read(variable));
        table.spend(before.members.len() * (1 + steps.len()));
        let is_possible = |member: &Member| {
            let part = steps.iter().fold(member.clone().into(), |value, step| match *step {
                Step::Element(index) => table.element(&value, Some(index)),
                Step::Field(name) => table.field(&value, name),
            });
            !filter(table, part, shape, has_it).is_empty()
        };
        let (mut after, others): (Vec<_>, Vec<_>) =
            before.members.into_iter().partition(is_possible);
        let may_move = |member: &Member| match *member {
            Member::Checked(_, form) => self.hazards.is_movable(form),
            _ => false,
        };
        if after.iter().any(may_move) {
            let is_sequence = |it: &Member| table.member_kinds(it) == Kinds::INDEXABLE;
            after.extend(others.into_iter().filter(is_sequence));
        }
        let mut unknown = Value::from(before.unknown);
        if steps.is_empty() {
            unknown = filter(table, unknown, shape, has_it);
        }
        self.scope.narrow(variable, unknown.or(Value { unknown: Kinds::empty(), members: after }));
    }
}

/// The values that are `===` to a constant.
fn shape_of(literal: Literal) -> Shape {
    match literal {
        Literal::Number(_) | Literal::String(_) => {
            Shape { literals: vec![literal], ..Shape::default() }
        }
        _ => Shape::of(literal.kind()),
    }
}

/// Those of some values that may have a shape now, or those that may lack it.
fn filter(table: &Table, mut value: Value, shape: &Shape, has_it: bool) -> Value {
    if !has_it {
        value.unknown -= shape.kinds;
        value.members.retain(|member| !table.is_within(member, shape));
        return value;
    }
    value.members.retain(|member| match member {
        Member::Constant(_) => table.is_within(member, shape),
        _ if table.length(member).is_some() => table.is_within(member, shape),
        _ => table.member_kinds(member).intersects(shape.possible_kinds()),
    });
    let constants = shape.literals.iter().filter(|it| value.unknown.contains(it.kind()));
    value.members.extend(constants.map(|&literal| Member::Constant(literal)));
    value.unknown &= if shape.pairs { shape.kinds | Kinds::INDEXABLE } else { shape.kinds };
    value
}
