//! From a name to its declaration and its uses, and the outline of a document.

use std::collections::BTreeMap;

use castoff_source::Span;
use serde_json::{Value, json};

use super::cursor;
use crate::importers::Importers;
use crate::index::{Declaration, Export, Kind, Role, Target};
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
    let declared = match named.target {
        Target::Declared(span) => Some(span),
        Target::Predeclared(_) => None,
    };
    let others = declared.map_or(Importers::none(), |span| seeing(snapshot, span));
    let others = others.programs.iter().filter_map(|(program, file)| {
        Some((program, Target::Declared(Span { file: *file, ..declared? })))
    });
    let mut found = BTreeMap::new();
    for (program, target) in [(snapshot, named.target.clone())].into_iter().chain(others) {
        for it in program.index().occurrences.iter().filter(|it| it.target == target) {
            if with_declaration || it.role != Role::Declares {
                let place = (program.files[&it.span.file].found.identity(), it.span.start);
                found.entry(place).or_insert_with(|| program.location(it.span));
            }
        }
    }
    Ok(found.into_values().flatten().collect())
}

/// The other programs that can see what the name at `span` introduces.
pub fn seeing(snapshot: &Snapshot, span: Span) -> Importers {
    let is_it = |it: &Export| it.target == Target::Declared(span) || it.origin == Some(span);
    let mut exports = snapshot.index().exports.iter();
    if exports.any(|((file, ..), export)| *file == span.file && is_it(export)) {
        Importers::of(snapshot, span.file)
    } else {
        Importers::none()
    }
}

pub fn symbols(snapshot: &Snapshot, _: Value) -> Answer {
    let own = snapshot.index().declarations.iter().filter(|it| it.span.file == snapshot.entry);
    let mut own: Vec<_> =
        own.filter(|it| !it.kind.is_parameter() && !it.kind.is_import()).collect();
    own.sort_by_key(|it| it.span);
    if snapshot.workspace.client.has_nested_symbols {
        Ok(outline(snapshot, &own, DEEPEST_SYMBOL))
    } else {
        Ok(flat_outline(snapshot, &own))
    }
}

/// The protocol's numbers for the kinds of symbol.
#[derive(Clone, Copy)]
enum Symbol {
    Interface = 11,
    Function = 12,
    Variable = 13,
    Constant = 14,
    Type = 26,
}

/// The name and the kind, which both forms of the outline give.
fn symbol(snapshot: &Snapshot, declaration: &Declaration) -> Value {
    let kind = match declaration.kind {
        Kind::Function(_) => Symbol::Function,
        Kind::Constant => Symbol::Constant,
        Kind::Alias => Symbol::Type,
        _ => Symbol::Variable,
    };
    let kind = snapshot.workspace.client.symbol_kinds.or(kind as u8, Symbol::Interface as u8);
    json!({ "name": snapshot.sources.text(declaration.span), "kind": kind })
}

fn outline(snapshot: &Snapshot, mut declarations: &[&Declaration], depth: usize) -> Value {
    let mut symbols = Vec::new();
    while let Some((first, rest)) = declarations.split_first().filter(|_| depth > 0) {
        let inside;
        (inside, declarations) =
            rest.split_at(rest.partition_point(|it| holds(first.extent, it.span)));
        let mut symbol = symbol(snapshot, first);
        symbol["range"] = json!(snapshot.range(first.extent));
        symbol["selectionRange"] = json!(snapshot.range(first.span));
        symbol["children"] = outline(snapshot, inside, depth - 1);
        symbols.push(symbol);
    }
    symbols.into()
}

/// The outline as a list, in which each symbol names the one round it.
fn flat_outline(snapshot: &Snapshot, declarations: &[&Declaration]) -> Value {
    let mut round: Vec<&Declaration> = Vec::new();
    let symbols = declarations.iter().map(|&it| {
        round.retain(|outer| holds(outer.extent, it.span));
        let mut symbol = symbol(snapshot, it);
        symbol["location"] = json!(snapshot.location(it.extent));
        if let Some(outer) = round.last() {
            symbol["containerName"] = snapshot.sources.text(outer.span).into();
        }
        round.push(it);
        symbol
    });
    symbols.collect()
}
