//! Running one program in every configuration, and comparing what it does.
//!
//! The standard is the run that keeps every cast. Each analysis then runs twice: audited, and
//! trusted with the collector under stress, as it is in the standard run too. The audit comes
//! first, so that a wrong proof is an error message and not a corrupt heap. The program is
//! also interpreted, as a large one is on trial.

use std::fmt;
use std::sync::Arc;

use castoff::core::Facts;
use castoff::source::{Chapter, Diagnostic, Variant};
use castoff::{
    Analysed, Analysis, Captured, Checked, Compiled, Error, ErrorKind, Input, Limits, MemoryLoader,
    Options,
};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::fingerprint::fingerprint;
use crate::oracle::{Prediction, predict};
use crate::without_panic;

/// Far more than a generated program needs.
const LIMITS: Limits = Limits { time: None, memory: 16 << 20, stack: 16 << 20, gc_stress: false };
const TRIAL_STEPS: usize = 10_000_000;

/// The first line of a program in the extended variant.
pub(crate) const EXTENDED: &str = "// --variant extended\n";
/// A line of a program whose annotations are enforced deeply.
pub(crate) const DEEP: &str = "// --annotations deep\n";
/// The first line of a program whose outcome the oracle is asked for.
pub(crate) const PREDICTED: &str = "// The oracle knows what this does.\n";
/// The name of the file that a program may import.
pub(crate) const LIBRARY: &str = "library.js";
/// The line between the text of that file and the program's own.
pub(crate) const ENTRY_FOLLOWS: &str =
    "// Above is library.js, and below is the file that imports it.\n";

/// A program to try.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    /// Its chapter, from 1 to 4.
    pub chapter: u8,
    /// Its text, after that of any file that it imports.
    pub text: String,
    /// The same lines without their annotations, if they have any.
    pub untyped: Option<String>,
}

/// All that a user sees of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    /// The exit code.
    pub exit: u8,
    /// What it displayed, and then its value.
    pub output: String,
    /// The line of the error.
    pub line: Option<u32>,
    /// The error, as `--format short` prints it.
    pub error: String,
}

/// Evidence that Castoff is wrong.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    /// What went wrong.
    pub fault: Fault,
    /// The flags, and what happened under them.
    pub detail: String,
}

/// A kind of [`Finding`]. Shrinking keeps it the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    /// The audit failed, or the compiler found some other fault in itself.
    Audit,
    /// Two configurations did different things.
    Disagreement,
    /// Removing annotations changed a program that ran.
    Gradual,
    /// Another implementation did something else.
    Reference,
    /// A script with deep casts did not do what the oracle says.
    Oracle,
    /// A run did what a warning said that none does.
    Warning,
    /// A run had a value or a call that a printed type rules out.
    Type,
    /// Rust code panicked.
    Panic,
    /// The process died.
    Crash,
    /// The process gave no answer.
    Hang,
}

/// What a program did in every configuration.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Agreement {
    /// The outcome.
    pub outcome: Outcome,
    /// Whether it was run without its annotations, because success typing refuses them.
    pub erased: bool,
    /// How many configurations had different code, and so were run.
    pub runs: u32,
}

impl Case {
    /// The options for its chapter, with every cast kept.
    pub fn options(&self) -> Options<'static> {
        let chapters = [Chapter::One, Chapter::Two, Chapter::Three, Chapter::Four];
        let chapter = chapters.into_iter().find(|&chapter| chapter as u8 == self.chapter);
        let mut options =
            Options { analysis: castoff::ANALYSES[0], limits: LIMITS, ..Options::default() };
        options.language.chapter = chapter.unwrap_or_default();
        if self.text.starts_with(EXTENDED) {
            options.language.variant = Variant::Extended;
        }
        let library = self.files().0.map(|text| (LIBRARY.into(), text.to_owned()));
        options.loader = Arc::new(MemoryLoader(library.into_iter().collect()));
        options
    }

    /// The text of the file that it imports, if there is one, and its own.
    pub fn files(&self) -> (Option<&str>, &str) {
        self.text
            .split_once(ENTRY_FOLLOWS)
            .map_or((None, &self.text), |(library, own)| (Some(library), own))
    }

    /// Whether it is one file of plain Source, which another implementation can run.
    pub fn is_plain(&self) -> bool {
        self.files().0.is_none() && !self.text.starts_with(EXTENDED)
    }

    /// The program in the core language.
    pub fn check(&self) -> Result<Checked, Error> {
        castoff::check(&self.input(), &self.options())
    }

    pub(crate) fn input(&self) -> Input {
        let input = Input::new("case.js", self.files().1);
        if self.text.contains(DEEP) { input.enforced_deeply() } else { input }
    }

    /// The program without its annotations.
    pub fn erased(&self) -> Self {
        let text = self.untyped.as_ref().unwrap_or(&self.text).clone();
        Self { chapter: self.chapter, text, untyped: None }
    }

    /// What the program does under one analysis.
    pub fn run(&self, analysis: &dyn Analysis) -> Outcome {
        let options = Options { analysis, ..self.options() };
        match self.check() {
            Ok(checked) => Outcome::of(&checked.analyse(&options).optimise(&options)),
            Err(error) => Outcome::failed(String::new(), &error),
        }
    }
}

