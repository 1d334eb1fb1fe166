//! The largest and deepest programs, and the default limits. All run in 2 GB of address space.

use castoff::ANALYSES;
use castoff::source::MAX_FILE_BYTES;

use crate::Folder;

/// The nesting that is promised to compile.
const DEEP: usize = 5000;
const TOO_DEEP: usize = 100_000;

fn chain_of_else_if(levels: usize) -> String {
    let links: String =
        (1..=levels).map(|n| format!("if (x === {n}) {{ return {n}; }} else ")).collect();
    format!("function f(x) {{ {links} {{ return 0; }} }} f({levels});")
}

fn chain_of_plus(levels: usize) -> String {
    format!("const f = x => 0{}; f(1);", " + x".repeat(levels))
}

fn parentheses(levels: usize) -> String {
    format!("{}{levels}{};", "(".repeat(levels), ")".repeat(levels))
}

fn blocks(levels: usize) -> String {
    format!("{}{levels};{}", "{".repeat(levels), "}".repeat(levels))
}

/// Each program's value is its number of levels.
fn test_nesting(program: fn(usize) -> String) {
    let folder = Folder::with(program(DEEP)).and("b.js", program(TOO_DEEP));
    for analysis in ANALYSES {
        let outcome = folder.run(&format!("a.js --analysis {}", analysis.name()));
        assert_eq!(outcome.success(), format!("{DEEP}\n"));
    }
    folder.run("b.js").assert_fails(3, "nested");
}

#[test]
fn else_if_nests_up_to_a_limit() {
    test_nesting(chain_of_else_if);
}

#[test]
fn plus_nests_up_to_a_limit() {
    test_nesting(chain_of_plus);
}

#[test]
fn parentheses_nest_up_to_a_limit() {
    test_nesting(parentheses);
}

#[test]
fn blocks_nest_up_to_a_limit() {
    test_nesting(blocks);
}

#[test]
fn loops_nest_deeply() {
    let heads: String =
        (0..1000).map(|n| format!("for (let i{n} = 0; i{n} < 1; i{n} = i{n} + 1) {{")).collect();
    let program = format!("let s = 0; {heads} s = s + 1; {} s;", "}".repeat(1000));
    assert_eq!(Folder::with(program).run("a.js").success(), "1\n");
}

/// So many pointers live so long that the code generator pins them in their slots.
#[test]
fn a_function_holds_many_pointers_across_many_collections() {
    let each = |line: fn(usize) -> String| (0..400).map(line).collect::<String>();
    let program = format!(
        "function f(rows) {{ let s = 0; {} for (let i = 0; i < 3; i = i + 1) {{ {} }} return s; }} f([]);",
        each(|n| format!("const a{n} = [stringify({n})]; rows[{n}] = a{n};")),
        each(|n| format!("s = s + parse_int(a{n}[i], 10); rows[{n}][i + 1] = stringify(i);")),
    );
    let sum = (0..400).sum::<usize>() + 400;
    assert_eq!(Folder::with(program).run("--gc-stress a.js").success(), format!("{sum}\n"));
}

#[test]
fn every_command_takes_a_deep_program() {
    let folder = Folder::with(chain_of_plus(DEEP) + &blocks(DEEP));
    for command in ["check", "types", "casts --all", "emit ast", "emit core", "emit opt"] {
        folder.run(&format!("{command} a.js")).success();
    }
}

#[test]
fn a_file_may_be_as_large_as_the_limit_and_no_larger() {
    let largest = format!("1;//{}", "x".repeat(MAX_FILE_BYTES - 4));
    let folder = Folder::with(&largest)
        .and("b.js", largest + "x")
        .and("c.js", "import { x } from './b.js';");
    assert_eq!(folder.run("a.js").success(), "1\n");
    folder.run("b.js").assert_fails(3, "`b.js` is larger than the limit of 16 MiB");
    folder.run("c.js").assert_fails(3, "`b.js` is larger than the limit of 16 MiB");
    folder.run("/dev/zero").assert_fails(3, "larger than the limit");
}

#[test]
fn runaway_recursion_meets_the_default_stack_limit() {
    let outcome = Folder::with("const f = n => 1 + f(n + 1); f(0);").run("a.js");
    outcome.assert_fails(4, "the stack limit of 512 MiB");
}

#[test]
fn runaway_recursion_that_builds_a_list_meets_the_memory_limit() {
    for body in ["pair(n, f(n + 1))", "n === 0 ? null : pair(n, pair(n, f(n + 1)))"] {
        let folder = Folder::with(format!("const f = n => {body}; f(1);"));
        let outcome = folder.run("--memory-limit 4 --time-limit 60 a.js");
        outcome.assert_fails(4, "the memory limit of 4 MiB");
    }
}

/// Each of the conditionals joins each of the variables, and each of those takes a word.
#[test]
fn a_frame_above_the_stack_limit_meets_it_in_a_function_that_calls_nothing() {
    let each = |line: fn(usize) -> String| (0..280).map(line).collect::<String>();
    let program = format!(
        "function f(c) {{ {} {} {} {} {} return c {}; }} f(math_random() * 999);",
        each(|i| format!("let v{i} = c + {i}.5;")),
        "v0 = v0 * c + 1.5;".repeat(6100),
        each(|i| format!("if (c > {i}) {{")),
        each(|i| format!("v{i} = v{i} / 3;")),
        each(|_| "} else { c = c * 3; }".to_owned()),
        each(|i| format!("+ v{i}")),
    );
    let outcome = Folder::with(program).run("--analysis none --stack-limit 1 a.js");
    outcome.assert_fails(4, "the stack limit of 1 MiB");
}

#[test]
fn endless_allocation_meets_the_default_memory_limit() {
    let outcome = Folder::with("const f = xs => f(pair(1, xs)); f(null);").run("a.js");
    outcome.assert_fails(4, "the memory limit of 512 MiB");
}

#[test]
fn a_limit_above_what_the_system_gives_is_an_error() {
    let folder = Folder::with("const a = []; for (let i = 0; true; i = i + 1) { a[i] = i; }");
    if cfg!(target_os = "linux") {
        folder.run("--stack-limit 4000 a.js").assert_fails(4, "the system's memory limit");
        folder.run("--memory-limit 4000 a.js").assert_fails(4, "the system's memory limit");
    }
}
