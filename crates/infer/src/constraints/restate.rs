//! The second half of simplifying a scheme: its conditional types and its error terms.
//!
//! The first half, [`simplify`](super::simplify), replaces the inputs of a solution with a few
//! variables. This half rewrites the conditions in terms of those variables. Two conditions may
//! then be the same, and become one. So do error terms that take the same values under the same
//! condition.
//!
//! In `p => head(p) * head(p)`, the two heads become one variable `α`. The casts on them then share
//! the constraint `α ∩ ¬number ⊆ γ`, which is right because either both can fail or neither can.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::blame::{Blame, BlameId};
use super::condition::{Clause, Condition, Conjunction, entails};
use super::filter::Filter;
use super::simplify::{Conditional, Premise, Simplifier};
use super::solution::{Demand, Input};
use super::system::{Arity, Constraint, SetId, Use, Var};

impl Simplifier<'_, '_> {
    /// A condition in terms of the scheme, or none if it cannot hold. One input speaks for all that
    /// are in the same states, and a clause is left out if it follows from what is `known`.
    fn restate(
        &mut self,
        condition: Condition,
        known: Option<Clause>,
        speakers: &FxHashMap<Input, Input>,
    ) -> Option<Condition> {
        if condition == Condition::ALWAYS {
            return Some(condition);
        }
        let filters = &mut self.inference.system.filters;
        let rename =
            |clause: Clause| Some(Clause { input: *speakers.get(&clause.input)?, ..clause });
        let known = known.and_then(rename);
        let mut alternatives = Vec::new();
        for clauses in self.solution.conditions.alternatives(condition) {
            if let Some(mut clauses) =
                clauses.iter().copied().map(rename).collect::<Option<Conjunction>>()
            {
                clauses.retain(|&mut clause| known.is_none_or(|it| !entails(it, clause, filters)));
                alternatives.push(clauses);
            }
        }
        (!alternatives.is_empty()).then(|| self.solution.conditions.any_of(alternatives, filters))
    }

    /// All the constraints, by their conditions, now that the states of each input are known.
    pub fn conditional_constraints(&mut self) -> BTreeMap<Condition, Vec<Constraint>> {
        let homes = self.found.homes.clone();
        let mut first_with = FxHashMap::default();
        let speakers = homes.iter().map(|(&it, vars)| (it, *first_with.entry(vars).or_insert(it)));
        let speakers: &FxHashMap<Input, Input> = &speakers.collect();
        let homes_of = |input| homes.get(&input).into_iter().flatten().copied();

        let mut all = BTreeMap::<Condition, Vec<Constraint>>::new();
        for (condition, constraint) in std::mem::take(&mut self.found.constraints) {
            if let Some(condition) = self.restate(condition, None, speakers) {
                all.entry(condition).or_default().push(constraint);
            }
        }
        let mut flows = BTreeMap::<(Condition, Var, Var), Filter>::new();
        for (source, to, condition) in std::mem::take(&mut self.found.flows) {
            let Some(condition) = self.restate(condition, Some(source), speakers) else { continue };
            for from in homes_of(source.input) {
                self.inference.count_step();
                let filter = flows.entry((condition, from, to)).or_insert(source.filter);
                *filter = self.inference.system.filters.or(*filter, source.filter);
            }
        }
        for ((condition, from, to), filter) in flows {
            all.entry(condition).or_default().push(Constraint::Use(from, filter, Use::Into(to)));
        }
        let mut demands = BTreeMap::<(Condition, Var, Filter), Vec<Demand>>::new();
        for ((input, filter, demand), condition) in self.solution.demands.clone() {
            let known = Some(Clause { input, filter });
            let Some(condition) = self.restate(condition, known, speakers) else { continue };
            for var in homes_of(input) {
                self.inference.count_step();
                demands.entry((condition, var, filter)).or_default().push(demand);
            }
        }
        for ((condition, var, filter), demands) in demands {
            let uses = self.merge(demands).into_iter();
            all.entry(condition)
                .or_default()
                .extend(uses.map(|it| Constraint::Use(var, filter, it)));
        }
        let mut failures = BTreeMap::<Condition, Vec<BlameId>>::new();
        for ((term, kinds), condition) in self.solution.failures.clone() {
            let Some(condition) = self.restate(condition, None, speakers) else { continue };
            let term = self.inference.system.blames.add(Blame::Failed(kinds, term));
            failures.entry(condition).or_default().push(term);
        }
        for (condition, terms) in failures {
            let term = self.inference.system.blames.union(terms);
            all.entry(condition).or_default().push(Constraint::Fail(term));
        }
        all
    }

    /// The demands on the same values, with one error term for those that fail alike.
    fn merge(&mut self, demands: Vec<Demand>) -> Vec<Use> {
        let mut terms = BTreeMap::<Option<Arity>, Vec<BlameId>>::new();
        for &demand in &demands {
            match demand {
                Demand::Fail(term) => terms.entry(None).or_default().push(term),
                Demand::FailUnlessTakes(arity, term) => {
                    terms.entry(Some(arity)).or_default().push(term)
                }
                Demand::Refuse => {}
            }
        }
        let failures = terms.into_iter().map(|(arity, terms)| {
            let term = self.inference.system.blames.union(terms);
            arity.map_or(Use::Fail(term), |arity| Use::FailUnlessTakes(arity, term))
        });
        let mut uses: Vec<_> = failures.collect();
        if demands.contains(&Demand::Refuse) {
            uses.push(Use::Refuse);
        }
        uses
    }

    /// Makes a set of the constraints of each condition, and chains of [`Use::Enable`] that lead
    /// to it. Returns the set that always holds, all the sets, and the number of constraints.
    pub fn wire(
        &mut self,
        mut by_condition: BTreeMap<Condition, Vec<Constraint>>,
    ) -> (SetId, Vec<Conditional>, usize) {
        let sets = &mut self.inference.system.sets;
        let root = sets.push(by_condition.remove(&Condition::ALWAYS).unwrap_or_default());
        let mut all = vec![Conditional { alternatives: vec![Vec::new()], constraints: root }];
        // The set that holds once the clause holds in another, for all the chains that start alike.
        let mut links = FxHashMap::<(SetId, Clause), SetId>::default();
        for (condition, constraints) in by_condition {
            let (goal, mut alternatives) = (sets.push(constraints), Vec::new());
            for clauses in self.solution.conditions.alternatives(condition) {
                let (mut at, mut premises) = (root, Vec::new());
                for (index, &clause) in clauses.iter().enumerate() {
                    let subjects = self.found.homes[&clause.input].clone();
                    let is_last = index + 1 == clauses.len();
                    let known = links.get(&(at, clause)).copied().filter(|_| !is_last);
                    let next =
                        known.unwrap_or_else(|| if is_last { goal } else { sets.push(Vec::new()) });
                    if known.is_none() {
                        let enable = |&var| Constraint::Use(var, clause.filter, Use::Enable(next));
                        sets[at].extend(subjects.iter().map(enable));
                    }
                    if !is_last {
                        links.insert((at, clause), next);
                    }
                    premises.push(Premise { subjects, filter: clause.filter });
                    at = next;
                }
                alternatives.push(premises);
            }
            all.push(Conditional { alternatives, constraints: goal });
        }
        let size = sets.values().skip(root.as_u32() as usize).map(Vec::len).sum();
        (root, all, size)
    }
}
