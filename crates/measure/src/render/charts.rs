//! The plots: bars for the analyses, and the two plots of a lattice that papers on gradual typing use.
//!
//! Where modes are compared, each plot has them all, and a mode has one colour throughout.

use std::fmt::Write;

use super::canvas::{At, Axis, BLUE, Canvas, GREY, HEIGHT, INK, ORANGE, PALE, WIDTH};
use super::modes::View;
use super::sections::provenance;
use super::words::{Escaped, exactly, percent, plural, ratio, roughly};
use crate::report::{Analysis, Findings, Lattice, Point, fair_ratios};
use crate::statistics::Ratio;
use crate::{Mode, Report};

/// The thickness of a bar, in rows.
const BAR: f64 = 0.34;
/// Room beyond the longest bar for its label.
const HEADROOM: f64 = 1.15;
const COLUMNS: usize = 2;
/// More bars than this are too thin for labels.
const MOST_LABELLED: usize = 12;
const TO_UNTYPED: &str = "time / time of the untyped program";

/// One SVG file with the plots of all the programs together.
pub fn svg(report: &Report<'_>) -> String {
    let panels = panels(&report.findings, &View::each(report, None));
    sheet(&panels, COLUMNS, &provenance(report).join(" "))
}

/// One SVG file with the panels in rows.
pub fn sheet(panels: &[String], columns: usize, description: &str) -> String {
    let (width, height) = (columns * WIDTH, panels.len().div_ceil(columns).max(1) * HEIGHT);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    );
    _ = writeln!(svg, "<desc>{}</desc>", Escaped(description));
    svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = (index % columns * WIDTH, index / columns * HEIGHT);
        _ = writeln!(svg, r#"<g transform="translate({x} {y})">{panel}</g>"#);
    }
    svg + "</svg>\n"
}

/// Each plot for which there are figures: of the modes in `views`, or if there are none, of `findings`.
pub fn panels(findings: &Findings<'_>, views: &[View<'_>]) -> Vec<String> {
    if !views.is_empty() {
        let bars = |_| [executions_by_mode(findings, views), overheads_by_mode(findings, views)];
        let lattice = |_| [cumulative_by_mode(views), scatter_by_mode(views)];
        let all =
            findings.floor.iter().flat_map(bars).chain(findings.lattice.iter().flat_map(lattice));
        return all.map(Canvas::finish).collect();
    }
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

fn executions_up_to(most: u64, findings: &Findings<'_>) -> Canvas {
    let x = Axis::covering(0.0, most as f64 * HEADROOM, 1.0, |count| roughly(count.round() as u64));
    Canvas::new("Type casts executed", (x, "executions"), analyses(findings))
}

fn executions(findings: &Findings<'_>) -> Canvas {
    let counts = || findings.analyses.iter().map(|row| row.1.casts.executed);
    let mut canvas = executions_up_to(counts().max().unwrap_or(0), findings);
    for (row, count) in (0..).map(f64::from).zip(counts()) {
        canvas.bar((0.0, row - BAR), (count as f64, row + BAR), BLUE, &exactly(count));
        canvas.label((count as f64, row), &roughly(count));
    }
    canvas
}

/// How far an axis goes for a bar. A very wide interval runs off the edge, and squeezes no bar.
fn reach(overhead: Ratio) -> f64 {
    overhead.0.interval()[1].min(2.0 * overhead.0.value)
}

fn overheads(findings: &Findings<'_>) -> Canvas {
    let pairs =
        || findings.analyses.iter().map(|(_, row)| [row.removal_alone.overhead, row.run.overhead]);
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

fn cumulative_up_to(most: f64) -> Canvas {
    let y = (shares(), "configurations this fast");
    Canvas::new("Cumulative overhead", (ratios(1.0, most + 0.01), TO_UNTYPED), y)
}

/// The share of the fair sample that is within each overhead from 1 to `end`.
fn curve(lattice: &Lattice<'_>, end: f64) -> Vec<At> {
    let mut sorted = fair_ratios(&lattice.points);
    sorted.sort_by(f64::total_cmp);
    let share = |count: usize| count as f64 / sorted.len() as f64;
    let steps = sorted.iter().enumerate().filter(|(_, ratio)| **ratio > 1.0);
    let steps = steps.flat_map(|(at, &ratio)| [(ratio, share(at)), (ratio, share(at + 1))]);
    let start = (1.0, share(sorted.partition_point(|&ratio| ratio <= 1.0)));
    [start].into_iter().chain(steps).chain([(end, 1.0)]).collect()
}

fn cumulative(lattice: &Lattice<'_>) -> Canvas {
    let bound = lattice.within.ratio;
    let mut canvas = cumulative_up_to(lattice.worst.max(bound));
    canvas.legend(&[(ORANGE, &format!("{} within {bound}×", percent(lattice.within.share)))]);
    canvas.line([(bound, 0.0), (bound, 1.0)], ORANGE, 1.5);
    canvas.line(curve(lattice, canvas.x.high), BLUE, 2.5);
    canvas
}

fn scatter_for<'a>(points: impl Iterator<Item = &'a Point<'a>>) -> Canvas {
    let points: Vec<_> = points.collect();
    let widen = |(low, high): (f64, f64), ratio: f64| (low.min(ratio), high.max(ratio));
    let (best, worst) = points.iter().map(|point| point.ratio()).fold((0.9, 1.1), widen);
    let y = (ratios(best, worst), TO_UNTYPED);
    let has_probes = points.iter().any(|point| point.probe);
    let x = if has_probes { "annotations kept (a ring is a probe)" } else { "annotations kept" };
    Canvas::new("Each configuration", (shares(), x), y)
}

/// Draws a configuration. Its note begins with `context`.
fn mark(canvas: &mut Canvas, point: &Point<'_>, colour: &str, context: &str) {
    let (file, letters, overhead) = (point.file, point.configuration, ratio(point.overhead));
    let kept = point.kept.map(|kept| format!(", {}", plural(kept as usize, "kept cast")));
    let note = format!("{context}{file} {letters}: {overhead}{}", kept.unwrap_or_default());
    let draw = if point.probe { Canvas::ring } else { Canvas::dot };
    draw(canvas, (point.annotated, point.ratio()), colour, &note);
}

fn scatter(lattice: &Lattice<'_>) -> Canvas {
    let mut canvas = scatter_for(lattice.points.iter());
    canvas.legend(&[(BLUE, "timed once"), (ORANGE, "timed again")]);
    canvas.line([(0.0, 1.0), (1.0, 1.0)], INK, 1.0);
    for point in &lattice.points {
        let colour = if point.retimed { ORANGE } else { BLUE };
        mark(&mut canvas, point, colour, "");
    }
    canvas
}

fn colour(mode: Mode) -> &'static str {
    match mode {
        Mode::Erase => GREY,
        Mode::Enforce => BLUE,
        Mode::Deep => ORANGE,
    }
}

