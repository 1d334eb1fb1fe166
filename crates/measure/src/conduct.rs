//! Carrying out a study.
//!
//! A study times several builds of each program. One is the *floor*: the code of `full` with even
//! its kept casts dropped. Another is *removal alone*, which removes the casts that an analysis
//! proves, and makes no other use of its types.
//!
//! The work is cut into tasks, each of which stands alone. So one of N machines can take every Nth
//! task, as its *shard*, and a resumed study skips those that are stored. A task warms up with a
//! checked run of the program as it is written, and every other run of the task must print what
//! that one printed. The floor, which checks nothing, is thus run only after checked runs have
//! passed and agreed.
//!
//! A study may compare *modes*, the ways to enforce annotations. A task then warms up in each of
//! them and times them all in the same rounds, beside one untyped program. It leaves a record for
//! each mode.
//!
//! Times are compared only within a task, in a randomised block design: each *round* runs every
//! build once, in a new order. A machine that slows down then slows the whole of a round, and the
//! ratios within it stay the same. Two rounds of a task that compares `none` with `full`:
//!
//! ```text
//! warm up   full
//! count     none, full
//! round 1   floor, full, none, full with removal alone
//! round 2   none, full with removal alone, floor, full
//! ```

use std::collections::BTreeMap;
use std::str::FromStr;

use crate::mode::is_baseline;
use crate::statistics::Rounds;
use crate::study::{Batch, Comparison, Event, Plan, Record, Series, Subject};
use crate::{
    Build, Cause, Census, Configuration, Failure, Job, Machine, Mode, Outcome, Program, Progress,
    Settings, Store, StoreError, Toolchain, probes,
};

/// About how many configurations share one timing of the untyped program, over all the modes.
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
    Retime(Vec<Configuration>, Option<Mode>),
}

impl Task {
    fn modes(&self, settings: &Settings) -> Vec<Option<Mode>> {
        match self {
            Self::Compare | Self::Time(_) => settings.modes(),
            Self::Retime(_, mode) => vec![*mode],
        }
    }

    /// The most runs that it takes.
    fn runs(&self, settings: &Settings) -> usize {
        let (analyses, rounds) = (settings.compared.len(), settings.rounds);
        let modes = self.modes(settings).len();
        let untyped = if modes > 1 { analyses } else { 0 };
        let timed = match self {
            Self::Compare => modes * (analyses + (2 * analyses + 1) * rounds) + untyped * rounds,
            Self::Time(configurations) => (modes * configurations.len() + 1) * rounds,
            Self::Retime(configurations, _) => (configurations.len() + 1) * rounds * CARE,
        };
        modes + timed
    }

