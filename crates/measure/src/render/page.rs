//! The report as one web page, which has no script and asks the network for nothing.

use std::fmt::Write;

use super::canvas::{HEIGHT, WIDTH};
use super::roots::Ranking;
use super::sections::{Section, provenance, sections};
use super::words::Escaped;
use super::{charts, listing, table};
use crate::Report;

const HEAD: &str = concat!(
    r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>
"#,
    include_str!("page.css"),
    "</style>\n"
);
pub const FOOT: &str = "</body>\n</html>\n";

/// A page, as far as its heading.
pub fn head(title: &str) -> String {
    let title = Escaped(title);
    format!("{HEAD}<title>{title}</title>\n</head>\n<body>\n<h1>{title}</h1>\n")
}

/// Panels side by side.
pub fn plots(panels: Vec<String>) -> String {
    let panels =
        panels.iter().map(|panel| format!(r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}">{panel}</svg>"#));
    format!("<div class=\"plots\">{}</div>\n", panels.collect::<String>())
}

/// The whole page.
pub fn html(report: &Report<'_>) -> String {
    let mut html = head("What the casts cost");
    _ = writeln!(html, r#"<p class="method">{}</p>"#, Escaped(&provenance(report).join("\n")));
    let mut sections = sections(report);
    // A terminal shows its last lines, and a page its first, so here the totals lead.
    sections.sort_by_key(|section| section.program.is_some());
    if sections.len() > 1 {
        let links = sections.iter().enumerate().map(|(number, section)| {
            format!(r##"<a href="#section{number}">{}</a> "##, Escaped(&section.title))
        });
        _ = writeln!(html, "<nav>{}</nav>", links.collect::<String>());
    }
    for (number, one) in sections.iter().enumerate() {
        let body = section(one, number, &report.settings.analysis);
        _ = writeln!(html, r#"<section id="section{number}">{body}</section>"#);
    }
    html + FOOT
}

fn section(section: &Section<'_>, number: usize, chosen: &str) -> String {
    let mut html = format!("<h2>{}</h2>\n", Escaped(&section.title));
    for remark in &section.remarks {
        _ = writeln!(html, "<p>{}</p>", Escaped(remark));
    }
    html += &plots(charts::panels(section.findings, &section.views));
    let alone = section.program.filter(|_| section.views.is_empty());
    let alone = alone.map(|program| (program, String::new()));
    let each = section.views.iter();
    let each = each.filter_map(|view| Some((view.program?, format!(", with {}", view.mode))));
    let (mut rankings, mut listings) = (Vec::new(), String::new());
    for (view, (program, mode)) in alone.into_iter().chain(each).enumerate() {
        let listing_of = |file: usize| format!("line{number}-{view}-{file}");
        let ranking = Ranking::of(program, chosen);
        rankings.extend(ranking.map(|ranking| ranking.html(&mode, &listing_of)));
        for (at, file) in program.files.iter().enumerate() {
            _ = writeln!(
                listings,
                "<h3>{}{mode}</h3>{}",
                Escaped(&file.name),
                listing::key(chosen)
            );
            listings += &listing::listing(file, &program.casts, chosen, &listing_of(at));
        }
    }
    // The strictest mode has the most to explain.
    html.extend(rankings.into_iter().rev());
    html.extend(section.tables.iter().map(table::html));
    html + &listings
}
