//! Choosing the values that a printed function type accepts at each [`Place`](super::places::Place).
//!
//! A scheme holds for every argument, since an argument that fails a cast only fills an error term.
//! So any domain gives a true arrow, and the choice here is only about what a reader expects: the
//! largest domain for which the error terms are empty. `(x, y) => x + y` has two of these, one of
//! numbers and one of strings, and gets an arrow for each.

use castoff_core::role::Part;
use castoff_core::{Kinds, Program};
use castoff_types::notation::{Arrow, Graph, Member, Node};
use rustc_hash::FxHashSet;

use super::describe::passes;
use super::filter::{Filter, Filters};
use super::outline::{Outline, When};
use super::places::{PlaceId, Places, Step};
use super::show::Calls;
use super::simplify::Premise;
use super::system::{System, Use, Var};
use crate::flow::Constant;
use crate::report::Aliases;

/// Whether a premise holds for some arguments in a domain, or for the program's own state.
pub fn holds(premise: &Premise, places: &Places, outline: &Outline, filters: &mut Filters) -> bool {
    premise.subjects.iter().any(|&input| {
        let mut brought = outline.brought_to(input);
        places
            .of_input(input)
            .into_iter()
            .any(|id| filters.meet(places[id].allowed, premise.filter))
            || outline.surroundings.is_some_and(|(solution, _)| {
                brought.any(|atom| passes(atom, premise.filter, solution, filters))
            })
    })
}

/// The domains of a scheme: one, or one of numbers and one of strings where `+` or `<` leave a choice.
pub fn choose(outline: &Outline, system: &mut System, aliases: Aliases) -> Option<Vec<Places>> {
    let mut places = Places::of(outline, system)?;
    let mut chooser = Chooser { outline, filters: &mut system.filters, overloads: Vec::new() };
    for id in places.ids() {
        places[id].allowed = chooser.unharmed(id, &places);
    }
    for &when in &outline.failures {
        chooser.note_overloads(when, None);
    }
    let overloads = chooser.overloads;
    places.unify_writes(outline, system);
    forget_inspections(&mut places, outline);
    complete(&mut places, system);
    if aliases.has_sound {
        narrow_to_sounds(&mut places, system);
    }

    let mut chooser = Chooser { outline, filters: &mut system.filters, overloads };
    chooser.propagate(&mut places);
    let mut undecided = places.ids();
    undecided.retain(|&id| places[id].is_undecided());
    if undecided.is_empty() {
        return Some(vec![places]);
    }
    let [numbers, strings] = [Kinds::STRING, Kinds::NUMBER].map(|left_out| {
        let mut places = places.clone();
        for &id in &undecided {
            places[id].allowed = chooser.filters.minus(places[id].allowed, Filter::of(left_out));
        }
        places
    });
    let are_strings_worse = chooser.violations(&strings) > chooser.violations(&numbers);
    Some(if are_strings_worse { vec![numbers] } else { vec![numbers, strings] })
}

struct Chooser<'c, 'o> {
    outline: &'c Outline<'o>,
    filters: &'c mut Filters,
    /// Premises that fill an error term if they all hold, and that ask for numbers or for strings.
    overloads: Vec<Vec<Premise>>,
}

/// Whether a premise is what `+` or `<` asks of one side in order to check the other.
pub fn is_overload(premise: &Premise) -> bool {
    premise.filter == Filter::of(Kinds::NUMBER) || premise.filter == Filter::of(Kinds::STRING)
}

