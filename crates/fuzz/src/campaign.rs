//! Sharing seeds among workers, and keeping what they find.
//!
//! Generating and shrinking happen here, and compiling and running in the workers, so nothing that
//! Castoff does can end a campaign.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{fs, io};

use castoff::source::Variant;
use castoff::{ANALYSES, ErrorKind};
use castoff_fuzz::{
    Agreement, Case, Counted, Fault, Finding, Generated, Mangled, Outcome, Prediction, Printing,
    Reference, Script, Style, Worker, check_counts, check_types, check_warnings, compare,
    deep_program, deep_script, generate, serve, shrink_bytes, without_panic,
};
use castoff_pool::{Launch, on_threads};
use indicatif::{ProgressBar, ProgressStyle};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

/// Each step that keeps a hang costs a whole wait, so only this many are taken.
const HANG_STEPS: u32 = 12;

/// The analyses whose printed types are true of every run.
const TYPED_ANALYSES: [&str; 5] = ["logical", "occurrence", "constraints", "soft", "full"];

#[derive(clap::Args)]
pub struct Settings {
    /// How many workers run at once
    #[arg(long, short, default_value = "1")]
    jobs: NonZero<usize>,
    /// The folder for shrunk findings
    #[arg(long, value_name = "FOLDER", default_value = "target/findings")]
    findings: PathBuf,
    /// Stops after this many findings
    #[arg(long, value_name = "COUNT", default_value = "20")]
    most: NonZero<u64>,
    /// How long an input may take before it counts as a hang
    #[arg(long, value_name = "SECONDS", default_value = "30")]
    patience: NonZero<u32>,
}

#[derive(Serialize, Deserialize)]
enum Question {
    Compare(Case),
    Run(Case),
    Script(Prediction),
    Warnings(Case),
    Counts(Case),
    /// With the seed, which chooses whose types are held against the run.
    Types(Case, u64),
    Compile(Mangled),
}

/// Answers a campaign's questions.
pub fn work() -> io::Result<()> {
    serve(|question| match question {
        Question::Compare(case) => json!(compare(&case, ANALYSES)),
        Question::Run(case) => json!(without_panic(|| Ok(case.run(ANALYSES[0])))),
        Question::Script(prediction) => json!(prediction.check(ANALYSES)),
        Question::Warnings(case) => json!(check_warnings(&case, ANALYSES)),
        Question::Counts(case) => json!(check_counts(&case, ANALYSES)),
        Question::Types(case, seed) => {
            let name = TYPED_ANALYSES[(seed % TYPED_ANALYSES.len() as u64) as usize];
            let analysis = castoff::analysis_named(name).expect("it is built in");
            // `logical` and `constraints` make no copies.
            let is_compiled = seed % 2 == 1 && !["logical", "constraints"].contains(&name);
            json!(check_types(
                &case,
                analysis,
                if is_compiled { Printing::Compiled } else { Printing::Names }
            ))
        }
        Question::Compile(mangled) => json!(mangled.compile()),
    })
}

/// What the summary counts, in its order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Count {
    Finished,
    Failed,
    Accepted,
    Rejected,
    Exhausted,
    Uncounted,
    Erased,
    Runs,
    Predicted,
    Refusals,
    Compared,
    Sightings,
    Warnings,
}

impl Count {
    fn label(self) -> &'static str {
        match self {
            Self::Finished => "ran to the end",
            Self::Failed => "failed at run time",
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Exhausted => "out of memory and skipped",
            Self::Uncounted => "beyond a limit or the interpreter",
            Self::Erased => "run without their ill-typed annotations",
            Self::Runs => "distinct runs",
            Self::Predicted => "scripts as the oracle says",
            Self::Refusals => "refusals in those",
            Self::Compared => "compared with the reference",
            Self::Sightings => "values and calls within their printed types",
            Self::Warnings => "warnings borne out",
        }
    }
}

pub struct Campaign {
    settings: Settings,
    started: Instant,
    duration: Option<Duration>,
    progress: ProgressBar,
    state: Mutex<State>,
}

struct State {
    seeds: Range<u64>,
    counts: BTreeMap<Count, u64>,
    findings: u64,
}

/// The processes that one job asks.
struct Job {
    worker: Worker,
    reference: Option<Reference>,
}

