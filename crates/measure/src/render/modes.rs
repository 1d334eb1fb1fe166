//! The tables that set the modes side by side.

use super::table::{ABSENT, Table};
use super::words::{duration, percent, ratio};
use crate::report::{Analysis, Findings, ProgramReport};
use crate::{Mode, Report};

/// What one mode shows of one program, or of all together.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub mode: Mode,
    pub findings: &'a Findings<'a>,
    pub program: Option<&'a ProgramReport<'a>>,
}

impl<'a> View<'a> {
    /// Each compared mode's view of the program with an index, or else of all.
    pub fn each(report: &'a Report<'a>, program: Option<usize>) -> Vec<Self> {
        let views = report.modes.iter().map(|(mode, results)| {
            let program = program.map(|at| &results.programs[at]);
            let findings = program.map_or(&results.findings, |program| &program.findings);
            Self { mode: *mode, findings, program }
        });
        views.collect()
    }

    pub fn analysis(&self, name: &str) -> Option<&'a Analysis<'a>> {
        self.findings.analyses.iter().find(|row| row.0 == name).map(|row| &row.1)
    }

    fn overhead(&self, analysis: &str) -> String {
        let overhead = self.analysis(analysis).and_then(|analysis| analysis.to_untyped);
        overhead.map_or_else(|| ABSENT.to_owned(), ratio)
    }
}

/// One table with the rows that each mode has in its own.
pub fn stacked<'a>(views: &[View<'a>], table: impl Fn(&View<'a>) -> Option<Table>) -> Table {
    let mut all = Vec::new();
    for view in views {
        let Some(Table(mut rows)) = table(view).filter(|table| table.0.len() > 1) else { continue };
        for row in &mut rows[1..] {
            row[0] = format!("{}: {}", view.mode, row[0]);
        }
        all.extend(rows.into_iter().skip(usize::from(!all.is_empty())));
    }
    Table(all)
}

/// The program as it is written, against the untyped program under the same analysis.
pub fn to_untyped(views: &[View<'_>]) -> Table {
    let analyses = views.iter().take(1).flat_map(|view| &view.findings.analyses);
    let rows = analyses.filter_map(|(name, analysis)| {
        let first = [(*name).to_owned(), duration(analysis.untyped?.0.value)];
        Some(first.into_iter().chain(views.iter().map(|view| view.overhead(name))).collect())
    });
    let modes = views.iter().map(|view| view.mode.name());
    Table::new(["To untyped", "untyped"].into_iter().chain(modes), rows)
}

/// A line for each mode's lattice.
pub fn lattices(views: &[View<'_>], chosen: &str) -> Table {
    let lattices = || views.iter().filter_map(|view| Some((view, view.findings.lattice.as_ref()?)));
    let rows = lattices().map(|(view, lattice)| {
        let worst = lattice.worst_configuration;
        let [low, high] = worst.overhead.0.interval();
        let letters = worst.configuration.to_string();
        let letters = if letters.is_empty() { ABSENT } else { &letters };
        let letters = format!("{letters}{}", if worst.probe { " (probe)" } else { "" });
        vec![
            view.mode.to_string(),
            lattice.configurations.to_string(),
            percent(lattice.within.share),
            format!("{:.2}×", lattice.mean),
            ratio(worst.overhead),
            format!("{low:.2}× to {high:.2}×"),
            if view.program.is_some() { letters } else { format!("{} {letters}", worst.file) },
        ]
    });
    let bound = lattices().next().map_or(1.0, |(_, lattice)| lattice.within.ratio);
    let (title, within) = (format!("Lattice under {chosen}"), format!("within {bound}×"));
    Table::new([&title, "configurations", &within, "mean", "worst", "95% interval", "which"], rows)
}

/// A line for each of some programs under the chosen analysis: as written, and at its worst.
pub fn overview(report: &Report<'_>, programs: &[usize]) -> Table {
    let (chosen, all) = (&report.settings.analysis, View::each(report, None));
    let written = all.iter().any(|view| view.analysis(chosen).is_some());
    let sampled = all.iter().any(|view| view.findings.lattice.is_some());
    let mut heading = vec![format!("To untyped under {chosen}")];
    heading.extend(all.iter().filter(|_| written).map(|view| view.mode.to_string()));
    heading.extend(all.iter().filter(|_| sampled).map(|view| format!("worst {}", view.mode)));
    let worst = |view: &View<'_>| match &view.findings.lattice {
        Some(lattice) => ratio(lattice.worst_configuration.overhead),
        None => ABSENT.to_owned(),
    };
    let rows = programs.iter().filter(|_| written || sampled).map(|&at| {
        let (views, mut row) =
            (View::each(report, Some(at)), vec![report.programs[at].file.into()]);
        row.extend(views.iter().filter(|_| written).map(|view| view.overhead(chosen)));
        row.extend(views.iter().filter(|_| sampled).map(worst));
        row
    });
    Table::new(heading.iter().map(String::as_str), rows)
}
