//! A script: a program with one simple step on each line, so that the oracle can follow it.
//!
//! ```js
//! const v0 = pair(1, null);
//! const v1: (List<number> | List<string>) = id(v0);
//! id(v0)[0] = "a";
//! id(v0)[0] = true;    // refused, and this line is blamed
//! ```

use std::fmt;

use castoff::{Analysis, Captured, ErrorKind, Input, Options, Session};
use serde::{Deserialize, Serialize};

use super::oracle::{Oracle, Verdict};
use super::passage::Passage;
use super::types::{Alias, Atom, RUNE, Type, joined};
use crate::harness::{DEEP, EXTENDED};
use crate::{Agreement, Case, Fault, Finding, Outcome, compare, without_panic};

const IMPORTS: &str = "import { blank } from \"rune\"; import { make_point } from \"curve\";\n";
/// What a file displays before its last step, to show that it has come so far.
const BEFORE_LAST: &str = "\"last\"";
/// The analyses that can remove a deep cast with no sight of the whole program.
const AT_A_PROMPT: [&str; 3] = ["logical", "occurrence", "full"];
/// A part of each message in which the static check finds that two types have no value in common.
const CLASH: &str = ", but has type `";

/// What a step is called, and with it the constant that it declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub usize);

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Atom(Atom),
    Name(Name),
}

