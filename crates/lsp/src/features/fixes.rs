//! Quick fixes: for a JavaScript habit, a misspelt name, a missing semicolon and a missing import.

use castoff_check::{Builtin, Predeclared};
use castoff_source::{Chapter, Diagnostic, Span};
use castoff_syntax::ast::{BinaryOperator, Expr, Statement};
use castoff_types::notation::Member;
use serde_json::{Value, json};

use super::{action, is_word, tokens};
use crate::diagnostics::to_json;
use crate::index::{Occurrence, Role, Target};
use crate::snapshot::{Edit, Snapshot, after, before};

pub const KIND: &str = "quickfix";

/// The advice that names what to write in place of the faulty word.
const SUGGESTIONS: [&str; 3] = ["did you mean `", "the library has `", "write `"];

/// A title, and what it does.
type Fix = (String, Vec<Edit>);

/// The fixes for the errors on the lines of `selection`.
pub fn at(snapshot: &Snapshot, selection: Span) -> Vec<Value> {
    let (lines, mut actions) = (snapshot.range(selection), Vec::new());
    for error in &snapshot.examined.errors {
        let Some(span) = error.span.filter(|span| span.file == snapshot.entry) else { continue };
        let range = snapshot.range(span);
        if range.end.line < lines.start.line || lines.end.line < range.start.line {
            continue;
        }
        let fixes = habit(snapshot, error, span).or_else(|| advised(snapshot, error, span));
        for (title, edits) in fixes.into_iter().chain(imports(snapshot, error, span)) {
            let mut action = action(snapshot, &title, KIND, &edits);
            action["diagnostics"] = json!([to_json(snapshot, error)]);
            actions.push(action);
        }
    }
    actions
}

fn write(span: Span, text: impl Into<String>) -> Option<Fix> {
    let text = text.into();
    Some((format!("Write `{text}`"), vec![(span, text)]))
}

/// The fix that an error's own words spell out.
fn advised(snapshot: &Snapshot, error: &Diagnostic, span: Span) -> Option<Fix> {
    let (help, text) = (error.help.as_deref().unwrap_or_default(), snapshot.sources.text(span));
    if error.message.starts_with("missing `;`") {
        return Some(("Insert `;`".to_owned(), vec![(after(span), ";".to_owned())]));
    }
    match help {
        "delete it" => return Some((format!("Delete the `{text}`"), vec![(span, String::new())])),
        "add `else {}`" => {
            return Some(("Add `else {}`".to_owned(), vec![(after(span), " else {}".to_owned())]));
        }
        "write `return undefined;`" => return write(span, "return undefined;"),
        _ => {}
    }
    let (word, _) =
        SUGGESTIONS.iter().find_map(|start| help.strip_prefix(start))?.split_once('`')?;
    let is_name = |text: &str| {
        is_word(text) && text.chars().all(|it| it.is_alphanumeric() || "_$".contains(it))
    };
    write(span, Some(word).filter(|word| is_name(word) && is_name(text))?)
}

