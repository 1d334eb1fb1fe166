//! One test case: its parts as nested scopes of one program, which is analysed as a whole.
//!
//! The autograder runs the parts one after another, and the first that fails ends the case. So the
//! program says when each part starts, and the parts before one that is rejected are still run.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::LazyLock;

use castoff::source::{Chapter, Diagnostic};
use castoff::{Audience, Console, Error, ErrorKind, Input, Media, Module, Options};
use castoff_check::Standing;

use super::blame::Blame;
use super::detail::Detail;
use super::exercise::{Exercise, POSTPEND, PREPEND, STUDENT};
use super::verdict::{Fault, Part};
use crate::cli::args::Flags;

/// The function that the program calls as each part starts, and the question that it asks.
const NEXT_PART: &str = "$next_part_of_the_test_case";

/// A name that is drawn at random, so that no submission has it. A question by which a program tells
/// us something starts with it.
pub static SECRET: LazyLock<String> =
    LazyLock::new(|| format!("${:016x}", RandomState::new().hash_one(())));

/// The most bytes that a program can tell us. A loop that tells without end cannot use up the memory.
const MOST_TOLD: usize = 64 << 20;

/// The programs of a test case.
pub struct Case {
    /// More declarations for the pool, where no part can hide a name of the library from them.
    pub tools: Option<String>,
    pub parts: Vec<(Part, Input)>,
    /// Whether to count the calls and the depth of the last part.
    pub is_counted: bool,
}

/// What a test case has come to.
pub struct Ran {
    pub value: String,
    /// What it has asked after [`SECRET`], since the student's part ended.
    pub told: Vec<String>,
    pub calls: u64,
    pub depth: u64,
}

/// What a test case is busy with. Each has a time limit of its own.
#[derive(Clone, Copy)]
pub enum Phase {
    Compiling,
    Running,
    /// Computing a sound that is played.
    Sampling,
    /// Running again, after a sound.
    Resumed,
}

/// All that comes round a submission and a test.
pub struct Setting<'a> {
    pub exercise: &'a Exercise,
    pub options: Options<'a>,
    /// An empty program, in the scope of the modules and the globals.
    pool: Input,
    /// The names of the pool that the student may use.
    symbols: Vec<String>,
}

impl<'a> Setting<'a> {
    pub fn new(exercise: &'a Exercise, mut options: Options<'a>, flags: &Flags) -> Self {
        let used = &flags.modules;
        options.language.chapter = Chapter::Four;
        let modules: Vec<_> = [Module::GRADER]
            .into_iter()
            .chain(exercise.modules())
            .chain(used.iter().copied())
            .collect();
        let used = used.iter().copied().flat_map(Module::names).map(str::to_owned);
        let symbols = exercise.symbols.iter().cloned().chain(used);
        let symbols: Vec<_> = symbols.filter(|name| name != "draw_data").collect();

        // As in the autograder, a symbol that the pool lacks is `undefined`, and the teacher's
        // parts cannot call `draw_data`.
        let mut unknown: BTreeSet<_> = symbols.iter().map(String::as_str).collect();
        if !unknown.is_empty() {
            let exported = modules.iter().flat_map(|module| module.names());
            for name in exported.chain(castoff_check::library_names(Chapter::Four)) {
                unknown.remove(name);
            }
        }
        let unknown = unknown.into_iter().chain(["draw_data"]);
        let unknown = unknown.filter(|name| castoff_syntax::is_name(name));
        let mut text = format!("const {NEXT_PART} = () => prompt(\"{NEXT_PART}\");");
        text.extend(unknown.map(|name| format!("const {name} = undefined;")));

        let first = modules.into_iter().fold(Input::new("<pool>", text), Input::using);
        let first = if flags.is_deep() { first.enforced_deeply() } else { first };
        let globals = exercise.globals.iter().enumerate().map(|(index, (name, value))| {
            let value = value.trim_end().trim_end_matches(';');
            Input::new(global_key(index), format!("const {name} = ({value}\n);"))
        });
        let pool = globals.fold(first.standing(Standing::Pool), |outer, global| {
            global.standing(Standing::Pool).after(outer)
        });
        Self { exercise, options, pool, symbols }
    }

    /// Fails if a global is not Source.
    pub fn check_globals(&self) -> Result<(), Error> {
        if self.exercise.globals.is_empty() {
            return Ok(());
        }
        let Err(error) = castoff::check(&self.pool, &self.options) else { return Ok(()) };
        let first = &error.diagnostics[0];
        let file = first.span.map(|span| &error.sources.file(span.file).name);
        let mut globals = self.exercise.globals.iter().enumerate();
        let subject = match globals.find(|(index, _)| file == Some(&global_key(*index))) {
            Some((index, (name, _))) => format!("the global `{name}`, in `{}`,", global_key(index)),
            None => "`library.globals`".to_owned(),
        };
        let message = format!("{subject} is not Source, and Castoff runs no other JavaScript");
        Err(Error::usage(format!("{message}: {}", Detail::of(first, &error.sources).explanation())))
    }

