//! Flow sensitivity: narrowing places by tests and casts, and forgetting that when they may be written.
//!
//! A cell says what a place may hold at any time. After a test, the environment records the smaller
//! set that it holds now. The invariant is that such an entry is true in every run that gets to this
//! point, so it is dropped at any write or call that may change the place:
//!
//! ```js
//! if (is_number(head(p))) {
//!     head(p) * 2;            // head(p) is a number here, so the cast goes
//!     set_head(p, "a");       // this forgets it
//!     head(p) * 2;            // only the cell is left, which holds a string, so the cast stays
//! }
//! ```
//!
//! Narrowing a part also narrows the whole. In the branch above, `p` keeps only the sites whose head
//! may be a number. That is how a test of a tag picks out one member of a union.

use castoff_core::survey::Effects;
use castoff_core::{CastId, Kinds, Literal, Shape, Target};

use super::contour::Event;
use super::env::Env;
use super::frame::{Frame, Outcome};
use super::layout::Home;
use super::place::{Place, Step};
use super::value::Value;

/// How many narrowed places an environment holds before it forgets some. Each branch copies the
/// environment, so without a bound a long function would take quadratic time.
const MOST_NARROWED: usize = 32;

impl Frame<'_, '_> {
    /// Records what a place holds.
    pub fn learn(&mut self, place: Place, value: Value, env: &mut Env) {
        self.trim(env, MOST_NARROWED);
        env.set(place, value);
    }

    /// Forgets narrowed places until at most `limit` are left.
    pub fn trim(&self, env: &mut Env, limit: usize) {
        if env.entries().len() > limit {
            let narrowed = env.entries().iter().filter(|entry| !self.lives_in_env(entry.0));
            let mut surplus = narrowed.count().saturating_sub(limit);
            env.retain(|place| {
                let forgotten = surplus > 0 && !self.lives_in_env(place);
                if forgotten {
                    surplus -= 1;
                }
                !forgotten
            });
        }
    }

    /// Notes effects that callers can see too.
    pub fn perform(&mut self, effects: Effects, env: &mut Env) {
        self.effects |= effects;
        self.forget(effects, env);
    }

    /// Forgets whatever `effects` may make untrue.
    pub fn forget(&mut self, effects: Effects, env: &mut Env) {
        if effects != Effects::NONE {
            self.recent |= effects;
            env.retain(|place| self.survives(place, effects) || self.lives_in_env(place));
            env.retain_aliases(|source| self.survives(source, effects));
        }
    }

    /// Whether a place holds the same value after `effects`.
    pub fn survives(&self, place: Place, effects: Effects) -> bool {
        !self.solver.places.fragility(place).intersects(effects)
    }

    /// Takes one step from a value.
    pub fn follow(&mut self, from: Outcome, step: Step, env: &Env) -> Outcome {
        let place = from.place.and_then(|parent| self.solver.places.step(parent, step));
        let anywhere = self.project(from.value, step);
        self.freshen(Outcome { value: anywhere, place }, env)
    }

    /// An outcome with what has since been learnt of its place.
    pub fn freshen(&mut self, outcome: Outcome, env: &Env) -> Outcome {
        match outcome.place.and_then(|place| env.get(place)) {
            Some(known) => Outcome { value: self.values().meet(outcome.value, known), ..outcome },
            None => outcome,
        }
    }

    /// Assumes that an outcome lies in `part` of its type. `None` if it cannot.
    pub fn assume(&mut self, outcome: Outcome, part: Value, env: &mut Env) -> Option<Outcome> {
        part.inhabited()?;
        if let Some(place) = outcome.place
            && part != outcome.value
        {
            self.narrow(place, part, env)?;
        }
        Some(Outcome { value: part, ..outcome })
    }

