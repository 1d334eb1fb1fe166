//! The names that a file declares, and those that it takes from outside.

use std::collections::BTreeSet;

use castoff::source::{Chapter, Diagnostic, FileRole, Sources, Span};
use castoff::{Language, MemoryLoader, Module, stack};
use castoff_check::{Examined, TopLevel};
use castoff_syntax::ast::{Ast, Expr, Statement};

/// A file on its own, with its names resolved.
pub struct Outline {
    pub sources: Sources,
    pub examined: Examined,
    /// Each use of a name that the file does not declare, in the order of the text.
    pub free: Vec<Use>,
}

pub struct Use {
    /// For an import, it is the name that the module has.
    pub name: String,
    pub span: Span,
    /// Whether the library or a module has the name.
    pub is_predeclared: bool,
}

impl Outline {
    pub fn of(name: &str, text: &str, language: Language, modules: &[Module]) -> Self {
        let mut sources = Sources::default();
        let file = sources.add(name, text.to_owned(), FileRole::Imported);
        let mut outside = TopLevel::default();
        modules.iter().for_each(|&module| outside.use_module(module));
        let language = Language { chapter: Chapter::Four, ..language };
        let examined = stack::for_compiler(|| {
            outside.into_examined(&mut sources, file, &language, &MemoryLoader::default())
        });
        let mut free = Vec::new();
        for (id, expr) in &examined.ast.exprs {
            if let Expr::Name(symbol) = expr.kind
                && expr.span.file == file
                && examined.declaration(id).is_none()
            {
                let predeclared = examined.predeclared(id).map(|it| it.name);
                let name = predeclared.unwrap_or(examined.ast.spelling(symbol)).to_owned();
                let is_predeclared = predeclared.is_some() || name == "__PROGRAM__";
                free.push(Use { name, span: expr.span, is_predeclared });
            }
        }
        free.sort_by_key(|it| it.span);
        Self { sources, examined, free }
    }

    /// The errors that the file has whatever is declared round it.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let is_free = |span| self.free.binary_search_by_key(&span, |it| it.span).is_ok();
        let is_undeclared = |error: &Diagnostic| match error.span {
            Some(span) => castoff_check::is_about_a_use(error) && is_free(span),
            // It only counts the errors that are not shown.
            None => true,
        };
        self.examined.errors.iter().filter(|error| !is_undeclared(error)).cloned().collect()
    }
}

/// The names that a program declares or imports at its top level, as far as it can be parsed.
pub fn declared_in(text: &str) -> BTreeSet<String> {
    let (mut sources, mut ast) = (Sources::default(), Ast::default());
    let file = sources.add("", text.to_owned(), FileRole::Entry);
    let parsed =
        stack::for_syntax(|| castoff_syntax::parse(&mut ast, &sources, sources.whole(file)));
    let statements = parsed.statements.unwrap_or_default();
    let mut binders: Vec<_> = ast.declared_by(&statements).collect();
    for &statement in &statements {
        if let Statement::Import(names, ..) = &ast.statements[statement].kind {
            binders.extend(names.iter().map(|&(_, binder)| binder));
        }
    }
    binders.into_iter().map(|binder| ast.name_of(binder).to_owned()).collect()
}

/// The candidate that `name` is likeliest to be a slip for: one edit in four letters, and two at most.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let most = (name.chars().count() / 4).min(2);
    let distances = candidates.into_iter().map(|other| (strsim::osa_distance(name, other), other));
    distances.filter(|&(distance, _)| distance <= most).min().map(|(_, other)| other)
}
