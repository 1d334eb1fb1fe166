//! The observations of a study, which grow one [`Record`] at a time.
//!
//! These types are also the stored format, which every later release must read: a new field needs a
//! default, and any other change needs a new `FORMAT` in `store.rs` and a reader for the old one.
//!
//! Each record holds the baseline of its own ratios, timed in the same rounds. So records from
//! different days and machines can stand in one study.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::statistics::Rounds;
use crate::{Cast, Configuration, Failure, Fate, File, Grain, Machine, Mode, Phases, Root, Unit};

/// What is measured, and how. The parts of one study agree on all of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// The version of the compiler.
    pub version: String,
    /// The other choices that bear on the code, by name.
    pub options: BTreeMap<String, String>,
    /// The analyses to compare.
    pub compared: Vec<String>,
    /// The analysis under which the lattice is timed, and whose casts reports single out.
    pub analysis: String,
    /// How often each build is timed. It is at least 2.
    pub rounds: usize,
    /// What decides the sample and the order of the runs.
    pub seed: u64,
    /// How to explore the lattice, if at all.
    pub sampling: Option<Sampling>,
    /// The modes to compare, from the laxest to the strictest. A study in one mode lists none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub compared_modes: Vec<Mode>,
}

impl Settings {
    /// Each `mode` that the study's records have.
    pub(crate) fn modes(&self) -> Vec<Option<Mode>> {
        match &self.compared_modes[..] {
            [] => vec![None],
            modes => modes.iter().copied().map(Some).collect(),
        }
    }

    /// The mode of the figures that a report gives without naming one.
    pub(crate) fn leading_mode(&self) -> Option<Mode> {
        let modes = || self.compared_modes.iter().copied();
        modes().find(|&mode| mode == Mode::Enforce).or(modes().max())
    }
}

/// How configurations are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sampling {
    /// What a unit is.
    pub grain: Grain,
    /// The most configurations to time.
    pub samples: usize,
    /// The most of those that may be probes. It leaves at least two for the fair sample.
    #[serde(default, skip_serializing_if = "is_default")]
    pub probes: usize,
    /// Whether imported files have units, although a unit is less than a file.
    #[serde(default, skip_serializing_if = "is_default")]
    pub imports: bool,
}

/// What an earlier release did not write is left out where it says nothing.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A program to measure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Program {
    /// Its entry file.
    #[serde(flatten)]
    pub file: File,
    /// The files that it imports, in the order in which they run, if they are in the lattice.
    #[serde(default, skip_serializing_if = "is_default")]
    pub imports: Vec<File>,
    /// The units of these files, if the lattice is explored or modes are compared.
    pub units: Vec<Unit>,
    /// What is in no unit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed: Fixed,
}

impl Program {
    /// Whether the two have the same lattice. What is fixed does not count, as older stores lack it.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        (&self.file, &self.imports, &self.units) == (&other.file, &other.imports, &other.units)
    }
}

/// The types that stay in every configuration, even the untyped one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fixed {
    /// How many times `as T` stays.
    pub assertions: usize,
    /// How many times `: T` stays, in imported or prepended files.
    pub annotations: usize,
}

/// A program, and the configurations of it that are to be timed, the untyped one first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    #[serde(flatten)]
    pub program: Program,
    pub configurations: Vec<Configuration>,
    /// Those of them that are no part of the fair sample.
    #[serde(default, skip_serializing_if = "is_default")]
    pub probes: Vec<Configuration>,
}

/// The analyses and the floor, timed together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Comparison {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    pub files: Vec<File>,
    pub casts: Vec<Cast>,
    pub analyses: Vec<Series>,
    pub floor: Rounds,
}

/// One analysis in a [`Comparison`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    pub analysis: String,
    pub notice: Option<String>,
    pub fates: Vec<Fate>,
    #[serde(default)]
    pub roots: Vec<Root>,
    pub phases: Vec<Phases>,
    pub seconds: Rounds,
    /// Absent if the analysis does nothing but remove casts, so that the code would be the same.
    pub removal_alone: Option<Rounds>,
    /// The untyped program under this analysis, if modes are compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub untyped: Option<Rounds>,
}

/// A few configurations and the untyped program, timed together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    /// Whether these were timed before, and are here because they looked the worst.
    pub retimed: bool,
    pub untyped: Rounds,
    pub configurations: BTreeMap<Configuration, Rounds>,
    /// How many casts each keeps, the untyped program included if it is of this mode.
    #[serde(default)]
    pub kept: BTreeMap<Configuration, u64>,
}

