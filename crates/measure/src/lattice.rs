//! The partly annotated versions of a program, and a fair sample of them.
//!
//! A *unit* is a file, a function or a single annotation, whose types are kept or dropped as one. A
//! *configuration* says which units keep theirs, with a letter for each: `t` for typed and `u` for
//! untyped.
//!
//! A program with n units has 2ⁿ configurations. Nearly all have about half of the units annotated,
//! so a uniform sample would miss both ends. Ours is a stratified sample, whose strata are the *levels*:
//! the configurations with the same number of annotated units.
//!
//! The samples aim at levels that are evenly spaced from 0 to n, and each is drawn at random within
//! its level. No configuration is drawn twice: a sample whose level is used up goes to the nearest
//! one that is not. Five samples of four units aim at the levels 0 to 4, and may be:
//!
//! ```text
//! uuuu  utuu  tuut  ttut  tttt
//! ```

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What gains or loses its annotations as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Grain {
    /// A top-level function, or any other top-level statement.
    Function,
    /// A single annotation.
    Annotation,
    /// A file, with every `as` in it.
    Module,
}

/// Annotations that are kept or deleted together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    /// How a reader finds it in the program.
    pub name: String,
    /// How many annotations it has.
    pub annotations: usize,
}

/// Which units keep their annotations. It is written with a letter for each, in the order of the
/// files' runs and then of the text: `t` for typed and `u` for untyped.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Configuration(Vec<bool>);

impl Configuration {
    pub(crate) fn untyped(units: usize) -> Self {
        Self(vec![false; units])
    }

    /// The configuration in which only `untyped` has no annotations, if any unit has none.
    pub(crate) fn all_but(untyped: Option<usize>, units: usize) -> Self {
        Self((0..units).map(|unit| Some(unit) != untyped).collect())
    }

    /// Whether each unit is annotated.
    pub fn typed(&self) -> &[bool] {
        &self.0
    }

    /// The share of the program's annotations that it keeps.
    pub(crate) fn share(&self, units: &[Unit]) -> f64 {
        let sizes = units.iter().map(|unit| unit.annotations as f64);
        let kept = sizes.clone().zip(&self.0).filter(|(_, typed)| **typed);
        kept.fold(0.0, |sum, (size, _)| sum + size) / sizes.sum::<f64>().max(1.0)
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&typed| f.write_str(if typed { "t" } else { "u" }))
    }
}

impl FromStr for Configuration {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let letters = text.chars().map(|letter| match letter {
            't' => Ok(true),
            'u' => Ok(false),
            _ => Err("a configuration has a letter for each unit: t for typed, u for untyped"),
        });
        letters.collect::<Result<_, _>>().map(Self)
    }
}

impl From<Configuration> for String {
    fn from(configuration: Configuration) -> Self {
        configuration.to_string()
    }
}

impl TryFrom<String> for Configuration {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

/// `samples` different configurations, or all if there are no more. With two or more, both ends
/// are among them. The untyped one is first, and the rest are shuffled.
pub fn sample(units: usize, samples: usize, seed: u64) -> Vec<Configuration> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut room: Vec<usize> = (0..=units).map(|typed| choose(units, typed, samples)).collect();
    let mut chosen = BTreeSet::new();
    for index in 0..samples {
        let steps = (samples - 1).max(1);
        let wanted = (index * units + steps / 2) / steps;
        let open = (0..=units).filter(|&typed| room[typed] > 0);
        let Some(typed) = open.min_by_key(|typed| typed.abs_diff(wanted)) else { break };
        room[typed] -= 1;
        let mut letters: Vec<bool> = (0..units).map(|unit| unit < typed).collect();
        random.shuffle(&mut letters);
        while !chosen.insert(Configuration(letters.clone())) {
            random.shuffle(&mut letters);
        }
    }
    let mut chosen = Vec::from_iter(chosen);
    if let [_untyped, rest @ ..] = &mut chosen[..] {
        // Neighbours are timed together, and a slow spell must not look like a trend.
        random.shuffle(rest);
    }
    chosen
}

/// Whether so many different configurations are all that there are.
pub fn is_whole(units: usize, configurations: usize) -> bool {
    configurations.checked_ilog2().is_some_and(|most| units <= most as usize)
}

/// The binomial coefficient, or `cap` if that is less.
fn choose(n: usize, k: usize, cap: usize) -> usize {
    let step = |ways: usize, i| Some(ways * (n - i) / (i + 1)).filter(|&ways| ways < cap);
    (0..k.min(n - k)).try_fold(1, step).unwrap_or(cap)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(units: usize, samples: usize) -> Vec<usize> {
        let level = |one: &Configuration| one.0.iter().filter(|&&typed| typed).count();
        let mut levels: Vec<_> = sample(units, samples, 1).iter().map(level).collect();
        levels.sort_unstable();
        levels
    }

    #[test]
    fn a_small_lattice_is_taken_whole() {
        assert_eq!(levels(0, 32), [0]);
        assert_eq!(levels(3, 8), [0, 1, 1, 1, 2, 2, 2, 3]);
        assert_eq!(levels(3, 1000), levels(3, 8));
    }

    #[test]
    fn a_sample_is_spread_evenly() {
        assert_eq!(levels(1000, 5), [0, 250, 500, 750, 1000]);
    }

    #[test]
    fn a_sample_has_both_ends_and_no_repeats() {
        for (units, samples) in (1..7).flat_map(|units| (2..70).map(move |n| (units, n))) {
            let all = sample(units, samples, 7);
            assert_eq!(BTreeSet::from_iter(&all).len(), all.len());
            assert_eq!(all.len(), samples.min(1 << units));
            assert_eq!(all[0], Configuration::untyped(units));
            assert!(all.contains(&Configuration(vec![true; units])));
        }
    }

    #[test]
    fn the_seed_decides_the_sample() {
        assert_eq!(sample(20, 10, 1), sample(20, 10, 1));
        assert_ne!(sample(20, 10, 1), sample(20, 10, 2));
    }
}
