//! The domain to print for a function, from what happened to its probes.
//!
//! Positions that one step leads to from the same place are merged, which turns the walk down a list
//! into a recursive type. The result was solved for every argument, so any domain gives a true
//! arrow, as long as it binds the variables. This one leaves out the kinds that make a cast fail.

use std::collections::BTreeMap;

use castoff_core::role::Part;
use castoff_core::{Kinds, Program};
use castoff_types::notation::{Graph, Member, Node};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::probe::{Demands, Position, Probes, Step};

/// The positions that stand for each other, by the first of them.
pub struct Domains {
    first: SecondaryMap<Position, Option<Position>>,
    classes: BTreeMap<Position, Class>,
}

#[derive(Default)]
pub struct Class {
    pub demands: Demands,
    pub steps: BTreeMap<Step, Position>,
    /// The kinds that the domain has here, besides the strings that are compared with.
    pub kinds: Kinds,
    /// Whether it meets another at `+` or `<`, and nothing says if they are numbers or strings.
    pub is_overloaded: bool,
}

impl Domains {
    pub fn of(probes: &Probes) -> Self {
        let mut domains = Self { first: SecondaryMap::new(), classes: BTreeMap::new() };
        domains.merge(probes);
        for (position, new) in &probes.demands {
            let (first, steps) = (domains.first(position), new.steps.iter());
            let steps: Vec<_> = steps.map(|&(step, next)| (step, domains.first(next))).collect();
            let class = domains.classes.entry(first).or_default();
            class.steps.extend(steps);
            let all = &mut class.demands;
            (all.failed, all.passed) = (all.failed | new.failed, all.passed | new.passed);
            all.refused |= new.refused;
            all.tests.extend(&new.tests);
            all.strings.extend(&new.strings);
            all.calls.extend(new.calls.iter().cloned());
        }
        for class in domains.classes.values_mut() {
            let Demands { failed, passed, refused, ref tests, .. } = class.demands;
            let unharmed = if failed.is_all() { passed } else { !failed };
            class.kinds = (unharmed | tests.iter().copied().collect()) - refused;
        }
        domains.settle_overloading(probes);
        domains.end_lists();
        domains
    }

    /// The position that stands for `position`.
    pub fn first(&self, position: Position) -> Position {
        std::iter::successors(Some(position), |&at| self.first[at]).last().unwrap_or(position)
    }

    pub fn class(&self, position: Position) -> &Class {
        &self.classes[&self.first(position)]
    }

