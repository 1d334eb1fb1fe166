//! The tree of a program that may have errors, with its names resolved, as an editor needs it.

mod draft;
mod predeclared;

use castoff_source::{Diagnostic, FileId, Sources, Variant};
use castoff_syntax::ast::{Ast, BinderId, Expr, ExprId, StatementId};

use crate::imports::{Imported, Module};
use crate::names::Meaning;
use crate::{Builtin, Loader, Options, TopLevel};
pub use predeclared::Predeclared;

/// What the static checks have made of a program.
pub struct Examined {
    /// The nodes of all its files, and of the library functions that it uses.
    pub ast: Ast,
    /// The top-level statements of the entry file. One with a syntax error is, or declares its name
    /// to be, an [`Expr::Broken`].
    pub statements: Vec<StatementId>,
    /// Every error, in order.
    pub errors: Vec<Diagnostic>,
    /// All else that the checks have found. Its tree has moved to `ast`.
    top_level: TopLevel,
    modules: Vec<Module>,
    options: Options,
}

impl Examined {
    /// The declaration that `expr` refers to, if it is a name that one of the files declares.
    pub fn declaration(&self, expr: ExprId) -> Option<BinderId> {
        match self.top_level.names.meanings[expr] {
            Meaning::Declared(binder) => Some(binder),
            _ => None,
        }
    }

    /// What `expr` refers to, if it is a name of the library or of a module.
    pub fn predeclared(&self, expr: ExprId) -> Option<Predeclared> {
        match (self.top_level.names.meanings[expr], &self.ast.exprs[expr].kind) {
            (Meaning::Library(entry), _) => Some(Predeclared::of(entry)),
            (Meaning::Constant(_), &Expr::Name(symbol)) => {
                Predeclared::constants().find(|it| it.name == self.ast.spelling(symbol))
            }
            _ => None,
        }
    }

    /// Each file with its top-level statements, after the files that it imports.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &[StatementId])> {
        self.modules.iter().map(|module| (module.file, &module.statements[..]))
    }

    /// The variant that the entry file is in.
    pub fn variant(&self) -> Variant {
        self.modules.last().map_or(Variant::Default, |entry| entry.variant)
    }

    /// The file that an import names, if it could be read.
    pub fn imported_file(&self, import: StatementId) -> Option<FileId> {
        let Imported::File(file) = self.imported(import)? else { return None };
        Some(file)
    }

    /// The built-in module that an import names.
    pub fn imported_module(&self, import: StatementId) -> Option<Builtin> {
        let Imported::Builtin(module) = self.imported(import)? else { return None };
        Some(module)
    }

    fn imported(&self, import: StatementId) -> Option<Imported> {
        self.modules.iter().find_map(|module| module.imports.get(&import)).copied()
    }
}

/// Makes the checks of [`check`](crate::check), and keeps the tree whatever they find.
pub fn examine(
    sources: &mut Sources,
    entry: FileId,
    options: &Options,
    loader: &dyn Loader,
) -> Examined {
    TopLevel::default().into_examined(sources, entry, options, loader)
}

impl TopLevel {
    /// As [`examine`], with the modules that have been used.
    pub fn into_examined(
        mut self,
        sources: &mut Sources,
        entry: FileId,
        options: &Options,
        loader: &dyn Loader,
    ) -> Examined {
        let (modules, errors) = self.examine(sources, entry, options, loader);
        let statements = modules.last().map(|entry| entry.statements.clone()).unwrap_or_default();
        let ast = std::mem::take(&mut self.ast);
        Examined { ast, statements, errors, top_level: self, modules, options: *options }
    }
}
