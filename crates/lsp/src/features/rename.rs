//! Renaming, in every file that can see the name.
//!
//! No rule says which names clash. Each program is checked again with the new name, and must have no
//! new error, and every name in it must stand for what it did.

use std::collections::BTreeMap;

use castoff_source::Span;
use serde::Deserialize;
use serde_json::{Value, json};

use super::navigation::other_programs;
use super::{cursor, is_word};
use crate::index::{Occurrence, Role, Target};
use crate::snapshot::{Edit, Snapshot};
use crate::transport::{Answer, Refusal};

fn renamed<'s>(snapshot: &'s Snapshot, params: &Value) -> Result<&'s Occurrence, Refusal> {
    let named = snapshot.index().at(cursor(snapshot, params)?);
    let named = named.ok_or_else(|| Refusal::failed("there is no declared name here"))?;
    match &named.target {
        // The `b` of `import { a as b }` is the user's.
        Target::Predeclared(it) if it.name == snapshot.sources.text(named.span) => {
            let home = it
                .module
                .map_or("the library".to_owned(), |it| format!("the module `{}`", it.name()));
            Err(Refusal::failed(format!("`{}` belongs to {home}", it.name)))
        }
        Target::Declared(span) if snapshot.outer.contains(&span.file) => Err(Refusal::failed(
            format!("`{}` belongs to a prepended file", snapshot.sources.text(*span)),
        )),
        _ => Ok(named),
    }
}

pub fn prepare(snapshot: &Snapshot, params: Value) -> Answer {
    Ok(json!(snapshot.range(renamed(snapshot, &params)?.span)))
}

pub fn rename(snapshot: &Snapshot, params: Value) -> Answer {
    let (named, new) = (renamed(snapshot, &params)?, String::deserialize(&params["newName"])?);
    let old = snapshot.sources.text(named.span);
    let is_one_word = is_word(&new)
        && !new.contains(|it: char| {
            it.is_whitespace() || it.is_ascii_punctuation() && !"_$".contains(it)
        });
    if !is_one_word || !castoff_syntax::is_program(&format!("const {new} = 0;")) {
        return Err(Refusal::failed(format!("`{new}` cannot be a name")));
    }
    let (others, mut changes) = (other_programs(snapshot, &named.target), BTreeMap::new());
    for (program, target) in
        others.iter().map(|it| (&it.0, &it.1)).chain([(snapshot, &named.target)])
    {
        let same = program.index().occurrences.iter().filter(|it| it.target == *target);
        let edits = same.filter(|it| program.sources.text(it.span) == old).map(|it| {
            (
                it.span,
                if it.role == Role::Shorthand { format!("{old}: {new}") } else { new.clone() },
            )
        });
        let edits: Vec<Edit> = edits.collect();
        if let Some(clash) = clash(program, &edits) {
            return Err(Refusal::failed(format!("`{old}` cannot be renamed to `{new}`: {clash}")));
        }
        for edit in &edits {
            let file: &mut BTreeMap<_, _> =
                changes.entry(&program.files[&edit.0.file].uri.0).or_default();
            file.insert(edit.0.start, program.text_edit(edit));
        }
    }
    let changes = changes
        .into_iter()
        .map(|(uri, edits)| (uri.clone(), edits.into_values().collect::<Value>()));
    Ok(json!({ "changes": changes.collect::<Value>() }))
}

/// What the edits would break.
fn clash(before: &Snapshot, edits: &[Edit]) -> Option<String> {
    let Some(after) = before.edited(edits) else {
        return Some("the file would be too large".to_owned());
    };
    let place = |span: Span| {
        let path = &after.files.get(&span.file)?.identity;
        Some(format!(
            " on line {} of {}",
            after.range(span).start.line + 1,
            path.file_name()?.display()
        ))
    };
    let (old, new) = (&before.examined.errors, &after.examined.errors);
    if new.len() > old.len() {
        let error = new
            .iter()
            .find(|error| old.iter().all(|it| it.message != error.message))
            .unwrap_or(&new[0]);
        return Some(format!(
            "{}{}",
            error.message,
            error.span.and_then(place).unwrap_or_default()
        ));
    }
    // The names are the same in number and order, unless one that was undeclared is now captured.
    let (old, new) = (meanings(before), meanings(&after));
    let changed = (0..new.len()).find(|&at| old.get(at) != new.get(at));
    let span = after.index().occurrences[changed?].span;
    let name = after.sources.text(span);
    Some(format!("the `{name}`{} would mean something else", place(span).unwrap_or_default()))
}

/// What each name stands for, in terms that do not depend on spellings and offsets.
fn meanings(snapshot: &Snapshot) -> Vec<Result<Option<usize>, &'static str>> {
    let index = snapshot.index();
    let meanings = index.occurrences.iter().map(|it| match &it.target {
        Target::Predeclared(it) => Err(it.name),
        target => Ok(index.number(target)),
    });
    meanings.collect()
}
