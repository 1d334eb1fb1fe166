//! Programs that exhaust the budgets of the analyses that see one function at a time.

use crate::Folder;

#[test]
fn a_function_that_runs_out_of_budget_keeps_its_casts() {
    // A string moves one variable along in each round, so the loop needs as many rounds.
    const LENGTH: usize = 300;
    let declarations: String = (0..=LENGTH).map(|n| format!("let v{n} = 0;")).collect();
    let shifts: String = (0..LENGTH).map(|n| format!("v{n} = v{};", n + 1)).collect();
    let folder = Folder::with(format!(
        "const double = x => x * 2;
         function f(more) {{ {declarations} while (more()) {{ {shifts} v{LENGTH} = 'a'; }} return double(v0); }}
         double(1); f;"
    ));
    let casts = folder.run("casts --format short --analysis occurrence a.js").success();
    assert!(
        casts.contains("kept condition cast (boolean): the analysis ran out of budget"),
        "{casts}"
    );
    // What it would have passed to `double` is not known.
    assert!(casts.contains("a.js:1:21: kept operand cast"), "{casts}");
}

#[test]
fn an_exponential_type_is_refused_by_strict_checking_and_still_runs() {
    let unions: Vec<_> =
        (0..20).map(|n| format!("({{ a{n}: number }} | {{ b{n}: string }})")).collect();
    let folder =
        Folder::with(format!("const f = (x: {}) => is_number(x.a0); 1;", unions.join(" & ")));
    let flags = "--variant extended --analysis logical a.js";
    folder.run(&format!("check --strict {flags}")).assert_fails(3, "out of budget");
    assert_eq!(folder.run(&format!("run {flags}")).success(), "1\n");
}

#[test]
fn a_record_of_thousands_of_fields_is_typed_exactly_within_the_budget() {
    let fields: String = (0..3000).map(|n| format!("f{n}: {n}, ")).collect();
    let folder = Folder::with(format!(
        "const r = {{ {fields} f5: 'five', delete f6 }};
         const s = {{ ...{{ kept: true, f1: null }}, {fields} }};
         const all = [r.f0, r.f5, r.f6, r.f2999, s.kept, s.f1];
         r.f2999 * s.f1;"
    ));
    let flags = "--variant extended --analysis logical a.js";
    let types = folder.run(&format!("types {flags}")).success();
    assert!(types.ends_with("all: [0, \"five\", undefined, 2999, true, 1]\n"), "{types}");
    folder.run(&format!("check --strict {flags}")).success();
    assert_eq!(folder.run(&format!("run --audit {flags}")).success(), "2999\n");
}

#[test]
fn a_long_record_does_not_hide_a_write_among_its_fields() {
    let fields: String = (0..40).map(|n| format!("f{n}: {n}, ")).collect();
    let folder = Folder::with(format!(
        "const p = pair(1, 2);
         const r = {{ first: p, second: p, {fields} last: set_head(p, 'a') }};
         display(head(r.first)); -head(r.second);"
    ));
    for analysis in ["logical", "occurrence", "full"] {
        let outcome = folder.run(&format!("--variant extended --audit --analysis {analysis} a.js"));
        outcome.assert_fails(1, "needs a number");
    }
}
