//! What a function tells its callers.
//!
//! A summary depends on nothing but the function and what is known of its free variables, so it is
//! computed once for those, whichever walk asks first.

use std::ops::Index;
use std::rc::Rc;

use castoff_core::{FunctionId, VarId};
use castoff_types::{Arrow, Budget, Type};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::groups::GroupId;
use super::latent::Latent;
use super::survey::Survey;
use super::walk::{Purpose, Row, Walk};
use super::{Engine, Stance, Strategy};

/// The steps that all the walks for one summary may take, for each node of the function.
const STEPS_PER_NODE: usize = 128;
/// A function with others nested deeper than this inside it has only its declared type.
const TALLEST: usize = 8;
/// How many rounds a recursive group has to reach a fixed point.
const MOST_ROUNDS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SummaryId(u32);
entity_impl!(SummaryId, "summary");

/// What is true of a value at all times.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Known {
    pub ty: Type,
    /// The function that it is a closure of.
    pub summary: Option<SummaryId>,
}

impl Known {
    pub const NOTHING: Self = Self { ty: Type::UNKNOWN, summary: None };
}

/// One arrow of a function.
#[derive(Clone)]
pub struct Cell {
    pub parameters: Row,
    pub result: Type,
    /// Whether the result rests on what was assumed of the function's own group.
    pub recursive: bool,
}

#[derive(Clone)]
pub struct Summary {
    pub function: FunctionId,
    pub environment: Vec<Known>,
    /// Arrows that do not overlap. For any other arguments the function does not return.
    pub cells: Vec<Cell>,
    /// Whether that may be because a cast fails, not by `error` or by running for ever.
    pub fails_otherwise: bool,
    pub latent: Option<Latent>,
    /// The function's type, which says all that the cells say.
    pub ty: Type,
}

/// The summaries of the members of a group.
#[derive(Default)]
pub struct Typed {
    pub summaries: Vec<SummaryId>,
    /// The types that the group tests its free variables for.
    pub hints: Vec<(VarId, Type)>,
    /// The steps that it took.
    pub cost: usize,
}

#[derive(Default)]
pub struct Summaries {
    all: PrimaryMap<SummaryId, Rc<Summary>>,
    typed: FxHashMap<(GroupId, Vec<Vec<Known>>), Rc<Typed>>,
}

impl Index<SummaryId> for Summaries {
    type Output = Rc<Summary>;

    fn index(&self, id: SummaryId) -> &Rc<Summary> {
        &self.all[id]
    }
}

/// The work on one function's summary.
pub struct Job {
    pub function: FunctionId,
    pub environment: Vec<Known>,
    pub budget: Budget,
    pub hints: Vec<(VarId, Type)>,
}

impl Job {
    pub fn new(survey: &Survey, function: FunctionId, environment: Vec<Known>) -> Self {
        let budget = budget_for(survey.functions[function].deep_size);
        Self { function, environment, budget, hints: Vec::new() }
    }
}

/// The budget for walking code of this size.
pub fn budget_for(size: usize) -> Budget {
    Budget::of((STEPS_PER_NODE * (size + 16)) as u64)
}

impl<'p> Engine<'p> {
    /// Types a group, given what each member may rely on of the variables outside it.
    pub fn summarise(&mut self, group: GroupId, environments: Vec<Vec<Known>>) -> Rc<Typed> {
        let key = (group, environments);
        if let Some(typed) = self.summaries.typed.get(&key) {
            return Rc::clone(typed);
        }
        let (survey, members) = (self.survey, &self.survey.groups[group].members);
        let size = |function: FunctionId| survey.functions[function].deep_size;
        let jobs = members
            .iter()
            .zip(&key.1)
            .map(|(&function, environment)| Job::new(survey, function, environment.clone()));
        let mut jobs: Vec<Job> = jobs.collect();
        let whole = members.iter().map(|&member| size(member)).sum();
        let summaries = self.attempt(whole, |engine| engine.infer_group(group, &mut jobs));
        let mut typed = Typed::default();
        for job in &mut jobs {
            typed.cost += job.budget.spent_from(budget_for(size(job.function)));
            typed.hints.extend(job.hints.drain(..).filter(|_| summaries.is_some()));
        }
        let summaries = summaries.unwrap_or_else(|| {
            let outer = self.types.replace_budget(Budget::UNLIMITED);
            let declared = jobs.iter().map(|job| self.as_declared(job)).collect();
            self.types.replace_budget(outer);
            declared
        });
        typed.summaries =
            summaries.into_iter().map(|one| self.summaries.all.push(one.into())).collect();
        Rc::clone(self.summaries.typed.entry(key).or_insert(typed.into()))
    }

