//! The heading of the function whose arguments are being written.
//!
//! Such a call seldom parses, so it is found among the tokens.

use std::ops::Range;

use castoff_source::Span;
use serde_json::{Value, json};

use super::{cursor, hints, is_word, predeclared, tokens};
use crate::index::{Kind, Target};
use crate::snapshot::Snapshot;
use crate::text::Encoding;
use crate::transport::Answer;

/// The text of a function's heading, and where its parameters are in it.
pub struct Heading<'t> {
    text: &'t str,
    pub parameters: Vec<Range<usize>>,
}

impl<'t> Heading<'t> {
    /// The parameters are what commas divide between the first parentheses.
    pub fn read(text: &'t str) -> Option<Self> {
        let (mut start, mut depth, mut parameters) = (text.find('(')? + 1, 0, Vec::new());
        for (at, character) in text.char_indices().filter(move |it| it.0 >= start) {
            match character {
                '(' | '[' | '{' | '<' => depth += 1,
                '>' if text[..at].ends_with('=') => {}
                ')' | ']' | '}' | '>' if depth > 0 => depth -= 1,
                ',' | ')' if depth == 0 => {
                    let written = text[start..at].trim_start();
                    if !written.is_empty() {
                        parameters.push(at - written.len()..at);
                    }
                    start = at + 1;
                    if character == ')' {
                        break;
                    }
                }
                _ => {}
            }
        }
        Some(Self { text, parameters })
    }

    /// The names of the parameters, but for a rest parameter.
    pub fn required(&self) -> impl Iterator<Item = &'t str> {
        let names = self.parameters.iter().filter_map(|it| self.text[it.clone()].split(':').next());
        names.map(str::trim).filter(|name| !name.starts_with("..."))
    }
}

/// The heading of what a name stands for, on one line, if it is known to be a function.
pub fn heading_of(snapshot: &Snapshot, target: &Target) -> Option<String> {
    if let Target::Predeclared(it) = target {
        return Some(it.heading.strip_prefix("function ")?.to_owned());
    }
    let declaration = snapshot.index().declaration(target)?;
    let Kind::Function(function) = declaration.kind else { return None };
    let (name, function) = (declaration.span, &snapshot.examined.ast.functions[function]);
    let heading = hints::heading(snapshot, function);
    let written = snapshot.sources.text(Span { start: heading.start.max(name.end), ..heading });
    let (name, written) =
        (snapshot.sources.text(name), written.split_whitespace().collect::<Vec<_>>().join(" "));
    Some(if written.starts_with(['(', '<']) {
        format!("{name}{written}")
    } else {
        format!("{name}({written})")
    })
}

pub fn help(snapshot: &Snapshot, params: Value) -> Answer {
    let cursor = cursor(snapshot, &params)?;
    let earlier = tokens(snapshot, Span { start: 0, ..cursor });
    Ok(json!(open_call(&earlier).and_then(|((span, name), argument)| {
        let declared = snapshot.index().lookup(name, span).map(|it| it.target.clone());
        let target = declared.or_else(|| {
            predeclared(snapshot).find(|it| it.name == name).map(Target::Predeclared)
        })?;
        let label = heading_of(snapshot, &target)?;
        let heading = Heading::read(&label)?;
        let client = &snapshot.workspace.client;
        // The protocol counts these in UTF-16, whatever has been agreed for positions.
        let column = |at| Encoding::Utf16.width(&label[..at]);
        let parameters = heading.parameters.iter().map(|it| {
            if client.has_label_offsets {
                json!({ "label": [column(it.start), column(it.end)] })
            } else {
                json!({ "label": label[it.clone()] })
            }
        });
        let mut signature = json!({ "label": label, "parameters": parameters.collect::<Value>() });
        if let Target::Predeclared(it) = target {
            signature["documentation"] = client.signature_markup.content(it.documentation);
        }
        let required = heading.required().count();
        let active =
            if required < heading.parameters.len() { argument.min(required) } else { argument };
        Some(json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": active }))
    })))
}

/// The name before the innermost `(` of a call that is open after these tokens, and how many of its
/// arguments are complete.
fn open_call<'t>(tokens: &[(Span, &'t str)]) -> Option<((Span, &'t str), usize)> {
    let (mut depth, mut commas) = (0, 0);
    for (at, &(_, token)) in tokens.iter().enumerate().rev() {
        let back = |steps| at.checked_sub(steps).map_or("", |at| tokens[at].1);
        match token {
            ")" | "]" | "}" => depth += 1,
            "(" | "[" | "{" if depth > 0 => depth -= 1,
            "," if depth == 0 => commas += 1,
            "{" | ";" if depth == 0 => return None,
            "(" if is_word(back(1)) => {
                return (back(2) != "function").then(|| (tokens[at - 1], commas));
            }
            "(" | "[" => commas = 0,
            _ => {}
        }
    }
    None
}
