//! What a function tells its callers.
//!
//! A summary depends on nothing but the function and what is known of its free variables, so it is
//! computed once for those, whichever walk asks first.
//!
//! A group of recursive functions is typed by a least fixed point. The first guess is that no
//! recursive call returns, and the results are widened until walking the bodies adds nothing.
//!
//! ```text
//! function count(n) { return n === 0 ? "done" : count(n - 1); }
//!
//! guess never     the body returns "done", so the guess grows
//! guess "done"    the body returns "done", so count is (n: number) => "done"
//! ```

use std::ops::Index;
use std::rc::Rc;

use castoff_core::survey::GroupId;
use castoff_core::survey::Survey;
use castoff_core::{FunctionId, TypePredicate, VarId};
use castoff_types::{Budget, Type};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::latent::Latent;
use super::walk::{Purpose, Row, Walk};
use super::{Engine, Stance, Strategy};

/// The steps that all the walks for one summary may take, for each node of the function. One walk
/// takes about a step a node, and there is one for each part of the domain and each round.
const STEPS_PER_NODE: usize = 128;
/// Added to the size of every function, so that a tiny one can still afford to be split.
const SPARE_NODES: usize = 16;
/// A function with others nested deeper than this inside it has only its declared type. An inner
/// function may be typed again in each walk of an outer one, which is exponential in the depth.
const TALLEST: usize = 8;
/// How many rounds a recursive group has to reach a fixed point. By then widening has come to
/// outlines, and if those still grow, the results that assume nothing of recursive calls are kept.
const MOST_ROUNDS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SummaryId(u32);
entity_impl!(SummaryId, "summary");

/// What is true of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Known {
    pub ty: Type,
    /// The function that it is a closure of.
    pub summary: Option<SummaryId>,
}

impl Known {
    /// Some value of this type.
    pub const fn of(ty: Type) -> Self {
        Self { ty, summary: None }
    }
}

/// One arrow of a function.
#[derive(Clone)]
pub struct Arrow {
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
    pub arrows: Vec<Arrow>,
    /// Whether that may be because a cast fails, not by `error` or by running for ever.
    pub fails_otherwise: bool,
    pub latent: Option<Latent>,
    /// The function's type, which says all that the arrows say.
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
    results: FxHashMap<(SummaryId, Row), Option<Type>>,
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
    Budget::of((STEPS_PER_NODE * (size + SPARE_NODES)) as u64)
}

