//! Why a program stops before its end.

use std::io;

use crate::Described;
use crate::deep::Breach;

/// A resource that a program can run out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// [`Limits::time`](crate::Limits::time).
    Time,
    /// [`Limits::memory`](crate::Limits::memory).
    Memory,
    /// [`Limits::stack`](crate::Limits::stack).
    Stack,
    /// The memory that the operating system will give.
    System,
}

/// What stopped a program.
#[derive(Debug)]
pub enum Cause {
    /// A check in compiled code failed.
    Check {
        /// The code generator's name for the check.
        check: u32,
        /// The value that failed it.
        value: Described,
        /// A second value that bears on it.
        other: Described,
    },
    /// A deep cast failed, then or later.
    Breach(Box<Breach>),
    /// The program called `error`, with this text.
    Error(String),
    /// A primitive refused its arguments, for this reason.
    Complaint(String),
    /// The host refused a [`Request`](crate::Request).
    Refused {
        /// Why.
        message: String,
        /// What to do about it.
        help: Option<&'static str>,
        /// Whether the request was too large, and not wrong.
        is_limit: bool,
    },
    /// It ran out of something.
    Limit(Limit),
    /// An [`Interrupter`](crate::Interrupter) asked it to stop.
    Interrupted,
    /// Its output could not be written.
    Output(io::Error),
}

impl From<Limit> for Cause {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// A program that did not reach its end.
#[derive(Debug)]
pub struct Stopped {
    /// Why.
    pub cause: Cause,
    /// The site that compiled code stored last, if it stored any.
    pub site: Option<u32>,
    /// The sites of the innermost calls that were under way, innermost first.
    pub callers: Vec<u32>,
}
