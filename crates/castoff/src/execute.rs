//! Running machine code, and being the host that the runtime asks for text and parse trees.

mod stage;

use std::cell::OnceCell;
use std::collections::HashMap;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

use castoff_codegen::{Failure, Jit, Unit};
use castoff_core::{CastId, Program};
use castoff_media::Studio;
use castoff_runtime::deep::Work;
use castoff_runtime::{Cause, Datum, Host, Machine, Request, Step, Tree};
use castoff_source::{Sources, Span};

use crate::failure::{self, Expectations, Explainer};
use crate::profile::Names;
use crate::trace::Tracer;
use crate::watch::Watcher;
use crate::{Audience, Compiled, Console, Error, Limits, Loader, Profile, stack};

/// A program in machine code, with the machine that it runs on. Dropping it frees both.
pub struct Loaded {
    executor: Executor,
    unit: Unit,
    sources: Arc<Sources>,
}

impl Loaded {
    pub(crate) fn new(compiled: &Compiled) -> Result<Self, Error> {
        let mut executor = Executor::new(compiled.limits, Arc::clone(&compiled.loader.0))?;
        let unit = executor.load(compiled)?;
        Ok(Self { executor, unit, sources: Arc::clone(&compiled.analysed.checked.sources) })
    }

    /// Runs the program. Returns its value, as `display` would show it.
    ///
    /// The machine is not reset, so load a program afresh for each run. Nothing is drawn, and the
    /// function of an animation is never called.
    pub fn run(&mut self, console: &mut dyn Console) -> Result<String, Error> {
        self.executor.run(&self.unit, &self.sources, console, None)
    }

    /// As [`Self::run`], and gives an audience the pictures and sounds that the program makes.
    pub fn run_for(
        &mut self,
        console: &mut dyn Console,
        audience: &mut dyn Audience,
    ) -> Result<String, Error> {
        self.executor.run(&self.unit, &self.sources, console, Some(audience))
    }

    /// How often a cast has been made, if [`Options::count_casts`](crate::Options) was set.
    pub fn executions(&self, cast: CastId) -> u64 {
        self.unit.executions(cast)
    }

    /// What the runtime has done for each deep cast, if [`Options::count_casts`](crate::Options) was
    /// set. This is no part of the stable interface.
    #[doc(hidden)]
    pub fn work(&self) -> HashMap<CastId, Work> {
        self.executor.jit.work().collect()
    }
}

/// A machine, and what it takes to explain the failures of the programs loaded into it.
pub(crate) struct Executor {
    pub jit: Jit,
    expectations: Expectations,
    studio: Studio,
    loader: Arc<dyn Loader + Send + Sync>,
    /// Those of the programs that may be watched.
    pub names: Names,
}

impl Executor {
    pub fn new(limits: Limits, loader: Arc<dyn Loader + Send + Sync>) -> Result<Self, Error> {
        let machine = Machine::new(limits).map_err(|limit| failure::exhausted(limit, &limits))?;
        Ok(Self::on(machine, loader))
    }

    pub fn on(machine: Machine, loader: Arc<dyn Loader + Send + Sync>) -> Self {
        let (expectations, studio, names) = Default::default();
        Self { jit: Jit::new(machine), expectations, studio, loader, names }
    }

    pub fn machine(&self) -> &Machine {
        self.jit.machine()
    }

    pub fn load(&mut self, compiled: &Compiled) -> Result<Unit, Error> {
        let program = &compiled.analysed.checked.program;
        self.expectations.add(program, &compiled.analysed.checked.sources);
        Ok(stack::for_compiler(|| self.jit.load(program, &compiled.module))?)
    }

    /// Loads a program to be interpreted, for at most so many steps.
    pub fn load_plainly(&mut self, program: &Program, steps: usize) -> Result<Unit, Error> {
        let module = stack::for_compiler(|| castoff_opt::lower_plainly(program));
        Ok(self.jit.load_plainly(program, module, steps)?)
    }

