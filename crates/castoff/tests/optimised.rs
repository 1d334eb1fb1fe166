//! Tests that read the optimised code, so that losing an optimisation fails a test.

use castoff::{Input, Options, Stage};

/// A size that the optimiser cannot see.
const SIZE: &str = "const n = math_floor(math_random() * 1000);";

fn listing(stage: Stage, program: &str) -> String {
    let input = Input::new("a.js", format!("{SIZE}\n{program}"));
    castoff::emit(stage, &input, &Options::default(), None).unwrap()
}

/// The SSA of the function `f`, or its Cranelift IR.
fn code_of_f(stage: Stage, program: &str) -> String {
    let listing = listing(stage, program);
    let start = listing.find(" f -> ").or(listing.find(" is f\n")).expect(&listing);
    listing[start..].split("\n}\n").next().unwrap().to_owned()
}

#[track_caller]
fn assert_code(code: &str, present: &[&str], absent: &[&str]) {
    for text in present {
        assert!(code.contains(text), "no `{text}` in {code}");
    }
    for text in absent {
        assert!(!code.contains(text), "`{text}` in {code}");
    }
}

/// The block of a listing that has `text`.
fn block_with<'c>(code: &'c str, text: &str) -> &'c str {
    code.split("\nb").find(|block| block.contains(text)).expect(code)
}

#[test]
fn a_loop_keeps_its_numbers_unboxed() {
    let program = "function f(n) {
                       let sum = 0.5;
                       for (let i = 0; i < n; i = i + 1) { sum = sum + i / 3; }
                       return sum;
                   }
                   f(n);";
    let code = code_of_f(Stage::Opt, program);
    assert_code(
        &code,
        &["Add<Integer>", "Less<Integer>", "Add<Float>"],
        &["Guard<", "Is<", ": any"],
    );
    assert_code(&code_of_f(Stage::Clif, program), &["(i64) -> f64"], &["bitcast", "call", "store"]);
}

#[test]
fn a_closure_and_a_pair_that_do_not_escape_are_not_allocated() {
    let program = "const twice = (g, x) => g(g(x));
                   function f(n) {
                       let sum = 0;
                       for (let i = 0; i < n; i = i + 1) {
                           const k = i * 2;
                           sum = sum + head(pair(twice(x => x + k, i), null));
                       }
                       return sum;
                   }
                   f(n);";
    assert_code(&code_of_f(Stage::Opt, program), &["Add<Integer>"], &["Make", "call"]);
}

#[test]
fn an_array_is_packed_as_tightly_as_all_its_elements_allow() {
    for (element, format) in [
        ("i % 2 === 0", "() of flags\n"),
        ("i % 100 - 50", "() of I8\n"),
        ("i * 3", "() of I16\n"),
        ("i * i", "() of I32\n"),
        ("i * 4294967296", "() of I64\n"),
        ("i / 2", "()\n"),
        ("-i", "()\n"),
        ("i < 9 ? i : null", "()\n"),
    ] {
        let program = format!(
            "function f(a) {{ for (let i = 0; i < n; i = i + 1) {{ a[i] = {element}; }} return a; }}
             display(head(pair(f([]), 0)));"
        );
        assert_code(&listing(Stage::Opt, &program), &[&format!("MakeArray{format}")], &[]);
    }
}

#[test]
fn a_loop_checks_its_bounds_once() {
    let program = "function f(a, high) {
                       let low = 0;
                       while (low < high) {
                           const t = a[low]; a[low] = a[high]; a[high] = t;
                           low = low + 1; high = high - 1;
                       }
                   }
                   f([1, 2, 3], n);";
    let code = code_of_f(Stage::Opt, program);
    assert_code(&code, &["Reaches", "SetElement"], &[]);
    assert_code(block_with(&code, "SetSlot"), &["= Slot"], &["Element", "Reaches"]);
}

#[test]
fn a_variable_that_functions_assign_stays_in_a_register() {
    let program = "let count = 0;
                   function bump() { count = count + 1; }
                   function f(n) { for (let i = 0; i < n; i = i + 1) { bump(); } }
                   f(n);
                   count;";
    let code = listing(Stage::Opt, program);
    assert_code(&code, &["LoadGlobal", "StoreGlobal"], &["Add<Float>"]);
    assert_code(block_with(&code, "Add<Integer>"), &[], &["Global"]);
}

#[test]
fn a_square_in_a_test_bounds_its_root() {
    let program = "function f(n) { let i = 0; while (i * i <= n) { i = i + 1; } return i; } f(n);";
    assert_code(
        block_with(&listing(Stage::Opt, program), "Add<"),
        &["Multiply<Integer>"],
        &["Float", "Rounded"],
    );
}

