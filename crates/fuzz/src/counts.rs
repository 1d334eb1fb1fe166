//! Holding the counts of `castoff profile` against those of the [plain interpreter](crate::oracle).

use std::collections::BTreeMap;
use std::thread;

use castoff::{Analysis, Captured, ErrorKind, Options, Profile};
use serde::{Deserialize, Serialize};

use crate::harness::LIBRARY;
use crate::oracle::{Interpreter, Program, Stop};
use crate::{Case, Fault, Finding, without_panic};

/// The interpreter recurses where the program does, and so does dropping a list.
const STACK_BYTES: usize = 512 << 20;

/// How far a program's counts could be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Counted {
    /// It ran to the end, and all agree.
    Finished,
    /// It failed, and all agree up to there.
    Failed,
    /// It met a limit, or did something that the interpreter does not know.
    Skipped,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Counts {
    has_failed: bool,
    pub calls: u64,
    pub depth: u64,
    pub pairs: u64,
    /// The calls and the pairs of the functions on each line, in order. The lines' numbers are left
    /// out, since erasing an alias changes them.
    lines: Vec<[u64; 2]>,
}

impl Counts {
    fn of(profile: &Profile) -> Self {
        let mut lines = BTreeMap::<_, [u64; 2]>::new();
        for function in &profile.functions {
            let is_in_entry = !function.file.ends_with(LIBRARY);
            let [calls, pairs] = lines.entry((is_in_entry, function.line)).or_default();
            *calls += function.calls;
            *pairs += function.pairs;
        }
        let &Profile { calls, depth, pairs, .. } = profile;
        Self {
            has_failed: profile.outcome.is_err(),
            calls,
            depth,
            pairs,
            lines: lines.into_values().collect(),
        }
    }

    fn without_pairs(mut self) -> Self {
        self.pairs = 0;
        self.lines.iter_mut().for_each(|[_, pairs]| *pairs = 0);
        self
    }

    fn expect(&self, actual: &Self, fault: Fault, label: &str) -> Result<(), Finding> {
        if self == actual {
            return Ok(());
        }
        Err(Finding { fault, detail: format!("{label}: expected {self:?}, but got {actual:?}") })
    }
}

/// Checks that a program has the same counts under each of `analyses`, and that the interpreter
/// finds them too.
pub fn check_counts(case: &Case, analyses: &[&dyn Analysis]) -> Result<Counted, Finding> {
    without_panic(|| {
        let mut counts = count_everywhere(case, analyses)?;
        // An annotation may be what refused or stopped it.
        let erased = case.erased();
        if case.untyped.is_some() && counts.as_ref().is_none_or(|counts| counts.has_failed) {
            counts = count_everywhere(&erased, analyses)?;
        }
        let Some(mut ours) = counts else { return Ok(Counted::Skipped) };
        let Some((mut theirs, is_in_library)) = interpret(&erased) else {
            return Ok(Counted::Skipped);
        };
        // A call of the library that is cut short has no result whose pairs could be counted.
        if is_in_library {
            (ours, theirs) = (ours.without_pairs(), theirs.without_pairs());
        }
        theirs.expect(&ours, Fault::Reference, "the counts")?;
        Ok(if ours.has_failed { Counted::Failed } else { Counted::Finished })
    })
}

/// The counts on which all analyses agree, unless the program is refused or meets a limit.
fn count_everywhere(case: &Case, analyses: &[&dyn Analysis]) -> Result<Option<Counts>, Finding> {
    let mut standard = None;
    for &analysis in analyses {
        let options = Options { analysis, ..case.options() };
        let profile = castoff::profile(&case.input(), &options, &mut Captured::default(), None);
        let label = format!("--analysis {}", analysis.name());
        match &profile.outcome {
            Err(error) if error.kind == ErrorKind::Fault => {
                return Err(Finding { fault: Fault::Audit, detail: format!("{label}: {error}") });
            }
            Err(error) if error.kind != ErrorKind::Failed => return Ok(None),
            _ => {}
        }
        let counts = Counts::of(&profile);
        standard.get_or_insert(counts.clone()).expect(&counts, Fault::Disagreement, &label)?;
    }
    Ok(standard)
}

/// The interpreter's counts, and whether the program failed during a call of the library.
fn interpret(case: &Case) -> Option<(Counts, bool)> {
    let work = || {
        let program = Program::parse(&case.text);
        let mut interpreter = Interpreter::new(&program, case.chapter);
        match interpreter.run() {
            Ok(()) => {}
            Err(Stop::Failure) => interpreter.counts.has_failed = true,
            Err(Stop::Unknown) => return None,
        }
        interpreter.counts.lines = interpreter.lines.into_values().collect();
        Some((interpreter.counts, interpreter.library_calls > 0))
    };
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let outcome = thread.expect("a thread can be started").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
