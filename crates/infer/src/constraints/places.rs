//! The places in a function's arguments, as its scheme shows them.
//!
//! A scheme says what is done with each input: its head is taken, it is called, something is written
//! to it. Following these uses from each parameter gives a graph of [`Place`]s, which is the shape of
//! the printed domain. For `length`, the parameter's tail leads to a place whose own tail leads back
//! to it, and that cycle prints as `List<unknown>`.
//!
//! A write makes two places one, as unification does in ML: after `set_tail(xs, ys)`, `ys` has the
//! type of the tail of `xs`.

use std::collections::BTreeMap;

use castoff_core::Kinds;
use castoff_core::role::Part;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::filter::Filter;
use super::outline::{Bound, Outline, When};
use super::system::{Base, CallId, ConstructorId, Form, System, Use, Var};

/// A type with more places than this would be far too long to read.
const MOST_PLACES: usize = 300;

/// The kinds that hold other values, so that a type variable says more of them than their kind.
pub const COMPOUND: Kinds = Kinds::INDEXABLE.union(Kinds::FUNCTION).union(Kinds::RECORD);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaceId(u32);
entity_impl!(PlaceId, "place");

/// The way from one place to the next.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Step {
    Part(Part),
    Result,
}

impl Step {
    pub const HEAD: Self = Self::Part(Part::Head);
    pub const TAIL: Self = Self::Part(Part::Tail);
    pub const ELEMENT: Self = Self::Part(Part::Element);

    /// The values that it can be taken from.
    pub fn kinds(self) -> Kinds {
        match self {
            Self::Part(Part::Head | Part::Tail) => Kinds::PAIR,
            Self::Part(Part::Element) => Kinds::INDEXABLE,
            Self::Part(Part::Field(_)) => Kinds::RECORD,
            Self::Result => Kinds::FUNCTION,
        }
    }
}

#[derive(Clone, Default)]
pub struct Place {
    /// The variables of the scheme that get the values which lie here.
    pub inputs: Vec<Var>,
    pub steps: BTreeMap<Step, PlaceId>,
    pub calls: Vec<CallId>,
    /// What the function writes here, apart from values of places that have become one with it.
    pub written: Vec<(Bound, When)>,
    pub is_written: bool,
    /// The values that the domain has here.
    pub allowed: Filter,
    /// Whether it is a field that a record may lack.
    pub is_optional: bool,
    /// Whether it is the elements of an array that may have a hole.
    pub may_be_hole: bool,
    /// Whether an array that lies here may change its length.
    pub may_grow: bool,
    /// The place that it has become one with.
    merged_into: Option<PlaceId>,
}

impl Place {
    /// Whether values of nearly every kind may lie here.
    pub fn is_open(&self) -> bool {
        self.allowed.kinds.bits().count_ones() > Kinds::all().bits().count_ones() / 2
    }

    /// Whether `+` or `<` may be all that asks for numbers or strings here, and it has both.
    pub fn is_undecided(&self) -> bool {
        self.allowed.kinds.contains(Kinds::ADDABLE) && !self.is_open()
    }

    /// The kinds whose parts have places of their own.
    pub fn shaped(&self) -> Kinds {
        self.steps.keys().map(|step| step.kinds()).collect()
    }
}

#[derive(Clone, Default)]
pub struct Places {
    all: PrimaryMap<PlaceId, Place>,
    by_inputs: FxHashMap<Vec<Var>, PlaceId>,
    /// The places of the parameters of each function that the caller can get hold of.
    parameters: FxHashMap<ConstructorId, Vec<PlaceId>>,
    /// What is written to each place, until [`Places::unify_writes`] has run.
    stores: Vec<(PlaceId, Var)>,
    visited: FxHashSet<Var>,
}

impl std::ops::Index<PlaceId> for Places {
    type Output = Place;

    fn index(&self, id: PlaceId) -> &Place {
        &self.all[self.find(id)]
    }
}

impl std::ops::IndexMut<PlaceId> for Places {
    fn index_mut(&mut self, id: PlaceId) -> &mut Place {
        let id = self.find(id);
        &mut self.all[id]
    }
}

impl Places {
    /// The places of a scheme, in each of which any value is allowed.
    pub fn of(outline: &Outline, system: &System) -> Option<Self> {
        let mut places = Self::default();
        places.visit_output(outline.ty, outline, system);
        (places.all.len() <= MOST_PLACES).then_some(places)
    }

