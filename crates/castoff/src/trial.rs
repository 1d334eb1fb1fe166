//! Trying a large program while it is still being analysed. This is no part of the stable interface.
//!
//! Most runs are over in less time than their analysis takes. So the program is also interpreted,
//! with every cast kept, on a machine that lets it do nothing but display. No analysis changes what
//! a program does, so if that trial gets to the end, its output is the program's. Otherwise it has
//! left no trace, and the compiled code starts from the beginning.

use std::sync::Arc;
use std::thread;

use castoff_core::deep;
use castoff_runtime::Machine;

use crate::execute::Executor;
use crate::{Captured, Checked, Compiled, Limits, Options, stack};

/// A program with fewer expressions is compiled in a few milliseconds.
const WORTH_A_TRIAL: usize = 300;
/// The steps that a trial may take, which are over before the analysis wants a second core.
const STEPS: usize = 3_000_000;
/// A trial that needs more memory than this is no short run.
const LIMITS: Limits = Limits { time: None, memory: 16 << 20, stack: 0, gc_stress: false };

/// All that a program has done.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finished {
    /// What it displayed.
    pub output: String,
    /// Its value, as `display` would show it.
    pub value: String,
}

/// What was ready first.
pub enum First {
    /// The program's result. Its analysis may go on until the process ends.
    Finished(Finished),
    /// Its code. It has yet to run.
    Compiled(Box<Compiled>),
}

/// Compiles a program on another thread, and meanwhile tries it on this one.
pub fn race(checked: Checked, options: &Options<'static>) -> First {
    let compile = |checked: Checked, options: &Options<'_>| {
        First::Compiled(Box::new(checked.analyse(options).optimise(options)))
    };
    // A trial cannot show that an audit passes, or that a program stays within a lower limit.
    let is_plain = !options.audit && Limits { time: None, ..options.limits } == Limits::default();
    let is_worth = is_plain && checked.program.exprs.len() >= WORTH_A_TRIAL;
    let Some(machine) = is_worth.then(|| Machine::new(LIMITS).ok()).flatten() else {
        return compile(checked, options);
    };
    let program = stack::for_compiler(|| checked.program.clone());
    let copy = Checked { sources: Arc::clone(&checked.sources), program };
    let (theirs, interrupter) = (options.clone(), machine.interrupter().clone());
    let spawned = thread::Builder::new().spawn(move || {
        let compiled = compile(copy, &theirs);
        interrupter.interrupt();
        compiled
    });
    let Ok(compiling) = spawned else { return compile(checked, options) };
    match run_on(machine, &checked, options, STEPS) {
        Some(finished) => First::Finished(finished),
        None => compiling.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
    }
}

/// What a program does, if a trial of at most so many steps gets to its end.
pub fn run(checked: &Checked, options: &Options<'_>, steps: usize) -> Option<Finished> {
    run_on(Machine::new(LIMITS).ok()?, checked, options, steps)
}

fn run_on(
    mut machine: Machine,
    checked: &Checked,
    options: &Options<'_>,
    steps: usize,
) -> Option<Finished> {
    if deep::is_deep(&checked.program) {
        return None;
    }
    machine.isolate();
    let mut executor = Executor::on(machine, Arc::clone(&options.loader));
    let (unit, mut console) = (executor.load_plainly(&checked.program, steps), Captured::default());
    let value = executor.run(&unit, &checked.sources, &mut console, None).ok()?;
    Some(Finished { output: console.output, value })
}
