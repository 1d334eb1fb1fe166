//! Strict checking of the user's generic functions.
//!
//! The store of types has no variables, so the body of such a function is checked twice. With
//! `unknown` for each type parameter, it must be safe for any value. With a *rigid* type for each,
//! which no other value has, it must return what it promises, and not just some value.
//!
//! ```text
//! function f<T>(x: T): T { return x + 1; }    fails with unknown: x may be no number
//! function g<T>(x: T): T { return 1; }        fails with a rigid T: 1 is no T
//! ```
//!
//! A call is then typed by the function's heading, as one of the [`library`](super::library) is. No
//! cast enforces a type parameter, so every other stance takes it for `any`.

use std::rc::Rc;

use castoff_core::{Annotation, AnnotationId, FunctionId, Program};
use castoff_source::Diagnostic;
use castoff_types::Type;
use rustc_hash::FxHashSet;

use super::call::{Call, Outcome};
use super::library::Instance;
use super::prove::Domain;
use super::stance::Strict;
use super::summary::{Known, SummaryId};
use super::walk::{Flow, Row, Walk};
use super::{Engine, Stance, users_functions};

/// The index of the type parameter that `id` is, if it is that of a user's function.
pub fn index_of(program: &Program, id: AnnotationId) -> Option<usize> {
    let Annotation::Alias { meaning, .. } = program.annotations[id] else { return None };
    program.annotations[meaning].type_parameter()
}

/// Some annotations and all their parts, each once.
fn parts(program: &Program, roots: impl IntoIterator<Item = AnnotationId>) -> Vec<AnnotationId> {
    let (mut pending, mut seen, mut all) =
        (Vec::from_iter(roots), FxHashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            all.push(id);
            program.annotations[id].clone().for_each_part(|part| pending.push(*part));
        }
    }
    all
}

/// The type parameters that some annotations mention.
pub fn mentioned(
    program: &Program,
    roots: impl IntoIterator<Item = AnnotationId>,
) -> Vec<AnnotationId> {
    parts(program, roots).into_iter().filter(|&id| index_of(program, id).is_some()).collect()
}

fn in_heading(program: &Program, function: FunctionId) -> Vec<AnnotationId> {
    let function = &program.functions[function];
    let variables = function.parameters.iter().map(|it| it.variable).chain(function.rest);
    let annotations = variables.filter_map(|variable| program.variables[variable].annotation);
    mentioned(program, annotations.chain(function.result))
}

/// The type parameters in the heading of a function, but for those of the functions round it.
pub fn own_parameters(program: &Program, function: FunctionId) -> Vec<AnnotationId> {
    let (mut own, mut inner) = (in_heading(program, function), function);
    while let Some(outer) = program.functions[inner].parent.filter(|_| !own.is_empty()) {
        let theirs = in_heading(program, outer);
        own.retain(|id| !theirs.contains(id));
        inner = outer;
    }
    own
}

impl Walk<'_, '_, Strict> {
    /// Proves the arguments of a call against its callee's heading, if that is generic.
    pub fn apply_generic(&mut self, call: &Call, id: SummaryId) -> Flow<Option<Outcome>> {
        let function = self.engine.summaries[id].function;
        // The arguments are taken as they are now. But a promise binds later writes, so it follows
        // only from what no write can change: `same(pair(1, 2))` may well be given a 3.
        let arguments: Vec<Known> =
            call.arguments.iter().map(|&term| self.state[term].now()).collect();
        let lasting: Vec<Known> = call.arguments.iter().map(|&term| self.known(term)).collect();
        let instance = self.engine.generic_instance(function, &arguments);
        let Some(instance) = instance.filter(|_| !call.spreads()) else { return Ok(None) };
        let promised = if lasting == arguments {
            instance.result
        } else {
            self.engine.generic_instance(function, &lasting).map_or(Type::UNKNOWN, |it| it.result)
        };
        let heading = &self.engine.program.functions[function];
        for index in 0..arguments.len() {
            let wanted = match instance.parameters.get(index.min(heading.parameters.len())) {
                Some(&rest) if index >= heading.parameters.len() => {
                    self.engine.types.elements(rest)
                }
                wanted => wanted.copied().unwrap_or(Type::UNKNOWN),
            };
            self.require_argument(call, index, wanted)?;
        }
        let ty = if heading.result.is_some() {
            instance.result
        } else if self.engine.stance.0.rigid.is_empty() {
            let row = self.row_of(call.arguments);
            self.engine.result_for(id, &row).unwrap_or(Type::UNKNOWN)
        } else {
            // What is inferred speaks of the callee's rigid types, so this run can say no more.
            Type::NEVER
        };
        Ok(Some(Outcome { ty, promised, informative: false }))
    }
}

