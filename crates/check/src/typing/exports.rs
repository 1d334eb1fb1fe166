//! Matches the types that a file imports with those that others export.

use castoff_source::{Diagnostic, FileId};
use castoff_syntax::ast::{Name, Statement};
use rustc_hash::FxHashMap;

use super::judge::Judge;
use super::types::{Alias, AliasId};
use super::written::AliasScope;
use crate::imports::{Imported, Module};
use crate::suggest;

impl Judge<'_> {
    /// Each type that a file imports, by its local name.
    pub fn imported_types(
        &mut self,
        module: &Module,
        exports: &FxHashMap<FileId, AliasScope>,
    ) -> Vec<(Name, AliasId)> {
        let (ast, none, mut imported) = (self.resolved.ast, AliasScope::default(), Vec::new());
        for statement in &module.statements {
            let Statement::Import(_, types, _) = &ast.statements[*statement].kind else { continue };
            // A module's types need no import, but may have one.
            let offered = module.imports.get(statement).map(|&source| match source {
                Imported::File(file) => ("file", exports.get(&file).unwrap_or(&none)),
                Imported::Builtin(_) => ("module", &self.typing.trees),
            });
            for &(name, local) in types {
                let alias = offered.and_then(|(_, offered)| offered.get(&name.symbol));
                imported.push((local, alias.copied().unwrap_or(Alias::FAILED)));
                let spelling = ast.spelling(name.symbol);
                if let (None, Some((source, offered))) = (alias, offered)
                    && !ast.damage.may_declare(spelling)
                {
                    let message = format!("that {source} does not export the type `{spelling}`");
                    let candidates = offered.keys().map(|&symbol| ast.spelling(symbol));
                    let help = suggest::help(spelling, candidates, self.errors.len());
                    self.errors.push(Diagnostic { help, ..Diagnostic::error(name.span, message) });
                }
            }
        }
        imported
    }

    /// The types that a file exports, once its aliases have been declared.
    pub fn exported_types(&mut self, module: &Module) -> AliasScope {
        let (ast, mut exported) = (self.resolved.ast, AliasScope::default());
        for (local, name) in module.statements.iter().flat_map(|&it| ast.exported_types(it)) {
            let alias = self.aliases.get(&local.symbol).copied();
            let is_new = exported.insert(name.symbol, alias.unwrap_or(Alias::FAILED)).is_none();
            let (name, problem) = match alias {
                None if ast.damage.may_declare(ast.spelling(local.symbol)) => continue,
                None => (local, "is not declared in this file"),
                Some(_) if is_new => continue,
                Some(_) => (name, "is exported twice"),
            };
            let message = format!("the type `{}` {problem}", ast.spelling(name.symbol));
            self.errors.push(Diagnostic::error(name.span, message));
        }
        exported
    }
}
