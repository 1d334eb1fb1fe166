//! Counting what the runtime does for each deep cast, so that a report can say which are slow.
//!
//! How often a cast is made says little: one may walk a large tree, and another leave a guard that
//! slows a million calls. So later checks are charged to the cast that left the mark or the guard.

use std::cell::Cell;

use crate::Machine;

/// What the runtime has done for one cast.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// The pairs, arrays and records that it has looked into.
    pub objects: u64,
    /// The guards that it has made.
    pub guards: u64,
    /// The calls of those guards.
    pub calls: u64,
    /// The writes that it has checked against the cast's marks.
    pub writes: u64,
}

/// The work for each check. It is empty unless that is counted.
#[derive(Default)]
pub(super) struct Ledger(Vec<Cell<Work>>);

impl Ledger {
    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        !self.0.is_empty()
    }

    #[inline(always)]
    pub fn charge(&self, check: u32, add: impl FnOnce(&mut Work)) {
        if let Some(account) = self.0.get(check as usize) {
            let mut work = account.get();
            add(&mut work);
            account.set(work);
        }
    }
}

impl Machine {
    /// Counts the work for the first so many checks from now on, once types have been added.
    pub fn count_work(&mut self, checks: usize) {
        let tables = self.deep.as_mut().expect("the code generator has added the types");
        tables.deep.work.0.resize_with(checks, Cell::default);
    }

    /// The work for each of those checks.
    pub fn work(&self) -> impl Iterator<Item = Work> {
        self.deep.iter().flat_map(|tables| &tables.deep.work.0).map(Cell::get)
    }
}
