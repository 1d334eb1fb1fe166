//! Guessing the invariants of a loop or a recursion.
//!
//! Each place that changes gets a *template*: a symbol that stands for its value at the start of any
//! round. A guess is a term over templates and older symbols that is to be at least 0. For
//!
//! ```js
//! let edge = low;
//! for (let j = low; j < high; j = j + 1) { if (a[j] < pivot) { edge = edge + 1; } }
//! ```
//!
//! these guesses survive:
//!
//! | Guess | Why it was made |
//! | --- | --- |
//! | `edge >= low`, `j >= low` | Each starts at `low`, and only rises |
//! | `j <= high` | The loop's test compares the two |
//! | `edge <= j` | The two start out equal |

use super::claims::{Claim, Measure, Property};
use super::hints::{Comparison, Drift, Hints};
use super::numbers::Side;
use super::state::{Name, Place, State, Value};
use super::term::{Interval, Symbol, Term};
use super::walk::Walk;

/// A number that goes round a loop is guessed to stay within this size, so that its sums are exact.
pub const TAME: i128 = 1 << 40;
/// Guesses relate this many numbers in twos, and this many counters in threes.
const MOST_RELATED: usize = 7;
const MOST_SUMMED: usize = 4;
const MOST_THRESHOLDS: usize = 6;

/// A number or an array that changes.
pub struct Template {
    pub symbol: Symbol,
    pub place: Place,
    pub name: Name,
    pub first: Value,
    pub drift: Drift,
    /// For an array, the template of its length and the first value of that.
    pub length: Option<(Symbol, Term)>,
}

/// That `term + slack >= 0`. It is weakened by raising the slack, as far as that may go.
pub struct Guess {
    pub name: Name,
    pub term: Term,
    pub slack: i8,
    pub most_slack: i8,
}

/// That a claim holds at the start of each round. Its array and its end may have templates.
pub struct ClaimGuess {
    pub name: Name,
    pub claim: Claim,
    /// Whether a round may write to what it covers, so that it has to be proved again.
    pub is_renewed: bool,
}

#[derive(Default)]
pub struct Plan {
    pub templates: Vec<Template>,
    /// The places that change, and of which nothing is guessed.
    pub forgotten: Vec<Place>,
    pub guesses: Vec<Guess>,
    pub claims: Vec<ClaimGuess>,
}

impl Plan {
    /// Each template with the value that it starts from.
    pub fn first_values(&self) -> Vec<(Symbol, Term)> {
        let values = self.templates.iter().map(|it| (it.symbol, it.first.term.clone()));
        values.chain(self.templates.iter().filter_map(|it| it.length.clone())).collect()
    }

    pub fn changes(&self, place: &Place) -> bool {
        self.templates.iter().any(|it| it.place == *place) || self.forgotten.contains(place)
    }

    /// What stands for a place that changes.
    fn stand_in(&self, place: &Place) -> Option<Value> {
        self.templates.iter().find_map(|it| match &it.length {
            _ if it.place == *place => Some(Value { term: it.symbol.into(), ..it.first.clone() }),
            Some((length, _)) if *place == Place::Length(it.symbol) => Some(Value::whole(*length)),
            _ => None,
        })
    }

    fn numbers(&self) -> impl Iterator<Item = &Template> {
        self.templates.iter().filter(|it| it.first.is_whole)
    }
}

impl Template {
    /// How far it has moved.
    fn progress(&self) -> Term {
        &Term::from(self.symbol) - &self.first.term
    }

    pub fn is_length(&self) -> bool {
        matches!(self.place, Place::Length(_))
    }
}

/// A plan that is being made.
struct Guesser<'g, 'p> {
    walk: &'g mut Walk<'p>,
    hints: &'g Hints,
    entry: &'g mut State,
    /// The name of the loop, under which its guesses are remembered.
    name: Name,
    plan: Plan,
    first_values: Vec<(Symbol, Term)>,
    guesses: Vec<Guess>,
}

