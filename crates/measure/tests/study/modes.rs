//! Studies that compare the modes.

use std::collections::BTreeSet;
use std::fs;

use castoff_measure::{Build, Cause, Job, Mode, Report, Settings, Store, merge, render};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::fake::{Fake, report, settings};

const NAMES: [&str; 3] = ["erase", "enforce", "deep"];
const PROGRAMS: &[(&str, usize)] = &[("a.js", 3), ("b.js", 2)];

fn three(samples: Option<usize>) -> Settings {
    Settings { compared_modes: vec![Mode::Erase, Mode::Enforce, Mode::Deep], ..settings(samples) }
}

/// With `erase`, any configuration takes 1 s. With `deep`, all takes twice as long as with
/// `enforce`, even the untyped configuration. The untyped program takes 3 s under `none`.
fn slow(job: &Job, seconds: &mut f64) {
    match (job.mode, &job.configuration) {
        (Some(Mode::Erase), Some(_)) => {
            *seconds = if job.build == Build::Ordinary("none".to_owned()) { 3.0 } else { 1.0 }
        }
        (Some(Mode::Deep), _) => *seconds *= 2.0,
        _ => {}
    }
}

fn fake() -> Fake {
    Fake::meddling(|job, outcome| {
        slow(job, &mut outcome.seconds);
        Ok(())
    })
}

fn each(report: &Value, pointer: &str) -> Value {
    NAMES.iter().map(|mode| report["modes"][mode].pointer(pointer).unwrap().clone()).collect()
}

#[test]
fn each_mode_is_a_ratio_to_the_untyped_program_under_the_same_analysis() {
    let report = report(&fake().study(three(None), &[("a.js", 2)]));
    assert_eq!(each(&report, "/analyses/full/to_untyped/ratio"), json!([2.0, 2.0, 4.0]));
    assert_eq!(each(&report, "/analyses/none/to_untyped/ratio"), json!([2.0, 2.0, 4.0]));
    assert_eq!(each(&report, "/analyses/none/untyped/seconds"), json!([3.0, 3.0, 3.0]));
    assert_eq!(each(&report, "/floor/seconds"), json!([1.0, 1.0, 2.0]));
    assert_eq!(report["complete"], true);
}

#[test]
fn the_modes_share_one_sample_and_one_baseline() {
    let report = report(&fake().study(three(Some(7)), &[("a.js", 5)]));
    let sample = |of: &Value| {
        let points = of["programs"][0]["configurations"].as_array().unwrap().iter();
        points.map(|point| point["configuration"].to_string()).collect::<BTreeSet<_>>()
    };
    let alone = crate::fake::report(&fake().study(settings(Some(7)), &[("a.js", 5)]));
    assert_eq!(NAMES.map(|mode| sample(&report["modes"][mode])), [(); 3].map(|()| sample(&alone)));
    assert_eq!(each(&report, "/lattice/worst"), json!([1.0, 1.5, 3.0]));
    assert_eq!(each(&report, "/lattice/worst_configuration/retimed"), json!([true, true, true]));
    let untyped = "/programs/0/configurations/0/overhead/ratio";
    assert_eq!(each(&report, untyped), json!([1.0, 1.0, 2.0]));
    assert_eq!(report["complete"], true);
}

#[test]
fn drift_cancels_because_the_modes_are_timed_in_the_same_rounds() {
    // After 3 warm-ups and 6 counts, a round has 4 builds in each mode and 2 untyped programs.
    let mut runs = -9;
    let mut fake = Fake::meddling(move |job, outcome| {
        slow(job, &mut outcome.seconds);
        outcome.seconds *= 2f64.powi(runs / 14);
        runs += 1;
        Ok(())
    });
    let report = report(&fake.study(three(None), &[("a.js", 2)]));
    assert_eq!(
        report["modes"]["deep"]["analyses"]["full"]["to_untyped"]["interval"],
        json!([4.0, 4.0])
    );
}

#[test]
fn the_keys_that_name_no_mode_are_of_enforce_or_else_of_deep() {
    for (compared_modes, leading) in
        [(vec![Mode::Enforce, Mode::Deep], "enforce"), (vec![Mode::Erase, Mode::Deep], "deep")]
    {
        let settings = Settings { compared_modes, ..settings(Some(4)) };
        let report = report(&fake().study(settings, PROGRAMS));
        for key in ["analyses", "floor", "lattice", "programs"] {
            assert_eq!(report[key], report["modes"][leading][key]);
        }
    }
}

#[test]
fn a_lattice_that_is_all_faster_than_the_untyped_program_is_complete() {
    let mut fake = Fake::meddling(|job, outcome| {
        outcome.seconds *= if job.mode == Some(Mode::Deep) { 0.5 } else { 1.0 };
        Ok(())
    });
    let report = report(&fake.study(three(Some(4)), &[("a.js", 2), ("plain.js", 0)]));
    assert_eq!(report["modes"]["deep"]["lattice"]["worst"], 0.6);
    assert_eq!(each(&report, "/lattice/configurations"), json!([5, 5, 5]));
    assert_eq!(report["complete"], true);
}

