//! Quick seeded batches of each campaign, and evidence that the harness finds what it is there for.

use std::process::{Command, Output};

use castoff::core::{
    ExprId, ExprKind, Facts, Kinds, Literal, Node, Primitive, Program, Shape, Statement, Target,
};
use castoff::source::{Chapter, Diagnostic};
use castoff::{ANALYSES, Analysis, Detail, Typing};
use castoff_fuzz::{
    Case, Fault, Mangled, Prediction, Printing, Script, Style, check_types, check_warnings,
    compare, generate, generate_deep, shrink_bytes,
};
use pretty_assertions::assert_eq;

fn fuzz(arguments: &[&str]) -> (Output, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_castoff-fuzz")).args(arguments).output().unwrap();
    let printed = String::from_utf8([&output.stdout[..], &output.stderr].concat()).unwrap();
    (output, printed)
}

#[test]
fn every_configuration_agrees() {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/findings");
    let (output, printed) =
        fuzz(&["programs", "--seeds", "0..24", "--jobs", "2", "--findings", folder]);
    assert!(output.status.success(), "{printed}");
    for expected in
        ["24 programs in", "ran to the end", "failed at run time", "printed types", " 0 findings"]
    {
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn deep_casts_blame_alike_in_every_configuration() {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/findings");
    let (output, printed) =
        fuzz(&["deep", "--seeds", "0..16", "--jobs", "2", "--findings", folder]);
    assert!(output.status.success(), "{printed}");
    for expected in ["ran to the end", "10 scripts as the oracle says", "refusals"] {
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn the_counts_agree_with_a_plain_interpreter() {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/findings");
    let (output, printed) =
        fuzz(&["counts", "--seeds", "0..24", "--jobs", "2", "--findings", folder]);
    assert!(output.status.success(), "{printed}");
    for expected in ["24 programs in", "ran to the end", "failed at run time", " 0 findings"] {
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn scripts_at_a_prompt_do_what_the_oracle_says() {
    let predictions = (0..60).map(|seed| Script::of(seed).predict().unwrap());
    let mut refusals = 0;
    for prediction in predictions.filter(|it| it.is_interactive) {
        if let Err(finding) = prediction.check(&[]) {
            panic!("{finding}\n{}", prediction.case.text);
        }
        refusals += prediction.refusals.len();
    }
    assert!(refusals >= 40, "only {refusals} steps were refused");
}

/// In this seed, a typed function makes a write after which the oracle stops, and then a wrong return.
#[test]
fn the_oracle_predicts_no_result_after_a_promise_has_lapsed() {
    let prediction = castoff_fuzz::deep_script(27919).unwrap().predict().unwrap();
    if let Err(finding) = prediction.check(&[]) {
        panic!("{finding}\n{}", prediction.case.text);
    }
}

/// With shallow casts in their place, a script lets a wrong value through.
#[test]
fn a_leak_is_caught_by_the_oracle_and_its_script_shrunk() {
    let leaks = |prediction: &Prediction| {
        let mut shallow = prediction.clone();
        shallow.case.text = shallow.case.text.replace("--annotations deep", "");
        !shallow.is_interactive
            && shallow.check(&[]).is_err_and(|finding| finding.fault == Fault::Oracle)
    };
    let script = (0..100).map(Script::of).find(|it| leaks(&it.predict().unwrap())).unwrap();
    let before = script.predict().unwrap().case.text;
    let small = script.shrink(leaks).predict().unwrap();
    assert!(small.case.text.len() < before.len() && leaks(&small), "{}", small.case.text);
    assert!(small.check(ANALYSES).is_ok(), "{}", small.case.text);
}

#[test]
fn deep_casts_blame_no_program_that_keeps_its_types() {
    for seed in 0..24 {
        let case = generate_deep(seed, 0).case();
        assert_eq!(case.run(ANALYSES[0]).error, "", "{}", case.text);
    }
}

#[test]
fn a_run_bears_out_every_warning() {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/findings");
    let (output, printed) =
        fuzz(&["warnings", "--seeds", "0..60", "--jobs", "2", "--findings", folder]);
    assert!(output.status.success() && printed.contains("warnings borne out"), "{printed}");
}

/// Says this of the value of every cast.
struct Alarmist(&'static str);

impl Analysis for Alarmist {
    fn name(&self) -> &str {
        "alarmist"
    }

    fn analyse(&self, program: &Program, _: Detail) -> Facts {
        let mut facts = Facts::default();
        let warnings = program.casts.values().map(|cast| Diagnostic::warning(cast.span, self.0));
        facts.report.warnings.extend(warnings);
        facts
    }
}

#[test]
fn a_false_warning_is_caught() {
    let fault = |text: &str, message| {
        let case = Case { chapter: 4, text: text.to_owned(), untyped: None };
        check_warnings(&case, &[&Alarmist(message)]).err().map(|finding| finding.fault)
    };
    let always_true = "this test is always true, so a branch cannot be reached";
    assert_eq!(fault("1 < 2 ? 3 : 4;", always_true), None);
    assert_eq!(fault("2 < 1 ? 3 : 4;", always_true), Some(Fault::Warning));
    assert_eq!(fault("const f = x => -x;", "this must fail"), None);
    assert_eq!(fault("const f = x => -x; f(1);", "this must fail"), Some(Fault::Warning));
}

/// Gives the types of the program in which each 7 is `null`.
struct Misreading;

impl Analysis for Misreading {
    fn name(&self) -> &str {
        "misreading"
    }

    fn analyse(&self, _: &Program, _: Detail) -> Facts {
        Facts::default()
    }

    fn types(&self, program: &Program) -> Typing {
        let mut misread = program.clone();
        for expr in misread.exprs.values_mut() {
            if matches!(expr.kind, ExprKind::Literal(Literal::Number(7.0))) {
                expr.kind = ExprKind::Literal(Literal::Null);
            }
        }
        ANALYSES[ANALYSES.len() - 1].types(&misread)
    }
}

#[test]
fn a_false_type_is_caught() {
    for (text, printing) in [
        ("const xs = list(1, pair(2, #));", Printing::Names),
        ("const a = [1]; a[3] = 2; a[2] = list(#);", Printing::Names),
        ("// --variant extended\nconst r = { a: { b: # } };", Printing::Names),
        ("function f(n) { return n < 0 ? \"a\" : #; } f(1);", Printing::Names),
        ("const f = x => 1; f(#);", Printing::Compiled),
    ] {
        let check = |number| {
            let case = Case { chapter: 4, text: text.replace('#', number), untyped: None };
            check_types(&case, &Misreading, printing).map_err(|finding| finding.fault)
        };
        assert!(check("6").is_ok_and(|seen| seen > 0), "{text}");
        assert_eq!(check("7"), Err(Fault::Type), "{text}");
    }
}

fn assert_agreement(seed: u64, style: Style) {
    let case = generate(seed, style).case();
    let agreement = compare(&case, &ANALYSES[ANALYSES.len() - 1..]);
    assert!(agreement.as_ref().is_ok_and(|it| it.runs > 1), "{agreement:?}\n{}", case.text);
}

#[test]
fn every_configuration_agrees_on_loops_over_arrays() {
    for seed in 0..6 {
        assert_agreement(seed, Style { tables: true, ..Style::of(seed) });
    }
}

#[test]
fn every_configuration_agrees_on_searches() {
    for seed in 0..12 {
        assert_agreement(seed, Style { searches: true, ..Style::of(seed) });
    }
}

#[test]
fn every_configuration_agrees_with_the_oracle_on_elements() {
    for seed in 0..20 {
        assert_agreement(seed, Style { elements: true, ..Style::of(seed) });
    }
}

#[test]
fn every_configuration_agrees_with_the_oracle_on_grids() {
    for seed in 0..30 {
        assert_agreement(seed, Style { grids: true, ..Style::of(seed) });
    }
}

#[test]
fn damaged_text_causes_no_panic() {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/findings");
    let (output, printed) =
        fuzz(&["text", "--seeds", "0..500", "--seconds", "3600", "--findings", folder]);
    assert!(output.status.success(), "{printed}");
    for expected in ["500 inputs in", "accepted", "rejected", " 0 findings"] {
        assert!(printed.contains(expected), "{printed}");
    }
}

#[test]
fn a_seed_gives_one_valid_program() {
    for seed in 0..150 {
        let [case, again] = [(); 2].map(|()| generate(seed, Style::of(seed)).case());
        assert_eq!(case.text, again.text);
        assert_eq!(Mangled::new(seed).bytes, Mangled::new(seed).bytes);
        if let Err(error) = case.erased().check() {
            panic!("seed {seed}: {error}\n{}", case.text);
        }
    }
}

#[test]
fn programs_with_records_imports_and_cycles_run() {
    let style = |seed| Style {
        chapter: Chapter::Four,
        records: true,
        imports: true,
        cycles: true,
        ..Style::of(seed)
    };
    let (mut output, mut finished) = (String::new(), 0);
    for seed in 0..16 {
        let case = generate(seed, style(seed)).case();
        let outcome = compare(&case, &[ANALYSES[ANALYSES.len() - 1]]).unwrap().outcome;
        assert!(case.files().0.is_some() && outcome.exit <= 1, "{}{}", case.text, outcome.error);
        finished += usize::from(outcome.exit == 0);
        output += &outcome.output;
    }
    assert!(finished >= 4 && output.contains("<circular>") && output.contains("tag"), "{output}");
}

/// The gradual guarantee.
#[test]
fn removing_annotations_changes_no_program_that_runs() {
    let default = ANALYSES[ANALYSES.len() - 1];
    let mut ran = 0;
    for seed in 0..40 {
        let case = generate(seed, Style { annotations: 80, ..Style::of(seed) }).case();
        let annotated = case.run(default);
        if annotated.exit == 0 && case.untyped.is_some() {
            assert_eq!(case.erased().run(default), annotated, "seed {seed}");
            ran += 1;
        }
    }
    assert!(ran >= 10, "only {ran} annotated programs ran");
}

/// Believes `if (is_number(x))` throughout its branch, and forgets that `x` may be assigned.
struct Forgetful;

impl Analysis for Forgetful {
    fn name(&self) -> &str {
        "forgetful"
    }

    fn analyse(&self, program: &Program, _: Detail) -> Facts {
        let kind = |expr| &program.exprs[program.uncast(expr)].kind;
        let variable = |expr: ExprId| match *kind(expr) {
            ExprKind::Read { variable, .. } => Some(variable),
            _ => None,
        };
        let mut facts = Facts::default();
        let mut believe = |tested, branch| {
            program.walk_block(branch, &mut |node| {
                let Node::Expr(expr) = node else { return };
                let ExprKind::Primitive { operands, .. } = kind(expr) else { return };
                for operand in
                    operands.iter().filter(|operand| variable(operand.value) == Some(tested))
                {
                    let number = Target::Shape(Shape::of(Kinds::NUMBER));
                    facts
                        .removed
                        .extend(operand.cast.filter(|&cast| program.casts[cast].target == number));
                }
            });
        };
        for function in program.functions.values() {
            program.walk_block(&function.body, &mut |node| {
                if let Node::Statement(Statement::If { test, then, .. }) = node
                    && let ExprKind::Primitive { primitive: Primitive::IsNumber, operands } =
                        kind(*test)
                    && let Some(tested) = variable(operands[0].value)
                {
                    believe(tested, then);
                }
            });
        }
        facts
    }
}

#[test]
fn an_unsound_analysis_is_caught_and_its_counterexample_shrunk() {
    let fails = |case: &Case| {
        // Compiling only where the analysis claims something keeps the search quick.
        let claims = |checked: castoff::Checked| {
            !Forgetful.analyse(&checked.program, Detail::Proofs).removed.is_empty()
        };
        case.check().is_ok_and(claims)
            && compare(case, &[&Forgetful]).is_err_and(|finding| finding.fault == Fault::Audit)
    };
    let mut programs = (0..2000).map(|seed| generate(seed, Style::of(seed)));
    let found = programs.find(|program| fails(&program.case())).expect("a counterexample");
    let before = found.to_string();
    let small = found.shrink(|program| fails(&program.case())).case();

    assert!(
        small.text.len() * 3 < before.len() && small.text.lines().count() <= 12,
        "{}",
        small.text
    );
    assert!(fails(&small) && small.text.contains("is_number"), "{}", small.text);
    assert_eq!(compare(&small, ANALYSES).unwrap().outcome.exit, 1);
}

#[test]
fn bytes_shrink_to_those_that_matter() {
    let fails = |bytes: &[u8]| bytes.contains(&b'(') && bytes.contains(&b'`');
    assert_eq!(shrink_bytes(b"const f = (x) => `x`;".to_vec(), fails), b"(`");
}

#[test]
fn bad_arguments_are_named() {
    let (output, printed) = fuzz(&["programs", "--seeds", "5..5"]);
    assert_eq!(output.status.code(), Some(2));
    assert!(printed.contains("two rising numbers"), "{printed}");

    let (output, printed) =
        fuzz(&["programs", "--seeds", "0..5", "--reference", "./no-such-command"]);
    assert_eq!(output.status.code(), Some(2));
    assert!(printed.contains("cannot start `./no-such-command`"), "{printed}");
}

#[cfg(unix)]
mod processes {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;
    use std::time::Duration;

    use castoff_fuzz::Worker;
    use castoff_pool::Launch;
    use pretty_assertions::assert_eq;

    use super::{Fault, fuzz};

    fn worker(script: &str, patience: Duration) -> Worker {
        Worker::new(Launch::new("sh", vec!["-c".into(), script.into()]), patience)
    }

    #[test]
    fn a_worker_that_dies_is_reported_and_replaced() {
        let script = "while read n; do [ $n = 0 ] && kill -KILL $$; echo $n; done";
        let mut worker = worker(script, Duration::from_secs(60));
        let finding = worker.ask::<u32>(&0).unwrap().unwrap_err();
        assert_eq!(finding.fault, Fault::Crash);
        assert!(finding.detail.contains("SIGKILL"), "{finding}");
        assert_eq!(worker.ask::<u32>(&7).unwrap().unwrap(), 7);
    }

    #[test]
    fn a_worker_that_never_answers_is_reported() {
        let mut worker = worker("while read n; do :; done", Duration::from_millis(10));
        assert_eq!(worker.ask::<u32>(&0).unwrap().unwrap_err().fault, Fault::Hang);
    }

    #[test]
    fn a_disagreement_with_the_reference_is_shrunk_and_saved() {
        let folder = tempfile::tempdir().unwrap();
        let reference = folder.path().join("reference");
        let answer = r#"{"exit": 0, "stdout": "undefined\n"}"#;
        fs::write(
            &reference,
            format!("#!/bin/sh\nwhile read -r _; do printf '%s\\n' '{answer}'; done\n"),
        )
        .unwrap();
        fs::set_permissions(&reference, fs::Permissions::from_mode(0o755)).unwrap();

        let (reference, findings) = (reference.to_str().unwrap(), folder.path().to_str().unwrap());
        let (output, printed) = fuzz(&[
            "programs",
            "--seeds",
            "3..4",
            "--reference",
            reference,
            "--findings",
            findings,
        ]);
        assert_eq!(output.status.code(), Some(1), "{printed}");
        let saved = fs::read_to_string(folder.path().join("program-3.js")).unwrap();
        let (program, note) = saved.split_once("// seed 3").unwrap();
        assert!(program.len() < 30 && note.contains("disagreement with the reference"), "{saved}");
    }
}