impl Walk<'_> {
    /// The guesses that hold on entry, and that no earlier round of this name has refuted.
    pub fn plan(
        &mut self,
        name: Name,
        hints: &Hints,
        entry: &mut State,
        changed: &[(Place, Drift)],
    ) -> Plan {
        let mut plan = Plan::default();
        for (place, drift) in changed {
            match self.template(name, place, *drift, entry) {
                Some(template) => plan.templates.push(template),
                None => plan.forgotten.push(place.clone()),
            }
        }
        let first_values = plan.first_values();
        let mut guesser =
            Guesser { walk: self, hints, entry, name, plan, first_values, guesses: Vec::new() };
        guesser.guess();
        let Guesser { mut plan, guesses, .. } = guesser;
        plan.guesses = guesses;
        self.carry_claims(name, &mut plan, entry);
        plan
    }

    fn template(
        &mut self,
        name: Name,
        place: &Place,
        drift: Drift,
        entry: &mut State,
    ) -> Option<Template> {
        let first = entry.get(place)?.clone();
        let name = name.with(self.name_of_place(place));
        let length = match *place {
            _ if self.invariants.lesson(name).is_some() => return None,
            Place::Element(..) => return None,
            _ if first.is_whole => None,
            Place::Variable(_, variable) | Place::Argument(_, variable)
                if self.flows.variables[variable].has_array() =>
            {
                let length = self.domain.length(entry, first.identity()?);
                Some((self.template_symbol(name.with("length")), length))
            }
            _ => return None,
        };
        let symbol = self.template_symbol(self.name_of_place(place));
        Some(Template { symbol, place: place.clone(), name, first, drift, length })
    }

    pub fn template_symbol(&mut self, name: Name) -> Symbol {
        let symbol = self.domain.symbol(Interval::default());
        let identity = &mut self.domain.identities[symbol];
        (identity.name, identity.is_template) = (name, true);
        symbol
    }

    pub fn name_of_place(&self, place: &Place) -> Name {
        let (name, identities) = (Name::default(), &self.domain.identities);
        match place {
            Place::Variable(frame, variable) => name.with((0, frame, variable)),
            Place::Argument(frame, variable) => name.with((1, frame, variable)),
            &Place::Length(array) => name.with((2, identities[array].name)),
            Place::Element(array, index) => {
                name.with((identities[*array].name, self.domain.name_of(index)))
            }
            Place::Result => name,
        }
    }

    /// Guesses that the claims which hold on entry go on holding.
    fn carry_claims(&mut self, name: Name, plan: &mut Plan, entry: &State) {
        for claim in &entry.claims {
            let grows = plan.templates.iter().any(|it| it.place == Place::Length(claim.array));
            self.guess_claim(name, plan, claim.clone(), grows);
            let holders =
                plan.templates.iter().filter(|it| it.first.identity() == Some(claim.array));
            let mut arrays: Vec<_> = holders.map(|it| it.symbol).collect();
            if grows && claim.end.is_some() {
                arrays.push(claim.array);
            }
            if !arrays.is_empty() && self.domain.covers(entry, claim.array, None, &claim.property) {
                for array in arrays {
                    self.guess_claim(name, plan, Claim { array, end: None, ..claim.clone() }, true);
                }
            }
        }
    }

    /// Adds a guess, unless it has been refuted. Tells whether it did.
    fn guess_claim(&mut self, name: Name, plan: &mut Plan, claim: Claim, is_renewed: bool) -> bool {
        let [bound, end] = [Some(&claim.property.bound), claim.end.as_ref()]
            .map(|it| it.map(|it| self.domain.name_of(it)));
        let name = name.with((
            self.domain.identities[claim.array].name,
            claim.property.form(),
            bound,
            end,
        ));
        let lesson = self.invariants.lesson(name);
        let is_open = lesson.is_none_or(|lesson| lesson == 0);
        if is_open {
            plan.claims.push(ClaimGuess {
                name,
                claim,
                is_renewed: is_renewed || lesson.is_some(),
            });
        }
        is_open
    }

    /// Guesses that all the elements of an array are like one that is known at the `end` of a round.
    /// That round had these values for the templates, and made the symbols from `first_new` on.
    pub fn guess_claims(
        &mut self,
        name: Name,
        plan: &mut Plan,
        [entry, end]: [&mut State; 2],
        values: &[(Symbol, Term)],
        first_new: Symbol,
    ) -> bool {
        let templates = values.iter().filter_map(|(template, value)| {
            Some((value.as_symbol().filter(|&it| it >= first_new)?, Term::from(*template)))
        });
        let (templates, first_values): (Vec<_>, _) = (templates.collect(), plan.first_values());
        let mut has_guessed = false;
        for (place, element) in &end.places {
            let &Place::Element(array, ref index) = place else { continue };
            if array >= first_new
                || entry.get(place).is_some()
                || element.is_whole && !self.flows.indexes_by_elements
            {
                continue;
            }
            let mut properties = self.general_properties(entry, end, element, first_new);
            properties.extend(self.lengths_by_index(end, index, element, first_new));
            let index = index.with_all(&templates);
            let is_named = index.symbols().all(|it| it < first_new);
            for property in properties {
                let is_known = |it: &ClaimGuess| {
                    let Claim { array: theirs, end, property: known, .. } = &it.claim;
                    (*theirs, known.form()) == (array, property.form())
                        && end.as_ref().is_none_or(|end| *end == index)
                        && property
                            .side
                            .margin(&known.bound, &property.bound)
                            .as_constant()
                            .is_some_and(|it| it >= 0)
                };
                if plan.claims.iter().any(is_known) {
                    continue;
                }
                let end = if self.domain.covers(entry, array, None, &property) {
                    None
                } else if is_named
                    && self.domain.covers(
                        entry,
                        array,
                        Some(&index.with_all(&first_values)),
                        &property,
                    )
                {
                    Some(index.clone())
                } else {
                    continue;
                };
                has_guessed |=
                    self.guess_claim(name, plan, self.domain.claim(array, end, property), true);
            }
        }
        has_guessed
    }

    /// The least lengths of a row that depend on its index, where that is a counter plus a constant.
    fn lengths_by_index(
        &mut self,
        end: &State,
        index: &Term,
        row: &Value,
        first_new: Symbol,
    ) -> Vec<Property> {
        let length = row.identity().and_then(|row| end.get(&Place::Length(row)));
        let (&[(counter, 1)], Some(length)) = (&index.parts[..], length) else { return Vec::new() };
        let bounds = self
            .domain
            .logic
            .upper_bounds(&end.facts, &-&length.term, |it| it < first_new || it == counter);
        let by_index = Term::from(self.domain.each_index) - index.constant;
        let bounds = bounds.into_iter().filter(|it| it.coefficient(counter) != 0);
        let bounds = bounds.map(|it| -&it.with(counter, &by_index));
        bounds
            .map(|bound| Property { depth: 0, measure: Measure::Length, side: Side::Above, bound })
            .collect()
    }

    /// The properties of an element, with bounds that do not depend on the round.
    fn general_properties(
        &mut self,
        entry: &mut State,
        end: &State,
        element: &Value,
        first_new: Symbol,
    ) -> Vec<Property> {
        let mut general = Vec::new();
        for property in self.domain.properties(end, element) {
            let sign = if property.side == Side::Below { 1 } else { -1 };
            for bound in
                self.domain
                    .logic
                    .upper_bounds(&end.facts, &(&property.bound * sign), |it| it < first_new)
            {
                let bound = &bound * sign;
                if (property.measure, property.side) != (Measure::Length, Side::Above)
                    || self.domain.proves(entry, &(bound.clone() - 1))
                {
                    general.push(Property { bound, ..property.clone() });
                } else if bound.as_constant().is_none() {
                    // A row that is filled up to `n` has the length 0 if `n` is negative.
                    self.domain.here = self.domain.name_of(&bound);
                    let width = match self.domain.proves(entry, &bound) {
                        true => bound,
                        false => self.domain.extreme(entry, Side::Above, &bound, &0.into()),
                    };
                    let sides = [Side::Above, Side::Below];
                    general.extend(sides.map(|side| Property {
                        side,
                        bound: width.clone(),
                        ..property.clone()
                    }));
                }
            }
        }
        general
    }
}

