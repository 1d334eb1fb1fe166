//! Places, which tests narrow.
//!
//! A place is a variable, or a path from one such as `head(tail(x))`. What a test shows of a place
//! stays true until something may change the place. For this one that is an assignment to `x`, a
//! write to a tail, or a write to a head. [`Places::fragility`] gives that set of effects for each
//! place.

use castoff_core::survey::{Effects, Survey};
use castoff_core::{Primitive, Program, StringId, VarId};
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::heap::Slot;

/// The longest path that is worth following. A bound keeps the places finite, where a recursive
/// function would narrow `tail(tail(...))` for ever.
const LONGEST_PATH: u8 = 6;

/// A place in [`Places`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(u32);
entity_impl!(Place, "place");

impl Place {
    /// The place of a variable.
    pub fn of(variable: VarId) -> Self {
        Self::new(variable.index())
    }
}

/// One step of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// `head`, `tail`, or an element at a constant index.
    Index(u32),
    /// The element whose index is in a variable.
    At(VarId),
    /// What a primitive computes from the index in a variable, such as a character of a string.
    Computed(Primitive, VarId),
    /// A field of a record.
    Field(StringId),
    /// `typeof`.
    TypeOf,
}

impl Step {
    /// The part of an object that the step reads.
    pub fn slot(self) -> Option<Slot> {
        match self {
            Self::Index(index) => Some(Slot::Index(index)),
            Self::At(_) => Some(Slot::Element),
            Self::Field(name) => Some(Slot::Field(name)),
            Self::Computed(..) | Self::TypeOf => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Path {
    root: VarId,
    last: Option<(Place, Step)>,
    length: u8,
    /// Whether it mentions no variable but its root.
    portable: bool,
    fragility: Effects,
}

/// The places that have been met. The first ones are the variables.
pub struct Places {
    paths: PrimaryMap<Place, Path>,
    steps: FxHashMap<(Place, Step), Place>,
}

impl Places {
    /// The places of a program's variables.
    pub fn new(program: &Program, survey: &Survey) -> Self {
        let path = |root| {
            let assigned = survey.assigned.contains(root);
            let fragility = if assigned { Effects::assigning(root) } else { Effects::NONE };
            Path { root, last: None, length: 0, portable: true, fragility }
        };
        Self { paths: program.variables.keys().map(path).collect(), steps: FxHashMap::default() }
    }

    /// The place one step on from `parent`, unless the path gets too long.
    pub fn step(&mut self, parent: Place, step: Step) -> Option<Place> {
        if let Some(&known) = self.steps.get(&(parent, step)) {
            return Some(known);
        }
        let mut path = self.paths[parent];
        if path.length == LONGEST_PATH {
            return None;
        }
        path.last = Some((parent, step));
        path.length += 1;
        path.fragility |= step.slot().map_or(Effects::NONE, Slot::writes);
        if let Step::At(index) | Step::Computed(_, index) = step {
            path.portable = false;
            path.fragility |= self.fragility(Place::of(index));
        }
        let place = self.paths.push(path);
        self.steps.insert((parent, step), place);
        Some(place)
    }

    /// The path of `place`, followed from `start` in the place of its variable.
    pub fn graft(&mut self, place: Place, start: Place) -> Option<Place> {
        let Some((parent, step)) = self.last_step(place) else { return Some(start) };
        let parent = self.graft(parent, start)?;
        self.step(parent, step)
    }

    /// The variable from which a place starts.
    pub fn root(&self, place: Place) -> VarId {
        self.paths[place].root
    }

    /// The place before the last step, and that step. A variable has none.
    pub fn last_step(&self, place: Place) -> Option<(Place, Step)> {
        self.paths[place].last
    }

    /// Whether a place makes sense wherever its root does.
    pub fn is_portable(&self, place: Place) -> bool {
        self.paths[place].portable
    }

    /// The effects after which a place may hold another value.
    pub fn fragility(&self, place: Place) -> Effects {
        self.paths[place].fragility
    }
}
