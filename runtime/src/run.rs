//! Running compiled code on a stack of its own, and abandoning that stack when the program stops.
//!
//! Compiled frames own nothing, and the runtime's entries drop what they own before they stop, so
//! there is nothing to unwind.

use std::ptr::NonNull;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, CoroutineResult, Yielder};

use crate::heap::prefer_huge_pages;
use crate::print::{self, Style};
use crate::value::{Address, Value};
use crate::{Cause, Host, Interrupter, Limit, Machine, Stopped};

/// The stack below the limit and the frame that crosses it. It is for the runtime, the host and the
/// small functions that do not check the limit.
const HEADROOM: usize = 8 << 20;
/// The top of the stack, which keeps small pages so that a shallow program touches little.
const SHALLOW: usize = 256 << 10;
/// Half of a process's address space. A higher limit would only overflow the sum with the headroom.
const LARGEST_STACK: usize = 1 << 46;
/// The thread that keeps the time limit only waits, and needs next to no stack.
const ALARM_STACK: usize = 64 << 10;
/// How many callers a stopped program reports.
const TRACE_LENGTH: usize = 256;
const NO_SITE: u32 = u32::MAX;

/// What a run starts with.
type Code<'a> = &'a mut dyn FnMut(&mut Machine) -> Value;

/// What entries need of the run under way. Both pointers outlive it.
#[derive(Clone, Copy)]
pub(crate) struct Running {
    host: NonNull<dyn Host>,
    yielder: NonNull<Yielder<(), Stopped>>,
}

// SAFETY: it exists only while `Machine::run` has borrowed the machine, which so stays on its thread.
unsafe impl Send for Running {}

impl Machine {
    /// Runs compiled code or an interpreter. Whatever happens, the machine can
    /// run more afterwards. The value that is returned is dead once it does.
    /// The frames of `entry` are abandoned at a stop, so they must own nothing.
    pub fn run(&mut self, entry: Code<'_>, host: &mut dyn Host) -> Result<Value, Stopped> {
        let refused = |_| Stopped { cause: Limit::System.into(), site: None, callers: Vec::new() };
        let limits = self.limits();
        let headroom = HEADROOM + self.largest_frame;
        let size = limits.stack.min(LARGEST_STACK) + headroom;
        let stack = DefaultStack::new(size).map_err(refused)?;
        prefer_huge_pages(stack.limit().get()..stack.base().get() - SHALLOW);
        self.stack_limit.store(stack.limit().get() + headroom, Ordering::SeqCst);
        (self.frame, self.site, self.outcome) = (Address(0), NO_SITE, Value::UNDEFINED);
        self.literals.sealed = true;
        self.deadline = limits.time.and_then(|time| Instant::now().checked_add(time));

        let interrupter = self.interrupter().clone();
        let alarm = limits.time.map(|time| Alarm::set(time, interrupter.clone()));
        let alarm = alarm.transpose().map_err(refused)?;
        interrupter.attach(&self.stack_limit);
        let outcome = self.run_on(stack, entry, host);
        if let Some(alarm) = alarm {
            alarm.cancel();
        }
        interrupter.detach();
        self.running = None;
        self.pending.abandon();
        outcome.inspect(|&value| self.outcome = value)
    }

    /// The value of the last run, as `display` shows it. That run's limits still apply.
    pub fn stringify_outcome(&self, host: &dyn Host) -> Result<String, Cause> {
        print::stringify(self, host, self.outcome, Style::default())
    }

    fn run_on(
        &mut self,
        stack: DefaultStack,
        entry: Code<'_>,
        host: &mut dyn Host,
    ) -> Result<Value, Stopped> {
        // SAFETY: only the lifetime changes, and `run` forgets the pointer before it returns.
        let host: NonNull<dyn Host> = unsafe { std::mem::transmute(NonNull::from(host)) };
        let body = move |yielder: &Yielder<(), Stopped>, ()| {
            self.running = Some(Running { host, yielder: NonNull::from(yielder) });
            self.enter(entry)
        };
        // SAFETY: the coroutine is dropped here, while all that it borrows is alive.
        let mut coroutine = unsafe { Coroutine::with_stack_unchecked(stack, body) };
        match coroutine.resume(()) {
            CoroutineResult::Return(value) => Ok(value),
            CoroutineResult::Yield(stopped) => {
                // SAFETY: nothing on the abandoned stack needs dropping.
                unsafe { coroutine.force_reset() };
                Err(stopped)
            }
        }
    }

    /// Calls `entry` from a frame whose one local marks the end of the compiled frames.
    #[inline(never)]
    fn enter(&mut self, entry: Code<'_>) -> Value {
        let marker = 0_u64;
        self.stack_base = Address::of(&raw const marker);
        let value = entry(self);
        std::hint::black_box(&marker);
        value
    }

    fn running(&self) -> Running {
        self.running.expect("entries are called only during a run")
    }

    /// The host of the run under way. An entry asks once, and keeps it no longer than it runs.
    pub(crate) fn host<'a>(&self) -> &'a mut dyn Host {
        // SAFETY: `run` has lent the host for the whole run, and entries do not nest.
        unsafe { self.running().host.as_mut() }
    }

    /// Ends the run. The caller's frames must own nothing.
    #[cold]
    pub(crate) fn stop(&self, cause: Cause) -> ! {
        let site = Some(self.site).filter(|&site| site != NO_SITE);
        let callers = self.calls.sites(self.stack()).take(TRACE_LENGTH).collect();
        // SAFETY: the yielder lives at the base of the stack that we are on.
        unsafe { self.running().yielder.as_ref() }.suspend(Stopped { cause, site, callers });
        unreachable!("a stopped program is never resumed")
    }

    /// Ends the run if the machine is isolated. The caller's frames must own nothing.
    pub(crate) fn reach_outside(&self) {
        if self.is_isolated {
            self.stop(Cause::Interrupted);
        }
    }

    /// Does work that may recurse deeply on the stack of whoever called [`Self::run`].
    pub(crate) fn on_host_stack<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        struct SameThread<F>(F);
        // SAFETY: the other stack belongs to this thread, since a run never changes threads.
        unsafe impl<F> Send for SameThread<F> {}

        // SAFETY: the yielder lives at the base of the stack that we are on.
        let yielder = unsafe { self.running().yielder.as_ref() };
        let work = SameThread(move || work(self));
        yielder.on_parent_stack(move || { work }.0())
    }

    /// Lets a long task obey the time limit of the last run, and interrupts.
    pub fn poll(&self) -> Result<(), Cause> {
        match self.interrupter().take() {
            Some(cause) => Err(cause),
            None if self.deadline.is_some_and(|end| Instant::now() >= end) => {
                Err(Limit::Time.into())
            }
            None => Ok(()),
        }
    }
}

/// A thread that times a run out unless it is cancelled first.
struct Alarm {
    cancel: mpsc::Sender<()>,
    thread: JoinHandle<()>,
}

impl Alarm {
    fn set(time: Duration, interrupter: Interrupter) -> std::io::Result<Self> {
        let (cancel, cancelled) = mpsc::channel();
        let thread = thread::Builder::new().stack_size(ALARM_STACK).spawn(move || {
            if cancelled.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                interrupter.time_out();
            }
        })?;
        Ok(Self { cancel, thread })
    }

    fn cancel(self) {
        drop(self.cancel);
        self.thread.join().expect("the alarm only waits");
    }
}
