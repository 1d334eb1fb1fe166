//! What a watched program records of itself: its counts, and the steps of a trace.
//!
//! Compiled code keeps the counts, through the offsets in [`layout`](crate::layout). Code that is
//! not watched never touches them.

use crate::value::Address;
use crate::{Datum, Machine, Tree};

/// What has been counted for one site.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Tally {
    /// The applications of the function that stands there.
    pub calls: u64,
    /// The pairs that have been credited to it.
    pub pairs: u64,
}

/// The counts of a run.
#[derive(Default)]
#[repr(C)]
pub struct Counts {
    /// How many applications of the program's own functions wait for the call that is being made.
    pub(crate) waiting: u64,
    /// The site to which the library credits the pairs of the call that is being made.
    pub(crate) credit: u64,
    /// The most applications that have been under way at one time.
    pub depth: u64,
    /// The address of the first of the tallies.
    pub(crate) table: Address,
    /// One for each site.
    pub tallies: Vec<Tally>,
    /// Whether the run has got as far as the part of the program that is watched.
    pub has_started: bool,
    /// Whether it has, and the host still wants to hear of its steps.
    pub(crate) is_followed: bool,
}

impl Counts {
    pub(crate) fn new(sites: usize) -> Self {
        let mut tallies = vec![Tally::default(); sites];
        let table = Address::of(tallies.as_mut_ptr());
        Self { table, tallies, ..Self::default() }
    }

    /// Forgets what has been counted so far.
    pub(crate) fn start(&mut self) {
        self.tallies.fill(Tally::default());
        (self.depth, self.has_started, self.is_followed) = (0, true, true);
    }

    /// Counts the pairs that `parse` or `tokenize` makes of a tree.
    pub(crate) fn add_tree(&mut self, tree: &Tree) {
        if let (Tree::List(items), Some(tally)) = (tree, self.tallies.get_mut(self.credit as usize))
        {
            tally.pairs += items.len() as u64;
            items.iter().for_each(|item| self.add_tree(item));
        }
    }
}

/// A step of a traced program. A function is named by its site.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// A call that is not in tail position is about to be made.
    Wait,
    /// The function that is about to be entered has this as its next argument.
    Argument(u32, Datum<'a>),
    /// It has the elements of this array as its other arguments.
    Rest(u32, Datum<'a>),
    /// It is entered, while so many applications wait.
    Enter(u32, u64),
    /// The call of the latest unanswered [`Step::Wait`] has this result.
    Result(Datum<'a>),
}

impl Machine {
    /// Sets the counts to zero. Watched code may run only while they cover all its `sites`.
    pub fn reset_counts(&mut self, sites: usize) {
        self.counts = Counts::new(sites);
    }

    /// What has been counted since then.
    pub fn counts(&self) -> &Counts {
        &self.counts
    }
}
