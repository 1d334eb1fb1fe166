//! Narrowing the type of a name in each branch of a conditional: the paper's rules CASE and AS.
//!
//! The paper's language matches values against patterns, and Source has tests instead. So a test is
//! read as a pattern. Each branch then sees the name with a new type, which has only those of its
//! values that can take that branch:
//!
//! ```text
//! is_null(xs) ? a : b      if xs has the type α, it has α ∩ null in a, and α ∩ ¬null in b
//! ```
//!
//! A test of a part, such as `is_null(tail(xs))`, is a pattern on `xs` too. What a test has shown
//! is forgotten at any assignment or write that may make it false.

use castoff_core::role::{Part, Role, TYPE_NAMES};
use castoff_core::survey::{Effects, Survey};
use castoff_core::{
    Conditional, ExprId, ExprKind, Kinds, Literal, Operand, Primitive, Shape, VarId,
};

use super::filter::Filter;
use super::indices::Below;
use super::rules::Rules;
use super::system::{Constraint, Features, Use, Var};

/// How many paths have a narrowed type at one point, and how long one may be.
const MOST_NARROWED: usize = 24;
const LONGEST_PATH: usize = 4;
/// How deeply the connectives of a test are looked into.
const DEEPEST_TEST: usize = 8;

/// A name, and the parts that are taken of it in turn.
#[derive(Clone, PartialEq)]
struct Path {
    name: VarId,
    parts: Vec<Part>,
}

/// The types that paths have at one point, where these are finer than the assumptions give.
#[derive(Clone, Default)]
pub struct Narrowed {
    types: Vec<(Path, Var)>,
    pub below: Vec<Below>,
    /// How many times something has been forgotten on the way here.
    changes: usize,
}

impl Narrowed {
    fn get(&self, path: &Path) -> Option<Var> {
        self.types.iter().find(|known| known.0 == *path).map(|known| known.1)
    }

    fn set(&mut self, path: Path, ty: Var) {
        self.types.retain(|known| known.0 != path);
        self.types.drain(..self.types.len().saturating_sub(MOST_NARROWED));
        self.types.push((path, ty));
    }

    pub fn assign(&mut self, name: VarId, ty: Var) {
        self.types.retain(|known| known.0.name != name);
        self.below.retain(|known| known.index != name && known.array != name);
        self.set(Path { name, parts: Vec::new() }, ty);
        self.changes += 1;
    }

    pub fn forget_assigned(&mut self, survey: &Survey) {
        let is_constant = |name: VarId| !survey.assigned.contains(name);
        self.types.retain(|known| is_constant(known.0.name));
        self.below.retain(|known| is_constant(known.index) && is_constant(known.array));
        self.changes += 1;
    }

    /// Forgets the paths that lead through a part which some `writes` may change.
    pub fn forget_parts(&mut self, writes: Effects) {
        let is_safe = |&part: &Part| !writes.intersects(Effects::writing(part));
        self.types.retain(|known| known.0.parts.iter().all(is_safe));
        self.changes += 1;
    }

    /// Keeps what still holds at each of some later points.
    pub fn keep_until<const N: usize>(&mut self, points: [&Self; N]) {
        let earlier = self.changes;
        for later in points.into_iter().filter(|later| later.changes != earlier) {
            self.types.retain(|known| later.types.contains(known));
            self.below.retain(|known| later.below.contains(known));
            self.changes = self.changes.max(later.changes);
        }
    }
}

/// That the value of an expression has a shape, or lacks it.
type Fact = (ExprId, Shape, bool);

/// What the answer of a test shows.
#[derive(Default)]
struct Shown {
    facts: Vec<Fact>,
    below: Vec<Below>,
}

impl<'p> Rules<'p> {
    /// Derives `branch` for each answer of `test`. Its constraints hold if the test can give that
    /// answer, which makes the type of the whole `(τ₁ ? τ ∩ true) ∪ (τ₂ ? τ ∩ false)`.
    pub fn case(
        &mut self,
        test: ExprId,
        mut branch: impl FnMut(&mut Self, bool) -> Option<()>,
    ) -> Option<()> {
        self.note(Features::CHOICE);
        let (assignments, writes) = (self.assignments, self.writes);
        let answer = self.expression(test)?;
        let (has_assigned, has_written) = (self.assignments != assignments, self.writes != writes);
        let before = self.at.clone();
        let mut ends = Vec::new();
        for holds in [true, false] {
            self.at = before.clone();
            let set = self.when(answer, Filter::of(Kinds::of_boolean(holds)), Vec::new());
            self.at.set = set;
            let mut shown = Shown::default();
            if !has_assigned {
                self.implied(test, holds, DEEPEST_TEST, &mut shown);
            }
            for fact in &shown.facts {
                self.narrow(fact);
            }
            let below = &mut self.at.narrowed.below;
            below.extend(shown.below);
            below.drain(..below.len().saturating_sub(MOST_NARROWED));
            if has_written {
                self.at.narrowed.forget_parts(Effects::WRITES);
            }
            self.failed_in = None;
            if branch(self, holds).is_some() {
                ends.push(self.at.clone());
            } else if self.failed_in == Some(set) {
                self.system.sets[before.set].push(Constraint::Refuse(answer, holds));
            }
        }
        // What follows a branch that is alone in getting to its end belongs to that branch.
        if let [one, other] = &ends[..] {
            self.at = before;
            self.at.narrowed.keep_until([&one.narrowed, &other.narrowed]);
        } else {
            self.at = ends.pop()?;
        }
        Some(())
    }

