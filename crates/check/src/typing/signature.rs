//! The signatures of the library's functions, for the analyses.

use castoff_syntax::ast::{Ast, FunctionId};

use super::types::{Form, Type, Types};
use super::written::{AliasScope, Reader};

impl Types {
    /// The type in the heading of a library function, with the array of any further arguments as
    /// its last parameter. It has none if it speaks of no list, stream or predicate, since its body
    /// then shows at least as much.
    pub fn library_signature(&mut self, ast: &Ast, function: FunctionId) -> Option<Type> {
        let (function, trees, mut errors) =
            (&ast.functions[function], AliasScope::default(), vec![]);
        let mut reader = Reader::for_library(ast, self, &trees, &mut errors);
        (reader.extended, reader.type_parameters) = (true, &function.type_parameters);
        let mut arrow = reader.arrow(&function.parameters, function.result.map(|result| result.ty));
        let is_chain = |&ty: &Type| matches!(self.form(ty), Form::List(_) | Form::Stream(_));
        let recurses = arrow.parameters.iter().any(is_chain) || is_chain(&arrow.result);
        arrow.parameters.extend(arrow.rest.take().map(|rest| self.make(Form::Array(rest))));
        (recurses || arrow.predicate.is_some()).then(|| self.make(Form::Function(arrow)))
    }
}
