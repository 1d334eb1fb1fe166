//! The ways to treat annotations, which a study may compare.
//!
//! A study in one mode has it among its options, and its jobs and records name none.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Configuration;

/// What becomes of annotations at run time, from the laxest to the strictest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    /// They are dropped.
    Erase,
    /// The outermost shape of a value is checked.
    Enforce,
    /// The whole value is checked.
    Deep,
}

impl Mode {
    /// The mode of the untyped program that all modes are compared with. In any other, the types
    /// that are in no unit would add to the baseline, and their cost would be hidden.
    pub(crate) const BASELINE: Self = Self::Erase;

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Erase => "erase",
            Self::Enforce => "enforce",
            Self::Deep => "deep",
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Whether a configuration in a mode is the untyped program itself, whose ratio is 1.
pub fn is_baseline(configuration: &Configuration, mode: Option<Mode>) -> bool {
    !configuration.typed().contains(&true) && mode.is_none_or(|mode| mode == Mode::BASELINE)
}