    /// Infers each member's summary, assuming of recursive calls only what is declared. That is
    /// sound as it stands, and a fixed point then improves it.
    fn infer_group(&mut self, group: GroupId, jobs: &mut [Job]) -> Vec<Summary> {
        let recursive = self.survey.groups[group].recursive;
        if recursive {
            let declared: Vec<Summary> = jobs.iter().map(|job| self.as_declared(job)).collect();
            self.assume_of_group(jobs, declared);
        }
        let first: Vec<Summary> = jobs.iter_mut().map(|job| self.infer(job)).collect();
        let cells = first.iter().flat_map(|summary| &summary.cells);
        let improvable = |cell: &Cell| cell.recursive && !is_one_kind(cell.result);
        if recursive && cells.clone().any(improvable) {
            return self.least_results(jobs, &first).unwrap_or(first);
        }
        first
    }

    fn infer(&mut self, job: &mut Job) -> Summary {
        let is_predicate = self.program.functions[job.function].predicate.is_some();
        let inferred = match self.strategy {
            _ if self.survey.functions[job.function].height > TALLEST => None,
            _ if is_predicate && self.stance == Stance::Strict => None,
            Strategy::Logical => self.infer_latent(job),
            Strategy::Occurrence => self.infer_arrows(job),
        };
        inferred.unwrap_or_else(|| self.as_declared(job))
    }

    /// Assumes that no recursive arrow returns, and widens the results until walking the bodies
    /// bears them out. They are then true by induction on the depth of calls.
    fn least_results(&mut self, jobs: &mut [Job], first: &[Summary]) -> Option<Vec<Summary>> {
        let mut guess = first.to_vec();
        let cells = guess.iter_mut().flat_map(|summary| &mut summary.cells);
        cells.filter(|cell| cell.recursive).for_each(|cell| cell.result = Type::NEVER);
        for round in 0..MOST_ROUNDS {
            for summary in &mut guess {
                summary.ty =
                    self.type_of_cells(summary.function, &summary.cells, summary.fails_otherwise);
            }
            self.assume_of_group(jobs, guess.clone());
            let mut stable = true;
            for (job, summary) in jobs.iter_mut().zip(&mut guess) {
                for cell in summary.cells.iter_mut().filter(|cell| cell.recursive) {
                    let result = self.walk_for(job, &cell.parameters, |walk| walk.result())?;
                    if !self.types.is_subtype(result, cell.result) {
                        cell.result = self.widen(cell.result, result, round);
                        stable = false;
                    }
                }
            }
            if stable {
                return Some(guess);
            }
        }
        None
    }

    /// Makes the members of a group see each other with these summaries.
    fn assume_of_group(&mut self, jobs: &mut [Job], summaries: Vec<Summary>) {
        let assumed = summaries.into_iter().map(|summary| {
            let (function, ty) = (summary.function, summary.ty);
            (function, Known { ty, summary: Some(self.summaries.all.push(summary.into())) })
        });
        let assumed: FxHashMap<FunctionId, Known> = assumed.collect();
        for job in jobs {
            let free = &self.survey.functions[job.function].free;
            for (known, &variable) in job.environment.iter_mut().zip(free) {
                let member = self.survey.named[variable].and_then(|named| assumed.get(&named));
                *known = member.copied().unwrap_or(*known);
            }
        }
    }

    /// Walks the job's function for these arguments and reads off a result, unless the budget runs
    /// out.
    pub fn walk_for<T>(
        &mut self,
        job: &mut Job,
        arguments: &[Type],
        read: impl FnOnce(&mut Walk<'_, 'p>) -> T,
    ) -> Option<T> {
        let mut walk =
            Walk::new(self, job.function, Purpose::Summarise, &job.environment, job.budget);
        walk.run(arguments);
        let result = read(&mut walk);
        job.budget = walk.budget;
        (!walk.is_exhausted()).then_some(result)
    }

    /// The arguments that `function` is typed for.
    pub fn declared_parameters(&mut self, function: FunctionId) -> Row {
        let parameters = &self.program.functions[function].parameters;
        parameters.iter().map(|parameter| self.declared(parameter.variable)).collect()
    }

    /// The summary that owes nothing to the body.
    fn as_declared(&mut self, job: &Job) -> Summary {
        let function = &self.program.functions[job.function];
        let (parameters, result) =
            (self.declared_parameters(job.function), self.believed(function.result));
        let mut cells = vec![Cell { parameters, result, recursive: false }];
        let mut latent = None;
        if let (Some(predicate), Stance::Strict) = (function.predicate, self.stance) {
            let (index, holds) = (predicate.parameter, self.believed(Some(predicate.holds)));
            let (mut refused, accepted) = (cells[0].clone(), &mut cells[0]);
            refused.parameters[index] = self.types.minus(refused.parameters[index], holds);
            refused.result = Type::FALSE;
            accepted.parameters[index] = self.types.intersect(accepted.parameters[index], holds);
            accepted.result = if predicate.two_way { Type::TRUE } else { Type::BOOLEAN };
            cells.push(refused);
            let writes = self.survey.effects_of_call(Some(job.function)).writes;
            latent = (!writes).then(|| Latent::of_predicate(predicate, holds));
        }
        Summary { latent, ..self.summary_of(job, cells, false) }
    }

