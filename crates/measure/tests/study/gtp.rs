//! The data for `gtp-plot`.

use castoff_measure::render::gtp::{DataSet, Layout, data_sets};
use castoff_measure::{Mode, Settings, Store};
use pretty_assertions::assert_eq;

use crate::fake::{Fake, settings};
use crate::probes::{probing, spoiling};

#[test]
fn a_whole_lattice_is_in_binary_order_and_in_milliseconds() {
    let mut fake = Fake::meddling(|job, outcome| {
        let letters = job.configuration.as_ref().map(ToString::to_string);
        outcome.seconds = if letters.as_deref() == Some("tu") { 0.0005 } else { 0.001 };
        outcome.seconds *= if letters.as_deref() == Some("uu") { 2.0 } else { 1.0 };
        Ok(())
    });
    let study = fake.study(Settings { rounds: 2, ..settings(Some(4)) }, &[("in/a-1.js", 2)]);
    let (sets, _) = data_sets(&study);
    let [DataSet { name, layout: Layout::Whole(text) }] = &sets[..] else { panic!("{sets:?}") };
    assert_eq!(name, "a_1_enforce.rktd");
    let expected = "#(\n  (2.000000 2.000000)\n  (1.000000 1.000000)\n  \
                    (0.500000 0.500000)\n  (1.000000 1.000000)\n)\n";
    assert_eq!(text, expected);
}

#[test]
fn a_sample_is_a_folder_without_its_probes() {
    let (sets, _) = data_sets(&spoiling().study(probing(9, 2), &[("a.js", 20)]));
    let [DataSet { layout: Layout::Sample(files), .. }] = &sets[..] else { panic!("{sets:?}") };
    let text = |name| &*files.iter().find(|file| file.0 == name).unwrap().1;
    assert_eq!(text("a_enforce-meta.rktd"), "#hash((num-units . 20))\n");
    assert!(text("a_enforce-python.tab").starts_with("1000.000000\n"));
    assert!(text("a_enforce-retic-untyped.tab").starts_with("1000.000000\n"));
    assert!(text("a_enforce-retic-typed.tab").starts_with("3000.000000\n"));
    let lines: Vec<_> = text("sample-0.tab").lines().collect();
    assert_eq!(lines.len(), 8);
    assert!(lines[0].starts_with(&format!("{}\t0\t[1000.000000, ", ["1"; 20].join("-"))));
    assert!(lines[7].starts_with(&format!("{}\t20\t[3000.000000, ", ["0"; 20].join("-"))));
}

#[test]
fn each_program_and_mode_has_a_name_of_its_own() {
    let compared_modes = vec![Mode::Enforce, Mode::Deep];
    let programs = [("x/a/main.js", 1), ("x/b/main.js", 3), ("x/a-main.js", 0)];
    let study = Fake::steady().study(Settings { compared_modes, ..settings(Some(4)) }, &programs);
    let names: Vec<_> = data_sets(&study).0.into_iter().map(|set| set.name).collect();
    let expected = "a_main_enforce.rktd a_main_deep.rktd b_main_enforce b_main_deep \
                    a_main__enforce.rktd a_main__deep.rktd";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn part_of_a_lattice_is_not_passed_off_as_a_smaller_one() {
    let mut store = Store::in_memory(settings(Some(32)));
    Fake::steady().conduct(&mut store, &[("a.js", 5)], "2/5");
    let study = store.into_study();
    let (sets, unfinished) = data_sets(&study);
    assert_eq!((sets.len(), unfinished), (0, vec!["a.js"]));
}
