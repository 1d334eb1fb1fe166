//! `castoff casts`: every cast of a program, what became of it and why.
//!
//! Casts in the user's files are listed, and those in the library are only counted.

pub mod costs;

use std::collections::HashMap;
use std::fmt::Write;

use castoff::core::{Cast, CastId, Explanation, Facts, Program, Verdict, deep};
use castoff::source::{Colour, FileRole, Sources, Span};
use castoff::{Analysed, Error, Input, Loaded, Options};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use self::costs::{Cost, Root};
use super::args::{Flags, Format};
use super::output::Unseen;
use super::print::print;
use super::report::{Reporter, placed};
use super::terminal::{Stream, Terminal};

/// A cast further along its line than this many bytes is placed by number, not by a marker.
const FURTHEST_MARKER: usize = 200;
/// How many of the casts that share a root are named with their own work.
const DEAREST: usize = 5;
const TAB: &str = "    ";

/// With [`Options::count_casts`] the program is run, and if it fails, the report is of the run so far.
pub fn command(
    input: &Input,
    all: bool,
    options: Options<'_>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let analysed = castoff::check(input, &options)?.diagnose(&options);
    reporter.warn_of_encodings(&analysed.checked.sources);
    reporter.notice(&analysed);
    let show = |table: Table<'_>| print(&table.text(all, flags));
    if !options.count_casts {
        return show(Table::new(&analysed, None));
    }
    let compiled = analysed.optimise(&options);
    let (mut loaded, mut audience) = (compiled.load()?, Unseen::new(flags)?);
    let outcome = Terminal::new(Stream::Error, &options.limits)
        .run(|console| loaded.run_for(console, &mut audience));
    show(Table::new(&compiled.analysed, Some(&loaded))).and(outcome)
}

/// Why a cast is kept or removed, in general words if the analysis has given none.
pub fn explain(facts: &Facts, cast: CastId) -> Explanation {
    facts.report.explanations.get(&cast).cloned().unwrap_or_else(|| {
        let reason = match facts.verdict(cast) {
            Verdict::Kept => "nothing proves that it passes",
            Verdict::Removed => "it cannot fail",
        };
        Explanation { reason: reason.to_owned(), ..Explanation::default() }
    })
}

struct Row<'a> {
    id: CastId,
    cast: &'a Cast,
    kept: bool,
    expects: String,
    explanation: Explanation,
    cost: Option<Cost>,
}

pub struct Table<'a> {
    sources: &'a Sources,
    /// The user's casts, in the order of the text.
    rows: Vec<Row<'a>>,
    library: Vec<Row<'a>>,
    counted: bool,
    /// What keeps the deep casts, the dearest first.
    roots: Vec<Root>,
    program: &'a Program,
}