impl<'p, S: Stance> Engine<'p, S> {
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
            if summaries.is_some() {
                typed.hints.append(&mut job.hints);
            }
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
        let arrows = first.iter().flat_map(|summary| &summary.arrows);
        let improvable = |arrow: &Arrow| arrow.recursive && !is_one_kind(arrow.result);
        if recursive && arrows.clone().any(improvable) {
            return self.least_results(jobs, &first).unwrap_or(first);
        }
        first
    }

    fn infer(&mut self, job: &mut Job) -> Summary {
        let is_predicate = self.believed_predicate(job.function).is_some();
        let inferred = match self.strategy {
            _ if is_predicate || self.survey.functions[job.function].height > TALLEST => None,
            Strategy::Logical => self.infer_latent(job),
            Strategy::Occurrence => self.infer_arrows(job),
        };
        inferred.unwrap_or_else(|| self.as_declared(job))
    }

    /// Assumes that no recursive arrow returns, and widens the results until walking the bodies
    /// bears them out. They are then true by induction on the depth of calls.
    fn least_results(&mut self, jobs: &mut [Job], first: &[Summary]) -> Option<Vec<Summary>> {
        let mut guess = first.to_vec();
        let arrows = guess.iter_mut().flat_map(|summary| &mut summary.arrows);
        arrows.filter(|arrow| arrow.recursive).for_each(|arrow| arrow.result = Type::NEVER);
        for round in 0..MOST_ROUNDS {
            for summary in &mut guess {
                summary.ty =
                    self.type_of_arrows(summary.function, &summary.arrows, summary.fails_otherwise);
            }
            self.assume_of_group(jobs, guess.clone());
            let mut stable = true;
            for (job, summary) in jobs.iter_mut().zip(&mut guess) {
                for arrow in summary.arrows.iter_mut().filter(|arrow| arrow.recursive) {
                    let result = self.walk_for(job, &arrow.parameters, |walk| walk.result())?;
                    if !self.types.is_subtype(result, arrow.result) {
                        arrow.result = self.widen(arrow.result, result, round);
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
        read: impl FnOnce(&mut Walk<'_, 'p, S>) -> T,
    ) -> Option<T> {
        let mut walk = Walk::run(
            self,
            job.function,
            Purpose::Summarise,
            &job.environment,
            arguments,
            job.budget,
        );
        let result = read(&mut walk);
        job.budget = walk.budget;
        if walk.is_exhausted() { None } else { Some(result) }
    }

    /// The arguments that `function` is typed for.
    pub fn declared_parameters(&mut self, function: FunctionId) -> Row {
        let parameters = &self.program.functions[function].parameters;
        parameters.iter().map(|parameter| self.declared(parameter.variable)).collect()
    }

    /// The `x is T` on the result of `function`, and `T`, if it is believed.
    fn believed_predicate(&mut self, function: FunctionId) -> Option<(TypePredicate, Type)> {
        let predicate = self.program.functions[function].predicate?;
        Some((predicate, self.meaning(predicate.holds, &[])?))
    }

    /// The summary that owes nothing to the body.
    fn as_declared(&mut self, job: &Job) -> Summary {
        let function = &self.program.functions[job.function];
        let (parameters, result) =
            (self.declared_parameters(job.function), self.believed(function.result));
        let mut arrows = vec![Arrow { parameters, result, recursive: false }];
        let mut latent = None;
        if let Some((predicate, holds)) = self.believed_predicate(job.function) {
            let index = predicate.parameter;
            let (mut refused, accepted) = (arrows[0].clone(), &mut arrows[0]);
            refused.parameters[index] = self.types.minus(refused.parameters[index], holds);
            refused.result = Type::FALSE;
            accepted.parameters[index] = self.types.intersect(accepted.parameters[index], holds);
            accepted.result = if predicate.two_way { Type::TRUE } else { Type::BOOLEAN };
            arrows.push(refused);
            if !self.survey.effects_of_call(Some(job.function)).writes() {
                latent = Some(Latent::of_predicate(predicate, holds));
            }
        }
        Summary { latent, ..self.summary_of(job, arrows, false) }
    }

    pub fn summary_of(&mut self, job: &Job, arrows: Vec<Arrow>, fails_otherwise: bool) -> Summary {
        let (function, environment) = (job.function, job.environment.clone());
        let ty = self.type_of_arrows(function, &arrows, fails_otherwise);
        Summary { function, environment, arrows, fails_otherwise, latent: None, ty }
    }

    /// The argument lists of `function` that start with these.
    pub fn argument_lists(&mut self, function: FunctionId, parameters: &[Type]) -> Type {
        let rest = self.program.functions[function].rest.map_or(Type::NEVER, |rest| {
            let array = self.declared(rest);
            self.types.elements(array)
        });
        self.types.sequence(parameters, rest)
    }

    /// The intersection of the arrows. The other arguments give `never`, except that readers are
    /// not shown them if they may be what makes a cast fail.
    fn type_of_arrows(&mut self, function: FunctionId, arrows: &[Arrow], fails: bool) -> Type {
        let declared = self.declared_parameters(function);
        let (mut others, mut ty) = (self.argument_lists(function, &declared), Type::FUNCTION);
        for arrow in arrows {
            let domain = self.argument_lists(function, &arrow.parameters);
            let arrow = self.types.arrow(domain, arrow.result);
            (others, ty) = (self.types.minus(others, domain), self.types.intersect(ty, arrow));
        }
        if fails && S::FOR_READERS && !arrows.is_empty() || self.types.is_empty(others) {
            return ty;
        }
        let stalling = self.types.arrow(others, Type::NEVER);
        self.types.intersect(ty, stalling)
    }

    /// Whether `value` is in `wanted`. A closure whose inferred type does not show it is typed again
    /// for each arrow of one of the overloads in `wanted`, which is the rule Abs+.
    pub fn conforms(&mut self, value: Known, wanted: Type) -> bool {
        if self.types.is_subtype(value.ty, wanted) {
            return true;
        }
        let Some(summary) = value.summary else { return false };
        self.types.overloads(wanted).into_iter().any(|arrows| {
            let overload = self.types.overload(arrows.iter().copied());
            self.types.is_subtype(overload, wanted)
                && arrows.iter().all(|arrow| {
                    self.types.alternatives(arrow.domain).iter().all(|list| {
                        let result = self.result_for(summary, &list.prefix);
                        list.rest == Type::NEVER
                            && result.is_some_and(|ty| self.types.is_subtype(ty, arrow.result))
                    })
                })
        })
    }

    /// What a closure returns for just these arguments, if it accepts them.
    pub fn result_for(&mut self, id: SummaryId, arguments: &[Type]) -> Option<Type> {
        let key = (id, Row::from_slice(arguments));
        if let Some(&known) = self.summaries.results.get(&key) {
            return known;
        }
        let Summary { function, ref environment, ty, .. } = *Rc::clone(&self.summaries[id]);
        let values: Vec<Known> = arguments.iter().map(|&ty| Known::of(ty)).collect();
        let is_declared = self.program.functions[function].result.is_some();
        let instance = (self.instance(function, &values))
            .or_else(|| self.generic_instance(function, &values).filter(|_| is_declared));
        let domain = match &instance {
            Some(instance) if self.program.functions[function].rest.is_none() => {
                self.types.tuple(&instance.parameters)
            }
            _ => self.types.domain(ty),
        };
        let given = self.types.tuple(arguments);
        let required = arguments.get(..self.program.functions[function].parameters.len())?;
        let result = if !self.types.is_subtype(given, domain) {
            None
        } else if let Some(instance) = instance {
            Some(instance.result)
        } else {
            let mut job = Job::new(self.survey, function, environment.clone());
            self.walk_for(&mut job, required, |walk| walk.result())
        };
        if !self.types.is_exhausted() {
            self.summaries.results.insert(key, result);
        }
        result
    }
}

/// Whether a result is so simple that knowing more of it would prove no cast.
pub fn is_one_kind(ty: Type) -> bool {
    use Type as T;
    matches!(ty, T::NEVER | T::NUMBER | T::STRING | T::TRUE | T::FALSE | T::NULL | T::UNDEFINED)
}

impl<S: Stance> Walk<'_, '_, S> {
    /// The arrow that a walk for these arguments has shown.
    pub fn arrow(&mut self, arguments: &[Type]) -> Arrow {
        // A join may have widened past the arguments, of which alone the result is true.
        let columns = self.seen.returning.iter().zip(arguments);
        let parameters =
            columns.map(|(&all, &given)| self.engine.types.intersect(all, given)).collect();
        Arrow { parameters, result: self.result(), recursive: self.seen.recursed }
    }

    /// The union of what the function returned. Under an annotation, callers are not told which
    /// numbers and strings of those that it allows are returned today.
    pub fn result(&mut self) -> Type {
        let engine = &mut *self.engine;
        let returned =
            self.seen.returns.iter().fold(Type::NEVER, |all, arm| engine.join(all, arm.ty));
        let declared = engine.believed(engine.program.functions[self.function].result);
        if declared == Type::UNKNOWN {
            return returned;
        }
        let mut loose = engine.types.without_literals(returned);
        if !engine.types.are_disjoint(returned, Type::CONTAINER) {
            loose = engine.types.union(loose, Type::CONTAINER);
        }
        engine.types.intersect(loose, declared)
    }
}
