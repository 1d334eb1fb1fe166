//! How one submission has done, and the words for it that all the reports share.

use castoff::source::Colour;
use castoff_measure::render::visible;

use super::class::Submission;
use super::exercise::{Exercise, Program, Test};
use super::value;
use super::verdict::{Fault, Outcome, Part, Trouble, Verdict, clipped};

/// How many characters of a value, and of an explanation, a table or a CSV cell shows.
const LONGEST_VALUE: usize = 60;
const LONGEST_EXPLANATION: usize = 200;

/// How many characters a table shows on each side of the first difference between two values.
const CONTEXT: usize = 12;

/// How many characters of a value a full account shows, and how many errors of one test.
const LONGEST_FULL_VALUE: usize = 10_000;
const MOST_ERRORS: usize = 10;

/// What a test that has run out of time is told.
const OUT_OF_TIME: &str = "out of time";

/// What is said of a wrong value that looks right, as one rune looks like any other.
const LOOKALIKE: &str = "another value that prints the same, as far as it is shown";

pub struct Summary<'a> {
    pub exercise: &'a Exercise,
    pub submission: &'a Submission,
    pub cases: Vec<Case<'a>>,
}

pub struct Case<'a> {
    /// From 1.
    pub number: usize,
    pub test: &'a Test,
    pub outcome: Outcome,
}

/// All that a student is told of one test.
pub struct Account {
    pub call: String,
    pub expected: String,
    /// The value that came, or else the errors in full.
    pub came: Result<String, String>,
}

impl Case<'_> {
    pub fn passes(&self) -> bool {
        matches!(self.outcome, Ok(Verdict::Passed(_)))
    }

    pub fn has_run(&self) -> bool {
        !matches!(self.outcome, Err(Trouble::NotRun(_)))
    }

    pub fn score(&self) -> f64 {
        if self.passes() { self.test.score } else { 0.0 }
    }

    /// Its name, or else its number.
    pub fn title(&self) -> String {
        self.test.name().map_or_else(|| format!("test {}", self.number), str::to_owned)
    }

    pub fn failure(&self) -> Option<String> {
        failure(self.test, &self.outcome)
    }
}

/// What has gone wrong with a test, on one line.
pub fn failure(test: &Test, outcome: &Outcome) -> Option<String> {
    Some(match outcome {
        Ok(Verdict::Passed(_)) => return None,
        Ok(Verdict::Wrong { expected, actual }) if expected == actual => {
            format!("expected {}, but got {LOOKALIKE}", one_line(expected, LONGEST_VALUE))
        }
        Ok(Verdict::Wrong { expected, actual }) => {
            let mut both = [expected, actual].map(|text| shown(test, text));
            if test.written.is_some() {
                both = from_difference(both);
            }
            let [expected, actual] = both.map(|text| one_line(&text, LONGEST_VALUE));
            format!("expected {}, but got {actual}", test.with_tolerance(&expected))
        }
        Ok(Verdict::Costly { bound, cost, .. }) => {
            format!("expected {}, but got the right value with {cost}", bound.at_most())
        }
        Err(Trouble::Faults(faults)) => {
            let fault = faults.first()?;
            let place = fault.place.as_ref().map(|place| {
                let part = match place.faulty {
                    Part::Prepend => " of the prepended program",
                    Part::Student => "",
                    Part::Postpend => " of the postpended program",
                    Part::Testcase if test.written.is_some() => " of the tests",
                    Part::Testcase => " of the test",
                };
                format!("line {}{part}: ", place.line)
            });
            place.unwrap_or_default() + &one_line(&fault.explanation(), LONGEST_EXPLANATION)
        }
        Err(Trouble::Timeout) => OUT_OF_TIME.to_owned(),
        Err(Trouble::NotRun(reason)) => one_line(&not_run(reason), LONGEST_EXPLANATION),
    })
}

