//! `castoff profile` and `castoff trace`.

use std::fs;

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::Folder;

const PROCESSES: &str = include_str!("../../../../examples/processes.js");

/// The report on an expression with no space in it.
fn growth(folder: &Folder, expression: &str, flags: &str) -> Value {
    let words = format!("profile --format json --growth {expression} {flags} a.js");
    serde_json::from_str(&folder.run(&words).success()).unwrap()
}

#[test]
fn the_textbooks_processes_have_their_orders() {
    let folder = Folder::with(PROCESSES);
    for (expression, sizes, [calls, depth, pairs]) in [
        ("factorial(n)", "10,20,40,80", ["n", "n", "1"]),
        ("factorial_by_steps(n)", "10,20,40,80", ["n", "1", "1"]),
        ("fibonacci(n)", "5,10,15,20", ["exponential", "n", "1"]),
        ("fibonacci_by_steps(n)", "10,20,40,80", ["n", "1", "1"]),
        ("power(1,n)", "10,20,40,80", ["n", "n", "1"]),
        ("power_by_steps(1,n)", "10,20,40,80", ["n", "1", "1"]),
        ("power_by_squaring(1,n)", "10,20,40,80", ["log n", "log n", "1"]),
        ("power_by_squaring(1,n)", "10,100,1000,10000", ["log n", "log n", "1"]),
        ("insertion_sort(reverse(enum_list(1,n)))", "10,20,40,80", ["n^2", "n", "n^2"]),
        ("insertion_sort(enum_list(1,n))", "10,20,40,80", ["n", "1", "n"]),
        ("merge_sort(enum_list(1,n))", "10,20,40,80", ["n log n", "n", "n log n"]),
        ("merge_sort(build_list(math_sin,n))", "100,200,300,400", ["n log n", "n", "n log n"]),
    ] {
        let report = growth(&folder, expression, &format!("--sizes {sizes}"));
        let expected = json!({ "calls": calls, "depth": depth, "pairs": pairs });
        assert_eq!(report["growth"], expected, "{expression}: {}", report["sizes"]);
    }
}

#[test]
fn the_counts_are_the_output_and_the_programs_goes_aside() {
    let folder = Folder::with("const f = x => list(display(x));\npair(f(1), f(2));");
    let outcome = folder.run("profile --format json a.js");
    assert_eq!(outcome.stderr, "1\n2\n[[1, null], [2, null]]\n");
    let function = json!({ "name": "f", "file": "a.js", "line": 1, "calls": 2, "pairs": 2 });
    let expected = json!({ "calls": 2, "depth": 1, "pairs": 3, "functions": [function] });
    assert_eq!(serde_json::from_str::<Value>(&outcome.success()).unwrap(), expected);
    let table = "\
function              calls  pairs
f (a.js:1)                2      2
outside any function      0      1

Calls: 2   Depth: 1   Pairs: 3
";
    assert_eq!(folder.run("profile a.js").success(), table);
}

#[test]
fn a_program_that_fails_is_reported_as_far_as_it_got() {
    let outcome = Folder::with("const f = x => head(x); f(1);").run("profile --format short a.js");
    outcome.assert_fails(1, "`head` needs a pair");
    assert_eq!(outcome.stdout, "Calls: 1   Depth: 1   Pairs: 0\n");
}

#[test]
fn a_size_that_meets_a_limit_is_reported_and_the_others_count() {
    let folder = Folder::with(PROCESSES);
    let report = growth(&folder, "factorial(n)", "--stack-limit 1 --sizes 10,9000000,20,40");
    assert_eq!(report["sizes"][1]["calls"], Value::Null);
    assert!(report["sizes"][1]["error"].as_str().unwrap().contains("stack"), "{report}");
    assert_eq!(report["sizes"][3], json!({ "n": 40, "calls": 40, "depth": 40, "pairs": 0 }));
    assert_eq!(report["growth"]["depth"], "n");
    let only_one = folder.run("profile --growth factorial(n) --stack-limit 1 --sizes 9000000 a.js");
    only_one.assert_fails(4, "stack");
}

#[test]
fn each_size_starts_afresh_and_the_program_is_heard_once() {
    let program = "const n = 2; let known = 0; display(n);
        function f(k) { if (known < k * n) { known = known + 1; f(k); } }";
    let outcome = Folder::with(program).run("profile --growth f(n) --sizes 1,2,3 a.js");
    assert_eq!(outcome.stderr, "2\n");
    let table = "\
n     calls  depth  pairs
1         3      3      0
2         5      5      0
3         7      7      0
fits      n      n      1
";
    assert!(outcome.stdout.starts_with(table), "{}", outcome.stdout);
}

#[test]
fn the_plots_name_the_orders_and_keep_the_expression_as_text() {
    let folder = Folder::with(PROCESSES);
    growth(&folder, "factorial(n)<1", "--html g.html --svg g.svg");
    for name in ["g.html", "g.svg"] {
        let text = fs::read_to_string(folder.0.path().join(name)).unwrap();
        for part in ["factorial(n)&lt;1", "calls: fits n<", "pairs: fits 1<", "n = 80: 80"] {
            assert!(text.contains(part), "{name} lacks {part}");
        }
    }
}

#[test]
fn a_wrong_request_names_its_cause() {
    let folder = Folder::with(PROCESSES);
    folder.run("profile --growth factorial(m) a.js").assert_fails(3, "`m`");
    folder.run("profile --growth head(n) a.js").assert_fails(1, "`head` needs a pair");
    folder.run("profile --growth ; a.js").assert_fails(2, "needs an expression");
    folder.run("profile --growth n --sizes -1,2 a.js").assert_fails(2, "a whole number from 0");
    folder.run("profile --growth n --sizes 1,x a.js").assert_fails(2, "--sizes");
    folder.run("profile --svg g.svg a.js").assert_fails(2, "--growth");
    folder.run("profile --growth n --html no/g.html a.js").assert_fails(2, "cannot write");
    folder.run("trace --only factorail a.js").assert_fails(2, "no function `factorail`");
}

#[test]
fn a_trace_can_be_kept_to_some_functions_and_lines() {
    let folder = Folder::with(PROCESSES);
    let column = "step(1, 2)\nstep(2, 3)\nstep(6, 4)\n=> 6\n12\n";
    assert_eq!(folder.run("trace --only step a.js").success(), column);
    let start = "factorial(3)\n  factorial(2)\n... the trace stops after 2 lines\n12\n";
    assert_eq!(folder.run("trace --lines 2 a.js").success(), start);
}

#[test]
fn a_trace_in_json_is_one_object_even_if_the_program_fails() {
    let folder = Folder::with("const f = x => 1 + x; display(f(1)); f(2); head(null);");
    let outcome = folder.run("trace --format json --lines 2 a.js");
    let steps = json!([
        { "kind": "call", "depth": 1, "name": "f", "arguments": ["1"] },
        { "kind": "result", "depth": 1, "name": "f", "value": "2" },
        { "kind": "stop", "lines": 2 },
    ]);
    let printed: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!((outcome.exit, printed), (Some(1), json!({ "steps": steps })));
    assert!(outcome.stderr.starts_with("2\n"), "{}", outcome.stderr);
}
