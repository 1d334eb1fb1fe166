//! `castoff trace`: the calls of a run and their results.

use std::collections::BTreeSet;
use std::io;
use std::num::NonZero;
use std::path::PathBuf;

use castoff::core::{Origin, Program};
use castoff::{Console, Error, Options, TraceLine, Tracing};
use serde_json::{Value, json};

use super::args::{Flags, Format};
use super::output::Unseen;
use super::print::print_json;
use super::report::Reporter;
use super::run::read_and_check;
use super::terminal::{Stream, Terminal};

/// How many of a program's functions an error names.
const MOST_NAMED: usize = 12;

#[derive(clap::Args)]
pub struct Request {
    /// The program
    file: PathBuf,
    /// Show only the functions with these names, with commas between them; one with no name is lambda
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Stop the trace after this many lines; the program goes on [default: 1000]
    #[arg(long, value_name = "COUNT")]
    lines: Option<NonZero<usize>>,
}

pub fn command(
    request: Request,
    options: Options<'static>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let (input, checked) = read_and_check(&request.file, &options, flags, reporter)?;
    check_names(&request.only, &checked.program)?;
    let mut tracing = Tracing::default();
    tracing.lines = request.lines.map_or(tracing.lines, NonZero::get);
    tracing.only = request.only;
    let (options, mut audience) = (flags.briskly(options), Unseen::new(flags)?);
    let stream = if flags.format == Format::Json { Stream::Error } else { Stream::Output };
    Terminal::new(stream, &options.limits).run(|console| {
        show(flags.format, console, |console| {
            castoff::trace(&input, &options, &tracing, console, Some(&mut audience))
        })
    })
}

/// Runs `trace` on a console. For JSON the lines are gathered, and printed when the run has ended.
pub fn show(
    format: Format,
    console: &mut dyn Console,
    trace: impl FnOnce(&mut dyn Console) -> Result<String, Error>,
) -> Result<String, Error> {
    if format != Format::Json {
        return trace(console);
    }
    let mut recorder = Recorder { console, steps: Vec::new() };
    let outcome = trace(&mut recorder);
    print_json(&json!({ "steps": recorder.steps })).and(outcome)
}

struct Recorder<'a> {
    console: &'a mut dyn Console,
    steps: Vec<Value>,
}

impl Console for Recorder<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.console.write(text)
    }

    fn draw(&mut self, text: &str) -> io::Result<()> {
        self.console.draw(text)
    }

    fn prompt(&mut self, question: &str) -> Option<String> {
        self.console.prompt(question)
    }

    fn write_trace(&mut self, line: &TraceLine) -> io::Result<()> {
        self.steps.push(json!(line));
        Ok(())
    }
}

/// A misspelt name would otherwise give an empty trace.
fn check_names(wanted: &[String], program: &Program) -> Result<(), Error> {
    let own = program
        .functions
        .iter()
        .filter(|(id, it)| it.origin == Origin::User && *id != program.main);
    let names: BTreeSet<_> =
        own.map(|(id, _)| program.function_name(id).unwrap_or("lambda")).collect();
    let Some(unknown) = wanted.iter().find(|name| !names.contains(name.as_str())) else {
        return Ok(());
    };
    let mut message = format!("the program declares no function `{unknown}`");
    if (1..=MOST_NAMED).contains(&names.len()) {
        message += &format!(", only `{}`", Vec::from_iter(names).join("`, `"));
    }
    Err(Error::usage(message))
}
