//! A function's scheme, for people to read.
//!
//! Section 6 of the paper rewrites its schemes by hand, to make them readable. Here the simplified
//! scheme is printed at the [`domain`](super::domain) that a reader expects. If the result depends
//! on a test of the argument, the function gets an arrow for each outcome. So `x => is_null(x) ?
//! null : head(x)` has `((x: null) => null) & ((x: Pair<A, unknown>) => A)`.

use std::collections::BTreeSet;

use castoff_core::survey::{Effects, Survey};
use castoff_core::{Kinds, Program, VarId};
use castoff_types::notation::{Arrow, Graph, Member, Node, Printed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::Condition;
use super::describe::{Describer, Instance, Slot};
use super::domain::{self, Misfit};
use super::filter::Filter;
use super::generalise::Inference;
use super::outline::{Bound, Outline};
use super::places::{PlaceId, Places};
use super::rules;
use super::solution::{InstanceId, Solution};
use super::solve::Solver;
use super::system::{ConstructorId, Form, System, Var};
use crate::report::Aliases;

/// How many cases of a parameter get an arrow each, and how many are looked at.
const MOST_ARROWS: usize = 4;
const MOST_CASES: usize = 16;
/// More than one arrow can have places.
const VARIABLES_PER_ARROW: u32 = 1 << 16;

/// The calls of a function that return in this program, as arrows in a graph.
#[derive(Clone, Copy)]
pub struct Calls<'c> {
    pub graph: &'c Graph,
    pub arrows: &'c [&'c Arrow],
    /// The elements of the arrays that may have holes.
    pub gapped: &'c FxHashSet<Node>,
}

/// The schemes of a program, and the solution of its top level.
pub struct Schemes<'p> {
    inference: Inference<'p>,
    solution: Option<Solution>,
    /// For a scheme that uses the program's own state, an instance that shows what that brings.
    instances: FxHashMap<VarId, InstanceId>,
    aliases: Aliases,
}

impl<'p> Schemes<'p> {
    /// The constants in `with_functions` hold functions, whose general types are wanted too.
    pub fn of(
        program: &'p Program,
        survey: &Survey,
        with_functions: &[VarId],
        aliases: Aliases,
    ) -> Self {
        // Every part is taken to be writable, so that no scheme depends on the rest of the file.
        let mut inference =
            Inference::new(program, rules::derive(program, survey), Effects::WRITES);
        for &name in with_functions {
            inference.sketch(name);
        }
        let mut instances = FxHashMap::default();
        let solution = inference.solve(|solver| {
            for name in program.variables.keys() {
                if let Some(instance) = instance_in_surroundings(solver, name) {
                    instances.insert(name, instance);
                }
            }
        });
        Self { inference, solution, instances, aliases }
    }

    /// The type of all that a name of the top level ever holds in this program.
    pub fn solved(&mut self, name: VarId) -> Option<Printed> {
        let (solution, binding) = (self.solution.as_ref()?, self.inference.system.names[name]?);
        let unknown = match self.inference.scheme(name).filter(|_| self.inference.is_general(name))
        {
            Some(scheme) => solution.unknown_of(scheme.ty, *self.instances.get(&name)?)?,
            None => solution.unknown_of(binding.ty, Solution::OWN)?,
        };
        let (Inference { program, system, .. }, mut graph) =
            (&mut self.inference, Graph::default());
        let node = Describer::new(program, system, Some(solution), None, &mut graph)
            .describe(Slot::Solved(unknown));
        (!graph.members(node).is_empty()).then(|| graph.summary(node))
    }

    /// The general type of a function. Its domain is widened where it lacks the arguments of `calls`.
    /// There is none if no one domain suits them, or if they may return what it does not show.
    pub fn general(&mut self, name: VarId, calls: Calls) -> Option<Printed> {
        let surroundings = self.solution.as_ref().zip(self.instances.get(&name).copied());
        let outline = &Outline::of(&self.inference, name, surroundings)?;
        let function = outline.function().filter(|_| self.inference.is_general(name))?;
        let Inference { program, system, .. } = &mut self.inference;
        let mut printer =
            Printer { program, system, outline, function, graph: Graph::default(), count: 0 };
        let mut domains = domain::choose(outline, printer.system, self.aliases)?;
        for call in calls.arrows {
            printer.admit(&mut domains, call, calls)?;
        }
        let arrows =
            domains.iter().map(|places| printer.arrows(places)).collect::<Option<Vec<_>>>()?;
        let arrows = arrows.concat();
        // Other code may write to data that the function has lent out, or that a function in its
        // result still reads. The scheme takes that to keep to their types, so the calls must agree.
        let is_lent = printer.lends_data(&domains[0]);
        let results = arrows.iter().flat_map(|arrow| printer.graph.members(arrow.result));
        let results: Vec<_> = results.cloned().collect();
        for call in calls.arrows {
            let (own, seen) = (&printer.graph, calls.graph.members(call.result));
            let agrees = if is_lent {
                own.admits(&results, calls.graph, seen)
            } else {
                own.admits_calls(&results, calls.graph, seen)
            };
            if !agrees {
                return None;
            }
        }
        Some(printer.graph.scheme(&[Member::Function(arrows)]))
    }