    /// A submission between the teacher's programs, with nothing yet to test it.
    pub fn case(&self, student: &str) -> Case {
        let Exercise { prepended, prepend, postpend, .. } = self.exercise;
        let written = [
            (Part::Prepend, PREPEND, &**prepend),
            (Part::Student, STUDENT, student),
            (Part::Postpend, POSTPEND, postpend),
        ];
        let written = written.into_iter().filter(|part| !part.2.is_empty());
        let prepended = prepended.iter().map(|file| (Part::Prepend, &*file.name, &*file.text));
        let parts =
            prepended.chain(written).map(|(part, name, text)| (part, Input::new(name, text)));
        Case { tools: None, parts: parts.collect(), is_counted: false }
    }

    /// Runs a case, and tells `begin` of each phase.
    pub fn run(&self, case: &Case, begin: &dyn Fn(Phase)) -> Result<Ran, Vec<Fault>> {
        let Case { tools, parts, is_counted } = case;
        let is_request = self.exercise.suite.is_none();
        // A test in Source has one time limit for all its parts, so it seldom needs to say when they start.
        let is_paced = is_request || *is_counted || tools.as_ref().is_some_and(|it| !it.is_empty());
        let mut pool = self.pool.clone();
        if let Some(tools) = tools.as_ref().filter(|it| !it.is_empty()) {
            pool = Input::new("<tools>", &**tools).standing(Standing::Pool).after(pool);
        }
        let program = parts.iter().fold(pool, |outer, (part, input)| {
            let standing = match part {
                Part::Student => Standing::Student {
                    chapter: self.exercise.chapter(),
                    symbols: self.symbols.clone(),
                },
                _ => Standing::Teacher,
            };
            let start = Input::new("<start>", format!("{NEXT_PART}();"));
            input.clone().standing(standing).after(if is_paced {
                start.after(outer)
            } else {
                outer
            })
        });
        // The entry is in the teacher's chapter, so the student's part is never that.
        let ends_early = parts.last().is_some_and(|last| last.0 != Part::Testcase);
        let program = if ends_early { Input::new("<end>", "").after(program) } else { program };
        begin(Phase::Compiling);
        let mut console =
            Unheard { begin, is_request, parts, started: 0, told: Vec::new(), room: MOST_TOLD };
        let (outcome, calls, depth) = if *is_counted {
            let profile =
                castoff::profile(&program, &self.options, &mut console, Some(&mut Marker(begin)));
            (profile.outcome, profile.calls, profile.depth)
        } else {
            let loaded = castoff::compile(&program, &self.options).and_then(|it| it.load());
            if !is_paced {
                begin(Phase::Running);
            }
            (loaded.and_then(|mut loaded| loaded.run_for(&mut console, &mut Marker(begin))), 0, 0)
        };
        let running = console.started.saturating_sub(1);
        let error = match outcome {
            Ok(value) => return Ok(Ran { value, told: console.told, calls, depth }),
            Err(error) => error,
        };
        let blame = Blame { parts, sources: &error.sources, is_request };
        if error.kind != ErrorKind::Rejected {
            let faults = error.diagnostics.iter().map(|one| blame.failure(one, running));
            return Err(faults.collect());
        }
        let index = |diagnostic: &Diagnostic| blame.part_at(diagnostic.span?);
        let first = error.diagnostics.iter().filter_map(index).min();
        if let Some(first @ 1..) = first {
            self.run(
                &Case { tools: None, parts: parts[..first].to_vec(), is_counted: false },
                begin,
            )?;
        }
        let own = error.diagnostics.iter().filter(|diagnostic| index(diagnostic) == first);
        let mut faults: Vec<_> = own.map(|one| blame.refusal(one, first.unwrap_or(0))).collect();
        // The autograder looks at the uses of names only in a part whose syntax is right.
        let kind = faults.iter().map(|fault| fault.kind).min();
        faults.retain(|fault| Some(fault.kind) == kind);
        Err(faults)
    }
}

fn global_key(index: usize) -> String {
    format!("library.globals[{index}]")
}

/// An audience that looks only at the value, and tells of the time that goes on sounds.
struct Marker<'a>(&'a dyn Fn(Phase));

impl Audience for Marker<'_> {
    fn receive(&mut self, _: Media) -> io::Result<()> {
        Ok(())
    }

    fn wants_only_value(&self) -> bool {
        true
    }

    fn sampling(&mut self, is_under_way: bool) {
        (self.0)(if is_under_way { Phase::Sampling } else { Phase::Resumed });
    }
}

/// A console that drops the output, has no answers, and counts the parts that have started.
struct Unheard<'a> {
    begin: &'a dyn Fn(Phase),
    parts: &'a [(Part, Input)],
    is_request: bool,
    started: usize,
    told: Vec<String>,
    /// How many more bytes it can be told.
    room: usize,
}

impl Console for Unheard<'_> {
    fn write(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn prompt(&mut self, question: &str) -> Option<String> {
        if question == NEXT_PART && self.started < self.parts.len() {
            self.started += 1;
            if self.is_request || self.started == 1 {
                (self.begin)(Phase::Running);
            }
        } else if let Some(news) = question.strip_prefix(&*SECRET)
            && self.parts[..self.started].last().is_some_and(|part| part.0 == Part::Testcase)
            && question.len() <= self.room
        {
            self.room -= question.len();
            self.told.push(news.to_owned());
        }
        None
    }
}
