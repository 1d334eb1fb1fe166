//! From a stopped program to a diagnostic: where it was, what went wrong and how it got there.
//!
//! The wording of a failed cast is left to `cast`, that of a deep one to `blame`, and that of a failure
//! inside the library to `library`.

mod blame;
mod cast;
mod library;

use std::collections::HashSet;
use std::sync::Arc;

pub(crate) use cast::Expectations;
use castoff_codegen::{Check, Failure};
use castoff_runtime::{Cause, Described, Limit};
use castoff_source::{Diagnostic, Sources, Span};

use crate::{Error, ErrorKind, Limits};

/// How many different callers a diagnostic names.
const TRACE_LENGTH: usize = 5;

/// What is known of the programs on a machine.
pub(crate) struct Explainer<'a> {
    pub sources: &'a Arc<Sources>,
    pub functions: &'a [Span],
    pub expectations: &'a Expectations,
    pub limits: Limits,
}

impl Explainer<'_> {
    pub fn explain(&self, failure: Failure) -> Error {
        let Failure { cause, check, place, blamed, callers } = failure;
        let kind = match (&cause, &check) {
            (Cause::Check { .. } | Cause::Breach(_), Some(Check::Audit(_))) => ErrorKind::Fault,
            (Cause::Limit(_) | Cause::Refused { is_limit: true, .. }, _) => ErrorKind::Exhausted,
            (Cause::Interrupted, _) => ErrorKind::Interrupted,
            _ => ErrorKind::Failed,
        };
        let error = |message: &str| Diagnostic::error(place, message);
        let mut diagnostic = match (cause, check) {
            (Cause::Check { value, other, .. }, Some(Check::Cast(cast))) => {
                if self.expectations.suppliers.covers(&cast) {
                    self.wrong_at_once(&cast, place, &value)
                } else {
                    self.failed_cast(&cast, place, &value, &other)
                }
            }
            (Cause::Breach(it), Some(Check::Cast(cast))) => self.breach(&cast, &it, blamed, place),
            (Cause::Check { .. }, Some(Check::Uninitialised(name))) => {
                error(&format!("`{name}` is used before its declaration has run"))
                    .with_help("move the declaration before this use")
            }
            (Cause::Check { value, .. }, Some(Check::Audit(it))) => {
                failed_audit(&it, &value, place)
            }
            (Cause::Breach(it), Some(Check::Audit(claim))) => {
                failed_audit(&claim, &it.value, place)
            }
            (Cause::Check { .. } | Cause::Breach(_), _) => {
                unreachable!("the code generator knows its own checks")
            }
            (Cause::Error(text), _) => self.raised(text, place),
            (Cause::Complaint(text), _) => error(&text),
            (Cause::Refused { message, help, .. }, _) => {
                let refusal = Diagnostic { help: help.map(str::to_owned), ..error(&message) };
                library::with_advice(refusal, self.library_call(place))
            }
            (Cause::Limit(limit), _) => out_of(limit, &self.limits, place),
            (Cause::Interrupted, _) => error("the program was interrupted"),
            (Cause::Output(cause), _) => return Error::unwritable(cause),
        };
        diagnostic.notes.extend(self.trace(&callers));
        Error { kind, diagnostics: vec![diagnostic], sources: Arc::clone(self.sources) }
    }

    /// A note for each of the innermost callers, with a recursion as one.
    fn trace(&self, callers: &[Span]) -> Vec<String> {
        let place = |span: &Span| (span.file, self.sources.position(*span).line);
        let own: Vec<Span> =
            callers.iter().copied().filter(|&span| !self.sources.is_library(span)).collect();
        let mut runs = own.chunk_by(|a, b| place(a) == place(b)).map(|run| {
            let (name, line) = (&self.sources.file(run[0].file).name, place(&run[0]).1);
            // Several calls on one line are a recursion only if one of them waits for itself.
            let mut calls = HashSet::new();
            let again =
                if run.iter().all(|call| calls.insert(call)) { "" } else { ", recursively" };
            format!("called from {name}:{line}{again}")
        });
        let mut notes: Vec<_> = runs.by_ref().take(TRACE_LENGTH).collect();
        notes.extend(runs.next().map(|_| "and from earlier calls".to_owned()));
        notes
    }
}

fn failed_audit(claim: &str, value: &Described, place: Option<Span>) -> Diagnostic {
    Diagnostic::error(place, format!("the audit failed: the analysis claims that {claim}"))
        .with_note(format!("the value is {}", value.text))
        .with_help("this is a fault in the analysis, not in the program: please report it")
}

/// The error for a limit that is met before any program runs.
pub(crate) fn exhausted(limit: Limit, limits: &Limits) -> Error {
    let diagnostics = vec![out_of(limit, limits, None)];
    Error { kind: ErrorKind::Exhausted, diagnostics, sources: Arc::default() }
}

fn out_of(limit: Limit, limits: &Limits, place: Option<Span>) -> Diagnostic {
    let mebibytes = |bytes: usize| bytes as f64 / f64::from(1 << 20);
    let (message, help) = match limit {
        Limit::Time => (
            format!("the time limit of {} s", limits.time.unwrap_or_default().as_secs_f64()),
            "look for a loop that never ends, or raise `--time-limit`",
        ),
        Limit::Memory => (
            format!("the memory limit of {} MiB", mebibytes(limits.memory)),
            "look for data that grows without end, or raise `--memory-limit`",
        ),
        Limit::Stack => (
            format!("the stack limit of {} MiB", mebibytes(limits.stack)),
            "look for a recursion that never reaches its base case, or raise `--stack-limit`",
        ),
        Limit::System => (
            "the system's memory limit".to_owned(),
            "a lower `--stack-limit` leaves more address space for data",
        ),
    };
    Diagnostic::error(place, format!("the program exceeded {message}")).with_help(help)
}
