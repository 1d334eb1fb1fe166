//! The report as one CSV table, in which each row says what it is about.

use serde::Serialize;

use crate::Report;
use crate::report::{ProgramReport, Tally};
use crate::statistics::{Ratio, Time};

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "snake_case")]
enum About {
    #[default]
    Analysis,
    RemovalAlone,
    ToUntyped,
    Untyped,
    Kind,
    Floor,
    Configuration,
    Probe,
    Error,
    Unfinished,
}

/// Text that a spreadsheet must not take for a formula.
#[derive(Clone, Default, Serialize)]
struct Text(String);

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(inert_cell(text))
    }
}

/// `text`, with a `'` in front if a spreadsheet would take it for a formula.
pub fn inert_cell(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

#[derive(Clone, Default, Serialize)]
struct Row {
    file: Text,
    row: About,
    analysis: Text,
    kind: Text,
    configuration: Text,
    annotated: Option<f64>,
    inserted: Option<u64>,
    kept: Option<u64>,
    executed: Option<u64>,
    check_seconds: Option<f64>,
    analyse_seconds: Option<f64>,
    optimise_seconds: Option<f64>,
    generate_seconds: Option<f64>,
    seconds: Option<f64>,
    seconds_low: Option<f64>,
    seconds_high: Option<f64>,
    ratio: Option<f64>,
    ratio_low: Option<f64>,
    ratio_high: Option<f64>,
    within_noise: Option<bool>,
    error: Text,
    version: Text,
    machine: Text,
    seed: u64,
    /// The last column, which is there only if modes are compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    annotations: Option<&'static str>,
}

impl Row {
    fn about(&self, row: About, analysis: &str) -> Self {
        Self { row, analysis: analysis.into(), ..self.clone() }
    }

    fn counted(self, Tally { inserted, kept, executed }: Tally) -> Self {
        Self { inserted: Some(inserted), kept: Some(kept), executed: Some(executed), ..self }
    }

    fn timed(self, Time(time): Time) -> Self {
        let [seconds_low, seconds_high] = time.interval().map(Some);
        Self { seconds: Some(time.value), seconds_low, seconds_high, ..self }
    }

    fn compared(self, ratio: Ratio) -> Self {
        let [ratio_low, ratio_high] = ratio.0.interval().map(Some);
        let within_noise = Some(ratio.is_within_noise());
        Self { ratio: Some(ratio.0.value), ratio_low, ratio_high, within_noise, ..self }
    }
}

/// A heading, and rows for each program.
pub fn csv(report: &Report<'_>) -> String {
    let machines: Vec<_> = report.machines.iter().map(ToString::to_string).collect();
    let common = Row {
        version: Text::from(&*report.settings.version),
        machine: Text::from(&*machines.join(" | ")),
        seed: report.settings.seed,
        annotations: (!report.modes.is_empty()).then_some(""),
        ..Row::default()
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    let chosen = &report.settings.analysis;
    for (at, program) in report.programs.iter().enumerate() {
        let common = Row { file: program.file.into(), ..common.clone() };
        let mut all = if report.modes.is_empty() { rows(program, chosen, &common) } else { vec![] };
        for (mode, results) in &report.modes {
            let common = Row { annotations: Some(mode.name()), ..common.clone() };
            all.extend(rows(&results.programs[at], chosen, &common));
        }
        for row in all.into_iter().chain(shared_rows(program, &common)) {
            writer.serialize(row).expect("a row is flat, and goes to memory");
        }
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// The figures of a program in one mode.
fn rows(program: &ProgramReport<'_>, chosen: &str, common: &Row) -> Vec<Row> {
    let about = |row, analysis: &str| common.about(row, analysis);
    let mut rows = Vec::new();
    for (name, analysis) in &program.findings.analyses {
        let [check_seconds, analyse_seconds, optimise_seconds, generate_seconds] =
            analysis.compile.in_order().map(Some);
        let row = about(About::Analysis, name).counted(analysis.casts);
        let row = Row { check_seconds, analyse_seconds, optimise_seconds, generate_seconds, ..row };
        let (run, alone) = (analysis.run, analysis.removal_alone);
        rows.push(row.timed(run.time).compared(run.overhead));
        rows.push(about(About::RemovalAlone, name).timed(alone.time).compared(alone.overhead));
        let to_untyped = |ratio| about(About::ToUntyped, name).timed(run.time).compared(ratio);
        rows.extend(analysis.to_untyped.map(to_untyped));
        rows.extend(analysis.kinds.iter().map(|(&kind, &tally)| {
            Row { kind: kind.into(), ..about(About::Kind, name) }.counted(tally)
        }));
    }
    rows.extend(program.findings.floor.map(|time| about(About::Floor, "").timed(time)));
    rows.extend(program.configurations.iter().map(|point| {
        let row = if point.probe { About::Probe } else { About::Configuration };
        Row {
            configuration: Text::from(&*point.configuration.to_string()),
            annotated: Some(point.annotated),
            kept: point.kept,
            ..about(row, chosen).timed(point.time).compared(point.overhead)
        }
    }));
    rows
}

/// What holds of a program whatever the mode.
fn shared_rows(program: &ProgramReport<'_>, common: &Row) -> Vec<Row> {
    let about = |row, analysis: &str| common.about(row, analysis);
    let untyped =
        program.findings.analyses.iter().filter_map(|(name, analysis)| {
            Some(about(About::Untyped, name).timed(analysis.untyped?))
        });
    let mut rows: Vec<_> = untyped.collect();
    match program.error {
        Some(error) => {
            rows.push(Row { error: (&*error.message).into(), ..about(About::Error, "") })
        }
        None if !program.complete => rows.push(about(About::Unfinished, "")),
        None => {}
    }
    rows
}
