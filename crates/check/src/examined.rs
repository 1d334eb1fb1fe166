//! The tree of a program that may have errors, with its names resolved, as an editor needs it.

use castoff_source::{Diagnostic, FileId, Sources};
use castoff_syntax::ast::{Ast, BinderId, ExprId, StatementId};

use crate::names::{Meaning, Names};
use crate::{Loader, Options, TopLevel};

/// What the static checks have made of a program.
#[derive(Debug)]
pub struct Examined {
    /// The nodes of all its files, and of the library functions that it uses.
    pub ast: Ast,
    /// The top-level statements of the entry file. One with a syntax error is, or declares its name
    /// to be, an [`Expr::Broken`](castoff_syntax::ast::Expr::Broken).
    pub statements: Vec<StatementId>,
    /// Every error, in order.
    pub errors: Vec<Diagnostic>,
    names: Names,
}

impl Examined {
    /// The declaration that `expr` refers to, if it is a name that one of the files declares.
    pub fn declaration(&self, expr: ExprId) -> Option<BinderId> {
        match self.names.meanings[expr] {
            Meaning::Declared(binder) => Some(binder),
            _ => None,
        }
    }
}

/// Makes the checks of [`check`](crate::check), and keeps the tree whatever they find.
pub fn examine(
    sources: &mut Sources,
    entry: FileId,
    options: &Options,
    loader: &dyn Loader,
) -> Examined {
    let mut top_level = TopLevel::default();
    let (mut modules, errors) = top_level.examine(sources, entry, options, loader);
    let statements = modules.pop().map(|entry| entry.statements).unwrap_or_default();
    Examined { ast: top_level.ast, statements, errors, names: top_level.names }
}
