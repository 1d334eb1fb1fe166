//! A plain interpreter, which shares only the parser with the compiler: it has its own values and library.
//!
//! It says what the programs about [elements](crate::generate) print, so a fault that every
//! configuration has is found too. It also [counts](crate::counts) as the manual words it. It knows as
//! much of Source as the generator writes, without annotations, and gives up on anything else.

mod evaluate;
mod library;

mod value;

use castoff::source::{Chapter, FileRole, Sources};
use castoff_syntax::ast::{Ast, StatementId};

pub use self::evaluate::Interpreter;
pub use self::value::Stop;
use crate::harness::ENTRY_FOLLOWS;

/// How long a program may run for a prediction, and how deeply its calls may nest.
const MOST_STEPS: u64 = 30_000;
const MOST_CALLS: usize = 40;

/// The tree of a generated program.
pub struct Program {
    sources: Sources,
    ast: Ast,
    /// The statements of the imported file, if there is one, and of the entry file.
    files: [Vec<StatementId>; 2],
}

impl Program {
    pub fn parse(text: &str) -> Self {
        let (mut sources, mut ast) = (Sources::default(), Ast::default());
        let file = sources.add("", text.to_owned(), FileRole::Entry);
        let parsed = castoff_syntax::parse(&mut ast, &sources, sources.whole(file));
        let entry = text.find(ENTRY_FOLLOWS).unwrap_or(0) as u32;
        let statements = parsed.statements.into_iter().flatten();
        let files = statements.partition(|&it| ast.statements[it].span.start < entry).into();
        Self { sources, ast, files }
    }
}

/// What a program does.
pub struct Prediction {
    /// What it displays.
    pub output: String,
    /// Whether it then ends with an error.
    pub fails: bool,
}

/// What a program does, unless it runs for long or leaves the part of Source that is known here.
pub fn predict(text: &str) -> Option<Prediction> {
    let program = Program::parse(text);
    let mut interpreter = Interpreter::new(&program, Chapter::Four as u8);
    (interpreter.steps_left, interpreter.most_calls) = (MOST_STEPS, MOST_CALLS);
    let fails = match interpreter.run() {
        Ok(()) => false,
        Err(Stop::Failure) => true,
        Err(Stop::Unknown) => return None,
    };
    Some(Prediction { output: interpreter.output?, fails })
}
