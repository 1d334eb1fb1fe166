//! Tests that are written in Source: from the teacher's file to a list of tests that can be trusted.
//!
//! A slip of the teacher's must not cost the students marks, so each of these steps can stop the run:
//!
//! 1. The file is checked on its own. A name that nothing declares is *wanted* of the submissions.
//! 2. The solution must declare each wanted name. If there is none, some submission should.
//! 3. The file is run, but no test's function is called. That lists the tests.
//! 4. The solution gives the values of `as_in_solution`, and must then pass every test.

mod harness;
mod listing;
pub mod run;
mod sites;

use std::collections::BTreeSet;

use castoff::source::{Chapter, Diagnostic, Severity, Sources};
use castoff::{Error, ErrorKind, Language, Module};
use sites::Sites;

use super::class::Submission;
use super::exercise::{Exercise, Program, Suite, Test};
use super::outline::{Outline, Use, declared_in, nearest};
use super::teacher::{self, refusal};
use super::worker::Workers;
use crate::cli::report::Reporter;

/// All that bears on reading a file of tests.
pub struct Reader<'a> {
    pub language: Language,
    pub modules: &'a [Module],
    pub solution: Option<&'a Program>,
    pub submissions: &'a [Submission],
    pub workers: &'a Workers,
}

impl Reader<'_> {
    /// The tests in a file, which becomes the exercise's suite.
    pub fn read(
        &self,
        file: Program,
        exercise: &mut Exercise,
        reporter: &mut Reporter<'_>,
    ) -> Result<Vec<Test>, Error> {
        let modules = [&[Module::GRADER], self.modules].concat();
        let outline = Outline::of(&file.name, &file.text, self.language, &modules);
        stop_at(outline.errors(), &outline.sources)?;

        let given: BTreeSet<_> =
            exercise.prepended.iter().flat_map(|it| declared_in(&it.text)).collect();
        let solved = self.solution.map(|it| declared_in(&it.text)).unwrap_or_default();
        let is_known =
            |name: &str| given.contains(name) || harness::words().any(|word| word == name);
        let wanted = outline.free.iter().filter(|it| !it.is_predeclared && !is_known(&it.name));
        let wanted: BTreeSet<_> = wanted.map(|it| it.name.clone()).collect();
        let found = if self.solution.is_some() {
            solved.clone()
        } else {
            self.declared_by_students(&wanted)
        };
        let own = declared_in(&file.text);
        let candidates: Vec<_> = library_names(self.modules)
            .chain(harness::words())
            .map(str::to_owned)
            .chain([&found, &given, &own].into_iter().flatten().cloned())
            .collect();
        let lacking =
            wanted.difference(&found).map(|name| self.lacking(name, &outline, &candidates));
        let (mut errors, mut warnings): (Vec<_>, Vec<_>) =
            lacking.partition(|it| it.severity == Severity::Error);
        errors.sort_by_key(|it| it.span);
        warnings.sort_by_key(|it| it.span);
        stop_at(errors, &outline.sources)?;

        let sites = Sites::of(&outline, &file.text, &(&given | &solved));
        if sites.all.len() > harness::MOST_SITES {
            return Err(Error::usage(format!(
                "`{}` says `test` over {} times",
                file.name,
                harness::MOST_SITES
            )));
        }
        // With no solution, functions that do nothing stand in for the students' own.
        let stubs =
            if self.solution.is_some() { Vec::new() } else { Vec::from_iter(&wanted & &found) };
        let (shared, needs_harness) = (sites.shared.clone(), sites.needs_harness);
        let suite = Suite {
            file: file.clone(),
            shared,
            needs_harness,
            wanted: Vec::from_iter(wanted),
            ..Suite::default()
        };
        exercise.suite = Some(suite);
        let told = self.list(exercise, &sites, stubs, &warnings)?;
        let listed = listing::interpret(&told, &sites, &file, self.solution.is_some());
        let (mut tests, forbidden) =
            listed.map_err(|detail| refusal(&[*detail], exercise, &Program::default()))?;
        let unknown = forbidden.iter().filter(|name| !given.contains(*name));
        stop_at(
            unknown.filter_map(|name| unforbiddable(name, &outline, &file)).collect(),
            &outline.sources,
        )?;
        reporter.show(&warnings, &outline.sources);

        let suite = exercise.suite.as_mut().expect("it has just been set");
        // If the exercise is to write `reverse`, the library's must not pass for the student's. That is
        // so if the solution declares it, or if a test would otherwise use nothing of a submission.
        let bare = sites.all.iter().filter(|site| site.calls_only_library);
        let bare: Vec<_> = bare.filter_map(|site| site.body.as_ref()).collect();
        for Use { name, span, .. } in outline.free.iter().filter(|it| forbidden.contains(&it.name))
        {
            if solved.contains(name)
                || bare.iter().any(|body| body.contains(&(span.start as usize)))
            {
                suite.wanted.push(name.clone());
            }
        }
        suite.wanted.sort();
        suite.wanted.dedup();
        // A name of the library may be the very thing to write. The solution shows whether it is. With
        // none, it is taken not to be if each test has a name that only a submission can declare.
        let tasks = outline.free.iter().filter(|it| suite.wanted.contains(&it.name));
        if self.solution.is_some() || sites.all_hold(&Vec::from_iter(tasks)) {
            let used: BTreeSet<_> = outline.free.iter().map(|it| &*it.name).collect();
            let is_task = |name: &String| match self.solution {
                Some(_) => solved.contains(name) || suite.wanted.contains(name),
                None => forbidden.contains(name),
            };
            let names = library_names(self.modules).filter(|name| used.contains(name));
            let names: BTreeSet<_> = names.map(str::to_owned).collect();
            let names = names.into_iter().filter(|name| !given.contains(name) && !is_task(name));
            suite.library = names.collect();
        }
        suite.forbidden = forbidden;
        if let Some(solution) = self.solution {
            teacher::hold_to_solution(&mut tests, solution, exercise, self.workers)?;
        }
        Ok(tests)
    }

    /// The names that the submissions declare. It looks no further once it has all that are wanted.
    fn declared_by_students(&self, wanted: &BTreeSet<String>) -> BTreeSet<String> {
        let mut found = BTreeSet::new();
        for text in self.submissions.iter().flat_map(|submission| &submission.text) {
            if wanted.is_subset(&found) {
                break;
            }
            found.extend(declared_in(text));
        }
        found
    }

    /// What to say of a wanted name that is declared nowhere. With no solution it may be a task that
    /// nobody has done, so it is an error only if a whole class lacks it and it looks like a slip.
    fn lacking(&self, name: &str, outline: &Outline, candidates: &[String]) -> Diagnostic {
        let span = outline.free.iter().find(|it| it.name == name).map(|it| it.span);
        let meant = nearest(name, candidates.iter().map(String::as_str));
        let help = meant.map(|meant| format!("did you mean `{meant}`?"));
        if self.solution.is_some() {
            let message = format!("`{name}` is declared neither in the tests nor in the solution");
            return Diagnostic { help, ..Diagnostic::error(span, message) };
        }
        let message = format!("`{name}` is declared neither in the tests nor in any submission");
        if meant.is_some() && self.submissions.len() > 1 {
            let error = Diagnostic { help, ..Diagnostic::error(span, message) };
            error.with_note("if the name is right, give a `--solution` that declares it")
        } else {
            Diagnostic { help, ..Diagnostic::warning(span, message) }
        }
    }

    /// Runs the file after the solution or the stubs, and gives what the harness has told.
    fn list(
        &self,
        exercise: &Exercise,
        sites: &Sites,
        stubs: Vec<String>,
        lacking: &[Diagnostic],
    ) -> Result<Vec<String>, Error> {
        let solution = self.solution.cloned().unwrap_or_default();
        let has_stubs = !stubs.is_empty();
        let told =
            self.workers.list(exercise, &solution.text, &sites.renamed, sites.all.len(), stubs);
        told.map_err(|trouble| {
            let subject = if self.solution.is_some() {
                "the solution and the file of tests"
            } else {
                "the file of tests"
            };
            let mut details = teacher::details(trouble, &format!("running {subject}"));
            for detail in &mut details {
                let start = detail.spot.as_ref().map(|spot| spot.bytes.start);
                let same =
                    lacking.iter().find(|it| it.span.map(|span| span.start as usize) == start);
                if let Some(same) = same {
                    (detail.message, detail.help) = (same.message.clone(), same.help.clone());
                } else if has_stubs && detail.message.contains("undefined") {
                    detail.notes.push(STUB_NOTE.to_owned());
                }
            }
            refusal(&details, exercise, &solution)
        })
    }
}

