//! Writing a function's inferred type into it.
//!
//! An annotation is a cast, so one that were too narrow would change what the program does. Only those
//! are written with which the program is still accepted, and whose casts the analysis then removes.
//! The same must hold of each program that imports the file.

mod writer;

use castoff_infer::Detail;
use castoff_source::{Span, Variant};
use castoff_syntax::ast::Function;
use castoff_types::notation::{Member, Printed};

use self::writer::{ANY, DEEPEST, Writer, enclosed};
use super::actions::Action;
use super::hints;
use crate::importers::Importers;
use crate::index::{Declaration, Kind, Namespace};
use crate::snapshot::{Edit, Snapshot, after, before, holds};

/// How often annotations are taken away in search of a set that can be proved.
const MOST_ATTEMPTS: usize = 4;

/// The action for the innermost named function round `selection`.
pub fn at(snapshot: &Snapshot, selection: Span) -> Option<Action> {
    if snapshot.is_prepended(snapshot.entry) {
        return None;
    }
    let (declaration, function) =
        snapshot.index().declarations.iter().rev().find_map(|it| match it.kind {
            Kind::Function(function) if holds(it.extent, before(selection)) => Some((it, function)),
            _ => None,
        })?;
    let function = Some(&snapshot.examined.ast.functions[function])
        .filter(|_| snapshot.examined.errors.is_empty())?;
    let (_, ty) = snapshot.type_at(declaration.span)?;
    let mut columns = open_columns(snapshot, function);
    proposal(snapshot, declaration, function, &ty, &columns)?;
    let others =
        Some(Importers::of(snapshot, snapshot.entry)).filter(|it| it.is_complete)?.programs;
    for _ in 0..MOST_ATTEMPTS {
        let Proposal { annotations, edits } =
            proposal(snapshot, declaration, function, &ty, &columns)?;
        let (count, mut is_accepted) = (columns.len(), true);
        let others = others.iter().map(|(program, file)| (program, *file));
        for (program, file) in others.chain([(snapshot, snapshot.entry)]) {
            let there = edits.iter().map(|(span, text)| (Span { file, ..*span }, text.clone()));
            let edited = program.edited(&there.collect::<Vec<_>>())?;
            let is_refused = edited.examined.errors.len() > program.examined.errors.len();
            let doubts = if is_refused { faults(&edited) } else { unproved(&edited)? };
            for (column, annotation) in &annotations {
                let written = Span { file, ..place_after(&edits, annotation) };
                if doubts.iter().any(|&doubt| holds(written, doubt)) {
                    columns.retain(|other| other != column);
                }
            }
            is_accepted &= !is_refused;
        }
        if columns.len() == count {
            let title = format!(
                "Annotate `{}` with its inferred type",
                snapshot.sources.text(declaration.span)
            );
            return is_accepted.then_some(Action { title, edits });
        }
    }
    None
}

/// Every place that an error points at.
fn faults(edited: &Snapshot) -> Vec<Span> {
    let errors = edited.examined.errors.iter();
    errors.flat_map(|it| it.labels.iter().map(|label| label.span).chain(it.span)).collect()
}

/// The annotation of each cast that stays.
fn unproved(edited: &Snapshot) -> Option<Vec<Span>> {
    let program = edited.program()?;
    let facts = castoff_infer::analyse(edited.workspace.settings.analysis, program, Detail::Proofs);
    let kept = program.casts.iter().filter(|&(id, _)| !facts.removed.contains(id));
    Some(kept.filter_map(|(_, cast)| Some(cast.promise?.span)).collect())
}

/// Where the text of one of some insertions is, once they have all been made.
fn place_after(edits: &[Edit], edit: &Edit) -> Span {
    let earlier = edits.iter().take_while(|&other| other != edit);
    let start = edit.0.start + earlier.map(|other| other.1.len() as u32).sum::<u32>();
    Span { start, end: start + edit.1.len() as u32, ..edit.0 }
}

