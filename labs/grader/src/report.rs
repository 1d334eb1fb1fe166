//! A grade, as text and as JSON. `labs/README.md` promises the names of the fields.

use std::fmt;

use castoff_fuzz::{Case, Fault, Finding};
use serde::Serialize;

#[derive(Serialize)]
pub struct Report {
    pub lab: &'static str,
    pub passed: bool,
    pub sound: bool,
    pub counterexample: Option<Counterexample>,
    pub exercises: Vec<Attempt>,
    pub precision: Precision,
}

#[derive(Serialize)]
pub struct Counterexample {
    pub program: String,
    pub chapter: u8,
    pub reason: String,
}

/// How the work did on one exercise.
#[derive(Serialize)]
pub struct Attempt {
    pub name: String,
    pub passed: bool,
    /// How many casts stay, unless the work is unsound on it.
    pub kept: Option<usize>,
    pub goal: usize,
}

/// Totals over the programs on which the work was sound.
#[derive(Serialize)]
pub struct Precision {
    pub programs: usize,
    pub casts: usize,
    pub removed: usize,
    pub built_in: Vec<Removal>,
}

#[derive(Serialize)]
pub struct Removal {
    pub analysis: String,
    pub removed: usize,
}

impl Counterexample {
    pub fn new(case: Case, finding: &Finding) -> Self {
        Self { program: case.text, chapter: case.chapter, reason: reason(finding) }
    }
}

/// A finding as a student reads it. The detail of a wrong answer speaks for itself.
pub fn reason(finding: &Finding) -> String {
    match finding.fault {
        Fault::Audit | Fault::Disagreement => finding.detail.clone(),
        _ => finding.to_string(),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Exercises")?;
        for Attempt { name, passed, kept, goal } in &self.exercises {
            let result =
                kept.map_or("unsound".to_owned(), |kept| format!("{kept} kept, goal {goal}"));
            writeln!(f, "  {}  {name:<20} {result}", if *passed { "pass" } else { "FAIL" })?;
        }
        let Precision { programs, casts, removed, ref built_in } = self.precision;
        if let Some(Counterexample { program, chapter, reason }) = &self.counterexample {
            writeln!(f, "\nUnsound. The smallest counterexample found, in Source §{chapter}:\n")?;
            program.lines().try_for_each(|line| writeln!(f, "    {line}"))?;
            writeln!(f, "\n  {reason}")?;
        } else {
            writeln!(
                f,
                "\nSound on {programs} programs. Of their {casts} casts, these are removed:"
            )?;
            let others = built_in.iter().map(|other| (other.analysis.as_str(), other.removed));
            for (name, removed) in [("yours", removed)].into_iter().chain(others) {
                writeln!(
                    f,
                    "  {name:<12} {removed:>6} {:>5.1}%",
                    100.0 * removed as f64 / casts.max(1) as f64
                )?;
            }
        }
        writeln!(f, "\nLab {} {}.", self.lab, if self.passed { "passes" } else { "fails" })
    }
}
