//! The annotations that a file can do without, for experiments on partly annotated programs.
//!
//! Deleting any set of them leaves a valid program. `as` is not among them, since the program may
//! need it to pass the static check, and nor are aliases, which cost nothing.

use castoff_source::{Diagnostic, FileId, Sources, Span};
use castoff_syntax::Node;
use castoff_syntax::ast::{Ast, Statement, StatementId};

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
    let mut ast = Ast::default();
    let parsed = castoff_syntax::parse(&mut ast, sources, sources.whole(file));
    if !parsed.errors.is_empty() {
        return Err(parsed.errors);
    }
    let groups = parsed.statements.into_iter().flatten().map(|statement| group(&ast, statement));
    Ok(groups.filter(|group| !group.annotations.is_empty()).collect())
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
    let mut annotations: Vec<Span> = annotations.into_iter().collect();
    annotations.sort_unstable();
    annotations.dedup();
    let (mut kept, mut from) = (String::with_capacity(text.len()), 0);
    for annotation in annotations {
        let (before, after) =
            (&text[from..annotation.start as usize], &text[annotation.end as usize..]);
        // No line break may come before the `=>` that follows a result's type.
        kept.push_str(if after.trim_start().starts_with("=>") {
            before.trim_end()
        } else {
            before
        });
        from = annotation.end as usize;
    }
    kept + &text[from..]
}
