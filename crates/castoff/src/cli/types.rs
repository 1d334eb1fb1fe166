//! `castoff types`: the type of each top-level name.

use std::io;

use castoff::core::ExprKind;
use castoff::{Detail, Error, Input, Options};
use serde_json::{Map, json};

use super::args::Format;
use super::print::{print, print_json};
use super::report::Reporter;

/// If `compiled`, it shows only the functions that have copies, with the arrows of those.
pub fn command(
    input: &Input,
    compiled: bool,
    width: Option<usize>,
    options: &Options<'_>,
    format: Format,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    let mut analysed = castoff::check(input, options)?
        .analyse(&Options { detail: Detail::Proofs, ..options.clone() });
    // An analysis that does not apply to a program may have no types for it, only its reasons.
    if analysed.facts.report.notice.is_some() {
        analysed = castoff::check(input, options)?.diagnose(options);
        let report = &analysed.facts.report;
        if report.types.is_empty() && !report.errors.is_empty() {
            return Err(Error::rejected(report.errors.clone(), analysed.checked.sources.clone()));
        }
    }
    reporter.warn_of_encodings(&analysed.checked.sources);
    reporter.notice(&analysed);
    let (checked, typing) = (&analysed.checked, analysed.checked.types(options));
    let program = &checked.program;
    let declared = program
        .top_level()
        .filter(|&(name, _)| !checked.sources.is_library(program.variables[name].span));
    let types = declared.filter_map(|(name, value)| {
        let ty = match *program.form(value) {
            ExprKind::Lambda(function) if compiled => typing.of_copies(function),
            _ if compiled => None,
            _ => typing.of_name(name),
        };
        Some((&program.variables[name].name, ty?, !compiled && typing.is_from_calls(name)))
    });
    let types: Vec<_> = types.collect();
    if format == Format::Json {
        let texts = types.iter().map(|(name, ty, _)| (name.to_string(), json!(ty.to_string())));
        let mut report = json!({ "types": texts.collect::<Map<_, _>>() });
        let from_calls: Vec<_> = types.iter().filter(|it| it.2).map(|it| it.0).collect();
        if !from_calls.is_empty() {
            report["from_calls"] = json!(from_calls);
        }
        return print_json(&report);
    }
    let width = width.or_else(terminal_width).unwrap_or(usize::MAX / 2);
    let lines = types.iter().map(|(name, ty, is_from_calls)| {
        let remark = if *is_from_calls { "  // from the calls in this program" } else { "" };
        format!("{}{remark}\n", ty.lay_out(&format!("{name}: "), width))
    });
    print(&lines.collect::<String>())
}

fn terminal_width() -> Option<usize> {
    let size = rustix::termios::tcgetwinsize(io::stdout()).ok()?;
    if size.ws_col > 0 { Some(size.ws_col.into()) } else { None }
}
