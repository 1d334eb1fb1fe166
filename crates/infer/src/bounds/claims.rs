//! Claims about all the elements of an array, or all those below some index.
//!
//! "Each row of `m` below `i` has a length of at least `n`" is a claim. Reading `m[k]`, where `k <
//! i`, then gives an array that is at least that long. A write that may change one of those rows
//! must keep the claim true, or else the claim is dropped.
//!
//! While a loop fills the row `m[i]`, the claim covers only the rows before it. Once that row is
//! known to be long enough, the claim is extended to cover it too.

use super::arrays::{Access, LENGTHS};
use super::flows::Sites;
use super::numbers::Side;
use super::state::{Domain, Place, State, Value};
use super::term::{Interval, Symbol, Term};

/// How far below the elements a claim may look. Rows of pixels need one level.
const DEEPEST: usize = 2;
/// How many elements that are known one by one can stand in for a claim.
const MOST_SINGLE: i128 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The value itself, which is whole.
    Number,
    Length,
}

/// That a measure is on one side of a bound: for a value, or at depth 1 for all its elements, and so on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Property {
    pub depth: usize,
    pub measure: Measure,
    pub side: Side,
    /// In a claim, and at depth 0, it may depend on the index, as the rows of a triangle do.
    pub bound: Term,
}

impl Property {
    /// All but the bound.
    pub fn form(&self) -> (usize, Measure, Side) {
        (self.depth, self.measure, self.side)
    }

    fn at_depth(&self, depth: usize) -> Self {
        Self { depth, ..self.clone() }
    }

    fn limits_growth(&self) -> bool {
        self.measure == Measure::Length && self.side == Side::Below
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub array: Symbol,
    /// It is about the indices below this, or else below the length, whatever that becomes.
    pub end: Option<Term>,
    pub property: Property,
    /// It covers no array that is new with this symbol or a later one.
    pub horizon: Symbol,
}

impl Domain<'_> {
    pub fn claim(&self, array: Symbol, end: Option<Term>, property: Property) -> Claim {
        Claim { array, end, property, horizon: self.logic.next_symbol() }
    }

    /// Whether the elements of `array` below `end`, or all of them, have a property.
    pub fn covers(
        &mut self,
        state: &State,
        array: Symbol,
        end: Option<&Term>,
        property: &Property,
    ) -> bool {
        let length = state.get(&Place::Length(array)).map(|length| &length.term);
        let mut ends = Vec::new();
        for claim in state.claims.iter().filter(|it| it.array == array) {
            if claim.property.form() == property.form()
                && self.proves(state, &property.side.margin(&claim.property.bound, &property.bound))
            {
                if claim.end.is_none() && end.is_none() {
                    return true;
                }
                ends.extend(claim.end.as_ref().or(length));
            }
        }
        let Some(mut end) = end.or(length).cloned() else { return false };
        for _ in 0..=MOST_SINGLE {
            if ends.iter().any(|&known| self.proves(state, &(known - &end)))
                || self.proves(state, &-&end)
            {
                return true;
            }
            end.constant -= 1;
            let last = state.get(&Place::Element(array, end.clone()));
            if !last.is_some_and(|last| self.has(state, last, &self.at_index(property, &end))) {
                return false;
            }
        }
        false
    }

    /// The properties that a value is known to have, with their bounds as they are recorded.
    pub fn properties(&self, state: &State, value: &Value) -> Vec<Property> {
        let exactly = |measure, bound: &Term| {
            [Side::Above, Side::Below].map(|side| Property {
                depth: 0,
                measure,
                side,
                bound: bound.clone(),
            })
        };
        if value.is_whole {
            return exactly(Measure::Number, &value.term).into();
        }
        let Some(array) = value.identity() else { return Vec::new() };
        let Some(length) = state.get(&Place::Length(array)) else { return Vec::new() };
        let claims =
            state.claims.iter().filter(|it| it.array == array && it.property.depth < DEEPEST);
        let claims = claims.filter(|it| it.property.bound.coefficient(self.each_index) == 0);
        let inner = claims.map(|claim| claim.property.at_depth(claim.property.depth + 1));
        exactly(Measure::Length, &length.term).into_iter().chain(inner).collect()
    }

