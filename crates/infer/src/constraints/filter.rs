//! The sets of values that a test or a cast can tell apart without looking inside one.
//!
//! Such a set is a *filter*, which the paper calls a monotype and writes `p̄`. The union,
//! intersection or difference of two filters is a filter. So any chain of tests on one value is a
//! single filter, however long the chain is. After `!is_null(x) && x !== "a"`, the filter on `x`
//! lets through every value except `null` and `"a"`.

use castoff_core::Kinds;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::flow::Constant;

/// A sorted list of constants in [`Filters`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exceptions(u32);
entity_impl!(Exceptions);

/// A set of values.
///
/// A pair stops being one when it is written at a later index, so arrays are sorted by their whole
/// life: those that always have length two, those that never do, and those that are `changing`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Filter {
    /// Here `PAIR` is the arrays that always have length two, and `ARRAY` those that never do.
    pub kinds: Kinds,
    /// Whether it has the arrays that have length two for only a part of their life.
    pub changing: bool,
    /// Whether it has the hole, which an array can hold but which is no value.
    pub hole: bool,
    /// The constants that it has although it lacks their kind, or lacks although it has their kind.
    pub exceptions: Exceptions,
}

impl Filter {
    pub const NOTHING: Self = Self::of(Kinds::empty());
    /// Every value.
    pub const VALUES: Self = Self::of(Kinds::all());
    /// All that a variable can hold: every value, and the hole.
    pub const ANYTHING: Self = Self { hole: true, ..Self::VALUES };
    pub const HOLE: Self = Self { hole: true, ..Self::NOTHING };

    /// The values that have one of some kinds at every moment.
    pub const fn of(kinds: Kinds) -> Self {
        let changing = kinds.contains(Kinds::INDEXABLE);
        Self { kinds, changing, hole: false, exceptions: Exceptions(0) }
    }

    /// The values that have one of some kinds at some moment.
    pub fn at_times(kinds: Kinds) -> Self {
        Self { changing: kinds.intersects(Kinds::INDEXABLE), ..Self::of(kinds) }
    }

    pub fn is_empty(self) -> bool {
        self == Self::NOTHING
    }
}

/// The lists of constants that filters refer to. Equal sets are equal filters.
pub struct Filters {
    lists: PrimaryMap<Exceptions, Vec<Constant>>,
    ids: FxHashMap<Vec<Constant>, Exceptions>,
    /// How many constants have been looked at, which counts against the budget.
    pub steps: usize,
}

impl Default for Filters {
    fn default() -> Self {
        let mut filters = Self { lists: PrimaryMap::new(), ids: FxHashMap::default(), steps: 0 };
        filters.intern(Vec::new());
        filters
    }
}

impl Filters {
    fn intern(&mut self, list: Vec<Constant>) -> Exceptions {
        *self.ids.entry(list).or_insert_with_key(|list| self.lists.push(list.clone()))
    }

    /// Exactly these constants.
    pub fn only(&mut self, mut constants: Vec<Constant>) -> Filter {
        constants.sort_unstable();
        constants.dedup();
        Filter { exceptions: self.intern(constants), ..Filter::NOTHING }
    }

    pub fn has(&self, filter: Filter, constant: Constant) -> bool {
        let is_exception = self.lists[filter.exceptions].binary_search(&constant).is_ok();
        filter.kinds.contains(constant.kind()) != is_exception
    }

    /// The constants that `filter` has without their whole kind.
    pub fn listed(&self, filter: Filter) -> Vec<Constant> {
        let exceptions = self.lists[filter.exceptions].iter().copied();
        exceptions.filter(|&constant| !filter.kinds.contains(constant.kind())).collect()
    }

    /// The same set, with the constants that it lacks put back where it has their kind.
    pub fn filled(&mut self, filter: Filter) -> Filter {
        Filter { exceptions: self.intern(self.listed(filter)), ..filter }
    }

    /// The kinds that a value of `filter` may have at some moment.
    pub fn kinds(&self, filter: Filter) -> Kinds {
        let arrays = if filter.changing { Kinds::INDEXABLE } else { Kinds::empty() };
        let listed = self.lists[filter.exceptions].iter().map(|&constant| constant.kind());
        filter.kinds | arrays | listed.collect()
    }

    pub fn and(&mut self, left: Filter, right: Filter) -> Filter {
        self.combine(left, right, left.kinds & right.kinds, |left, right| left && right)
    }

    pub fn or(&mut self, left: Filter, right: Filter) -> Filter {
        self.combine(left, right, left.kinds | right.kinds, |left, right| left || right)
    }

    pub fn minus(&mut self, left: Filter, right: Filter) -> Filter {
        self.combine(left, right, left.kinds - right.kinds, |left, right| left && !right)
    }

    pub fn is_subset(&mut self, smaller: Filter, larger: Filter) -> bool {
        smaller == larger || self.minus(smaller, larger).is_empty()
    }

    pub fn meet(&mut self, left: Filter, right: Filter) -> bool {
        !self.and(left, right).is_empty()
    }

    /// The set with `kinds` that has a value if `rule` accepts whether `left` and `right` have it.
    fn combine(
        &mut self,
        left: Filter,
        right: Filter,
        kinds: Kinds,
        rule: impl Fn(bool, bool) -> bool,
    ) -> Filter {
        let (changing, hole) = (rule(left.changing, right.changing), rule(left.hole, right.hole));
        let plain = Filter { kinds, changing, hole, ..Filter::NOTHING };
        if left.exceptions == plain.exceptions && right.exceptions == plain.exceptions {
            return plain;
        }
        let mut constants =
            [&self.lists[left.exceptions][..], &self.lists[right.exceptions]].concat();
        self.steps += constants.len() / 4;
        constants.sort();
        constants.dedup();
        constants.retain(|&constant| {
            let is_member = rule(self.has(left, constant), self.has(right, constant));
            is_member != kinds.contains(constant.kind())
        });
        Filter { exceptions: self.intern(constants), ..plain }
    }
}
