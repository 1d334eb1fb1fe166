//! The report for a terminal.

use unicode_width::UnicodeWidthStr;

use super::sections::{provenance, sections};
use super::table::Table;
use super::words::visible;
use crate::Report;

/// Plain tables. A program with nothing to show but its failure is left to the caller.
pub fn text(report: &Report<'_>) -> String {
    let mut paragraphs = Vec::new();
    for section in sections(report) {
        if section.tables.is_empty() && section.program.is_some_and(|one| one.error.is_some()) {
            continue;
        }
        paragraphs.push(format!("{}\n{}", section.title, "=".repeat(section.title.width())));
        paragraphs.extend(section.tables.iter().map(table));
        if !section.remarks.is_empty() {
            paragraphs.push(section.remarks.join("\n"));
        }
    }
    if paragraphs.is_empty() {
        return String::new();
    }
    paragraphs.push(provenance(report).join("\n") + "\n");
    paragraphs.join("\n\n").chars().map(visible).collect()
}

/// A table whose first column is aligned left, and the others right.
pub fn columns(heading: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    table(&Table::new(heading.iter().copied(), rows)).chars().map(visible).collect()
}

pub(super) fn table(Table(rows): &Table) -> String {
    let widest = |column| {
        rows.iter().map(|row| row.get(column).map_or(0, |cell: &String| cell.width())).max()
    };
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(widest).collect();
    let lines = rows.iter().map(|row| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if column == 0 { format!("{cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        cells.collect::<String>()
    });
    lines.collect::<Vec<_>>().join("\n")
}