    /// Claims what all the `elements` of an array have in common.
    pub fn summarise(&mut self, state: &mut State, array: Symbol, elements: &[Value]) {
        let mut common = Vec::<Property>::new();
        for theirs in elements.iter().flat_map(|element| self.properties(state, element)) {
            match common.iter_mut().find(|ours| ours.form() == theirs.form()) {
                Some(ours) => ours.bound = self.weaker_bound(ours, &theirs).unwrap_or(theirs.bound),
                None => common.push(theirs),
            }
        }
        common.retain(|it| it.measure == Measure::Length || self.flows.indexes_by_elements);
        self.logic.steps += elements.len() * common.len() / 4;
        for property in common {
            if elements.iter().all(|element| self.has(state, element, &property)) {
                state
                    .claims
                    .retain(|it| it.array != array || it.property.form() != property.form());
                state.add_claim(self.claim(array, None, property));
            }
        }
    }

    /// Summarises an array that is being filled line by line, if each of its elements is known.
    pub fn summarise_if_short(&mut self, state: &mut State, array: Symbol) {
        let length = state.get(&Place::Length(array)).and_then(|length| length.term.as_constant());
        let Some(length) = length.filter(|&length| length <= MOST_SINGLE) else { return };
        let elements =
            (0..length).map(|index| state.get(&Place::Element(array, index.into())).cloned());
        if let Some(elements) = elements.collect::<Option<Vec<_>>>() {
            self.summarise(state, array, &elements);
        }
    }

    /// A value with all that is claimed of the element at an index.
    pub fn claimed_element(&mut self, state: &mut State, access: &Access, sites: &Sites) -> Value {
        let mut properties = Vec::new();
        for Claim { end, property, horizon, .. } in
            state.claims.iter().filter(|it| it.array == access.array)
        {
            let is_claimed = match end {
                None => access.is_below_length,
                Some(end) => self.proves(state, &(end - &access.index - 1)),
            };
            if is_claimed {
                properties.push((self.at_index(property, &access.index), *horizon));
            } else if access.is_below_length && self.covers(state, access.array, None, property) {
                properties.push((self.at_index(property, &access.index), self.logic.next_symbol()));
            }
        }
        let own = |measure| {
            let all = properties.iter().map(|entry| &entry.0);
            all.filter(move |it| it.depth == 0 && it.measure == measure).collect::<Vec<_>>()
        };
        let (as_number, as_length) = (own(Measure::Number), own(Measure::Length));
        if !as_number.is_empty() {
            return Value::whole(self.bounded(state, Interval::default(), &as_number));
        }
        let element = self.object(sites.clone());
        if !as_length.is_empty() {
            let length = self.bounded(state, LENGTHS, &as_length);
            state.set(Place::Length(element), Value::whole(length));
        }
        for (property, horizon) in properties.iter().filter(|entry| entry.0.depth > 0) {
            let property = property.at_depth(property.depth - 1);
            state.add_claim(Claim { array: element, end: None, property, horizon: *horizon });
        }
        Value::other(element)
    }

    /// Keeps, of each claim, as much as stays true when `value` is written.
    pub fn keep_claims(
        &mut self,
        state: &mut State,
        access: &Access,
        value: &Value,
        is_gapless: bool,
    ) {
        let claims = state.claims.iter();
        let kept = claims
            .filter_map(|claim| self.after_write(state, claim.clone(), access, value, is_gapless));
        state.claims = kept.collect();
    }

