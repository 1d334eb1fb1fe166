//! The figures that follow from a study. Serialised, they are the JSON report.
//!
//! One program and all of them together have [`Findings`] of the same shape: counts and times are
//! added, and ratios get their geometric mean. A study that compares modes has them once for each.
//!
//! Two programs that take 1 s and 3 s, at 2 and 8 times their floors, take 4 s together, at 4 times
//! the floor. So a long program weighs more in a time, and no more than a short one in a ratio.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::mode::is_baseline;
use crate::statistics::{Ratio, Time, mean, median};
use crate::study::{Batch, Comparison, Series, Subject, is_default};
use crate::{
    Cast, Configuration, Failure, Fate, File, Fixed, Machine, Mode, Phases, Root, Settings, Study,
    Unit,
};

/// The analysis that removes nothing, against which removal is judged.
const KEEPS_ALL: &str = "none";

/// All that a study has found.
#[derive(Debug, Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    pub(crate) settings: &'a Settings,
    pub(crate) machines: &'a [Machine],
    /// Whether every program has either been measured in full or failed.
    pub(crate) complete: bool,
    #[serde(flatten)]
    pub(crate) findings: Findings<'a>,
    pub(crate) programs: Vec<ProgramReport<'a>>,
    /// Each compared mode. The findings and programs above are then those of the leading one.
    #[serde(serialize_with = "as_object", skip_serializing_if = "Vec::is_empty")]
    pub(crate) modes: Vec<(Mode, Results<'a>)>,
}

/// What a study has found in one mode. Every mode lists the same programs in the same order.
#[derive(Debug, Serialize)]
pub struct Results<'a> {
    #[serde(flatten)]
    pub findings: Findings<'a>,
    pub programs: Vec<ProgramReport<'a>>,
}

#[derive(Debug, Serialize)]
pub struct ProgramReport<'a> {
    pub file: &'a str,
    pub error: Option<&'a Failure>,
    pub complete: bool,
    #[serde(flatten)]
    pub findings: Findings<'a>,
    pub units: &'a [Unit],
    #[serde(skip_serializing_if = "is_default")]
    pub fixed: Fixed,
    pub configurations: Vec<Point<'a>>,
    /// The user's casts, and those of the library that ran, the hottest first.
    pub casts: Vec<Site<'a>>,
    #[serde(skip)]
    pub files: &'a [File],
}

#[derive(Debug, Serialize)]
pub struct Findings<'a> {
    #[serde(serialize_with = "as_object")]
    pub analyses: Vec<(&'a str, Analysis<'a>)>,
    pub floor: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lattice: Option<Lattice<'a>>,
}

#[derive(Debug, Serialize)]
pub struct Analysis<'a> {
    #[serde(flatten)]
    pub casts: Tally,
    pub kinds: BTreeMap<&'a str, Tally>,
    pub compile: Phases,
    #[serde(flatten)]
    pub run: Timing,
    pub removal_alone: Timing,
    /// The time with every cast, over that with removal alone.
    pub gain_from_removal: Option<Ratio>,
    /// The time with removal alone, over the ordinary time.
    pub gain_from_specialising: Option<Ratio>,
    pub notice: Option<&'a str>,
    /// What keeps the casts of one program, the dearest first.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub roots: &'a [Root],
    /// The time of the untyped program under this analysis, if modes are compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub untyped: Option<Time>,
    /// The ordinary time, over that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_untyped: Option<Ratio>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Timing {
    #[serde(flatten)]
    pub time: Time,
    /// The ratio to the floor.
    pub overhead: Ratio,
}

/// As in `castoff casts`, the library's casts count as executed, but not as inserted or kept.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Tally {
    pub inserted: u64,
    pub kept: u64,
    pub executed: u64,
}

#[derive(Debug, Serialize)]
pub struct Site<'a> {
    #[serde(flatten)]
    pub cast: &'a Cast,
    #[serde(serialize_with = "as_object")]
    pub analyses: Vec<(&'a str, &'a Fate)>,
}