#[derive(Clone, Debug)]
pub enum Step {
    Pair([Operand; 2]),
    /// A list of so many ones.
    Ones(usize),
    Array(Vec<Operand>),
    Record(Vec<(&'static str, Operand)>),
    /// A rune or a point, by the name of its field.
    Opaque(&'static str),
    /// A function that returns `result`, or else its first argument.
    Function {
        arity: usize,
        result: Option<Operand>,
    },
    /// The value `actual`, though for all that an analysis knows it may be `decoy`.
    Doubt {
        actual: Operand,
        decoy: Operand,
    },
    Cast(Operand, Type),
    Pass(Box<Passage>),
    Element(Name, usize),
    Field(Name, &'static str),
    Write(Name, usize, Operand),
    Call(Name, Vec<Operand>),
    /// A predicate for a type gives this answer about a value.
    Claim(Operand, Type, bool),
}

/// Steps that make, cast, read, write and call values.
#[derive(Clone, Debug)]
pub struct Script {
    pub(super) steps: Vec<(Name, Step)>,
    pub(super) has_modules: bool,
    /// Whether it is typed at a prompt, where it goes on after a refusal. In a file, only the last
    /// step may be refused.
    pub(super) is_interactive: bool,
}

/// The text of a [`Script`], and what the oracle says that it does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prediction {
    /// The program.
    pub case: Case,
    /// Whether it is for a prompt.
    pub is_interactive: bool,
    /// Each line that is refused, with the lines that may be blamed for that.
    pub refusals: Vec<(u32, Vec<u32>)>,
}

impl Script {
    /// Its text and its outcome, unless it uses a name that it lacks or the manual leaves it open.
    pub fn predict(&self) -> Option<Prediction> {
        let aliases = Alias::DECLARED.map(|alias| format!("type {alias:?} = {};", alias.meaning()));
        let imports = if self.has_modules { IMPORTS } else { "" };
        let mut text = format!("{EXTENDED}{DEEP}{imports}{}\n", joined(aliases, " "));
        text.push_str("const id = x => x; const zero = parse_int(\"0\", 10);\n");
        let first_line = text.lines().count() + 1;
        let line_of = |name: &Name| {
            let index = self.steps.iter().position(|(other, _)| other == name);
            (first_line + index.expect("only steps are blamed")) as u32
        };
        let (mut oracle, mut refusals) = (Oracle::default(), Vec::new());
        for (index, (name, step)) in self.steps.iter().enumerate() {
            let is_last = index + 1 == self.steps.len();
            match oracle.perform(*name, step) {
                Verdict::Passes => {}
                Verdict::Refused(blamed) if is_last || self.is_interactive => {
                    refusals.push((line_of(name), blamed.iter().map(line_of).collect()));
                }
                Verdict::Lapses if is_last => {}
                Verdict::Refused(_) | Verdict::Lapses | Verdict::Open => return None,
            }
            if is_last && !self.is_interactive {
                text.push_str(&format!("display({BEFORE_LAST}); "));
            }
            text.push_str(&step.text(*name));
            text.push('\n');
        }
        let case = Case { chapter: 4, text, untyped: None };
        (!self.steps.is_empty()).then_some(Prediction {
            case,
            is_interactive: self.is_interactive,
            refusals,
        })
    }

    /// A script for which `fails` holds, and no longer does if any one step is left out.
    pub fn shrink(mut self, mut fails: impl FnMut(&Prediction) -> bool) -> Self {
        // Uses come after declarations, so they must go first.
        for index in (0..self.steps.len()).rev() {
            let step = self.steps.remove(index);
            if !self.predict().is_some_and(|smaller| fails(&smaller)) {
                self.steps.insert(index, step);
            }
        }
        self
    }
}

impl Prediction {
    /// Checks that the script does what the oracle says, under each of `analyses`. It is not run if
    /// the static check finds that two of its types clash, of which the oracle knows nothing.
    pub fn check(&self, analyses: &[&dyn Analysis]) -> Result<Agreement, Finding> {
        let ended = |exit, runs| {
            let outcome = Outcome { exit, output: String::new(), line: None, error: String::new() };
            Agreement { outcome, erased: false, runs }
        };
        if let Some(error) = without_panic(|| Ok(self.case.check().err()))?
            && error.diagnostics.iter().all(|it| it.message.contains(CLASH))
        {
            return Ok(ended(error.kind.exit_code(), 0));
        }
        if self.is_interactive {
            let standard = without_panic(|| self.errors_at_a_prompt(castoff::ANALYSES[0]))?;
            let others = analyses.iter().filter(|it| AT_A_PROMPT.contains(&it.name()));
            for &analysis in others.clone() {
                let errors = without_panic(|| self.errors_at_a_prompt(analysis))?;
                if let Some((expected, actual)) = standard.iter().zip(&errors).find(|(a, b)| a != b)
                {
                    let name = analysis.name();
                    let detail =
                        format!("at a prompt, {name}: expected `{expected}`, but got `{actual}`");
                    return Err(Finding { fault: Fault::Disagreement, detail });
                }
            }
            return Ok(ended(0, 1 + others.count() as u32));
        }
        let agreement = compare(&self.case, analyses)?;
        let Outcome { exit, output, line, .. } = &agreement.outcome;
        let blamed = self.refusals.first().map(|(_, blamed)| blamed);
        let ends_well = match (blamed, line) {
            (Some(blamed), Some(line)) => {
                agreement.outcome.is(ErrorKind::Failed) && blamed.contains(line)
            }
            (blamed, _) => blamed.is_none() && *exit == 0,
        };
        if ends_well && output.starts_with(BEFORE_LAST) {
            return Ok(agreement);
        }
        let expected = match blamed {
            Some(blamed) => {
                format!("the last line should fail and blame {}", joined(blamed, " or "))
            }
            None => "the program should end".to_owned(),
        };
        Err(wrong(&expected, &agreement.outcome.error))
    }

    /// Each refused line is an input of its own, and the lines between two of them are one input.
    fn errors_at_a_prompt(&self, analysis: &dyn Analysis) -> Result<Vec<String>, Finding> {
        let session = Session::deep(Options { analysis, ..self.case.options() });
        let mut errors = Vec::new();
        let mut session = session.map_err(|error| wrong("a session should start", &error))?;
        let is_refused = |number: u32| self.refusals.iter().any(|(line, _)| *line == number);
        let lines: Vec<_> = (1..).zip(self.case.text.lines()).collect();
        for input in lines.chunk_by(|(one, _), (next, _)| !is_refused(*one) && !is_refused(*next)) {
            let (first, text) = (input[0].0, joined(input.iter().map(|(_, line)| line), "\n"));
            let result = session.run(&Input::new("case.js", text), &mut Captured::default());
            match (result, is_refused(first)) {
                (Ok(_), false) => {}
                (Err(error), true) if error.kind == ErrorKind::Failed => {
                    errors.push(error.to_string())
                }
                (result, is_refused) => {
                    let verb = if is_refused { "fail" } else { "pass" };
                    let name = analysis.name();
                    let expected =
                        format!("at a prompt, {name}: the input from line {first} should {verb}");
                    return Err(wrong(
                        &expected,
                        &result.err().map_or(String::new(), |it| it.to_string()),
                    ));
                }
            }
        }
        Ok(errors)
    }
}

fn wrong(expected: &str, error: &dyn fmt::Display) -> Finding {
    let detail = match error.to_string().trim_end() {
        "" => format!("{expected}, but nothing failed"),
        error => format!("{expected}, but got `{error}`"),
    };
    Finding { fault: Fault::Oracle, detail }
}

impl Step {
    /// It as one line. What is cast, read, written or called goes through `id`, which hides it from
    /// the static check and not from an analysis.
    fn text(&self, name: Name) -> String {
        let value = match self {
            Self::Pair([head, tail]) => format!("pair({head}, {tail})"),
            Self::Ones(length) => format!("list({})", joined(vec![1; *length], ", ")),
            Self::Array(elements) => format!("[{}]", joined(elements, ", ")),
            Self::Record(fields) => {
                let fields = fields.iter().map(|(name, value)| format!("{name}: {value}"));
                format!("{{ {} }}", joined(fields, ", "))
            }
            Self::Opaque(RUNE) => "blank".to_owned(),
            Self::Opaque(_) => "make_point(0, 0)".to_owned(),
            Self::Function { arity, result } => {
                let result = result.map_or("x0".to_owned(), |result| result.to_string());
                format!("({}) => {result}", joined((0..*arity).map(|i| format!("x{i}")), ", "))
            }
            Self::Doubt { actual, decoy: Operand::Atom(Atom::Undefined) } => {
                format!("[{actual}][zero]")
            }
            Self::Doubt { actual: Operand::Atom(Atom::Undefined), decoy } => {
                format!("[{decoy}][zero + 1]")
            }
            Self::Doubt { actual, decoy } => format!("zero === 0 ? {actual} : {decoy}"),
            Self::Pass(passage) => return passage.text(name),
            Self::Element(object, index) => format!("id({object})[{index}]"),
            Self::Field(record, field) => format!("id({record}).{field}"),
            Self::Call(function, arguments) => {
                format!("id({function})({})", joined(arguments, ", "))
            }
            Self::Cast(value, ty) => return format!("const {name}: {ty} = id({value});"),
            Self::Write(object, index, value) => {
                return format!("id({object})[{index}] = {value};");
            }
            Self::Claim(value, ty, answer) => {
                let heading = format!("function {name}(x: unknown): x is {ty}");
                return format!("{heading} {{ return {answer}; }} {name}({value});");
            }
        };
        format!("const {name} = {value};")
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(atom) => atom.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}
