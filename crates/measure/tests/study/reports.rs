//! The text, the CSV, the page and the plot.

use castoff_measure::{Build, Cause, Report, Study, render};
use pretty_assertions::assert_eq;

use crate::fake::{Fake, settings};

const AWKWARD: &str = "=<img src=x>,\"&\x1b.js";

fn awkward_study() -> Study {
    let mut fake =
        Fake::meddling(
            |job, _| if job.file.name == "@bad.js" { Err(Cause::Failed) } else { Ok(()) },
        );
    fake.study(settings(Some(4)), &[(AWKWARD, 2), ("b.js", 1), ("@bad.js", 1)])
}

#[test]
fn the_table_shows_every_figure() {
    let study = Fake::steady().study(settings(Some(4)), &[("a.js", 2)]);
    let text = render::text(&Report::of(&study, 1.15));
    assert_eq!(text.split_once("Timed on ").unwrap().0, include_str!("table.txt"));
}

#[test]
fn a_difference_within_the_noise_is_marked() {
    let mut times = [0.9, 1.3, 1.1].into_iter().cycle();
    let mut fake = Fake::meddling(move |job, outcome| {
        if job.build == Build::Ordinary("none".to_owned()) {
            outcome.seconds = times.next().unwrap();
        }
        Ok(())
    });
    let text = render::text(&Report::of(&fake.study(settings(None), &[("a.js", 0)]), 1.1));
    assert!(text.contains("1.09× (noise)") && !text.contains("2.00× (noise)"), "{text}");
}

#[test]
fn names_and_programs_stay_text_in_markup() {
    let study = awkward_study();
    let report = Report::of(&study, 1.1);
    for markup in [render::html(&report), render::svg(&report)] {
        assert!(markup.contains("=&lt;img src=x&gt;,&quot;&amp;\u{fffd}.js"));
        for forbidden in ["<img", "<script", "<boom", "\x1b", "NaN"] {
            assert!(!markup.contains(forbidden), "{forbidden}");
        }
    }
}

#[test]
fn nested_casts_are_nested_spans_with_their_reasons() {
    let html = render::html(&Report::of(&awkward_study(), 1.1));
    let expected = r#"<code><span class="heat2" title="condition cast (number)
none: kept, ran 200 times: &quot;so&quot;
full: removed: &quot;so&quot;"><span class="heat1 kept" title="operand cast (number)
none: kept, ran 10 times: &quot;so&quot;
full: kept, ran 10 times: &quot;so&quot;">a</span> &lt; b</span> ? &quot;&lt;/code&gt;"#;
    assert!(html.contains(expected));
}

#[test]
fn no_cell_is_a_formula() {
    let text = render::csv(&Report::of(&awkward_study(), 1.1));
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).records().flatten().collect();
    assert_eq!(rows.len(), text.lines().count() - 1);
    let first: Vec<_> = rows[0].iter().take(9).collect();
    assert_eq!(first, [&format!("'{AWKWARD}"), "analysis", "none", "", "", "", "2", "2", "3210"]);
    assert!(rows.iter().flatten().any(|cell| cell == "'=Line 1: <boom>"));
    assert!(!rows.iter().flatten().any(|cell| cell.starts_with(['=', '+', '-', '@'])));
}