fn legend(canvas: &mut Canvas, views: &[View<'_>]) {
    let entries = views.iter().map(|view| (colour(view.mode), view.mode.name()));
    canvas.legend(&entries.collect::<Vec<_>>());
}

/// The place of one mode in the row of one analysis.
struct Slot<'a> {
    mode: Mode,
    analysis: &'a Analysis<'a>,
    middle: f64,
    thickness: f64,
}

impl<'a> Slot<'a> {
    fn all(findings: &Findings<'_>, views: &[View<'a>]) -> Vec<Self> {
        let thickness = 0.8 / views.len() as f64;
        let rows = (0..).map(f64::from).zip(&findings.analyses);
        let slots = rows.flat_map(|(row, (name, _))| {
            (0..).map(f64::from).zip(views).filter_map(move |(place, view)| {
                let middle = row - 0.4 + (place + 0.5) * thickness;
                Some(Self { mode: view.mode, analysis: view.analysis(name)?, middle, thickness })
            })
        });
        slots.collect()
    }

    fn fill(&self, canvas: &mut Canvas, length: f64, note: &str) {
        let [top, bottom] = [-0.5, 0.5].map(|side| self.middle + side * self.thickness);
        let note = format!("{}: {note}", self.mode);
        canvas.bar((0.0, top), (length, bottom), colour(self.mode), &note);
    }
}

fn executions_by_mode(findings: &Findings<'_>, views: &[View<'_>]) -> Canvas {
    let slots = Slot::all(findings, views);
    let counts = || slots.iter().map(|slot| slot.analysis.casts.executed);
    let mut canvas = executions_up_to(counts().max().unwrap_or(0), findings);
    legend(&mut canvas, views);
    for (slot, count) in slots.iter().zip(counts()) {
        slot.fill(&mut canvas, count as f64, &exactly(count));
        if slots.len() <= MOST_LABELLED {
            canvas.label((count as f64, slot.middle), &roughly(count));
        }
    }
    canvas
}

fn overheads_by_mode(findings: &Findings<'_>, views: &[View<'_>]) -> Canvas {
    let slots = Slot::all(findings, views);
    let overheads = || slots.iter().filter_map(|slot| Some((slot, slot.analysis.to_untyped?)));
    let most = overheads().map(|(_, overhead)| reach(overhead)).fold(HEADROOM, f64::max);
    let x = (ratios(0.0, most), &*format!("{TO_UNTYPED}, with 95% interval"));
    let mut canvas = Canvas::new("Run time", x, analyses(findings));
    legend(&mut canvas, views);
    for (slot, overhead) in overheads() {
        slot.fill(&mut canvas, overhead.0.value, &ratio(overhead));
        canvas.line(overhead.0.interval().map(|end| (end, slot.middle)), INK, 1.0);
    }
    canvas.line([(1.0, canvas.y.low), (1.0, canvas.y.high)], INK, 1.0);
    canvas
}

fn lattices<'a>(views: &[View<'a>]) -> impl Iterator<Item = (Mode, &'a Lattice<'a>)> {
    views.iter().filter_map(|view| Some((view.mode, view.findings.lattice.as_ref()?)))
}

fn cumulative_by_mode(views: &[View<'_>]) -> Canvas {
    let bound = lattices(views).map(|(_, one)| one.within.ratio).fold(1.0, f64::max);
    let most = lattices(views).map(|(_, one)| one.worst).fold(bound, f64::max);
    let mut canvas = cumulative_up_to(most);
    legend(&mut canvas, views);
    canvas.line([(bound, 0.0), (bound, 1.0)], INK, 1.0);
    for (mode, lattice) in lattices(views) {
        canvas.line(curve(lattice, canvas.x.high), colour(mode), 2.5);
    }
    canvas
}

fn scatter_by_mode(views: &[View<'_>]) -> Canvas {
    let mut canvas = scatter_for(lattices(views).flat_map(|(_, lattice)| &lattice.points));
    legend(&mut canvas, views);
    canvas.line([(0.0, 1.0), (1.0, 1.0)], INK, 1.0);
    for (mode, lattice) in lattices(views) {
        for point in &lattice.points {
            mark(&mut canvas, point, colour(mode), &format!("{mode}: "));
        }
    }
    canvas
}
