//! Calls, and what their results show of their arguments.
//!
//! A call enters a contour of each function that its callee may be, and yields the union of their
//! results. A contour's summary also says what is known of its parameters when it returns `true`, and
//! when it returns `false`. The caller learns the same of its arguments, so a program's own predicate
//! narrows as `is_number` does:
//!
//! ```js
//! const is_leaf = t => is_number(t);           // true implies that t is a number
//! const twice = x => is_leaf(x) ? x * 2 : 0;   // so the casts on `*` go, whatever x may be
//! ```
//!
//! That is done only if just one contour can return from the call.

use castoff_core::survey::Effects;
use castoff_core::{Argument, CastId, ExprId, FunctionId, Kinds};
use smallvec::SmallVec;

use super::contour::{ContourId, Edge, Event, Inputs};
use super::env::{Branches, Env};
use super::expression::Outcomes;
use super::frame::{Frame, Outcome, Split};
use super::heap::Slot;
use super::layout::Home;
use super::place::Place;
use super::solver::Site;
use super::value::{AtomId, Value};

/// A callee is evaluated on the spot unless evaluation is nested more deeply than this. It then
/// waits in the worklist, so that a long chain of calls cannot overflow the stack.
const DEEPEST: usize = 1000;
/// What finding a contour and reading its result count for in the budget.
const STEPS_PER_CALL: usize = 2;

/// A call that may return.
pub struct Call {
    /// The callee, then the arguments whose positions are known.
    operands: Outcomes,
    /// The contour that returns, if there is only one.
    target: Option<ContourId>,
    result: Value,
}

/// The arguments from the first spread one on, whose number and order are unknown.
type Spread = Option<Value>;

impl Frame<'_, '_> {
    /// Evaluates a call, up to the moment when it returns.
    pub fn call(
        &mut self,
        call: ExprId,
        callee: ExprId,
        arguments: &[Argument],
        cast: CastId,
        env: &mut Env,
    ) -> Option<Call> {
        let (mut operands, spread) = self.arguments(callee, arguments, env)?;
        let callees = self.check_callee(cast, &operands, spread, env)?;
        let (mut effects, mut results, mut target) = (Effects::NONE, Inputs::new(), None);
        for (function, closures) in callees {
            let inputs = self.inputs(call, function, closures, &operands[1..], spread);
            let entered = self.solver.enter(Edge { caller: self.contour, call, function }, inputs);
            if self.solver.depth < DEEPEST {
                self.solver.settle(entered);
            } else if self.solver.contours[entered].status.stale {
                self.solver.schedule(entered);
            }
            self.solver.evaluated += STEPS_PER_CALL;
            self.events.push(Event::Call(call, entered));
            let contour = &self.solver.contours[entered];
            if let Some(result) = self.solver.heap.read(contour.result, self.contour).inhabited() {
                effects |= contour.summary.effects;
                target = results.is_empty().then_some(entered);
                results.push(result);
            }
        }
        let result = self.values().join_all(&mut results).inhabited()?;
        self.perform(effects, env);
        self.invalidate(&mut operands, effects);
        Some(Call { operands, target, result })
    }

    /// What a call yields, with what its return shows whatever the result.
    pub fn after_call(&mut self, call: &Call, env: &mut Env) -> Option<Outcome> {
        if let Some(target) = call.target {
            let always = self.solver.contours[target].summary.always.clone();
            self.import(call, &always, env)?;
        }
        self.returned(call, env)
    }

    /// What a call yields, with what each answer shows.
    pub fn split_call(&mut self, call: &Call, mut env: Env) -> Option<Split> {
        let is_predicate = self.kinds(call.result).within(Kinds::BOOLEAN);
        let outcome = self.after_call(call, &mut env)?;
        let mut split = self.by_answer(outcome, env);
        if let Some(target) = call.target.filter(|_| is_predicate) {
            let Branches { yes, no, .. } = self.solver.contours[target].summary.implies.clone();
            for (implied, branch) in [(yes, &mut split.branches.yes), (no, &mut split.branches.no)]
            {
                *branch = branch.take().zip(implied).and_then(|(mut env, implied)| {
                    self.import(call, &implied, &mut env).map(|()| env)
                });
            }
        }
        Some(split)
    }

