//! Breaking a constraint on a pair or a function into constraints on its parts, as in appendix B of
//! the paper.
//!
//! When a value arrives in a variable, each use of that variable is applied to it. Say the value is
//! `pair(α, β)`, and the use takes its head into `δ`. That is the constraint `pair(α, β) ⊆ pair(δ,
//! 1)`, and it gives `α ⊆ δ`.
//!
//! If the value is an input, its parts are not known yet. The use is then recorded as a [`Step`],
//! and a new input stands for the part. Each use makes just one such input, so there are finitely
//! many.

use castoff_core::Kinds;
use castoff_core::role::Part;
use castoff_core::survey::Effects;

use super::condition::{Clause, Condition};
use super::filter::Filter;
use super::solution::{Action, Atom, Demand, Input, Made, Site, Step, Trigger, Unknown};
use super::solve::Solver;
use super::system::{Arity, Base, Call, Form, PatternId, WRITABLE};

/// The kinds that have a part.
pub fn owners(part: Part) -> Kinds {
    if matches!(part, Part::Field(_)) { Kinds::RECORD } else { Kinds::INDEXABLE }
}

impl Solver<'_, '_> {
    /// Takes `action` on as much of `atom` as passes `filter`.
    pub fn show(&mut self, atom: Atom, filter: Filter, action: Action, when: Condition) {
        self.inference.count_step();
        let filters = &mut self.inference.system.filters;
        let passes = match atom {
            Atom::Input(input, own) => {
                let both = filters.and(own, filter);
                if !both.is_empty() {
                    self.act(Atom::Input(input, both), action, when);
                }
                return;
            }
            Atom::Base(Base::Kind(kind)) if !filter.kinds.contains(kind) => {
                let listed = filters.listed(filter).into_iter();
                for constant in listed.filter(|&constant| constant.kind() == kind) {
                    self.act(Atom::Base(Base::Constant(constant)), action, when);
                }
                return;
            }
            Atom::Base(Base::Constant(constant)) => filters.has(filter, constant),
            Atom::Base(Base::Hole) => filter.hole,
            Atom::Made(made) if self.is_sequence(made) => {
                let constructor = &self.solution.made[made];
                let (length, later) = (constructor.elements().len(), constructor.later());
                let passes =
                    filter.kinds.contains(if length == 2 { Kinds::PAIR } else { Kinds::ARRAY });
                if !passes && filter.changing && self.may_change_length(made) {
                    self.defer(later, Filter::ANYTHING, Trigger::Grown(made), action, when);
                }
                passes
            }
            _ => filter.kinds.contains(self.kinds(atom)),
        };
        if passes {
            self.act(atom, action, when);
        }
    }

    fn is_sequence(&self, made: Made) -> bool {
        matches!(self.solution.made[made].form, Form::Sequence { .. })
    }

    /// Whether later elements can make a sequence a pair, or stop it being one.
    fn may_change_length(&self, made: Made) -> bool {
        let constructor = &self.solution.made[made];
        matches!(constructor.form, Form::Sequence { is_rest: true, .. })
            || constructor.elements().len() <= 2
                && self.inference.writes.contains(Effects::WRITES_LATER)
    }

    /// The kinds of an atom, as messages name them.
    fn kinds(&self, atom: Atom) -> Kinds {
        match atom {
            Atom::Base(Base::Kind(kind)) => kind,
            Atom::Base(Base::Constant(constant)) => constant.kind(),
            Atom::Base(Base::Missing | Base::Hole) => Kinds::UNDEFINED,
            Atom::Input(_, filter) => self.inference.system.filters.kinds(filter),
            Atom::Made(made) => match self.solution.made[made].form {
                Form::Sequence { kind, .. } => kind,
                Form::Empty | Form::Record(_) => Kinds::RECORD,
                Form::Function { .. } => Kinds::FUNCTION,
            },
        }
    }

    /// Takes `action` on the atom of `trigger`, once `unknown` has something that passes `filter`.
    fn defer(
        &mut self,
        unknown: Unknown,
        filter: Filter,
        trigger: Trigger,
        action: Action,
        when: Condition,
    ) {
        let actions = &mut self.memory.actions;
        let id = *self.memory.action_ids.entry(action).or_insert_with(|| actions.push(action));
        self.watch(unknown, filter, Action::Then(trigger, id), when);
    }

    /// `condition`, and that `atom` has a value.
    fn given(&mut self, atom: Atom, condition: Condition) -> Condition {
        let Atom::Input(input, filter) = atom else { return condition };
        let inhabited = self.solution.conditions.of_clause(Clause { input, filter });
        self.and(condition, inhabited)
    }

