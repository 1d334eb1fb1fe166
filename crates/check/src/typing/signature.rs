//! The signatures of the library's functions, for the analyses and for advice.

use castoff_core::Annotation::{Array, Function, List};
use castoff_core::Shape;
use castoff_syntax::ast::{Ast, FunctionId};

use super::Typing;
use super::types::Form::Plain;
use super::types::{Arrow, Form, Type, Types};
use super::written::{AliasScope, Reader};

impl Typing {
    /// The shape of each parameter of a library function, or for a rest parameter of its elements.
    pub fn parameter_shapes(&mut self, ast: &Ast, function: FunctionId) -> Vec<Shape> {
        let (function, mut errors) = (&ast.functions[function], Vec::new());
        let mut reader = Reader::for_library(ast, &mut self.types, &self.trees, &mut errors);
        reader.type_parameters = &function.type_parameters.names;
        let Arrow { fixed, rest } = reader.arrow(&function.parameters, None);
        self.types.budget.replenish();
        fixed.parameters.into_iter().chain(rest).map(|ty| self.types.shape(ty)).collect()
    }
}

impl Types {
    /// The type in the heading of a library function, with the array of any further arguments as
    /// its last parameter. It has none if it speaks of no list, stream or predicate, since its body
    /// then shows at least as much.
    pub fn library_signature(&mut self, ast: &Ast, function: FunctionId) -> Option<Type> {
        let (function, trees, mut errors) =
            (&ast.functions[function], AliasScope::default(), vec![]);
        let mut reader = Reader::for_library(ast, self, &trees, &mut errors);
        (reader.extended, reader.type_parameters) = (true, &function.type_parameters.names);
        let Arrow { mut fixed, rest } =
            reader.arrow(&function.parameters, function.result.map(|result| result.ty));
        let is_chain = |&ty: &Type| matches!(self.form(ty), Plain(List(_)) | Form::Stream(_));
        let recurses = fixed.parameters.iter().any(is_chain) || is_chain(&fixed.result);
        fixed.parameters.extend(rest.map(|rest| self.make(Array(rest))));
        (recurses || fixed.predicate.is_some()).then(|| self.make(Function(fixed)))
    }
}