#[test]
fn a_chain_of_tests_is_a_jump_table() {
    let letters = ["\"a\"", "\"b\"", "\"c\"", "\"d\"", "\"e\"", "\"f\""];
    for (subject, keys) in [("n", ["0", "1", "2", "3", "4", "5"]), ("stringify(n)", letters)] {
        let tests = keys.map(|key| format!("x === {key} ? display({key}) : ")).concat();
        let program = format!("const f = x => {tests} x; f({subject});");
        assert_code(&code_of_f(Stage::Clif, &program), &["br_table"], &[]);
    }
}

#[test]
fn independent_rounds_run_in_vectors_and_a_sum_does_not() {
    let program = |body: &str| {
        format!(
            "function f(a, b) {{ let s = 0; for (let i = 0; i < n; i = i + 1) {{ {body} }} return s; }}
             f([0.5], [1.5]);"
        )
    };
    let code = |body| code_of_f(Stage::Clif, &program(body));
    assert_code(&code("a[i] = a[i] * 2 + b[i + 1];"), &["f64x2"], &[]);
    assert_code(&code("a[i + 1] = a[i] * 2;"), &[], &["f64x2"]);
    assert_code(&code("s = s + a[i];"), &[], &["f64x2"]);
}

#[test]
fn a_number_that_was_an_index_is_an_integer() {
    let program = "function f(a) {
                       let at = 0;
                       while (a[at] !== undefined) { at = 2 * at + 1; }
                       return at;
                   }
                   f([n, n]);";
    let code = listing(Stage::Opt, program);
    assert_code(block_with(&code, "Add<"), &["Multiply<Integer>"], &["Float"]);
}

#[test]
fn half_of_an_even_number_is_an_integer() {
    let code = |first: &str| {
        let body = format!("for (let i = {first}; i < n; i = i * 2) {{ display(i / 2); }}");
        listing(Stage::Opt, &body)
    };
    assert_code(&code("2"), &["Quotient<2>"], &["Divide"]);
    assert_code(&code("1"), &["Divide"], &["Quotient"]);
}

#[test]
fn a_recursion_stays_between_its_start_and_its_end() {
    let program = "function f(at) { if (at !== 81) { f(at + 1); display(at % 9); } } f(0);";
    assert_code(&code_of_f(Stage::Opt, program), &["..=81):"], &["Rounded"]);
}

#[test]
fn a_tree_of_calls_tests_for_a_leaf_before_each_call() {
    let code = code_of_f(Stage::Opt, "const f = x => x < 2 ? x : f(x - 1) + f(x - 2); f(n);");
    let calling: Vec<_> = code.split("\nb").filter(|block| block.contains("call f")).collect();
    assert!(calling.len() >= 2, "{code}");
    // Each call has a block to itself, beside that of the base case.
    assert!(calling.iter().all(|block| block.lines().count() == 3), "{code}");
}

#[test]
fn a_search_finds_its_arrays_once_for_all_the_rounds_that_call_nothing() {
    let program = "const taken = [false, false, false];
                   function f(depth) {
                       for (let i = 0; i < n; i = i + 1) {
                           if (!taken[i]) { taken[i] = true; f(depth + 1); taken[i] = false; }
                       }
                   }
                   f(0);";
    assert_code(block_with(&code_of_f(Stage::Opt, program), "= Element"), &[], &["View", "Global"]);
}

#[test]
fn an_element_that_is_proved_to_be_there_is_read_with_no_test() {
    let program = "function f(a, last) {
                       let s = 0;
                       for (let i = 0; i <= last; i = i + 1) { s = s + a[display(i)]; }
                       return s;
                   }
                   const a = [];
                   for (let i = 0; i < n; i = i + 1) { a[i] = i / 2; }";
    let proved = code_of_f(Stage::Opt, &format!("{program} f(a, n - 1); f(a, n - 2);"));
    assert_code(&proved, &["Slot"], &["Element", "Guard<", "Reaches"]);
    let too_far = code_of_f(Stage::Opt, &format!("{program} f(a, n - 1); f(a, n);"));
    assert_code(&too_far, &["Element", "Guard<"], &[]);

    let input = Input::new("a.js", format!("{SIZE} {program} f(a, n - 1);"));
    let options = Options { audit: true, ..Options::default() };
    assert_code(&castoff::emit(Stage::Opt, &input, &options, None).unwrap(), &["Reaches"], &[]);
}

#[test]
fn a_deep_cast_leaves_an_array_packed() {
    let program = "function total(a: number[]) { return a[0] + a[1]; }
                   function move(a, i) { a[0] = a[i]; }
                   const a = [1, 2];
                   move(a, get_time() % 3);
                   total(a);";
    let input = Input::new("a.js", program).enforced_deeply();
    let code = castoff::emit(Stage::Opt, &input, &Options::default(), None).unwrap();
    assert_code(&code, &["Deep(Cast", "MakeArray(1, 2) of I8"], &[]);
}
