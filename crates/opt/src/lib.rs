//! From the core language and its facts to typed SSA: specialisation, inlining, closures, ranges
//! and representations.
//!
//! Nothing here knows of Cranelift, or of how a value is laid out in memory.

pub mod flow;
mod fold;
pub mod ir;
pub mod loops;
mod lower;
pub mod memory;
pub mod op;
mod parse;
pub mod passes;
mod print;
mod range;
mod ty;
mod verify;

use castoff_core::deep::Doubts;
use castoff_core::{Arrows, Facts, Program};
use castoff_source::FileId;

pub use ir::Module;
use lower::Effort;
pub use lower::{MOST_OPERANDS, STRUCTURED};
pub use parse::ParseError;
pub use range::Range;
pub use ty::{Repr, Ty};

/// What the compiled code does besides running the program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Asserts every fact instead of trusting it.
    pub audit: bool,
    /// Counts the executions of each kept cast.
    pub count_casts: bool,
    /// Looks for an interrupt in every loop and on every call, so that a program can be stopped.
    pub interruptible: bool,
    /// What the program records of its calls.
    pub watch: Watch,
    /// If it is given, nothing is recorded until this file has run.
    pub watch_after: Option<FileId>,
}

/// What a program records of its calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Watch {
    /// Nothing, which costs nothing.
    #[default]
    Nothing,
    /// The counts of calls, depth and pairs.
    Counts,
    /// Those, and each call and result, which it tells the host.
    Steps,
}

/// The reachable part of `program` in the least time: every cast is kept, no call is inlined and no
/// pass runs. A cast on the result of a call keeps its frame, so this suits only a short run.
pub fn lower_plainly(program: &Program) -> Module {
    let (facts, findings, options) = Default::default();
    lower::lower(program, &facts, &findings, options, Effort::Plain)
}

/// What an analysis has found besides its facts, and is asked for only when it is needed.
#[derive(Default)]
pub struct Findings {
    /// The arrows of the copies, which are asserted.
    pub arrows: Arrows,
    /// What is left to check of the deep casts that stay. With none, all is checked.
    pub doubts: Option<Doubts>,
}

/// Compiles the reachable part of `program`, trusting `facts` and `findings`.
pub fn optimise(program: &Program, facts: &Facts, findings: &Findings, options: Options) -> Module {
    let mut module = lower::lower(program, facts, findings, options, Effort::Full);
    passes::run_all(&mut module, facts.copies.is_some());
    module
}
