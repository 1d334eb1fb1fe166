//! The plots: bars for the analyses, and the two plots of a lattice that papers on gradual typing use.

use std::fmt::Write;

use super::canvas::{Axis, BLUE, Canvas, HEIGHT, INK, ORANGE, PALE, WIDTH};
use super::sections::provenance;
use super::words::{Escaped, exactly, percent, ratio, roughly};
use crate::Report;
use crate::report::{Findings, Lattice, Point};
use crate::statistics::Ratio;

/// The thickness of a bar, in rows.
const BAR: f64 = 0.34;
/// Room beyond the longest bar for its label.
const HEADROOM: f64 = 1.15;
const COLUMNS: usize = 2;

/// One SVG file with the plots of all the programs together.
pub fn svg(report: &Report<'_>) -> String {
    let panels = panels(&report.findings);
    let (width, height) = (COLUMNS * WIDTH, panels.len().div_ceil(COLUMNS).max(1) * HEIGHT);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    _ = writeln!(svg, "<desc>{}</desc>", Escaped(&provenance(report).join(" ")));
    svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = (index % COLUMNS * WIDTH, index / COLUMNS * HEIGHT);
        _ = writeln!(svg, r#"<g transform="translate({x} {y})">{panel}</g>"#);
    }
    svg + "</svg>\n"
}

/// Each plot for which there are figures.
pub fn panels(findings: &Findings<'_>) -> Vec<String> {
    let bars = findings.floor.iter().flat_map(|_| [executions(findings), overheads(findings)]);
    let lattice = findings.lattice.iter().flat_map(|one| [cumulative(one), scatter(one)]);
    bars.chain(lattice).map(Canvas::finish).collect()
}

fn analyses(findings: &Findings<'_>) -> (Axis, &'static str) {
    (Axis::rows(findings.analyses.iter().map(|row| row.0)), "")
}

fn ratios(low: f64, high: f64) -> Axis {
    Axis::covering(low, high, 0.01, |ratio| format!("{}×", (ratio * 100.0).round() / 100.0))
}

fn shares() -> Axis {
    Axis::covering(0.0, 1.0, 0.2, percent)
}

fn executions(findings: &Findings<'_>) -> Canvas {
    let counts = || findings.analyses.iter().map(|row| row.1.casts.executed);
    let most = counts().max().unwrap_or(0) as f64 * HEADROOM;
    let x = Axis::covering(0.0, most, 1.0, |count| roughly(count.round() as u64));
    let mut canvas = Canvas::new("Type casts executed", (x, "executions"), analyses(findings));
    for (row, count) in (0..).map(f64::from).zip(counts()) {
        canvas.bar((0.0, row - BAR), (count as f64, row + BAR), BLUE, &exactly(count));
        canvas.label((count as f64, row), &roughly(count));
    }
    canvas
}

fn overheads(findings: &Findings<'_>) -> Canvas {
    let pairs =
        || findings.analyses.iter().map(|(_, row)| [row.removal_alone.overhead, row.run.overhead]);
    // A very wide interval runs off the edge, and does not squeeze the bars.
    let reach = |overhead: Ratio| overhead.0.interval()[1].min(2.0 * overhead.0.value);
    let most = pairs().flatten().map(reach).fold(HEADROOM, f64::max);
    let x = (ratios(0.0, most), "time / time of the floor, with 95% interval");
    let mut canvas = Canvas::new("Run time", x, analyses(findings));
    canvas.legend(&[(PALE, "removal alone"), (BLUE, "as compiled"), (ORANGE, "floor")]);
    for (row, [alone, ordinary]) in (0..).map(f64::from).zip(pairs()) {
        for (top, overhead, colour) in [(row - BAR, alone, PALE), (row, ordinary, BLUE)] {
            canvas.bar((0.0, top), (overhead.0.value, top + BAR), colour, &ratio(overhead));
            canvas.line(overhead.0.interval().map(|end| (end, top + BAR / 2.0)), INK, 1.0);
        }
    }
    canvas.line([(1.0, canvas.y.low), (1.0, canvas.y.high)], ORANGE, 1.5);
    canvas
}

/// The share of configurations that are within each overhead.
fn cumulative(lattice: &Lattice<'_>) -> Canvas {
    let bound = lattice.within.ratio;
    let x = (ratios(1.0, lattice.worst.max(bound) + 0.01), "time / time of the untyped program");
    let y = (shares(), "configurations this fast");
    let mut canvas = Canvas::new("Cumulative overhead", x, y);
    canvas.legend(&[(ORANGE, &format!("{} within {bound}×", percent(lattice.within.share)))]);
    let mut sorted: Vec<_> = lattice.points.iter().map(Point::ratio).collect();
    sorted.sort_by(f64::total_cmp);
    let share = |count: usize| count as f64 / sorted.len() as f64;
    let steps = sorted.iter().enumerate().filter(|(_, ratio)| **ratio > 1.0);
    let steps = steps.flat_map(|(at, &ratio)| [(ratio, share(at)), (ratio, share(at + 1))]);
    let start = (1.0, share(sorted.partition_point(|&ratio| ratio <= 1.0)));
    canvas.line([(bound, 0.0), (bound, 1.0)], ORANGE, 1.5);
    canvas.line([start].into_iter().chain(steps).chain([(canvas.x.high, 1.0)]), BLUE, 2.5);
    canvas
}

fn scatter(lattice: &Lattice<'_>) -> Canvas {
    let best = lattice.points.iter().map(Point::ratio).fold(0.9, f64::min);
    let y = (ratios(best, lattice.worst.max(1.1)), "time / time of the untyped program");
    let mut canvas = Canvas::new("Each configuration", (shares(), "annotations kept"), y);
    canvas.legend(&[(BLUE, "timed once"), (ORANGE, "timed again")]);
    canvas.line([(0.0, 1.0), (1.0, 1.0)], INK, 1.0);
    for point in &lattice.points {
        let note = format!("{} {}: {}", point.file, point.configuration, ratio(point.overhead));
        let colour = if point.retimed { ORANGE } else { BLUE };
        canvas.dot((point.annotated, point.ratio()), colour, &note);
    }
    canvas
}