    fn is_done_in(&self, mode: Option<Mode>, subject: &Subject) -> bool {
        match self {
            Self::Compare => subject.comparisons.contains_key(&mode),
            Self::Time(batch) | Self::Retime(batch, _) => {
                let timings = subject.timings(mode);
                let is_timed = |one| is_baseline(one, mode) || timings.contains_key(one);
                subject.batches_in(mode).next().is_some() && batch.iter().all(is_timed)
            }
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
    // A study that is interrupted while it plans must still report every program as unfinished.
    programs.iter().for_each(|(name, _)| _ = bench.store.study.subject(name));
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
        let plan = match &self.store.study.subject(name).plan {
            Some(stored) if stored.program.is_same_as(program) => stored.clone(),
            _ => self.draw(program)?,
        };
        let configurations = &plan.configurations;
        let (modes, mut tasks) = (settings.modes(), vec![Task::Compare]);
        let wanted = |one: &&Configuration| modes.iter().any(|&mode| !is_baseline(one, mode));
        let wanted: Vec<_> = configurations.iter().filter(wanted).cloned().collect();
        if wanted.is_empty() && !configurations.is_empty() {
            tasks.push(Task::Time(Vec::new()));
        }
        tasks.extend(wanted.chunks(BATCH.div_ceil(modes.len())).map(Vec::from).map(Task::Time));
        tasks.retain(|_| turns.next() == Some(true));
        self.record(name, Event::Plan(plan))?;
        let subject = self.store.study.subject(name);
        tasks.retain(|task| !modes.iter().all(|&mode| task.is_done_in(mode, subject)));
        self.progress.planned += tasks.iter().map(|task| task.runs(settings)).sum::<usize>();
        Ok(tasks)
    }

    /// Chooses the configurations to time. No time bears on that, so every shard chooses the same.
    fn draw(&mut self, program: &Program) -> Result<Plan, Stop> {
        let (units, seed) = (program.units.len(), self.settings.seed);
        let (fair, probes) = match self.settings.sampling {
            None => Default::default(),
            Some(sampling) => {
                let counted = self.count(program, probes::candidates(units, sampling, seed))?;
                probes::divide(units, sampling, seed, &counted)
            }
        };
        let configurations = [&fair[..], &probes].concat();
        Ok(Plan { program: program.clone(), configurations, probes })
    }

    /// How many casts each configuration keeps, in the strictest mode.
    fn count(
        &mut self,
        program: &Program,
        configurations: Vec<Configuration>,
    ) -> Result<Vec<(Configuration, u64)>, Stop> {
        let build = Build::AnalysisAlone(self.settings.analysis.clone());
        let mut job = job(program, build, self.settings.compared_modes.last().copied());
        self.progress.planned += configurations.len();
        let mut counted = Vec::new();
        for configuration in configurations {
            job.configuration = Some(configuration.clone());
            let kept = match self.toolchain.run(&job, self.progress) {
                Ok(outcome) => outcome.kept,
                Err(Failure { cause: Cause::Interrupted, .. }) => return Err(Stop::Interrupted),
                // Nothing differs more. It becomes a probe, and the attempt to time it tells why.
                Err(_) => u64::MAX,
            };
            self.progress.done += 1;
            counted.push((configuration, kept));
        }
        Ok(counted)
    }

    /// Does the tasks of a program, up to the first that fails.
    fn measure(&mut self, program: &Program, tasks: &[Task]) -> Result<(), Stop> {
        let name = &program.file.name;
        for task in tasks {
            self.attempt(program, task)?;
        }
        for mode in self.settings.modes() {
            while let Some(suspects) = self.suspects(name, mode) {
                let task = Task::Retime(suspects, mode);
                self.progress.planned += task.runs(self.settings);
                self.attempt(program, &task)?;
            }
        }
        Ok(())
    }

    /// The worst of many noisy figures is mostly the unluckiest. So the configurations that look
    /// worst are timed again, until the one that looks worst has been.
    fn suspects(&mut self, name: &str, mode: Option<Mode>) -> Option<Vec<Configuration>> {
        let subject = self.store.study.subject(name);
        let ranked = subject.timings(mode).into_iter().map(|(configuration, batch)| {
            let ratio = batch.configurations[configuration].over(&batch.untyped);
            (ratio.0.value, batch.retimed, configuration)
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let above = ranked.into_iter().take_while(|&(ratio, retimed, _)| !retimed && ratio >= 1.0);
        let suspects: Vec<_> = above.take(SUSPECTS).map(|(.., one)| one.clone()).collect();
        if subject.failure.is_some() || suspects.is_empty() { None } else { Some(suspects) }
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
        let modes = task.modes(settings);
        let events = trial.warm_up(&modes).and_then(|()| match task {
            Task::Compare => trial.compare(&modes),
            Task::Time(configurations) => trial.batch(configurations, &modes, false),
            Task::Retime(configurations, _) => trial.batch(configurations, &modes, true),
        });
        match events {
            Ok(events) => events.into_iter().try_for_each(|event| self.record(name, event)),
            Err(Failure { cause: Cause::Interrupted, .. }) => Err(Stop::Interrupted),
            Err(failure) => self.record(name, Event::Failure(failure)),
        }
    }
}

/// A job for the program as it is written.
fn job(program: &Program, build: Build, mode: Option<Mode>) -> Job {
    let (file, imports) = (program.file.clone(), program.imports.clone());
    Job { file, imports, configuration: None, mode, build }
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
    fn job(&self, build: Build, mode: Option<Mode>) -> Job {
        job(self.program, build, mode)
    }

    fn ordinary(&self, mode: Option<Mode>) -> Job {
        self.job(Build::Ordinary(self.settings.analysis.clone()), mode)
    }

    /// The untyped program, under an analysis.
    fn baseline(&self, analysis: &str) -> Job {
        let mode = self.settings.leading_mode().and(Some(Mode::BASELINE));
        let configuration = Some(Configuration::untyped(self.program.units.len()));
        Job { configuration, ..self.job(Build::Ordinary(analysis.to_owned()), mode) }
    }

    /// The laxest mode comes first, so a failure is laid to the first mode that has it.
    fn warm_up(&mut self, modes: &[Option<Mode>]) -> Result<(), Failure> {
        let mut passed = None;
        for &mode in modes {
            let context = || match (passed, mode) {
                (_, None) => String::new(),
                (None, Some(mode)) => format!("with `--annotations {mode}`: "),
                (Some(passed), Some(mode)) => {
                    format!("it runs with `--annotations {passed}`, but not with `{mode}`: ")
                }
            };
            self.run_in(&self.ordinary(mode), context)?;
            passed = mode;
        }
        Ok(())
    }

    fn run(&mut self, job: &Job) -> Result<Outcome, Failure> {
        self.run_in(job, || format!("it ran at first, but then, {job}: "))
    }

    /// Runs a job. If it fails, the message begins with `context`.
    fn run_in(&mut self, job: &Job, context: impl Fn() -> String) -> Result<Outcome, Failure> {
        let outcome = self
            .toolchain
            .run(job, self.progress)
            .map_err(|failure| Failure { message: context() + &failure.message, ..failure })?;
        self.progress.done += 1;
        if *self.expected.get_or_insert(outcome.output) == outcome.output {
            return Ok(outcome);
        }
        let functions =
            if job.configuration.is_some() { ", or the text of a function" } else { "" };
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
    fn interleave(&mut self, jobs: Vec<Job>, rounds: usize) -> Result<Runs, Failure> {
        let mut random = self.shuffler(&jobs);
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        let mut runs: Vec<_> = jobs.into_iter().map(|job| (job, Vec::new())).collect();
        for _ in 0..rounds {
            random.shuffle(&mut order);
            for &at in &order {
                let (job, outcomes) = &mut runs[at];
                outcomes.push(self.run(job)?);
            }
        }
        Ok(Runs(runs))
    }

    fn compare(&mut self, modes: &[Option<Mode>]) -> Result<Vec<Event>, Failure> {
        let settings = self.settings;
        let (mut counted, mut jobs) = (Vec::new(), Vec::new());
        for &mode in modes {
            let mut censuses = Vec::new();
            jobs.push(self.job(Build::Floor, mode));
            for name in &settings.compared {
                let census = self.run(&self.job(Build::Counting(name.clone()), mode))?.census;
                jobs.push(self.job(Build::Ordinary(name.clone()), mode));
                if census.specialises {
                    jobs.push(self.job(Build::RemovalAlone(name.clone()), mode));
                }
                censuses.push(census);
            }
            counted.push((mode, censuses));
        }
        if modes.len() > 1 {
            jobs.extend(settings.compared.iter().map(|name| self.baseline(name)));
        }
        let runs = self.interleave(jobs, settings.rounds)?;
        let comparisons =
            counted.into_iter().filter_map(|(mode, all)| self.comparison(mode, all, &runs));
        Ok(comparisons.map(Event::Comparison).collect())
    }

    /// One mode's share of the runs, with the census that each analysis took.
    fn comparison(
        &self,
        mode: Option<Mode>,
        censuses: Vec<Census>,
        runs: &Runs,
    ) -> Option<Comparison> {
        let of = |build| runs.of(&self.job(build, mode));
        let first = censuses.first().cloned().unwrap_or_default();
        let analyses = self.settings.compared.iter().zip(censuses).filter_map(|(name, census)| {
            let ordinary = of(Build::Ordinary(name.clone()))?;
            Some(Series {
                analysis: name.clone(),
                notice: census.notice,
                fates: census.fates,
                roots: census.roots,
                phases: ordinary.iter().map(|outcome| outcome.phases).collect(),
                seconds: seconds(ordinary),
                removal_alone: of(Build::RemovalAlone(name.clone())).map(seconds),
                untyped: runs.of(&self.baseline(name)).map(seconds),
            })
        });
        let (analyses, floor) = (analyses.collect(), seconds(of(Build::Floor)?));
        Some(Comparison { mode, files: first.files, casts: first.casts, analyses, floor })
    }

    fn batch(
        &mut self,
        configurations: &[Configuration],
        modes: &[Option<Mode>],
        retimed: bool,
    ) -> Result<Vec<Event>, Failure> {
        let mut jobs = vec![self.baseline(&self.settings.analysis)];
        for &mode in modes {
            let others = configurations.iter().filter(|one| !is_baseline(one, mode)).cloned();
            jobs.extend(others.map(|one| Job { configuration: Some(one), ..self.ordinary(mode) }));
        }
        let rounds = self.settings.rounds * if retimed { CARE } else { 1 };
        let Runs(runs) = self.interleave(jobs, rounds)?;
        let batch = |&mode: &Option<Mode>| {
            let own = runs[1..].iter().filter(|(job, _)| job.mode == mode);
            let own = own.filter_map(|(job, all)| Some((job.configuration.clone()?, seconds(all))));
            let mut kept = BTreeMap::new();
            for (job, outcomes) in runs.iter().filter(|(job, _)| job.mode == mode) {
                kept.extend(job.configuration.clone().map(|one| (one, outcomes[0].kept)));
            }
            Batch {
                mode,
                retimed,
                untyped: seconds(&runs[0].1),
                configurations: own.collect(),
                kept,
            }
        };
        Ok(modes.iter().map(batch).map(Event::Batch).collect())
    }
}

/// What came of each job, round by round.
struct Runs(Vec<(Job, Vec<Outcome>)>);

impl Runs {
    fn of(&self, job: &Job) -> Option<&[Outcome]> {
        self.0.iter().find(|run| run.0 == *job).map(|run| &run.1[..])
    }
}

fn seconds(outcomes: &[Outcome]) -> Rounds {
    let seconds: Vec<_> = outcomes.iter().map(|outcome| outcome.seconds).collect();
    seconds.try_into().expect("the settings ask for at least two rounds")
}
