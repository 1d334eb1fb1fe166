//! Context sensitivity: which calls of a function are evaluated together.
//!
//! A *contour* is a function together with the closures and arguments that enter it. With one
//! contour for a function, all its calls would get the union of all their results. With one for each
//! list of arguments, they are kept apart, at a cost:
//!
//! ```text
//! const id = x => x;      one contour                      a contour for each
//! id(1);                  number | string                  number
//! id("a");                number | string                  string
//! ```
//!
//! The invariant is that a call's contour covers all that the call passes. Any choice that keeps it
//! is sound, so this file decides only precision and cost. A call gets a contour for exactly its
//! arguments while the function's allowance lasts. After that it shares one with similar calls, in a
//! wider [`Scope`] the more contours the function has.

use castoff_core::survey::Effects;
use castoff_core::{CastId, ExprId, FunctionId, Kinds, Origin};
use cranelift_entity::entity_impl;
use smallvec::SmallVec;

use super::env::{Branches, Env};
use super::heap::CellId;
use super::place::Place;
use super::precision::{Data, affordable};
use super::solver::Solver;
use super::value::Value;

/// How many expressions the exact contours of one function may hold between them, beyond as many
/// as the part of the program that it serves has.
const EXACT_EXPRESSIONS: u32 = 400;
/// The most expressions that one of the user's functions is taken to serve. Without a bound, the
/// allowances of all the functions together would be quadratic in the program.
const LARGEST_PART: u32 = 1500;
/// What a contour costs besides its body, in expressions, so that a tiny function is not free.
const CONTOUR_OVERHEAD: u32 = 4;
/// The further contours that each mention of a function earns: a call and one level of recursion.
const CONTOURS_PER_MENTION: u32 = 2;
/// Up to this many times its allowance, a function's calls share contours only within a chain. That
/// loses little, so it gets most of the room.
const SHARED_BY_CHAIN: u32 = 6;
/// Up to this many times, they share one for each call in the text. After that they all share.
const SHARED_BY_CALL: u32 = 7;
/// How far up a chain of calls recursion is looked for, which bounds the time for each call.
const LONGEST_CYCLE: usize = 48;

/// A contour in [`Solver::contours`]. The first ones are the top-level statements, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ContourId(u32);
entity_impl!(ContourId, "contour");

/// A chain of calls from the top level, with its recursion cut short. It names the data that a
/// contour makes. It does not depend on any type, so new data never lead to yet more new data.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Chain(usize);

impl Chain {
    /// The chain of no calls.
    pub const TOP_LEVEL: Self = Self(0);
}

/// The closures that are called, then the required arguments, then the array of any others.
pub type Inputs = SmallVec<[Value; 4]>;

/// What calls must have in common to share a contour.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    /// The same inputs, and the same call too if the function makes state of its own.
    Exact(Inputs, Option<ExprId>),
    /// The same scope, and inputs of the same [`class`].
    Similar(FunctionId, Scope, SmallVec<[Kinds; 8]>),
}

/// The calls among which a contour is shared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scope {
    /// The call at the end of this chain, and the recursive calls under it.
    Chain(Chain),
    /// The executions of one call.
    Call(ExprId),
    /// All calls.
    Program,
}

/// What callers need to know of a contour, besides its result.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    /// What it may write.
    pub effects: Effects,
    /// The place, under a parameter or a global, whose value it always returns.
    pub returns: Option<Place>,
    /// What each result implies of such places: the conditional part of its type.
    pub implies: Branches,
    /// What holds of them whenever it returns.
    pub always: Env,
}

/// Something that the latest evaluation of a contour found.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// An expression yields a value.
    Yield(ExprId, Value),
    /// A cast is reached by values that pass it and by values that fail it.
    Check { cast: CastId, passing: Value, failing: Value },
    /// A call enters a contour.
    Call(ExprId, ContourId),
    /// A write stores a value in some objects.
    Store { expr: ExprId, objects: Value, value: Value },
    /// `error` is called.
    Raise,
}

/// Whether a contour's events and summary are up to date.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Something that it depends on has changed.
    pub stale: bool,
    /// It is being evaluated.
    pub active: bool,
}

impl Status {
    /// Whether it is stale, and can be evaluated now.
    pub fn is_due(self) -> bool {
        self.stale && !self.active
    }
}

