//! The calls of a run and their results, as an indented tree.
//!
//! A call is indented by the number of shown calls that wait for it. A tail call takes its
//! caller's place, so a chain of them is a straight column with one result:
//!
//! ```text
//! factorial(2)          iter(1, 2)
//!   factorial(1)        iter(2, 1)
//!   => 1                => 2
//! => 2
//! ```

mod values;

use std::fmt;

use castoff_runtime::Step;
use castoff_source::words::counted;
use serde::Serialize;

use crate::execute::Surroundings;
use crate::watch::{Watcher, run_watched};
use crate::{Audience, Console, Error, Input, Options};

/// How many levels are shown by indentation. A deeper line starts with the number of its level,
/// since a terminal would wrap it.
const MOST_INDENTED: usize = 40;
/// How many of the arguments that go to a rest parameter are shown.
const MOST_REST: usize = 10;

/// Runs a program, and writes each call of its own functions and each result to the console,
/// among the program's output. Returns the program's value.
///
/// ```
/// use castoff::{Captured, Input, Options, Tracing};
///
/// let input = Input::new("a.js", "const sum = n => n === 0 ? 0 : n + sum(n - 1); sum(1);");
/// let mut console = Captured::default();
/// castoff::trace(&input, &Options::default(), &Tracing::default(), &mut console, None)?;
/// assert_eq!(console.output, "sum(1)\n  sum(0)\n  => 0\n=> 1\n");
/// # Ok::<(), castoff::Error>(())
/// ```
pub fn trace(
    input: &Input,
    options: &Options<'_>,
    tracing: &Tracing,
    console: &mut dyn Console,
    audience: Option<&mut (dyn Audience + '_)>,
) -> Result<String, Error> {
    run_watched(input, options, console, audience, Watcher::Tracer(tracing)).outcome
}

/// What a trace shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tracing {
    /// The names of the functions that are shown. If there is none, all are.
    pub only: Vec<String>,
    /// After so many lines the trace says that it stops, and the program goes on without it.
    pub lines: usize,
}

impl Default for Tracing {
    fn default() -> Self {
        Self { only: Vec::new(), lines: 1000 }
    }
}

/// A line of a trace. A `depth` is 1 and the number of shown calls that wait.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
#[doc(hidden)]
pub enum TraceLine {
    /// A function is entered.
    Call { depth: usize, name: String, arguments: Vec<String> },
    /// A call returns. If it is overtaken, the line does not stand under it.
    Result {
        depth: usize,
        name: String,
        value: String,
        #[serde(skip)]
        is_overtaken: bool,
    },
    /// The trace ends before the program does.
    Stop { lines: usize },
}

impl fmt::Display for TraceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Call { depth, .. } | Self::Result { depth, .. } = *self {
            f.write_str(&"  ".repeat(MOST_INDENTED.min(depth - 1)))?;
            if depth - 1 > MOST_INDENTED {
                write!(f, "[{depth}] ")?;
            }
        }
        match self {
            Self::Call { name, arguments, .. } => writeln!(f, "{name}({})", arguments.join(", ")),
            Self::Result { name, value, is_overtaken: true, .. } => {
                writeln!(f, "=> {value} (from {name})")
            }
            Self::Result { value, .. } => writeln!(f, "=> {value}"),
            Self::Stop { lines } => {
                writeln!(f, "... the trace stops after {}", counted(*lines, "line"))
            }
        }
    }
}

/// A call that has been shown, and whose result has not.
#[derive(Clone, Copy)]
struct Shown {
    site: u32,
    level: usize,
    /// Whether a later line is at its level or further left. That happens when it has left its
    /// place to the library, and its result then needs its name.
    is_overtaken: bool,
}

/// Turns the steps of a run into lines.
pub(crate) struct Tracer<'a> {
    tracing: &'a Tracing,
    lines: usize,
    /// Those of the function that is about to be entered.
    arguments: Vec<String>,
    /// The depth of each shown application that still has its place.
    under_way: Vec<u64>,
    /// How many results are awaited.
    awaited: usize,
    /// The last shown call of each chain of tail calls, with how many results it began among.
    unanswered: Vec<(usize, Shown)>,
}

impl<'a> Tracer<'a> {
    pub fn new(tracing: &'a Tracing) -> Self {
        let (arguments, under_way, unanswered) = Default::default();
        Self { tracing, lines: 0, arguments, under_way, awaited: 0, unanswered }
    }

    /// Whether it has said that it stops.
    pub fn has_stopped(&self) -> bool {
        self.lines > self.tracing.lines
    }

    /// The line for a step, if it has one.
    pub fn follow(&mut self, step: Step<'_>, run: &Surroundings<'_, '_>) -> Option<TraceLine> {
        let line = self.take(step, run)?;
        self.lines += 1;
        Some(if self.has_stopped() { TraceLine::Stop { lines: self.tracing.lines } } else { line })
    }

    fn take(&mut self, step: Step<'_>, run: &Surroundings<'_, '_>) -> Option<TraceLine> {
        let only = &self.tracing.only;
        let shows = |site| only.is_empty() || only.iter().any(|it| it == run.name_at(site));
        let written = |value| {
            let mut text = String::new();
            values::write(&mut text, value, run);
            text
        };
        match step {
            Step::Wait => self.awaited += 1,
            Step::Argument(site, value) if shows(site) => self.arguments.push(written(value)),
            Step::Rest(site, array) if shows(site) => {
                let items = array.items()?;
                self.arguments.extend(items.iter().take(MOST_REST).map(written));
                if items.count() > MOST_REST {
                    self.arguments.push("...".to_owned());
                }
            }
            Step::Argument(..) | Step::Rest(..) => {}
            Step::Enter(site, waiting) => {
                let kept = self.under_way.partition_point(|&depth| depth <= waiting);
                self.under_way.truncate(kept);
                if shows(site) {
                    let depth = self.enter(site, waiting + 1) + 1;
                    let (name, arguments) =
                        (run.name_at(site).to_owned(), std::mem::take(&mut self.arguments));
                    return Some(TraceLine::Call { depth, name, arguments });
                }
            }
            Step::Result(value) => {
                let shown = self.take_unanswered();
                self.awaited -= 1;
                let Shown { site, level, is_overtaken } = shown?;
                let (name, value) = (run.name_at(site).to_owned(), written(value));
                return Some(TraceLine::Result { depth: level + 1, name, value, is_overtaken });
            }
        }
        None
    }

    /// Notes a call that is shown, and gives its level.
    fn enter(&mut self, site: u32, depth: u64) -> usize {
        let level = self.under_way.len();
        self.under_way.push(depth);
        self.take_unanswered();
        let outer = self.unanswered.iter_mut().rev().map(|(_, shown)| shown);
        outer.take_while(|shown| shown.level >= level).for_each(|shown| shown.is_overtaken = true);
        self.unanswered.push((self.awaited, Shown { site, level, is_overtaken: false }));
        level
    }

    /// Takes the shown call that the next result belongs to.
    fn take_unanswered(&mut self) -> Option<Shown> {
        let last = self.unanswered.pop_if(|(awaited, _)| *awaited == self.awaited);
        last.map(|(_, shown)| shown)
    }
}
