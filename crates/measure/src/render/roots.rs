//! The kept casts of a program, grouped by the root that keeps them and ranked by their work.
//!
//! Sixty casts may stay because of one write. The page names that write first, with its share of all
//! the work, since it is where one annotation or `as` gains most.

use std::cmp::Reverse;
use std::fmt::Write;

use super::listing::anchor;
use super::table::{self, Table};
use super::words::{Escaped, percent, place, plural, roughly};
use crate::report::ProgramReport;
use crate::{Mode, Place, Root, Work};

/// How many roots the page shows.
const MOST_ROOTS: usize = 8;
/// How many of the casts of each.
const MOST_CASTS: usize = 5;
/// How many characters are quoted from a place.
const LONGEST_QUOTE: usize = 60;

/// The heading of a column, and the count that it shows.
type Column = (&'static str, fn(Work) -> u64);

const COUNTS: [Column; 6] = [
    ("work", |work| work.total),
    ("executions", |work| work.executed),
    ("objects visited", |work| work.objects),
    ("guards made", |work| work.guards),
    ("guarded calls", |work| work.calls),
    ("writes checked", |work| work.writes),
];

/// The roots of one program under one analysis.
pub struct Ranking<'a> {
    program: &'a ProgramReport<'a>,
    analysis: &'a str,
    /// Those whose casts did any work, the dearest first. There is at least one.
    roots: &'a [Root],
}

impl<'a> Ranking<'a> {
    /// Under the `chosen` analysis or, if that was not compared, the last that was.
    pub fn of(program: &'a ProgramReport<'a>, chosen: &str) -> Option<Self> {
        let analyses = &program.findings.analyses;
        let (analysis, found) = analyses.iter().find(|row| row.0 == chosen).or(analyses.last())?;
        let roots = &found.roots[..found.roots.partition_point(|root| root.work.total > 0)];
        if roots.is_empty() { None } else { Some(Self { program, analysis, roots }) }
    }

    fn share(&self, root: &Root) -> f64 {
        root.work.total as f64 / self.roots.iter().map(|root| root.work.total as f64).sum::<f64>()
    }

    /// A sentence on the dearest root, if it has a place.
    pub fn remark(&self, mode: Option<Mode>) -> Option<String> {
        let root = &self.roots[0];
        Some(format!(
            "Under {}{}, {} keeps {} with {} of the work: {}.",
            self.analysis,
            mode.map(|mode| format!(" with {mode}")).unwrap_or_default(),
            place(root.source.as_ref()?, self.program.file),
            plural(root.casts, "cast"),
            percent(self.share(root)),
            root.reason,
        ))
    }

    /// The heading ends in `mode`. `listing_of` names the listing of the file with some index.
    pub fn html(&self, mode: &str, listing_of: &dyn Fn(usize) -> String) -> String {
        let mut html =
            format!("<h3>What keeps the casts under {}{mode}</h3>\n", Escaped(self.analysis));
        html += "<p class=\"key\">In the program as written, the dearest first. Work is a weighted \
                 sum of the counts beside it, and not a time.</p>\n";
        for (number, root) in self.roots.iter().enumerate().take(MOST_ROOTS) {
            let (share, casts) = (self.share(root), plural(root.casts, "cast"));
            let cause = match &root.source {
                Some(source) => format!("{} keeps {casts}", self.link(source, listing_of)),
                None => casts,
            };
            _ = writeln!(
                html,
                r#"<div class="root"><p><progress value="{share:.3}"></progress> <b>{} of the work</b>: {cause}</p><p>Why: {}.</p>"#,
                if share < 0.01 { "Under 1%".to_owned() } else { percent(share) },
                with_code(&root.reason),
            );
            if let Some(help) = &root.help {
                _ = writeln!(html, "<p>What to do: {}.</p>", with_code(help));
            }
            html += &table::html_of_markup(&self.casts(number, listing_of));
            html += "</div>\n";
        }
        if let Some(rest @ [_, ..]) = self.roots.get(MOST_ROOTS..) {
            let share = percent(rest.iter().map(|root| self.share(root)).sum());
            _ = writeln!(
                html,
                "<p>Not shown: {}, with {share} of the work.</p>",
                plural(rest.len(), "root")
            );
        }
        html
    }

    /// The dearest casts of the root with this number, and the sum of all that it keeps.
    fn casts(&self, number: usize, listing_of: &dyn Fn(usize) -> String) -> Table {
        let root = &self.roots[number];
        let counts: Vec<_> = COUNTS.iter().filter(|(_, count)| count(root.work) > 0).collect();
        let row = |name: String, work: Work| {
            let cells = counts.iter().map(|(_, count)| roughly(count(work)));
            std::iter::once(name).chain(cells).collect()
        };
        let casts = self.program.casts.iter().filter_map(|site| {
            let fate = site.fate(self.analysis).filter(|fate| fate.root == Some(number))?;
            Some((site.cast, fate.work.filter(|work| work.total > 0)?))
        });
        let mut casts: Vec<_> = casts.collect();
        casts.sort_by_key(|(_, work)| Reverse(work.total));
        let rows = casts.into_iter().take(MOST_CASTS).map(|(cast, work)| {
            row(format!("{} {}", Escaped(&cast.kind), self.link(&cast.place, listing_of)), work)
        });
        let all = (root.casts > 1).then(|| row(format!("all {}", root.casts), root.work));
        Table::new(["Cast"].into_iter().chain(counts.iter().map(|count| count.0)), rows.chain(all))
    }

    /// A place, and if it is in the user's files, a link to its line and the start of its text.
    fn link(&self, at: &Place, listing_of: &dyn Fn(usize) -> String) -> String {
        let name = place(at, self.program.file);
        let mut files = self.program.files.iter().enumerate();
        let Some((index, file)) = files.find(|(_, file)| file.name == at.file) else {
            return format!("{} in the library", Escaped(&name));
        };
        let text = file.text.get(at.bytes.clone()).unwrap_or_default();
        let mut quote: String =
            text.lines().next().unwrap_or_default().chars().take(LONGEST_QUOTE).collect();
        if quote.len() < text.len() {
            quote.push('…');
        }
        let target = anchor(&listing_of(index), at.line as usize);
        format!(r##"<a href="#{target}">{}</a> <code>{}</code>"##, Escaped(&name), Escaped(&quote))
    }
}

/// A sentence in HTML, in which what stood between backticks is code.
fn with_code(sentence: &str) -> String {
    let mut html = String::new();
    for (at, piece) in sentence.split('`').map(Escaped).enumerate() {
        _ = if at % 2 == 0 {
            write!(html, "{piece}")
        } else {
            write!(html, "<code>{piece}</code>")
        };
    }
    html
}
