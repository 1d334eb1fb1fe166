//! The counts of a run: its calls, its depth and its pairs.

use std::collections::{BTreeMap, HashMap};

use castoff_core::Program;
use castoff_runtime::{Counts, Tally};
use castoff_source::{Sources, Span};

use crate::watch::{Watcher, run_watched};
use crate::{Audience, Console, Error, Input, Options};

/// Runs a program and counts what it does. If it comes [after](Input::after) others, what they do
/// before it starts is left out, and its own calls of their functions are counted.
///
/// ```
/// use castoff::{Captured, Input, Options};
///
/// let given = Input::new("upto.js", "const upto = n => n === 0 ? null : pair(n, upto(n - 1)); upto(99);");
/// let input = Input::new("test.js", "length(upto(3));").after(given);
/// let profile = castoff::profile(&input, &Options::default(), &mut Captured::default(), None);
/// assert_eq!((profile.calls, profile.depth, profile.pairs), (4, 4, 3));
/// assert_eq!(profile.outcome?, "3");
/// # Ok::<(), castoff::Error>(())
/// ```
pub fn profile(
    input: &Input,
    options: &Options<'_>,
    console: &mut dyn Console,
    audience: Option<&mut (dyn Audience + '_)>,
) -> Profile {
    run_watched(input, options, console, audience, Watcher::Counter)
}

/// What a run has done, as far as it got. The counts follow the language and not the optimised
/// code, so they are the same under every analysis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The program's value, as `display` would show it, or why it has none.
    pub outcome: Result<String, Error>,
    /// The applications of the program's own functions, lambda expressions included.
    pub calls: u64,
    /// The most such applications that waited for a result at one time, the running one included.
    /// A tail call takes its caller's place.
    pub depth: u64,
    /// The pairs that the program made. A call of the library counts the new pairs in its result.
    pub pairs: u64,
    /// Each function that was called, the most often called first. A pair that was made outside
    /// every function belongs to none of them.
    pub functions: Vec<FunctionProfile>,
}

/// What one function of the program has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FunctionProfile {
    /// The name that it is declared with, or `lambda`.
    pub name: String,
    /// The name of its file.
    pub file: String,
    /// The line on which it starts.
    pub line: usize,
    /// How often it was applied.
    pub calls: u64,
    /// The pairs that its own body made, and those that the library made for it.
    pub pairs: u64,
}

/// The name of each function that is declared with one, by its place.
#[derive(Default)]
pub(crate) struct Names(HashMap<Span, String>);

impl Names {
    pub const ANONYMOUS: &str = "lambda";

    pub fn add(&mut self, program: &Program) {
        for (id, function) in &program.functions {
            if let Some(name) = program.function_name(id) {
                self.0.insert(function.span, name.to_owned());
            }
        }
    }

    pub fn at(&self, span: Span) -> Option<&str> {
        self.0.get(&span).map(String::as_str)
    }
}

impl Profile {
    /// That of a run in which nothing was counted.
    pub(crate) fn empty(outcome: Result<String, Error>) -> Self {
        Self { outcome, calls: 0, depth: 0, pairs: 0, functions: Vec::new() }
    }

    /// Adds up the tallies, of which a function has one for each place where it is inlined.
    pub(crate) fn add(
        &mut self,
        counts: &Counts,
        sites: impl Iterator<Item = Span>,
        names: &Names,
        sources: &Sources,
    ) {
        let mut by_place = BTreeMap::<Span, Tally>::new();
        for (span, tally) in sites.zip(&counts.tallies) {
            if tally.calls + tally.pairs > 0 && !sources.is_library(span) {
                let sum = by_place.entry(span).or_default();
                sum.calls += tally.calls;
                sum.pairs += tally.pairs;
            }
        }
        self.depth = counts.depth;
        for (span, Tally { calls, pairs }) in by_place {
            self.calls += calls;
            self.pairs += pairs;
            if calls > 0 {
                let name = names.at(span).unwrap_or(Names::ANONYMOUS);
                let (name, file) = (name.to_owned(), sources.file(span.file).name.clone());
                let line = sources.position(span).line as usize;
                self.functions.push(FunctionProfile { name, file, line, calls, pairs });
            }
        }
        self.functions.sort_by_key(|function| std::cmp::Reverse(function.calls));
    }
}
