//! The printed type of each top-level name.

use castoff_core::{ExprKind, FunctionId, Origin, Statement, VarId, World};
use castoff_types::Type;

use super::Engine;
use super::prove::Domain;
use super::stance::Contract;
use super::summary::{Known, budget_for};
use super::walk::{Purpose, Walk};

/// How many characters the type of a function may take, and that of any other value.
const LONGEST_FUNCTION: usize = 500;
const LONGEST_DATUM: usize = 120;

impl Walk<'_, '_, Contract> {
    /// What is known of each name that the user's top level defines.
    fn globals(&mut self) -> Vec<(VarId, Known)> {
        let (program, survey) = (self.engine.program, self.engine.survey);
        let defined = program.functions[program.main].body.iter().filter_map(|statement| {
            let Statement::Define(variable, value) = *statement else { return None };
            match program.exprs[value].kind {
                ExprKind::Lambda(id) if program.functions[id].origin == Origin::Library => None,
                _ => Some(variable),
            }
        });
        let known = defined.map(|variable| match self.constants.get(&variable) {
            // At a prompt every name may be assigned later, but people ask what it is now.
            Some(&(term, ty))
                if !survey.assigned.contains(variable) || program.world == World::Open =>
            {
                (variable, Known { ty, summary: self.terms[term].summary })
            }
            _ => (variable, self.as_defined(variable)),
        });
        known.collect()
    }
}

impl<'p> Engine<'p, Contract> {
    pub fn types_of_globals(&mut self) -> Vec<(VarId, String)> {
        let (main, purpose) = (self.program.main, Purpose::Examine(Domain::Whole));
        let size = self.survey.functions[main].size;
        let globals = self.attempt(size, |engine| {
            let mut walk = Walk::new(engine, main, purpose, &[], budget_for(size));
            walk.run(&[]);
            Some(walk.globals()).filter(|_| !walk.is_exhausted())
        });
        let globals = globals.flatten().into_iter().flatten();
        globals.map(|(variable, known)| (variable, self.show_global(variable, known))).collect()
    }

    /// A function shows its inferred type, and any other name its annotation if it has one. A type
    /// that is too long to read gives way to a coarser one.
    fn show_global(&mut self, variable: VarId, known: Known) -> String {
        let function = known.summary.map(|summary| self.summaries[summary].function);
        let declared = self.declared(variable);
        if function.is_none() && declared != Type::UNKNOWN {
            return self.types.print(declared);
        }
        let names = self.parameter_names(function);
        let exact =
            function.and_then(|_| self.attempt(0, |engine| engine.without_futile_arrows(known.ty)));
        let text = self.types.print_with_parameters(exact.unwrap_or(known.ty), &names);
        let longest = if function.is_some() { LONGEST_FUNCTION } else { LONGEST_DATUM };
        if text.len() <= longest && text != "..." {
            return text;
        }
        let coarse = self.attempt(0, |engine| match function {
            Some(function) => engine.one_arrow(function, known.ty),
            None => engine.types.generalise(known.ty),
        });
        coarse.map_or(text, |coarse| self.types.print_with_parameters(coarse, &names))
    }

    /// The names of the parameters of `function`, then of the function that it returns, and so on.
    fn parameter_names(&self, function: Option<FunctionId>) -> Vec<Vec<&'p str>> {
        let program = self.program;
        let functions = std::iter::successors(function, |&function| self.returned_lambda(function));
        let names = functions.map(|function| {
            let function = &program.functions[function];
            let parameters = function.parameters.iter().map(|parameter| parameter.variable);
            parameters
                .chain(function.rest)
                .map(|name| program.variables[name].name.as_str())
                .collect()
        });
        names.collect()
    }

    /// One arrow from the declared domain of `function` to the outline of all that it returns.
    fn one_arrow(&mut self, function: FunctionId, ty: Type) -> Type {
        let parameters = self.declared_parameters(function);
        let (declared, domain) =
            (self.argument_lists(function, &parameters), self.types.domain(ty));
        let result = self.types.apply(ty, domain);
        let result = self.types.generalise(result);
        self.types.arrow(declared, result)
    }

    /// Leaves out the arguments for which `function` makes a closure that can never return.
    fn without_futile_arrows(&mut self, function: Type) -> Type {
        let types = &mut self.types;
        let Ok([mut arrows]) = <[_; 1]>::try_from(types.overloads(function)) else {
            return function;
        };
        arrows.retain(|arrow| {
            let domain = types.domain(arrow.result);
            arrow.result == Type::NEVER
                || !types.is_subtype(arrow.result, Type::FUNCTION)
                || types.is_empty(domain)
                || types.apply(arrow.result, domain) != Type::NEVER
        });
        if arrows.is_empty() { function } else { types.overload(arrows) }
    }

    /// The function that `function` ends by returning, if it is written there or named.
    fn returned_lambda(&self, function: FunctionId) -> Option<FunctionId> {
        let program = self.program;
        let Statement::Return(value) = *program.functions[function].body.last()? else {
            return None;
        };
        let returned = match program.exprs[program.uncast(value)].kind {
            ExprKind::Lambda(inner) => inner,
            _ => self.survey.named_by(program, program.uncast(value))?,
        };
        (program.functions[returned].parent == Some(function)).then_some(returned)
    }
}
