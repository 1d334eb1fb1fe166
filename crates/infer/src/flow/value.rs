//! Abstract values: the sets of values that the analysis computes with.
//!
//! A [`Value`] is a union of whole kinds and of [`Atom`]s. Every value of a run belongs to exactly
//! one atom or to none, so two abstract values that share nothing hold no value in common. Sets of
//! atoms are hash-consed, which makes a `Value` two words that compare in constant time. What the
//! atoms contain is left to the heap.
//!
//! ```text
//! c ? 1 : pair(2, null)      the kind `number`, and the atom for the pairs that are made here
//! ```
//!
//! Atoms can be merged. An older set then stands for the merged atoms too, and each operation first
//! brings its operands up to date.

use std::rc::Rc;

use castoff_core::{FunctionId, Kinds};
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::heap::{Object, Sequence};
use super::layout::Constant;
use super::precision::MOST_PAIR_SITES;

/// An atom in [`Values`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AtomId(u32);
entity_impl!(AtomId, "atom");

/// A set of atoms in [`Values`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AtomSet(u32);
entity_impl!(AtomSet, "set");

/// The part of a type that is finer than a kind.
#[derive(Clone, Copy, Debug)]
pub enum Atom {
    /// One string or one number, up to `===`.
    Constant(Constant),
    /// The strings that are no `Constant`.
    OtherString,
    /// Everything that one allocation site makes.
    Object(Object),
}

impl Atom {
    /// The kind of its values. A box has none.
    pub fn kind(self) -> Kinds {
        match self {
            Self::Object(Object::Sequence(Sequence { kind, .. })) => kind,
            Self::Constant(constant) => constant.kind(),
            Self::OtherString => Kinds::STRING,
            Self::Object(Object::Closure { .. }) => Kinds::FUNCTION,
            Self::Object(Object::Record { .. }) => Kinds::RECORD,
            Self::Object(Object::Box(_)) => Kinds::empty(),
        }
    }

    /// The function of a closure.
    pub fn function(self) -> Option<FunctionId> {
        if let Self::Object(Object::Closure { function, .. }) = self {
            Some(function)
        } else {
            None
        }
    }

    pub fn sequence(self) -> Option<Sequence> {
        if let Self::Object(Object::Sequence(sequence)) = self { Some(sequence) } else { None }
    }
}

/// A set of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    /// Every value of these kinds. Functions, pairs, arrays and records are always atoms.
    pub plain: Kinds,
    /// These atoms, none of which has a kind in `plain`.
    pub atoms: AtomSet,
}

impl Value {
    /// No value.
    pub const NEVER: Self = Self::of(Kinds::empty());
    /// `undefined`.
    pub const UNDEFINED: Self = Self::of(Kinds::UNDEFINED);

    /// Every value of the given kinds.
    pub const fn of(plain: Kinds) -> Self {
        Self { plain, atoms: AtomSet(0) }
    }

    /// Whether it holds no value.
    pub fn is_never(self) -> bool {
        self == Self::NEVER
    }

    /// The value, unless it is empty.
    pub fn inhabited(self) -> Option<Self> {
        (!self.is_never()).then_some(self)
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::NEVER
    }
}

const NO_ATOMS: AtomSet = Value::NEVER.atoms;

struct Members {
    sorted: Rc<[AtomId]>,
    kinds: Kinds,
    /// How many of them are sites of pairs, and whether one stands for many that were merged.
    pairs: usize,
    has_merged: bool,
    /// The same set after this many mergers.
    current: (usize, AtomSet),
}

/// The atoms and their sets, with the operations of the lattice.
#[derive(Default)]
pub struct Values {
    atoms: PrimaryMap<AtomId, Atom>,
    /// The atom that each has been merged with, which may be itself.
    merged: SecondaryMap<AtomId, Option<AtomId>>,
    /// How many mergers there have been.
    pub mergers: usize,
    sets: PrimaryMap<AtomSet, Members>,
    interned: FxHashMap<Rc<[AtomId]>, AtomSet>,
    unions: FxHashMap<(AtomSet, AtomSet), AtomSet>,
    intersections: FxHashMap<(AtomSet, AtomSet), AtomSet>,
    restrictions: FxHashMap<(AtomSet, Kinds), AtomSet>,
    /// How many atoms the operations have gone through.
    pub visited: usize,
}

impl Values {
    /// A table that holds only the empty set.
    pub fn new() -> Self {
        let mut values = Self::default();
        values.intern(&[]);
        values
    }

