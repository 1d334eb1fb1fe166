//! The values of `--annotations`, as a study knows them.

use std::collections::BTreeSet;

use castoff::{Annotations, Input, Options};
use castoff_measure::Mode;

use crate::cli::args::Flags;

/// The modes that were asked for, each once and in a fixed order, so that shards agree.
pub fn chosen(flags: &Flags) -> Vec<Mode> {
    Vec::from_iter(BTreeSet::from_iter(flags.modes().iter().copied()))
}

/// Prepares to compile in the mode of a job, which names none in a study that has only one.
pub fn apply(mode: Option<Mode>, input: Input, options: &mut Options<'_>, flags: &Flags) -> Input {
    let (annotations, input) = match mode.unwrap_or_else(|| chosen(flags)[0]) {
        Mode::Erase => (Annotations::Erase, input),
        Mode::Enforce => (Annotations::Enforce, input),
        Mode::Deep => (Annotations::Enforce, input.enforced_deeply()),
    };
    options.language.annotations = annotations;
    input
}
