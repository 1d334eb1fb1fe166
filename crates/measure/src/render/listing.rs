//! A program's text in HTML, with each cast coloured by how often it ran.
//!
//! Casts nest as expressions do, so each becomes a `span` inside that of its parent. Casts on the
//! very same text share one.

use std::cmp::Reverse;
use std::fmt::Write;

use super::words::{Escaped, exactly, roughly};
use crate::File;
use crate::report::Site;

/// The least count of each colour but the first, which is for casts that never ran.
const HEATS: [u64; 5] = [1, 100, 10_000, 1_000_000, 100_000_000];

fn heat(count: u64) -> usize {
    HEATS.partition_point(|&least| least <= count)
}

/// What the colours mean.
pub fn key(chosen: &str) -> String {
    let mut html = r#"<p class="key">Executions: <span class="heat0">0</span>"#.to_owned();
    for least in HEATS {
        _ = write!(html, r#" <span class="heat{}">≥ {}</span>"#, heat(least), roughly(least));
    }
    let kept = format!(r#"<span class="kept">kept by {}</span>"#, Escaped(chosen));
    format!("{html} {kept} Hover over a cast for each analysis’s count and reason.</p>")
}

/// The name by which a link finds a line of the listing whose own name is `listing`.
pub fn anchor(listing: &str, line: usize) -> String {
    format!("{listing}-{line}")
}

/// `file`, with line numbers. A cast that the `chosen` analysis keeps is underlined. The lines get
/// their anchors from `name`.
pub fn listing(file: &File, sites: &[Site<'_>], chosen: &str, name: &str) -> String {
    let text = &*file.text;
    let here = |site: &&Site<'_>| {
        site.cast.place.file == file.name && text.get(site.cast.place.bytes.clone()).is_some()
    };
    let mut sites: Vec<_> = sites.iter().filter(here).collect();
    sites.sort_by_key(|site| (site.cast.place.bytes.start, Reverse(site.cast.place.bytes.end)));
    let mut marked = Marked { text, html: String::new(), done: 0, ends: Vec::new() };
    for group in sites.chunk_by(|a, b| a.cast.place.bytes == b.cast.place.bytes) {
        let bytes = &group[0].cast.place.bytes;
        marked.copy_to(bytes.start);
        let heat = heat(group.iter().map(|site| site.heat()).max().unwrap_or(0));
        let is_kept = group.iter().any(|site| site.fate(chosen).is_some_and(|fate| fate.kept));
        let kept = if is_kept { " kept" } else { "" };
        let notes = group.iter().map(|site| note(site)).collect::<Vec<_>>().join("\n\n");
        _ = write!(marked.html, r#"<span class="heat{heat}{kept}" title="{}">"#, Escaped(&notes));
        marked.ends.push(marked.ends.last().map_or(bytes.end, |&outer| outer.min(bytes.end)));
    }
    marked.copy_to(text.len());
    let number = |line| format!("<a id=\"{}\">{line}</a>\n", anchor(name, line));
    let numbers: String = (1..=text.lines().count()).map(number).collect();
    let code = format!("<pre><code>{}</code></pre>", marked.html);
    format!(r#"<div class="listing"><pre aria-hidden="true">{numbers}</pre>{code}</div>"#)
}

struct Marked<'a> {
    text: &'a str,
    html: String,
    /// How much of the text is in the HTML.
    done: usize,
    /// Where each open span ends, the innermost last.
    ends: Vec<usize>,
}

impl Marked<'_> {
    /// Copies the text up to `offset`, and closes the spans that end on the way.
    fn copy_to(&mut self, offset: usize) {
        while let Some(end) = self.ends.pop_if(|end| *end <= offset) {
            _ = write!(self.html, "{}</span>", Escaped(&self.text[self.done..end]));
            self.done = end;
        }
        _ = write!(self.html, "{}", Escaped(&self.text[self.done..offset]));
        self.done = offset;
    }
}

fn note(site: &Site<'_>) -> String {
    let mut note = format!("{} cast ({})", site.cast.kind, site.cast.expects);
    for (name, fate) in &site.analyses {
        let verdict = match (fate.kept, fate.executed) {
            (false, _) => "removed".to_owned(),
            (true, 1) => "kept, ran once".to_owned(),
            (true, count) => format!("kept, ran {} times", exactly(count)),
        };
        let work = fate.work.filter(|work| work.total > work.executed);
        let work = work.map(|work| format!(", work {}", exactly(work.total))).unwrap_or_default();
        _ = write!(note, "\n{name}: {verdict}{work}: {}", fate.reason);
    }
    note
}