    pub fn summary_of(&mut self, job: &Job, cells: Vec<Cell>, fails_otherwise: bool) -> Summary {
        let (function, environment) = (job.function, job.environment.clone());
        let ty = self.type_of_cells(function, &cells, fails_otherwise);
        Summary { function, environment, cells, fails_otherwise, latent: None, ty }
    }

    /// The argument lists of `function` that start with these.
    pub fn argument_lists(&mut self, function: FunctionId, parameters: &[Type]) -> Type {
        let rest = self.program.functions[function].rest.map_or(Type::NEVER, |rest| {
            let array = self.declared(rest);
            self.types.elements(array)
        });
        self.types.sequence(parameters, rest)
    }

    /// The intersection of the cells' arrows. The other arguments give `never`, except that a
    /// checker leaves them out of the domain if they may be what makes a cast fail.
    fn type_of_cells(
        &mut self,
        function: FunctionId,
        cells: &[Cell],
        fails_otherwise: bool,
    ) -> Type {
        let declared = self.declared_parameters(function);
        let mut others = self.argument_lists(function, &declared);
        let mut arrows = Vec::with_capacity(cells.len() + 1);
        for cell in cells {
            let domain = self.argument_lists(function, &cell.parameters);
            arrows.push(Arrow { domain, result: cell.result });
            others = self.types.minus(others, domain);
        }
        let total = !fails_otherwise || self.stance == Stance::Proof || cells.is_empty();
        if total && !self.types.is_empty(others) {
            arrows.push(Arrow { domain: others, result: Type::NEVER });
        }
        self.types.overload(arrows)
    }

    /// Whether the closure has every arrow of one of the overloads in `wanted`, by walking it for
    /// each.
    pub fn has_arrows(&mut self, summary: SummaryId, wanted: Type) -> bool {
        let summary = Rc::clone(&self.summaries[summary]);
        let (function, environment) = (summary.function, summary.environment.clone());
        let mut job = Job::new(self.survey, function, environment);
        let (domain, count) =
            (self.types.domain(summary.ty), self.program.functions[function].parameters.len());
        self.types.overloads(wanted).into_iter().any(|arrows| {
            let overload = self.types.overload(arrows.iter().copied());
            self.types.is_subtype(overload, wanted)
                && arrows.iter().all(|arrow| {
                    self.types.is_subtype(arrow.domain, domain)
                        && self.types.alternatives(arrow.domain).iter().all(|list| {
                            let Some(arguments) = list.prefix.get(..count) else { return false };
                            let result = self.walk_for(&mut job, arguments, |walk| walk.result());
                            result.is_some_and(|result| self.types.is_subtype(result, arrow.result))
                        })
                })
        })
    }
}

/// Whether a result is so simple that knowing more of it would prove no cast.
pub fn is_one_kind(ty: Type) -> bool {
    use Type as T;
    matches!(ty, T::NEVER | T::NUMBER | T::STRING | T::TRUE | T::FALSE | T::NULL | T::UNDEFINED)
}

impl Walk<'_, '_> {
    /// The arrow that a walk for these arguments has shown.
    pub fn cell(&mut self, arguments: &[Type]) -> Cell {
        // A join may have widened past the arguments, of which alone the result is true.
        let columns = self.returning.iter().zip(arguments);
        let parameters =
            columns.map(|(&all, &given)| self.engine.types.intersect(all, given)).collect();
        Cell { parameters, result: self.result(), recursive: self.recursed }
    }

    /// The union of what the function returned. Under an annotation, callers are not told which
    /// numbers and strings of those that it allows are returned today.
    pub fn result(&mut self) -> Type {
        let engine = &mut *self.engine;
        let returned = self.returns.iter().fold(Type::NEVER, |all, arm| engine.join(all, arm.ty));
        let declared = engine.believed(engine.program.functions[self.function].result);
        if declared == Type::UNKNOWN {
            return returned;
        }
        let loose = engine.types.without_literals(returned);
        let containers = engine.containers();
        let has_containers = !engine.types.are_disjoint(returned, containers);
        let loose = if has_containers { engine.types.union(loose, containers) } else { loose };
        engine.types.intersect(loose, declared)
    }
}
