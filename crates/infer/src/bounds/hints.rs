//! What the text of a loop or a recursive function suggests of its invariants.
//!
//! Nothing here has to be right, since each guess is checked.

use std::rc::Rc;

use castoff_core::{ExprId, ExprKind, FunctionId, Literal, Node, Primitive, Statement, VarId};
use rustc_hash::FxHashSet;

use super::numbers::small_constant;
use super::state::{Place, State, Value};
use super::term::Term;
use super::walk::{Walk, is_comparison};

/// How many comparisons, and how many arrays, are taken from one text.
const MOST_HINTS: usize = 12;
/// How deep an expression is looked into.
const DEEPEST: usize = 6;

/// How a number moves from round to round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drift {
    Up,
    Down,
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Comparison {
    pub expr: ExprId,
    pub lesser: ExprId,
    pub greater: ExprId,
    pub is_strict: bool,
}

#[derive(Default)]
pub struct Hints {
    pub assigned: Vec<(VarId, Drift)>,
    pub comparisons: Vec<Comparison>,
    /// The expressions that may be arrays, and are indexed, measured or passed.
    pub arrays: Vec<ExprId>,
    /// The variables that each round defines anew.
    defined: FxHashSet<VarId>,
    /// The function, if the rounds are its calls.
    function: Option<FunctionId>,
}

impl Hints {
    pub fn defines(&self, variable: VarId) -> bool {
        self.defined.contains(&variable)
    }
}

/// What stands for the places that change, while an expression is looked into.
pub type StandIn<'s> = &'s dyn Fn(&Place) -> Option<Value>;

impl<'p> Walk<'p> {
    pub fn hints_of_loop(&mut self, whole: &'p Statement, test: ExprId) -> Rc<Hints> {
        if let Some(known) = self.invariants.hints.get(&test) {
            return Rc::clone(known);
        }
        let hints = Rc::new(self.gather_hints(std::slice::from_ref(whole)));
        Rc::clone(self.invariants.hints.entry(test).or_insert(hints))
    }

    pub fn hints_of_function(&mut self, function: FunctionId) -> Rc<Hints> {
        let hints = self.gather_hints(&self.program.functions[function].body);
        Rc::new(Hints { function: Some(function), assigned: Vec::new(), ..hints })
    }

    fn gather_hints(&mut self, block: &'p [Statement]) -> Hints {
        let (program, mut hints) = (self.program, Hints::default());
        let mut size = 0;
        program.walk_block(block, &mut |node| {
            size += 1;
            match node {
                Node::Statement(&Statement::Define(variable, _)) => {
                    _ = hints.defined.insert(variable)
                }
                Node::Statement(_) => {}
                Node::Expr(expr) => self.note_hint(expr, &mut hints),
            }
        });
        self.domain.logic.steps += size / 4;
        hints.comparisons.truncate(MOST_HINTS);
        let mut names = FxHashSet::default();
        hints.arrays.retain(|&array| match program.exprs[program.uncast(array)].kind {
            ExprKind::Read { variable, .. } => names.insert(variable),
            _ => true,
        });
        hints.arrays.truncate(MOST_HINTS);
        hints
    }

    fn note_hint(&self, expr: ExprId, hints: &mut Hints) {
        use Primitive::{ArrayGet, ArrayLength, ArraySet, Greater, GreaterOrEqual, Less};
        let may_be_array = |expr: &ExprId| self.flows.sites[*expr].has_array();
        match &self.program.exprs[expr].kind {
            &ExprKind::Assign { variable, value, .. } => {
                let drift = self.drift(variable, value);
                match hints.assigned.iter().position(|entry| entry.0 == variable) {
                    Some(at) if hints.assigned[at].1 != drift => {
                        hints.assigned[at].1 = Drift::Unknown
                    }
                    None if hints.assigned.len() < 2 * MOST_HINTS => {
                        hints.assigned.push((variable, drift))
                    }
                    _ => {}
                }
            }
            ExprKind::Call { arguments, .. } => {
                hints.arrays.extend(arguments.iter().map(|it| it.value).filter(may_be_array));
            }
            ExprKind::Primitive { primitive: ArrayGet | ArraySet | ArrayLength, operands } => {
                hints.arrays.push(operands[0].value);
            }
            &ExprKind::Primitive { primitive, ref operands } if is_comparison(primitive) => {
                let (mut lesser, mut greater) = (operands[0].value, operands[1].value);
                if matches!(primitive, Greater | GreaterOrEqual) {
                    std::mem::swap(&mut lesser, &mut greater);
                }
                let is_strict = matches!(primitive, Less | Greater);
                hints.comparisons.push(Comparison { expr, lesser, greater, is_strict });
            }
            _ => {}
        }
    }

