//! From a name to its declaration and its uses, and the outline of a document.

use std::collections::BTreeMap;

use castoff_check::Loader;
use castoff_source::{FileId, Span};
use serde_json::{Value, json};

use super::cursor;
use crate::index::{Declaration, Kind, Role, Target};
use crate::snapshot::{Snapshot, holds};
use crate::transport::Answer;

/// Declarations that are nested more deeply are left out of the outline.
const DEEPEST_SYMBOL: usize = 32;

pub fn definition(snapshot: &Snapshot, params: Value) -> Answer {
    let occurrence = snapshot.index().at(cursor(snapshot, &params)?);
    Ok(json!(occurrence.and_then(|it| {
        match it.target {
            Target::Declared(span) => snapshot.location(span),
            // The nearest thing to the declaration of a module's name is its import.
            _ => snapshot
                .location(snapshot.index().lookup(snapshot.sources.text(it.span), it.span)?.span),
        }
    })))
}

pub fn highlights(snapshot: &Snapshot, params: Value) -> Answer {
    let index = snapshot.index();
    let Some(named) = index.at(cursor(snapshot, &params)?) else { return Ok(Value::Null) };
    let same = index
        .occurrences
        .iter()
        .filter(|it| it.span.file == snapshot.entry && it.target == named.target);
    let highlights = same.map(|it| {
        let kind = if matches!(it.role, Role::Declares | Role::Writes) { 3 } else { 2 };
        json!({ "range": snapshot.range(it.span), "kind": kind })
    });
    Ok(highlights.collect())
}

pub fn references(snapshot: &Snapshot, params: Value) -> Answer {
    let Some(named) = snapshot.index().at(cursor(snapshot, &params)?) else {
        return Ok(Value::Null);
    };
    let with_declaration = params["context"]["includeDeclaration"] != false;
    let (others, mut found) = (other_programs(snapshot, &named.target), BTreeMap::new());
    for (program, target) in
        others.iter().map(|it| (&it.0, &it.1)).chain([(snapshot, &named.target)])
    {
        for it in program.index().occurrences.iter().filter(|it| it.target == *target) {
            if with_declaration || it.role != Role::Declares {
                found.insert(
                    (&program.files[&it.span.file].uri, it.span.start),
                    program.location(it.span),
                );
            }
        }
    }
    Ok(found.into_values().flatten().collect())
}

/// The programs of the other files that import the one which declares `target`, each with what the
/// target is there.
pub fn other_programs(snapshot: &Snapshot, target: &Target) -> Vec<(Snapshot, Target)> {
    let is_shared = |it: &&Declaration| it.kind != Kind::Alias && it.is_top_level();
    let Some(&Declaration { span, .. }) = snapshot.index().declaration(target).filter(is_shared)
    else {
        return Vec::new();
    };
    let programs = importers(snapshot, span.file).into_iter();
    programs.map(|(program, file)| (program, Target::Declared(Span { file, ..span }))).collect()
}

/// The programs of the other files that import `file`, however indirectly, each with its id there.
pub fn importers(snapshot: &Snapshot, file: FileId) -> Vec<(Snapshot, FileId)> {
    let (workspace, home) = (&snapshot.workspace, &snapshot.files[&file].identity);
    if !snapshot.sources.file(file).text().contains("export") {
        return Vec::new();
    }
    let programs = workspace.files_round(home).into_iter().filter_map(|path| {
        let is_known = snapshot.files.values().any(|file| file.identity == path);
        let bytes = workspace.read(&workspace.identify(&path).ok().filter(|_| !is_known)?).ok()?;
        castoff_source::decode("", &bytes).ok().filter(|text| text.contains("import"))?;
        let program = Snapshot::of(workspace, &path).ok()?;
        let (&file, _) = program.files.iter().find(|(_, file)| file.identity == *home)?;
        Some((program, file))
    });
    programs.collect()
}

pub fn symbols(snapshot: &Snapshot, _: Value) -> Answer {
    let own = snapshot.index().declarations.iter().filter(|it| it.span.file == snapshot.entry);
    let mut own: Vec<_> =
        own.filter(|it| !matches!(it.kind, Kind::Parameter | Kind::Import)).collect();
    own.sort_by_key(|it| it.span);
    Ok(outline(snapshot, &own, DEEPEST_SYMBOL))
}

fn outline(snapshot: &Snapshot, mut declarations: &[&Declaration], depth: usize) -> Value {
    let mut symbols = Vec::new();
    while let Some((first, rest)) = declarations.split_first().filter(|_| depth > 0) {
        let inside;
        (inside, declarations) =
            rest.split_at(rest.partition_point(|it| holds(first.extent, it.span)));
        let kind = match first.kind {
            Kind::Function(_) => 12,
            Kind::Constant => 14,
            Kind::Alias => 26,
            _ => 13,
        };
        symbols.push(json!({
            "name": snapshot.sources.text(first.span),
            "kind": kind,
            "range": snapshot.range(first.extent),
            "selectionRange": snapshot.range(first.span),
            "children": outline(snapshot, inside, depth - 1),
        }));
    }
    symbols.into()
}
