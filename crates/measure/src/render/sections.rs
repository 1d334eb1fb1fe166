//! What a report says to people, as tables and sentences with no markup.

use super::lattice;
use super::modes::{self, View, stacked};
use super::roots::Ranking;
use super::table::{ABSENT, Table};
use super::words::{duration, exactly, interval, place, ratio, roughly};
use crate::report::{Analysis, Findings, ProgramReport};
use crate::statistics::Ratio;
use crate::{Mode, Report};

/// How many casts are listed as hot.
const HOTTEST: usize = 5;
/// A run of fewer seconds is mostly page faults and cold caches.
const BRIEF: f64 = 0.005;

/// What is said of one program, or of all together.
pub struct Section<'a> {
    pub title: String,
    pub findings: &'a Findings<'a>,
    pub program: Option<&'a ProgramReport<'a>>,
    /// The same in each mode, if modes are compared.
    pub views: Vec<View<'a>>,
    pub tables: Vec<Table>,
    pub remarks: Vec<String>,
}

/// A section for each program, and then one for all, if several have results.
pub fn sections<'a>(report: &'a Report<'a>) -> Vec<Section<'a>> {
    let all = || 0..report.programs.len();
    let mut sections: Vec<_> = all().map(|at| program(at, report)).collect();
    let has_results =
        |findings: &Findings<'_>| findings.floor.is_some() || findings.lattice.is_some();
    let measured: Vec<_> = all().filter(|&at| has_results(&report.programs[at].findings)).collect();
    if measured.len() > 1 {
        sections.push(totals(&measured, report));
    }
    sections.iter_mut().for_each(|section| section.tables.retain(|table| table.0.len() > 1));
    sections
}

/// How the figures were got.
pub fn provenance(report: &Report<'_>) -> Vec<String> {
    let settings = report.settings;
    let options = settings.options.iter().map(|(name, value)| format!(", {name} {value}"));
    let mut lines = vec![
        "(noise) means within the noise: the ratio's 95% interval includes 1.".to_owned(),
        format!(
            "Castoff {}, {} rounds, seed {}{}.",
            settings.version,
            settings.rounds,
            settings.seed,
            options.collect::<String>()
        ),
    ];
    lines.extend(report.machines.iter().map(|machine| format!("Timed on {machine}.")));
    lines
}

/// The section for the programs with these indices together.
fn totals<'a>(measured: &[usize], report: &'a Report<'a>) -> Section<'a> {
    let (findings, views) = (&report.findings, View::each(report, None));
    let title = format!("All {} programs", measured.len());
    let mut remarks = vec!["Counts and times are sums, and ratios geometric means.".to_owned()];
    let tables = if views.is_empty() {
        remarks.extend(findings.lattice.iter().flat_map(|one| lattice::summary(one, None, report)));
        vec![overview(measured, report), counts(findings), times(findings)]
    } else {
        vec![
            modes::overview(report, measured),
            stacked(&views, |view| Some(counts(view.findings))),
            stacked(&views, |view| Some(times(view.findings))),
            modes::to_untyped(&views),
            modes::lattices(&views, &report.settings.analysis),
        ]
    };
    remarks.extend(findings.lattice.iter().filter_map(lattice::probes));
    Section { title, findings, program: None, views, tables, remarks }
}

fn program<'a>(at: usize, report: &'a Report<'a>) -> Section<'a> {
    let (program, views) = (&report.programs[at], View::each(report, Some(at)));
    let findings = &program.findings;
    let tables = if views.is_empty() {
        vec![
            counts(findings),
            kinds(findings),
            hottest(program),
            times(findings),
            lattice::slowest(program),
        ]
    } else {
        vec![
            stacked(&views, |view| Some(counts(view.findings))),
            stacked(&views, |view| Some(kinds(view.findings))),
            stacked(&views, |view| view.program.map(hottest)),
            stacked(&views, |view| Some(times(view.findings))),
            modes::to_untyped(&views),
            modes::lattices(&views, &report.settings.analysis),
            // With `erase`, the slowest are only the unluckiest.
            stacked(&views, |view| {
                view.program.filter(|_| view.mode != Mode::Erase).map(lattice::slowest)
            }),
        ]
    };
    let mut remarks: Vec<_> = notices(findings).collect();
    for notice in views.iter().flat_map(|view| notices(view.findings)) {
        if !remarks.contains(&notice) {
            remarks.push(notice);
        }
    }
    if findings.floor.is_some_and(|floor| floor.0.value < BRIEF) {
        remarks.push("The program is too brief to time well; the counts are exact.".to_owned());
    }
    let alone = findings.lattice.iter().filter(|_| views.is_empty());
    remarks.extend(alone.flat_map(|one| lattice::summary(one, Some(program), report)));
    if let Some(found) = &findings.lattice {
        remarks.extend(lattice::probes(found));
        remarks.extend(lattice::units(program, report));
    }
    let strictest = views.last().map_or(Some(program), |view| view.program);
    let ranking = strictest.and_then(|program| Ranking::of(program, &report.settings.analysis));
    remarks.extend(ranking.and_then(|ranking| ranking.remark(views.last().map(|view| view.mode))));
    if let Some(failure) = program.error {
        remarks.push(format!("Stopped: {}", failure.message));
    } else if !program.complete {
        remarks.push("Unfinished: resume the study, or merge it with its other shards.".to_owned());
    }
    let title = program.file.to_owned();
    Section { title, findings, program: Some(program), views, tables, remarks }
}

