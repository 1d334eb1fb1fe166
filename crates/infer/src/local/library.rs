//! The types of the list library, for strict checking.
//!
//! These functions are polymorphic and recurse over whole lists, which no intersection of finitely
//! many inferred arrows can say. A checker believes this table as it believes an annotation. No
//! cast is removed on its word: in a proof, the library's functions are walked like any others.

use castoff_core::{FunctionId, Origin};
use castoff_types::Type;

use super::call::Call;
use super::step::Step;
use super::term::TermId;
use super::walk::{Flow, Walk};

impl Walk<'_, '_> {
    /// The result of a call, if it is of a function in the table.
    pub fn call_library(&mut self, call: &Call, function: FunctionId) -> Flow<Option<TermId>> {
        let program = self.engine.program;
        let name = program.function_name(function).unwrap_or_default();
        if program.functions[function].origin != Origin::Library || call.spreads() {
            return Ok(None);
        }
        let result = match name {
            "is_list" => {
                let lists = self.engine.types.list(Type::UNKNOWN);
                return Ok(Some(self.step(Step::Is(lists), call.arguments[0])));
            }
            "list" => call.arguments.iter().rev().fold(Type::NULL, |rest, &element| {
                self.engine.types.pair(self.terms[element].ty, rest)
            }),
            "length" => self.list_argument(call, 0).and(Ok(Type::NUMBER))?,
            "list_ref" => {
                self.require_argument(call, 1, Type::NUMBER)?;
                self.list_argument(call, 0)?
            }
            "for_each" => self.on_elements(call, Type::UNKNOWN).and(Ok(Type::TRUE))?,
            "append" => {
                let front = self.list_argument(call, 0)?;
                let back = self.engine.types.list_elements(self.terms[call.arguments[1]].ty);
                let elements = back.map(|back| self.engine.join(front, back));
                elements.map_or(Type::UNKNOWN, |elements| self.engine.types.list(elements))
            }
            "accumulate" => self.accumulated(call)?,
            _ => match self.elements_of_result(call, name)? {
                Some(elements) => self.engine.types.list(elements),
                None => return Ok(None),
            },
        };
        self.state.suffer(self.engine.survey.effects_of_call(Some(function)));
        let term = self.opaque(result);
        Ok(Some(term))
    }

    /// The elements of the list that the function `name` returns, if it returns one.
    fn elements_of_result(&mut self, call: &Call, name: &str) -> Flow<Option<Type>> {
        Ok(Some(match name {
            "reverse" => self.list_argument(call, 0)?,
            "member" | "remove" | "remove_all" => self.list_argument(call, 1)?,
            "map" => self.on_elements(call, Type::UNKNOWN)?,
            "filter" => {
                self.on_elements(call, Type::BOOLEAN)?;
                let (keep, elements) =
                    (self.type_of(call.arguments[0]), self.list_argument(call, 1)?);
                let types = &mut self.engine.types;
                let given = types.tuple(&[elements]);
                let kept = types.arguments_yielding(keep, given, Type::TRUE);
                types.element(kept, 0)
            }
            "enum_list" => {
                self.require_argument(call, 0, Type::NUMBER)?;
                self.require_argument(call, 1, Type::NUMBER)?;
                Type::NUMBER
            }
            "build_list" => {
                self.require_argument(call, 1, Type::NUMBER)?;
                self.callback(call, &[Type::NUMBER], Type::UNKNOWN)?
            }
            _ => return Ok(None),
        }))
    }

    /// The elements of an argument that must be a list.
    fn list_argument(&mut self, call: &Call, index: usize) -> Flow<Type> {
        let lists = self.engine.types.list(Type::UNKNOWN);
        self.require_argument(call, index, lists)?;
        let elements = self.engine.types.list_elements(self.terms[call.arguments[index]].ty);
        Ok(elements.unwrap_or(Type::UNKNOWN))
    }

    /// What the first argument returns for the elements of the second.
    fn on_elements(&mut self, call: &Call, result: Type) -> Flow<Type> {
        let elements = self.list_argument(call, 1)?;
        self.callback(call, &[elements], result)
    }

    /// What the first argument returns for these arguments, which must be within `result`.
    fn callback(&mut self, call: &Call, arguments: &[Type], result: Type) -> Flow<Type> {
        let wanted = self.engine.types.function(arguments, result);
        self.require_argument(call, 0, wanted)?;
        let given = self.engine.types.tuple(arguments);
        Ok(self.engine.types.apply(self.terms[call.arguments[0]].ty, given))
    }

    fn accumulated(&mut self, call: &Call) -> Flow<Type> {
        let elements = self.list_argument(call, 2)?;
        let mut later = self.type_of(call.arguments[1]);
        for round in 0.. {
            let result = self.callback(call, &[elements, later], Type::UNKNOWN)?;
            if self.engine.types.is_subtype(result, later) || self.is_exhausted() {
                break;
            }
            later = self.engine.widen(later, result, round);
        }
        Ok(later)
    }
}