impl Guesser<'_, '_> {
    fn guess(&mut self) {
        let plan = std::mem::take(&mut self.plan);
        let thresholds = self.thresholds(&plan);
        for template in &plan.templates {
            self.guess_alone(template, &thresholds);
        }
        for &comparison in &self.hints.comparisons {
            self.guess_from_test(&plan, comparison);
        }
        let numbers: Vec<_> = plan.numbers().take(MOST_RELATED).collect();
        for (at, a) in numbers.iter().enumerate() {
            numbers[..at].iter().for_each(|b| self.guess_pair(a, b));
        }
        for (array, (length, first)) in
            plan.templates.iter().filter_map(|it| Some((it, it.length.as_ref()?)))
        {
            for number in numbers.iter().filter(|it| it.drift != Drift::Down) {
                let growth = &Term::from(*length) - first;
                self.guess_constant(array.name.with(number.name), &(&growth - &number.progress()));
            }
        }
        let mut counters: Vec<_> = numbers.iter().filter(|it| it.drift == Drift::Up).collect();
        if counters.len() > 3 && counters.iter().filter(|it| !it.is_length()).count() >= 3 {
            counters.retain(|it| !it.is_length());
        }
        counters.truncate(MOST_SUMMED);
        for total in &counters {
            let parts: Vec<_> = counters.iter().filter(|it| it.symbol != total.symbol).collect();
            for (at, a) in parts.iter().enumerate() {
                for b in &parts[..at] {
                    let surplus = &(&total.progress() - &a.progress()) - &b.progress();
                    self.guess_constant(total.name.with((a.name, b.name)), &surplus);
                }
            }
        }
        self.plan = plan;
    }

