//! The typing rules for applications.

use castoff_source::{Diagnostic, Span};
use castoff_syntax::ast::{Expr, ExprId, FunctionId};

use super::judge::{Judge, Typed};
use super::types::{Arrow, Basic, Type, Types};
use super::written::Reader;
use super::{Step, Written, counted};
use crate::Builtin;
use crate::builtin::advice;
use crate::library::calls::LibraryFunction;
use crate::library::order::usual_kinds;
use crate::library::{Definition, Entry};
use crate::names::Meaning;

impl Judge<'_> {
    /// The type of a name of the library, with its type parameters.
    pub fn library_type(&mut self, entry: &Entry) -> Type {
        let ast = self.resolved.ast;
        let mut reader =
            Reader::for_library(ast, &mut self.typing.types, &self.typing.trees, self.errors);
        let function = match self.resolved.library.declaration(entry) {
            (_, Definition::Function(function)) => &ast.functions[function],
            (binder, Definition::Value(_)) => {
                let annotation = ast.binders[binder].annotation;
                return annotation.map_or(Type::ANY, |written| reader.read(written.ty));
            }
        };
        reader.type_parameters = &function.type_parameters.names;
        let mut arrow = reader.arrow(&function.parameters, function.result.map(|result| result.ty));
        if arrow.fixed.result != Type::ANY && !arrow.fixed.parameters.is_empty() {
            // The specification's type for `stringify` leaves out its optional arguments.
            arrow.rest = None;
        }
        self.typing.types.function(arrow)
    }

    /// The type of an application.
    pub fn call(&mut self, callee: ExprId, arguments: &[ExprId], span: Span) -> Type {
        let ast = self.resolved.ast;
        let mut function = self.expr(callee);
        let values: Vec<Typed> = arguments.iter().map(|&argument| self.expr(argument)).collect();
        let step = Step::result(ast, arguments);
        if let Step::Result(Some(count)) = step {
            if let Meaning::Library(entry) = self.resolved.names.meanings[callee] {
                if count == 0 && matches!(entry.name, "list" | "stream") {
                    return Type::NULL;
                }
                let generic = self.library_type(entry);
                function.ty = self.typing.types.instantiate(generic, &values);
            }
            if let [only] = self.typing.types.members(function.ty)[..]
                && let Some(arrow) = self.typing.types.layer(only).arrow()
            {
                let earlier_errors = self.errors.len();
                self.check_arguments(callee, &arrow, &values, span);
                if self.errors.len() > earlier_errors && !self.is_typed {
                    self.warn_if_imported(callee, &values, span);
                }
                return self.result(callee, &arrow, &values);
            }
            if function.ty == Type::ANY {
                self.warn_if_imported(callee, &values, span);
            }
        }
        let wanted = match step {
            Step::Result(Some(count)) => format!("be a function of {}", counted(count, "argument")),
            _ => "be a function".to_owned(),
        };
        self.read(function, step, span, "the value that is called", &wanted)
    }

    /// The type of a call of a function whose type is `arrow`.
    fn result(&mut self, callee: ExprId, arrow: &Arrow, values: &[Typed]) -> Type {
        let is_generic =
            |&id: &FunctionId| self.resolved.ast.functions[id].type_parameters.span.is_some();
        let generic = self.resolved.names.function_named(callee).filter(is_generic);
        match generic.and_then(|function| self.typing.headings[function].as_ref()) {
            Some(heading) => {
                self.typing.types.generic_result(arrow, heading.outer_variables, values)
            }
            None => arrow.fixed.result,
        }
    }

    pub fn check_arguments(&mut self, callee: ExprId, arrow: &Arrow, values: &[Typed], span: Span) {
        let ast = self.resolved.ast;
        let name = || match ast.exprs[callee].kind {
            Expr::Name(symbol) => format!("`{}`", ast.spelling(symbol)),
            _ => "this function".to_owned(),
        };
        if !arrow.takes(values.len()) {
            let least = if arrow.rest.is_some() { "at least " } else { "" };
            let takes = counted(arrow.fixed.parameters.len(), "argument");
            let message = format!("{} takes {least}{takes}, but is given {}", name(), values.len());
            let help = match self.resolved.names.meanings[callee] {
                Meaning::Library(entry) => Builtin::at(entry.file.path)
                    .and_then(|module| advice::for_call(module, entry.name, values.len())),
                _ => None,
            };
            return self.errors.push(Diagnostic { help, ..Diagnostic::error(span, message) });
        }
        let earlier_errors = self.errors.len();
        for (index, &value) in values.iter().enumerate() {
            let wanted = arrow.parameter(index).unwrap_or(Type::ANY);
            let role = || format!("argument {} of {}", index + 1, name());
            match self.annotation_on(callee, index).filter(|written| written.ty == wanted) {
                None => _ = self.expect(value, wanted, value.span, role),
                written => self.expect_written(value, written, value.span, role),
            }
        }
        if let Meaning::Library(entry) = self.resolved.names.meanings[callee]
            && let Some(first) = self.errors.get_mut(earlier_errors)
        {
            let kinds: Vec<_> =
                values.iter().map(|it| usual_kinds(&self.typing.types.shape(it.ty))).collect();
            first.help = LibraryFunction(entry).advice_on_order(&kinds);
        }
    }

    /// The annotation on a parameter of the user's function that `callee` names.
    fn annotation_on(&self, callee: ExprId, index: usize) -> Option<Written> {
        let function = self.resolved.names.function_named(callee)?;
        self.typing.binders[self.resolved.ast.functions[function].parameters.get(index)?.binder]
    }
}

impl Types {
    /// The type of a function with this heading. One like `display`, whose heading fixes neither the
    /// number of arguments nor the result, has type `any` in the specification.
    pub fn function(&mut self, arrow: Arrow) -> Type {
        if arrow.rest.is_some() && arrow.fixed.result == Type::ANY {
            Type::ANY
        } else {
            self.make(arrow)
        }
    }
}
