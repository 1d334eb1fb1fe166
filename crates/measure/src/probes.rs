//! The part of a sample that looks for the worst case.
//!
//! One missing annotation may spoil a proof, and so keep casts all over a program. A fair sample
//! seldom draws the configuration in which that is the only one missing, and all those casts are
//! there. But casts can be counted without a run. So we count the kept casts of each configuration
//! with a single unit untyped, and those that differ from the typed program become *probes*:
//!
//! ```text
//! tttt   2 kept
//! uttt   2           no probe
//! tutt  60           the first probe
//! ttut  60           the third, since an equal count suggests the same cause
//! tttu   5           the second
//! ```
//!
//! Probes are timed like any configuration, and may be the worst. They are chosen for being unusual,
//! so they count for no mean and no share. The rest of the sample is drawn without regard to them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::lattice::{is_whole, sample};
use crate::{Configuration, Sampling};

/// The most candidates. Each costs an analysis, and a program may have thousands of annotations.
const MOST_CANDIDATES: usize = 256;

/// The configurations whose casts are worth counting, the typed one first.
pub fn candidates(units: usize, sampling: Sampling, seed: u64) -> Vec<Configuration> {
    if sampling.probes == 0 || is_whole(units, sampling.samples) {
        return Vec::new();
    }
    let mut untyped: Vec<_> = (0..units).map(Some).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut untyped);
    untyped.truncate(MOST_CANDIDATES);
    [None].into_iter().chain(untyped).map(|unit| Configuration::all_but(unit, units)).collect()
}

/// A fair sample and the probes, which together are as many as `sampling` asks for. `counted` has
/// the [`candidates`], each with the number of casts that it keeps.
pub fn divide(
    units: usize,
    sampling: Sampling,
    seed: u64,
    counted: &[(Configuration, u64)],
) -> (Vec<Configuration>, Vec<Configuration>) {
    let ranked = ranked(counted);
    let mut room = sampling.probes.min(ranked.len());
    loop {
        let fair = sample(units, sampling.samples - room, seed);
        let undrawn = ranked.iter().copied().filter(|one| !fair.contains(one));
        let probes: Vec<_> = undrawn.take(room).cloned().collect();
        if probes.len() == room {
            return (fair, probes);
        }
        // The fair sample has drawn some of them, so it gets their places.
        room = probes.len();
    }
}

/// The candidates that differ from the typed program. Those that keep more casts than it come
/// first. Then a count that is new comes before a repeated one, and a high one before a low one.
fn ranked(counted: &[(Configuration, u64)]) -> Vec<&Configuration> {
    let Some(((_, typed), others)) = counted.split_first() else { return Vec::new() };
    let mut seen = BTreeMap::<u64, usize>::new();
    let mut ranks = BTreeMap::new();
    for (configuration, kept) in others.iter().filter(|(_, kept)| kept != typed) {
        let repeats = seen.entry(*kept).or_default();
        ranks.insert((kept < typed, *repeats, Reverse(*kept)), configuration);
        *repeats += 1;
    }
    ranks.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_and_high_counts_come_first() {
        let counts = [2, 2, 60, 1, 60, 5];
        let units = [None].into_iter().chain((0..5).map(Some));
        let counted: Vec<_> =
            units.map(|unit| Configuration::all_but(unit, 5)).zip(counts).collect();
        let order: Vec<_> = ranked(&counted).iter().map(ToString::to_string).collect();
        assert_eq!(order, ["tuttt", "ttttu", "tttut", "ttutt"]);
    }
}