    /// Adds an atom, and returns the value that holds it alone.
    pub fn add(&mut self, atom: Atom) -> Value {
        let id = self.atoms.push(atom);
        self.of_sorted(&[id])
    }

    /// What an atom stands for.
    pub fn atom(&self, id: AtomId) -> Atom {
        self.atoms[self.representative(id)]
    }

    /// The one atom that stands for all those with which `id` has been merged.
    pub fn representative(&self, mut id: AtomId) -> AtomId {
        while let Some(next) = self.merged[id].filter(|&next| next != id) {
            id = next;
        }
        id
    }

    /// Makes some atoms one. The first stands for all from now on.
    pub fn merge(&mut self, atoms: &[AtomId]) {
        atoms.iter().for_each(|&atom| self.merged[atom] = Some(atoms[0]));
        self.mergers += 1;
    }

    /// The same value, with one atom for any that have been merged.
    #[inline]
    pub fn current(&mut self, value: Value) -> Value {
        match self.sets[value.atoms].current {
            (mergers, atoms) if mergers == self.mergers => Value { atoms, ..value },
            _ => Value { atoms: self.update(value.atoms), ..value },
        }
    }

    fn update(&mut self, set: AtomSet) -> AtomSet {
        let mut atoms: Vec<_> =
            self.sets[set].sorted.iter().map(|&it| self.representative(it)).collect();
        atoms.sort_unstable();
        atoms.dedup();
        let current = self.intern(&atoms);
        let has_merged = atoms.iter().any(|&atom| self.merged[atom].is_some());
        for set in [set, current] {
            (self.sets[set].current, self.sets[set].has_merged) =
                ((self.mergers, current), has_merged);
        }
        current
    }

    /// Whether a value has an atom that stands for many.
    pub fn has_merged(&mut self, value: Value) -> bool {
        let set = self.current(value).atoms;
        self.sets[set].has_merged
    }

    /// Whether a value has sites of pairs that are not worth telling apart: too many, or any at
    /// all beside one that is already merged.
    pub fn is_crowded(&mut self, value: Value) -> bool {
        let set = self.current(value).atoms;
        self.sets[set].pairs > if self.sets[set].has_merged { 1 } else { MOST_PAIR_SITES }
    }

    /// The atoms of a value, in order.
    pub fn atoms(&self, value: Value) -> &[AtomId] {
        &self.sets[value.atoms].sorted
    }

    /// The atoms of a value, for a loop that goes on to make other values.
    pub fn share_atoms(&mut self, value: Value) -> Rc<[AtomId]> {
        self.visited += self.atoms(value).len();
        Rc::clone(&self.sets[value.atoms].sorted)
    }

    /// The value that holds exactly these atoms, which are in order.
    pub fn of_sorted(&mut self, atoms: &[AtomId]) -> Value {
        Value { plain: Kinds::empty(), atoms: self.intern(atoms) }
    }

    /// The kinds that a value may have.
    pub fn kinds(&self, value: Value) -> Kinds {
        value.plain | self.sets[value.atoms].kinds
    }

    /// The union of two values.
    pub fn join(&mut self, a: Value, b: Value) -> Value {
        if a == b {
            return a;
        }
        let (a, b) = (self.current(a), self.current(b));
        let atoms = self.union(a.atoms, b.atoms);
        self.normalised(a.plain | b.plain, atoms)
    }

    /// The union of many values, with no set made on the way.
    pub fn join_all(&mut self, values: &mut [Value]) -> Value {
        if let [_] | [_, _] = values {
            return self.join(values[0], values[values.len() - 1]);
        }
        values.iter_mut().for_each(|value| *value = self.current(*value));
        values.sort_unstable_by_key(|value| value.atoms);
        let mut atoms = Vec::new();
        for same in values.chunk_by(|a, b| a.atoms == b.atoms) {
            atoms.extend_from_slice(self.atoms(same[0]));
        }
        self.visited += atoms.len();
        atoms.sort();
        atoms.dedup();
        let atoms = self.intern(&atoms);
        self.normalised(values.iter().map(|value| value.plain).collect(), atoms)
    }

    /// The intersection of two values.
    pub fn meet(&mut self, a: Value, b: Value) -> Value {
        if a == b {
            return a;
        }
        let (a, b) = (self.current(a), self.current(b));
        let (from_a, from_b) = (self.keep(a.atoms, b.plain), self.keep(b.atoms, a.plain));
        let constants = self.union(from_a, from_b);
        let common = self.intersection(a.atoms, b.atoms);
        Value { plain: a.plain & b.plain, atoms: self.union(common, constants) }
    }

