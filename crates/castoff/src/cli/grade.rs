//! `castoff grade`: one submission or a class, against tests in Source or the request of the Source
//! Academy's autograder.
//!
//! Every test case is compiled and run afresh by a [`worker`] process, so nothing that a submission
//! does can end the run.

mod blame;
mod case;
mod class;
mod detail;
mod exercise;
mod files;
mod outline;
mod report;
mod request;
mod suite;
mod summary;
mod teacher;
mod value;
mod verdict;
mod worker;

use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use case::Setting;
use castoff::source::{Sources, Variant};
use castoff::{Error, ErrorKind, MemoryLoader, Options};
use castoff_source::words::counted;
use class::{Handout, Search, Submission};
use exercise::{Exercise, Program, Test};
use files::{read, read_teachers};
use report::feedback;
use request::Request;
use summary::{Case, Summary};
use verdict::{Fault, FaultKind, Trouble};
use worker::Workers;

use super::args::{Flags, Format};
use super::print::print;
use super::report::Reporter;

const EXAMPLES: &str = "\
Tests in Source are calls such as these:
  forbid(\"reverse\");
  test(\"a root\", () => sqrt(2), 1.41421, within(0.001), worth(2));
  test(\"is iterative\", () => sum_to(1000), as_in_solution, depth_at_most(5), calls_at_most(2000));

A test, or each part of a request's test case, has 3 seconds of processor time, unless
--time-limit or TIMEOUT (in milliseconds) says otherwise.

Examples:
  castoff grade --tests tests.js mine.js                              Try each test on one program
  castoff grade --tests tests.js --solution model.js class.zip        Grade a class
  castoff grade --tests tests.js --file main.js --feedback out class  Write each student a page
  castoff grade --format json request.json                            Answer as the autograder does";

/// The time for each part of a test case, unless another is asked for.
const USUAL_TIME_LIMIT: Duration = Duration::from_secs(3);

/// The stack of a test case, unless another is asked for. A larger one takes an endless recursion so
/// long to fill that the verdict, an error or a timeout, would depend on the machine's load.
const USUAL_STACK_LIMIT: usize = 64 << 20;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// With --tests, the students' programs, or folders or zip files of them; or else a request
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The tests: a file of Source, or a request of the Source Academy's autograder
    #[arg(long, value_name = "FILE")]
    tests: Option<PathBuf>,
    /// A model solution, which must pass the tests and gives the values of as_in_solution
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// The file to take from each student's folder [default: its one .js file]
    #[arg(long, value_name = "NAME", requires = "tests")]
    file: Option<String>,
    /// Write each student a page with every test
    #[arg(long, value_name = "FOLDER")]
    feedback: Option<PathBuf>,
    /// How many test cases to run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Start the CSV with a byte-order mark, which Excel needs to read names outside ASCII
    #[arg(long)]
    bom: bool,
}

pub fn command(
    arguments: &Arguments,
    mut options: Options<'_>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let time_limit = time_limit(options.limits.time.take())?;
    if flags.stack_limit.is_none() {
        options.limits.stack = USUAL_STACK_LIMIT;
    }
    options.loader = Arc::new(MemoryLoader::default());
    if options.language.variant == Variant::Auto {
        options.language.variant = Variant::Default;
    }
    if castoff_pool::is_worker() {
        return worker::serve(options, flags, time_limit)
            .map_err(|cause| Error::usage(cause.to_string()));
    }
    if arguments.bom && flags.format != Format::Csv {
        return Err(Error::usage("`--bom` marks a CSV file, so it needs `--format csv`"));
    }
    let path = match (&arguments.tests, &arguments.files[..]) {
        (Some(path), _) | (None, [path]) => path,
        _ => return Err(Error::usage("to grade several programs, give the tests with `--tests`")),
    };
    let file = read_teachers(path, reporter)?;
    let is_own = arguments.tests.is_none();
    let is_request = is_own || is_request(path, &file);
    let Request { mut exercise, student, mut tests } = if is_request {
        Request::parse(path, &file.text, is_own)?
    } else {
        let exercise =
            Exercise { chapter: options.language.chapter as usize, ..Exercise::default() };
        Request { exercise, student: None, tests: Vec::new() }
    };
    reporter.show(exercise.warning().as_slice(), &Sources::default());
    for path in &flags.prepend {
        exercise
            .prepended
            .push(Program { name: path.display().to_string(), text: read(path, reporter)? });
    }
    let language = options.language;
    Setting::new(&exercise, options, flags).check_globals()?;
    let solution =
        arguments.solution.as_ref().map(|path| read_teachers(path, reporter)).transpose()?;
    let submissions = match student {
        Some(text) => {
            let student = "student".to_owned();
            vec![Submission { file: file.name.clone(), student, is_found: false, text: Ok(text) }]
        }
        None => submissions(arguments, flags, reporter)?,
    };

    let workers = Workers::new(arguments.jobs);
    if !is_request {
        let (modules, solution) = (&flags.modules[..], solution.as_ref());
        let reader = suite::Reader {
            language,
            modules,
            solution,
            submissions: &submissions,
            workers: &workers,
        };
        tests = reader.read(file, &mut exercise, reporter)?;
    } else if let Some(solution) = &solution {
        teacher::try_solution(&tests, solution, &exercise, &workers, reporter);
    }
    if let Some(folder) = &arguments.feedback {
        feedback::prepare(folder)?;
    }
    let summaries = grade(&exercise, &tests, &submissions, &workers);
    if is_request {
        teacher::warn_of_request(&exercise, &tests, &summaries, reporter);
    } else if solution.is_none() {
        teacher::warn_of_common_errors(&exercise, &summaries, reporter);
    }
    publish(&summaries, arguments, flags.format, reporter)?;
    all_have_run(&summaries)
}

/// Whether a file of tests is JSON, and not Source.
fn is_request(path: &Path, file: &Program) -> bool {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("json") => true,
        Some("js") => serde_json::from_str::<serde_json::Map<_, _>>(&file.text).is_ok(),
        _ => file.text.trim_start().starts_with('{'),
    }
}

fn submissions(
    arguments: &Arguments,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<Vec<Submission>, Error> {
    let is_one_student = flags.format == Format::Gradescope;
    if is_one_student && arguments.files.len() > 1 {
        return Err(Error::usage(
            "Gradescope takes the results of one submission, so give one file or folder",
        ));
    }
    let Arguments { tests, solution, feedback, file, .. } = arguments;
    let own = [tests, solution, feedback].into_iter().flatten().chain(&flags.prepend);
    let skip = own.filter_map(|path| path.canonicalize().ok()).collect();
    let handed_out = tests.iter().chain(&flags.prepend).filter_map(|path| Handout::of(path));
    let handouts = handed_out.collect();
    let wanted = file.iter().flat_map(|name| name.split(['/', '\\']));
    let wanted = wanted.filter(|name| !matches!(*name, "" | ".")).map(str::to_owned).collect();
    Search { wanted, is_one_student, skip, handouts, reporter, unpacked: 0 }
        .submissions(&arguments.files)
}

/// Runs each test on each submission that has a program.
fn grade<'a>(
    exercise: &'a Exercise,
    tests: &'a [Test],
    submissions: &'a [Submission],
    workers: &Workers,
) -> Vec<Summary<'a>> {
    let programs = submissions.iter().flat_map(|submission| &submission.text);
    let cases = programs.flat_map(|program| tests.iter().map(move |test| (&**program, test)));
    let mut outcomes = workers.run(exercise, cases).into_iter();
    let summary = |submission: &'a Submission| {
        let cases = (1..).zip(tests).map(|(number, test)| {
            let outcome = match &submission.text {
                Ok(_) => outcomes.next().expect("each case has an outcome"),
                Err(why) => {
                    Err(Trouble::Faults(vec![Fault::unplaced(FaultKind::Syntax, why.clone())]))
                }
            };
            Case { number, test, outcome }
        });
        Summary { exercise, submission, cases: cases.collect() }
    };
    submissions.iter().map(summary).collect()
}

