//! Fixes for a name that is not known: another spelling, or an import.

use castoff_check::Builtin;
use castoff_source::{Diagnostic, Span};
use castoff_syntax::ast::{Expr, Statement};

use super::{Context, Fix, library};
use crate::features::predeclared;
use crate::index::Kind;
use crate::snapshot::{Edit, Snapshot, after, holds};

/// Two names that are shorter than this and differ in a letter are two words, as `last` and `list`.
const SHORTEST_WITH_WRONG_LETTER: usize = 6;
/// The same for a letter that is missing or spare, as in `max` and `ma`.
const SHORTEST_WITH_LOST_LETTER: usize = 4;
/// The rows of letters on a keyboard. Each starts a little to the right of the one above.
const KEY_ROWS: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];
/// The letters that make another word at the end of one: `totals`, `scaled`, `scaler`.
const ENDINGS: [char; 3] = ['s', 'd', 'r'];

pub fn for_unknown(context: &Context, error: &Diagnostic, span: Span) -> Vec<Fix> {
    let name = context.text(span);
    if !castoff_syntax::is_name(name) {
        return Vec::new();
    }
    let expr = context.exprs().find(|(_, it)| it.span == span && matches!(it.kind, Expr::Name(_)));
    let expr = expr.map(|it| it.0);
    let judged =
        expr.and_then(|it| context.call_of(it)).map_or(span, |(call, _)| context.span(call));
    let advised = |start: &str| Some(error.help.as_ref()?.strip_prefix(start)?.split_once('`')?.0);
    let mut fixes = Vec::new();
    if let Some(nearest) = advised("did you mean `") {
        fixes.extend(respelt(context, span, nearest).map(|fix| fix.judged_on(judged)));
    } else if let Some(ty @ ("number" | "boolean")) = advised("write `") {
        fixes.extend(context.write(span, ty));
    } else if let Some((counterpart, expr)) = advised("the library has `").zip(expr)
        && !is_field_too(context, span)
    {
        fixes.extend(library::for_name(context, expr, counterpart));
    }
    if expr.is_some() && error.message.ends_with("is not declared") {
        fixes.extend(homes(context.snapshot, name).into_iter().map(|module| Fix {
            title: format!("Import `{name}` from \"{}\"", module.name()),
            edit: importer(context.snapshot, module)(name),
            judged: Some(judged),
        }));
    }
    fixes
}

/// Whether the name is the `a` of `{ a }`, so that another would rename the field.
fn is_field_too(context: &Context, span: Span) -> bool {
    use castoff_syntax::ast::Member::Named;
    context.exprs().any(|(_, expr)| {
        matches!(&expr.kind, Expr::Record(members)
            if members.iter().any(|it| matches!(it, Named(name, _) if name.span == span)))
    })
}

/// The `nearest` name, if the one at `span` is a slip for it and for no other.
fn respelt(context: &Context, span: Span, nearest: &str) -> Option<Fix> {
    let (index, written) = (context.snapshot.index(), context.text(span));
    let declared = index.declarations.iter().filter(|it| holds(it.scope, span));
    let declared = declared.map(|it| context.text(it.span));
    // What differs only in case and underscores is nearer than any other slip.
    let has_rival = plain(written) != plain(nearest)
        && declared
            .chain(predeclared(context.snapshot).map(|it| -> &str { it.name }))
            .any(|other| ![nearest, written].contains(&other) && is_slip(written, other));
    // In `const total = totl + 1`, the name has no value yet.
    let is_early = index.lookup(nearest, span).is_some_and(|it| {
        !matches!(it.kind, Kind::Import | Kind::Parameter)
            && it.span.file == span.file
            && span.start < it.extent.end
            && context.function_round(span).is_none_or(|function| holds(function, it.scope))
    });
    let is_sure = is_slip(written, nearest)
        && !is_another_word(written, nearest)
        && !has_rival
        && !is_early
        && !is_field_too(context, span);
    context.write(span, nearest).filter(|_| is_sure)
}

