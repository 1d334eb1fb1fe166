//! The type of a name or an expression where it stands, and why its cast stays.

use castoff_core::{Cast, Explanation, deep};
use castoff_source::Span;
use serde_json::{Value, json};

use super::{cursor, is_word, predeclared, tokens};
use crate::index::{Kind, Target};
use crate::snapshot::{Snapshot, holds};
use crate::transport::Answer;

/// The width to which a type is laid out.
const WIDTH: usize = 80;

pub fn hover(snapshot: &Snapshot, params: Value) -> Answer {
    let cursor = cursor(snapshot, &params)?;
    let all = tokens(snapshot, snapshot.sources.whole(snapshot.entry));
    let mut touching = all.iter().filter(|&&(span, _)| holds(span, cursor));
    let under = touching.clone().find(|&&(span, text)| cursor.start < span.end && text != ";");
    let Some(&(token, _)) = under.or_else(|| touching.find(|it| is_word(it.1))) else {
        return Ok(Value::Null);
    };
    let (span, mut parts) = match describe(snapshot, token) {
        Some((span, text)) => (span, vec![text]),
        None => (token, Vec::new()),
    };
    let around: Vec<_> =
        snapshot.kept_casts().filter(|(cast, _)| holds(cast.span, token)).collect();
    let smallest =
        around.iter().map(|(cast, _)| cast.span).min_by_key(|span| span.end - span.start);
    let casts = around.iter().filter(|(cast, _)| Some(cast.span) == smallest);
    parts.extend(casts.map(|&(cast, why)| why_kept(snapshot, cast, why)));
    if parts.is_empty() {
        return Ok(Value::Null);
    }
    let kind = snapshot.workspace.client.hover_markup.name();
    let contents = json!({ "kind": kind, "value": parts.join("\n\n") });
    Ok(json!({ "contents": contents, "range": snapshot.range(span) }))
}

/// The name or the smallest expression that has `token`, and what it is.
fn describe(snapshot: &Snapshot, token: Span) -> Option<(Span, String)> {
    let (index, word) = (snapshot.index(), snapshot.sources.text(token));
    let code = |text: &str| snapshot.workspace.client.hover_markup.code(text);
    let is_broken = index.broken.iter().any(|&broken| holds(broken, token));
    let target = index.at(token).map(|occurrence| occurrence.target.clone()).or_else(|| {
        predeclared(snapshot).find(|it| is_broken && it.name == word).map(Target::Predeclared)
    });
    match target {
        Some(Target::Predeclared(it)) => {
            let home = it.module.map(|module| format!(" From the module `{}`.", module.name()));
            let text = format!(
                "{}\n\n{}{}",
                code(&it.heading),
                it.documentation,
                home.unwrap_or_default()
            );
            Some((token, text))
        }
        Some(ref target @ Target::Declared(declared)) => {
            match index.declaration(target).map(|it| (it.kind, it.extent)) {
                Some((Kind::Alias, extent)) => {
                    let text = snapshot.sources.text(extent);
                    return Some((
                        token,
                        code(text.strip_prefix("export").unwrap_or(text).trim_start()),
                    ));
                }
                Some((Kind::TypeParameter, _)) => {
                    return Some((token, format!("{}\n\nA type parameter.", code(word))));
                }
                _ => {}
            }
            // A name that is no expression, as in an import, has the type of its declaration.
            let exactly = |place| snapshot.type_at(place).filter(|(span, _)| *span == place);
            let (_, ty) = exactly(token).or_else(|| exactly(declared))?;
            let mut text = code(&ty.lay_out(&format!("{word}: "), WIDTH));
            if snapshot.has_type_from_calls(declared) {
                text += "\n\nThis function has no general type, so this one lists the calls in this program.";
            }
            Some((token, text))
        }
        None => {
            let (span, ty) = snapshot.type_at(token)?;
            let is_faulty = snapshot.examined.errors.iter().any(|error| error.span == Some(span));
            (!is_faulty && !index.broken.contains(&span))
                .then(|| (span, code(&ty.lay_out("", WIDTH))))
        }
    }
}

/// Why a cast stays, in words that read as well in Markdown as without it.
pub fn why_kept(snapshot: &Snapshot, cast: &Cast, why: Option<&Explanation>) -> String {
    let mut text = format!("Kept {} cast (`{}`)", cast.kind.name(), expected(snapshot, cast));
    if let Some(why @ Explanation { reason, source, help }) = why {
        text += &format!(": {reason}.");
        if let Some(source) =
            source.filter(|&span| span.file == snapshot.entry && span != cast.span)
        {
            let line = snapshot.range(source).start.line + 1;
            text += &if why.blames_hole() {
                format!(" The write on line {line} may make the hole.")
            } else {
                format!(" The value comes from line {line}.")
            };
        }
        text.extend(help.iter().map(|help| format!("\n\nHelp: {help}.")));
    }
    text
}

/// What a cast tests for. A deep one tests for its whole annotation.
pub fn expected(snapshot: &Snapshot, cast: &Cast) -> String {
    let Some(program) = snapshot.program() else { return String::new() };
    match cast.promise.filter(|_| deep::beyond(program, cast).is_some()) {
        Some(promise) => {
            snapshot.sources.text(promise.span).split_whitespace().collect::<Vec<_>>().join(" ")
        }
        None => cast.target.display(&program.strings).to_string(),
    }
}