fn notices(findings: &Findings<'_>) -> impl Iterator<Item = String> {
    findings.analyses.iter().filter_map(|row| row.1.notice).map(|notice| format!("{notice}."))
}

fn counts(findings: &Findings<'_>) -> Table {
    let heading = ["Casts", "inserted", "kept", "executed"];
    let phases = ["compile time", "check", "analyse", "optimise", "generate"];
    let rows = findings.analyses.iter().map(|&(name, Analysis { casts, compile, .. })| {
        let mut row = vec![name.to_owned()];
        row.extend([casts.inserted, casts.kept, casts.executed].map(exactly));
        row.push(duration(compile.in_order().iter().sum()));
        row.extend(compile.in_order().map(duration));
        row
    });
    Table::new(heading.into_iter().chain(phases), rows)
}

fn names<'a>(findings: &Findings<'a>) -> impl Iterator<Item = &'a str> {
    findings.analyses.iter().map(|row| row.0)
}

fn kinds(findings: &Findings<'_>) -> Table {
    let analyses = || findings.analyses.iter().map(|row| &row.1.kinds);
    let inserted = analyses().flatten().map(|(kind, tally)| (*kind, tally.inserted));
    let rows =
        std::collections::BTreeMap::from_iter(inserted).into_iter().map(|(kind, inserted)| {
            let cells = analyses().map(|kinds| {
                let tally = kinds.get(kind).copied().unwrap_or_default();
                format!("{} / {}", exactly(tally.kept), roughly(tally.executed))
            });
            [kind.to_owned(), exactly(inserted)].into_iter().chain(cells).collect()
        });
    Table::new(["Kept / executed", "inserted"].into_iter().chain(names(findings)), rows)
}

/// The casts that run most under the last analysis, and then those that run most under any.
fn hottest(program: &ProgramReport<'_>) -> Table {
    let mut sites: Vec<_> = program.casts.iter().filter(|site| site.heat() > 0).collect();
    sites.sort_by_key(|site| std::cmp::Reverse(site.analyses.last().map(|last| last.1.executed)));
    let rows = sites.into_iter().take(HOTTEST).map(|site| {
        let name = format!("{} {}", place(&site.cast.place, program.file), site.cast.kind);
        let cells = site.analyses.iter().map(|(_, fate)| match fate.kept {
            true => roughly(fate.executed),
            false => "removed".to_owned(),
        });
        std::iter::once(name).chain(cells).collect()
    });
    Table::new(["Hottest casts"].into_iter().chain(names(&program.findings)), rows)
}

fn times(findings: &Findings<'_>) -> Table {
    let heading = ["Run time", "time", "95% interval", "to floor"];
    let parts = ["removal alone", "removal gains", "specialising gains"];
    let gain = |gain: Option<Ratio>| gain.map_or_else(|| ABSENT.to_owned(), ratio);
    let rows = findings.analyses.iter().map(|(name, analysis)| {
        vec![
            (*name).to_owned(),
            duration(analysis.run.time.0.value),
            interval(analysis.run.time),
            ratio(analysis.run.overhead),
            duration(analysis.removal_alone.time.0.value),
            gain(analysis.gain_from_removal),
            gain(analysis.gain_from_specialising),
        ]
    });
    let floor = findings.floor;
    let floor = floor.map(|time| vec!["floor".to_owned(), duration(time.0.value), interval(time)]);
    Table::new(heading.into_iter().chain(parts), rows.chain(floor))
}

/// A line for each program, under the chosen analysis.
fn overview(programs: &[usize], report: &Report<'_>) -> Table {
    let chosen = &report.settings.analysis;
    let title = format!("Under {chosen}");
    let mut heading = vec![&*title, "kept", "executed", "time", "to floor"];
    heading
        .extend(report.findings.lattice.iter().flat_map(|_| ["configurations", "mean", "worst"]));
    let rows = programs.iter().map(|&at| {
        let program = &report.programs[at];
        let analysis = program.findings.analyses.iter().find(|row| row.0 == chosen);
        let mut row = vec![program.file.to_owned()];
        row.extend(analysis.map_or([ABSENT; 4].map(str::to_owned), |(_, analysis)| {
            let Analysis { casts, run, .. } = analysis;
            let kept = format!("{} of {}", exactly(casts.kept), exactly(casts.inserted));
            [kept, exactly(casts.executed), duration(run.time.0.value), ratio(run.overhead)]
        }));
        row.extend(program.findings.lattice.iter().flat_map(|lattice| {
            let worst = ratio(lattice.worst_configuration.overhead);
            [lattice.configurations.to_string(), format!("{:.2}×", lattice.mean), worst]
        }));
        row
    });
    Table::new(heading, rows)
}