    /// How `variable = value` moves its variable.
    fn drift(&self, variable: VarId, value: ExprId) -> Drift {
        let kind = |expr| &self.program.exprs[self.program.uncast(expr)].kind;
        let ExprKind::Primitive { primitive, operands } = kind(value) else {
            return Drift::Unknown;
        };
        let [left, right] = operands[..] else { return Drift::Unknown };
        let is_step = matches!(*kind(left.value), ExprKind::Read { variable: read, .. } if read == variable)
            && matches!(kind(right.value), ExprKind::Literal(Literal::Number(_)));
        match primitive {
            Primitive::Add if is_step => Drift::Up,
            Primitive::Subtract if is_step => Drift::Down,
            _ => Drift::Unknown,
        }
    }

    /// About what a simple expression yields at the start of a round. It is not evaluated, so it
    /// cannot fail, but the lengths and the rows that it mentions get symbols.
    pub fn peek(
        &mut self,
        hints: &Hints,
        stand_in: StandIn,
        state: &mut State,
        expr: ExprId,
    ) -> Option<Value> {
        self.peek_to(DEEPEST, hints, stand_in, state, expr)
    }

    fn peek_to(
        &mut self,
        depth: usize,
        hints: &Hints,
        stand_in: StandIn,
        state: &mut State,
        expr: ExprId,
    ) -> Option<Value> {
        let (expr, depth) = (self.program.uncast(expr), depth.checked_sub(1)?);
        self.domain.logic.steps += 1;
        match &self.program.exprs[expr].kind {
            &ExprKind::Literal(Literal::Number(number)) => Some(self.domain.literal(number)),
            &ExprKind::Read { variable, .. } if hints.defines(variable) => {
                if self.survey.assigned.contains(variable) {
                    return None;
                }
                self.peek_to(
                    depth,
                    hints,
                    stand_in,
                    state,
                    self.survey.variables[variable].initialiser?,
                )
            }
            &ExprKind::Read { variable, .. }
                if Some(self.program.variables[variable].owner) == hints.function =>
            {
                let place = Place::Argument(self.calls.frame, variable);
                stand_in(&place).or_else(|| state.get(&place).cloned())
            }
            &ExprKind::Read { variable, .. } => {
                self.name_after(expr);
                stand_in(&self.place_of(variable)).or_else(|| Some(self.read(state, variable)))
            }
            ExprKind::Primitive { primitive, operands } => {
                let values = operands
                    .iter()
                    .take(3)
                    .map(|it| self.peek_to(depth, hints, stand_in, state, it.value));
                let values = values.collect::<Option<Vec<_>>>()?;
                self.name_after(expr);
                self.peek_primitive(expr, *primitive, &values, stand_in, state)
            }
            _ => None,
        }
    }

    fn peek_primitive(
        &mut self,
        expr: ExprId,
        primitive: Primitive,
        values: &[Value],
        stand_in: StandIn,
        state: &mut State,
    ) -> Option<Value> {
        let is_steady =
            |term: &Term| term.symbols().all(|it| !self.domain.identities[it].is_template);
        let term = match (primitive, values) {
            (Primitive::Add, [a, b]) => &a.term + &b.term,
            (Primitive::Subtract, [a, b]) => &a.term - &b.term,
            (Primitive::Negate, [x]) => -&x.term,
            (Primitive::Multiply, [x, factor] | [factor, x])
                if let Some(factor) = small_constant(factor) =>
            {
                &x.term * factor
            }
            (Primitive::ArrayLength, [array]) => {
                let symbol = array.identity()?;
                match stand_in(&Place::Length(symbol)) {
                    Some(length) => length.term,
                    None if is_steady(&array.term) => self.domain.length(state, symbol),
                    None => return None,
                }
            }
            (Primitive::ArrayGet, [array, index])
                if is_steady(&array.term) && is_steady(&index.term) =>
            {
                if !self.flows.sites[expr].has_array() || !self.domain.proves(state, &index.term) {
                    return None;
                }
                let access = self.domain.probe(state, array.identity()?, index.term.clone());
                // What the flow analysis says of `expr` holds only of runs that get to it.
                let sites = self.flows.inside(&access.sites);
                return Some(self.domain.read(state, &access, &sites));
            }
            _ => return None,
        };
        term.is_modest().then(|| Value::whole(term))
    }
}
