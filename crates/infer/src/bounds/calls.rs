//! Variables, closures and calls.
//!
//! The walk goes into a call whose closure it knows, so `swap(a, i, j)` is proved with what is known
//! of `i` and `j` there. A recursive call is the next round of a loop. Any other call makes the walk
//! forget what its callees may change, and each of those is then walked once for all such calls,
//! with nothing known of its arguments.

use castoff_core::survey::Effects;
use castoff_core::{Argument, ExprId, FunctionId, Kinds, Program, Statement, VarId};
use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::flows::{Footprint, Site};
use super::invariants::HeadId;
use super::join::Ends;
use super::state::{FrameId, Name, Place, State, Value};
use super::walk::{Values, Walk};

/// No call is entered under this many others, or this deep in the native stack.
const MOST_OPEN_CALLS: usize = 24;
const DEEPEST: usize = 600;
/// How often one function may be open with different functions as arguments, as `map` is in `map`.
const MOST_NESTED: usize = 3;
/// A function that uses no arrays is entered for its result if it has at most this many expressions,
/// and is under fewer than this many others of its sort.
const SMALL_HELPER: usize = 60;
const MOST_OPEN_HELPERS: usize = 3;
/// How many expressions the frames of a function may have between them, beyond two for each mention.
const ENTERED_EXPRESSIONS: usize = 6000;
/// A call that adds no more than this to the state is not worth tidying up after.
const LITTLE_LITTER: usize = 2;

struct Frame {
    function: FunctionId,
    /// The frame that made its closure.
    parent: Option<FrameId>,
    /// Whether it stands for a call that the walk has not seen, and so may be any other frame too.
    is_unseen: bool,
}

/// A call that the walk is in.
struct OpenCall {
    frame: FrameId,
    /// The function of each argument that is a known closure.
    delegates: SmallVec<[Option<FunctionId>; 4]>,
    /// There is none if the function cannot recur.
    head: Option<HeadId>,
    /// Whether it may end with a call of itself whose result it does not return.
    drops_result: bool,
}

pub struct Calls {
    /// The present frame.
    pub frame: FrameId,
    frames: PrimaryMap<FrameId, Frame>,
    /// The frame of each call. It is used again in each round of a loop.
    by_call: FxHashMap<(FrameId, ExprId, FunctionId), FrameId>,
    frame_counts: SecondaryMap<FunctionId, usize>,
    /// The values of the variables that are never assigned.
    constants: FxHashMap<(FrameId, VarId), Value>,
    /// The globals that were read before the walk came to their definitions.
    undefined: Vec<VarId>,
    open: Vec<OpenCall>,
    /// The functions with a call that was not entered, and those of them that are yet to be walked.
    skipped: EntitySet<FunctionId>,
    waiting: Vec<FunctionId>,
}

fn top_level() -> FrameId {
    FrameId::new(0)
}

impl Calls {
    pub fn new(program: &Program) -> Self {
        let mut frames = PrimaryMap::new();
        let frame = frames.push(Frame { function: program.main, parent: None, is_unseen: false });
        let (by_call, frame_counts, constants, undefined, open, skipped, waiting) =
            Default::default();
        Self { frame, frames, by_call, frame_counts, constants, undefined, open, skipped, waiting }
    }

    pub fn function(&self) -> FunctionId {
        self.frames[self.frame].function
    }

    pub fn drop_result(&mut self) {
        self.open.iter_mut().rev().take(1).for_each(|call| call.drops_result = true);
    }

    /// The value of a constant of the present frame.
    pub fn constant(&self, variable: VarId) -> Option<&Value> {
        self.constants.get(&(self.frame, variable))
    }

    /// The frame that has a variable, as seen from `frame`.
    fn home(&self, program: &Program, mut frame: FrameId, variable: VarId) -> FrameId {
        let declared = &program.variables[variable];
        if declared.global.is_some() {
            return top_level();
        }
        while self.frames[frame].function != declared.owner {
            frame = self.frames[frame].parent.expect("the owner of a variable encloses its uses");
        }
        frame
    }

    /// A frame for some call of `function` that the walk has not seen, inside more such frames.
    fn unseen(&mut self, program: &Program, function: FunctionId) -> FrameId {
        let parent = program.functions[function].parent.map(|parent| self.unseen(program, parent));
        self.frames.push(Frame { function, parent, is_unseen: true })
    }
}

