//! What a running program asks of the world outside it.

use std::io;
use std::ops::ControlFlow;

pub use castoff_values::Tree;

use crate::{Cause, Request, Step};

/// The surroundings of a running program.
///
/// `parse` and `tokenize` are called on the stack of whoever called
/// [`Machine::run`](crate::Machine::run). The others are called on the program's stack, with a few
/// MiB to spare.
pub trait Host {
    /// Takes some of the program's output.
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// Takes the text of a value that `draw_data` shows, which is no part of the program's output.
    fn draw(&mut self, _text: &str) -> io::Result<()> {
        Ok(())
    }

    /// Shows `question` and reads a line, without its ending. There is none at the end of input.
    fn prompt(&mut self, question: &str) -> Option<String>;

    /// Does what a built-in module asks, and answers with a number.
    fn request(&mut self, _request: &Request<'_>) -> Result<f64, Cause> {
        Ok(0.0)
    }

    /// Hears of a step of a traced program, and says whether it wants to hear of more.
    fn trace(&mut self, _step: Step<'_>) -> io::Result<ControlFlow<()>> {
        Ok(ControlFlow::Break(()))
    }

    /// The text of the function that a [`Descriptor`](crate::Descriptor) names.
    fn function_text(&self, function: u32) -> String;

    /// The syntax tree of a program in UTF-16, or what is wrong with it.
    fn parse(&mut self, program: &[u16]) -> Result<Tree, String>;

    /// The list of a program's tokens, or what is wrong with it.
    fn tokenize(&mut self, program: &[u16]) -> Result<Tree, String>;
}
