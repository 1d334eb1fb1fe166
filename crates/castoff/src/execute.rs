//! Running machine code, and being the host that the runtime asks for text and parse trees.

use std::cell::OnceCell;
use std::io;
use std::sync::Arc;

use castoff_codegen::{Failure, Jit, Unit};
use castoff_core::CastId;
use castoff_runtime::{Host, Machine, Tree};
use castoff_source::{Sources, Span};

use crate::failure::{self, Expectations, Explainer};
use crate::{Compiled, Console, Error, Limits, stack};

/// A program in machine code, with the machine that it runs on. Dropping it frees both.
pub struct Loaded {
    executor: Executor,
    unit: Unit,
    sources: Arc<Sources>,
}

impl Loaded {
    pub(crate) fn new(compiled: &Compiled) -> Result<Self, Error> {
        let mut executor = Executor::new(compiled.limits)?;
        let unit = executor.load(compiled)?;
        Ok(Self { executor, unit, sources: Arc::clone(&compiled.analysed.checked.sources) })
    }

    /// Runs the program. Returns its value, as `display` would show it.
    ///
    /// The machine is not reset, so load a program afresh for each run.
    pub fn run(&mut self, console: &mut dyn Console) -> Result<String, Error> {
        self.executor.run(&self.unit, &self.sources, console)
    }

    /// How often a cast has been made, if [`Options::count_casts`](crate::Options) was set.
    pub fn executions(&self, cast: CastId) -> u64 {
        self.unit.executions(cast)
    }
}

/// A machine, and what it takes to explain the failures of the programs loaded into it.
pub(crate) struct Executor {
    jit: Jit,
    expectations: Expectations,
}

impl Executor {
    pub fn new(limits: Limits) -> Result<Self, Error> {
        let machine = Machine::new(limits).map_err(|limit| failure::exhausted(limit, &limits))?;
        Ok(Self { jit: Jit::new(machine), expectations: Expectations::default() })
    }

    pub fn machine(&self) -> &Machine {
        self.jit.machine()
    }

    pub fn load(&mut self, compiled: &Compiled) -> Result<Unit, Error> {
        let program = &compiled.analysed.checked.program;
        self.expectations.add(program);
        Ok(stack::for_compiler(|| self.jit.load(program, &compiled.module))?)
    }

    pub fn run(
        &mut self,
        unit: &Unit,
        sources: &Arc<Sources>,
        console: &mut dyn Console,
    ) -> Result<String, Error> {
        let functions = self.jit.function_spans().iter().map(|&span| (span, OnceCell::new()));
        let mut host = Surroundings { console, sources, functions: functions.collect() };
        let outcome = stack::for_syntax(|| {
            self.jit.run(unit, &mut host)?;
            let unplaced = |cause| Failure { cause, check: None, place: None, callers: Vec::new() };
            Ok(self.machine().stringify_outcome(&host).map_err(unplaced)?)
        });
        outcome.map_err(|failure: Box<Failure>| {
            let (functions, limits) = (self.jit.function_spans(), self.machine().limits());
            Explainer { sources, functions, limits, expectations: &self.expectations }
                .explain(*failure)
        })
    }
}

struct Surroundings<'a> {
    console: &'a mut dyn Console,
    sources: &'a Sources,
    /// Each function, and its text once that has been asked for.
    functions: Vec<(Span, OnceCell<String>)>,
}

impl Host for Surroundings<'_> {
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
        let print = || castoff_syntax::function_text(self.sources, *span);
        text.get_or_init(|| stack::for_syntax(print)).clone()
    }

    fn parse(&mut self, program: &str) -> Result<Tree, String> {
        castoff_syntax::parse_to_tree(&Vec::from_iter(program.encode_utf16())).map(for_runtime)
    }

    fn tokenize(&mut self, program: &str) -> Result<Tree, String> {
        castoff_syntax::tokenize_to_tree(&Vec::from_iter(program.encode_utf16())).map(for_runtime)
    }
}

/// The parser and the runtime know nothing of each other, so each has a tree of its own.
fn for_runtime(tree: castoff_syntax::Tree) -> Tree {
    use castoff_syntax::Tree as Parsed;
    match tree {
        Parsed::Null => Tree::Null,
        Parsed::Boolean(boolean) => Tree::Boolean(boolean),
        Parsed::Number(number) => Tree::Number(number),
        Parsed::String(units) => Tree::String(units),
        Parsed::List(items) => Tree::List(items.into_iter().map(for_runtime).collect()),
    }
}