    /// Assumes that a place holds a value in `bound`, and drops from the places that lead to it the
    /// objects that hold no such value. `None` if nothing is left.
    pub fn narrow(&mut self, place: Place, bound: Value, env: &mut Env) -> Option<()> {
        self.solver.evaluated += 1;
        let before = self.current(place, env);
        let after = self.values().meet(before, bound).inhabited()?;
        if after == before {
            return Some(());
        }
        self.learn(place, after, env);
        if let Some((parent, step)) = self.solver.places.last_step(place) {
            let objects = self.current(parent, env);
            let objects = self.leading_to(objects, step, after);
            self.narrow(parent, objects, env)
        } else {
            env.source_of(place).map_or(Some(()), |source| self.narrow(source, after, env))
        }
    }

    /// Makes a cast whose target is a shape, and returns what gets through it.
    pub fn cast(&mut self, cast: CastId, checked: Outcome, env: &mut Env) -> Option<Outcome> {
        let passing = self.check_shape(cast, checked.value);
        self.assume(checked, passing, env)
    }

    /// Records a cast whose target is a shape, and returns the part of `value` that may pass.
    pub fn check_shape(&mut self, cast: CastId, value: Value) -> Value {
        let (passing, failing) = match &self.solver.program.casts[cast].target {
            Target::Shape(shape) => self.partition(value, shape),
            Target::LikeLeft | Target::Callable => (value, value),
        };
        self.record_check(cast, passing, failing);
        passing
    }

    /// Records what reaches a cast. The cast can go if `failing` is empty in every contour.
    pub fn record_check(&mut self, cast: CastId, passing: Value, failing: Value) {
        self.events.push(Event::Check { cast, passing, failing });
    }

    /// The parts of a value that may have a shape, and may lack it. They can overlap.
    pub fn partition(&mut self, value: Value, shape: &Shape) -> (Value, Value) {
        let mut inside = self.values().restrict(value, shape.kinds);
        let mut outside = self.values().restrict(value, !shape.kinds);
        if shape.pairs {
            let (pairs, others) = self.solver.heap.split_pairs(outside, self.contour);
            (inside, outside) = (self.values().join(inside, pairs), others);
        }
        self.solver.evaluated += shape.literals.len();
        for &literal in &shape.literals {
            let literal = self.solver.literal(literal);
            let equal = self.values().meet(outside, literal);
            inside = self.values().join(inside, equal);
            outside = self.values().differing(outside, literal);
        }
        (inside, outside)
    }

    fn lives_in_env(&self, place: Place) -> bool {
        let root = self.solver.places.root(place);
        place == Place::of(root) && self.solver.layout.home(root) == Home::Env
    }

    fn current(&mut self, place: Place, env: &Env) -> Value {
        env.get(place).unwrap_or_else(|| match self.solver.places.last_step(place) {
            None => self.read(self.solver.places.root(place), env),
            Some((parent, step)) => {
                let objects = self.current(parent, env);
                self.project(objects, step)
            }
        })
    }

    fn project(&mut self, from: Value, step: Step) -> Value {
        if let Some(slot) = step.slot() {
            return self.solver.heap.load(from, slot, self.contour);
        } else if let Step::Computed(primitive, _) = step {
            return Value::of(primitive.describe().result);
        }
        let kinds = self.kinds(from);
        let mut names = self.type_names();
        names.retain(|name| name.1.intersects(kinds));
        names.into_iter().fold(Value::NEVER, |all, (name, _)| self.values().join(all, name))
    }

    /// The part of `from` whose step may lead into `target`.
    fn leading_to(&mut self, from: Value, step: Step, target: Value) -> Value {
        if let Some(slot) = step.slot() {
            return self.solver.heap.holding(from, slot, target, self.contour);
        } else if let Step::Computed(..) = step {
            return from;
        }
        let mut names = self.type_names();
        names.retain(|name| !self.values().meet(name.0, target).is_never());
        self.values().restrict(from, names.into_iter().map(|name| name.1).collect())
    }

    fn type_names(&mut self) -> Vec<(Value, Kinds)> {
        let names = self.solver.layout.type_names.iter();
        names
            .map(|&(name, kinds)| match name {
                Some(name) => (self.solver.literal(Literal::String(name)), kinds),
                None => (self.solver.unwritten_string(), kinds),
            })
            .collect()
    }
}