    /// Collects the facts that hold if `test` gives `answer`.
    fn implied(&self, test: ExprId, answer: bool, depth: usize, shown: &mut Shown) {
        let test = self.program.uncast(test);
        match (&self.program.exprs[test].kind, answer) {
            _ if depth == 0 => {}
            (&ExprKind::If { test, then: right, form: Conditional::And, .. }, true)
            | (&ExprKind::If { test, otherwise: right, form: Conditional::Or, .. }, false) => {
                self.implied(test, answer, depth - 1, shown);
                self.implied(right, answer, depth - 1, shown);
            }
            (ExprKind::Primitive { primitive: Primitive::Not, operands }, _) => {
                self.implied(operands[0].value, !answer, depth - 1, shown);
            }
            (&ExprKind::Primitive { primitive, ref operands }, _) => {
                shown.below.extend(self.below(primitive, operands, answer));
                if let Some((index, shape, matches)) = self.tested_operand(primitive, operands) {
                    let fact = (operands[index].value, shape, matches == answer);
                    shown.facts.push(self.through_typeof(fact));
                }
            }
            _ => {}
        }
    }

    /// Which operand a primitive tests, for what, and its answer if that has the shape.
    pub fn tested_operand(
        &self,
        primitive: Primitive,
        operands: &[Operand],
    ) -> Option<(usize, Shape, bool)> {
        match primitive.describe().role {
            Role::Test => Some((0, primitive.tested_shape(), true)),
            Role::Not => Some((0, shape_of(Literal::Boolean(false)), true)),
            Role::Equality(answer) => [1, 0].into_iter().find_map(|index| {
                match self.program.exprs[operands[index].value].kind {
                    ExprKind::Literal(literal) => Some((1 - index, shape_of(literal), answer)),
                    _ => None,
                }
            }),
            _ => None,
        }
    }

    /// What a fact about `typeof x` says of `x`.
    fn through_typeof(&self, fact: Fact) -> Fact {
        if let ExprKind::Primitive { primitive: Primitive::TypeOf, operands } =
            &self.program.exprs[fact.0].kind
            && let [Literal::String(name)] = fact.1.literals[..]
            && let Some(named) = TYPE_NAMES.iter().find(|n| n.0 == self.program.strings.text(name))
        {
            return (operands[0].value, Shape::of(named.1), fact.2);
        }
        fact
    }

    /// The path that an expression is, and the reading of its name.
    fn path(&self, expr: ExprId, room: usize) -> Option<(Path, ExprId)> {
        let expr = self.program.uncast(expr);
        match &self.program.exprs[expr].kind {
            &ExprKind::Read { variable: name, .. } if !self.is_state(name) => {
                Some((Path { name, parts: Vec::new() }, expr))
            }
            ExprKind::Primitive { primitive, operands }
                if let Role::Load(part) = primitive.describe().role
                    && part != Part::Element =>
            {
                let (mut path, read) = self.path(operands[0].value, room.checked_sub(1)?)?;
                path.parts.push(part);
                Some((path, read))
            }
            _ => None,
        }
    }

    /// The type of a name or a part, if a pattern has narrowed it.
    pub fn narrowed_type(&self, expr: ExprId) -> Option<Var> {
        self.at.narrowed.get(&self.path(expr, LONGEST_PATH)?.0)
    }

    /// Narrows each path on the way to the subject of a fact.
    fn narrow(&mut self, (subject, shape, matches): &Fact) {
        let Some((Path { name, parts }, read)) = self.path(*subject, LONGEST_PATH) else { return };
        let [inside, outside] = self.sides(shape);
        let filter = if *matches { inside } else { outside };
        let mut whole = None;
        for length in 0..=parts.len() {
            let path = Path { name, parts: parts[..length].to_vec() };
            let wide = self.at.narrowed.get(&path).unwrap_or_else(|| match whole {
                None => self.variable(name, read),
                Some(whole) => self.bounded(|var| {
                    Constraint::Use(whole, Filter::VALUES, Use::Load(parts[length - 1], var))
                }),
            });
            let narrow = self.fresh();
            let constraint = match &parts[length..] {
                [] => Constraint::Use(wide, filter, Use::Into(narrow)),
                inner => {
                    let pattern = self.pattern(inner, filter);
                    Constraint::Use(wide, Filter::VALUES, Use::Match(pattern, narrow))
                }
            };
            self.require(constraint);
            self.at.narrowed.set(path, narrow);
            whole = Some(narrow);
        }
    }
}

fn shape_of(literal: Literal) -> Shape {
    match literal {
        Literal::Number(_) | Literal::String(_) => {
            Shape { literals: vec![literal], ..Shape::default() }
        }
        _ => Shape::of(literal.kind()),
    }
}