impl Outcome {
    /// Runs a program.
    pub fn of(compiled: &Compiled) -> Self {
        let mut console = Captured::default();
        match compiled.run(&mut console) {
            Ok(value) => Self::ended(console.output, &value),
            Err(error) => Self::failed(console.output, &error),
        }
    }

    fn ended(output: String, value: &str) -> Self {
        Self { exit: 0, output: output + value + "\n", line: None, error: String::new() }
    }

    fn failed(output: String, error: &Error) -> Self {
        let span = error.diagnostics.first().and_then(|diagnostic| diagnostic.span);
        let line = span.map(|span| error.sources.position(span).line);
        let text = match (error.kind, line, error.diagnostics.first()) {
            // The value that failed an audit is in a note, which the short format leaves out.
            (ErrorKind::Fault, Some(line), Some(Diagnostic { message, notes, .. })) => {
                format!(
                    "Line {line}: {}",
                    [std::slice::from_ref(message), notes].concat().join("; ")
                )
            }
            _ => error.to_string(),
        };
        Self { exit: error.kind.exit_code(), output, line, error: text }
    }

    /// Whether the run ended with an error of this kind.
    pub fn is(&self, kind: ErrorKind) -> bool {
        self.exit == kind.exit_code()
    }

    /// Fails unless `actual`, the outcome of what `label` names, is the same as this.
    pub fn expect(&self, actual: &Self, label: &str) -> Result<(), Finding> {
        if actual.is(ErrorKind::Fault) {
            return Err(Finding {
                fault: Fault::Audit,
                detail: format!("{label}: {}", actual.error),
            });
        }
        if self == actual {
            return Ok(());
        }
        let (mut expected_lines, mut actual_lines) = (self.lines(), actual.lines());
        let pairs = std::iter::repeat_with(|| (expected_lines.next(), actual_lines.next()));
        let (expected, actual) = pairs
            .take_while(|pair| *pair != (None, None))
            .find(|(expected, actual)| expected != actual)
            .unwrap_or_default();
        let (expected, actual) = (expected.unwrap_or_default(), actual.unwrap_or_default());
        let detail = format!("{label}: expected `{expected}`, but got `{actual}`");
        Err(Finding { fault: Fault::Disagreement, detail })
    }

    /// Fails unless the run has done what the oracle says. Such a program ends with the value 0.
    fn expect_predicted(&self, Prediction { output, fails }: Prediction) -> Result<(), Finding> {
        let predicted = if fails {
            Self { exit: ErrorKind::Failed.exit_code(), output, ..self.clone() }
        } else {
            Self::ended(output, "0")
        };
        let differs = predicted.expect(self, "against the oracle").err();
        let differs = differs.filter(|_| !self.is(ErrorKind::Exhausted));
        differs.map_or(Ok(()), |finding| Err(Finding { fault: Fault::Reference, ..finding }))
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        let lines = self.output.lines().chain(self.error.lines()).map(str::to_owned);
        lines.chain([format!("exit code {}", self.exit)])
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fault = match self.fault {
            Fault::Audit => "failed audit",
            Fault::Disagreement => "disagreement",
            Fault::Gradual => "broken gradual guarantee",
            Fault::Reference => "disagreement with the reference",
            Fault::Oracle => "disagreement with the oracle",
            Fault::Warning => "false warning",
            Fault::Type => "false type",
            Fault::Panic => "panic",
            Fault::Crash => "crash",
            Fault::Hang => "hang",
        };
        write!(f, "{fault}: {}", self.detail)
    }
}