impl Chooser<'_, '_> {
    /// The values at a place that fail no cast, and that do not lead to `error`.
    fn unharmed(&mut self, id: PlaceId, places: &Places) -> Filter {
        let (outline, inputs) = (self.outline, &places[id].inputs);
        let (mut harmed, mut refused, mut wanted) =
            (Filter::NOTHING, Filter::NOTHING, Filter::NOTHING);
        let mut surely_harmed = Filter::NOTHING;
        for (input, &(filter, usage, when)) in
            inputs.iter().flat_map(|&it| outline.uses(it).iter().map(move |usage| (it, usage)))
        {
            match usage {
                Use::Refuse => refused = self.filters.or(refused, filter),
                Use::Fail(_) if self.may_hold(when, places) => {
                    let mut failing = self.tested_for(inputs, when, filter);
                    let subject = Premise { subjects: vec![input], filter: failing };
                    let fails_one_of_two =
                        (failing.kinds & Kinds::ADDABLE).bits().is_power_of_two();
                    if fails_one_of_two && self.note_overloads(when, Some(subject)) {
                        failing = self.filters.minus(failing, Filter::of(Kinds::ADDABLE));
                    }
                    harmed = self.filters.or(harmed, failing);
                    if outline.alternatives(when).iter().any(Vec::is_empty) {
                        surely_harmed = self.filters.or(surely_harmed, failing);
                    }
                    if !failing.kinds.is_empty() {
                        let passing = self.filters.minus(Filter::VALUES, failing);
                        wanted = self.filters.or(wanted, passing);
                    }
                }
                _ => {}
            }
        }
        let mut allowed = self.filters.minus(Filter::VALUES, harmed);
        if self.filters.kinds(allowed).is_empty() {
            // Different branches ask for different things.
            let safe = self.filters.minus(wanted, surely_harmed);
            allowed = if safe.is_empty() { wanted } else { safe };
            // Where `+` is in doubt about the other side, numbers are the likelier.
            if allowed.kinds == Kinds::ADDABLE {
                allowed = Filter::of(Kinds::NUMBER);
            }
        }
        // A test for `null` or `undefined` shows that the function expects it.
        let tests = outline.premises().filter(|it| it.is_about(inputs));
        for test in tests.filter(|it| it.filter.kinds.within(Kinds::NULL | Kinds::UNDEFINED)) {
            allowed.kinds |= test.filter.kinds;
        }
        let accepted = self.filters.minus(allowed, refused);
        self.filters.filled(if accepted.is_empty() { allowed } else { accepted })
    }

    /// Whether anything can bring a set into force. What only the caller's later writes can is ignored.
    fn may_hold(&mut self, when: When, places: &Places) -> bool {
        let is_known = |&input: &Var| {
            !places.of_input(input).is_empty() || self.outline.brought_to(input).next().is_some()
        };
        let mut alternatives = self.outline.alternatives(when).iter();
        alternatives.any(|premises| premises.iter().all(|it| it.subjects.iter().any(is_known)))
    }

    /// The values of `filter` that pass the tests on the same `inputs` which lead to a set. A scheme
    /// does not know that it is the same value that was tested, but it nearly always is.
    fn tested_for(&mut self, inputs: &[Var], when: When, filter: Filter) -> Filter {
        let mut passing = None;
        for premises in self.outline.alternatives(when) {
            let own = premises.iter().filter(|it| it.is_about(inputs));
            if let Some(all) = own.map(|it| it.filter).reduce(|a, b| self.filters.and(a, b)) {
                passing = Some(self.filters.or(passing.unwrap_or(all), all));
            }
        }
        self.filters.and(filter, passing.unwrap_or(Filter::VALUES))
    }

    /// Notes the ways in which a set fills an error term by `+` or `<`, and says if it has no other.
    fn note_overloads(&mut self, when: When, subject: Option<Premise>) -> bool {
        let alternatives = self.outline.alternatives(when);
        let overloaded = alternatives.iter().filter(|premises| premises.iter().any(is_overload));
        let before = self.overloads.len();
        self.overloads
            .extend(overloaded.map(|it| it.iter().cloned().chain(subject.clone()).collect()));
        self.overloads.len() - before == alternatives.len()
    }

    /// The places of a premise that may have numbers or strings, of which it asks for one.
    fn undecided_in(premise: &Premise, places: &Places) -> Vec<PlaceId> {
        let asks_for_one = (premise.filter.kinds & Kinds::ADDABLE).bits().is_power_of_two();
        let all = premise.subjects.iter().flat_map(|&input| places.of_input(input));
        all.filter(|&id| asks_for_one && places[id].is_undecided()).collect()
    }