    /// The place that stands for all those which have become one with `id`.
    pub fn find(&self, mut id: PlaceId) -> PlaceId {
        while let Some(next) = self.all[id].merged_into {
            id = next;
        }
        id
    }

    pub fn ids(&self) -> Vec<PlaceId> {
        self.all.keys().filter(|&id| self.all[id].merged_into.is_none()).collect()
    }

    /// The places whose values an input gets.
    pub fn of_input(&self, input: Var) -> Vec<PlaceId> {
        self.ids().into_iter().filter(|&id| self.all[id].inputs.contains(&input)).collect()
    }

    pub fn of_parameters(&self, function: ConstructorId) -> Option<&[PlaceId]> {
        self.parameters.get(&function).map(|places| &places[..])
    }

    /// How many parameters and steps lead to a place.
    pub fn mentions(&self, id: PlaceId) -> usize {
        let steps = self.ids().into_iter().flat_map(|it| self.all[it].steps.values());
        steps.chain(self.parameters.values().flatten()).filter(|&&it| self.find(it) == id).count()
    }

    /// The places that `start` leads to in one step or more.
    pub fn under(&self, start: PlaceId) -> FxHashSet<PlaceId> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![start]);
        while let Some(id) = pending.pop() {
            let next = self[id].steps.values().map(|&next| self.find(next));
            pending.extend(next.filter(|&next| found.insert(next)));
        }
        found
    }

    /// The place one step on, which is added if the function never looks there.
    pub fn follow(&mut self, from: PlaceId, step: Step) -> PlaceId {
        if let Some(&next) = self[from].steps.get(&step) {
            return self.find(next);
        }
        let next = self.new_place(Vec::new());
        self[from].steps.insert(step, next);
        next
    }

    fn new_place(&mut self, inputs: Vec<Var>) -> PlaceId {
        self.all.push(Place { inputs, allowed: Filter::VALUES, ..Place::default() })
    }

    /// Gives places to the parameters of the functions that come out of `output`.
    fn visit_output(&mut self, output: Var, outline: &Outline, system: &System) {
        if !self.visited.insert(output) {
            return;
        }
        for &(bound, _) in outline.bounds(output) {
            let Bound::Made(id) = bound else { continue };
            let constructor = &outline.constructors[&id];
            if matches!(constructor.form, Form::Function { .. })
                && !self.parameters.contains_key(&id)
            {
                self.parameters.insert(id, Vec::new());
                let places =
                    constructor.writes.iter().map(|&it| self.place(vec![it], outline, system));
                let places = places.collect();
                self.parameters.insert(id, places);
            }
            for &read in &constructor.reads {
                self.visit_output(read, outline, system);
            }
        }
    }

    /// The place whose values go to `inputs`, and to those that match them against a pattern.
    fn place(&mut self, mut inputs: Vec<Var>, outline: &Outline, system: &System) -> PlaceId {
        let mut next = 0;
        while let Some(&input) = inputs.get(next) {
            for &(_, usage, _) in outline.uses(input) {
                if let Use::Match(_, matching) = usage
                    && !inputs.contains(&matching)
                {
                    inputs.push(matching);
                }
            }
            next += 1;
        }
        inputs.retain(|&input| input != outline.ignored);
        inputs.sort_unstable();
        inputs.dedup();
        if let Some(&known) = self.by_inputs.get(&inputs) {
            return known;
        }
        let id = self.new_place(inputs.clone());
        if inputs.is_empty() || self.all.len() > MOST_PLACES {
            return id;
        }
        self.by_inputs.insert(inputs.clone(), id);
        let (mut steps, mut stores) = (BTreeMap::<Step, Vec<Var>>::new(), Vec::new());
        for &(_, usage, _) in inputs.iter().flat_map(|&input| outline.uses(input)) {
            match usage {
                Use::Load(part, next) => steps.entry(Step::Part(part)).or_default().push(next),
                Use::Store(part, value) => stores.push((part, value)),
                Use::Apply(call) => {
                    steps.entry(Step::Result).or_default().push(system.calls[call].result);
                    self.all[id].calls.push(call);
                    for &argument in &system.calls[call].arguments {
                        self.visit_output(argument, outline, system);
                    }
                }
                _ => {}
            }
        }
        for (step, inputs) in steps {
            let next = self.place(inputs, outline, system);
            self.all[id].steps.insert(step, next);
        }
        for (part, value) in stores {
            self.all[id].may_grow |= part == Part::Element;
            let target = self.follow(id, Step::Part(part));
            self.stores.push((target, value));
            self.visit_output(value, outline, system);
        }
        id
    }

    /// Makes one place of each that is written and those whose values are written to it.
    pub fn unify_writes(&mut self, outline: &Outline, system: &mut System) {
        let mut seen = FxHashSet::default();
        // The place that each new pair or array has been written to.
        let mut homes = FxHashMap::default();
        while let Some((target, value)) = self.stores.pop() {
            if !seen.insert((target, value)) {
                continue;
            }
            self[target].is_written = true;
            for &(bound, when) in outline.bounds(value) {
                match bound {
                    Bound::Base(Base::Hole) => self[target].may_be_hole = true,
                    // This only says that an index may have been too large.
                    Bound::Base(Base::Missing) => {}
                    Bound::From(input, filter) if filter.kinds.intersects(COMPOUND) => {
                        for source in self.of_input(input) {
                            self.unify(source, target, system);
                        }
                        if outline.brought_to(input).next().is_some() {
                            self[target].written.push((bound, when));
                        }
                    }
                    Bound::Made(id) if let Some(&earlier) = homes.get(&id) => {
                        self.unify(earlier, target, system)
                    }
                    Bound::Made(id) if self.write_parts(id, target, outline) => {
                        _ = homes.insert(id, target)
                    }
                    _ => self[target].written.push((bound, when)),
                }
            }
        }
        // A head or a tail is an element too.
        while let Some((id, part)) = self.ids().into_iter().find_map(|id| {
            let has = |step: &Step| self[id].steps.contains_key(step);
            Some((
                id,
                [Step::HEAD, Step::TAIL].into_iter().find(has).filter(|_| has(&Step::ELEMENT))?,
            ))
        }) {
            let element = self.follow(id, Step::ELEMENT);
            let part = self[id].steps.remove(&part).expect("it has the step");
            self.unify(part, element, system);
        }
    }

    /// Writes the parts of a new pair or array to those of `target`, if that has the same shape.
    /// A place with no shape of its own takes that of a list, or of an array.
    fn write_parts(&mut self, id: ConstructorId, target: PlaceId, outline: &Outline) -> bool {
        let constructor = &outline.constructors[&id];
        let Form::Sequence { kind, .. } = constructor.form else { return false };
        let place = &mut self[target];
        if place.is_open() && place.steps.is_empty() && place.calls.is_empty() {
            let list = Kinds::PAIR | Kinds::NULL;
            place.allowed = Filter::of(if kind == Kinds::PAIR { list } else { Kinds::INDEXABLE });
        }
        let shaped = if place.is_open() { place.shaped() } else { place.allowed.kinds };
        let steps = match shaped & Kinds::INDEXABLE {
            Kinds::INDEXABLE => vec![Step::ELEMENT; constructor.reads.len()],
            Kinds::PAIR if kind == Kinds::PAIR => vec![Step::HEAD, Step::TAIL],
            _ => return false,
        };
        self[target].allowed.kinds |= shaped & Kinds::INDEXABLE;
        for (step, &read) in steps.into_iter().zip(&constructor.reads) {
            let part = self.follow(target, step);
            self.stores.push((part, read));
        }
        true
    }

    pub fn unify(&mut self, one: PlaceId, other: PlaceId, system: &mut System) {
        let (one, other) = (self.find(one), self.find(other));
        if one == other {
            return;
        }
        let (kept, merged) = (one.min(other), self.all[one.max(other)].clone());
        self.all[one.max(other)].merged_into = Some(kept);
        let place = &mut self.all[kept];
        place.allowed = match (place.is_open(), merged.is_open()) {
            (true, false) => merged.allowed,
            (false, true) => place.allowed,
            _ => system.filters.or(place.allowed, merged.allowed),
        };
        place.inputs.extend(merged.inputs);
        place.calls.extend(merged.calls);
        place.written.extend(merged.written);
        place.is_written |= merged.is_written;
        place.may_grow |= merged.may_grow;
        place.may_be_hole |= merged.may_be_hole;
        for (step, next) in merged.steps {
            let known = *self[kept].steps.entry(step).or_insert(next);
            self.unify(known, next, system);
        }
    }
}
