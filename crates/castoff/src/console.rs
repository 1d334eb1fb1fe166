//! Where a program's output goes, and where its answers come from.

use std::collections::VecDeque;
use std::io;

use crate::TraceLine;

/// The terminal, or what stands in for it.
pub trait Console {
    /// Takes whole lines of output. An error stops the program.
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// Takes the whole lines with which `draw_data` shows a value. They are no part of the output,
    /// and by default are dropped. An error stops the program.
    fn draw(&mut self, _text: &str) -> io::Result<()> {
        Ok(())
    }

    /// Answers `prompt(question)`, or has no more answers.
    fn prompt(&mut self, question: &str) -> Option<String>;

    /// Takes a line of a trace, which by default is written among the output.
    #[doc(hidden)]
    fn write_trace(&mut self, line: &TraceLine) -> io::Result<()> {
        self.write(&line.to_string())
    }
}

/// A console in memory.
#[derive(Clone, Debug, Default)]
pub struct Captured {
    /// The answers to give, first to last.
    pub answers: VecDeque<String>,
    /// All that the program has displayed.
    pub output: String,
}

impl Console for Captured {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        Ok(())
    }

    fn prompt(&mut self, _: &str) -> Option<String> {
        self.answers.pop_front()
    }
}
