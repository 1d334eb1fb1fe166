//! The text, the CSV, the page and the plot.

use castoff_measure::{Build, Cause, Report, Root, Study, Work, render};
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
fn the_page_ranks_by_work_and_links_each_root_to_its_line() {
    // The cast that runs least walks the most.
    let mut fake = Fake::meddling(|_, outcome| {
        let census = &mut outcome.census;
        let Some(source) = census.casts.get(1).map(|cast| cast.place.clone()) else {
            return Ok(());
        };
        let walk = Work { total: 9600, executed: 10, objects: 959, ..Work::default() };
        let test = |executed| Work { total: executed, executed, ..Work::default() };
        let shares = [(0, walk), (1, test(200)), (1, test(3000))];
        for (fate, (root, work)) in census.fates.iter_mut().zip(shares) {
            (fate.root, fate.work) = (Some(root), Some(work));
        }
        let help = Some("use `<as>`".to_owned());
        census.roots = vec![
            Root { reason: "a <write>".into(), source: Some(source), help, casts: 1, work: walk },
            Root { reason: "so".into(), source: None, help: None, casts: 2, work: test(3200) },
        ];
        Ok(())
    });
    let study = fake.study(settings(None), &[("a.js", 0)]);
    let report = Report::of(&study, 1.1);
    let page = render::html(&report);
    let mut rest = &*page;
    for next in [
        r##"75% of the work</b>: <a href="#line0-0-0-1">1:1</a> <code>a &lt; b</code> keeps 1 cast"##,
        "Why: a &lt;write&gt;.",
        "What to do: use <code>&lt;as&gt;</code>.",
        "<td>9.60k</td><td>10</td><td>959</td>",
        "25% of the work</b>: 2 casts",
        "lists.js:1:1 in the library</td><td>3.00k</td>",
        "<td>200</td>",
        r#"<a id="line0-0-0-1">"#,
    ] {
        rest = rest.split_once(next).expect(next).1;
    }
    assert!(render::text(&report).contains("1:1 keeps 1 cast with 75% of the work: a <write>."));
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
