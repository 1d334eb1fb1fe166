//! The raw times of a lattice, as the plotting tool `gtp-plot` reads them.
//!
//! That tool takes a data set for each curve, so there is one for each program and mode. Times are
//! in milliseconds. A whole lattice is a file with a Racket vector of 2ⁿ lists of times. The index
//! of a configuration is its letters as a binary number, with the first unit highest and 1 for typed:
//!
//! ```text
//! #(
//!   (10.2 10.4)        the rounds of uu
//!   (10.9 11.0)        ut
//!   (15.1 15.3)        tu
//!   (12.0 12.2)        tt
//! )
//! ```
//!
//! The tool takes any such file for a whole lattice, and would plot 32 samples as a program of five
//! units. The only samples that it reads from disk are in a folder, laid out as for Reticulated
//! Python, where 0 is the digit for typed. Probes stay out of that, since it is read as a fair sample.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::lattice::is_whole;
use crate::mode::is_baseline;
use crate::study::{Plan, Subject};
use crate::{Configuration, Mode, Study};

/// The times of one program in one mode.
#[derive(Debug)]
pub struct DataSet {
    /// The name of its file or folder.
    pub name: String,
    /// What that holds.
    pub layout: Layout,
}

/// The two forms of a [`DataSet`].
#[derive(Debug)]
pub enum Layout {
    /// The text of the file of a whole lattice.
    Whole(String),
    /// The name and the text of each file in the folder of a sample.
    Sample(Vec<(String, String)>),
}

/// The data sets of a study, and the programs that have none because some times are still missing.
/// A program that has failed is in neither.
pub fn data_sets(study: &Study) -> (Vec<DataSet>, Vec<&str>) {
    let (settings, mut sets, mut unfinished) = (&study.settings, Vec::new(), Vec::new());
    for (subject, stem) in study.subjects.iter().zip(stems(study)) {
        if subject.failure.is_some() {
            continue;
        }
        let each = settings.modes().into_iter().map(|mode| {
            let only = settings.options.get("annotations").map(String::as_str);
            let mode_name = mode.map(Mode::name).or(only).unwrap_or(Mode::Enforce.name());
            Some(Times::of(subject, mode)?.data_set(&format!("{stem}_{}", plain(mode_name))))
        });
        match each.collect::<Option<Vec<_>>>() {
            Some(all) => sets.extend(all),
            None => unfinished.push(&*subject.name),
        }
    }
    (sets, unfinished)
}

/// A different name for each program: its path, from the folder that holds them all.
fn stems(study: &Study) -> Vec<String> {
    let paths: Vec<_> = study.subjects.iter().map(|subject| Path::new(&subject.name)).collect();
    let (mut stems, mut taken) = (Vec::new(), BTreeSet::new());
    for path in from_common_folder(&paths) {
        let mut stem = plain(&path.with_extension("").to_string_lossy());
        while !taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        stems.push(stem);
    }
    stems
}

/// The paths of some files, without the folders with which they all begin.
pub fn from_common_folder(paths: &[impl AsRef<Path>]) -> Vec<PathBuf> {
    let paths = || paths.iter().map(AsRef::as_ref);
    let mut folders = paths().take(1).flat_map(|first| first.ancestors().skip(1));
    let common = folders.find(|folder| paths().all(|path| path.starts_with(folder)));
    let inner = |path: &Path| path.iter().skip(common.map_or(0, |it| it.iter().count())).collect();
    paths().map(inner).collect()
}

/// The tool gives hyphens and dots in a name a meaning, and takes a folder's name as a pattern.
fn plain(name: &str) -> String {
    name.replace(|letter: char| !letter.is_alphanumeric(), "_")
}

struct Times<'a> {
    plan: &'a Plan,
    /// The seconds of the untyped program, from every batch.
    baseline: Vec<f64>,
    /// The seconds of each configuration of the fair sample. Their order is that of the indices.
    fair: BTreeMap<&'a Configuration, Vec<f64>>,
}

impl<'a> Times<'a> {
    /// Nothing, unless the whole of the fair sample has been timed.
    fn of(subject: &'a Subject, mode: Option<Mode>) -> Option<Self> {
        let (plan, timings) = (subject.plan.as_ref()?, subject.timings(mode));
        // A store that is merged twice gives its batches twice.
        let mut batches: Vec<&[f64]> = Vec::new();
        for batch in subject.batches_in(mode) {
            if !batches.contains(&batch.untyped.seconds()) {
                batches.push(batch.untyped.seconds());
            }
        }
        let baseline = Some(batches.concat()).filter(|seconds| !seconds.is_empty())?;
        let mut fair = BTreeMap::new();
        for one in plan.configurations.iter().filter(|one| !plan.probes.contains(one)) {
            let seconds = match is_baseline(one, mode) {
                true => &baseline,
                false => timings.get(one)?.configurations[one].seconds(),
            };
            fair.insert(one, seconds.to_vec());
        }
        Some(Self { plan, baseline, fair })
    }

    fn data_set(&self, name: &str) -> DataSet {
        if is_whole(self.plan.program.units.len(), self.fair.len()) {
            DataSet { name: format!("{name}.rktd"), layout: Layout::Whole(self.vector()) }
        } else {
            DataSet { name: name.to_owned(), layout: Layout::Sample(self.folder(name)) }
        }
    }

    fn vector(&self) -> String {
        let mut text = "#(\n".to_owned();
        for seconds in self.fair.values() {
            _ = writeln!(text, "  ({})", milliseconds(seconds, " "));
        }
        text + ")\n"
    }

    fn folder(&self, name: &str) -> Vec<(String, String)> {
        let mut sample = String::new();
        for (configuration, seconds) in &self.fair {
            let typed = configuration.typed();
            let digits: Vec<_> = typed.iter().map(|&typed| if typed { "0" } else { "1" }).collect();
            let count = typed.iter().filter(|&&typed| typed).count();
            let times = milliseconds(seconds, ", ");
            _ = writeln!(sample, "{}\t{count}\t[{times}]", digits.join("-"));
        }
        let column = |seconds: Option<&Vec<f64>>| {
            seconds.map_or_else(String::new, |seconds| milliseconds(seconds, "\n") + "\n")
        };
        let units = self.plan.program.units.len();
        vec![
            (format!("{name}-meta.rktd"), format!("#hash((num-units . {units}))\n")),
            (format!("{name}-python.tab"), column(Some(&self.baseline))),
            (format!("{name}-retic-untyped.tab"), column(self.fair.values().next())),
            (format!("{name}-retic-typed.tab"), column(self.fair.values().next_back())),
            ("sample-0.tab".to_owned(), sample),
        ]
    }
}

/// To the nanosecond, as they were measured.
fn milliseconds(seconds: &[f64], separator: &str) -> String {
    let each: Vec<_> = seconds.iter().map(|seconds| format!("{:.6}", seconds * 1e3)).collect();
    each.join(separator)
}
