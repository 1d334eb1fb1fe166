//! What comes of one test case.

use std::fmt;

pub use castoff_source::words::clipped;
use castoff_source::words::counted;
use serde::{Deserialize, Serialize};

use super::detail::Detail;

/// A longer explanation is cut short, as `error` may be given any amount of text.
pub const LONGEST_EXPLANATION: usize = 10_000;

pub type Outcome = Result<Verdict, Trouble>;

/// What is made of a test's value. Values are as `stringify` gives them.
#[derive(Serialize, Deserialize)]
pub enum Verdict {
    Passed(String),
    Wrong {
        expected: String,
        actual: String,
    },
    /// The value is right, but has cost more than a bound allows.
    Costly {
        value: String,
        bound: Cost,
        cost: Cost,
    },
}

/// A count of `castoff profile`, or a bound on one.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Cost {
    Depth(u64),
    Calls(u64),
}

impl Cost {
    /// In words, as a bound.
    pub fn at_most(self) -> String {
        match self {
            Self::Depth(depth) => format!("a depth of at most {depth}"),
            Self::Calls(_) => format!("at most {self}"),
        }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Depth(depth) => write!(f, "a depth of {depth}"),
            Self::Calls(calls) => f.write_str(&counted(*calls as usize, "call")),
        }
    }
}

/// Why a test has no value.
#[derive(Serialize, Deserialize)]
pub enum Trouble {
    /// The errors of the first part that has any.
    Faults(Vec<Fault>),
    Timeout,
    /// No process could be started for it, for this reason. The submission is not to blame.
    NotRun(String),
}

/// One of the programs that make a test case, in the order in which they run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Prepend,
    Student,
    Postpend,
    Testcase,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FaultKind {
    Syntax,
    Runtime,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Fault {
    pub kind: FaultKind,
    pub place: Option<Place>,
    pub detail: Detail,
}

/// The autograder names the part that was running, but gives the line in the part that is at fault.
#[derive(Clone, Serialize, Deserialize)]
pub struct Place {
    pub faulty: Part,
    pub line: u32,
    pub running: Part,
    /// The line with that number in the running part, if it has one.
    pub running_text: Option<String>,
}

impl Fault {
    pub fn unplaced(kind: FaultKind, message: String) -> Self {
        Self { kind, place: None, detail: Detail { message, ..Detail::default() } }
    }

    pub fn explanation(&self) -> String {
        clipped(&self.detail.explanation(), LONGEST_EXPLANATION)
    }
}