const STUB_NOTE: &str =
    "with no `--solution`, a student's function gives undefined while the tests are listed";

fn library_names(modules: &[Module]) -> impl Iterator<Item = &'static str> {
    let modules = modules.iter().flat_map(|module| module.names());
    castoff_check::library_names(Chapter::Four).into_iter().chain(modules)
}

/// The error for a forbidden name that no submission could use, at the string that spells it.
fn unforbiddable(name: &str, outline: &Outline, file: &Program) -> Option<Diagnostic> {
    let names: Vec<_> = library_names(&Vec::from_iter(Module::all())).collect();
    if names.contains(&name) {
        return None;
    }
    let mut spans = outline.examined.ast.exprs.values().map(|expr| expr.span);
    let span = spans.find(|&span| {
        let spelt = outline.sources.text(span).strip_prefix(['"', '\'', '`']);
        outline.sources.file(span.file).name == file.name
            && spelt.and_then(|it| it.strip_suffix(['"', '\'', '`'])) == Some(name)
    });
    let message = format!("`{name}` cannot be forbidden, as the library has no such name");
    let help = nearest(name, names).map(|meant| format!("did you mean `{meant}`?"));
    Some(Diagnostic { help, ..Diagnostic::error(span, message) })
}

fn stop_at(diagnostics: Vec<Diagnostic>, sources: &Sources) -> Result<(), Error> {
    if diagnostics.is_empty() {
        return Ok(());
    }
    Err(Error { kind: ErrorKind::Usage, ..Error::rejected(diagnostics, sources.clone()) })
}
