//! Probes: the atoms that stand for a scheme's variables while its type is worked out for people.
//!
//! A parameter is given a probe, which may be any value at all. Taking a part of a probe or calling
//! it gives another, whose [`Position`] is named by the constraint that asks, so there are finitely
//! many. What is solved for the result then holds for every argument. What the probes meet on the
//! way is noted, and `domain` turns it into the upper bounds that a person expects to read.

use castoff_core::role::Part;
use castoff_core::{Kinds, Literal, Shape, StringId};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::solve::{Atom, Unknown};

/// A place in the arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(u32);
entity_impl!(Position, "position");

/// The values at a position that have certain kinds. Here `PAIR` is every array of length two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Probe {
    pub position: Position,
    pub kinds: Kinds,
    /// Whether it is not those values themselves, but any others of the same kind.
    pub alike: bool,
}

impl Probe {
    /// A value that is in no argument, and of which nothing is known.
    pub const UNKNOWN: Self = Self { position: Position(0), kinds: Kinds::all(), alike: false };

    pub fn within(self, kinds: Kinds) -> Option<Self> {
        self.kinds.intersects(kinds).then_some(Self { kinds: self.kinds & kinds, ..self })
    }
}

/// The way from one position to the next.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Step {
    Part(Part),
    Result,
}

impl Step {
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

/// What has happened to the values at one position.
#[derive(Clone, Default)]
pub struct Demands {
    /// The kinds that have failed a cast, that have passed one, and that have led to `error`.
    pub failed: Kinds,
    pub passed: Kinds,
    pub refused: Kinds,
    /// The kinds that they are tested for, test by test.
    pub tests: Vec<Kinds>,
    /// The strings that they are compared with.
    pub strings: Vec<StringId>,
    pub steps: Vec<(Step, Position)>,
    /// The arguments that they are called with.
    pub calls: Vec<Vec<Unknown>>,
}

#[derive(Default)]
pub struct Probes {
    pub demands: PrimaryMap<Position, Demands>,
    /// The positions that meet at `+` or `<`.
    pub alike: FxHashSet<(Position, Position)>,
    /// Whether the solution involves a write, or code or data from outside the function.
    pub sees_state: bool,
    /// Whether it involves a conditional, or takes one element of many.
    pub chooses: bool,
    /// How many closures it makes, and those that it calls.
    pub closures: usize,
    pub called: FxHashSet<Atom>,
    /// The parameter that each position lies in.
    roots: PrimaryMap<Position, Position>,
    sites: FxHashMap<(Position, Unknown), Position>,
}

impl Probes {
    pub fn is_in_use(&self) -> bool {
        !self.demands.is_empty()
    }

    /// The probe of a parameter. The first is [`Probe::UNKNOWN`].
    pub fn parameter(&mut self) -> Probe {
        self.demands.push(Demands::default());
        Probe { position: self.roots.push(self.roots.next_key()), ..Probe::UNKNOWN }
    }

    /// The probe one step on, for the constraint that puts it into `site`.
    pub fn follow(&mut self, from: Probe, step: Step, site: Unknown) -> Option<Probe> {
        from.within(
            step.kinds() | if step.kinds() == Kinds::PAIR { Kinds::ARRAY } else { Kinds::empty() },
        )?;
        if from.position == Probe::UNKNOWN.position {
            return Some(Probe::UNKNOWN);
        }
        let root = self.roots[from.position];
        let position = *self.sites.entry((root, site)).or_insert_with(|| {
            self.demands.push(Demands::default());
            self.roots.push(root)
        });
        self.demands[from.position].steps.push((step, position));
        Some(Probe { position, ..Probe::UNKNOWN })
    }

    /// What calling a probe gives. The arguments are not known if some are spread.
    pub fn call(
        &mut self,
        callee: Probe,
        arguments: Option<Vec<Unknown>>,
        site: Unknown,
    ) -> Option<Probe> {
        self.note_check(Atom::Probe(callee), &Shape::of(Kinds::FUNCTION));
        self.sees_state = true;
        let Some(arguments) = arguments else { return Some(Probe::UNKNOWN) };
        let result = self.follow(callee, Step::Result, site)?;
        self.demands[callee.position].calls.push(arguments);
        Some(result)
    }

    pub fn note_test(&mut self, atom: Atom, shape: &Shape) {
        let Atom::Probe(Probe { position, alike: false, .. }) = atom else { return };
        let demands = &mut self.demands[position];
        match shape.literals[..] {
            [] if shape.kinds == Kinds::FALSE => {}
            [] => demands.tests.push(if shape.pairs { Kinds::PAIR } else { shape.kinds }),
            [Literal::String(string)] => demands.strings.push(string),
            _ => {}
        }
    }

    pub fn note_check(&mut self, atom: Atom, shape: &Shape) {
        let Atom::Probe(Probe { position, kinds, .. }) = atom else { return };
        let mut accepted = shape.possible_kinds();
        accepted.set(Kinds::ARRAY, shape.kinds.contains(Kinds::ARRAY));
        self.demands[position].passed |= kinds & accepted;
        self.demands[position].failed |= kinds - accepted;
    }

    pub fn note_error(&mut self, atom: Atom) {
        if let Atom::Probe(Probe { position, kinds, .. }) = atom {
            self.demands[position].refused |= kinds;
        }
    }

    /// Notes the probes on each side of `+` or `<`, and the kinds of all else that is there.
    pub fn note_alike(&mut self, probes: &[Vec<Probe>; 2], decided: [Kinds; 2]) {
        for (side, other) in [(0, 1), (1, 0)] {
            for &probe in &probes[side] {
                let wanted =
                    if decided[other].is_empty() { Kinds::ADDABLE } else { decided[other] };
                self.note_check(Atom::Probe(probe), &Shape::of(wanted));
                self.alike.extend(probes[other].iter().map(|met| (probe.position, met.position)));
            }
        }
    }
}