fn kept(rows: &[Row<'_>]) -> usize {
    rows.iter().filter(|row| row.kept).count()
}

fn executed(rows: &[Row<'_>]) -> u64 {
    rows.iter().filter_map(|row| Some(row.cost?.executed)).sum()
}

impl<'a> Table<'a> {
    pub fn new(analysed: &'a Analysed, run: Option<&Loaded>) -> Self {
        let (program, sources) = (&analysed.checked.program, &*analysed.checked.sources);
        let costs = run.map(|run| costs::of_casts(analysed, run));
        let rows = program.casts.iter().map(|(id, cast)| {
            let kept = analysed.facts.verdict(id) == Verdict::Kept;
            let explanation = explain(&analysed.facts, id);
            let expects = match cast.promise.filter(|_| deep::beyond(program, cast).is_some()) {
                Some(promise) => {
                    sources.text(promise.span).split_whitespace().collect::<Vec<_>>().join(" ")
                }
                None => cast.target.display(&program.strings).to_string(),
            };
            let cost = costs.as_ref().map(|costs| costs.get(&id).copied().unwrap_or_default());
            Row { id, cast, kept, expects, explanation, cost }
        });
        let (library, mut rows): (Vec<_>, Vec<_>) =
            rows.partition(|row| sources.file(row.cast.span.file).role == FileRole::Library);
        rows.sort_by_key(|row| row.cast.span);
        let roots = costs::roots(analysed, &costs.unwrap_or_default());
        Self { sources, rows, library, counted: run.is_some(), roots, program }
    }

    /// The report in the chosen format. Only with `all` do people see the removed casts.
    pub fn text(&self, all: bool, flags: &Flags) -> String {
        match flags.format {
            Format::Json => format!("{:#}\n", self.json()),
            Format::Short => self.short(all),
            _ => self.human(all, flags.output_colour()),
        }
    }

    fn json(&self) -> Value {
        let numbered = self.roots.iter().enumerate();
        let root_of: HashMap<CastId, usize> =
            numbered.flat_map(|(at, root)| root.casts.iter().map(move |it| (it.0, at))).collect();
        let casts = self.rows.iter().map(|row| {
            let Explanation { reason, source, help } = &row.explanation;
            let mut fields = placed(json!({}), Some(row.cast.span), self.sources);
            fields["kind"] = json!(row.cast.kind.name());
            fields["expects"] = json!(row.expects);
            fields["kept"] = json!(row.kept);
            fields["reason"] = json!(reason);
            fields["source"] =
                json!(source.map(|span| placed(json!({}), Some(span), self.sources)));
            fields["help"] = json!(help);
            if let Some(root) = root_of.get(&row.id) {
                fields["root"] = json!(root);
            }
            if let Some(cost) = row.cost {
                fields["executed"] = json!(cost.executed);
                if root_of.contains_key(&row.id) {
                    fields["work"] = cost.json();
                }
            }
            fields
        });
        let totals = |rows: &[Row<'_>]| json!({ "inserted": rows.len(), "kept": kept(rows) });
        let (mut report, mut library) = (totals(&self.rows), totals(&self.library));
        if self.counted {
            report["executed"] = json!(executed(&self.rows) + executed(&self.library));
            library["executed"] = json!(executed(&self.library));
        }
        report["library"] = library;
        report["casts"] = casts.collect();
        if deep::is_deep(self.program) {
            let roots = self.roots.iter().map(|root| {
                let Explanation { reason, source, help } = &root.why;
                let source = source.map(|span| placed(json!({}), Some(span), self.sources));
                let casts = root.casts.len();
                let mut fields =
                    json!({ "reason": reason, "source": source, "help": help, "casts": casts });
                if self.counted {
                    fields["work"] = root.cost.json();
                }
                fields
            });
            report["roots"] = roots.collect();
        }
        report
    }

    /// One line for each cast.
    fn short(&self, all: bool) -> String {
        let lines = self.rows.iter().filter(|row| all || row.kept).map(|row| {
            let write = self.source(row).filter(|_| row.explanation.blames_hole());
            let write = write.map(|write| format!(" ({write})")).unwrap_or_default();
            format!("{}: {}{write}\n", self.place(row.cast.span), self.verdict(row))
        });
        lines.collect::<String>() + &self.ranking() + &self.summary()
    }

    /// Each file that has casts, with a marker under each cast.
    fn human(&self, all: bool, colour: Colour) -> String {
        let mut text = String::new();
        for rows in self.rows.chunk_by(|a, b| a.cast.span.file == b.cast.span.file) {
            let file = self.sources.file(rows[0].cast.span.file);
            let gutter = file.text().lines().count().to_string().len();
            let mut rows = rows.iter().filter(|row| all || row.kept).peekable();
            let mut start = 0;
            _ = writeln!(text, "{:gutter$}--> {}", "", file.name);
            for (number, line) in (1..).zip(file.text().split_terminator('\n')) {
                let shown = format!("{number:>gutter$} | {}", line.replace('\t', TAB));
                _ = writeln!(text, "{}", shown.trim_end());
                let end = start + line.len();
                while let Some(row) = rows.next_if(|row| row.cast.span.start as usize <= end) {
                    for note in self.marker(row, line, start) {
                        _ = writeln!(text, "{:gutter$} | {}", "", paint(&note, row.kept, colour));
                    }
                }
                start = end + 1;
            }
            text.push('\n');
        }
        let ranking = self.ranking();
        let gap = if ranking.is_empty() { "" } else { "\n" };
        text + &ranking + gap + &self.summary()
    }

    /// Each root with the number of deep casts that it keeps and, after a run, the dearest of those.
    fn ranking(&self) -> String {
        let mut text = String::new();
        // With no place and no cost, a root says nothing that its casts have not said.
        for root in self.roots.iter().filter(|root| self.counted || root.why.source.is_some()) {
            if text.is_empty() {
                let order = if self.counted { ", by the work that they did" } else { "" };
                _ = writeln!(text, "What keeps the deep casts{order}:");
            }
            let place = root.why.source.map(|span| self.place(span) + ": ").unwrap_or_default();
            let count = costs::counted(root.casts.len() as u64, "cast", "casts");
            _ = writeln!(text, "  {place}keeps {count}: {}", root.why.reason);
            if !self.counted {
                continue;
            }
            _ = writeln!(text, "    in all: {}", root.cost);
            let worked = root.casts.iter().filter(|(_, cost)| cost.total() > 0);
            for &(id, cost) in worked.take(DEAREST).filter(|_| root.casts.len() > 1) {
                let cast = &self.program.casts[id];
                _ = writeln!(
                    text,
                    "    {} cast at {}: {cost}",
                    cast.kind.name(),
                    self.place(cast.span)
                );
            }
        }
        text
    }

    fn place(&self, span: Span) -> String {
        let (name, at) = (&self.sources.file(span.file).name, self.sources.position(span));
        format!("{name}:{}:{}", at.line, at.column)
    }

    /// The lines that go under a cast on `line`, which starts at the offset `start`.
    fn marker(&self, row: &Row<'_>, line: &str, start: usize) -> Vec<String> {
        let (from, to) = (row.cast.span.start as usize - start, row.cast.span.end as usize - start);
        let width = |text: &str| text.replace('\t', TAB).width();
        let marker = if from > FURTHEST_MARKER {
            format!("byte {from}:")
        } else {
            let to = line.floor_char_boundary(to.min(from + FURTHEST_MARKER));
            let sign = if row.kept { "^" } else { "-" };
            " ".repeat(width(&line[..from])) + &sign.repeat(width(&line[from..to]).max(1))
        };
        let source = self.source(row).map(|source| format!("note: {source}"));
        let help = row.explanation.help.as_ref().map(|help| format!("help: {help}"));
        let more = source.into_iter().chain(help).map(|note| " ".repeat(marker.len() + 1) + &note);
        std::iter::once(format!("{marker} {}", self.verdict(row))).chain(more).collect()
    }

    /// Where the value that keeps a cast comes from, or the hole that does.
    fn source(&self, row: &Row<'_>) -> Option<String> {
        let place = self.place(row.explanation.source?);
        Some(if row.explanation.blames_hole() {
            format!("the write at {place} may make the hole")
        } else {
            format!("the value comes from {place}")
        })
    }

    fn verdict(&self, row: &Row<'_>) -> String {
        let fate = if row.kept { "kept" } else { "removed" };
        let runs = match row.cost.filter(|_| row.kept).map(|cost| cost.executed) {
            None => String::new(),
            Some(1) => ", ran once".to_owned(),
            Some(count) => format!(", ran {count} times"),
        };
        let (kind, reason) = (row.cast.kind.name(), &row.explanation.reason);
        format!("{fate} {kind} cast ({}){runs}: {reason}", row.expects)
    }

    fn summary(&self) -> String {
        let line = |owner, rows: &[Row<'_>]| {
            let runs =
                if self.counted { format!(", {} executed", executed(rows)) } else { String::new() };
            format!("{owner}: {} inserted, {} kept{runs}\n", rows.len(), kept(rows))
        };
        let mut text = line("Casts", &self.rows);
        if !self.library.is_empty() {
            text += &line("In the library", &self.library);
        }
        text
    }
}

fn paint(text: &str, kept: bool, colour: Colour) -> String {
    use clap::builder::styling::AnsiColor::{Green, Yellow};
    let style = if kept { Yellow } else { Green }.on_default();
    if colour == Colour::Ansi { format!("{style}{text}{style:#}") } else { text.to_owned() }
}
