//! Matches the names that a file imports with those that others export.

use castoff_source::{Diagnostic, FileId, Variant};
use castoff_syntax::ast::{BinderId, Name, Statement, StatementId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Role};
use crate::builtin::advice;
use crate::imports::{Imported, Module};
use crate::{Builtin, suggest};

/// What a file exports.
#[derive(Default)]
pub struct Exports {
    /// The declaration behind each name of a value.
    values: FxHashMap<Symbol, BinderId>,
    /// The names of the types, which only `typing` resolves.
    types: FxHashSet<Symbol>,
}

impl Resolver<'_> {
    /// Resolves one file, given the exports of those before it, and returns its own.
    pub(super) fn module(
        &mut self,
        module: &Module,
        others: &FxHashMap<FileId, Exports>,
    ) -> Exports {
        self.has_records = module.variant == Variant::Extended;
        for statement in &module.statements {
            if let Statement::Import(names, ..) = &self.ast.statements[*statement].kind {
                self.names.imports_a_module |=
                    matches!(module.imports.get(statement), Some(Imported::Builtin(_)));
                for &(name, local) in names {
                    let binder = match module.imports.get(statement) {
                        Some(Imported::File(file)) => {
                            others.get(file).and_then(|exports| self.imported(name, exports))
                        }
                        Some(&Imported::Builtin(module)) => {
                            self.import_builtin(module, name, local);
                            None
                        }
                        None => None,
                    };
                    self.bind(self.ast.binders[local].name, binder.unwrap_or(local), Role::Import);
                }
            }
        }
        self.block(&module.statements);
        self.exports(&module.statements)
    }

    fn import_builtin(&mut self, module: Builtin, name: Name, local: BinderId) {
        let spelling = self.ast.spelling(name.symbol);
        if let Some(entry) = module.export(spelling) {
            self.names.imported.insert(local, entry);
            return;
        }
        let message = format!("the module `{}` does not export `{spelling}`", module.name());
        let help = advice::for_import(module, spelling, self.errors.len());
        self.errors.push(Diagnostic { help, ..Diagnostic::error(name.span, message) });
    }

    fn imported(&mut self, name: Name, exports: &Exports) -> Option<BinderId> {
        let found = exports.values.get(&name.symbol).copied();
        let spelling = self.ast.spelling(name.symbol);
        if found.is_none() && !self.ast.damage.may_declare(spelling) {
            let mut error =
                Diagnostic::error(name.span, format!("that file does not export `{spelling}`"));
            let candidates = exports.values.keys().map(|&symbol| self.ast.spelling(symbol));
            error.help = suggest::help(spelling, candidates, self.errors.len());
            if exports.types.contains(&name.symbol) {
                error.message = format!("that file exports `{spelling}` as a type, not as a value");
                error.help = Some(format!("write `type {spelling}`"));
            }
            self.errors.push(error);
        }
        found
    }

    fn exports(&mut self, statements: &[StatementId]) -> Exports {
        let ast = self.ast;
        let mut exports = Exports::default();
        for &statement in statements {
            exports.types.extend(ast.exported_types(statement).iter().map(|it| it.1.symbol));
            let names = match (&ast.statements[statement].kind, ast.unexported(statement)) {
                (Statement::ExportNames(names, _), _) => names.clone(),
                (
                    Statement::Export(_),
                    &(Statement::Declare(_, binder, _) | Statement::Function(binder, _)),
                ) => {
                    vec![(ast.binders[binder].name, ast.binders[binder].name)]
                }
                _ => continue,
            };
            for (local, exported) in names {
                let (name, problem) = match self.scope.get(&local.symbol) {
                    None if ast.damage.may_declare(ast.spelling(local.symbol)) => continue,
                    None => (local, "is not declared in this file"),
                    Some(binding) => match exports.values.insert(exported.symbol, binding.binder) {
                        Some(_) => (exported, "is exported twice"),
                        None => continue,
                    },
                };
                let message = format!("`{}` {problem}", ast.spelling(name.symbol));
                let is_alias = |&id: &StatementId| matches!(ast.unexported(id), Statement::Alias(it, ..) if it.symbol == name.symbol);
                let help = (!self.scope.contains_key(&local.symbol)
                    && statements.iter().any(is_alias))
                .then(|| format!("to export the type, write `type {}`", ast.spelling(name.symbol)));
                self.errors.push(Diagnostic { help, ..Diagnostic::error(name.span, message) });
            }
        }
        exports
    }
}
