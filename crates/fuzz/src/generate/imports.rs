//! A file for the program to import.

use super::{Generator, Role};
use crate::harness::LIBRARY;
use crate::tree::{Node, statement};

impl Generator {
    /// The statements of a file that exports all its names, and those that import them.
    ///
    /// The importer cannot assign a variable, but sees what the file's functions assign to it.
    pub(super) fn library(&mut self) -> (Vec<Node>, Vec<Node>) {
        let mut body = vec![self.declaration(), self.declaration()];
        body.extend(self.function_and_calls());
        body.push(self.statement());
        let mut imports = Vec::new();
        for index in 0..self.scope.len() {
            let name = self.scope[index].text.clone();
            if !self.scope[index].is_name() {
                continue;
            }
            let (exported, imported) = if self.chance(25) {
                (format!("{name} as its_{name}"), format!("its_{name} as {name}"))
            } else {
                (name.clone(), name)
            };
            body.push(statement(format!("export {{ {exported} }};"), []));
            imports.push(statement(format!("import {{ {imported} }} from \"./{LIBRARY}\";"), []));
            if self.scope[index].role == Role::Variable {
                self.scope[index].role = Role::Constant;
            }
        }
        (body, imports)
    }
}
