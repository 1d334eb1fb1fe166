//! `castoff profile --growth`: one expression at several sizes.
//!
//! Each size has a session of its own, in which the program runs first. So what one size leaves
//! behind, such as a table of memoised results, does not help the next.

use std::io;
use std::time::Duration;

use castoff::{Console, Error, ErrorKind, Input, Options, Session};
use castoff_measure::growth::{Growth, Size};
use castoff_measure::render::growth as render;

use super::request::Request;
use crate::cli::args::{Flags, Format};
use crate::cli::output::Unseen;
use crate::cli::print::{print, print_json};
use crate::cli::report::Reporter;
use crate::cli::saving::{save, try_path};
use crate::cli::terminal::{Stream, Terminal};

/// The time for each size, unless another is asked for. An exponential process would never end.
const USUAL_TIME_LIMIT: Duration = Duration::from_secs(10);

pub fn command(
    request: &Request,
    expression: &str,
    program: &Input,
    mut options: Options<'_>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let expression = expression.trim().trim_end_matches(';');
    if expression.is_empty() {
        return Err(Error::usage("`--growth` needs an expression, such as 'f(n)'"));
    }
    let (html, svg) = (request.html.as_deref(), request.svg.as_deref());
    try_path(html).and(try_path(svg))?;
    options.limits.time = options.limits.time.or(Some(USUAL_TIME_LIMIT));

    let (mut audience, mut answers) = (Unseen::new(flags)?, Vec::new());
    let (mut sizes, mut errors) = (Vec::new(), Vec::new());
    for &n in &request.sizes {
        let terminal = || Terminal::new(Stream::Error, &options.limits);
        let start = if flags.is_deep() { Session::deep } else { Session::new };
        let mut session = start(options.clone())?;
        let mut console =
            Once { terminal: sizes.is_empty().then(terminal), answers: &mut answers, asked: 0 };
        session.run_for(program, &mut console, &mut audience)?;
        let profile =
            session.profile(&at_size(expression, n), &mut terminal(), Some(&mut audience));
        let counts = match profile.outcome {
            Ok(_) => Ok([profile.calls, profile.depth, profile.pairs]),
            Err(error) if matches!(error.kind, ErrorKind::Exhausted | ErrorKind::Failed) => {
                Err(errors.push_mut(error).diagnostics[0].message.clone())
            }
            Err(error) => return Err(error),
        };
        sizes.push(Size { n, counts });
    }

    // A limit is to be expected at some size. It is an error only if it leaves nothing to show.
    let is_all_lost = errors.len() == sizes.len();
    if let Some(error) = errors.iter().find(|it| it.kind == ErrorKind::Failed || is_all_lost) {
        reporter.fail(error);
    }
    let growth =
        Growth { file: program.name().to_owned(), expression: expression.to_owned(), sizes };
    let saved = save(html, || render::html(&growth)).and(save(svg, || render::svg(&growth)));
    saved.and(match flags.format {
        Format::Json => print_json(&growth.to_json()),
        _ => print(&render::text(&growth)),
    })
}

/// The expression in a block, so that the program's functions keep any `n` of their own.
fn at_size(expression: &str, n: u64) -> Input {
    let past_comment = if expression.contains("//") { "\n" } else { "" };
    Input::new("<growth>", format!("{{ const n = {n}; {expression}{past_comment}; }}"))
}

/// The console of a program that runs several times. Only the first run is heard and asks anyone.
struct Once<'a> {
    terminal: Option<Terminal>,
    answers: &'a mut Vec<Option<String>>,
    asked: usize,
}

impl Console for Once<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.terminal.as_mut().map_or(Ok(()), |terminal| terminal.write(text))
    }

    fn draw(&mut self, text: &str) -> io::Result<()> {
        self.terminal.as_mut().map_or(Ok(()), |terminal| terminal.draw(text))
    }

    fn prompt(&mut self, question: &str) -> Option<String> {
        if let Some(terminal) = &mut self.terminal {
            self.answers.push(terminal.prompt(question));
        }
        self.asked += 1;
        self.answers.get(self.asked - 1)?.clone()
    }
}
