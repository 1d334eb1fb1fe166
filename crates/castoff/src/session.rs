//! A program that arrives one input at a time.
//!
//! Each input is compiled as an open program and loaded into the same machine. An analysis then
//! knows nothing of what other inputs do, so it removes only casts that no later input can fail.

mod builds;
mod transcript;

use std::sync::Arc;

use builds::Builds;
use castoff_check::TopLevel;
use castoff_source::{Diagnostic, Sources};
use transcript::Transcript;

use crate::execute::Executor;
use crate::watch::{Watcher, last_outer_file};
use crate::{
    Analysed, Audience, Checked, Console, Detail, Error, Input, Interrupter, Module, Options,
    Profile, Tracing, check, stack,
};

/// What `castoff repl` talks to. Definitions persist, and a name can be declared again.
///
/// ```
/// use castoff::{Captured, Input, Options, Session};
///
/// let mut session = Session::new(Options::default())?;
/// let mut run = |text: &str| session.run(&Input::new("input", text), &mut Captured::default());
/// run("const step = 1; const next = x => x + step;")?;
/// assert!(run("next(true);").is_err());
/// assert_eq!(run("const step = 10; next(1);")?, "11");
/// # Ok::<(), castoff::Error>(())
/// ```
pub struct Session<'a> {
    options: Options<'a>,
    sources: Arc<Sources>,
    top_level: TopLevel,
    transcript: Transcript,
    executor: Executor,
    builds: Builds,
}

impl<'a> Session<'a> {
    /// A session in which nothing is declared. The time limit applies to each input.
    pub fn new(options: Options<'a>) -> Result<Self, Error> {
        let executor = Executor::new(options.limits, Arc::clone(&options.loader))?;
        let (sources, top_level, transcript, builds) = Default::default();
        Ok(Self { options, sources, top_level, transcript, executor, builds })
    }

    /// A session whose inputs are all [enforced deeply](Input::enforced_deeply). No other takes
    /// such an input, since the code that it has already would not keep to the casts.
    pub fn deep(options: Options<'a>) -> Result<Self, Error> {
        let mut session = Self::new(options)?;
        session.top_level.enforce_deeply();
        Ok(session)
    }

    /// Declares every name of a module, for all later inputs. Their own names hide these.
    pub fn use_module(&mut self, module: Module) {
        self.top_level.use_module(module);
    }

    /// Runs one input, and returns its value. If it fails, what it had done by then stays done.
    pub fn run(&mut self, input: &Input, console: &mut dyn Console) -> Result<String, Error> {
        self.run_with(input, console, None, Watcher::Nobody)?.outcome
    }

    /// As [`Self::run`], and gives an audience the pictures and sounds that the input makes.
    pub fn run_for(
        &mut self,
        input: &Input,
        console: &mut dyn Console,
        audience: &mut dyn Audience,
    ) -> Result<String, Error> {
        self.run_with(input, console, Some(audience), Watcher::Nobody)?.outcome
    }