impl Campaign {
    pub fn new(seeds: Range<u64>, duration: Option<Duration>, settings: Settings) -> Self {
        let template = if duration.is_some() {
            "{pos} inputs, {elapsed}"
        } else {
            "{wide_bar} {pos}/{len}, {eta} left"
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let progress = ProgressBar::new(seeds.end - seeds.start).with_style(style);
        let state = Mutex::new(State { seeds, counts: BTreeMap::new(), findings: 0 });
        Self { settings, started: Instant::now(), duration, progress, state }
    }

    /// Tries generated programs, and says whether all was well.
    pub fn programs(&self, reference: Option<&Path>) -> io::Result<bool> {
        self.run("programs", reference, |job, seed| {
            self.generated(seed, ordinary(seed), |case| {
                let counts = match job.try_program(case)? {
                    Ok(counts) => counts,
                    Err(finding) => return Ok(Err(finding)),
                };
                let seen = job.ask(&Question::Types(case.clone(), seed))?;
                Ok(seen.map(|seen| [counts, vec![(Count::Sightings, seen)]].concat()))
            })
        })
    }

    /// Tries generated programs with deep casts, and says whether all was well.
    pub fn deep(&self) -> io::Result<bool> {
        self.run("programs", None, |job, seed| match deep_script(seed) {
            Some(script) => self.script(job, seed, script),
            None => self.generated(seed, deep_program(seed), |case| job.try_program(case)),
        })
    }

    /// Holds the warnings about generated programs against their runs, and says whether all was well.
    pub fn warnings(&self) -> io::Result<bool> {
        self.run("programs", None, |job, seed| {
            self.generated(seed, ordinary(seed), |case| {
                let tried = job.ask(&Question::Warnings(case.clone()))?;
                Ok(tried.map(|tried| vec![(Count::Warnings, tried)]))
            })
        })
    }

    /// Holds the counts of generated programs against a plain interpreter, and says whether all was well.
    pub fn counts(&self) -> io::Result<bool> {
        self.run("programs", None, |job, seed| {
            self.generated(seed, ordinary(seed), |case| {
                Ok(job.ask(&Question::Counts(case.clone()))?.map(|counted| match counted {
                    Counted::Finished => vec![(Count::Finished, 1)],
                    Counted::Failed => vec![(Count::Failed, 1)],
                    Counted::Skipped => vec![(Count::Uncounted, 1)],
                }))
            })
        })
    }

    /// Tries a program, and shrinks it if it shows a fault.
    fn generated(
        &self,
        seed: u64,
        program: Generated,
        mut try_case: impl FnMut(&Case) -> io::Result<Result<Counts, Finding>>,
    ) -> io::Result<Counts> {
        let mut shrinking = match try_case(&program.case())? {
            Ok(counts) => return Ok(counts),
            Err(finding) => Shrinking::new(finding),
        };
        let small = program.shrink(|smaller| shrinking.keeps(|| try_case(&smaller.case())));
        self.keep_program(seed, &small.case(), &shrinking.finding)
    }

    /// The same for a script.
    fn script(&self, job: &mut Job, seed: u64, script: Script) -> io::Result<Counts> {
        let predict = |script: &Script| script.predict().expect("the oracle has tried each step");
        let mut check = |it: &Prediction| job.ask::<Agreement>(&Question::Script(it.clone()));
        let prediction = predict(&script);
        let mut shrinking = match check(&prediction)? {
            Ok(Agreement { runs: 0, .. }) => return Ok(vec![(Count::Rejected, 1)]),
            Ok(Agreement { runs, .. }) => {
                let refusals = (Count::Refusals, prediction.refusals.len() as u64);
                return Ok(vec![(Count::Predicted, 1), refusals, (Count::Runs, runs.into())]);
            }
            Err(finding) => Shrinking::new(finding),
        };
        let small = script.shrink(|smaller| shrinking.keeps(|| check(smaller)));
        self.keep_program(seed, &predict(&small).case, &shrinking.finding)
    }

    fn keep_program(&self, seed: u64, case: &Case, finding: &Finding) -> io::Result<Counts> {
        let (chapter, variant) = (case.chapter, case.options().language.variant);
        let variant = if variant == Variant::Extended { " --variant extended" } else { "" };
        let note =
            format!("seed {seed}, --chapter {chapter}{variant}\n{finding}").replace('\n', "\n// ");
        let ((library, own), imported) = (case.files(), format!("program-{seed}-library.js"));
        if let Some(library) = library {
            self.save(&imported, library.as_bytes())?;
        }
        let text = format!("{}// {note}\n", own.replace("library.js", &imported));
        self.keep(&format!("program-{seed}.js"), text.as_bytes(), finding)
    }

    /// Tries damaged text, and says whether all was well.
    pub fn text(&self) -> io::Result<bool> {
        self.run("inputs", None, |job, seed| {
            let mut compile =
                |bytes: &[u8]| job.ask(&Question::Compile(Mangled { seed, bytes: bytes.to_vec() }));
            let mangled = Mangled::new(seed);
            let mut shrinking = match compile(&mangled.bytes)? {
                Ok(true) => return Ok(vec![(Count::Accepted, 1)]),
                Ok(false) => return Ok(vec![(Count::Rejected, 1)]),
                Err(finding) => Shrinking::new(finding),
            };
            let options = mangled.options();
            let bytes = shrink_bytes(mangled.bytes, |bytes| shrinking.keeps(|| compile(bytes)));
            let Finding { fault, detail } = shrinking.finding;
            let (language, analysis) = (options.language, options.analysis.name());
            let detail =
                format!("{detail} ({}, {:?}, {analysis})", language.chapter, language.variant);
            self.keep(&format!("text-{seed}.js"), &bytes, &Finding { fault, detail })
        })
    }

    fn run(
        &self,
        noun: &str,
        reference: Option<&Path>,
        try_seed: impl Fn(&mut Job, u64) -> io::Result<Counts> + Sync,
    ) -> io::Result<bool> {
        let patience = Duration::from_secs(self.settings.patience.get().into());
        let work = || -> io::Result<()> {
            let reference = reference.map(|program| Reference::new(program, patience));
            let mut job =
                Job { worker: Worker::new(Launch::of_this_program()?, patience), reference };
            while let Some(seed) = self.next_seed() {
                let counts = try_seed(&mut job, seed).inspect_err(|_| self.state().seeds = 0..0)?;
                for (count, amount) in counts {
                    *self.state().counts.entry(count).or_default() += amount;
                }
                self.progress.inc(1);
            }
            Ok(())
        };
        on_threads(self.settings.jobs.get(), work).into_iter().collect::<io::Result<()>>()?;
        let (tried, seconds) = (self.progress.position(), self.started.elapsed().as_secs());
        self.progress.finish_and_clear();
        let state = self.state();
        let counts = state.counts.iter().filter(|&(_, &amount)| amount > 0);
        let counts: String =
            counts.map(|(count, amount)| format!("{amount} {}, ", count.label())).collect();
        println!("{tried} {noun} in {seconds} s: {counts}{} findings", state.findings);
        Ok(state.findings == 0)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("a job does not panic")
    }

    fn next_seed(&self) -> Option<u64> {
        let in_time = self.duration.is_none_or(|duration| self.started.elapsed() < duration);
        let mut state = self.state();
        if in_time && state.findings < self.settings.most.get() { state.seeds.next() } else { None }
    }

    fn save(&self, name: &str, contents: &[u8]) -> io::Result<PathBuf> {
        let path = self.settings.findings.join(name);
        let written =
            fs::create_dir_all(&self.settings.findings).and_then(|()| fs::write(&path, contents));
        written.map_err(|cause| {
            io::Error::other(format!("cannot write `{}`: {cause}", path.display()))
        })?;
        Ok(path)
    }

    fn keep(&self, name: &str, contents: &[u8], finding: &Finding) -> io::Result<Counts> {
        let path = self.save(name, contents)?;
        self.progress.suspend(|| println!("{}: {finding}", path.display()));
        self.state().findings += 1;
        Ok(Counts::new())
    }
}

fn ordinary(seed: u64) -> Generated {
    generate(seed, Style::of(seed))
}

type Counts = Vec<(Count, u64)>;

impl Job {
    fn ask<A: DeserializeOwned>(&mut self, question: &Question) -> io::Result<Result<A, Finding>> {
        Ok(self.worker.ask::<Result<A, Finding>>(question)?.flatten())
    }