impl Walk<'_> {
    pub fn place_of(&self, variable: VarId) -> Place {
        Place::Variable(self.calls.home(self.program, self.calls.frame, variable), variable)
    }

    pub fn read(&mut self, state: &mut State, variable: VarId) -> Value {
        let home = self.calls.home(self.program, self.calls.frame, variable);
        let (place, is_assigned) =
            (Place::Variable(home, variable), self.survey.assigned.contains(variable));
        let known = if is_assigned {
            state.get(&place)
        } else {
            self.calls.constants.get(&(home, variable))
        };
        if let Some(known) = known {
            return known.clone();
        }
        let value = match self.survey.named[variable] {
            Some(function) => self.close(function, home),
            None => Value::other(self.domain.object(self.flows.variables[variable].clone())),
        };
        if is_assigned {
            state.set(place, value.clone());
        } else {
            self.calls.constants.insert((home, variable), value.clone());
            if home == top_level() {
                self.calls.undefined.push(variable);
            }
        }
        value
    }

    pub fn define(&mut self, state: &mut State, variable: VarId, value: Value) {
        if self.survey.assigned.contains(variable) {
            state.set(self.place_of(variable), value);
        } else {
            self.calls.constants.insert((self.calls.frame, variable), value);
        }
    }

    pub fn assign(&mut self, state: &mut State, variable: VarId, value: Value) {
        let home = self.calls.home(self.program, self.calls.frame, variable);
        let is_unseen = |frame: FrameId| self.calls.frames[frame].is_unseen;
        state.places.retain(|entry| match entry.0 {
            Place::Variable(other, same) if same == variable && other != home => {
                !is_unseen(home) && !is_unseen(other)
            }
            _ => true,
        });
        state.set(Place::Variable(home, variable), value);
    }

    /// A closure of `function` that is made in `frame`.
    pub fn close(&mut self, function: FunctionId, frame: FrameId) -> Value {
        let closure = self.domain.object(Default::default());
        let captures = &self.survey.functions[function].captures;
        self.domain.logic.steps += captures.len();
        let homes = captures.iter().map(|&it| (self.calls.home(self.program, frame, it), it));
        let held = homes.filter_map(|constant| self.calls.constants.get(&constant));
        let identity = &mut self.domain.identities[closure];
        identity.captured = held.flat_map(|value| value.term.symbols()).collect();
        identity.closure = Some((function, frame));
        Value::other(closure)
    }

    pub fn call(
        &mut self,
        call: ExprId,
        callee: ExprId,
        arguments: &[Argument],
        mut state: State,
        is_last: bool,
    ) -> Option<Ends> {
        let callee = self.evaluate(callee, &mut state)?;
        let values = arguments.iter().map(|argument| self.evaluate(argument.value, &mut state));
        let values = values.collect::<Option<Values>>()?;
        self.name_after(call);
        let closure = self.closure_of(&callee).filter(|_| arguments.iter().all(|it| !it.spread));
        let Some((function, parent)) = closure else {
            return Some(self.skip(&self.flows.callees[call], state));
        };
        // Otherwise no run gets past the cast on the callee.
        if !self.flows.callees[call].contains(&function) {
            return None;
        }
        let delegates =
            values.iter().map(|it| self.closure_of(it).map(|closure| closure.0)).collect();
        let frames = &self.calls.frames;
        let same = self.calls.open.iter().rposition(|open| {
            let Frame { function: theirs, parent: their_parent, .. } = frames[open.frame];
            let mut both = std::iter::zip(&open.delegates, &delegates);
            (theirs, their_parent) == (function, Some(parent))
                && both.all(|(old, new): (&Option<_>, &Option<_>)| {
                    old.is_none() || new.is_none() || old == new
                })
        });
        if let Some(at) = same {
            let arguments = self.with_rest(call, function, values, &mut state)?;
            return Some(self.recur(
                at,
                arguments,
                state,
                is_last && at + 1 == self.calls.open.len(),
            ));
        }
        let is_of_use = self.is_worth_entering(call, function, &values, &state);
        let frame = if is_of_use { self.frame_for(call, function, parent) } else { None };
        let Some(frame) = frame else {
            return Some(self.skip(&[function], state));
        };
        let (first_new, size) = (self.domain.logic.next_symbol(), state.size());
        let arguments = self.with_rest(call, function, values, &mut state)?;
        let mut ends = self.enter(frame, delegates, arguments, state);
        for state in ends.states() {
            state.places.retain(|entry| match entry.0 {
                Place::Variable(home, variable) if home == frame => {
                    self.survey.variables[variable].is_captured
                }
                _ => true,
            });
            if state.size() > size + LITTLE_LITTER {
                self.domain.tidy(state, |symbol| symbol < first_new);
            }
        }
        Some(ends)
    }

    /// Whether a statement may call the present function, as the last thing that this does.
    pub fn may_end_with_itself(&self, call: ExprId) -> bool {
        fn ends_with(block: &[Statement], call: ExprId) -> bool {
            match block.last() {
                Some(&Statement::Expression(last)) => last == call,
                Some(Statement::If { then, otherwise, .. }) => {
                    ends_with(then, call) || ends_with(otherwise, call)
                }
                _ => false,
            }
        }
        let function = self.calls.function();
        self.flows.callees[call].contains(&function)
            && ends_with(&self.program.functions[function].body, call)
    }

    /// Walks each function with a call that was not entered. That call, and any like it, comes after
    /// the point where `state` held, and what runs from there on has this footprint.
    pub fn enter_from_anywhere(&mut self, mut state: State, later: &Footprint) {
        if !self.calls.waiting.is_empty() {
            state.places.retain(|entry| !matches!(entry.0, Place::Variable(..)));
            self.domain.forget_writes(&mut state, &later.writes);
        }
        loop {
            // Such a global may turn out to be an array that has a later symbol.
            for global in std::mem::take(&mut self.calls.undefined) {
                self.calls.constants.remove(&(top_level(), global));
            }
            let Some(function) = self.calls.waiting.pop() else { return };
            let frame = self.calls.unseen(self.program, function);
            let sites = self.parameters(function).map(|it| self.flows.variables[it].clone());
            let sites: Vec<_> = sites.collect();
            let arguments =
                sites.into_iter().map(|it| Value::other(self.domain.object(it))).collect();
            let state = self.domain.copy(&state);
            self.enter(frame, SmallVec::new(), arguments, state);
        }
    }

    pub fn parameters(&self, function: FunctionId) -> impl Iterator<Item = VarId> {
        let function = &self.program.functions[function];
        function.parameters.iter().map(|parameter| parameter.variable).chain(function.rest)
    }

    fn closure_of(&self, value: &Value) -> Option<(FunctionId, FrameId)> {
        self.domain.identities[value.identity()?].closure
    }

    /// Whether a function uses arrays, or is a small helper that may tell something of a number.
    fn is_worth_entering(
        &self,
        call: ExprId,
        function: FunctionId,
        arguments: &[Value],
        state: &State,
    ) -> bool {
        let footprint = &self.flows.footprints[function];
        let open = self.calls.open.iter().map(|open| self.calls.frames[open.frame].function);
        let open_helpers = open.filter(|&it| !self.flows.footprints[it].uses_arrays);
        let is_known = |value: &Value| {
            value.identity().is_none_or(|symbol| {
                let identity = &self.domain.identities[symbol];
                identity.closure.is_some()
                    || identity.sites.has_array()
                    || state
                        .places
                        .iter()
                        .any(|it| matches!(it.0, Place::Element(pair, _) if pair == symbol))
            })
        };
        let is_telling = self.flows.kinds[call]
            .intersects(!(Kinds::STRING | Kinds::UNDEFINED | Kinds::NULL))
            && (footprint.computes
                || self.flows.kinds[call].contains(Kinds::FUNCTION)
                || self.flows.sites[call].has_array()
                || arguments.iter().any(is_known));
        footprint.uses_arrays
            || (is_telling || !footprint.assigns.is_empty())
                && self.survey.functions[function].size <= SMALL_HELPER
                && open_helpers.count() < MOST_OPEN_HELPERS
    }

    /// The frame in which to walk a call, if the budget allows.
    fn frame_for(
        &mut self,
        call: ExprId,
        function: FunctionId,
        parent: FrameId,
    ) -> Option<FrameId> {
        let (size, calls) = (self.survey.functions[function].size, &mut self.calls);
        let open = || calls.open.iter().map(|open| calls.frames[open.frame].function);
        let is_affordable = self.domain.logic.steps < self.budget / 3
            && self.depth < DEEPEST
            && calls.open.len() < MOST_OPEN_CALLS
            && open().filter(|&other| other == function).count() < MOST_NESTED;
        if !is_affordable {
            return None;
        }
        let frame = Frame { function, parent: Some(parent), is_unseen: false };
        if let Some(&known) = calls.by_call.get(&(calls.frame, call, function)) {
            calls.frames[known] = frame;
            return Some(known);
        }
        let allowance = ENTERED_EXPRESSIONS / (size + 1)
            + 2 * self.survey.mentions(self.program, function) as usize;
        if calls.frame_counts[function] >= allowance {
            return None;
        }
        calls.frame_counts[function] += 1;
        let frame = calls.frames.push(frame);
        calls.by_call.insert((calls.frame, call, function), frame);
        Some(frame)
    }

    /// A value for each parameter of a function, unless it refuses so many arguments.
    fn with_rest(
        &mut self,
        call: ExprId,
        function: FunctionId,
        mut values: Values,
        state: &mut State,
    ) -> Option<Values> {
        let function = &self.program.functions[function];
        let required = function.parameters.len();
        if function.rest.is_some() && values.len() >= required {
            let sites = [Site::Array(call)].into_iter().collect();
            let rest = self.domain.make_array(state, sites, &values[required..]);
            values.truncate(required);
            values.push(rest);
        }
        (values.len() == required + usize::from(function.rest.is_some())).then_some(values)
    }

    fn pass(&self, frame: FrameId, arguments: Values, state: &mut State) {
        let parameters = self.parameters(self.calls.frames[frame].function);
        parameters
            .zip(arguments)
            .for_each(|(it, value)| state.set(Place::Argument(frame, it), value));
    }

    /// Walks the body of a frame's function, for this call and all the recursive ones under it.
    fn enter(
        &mut self,
        frame: FrameId,
        delegates: SmallVec<[Option<FunctionId>; 4]>,
        arguments: Values,
        mut state: State,
    ) -> Ends {
        self.pass(frame, arguments, &mut state);
        let caller = std::mem::replace(&mut self.calls.frame, frame);
        let round = |walk: &mut Self, head, start| {
            let delegates = delegates.clone();
            walk.calls.open.push(OpenCall { frame, delegates, head, drops_result: false });
            let ends = walk.body(start);
            match walk.calls.open.pop().is_some_and(|call| call.drops_result) {
                true => Ends { other: walk.domain.without_result(ends), ..Ends::default() },
                false => ends,
            }
        };
        let ends = if self.flows.recursive.contains(self.calls.function()) {
            self.until_stable(Name::default().with(frame), None, state, |walk, start| {
                let head = walk.invariants.innermost();
                let mut ends = round(walk, Some(head), start);
                ends.states().for_each(|state| walk.leave(head, state));
                ends
            })
        } else {
            round(self, None, state)
        };
        self.calls.frame = caller;
        ends
    }

    fn body(&mut self, mut state: State) -> Ends {
        let (frame, function) = (self.calls.frame, self.calls.function());
        for parameter in self.parameters(function).collect::<SmallVec<[_; 4]>>() {
            let value = state.take(&Place::Argument(frame, parameter)).unwrap_or_else(|| {
                Value::other(self.domain.object(self.flows.variables[parameter].clone()))
            });
            self.define(&mut state, parameter, value);
        }
        let outer = std::mem::take(&mut self.jumps);
        let end = self.block(&self.program.functions[function].body, state);
        let mut ends = std::mem::replace(&mut self.jumps, outer).returns;
        self.domain.merge(&mut ends.other, end);
        ends
    }

    /// A call of a function that is open. One that is its last act needs no way back.
    fn recur(&mut self, open: usize, arguments: Values, mut state: State, is_last: bool) -> Ends {
        let OpenCall { frame, head, .. } = self.calls.open[open];
        let head = head.expect("a function that is called while it is open is recursive");
        let mut entry = self.domain.copy(&state);
        self.pass(frame, arguments, &mut entry);
        self.come_round(head, entry);
        if is_last {
            return Ends::default();
        }
        self.forget(&mut state, &self.flows.footprints[self.calls.frames[frame].function]);
        self.come_back(head, &mut state);
        Ends { other: Some(state), ..Ends::default() }
    }

    /// A call of one of these functions that is not entered.
    fn skip(&mut self, callees: &[FunctionId], mut state: State) -> Ends {
        let mut footprint = Footprint::default();
        self.domain.logic.steps += callees.len();
        for &callee in callees {
            footprint.add(&self.flows.footprints[callee]);
            if self.flows.footprints[callee].uses_arrays && self.calls.skipped.insert(callee) {
                self.calls.waiting.push(callee);
            }
        }
        self.forget(&mut state, &footprint);
        Ends { other: Some(state), ..Ends::default() }
    }

    fn forget(&mut self, state: &mut State, footprint: &Footprint) {
        state.places.retain(|entry| match entry.0 {
            Place::Variable(_, variable) if self.survey.variables[variable].is_volatile => {
                !footprint.assigns.intersects(Effects::assigning(variable))
            }
            _ => true,
        });
        self.domain.forget_writes(state, &footprint.writes);
    }
}