/// The columns of a function that have no annotation. Its parameters are the first, and its result
/// is the last.
fn open_columns(snapshot: &Snapshot, function: &Function) -> Vec<usize> {
    let binders = &snapshot.examined.ast.binders;
    let written = function.parameters.iter().map(|it| binders[it.binder].annotation);
    let written = written.chain([function.result]).enumerate();
    written.filter_map(|(column, annotation)| annotation.is_none().then_some(column)).collect()
}

/// What to write into a function.
struct Proposal {
    /// The insertion for each column that gets one.
    annotations: Vec<(usize, Edit)>,
    /// Those insertions in order, with the type parameters and parentheses that they need.
    edits: Vec<Edit>,
}

/// An annotation for each of the `open` columns that has a type worth one, unless none has.
fn proposal(
    snapshot: &Snapshot,
    declaration: &Declaration,
    function: &Function,
    ty: &Printed,
    open: &[usize],
) -> Option<Proposal> {
    let [Member::Function(arrows)] = ty.members() else { return None };
    let is_extended = snapshot.examined.variant() == Variant::Extended;
    let mut writer = Writer { graph: ty.graph(), has_records: is_extended, parameters: Vec::new() };
    if is_extended && function.type_parameters.span.is_none() {
        writer.choose_parameters(arrows, open, unused_type_names(snapshot, function.span))?;
    }
    let mut texts = writer.columns(arrows, DEEPEST)?;
    if texts.len() != function.parameters.len() + 1 {
        return None;
    }
    // The `=>` of a lambda expression must not be taken for that of its result's type.
    let is_lambda = !holds(function.span, declaration.span);
    if let Some(result) = texts.last_mut().filter(|_| is_lambda) {
        *result = enclosed(result, "=>");
    }
    let close = if is_bare(snapshot, function) { ")" } else { "" };
    let annotations = open.iter().filter(|&&column| texts[column] != ANY).map(|&column| {
        let text = &texts[column];
        let edit = match function.parameters.get(column) {
            Some(it) => {
                (after(snapshot.examined.ast.binders[it.binder].name.span), format!(": {text}"))
            }
            None => (after(hints::heading(snapshot, function)), format!("{close}: {text}")),
        };
        (column, edit)
    });
    let annotations = Some(annotations.collect::<Vec<_>>()).filter(|it| !it.is_empty())?;
    let mut edits = with_parentheses(snapshot, function, annotations.iter().map(|it| it.1.clone()));
    if !writer.parameters.is_empty() {
        let names: Vec<_> = writer.parameters.iter().map(|(_, name)| name.as_str()).collect();
        let place = if is_lambda { before(function.span) } else { after(declaration.span) };
        edits.insert(0, (place, format!("<{}>", names.join(", "))));
    }
    Some(Proposal { annotations, edits })
}

/// Names for type parameters, none of which hides a type that is seen at `place`.
fn unused_type_names(snapshot: &Snapshot, place: Span) -> impl Iterator<Item = String> {
    let names = ["T", "U", "V", "W"].map(str::to_owned).into_iter();
    names
        .chain((1..).map(|number| format!("T{number}")))
        .filter(move |name| snapshot.index().lookup_in(Namespace::Types, name, place).is_none())
}

/// Whether it is written `x => ...`.
fn is_bare(snapshot: &Snapshot, function: &Function) -> bool {
    let first =
        function.parameters.first().map(|it| snapshot.examined.ast.binders[it.binder].name.span);
    first.is_some_and(|name| name.start == function.span.start)
}

/// The annotations, with the parentheses that a bare parameter then needs.
fn with_parentheses(
    snapshot: &Snapshot,
    function: &Function,
    annotations: impl Iterator<Item = Edit>,
) -> Vec<Edit> {
    let mut edits: Vec<Edit> = annotations.collect();
    if is_bare(snapshot, function) {
        if edits.iter().all(|edit| !edit.1.starts_with(')')) {
            edits.push((after(hints::heading(snapshot, function)), ")".to_owned()));
        }
        edits.insert(0, (before(function.span), "(".to_owned()));
    }
    edits
}
