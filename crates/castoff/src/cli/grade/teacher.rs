//! Finding the teacher's own slips. One in tests in Source stops the run, and one in a request gets a warning.

use castoff::source::{Diagnostic, Severity};
use castoff::{Error, ErrorKind};

use super::detail::{Detail, Spot};
use super::exercise::{Exercise, Expected, LONGEST_QUOTE, Program, TESTCASE, TESTS, Test};
use super::summary::{Summary, failure};
use super::value;
use super::verdict::Outcome;
use super::verdict::{Fault, FaultKind, Part, Trouble, Verdict, clipped};
use super::worker::Workers;
use crate::cli::report::Reporter;

/// The error that stops the run, with its places in the teacher's files.
pub fn refusal(details: &[Detail], exercise: &Exercise, solution: &Program) -> Error {
    let texts = exercise.texts(solution, &Program::default());
    let diagnostics = details.iter().map(|detail| texts.restore(detail)).collect();
    Error { kind: ErrorKind::Usage, ..Error::rejected(diagnostics, texts.sources) }
}

/// What to say of trouble with some `work` of the teacher's.
pub fn details(trouble: Trouble, work: &str) -> Vec<Detail> {
    let message = match trouble {
        Trouble::Faults(faults) => return faults.into_iter().map(|fault| fault.detail).collect(),
        Trouble::Timeout => format!("{work} takes longer than the time limit"),
        Trouble::NotRun(reason) => format!("no process could be started for {work}: {reason}"),
    };
    vec![Detail { message, ..Detail::default() }]
}