    fn act(&mut self, atom: Atom, action: Action, when: Condition) {
        match (action, atom) {
            (Action::Into(to), _) => self.add(atom, to, when),
            (Action::Enable(set, instance), _) => {
                let when = self.given(atom, when);
                self.bring_into_force(set, instance, when);
            }
            (Action::Then(trigger, action), _) => {
                let when = self.given(atom, when);
                let atom = match trigger {
                    Trigger::Grown(made) => Atom::Made(made),
                    Trigger::Hole => Atom::Base(Base::Missing),
                };
                self.act(atom, self.memory.actions[action], when);
            }
            (Action::Pass(cast), _) => {
                let kinds = self.kinds(atom);
                self.inference.passing[cast] |= kinds;
            }
            (Action::Inside { pattern, depth, whole, to }, _) => {
                let path = &self.inference.system.patterns[pattern].path;
                match atom {
                    Atom::Made(made) if usize::from(depth) < path.len() => {
                        self.match_part(made, (pattern, depth), whole, to, when);
                    }
                    _ => {
                        let when = self.given(atom, when);
                        self.add(Atom::Made(whole), to, when);
                    }
                }
            }
            (_, Atom::Input(input, filter)) => self.record(input, filter, action, when),
            (Action::Demand(demand), _) => self.demand(atom, demand, when),
            (Action::Match(pattern, to), Atom::Made(made)) => {
                self.match_part(made, (pattern, 0), made, to, when);
            }
            (Action::Load(part, to), Atom::Made(made)) => {
                self.watch_part(made, part, Filter::VALUES, Action::Into(to), action, when);
            }
            (Action::Store(part, value), Atom::Made(made)) if self.is_sequence(made) => {
                let index =
                    WRITABLE.iter().position(|&it| it == part).expect("records never change");
                self.include(value, self.solution.made[made].writes[index], when);
            }
            (Action::Apply(site), Atom::Made(made)) => self.apply(made, site, when),
            (Action::Escape, Atom::Made(made)) => self.release(made),
            _ => {}
        }
    }

    /// Looks at the part of `made` that comes next on the path of a pattern.
    fn match_part(
        &mut self,
        made: Made,
        (pattern, depth): (PatternId, u8),
        whole: Made,
        to: Unknown,
        when: Condition,
    ) {
        let own = &self.inference.system.patterns[pattern];
        let next = own.path.get(usize::from(depth) + 1);
        let filter = next.map_or(own.filter, |&next| Filter::of(owners(next)));
        let [outer, inner] =
            [depth, depth + 1].map(|depth| Action::Inside { pattern, depth, whole, to });
        self.watch_part(made, own.path[usize::from(depth)], filter, inner, outer, when);
    }

    /// Takes the action `inner` on all that a part of `made` may hold and that passes `filter`. A
    /// record that lacks the field leaves that to the record that it extends, by the action `outer`.
    fn watch_part(
        &mut self,
        made: Made,
        part: Part,
        filter: Filter,
        inner: Action,
        outer: Action,
        when: Condition,
    ) {
        let constructor = &self.solution.made[made];
        let absent = Atom::Base(Base::Kind(Kinds::UNDEFINED));
        match (constructor.form, part) {
            (Form::Empty, Part::Field(_)) => self.show(absent, filter, inner, when),
            (Form::Record(name), Part::Field(field)) => match constructor.reads[..] {
                [base, ..] if name != field => self.watch(base, Filter::VALUES, outer, when),
                [_, value] => self.watch(value, filter, inner, when),
                _ => self.show(absent, filter, inner, when),
            },
            (Form::Sequence { .. }, Part::Head | Part::Tail | Part::Element) => {
                let (length, later) = (constructor.elements().len(), constructor.later());
                let indices = match part {
                    Part::Head => 0..1,
                    Part::Tail => 1..2,
                    _ => 0..length,
                };
                let may_meet_hole = part == Part::Element || indices.end > length;
                for index in indices.filter(|&index| index < length) {
                    self.watch(self.solution.made[made].reads[index], filter, inner, when);
                }
                self.watch(later, filter, inner, when);
                if may_meet_hole && filter.kinds.contains(Kinds::UNDEFINED) {
                    self.defer(later, Filter::HOLE, Trigger::Hole, inner, when);
                }
            }
            _ => {}
        }
    }

    /// Whether a call of `made` may pass the check of its arguments, and whether it may fail it.
    fn takes(&self, made: Made, arity: Arity) -> [bool; 2] {
        let constructor = &self.solution.made[made];
        if !matches!(constructor.form, Form::Function { .. }) {
            return [false, true];
        }
        let (required, rest) = constructor.parameters();
        let (given, required) = (arity.fixed as usize, required.len());
        let may_pass =
            (given >= required || arity.spreads) && (given <= required || rest.is_some());
        let may_fail = given < required || rest.is_none() && (given > required || arity.spreads);
        [may_pass, may_fail]
    }

