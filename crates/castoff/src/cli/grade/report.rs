//! Scores in each format.

pub mod feedback;
mod json;
mod junit;

use castoff_measure::render::{inert_cell, visible};
use unicode_width::UnicodeWidthStr;

use super::summary::{Case, Summary, decimal, one_line, out_of};
use crate::cli::args::Format;

/// How many characters of a test's name a table shows.
const LONGEST_NAME: usize = 50;

/// The report on some submissions. `is_own` says that the only one came in its request.
pub fn text(summaries: &[Summary<'_>], is_own: bool, format: Format) -> String {
    let first = &summaries[0];
    let is_alone_with_suite = summaries.len() == 1 && first.exercise.suite.is_some();
    match format {
        Format::Json if is_own => format!("{:#}\n", json::summary(first)),
        Format::Json => format!("{:#}\n", json::class(summaries)),
        Format::Gradescope => format!("{:#}\n", json::gradescope(first)),
        Format::Junit => junit::xml(summaries),
        Format::Csv => csv(summaries),
        Format::Human | Format::Short if is_own => by_test(first, ""),
        Format::Human | Format::Short if is_alone_with_suite => {
            by_test(first, &first.submission.file)
        }
        Format::Human | Format::Short | Format::Gtp => by_file(summaries),
    }
}

fn by_test(summary: &Summary<'_>, file: &str) -> String {
    let rows = summary.cases.iter().map(|case| {
        let name = case
            .test
            .name()
            .map_or_else(|| case.number.to_string(), |name| one_line(name, LONGEST_NAME));
        let result = case.failure().unwrap_or_else(|| "passed".to_owned());
        [name, out_of([case.score(), case.test.score]), result]
    });
    let total = ["Total".to_owned(), out_of(summary.scores()), file.replace(['\n', '\t'], " ")];
    table(["Test", "Score", "Result"], rows.chain([total]))
}

fn by_file(summaries: &[Summary<'_>]) -> String {
    let rows = summaries.iter().map(|summary| {
        let failure = summary.first_failure().map(|(case, why)| match case.test.name() {
            // No test has run, so none is to be named.
            Some(_) if summary.submission.text.is_err() => why,
            Some(name) => format!("{}: {why}", one_line(name, LONGEST_NAME)),
            None => format!("test {}: {why}", case.number),
        });
        let file = summary.submission.file.replace(['\n', '\t'], " ");
        [file, out_of(summary.scores()), failure.unwrap_or_default()]
    });
    table(["File", "Score", "First failure"], rows)
}

fn csv(summaries: &[Summary<'_>]) -> String {
    let heading = ["file", "score", "max_score", "failed_test", "failure"].map(str::to_owned);
    let tests = (1..=summaries[0].cases.len()).map(|number| format!("test_{number}"));
    let rows = summaries.iter().map(|summary| {
        let [score, most] = summary.scores().map(decimal);
        let failure = summary.first_failure().map(|(case, why)| (case.number.to_string(), why));
        let (test, why) = failure.unwrap_or_default();
        let cells = [inert_cell(&summary.submission.file), score, most, test, inert_cell(&why)];
        let cell =
            |case: &Case<'_>| if case.has_run() { decimal(case.score()) } else { String::new() };
        cells.into_iter().chain(summary.cases.iter().map(cell)).collect()
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [Vec::from_iter(heading.into_iter().chain(tests))].into_iter().chain(rows) {
        writer.write_record(row).expect("the rows are equally long, and go to memory");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// A name, a score and a remark on each line.
fn table(heading: [&str; 3], rows: impl Iterator<Item = [String; 3]>) -> String {
    let rows = [heading.map(str::to_owned)].into_iter().chain(rows);
    let rows: Vec<_> =
        rows.map(|row| row.map(|cell| String::from_iter(cell.chars().map(visible)))).collect();
    let [names, scores] =
        [0, 1].map(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0));
    let lines = rows.iter().map(|[name, score, remark]| {
        let padding = " ".repeat(names - name.width());
        format!("{name}{padding}  {score:>scores$}  {remark}").trim_end().to_owned() + "\n"
    });
    lines.collect()
}
