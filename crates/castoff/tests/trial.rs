//! The trial of a large program: what it finishes, and what it leaves to the compiled code.

use castoff::trial::{self, Ready};
use castoff::{Captured, Checked, Input, Limits, Options};

const STEPS: usize = 100_000;

fn checked(input: &Input) -> Checked {
    castoff::check(input, &Options::default()).unwrap()
}

/// What a trial displays, and then the value.
fn tried(program: &str) -> Option<String> {
    let finished = trial::run(&checked(&Input::new("a.js", program)), &Options::default(), STEPS);
    finished.map(|it| it.output + &it.value)
}

/// A program with enough before it to count as large.
fn large(program: &str) -> Checked {
    let padding: String = (0..100).map(|i| format!("const f{i} = x => x + {i};\n")).collect();
    checked(&Input::new("a.js", padding + program))
}

#[test]
fn it_does_what_compiled_code_does() {
    for program in [
        "display(list(1, 'a', x => x)); 0 * -1;",
        "let n = 0; const up = () => { n = n + 1; return n; }; up(); display(up(), 'n:'); n;",
        "function f(a, ...rest) { return [a, rest]; } display(f(1)); f(...[1, 2], 3, ...pair(4, 5));",
        "const a = []; a[3] = 'c'; const p = pair(1, 2); p[2] = a; list(p, is_pair(p), is_pair([1, 2]));",
        "const copy = xs => is_null(xs) ? null : pair(head(xs), copy(tail(xs))); copy(enum_list(1, 5));",
        "function last(n: number): number { return n === 0 ? 7 : last(n - 1); } last(1000);",
        "list('ab' + 'c' === 'a' + 'bc', 'b' < 'a', NaN === NaN, 0 === -0, char_at('xy', 1), -7 % 2);",
        "for (let i = 0; i < 3; i = i + 1) { if (i === 1) { continue; } math_max(i, '5', true); }",
        "apply_in_underlying_javascript((a, b) => b, list(1, parse('x + 1;')));",
    ] {
        let compiled = castoff::compile(&Input::new("a.js", program), &Options::default()).unwrap();
        let mut console = Captured::default();
        let value = compiled.run(&mut console).unwrap();
        assert_eq!(tried(program), Some(console.output + &value), "{program}");
    }
}

#[test]
fn it_leaves_every_failure_to_compiled_code() {
    for program in [
        "display(1); head(null);",
        "error('no');",
        "[1][0.5];",
        "const f = () => x; const x = f();",
        "(x => x)(1, 2);",
        "function f(x): number { return g(x); } const g = x => x; f('a');",
    ] {
        assert_eq!(tried(program), None, "{program}");
    }
}

#[test]
fn it_stops_at_anything_that_a_second_run_could_not_repeat() {
    for call in ["prompt('?')", "math_random()", "get_time()", "draw_data(1)"] {
        assert_eq!(tried(&format!("{call}; 1;")), None, "{call}");
        assert_eq!(tried(&format!("false ? {call} : 1;")).as_deref(), Some("1"), "{call}");
    }
    assert_eq!(tried("import { show, heart } from 'rune'; show(heart); 1;"), None);
}

#[test]
fn it_ends_however_long_or_deep_the_program_runs() {
    for program in [
        "while (true) { }",
        "const f = () => 1 + f(); f();",
        "let s = 'ab'; while (true) { s = s + s; char_at(s, 0); }",
        "const a = []; a[4000000000] = 1; math_max(...a);",
        "let s = 'x'; for (let i = 0; i < 19; i = i + 1) { s = s + s; raw_display(s); } display(s);",
    ] {
        assert_eq!(tried(program), None, "{program}");
    }
}

#[test]
fn it_takes_no_program_with_deep_casts() {
    let input = Input::new("a.js", "const xs: number[] = [1]; 1;").enforced_deeply();
    assert_eq!(trial::run(&checked(&input), &Options::default(), STEPS), None);
}

#[test]
fn after_a_trial_that_does_not_end_the_program_starts_afresh() {
    let ready = Ready::soonest(large("display(1); prompt('?');"), &Options::default());
    let Ok(Ready::Loaded(mut loaded, _)) = ready else { panic!("a trial cannot ask") };
    let mut console = Captured { answers: ["yes".to_owned()].into(), ..Captured::default() };
    assert_eq!(loaded.run(&mut console).unwrap(), "\"yes\"");
    assert_eq!(console.output, "1\n");
}

#[test]
fn an_audit_or_a_lower_limit_gets_no_trial() {
    let limits = Limits { stack: 1 << 20, ..Limits::default() };
    let usual = Options::default;
    for options in [Options { audit: true, ..usual() }, Options { limits, ..usual() }] {
        assert!(matches!(Ready::soonest(large("1;"), &options), Ok(Ready::Loaded(..))));
    }
}