    /// The sites of the arrays that a write may break a claim through: of its own array first, then
    /// of that one's elements, and so on.
    pub fn levels(&self, claim: &Claim) -> impl Iterator<Item = Sites> + use<'_> {
        let count = claim.property.depth + 1 + usize::from(claim.property.limits_growth());
        let own = self.identities[claim.array].sites.clone();
        (0..count).scan(own, |sites, level| {
            if level > 0 {
                *sites = self.flows.inside(sites);
            }
            Some(sites.clone())
        })
    }

    fn after_write(
        &mut self,
        state: &State,
        mut claim: Claim,
        access: &Access,
        value: &Value,
        is_gapless: bool,
    ) -> Option<Claim> {
        let Access { array, index, length, .. } = access;
        let horizon = if value.is_whole { claim.horizon } else { self.logic.next_symbol() };
        let is_beyond = |domain: &mut Self, end: &Term| domain.proves(state, &(index - end));
        if self.may_be_written(claim.array, access)
            && !claim.end.as_ref().is_some_and(|end| is_beyond(self, end))
        {
            let is_own = claim.array == *array;
            let is_new_row = value.identity().is_some_and(|row| self.identities[row].is_new);
            if is_own
                && claim.end.is_none()
                && (is_new_row || !is_gapless)
                && is_beyond(self, length)
            {
                claim.end = Some(length.clone());
            } else if (is_gapless || claim.end.is_some())
                && self.has(state, value, &self.at_index(&claim.property, index))
            {
                claim.horizon = horizon;
            } else if is_own && self.proves(state, &(claim.end.as_ref().unwrap_or(length) - index))
            {
                claim.end = Some(index.clone());
            } else {
                return None;
            }
        }
        if self.identities[*array].is_new && *array >= claim.horizon {
            return Some(claim);
        }
        let levels = self.levels(&claim).enumerate().skip(1);
        let written: Vec<_> =
            levels.filter(|level| level.1.meets(&access.sites)).map(|it| it.0).collect();
        for level in written {
            match claim.property.depth.checked_sub(level) {
                None if access.is_below_length => {}
                Some(depth)
                    if is_gapless && self.has(state, value, &claim.property.at_depth(depth)) =>
                {
                    claim.horizon = horizon;
                }
                _ => return None,
            }
        }
        Some(claim)
    }

    fn at_index(&self, property: &Property, index: &Term) -> Property {
        Property { bound: property.bound.with(self.each_index, index), ..property.clone() }
    }

    fn has(&mut self, state: &State, value: &Value, property: &Property) -> bool {
        let measured = match (property.depth, property.measure, value.identity()) {
            (0, Measure::Number, _) => Some(value).filter(|value| value.is_whole),
            (_, _, None) => None,
            (0, Measure::Length, Some(array)) => state.get(&Place::Length(array)),
            (depth, _, Some(array)) => {
                return self.covers(state, array, None, &property.at_depth(depth - 1));
            }
        };
        measured
            .is_some_and(|it| self.proves(state, &property.side.margin(&it.term, &property.bound)))
    }

    /// A bound that each of two properties of the same form implies.
    fn weaker_bound(&self, a: &Property, b: &Property) -> Option<Term> {
        if let Some(margin) = a.side.margin(&a.bound, &b.bound).as_constant() {
            return Some(if margin >= 0 { b.bound.clone() } else { a.bound.clone() });
        }
        let hull = self.logic.interval(&a.bound).hull(self.logic.interval(&b.bound));
        (if a.side == Side::Above { hull.low } else { hull.high }).map(Term::from)
    }

    /// An integer in `interval` that is within the bounds of some properties.
    fn bounded(
        &mut self,
        state: &mut State,
        mut interval: Interval,
        properties: &[&Property],
    ) -> Term {
        for property in properties {
            if properties
                .iter()
                .any(|other| other.side != property.side && other.bound == property.bound)
            {
                return property.bound.clone();
            }
            let Interval { low, high } = self.logic.interval(&property.bound);
            interval = interval.meet(match property.side {
                Side::Above => Interval { low, high: None },
                Side::Below => Interval { low: None, high },
            });
        }
        let term = Term::from(self.symbol(interval));
        properties.iter().for_each(|it| self.learn(state, it.side.margin(&term, &it.bound)));
        term
    }
}