    fn arguments(
        &mut self,
        callee: ExprId,
        arguments: &[Argument],
        env: &mut Env,
    ) -> Option<(Outcomes, Spread)> {
        let mut operands = Outcomes::new();
        let mut spread = None;
        self.push_operand(callee, &mut operands, env)?;
        for argument in arguments {
            self.push_operand(argument.value, &mut operands, env)?;
            if argument.spread || spread.is_some() {
                let mut value = operands.pop()?.value;
                if argument.spread {
                    value = self.solver.heap.load(value, Slot::Element, self.contour);
                }
                spread = Some(self.values().join(spread.unwrap_or_default(), value));
            }
        }
        Some((operands, spread))
    }

    /// Makes the cast on the callee, and groups the closures that may pass it by their function.
    fn check_callee(
        &mut self,
        cast: CastId,
        operands: &[Outcome],
        spread: Spread,
        env: &mut Env,
    ) -> Option<SmallVec<[(FunctionId, Value); 2]>> {
        let (callee, known) = (self.freshen(operands[0], env), operands.len() - 1);
        let mut passing = SmallVec::<[(FunctionId, AtomId); 4]>::new();
        let mut mismatched = SmallVec::<[AtomId; 4]>::new();
        let closures = self.values().restrict(callee.value, Kinds::FUNCTION);
        for &atom in self.values().share_atoms(closures).iter() {
            let Some(id) = self.values().atom(atom).function() else { continue };
            let function = &self.solver.program.functions[id];
            let (required, open) = (function.parameters.len(), function.rest.is_some());
            if (known >= required || spread.is_some()) && (known <= required || open) {
                passing.push((id, atom));
            }
            if known < required || !open && (known > required || spread.is_some()) {
                mismatched.push(atom);
            }
        }
        let mut failing = self.values().restrict(callee.value, !Kinds::FUNCTION);
        let mut callable = closures;
        if !mismatched.is_empty() {
            let mismatched = self.values().of_sorted(&mismatched);
            failing = self.values().join(failing, mismatched);
            callable = self.closures_among(&passing);
        }
        self.record_check(cast, callable, failing);
        self.assume(callee, callable, env)?;
        passing.sort_unstable();
        let groups = passing.chunk_by(|a, b| a.0 == b.0);
        let closures = |group: &[(FunctionId, AtomId)]| {
            let is_whole = group.len() == passing.len();
            (group[0].0, if is_whole { callable } else { self.closures_among(group) })
        };
        Some(groups.map(closures).collect())
    }

    fn closures_among(&mut self, closures: &[(FunctionId, AtomId)]) -> Value {
        let atoms: SmallVec<[AtomId; 4]> = closures.iter().map(|closure| closure.1).collect();
        self.values().of_sorted(&atoms)
    }

    fn inputs(
        &mut self,
        call: ExprId,
        id: FunctionId,
        closures: Value,
        arguments: &[Outcome],
        spread: Spread,
    ) -> Inputs {
        let function = &self.solver.program.functions[id];
        let required = function.parameters.len();
        let (named, others) = arguments.split_at(required.min(arguments.len()));
        let mut inputs = Inputs::from_slice(&[closures]);
        inputs.extend(named.iter().map(|argument| argument.value));
        inputs.resize(required + 1, spread.unwrap_or_default());
        if function.rest.is_some() {
            let elements = others.iter().map(|argument| argument.value);
            let rest = self.array(Site::Rest(call, required), elements);
            if let Some(more) = spread {
                self.solver.heap.store(rest, Slot::Index(others.len() as u32), more);
            }
            inputs.push(rest);
        }
        inputs
    }

    fn returned(&mut self, call: &Call, env: &Env) -> Option<Outcome> {
        let returns = call.target.and_then(|target| self.solver.contours[target].summary.returns);
        let place = returns.and_then(|place| self.translate(call, place));
        let outcome = self.freshen(Outcome { value: call.result, place }, env);
        outcome.value.inhabited().map(|_| outcome)
    }

    /// Assumes what the callee knew when it returned.
    fn import(&mut self, call: &Call, known: &Env, env: &mut Env) -> Option<()> {
        for &(theirs, value) in known.entries() {
            if let Some(ours) = self.translate(call, theirs) {
                self.narrow(ours, value, env)?;
            }
        }
        Some(())
    }

    /// The caller's name for one of the callee's places.
    fn translate(&mut self, call: &Call, place: Place) -> Option<Place> {
        let root = self.solver.places.root(place);
        if self.solver.layout.home(root) == Home::Global {
            return Some(place);
        }
        let function = &self.solver.program.functions[self.solver.contours[call.target?].function];
        let index = function.parameters.iter().position(|parameter| parameter.variable == root)?;
        self.solver.places.graft(place, call.operands.get(index + 1)?.place?)
    }
}
