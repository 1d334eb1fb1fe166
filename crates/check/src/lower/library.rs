//! The part of the library and of the built-in modules that a program reaches.

use castoff_core::*;

use super::Lowering;
use crate::builtin;
use crate::library::{Definition, Entry};

impl Lowering<'_> {
    /// The variable of a name of the library, which is defined unless an earlier input did that.
    pub(super) fn library_variable(&mut self, entry: &Entry) -> VarId {
        let (binder, definition) = self.resolved.library.declaration(entry);
        if !self.slots.taken.contains_key(&binder) {
            self.wanted.push((binder, definition));
        }
        self.global(binder)
    }

    /// The definitions of the names that have been mentioned: literals, then functions, and then
    /// the values that those compute. No such value needs another.
    pub(super) fn library(&mut self) -> Block {
        let [mut literals, mut functions, mut computed] = [const { Block::new() }; 3];
        while let Some((binder, definition)) = self.wanted.pop() {
            let variable = self.global(binder);
            let value = match definition {
                Definition::Function(id) => {
                    self.program.variables[variable].annotation = self.export_signature(binder, id);
                    self.lambda(id, Origin::Library, Some(variable))
                }
                Definition::Value(value) => self.expr(value),
            };
            let definitions = match self.program.exprs[value].kind {
                ExprKind::Literal(_) => &mut literals,
                ExprKind::Lambda(_) => &mut functions,
                _ => &mut computed,
            };
            definitions.push(Statement::Define(variable, value));
        }
        [literals, functions, computed].into_iter().flatten().collect()
    }

    /// The call that draws animations once the program has ended, if it can have any. It is a
    /// declaration, which leaves the program's value as it is.
    pub(super) fn postponed_work(&mut self) -> Option<Statement> {
        if !self.resolved.library.postpones {
            return None;
        }
        let variable = self.library_variable(builtin::finish());
        let span = self.program.variables[variable].span;
        let callee = self.push(ExprKind::Read { variable, early: false }, span);
        let cast = self.cast(CastKind::Callee, Target::Callable, callee, span);
        let call = self.push(ExprKind::Call { callee, arguments: Vec::new(), cast }, span);
        let (name, owner) = ("$finished".to_owned(), self.function);
        let result = Variable { name, span, owner, global: None, annotation: None };
        Some(Statement::Block(vec![Statement::Define(self.program.variables.push(result), call)]))
    }
}
