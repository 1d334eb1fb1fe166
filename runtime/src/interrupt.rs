//! Stopping a program from another thread.
//!
//! Compiled code already compares its stack pointer with the machine's stack limit, to catch an
//! overflow. To interrupt it, the other thread sets the limit so high that the next comparison
//! fails. The code then calls the runtime, which stops the program. So interrupts need no test of
//! their own.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::value::Address;
use crate::{Cause, Limit};

#[derive(Default)]
struct State {
    request: Option<Cause>,
    /// The stack limit of the machine, while it is running and so cannot move.
    stack_limit: Option<Address>,
}

impl State {
    fn deliver(&self) {
        if let (Some(_), Some(limit)) = (&self.request, self.stack_limit) {
            limit.slice::<AtomicUsize>(1)[0].store(usize::MAX, SeqCst);
        }
    }
}

/// A handle with which any thread can stop a machine's program.
#[derive(Clone, Default)]
pub struct Interrupter(Arc<Mutex<State>>);

impl Interrupter {
    /// Stops the program with [`Cause::Interrupted`]. If none is running, it stops the next.
    pub fn interrupt(&self) {
        self.request(Cause::Interrupted);
    }

    /// Forgets a request that no program has yet obeyed.
    pub fn withdraw(&self) {
        self.state().request = None;
    }

    pub(crate) fn time_out(&self) {
        self.request(Limit::Time.into());
    }

    /// Takes the request that is waiting, if any.
    pub(crate) fn take(&self) -> Option<Cause> {
        self.state().request.take()
    }

    /// Delivers requests to `stack_limit` until [`Self::detach`].
    pub(crate) fn attach(&self, stack_limit: &AtomicUsize) {
        let mut state = self.state();
        state.stack_limit = Some(Address::of(stack_limit));
        state.deliver();
    }

    /// Ends a run. A time-out that came too late for it is not held against the next.
    pub(crate) fn detach(&self) {
        let mut state = self.state();
        state.stack_limit = None;
        state.request.take_if(|request| matches!(request, Cause::Limit(Limit::Time)));
    }

    fn request(&self, request: Cause) {
        let mut state = self.state();
        state.request.get_or_insert(request);
        state.deliver();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
