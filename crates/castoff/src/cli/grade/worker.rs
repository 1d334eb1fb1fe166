//! Test cases as questions for the pool's workers, each of which runs a case on a new machine.
//!
//! A worker has its parent's arguments, and so its options. It is greeted with the exercise.

use std::borrow::Cow;
use std::cell::Cell;
use std::io;
use std::num::NonZeroUsize;
use std::time::Duration;

use castoff::{Input, Options};
use castoff_pool::{Deadline, Launch, NoAnswer};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::case::{Phase, Setting};
use super::exercise::{Exercise, Expected, TESTCASE, Test};
use super::suite::run::Runner;
use super::verdict::{Fault, FaultKind, Outcome, Part, Trouble, Verdict, clipped};
use crate::cli::args::Flags;
use crate::cli::fault::GRACE;

/// A value is cut to this many characters, since the parent keeps one for each case.
const LONGEST_VALUE: usize = 100_000;

/// How many times the time limit the sounds of a program may take to compute. They have a clock of
/// their own, since a correct program may play minutes of music that no test listens to.
const TIME_LIMITS_FOR_SOUNDS: u32 = 10;

const BAR: &str = "{bar:30} {pos}/{len} test cases {elapsed:>4}";

#[derive(Serialize, Deserialize)]
enum Job<'a> {
    /// Run a test on a submission.
    Case(Cow<'a, str>, Cow<'a, Test>),
    /// List the tests of a file, as [`Runner::list`] does.
    List { solution: String, text: String, sites: usize, stubs: Vec<String> },
}

/// The asking end.
pub struct Workers {
    launch: io::Result<Launch>,
    /// How many run at once.
    jobs: Option<NonZeroUsize>,
}

impl Workers {
    pub fn new(jobs: Option<NonZeroUsize>) -> Self {
        Self { launch: Launch::of_this_program(), jobs }
    }

    /// The outcome of each test on its submission.
    pub fn run<'a>(
        &self,
        exercise: &Exercise,
        cases: impl Iterator<Item = (&'a str, &'a Test)>,
    ) -> Vec<Outcome> {
        let jobs = cases.map(|(student, test)| Job::Case(student.into(), Cow::Borrowed(test)));
        self.ask(exercise, &Vec::from_iter(jobs))
    }

    pub fn list(
        &self,
        exercise: &Exercise,
        solution: &str,
        text: &str,
        sites: usize,
        stubs: Vec<String>,
    ) -> Result<Vec<String>, Trouble> {
        let job = Job::List { solution: solution.to_owned(), text: text.to_owned(), sites, stubs };
        self.ask(exercise, &[job]).remove(0)
    }

    fn ask<T: DeserializeOwned + Send + Sync>(
        &self,
        exercise: &Exercise,
        jobs: &[Job<'_>],
    ) -> Vec<Result<T, Trouble>> {
        let mut launch = match &self.launch {
            Ok(launch) => launch.clone(),
            Err(cause) => {
                return jobs.iter().map(|_| Err(Trouble::NotRun(cause.to_string()))).collect();
            }
        };
        (launch.greeting, launch.is_quiet) = (Some(json!(exercise)), true);
        let style = ProgressStyle::with_template(BAR).expect("the template is well formed");
        // It is drawn only on a terminal.
        let bar = ProgressBar::new(jobs.len() as u64)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        let answers = castoff_pool::ask_all(&launch, jobs, self.jobs, || bar.inc(1));
        let outcome = |answer: Result<Result<T, Vec<Fault>>, _>| match answer {
            Ok(outcome) => outcome.map_err(Trouble::Faults),
            Err(NoAnswer::OutOfTime) => Err(Trouble::Timeout),
            Err(NoAnswer::NotStarted(reason)) => Err(Trouble::NotRun(reason)),
            Err(NoAnswer::Died(death)) => {
                let explanation = format!("the process of this test case died {death}");
                Err(Trouble::Faults(vec![Fault::unplaced(FaultKind::Runtime, explanation)]))
            }
        };
        answers.into_iter().map(outcome).collect()
    }
}

/// Does the jobs that [`Workers`] sends to this process.
pub fn serve(options: Options<'_>, flags: &Flags, time_limit: Duration) -> io::Result<()> {
    let Some(exercise) = castoff_pool::receive::<Exercise>()? else { return Ok(()) };
    let (setting, deadline) = (Setting::new(&exercise, options, flags), Deadline::new()?);
    castoff_pool::reply(&())?;
    // What is left on the clock that stands still: that of the sounds, or during one the program's.
    let set_aside = Cell::new(Duration::ZERO);
    let begin = |phase| match phase {
        Phase::Compiling => deadline.allow(time_limit.saturating_add(GRACE)),
        Phase::Running => {
            set_aside.set(time_limit.saturating_mul(TIME_LIMITS_FOR_SOUNDS));
            deadline.allow(time_limit);
        }
        Phase::Sampling | Phase::Resumed => deadline.allow(set_aside.replace(deadline.left())),
    };
    let runner_for = |student: &str| {
        let suite = exercise.suite.as_ref().expect("tests in Source come with their file");
        Runner::new(&setting, suite, student, &begin)
    };
    // The tests of one submission come one after another.
    let mut latest: Option<Runner<'_>> = None;
    castoff_pool::serve(|job| match job {
        Job::List { solution, text, sites, stubs } => {
            json!(runner_for(&solution).list(&text, sites, &stubs))
        }
        Job::Case(student, test) => {
            let verdict = match &test.written {
                None => judge_by_text(&setting, &student, &test, &begin),
                Some(written) => {
                    latest.take_if(|runner| runner.student != student);
                    latest.get_or_insert_with(|| runner_for(&student)).judge(&test, written)
                }
            };
            json!(verdict.map(|verdict| shortened(verdict, &test)))
        }
    })
}

/// Runs a test case of a request.
fn judge_by_text(
    setting: &Setting<'_>,
    student: &str,
    test: &Test,
    begin: &dyn Fn(Phase),
) -> Result<Verdict, Vec<Fault>> {
    let mut case = setting.case(student);
    case.parts.push((Part::Testcase, Input::new(TESTCASE, &*test.program)));
    let actual = setting.run(&case, begin)?.value;
    if actual == test.answer {
        Ok(Verdict::Passed(actual))
    } else {
        Ok(Verdict::Wrong { expected: test.answer.clone(), actual })
    }
}

fn shortened(mut verdict: Verdict, test: &Test) -> Verdict {
    let is_an_answer =
        test.written.as_ref().is_some_and(|it| it.expected == Expected::FromSolution);
    let longest = LONGEST_VALUE.max(test.answer.len());
    match &mut verdict {
        _ if is_an_answer => {}
        Verdict::Passed(value) | Verdict::Costly { value, .. } => {
            *value = clipped(value, LONGEST_VALUE)
        }
        Verdict::Wrong { expected, actual } => {
            (*expected, *actual) = (clipped(expected, longest), clipped(actual, longest))
        }
    }
    verdict
}
