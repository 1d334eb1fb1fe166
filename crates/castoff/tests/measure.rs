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

/// `b.js` runs first, although `main.js` names `a.js` first. `c.js` has no types.
const MODULES: &[(&str, &str)] = &[
    (
        "main.js",
        "import { f } from \"./a\";\nimport { k } from \"./c.js\";\nconst y: number = f(k);\ny;\n",
    ),
    ("a.js", "import { g } from \"./b.js\";\nexport const f = x => g(x) as number;\n"),
    ("b.js", "type N = number;\nexport function g(x: N): N { return x; }\n"),
    ("c.js", "export const k = 1;\n"),
];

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

/// One key of each object in an array.
fn each(objects: &Value, key: &str) -> Value {
    objects.as_array().unwrap().iter().map(|object| object[key].clone()).collect()
}

/// How many casts a configuration of the first program keeps.
fn kept(report: &Value, letters: &str) -> u64 {
    let mut points = report["programs"][0]["configurations"].as_array().unwrap().iter();
    points.find(|point| point["configuration"] == letters).unwrap()["kept"].as_u64().unwrap()
}

const LATTICE: &str = "measure --rounds 2 --analyses none --analysis none --lattice";

#[test]
fn by_module_each_file_is_a_unit_and_the_bottom_has_no_types() {
    let folder = Folder::with(MODULES);
    let report = folder.json(&format!("{LATTICE} --by module main.js"), 0);
    let program = &report["programs"][0];
    assert_eq!(each(&program["units"], "name"), json!(["b.js", "a.js", "c.js", "main.js"]));
    assert_eq!((&report["lattice"]["configurations"], program.get("fixed")), (&json!(16), None));
    let erased = &folder.json("casts --analysis none --annotations erase main.js", 0)["kept"];
    let bottom = erased.as_u64().unwrap();
    let added = ["uuuu", "tuuu", "utuu", "uutu", "uuut"].map(|one| kept(&report, one) - bottom);
    assert_eq!(added, [0, 2, 1, 0, 1]);
}

#[test]
fn by_function_the_report_says_which_types_stay() {
    let folder = Folder::with(MODULES);
    let run = |flags| folder.run(&format!("{LATTICE} --samples 2 {flags}main.js")).stdout;
    let (alone, with_imports) = (run(""), run("--imports "));
    for said in ["of 1 unit,", "has 1 `as`", "has 2 annotations in other files"] {
        assert!(text(&alone).contains(said), "{}", text(&alone));
    }
    let said = ["of 2 units,", "has 1 `as`", "annotations in"];
    assert_eq!(said.map(|it| text(&with_imports).contains(it)), [true, true, false]);
}

#[test]
fn a_configuration_of_several_files_is_written_out_and_spares_the_originals() {
    let folder = Folder::with(MODULES);
    let write =
        |flags| folder.run(&format!("measure main.js --by module --write-configuration {flags}"));
    assert!(text(&write("utuu").stdout).starts_with("// b.js\n\nexport function g(x) {"));
    assert!(text(&write("u").stderr).contains("has 4: b.js, a.js, c.js, main.js"));
    assert_eq!(write("uuuu --output .").status.code(), Some(2));
    assert_eq!(folder.read("b.js"), MODULES[2].1);
    assert_eq!(write("uuuu --output bottom").status.code(), Some(0));
    assert_eq!(text(&folder.run("run --variant default bottom/main.js").stdout), "1\n");
}

#[test]
fn a_study_by_module_starts_afresh_when_an_imported_file_changes() {
    let folder = Folder::with(MODULES);
    let command = format!("{LATTICE} --by module --samples 2 --store 1.jsonl main.js");
    let before = kept(&folder.json(&command, 0), "uuuu");
    fs::write(folder.0.path().join("c.js"), "export const k = 2 - 1;\n").unwrap();
    assert_eq!(kept(&folder.json(&command, 0), "uuuu"), before + 2);
}

#[test]
fn a_quarter_of_a_sample_goes_to_probes() {
    let program: String = (0..12).map(|n| format!("const x{n}: number = math_PI;\n")).collect();
    let folder = Folder::with(&[("a.js", &program)]);
    let lattice = &folder.json(&format!("{LATTICE} --samples 8 a.js"), 0)["lattice"];
    assert_eq!([&lattice["configurations"], &lattice["probes"]], [8, 2]);
}

