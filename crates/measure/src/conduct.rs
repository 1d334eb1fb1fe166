//! Carrying out a study.
//!
//! The work is cut into tasks, each of which stands alone: a shard takes every Nth, and a resumed
//! study skips those that are stored. A task warms up with a checked run of the program as it is
//! written, and every other run of the task must print what that one printed. The floor is thus
//! run only after checked runs have passed and agreed.

use std::str::FromStr;

use crate::lattice::sample;
use crate::statistics::Rounds;
use crate::study::{Batch, Comparison, Event, Plan, Record, Series};
use crate::{
    Build, Cause, Configuration, Failure, Job, Machine, Outcome, Program, Progress, Settings,
    Store, StoreError, Toolchain,
};

/// How many configurations share one timing of the untyped program.
const BATCH: usize = 8;
/// How many of the worst configurations are timed again at once.
const SUSPECTS: usize = 3;
/// How many times as many rounds they get.
const CARE: usize = 2;

/// One of several equal parts of a study, written `I/N` with I from 1 to N.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(i, n): (&str, &str)| Some((i.parse::<usize>().ok()?, n.parse().ok()?));
        match text.split_once('/').and_then(parse) {
            Some((i, count)) if (1..=count).contains(&i) => Ok(Self { index: i - 1, count }),
            _ => Err("it must be I/N, with I from 1 to N"),
        }
    }
}

/// Why a study ended early. What it had finished is in its store.
#[derive(Debug)]
pub enum Stop {
    /// The user asked.
    Interrupted,
    /// The results cannot be kept.
    Store(StoreError),
}

enum Task {
    Compare,
    Time(Vec<Configuration>),
    Retime(Vec<Configuration>),
}

impl Task {
    /// The most runs that it takes.
    fn runs(&self, settings: &Settings) -> usize {
        let (analyses, rounds) = (settings.compared.len(), settings.rounds);
        1 + match self {
            Self::Compare => analyses + (2 * analyses + 1) * rounds,
            Self::Time(configurations) => (configurations.len() + 1) * rounds,
            Self::Retime(configurations) => (configurations.len() + 1) * rounds * CARE,
        }
    }
}

/// Does what `shard` has left to do. Each of `programs` has a name, and may have failed already.
pub fn conduct(
    store: &mut Store,
    programs: Vec<(String, Result<Program, Failure>)>,
    shard: Shard,
    toolchain: &mut dyn Toolchain,
) -> Result<(), Stop> {
    let settings = store.study.settings.clone();
    store.record(Record::Machine(Machine::here())).map_err(Stop::Store)?;
    let mut bench = Bench { store, toolchain, settings: &settings, progress: Progress::default() };
    let mut turns = (0..shard.count).cycle().map(|turn| turn == shard.index);
    let mut work = Vec::new();
    for (name, program) in programs {
        match program {
            Ok(program) => work.push((bench.plan(&program, &mut turns)?, program)),
            Err(failure) => bench.record(&name, Event::Failure(failure))?,
        }
    }
    work.iter().try_for_each(|(tasks, program)| bench.measure(program, tasks))
}

struct Bench<'a> {
    store: &'a mut Store,
    toolchain: &'a mut dyn Toolchain,
    settings: &'a Settings,
    progress: Progress,
}