/// Prints the scores and writes the pages. If one of the two fails, the other is still done.
fn publish(
    summaries: &[Summary<'_>],
    arguments: &Arguments,
    format: Format,
    reporter: &Reporter<'_>,
) -> Result<(), Error> {
    let mark = if arguments.bom { "\u{feff}" } else { "" };
    let printed =
        print(&format!("{mark}{}", report::text(summaries, arguments.tests.is_none(), format)));
    if let Some(folder) = &arguments.feedback {
        feedback::write(folder, summaries)?;
        reporter.mention(&format!(
            "Wrote {} to {}",
            counted(summaries.len(), "page"),
            folder.display()
        ));
    }
    printed
}

/// Fails if some scores are incomplete.
fn all_have_run(summaries: &[Summary<'_>]) -> Result<(), Error> {
    let graded = summaries.iter().filter(|summary| summary.submission.text.is_ok());
    let cases: Vec<_> = graded.flat_map(|summary| &summary.cases).collect();
    let mut reasons = cases.iter().filter_map(|case| match &case.outcome {
        Err(Trouble::NotRun(reason)) => Some(reason),
        _ => None,
    });
    let Some(reason) = reasons.next() else { return Ok(()) };
    let (missed, all) = (1 + reasons.count(), cases.len());
    let message = format!(
        "the scores are incomplete: no process could be started for {missed} of {all} test cases: {reason}"
    );
    Err(Error::new(ErrorKind::Io(io::ErrorKind::Other), message))
}

fn time_limit(flag: Option<Duration>) -> Result<Duration, Error> {
    let variable = std::env::var_os("TIMEOUT").filter(|text| !text.is_empty());
    let (None, Some(text)) = (flag, variable) else { return Ok(flag.unwrap_or(USUAL_TIME_LIMIT)) };
    match text.to_str().and_then(|text| text.trim().parse().ok()) {
        Some(milliseconds @ 1..) => Ok(Duration::from_millis(milliseconds)),
        _ => Err(Error::usage("the variable `TIMEOUT` must be a positive number of milliseconds")),
    }
}
