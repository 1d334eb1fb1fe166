//! The command line: each command is a few calls of the library, and then printing.
//!
//! No file imports one that imports it. This one knows all the commands, and they rest on the flags
//! in [`args`] and on the ways to print.

mod args;
mod casts;
mod commands;
mod fault;
mod grade;
mod lsp;
mod measure;
mod output;
mod print;
mod profile;
mod repl;
mod report;
mod run;
mod saving;
mod terminal;
mod trace;
mod types;

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use args::{Flags, Format};
use castoff::{Error, ErrorKind, Input, Options};
use clap::CommandFactory;
use commands::{Cli, Command};
use print::{complain, print};
use report::Reporter;

pub fn main() -> ExitCode {
    fault::exit_on_panic();
    let (command, flags) = match Cli::read() {
        Ok(request) => request,
        Err(message) => return show_usage(&message),
    };
    let mut reporter = Reporter::new(&flags, matches!(command, Command::Check { .. }));
    if let Err(error) = obey(command, &flags, &mut reporter) {
        reporter.fail(&error);
    }
    reporter.finish()
}

/// Prints the help, the version or what is wrong with the arguments.
fn show_usage(message: &clap::Error) -> ExitCode {
    match message.print() {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            let error = Error::unwritable(cause);
            complain(&error.to_string());
            error.kind.exit_code().into()
        }
        _ if message.use_stderr() => ErrorKind::Usage.exit_code().into(),
        _ => ExitCode::SUCCESS,
    }
}

fn obey(command: Command, flags: &Flags, reporter: &mut Reporter<'_>) -> Result<(), Error> {
    let options = flags.options()?;
    if matches!(flags.format, Format::Junit | Format::Gradescope)
        && !matches!(command, Command::Grade(_))
    {
        let message = "only `castoff grade` has `--format junit` and `--format gradescope`";
        return Err(Error::usage(message));
    }
    match command {
        Command::Measure(request) => measure::command(&request, &options, flags, reporter),
        _ if flags.format == Format::Gtp => {
            Err(Error::usage("only `castoff measure` has `--format gtp`"))
        }
        _ if flags.modes().len() > 1 => {
            Err(Error::usage("only `castoff measure` takes more than one value of `--annotations`"))
        }
        Command::Grade(arguments) => grade::command(&arguments, options, flags, reporter),
        _ if flags.format == Format::Csv => {
            Err(Error::usage("only `castoff measure` and `castoff grade` have `--format csv`"))
        }
        Command::Run { file } => run::command(&file, &options, flags, reporter),
        Command::Check { strict, files } => {
            check_all(&files, strict, &options, flags, reporter);
            Ok(())
        }
        Command::Types { compiled, width, file } => {
            types::command(&flags.input(&file)?, compiled, width, &options, flags.format, reporter)
        }
        Command::Casts { all, run, file } => casts::command(
            &flags.input(&file)?,
            all,
            Options { count_casts: run, ..options },
            flags,
            reporter,
        ),
        Command::Profile(request) => profile::command(&request, options, flags, reporter),
        Command::Trace(request) => trace::command(request, options, flags, reporter),
        Command::Emit { stage, file, target } => {
            print(&castoff::emit(stage, &flags.input(&file)?, &options, target)?)
        }
        Command::Repl => repl::command(options, flags),
        Command::Lsp { client_process, .. } => lsp::command(options, flags, client_process),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "castoff", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

fn check_all(
    files: &[PathBuf],
    strict: bool,
    options: &Options<'_>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) {
    reporter.names_every_file = files.len() > 1;
    for file in files {
        if let Err(error) =
            flags.input(file).and_then(|input| check(&input, strict, options, reporter))
        {
            reporter.fail(&error);
        }
    }
}

fn check(
    input: &Input,
    strict: bool,
    options: &Options<'_>,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let analysed = castoff::check(input, options)?.diagnose(options);
    let (report, sources) = (&analysed.facts.report, &analysed.checked.sources);
    let errors = if strict { &report.errors[..] } else { &[] };
    let refused: HashSet<_> = errors.iter().map(|error| error.span).collect();
    let warnings = report.warnings.iter().filter(|warning| !refused.contains(&warning.span));
    reporter.show(&warnings.cloned().collect::<Vec<_>>(), sources);
    if !errors.is_empty() {
        return Err(Error::rejected(errors.to_vec(), sources.clone()));
    }
    reporter.notice(&analysed);
    Ok(())
}
