//! A table of a report, and its form in HTML.

use std::fmt::Write;

use super::words::Escaped;

/// A cell with no figure.
pub const ABSENT: &str = "-";

/// Its first row is the heading, and its first column names the other rows.
pub struct Table(pub Vec<Vec<String>>);

impl Table {
    pub fn new<'a>(
        heading: impl IntoIterator<Item = &'a str>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        let heading = heading.into_iter().map(str::to_owned).collect();
        Self(std::iter::once(heading).chain(rows).collect())
    }
}

pub fn html(Table(rows): &Table) -> String {
    let escaped = |row: &Vec<String>| row.iter().map(|cell| Escaped(cell).to_string()).collect();
    html_of_markup(&Table(rows.iter().map(escaped).collect()))
}

/// A table whose cells are HTML already.
pub fn html_of_markup(Table(rows): &Table) -> String {
    let mut html = r#"<div class="table"><table>"#.to_owned();
    for (number, row) in rows.iter().enumerate() {
        let tag = if number == 0 { "th" } else { "td" };
        let cells = row.iter().map(|cell| format!("<{tag}>{cell}</{tag}>"));
        _ = writeln!(html, "<tr>{}</tr>", cells.collect::<String>());
    }
    html + "</table></div>\n"
}