    pub fn run(
        &mut self,
        unit: &Unit,
        sources: &Arc<Sources>,
        console: &mut dyn Console,
        audience: Option<&mut (dyn Audience + '_)>,
    ) -> Result<String, Error> {
        self.watch(unit, sources, console, audience, Watcher::Nobody).outcome
    }

    /// Runs a unit that was compiled for this watcher.
    pub fn watch(
        &mut self,
        unit: &Unit,
        sources: &Arc<Sources>,
        console: &mut dyn Console,
        audience: Option<&mut (dyn Audience + '_)>,
        watcher: Watcher<'_>,
    ) -> Profile {
        let functions = self.jit.function_spans().iter().map(|&span| (span, OnceCell::new()));
        let mut host = Surroundings {
            console,
            audience,
            sources,
            functions: functions.collect(),
            sites: self.jit.site_spans().collect(),
            loader: &*self.loader,
            studio: Some(&mut self.studio),
            names: &self.names,
            tracer: match watcher {
                Watcher::Tracer(tracing) => Some(Box::new(Tracer::new(tracing))),
                Watcher::Nobody | Watcher::Counter => None,
            },
        };
        let outcome = stack::for_syntax(|| {
            self.jit.run(unit, &mut host)?;
            Ok(self.jit.machine().stringify_outcome(&host).map_err(unplaced)?)
        });
        let outcome = host.wrap_up(outcome, self.jit.machine()).map_err(|failure| {
            let (functions, limits) = (self.jit.function_spans(), self.machine().limits());
            Explainer { sources, functions, limits, expectations: &self.expectations }
                .explain(*failure)
        });
        let (mut profile, counts) = (Profile::empty(outcome), self.machine().counts());
        if counts.has_started {
            profile.add(counts, self.jit.site_spans(), &self.names, sources);
        }
        profile
    }
}

pub(crate) struct Surroundings<'a, 'b> {
    console: &'a mut dyn Console,
    audience: Option<&'a mut (dyn Audience + 'b)>,
    sources: &'a Arc<Sources>,
    /// Each function, and its text once that has been asked for.
    functions: Vec<(Span, OnceCell<String>)>,
    /// The place of each site.
    sites: Vec<Span>,
    loader: &'a dyn Loader,
    /// It is taken out while it works, since it works on the rest.
    studio: Option<&'a mut Studio>,
    names: &'a Names,
    /// It is taken out in the same way.
    tracer: Option<Box<Tracer<'a>>>,
}

impl Surroundings<'_, '_> {
    /// Hands over what the run has left half made.
    fn wrap_up(
        mut self,
        mut outcome: Result<String, Box<Failure>>,
        machine: &Machine,
    ) -> Result<String, Box<Failure>> {
        let studio = self.studio.take().expect("no request is under way");
        if let Err(failure) = &mut outcome {
            // No call is under way when an animation is made, so it is blamed on the one that booked it.

            let booking = studio.animation_site().and_then(|site| self.call_at(site));
            match failure.place.filter(|&span| !self.sources.is_library(span)) {
                Some(_) => failure.callers.extend(booking),
                None => failure.place = booking,
            }
        }
        let rest = studio.wrap_up(&mut self, machine);
        outcome.and_then(|value| Ok(rest.map(|()| value).map_err(unplaced)?))
    }
}

fn unplaced(cause: Cause) -> Failure {
    Failure { cause, check: None, place: None, blamed: None, callers: Vec::new() }
}

impl Host for Surroundings<'_, '_> {
    fn request(&mut self, request: &Request<'_>) -> Result<f64, Cause> {
        let studio = self.studio.take().expect("requests do not nest");
        let answer = studio.serve(request, self);
        self.studio = Some(studio);
        answer
    }

    fn trace(&mut self, step: Step<'_>) -> io::Result<ControlFlow<()>> {
        let Some(mut tracer) = self.tracer.take() else { return Ok(ControlFlow::Break(())) };
        if let Some(line) = tracer.follow(step, self) {
            self.console.write_trace(&line)?;
        }
        if tracer.has_stopped() {
            return Ok(ControlFlow::Break(()));
        }
        self.tracer = Some(tracer);
        Ok(ControlFlow::Continue(()))
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.console.write(text)
    }

    fn draw(&mut self, text: &str) -> io::Result<()> {
        self.console.draw(text)
    }

    fn prompt(&mut self, question: &str) -> Option<String> {
        self.console.prompt(question)
    }

    fn function_text(&self, function: u32) -> String {
        let (span, text) = &self.functions[function as usize];
        let print = || castoff_check::function_text(self.sources, *span);
        text.get_or_init(|| stack::for_syntax(print)).clone()
    }

    fn parse(&mut self, program: &[u16]) -> Result<Tree, String> {
        castoff_syntax::parse_to_tree(program)
    }

    fn tokenize(&mut self, program: &[u16]) -> Result<Tree, String> {
        castoff_syntax::tokenize_to_tree(program)
    }
}

impl Surroundings<'_, '_> {
    /// The name of the program's function that has this site.
    pub fn name_at(&self, site: u32) -> &str {
        self.names.at(self.sites[site as usize]).unwrap_or(Names::ANONYMOUS)
    }

    /// The name of a function value, if it was declared with one.
    pub fn name_of(&self, function: Datum<'_>) -> Option<&str> {
        self.names.at(self.functions[function.function()? as usize].0)
    }
}
