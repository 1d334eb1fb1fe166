//! The types of the primitives that are not tests.

use castoff_core::{CastId, ExprId, ExprKind, Kinds, Literal, Operand, Primitive, Target};

use super::env::Env;
use super::expression::Outcomes;
use super::frame::{Frame, Outcome};
use super::heap::Slot;
use super::place::{Effects, Step};
use super::precision::Data;
use super::solver::Site;
use super::value::Value;

const HEAD: Step = Step::Index(0);
const TAIL: Step = Step::Index(1);

impl Frame<'_, '_> {
    /// Evaluates all the operands of a primitive, and then makes their casts.
    pub fn operands(&mut self, operands: &[Operand], env: &mut Env) -> Option<Outcomes> {
        let mut outcomes = Outcomes::new();
        for operand in operands {
            self.push_operand(operand.value, &mut outcomes, env)?;
        }
        for (index, operand) in operands.iter().enumerate() {
            let Some(cast) = operand.cast else { continue };
            let checked = self.freshen(outcomes[index], env);
            if self.solver.program.casts[cast].target == Target::LikeLeft {
                (outcomes[0], outcomes[index]) =
                    self.cast_alike(cast, outcomes[0], checked, env)?;
            } else {
                outcomes[index] = self.cast(cast, checked, env)?;
            }
        }
        Some(outcomes)
    }

    /// What a primitive yields from operands that have passed their casts.
    pub fn apply(
        &mut self,
        expr: ExprId,
        primitive: Primitive,
        operands: &[Operand],
        outcomes: &[Outcome],
        env: &mut Env,
    ) -> Option<Outcome> {
        let value = match primitive {
            Primitive::Head => return Some(self.follow(outcomes[0], HEAD, env)),
            Primitive::Tail => return Some(self.follow(outcomes[0], TAIL, env)),
            Primitive::TypeOf => return Some(self.follow(outcomes[0], Step::TypeOf, env)),
            Primitive::Field(name) => {
                return Some(self.follow(outcomes[0], Step::Field(name), env));
            }
            Primitive::ArrayGet => match self.index_step(operands[1].value) {
                Some(step) => return Some(self.follow(outcomes[0], step, env)),
                None => self.solver.heap.load(outcomes[0].value, Slot::Element, self.contour),
            },
            Primitive::Display
            | Primitive::RawDisplay
            | Primitive::DisplayList
            | Primitive::DrawData => return Some(outcomes[0]),
            Primitive::SetHead | Primitive::SetTail => {
                let step = if primitive == Primitive::SetHead { HEAD } else { TAIL };
                self.mutate(outcomes[0], Some(step), outcomes[1].value, env);
                Value::UNDEFINED
            }
            Primitive::ArraySet => {
                // The stored expression may have changed the variable that held the index.
                let step = self.index_step(operands[1].value);
                let step = step.filter(|_| outcomes[1].place.is_some() || is_constant(step));
                self.mutate(outcomes[0], step, outcomes[2].value, env);
                outcomes[2].value
            }
            Primitive::Pair => self.pair(expr, outcomes[0].value, outcomes[1].value),
            Primitive::MakeArray => {
                self.array(Site::Expr(expr), outcomes.iter().map(|outcome| outcome.value))
            }
            Primitive::EmptyRecord => self.allocate(Site::Expr(expr), |heap| heap.new_record(None)),
            Primitive::WithField(name) | Primitive::WithoutField(name) => {
                let record = self.allocate(Site::Expr(expr), |heap| heap.new_record(Some(name)));
                let field = outcomes.get(1).map_or(Value::UNDEFINED, |outcome| outcome.value);
                self.solver.heap.extend_record(record, outcomes[0].value);
                self.solver.heap.store(record, Slot::Field(name), field);
                record
            }
            Primitive::Parse => {
                let tree = self.list(expr, Value::of(SCALARS));
                self.solver.heap.store(tree, Slot::Index(0), tree);
                tree
            }
            Primitive::Tokenize => {
                Value { plain: Kinds::NULL, ..self.list(expr, Value::of(Kinds::STRING)) }
            }
            Primitive::Add => Value::of(self.kinds(outcomes[0].value) & Kinds::ADDABLE),
            Primitive::Negate => match self.solver.program.exprs[operands[0].value].kind {
                ExprKind::Literal(Literal::Number(number)) => {
                    self.solver.literal(Literal::Number(-number))
                }
                _ => Value::of(Kinds::NUMBER),
            },
            _ => {
                let result = primitive.describe().result;
                assert!(result.within(SCALARS), "{primitive:?} makes no object");
                Value::of(result)
            }
        };
        Some(Outcome::of(value))
    }

