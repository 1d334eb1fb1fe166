//! What is run, in what order, and which figures come of it.

use castoff_measure::{Build, Cause, Job};
use pretty_assertions::assert_eq;
use serde_json::json;

use crate::fake::{Fake, report, settings};

#[test]
fn analyses_are_compared_with_the_floor_and_with_removal_alone() {
    let report = report(&Fake::steady().study(settings(None), &[("a.js", 0)]));
    let (none, full) = (&report["analyses"]["none"], &report["analyses"]["full"]);
    assert_eq!([&none["inserted"], &none["kept"], &none["executed"]], [2, 2, 3210]);
    assert_eq!([&full["inserted"], &full["kept"], &full["executed"]], [2, 1, 10]);
    assert_eq!(none["kinds"]["operand"], json!({ "inserted": 1, "kept": 1, "executed": 3010 }));
    assert_eq!([&none["seconds"], &full["seconds"], &report["floor"]["seconds"]], [6.0, 2.0, 1.0]);
    assert_eq!(full["overhead"]["ratio"], 2.0);
    assert_eq!(full["gain_from_removal"]["ratio"], 2.0);
    assert_eq!(full["gain_from_specialising"]["ratio"], 1.5);
    assert_eq!(full["compile"]["optimise"], 0.003);
    assert!(none["gain_from_specialising"].is_null() && report.get("lattice").is_none());
}

#[test]
fn the_warm_up_and_the_counts_come_before_interleaved_rounds() {
    let mut fake = Fake::steady();
    fake.study(settings(None), &[("a.js", 0)]);
    let builds: Vec<_> = fake.jobs.into_iter().map(|job| job.build).collect();
    let [none, full] = ["none", "full"].map(|name| move || name.to_owned());
    let (first, rounds) = builds.split_at(3);
    assert_eq!(first, [Build::Ordinary(full()), Build::Counting(none()), Build::Counting(full())]);
    let each = [
        Build::Floor,
        Build::Ordinary(none()),
        Build::Ordinary(full()),
        Build::RemovalAlone(full()),
    ];
    assert_eq!(rounds.len(), 3 * each.len());
    assert!(rounds.chunks(4).all(|round| each.iter().all(|build| round.contains(build))));
    assert!(rounds.chunks(4).any(|round| *round != rounds[..4]));
}

#[test]
fn each_program_has_an_order_of_its_own_whatever_is_measured_beside_it() {
    let order = |programs: &[(&str, usize)], name: &str| {
        let mut fake = Fake::steady();
        fake.study(settings(None), programs);
        let own = fake.jobs.into_iter().filter(|job| job.file.name == name);
        own.map(|job| job.build).collect::<Vec<_>>()
    };
    let both = [("a.js", 0), ("b.js", 0)];
    assert_ne!(order(&both, "a.js"), order(&both, "b.js"));
    assert_eq!(order(&both, "b.js"), order(&both[1..], "b.js"));
}

#[test]
fn a_program_that_fails_or_varies_never_reaches_the_floor_and_the_others_go_on() {
    let mut calls = 0;
    let mut fake = Fake::meddling(move |job, outcome| {
        calls += 1;
        match &*job.file.name {
            "fails.js" => return Err(Cause::Failed),
            "varies.js" => outcome.output = calls,
            _ => {}
        }
        Ok(())
    });
    let study = fake.study(settings(Some(4)), &[("fails.js", 2), ("varies.js", 2), ("good.js", 2)]);
    let failures: Vec<_> = study.failures().map(|(name, failure)| (name, failure.cause)).collect();
    assert_eq!(failures, [("fails.js", Cause::Failed), ("varies.js", Cause::Unrepeatable)]);
    assert!(fake.jobs.iter().all(|job| job.build != Build::Floor || job.file.name == "good.js"));
    assert_eq!(report(&study)["programs"][2]["complete"], true);
}

fn is(job: &Job, configuration: &str) -> bool {
    job.configuration == configuration.parse().ok()
}

#[test]
fn a_configuration_that_prints_differently_is_named() {
    let mut fake = Fake::meddling(|job, outcome| {
        outcome.output += u64::from(is(job, "tu"));
        Ok(())
    });
    let study = fake.study(settings(Some(4)), &[("a.js", 2)]);
    assert!(study.failures().next().unwrap().1.message.contains("configuration `tu`"));
}

#[test]
fn the_lattice_is_summed_up_against_the_untyped_program() {
    let report = report(&Fake::steady().study(settings(Some(32)), &[("a.js", 4)]));
    let lattice = &report["lattice"];
    assert_eq!(lattice["configurations"], 16);
    assert_eq!([&lattice["mean"], &lattice["worst"]], [1.2, 1.4]);
    assert_eq!(lattice["worst_configuration"]["configuration"], "tttt");
    assert_eq!(lattice["within"], json!({ "ratio": 1.15, "share": 5.0 / 16.0 }));
}

#[test]
fn unlucky_configurations_are_timed_again_until_the_true_worst_is_found() {
    // Four of them, which is more than are timed again at once, are slow in their first rounds.
    let mut unlucky = ["tuuu", "utuu", "uutu", "uuut"].map(|configuration| (configuration, 3));
    let mut fake = Fake::meddling(move |job, outcome| {
        if let Some((_, left @ 1..)) = unlucky.iter_mut().find(|one| is(job, one.0)) {
            *left -= 1;
            outcome.seconds *= 5.0;
        }
        Ok(())
    });
    let report = report(&fake.study(settings(Some(16)), &[("a.js", 4)]));
    assert_eq!(report["lattice"]["worst"], 1.4);
    assert_eq!(report["lattice"]["worst_configuration"]["retimed"], true);
}

#[test]
fn a_program_without_annotations_has_one_configuration() {
    let report = report(&Fake::steady().study(settings(Some(32)), &[("a.js", 0)]));
    assert_eq!(report["lattice"]["configurations"], 1);
    assert_eq!([&report["lattice"]["mean"], &report["lattice"]["worst"]], [1.0, 1.0]);
    assert_eq!(report["complete"], true);
}

#[test]
fn several_programs_add_their_counts_and_times() {
    let mut fake = Fake::meddling(|job, outcome| {
        let is_slow = job.file.name == "b.js" && job.build != Build::Floor;
        outcome.seconds *= if is_slow { 4.0 } else { 1.0 };
        Ok(())
    });
    let report = report(&fake.study(settings(None), &[("a.js", 0), ("b.js", 0)]));
    let full = &report["analyses"]["full"];
    assert_eq!([&full["kept"], &full["executed"]], [2, 20]);
    assert_eq!([&full["seconds"], &full["overhead"]["ratio"]], [2.0 + 8.0, 4.0]);
}
