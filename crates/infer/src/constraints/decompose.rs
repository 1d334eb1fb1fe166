//! What follows from `atom ⊆ α` and a constraint on `α`: the decomposition of appendix B.

use castoff_core::role::Part;
use castoff_core::survey::Effects;
use castoff_core::{CastId, Kinds, Literal, Shape};
use smallvec::SmallVec;

use super::probe::{Probe, Step};
use super::solve::{Atom, InstanceId, Solver, Unknown, Watcher};
use super::system::{Constraint, Constructor, PatternId, Var};

impl Solver<'_> {
    pub fn show(&mut self, atom: Atom, watcher: Watcher) {
        self.steps += 1;
        match watcher {
            Watcher::Into(kinds, to) => {
                if matches!(atom, Atom::Probe(_)) || self.kinds(atom).within(kinds) {
                    self.add(atom, to);
                }
            }
            Watcher::Project(part, to) => {
                self.probes.chooses |= part == Part::Element;
                if let Atom::Probe(probe) = atom {
                    let inner = self.probes.follow(probe, Step::Part(part), to);
                    inner.into_iter().for_each(|inner| self.add(Atom::Probe(inner), to));
                }
                self.watch_part(atom, part, watcher, Watcher::Into(Kinds::all(), to));
            }
            Watcher::Inside { pattern: id, depth, whole, to } => {
                let pattern = &self.system.patterns[id];
                match pattern.path.get(depth) {
                    None if self.within(atom, &pattern.shape, pattern.matches).is_empty() => {}
                    Some(&part) if !matches!(atom, Atom::Probe(_)) => {
                        let deeper = Watcher::Inside { pattern: id, depth: depth + 1, whole, to };
                        self.watch_part(atom, part, watcher, deeper);
                    }
                    _ => self.add(whole, to),
                }
            }
            Watcher::Constraint(set, index, instance) => {
                self.constrain(atom, &self.system.sets[set][index], instance);
            }
        }
    }

    pub fn literal(&self, literal: Literal) -> Atom {
        match literal {
            Literal::String(string) => Atom::String(string),
            Literal::Number(number) if self.system.numbers.contains(&(number + 0.0).to_bits()) => {
                Atom::Number((number + 0.0).to_bits())
            }
            _ => Atom::Plain(literal.kind()),
        }
    }

    /// Shows `inner` all that a part of `atom` may hold. `outer` is what was shown the atom.
    fn watch_part(&mut self, atom: Atom, part: Part, outer: Watcher, inner: Watcher) {
        let mut may_lack = part == Part::Element;
        if let Atom::Made(id, instance) = atom {
            match (&self.system.constructors[id], part) {
                (Constructor::Empty, Part::Field(_)) => may_lack = true,
                (&Constructor::Record { base, name, value }, Part::Field(field)) => match value {
                    _ if name != field => self.watch(self.resolve(base, instance), outer),
                    Some(value) => self.watch(self.resolve(value, instance), inner),
                    None => may_lack = true,
                },
                (Constructor::Sequence { elements, rest, .. }, Part::Head | Part::Tail) => {
                    let own = elements.get(usize::from(part == Part::Tail));
                    may_lack = own.is_none() && self.may_grow();
                    let held = own.or(rest.as_ref()).map(|&var| self.resolve(var, instance));
                    held.into_iter().for_each(|held| self.watch(held, inner));
                }
                (Constructor::Sequence { elements, rest, .. }, Part::Element) => {
                    for &element in elements.iter().chain(rest) {
                        self.watch(self.resolve(element, instance), inner);
                    }
                }
                _ => return,
            }
        }
        if self.kinds(atom).intersects(Kinds::INDEXABLE) {
            self.written_to(part).into_iter().for_each(|written| self.watch(written, inner));
        }
        if may_lack {
            self.show(Atom::Plain(Kinds::UNDEFINED), inner);
        }
    }

    /// The variables for all that may be written to a part.
    pub fn written_to(&self, part: Part) -> SmallVec<[Unknown; 3]> {
        let stores = self
            .stores
            .iter()
            .filter(|store| Effects::writing(store.0).intersects(Effects::writing(part)));
        stores.map(|store| store.1).filter(|_| !self.ignores_writes).collect()
    }

    /// Whether any pair or array may get longer.
    pub fn may_grow(&self) -> bool {
        !self.ignores_writes && self.stores.iter().any(|store| store.0 == Part::Element)
    }

    /// `atom ∩ shape`, or `atom ∩ ¬shape`.
    fn within(&self, atom: Atom, shape: &Shape, matches: bool) -> SmallVec<[Atom; 2]> {
        let kinds = self.kinds(atom);
        let listed = shape.literals.iter().filter(|literal| kinds.contains(literal.kind()));
        let mut listed = listed.map(|&literal| self.literal(literal));
        let [inside, outside] = match atom {
            Atom::Probe(probe) => {
                let pairs = if shape.pairs { Kinds::PAIR } else { Kinds::empty() };
                let doubtful = shape.pairs && self.may_grow();
                let doubtful = if doubtful { Kinds::INDEXABLE } else { Kinds::empty() };
                let wanted = if matches { shape.kinds | pairs } else { !(shape.kinds | pairs) };
                let narrowed = probe.within(wanted | doubtful).map(Atom::Probe);
                return narrowed.into_iter().chain(listed.filter(|_| matches)).collect();
            }
            _ if kinds.within(shape.kinds) => [true, false],
            Atom::Plain(_) if matches => return listed.collect(),
            Atom::Plain(_) => [false, true],
            Atom::Number(_) | Atom::String(_) => {
                let is_listed = listed.any(|literal| literal == atom);
                [is_listed, !is_listed]
            }
            Atom::Made(id, _) => match &self.system.constructors[id] {
                Constructor::Sequence { elements, rest, .. } if shape.pairs => {
                    let (length, is_open) = (elements.len(), rest.is_some() || self.may_grow());
                    [length == 2 || length < 2 && is_open, length != 2 || is_open]
                }
                _ => [false, true],
            },
        };
        (if matches { inside } else { outside }).then_some(atom).into_iter().collect()
    }

    /// The kinds of `atom` that may match a pattern with no path, and those that may not.
    fn split(&self, atom: Atom, pattern: PatternId) -> [Kinds; 2] {
        let pattern = &self.system.patterns[pattern];
        [pattern.matches, !pattern.matches].map(|side| {
            self.within(atom, &pattern.shape, side).iter().map(|&part| self.kinds(part)).collect()
        })
    }

    fn constrain(&mut self, atom: Atom, constraint: &Constraint, instance: InstanceId) {
        let at = |var| self.resolve(var, instance);
        match *constraint {
            Constraint::Intersect(_, id, to) => {
                let (to, pattern) = (at(to), &self.system.patterns[id]);
                if !pattern.path.is_empty() {
                    return self
                        .show(atom, Watcher::Inside { pattern: id, depth: 0, whole: atom, to });
                }
                for part in self.within(atom, &pattern.shape, pattern.matches) {
                    self.add(part, to);
                }
            }
            Constraint::Test(_, pattern, to) => {
                let (to, sides) = (at(to), self.split(atom, pattern));
                for (side, answer) in sides.into_iter().zip([Kinds::TRUE, Kinds::FALSE]) {
                    if !side.is_empty() {
                        self.add(Atom::Plain(answer), to);
                    }
                }
                self.probes.note_test(atom, &self.system.patterns[pattern].shape);
            }
            Constraint::When(_, answer, set) => {
                if self.kinds(atom).contains(Kinds::of_boolean(answer)) {
                    self.bring_into_force(set, instance);
                    self.probes.chooses = true;
                    self.probes.note_test(atom, &Shape::of(Kinds::TRUE));
                }
            }
            Constraint::Check(_, pattern, cast) => {
                let [passing, failing] = self.split(atom, pattern);
                self.arrive(cast, instance, passing, failing);
                self.probes.note_check(atom, &self.system.patterns[pattern].shape);
            }
            Constraint::Refuse(_) => self.probes.note_error(atom),
            Constraint::Alike { left, right, result, cast } => {
                let [left, right, result] = [left, right, result].map(at);
                self.alike([left, right], result, cast, instance);
            }
            Constraint::Apply { ref arguments, spread, result, cast, .. } => {
                self.apply(atom, arguments, spread, at(result), cast, instance);
            }
            Constraint::Instantiate(scheme, to, mention) => {
                let to = at(to);
                if self.kinds(atom) == Kinds::FUNCTION && self.renewed.insert(to) {
                    let ty = self.instantiate(scheme, instance, false, Some(mention));
                    self.watch(ty, Watcher::Into(Kinds::FUNCTION, to));
                }
            }
            _ => unreachable!("the other constraints watch nothing themselves"),
        }
    }

    /// Records what reaches a cast. `failing` goes into its error term.
    fn arrive(&mut self, cast: CastId, instance: InstanceId, passing: Kinds, failing: Kinds) {
        let arrivals = self.arrivals.entry(cast).or_default();
        arrivals.passing |= passing;
        arrivals.failing |= failing;
        if !failing.is_empty() {
            self.failures.push((cast, self.instances[instance].blame));
        }
    }

    fn alike(&mut self, sides: [Unknown; 2], result: Unknown, cast: CastId, instance: InstanceId) {
        let [left, right] = sides.map(|side| self.bounds[side].kinds);
        if left.is_empty() || right.is_empty() {
            return;
        }
        let failing = if left == Kinds::ADDABLE { right } else { right - left };
        self.arrive(cast, instance, left & right, failing);
        // A probe that may be a number or a string stands for either, and so does its sum.
        let (mut decided, mut undecided) = ([Kinds::empty(); 2], [Vec::new(), Vec::new()]);
        for (index, side) in sides.into_iter().enumerate() {
            if !self.probes.is_in_use() {
                decided[index] = self.bounds[side].kinds;
                continue;
            }
            self.steps += self.bounds[side].atoms.len();
            for &atom in &self.bounds[side].atoms {
                match atom {
                    Atom::Probe(probe) if probe.kinds.contains(Kinds::ADDABLE) => {
                        undecided[index].push(probe);
                    }
                    _ => decided[index] |= self.kinds(atom) & Kinds::ADDABLE,
                }
            }
        }
        for kind in ((decided[0] & right | left & decided[1]) & Kinds::ADDABLE).iter() {
            self.add(Atom::Plain(kind), result);
        }
        for &probe in undecided[0].iter().filter(|_| !undecided[1].is_empty()) {
            self.add(Atom::Probe(Probe { kinds: Kinds::ADDABLE, alike: true, ..probe }), result);
        }
        self.probes.note_alike(&undecided, decided);
    }

    /// `α → β ⊆ α′ → β′` gives `α′ ⊆ α` and `β ⊆ β′`.
    fn apply(
        &mut self,
        callee: Atom,
        arguments: &[Var],
        spread: Option<Var>,
        to: Unknown,
        cast: CastId,
        user: InstanceId,
    ) {
        let arguments: Vec<_> = arguments.iter().map(|&var| self.resolve(var, user)).collect();
        let spread = spread.map(|var| self.resolve(var, user));
        let Atom::Made(id, instance) = callee else {
            if let Atom::Probe(probe) = callee
                && let Some(result) =
                    self.probes.call(probe, spread.is_none().then_some(arguments), to)
            {
                self.add(Atom::Probe(result), to);
            }
            return self.arrive(cast, user, Kinds::empty(), self.kinds(callee));
        };
        let Constructor::Function { ref parameters, rest, result, .. } =
            self.system.constructors[id]
        else {
            return self.arrive(cast, user, Kinds::empty(), self.kinds(callee));
        };
        let (given, required) = (arguments.len(), parameters.len());
        let may_pass =
            (given >= required || spread.is_some()) && (given <= required || rest.is_some());
        let may_fail = given < required || rest.is_none() && (given > required || spread.is_some());
        let [passing, failing] =
            [may_pass, may_fail].map(|may| if may { Kinds::FUNCTION } else { Kinds::empty() });
        self.arrive(cast, user, passing, failing);
        if !may_pass {
            return;
        }
        for index in 0..given.max(required) + 1 {
            let parameter = parameters.get(index).copied().or(rest);
            if let Some((argument, parameter)) =
                arguments.get(index).copied().or(spread).zip(parameter)
            {
                self.include(argument, self.resolve(parameter, instance));
            }
        }
        self.include(self.resolve(result, instance), to);
        self.probes.called.insert(callee);
    }
}