impl<S: Stance> Engine<'_, S> {
    /// The heading of a user's generic function for these arguments, if this is a type checker.
    pub fn generic_instance(&mut self, id: FunctionId, arguments: &[Known]) -> Option<Instance> {
        let (program, function) = (self.program, &self.program.functions[id]);
        let known = &mut self.stance.meanings().filter(|_| S::INSTANTIATES)?.own_parameters;
        let own = Rc::clone(known.entry(id).or_insert_with(|| own_parameters(program, id).into()));
        let own: Vec<usize> = own.iter().filter_map(|&it| index_of(program, it)).collect();
        let mut bound = Row::from_elem(Type::NEVER, own.iter().max()? + 1);
        for parameter in in_heading(program, id) {
            let index = index_of(program, parameter)?;
            if index < bound.len() && !own.contains(&index) {
                bound[index] = self.meaning(parameter, &[])?;
            }
        }
        let variables = function.parameters.iter().map(|it| it.variable).chain(function.rest);
        let patterns: Vec<_> = variables.map(|it| program.variables[it].annotation).collect();
        let given = self.with_rest(id, arguments)?;
        let annotated = patterns.iter().zip(given).filter_map(|(&it, given)| Some((it?, given)));
        let annotated: Vec<_> = annotated.collect();

        self.solve(&annotated, &own, &mut bound)?;
        for &index in &own {
            if bound[index] == Type::NEVER
                && let Some(domain) = self.domain_for(index, &annotated)
            {
                bound[index] = domain;
                self.solve(&annotated, &own, &mut bound)?;
            }
        }
        // The array that `cell(0)` returns may well be given a 1, and so may such a function.
        let takes_values = |&part: &AnnotationId| match &program.annotations[part] {
            Annotation::Function(signature) => !signature.parameters.is_empty(),
            other => matches!(other, Annotation::Array(_)),
        };
        if parts(program, function.result).iter().any(takes_values) {
            let exact = bound.clone();
            own.iter().for_each(|&index| bound[index] = self.types.without_literals(bound[index]));
            if !annotated.iter().all(|&(pattern, given)| {
                self.meaning(pattern, &bound).is_some_and(|wanted| self.conforms(given, wanted))
            }) {
                bound = exact;
            }
        }
        let mut meaning =
            |it: Option<_>| it.map_or(Some(Type::UNKNOWN), |it| self.meaning(it, &bound));
        let parameters = patterns.into_iter().map(&mut meaning).collect::<Option<Row>>()?;
        Some(Instance { parameters, result: meaning(function.result)? })
    }

    /// What a function among the arguments accepts where its pattern has the type parameter at
    /// `index`. That is all that is known of the `A` in `compose(f, g)`.
    fn domain_for(&mut self, index: usize, given: &[(AnnotationId, Known)]) -> Option<Type> {
        let program = self.program;
        given.iter().find_map(|&(mut pattern, argument)| {
            while let Annotation::Alias { meaning, .. } = program.annotations[pattern] {
                pattern = meaning;
            }
            let Annotation::Function(signature) = &program.annotations[pattern] else {
                return None;
            };
            let at =
                signature.parameters.iter().position(|&it| index_of(program, it) == Some(index))?;
            let domain = self.types.domain(argument.ty);
            Some(self.types.element(domain, at))
        })
    }
}

impl Engine<'_, Strict> {
    /// `errors`, which this engine has found, with those that rigid type parameters show.
    pub fn with_rigid_errors(&self, mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let program = self.program;
        if program.annotations.keys().all(|id| index_of(program, id).is_none()) {
            return errors;
        }
        let mut rigid = Engine::<Strict>::new(program, self.survey, self.strategy);
        let mut places = Vec::new();
        // The claim of a predicate reaches its callers as it is written, with no instance.
        for id in users_functions(program).filter(|&id| program.functions[id].predicate.is_none()) {
            let own = own_parameters(program, id);
            if !own.is_empty() {
                places.push(program.functions[id].span);
                rigid.stance.0.rigid.extend(own);
            }
        }
        let findings = rigid.examine(users_functions(program), Domain::Whole);
        let reported: FxHashSet<_> = errors.iter().map(|error| error.span).collect();
        errors.extend(rigid.errors(&findings).into_iter().filter(|error| {
            let Some(span) = error.span.filter(|_| !reported.contains(&error.span)) else {
                return false;
            };
            places
                .iter()
                .any(|it| it.file == span.file && it.start <= span.start && span.end <= it.end)
        }));
        errors.sort_by_key(|error| error.span);
        errors
    }
}