    /// The type of a constant whose functions share cells, such as a stream or a counter, if it has
    /// no variable and covers all that the constant is `observed` to hold in `graph`.
    pub fn shared(&mut self, name: VarId, graph: &Graph, observed: &[Member]) -> Option<Printed> {
        let surroundings = self.solution.as_ref().zip(self.instances.get(&name).copied());
        let outline = &Outline::of(&self.inference, name, surroundings)?;
        let Inference { program, system, .. } = &mut self.inference;
        let places = domain::choose(outline, system, self.aliases)?.swap_remove(0);
        let mut own = Graph::default();
        let node = describe(program, system, Instance::new(outline, &places, 0), &mut own);
        let ty = own.scheme(own.members(node));
        let is_monomorphic = !ty.all_members().any(|member| matches!(member, Member::Variable(_)));
        (is_monomorphic && own.admits(own.members(node), graph, observed)).then_some(ty)
    }
}

fn describe(program: &Program, system: &mut System, instance: Instance, graph: &mut Graph) -> Node {
    let solution = instance.outline.surroundings.map(|it| it.0);
    Describer::new(program, system, solution, Some(instance), graph)
        .describe(Slot::Output(instance.outline.ty))
}

/// Gives a scheme that needs it an instance at the top level, in which every branch is taken.
fn instance_in_surroundings(solver: &mut Solver, name: VarId) -> Option<InstanceId> {
    let inference = &solver.inference;
    let scheme = inference.scheme(name)?;
    let definition = &inference.system.definitions[inference.binding(name).definition?];
    let is_needed = !definition.is_library && (!scheme.free.is_empty() || !definition.is_inert);
    if !is_needed || scheme.free.iter().any(|&var| inference.home_of(var) != System::MAIN) {
        return None;
    }
    // Taking both sides of a `+` would put strings where the program only has numbers.
    let branches = scheme
        .sets
        .iter()
        .filter(|set| set.alternatives.iter().any(|it| !it.iter().any(domain::is_overload)));
    let sets: Vec<_> = branches.map(|set| set.constraints).collect();
    let instance = solver.instantiate(name, None);
    for set in sets {
        solver.bring_into_force(set, instance, Condition::ALWAYS);
    }
    Some(instance)
}

/// What tells the result of one case from that of another.
#[derive(PartialEq)]
struct Outcome {
    text: String,
    /// The places that its variables stand for.
    places: BTreeSet<u32>,
}

impl Outcome {
    fn of(result: &Printed) -> Self {
        let places = result.all_members().filter_map(|member| match member {
            Member::Variable(id) => Some(id % VARIABLES_PER_ARROW),
            _ => None,
        });
        Self { text: result.to_string(), places: places.collect() }
    }
}

struct Printer<'r> {
    program: &'r Program,
    system: &'r mut System,
    outline: &'r Outline<'r>,
    function: ConstructorId,
    graph: Graph,
    /// How many arrows have been described.
    count: u32,
}