    fn try_program(&mut self, case: &Case) -> io::Result<Result<Counts, Finding>> {
        let Agreement { outcome, erased, runs } =
            match self.ask(&Question::Compare(case.clone()))? {
                Ok(agreement) => agreement,
                Err(finding) => return Ok(Err(finding)),
            };
        let ending = match outcome.exit {
            0 => Count::Finished,
            _ if outcome.is(ErrorKind::Rejected) => Count::Rejected,
            _ if outcome.is(ErrorKind::Exhausted) => Count::Exhausted,
            _ => Count::Failed,
        };
        let compared = match ending {
            Count::Finished | Count::Failed if case.is_plain() => {
                self.consult_reference(case, outcome)?
            }
            _ => Ok(false),
        };
        Ok(compared.map(|compared| {
            let (erased, runs) = ((Count::Erased, erased.into()), (Count::Runs, runs.into()));
            vec![(ending, 1), erased, runs, (Count::Compared, compared.into())]
        }))
    }

    fn consult_reference(
        &mut self,
        case: &Case,
        outcome: Outcome,
    ) -> io::Result<Result<bool, Finding>> {
        // A failed annotation stops a program that would go on without it.
        let differs = self.reference.is_some() && case.untyped.is_some() && outcome.exit != 0;
        let ours = if differs { self.ask(&Question::Run(case.erased()))? } else { Ok(outcome) };
        match (&mut self.reference, ours) {
            (Some(reference), Ok(ours)) => reference.compare(&case.erased(), &ours),
            (_, ours) => Ok(ours.map(|_| false)),
        }
    }
}

/// The finding that an input has while it is being shrunk.
struct Shrinking {
    finding: Finding,
    steps: u32,
}

impl Shrinking {
    fn new(finding: Finding) -> Self {
        Self { finding, steps: 0 }
    }

    /// Whether a smaller input has the same fault.
    fn keeps<T>(&mut self, attempt: impl FnOnce() -> io::Result<Result<T, Finding>>) -> bool {
        if self.finding.fault == Fault::Hang && self.steps == HANG_STEPS {
            return false;
        }
        match attempt() {
            Ok(Err(finding)) if finding.fault == self.finding.fault => {
                *self = Self { finding, steps: self.steps + 1 };
                true
            }
            _ => false,
        }
    }
}