    /// The part of a value that has one of the given kinds.
    pub fn restrict(&mut self, value: Value, kinds: Kinds) -> Value {
        Value { plain: value.plain & kinds, atoms: self.keep(value.atoms, kinds) }
    }

    /// The part of `value` that may be `!==` to something in `other`.
    pub fn differing(&mut self, value: Value, other: Value) -> Value {
        const UNITS: [Kinds; 4] = [Kinds::UNDEFINED, Kinds::NULL, Kinds::TRUE, Kinds::FALSE];
        match *self.atoms(other) {
            [] if UNITS.contains(&other.plain) => {
                Value { plain: value.plain - other.plain, ..value }
            }
            [only] if other.plain.is_empty() && matches!(self.atoms[only], Atom::Constant(_)) => {
                let Ok(at) = self.atoms(value).binary_search(&only) else { return value };
                let mut atoms = self.atoms(value).to_vec();
                atoms.remove(at);
                Value { atoms: self.intern(&atoms), ..value }
            }
            _ => value,
        }
    }

    /// A value with every string if it has any.
    pub fn with_all_strings(&mut self, value: Value) -> Value {
        self.normalised(value.plain | self.kinds(value) & Kinds::STRING, value.atoms)
    }

    /// Whether every value in `a` is in `b`.
    pub fn within(&mut self, a: Value, b: Value) -> bool {
        a == b || self.join(a, b) == self.current(b)
    }

    fn normalised(&mut self, plain: Kinds, atoms: AtomSet) -> Value {
        Value { plain, atoms: if plain.is_empty() { atoms } else { self.keep(atoms, !plain) } }
    }

    fn intern(&mut self, atoms: &[AtomId]) -> AtomSet {
        self.visited += atoms.len();
        if let Some(&set) = self.interned.get(atoms) {
            return set;
        }
        let kinds = atoms.iter().map(|&atom| self.atoms[atom].kind()).collect();
        let sorted = Rc::<[AtomId]>::from(atoms);
        let pairs = atoms.iter().filter(|&&atom| self.atoms[atom].kind() == Kinds::PAIR).count();
        let current = (0, self.sets.next_key());
        let set = self.sets.push(Members {
            sorted: Rc::clone(&sorted),
            kinds,
            pairs,
            has_merged: false,
            current,
        });
        self.interned.insert(sorted, set);
        set
    }

    fn keep(&mut self, set: AtomSet, kinds: Kinds) -> AtomSet {
        let members = &self.sets[set];
        let kinds = kinds & members.kinds;
        if kinds == members.kinds {
            return set;
        } else if kinds.is_empty() {
            return NO_ATOMS;
        } else if let Some(&known) = self.restrictions.get(&(set, kinds)) {
            return known;
        }
        self.visited += members.sorted.len();
        let atoms = members.sorted.iter().copied();
        let kept: Vec<_> = atoms.filter(|&atom| self.atoms[atom].kind().within(kinds)).collect();
        let result = self.intern(&kept);
        self.restrictions.insert((set, kinds), result);
        result
    }

    fn union(&mut self, a: AtomSet, b: AtomSet) -> AtomSet {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == NO_ATOMS {
            return b;
        } else if let Some(&known) = self.unions.get(&(a, b)) {
            return known;
        }
        let (left, right) = (&*self.sets[a].sorted, &*self.sets[b].sorted);
        let mut merged = Vec::with_capacity(left.len() + right.len());
        let (mut i, mut j) = (0, 0);
        while let (Some(&x), Some(&y)) = (left.get(i), right.get(j)) {
            merged.push(x.min(y));
            i += usize::from(x <= y);
            j += usize::from(y <= x);
        }
        merged.extend_from_slice(&left[i..]);
        merged.extend_from_slice(&right[j..]);
        let result = self.intern(&merged);
        self.unions.insert((a, b), result);
        result
    }

    fn intersection(&mut self, a: AtomSet, b: AtomSet) -> AtomSet {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == NO_ATOMS {
            return a;
        } else if let Some(&known) = self.intersections.get(&(a, b)) {
            return known;
        }
        let mut sides = [&*self.sets[a].sorted, &*self.sets[b].sorted];
        sides.sort_by_key(|side| side.len());
        let [few, many] = sides;
        self.visited += few.len();
        let common: Vec<_> =
            few.iter().copied().filter(|atom| many.binary_search(atom).is_ok()).collect();
        let result = self.intern(&common);
        self.intersections.insert((a, b), result);
        result
    }
}