/// One instance of a function, or one top-level statement.
pub struct Contour {
    /// The function.
    pub function: FunctionId,
    /// What enters it. It only grows.
    pub inputs: Inputs,
    /// The chain of the call that it was made for.
    pub chain: Chain,
    /// Holds what it returns, and wakes its readers when the summary changes too.
    pub result: CellId,
    /// What else callers need.
    pub summary: Summary,
    /// What its latest evaluation found.
    pub events: Vec<Event>,
    /// Whether that is up to date.
    pub status: Status,
    /// How many calls in other contours enter it.
    pub users: u32,
    /// Whether it serves calls that the analysis could not afford to tell apart.
    pub coarse: bool,
    key: Option<Key>,
    creator: Option<ContourId>,
    /// The first function among its arguments. `map` within `map` is no recursion if they differ.
    delegate: Option<FunctionId>,
}

impl Contour {
    /// A contour that has not been evaluated.
    pub fn new(function: FunctionId, inputs: Inputs, chain: Chain, result: CellId) -> Self {
        Self {
            function,
            inputs,
            chain,
            result,
            summary: Summary::default(),
            events: Vec::new(),
            status: Status::default(),
            users: 0,
            coarse: false,
            key: None,
            creator: None,
            delegate: None,
        }
    }
}

/// A call in a contour, and one of the functions that it may enter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The contour that makes the call.
    pub caller: ContourId,
    /// The call.
    pub call: ExprId,
    /// The function.
    pub function: FunctionId,
}

/// The widest set of kinds that is compiled like `kinds`.
pub fn class(kinds: Kinds) -> Kinds {
    let classes = [Kinds::NUMBER, Kinds::BOOLEAN, Kinds::STRING, Kinds::FUNCTION];
    classes.into_iter().find(|&class| kinds.within(class)).unwrap_or(Kinds::all())
}