/// One timed configuration.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Point<'a> {
    pub file: &'a str,
    pub configuration: &'a Configuration,
    /// The share of the annotations that it has.
    pub annotated: f64,
    #[serde(flatten)]
    pub time: Time,
    /// The ratio to the untyped program.
    pub overhead: Ratio,
    pub retimed: bool,
    /// How many casts it keeps, which older stores do not say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept: Option<u64>,
    /// Whether it was chosen for its casts, and is no part of the fair sample.
    #[serde(skip_serializing_if = "is_default")]
    pub probe: bool,
}

/// `mean` and `within` are of the fair sample, and the rest of all the configurations.
#[derive(Debug, Serialize)]
pub struct Lattice<'a> {
    pub configurations: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub probes: usize,
    pub mean: f64,
    pub worst: f64,
    pub worst_configuration: Point<'a>,
    pub within: Within,
    #[serde(skip)]
    pub points: Vec<Point<'a>>,
}

/// The share of configurations whose ratio is at most `ratio`.
#[derive(Debug, Serialize)]
pub struct Within {
    pub ratio: f64,
    pub share: f64,
}

impl<'a> Report<'a> {
    /// The report on `study`, which tells how many configurations have a ratio of at most `within`.
    pub fn of(study: &'a Study, within: f64) -> Self {
        let Study { settings, machines, .. } = study;
        let Results { findings, programs } = Results::of(study, settings.leading_mode(), within);
        let modes = settings.compared_modes.iter();
        let modes = modes.map(|&mode| (mode, Results::of(study, Some(mode), within))).collect();
        let complete = programs.iter().all(|program| program.complete || program.error.is_some());
        Self { settings, machines, complete, findings, programs, modes }
    }
}

impl<'a> Results<'a> {
    fn of(study: &'a Study, mode: Option<Mode>, within: f64) -> Self {
        let modes = study.settings.modes();
        let programs = study.subjects.iter().map(|subject| {
            let complete = modes.iter().all(|&mode| is_complete(subject, mode));
            ProgramReport::of(subject, mode, complete, within)
        });
        let programs: Vec<_> = programs.collect();
        let all = || programs.iter().map(|program| &program.findings);
        let analyses = study.settings.compared.iter().filter_map(|name| {
            let rows = all().flat_map(|findings| &findings.analyses).filter(|row| row.0 == name);
            Some((&**name, Analysis::total(&rows.map(|row| &row.1).collect::<Vec<_>>())?))
        });
        let points = programs.iter().flat_map(|program| &program.configurations);
        let findings = Findings {
            analyses: analyses.collect(),
            floor: Time::sum(all().filter_map(|findings| findings.floor)),
            lattice: Lattice::of(points.copied().collect(), within),
        };
        Self { findings, programs }
    }
}

/// Whether all is timed, and the worst figure is free of the luck that made it look worst.
fn is_complete(subject: &Subject, mode: Option<Mode>) -> bool {
    let points = points(subject, mode);
    let planned = subject.plan.as_ref().map_or(0, |plan| plan.configurations.len());
    let settled = worst(&points).is_none_or(|worst| worst.retimed || worst.ratio() <= 1.0);
    subject.comparisons.contains_key(&mode) && points.len() == planned && settled
}

impl<'a> ProgramReport<'a> {
    fn of(subject: &'a Subject, mode: Option<Mode>, complete: bool, within: f64) -> Self {
        let (comparison, plan) = (subject.comparisons.get(&mode), subject.plan.as_ref());
        let analyses = comparison.into_iter().flat_map(|comparison| {
            let row = |series: &'a Series| (&*series.analysis, Analysis::of(series, comparison));
            comparison.analyses.iter().map(row)
        });
        let configurations = points(subject, mode);
        let lattice = Lattice::of(configurations.clone(), within);
        let floor = comparison.map(|comparison| comparison.floor.time());
        Self {
            file: &subject.name,
            error: subject.failure.as_ref(),
            complete,
            findings: Findings { analyses: analyses.collect(), floor, lattice },
            units: plan.map_or(&[], |plan| &plan.program.units),
            fixed: plan.map(|plan| plan.program.fixed).unwrap_or_default(),
            configurations,
            casts: comparison.map(sites).unwrap_or_default(),
            files: comparison.map_or(&[], |comparison| &comparison.files),
        }
    }
}