impl Bench<'_> {
    fn record(&mut self, name: &str, event: Event) -> Result<(), Stop> {
        self.store.record(Record::Program { name: name.to_owned(), event }).map_err(Stop::Store)
    }

    /// The tasks of a program that fall to this shard and are not done.
    fn plan(
        &mut self,
        program: &Program,
        turns: &mut impl Iterator<Item = bool>,
    ) -> Result<Vec<Task>, Stop> {
        let (name, settings) = (&program.file.name, self.settings);
        let configurations = settings.sampling.map_or_else(Vec::new, |sampling| {
            sample(program.units.len(), sampling.samples, settings.seed)
        });
        let mut tasks = vec![Task::Compare];
        match &configurations[..] {
            [] => {}
            [_untyped] => tasks.push(Task::Time(Vec::new())),
            [_untyped, rest @ ..] => {
                tasks.extend(rest.chunks(BATCH).map(Vec::from).map(Task::Time))
            }
        }
        tasks.retain(|_| turns.next() == Some(true));
        self.record(name, Event::Plan(Plan { program: program.clone(), configurations }))?;
        let subject = self.store.study.subject(name);
        let timings = subject.timings();
        tasks.retain(|task| match task {
            Task::Compare => subject.comparison.is_none(),
            Task::Time(batch) | Task::Retime(batch) => {
                subject.batches.is_empty() || batch.iter().any(|one| !timings.contains_key(one))
            }
        });
        self.progress.planned += tasks.iter().map(|task| task.runs(settings)).sum::<usize>();
        Ok(tasks)
    }

    /// Does the tasks of a program, up to the first that fails.
    fn measure(&mut self, program: &Program, tasks: &[Task]) -> Result<(), Stop> {
        let name = &program.file.name;
        for task in tasks {
            self.attempt(program, task)?;
        }
        while let Some(suspects) = self.suspects(name) {
            let task = Task::Retime(suspects);
            self.progress.planned += task.runs(self.settings);
            self.attempt(program, &task)?;
        }
        Ok(())
    }

    /// The worst of many noisy figures is mostly the unluckiest. So the configurations that look
    /// worst are timed again, until the one that looks worst has been.
    fn suspects(&mut self, name: &str) -> Option<Vec<Configuration>> {
        let subject = self.store.study.subject(name);
        let ranked = subject.timings().into_iter().map(|(configuration, batch)| {
            let ratio = batch.configurations[configuration].over(&batch.untyped);
            (ratio.0.value, batch.retimed, configuration)
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let above = ranked.into_iter().take_while(|&(ratio, retimed, _)| !retimed && ratio >= 1.0);
        let suspects: Vec<_> = above.take(SUSPECTS).map(|(.., one)| one.clone()).collect();
        (subject.failure.is_none() && !suspects.is_empty()).then_some(suspects)
    }

    fn attempt(&mut self, program: &Program, task: &Task) -> Result<(), Stop> {
        let (name, settings) = (&program.file.name, self.settings);
        let progress = self.progress;
        self.progress.done += task.runs(settings);
        if self.store.study.subject(name).failure.is_some() {
            return Ok(());
        }
        let toolchain = &mut *self.toolchain;
        let mut trial = Trial { toolchain, settings, program, progress, expected: None };
        let event = trial.warm_up().and_then(|()| match task {
            Task::Compare => trial.compare().map(Event::Comparison),
            Task::Time(configurations) => trial.batch(configurations, false).map(Event::Batch),
            Task::Retime(configurations) => trial.batch(configurations, true).map(Event::Batch),
        });
        match event {
            Err(Failure { cause: Cause::Interrupted, .. }) => Err(Stop::Interrupted),
            event => self.record(name, event.unwrap_or_else(Event::Failure)),
        }
    }
}

/// The runs of one task.
struct Trial<'a> {
    toolchain: &'a mut dyn Toolchain,
    settings: &'a Settings,
    program: &'a Program,
    progress: Progress,
    /// What the first run printed.
    expected: Option<u64>,
}

