//! One evaluation of one contour: its statements, and the summary that it leaves for callers.
//!
//! Evaluation follows the order of a run, and covers every run that enters the contour. A function
//! that returns `None` says that control never gets past what it evaluated.
//!
//! A loop is evaluated again and again, from the union of its start and its end, until that stops growing:
//!
//! ```text
//! let x = 0;                      round 1 starts with x: number
//! while (c) { x = "a"; }          round 2 starts with x: number | string, and adds nothing
//! ```

use castoff_core::survey::Effects;
use castoff_core::{ExprId, Function, FunctionId, Kinds, Statement};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::contour::{ContourId, Event, Summary};
use super::env::{Branches, Env};
use super::layout::Home;
use super::place::Place;
use super::solver::Solver;
use super::value::{Value, Values};

/// A loop that is nested deeper than this makes one round for each of the loop around it. Each
/// level that has rounds of its own goes through all the levels inside it again.
const DEEPEST_OWN_ROUNDS: usize = 4;
/// A loop that is nested deeper than this forgets what tests outside it have shown.
const DEEPEST_NARROWED: usize = 12;

/// How many narrowed places a summary or a top-level statement hands on. Each is narrowed again at
/// every call, so they are kept few.
const MOST_EXPORTED: usize = 12;

/// What an expression yields.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// Its type.
    pub value: Value,
    /// A place that holds the very same value at the moment.
    pub place: Option<Place>,
}

impl Outcome {
    /// A value that no place is known to hold.
    pub fn of(value: Value) -> Self {
        Self { value, place: None }
    }

    /// What is yielded by one expression or another.
    pub fn or(self, other: Self, values: &mut Values) -> Self {
        if self.value.is_never() {
            other
        } else if other.value.is_never() {
            self
        } else {
            let place = self.place.filter(|_| self.place == other.place);
            Self { value: values.join(self.value, other.value), place }
        }
    }
}

/// What an expression yields, with what each answer shows. The default never yields.
#[derive(Debug, Default)]
pub struct Split {
    /// What it yields.
    pub outcome: Outcome,
    /// What is known afterwards.
    pub branches: Branches,
}

impl Split {
    /// Adds the ways in which another expression may end.
    pub fn merge(&mut self, other: Self, values: &mut Values) {
        self.outcome = self.outcome.or(other.outcome, values);
        self.branches.merge(other.branches, values);
    }
}

/// Where `break` and `continue` go.
#[derive(Default)]
struct Jumps {
    breaks: Option<Env>,
    continues: Option<Env>,
}

/// The evaluator of one contour.
pub struct Frame<'s, 'p> {
    /// Everything that outlives this evaluation.
    pub solver: &'s mut Solver<'p>,
    /// The contour.
    pub contour: ContourId,
    /// Its function.
    pub function: FunctionId,
    /// The values of the variables whose home is [`Home::Frame`].
    pub constants: Vec<Value>,
    /// What has been found so far.
    pub events: Vec<Event>,
    /// What has been written that a caller could notice.
    pub effects: Effects,
    /// What has been written since the current operand began.
    pub recent: Effects,
    returned: Split,
    jumps: Jumps,
    /// What held at the start of each loop, by its test, when it was last evaluated.
    loop_starts: FxHashMap<ExprId, Env>,
    open_loops: usize,
    /// Whether a loop has left its next round to the one around it.
    inner_has_grown: bool,
}

impl<'s, 'p> Frame<'s, 'p> {
    /// An evaluator that is about to enter `contour`.
    pub fn new(solver: &'s mut Solver<'p>, contour: ContourId) -> Self {
        let mut events = std::mem::take(&mut solver.contours[contour].events);
        events.clear();
        Self {
            function: solver.contours[contour].function,
            solver,
            contour,
            constants: Vec::new(),
            events,
            effects: Effects::NONE,
            recent: Effects::NONE,
            returned: Split::default(),
            jumps: Jumps::default(),
            loop_starts: FxHashMap::default(),
            open_loops: 0,
            inner_has_grown: false,
        }
    }

    /// The lattice.
    pub fn values(&mut self) -> &mut Values {
        &mut self.solver.heap.values
    }

    /// The kinds that a value may have.
    pub fn kinds(&self, value: Value) -> Kinds {
        self.solver.heap.values.kinds(value)
    }

    /// Evaluates a top-level statement, and returns what the next one may assume.
    pub fn run_top_level(mut self, entry: Env) -> Option<Env> {
        let statement = &self.definition().body[self.contour.index()];
        let exit = self.statement(statement, entry).map(|exit| self.exported(exit));
        self.solver.contours[self.contour].events = self.events;
        exit
    }

    /// Evaluates a function's body, and wakes its callers if they must think again.
    pub fn run_function(mut self) {
        let body = &self.definition().body;
        if let Some(end) = self.bind_parameters().and_then(|env| self.block(body, env)) {
            let branches = Branches { other: Some(end), ..Branches::default() };
            let fall_off = Split { outcome: Outcome::of(Value::UNDEFINED), branches };
            self.returned.merge(fall_off, &mut self.solver.heap.values);
        }
        let Split { outcome, branches } = std::mem::take(&mut self.returned);
        let export = |env: Option<Env>| env.map(|env| self.exported(env));
        let implies = Branches {
            yes: export(branches.yes),
            no: export(branches.no),
            other: export(branches.other),
        };
        let summary = Summary {
            effects: self.effects | self.solver.contours[self.contour].summary.effects,
            returns: outcome.place.filter(|&place| self.is_visible_to_callers(place)),
            always: implies.clone().into_env(self.values()).unwrap_or_default(),
            implies,
        };
        let contour = &mut self.solver.contours[self.contour];
        contour.events = self.events;
        self.solver.heap.write(contour.result, outcome.value);
        if contour.summary != summary {
            contour.summary = summary;
            self.solver.heap.wake(contour.result);
        }
    }

