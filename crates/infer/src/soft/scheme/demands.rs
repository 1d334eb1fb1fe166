//! The greatest type that a variable may stand for: the intersection of its upper bounds.

use std::collections::{BTreeMap, BTreeSet};

use super::constraints::{Constraints, Demand, Sum, Term, Var};
use super::guard::Guard;
use super::sorts::Sorts;
use crate::soft::heap::Slot;

/// The variables that one incoming value flows into, each with what is assumed of its call.
pub type Receivers = BTreeSet<(Var, Guard)>;

/// All that is asked of one incoming value.
#[derive(Clone)]
pub struct Demands {
    /// The sorts that pass every cast.
    pub accepted: Sorts,
    /// Where each of its parts goes.
    pub parts: BTreeMap<Slot, Receivers>,
    /// The arguments and the result of each call of it.
    pub calls: Vec<(Vec<Term>, Var)>,
    /// The variables that it reaches, and with which sorts.
    pub reached: Vec<(Var, Sorts)>,
}

impl Demands {
    /// Whether it takes values of sorts that the code never names, and so deserves a type variable.
    pub fn is_open(&self) -> bool {
        self.accepted.contains(Sorts::FUNCTION | Sorts::RECORD)
    }
}

impl Constraints {
    /// Follows upper bounds from `receivers`, past the branches that their guards rule out.
    pub fn demands(&mut self, receivers: &Receivers) -> Demands {
        let allowed = receivers.iter().map(|(var, guard)| guard.allows(*var));
        let accepted = allowed.fold(Sorts::all(), Sorts::intersection);
        let (parts, calls, reached) = Default::default();
        let mut demands = Demands { accepted, parts, calls, reached };
        let mut pending: Vec<_> =
            receivers.iter().map(|(var, guard)| (*var, accepted, guard.clone())).collect();
        let mut seen = BTreeSet::new();
        while let Some((var, sorts, assumed)) = pending.pop() {
            if !seen.insert((var, sorts, assumed.clone())) {
                continue;
            } else if self.spend(1 + self.variables[var].upper.len() / 8).is_none() {
                break;
            }
            demands.reached.push((var, sorts));
            for bound in &self.variables[var].upper {
                let sorts = sorts & bound.sorts;
                if sorts.is_empty() || !bound.guard.overlaps(&assumed) {
                    continue;
                }
                match &bound.demand {
                    &Demand::Sorts(wanted) => demands.accepted -= sorts - wanted,
                    // The next variable may belong to another call, of which nothing is assumed.
                    &Demand::Var(next) => pending.push((next, sorts, Guard::default())),
                    &Demand::Load(slot, part) => {
                        demands.parts.entry(slot).or_default().insert((part, assumed.clone()));
                    }
                    Demand::Store(..) => {}
                    Demand::Call(arguments, result) => {
                        demands.calls.push((arguments.clone(), *result));
                    }
                }
            }
        }
        demands
    }

    /// Whether anything is done with a value that these variables receive.
    pub fn is_used(&self, receivers: &Receivers) -> bool {
        receivers.iter().any(|(var, assumed)| {
            self.variables[*var].upper.iter().any(|bound| bound.guard.overlaps(assumed))
        })
    }

    /// Makes each sum one of numbers or of strings. Returns whether any had to be guessed.
    pub fn decide_sums(&mut self, guess: Sorts) -> bool {
        let mut guessed = false;
        while !self.sums.is_empty() && self.fuel > 0 {
            let before = self.sums.len();
            for sum in std::mem::take(&mut self.sums) {
                match self.evident_kind(&sum) {
                    Some(kind) => self.decide(&sum, kind),
                    None => self.sums.push(sum),
                }
            }
            if self.sums.len() == before {
                let sum = self.sums.remove(0);
                self.decide(&sum, guess);
                guessed = true;
            }
        }
        guessed
    }

    /// Makes the operands and the result of a sum have one kind.
    pub fn decide(&mut self, sum: &Sum, kind: Sorts) {
        for operand in sum.operands {
            self.require(operand, Demand::Sorts(kind), &sum.guard);
        }
        self.require(Term::Plain(kind), Demand::Var(sum.result), &sum.guard);
    }

    fn evident_kind(&mut self, sum: &Sum) -> Option<Sorts> {
        sum.operands.into_iter().chain([sum.result.into()]).find_map(|term| {
            let Term::Var(var, _) = term else { return None };
            let lower = self.variables[var].lower.iter();
            let arriving: Sorts =
                lower.map(|&lower| self.sorts(lower, &Guard::default())).collect();
            let receivers = Receivers::from([(var, sum.guard.clone())]);
            arriving.addable().or_else(|| self.demands(&receivers).accepted.addable())
        })
    }
}
