//! Guards: the conditions `α ∩ p` of conditional types.

use std::collections::BTreeMap;

use super::constraints::Var;
use super::sorts::Sorts;

/// The sorts to which tests have confined some type variables. The default always holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Guard(BTreeMap<Var, Sorts>);

impl Guard {
    /// The sorts that it allows a variable.
    pub fn allows(&self, var: Var) -> Sorts {
        self.0.get(&var).copied().unwrap_or(Sorts::all())
    }

    /// How many variables it confines.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    /// This guard and one more test.
    pub fn and(&self, var: Var, sorts: Sorts) -> Self {
        let mut both = self.clone();
        both.0.insert(var, self.allows(var) & sorts);
        both
    }

    /// A guard that holds if either does.
    pub fn or(&self, other: &Self) -> Self {
        let united = self.0.iter().map(|(&var, &sorts)| (var, sorts | other.allows(var)));
        Self(united.filter(|entry| !entry.1.is_all()).collect())
    }

    /// Forgets the variables that `keep` refuses.
    pub fn retain(&mut self, keep: impl Fn(Var) -> bool) {
        self.0.retain(|&var, _| keep(var));
    }

    /// Whether both may hold at once.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().all(|(&var, sorts)| sorts.intersects(other.allows(var)))
    }

    /// Whether `other` holds whenever this one does.
    pub fn implies(&self, other: &Self) -> bool {
        other.0.iter().all(|(&var, &sorts)| self.allows(var).within(sorts))
    }

    /// Whether [`Guard::or`] loses nothing: one implies the other, or they differ in one variable.
    pub fn adjoins(&self, other: &Self) -> bool {
        let only_theirs = other.0.keys().filter(|var| !self.0.contains_key(var));
        let differing =
            self.0.keys().chain(only_theirs).filter(|&&var| self.allows(var) != other.allows(var));
        differing.count() <= 1 || self.implies(other) || other.implies(self)
    }
}