fn plain(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

/// Whether one slip of a finger leads from `meant` to `written`. Another digit is no slip: `row3` is
/// not `row2`.
fn is_slip(written: &str, meant: &str) -> bool {
    let (written, meant) = (plain(written), plain(meant));
    let digits = |name: &str| name.replace(|it: char| !it.is_ascii_digit(), "");
    let [length, other] = [&written, &meant].map(|it| it.chars().count());
    if length.abs_diff(other) > 1 || digits(&written) != digits(&meant) {
        return false;
    }
    match strsim::osa_distance(&written, &meant) {
        0 => true,
        1 if length != other => length.max(other) >= SHORTEST_WITH_LOST_LETTER,
        1 => {
            let is_swap = strsim::levenshtein(&written, &meant) > 1;
            is_swap || length >= SHORTEST_WITH_WRONG_LETTER
        }
        _ => false,
    }
}

/// Whether two names that are one slip apart look like two words all the same.
///
/// Writers seldom miss the first letter of a word, so `eight` is not `height`. And a finger that
/// misses its key hits one beside it, so `latter` is not `letter`.
fn is_another_word(written: &str, meant: &str) -> bool {
    let (one, other) = (plain(written), plain(meant));
    let (ours, theirs) = (initials(written), initials(meant));
    let is_inflected = |long: &str, short: &str| long.strip_suffix(ENDINGS) == Some(short);
    let differences: Vec<_> = one.chars().zip(other.chars()).filter(|(a, b)| a != b).collect();
    let is_as_long = one.chars().count() == other.chars().count();
    match differences[..] {
        // Only the case or the underscores differ, or two letters have changed places.
        [] | [_, _] if is_as_long => false,
        _ if ours.first() != theirs.first() || ours.len() == theirs.len() && ours != theirs => true,
        [(hit, missed)] if is_as_long => {
            let is_last = one.strip_suffix(hit).is_some_and(|start| other.starts_with(start));
            !are_neighbours(hit, missed)
                || is_last && ENDINGS.contains(&hit) && ENDINGS.contains(&missed)
        }
        _ => is_inflected(&one, &other) || is_inflected(&other, &one),
    }
}

/// The first letter of each word in a name such as `left_height` or `leftHeight`.
fn initials(name: &str) -> Vec<char> {
    let pairs = std::iter::once('_').chain(name.chars()).zip(name.chars());
    let starts = pairs.filter(|&(before, letter)| {
        letter != '_' && (before == '_' || before.is_lowercase() && letter.is_uppercase())
    });
    starts.map(|(_, letter)| letter.to_ascii_lowercase()).collect()
}

/// Whether the keys of two letters touch.
fn are_neighbours(one: char, other: char) -> bool {
    // In halves of a key from the left.
    let place = |letter| {
        let mut rows = KEY_ROWS.iter().enumerate();
        rows.find_map(|(row, keys)| Some((row, 2 * keys.find(letter)? + row)))
    };
    place(one).zip(place(other)).is_some_and(|((row, across), (other_row, other_across))| {
        row.abs_diff(other_row) <= 1 && across.abs_diff(other_across) <= 2
    })
}

/// The modules that have `name`. If the document imports from some of them, it means one of those.
fn homes(snapshot: &Snapshot, name: &str) -> Vec<Builtin> {
    let examined = &snapshot.examined;
    let is_imported = |module: &Builtin| {
        examined.statements.iter().any(|&id| examined.imported_module(id) == Some(*module))
    };
    let (imported, others): (Vec<_>, _) =
        Builtin::all().filter(|it| it.names().contains(&name)).partition(is_imported);
    if imported.is_empty() { others } else { imported }
}

/// The edit that imports a name from `module`: in the import that the document has, or in a new one.
pub fn importer(snapshot: &Snapshot, module: Builtin) -> impl Fn(&str) -> Edit {
    let (examined, ast, text) = (&snapshot.examined, &snapshot.examined.ast, snapshot.text());
    let last_name = examined.statements.iter().find_map(|&id| match &ast.statements[id].kind {
        Statement::Import(names, ..) if examined.imported_module(id) == Some(module) => {
            names.last()
        }
        _ => None,
    });
    let last_name = last_name.map(|it| ast.binders[it.1].name.span);
    // A byte-order mark and a `#!` line only count at the very start.
    let mark = text.len() - text.trim_start_matches('\u{feff}').len();
    let hashbang = text[mark..].lines().next().filter(|line| line.starts_with("#!")).map(str::len);
    let top = (mark + hashbang.unwrap_or(0)) as u32;
    let top = Span { file: snapshot.entry, start: top, end: top };
    move |name| {
        let import = format!("import {{ {name} }} from \"{}\";", module.name());
        match (last_name, hashbang) {
            (Some(last), _) => (after(last), format!(", {name}")),
            (None, Some(_)) => (top, format!("\n{import}")),
            (None, None) => (top, format!("{import}\n")),
        }
    }
}