    fn definition(&self) -> &'p Function {
        &self.solver.program.functions[self.function]
    }

    fn bind_parameters(&mut self) -> Option<Env> {
        let function = self.definition();
        let inputs = self.solver.contours[self.contour].inputs.clone();
        let mut env = Env::default();
        for (variable, &input) in function.variables().zip(&inputs[1..]) {
            self.define(variable, Outcome::of(input), &mut env);
        }
        for (parameter, &value) in function.parameters.iter().zip(&inputs[1..]) {
            if let Some(cast) = parameter.cast {
                let place = Some(Place::of(parameter.variable));
                self.cast(cast, Outcome { value, place }, &mut env)?;
            }
        }
        Some(env)
    }

    /// Whether a caller can name a place, once it has put its arguments for the parameters.
    fn is_visible_to_callers(&self, place: Place) -> bool {
        let root = self.solver.places.root(place);
        self.solver.places.is_portable(place)
            && match self.solver.layout.home(root) {
                Home::Global => true,
                Home::Frame(_) => {
                    self.definition().parameters.iter().any(|parameter| parameter.variable == root)
                }
                Home::Env | Home::Box => false,
            }
    }

    fn exported(&self, mut env: Env) -> Env {
        env.retain_aliases(|_| false);
        env.retain(|place| self.is_visible_to_callers(place));
        self.trim(&mut env, MOST_EXPORTED);
        env
    }

    fn block(&mut self, block: &'p [Statement], env: Env) -> Option<Env> {
        block.iter().try_fold(env, |env, statement| self.statement(statement, env))
    }

    fn statement(&mut self, statement: &'p Statement, env: Env) -> Option<Env> {
        self.solver.depth += 1;
        let after = self.execute(statement, env);
        self.solver.depth -= 1;
        after
    }

    fn execute(&mut self, statement: &'p Statement, mut env: Env) -> Option<Env> {
        match statement {
            &Statement::Define(variable, value) => {
                let outcome = self.evaluate(value, &mut env)?;
                self.define(variable, outcome, &mut env);
                Some(env)
            }
            &Statement::Expression(value) => self.evaluate(value, &mut env).map(|_| env),
            &Statement::Return(value) => {
                let split = self.split(value, env);
                self.returned.merge(split, &mut self.solver.heap.values);
                None
            }
            Statement::Block(body) => self.block(body, env),
            Statement::If { test, then, otherwise } => {
                let Branches { yes, no, .. } = self.split(*test, env).branches;
                let mut after = yes.and_then(|env| self.block(then, env));
                let other = no.and_then(|env| self.block(otherwise, env));
                Env::merge(&mut after, other, self.values());
                after
            }
            Statement::Loop { test, body, update } => {
                let outer = std::mem::take(&mut self.jumps);
                self.open_loops += 1;
                let after = self.repeat(*test, body, *update, env);
                self.open_loops -= 1;
                self.jumps = outer;
                after
            }
            Statement::Break => {
                Env::merge(&mut self.jumps.breaks, Some(env), &mut self.solver.heap.values);
                None
            }
            Statement::Continue => {
                Env::merge(&mut self.jumps.continues, Some(env), &mut self.solver.heap.values);
                None
            }
        }
    }

    /// Evaluates a loop until a round adds nothing. That round covers all the others.
    fn repeat(
        &mut self,
        test: ExprId,
        body: &'p [Statement],
        update: Option<ExprId>,
        mut start: Env,
    ) -> Option<Env> {
        // An inner loop goes on from where it got to, or nesting would take exponential time.
        if let Some(earlier) = self.loop_starts.remove(&test) {
            start.join(&earlier, self.values());
        }
        // What has been narrowed would otherwise be crowded out, one place in each round.
        if self.open_loops > DEEPEST_NARROWED {
            self.trim(&mut start, 0);
        }
        let earlier_events = self.events.len();
        let grown_before = std::mem::take(&mut self.inner_has_grown);
        loop {
            self.events.truncate(earlier_events);
            let Branches { yes, mut no, .. } = self.split(test, start.clone()).branches;
            let mut end = yes.and_then(|env| self.block(body, env));
            let Jumps { breaks, continues } = std::mem::take(&mut self.jumps);
            Env::merge(&mut end, continues, self.values());
            if let Some(update) = update {
                end = end.and_then(|mut env| self.evaluate(update, &mut env).map(|_| env));
            }
            let mut next = start.clone();
            if let Some(end) = end {
                next.join(&end, self.values());
            }
            let has_grown = std::mem::take(&mut self.inner_has_grown) || next != start;
            if !has_grown || self.open_loops > DEEPEST_OWN_ROUNDS {
                self.inner_has_grown = has_grown || grown_before;
                self.loop_starts.insert(test, next);
                Env::merge(&mut no, breaks, self.values());
                return no;
            }
            start = next;
        }
    }
}