impl Trial<'_> {
    fn job(&self, build: Build) -> Job {
        Job { file: self.program.file.clone(), configuration: None, build }
    }

    fn ordinary(&self) -> Job {
        self.job(Build::Ordinary(self.settings.analysis.clone()))
    }

    fn warm_up(&mut self) -> Result<(), Failure> {
        self.run(&self.ordinary()).map(drop)
    }

    fn run(&mut self, job: &Job) -> Result<Outcome, Failure> {
        let outcome = self.toolchain.run(job, self.progress).map_err(|mut failure| {
            if self.expected.is_some() {
                failure.message = format!("it ran at first, but then, {job}: {}", failure.message);
            }
            failure
        })?;
        self.progress.done += 1;
        if *self.expected.get_or_insert(outcome.output) == outcome.output {
            return Ok(outcome);
        }
        let functions = job.configuration.as_ref().map_or("", |_| ", or the text of a function");
        let message = format!(
            "it prints differently from run to run (seen {job}), so its times cannot be compared; \
             it may depend on `math_random` or `get_time`{functions}"
        );
        Err(Failure { cause: Cause::Unrepeatable, message })
    }

    /// Programs that shared an order would share the effect of one run on the next, and their errors
    /// would not be independent. So the order comes from the seed, the program and the builds.
    fn shuffler(&self, jobs: &[Job]) -> fastrand::Rng {
        let names =
            jobs.iter().fold(self.program.file.name.clone(), |all, job| format!("{all}{job}"));
        let stir = |seed, byte| fastrand::Rng::with_seed(seed ^ u64::from(byte)).u64(..);
        fastrand::Rng::with_seed(names.bytes().fold(self.settings.seed, stir))
    }

    /// Runs each job once in every round, in a new order each time.
    fn interleave(&mut self, jobs: &[Job], rounds: usize) -> Result<Vec<Vec<Outcome>>, Failure> {
        let mut random = self.shuffler(jobs);
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        let mut outcomes = vec![Vec::new(); jobs.len()];
        for _ in 0..rounds {
            random.shuffle(&mut order);
            for &at in &order {
                outcomes[at].push(self.run(&jobs[at])?);
            }
        }
        Ok(outcomes)
    }

    fn compare(&mut self) -> Result<Comparison, Failure> {
        let settings = self.settings;
        let (mut censuses, mut jobs) = (Vec::new(), vec![self.job(Build::Floor)]);
        for name in &settings.compared {
            let census = self.run(&self.job(Build::Counting(name.clone())))?.census;
            jobs.push(self.job(Build::Ordinary(name.clone())));
            jobs.extend(census.specialises.then(|| self.job(Build::RemovalAlone(name.clone()))));
            censuses.push(census);
        }
        let outcomes = self.interleave(&jobs, settings.rounds)?;
        let of = |build: Build| {
            jobs.iter().position(|job| job.build == build).map(|at| &outcomes[at][..])
        };
        let first = censuses.first().cloned().unwrap_or_default();
        let analyses = settings.compared.iter().zip(censuses).filter_map(|(name, census)| {
            let ordinary = of(Build::Ordinary(name.clone()))?;
            Some(Series {
                analysis: name.clone(),
                notice: census.notice,
                fates: census.fates,
                phases: ordinary.iter().map(|outcome| outcome.phases).collect(),
                seconds: seconds(ordinary),
                removal_alone: of(Build::RemovalAlone(name.clone())).map(seconds),
            })
        });
        let (analyses, floor) = (analyses.collect(), seconds(&outcomes[0]));
        Ok(Comparison { files: first.files, casts: first.casts, analyses, floor })
    }

    fn batch(&mut self, configurations: &[Configuration], retimed: bool) -> Result<Batch, Failure> {
        let untyped = Configuration::untyped(self.program.units.len());
        let all = std::iter::once(&untyped).chain(configurations);
        let job = |one: &Configuration| Job { configuration: Some(one.clone()), ..self.ordinary() };
        let jobs: Vec<_> = all.map(job).collect();
        let rounds = self.settings.rounds * if retimed { CARE } else { 1 };
        let outcomes = self.interleave(&jobs, rounds)?;
        let times = outcomes[1..].iter().map(|outcomes| seconds(outcomes));
        let configurations = configurations.iter().cloned().zip(times).collect();
        Ok(Batch { retimed, untyped: seconds(&outcomes[0]), configurations })
    }
}

fn seconds(outcomes: &[Outcome]) -> Rounds {
    let seconds: Vec<_> = outcomes.iter().map(|outcome| outcome.seconds).collect();
    seconds.try_into().expect("the settings ask for at least two rounds")
}
