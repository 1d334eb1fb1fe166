//! Each solution passes, and each starter compiles and fails.

use std::process::Command;

use pretty_assertions::assert_eq;
use serde_json::Value;

const FOLDERS: [&str; 5] = ["1-casts", "2-unification", "3-narrowing", "4-arrows", "5-tags"];

/// The exit code, and all that is printed.
fn grader(arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_castoff-grader"));
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."));
    let output = command.args(arguments.split_whitespace()).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn grade(arguments: &str) -> (i32, Value) {
    let (exit, printed) = grader(&format!("{arguments} --format json"));
    (exit, serde_json::from_str(&printed).expect(&printed))
}

#[test]
fn each_solution_passes() {
    for (lab, folder) in (1..).zip(FOLDERS) {
        let (exit, report) = grade(&format!("{lab} --solution --programs 10"));
        assert_eq!(
            (exit, &report["lab"], &report["passed"]),
            (0, &folder.into(), &true.into()),
            "{report:#}"
        );
        for exercise in report["exercises"].as_array().unwrap() {
            assert_eq!(
                exercise["kept"], exercise["goal"],
                "a goal is as low as it can be: {exercise}"
            );
        }
        assert_eq!(report["precision"]["built_in"].as_array().unwrap().len(), 7);
    }
}

#[test]
fn a_starter_that_proves_nothing_is_sound_and_misses_its_goals() {
    for lab in [2, 3, 4] {
        let (exit, report) = grade(&format!("{lab} --programs 0"));
        assert_eq!(
            (exit, &report["passed"], &report["sound"]),
            (1, &false.into(), &true.into()),
            "{report:#}"
        );
    }
}

#[test]
fn a_starter_that_checks_nothing_gets_a_small_counterexample() {
    for (lab, reason) in [(1, "the audit failed"), (5, "should give 0")] {
        let (exit, report) = grade(&format!("{lab} --programs 10"));
        assert_eq!((exit, &report["sound"]), (1, &false.into()), "{report:#}");
        let counterexample = &report["counterexample"];
        assert!(counterexample["reason"].as_str().unwrap().contains(reason), "{counterexample}");
        assert!(counterexample["program"].as_str().unwrap().len() < 120, "{counterexample}");
    }
}

/// A handout's last example is a `--show` command and what it prints once the lab is done.
#[test]
fn each_handout_shows_what_the_solution_prints() {
    for folder in FOLDERS {
        let path = format!("{}/../{folder}/README.md", env!("CARGO_MANIFEST_DIR"));
        let handout = std::fs::read_to_string(path).unwrap();
        let (_, example) = handout.rsplit_once("$ cargo run -q -p castoff-grader -- ").unwrap();
        let (arguments, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
        // The calling convention in a Cranelift listing depends on the system.
        let portable = |text: &str| {
            text.lines()
                .filter(|line| !line.starts_with("function u0"))
                .collect::<Vec<_>>()
                .join("\n")
        };
        let (exit, printed) = grader(&format!("{arguments} --solution"));
        assert_eq!((exit, portable(&printed)), (0, portable(shown)));
    }
}

#[test]
fn a_file_that_is_no_program_is_named() {
    for (file, cause) in
        [("missing.js", "cannot read `missing.js`"), ("Cargo.toml", "`Cargo.toml` is no program")]
    {
        let (exit, printed) = grader(&format!("3 --show {file}"));
        assert!(exit == 2 && printed.contains(cause), "{printed}");
    }
}
