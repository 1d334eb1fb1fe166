//! The types of the primitives that are not tests.

use castoff_core::role::{Part, Role};
use castoff_core::{CastId, ExprId, ExprKind, Kinds, Literal, Operand, Primitive, Target};

use super::contour::Event;
use super::env::Env;
use super::expression::Outcomes;
use super::frame::{Frame, Outcome};
use super::heap::Slot;
use super::place::Step;
use super::precision::Data;
use super::solver::{Site, Solver};
use super::value::Value;
use crate::bounds;

impl Solver<'_> {
    /// The part of its object that a write changes.
    pub fn slot_written(&self, write: ExprId) -> Slot {
        match &self.program.exprs[write].kind {
            ExprKind::Primitive { primitive: Primitive::SetHead, .. } => Slot::Index(0),
            ExprKind::Primitive { primitive: Primitive::SetTail, .. } => Slot::Index(1),
            ExprKind::Primitive { primitive: Primitive::ArraySet, operands } => {
                self.layout.constant_index(operands[1].value).map_or(Slot::Element, Slot::Index)
            }
            _ => unreachable!("nothing else writes"),
        }
    }
}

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
        let description = primitive.describe();
        let value = match description.role {
            _ if description.result.is_empty() => {
                self.events.push(Event::Raise);
                return None;
            }
            Role::Pass => return Some(outcomes[0]),
            Role::TypeOf => return Some(self.follow(outcomes[0], Step::TypeOf, env)),
            Role::Compute
                if primitive.last_index().is_some()
                    && let ExprKind::Read { variable, .. } =
                        self.solver.program.exprs[operands[1].value].kind =>
            {
                return Some(self.follow(outcomes[0], Step::Computed(primitive, variable), env));
            }
            Role::Load(part) => {
                let (from, step) = (outcomes[0], self.step_to(part, operands));
                let slot = step.and_then(Step::slot).unwrap_or(Slot::Element);
                let mut outcome = match step {
                    Some(step) => self.follow(from, step, env),
                    None => Outcome::of(self.solver.heap.load(from.value, slot, self.contour)),
                };
                if part == Part::Element && !self.may_read_undefined(expr, from.value, slot) {
                    outcome.value.plain -= Kinds::UNDEFINED;
                }
                return Some(outcome);
            }
            Role::Store(part) => {
                // The stored expression may have changed the variable that held the index.
                let is_current =
                    |step: &Step| matches!(step, Step::Index(_)) || outcomes[1].place.is_some();
                let stored = outcomes[outcomes.len() - 1].value;
                self.events.push(Event::Store { expr, objects: outcomes[0].value, value: stored });
                self.mutate(
                    outcomes[0],
                    self.step_to(part, operands).filter(is_current),
                    stored,
                    env,
                );
                if description.result.is_all() { stored } else { Value::of(description.result) }
            }
            Role::Sequence if description.result == Kinds::PAIR => {
                let site = Site::Expr(self.solver.layout.site_of(expr));
                self.pair(site, outcomes[0].value, outcomes[1].value)
            }
            Role::Sequence => {
                let site = Site::Expr(self.solver.layout.site_of(expr));
                self.array(site, outcomes.iter().map(|outcome| outcome.value))
            }
            Role::Record(name) => {
                let site = Site::Expr(self.solver.layout.site_of(expr));
                let record = self.allocate(site, |heap| heap.new_record(name));
                if let Some(name) = name {
                    let field = outcomes.get(1).map_or(Value::UNDEFINED, |outcome| outcome.value);
                    self.solver.heap.extend_record(record, outcomes[0].value);
                    self.solver.heap.store(record, Slot::Field(name), field);
                }
                record
            }
            Role::Tree => self.parse_tree(),
            Role::Tokens => self.list(Site::Expr(expr), Value::of(Kinds::STRING)),
            Role::Sum => Value::of(self.kinds(outcomes[0].value) & Kinds::ADDABLE),
            Role::Compute | Role::Not | Role::Equality(_) | Role::Test => {
                let operand = operands.first().map(|it| &self.solver.program.exprs[it.value].kind);
                match (primitive, operand) {
                    (Primitive::Negate, Some(ExprKind::Literal(Literal::Number(number)))) => {
                        self.solver.literal(Literal::Number(-number))
                    }
                    _ => Value::of(description.result),
                }
            }
        };
        Some(Outcome::of(value))
    }

    /// The arrays that a site makes from these elements.
    pub fn array(&mut self, site: Site, elements: impl ExactSizeIterator<Item = Value>) -> Value {
        let length = elements.len() as u32;
        let (Site::Expr(maker) | Site::Rest(maker, _)) = site else {
            unreachable!("only literals and calls make arrays")
        };
        let array =
            self.allocate(site, |heap| heap.new_sequence(bounds::Site::Array(maker), length));
        for (element, index) in elements.zip(0..) {
            self.solver.heap.store(array, Slot::Index(index), element);
        }
        array
    }

    /// The pairs that a site makes.
    pub fn pair(&mut self, site: Site, head: Value, tail: Value) -> Value {
        let site = if self.solver.precision.data == Data::Kinds { Site::AnyPair } else { site };
        let pair = self.allocate(site, |heap| heap.new_sequence(bounds::Site::Pair, 2));
        self.solver.heap.store(pair, Slot::Index(0), head);
        self.solver.heap.store(pair, Slot::Index(1), tail);
        pair
    }

    /// The lists of `element` that a site makes.
    pub fn list(&mut self, site: Site, element: Value) -> Value {
        let cells = self.pair(site, element, Value::of(Kinds::NULL));
        Value { plain: Kinds::NULL, ..self.pair(site, element, cells) }
    }

    /// Writes an element, which is at an unknown index if there is no step to it.
    fn mutate(&mut self, object: Outcome, step: Option<Step>, value: Value, env: &mut Env) {
        let slot = step.and_then(Step::slot).unwrap_or(Slot::Element);
        let effect = slot.writes();
        self.solver.heap.store(object.value, slot, value);
        self.perform(effect, env);
        if let (Some(parent), Some(step)) = (object.place, step)
            && self.survives(parent, effect)
            && let Some(place) = self.solver.places.step(parent, step)
        {
            self.learn(place, value, env);
        }
    }

    /// The step to a part of the first operand, unless its index has no name.
    fn step_to(&self, part: Part, operands: &[Operand]) -> Option<Step> {
        match part {
            Part::Head => Some(Step::Index(0)),
            Part::Tail => Some(Step::Index(1)),
            Part::Field(name) => Some(Step::Field(name)),
            Part::Element => match self.solver.program.exprs[operands[1].value].kind {
                _ if let Some(index) = self.solver.layout.constant_index(operands[1].value) => {
                    Some(Step::Index(index))
                }
                ExprKind::Read { variable, .. } => Some(Step::At(variable)),
                _ => None,
            },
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