    /// Unit propagation: if all but one premise of an error are settled, the last must not hold.
    fn propagate(&mut self, places: &mut Places) {
        let mut index = 0;
        while let Some(premises) = self.overloads.get(index) {
            index += 1;
            let mut open = premises.iter().filter(|it| !Self::undecided_in(it, places).is_empty());
            if let (Some(last), None) = (open.next(), open.next())
                && premises.iter().all(|it| holds(it, places, self.outline, self.filters))
            {
                let failing = Filter::of(last.filter.kinds & Kinds::ADDABLE);
                for id in Self::undecided_in(last, places) {
                    places[id].allowed = self.filters.minus(places[id].allowed, failing);
                }
                index = 0;
            }
        }
    }

    fn violations(&mut self, places: &Places) -> usize {
        let mut all_hold = |premises: &[Premise]| {
            premises.iter().all(|it| holds(it, places, self.outline, self.filters))
        };
        self.overloads.iter().filter(|premises| all_hold(premises)).count()
    }
}

/// Takes the parts from each place that may hold anything and that is only looked into, as by `equal`.
fn forget_inspections(places: &mut Places, outline: &Outline) {
    let is_idle = |id: PlaceId| {
        let place = &places[id];
        let comes_out = place.inputs.iter().any(|input| outline.handed_on.contains(input));
        place.is_open() && place.calls.is_empty() && !place.is_written && !comes_out
    };
    let mut inspected = places.ids();
    inspected.retain(|&id| {
        places[id].is_open()
            && places[id].calls.is_empty()
            && places.under(id).into_iter().all(is_idle)
    });
    for id in inspected {
        places[id].steps.clear();
    }
}

/// Rounds a domain off, so that it reads as a person would write it.
fn complete(places: &mut Places, system: &mut System) {
    for id in places.ids() {
        let place = &mut places[id];
        if place.is_open() {
            place.allowed = Filter::VALUES;
        } else {
            if place.may_grow && place.allowed.kinds.intersects(Kinds::INDEXABLE) {
                place.allowed.kinds |= Kinds::INDEXABLE;
            }
            place.allowed.changing = place.allowed.kinds.contains(Kinds::INDEXABLE);
        }
        let shaped = if place.is_open() { place.shaped() } else { place.allowed.kinds };
        let steps: &[Step] = match shaped & Kinds::INDEXABLE {
            Kinds::PAIR if !place.steps.contains_key(&Step::ELEMENT) => &[Step::HEAD, Step::TAIL],
            Kinds::INDEXABLE if !place.shaped().contains(Kinds::PAIR) => &[Step::ELEMENT],
            _ => &[],
        };
        for &step in steps {
            places.follow(id, step);
        }
        // A pair that is only written at its head has a tail all the same.
        if places[id].shaped() & Kinds::INDEXABLE == Kinds::PAIR {
            places.follow(id, Step::HEAD);
            places.follow(id, Step::TAIL);
        }
    }
    // A chain of tails may end in `null` if nothing else can end it.
    let next = |&id: &PlaceId| {
        let place = Some(&places[id]).filter(|place| place.allowed.kinds == Kinds::PAIR)?;
        let tail = *place.steps.get(&Step::TAIL)?;
        Some(places[tail].steps.get(&Step::Result).copied().unwrap_or(tail))
    };
    let all = places.ids();
    let is_endless = |&id: &PlaceId| {
        let heads =
            |id: PlaceId| places[id].steps.get(&Step::HEAD).map(|&head| &places[head].inputs);
        let far_on = std::iter::successors(Some(id), next).nth(all.len());
        far_on.is_some_and(|far_on| heads(far_on) == heads(id) || places.under(id).contains(&id))
    };
    for id in all.iter().copied().filter(is_endless).collect::<Vec<_>>() {
        places[id].allowed = system.filters.or(places[id].allowed, Filter::of(Kinds::NULL));
    }
}