    fn peek(&mut self, plan: &Plan, expr: castoff_core::ExprId) -> Option<Value> {
        self.walk.peek(self.hints, &|place| plan.stand_in(place), self.entry, expr)
    }

    fn is_steady(&self, term: &Term) -> bool {
        term.symbols().all(|it| !self.walk.domain.identities[it].is_template)
    }

    /// The numbers that the text compares with, and the lengths of the arrays that it mentions.
    fn thresholds(&mut self, plan: &Plan) -> Vec<Term> {
        let mut thresholds = Vec::new();
        if plan.templates.iter().all(|it| it.drift != Drift::Unknown) {
            return thresholds;
        }
        for &array in &self.hints.arrays {
            if let Some(array) = self.peek(plan, array).filter(|it| self.is_steady(&it.term))
                && let Some(array) = array.identity()
            {
                thresholds.push(self.walk.domain.length(self.entry, array));
            }
        }
        for comparison in &self.hints.comparisons {
            let sides = [comparison.lesser, comparison.greater].map(|side| self.peek(plan, side));
            thresholds.extend(
                sides.into_iter().flatten().map(|it| it.term).filter(|it| self.is_steady(it)),
            );
        }
        let mut distinct = Vec::new();
        for threshold in
            thresholds.into_iter().filter(|it| it.as_constant().is_none_or(|it| it > 1))
        {
            if distinct.len() < MOST_THRESHOLDS && !distinct.contains(&threshold) {
                distinct.push(threshold);
            }
        }
        distinct
    }

    fn guess_alone(&mut self, template: &Template, thresholds: &[Term]) {
        let (name, own) = (template.name, Term::from(template.symbol));
        if let Some((length, first)) = &template.length {
            let length = Term::from(*length);
            self.guess_constant(name.with("length"), &(&length - first));
            for (at, threshold) in thresholds.iter().enumerate() {
                self.add(name.with(("threshold", at)), &length - threshold, -1, 0);
            }
            return;
        }
        if template.drift != Drift::Down {
            self.add(name.with(Side::Above), template.progress(), 0, 0);
        }
        if template.drift != Drift::Up {
            self.add(name.with(Side::Below), -&template.progress(), 0, 0);
        }
        if template.drift == Drift::Unknown {
            self.add(name.with("sign"), own.clone(), 0, 1);
            for (at, threshold) in thresholds.iter().enumerate() {
                self.add(name.with(("threshold", at)), threshold - &own, -1, 1);
            }
        }
        if !template.is_length() {
            self.add(name.with("tame below"), own.clone() + TAME, 0, 0);
            self.add(name.with("tame above"), -&own + TAME, 0, 0);
        }
    }