    /// Runs one input, and counts what it does, in the functions of earlier inputs too.
    ///
    /// ```
    /// use castoff::{Captured, Input, Options, Session};
    ///
    /// let (mut session, mut console) = (Session::new(Options::default())?, Captured::default());
    /// session.run(&Input::new("1", "const down = n => n === 0 ? 0 : down(n - 1);"), &mut console)?;
    /// let profile = session.profile(&Input::new("2", "down(9);"), &mut console, None);
    /// assert_eq!((profile.calls, profile.depth), (10, 1));
    /// # Ok::<(), castoff::Error>(())
    /// ```
    pub fn profile(
        &mut self,
        input: &Input,
        console: &mut dyn Console,
        audience: Option<&mut (dyn Audience + '_)>,
    ) -> Profile {
        let profile = self.run_with(input, console, audience, Watcher::Counter);
        profile.unwrap_or_else(|error| Profile::empty(Err(error)))
    }

    /// Runs one input as [`trace`](crate::trace) runs a program.
    pub fn trace(
        &mut self,
        input: &Input,
        tracing: &Tracing,
        console: &mut dyn Console,
        audience: Option<&mut (dyn Audience + '_)>,
    ) -> Result<String, Error> {
        self.run_with(input, console, audience, Watcher::Tracer(tracing))?.outcome
    }

    /// The error is that of an input that could not be started.
    fn run_with(
        &mut self,
        input: &Input,
        console: &mut dyn Console,
        mut audience: Option<&mut (dyn Audience + '_)>,
        watcher: Watcher<'_>,
    ) -> Result<Profile, Error> {
        let earlier_files = self.sources.files().count();
        let outcome = self.check(input);
        if let Some(audience) = &mut audience {
            for warning in self.encoding_warnings(earlier_files) {
                audience.warn(warning, &self.sources);
            }
        }
        let (checked, top_level) = outcome?;
        let file = checked.program.functions[checked.program.main].span.file;
        let wanted = castoff_opt::Options {
            interruptible: true,
            watch: watcher.needs(),
            watch_after: last_outer_file(input, earlier_files),
            ..self.options.for_optimiser()
        };
        self.builds.switch(wanted, &self.options, &mut self.executor.jit)?;
        let compiled = checked.analyse(&self.options).optimise_for(&self.options, wanted);
        let unit = self.executor.load(&compiled)?;
        self.executor.names.add(&compiled.analysed.checked.program);
        self.top_level = top_level;
        let profile = self.executor.watch(&unit, &self.sources, console, audience, watcher);
        self.builds.add(compiled.analysed, wanted.watch, unit);
        let defined = profile.outcome.is_err().then(|| self.names());
        self.transcript.enclose(&input.outer);
        self.transcript.add(&self.sources, file, defined.as_deref());
        Ok(profile)
    }

    /// What the analysis would make of `input` if it came next. Nothing is run or declared.
    pub fn analyse(&mut self, input: &Input) -> Result<Analysed, Error> {
        Ok(self.check(input)?.0.analyse(&self.reporting()))
    }

    /// The type of an expression statement, inferred from the inputs so far as if they were a file.
    ///
    /// That is only a report: no code is compiled from it.
    pub fn type_of(&mut self, input: &Input) -> Result<String, Error> {
        let (checked, _) = self.check(input)?;
        let file = checked.program.functions[checked.program.main].span.file;
        let ask = |transcript: &Transcript| {
            let question = transcript.ask(&checked.sources, file);
            question.ok_or(Error::usage("only one expression has a type"))
        };
        let (question, options) = (ask(&self.transcript)?, self.reporting());
        let used = self.top_level.used_modules().iter().copied();
        let program = self.transcript.enclosed(used.fold(question.program.clone(), Input::using));
        let whole = program.and_then(|program| check(&program, &options).ok());
        let whole = whole.map(|checked| checked.analyse(&options));
        if let Some(answer) = whole.and_then(|analysed| question.answer(&analysed)) {
            return Ok(answer);
        }
        // The inputs are no program that the analysis can type, so earlier names count as `any`.
        let question = ask(&Transcript::default())?;
        Ok(question.answer(&self.analyse(&question.program)?).unwrap_or_else(|| "any".to_owned()))
    }

    /// The names that inputs have declared and given a value, and those of used modules, in order.
    pub fn names(&self) -> Vec<String> {
        let machine = self.executor.machine();
        let names = self.top_level.names();
        let defined = names.filter(|(_, slot)| {
            slot.is_none_or(|slot| machine.is_initialised(slot.as_u32() as usize))
        });
        let mut names: Vec<_> = defined.map(|(name, _)| name.to_owned()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The text of the latest declaration of `name`.
    pub fn declaration(&self, name: &str) -> Option<&str> {
        Some(self.sources.text(self.transcript.declaration(name)?))
    }

    /// The handle with which another thread stops the input that is running.
    pub fn interrupter(&self) -> Interrupter {
        self.executor.machine().interrupter().clone()
    }

    /// The warnings of guessed encodings, but for the first few files, which have had theirs.
    fn encoding_warnings(&self, earlier_files: usize) -> Vec<Diagnostic> {
        let mut warnings = castoff_syntax::encoding_warnings(&self.sources);
        warnings.retain(|it| it.span.is_some_and(|at| at.file.as_u32() as usize >= earlier_files));
        warnings
    }

    fn reporting(&self) -> Options<'a> {
        Options { detail: Detail::Report, ..self.options.clone() }
    }

    /// The input as an open program, and the top level once it has run.
    fn check(&mut self, input: &Input) -> Result<(Checked, TopLevel), Error> {
        if input.is_deep && !self.top_level.is_deep() {
            return Err(Error::usage("deep casts need a `Session::deep`"));
        }
        input.modules.iter().for_each(|&module| self.use_module(module));
        let (language, loader) = (&self.options.language, &*self.options.loader);
        let outcome = stack::for_compiler(|| {
            let sources = Arc::make_mut(&mut self.sources);
            let mut outside = self.top_level.clone();
            let file = input.add_within(&mut outside, sources)?;
            outside.check_input(sources, file, language, loader)
        });
        let sources = Arc::clone(&self.sources);
        match outcome {
            Ok((program, top_level)) => Ok((Checked { sources, program }, top_level)),
            Err(errors) => Err(Error::rejected(errors, sources)),
        }
    }
}
