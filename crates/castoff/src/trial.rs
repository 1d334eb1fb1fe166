//! How a plain `castoff run` starts a large program. This is no part of the stable interface.
//!
//! Most runs are over in less time than compiling them takes. So meanwhile the program is
//! interpreted, with every cast kept, on a machine that lets it do nothing but display. No analysis
//! changes what a program does, so if that *trial* gets to the end, its output is the program's.
//! Otherwise it has left no trace, and the compiled code starts from the beginning.

use std::sync::Arc;
use std::{io, thread};

use castoff_core::{CastKind, Primitive, Program, deep};
use castoff_infer::Brisk;
use castoff_runtime::Machine;
use rustix::process::{Resource, getrlimit};

use crate::execute::Executor;
use crate::{Checked, Compiled, Console, Error, Limits, Loaded, Options, stack};

/// A program with fewer expressions is compiled in a few milliseconds.
const LARGE: usize = 300;
/// Proving that an element is there can cost as much as compiling this many expressions.
const EXPRESSIONS_PER_READ: usize = 20;
/// The steps that a trial may take, which last about as long as compiling a large program.
const STEPS: usize = 3_000_000;
/// A trial that needs more memory than this is no short run.
const LIMITS: Limits = Limits { time: None, memory: 16 << 20, stack: 0, gc_stress: false };
/// The most bytes of output that a trial holds back.
const MOST_OUTPUT: usize = 1 << 20;
/// The address space in which a second thread and its stacks take nothing that the first may need.
const ADDRESS_SPACE: u64 = 1500 << 20;

/// All that a program has done.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finished {
    /// What it displayed.
    pub output: String,
    /// Its value, as `display` would show it.
    pub value: String,
}

/// A program with nothing left to compile.
pub enum Ready {
    /// Its trial has ended. Its compilation may go on until the process does.
    Finished(Finished),
    /// It has yet to run.
    Loaded(Box<Loaded>, Box<Compiled>),
}

impl Ready {
    /// Compiles a program, with no trial.
    pub fn compile(checked: Checked, options: &Options<'_>) -> Result<Self, Error> {
        let compiled = stack::for_compiler(|| checked.analyse(options).optimise(options));
        Ok(Self::Loaded(Box::new(compiled.load()?), Box::new(compiled)))
    }

    /// If a program is large, compiles it on another thread with the analysis that costs least
    /// for what it gains, and meanwhile tries it on this one.
    pub fn soonest(checked: Checked, options: &Options<'static>) -> Result<Self, Error> {
        // A trial cannot show that an audit passes, or that a program stays within a lower limit.
        let has_usual_limits = Limits { time: None, ..options.limits } == Limits::default();
        let has_room = || getrlimit(Resource::As).current.is_none_or(|it| it >= ADDRESS_SPACE);
        if options.audit || !has_usual_limits || weight(&checked.program) < LARGE || !has_room() {
            return Self::compile(checked, options);
        }
        let options = &Options { analysis: &Brisk, ..options.clone() };
        let Some(machine) = machine_for(&checked) else { return Self::compile(checked, options) };
        let program = stack::for_compiler(|| checked.program.clone());
        let copy = Checked { sources: Arc::clone(&checked.sources), program };
        let (theirs, interrupter) = (options.clone(), machine.interrupter().clone());
        let spawned = thread::Builder::new().spawn(move || {
            let ready = Self::compile(copy, &theirs);
            interrupter.interrupt();
            ready
        });
        let Ok(compiling) = spawned else { return Self::compile(checked, options) };
        match run_on(machine, &checked, options, STEPS) {
            Some(finished) => Ok(Self::Finished(finished)),
            None => compiling.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        }
    }
}

/// About what it costs to compile a program, as a number of expressions.
fn weight(program: &Program) -> usize {
    let reads = program.casts.values().filter(|cast| {
        cast.kind == CastKind::Operand(Primitive::ArrayGet, 0) && !program.is_library(cast.owner)
    });
    program.exprs.len() + EXPRESSIONS_PER_READ * reads.count()
}

/// What a program does, if a trial of at most so many steps gets to its end.
pub fn run(checked: &Checked, options: &Options<'_>, steps: usize) -> Option<Finished> {
    run_on(machine_for(checked)?, checked, options, steps)
}

/// An isolated machine, if a program can be tried at all.
fn machine_for(checked: &Checked) -> Option<Machine> {
    if deep::is_deep(&checked.program) {
        return None;
    }
    let mut machine = Machine::new(LIMITS).ok()?;
    machine.isolate();
    Some(machine)
}

fn run_on(
    machine: Machine,
    checked: &Checked,
    options: &Options<'_>,
    steps: usize,
) -> Option<Finished> {
    let mut executor = Executor::on(machine, Arc::clone(&options.loader));
    let (unit, mut console) =
        (executor.load_plainly(&checked.program, steps).ok()?, HeldBack::default());
    let value = executor.run(&unit, &checked.sources, &mut console, None).ok()?;
    Some(Finished { output: console.0, value })
}

/// The output of a trial.
#[derive(Default)]
struct HeldBack(String);

impl Console for HeldBack {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if self.0.len() + text.len() > MOST_OUTPUT {
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        self.0.push_str(text);
        Ok(())
    }

    fn prompt(&mut self, _: &str) -> Option<String> {
        unreachable!("an isolated machine asks nothing")
    }
}
