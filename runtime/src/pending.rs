//! Casts on results that have not come back yet.
//!
//! A call under a cast is not a tail call, since something must wait to check its result. But one
//! waiting frame can check for a whole chain of calls: a function whose caller is already waiting
//! adds its cast to the caller's entry, and makes a true tail call. An entry holds each check once,
//! so a loop of such calls runs in constant space.

use crate::array::Indexable;
use crate::deep::Ticket;
use crate::string;
use crate::value::{Address, Kind, Value};

/// A set of values that can be tested in constant time: the union of three parts.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// Every value whose [`Kind::bit`] is set here.
    pub kinds: u16,
    /// Whether it has the values that `is_pair` accepts.
    pub pairs: bool,
    /// These numbers and literal strings.
    pub literals: Vec<Value>,
}

impl Shape {
    #[inline]
    pub(crate) fn contains(&self, value: Value) -> bool {
        let equals = |&literal: &Value| match (literal.kind(), value.kind()) {
            (Kind::String, Kind::String) => string::equal_in_place(literal, value),
            _ => literal.float() == value.float(),
        };
        self.kinds & value.kind().bit() != 0
            || self.pairs && Indexable::pair(value).is_some()
            || self.literals.iter().any(equals)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Check {
    /// The code generator's name for a check, and the shape that it asks for.
    Shape { id: u32, shape: u32 },
    /// What deep casts ask.
    Ticket(Ticket),
}

#[derive(Default)]
pub(crate) struct Pending {
    pub shapes: Vec<Shape>,
    /// Each waiting frame, and where its checks start.
    entries: Vec<(Address, usize)>,
    /// The checks of every entry, the most recent last.
    checks: Vec<Check>,
}

impl Pending {
    /// Makes the top entry the one for the checks of the function whose frame is `frame`. Returns
    /// whether that is its caller's.
    pub fn wait(&mut self, frame: Address) -> bool {
        let caller = Address(frame.get().as_raw());
        let caller_waits = self.entries.last().is_some_and(|&(waiting, _)| waiting == caller);
        if !caller_waits {
            self.entries.push((frame, self.checks.len()));
        }
        caller_waits
    }

    /// Adds a check to the top entry, or makes it the most recent if it is there.
    #[inline]
    pub fn merge(&mut self, check: Check) {
        let start = self.entries.last().map_or(0, |&(_, start)| start);
        let mut carried = check;
        for held in self.checks[start..].iter_mut().rev() {
            carried = std::mem::replace(held, carried);
            if carried == check {
                return;
            }
        }
        self.checks.insert(start, carried);
    }

    /// Takes the most recent check of the top entry, or else pops that.
    #[inline]
    pub fn next_due(&mut self) -> Option<Check> {
        if self.checks.len() > self.entries.last()?.1 {
            return self.checks.pop();
        }
        self.entries.pop();
        None
    }

    pub fn passes(&self, shape: u32, value: Value) -> bool {
        self.shapes[shape as usize].contains(value)
    }

    pub fn abandon(&mut self) {
        (self.entries, self.checks) = (Vec::new(), Vec::new());
    }
}
