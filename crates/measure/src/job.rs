//! What an experiment asks of a compiler, and what it gets back.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Configuration, Mode};

/// Whatever compiles and runs programs, and tells the user how far the work has come.
pub trait Toolchain {
    /// Compiles and runs a program once, in a fresh process.
    fn run(&mut self, job: &Job, progress: Progress) -> Result<Outcome, Failure>;
}

/// How far a study has come, in runs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The runs that are over.
    pub done: usize,
    /// All the runs that are foreseen.
    pub planned: usize,
}

/// One run of one program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Job {
    /// The program, as it is written.
    pub file: File,
    /// The imported files that have units, as they are written.
    pub imports: Vec<File>,
    /// The annotations to keep, unless it is all of them.
    pub configuration: Option<Configuration>,
    /// What becomes of the annotations, if the study compares modes.
    pub mode: Option<Mode>,
    /// How to compile it.
    pub build: Build,
}

/// A file of Source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct File {
    /// Its path, as the user gave it.
    pub name: String,
    /// Its text.
    pub text: String,
}

/// A way to compile a program. The strings are the names of analyses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Build {
    /// Only as far as the analysis, to count the casts that it keeps. Nothing runs.
    AnalysisAlone(String),
    /// With a counter on each cast, which makes its time meaningless.
    Counting(String),
    /// As it is compiled to be run.
    Ordinary(String),
    /// Without the casts that the analysis removes, and with no other use made of its facts.
    RemovalAlone(String),
    /// With the best facts and no type cast. This is safe only if no cast would fail.
    Floor,
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.configuration, &self.build) {
            (Some(configuration), _) => write!(f, "in the configuration `{configuration}`"),
            (_, Build::AnalysisAlone(name) | Build::Counting(name) | Build::Ordinary(name)) => {
                write!(f, "under `{name}`")
            }
            (_, Build::RemovalAlone(name)) => write!(f, "under `{name}` with removal alone"),
            (_, Build::Floor) => f.write_str("with every type cast dropped"),
        }?;
        self.mode.map_or(Ok(()), |mode| write!(f, ", with `--annotations {mode}`"))
    }
}

/// What came of a run that ended well.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    /// A hash of all that the program printed, and of its value.
    pub output: u64,
    /// How long it took to compile.
    pub phases: Phases,
    /// How long it ran, once compiled.
    pub seconds: f64,
    /// How many casts stay in the user's files.
    pub kept: u64,
    /// Its casts. Only [`Build::Counting`] fills this in.
    pub census: Census,
}

/// Compile time, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Phases {
    /// Parsing, static checks and cast insertion.
    pub check: f64,
    /// The analysis.
    pub analyse: f64,
    /// The optimiser.
    pub optimise: f64,
    /// Code generation and loading.
    pub generate: f64,
}

impl Phases {
    /// Each phase of `all`, reduced to one figure.
    pub(crate) fn reduce(all: &[Self], reduce: impl Fn(Vec<f64>) -> f64) -> Self {
        let [check, analyse, optimise, generate] =
            std::array::from_fn(|at| reduce(all.iter().map(|one| one.in_order()[at]).collect()));
        Self { check, analyse, optimise, generate }
    }

    pub(crate) fn in_order(self) -> [f64; 4] {
        [self.check, self.analyse, self.optimise, self.generate]
    }
}

/// The casts of a program, and what one analysis made of them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Census {
    /// The user's files.
    pub files: Vec<File>,
    /// Every cast, in an order that is the same under every analysis.
    pub casts: Vec<Cast>,
    /// The fate of each of them.
    pub fates: Vec<Fate>,
    /// What keeps those that stay, the dearest first.
    pub roots: Vec<Root>,
    /// Whether the analysis does more than remove casts.
    pub specialises: bool,
    /// Why the analysis does not apply to the program, if it does not.
    pub notice: Option<String>,
}

/// A type cast.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cast {
    /// The text whose value it checks.
    #[serde(flatten)]
    pub place: Place,
    /// Whether that is part of the library.
    pub library: bool,
    /// Why it was inserted.
    pub kind: String,
    /// What the value must be.
    pub expects: String,
}

/// What became of a cast under one analysis.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fate {
    /// Whether any copy of its function keeps it.
    pub kept: bool,
    /// How often it ran.
    pub executed: u64,
    /// Why it is kept or removed.
    pub reason: String,
    /// Which of the roots keeps it. Older stores do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub root: Option<usize>,
    /// What it cost, if it has a root.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub work: Option<Work>,
}

/// What was done for a cast, or for several. Only a deep cast takes more than its executions.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Work {
    /// All of the rest, weighted by about how long each takes.
    pub total: u64,
    /// How often it was made.
    pub executed: u64,
    /// The pairs, arrays and records that were looked into.
    pub objects: u64,
    /// The guards that were made.
    pub guards: u64,
    /// The calls of those guards.
    pub calls: u64,
    /// The writes that were checked because of it.
    pub writes: u64,
}

/// A write, a call or a value because of which some casts stay.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Root {
    /// Why it keeps them.
    pub reason: String,
    /// Where it is, if the analysis knows.
    pub source: Option<Place>,
    /// What to do about it.
    pub help: Option<String>,
    /// How many casts it keeps.
    pub casts: usize,
    /// What they cost together.
    pub work: Work,
}

/// Some text in a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Place {
    /// The name of the file.
    pub file: String,
    /// The line where it starts, from 1.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
    /// The text.
    pub bytes: Range<usize>,
}

/// Why a program cannot be measured.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    /// The kind of trouble.
    pub cause: Cause,
    /// What happened.
    pub message: String,
}

/// A kind of [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    /// The program failed while running.
    Failed,
    /// It does not print the same each time.
    Unrepeatable,
    /// It cannot be read.
    Unreadable,
    /// It was rejected before it ran.
    Rejected,
    /// It ran out of time, memory or stack.
    Exhausted,
    /// The compiler is at fault.
    Fault,
    /// The user stopped the study, which says nothing of the program.
    Interrupted,
}
