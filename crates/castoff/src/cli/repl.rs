//! `castoff repl`: read an input, run it in the session, print its value.
//!
//! No input ends the session: an error is shown, and the next input is read.

mod editor;
mod lines;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::thread;

use castoff::{Error, Input, Interrupter, Options, Session, Tracing};
use castoff_pool::system::heeded_signals;
use editor::Editor;
use lines::{COMMANDS, Pipe, User, finished};
use signal_hook::consts::SIGINT;
use signal_hook::iterator::Signals;

use super::args::Flags;
use super::casts::Table;
use super::output::Output;
use super::print::print;
use super::profile;
use super::report::Reporter;

const HELP: &str = "\
Type a statement to run it. One that is unfinished goes on to the next line.
  :type EXPRESSION    The type that is inferred for an expression, which is not run
  :trace STATEMENT    Run a statement, and show its calls and their results
  :profile STATEMENT  Run a statement, and count its calls, depth and pairs
  :casts              The casts of the last input, and why each is kept or removed
  :casts NAME         The same for the declaration of a name
  :casts STATEMENT    The same for a statement, which is not run
  :load FILE          Run a file, and keep its declarations
  :help               This text
  :quit               Leave, as Ctrl-D does
Tab completes a name, Up and Ctrl-R search the history, and Ctrl-C stops a program.
";

struct Repl<'a> {
    session: Session<'a>,
    user: Box<dyn User>,
    flags: &'a Flags,
    output: Output,
    /// How many inputs have been given a name.
    count: usize,
    last: Option<Input>,
}

pub fn command(options: Options<'_>, flags: &Flags) -> Result<(), Error> {
    let chapter = options.language.chapter;
    let mut session = if flags.is_deep() { Session::deep(options) } else { Session::new(options) }?;
    flags.modules.iter().for_each(|&module| session.use_module(module));
    let mut output = Output::new(flags, Path::new("repl"))?;
    output.names_files = true;
    let interrupter = session.interrupter();
    forward_ctrl_c(interrupter.clone()).map_err(unusable)?;
    let user: Box<dyn User> = if io::stdin().is_terminal() {
        let version = env!("CARGO_PKG_VERSION");
        print(&format!("Castoff {version}, {chapter}. `:help` lists the commands.\n"))?;
        Box::new(Editor::new(chapter, interrupter.clone()).map_err(unusable)?)
    } else {
        Box::new(Pipe)
    };
    let mut repl = Repl { session, user, flags, output, count: 0, last: None };
    if !flags.prepend.is_empty() {
        let outcome = repl.run(flags.prepare(Input::new("<start>", ""))?);
        repl.last = None;
        let mut reporter = Reporter::new(flags, false);
        repl.output.report(&mut reporter);
        reporter.finish();
        outcome?;
    }
    while let Some(text) = repl.user.input(repl.session.names()) {
        interrupter.withdraw();
        let mut reporter = Reporter::new(flags, false);
        match repl.obey(&text) {
            Ok(Some(answer)) => print(&answer)?,
            Ok(None) => break,
            Err(error) => reporter.fail(&error),
        }
        repl.output.report(&mut reporter);
        reporter.finish();
    }
    Ok(())
}

impl Repl<'_> {
    /// What to print in answer to `text`, unless it ends the session.
    fn obey(&mut self, text: &str) -> Result<Option<String>, Error> {
        let Some(line) = text.trim().strip_prefix(':') else {
            let input = self.input(text);
            return self.run(input).map(Some);
        };
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));

        let command = COMMANDS.into_iter().find(|command| command[1..].starts_with(word));
        Ok(Some(match (command.filter(|_| !word.is_empty()), argument.trim()) {
            (Some(":quit"), _) => return Ok(None),
            (Some(":help"), _) => HELP.to_owned(),
            (Some(":load"), "") => return Err(Error::usage("`:load` needs the path of a file")),
            (Some(":load"), path) => self.run(Input::open(path.trim_matches(['"', '\'']))?)?,
            (Some(":type"), "") => return Err(Error::usage("`:type` needs an expression")),
            (Some(":type"), expression) => {
                let input = self.input(expression);
                self.session.type_of(&input)? + "\n"
            }
            (Some(command @ (":trace" | ":profile")), "") => {
                return Err(Error::usage(format!("`{command}` needs a statement to run")));
            }
            (Some(":trace"), code) => self.trace(code)?,
            (Some(":profile"), code) => self.profile(code)?,
            (Some(":casts"), "") => {
                self.casts(&self.last.clone().ok_or(Error::usage("there has been no input yet"))?)?
            }
            (Some(":casts"), code) => {
                let declaration = self.session.declaration(code).map(str::to_owned);
                let input = self.input(declaration.as_deref().unwrap_or(code));
                self.casts(&input)?
            }
            _ => return Err(Error::usage(format!("there is no command `:{word}`; try `:help`"))),
        }))
    }

    fn input(&mut self, text: &str) -> Input {
        self.count += 1;
        Input::new(format!("<input {}>", self.count), finished(text))
    }

    fn run(&mut self, input: Input) -> Result<String, Error> {
        let console = &mut self.output.overhear(&mut *self.user);
        let outcome = self.session.run_for(self.last.insert(input), console, &mut self.output);
        Ok(outcome.inspect_err(|error| self.output.note_failure(error))? + "\n")
    }

    fn trace(&mut self, code: &str) -> Result<String, Error> {
        let (input, tracing) = (self.input(code), Tracing::default());
        let input = self.last.insert(input);
        let value = super::trace::show(self.flags.format, &mut *self.user, |console| {
            self.session.trace(input, &tracing, console, Some(&mut self.output))
        });
        Ok(value? + "\n")
    }

    /// Prints the counts, even of an input that fails. The answer is its value, as for any other.
    fn profile(&mut self, code: &str) -> Result<String, Error> {
        let input = self.input(code);
        let input = self.last.insert(input);
        let profile = self.session.profile(input, &mut *self.user, Some(&mut self.output));
        print(&profile::report(&profile, self.flags.format))?;
        Ok(profile.outcome? + "\n")
    }

    fn casts(&mut self, input: &Input) -> Result<String, Error> {
        let analysed = self.session.analyse(input)?;
        Ok(Table::new(&analysed, None).text(true, self.flags))
    }
}

/// Makes Ctrl-C stop the running input instead of the process.
fn forward_ctrl_c(interrupter: Interrupter) -> io::Result<()> {
    let mut signals = Signals::new(heeded_signals().filter(|&signal| signal == SIGINT))?;
    let forward = move || signals.forever().for_each(|_| interrupter.interrupt());
    thread::Builder::new().spawn(forward).map(drop)
}

fn unusable(cause: impl std::fmt::Display) -> Error {
    Error::usage(format!("cannot set up the prompt: {cause}"))
}