#[test]
fn a_failure_names_its_mode_and_no_floor_is_run() {
    let counting = |job: &Job| matches!(job.build, Build::Counting(_));
    let mut fake = Fake::meddling(move |job, _| match (&*job.file.name, job.mode) {
        ("deep.js", Some(Mode::Deep)) | ("always.js", _) => Err(Cause::Failed),
        ("later.js", Some(Mode::Deep)) if counting(job) => Err(Cause::Exhausted),
        _ => Ok(()),
    });
    let study = fake.study(three(Some(4)), &[("deep.js", 2), ("always.js", 2), ("later.js", 2)]);
    let contexts = study.failures().map(|(_, one)| one.message.split_once(": =Line").unwrap().0);
    let expected = [
        "it runs with `--annotations enforce`, but not with `deep`",
        "with `--annotations erase`",
        "it ran at first, but then, under `none`, with `--annotations deep`",
    ];
    assert_eq!(contexts.collect::<Vec<_>>(), expected);
    assert!(fake.jobs.iter().all(|job| job.build != Build::Floor));
}

#[test]
fn shards_merge_and_a_study_resumes_after_any_record() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["1", "2", "whole"].map(|name| folder.path().join(name));
    let conduct = |path, shard| {
        let mut fake = fake();
        assert!(fake.conduct(&mut Store::open(path, three(Some(8))).unwrap(), PROGRAMS, shard));
        fake.jobs.len()
    };
    let figures = |first, others| {
        let report = report(&merge(first, others).unwrap());
        let keys = ["/analyses", "/lattice/configurations", "/lattice/mean", "/lattice/worst"];
        (keys.map(|key| each(&report, key)), report["complete"] == true)
    };
    for (path, shard) in paths.iter().zip(["1/2", "2/2", "1/1"]) {
        conduct(path, shard);
    }
    let whole = figures(&paths[2], &[]);
    assert!(whole.1 && report(&merge(&paths[0], &[]).unwrap())["complete"] == false);
    assert_eq!(figures(&paths[0], &paths[1..2]), whole);
    assert_eq!(conduct(&paths[2], "1/1"), 0);

    let text = fs::read_to_string(&paths[2]).unwrap();
    for (end, _) in text.match_indices('\n') {
        fs::write(&paths[2], &text[..=end]).unwrap();
        let cut = merge(&paths[2], &[]).unwrap();
        assert!(!render::html(&Report::of(&cut, 1.1)).contains("NaN"));
        conduct(&paths[2], "1/1");
        assert_eq!(figures(&paths[2], &[]), whole);
    }
}

#[test]
fn only_a_study_of_several_modes_says_anything_of_them() {
    for (settings, format) in [(settings(Some(4)), 1), (three(Some(4)), 2)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        fake().conduct(&mut Store::open(file.path(), settings).unwrap(), PROGRAMS, "1/1");
        let (stored, study) =
            (fs::read_to_string(&file).unwrap(), merge(file.path(), &[]).unwrap());
        assert!(stored.starts_with(&format!("{{\"castoff_study_format\":{format},")));
        let csv = render::csv(&Report::of(&study, 1.1));
        let json = report(&study).to_string();
        let said = [stored.contains("mode"), json.contains("mode"), csv.contains("annotations")];
        assert_eq!(said, [format == 2; 3]);
    }
}

#[test]
fn the_tables_end_with_the_modes_side_by_side() {
    let text = render::text(&Report::of(&fake().study(three(Some(8)), PROGRAMS), 1.15));
    let totals = &text[text.find("All 2").unwrap()..text.find("(noise) means").unwrap()];
    assert_eq!(totals.trim_end(), include_str!("modes.txt").trim_end());
}

#[test]
fn each_row_of_the_csv_names_its_mode() {
    let text = render::csv(&Report::of(&fake().study(three(Some(2)), &[("a.js", 1)]), 1.1));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let heading = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let cells = |about: &str, columns: [&str; 3]| {
        let columns = columns.map(|name| heading.iter().position(|one| one == name).unwrap());
        let rows = rows.iter().filter(|row| &row[1] == about && &row[2] == "full");
        let short = |cell: &str| cell.parse().map_or(cell.to_owned(), |x: f64| format!("{x:.1}"));
        rows.map(|row| columns.map(|at| short(&row[at])).join(" ")).collect::<Vec<_>>()
    };
    let timed = ["annotations", "seconds", "ratio"];
    assert_eq!(cells("to_untyped", timed), ["erase 2.0 2.0", "enforce 2.0 2.0", "deep 4.0 4.0"]);
    assert_eq!(cells("untyped", timed), [" 1.0 "]);
    let points = cells("configuration", ["annotations", "configuration", "ratio"]);
    assert_eq!(points[2..], ["enforce u 1.0", "enforce t 1.1", "deep u 2.0", "deep t 2.2"]);
}

#[test]
fn every_plot_and_the_listing_have_every_mode() {
    let study = fake().study(three(Some(4)), &[("<a>.js", 2)]);
    let report = Report::of(&study, 1.1);
    let page = render::html(&report);
    for markup in [&page, &render::svg(&report)] {
        assert_eq!(NAMES.map(|mode| markup.matches(&format!(">{mode}</text>")).count()), [4; 3]);
        assert!(markup.contains("<title>deep: 4.00×</title>"));
        assert!(markup.contains("<title>deep: &lt;a&gt;.js tt: 2.40×, 1 kept cast</title>"));
        assert_eq!(markup.matches("stroke-width=\"2.5\"").count(), 3, "a curve for each");
    }
    assert!(NAMES.iter().all(|mode| page.contains(&format!("<h3>&lt;a&gt;.js, with {mode}</h3>"))));
}
