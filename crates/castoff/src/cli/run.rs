//! `castoff run`.

use std::path::Path;

use castoff::trial::{self, Finished, First};
use castoff::{Compiled, Error, Loaded, Options};

use super::args::Flags;
use super::fault;
use super::output::Output;
use super::report::Reporter;
use super::terminal::{Stream, Terminal};

/// A program with nothing left to compile.
enum Ready {
    Finished(Finished),
    Loaded(Box<Loaded>, Box<Compiled>),
}

pub fn command(
    file: &Path,
    options: &Options<'static>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let mut output = Output::new(flags, file)?;
    let mut ready = fault::within(options.limits.time, || prepare(file, options, flags))?;
    let terminal = Terminal::new(Stream::Output, &options.limits);
    let outcome = match &mut ready {
        Ready::Finished(finished) => terminal.replay(finished),
        Ready::Loaded(loaded, compiled) => {
            reporter.notice(&compiled.analysed);
            terminal.run(|console| loaded.run_for(console, &mut output))
        }
    };
    // The process is about to end, which frees everything sooner.
    std::mem::forget(ready);
    if let Err(error) = outcome {
        reporter.fail(&error);
    }
    output.close(reporter);
    Ok(())
}

fn prepare(file: &Path, options: &Options<'static>, flags: &Flags) -> Result<Ready, Error> {
    let input = flags.input(file)?;
    // Whoever names an analysis wants to see its code run.
    let compiled = if flags.names_an_analysis() {
        Box::new(castoff::compile(&input, options)?)
    } else {
        match trial::race(castoff::check(&input, options)?, options) {
            First::Finished(finished) => return Ok(Ready::Finished(finished)),
            First::Compiled(compiled) => compiled,
        }
    };
    Ok(Ready::Loaded(Box::new(compiled.load()?), compiled))
}
