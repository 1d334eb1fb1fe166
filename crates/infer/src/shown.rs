//! Which type a name is shown with, where several analyses have a true one.
//!
//! A function gets the first of these that says what it returns:
//!
//! 1. Its type under `occurrence`, if it is annotated, is a predicate, or works on values with no parts.
//! 2. Its scheme, which depends only on its text and on what it uses.
//! 3. The list of the program's own calls, from the flow analysis. The reader is told so.
//!
//! Any other name gets all that it holds in this program.

use std::cell::LazyCell;

use castoff_core::{FunctionId, Program, VarId, World};
use castoff_types::notation::{Member, Printed};

use crate::constraints::{Calls, Schemes};
use crate::local::generic::own_parameters;
use crate::report::{Aliases, Entry, Typing, users_names};
use crate::soft::Stages;

/// A scheme with an arrow of more characters than this is of no help to a reader.
const LONGEST_ARROW: usize = 200;

/// Which analysis is asked first what a name that is no function holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Data {
    /// The least solution of the constraints.
    Solved,
    /// The flow analysis.
    Observed,
}

/// The type of each name and expression. `refined` has those of `occurrence`, if it has been asked.
pub fn typing(stages: &Stages, refined: Option<Typing>, data: Data) -> Typing {
    let (program, mut typing) = (stages.program, stages.observed());
    let is_data = |&name: &VarId| stages.survey.named[name].is_none();
    let with_functions: Vec<_> =
        users_names(program).filter(is_data).filter(|&it| typing.has_functions(it)).collect();
    let aliases = refined.as_ref().map_or_else(|| Aliases::of(program), |refined| refined.aliases);
    let is_closed = program.world == World::Closed;
    let mut schemes =
        is_closed.then(|| Schemes::of(program, stages.survey, &with_functions, aliases));
    let owned_by_user = |name: &VarId| {
        let owner = program.variables[*name].owner;
        program.variables[*name].global.is_none() && !program.is_library(owner)
    };
    let names: Vec<_> =
        users_names(program).chain(program.variables.keys().filter(owned_by_user)).collect();
    for name in names {
        let refined = refined.as_ref().and_then(|refined| refined.of_name(name));
        match choose(stages, name, refined, schemes.as_mut(), &typing, data) {
            Some(ty) => typing.names[name] = Some(Entry::Printed(ty)),
            None if typing.lists_calls(name) => {
                typing.from_calls.insert(name);
            }
            None => {}
        }
    }
    typing.fill_from(refined.unwrap_or_default(), program, stages.survey);
    typing.completed(program, aliases)
}

/// The type of a name, or none if the one that is `observed` in the program's own runs is to be shown.
fn choose(
    stages: &Stages,
    name: VarId,
    refined: Option<Printed>,
    mut schemes: Option<&mut Schemes>,
    observed: &Typing,
    data: Data,
) -> Option<Printed> {
    let (program, function) = (stages.program, stages.survey.named[name]);
    let is_annotated = program.variables[name].annotation.is_some()
        || function.is_some_and(|function| is_annotated(program, function));
    // Only a scheme has variables for the type parameters of a generic function.
    let is_annotated =
        is_annotated && function.is_none_or(|it| own_parameters(program, it).is_empty());
    if refined.as_ref().is_some_and(|ty| !ty.is_vague() && (is_annotated || is_flat(ty))) {
        return refined;
    }
    let arrows = observed.calls_of(name);
    let calls = Calls { graph: &observed.graph, arrows: &arrows, gapped: &observed.gapped };
    let scheme = schemes.as_mut().and_then(|schemes| schemes.general(name, calls));
    if function.is_some() || scheme.is_some() {
        type_of_function(refined, scheme, !arrows.is_empty())
    } else {
        type_of_data(program, name, refined, schemes, observed, data)
    }
}

/// A function shows its scheme if that is readable, and else the program's calls. If it has no
/// calls either, it shows the best that is left.
fn type_of_function(
    refined: Option<Printed>,
    scheme: Option<Printed>,
    is_called: bool,
) -> Option<Printed> {
    if scheme.as_ref().is_some_and(is_readable) {
        scheme
    } else if is_called {
        None
    } else {
        refined.clone().filter(|ty| !ty.is_vague()).or(scheme).or(refined)
    }
}

/// Data show what they are observed to hold, unless the constraints know more. Those also know what
/// a function in the data would return if it were called.
fn type_of_data(
    program: &Program,
    name: VarId,
    refined: Option<Printed>,
    mut schemes: Option<&mut Schemes>,
    observed: &Typing,
    data: Data,
) -> Option<Printed> {
    // Printing a type is costly, so it is done once at most.
    let is_vague = LazyCell::new(|| observed.of_name(name).is_some_and(|ty| ty.is_vague()));
    let only_functions = observed.holds_only_functions(name);
    if observed.has_functions(name)
        && (only_functions || *is_vague)
        && let Some(schemes) = &mut schemes
        && let Some(shared) = schemes.shared(name, &observed.graph, observed.members_of_name(name))
        && is_readable(&shared)
    {
        return Some(shared);
    }
    if only_functions && !observed.calls_of(name).is_empty() {
        return None;
    }
    let is_unseen = observed.names[name].is_none();
    if program.variables[name].global.is_some()
        && (data == Data::Solved || is_unseen || *is_vague)
        && let Some(solved) = schemes.and_then(|schemes| schemes.solved(name))
        && !solved.is_vague()
    {
        return Some(solved);
    }
    refined.filter(|_| only_functions || is_unseen)
}

fn is_readable(scheme: &Printed) -> bool {
    let arrows = match scheme.members() {
        [Member::Function(arrows)] => arrows.len(),
        _ => 1,
    };
    !scheme.is_vague() && scheme.to_string().len() <= arrows * LONGEST_ARROW
}

fn is_annotated(program: &Program, function: FunctionId) -> bool {
    let function = &program.functions[function];
    let mut parameters = function.parameters.iter().map(|it| &program.variables[it.variable]);
    function.predicate.is_some()
        || function.result.is_some()
        || parameters.any(|it| it.annotation.is_some())
}

/// Whether a type is a constant, a predicate, or that of a function on values with no parts.
fn is_flat(ty: &Printed) -> bool {
    let has_parts = |member: &Member| match member {
        Member::Pair(..) | Member::Array { .. } | Member::Record(_) | Member::Unknown => true,
        _ => *member == Member::Function(Vec::new()),
    };
    match ty.members() {
        [Member::Function(arrows)] if arrows.iter().any(|arrow| arrow.predicate.is_some()) => true,
        [Member::Function(_)] => !ty.all_members().any(has_parts),
        [member] => !has_parts(member),
        _ => false,
    }
}