impl Solver<'_> {
    /// The contour that `edge` enters, which covers `inputs`.
    pub fn enter(&mut self, edge: Edge, inputs: Inputs) -> ContourId {
        let previous = self.edges.get(&edge).copied();
        if let Some(previous) = previous {
            let mut both = inputs.iter().zip(&self.contours[previous].inputs);
            if both.all(|(&new, &old)| self.heap.values.within(new, old)) {
                return previous;
            }
        }
        let previous = previous.filter(|&previous| previous != edge.caller);
        if let Some(previous) = previous {
            self.contours[previous].users -= 1;
        }
        let chosen = self.choose(edge, inputs, previous);
        if chosen != edge.caller {
            self.contours[chosen].users += 1;
        }
        self.edges.insert(edge, chosen);
        chosen
    }

    fn choose(&mut self, edge: Edge, inputs: Inputs, previous: Option<ContourId>) -> ContourId {
        inputs.iter().for_each(|&input| self.heap.note_size(input));
        if let Some(scope) = self.coarse_scope(edge, &inputs) {
            let chain = match scope {
                Scope::Call(call) => self.extend(Chain::TOP_LEVEL, call, edge.function),
                _ => Chain::TOP_LEVEL,
            };
            let inputs: Inputs =
                inputs.iter().map(|&it| self.heap.values.with_all_strings(it)).collect();
            return self.find_or_add(
                edge,
                self.similar(edge.function, scope, &inputs),
                inputs,
                chain,
                None,
            );
        }
        let call = self.layout.is_stateful(edge.function).then_some(edge.call);
        let exact = Key::Exact(inputs.clone(), call);
        if let Some(&known) = self.keys.get(&exact) {
            return known;
        }
        let delegate = inputs[1..].iter().find_map(|&input| self.first_function(input));
        let (depth, outermost) = self.recursion(edge, delegate);
        let chain = self.chain(edge, depth, outermost);
        // An exact contour that nobody else uses grows with its call, and leaves no garbage.
        if let Some(own) = previous.filter(|&previous| self.contours[previous].users == 0)
            && let Some(old @ Key::Exact(..)) = &self.contours[own].key
            && self.contours[own].chain == chain
        {
            self.keys.remove(old);
            self.widen(own, &inputs);
            let key = Key::Exact(self.contours[own].inputs.clone(), call);
            self.keys.insert(key.clone(), own);
            self.contours[own].key = Some(key);
            return own;
        }
        let (allowance, made) = (self.allowance(edge.function), self.contours_made[edge.function]);
        let scope = if depth < self.precision.unrollings && made < allowance {
            None
        } else if made < SHARED_BY_CHAIN * allowance {
            Some(Scope::Chain(outermost.unwrap_or(chain)))
        } else if made < SHARED_BY_CALL * allowance {
            Some(Scope::Call(edge.call))
        } else {
            Some(Scope::Program)
        };
        let key = scope.map_or(exact, |scope| self.similar(edge.function, scope, &inputs));
        self.find_or_add(edge, key, inputs, chain, delegate)
    }

    /// The calls that share a contour, if this one is past telling apart. Those of the library are
    /// still kept apart for each of the user's calls, or they would mix all that it is ever given.
    fn coarse_scope(&mut self, edge: Edge, inputs: &Inputs) -> Option<Scope> {
        let (program, survey, caller) =
            (self.program, self.layout.survey, &self.contours[edge.caller]);
        let is_library = |function: FunctionId| program.is_library(function);
        let affordable = affordable(
            survey.functions[edge.function].size,
            survey.mentions(program, edge.function),
        );
        let is_coarse = caller.coarse
            || !is_library(edge.function) && self.spent[edge.function] > affordable
            || inputs.iter().any(|&input| self.heap.values.has_merged(input));
        is_coarse.then_some(match caller.key {
            _ if !is_library(edge.function) => Scope::Program,
            Some(Key::Similar(_, scope @ Scope::Call(_), _)) if is_library(caller.function) => {
                scope
            }
            _ => Scope::Call(edge.call),
        })
    }

    fn similar(&self, function: FunctionId, scope: Scope, inputs: &Inputs) -> Key {
        let classes = inputs.iter().map(|&input| class(self.heap.values.kinds(input)));
        Key::Similar(function, scope, classes.collect())
    }

    fn find_or_add(
        &mut self,
        edge: Edge,
        key: Key,
        inputs: Inputs,
        chain: Chain,
        delegate: Option<FunctionId>,
    ) -> ContourId {
        if let Some(&known) = self.keys.get(&key) {
            self.widen(known, &inputs);
            return known;
        }
        let id = self.contours.push(Contour {
            status: Status { stale: true, ..Status::default() },
            coarse: matches!(key, Key::Similar(_, Scope::Call(_) | Scope::Program, _)),
            key: Some(key.clone()),
            creator: Some(edge.caller),
            delegate,
            ..Contour::new(edge.function, inputs, chain, self.heap.new_cells(1))
        });
        self.keys.insert(key, id);
        self.contours_made[edge.function] += 1;
        id
    }

    /// How many exact contours a function may have.
    fn allowance(&self, function: FunctionId) -> u32 {
        if self.precision.unrollings == 0 {
            return 0;
        }
        // The library serves the whole program, and the user's functions only their own part.
        let served = match self.program.functions[function].origin {
            Origin::Library => self.program.exprs.len() as u32,
            Origin::User => LARGEST_PART.min(self.program.exprs.len() as u32),
        };
        (EXACT_EXPRESSIONS + served)
            / (self.layout.survey.functions[function].size as u32 + CONTOUR_OVERHEAD)
            + CONTOURS_PER_MENTION * self.layout.survey.mentions(self.program, function)
    }

    fn first_function(&self, value: Value) -> Option<FunctionId> {
        let values = &self.heap.values;
        values.atom(*values.atoms(value).first()?).function()
    }

    /// How many contours of the function lead to this call, and the chain of the first of them.
    fn recursion(&self, edge: Edge, delegate: Option<FunctionId>) -> (usize, Option<Chain>) {
        let creator = |contour: &&Contour| contour.creator.map(|id| &self.contours[id]);
        std::iter::successors(Some(&self.contours[edge.caller]), creator)
            .take(LONGEST_CYCLE)
            .filter(|contour| contour.function == edge.function && contour.delegate == delegate)
            .fold((0, None), |(depth, _), contour| (depth + 1, Some(contour.chain)))
    }

    fn chain(&mut self, edge: Edge, depth: usize, outermost: Option<Chain>) -> Chain {
        match (self.precision.data, outermost) {
            (Data::Kinds, _) => Chain::TOP_LEVEL,
            (Data::Chains(longest), Some(outermost)) if depth >= longest => outermost,
            (Data::Chains(_), _) => {
                self.extend(self.contours[edge.caller].chain, edge.call, edge.function)
            }
        }
    }

    fn extend(&mut self, shorter: Chain, call: ExprId, function: FunctionId) -> Chain {
        let fresh = Chain(self.chains.len() + 1);
        *self.chains.entry((shorter, call, function)).or_insert(fresh)
    }

    fn widen(&mut self, id: ContourId, inputs: &Inputs) {
        let contour = &mut self.contours[id];
        for (old, &new) in contour.inputs.iter_mut().zip(inputs) {
            let joined = self.heap.values.join(*old, new);
            contour.status.stale |= joined != *old;
            *old = joined;
            self.heap.note_size(joined);
        }
    }
}
