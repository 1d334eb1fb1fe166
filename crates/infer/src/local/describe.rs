//! From what the walks found to the language of printed types.

use castoff_core::{ExprId, ExprKind, FunctionId, Origin, Statement, VarId, World};
use castoff_types::Type;
use castoff_types::notation::{Member, Printed};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::prove::Domain;
use super::stance::Contract;
use super::summary::Known;
use super::walk::Walk;
use super::{Engine, Wanted};
use crate::report::{Aliases, Entry, Typing};

/// How many characters the type of a function may take, and that of any other value: a few lines
/// for a function, whose arrows are the point, and one for data, whose exact shape seldom is.
const LONGEST_FUNCTION: usize = 500;
const LONGEST_DATUM: usize = 120;

impl Walk<'_, '_, Contract> {
    /// What is true at all times of each name that the user's function declares.
    pub fn names(&mut self) -> Vec<(VarId, Known)> {
        let (program, survey) = (self.engine.program, self.engine.survey);
        let functions =
            self.scope.closures.keys().filter(|&&id| program.functions[id].origin == Origin::User);
        let functions = functions.filter_map(|&id| survey.name_of(program, id));
        let others = self.scope.constants.keys().copied().filter(|&name| {
            program.variables[name].owner == self.function && survey.named[name].is_none()
        });
        let mut names: Vec<_> = functions.chain(others).collect();
        names.sort_unstable();
        let known = names.into_iter().map(|name| match self.scope.constants.get(&name) {
            // At a prompt every name may be assigned later, but people ask what it is now.
            Some(&(term, ty)) if program.world == World::Open => {
                (name, Known { ty, summary: self.state[term].summary })
            }
            _ => (name, self.as_defined(name)),
        });
        known.collect()
    }
}

impl<'p> Engine<'p, Contract> {
    pub fn describe(&mut self, wanted: Wanted) -> Typing {
        let functions = self.program.functions.iter().filter(|(id, function)| match wanted {
            Wanted::TopLevel => *id == self.program.main,
            Wanted::Everything => function.origin == Origin::User,
        });
        let findings = self.examine(functions.map(|it| it.0), Domain::Whole);
        let mut typing = Typing::default();
        // A function is walked again only for wider surroundings, so the last word holds.
        for &(name, known) in &findings.names {
            typing.names[name] = Some(Entry::Printed(self.show(name, known)));
        }
        if wanted == Wanted::TopLevel {
            return typing.completed(self.program, Aliases::of(self.program));
        }
        let mut types = SecondaryMap::<ExprId, Option<Type>>::new();
        let walks = findings.arrows.iter().filter(|it| !findings.exhausted.contains(it.0));
        for walked in walks.flat_map(|it| it.1) {
            for &(expr, new) in &walked.yields {
                let both =
                    |old| self.attempt(0, |engine| engine.join(old, new)).unwrap_or(Type::UNKNOWN);
                types[expr] = Some(types[expr].map_or(new, both));
            }
        }
        let mut nodes = FxHashMap::default();
        for (expr, ty) in types.iter().filter_map(|(expr, &ty)| Some((expr, ty?))) {
            let node =
                nodes.entry(ty).or_insert_with(|| self.types.describe(ty, &[], &mut typing.graph));
            typing.expressions[expr] = Some(Entry::Exact(*node));
        }
        typing.completed(self.program, Aliases::of(self.program))
    }

    /// A function shows its inferred type, and any other name its annotation if it has one. If a
    /// type is too long to read, a coarser one is shown in its place.
    fn show(&mut self, variable: VarId, known: Known) -> Printed {
        let function = known.summary.map(|summary| self.summaries[summary].function);
        let declared = self.declared(variable);
        if function.is_none() && declared != Type::UNKNOWN {
            return self.types.printed(declared, &[]);
        }
        let gradual = known.summary.and_then(|summary| self.gradual_type(summary));
        if let Some(gradual) = gradual.filter(|it| it.to_string().len() <= LONGEST_FUNCTION) {
            return gradual;
        }
        let names = self.parameter_names(function);
        let mut exact = known.ty;
        if function.is_some() {
            exact = self.attempt(0, |engine| engine.returning_arrows(exact)).unwrap_or(exact);
        }
        let printed = self.types.printed(exact, &names);
        let longest = if function.is_some() { LONGEST_FUNCTION } else { LONGEST_DATUM };
        if printed.to_string().len() <= longest && printed.members() != [Member::Elided] {
            return printed;
        }
        let coarse = self.attempt(0, |engine| match function {
            Some(function) => engine.one_arrow(function, known.ty),
            None => engine.types.generalise(known.ty),
        });
        coarse.map_or(printed, |coarse| self.types.printed(coarse, &names))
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

    /// Leaves out the arrows that never return, or only return a function that never does, unless
    /// there is no other.
    fn returning_arrows(&mut self, function: Type) -> Type {
        let Ok([mut arrows]) = <[_; 1]>::try_from(self.types.overloads(function)) else {
            return function;
        };
        arrows.retain_mut(|arrow| {
            if self.types.is_subtype(arrow.result, Type::FUNCTION) && arrow.result < function {
                arrow.result = self.returning_arrows(arrow.result);
                let domain = self.types.domain(arrow.result);
                let never_returns = self.types.apply(arrow.result, domain) == Type::NEVER;
                return !self.types.is_empty(arrow.result)
                    && (self.types.is_empty(domain) || !never_returns);
            }
            !self.types.is_empty(arrow.result)
        });
        if arrows.is_empty() { function } else { self.types.overload(arrows) }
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
        if program.functions[returned].parent == Some(function) { Some(returned) } else { None }
    }
}
