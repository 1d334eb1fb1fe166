//! The path of a program, one stage to a type. Each stage keeps those before it.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use castoff_check::TopLevel;
use castoff_core::deep::{self, Doubts};
use castoff_core::{Arrows, Facts, Program, VarId};
use castoff_opt::{Findings, Module};
use castoff_source::Sources;
use castoff_syntax::encoding_warnings;

use crate::{
    Audience, Console, Detail, Error, Input, Limits, Loaded, Loader, Options, Typing, stack,
};

/// Compiles a program as far as typed SSA. Machine code is made when it is loaded to run.
///
/// ```
/// use castoff::core::Verdict;
/// use castoff::{Input, Options};
///
/// let options = Options { analysis: castoff::analysis_named("none").unwrap(), ..Options::default() };
/// let compiled = castoff::compile(&Input::new("a.js", "-1;\n!true;"), &options)?;
/// let (checked, facts) = (&compiled.analysed.checked, &compiled.analysed.facts);
/// let (id, cast) = checked.program.casts.iter().last().unwrap();
/// assert_eq!(checked.sources.text(cast.span), "true");
/// assert_eq!(facts.verdict(id), Verdict::Kept);
/// # Ok::<(), castoff::Error>(())
/// ```
pub fn compile(input: &Input, options: &Options<'_>) -> Result<Compiled, Error> {
    stack::for_compiler(|| {
        let checked = check(input, options)?;
        let analysed = checked.analyse(options);
        Ok(analysed.optimise(options))
    })
}

/// Parses a program and its imports, checks names and types, and inserts the casts.
pub fn check(input: &Input, options: &Options<'_>) -> Result<Checked, Error> {
    let mut sources = Sources::default();
    let program = stack::for_compiler(|| {
        let mut outside = TopLevel::default();
        let entry = input.add_within(&mut outside, &mut sources)?;
        outside.check(&mut sources, entry, &options.language, &*options.loader)
    });
    match program {
        Ok(program) => Ok(Checked { sources: Arc::new(sources), program }),
        Err(mut errors) => {
            // A wrong guess may be their cause.
            errors.extend(encoding_warnings(&sources));
            Err(Error::rejected(errors, sources))
        }
    }
}

/// A program in the core language, with every cast in place.
pub struct Checked {
    /// Its files, and those of the library that it uses.
    pub sources: Arc<Sources>,
    /// The program.
    pub program: Program,
}

impl Checked {
    /// Runs the chosen analysis. A report also gets the warnings that need none.
    pub fn analyse(self, options: &Options<'_>) -> Analysed {
        let Options { analysis, detail, .. } = *options;
        self.with_facts(detail, |program| castoff_infer::analyse(analysis, program, detail))
    }

    /// Runs it for a report that may lack the types. This is no part of the stable interface.
    #[doc(hidden)]
    pub fn diagnose(self, options: &Options<'_>) -> Analysed {
        let analysis = options.analysis;
        self.with_facts(Detail::Report, |program| castoff_infer::diagnose(analysis, program))
    }

    fn with_facts(self, detail: Detail, find: impl FnOnce(&Program) -> Facts + Send) -> Analysed {
        let mut facts = stack::for_compiler(|| {
            let mut facts = find(&self.program);
            if detail == Detail::Report {
                let all = facts.report.warnings.iter_mut().chain(&mut facts.report.errors);
                castoff_check::advise_on_calls(&self.program, &self.sources, all);
                facts.report.warnings.extend(castoff_check::mistakes(&self.program));
                let clashes =
                    castoff_check::clashes_with_imports(&self.sources, &facts.report.warnings);
                facts.report.warnings.extend(clashes);
                facts.report.warnings.extend(encoding_warnings(&self.sources));
                facts.report.warnings.sort_by_key(|warning| warning.span);
            }
            facts
        });
        // A module's constants stand at the top level too.
        let is_library = |name: VarId| self.sources.is_library(self.program.variables[name].span);
        facts.report.types.retain(|&(name, _)| !is_library(name));
        Analysed { checked: self, facts }
    }

    /// The type that the chosen analysis gives each name, expression and compiled copy.
    pub fn types(&self, options: &Options<'_>) -> Typing {
        stack::for_compiler(|| options.analysis.types(&self.program))
    }
}

/// Blocks nest, so dropping them recurses.
impl Drop for Checked {
    fn drop(&mut self) {
        stack::for_syntax(|| self.program.functions.clear());
    }
}

/// A program, and what an analysis has proved of it.
pub struct Analysed {
    /// The program.
    pub checked: Checked,
    /// Which casts cannot fail, and what else the analysis found.
    pub facts: Facts,
}

impl Analysed {
    /// Removes the casts that cannot fail, and specialises and simplifies what is left.
    pub fn optimise(self, options: &Options<'_>) -> Compiled {
        self.optimise_for(options, options.for_optimiser())
    }

    /// The arrows of the copies, if the facts are those of the analysis in `options`.
    pub(crate) fn arrows(&self, options: &Options<'_>) -> Arrows {
        let arrows = self.facts.copies.as_ref().and_then(|copies| {
            Some(options.analysis.arrows(&self.checked.program)).filter(|it| it.belong_to(copies))
        });
        arrows.unwrap_or_default()
    }

    /// What is left to check of the deep casts, if any of them stays.
    fn doubts(&self, options: &Options<'_>) -> Option<Doubts> {
        let program = &self.checked.program;
        let mut kept = program.casts.iter().filter(|&(id, _)| !self.facts.removed.contains(id));
        if kept.any(|(_, cast)| deep::beyond(program, cast).is_some()) {
            options.analysis.doubts(program, Detail::Proofs)
        } else {
            None
        }
    }

    pub(crate) fn lower(&self, options: &Options<'_>, wanted: castoff_opt::Options) -> Module {
        stack::for_compiler(|| {
            let arrows = if wanted.audit { self.arrows(options) } else { Arrows::default() };
            let findings = Findings { arrows, doubts: self.doubts(options) };
            castoff_opt::optimise(&self.checked.program, &self.facts, &findings, wanted)
        })
    }

    pub(crate) fn optimise_for(
        self,
        options: &Options<'_>,
        wanted: castoff_opt::Options,
    ) -> Compiled {
        let (module, limits) = (self.lower(options, wanted), options.limits);
        Compiled {
            analysed: self,
            module,
            limits,
            loader: AssertUnwindSafe(Arc::clone(&options.loader)),
        }
    }
}

/// A program that is ready for the code generator. It can be run any number of times.
pub struct Compiled {
    /// The program and its facts.
    pub analysed: Analysed,
    /// The program in typed SSA, which is no part of the stable interface.
    #[doc(hidden)]
    pub module: Module,
    pub(crate) limits: Limits,
    /// It is only read, so a host may still run the program under `catch_unwind`.
    pub(crate) loader: AssertUnwindSafe<Arc<dyn Loader + Send + Sync>>,
}

impl Compiled {
    /// Generates machine code, in a machine of its own.
    pub fn load(&self) -> Result<Loaded, Error> {
        Loaded::new(self)
    }

    /// Loads the program and runs it. Returns its value, as `display` would show it.
    pub fn run(&self, console: &mut dyn Console) -> Result<String, Error> {
        self.load()?.run(console)
    }

    /// As [`Self::run`], and gives an audience the pictures and sounds that the program makes.
    pub fn run_for(
        &self,
        console: &mut dyn Console,
        audience: &mut dyn Audience,
    ) -> Result<String, Error> {
        self.load()?.run_for(console, audience)
    }
}