/// Takes a pair whose head is called with one argument, and whose tail has no parts, for a `Sound`.
fn narrow_to_sounds(places: &mut Places, system: &System) {
    for id in places.ids() {
        let step = |from: PlaceId, step: Step| places[from].steps.get(&step).copied();
        let Some((wave, duration)) = step(id, Step::HEAD).zip(step(id, Step::TAIL)) else {
            continue;
        };
        let Some(amplitude) = step(wave, Step::Result) else { continue };
        let may_be_number = |id: PlaceId| {
            places[id].steps.is_empty() && places[id].allowed.kinds.contains(Kinds::NUMBER)
        };
        let is_unary = places[wave].calls.iter().all(|&call| system.calls[call].arity.fixed == 1);
        if is_unary && may_be_number(duration) && may_be_number(amplitude) {
            let kinds = [Kinds::PAIR, Kinds::FUNCTION, Kinds::NUMBER, Kinds::NUMBER];
            for (id, kinds) in [id, wave, duration, amplitude].into_iter().zip(kinds) {
                places[id].allowed = Filter::of(kinds);
            }
        }
    }
}

/// What a domain lacks of the arguments of some calls.
#[derive(Default)]
pub struct Misfit {
    /// The values that come to a place and are not allowed there.
    values: Vec<(PlaceId, Filter)>,
    absent: Vec<PlaceId>,
    growing: Vec<PlaceId>,
    holes: Vec<PlaceId>,
    /// Whether no one shape suits the arguments: some values lie in pairs whose shape depends on a tag
    /// in their head, or in arrays that serve as records.
    pub needs_cases: bool,
}

impl Misfit {
    /// Holds arguments, which are types in `graph`, against the places of their parameters.
    pub fn of(
        arguments: impl Iterator<Item = (PlaceId, Node)>,
        rest: Option<PlaceId>,
        Calls { graph, gapped, .. }: Calls,
        (program, outline, places): (&Program, &Outline, &Places),
        filters: &mut Filters,
    ) -> Self {
        let mut misfit = Self::default();
        // With each place: its values, or none if they may be any; whether a call may return for one
        // that is not allowed; and whether it lies behind a tag.
        let mut pending: Vec<_> = arguments
            .map(|(id, node)| (id, Some(node), !outline.is_straight || Some(id) == rest, false))
            .collect();
        let mut seen = FxHashSet::default();
        while let Some((id, node, matters, is_under_tag)) = pending.pop() {
            let id = places.find(id);
            if !seen.insert((id, node, matters, is_under_tag)) {
                continue;
            }
            let place = &places[id];
            let is_tagged = place.steps.get(&Step::HEAD).is_some_and(|&head| {
                let mut tests = outline.premises().filter(|it| it.is_about(&places[head].inputs));
                tests.any(|it| !filters.listed(it.filter).is_empty())
            });
            for member in node.map_or(&[Member::Unknown][..], |node| graph.members(node)) {
                let values = values_of(member, program, filters);
                let lacking = filters.minus(values, place.allowed);
                if matters && !lacking.is_empty() {
                    misfit.values.push((id, lacking));
                    misfit.needs_cases |= is_under_tag;
                }
                if values.changing {
                    misfit.growing.push(id);
                }
                let steps =
                    place.steps.iter().filter(|(step, _)| step.kinds().intersects(values.kinds));
                for (&step, &next) in steps {
                    let (parts, may_lack) = match member {
                        Member::Function(arrows) if !arrows.is_empty() => {
                            let answers = arrows.iter().filter(|arrow| {
                                place
                                    .calls
                                    .iter()
                                    .any(|call| may_be_given(arrow, graph, &outline.messages[call]))
                            });
                            (answers.map(|arrow| Some(arrow.result)).collect(), false)
                        }
                        _ => parts(member, step, program),
                    };
                    if step == Step::ELEMENT && !places[next].is_open() && is_row(member, graph) {
                        misfit.needs_cases = true;
                    }
                    if matches!(member, Member::Array { rest: Some(rest), .. } if gapped.contains(rest))
                    {
                        misfit.holes.push(next);
                    }
                    let is_under_tag = is_under_tag || is_tagged && step == Step::TAIL;
                    let matters = matters || step == Step::ELEMENT;
                    pending
                        .extend(parts.into_iter().map(|part| (next, part, matters, is_under_tag)));
                    if may_lack && (matters || places[next].is_open()) {
                        misfit.absent.push(next);
                    }
                }
            }
        }
        misfit
    }