    /// The classes that `start` leads to in one step or more.
    pub fn under(&self, start: Position) -> FxHashSet<Position> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![start]);
        while let Some(position) = pending.pop() {
            pending.extend(self.class(position).steps.values().filter(|&&next| found.insert(next)));
        }
        found
    }

    fn merge(&mut self, probes: &Probes) {
        loop {
            let mut targets = BTreeMap::new();
            let mut steps = probes.demands.iter().flat_map(|(from, demands)| {
                demands.steps.iter().map(move |&(step, to)| (from, step, to))
            });
            let mut merged = false;
            for (from, step, to) in &mut steps {
                let known = *targets.entry((self.first(from), step)).or_insert(to);
                // A head or a tail is an element too.
                let others =
                    [Part::Head, Part::Tail].map(|part| (self.first(from), Step::Part(part)));
                let element = targets.get(&(self.first(from), Step::Part(Part::Element))).copied();
                let parts = others.iter().filter_map(|key| Some((*targets.get(key)?, element?)));
                for (one, other) in parts.chain([(known, to)]).collect::<Vec<_>>() {
                    let (one, other) = (self.first(one), self.first(other));
                    if one != other {
                        (self.first[one.max(other)], merged) = (Some(one.min(other)), true);
                    }
                }
            }
            if !merged {
                return;
            }
        }
    }

    /// Gives the positions that meet at `+` or `<` the same choice of numbers and strings.
    fn settle_overloading(&mut self, probes: &Probes) {
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for &(one, other) in &probes.alike {
                let (first, theirs) = (self.first(one), self.class(other).kinds & Kinds::ADDABLE);
                let class = self.classes.entry(first).or_default();
                if class.kinds == Kinds::ADDABLE && theirs.bits().is_power_of_two() {
                    (class.kinds, is_settled) = (theirs, false);
                }
                class.is_overloaded = class.kinds == Kinds::ADDABLE;
            }
        }
        // The arrow for strings has them all, and that for numbers must have none.
        let overloaded = self.classes.values_mut().filter(|class| class.is_overloaded);
        overloaded.for_each(|class| class.demands.strings.clear());
    }

    /// Lets a chain of tails end in `null` if nothing else can end it.
    fn end_lists(&mut self) {
        let next = |&position: &Position| {
            let class = Some(self.class(position)).filter(|class| class.kinds == Kinds::PAIR)?;
            let tail = *class.steps.get(&Step::Part(Part::Tail))?;
            Some(self.class(tail).steps.get(&Step::Result).copied().unwrap_or(tail))
        };
        let endless = self.classes.keys().filter(|&&start| {
            std::iter::successors(next(&start), next).take(self.classes.len()).any(|at| at == start)
        });
        for position in endless.copied().collect::<Vec<_>>() {
            self.classes.entry(position).or_default().kinds |= Kinds::NULL;
        }
    }

    /// Leaves only some kinds in the domain at a position.
    pub fn restrict(&mut self, position: Position, kinds: Kinds) {
        let first = self.first(position);
        let class = self.classes.entry(first).or_default();
        class.kinds &= kinds;
        class.demands.strings.retain(|_| kinds.contains(Kinds::STRING));
    }

    /// Sees that the domain at a position has the values of a type, and lets a list end where it
    /// must. Returns the kinds that come where `+` and `<` leave a choice.
    pub fn admit(
        &mut self,
        program: &Program,
        start: (Position, Node),
        given: Given,
    ) -> Option<Kinds> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([start]), vec![(start, given.within)]);
        let mut overloaded = Kinds::empty();
        while let Some(((position, node), within)) = pending.pop() {
            let first = self.first(position);
            let is_list = position == start.0 || self.under(first).contains(&first);
            let class = self.classes.get_mut(&first)?;
            for member in given.graph.members(node) {
                let kinds = Kinds::of_member(member) & within;
                let is_listed = matches!(member, Member::StringLiteral(units)
                    if class.demands.strings.iter().any(|&id| program.strings.units(id) == &**units));
                if given.must_fit {
                    class.kinds |= if is_list { kinds & Kinds::NULL } else { Kinds::empty() };
                    (kinds.within(class.kinds) || is_listed).then_some(())?;
                }
                overloaded |=
                    if class.is_overloaded { kinds & Kinds::ADDABLE } else { Kinds::empty() };
                for (&step, &next) in class.steps.iter().filter(|it| it.0.kinds().intersects(kinds))
                {
                    let parts = parts(program, member, step)?.into_iter().map(|part| (next, part));
                    pending
                        .extend(parts.filter(|&it| seen.insert(it)).map(|it| (it, Kinds::all())));
                }
            }
        }
        Some(overloaded)
    }
}

/// The arguments that a domain is held against.
#[derive(Clone, Copy)]
pub struct Given<'g> {
    pub graph: &'g Graph,
    /// The kinds of the argument that this arrow is for.
    pub within: Kinds,
    /// Whether the function may return for a value that fails one of its casts elsewhere.
    pub must_fit: bool,
}

/// The types that `step` leads to from `member`, if it is sure to lead anywhere.
fn parts(program: &Program, member: &Member, step: Step) -> Option<Vec<Node>> {
    match (member, step) {
        (Member::Function(arrows), _) => Some(arrows.iter().map(|arrow| arrow.result).collect()),
        (Member::Record(fields), Step::Part(Part::Field(name))) => {
            let name = program.strings.text(name);
            Some(vec![fields.iter().find(|field| *field.name == name && !field.optional)?.ty])
        }
        (Member::Pair(..) | Member::Array { .. }, Step::Part(Part::Element)) => {
            Some(member.parts())
        }
        (Member::Pair(..) | Member::Array { rest: None, .. }, Step::Part(part)) => {
            Some(vec![*member.parts().get(usize::from(part == Part::Tail))?])
        }
        _ => None,
    }
}
