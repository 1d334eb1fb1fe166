//! The annotations that a file can do without, for experiments on partly annotated programs.
//!
//! Deleting any set of them leaves a valid program. `as` is not among them, since the program may
//! need it to pass the static check, and nor are aliases, which cost nothing. Those go only when a
//! whole file loses its types, in [`without_types`].

use castoff_source::{Diagnostic, FileId, Sources, Span};
use castoff_syntax::Node;
use castoff_syntax::ast::{Ast, Expr, Statement, StatementId};
use rustc_hash::FxHashSet;

/// The annotations in one top-level statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnnotationGroup {
    /// The function or constant that the statement declares, if it declares one.
    pub name: Option<String>,
    /// The statement.
    pub span: Span,
    /// Each `: T` on a parameter, a result or a declared name, in the order of the text.
    pub annotations: Vec<Span>,
}

/// The groups of a file that hold an annotation, in order, or its syntax errors.
pub fn removable_annotations(
    sources: &Sources,
    file: FileId,
) -> Result<Vec<AnnotationGroup>, Vec<Diagnostic>> {
    let (ast, statements) = parse(sources, file)?;
    let groups = statements.into_iter().map(|statement| group(&ast, statement));
    Ok(groups.filter(|group| !group.annotations.is_empty()).collect())
}

fn parse(sources: &Sources, file: FileId) -> Result<(Ast, Vec<StatementId>), Vec<Diagnostic>> {
    let mut ast = Ast::default();
    let parsed = castoff_syntax::parse(&mut ast, sources, sources.whole(file));
    if !parsed.errors.is_empty() {
        return Err(parsed.errors);
    }
    Ok((ast, parsed.statements.unwrap_or_default()))
}

fn group(ast: &Ast, statement: StatementId) -> AnnotationGroup {
    let mut annotations = Vec::new();
    ast.walk(Node::Statement(statement), &mut |node| match node {
        Node::Statement(id) => {
            if let Statement::Declare(_, binder, _) = ast.statements[id].kind {
                annotations.extend(ast.binders[binder].annotation);
            }
        }
        Node::Function(id) => {
            let function = &ast.functions[id];
            let parameters = function
                .parameters
                .iter()
                .filter_map(|parameter| ast.binders[parameter.binder].annotation);
            annotations.extend(parameters.chain(function.result));
        }
        Node::Expr(_) | Node::Type(_) => {}
    });
    AnnotationGroup {
        name: ast.declared_by(&[statement]).next().map(|binder| ast.name_of(binder).to_owned()),
        span: ast.statements[statement].span,
        annotations: annotations.into_iter().map(|annotation| annotation.span).collect(),
    }
}

/// The text of a file with some of its removable annotations deleted.
pub fn without_annotations(text: &str, annotations: impl IntoIterator<Item = Span>) -> String {
    edited(text, annotations.into_iter().map(|annotation| (annotation, "")).collect())
}

/// A file that has lost all its types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Untyped {
    /// What is left.
    pub text: String,
    /// How many times it had `: T`.
    pub annotations: usize,
    /// How many times it had `as T`.
    pub assertions: usize,
}

/// A file without its annotations, its `as` and its type parameters, or its syntax errors. Its
/// aliases go too, unless it exports one, since the files that keep their types may need that.
///
/// ```text
/// type N = number;
/// const n: N = a + b as N * 2;        const n = (a + b) * 2;
/// ```
pub fn without_types(sources: &Sources, file: FileId) -> Result<Untyped, Vec<Diagnostic>> {
    let (ast, statements) = parse(sources, file)?;
    let text = sources.file(file).text();
    let keeps_aliases = statements.iter().any(|&it| !ast.exported_types(it).is_empty());
    let annotations = statements.iter().flat_map(|&statement| group(&ast, statement).annotations);
    let mut edits: Vec<Edit> = annotations.map(|annotation| (annotation, "")).collect();
    let (annotations, mut assertions) = (edits.len(), 0);
    let mut left_operands = FxHashSet::default();
    let mut visit = |node| match node {
        Node::Statement(id) => {
            if matches!(ast.statements[id].kind, Statement::Alias(..)) && !keeps_aliases {
                edits.push((ast.span(node), ""));
            }
        }
        Node::Function(id) => {
            edits.extend(ast.functions[id].type_parameters.span.map(|span| (span, "")));
        }
        Node::Expr(id) => match ast.exprs[id].kind {
            Expr::Binary(_, left, _) => _ = left_operands.insert(left),
            Expr::As(value, annotation) => {
                assertions += 1;
                let before = text[..annotation.span.start as usize].trim_end_matches(' ');
                let assertion = Span { start: before.len() as u32, ..annotation.span };
                // An `as` holds its operand together against a tighter operator that follows.
                let is_compound = matches!(ast.exprs[value].kind, Expr::Binary(..) | Expr::As(..));
                if is_compound && left_operands.contains(&id) {
                    let whole = ast.span(node);
                    edits.extend([(Span { end: whole.start, ..whole }, "("), (assertion, ")")]);
                } else {
                    edits.push((assertion, ""));
                }
            }
            _ => {}
        },
        Node::Type(_) => {}
    };
    statements.iter().for_each(|&statement| ast.walk(Node::Statement(statement), &mut visit));
    Ok(Untyped { text: edited(text, edits), annotations, assertions })
}

/// Some text, and what takes its place.
type Edit = (Span, &'static str);

/// An edit that starts inside another is void.
fn edited(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_unstable();
    let (mut kept, mut from) = (String::with_capacity(text.len()), 0);
    for (span, replacement) in edits {
        let Some(before) = text.get(from..span.start as usize) else { continue };
        // No line break may come before the `=>` that follows a result's type.
        let is_result = text[span.end as usize..].trim_start().starts_with("=>");
        kept.push_str(if is_result { before.trim_end() } else { before });
        kept.push_str(replacement);
        from = span.end as usize;
    }
    kept + &text[from..]
}
