//! `castoff measure` from the outside, on programs small enough to count by eye. No test looks at
//! how long anything takes.

use std::fs;
use std::process::{Command, Output};

use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tempfile::TempDir;

/// Each of the 3 calls checks its callee and both sides of `*`.
const SQUARE: &str = "const square = x => x * x;\nsquare(square(square(2)));\n";
/// `x` is a string once, though never when it is negated, which no analysis can know.
const MIXED: &str = "const f = n => n > 0 ? -x : x;\nlet x = 1;\nf(1);\nf(1);\nx = \"a\";\nf(0);\n";
const TYPED: &str =
    "function f(x: number): number { return x + 1; }\nconst y: number = f(1);\ny;\n";

/// The list is no list of numbers, but only its first element is ever read.
const LIAR: &str = "const xs: any = list(1, \"two\");\n\
                    function first(ys: List<number>): number { return head(ys); }\nfirst(xs);\n";
/// A list, a write to it and a function all cross annotations, and keep to them.
const HONEST: &str = "const id = x => x;\nconst xs: List<number> = id(list(1, 2));\n\
                      const f: (x: number) => number = id(x => x + 1);\n\
                      set_head(id(xs), 5);\ndisplay(map(f, xs));\nf === id(f);\n";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            fs::write(folder.0.path().join(name), text).unwrap();
        }
        folder
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_castoff"));
        command.current_dir(self.0.path()).args(arguments.split(' ')).output().unwrap()
    }

    fn json(&self, arguments: &str, exit_code: i32) -> Value {
        let output = self.run(&format!("{arguments} --format json"));
        assert_eq!(output.status.code(), Some(exit_code), "{}", text(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

fn counts(of: &Value) -> Value {
    json!([of["inserted"], of["kept"], of["executed"]])
}

#[test]
fn every_analysis_is_counted_by_kind() {
    let report = Folder::with(&[("a.js", SQUARE)]).json("measure --rounds 2 a.js", 0);
    let analyses = report["analyses"].as_object().unwrap();
    assert!(analyses.keys().eq(castoff::ANALYSES.iter().map(|analysis| analysis.name())));
    assert!(analyses.values().all(|analysis| analysis["seconds"].is_f64()));
    assert_eq!(counts(&analyses["none"]), json!([5, 5, 9]));
    assert_eq!(counts(&analyses["none"]["kinds"]["operand"]), json!([2, 2, 6]));
    assert_eq!(counts(&analyses["none"]["kinds"]["callee"]), json!([3, 3, 3]));
    assert_eq!(counts(&analyses["full"]), json!([5, 0, 0]));
    assert_eq!(report["version"], env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_cast_that_stays_is_counted_and_explained() {
    let folder = Folder::with(&[("a.js", MIXED)]);
    let report =
        folder.json("measure --rounds 2 --analyses full --html a.html --svg a.svg a.js", 0);
    assert_eq!(
        [&report["analyses"]["full"]["kept"], &report["analyses"]["full"]["executed"]],
        [1, 2]
    );
    let hottest = &report["programs"][0]["casts"][0];
    assert_eq!([&hottest["line"], &hottest["column"]], [1, 25]);
    assert!(folder.read("a.html").contains("full: kept, ran 2 times: "));
    assert!(folder.read("a.svg").contains("Type casts executed"));
}

#[test]
fn counts_agree_with_the_casts_command_through_imports_and_the_library() {
    let main = "import { f } from \"./f.js\";\nmap(f, list(1, 2, 3));\n";
    let folder = Folder::with(&[("a.js", main), ("f.js", "export const f = x => -x;\n")]);
    let report = folder.json("measure --rounds 2 --analyses none a.js", 0);
    let casts = folder.json("casts --run --analysis none a.js", 0);
    assert_eq!(counts(&report["analyses"]["none"]), counts(&casts));
}

#[test]
fn the_lattice_is_by_function_or_by_annotation() {
    let folder = Folder::with(&[("a.js", TYPED)]);
    for (flags, configurations) in
        [("function", 4), ("annotation", 8), ("annotation --samples 3", 3)]
    {
        let command = format!("measure --rounds 2 --analyses full --lattice --by {flags} a.js");
        let lattice = &folder.json(&command, 0)["lattice"];
        assert_eq!(lattice["configurations"], configurations);
        assert!(lattice["mean"].is_f64() && lattice["worst"].is_f64());
    }
}

#[test]
fn any_configuration_is_written_out() {
    let folder = Folder::with(&[("a.js", TYPED)]);
    let written = |flags| folder.run(&format!("measure a.js --write-configuration {flags}"));
    assert_eq!(text(&written("tt").stdout), TYPED);
    assert_eq!(text(&written("ut").stdout), TYPED.replace("(x: number): number", "(x)"));
    assert_eq!(text(&written("tut --by annotation").stdout), TYPED.replace("): number", ")"));
    assert!(text(&written("t").stderr).contains("`a.js` has 2: f, y"));
}

#[test]
fn bad_programs_are_named_and_the_others_go_on() {
    let folder = Folder::with(&[
        ("fails.js", "1;\n1 * true;\n"),
        ("random.js", "display(math_random());\n1;\n"),
        ("rejected.js", "const;\n"),
        ("good.js", SQUARE),
    ]);
    let files = "fails.js random.js rejected.js missing.js good.js";
    let report = folder.json(&format!("measure --rounds 2 --analyses none {files}"), 3);
    let errors = || report["programs"].as_array().unwrap().iter().map(|one| &one["error"]);
    let causes: Value = errors().map(|error| error["cause"].clone()).collect();
    assert_eq!(causes, json!(["failed", "unrepeatable", "rejected", "unreadable", null]));
    assert!(errors().next().unwrap()["message"].as_str().unwrap().starts_with("Line 2: "));
    assert!(errors().nth(3).unwrap()["message"].as_str().unwrap().starts_with("cannot read "));
    assert_eq!(report["analyses"]["none"]["executed"], 9);
}

#[test]
fn an_endless_program_meets_the_time_limit() {
    let output =
        Folder::with(&[("a.js", "while (true) {}\n")]).run("measure --time-limit 0.05 a.js");
    assert_eq!(output.status.code(), Some(4));
    assert!(text(&output.stderr).contains("cannot measure `a.js`: it ran past the time limit"));
}

#[test]
fn shards_are_merged() {
    let folder = Folder::with(&[("a.js", SQUARE), ("b.js", SQUARE)]);
    for shard in [1, 2] {
        let flags = format!("--shard {shard}/2 --store {shard}.jsonl --rounds 2 --analyses none");
        let part = folder.json(&format!("measure {flags} a.js b.js"), 0);
        assert_eq!(part["analyses"]["none"]["executed"], 9);
        assert_eq!(part["complete"], false);
    }
    let whole = folder.json("measure --merge 1.jsonl 2.jsonl", 0);
    assert_eq!(whole["analyses"]["none"]["executed"], 18);
    assert_eq!(whole["complete"], true);
    let table = folder.run("measure --merge 1.jsonl --format csv");
    assert!(text(&table.stdout).contains("\na.js,analysis,none,,,,5,5,9,"));
}

#[test]
fn each_mode_is_counted_as_the_casts_command_counts_it() {
    let folder = Folder::with(&[("a.js", HONEST)]);
    let flags = "--rounds 2 --analyses none --lattice --samples 2";
    let report = folder.json(&format!("measure --annotations deep,erase,enforce {flags} a.js"), 0);
    assert_eq!(report["compared_modes"], json!(["erase", "enforce", "deep"]));
    assert_eq!(report["complete"], true);
    for (mode, found) in report["modes"].as_object().unwrap() {
        let casts =
            folder.json(&format!("casts --run --analysis none --annotations {mode} a.js"), 0);
        assert_eq!(counts(&found["analyses"]["none"]), counts(&casts), "{mode}");
        assert!(found["analyses"]["none"]["to_untyped"]["ratio"].is_f64());
        assert_eq!(found["lattice"]["configurations"], 2);
    }
    let inserted = |mode: &str| report["modes"][mode]["analyses"]["none"]["inserted"].as_u64();
    assert!(inserted("erase") < inserted("enforce"));
}

#[test]
fn a_program_that_fails_in_one_mode_is_told_which() {
    let folder = Folder::with(&[("a.js", LIAR)]);
    let run = |modes| {
        folder.run(&format!("measure --rounds 2 --analyses none --annotations {modes} a.js"))
    };
    assert_eq!(run("erase,enforce").status.code(), Some(0));
    assert_eq!(run("deep,deep").status.code(), Some(1));
    let output = run("erase,enforce,deep");
    let expected = "`a.js`: it runs with `--annotations enforce`, but not with `deep`: Line 3: ";
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stderr).contains(expected), "{}", text(&output.stderr));
}

#[test]
fn a_store_keeps_to_its_modes() {
    let folder = Folder::with(&[("a.js", TYPED)]);
    let command = |modes, store| {
        format!("measure --rounds 2 --analyses none --annotations {modes} --store {store} a.js")
    };
    assert_eq!(folder.json(&command("deep", "1.jsonl"), 0)["options"]["annotations"], "deep");
    let both = folder.json(&command("enforce,deep", "2.jsonl"), 0);
    assert_eq!(folder.json("measure --merge 2.jsonl", 0)["compared_modes"], both["compared_modes"]);
    assert_eq!(folder.json(&command("deep,enforce", "2.jsonl"), 0)["complete"], true);
    for (modes, store) in [("enforce", "1.jsonl"), ("enforce,deep", "1.jsonl"), ("deep", "2.jsonl")]
    {
        let refusal = folder.run(&command(modes, store));
        assert!(text(&refusal.stderr).contains("it holds a different study"), "{modes}");
    }
}

#[test]
fn a_study_of_all_the_analyses_of_release_1_resumes_with_those() {
    let folder = Folder::with(&[("a.js", SQUARE)]);
    // This shard has no work, so the stores get only their settings and a plan.
    let run = |flags: &str| folder.run(&format!("measure --shard 2/2 {flags} a.js")).status.code();
    assert_eq!(run("--store 1.jsonl --analyses none,hm,logical,occurrence,soft,full"), Some(0));
    assert_eq!(run("--store 1.jsonl"), Some(0));
    assert_eq!(run("--store 1.jsonl --analyses none"), Some(2));
    assert_eq!(run("--store 2.jsonl --analyses none"), Some(0));
    assert_eq!(run("--store 2.jsonl"), Some(2));
}

#[test]
fn wrong_usage_is_refused_before_any_work() {
    let folder = Folder::with(&[("a.js", SQUARE)]);
    for arguments in [
        "measure --shard 0/2 a.js",
        "measure --rounds 1 a.js",
        "measure --analysis floor a.js",
        "measure --analyses floor a.js",
        "measure --html a.js a.js",
        "measure --html missing/a.html a.js",
        "measure --store a.js a.js",
        "measure --merge a.js",
        "run --format csv a.js",
    ] {
        let output = folder.run(arguments);
        assert_eq!((output.status.code(), text(&output.stdout)), (Some(2), ""), "{arguments}");
    }
    assert_eq!(folder.read("a.js"), SQUARE);
}
