//! `castoff profile`: the calls, depth and pairs of a run, or their growth.

mod growth;
mod request;

use castoff::FunctionProfile;
use castoff::{Error, ErrorKind, Options, Profile};
use castoff_measure::render::{columns, exactly};
pub use request::Request;
use serde_json::json;

use super::args::{Flags, Format};
use super::output::Unseen;
use super::print::print;
use super::report::Reporter;
use super::run::read_and_check;
use super::terminal::{Stream, Terminal};

/// If the program fails, the report is of the run so far.
pub fn command(
    request: &Request,
    options: Options<'static>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let (input, _) = read_and_check(&request.file, &options, flags, reporter)?;
    let options = flags.briskly(options);
    if let Some(expression) = &request.growth {
        return growth::command(request, expression, &input, options, flags, reporter);
    }
    let (mut audience, mut profile) = (Unseen::new(flags)?, None);
    let outcome = Terminal::new(Stream::Error, &options.limits).run(|console| {
        let counted = castoff::profile(&input, &options, console, Some(&mut audience));
        profile.insert(counted).outcome.clone()
    });
    profile.map_or(Ok(()), |profile| print(&report(&profile, flags.format))).and(outcome)
}

/// The counts in the chosen format. An input that was refused has none.
pub fn report(profile: &Profile, format: Format) -> String {
    let Profile { outcome, calls, depth, pairs, functions, .. } = profile;
    if outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Rejected) {
        return String::new();
    }
    if format == Format::Json {
        let functions = functions.iter().map(|it| {
            json!({ "name": it.name, "file": it.file, "line": it.line, "calls": it.calls, "pairs": it.pairs })
        });
        let functions: Vec<_> = functions.collect();
        let object =
            json!({ "calls": calls, "depth": depth, "pairs": pairs, "functions": functions });
        return format!("{object:#}\n");
    }
    let [calls, depth, total] = [*calls, *depth, *pairs].map(exactly);
    let totals = format!("Calls: {calls}   Depth: {depth}   Pairs: {total}\n");
    if functions.is_empty() || format == Format::Short {
        return totals;
    }
    let row = |name, calls, pairs| vec![name, exactly(calls), exactly(pairs)];
    let name = |it: &FunctionProfile| format!("{} ({}:{})", it.name, it.file, it.line);
    let mut rows: Vec<_> = functions.iter().map(|it| row(name(it), it.calls, it.pairs)).collect();
    let outside = pairs - functions.iter().map(|it| it.pairs).sum::<u64>();
    if outside > 0 {
        rows.push(row("outside any function".to_owned(), 0, outside));
    }
    format!("{}\n\n{totals}", columns(&["function", "calls", "pairs"], rows))
}
