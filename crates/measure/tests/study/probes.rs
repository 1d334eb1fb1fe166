//! The part of a sample that is chosen for its kept casts.

use std::fs;

use castoff_measure::{Build, Cause, Job, Report, Sampling, Settings, Store, merge, render};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::fake::{Fake, report, settings};

const PROGRAM: &[(&str, usize)] = &[("a.js", 20)];
const SPOILT: &str = "tttutttttttttttttttt";

pub fn probing(samples: usize, probes: usize) -> Settings {
    let plain = settings(Some(samples));
    Settings { sampling: plain.sampling.map(|sampling| Sampling { probes, ..sampling }), ..plain }
}

fn is_spoilt(job: &Job) -> bool {
    job.configuration == SPOILT.parse().ok()
}

/// One configuration keeps 60 casts and takes 9 s. All the others keep one.
pub fn spoiling() -> Fake {
    Fake::meddling(|job, outcome| {
        if is_spoilt(job) {
            (outcome.kept, outcome.seconds) = (60, 9.0);
        }
        Ok(())
    })
}

fn counts(fake: &Fake) -> usize {
    fake.jobs.iter().filter(|job| matches!(job.build, Build::AnalysisAlone(_))).count()
}

#[test]
fn a_probe_counts_for_the_worst_and_for_nothing_else() {
    let study = spoiling().study(probing(8, 2), PROGRAM);
    let (probed, fair) = (report(&study), report(&spoiling().study(probing(7, 0), PROGRAM)));
    let (lattice, worst) = (&probed["lattice"], &probed["lattice"]["worst_configuration"]);
    assert_eq!([&lattice["configurations"], &lattice["probes"]], [8, 1]);
    assert_eq!([&lattice["worst"], &fair["lattice"]["worst"]], [9.0, 3.0]);
    let keys = ["configuration", "kept", "probe", "retimed"];
    assert_eq!(json!(keys.map(|key| &worst[key])), json!([SPOILT, 60, true, true]));
    for key in ["mean", "within"] {
        assert_eq!(lattice[key], fair["lattice"][key]);
    }
    let report = Report::of(&study, 1.15);
    let text = render::text(&report);
    assert!(text.contains("8 configurations of 20 units: 1 probe and a fair sample of 7,"));
    assert!(text.contains(&format!("The worst is the probe {SPOILT}, with types on all but f3")));
    let csv = render::csv(&report);
    assert_eq!([",probe,", ",configuration,full,"].map(|row| csv.matches(row).count()), [1, 7]);
}

#[test]
fn where_no_count_differs_the_whole_sample_is_fair() {
    let [probed, plain] = [2, 0].map(|probes| Fake::steady().study(probing(8, probes), PROGRAM));
    assert_eq!(report(&probed)["programs"], report(&plain)["programs"]);
}

#[test]
fn a_sample_keeps_its_size_however_many_differ() {
    for (units, samples) in (2..7).flat_map(|units| (4..20).map(move |samples| (units, samples))) {
        let mut fake = Fake::meddling(|job, outcome| {
            let letters = job.configuration.as_ref().map(ToString::to_string);
            outcome.kept = letters.unwrap_or_default().matches('u').count() as u64;
            Ok(())
        });
        let report = report(&fake.study(probing(samples, samples - 2), &[("a.js", units)]));
        assert_eq!(report["lattice"]["configurations"], samples.min(1 << units));
        assert_eq!(report["complete"], true);
        if samples >= 1 << units {
            assert_eq!((counts(&fake), &report["lattice"]["probes"]), (0, &Value::Null));
        }
    }
}

#[test]
fn shards_choose_the_same_probes_and_a_resumed_study_counts_nothing_again() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["1", "2", "3"].map(|name| folder.path().join(name));
    let conduct = |path, shard| {
        let mut fake = spoiling();
        assert!(fake.conduct(&mut Store::open(path, probing(16, 4)).unwrap(), PROGRAM, shard));
        counts(&fake)
    };
    for (path, shard) in paths.iter().zip(["1/3", "2/3", "3/3"]) {
        assert_eq!([conduct(path, shard), conduct(path, shard)], [21, 0]);
    }
    assert!(fs::read_to_string(&paths[0]).unwrap().starts_with("{\"castoff_study_format\":3,"));
    let whole = report(&spoiling().study(probing(16, 4), PROGRAM));
    assert_eq!(report(&merge(&paths[0], &paths[1..]).unwrap())["lattice"], whole["lattice"]);
}

#[test]
fn a_shard_without_probes_merges_only_where_its_sample_is_the_same() {
    for (units, refusal) in [(3, None), (20, Some("different sample of `a.js`"))] {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["old", "new"].map(|name| folder.path().join(name));
        for (path, (probes, shard)) in paths.iter().zip([(0, "1/2"), (2, "2/2")]) {
            let mut store = Store::open(path, probing(8, probes)).unwrap();
            spoiling().conduct(&mut store, &[("a.js", units)], shard);
        }
        match (merge(&paths[0], &paths[1..]), refusal) {
            (Ok(study), None) => assert_eq!(report(&study)["complete"], true),
            (Err(error), Some(refusal)) => assert!(error.to_string().contains(refusal)),
            (merged, _) => panic!("{units} units: {:?}", merged.err()),
        }
    }
}

#[test]
fn a_configuration_that_cannot_be_compiled_is_named() {
    let mut fake = Fake::meddling(|job, _| if is_spoilt(job) { Err(Cause::Fault) } else { Ok(()) });
    let study = fake.study(probing(8, 2), PROGRAM);
    assert!(study.failures().next().unwrap().1.message.contains(SPOILT));
}

#[test]
fn a_study_that_is_interrupted_while_it_counts_is_unfinished() {
    let mut store = Store::in_memory(probing(8, 2));
    assert!(!Fake::meddling(|_, _| Err(Cause::Interrupted)).conduct(&mut store, PROGRAM, "1/1"));
    assert_eq!(report(&store.into_study())["complete"], false);
}