    /// Guesses that a comparison is never overshot by more than one step.
    fn guess_from_test(&mut self, plan: &Plan, test: Comparison) {
        let [Some(lesser), Some(greater)] =
            [test.lesser, test.greater].map(|it| self.peek(plan, it))
        else {
            return;
        };
        for sign in [1, -1] {
            let room = &(&greater.term - &lesser.term) * sign;
            let drifts = plan.numbers().filter_map(|it| {
                match (room.coefficient(it.symbol).signum(), it.drift) {
                    (0, _) | (1, Drift::Up) | (-1, Drift::Down) => None,
                    (_, drift) => Some(drift),
                }
            });
            let drifts: Vec<_> = drifts.collect();
            if drifts.is_empty() {
                continue;
            }
            let is_counted = !drifts.contains(&Drift::Unknown);
            let least = if is_counted { i8::from(sign == 1 && !test.is_strict) } else { -1 };
            let name = self.name.with((test.expr, sign));
            if !self.add(name, room.clone(), least, 1)
                && sign == 1
                && is_counted
                && plan.numbers().any(Template::is_length)
            {
                // The loop may start beyond its end, and then nothing moves.
                let (room, domain) = (room + i128::from(least), &mut self.walk.domain);
                domain.here = name;
                let start = domain.extreme(
                    self.entry,
                    Side::Below,
                    &room.with_all(&self.first_values),
                    &0.into(),
                );
                self.add(name.with("beyond"), &room - &start, 0, 0);
            }
        }
    }

    fn guess_pair(&mut self, a: &Template, b: &Template) {
        let are_opposed =
            matches!((a.drift, b.drift), (Drift::Up, Drift::Down) | (Drift::Down, Drift::Up));
        let name = a.name.with(b.name);
        self.guess_constant(
            name,
            &a.progress().plus_times(if are_opposed { 1 } else { -1 }, &b.progress()),
        );
        for (length, index) in [(a, b), (b, a)] {
            let room = &Term::from(length.symbol) - &index.symbol.into();
            let is_implied = length.first.term.distance_above(&index.first.term) == Some(0);
            if length.is_length() && !index.is_length() && index.drift != Drift::Down && !is_implied
            {
                self.add(name.with("room"), room, -1, 0);
            }
        }
    }

    /// Guesses that a term which starts at 0 never falls, and that it never rises.
    fn guess_constant(&mut self, name: Name, term: &Term) {
        self.add(name.with(Side::Above), term.clone(), 0, 0);
        self.add(name.with(Side::Below), -term, 0, 0);
    }

    /// Adds a guess with the least slack that holds on entry, and tells whether there is one.
    fn add(&mut self, name: Name, term: Term, least_slack: i8, most_slack: i8) -> bool {
        let least_slack =
            self.walk.invariants.lesson(name).map_or(least_slack, |it| it.max(least_slack));
        let first = term.with_all(&self.first_values);
        let mut holds =
            |slack: &i8| self.walk.domain.proves(self.entry, &(first.clone() + i128::from(*slack)));
        let slack = (least_slack..=most_slack).rev().take_while(&mut holds).last();
        self.walk.invariants.teach(name, slack.unwrap_or(most_slack + 1));
        let Some(slack) = slack.filter(|_| term.is_modest()) else { return false };
        let is_repeated = |it: &Guess| {
            it.term.distance_above(&term).is_some_and(|distance| {
                [(it.slack, slack), (it.most_slack, most_slack)]
                    .iter()
                    .all(|&(a, b)| distance == i128::from(b - a))
            })
        };
        if !self.guesses.iter().any(is_repeated) {
            self.guesses.push(Guess { name, term, slack, most_slack });
        }
        true
    }
}