    /// The arrays that a site makes from these elements, by the paper's rule STRUCT.
    pub fn array(&mut self, site: Site, elements: impl ExactSizeIterator<Item = Value>) -> Value {
        let length = elements.len() as u32;
        let array = self.allocate(site, |heap| heap.new_sequence(Kinds::ARRAY, length));
        for (element, index) in elements.zip(0..) {
            self.solver.heap.store(array, Slot::Index(index), element);
        }
        array
    }

    fn pair(&mut self, expr: ExprId, head: Value, tail: Value) -> Value {
        let alike = self.solver.precision.data == Data::Kinds;
        let site =
            if alike { Site::AnyPair } else { Site::Expr(self.solver.layout.pair_site(expr)) };
        let pair = self.allocate(site, |heap| heap.new_sequence(Kinds::PAIR, 2));
        self.solver.heap.store(pair, Slot::Index(0), head);
        self.solver.heap.store(pair, Slot::Index(1), tail);
        pair
    }

    /// The recursive type `X = cons(element, X ∪ nil)`.
    fn list(&mut self, expr: ExprId, element: Value) -> Value {
        let list = self.pair(expr, element, Value::of(Kinds::NULL));
        self.pair(expr, element, list)
    }

    /// Writes an element, which is at an unknown index if there is no step to it.
    fn mutate(&mut self, object: Outcome, step: Option<Step>, value: Value, env: &mut Env) {
        let slot = step.and_then(Step::slot).unwrap_or(Slot::Element);
        let effect = Effects::storing(slot);
        self.solver.heap.store(object.value, slot, value);
        self.perform(effect, env);
        if let (Some(parent), Some(step)) = (object.place, step)
            && self.survives(parent, effect)
            && let Some(place) = self.solver.places.step(parent, step)
        {
            self.learn(place, value, env);
        }
    }

    fn index_step(&self, index: ExprId) -> Option<Step> {
        match (self.solver.layout.constant_index(index), &self.solver.program.exprs[index].kind) {
            (Some(index), _) => Some(Step::Index(index)),
            (None, &ExprKind::Read { variable, .. }) => Some(Step::At(variable)),
            (None, _) => None,
        }
    }

    /// Makes the cast on the right of `+` or `<`, after which both sides have the same kind.
    fn cast_alike(
        &mut self,
        cast: CastId,
        left: Outcome,
        right: Outcome,
        env: &mut Env,
    ) -> Option<(Outcome, Outcome)> {
        let wanted = self.kinds(left.value) & Kinds::ADDABLE;
        let passing = self.values().restrict(right.value, wanted);
        let same = left.place.is_some() && left.place == right.place;
        let failing = match wanted {
            Kinds::ADDABLE if !same => right.value,
            _ => self.values().restrict(right.value, !wanted),
        };
        self.record_check(cast, passing, failing);
        let right = self.assume(right, passing, env)?;
        let kinds = self.kinds(passing);
        let matching = self.values().restrict(left.value, kinds);
        Some((self.assume(left, matching, env)?, right))
    }
}

/// The kinds whose values hold no other value.
const SCALARS: Kinds =
    Kinds::ADDABLE.union(Kinds::BOOLEAN).union(Kinds::NULL).union(Kinds::UNDEFINED);

fn is_constant(step: Option<Step>) -> bool {
    matches!(step, Some(Step::Index(_)))
}