/// Takes the values of `as_in_solution` from the solution, and then fails unless it passes each test.
pub fn hold_to_solution(
    tests: &mut [Test],
    solution: &Program,
    exercise: &Exercise,
    workers: &Workers,
) -> Result<(), Error> {
    let is_open =
        |test: &Test| test.written.as_ref().is_some_and(|it| it.expected == Expected::FromSolution);
    let open: Vec<_> = (0..tests.len()).filter(|&index| is_open(&tests[index])).collect();
    let values = workers.run(exercise, open.iter().map(|&index| (&*solution.text, &tests[index])));
    for (&index, outcome) in open.iter().zip(values) {
        let test = &mut tests[index];
        match outcome {
            Ok(Verdict::Passed(answer)) if !value::is_data(&answer) => {
                let shown = clipped(answer.lines().next().unwrap_or_default(), LONGEST_QUOTE);
                let message = format!(
                    "`as_in_solution` can stand only for data, but the solution gives {shown}"
                );
                let help = "a function or a picture is equal only to itself, so test what it does";
                return Err(refusal(&[at(test, message, Some(help))], exercise, solution));
            }
            Ok(Verdict::Passed(answer)) => test.answer = answer,
            // It comes again below.
            _ => continue,
        }
        test.written.as_mut().expect("it is open").expected = Expected::Known;
    }

    let outcomes = workers.run(exercise, tests.iter().map(|test| (&*solution.text, test)));
    let mut errors: Vec<Detail> = Vec::new();
    for (index, (test, outcome)) in tests.iter().zip(outcomes).enumerate() {
        let subject = format!("the solution fails the test {:?}", test.name().unwrap_or_default());
        match (failure(test, &outcome), outcome) {
            (None, _) if !is_open(test) => {}
            (_, Err(Trouble::Faults(faults))) => {
                for Fault { mut detail, .. } in faults {
                    if !errors
                        .iter()
                        .any(|it| (&it.message, &it.spot) == (&detail.message, &detail.spot))
                    {
                        detail.notes.push(subject.clone());
                        errors.push(detail);
                    }
                }
            }
            (why, outcome) => {
                let why = why.unwrap_or_else(|| "it fails only now and then".to_owned());
                let varies = open.contains(&index) && matches!(outcome, Ok(Verdict::Wrong { .. }));
                let help = "with `as_in_solution`, each run must give the same value";
                errors.push(at(test, format!("{subject}: {why}"), varies.then_some(help)));
            }
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(refusal(&errors, exercise, solution)) }
}

fn at(test: &Test, message: String, help: Option<&str>) -> Detail {
    Detail::in_tests(test.written.as_ref().map(|it| it.place.clone()), message, help)
}

/// Warns of each test of a request that the solution fails.
pub fn try_solution(
    tests: &[Test],
    solution: &Program,
    exercise: &Exercise,
    workers: &Workers,
    reporter: &mut Reporter<'_>,
) {
    let outcomes = workers.run(exercise, tests.iter().map(|test| (&*solution.text, test)));
    for (index, (test, outcome)) in tests.iter().zip(outcomes).enumerate() {
        if let Some(why) = failure(test, &outcome) {
            let message = format!("the solution fails `testcases[{index}]`: {why}");
            reporter.warn(Diagnostic::warning(None, message));
        }
    }
}

/// Warns of each error in the text of the tests that a whole class meets. With no solution to try the
/// tests on, that is the only sign of a slip in a test's function.
pub fn warn_of_common_errors(
    exercise: &Exercise,
    summaries: &[Summary<'_>],
    reporter: &mut Reporter<'_>,
) {
    let Some(suite) = &exercise.suite else { return };
    let mut warned = Vec::new();
    for index in 0..summaries.first().map_or(0, |summary| summary.cases.len()) {
        // A submission that fails in its own text, or runs out of time, may never have come so far.
        let outcomes = || summaries.iter().map(|summary| &summary.cases[index].outcome);
        let is_in_tests = |Spot { part, bytes }: &Spot| {
            let is_wanted = |name: &String| suite.file.text.get(bytes.clone()) == Some(name);
            // A name that is lacking has had its own warning.
            [TESTS, TESTCASE].contains(&&**part) && !suite.wanted.iter().any(is_wanted)
        };
        let mut errors: Vec<_> =
            outcomes().flat_map(faults_of).map(|fault| &fault.detail).collect();
        errors.retain(|error| error.spot.as_ref().is_some_and(is_in_tests));
        let has_value = outcomes().any(Result::is_ok);
        let [first, _, ..] = errors[..] else { continue };
        if has_value
            || errors.iter().any(|it| it.spot != first.spot)
            || warned.contains(&&first.spot)
        {
            continue;
        }
        warned.push(&first.spot);
        let texts = exercise.texts(&Program::default(), &Program::default());
        let warning = Diagnostic { severity: Severity::Warning, ..texts.restore(first) };
        let note = "no submission gets past this, so try the tests on a `--solution`";
        reporter.show(&[warning.with_note(note)], &texts.sources);
    }
}

/// Warns of what is wrong with a request itself, as far as grading has brought that to light.
pub fn warn_of_request(
    exercise: &Exercise,
    tests: &[Test],
    summaries: &[Summary<'_>],
    reporter: &mut Reporter<'_>,
) {
    let mut warned = Vec::new();
    for (index, test) in tests.iter().enumerate() {
        if test.answer.starts_with("list(") {
            let message = format!(
                "`testcases[{index}].answer` starts with `list(`, but a list prints as `[1, [2, null]]`"
            );
            let help = "a request compares text, and tests in Source compare values";
            reporter.warn(Diagnostic::warning(None, message).with_help(help));
        }
        let faults: Vec<_> =
            summaries.iter().map(|it| faults_of(&it.cases[index].outcome)).collect();
        for fault in faults.iter().copied().flatten().filter(|fault| is_teachers(fault)) {
            let (Some(place), detail) = (&fault.place, &fault.detail) else { continue };
            let key = (if place.faulty == Part::Testcase { Some(index) } else { None }, detail);
            if warned.contains(&key) {
                continue;
            }
            warned.push(key);
            // A name may be one that some students have left out. It is a slip if no submission that
            // has come so far declares it.
            let has_it =
                |faults: &&[Fault]| faults.iter().any(|other| other.detail.spot == detail.spot);
            let ends_sooner = |faults: &&[Fault]| {
                faults.first().is_some_and(|first| {
                    first.place.as_ref().is_none_or(|it| it.running < place.running)
                })
            };
            if !faults.iter().all(|faults| has_it(faults) || ends_sooner(faults)) {
                continue;
            }
            let name = format!("testcases[{index}].program");
            let texts =
                exercise.texts(&Program::default(), &Program { name, text: test.program.clone() });
            let warning = Diagnostic { severity: Severity::Warning, ..texts.restore(detail) };
            let note = "this is in the teacher's part, and no submission gets past it";
            reporter.show(&[warning.with_note(note)], &texts.sources);
        }
    }
}

/// Whether a fault may be there whatever the submission is.
fn is_teachers(fault: &Fault) -> bool {
    fault.place.as_ref().is_some_and(|place| match place.running {
        Part::Prepend => true,
        Part::Student => false,
        Part::Postpend | Part::Testcase => {
            let is_static = fault.kind == FaultKind::Syntax
                || castoff_check::is_about_a_use(&Diagnostic::error(None, &fault.detail.message));
            place.faulty == place.running && is_static
        }
    })
}

fn faults_of(outcome: &Outcome) -> &[Fault] {
    if let Err(Trouble::Faults(faults)) = outcome { faults } else { &[] }
}