impl<'a> Analysis<'a> {
    fn of(series: &'a Series, comparison: &'a Comparison) -> Self {
        let kinds = by_kind(comparison.casts.iter().zip(&series.fates).map(|(cast, fate)| {
            let (inserted, kept) =
                (u64::from(!cast.library), u64::from(!cast.library && fate.kept));
            (&*cast.kind, Tally { inserted, kept, executed: fate.executed })
        }));
        let alone = series.removal_alone.as_ref().unwrap_or(&series.seconds);
        let [run, removal_alone] = [&series.seconds, alone]
            .map(|rounds| Timing { time: rounds.time(), overhead: rounds.over(&comparison.floor) });
        let keeps_all = comparison.analyses.iter().find(|other| other.analysis == KEEPS_ALL);
        let keeps_all = keeps_all.filter(|_| series.analysis != KEEPS_ALL);
        Self {
            casts: kinds.values().copied().fold(Tally::default(), Tally::plus),
            kinds,
            compile: Phases::reduce(&series.phases, median),
            run,
            removal_alone,
            gain_from_removal: keeps_all.map(|keeps_all| keeps_all.seconds.over(alone)),
            gain_from_specialising: series
                .removal_alone
                .as_ref()
                .map(|_| alone.over(&series.seconds)),
            notice: series.notice.as_deref(),
            roots: &series.roots,
            untyped: series.untyped.as_ref().map(|untyped| untyped.time()),
            to_untyped: series.untyped.as_ref().map(|untyped| series.seconds.over(untyped)),
        }
    }

    /// One analysis over several programs, if there are any.
    fn total(rows: &[&Self]) -> Option<Self> {
        let timing = |part: fn(&Self) -> Timing| {
            let parts = || rows.iter().map(|row| part(row));
            let time = Time::sum(parts().map(|timing| timing.time))?;
            Some(Timing { time, overhead: Ratio::mean(parts().map(|timing| timing.overhead))? })
        };
        let gain = |part: fn(&Self) -> Option<Ratio>| {
            let gains = || rows.iter().map(|row| part(row));
            gains().flatten().next()?;
            Ratio::mean(gains().map(|gain| gain.unwrap_or(Ratio::ONE)))
        };
        let phases: Vec<_> = rows.iter().map(|row| row.compile).collect();
        Some(Self {
            casts: rows.iter().map(|row| row.casts).fold(Tally::default(), Tally::plus),
            kinds: by_kind(rows.iter().flat_map(|row| row.kinds.clone())),
            compile: Phases::reduce(&phases, |seconds| seconds.iter().sum()),
            run: timing(|row| row.run)?,
            removal_alone: timing(|row| row.removal_alone)?,
            gain_from_removal: gain(|row| row.gain_from_removal),
            gain_from_specialising: gain(|row| row.gain_from_specialising),
            notice: if let [only] = rows { only.notice } else { None },
            roots: &[],
            untyped: Time::sum(rows.iter().filter_map(|row| row.untyped)),
            to_untyped: Ratio::mean(rows.iter().filter_map(|row| row.to_untyped)),
        })
    }
}

impl Tally {
    fn plus(self, other: Self) -> Self {
        Self {
            inserted: self.inserted + other.inserted,
            kept: self.kept + other.kept,
            executed: self.executed.saturating_add(other.executed),
        }
    }
}