/// Checks that a program does the same under each of `analyses` as with every cast kept, and that
/// if it runs, it does the same without its annotations.
pub fn compare(case: &Case, analyses: &[&dyn Analysis]) -> Result<Agreement, Finding> {
    without_panic(|| {
        let checked = match case.check() {
            Ok(checked) => checked,
            Err(_) if case.untyped.is_some() => {
                return Ok(Agreement { erased: true, ..compare(&case.erased(), analyses)? });
            }
            Err(error) => {
                let outcome = Outcome::failed(String::new(), &error);
                return Ok(Agreement { outcome, erased: false, runs: 0 });
            }
        };
        let prediction = case.text.starts_with(PREDICTED).then(|| predict(&case.text));
        if let Some(None) = prediction {
            // Shrinking has made a program that may never end.
            let outcome = Outcome::ended(String::new(), "");
            return Ok(Agreement { outcome, erased: false, runs: 0 });
        }
        let agreement = run_everywhere(&checked, &case.options(), analyses)?;
        prediction.flatten().map_or(Ok(()), |it| agreement.outcome.expect_predicted(it))?;
        if let (Some(_), 0, Some(&analysis)) =
            (&case.untyped, agreement.outcome.exit, analyses.last())
        {
            let untyped =
                agreement.outcome.expect(&case.erased().run(analysis), "without annotations");
            untyped.map_err(|finding| Finding { fault: Fault::Gradual, ..finding })?;
        }
        Ok(agreement)
    })
}

fn run_everywhere(
    checked: &Checked,
    plain: &Options<'_>,
    analyses: &[&dyn Analysis],
) -> Result<Agreement, Finding> {
    let copy =
        || Checked { sources: Arc::clone(&checked.sources), program: checked.program.clone() };
    let compile =
        |facts, options: &Options<'_>| Analysed { checked: copy(), facts }.optimise(options);

    let audited = Options { audit: true, ..plain.clone() };
    let stressed = Options { limits: Limits { gc_stress: true, ..LIMITS }, ..plain.clone() };

    let standard = compile(Facts::default(), &stressed);
    let outcome = Outcome::of(&standard);
    outcome.expect(&outcome, "--analysis none --gc-stress")?;
    let mut agreement = Agreement { outcome, erased: false, runs: 1 };
    if agreement.outcome.is(ErrorKind::Exhausted) {
        // Where memory runs out depends on the code.
        return Ok(agreement);
    }

    if let Some(trial) = castoff::trial::run(checked, plain, TRIAL_STEPS) {
        let outcome = Outcome::ended(trial.output, &trial.value);
        agreement.outcome.expect(&outcome, "the interpreted trial")?;
    }

    let failing_line = agreement.outcome.line;
    // Each module that has run, and whether it has done so under stress.
    let mut tried = FxHashMap::from_iter([(fingerprint(&standard, failing_line), true)]);
    let mut removals = vec![Vec::new()];
    for &analysis in analyses {
        let facts = copy().analyse(&Options { analysis, ..plain.clone() }).facts;
        let only_removes = facts.copies.is_none();
        if only_removes {
            let removed: Vec<_> = facts.removed.iter().collect();
            if removals.contains(&removed) {
                continue;
            }
            removals.push(removed);
        }
        // An audit of removals alone is the standard run, if no cast fails in that.
        let mut runs = vec![(&stressed, "--gc-stress")];
        if !only_removes || agreement.outcome.exit != 0 {
            runs.insert(0, (&audited, "--audit"));
        }
        for (options, flag) in runs {
            let compiled = compile(facts.clone(), options);
            let (module, stress) = (fingerprint(&compiled, failing_line), options.limits.gc_stress);
            if tried.get(&module).is_none_or(|&stressed| stress && !stressed) {
                tried.insert(module, stress);
                agreement.runs += 1;
                let label = format!("--analysis {} {flag}", analysis.name());
                agreement.outcome.expect(&Outcome::of(&compiled), &label)?;
            }
        }
    }
    Ok(agreement)
}
