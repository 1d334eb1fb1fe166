//! Which pairs `display_list` shows as lists.

use rustc_hash::FxHashSet;

use super::Meter;
use crate::array::Indexable;
use crate::{Cause, Value};

/// The pairs, among those that `root` reaches through pairs alone, that print as `list(...)`.
///
/// Pairs are met breadth first and judged in the opposite order, and one is a list if its tail is
/// `null` or has been judged a list by then. A proper list whose tail was met earlier by a shorter
/// path can thus print as a pair, as it does in js-slang.
pub fn find(meter: &mut Meter<'_>, root: Value) -> Result<FxHashSet<Indexable>, Cause> {
    let mut met: Vec<Indexable> = Indexable::pair(root).into_iter().collect();
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&pair) = met.get(next) {
        meter.charge(size_of::<Indexable>())?;
        if seen.insert(pair) {
            met.extend(pair.elements().filter_map(Indexable::pair));
        }
        next += 1;
    }
    let mut lists = seen;
    lists.clear();
    for pair in met.into_iter().rev() {
        let tail = pair.get(1);
        if tail == Value::NULL || Indexable::pair(tail).is_some_and(|tail| lists.contains(&tail)) {
            lists.insert(pair);
        }
    }
    Ok(lists)
}