/// Source's spelling of something from JavaScript.
fn habit(snapshot: &Snapshot, error: &Diagnostic, span: Span) -> Option<Fix> {
    let (ast, chapter) = (&snapshot.examined.ast, snapshot.workspace.settings.language.chapter);
    let text = |span| snapshot.sources.text(span);
    let own = || ast.exprs.values().filter(|expr| expr.span.file == span.file);
    let between = |left: Span, right: Span| left.end <= span.start && span.end <= right.start;
    match text(span) {
        "==" | "!=" => write(span, format!("{}=", text(span))),
        "var" => {
            let index = snapshot.index();
            let name = index
                .declarations
                .iter()
                .find(|it| it.extent.start == span.start && it.span.file == span.file)?;
            let is_assigned = |it: &Occurrence| {
                it.role == Role::Writes && it.target == Target::Declared(name.span)
            };
            let is_counter = !name.is_top_level() && text(name.scope).starts_with("for");
            let varies = is_counter
                || index.occurrences.iter().any(is_assigned)
                || has_step(snapshot, text(name.span));
            write(span, if varies && chapter >= Chapter::Three { "let" } else { "const" })
        }
        "++" | "--" => {
            // The token has been dropped, so its operand stands alone as a statement or an update.
            let mut alone = ast.statements.values().filter_map(|statement| match statement.kind {
                Statement::Expr(value) | Statement::For { update: Some(value), .. } => {
                    Some(&ast.exprs[value])
                }
                _ => None,
            });
            let operand = alone.find(|it| {
                it.span.file == span.file
                    && (it.span.end == span.start || it.span.start == span.end)
            })?;
            let whole = Span {
                start: span.start.min(operand.span.start),
                end: span.end.max(operand.span.end),
                ..span
            };
            let place = repeatable(snapshot, operand.span)
                .filter(|_| matches!(operand.kind, Expr::Name(_) | Expr::Index(..)))?;
            write(whole, format!("{place} = {place} {} 1", &text(span)[..1]))
        }
        "+=" | "-=" | "*=" | "/=" | "%=" => {
            let (whole, target, value) = own().find_map(|expr| match expr.kind {
                Expr::Assign(target, value)
                    if between(ast.exprs[target].span, ast.exprs[value].span) =>
                {
                    Some((expr.span, ast.exprs[target].span, &ast.exprs[value]))
                }
                _ => None,
            })?;
            let (place, operator) = (repeatable(snapshot, target)?, &text(span)[..1]);
            let is_loose = match value.kind {
                Expr::Binary(inner, ..) => {
                    !("+-".contains(operator) && "*/%".contains(inner.spelling()))
                }
                ref kind => matches!(
                    kind,
                    Expr::Conditional(..) | Expr::Assign(..) | Expr::Lambda(_) | Expr::As(..)
                ),
            };
            let value = if is_loose {
                format!("({})", text(value.span))
            } else {
                text(value.span).to_owned()
            };
            write(whole, format!("{place} = {place} {operator} {value}"))
        }
        "**" => {
            // It has been parsed as `*`, which binds less tightly, and from the other side.
            let (mut base, exponent) = own().find_map(|expr| match expr.kind {
                Expr::Binary(BinaryOperator::Multiply, left, right)
                    if between(ast.exprs[left].span, ast.exprs[right].span) =>
                {
                    Some((left, ast.exprs[right].span))
                }
                _ => None,
            })?;
            let closes = |base| {
                tokens(snapshot, Span { start: ast.exprs[base].span.end, end: span.start, ..span })
                    .len()
            };
            if let (&Expr::Binary(_, _, right), 0) = (&ast.exprs[base].kind, closes(base)) {
                base = right;
            }
            let opens =
                tokens(snapshot, Span { start: span.end, end: exponent.start, ..span }).len();
            let all = tokens(snapshot, snapshot.sources.whole(span.file));
            let first = all
                .partition_point(|it| it.0.start < ast.exprs[base].span.start)
                .checked_sub(closes(base))?;
            let last = all.partition_point(|it| it.0.end < exponent.end) + opens;
            let is_chain = [first.wrapping_sub(1), last + 1]
                .iter()
                .any(|&at| all.get(at).is_some_and(|it| it.1 == "**"));
            let whole = Span {
                start: all[first].0.start,
                end: all.get(last).filter(|_| !is_chain)?.0.end,
                ..span
            };
            write(whole, format!("math_pow({}, {})", text(ast.exprs[base].span), text(exponent)))
        }
        _ if error.message.ends_with("has no `let`") => {
            write(Span { end: span.start + 3, ..span }, "const")
        }
        _ => {
            let (whole, object, field) = own().find_map(|expr| match expr.kind {
                Expr::Field(object, field)
                    if [expr.span, ast.exprs[object].span].contains(&span) =>
                {
                    Some((expr.span, ast.exprs[object].span, text(field.span)))
                }
                _ => None,
            })?;
            let name = match (text(object), field) {
                ("console", "log") => "display".to_owned(),
                ("Math", _) => format!("math_{field}"),
                ("Date" | "performance", "now") => "get_time".to_owned(),
                ("Array", "isArray") => "is_array".to_owned(),
                ("JSON", "stringify") => "stringify".to_owned(),
                (array, "length") if chapter >= Chapter::Three && !is_string(snapshot, object) => {
                    return write(whole, format!("array_length({array})"));
                }
                _ => return None,
            };
            write(whole, Predeclared::in_library(chapter).iter().find(|it| it.name == name)?.name)
        }
    }
}

/// Whether `++` or `--` stands next to `name` anywhere.
fn has_step(snapshot: &Snapshot, name: &str) -> bool {
    let all = tokens(snapshot, snapshot.sources.whole(snapshot.entry));
    all.windows(2).any(|pair| {
        pair.iter().any(|it| it.1 == name) && pair.iter().any(|it| ["++", "--"].contains(&it.1))
    })
}

/// The text of an expression, unless writing it twice could do something twice.
fn repeatable(snapshot: &Snapshot, span: Span) -> Option<&str> {
    let acts = |text: &str| ["(", "=", "++", "--"].iter().any(|mark| text.contains(mark));
    Some(snapshot.sources.text(span)).filter(|text| !acts(text))
}

/// Whether an expression is a string literal, or a name that only ever stands for a string.
fn is_string(snapshot: &Snapshot, span: Span) -> bool {
    let is_text = |it: &Member| matches!(it, Member::String | Member::StringLiteral(_));
    match snapshot.index().at(before(span)).filter(|it| it.span == span).map(|it| &it.target) {
        Some(&Target::Declared(name)) => snapshot
            .type_at(name)
            .is_some_and(|(_, ty)| !ty.members().is_empty() && ty.members().iter().all(is_text)),
        _ => snapshot.sources.text(span).starts_with(['"', '\'', '`']),
    }
}

/// An import from each module that has an undeclared name.
fn imports(snapshot: &Snapshot, error: &Diagnostic, span: Span) -> impl Iterator<Item = Fix> {
    let name = snapshot.sources.text(span);
    let homes = Builtin::all()
        .filter(move |it| error.message.ends_with("is not declared") && it.names().contains(&name));
    homes.map(move |module| {
        (
            format!("Import `{name}` from \"{}\"", module.name()),
            vec![importer(snapshot, module)(name)],
        )
    })
}

/// The edit that imports a name from `module`: in the import that the document has, or in a new one.
pub fn importer(snapshot: &Snapshot, module: Builtin) -> impl Fn(&str) -> Edit {
    let (examined, ast) = (&snapshot.examined, &snapshot.examined.ast);
    let last_name = examined.statements.iter().find_map(|&id| match &ast.statements[id].kind {
        Statement::Import(names, _) if examined.imported_module(id) == Some(module) => names.last(),
        _ => None,
    });
    let (last_name, top) = (
        last_name.map(|it| ast.binders[it.1].name.span),
        before(snapshot.sources.whole(snapshot.entry)),
    );
    move |name| match last_name {
        Some(last) => (after(last), format!(", {name}")),
        None => (top, format!("import {{ {name} }} from \"{}\";\n", module.name())),
    }
}
