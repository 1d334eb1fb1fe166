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