    fn demand(&mut self, atom: Atom, demand: Demand, when: Condition) {
        match (demand, atom) {
            (Demand::Refuse, _) => {}
            (Demand::FailUnlessTakes(arity, _), Atom::Made(made))
                if !self.takes(made, arity)[1] => {}
            (Demand::Fail(term) | Demand::FailUnlessTakes(_, term), _) => {
                self.fail(term, self.kinds(atom), when);
            }
        }
    }

    /// `α → β ⊆ α′ → β′` gives `α′ ⊆ α` and `β ⊆ β′`.
    fn apply(&mut self, callee: Made, site: Site, when: Condition) {
        let Call { arity, arguments, result } = self.solution.calls[site].clone();
        if !self.takes(callee, arity)[0] {
            return;
        }
        let function = self.solution.made[callee].clone();
        let (required, rest) = function.parameters();
        let spread = arguments.last().filter(|_| arity.spreads);
        for index in 0..arguments.len().max(required.len() + 1) {
            let argument = arguments.get(index).or(spread).copied();
            if let Some((argument, parameter)) = argument.zip(required.get(index).copied().or(rest))
            {
                self.include(argument, parameter, when);
            }
        }
        self.include(function.result(), result, when);
    }

    /// Lets code outside the definition read and write a value.
    fn release(&mut self, made: Made) {
        let constructor = self.solution.made[made].clone();
        for read in constructor.reads {
            self.escape(read);
        }
        for (index, written) in constructor.writes.into_iter().enumerate() {
            if !self.is_sequence(made) {
                self.open(written, Filter::VALUES);
            } else if self.inference.writes.contains(Effects::writing(WRITABLE[index])) {
                let is_element = WRITABLE[index] == Part::Element;
                self.open(written, if is_element { Filter::ANYTHING } else { Filter::VALUES });
            }
        }
    }

    /// Records a use of an input, for whoever instantiates the scheme to carry out.
    fn record(&mut self, input: Input, filter: Filter, action: Action, when: Condition) {
        let filters = &mut self.inference.system.filters;
        let wanted = match action {
            Action::Demand(demand) => {
                let old = self.solution.demands.get(&(input, filter, demand)).copied();
                let new = old.map_or(when, |old| self.or(old, when));
                self.solution.demands.insert((input, filter, demand), new);
                return;
            }
            Action::Match(pattern, _) => owners(self.inference.system.patterns[pattern].path[0]),
            Action::Load(part, _) | Action::Store(part, _) => owners(part),
            Action::Apply(_) => Kinds::FUNCTION,
            _ => return,
        };
        let filter = filters.and(filter, Filter::of(wanted));
        if filter.is_empty() {
            return;
        }
        let step = self.step(action);
        if !self.solution.inputs[input].contains(&step) {
            self.solution.inputs[input].push(step);
        }
        match (action, step) {
            (Action::Match(_, to), Step::Match(_, next)) => {
                self.add(Atom::Input(next, filter), to, when)
            }
            (Action::Load(_, to), Step::Load(_, next)) => {
                self.add(Atom::Input(next, Filter::VALUES), to, when);
            }
            (Action::Store(_, value), Step::Store(_, stored)) => self.include(value, stored, when),
            (Action::Apply(site), Step::Apply(outgoing, next)) => {
                let [own, outgoing] = [site, outgoing].map(|it| self.solution.calls[it].clone());
                for (argument, given) in own.arguments.into_iter().zip(outgoing.arguments) {
                    self.include(argument, given, when);
                }
                self.add(Atom::Input(next, Filter::VALUES), own.result, when);
            }
            _ => unreachable!("a step has the form of its action"),
        }
    }

    /// The step of an action. What it hands out gets variables of its own, which hold only what
    /// comes under the action's condition, so the step itself needs none.
    fn step(&mut self, action: Action) -> Step {
        if let Some(&known) = self.memory.steps.get(&action) {
            return known;
        }
        let next = self.solution.inputs.push(Vec::new());
        let step = match action {
            Action::Match(pattern, _) => Step::Match(pattern, next),
            Action::Load(part, _) => Step::Load(part, next),
            Action::Store(part, _) => Step::Store(part, self.outgoing()),
            Action::Apply(site) => {
                let own = self.solution.calls[site].clone();
                let arguments = own.arguments.iter().map(|_| self.outgoing()).collect();
                Step::Apply(self.solution.calls.push(Call { arguments, ..own }), next)
            }
            _ => unreachable!("no other action is a step"),
        };
        self.memory.steps.insert(action, step);
        step
    }

    fn outgoing(&mut self) -> Unknown {
        let unknown = self.unknown();
        self.escape(unknown);
        unknown
    }
}