/// Two values from just before their first difference, if a table would cut them off before it.
fn from_difference(both: [String; 2]) -> [String; 2] {
    let common =
        both[0].chars().zip(both[1].chars()).take_while(|(left, right)| left == right).count();
    if common + CONTEXT <= LONGEST_VALUE {
        return both;
    }
    both.map(|text| "...".chars().chain(text.chars().skip(common - CONTEXT)).collect())
}

/// A request compares text, so there the layout of a value must be seen.
fn shown(test: &Test, value: &str) -> String {
    if test.written.is_some() { value::compact(value) } else { value.to_owned() }
}

pub fn not_run(reason: &str) -> String {
    format!("not run, as no process could be started: {reason}")
}

impl Summary<'_> {
    /// The score, and the most that it could be.
    pub fn scores(&self) -> [f64; 2] {
        let add =
            |[own, most]: [f64; 2], case: &Case<'_>| [own + case.score(), most + case.test.score];
        self.cases.iter().fold([0.0; 2], add)
    }

    /// The first test that is not passed, and why it is not. One that has not run comes before any
    /// other, since the score is then incomplete.
    pub fn first_failure(&self) -> Option<(&Case<'_>, String)> {
        let mut cases = self.cases.iter().filter(|case| !case.has_run()).chain(&self.cases);
        cases.find_map(|case| Some((case, case.failure()?)))
    }

    pub fn account(&self, case: &Case<'_>) -> Account {
        let test = case.test;
        let full = |value: &str| clipped(&shown(test, value), LONGEST_FULL_VALUE);
        let came = match &case.outcome {
            Ok(Verdict::Wrong { expected, actual }) if expected == actual => {
                Ok(LOOKALIKE.to_owned())
            }
            Ok(Verdict::Passed(value) | Verdict::Wrong { actual: value, .. }) => Ok(full(value)),
            Ok(Verdict::Costly { value, cost, .. }) => Ok(format!("{}, with {cost}", full(value))),
            Err(Trouble::Faults(faults)) => Err(self.diagnostics(case, faults)),
            Err(Trouble::Timeout) => Err(format!(
                "{OUT_OF_TIME}: look for a loop that never ends, or for work that is done again and again"
            )),
            Err(Trouble::NotRun(reason)) => Err(not_run(reason)),
        };
        let expected = match &case.outcome {
            Ok(Verdict::Wrong { expected, .. }) => expected,
            _ => &test.answer,
        };
        let mut expected = test.with_tolerance(&full(expected));
        for bound in test.written.iter().flat_map(|written| &written.bounds) {
            expected += &format!(", with {}", bound.at_most());
        }
        Account { call: test.program.clone(), expected, came }
    }

    /// Errors with the lines that they point at.
    fn diagnostics(&self, case: &Case<'_>, faults: &[Fault]) -> String {
        let Submission { file, text, .. } = self.submission;
        let name = file.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        let student = Program { name, text: text.clone().unwrap_or_default() };
        let texts = self
            .exercise
            .texts(&student, &Program { name: case.title(), text: case.test.program.clone() });
        let render =
            |fault: &Fault| texts.restore(&fault.detail).human(&texts.sources, Colour::Plain);
        let mut all: Vec<_> = faults.iter().take(MOST_ERRORS).map(render).collect();
        if faults.len() > MOST_ERRORS {
            all.push(format!("and {} more", faults.len() - MOST_ERRORS));
        }
        all.join("\n\n")
    }
}

impl Account {
    /// As plain text.
    pub fn text(&self) -> String {
        let Self { call, expected, came } = self;
        match came {
            Ok(value) => format!("Call:     {call}\nExpected: {expected}\nGot:      {value}"),
            Err(errors) => format!("Call:     {call}\nExpected: {expected}\n\n{errors}"),
        }
    }
}

pub fn one_line(text: &str, longest: usize) -> String {
    let text = clipped(text, longest);
    let lines: Vec<_> = text.lines().collect();
    lines.join(" ").chars().map(visible).collect()
}

pub fn out_of(scores: [f64; 2]) -> String {
    scores.map(decimal).join("/")
}

/// A score without the rounding error of a sum such as 0.1 + 0.2.
pub fn decimal(score: f64) -> String {
    format!("{score:.9}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