/// One finished step of a study.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Record {
    Machine(Machine),
    Program { name: String, event: Event },
}

/// What is learnt of a program.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Event {
    /// It is about to be measured. If it has changed, what was known of it no longer holds.
    Plan(Plan),
    Comparison(Comparison),
    Batch(Batch),
    Failure(Failure),
}

/// All that is known of one program.
#[derive(Clone, Debug, Default)]
pub struct Subject {
    pub name: String,
    pub plan: Option<Plan>,
    pub comparisons: BTreeMap<Option<Mode>, Comparison>,
    pub batches: Vec<Batch>,
    pub failure: Option<Failure>,
}

impl Subject {
    pub fn batches_in(&self, mode: Option<Mode>) -> impl Iterator<Item = &Batch> {
        self.batches.iter().filter(move |batch| batch.mode == mode)
    }

    /// The batch to believe for each configuration: one that timed it again, if there is one.
    pub fn timings(&self, mode: Option<Mode>) -> BTreeMap<&Configuration, &Batch> {
        let mut batches: Vec<_> = self.batches_in(mode).collect();
        batches.sort_by_key(|batch| batch.retimed);
        let timed = batches.into_iter();
        timed.flat_map(|batch| batch.configurations.keys().map(move |one| (one, batch))).collect()
    }
}

/// How two parts of a study differ on the program with some name.
#[derive(Debug)]
pub enum Disagreement {
    Text(String),
    Sample(String),
}

/// The observations so far.
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) settings: Settings,
    pub(crate) machines: Vec<Machine>,
    pub(crate) subjects: Vec<Subject>,
}

impl Study {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, machines: Vec::new(), subjects: Vec::new() }
    }

    /// What is measured, and how.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Each program that could not be measured, and why.
    pub fn failures(&self) -> impl Iterator<Item = (&str, &Failure)> {
        self.subjects.iter().filter_map(|one| Some((&*one.name, one.failure.as_ref()?)))
    }

    pub(crate) fn subject(&mut self, name: &str) -> &mut Subject {
        let at = self.subjects.iter().position(|subject| subject.name == name);
        let at = at.unwrap_or_else(|| {
            self.subjects.push(Subject { name: name.to_owned(), ..Subject::default() });
            self.subjects.len() - 1
        });
        &mut self.subjects[at]
    }

    pub(crate) fn apply(&mut self, record: Record) {
        let (name, event) = match record {
            Record::Machine(machine) if self.machines.contains(&machine) => return,
            Record::Machine(machine) => return self.machines.push(machine),
            Record::Program { name, event } => (name, event),
        };
        let subject = self.subject(&name);
        match event {
            Event::Plan(plan) if subject.plan.as_ref() == Some(&plan) => subject.failure = None,
            Event::Plan(plan) => {
                *subject = Subject { name, plan: Some(plan), ..Subject::default() }
            }
            Event::Comparison(comparison) => {
                _ = subject.comparisons.insert(comparison.mode, comparison)
            }
            Event::Batch(batch) => subject.batches.push(batch),
            Event::Failure(failure) => subject.failure = Some(failure),
        }
    }

    /// Adds another part of the same study, unless the two disagree on a program.
    pub(crate) fn absorb(&mut self, part: Self) -> Result<(), Disagreement> {
        part.machines.into_iter().for_each(|machine| self.apply(Record::Machine(machine)));
        for theirs in part.subjects {
            let ours = self.subject(&theirs.name);
            if let (Some(one), Some(other)) = (&ours.plan, &theirs.plan) {
                if !one.program.is_same_as(&other.program) {
                    return Err(Disagreement::Text(theirs.name));
                }
                if (&one.configurations, &one.probes) != (&other.configurations, &other.probes) {
                    return Err(Disagreement::Sample(theirs.name));
                }
            }
            ours.plan = ours.plan.take().or(theirs.plan);
            // The modes of one part were timed in the same rounds, so they stay together.
            if ours.comparisons.len() < theirs.comparisons.len() {
                ours.comparisons = theirs.comparisons;
            }
            ours.failure = ours.failure.take().or(theirs.failure);
            ours.batches.extend(theirs.batches);
        }
        Ok(())
    }
}