    /// How many numbers and strings are lacking, and then how many values of any kind.
    pub fn extent(&self) -> (usize, usize) {
        let is_addable = |it: &&(PlaceId, Filter)| {
            it.1.kinds.intersects(Kinds::ADDABLE) || it.1.kinds.is_empty()
        };
        (self.values.iter().filter(is_addable).count(), self.values.len())
    }

    /// Widens a domain until it lacks nothing.
    pub fn mend(&self, places: &mut Places, filters: &mut Filters) {
        let undefined = self.absent.iter().map(|&id| (id, Filter::of(Kinds::UNDEFINED)));
        for (id, values) in self.values.iter().copied().chain(undefined) {
            // Only the strings that the function compares with are listed.
            let whole = Filter::at_times(filters.kinds(values) & !Kinds::INDEXABLE | values.kinds);
            let wider =
                filters.or(places[id].allowed, Filter { changing: values.changing, ..whole });
            places[id].allowed = filters.or(wider, Filter::of(wider.kinds));
        }
        for &id in &self.absent {
            places[id].is_optional = true;
        }
        for &id in &self.holes {
            places[id].may_be_hole = true;
        }
        for &id in &self.growing {
            places[id].may_grow = true;
        }
    }
}

/// Whether an array of a fixed length has elements that have no kind in common.
fn is_row(member: &Member, graph: &Graph) -> bool {
    let kinds = |&node: &Node| {
        let kinds: Kinds = graph.members(node).iter().map(castoff_core::kinds_of_member).collect();
        let alike = [Kinds::BOOLEAN, Kinds::INDEXABLE | Kinds::NULL].into_iter();
        kinds | alike.filter(|group| group.intersects(kinds)).collect()
    };
    match member {
        Member::Array { elements, rest: None } => elements
            .iter()
            .map(kinds)
            .reduce(|common, next| common & next)
            .is_some_and(|it| it.is_empty()),
        _ => false,
    }
}

/// Whether an arrow that lists some calls may list one whose first argument is one of `messages`.
fn may_be_given(arrow: &Arrow, graph: &Graph, messages: &Option<Vec<Member>>) -> bool {
    let Some((messages, &first)) = messages.as_ref().zip(arrow.parameters.first()) else {
        return true;
    };
    let is_other = |it: &Member| matches!(it, Member::StringLiteral(_)) && !messages.contains(it);
    !graph.members(first).iter().all(is_other)
}

fn values_of(member: &Member, program: &Program, filters: &mut Filters) -> Filter {
    match member {
        Member::StringLiteral(units) if let Some(id) = program.strings.find(units) => {
            filters.only(vec![Constant::String(id)])
        }
        &Member::NumberLiteral(bits) => filters.only(vec![Constant::Number(bits)]),
        _ => Filter::of(castoff_core::kinds_of_member(member)),
    }
}

/// The types that `step` leads to from `member`, with none for one that may be any, and whether it
/// may lead nowhere.
fn parts(member: &Member, step: Step, program: &Program) -> (Vec<Option<Node>>, bool) {
    let known = |nodes: Vec<Node>| nodes.into_iter().map(Some).collect();
    match (member, step) {
        (Member::Record(fields), Step::Part(Part::Field(name))) => {
            let name = program.strings.text(name);
            match fields.iter().find(|field| *field.name == name) {
                Some(field) => (vec![Some(field.ty)], field.optional),
                None => (vec![None], true),
            }
        }
        (Member::Pair(..) | Member::Array { rest: None, .. }, Step::HEAD | Step::TAIL) => {
            (vec![Some(member.parts()[usize::from(step == Step::TAIL)])], false)
        }
        (Member::Pair(..) | Member::Array { .. }, Step::ELEMENT) => (known(member.parts()), false),
        // The head of an array that has grown may be a hole.
        (Member::Array { .. }, _) => (known(member.parts()), true),
        _ => (vec![None], matches!(step, Step::Part(Part::Field(_)))),
    }
}