impl Printer<'_> {
    fn parameters(&self, places: &Places) -> Vec<PlaceId> {
        let parameters = places.of_parameters(self.function).unwrap_or_default();
        parameters.iter().map(|&id| places.find(id)).collect()
    }

    /// Widens the domain that is nearest to the arguments of a call, until it has them.
    fn admit(&mut self, domains: &mut [Places], call: &Arrow, calls: Calls) -> Option<()> {
        let graph = calls.graph;
        let further =
            call.rest.iter().flat_map(|&rest| graph.members(rest)).flat_map(Member::parts);
        let arguments: Vec<Node> = call.parameters.iter().copied().chain(further).collect();
        let misfits = domains.iter().map(|places| {
            let parameters = self.parameters(places);
            let has_rest = self.outline.constructors[&self.function].parameters().1.is_some();
            let rest = parameters.last().copied().filter(|_| has_rest);
            let given = parameters.into_iter().chain(rest.into_iter().cycle());
            Misfit::of(
                given.zip(arguments.iter().copied()),
                rest,
                calls,
                (self.program, self.outline, places),
                &mut self.system.filters,
            )
        });
        let (nearest, misfit) = misfits.enumerate().min_by_key(|(_, misfit)| misfit.extent())?;
        if misfit.needs_cases {
            return None;
        }
        misfit.mend(&mut domains[nearest], &mut self.system.filters);
        Some(())
    }

    /// Whether data that the function makes can be written by other code before it returns.
    fn lends_data(&self, places: &Places) -> bool {
        let is_made = |&var: &Var| {
            self.outline.bounds(var).iter().any(|it| match it.0 {
                Bound::Made(id) => !matches!(self.outline.constructors[&id].form, Form::Empty),
                _ => false,
            })
        };
        places.ids().into_iter().any(|id| {
            let mut arguments =
                places[id].calls.iter().flat_map(|&call| &self.system.calls[call].arguments);
            places[id].is_written || arguments.any(is_made)
        })
    }

    fn arrow(&mut self, places: &Places) -> Option<Arrow> {
        self.count += 1;
        let instance = Instance::new(self.outline, places, self.count * VARIABLES_PER_ARROW);
        let node = describe(self.program, self.system, instance, &mut self.graph);
        match self.graph.members(node) {
            [Member::Function(arrows)] => arrows.first().cloned(),
            _ => None,
        }
    }

    /// An arrow for each case of a domain that has a result of its own, or else one for all of it.
    fn arrows(&mut self, places: &Places) -> Option<Vec<Arrow>> {
        let whole = self.arrow(places)?;
        let Some((parameter, cases)) = self.cases(places) else { return Some(vec![whole]) };
        let restricted = |mut values: Filter| {
            let mut places = places.clone();
            let arrays = values.kinds & Kinds::INDEXABLE;
            values.changing =
                arrays == Kinds::INDEXABLE || places[parameter].may_grow && !arrays.is_empty();
            places[parameter].allowed = values;
            places
        };
        let mut by_result: Vec<(Outcome, Filter)> = Vec::new();
        for case in cases {
            let case = self.system.filters.filled(case);
            let result = self.arrow(&restricted(case))?.result;
            if self.graph.members(result).is_empty() {
                continue;
            }
            let result = Outcome::of(&self.graph.exact(result));
            match by_result.iter_mut().find(|known| known.0 == result) {
                Some(known) => known.1 = self.system.filters.or(known.1, case),
                None => by_result.push((result, case)),
            }
        }
        // If one case can return anything that the others can, they tell the reader little.
        let all = Outcome::of(&self.graph.exact(whole.result));
        if !(2..=MOST_ARROWS).contains(&by_result.len()) || by_result.iter().any(|it| it.0 == all) {
            return Some(vec![whole]);
        }
        by_result.into_iter().map(|(_, case)| self.arrow(&restricted(case))).collect()
    }

    /// The first parameter that is tested, and the cases that its tests tell apart. There are none if
    /// its parts are tested too or are recursive, as those of a list are, or if the type mentions it again.
    fn cases(&mut self, places: &Places) -> Option<(PlaceId, Vec<Filter>)> {
        let outline = self.outline;
        if outline.is_recursive_type(self.function, self.system) {
            return None;
        }
        let tests = |id: PlaceId| {
            let on_it = outline.premises().filter(move |it| it.is_about(&places[id].inputs));
            on_it.map(|premise| Filter { changing: false, ..premise.filter })
        };
        let filters = &mut self.system.filters;
        let mut split = |id: PlaceId| {
            let mut cases = vec![Filter { changing: false, ..places[id].allowed }];
            for test in tests(id) {
                let halves =
                    cases.iter().flat_map(|&it| [filters.and(it, test), filters.minus(it, test)]);
                cases = halves.filter(|case| !case.is_empty()).take(MOST_CASES + 1).collect();
            }
            Some(cases).filter(|cases| cases.len() > 1)
        };
        let required = outline.constructors[&self.function].parameters().0.len();
        let parameters = places.of_parameters(self.function)?[..required].iter();
        let (id, cases) =
            parameters.map(|&id| places.find(id)).find_map(|id| Some((id, split(id)?)))?;
        let is_simple = places.mentions(id) == 1
            && places
                .under(id)
                .into_iter()
                .all(|part| split(part).is_none() && !places.under(part).contains(&part));
        (is_simple && cases.len() <= MOST_CASES).then_some((id, cases))
    }
}