/// The totals of each kind that has anything to count.
fn by_kind<'a>(tallies: impl Iterator<Item = (&'a str, Tally)>) -> BTreeMap<&'a str, Tally> {
    let mut kinds = BTreeMap::<_, Tally>::new();
    for (kind, tally) in tallies.filter(|(_, tally)| tally.inserted > 0 || tally.executed > 0) {
        let total = kinds.entry(kind).or_default();
        *total = total.plus(tally);
    }
    kinds
}

impl Site<'_> {
    /// How often it ran under the analysis that ran it most.
    pub fn heat(&self) -> u64 {
        self.analyses.iter().map(|(_, fate)| fate.executed).max().unwrap_or(0)
    }

    pub fn fate(&self, analysis: &str) -> Option<&Fate> {
        self.analyses.iter().find(|(name, _)| *name == analysis).map(|(_, fate)| *fate)
    }
}

fn sites(comparison: &Comparison) -> Vec<Site<'_>> {
    let sites = comparison.casts.iter().enumerate().map(|(at, cast)| {
        let analyses = comparison.analyses.iter();
        let fates = analyses.filter_map(|series| Some((&*series.analysis, series.fates.get(at)?)));
        Site { cast, analyses: fates.collect() }
    });
    let mut sites: Vec<_> = sites.filter(|site| !site.cast.library || site.heat() > 0).collect();
    sites.sort_by_key(|site| std::cmp::Reverse(site.heat()));
    sites
}

/// The configurations that have been timed, from untyped to typed.
fn points(subject: &Subject, mode: Option<Mode>) -> Vec<Point<'_>> {
    let (Some(plan), Some(first)) = (&subject.plan, subject.batches_in(mode).next()) else {
        return Vec::new();
    };
    let point = |configuration, time, overhead, retimed, batch: &Batch| Point {
        file: &subject.name,
        configuration,
        annotated: Configuration::share(configuration, &plan.program.units),
        time,
        overhead,
        retimed,
        kept: batch.kept.get(configuration).copied(),
        probe: plan.probes.contains(configuration),
    };
    let untyped = plan.configurations.first().filter(|first| is_baseline(first, mode));
    let untyped =
        untyped.map(|untyped| point(untyped, first.untyped.time(), Ratio::ONE, false, first));
    let others = subject.timings(mode).into_iter().map(|(configuration, batch)| {
        let rounds = &batch.configurations[configuration];
        point(configuration, rounds.time(), rounds.over(&batch.untyped), batch.retimed, batch)
    });
    let mut points: Vec<_> = untyped.into_iter().chain(others).collect();
    points.sort_by(|a, b| a.annotated.total_cmp(&b.annotated));
    points
}

fn worst<'a>(points: &[Point<'a>]) -> Option<Point<'a>> {
    let worse = |a: &Point<'_>, b: &Point<'_>| {
        a.ratio().total_cmp(&b.ratio()).then(a.retimed.cmp(&b.retimed))
    };
    points.iter().copied().max_by(worse)
}

impl Point<'_> {
    pub fn ratio(&self) -> f64 {
        self.overhead.0.value
    }
}

/// The ratios of the fair sample.
pub fn fair_ratios(points: &[Point<'_>]) -> Vec<f64> {
    points.iter().filter(|point| !point.probe).map(Point::ratio).collect()
}

impl<'a> Lattice<'a> {
    fn of(points: Vec<Point<'a>>, within: f64) -> Option<Self> {
        let worst = worst(&points)?;
        let ratios = fair_ratios(&points);
        // A shard may hold nothing but probes.
        if ratios.is_empty() {
            return None;
        }
        let bearable = ratios.iter().filter(|&&ratio| ratio <= within).count();
        Some(Self {
            configurations: points.len(),
            probes: points.len() - ratios.len(),
            mean: mean(&ratios),
            worst: worst.ratio(),
            worst_configuration: worst,
            within: Within { ratio: within, share: bearable as f64 / ratios.len() as f64 },
            points,
        })
    }
}

fn as_object<S: Serializer>(
    rows: &[(impl Serialize, impl Serialize)],
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_map(rows.iter().map(|(name, row)| (name, row)))
}