/// Release 2 wrote the store, and here it has lost its last batch.
#[test]
fn a_lattice_of_release_2_resumes_with_its_own_sample() {
    let stored = include_str!("../../measure/tests/study/format2.jsonl");
    let plan: Value = serde_json::from_str(stored.lines().nth(2).unwrap()).unwrap();
    let program = plan["program"]["event"]["plan"]["text"].as_str().unwrap();
    let cut = stored.trim_end().rsplit_once('\n').unwrap().0.to_owned() + "\n";
    let folder = Folder::with(&[("tak.js", program), ("1.jsonl", &cut)]);
    let before = folder.json("measure --merge 1.jsonl", 0);
    let flags = "--annotations erase,enforce,deep --analyses full --rounds 2 --lattice --samples 4";
    let after = folder.json(&format!("measure {flags} --store 1.jsonl tak.js"), 0);
    assert_eq!(after["complete"], true);
    assert_eq!(after["sampling"], before["sampling"]);
    assert_eq!(after["analyses"], before["analyses"]);
}

#[test]
fn one_whole_lattice_is_printed_for_gtp_plot_and_anything_else_is_saved() {
    let folder = Folder::with(&[("a.js", TYPED)]);
    let run = |flags| folder.run(&format!("{LATTICE} --format gtp {flags}a.js"));
    let whole = run("").stdout;
    assert_eq!((&whole[..2], text(&whole).matches("\n  (").count()), (&b"#("[..], 4));
    assert_eq!(text(&run("--samples 2 ").stdout), "castoff-output/a_enforce\n");
    assert_eq!(folder.read("castoff-output/a_enforce/sample-0.tab").lines().count(), 2);
    let both = run("--annotations erase,deep --output out ");
    assert_eq!(text(&both.stdout), "out/a_erase.rktd\nout/a_deep.rktd\n");
    assert!(folder.read("out/a_deep.rktd").starts_with("#("));
    let part = run("--shard 1/2 ");
    assert!(part.stdout.is_empty() && text(&part.stderr).contains("needs every time of `a.js`"));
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
fn the_work_and_the_roots_are_those_of_the_casts_command() {
    let program = "const given = [1];\nconst xs: number[] = [];\n\
                   const put = i => { xs[i] = given[i * i]; };\nput(parse_int(\"0\", 10));\n\
                   function first(ys: number[]): number { return ys[0]; }\nfirst(xs);\n";
    let (folder, deep) = (Folder::with(&[("a.js", program)]), "--annotations deep a.js");
    let report =
        folder.json(&format!("measure --rounds 2 --analyses full --html a.html {deep}"), 0);
    let ours = &report["programs"][0]["analyses"]["full"]["roots"][0];
    let theirs = &folder.json(&format!("casts --run {deep}"), 0)["roots"][0];
    for key in ["/reason", "/casts", "/work", "/source/line", "/source/column"] {
        assert_eq!(ours.pointer(key).expect(key), theirs.pointer(key).expect(key), "{key}");
    }
    assert!(folder.read("a.html").contains("<code>given[i * i]</code> keeps "));
}

#[test]
fn an_untyped_file_still_exports_its_types() {
    let shapes = "type N = number;\nexport type P = Pair<N, N>;\n\
                  export function same<T>(x: T): T { return x; }\n";
    let main = "import { same, type P } from \"./shapes.js\";\n\
                const p: P = same(pair(1, 2));\nhead(p);\n";
    let folder = Folder::with(&[("shapes.js", shapes), ("main.js", main)]);
    let flags = "--by module --variant extended --annotations deep";
    let report = folder.json(&format!("{LATTICE} {flags} main.js"), 0);
    assert_eq!(kept(&report, "ut"), kept(&report, "uu") + 1);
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
        "measure --lattice --samples 4 --probes 3 a.js",
        "measure --format gtp a.js",
        "run --format gtp a.js",
        "run --format csv a.js",
    ] {
        let output = folder.run(arguments);
        assert_eq!((output.status.code(), text(&output.stdout)), (Some(2), ""), "{arguments}");
    }
    assert_eq!(folder.read("a.js"), SQUARE);
}
