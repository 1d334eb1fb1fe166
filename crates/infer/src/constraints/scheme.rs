//! A function's scheme, for people to read.
//!
//! A scheme's constraints are unreadable, as section 6 of the paper remarks. What is printed is an
//! instance of it: the one that solving gives for arguments that are [`probe`](super::probe)s. A
//! conditional type `α → (τ₁ ? α ∩ p̄) ∪ (τ₂ ? α ∩ ¬p̄)` is shown as an arrow for each case.

use castoff_core::{Kinds, Program, VarId};
use castoff_types::notation::{Graph, Member, Node, Printed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::describe::{Describer, Generality};
use super::domain::{Domains, Given};
use super::probe::{Position, Probe};
use super::solve::{Atom, Solver, Unknown};
use super::system::{Binding, Constructor, SchemeId, System};

/// The steps that one instance may take.
const STEPS: usize = 12_000;
/// How many cases of a parameter get an arrow each.
const MOST_CASES: usize = 4;
/// How many type variables one arrow may have, as each position takes a step.
const VARIABLES_PER_ARROW: u32 = 4 * STEPS as u32;

/// The argument lists for which a function returns in this program.
#[derive(Clone, Copy)]
pub struct Calls<'c> {
    pub graph: &'c Graph,
    pub arguments: &'c [Vec<Node>],
}

/// The most general type of a top-level function, if it is within the budget and admits `calls`.
pub fn of(program: &Program, system: &System, name: VarId, calls: Calls) -> Option<Printed> {
    let Binding::Polymorphic(scheme) = system.names[name]? else { return None };
    let solve = |case| {
        let frozen = Solution::of(program, system, scheme, case, true)?;
        if frozen.may_ignore_writes() {
            Some(frozen)
        } else {
            Solution::of(program, system, scheme, case, false)
        }
    };
    let mut whole = solve(None)?;
    let by_cases = whole.cases().and_then(|cases| {
        let mut solutions =
            cases.into_iter().map(|case| solve(Some(case))).collect::<Option<Vec<_>>>()?;
        solutions.retain(Solution::returns);
        let results: FxHashSet<_> = solutions.iter().map(Solution::outcome).collect();
        (results.len() > 1).then(|| print(&mut solutions, calls))?
    });
    by_cases.or_else(|| print(std::slice::from_mut(&mut whole), calls))
}

fn print(solutions: &mut [Solution], calls: Calls) -> Option<Printed> {
    let (mut graph, mut arrows) = (Graph::default(), Vec::new());
    for solution in solutions {
        for addable in solution.overloads(calls)? {
            let Solution { solver, domains, parameters, handed_on, ty, .. } = &*solution;
            let generality = Some(Generality { domains, parameters, handed_on, addable });
            let first_variable = arrows.len() as u32 * VARIABLES_PER_ARROW;
            let node =
                Describer::new(solver, generality, &mut graph, first_variable).describe(vec![*ty]);
            let [Member::Function(own)] = graph.members(node) else { return None };
            arrows.extend_from_slice(own);
        }
    }
    Some(graph.scheme(arrows))
}

/// The arguments whose parameter at this index has one of these kinds.
type Case = (usize, Kinds);

struct Solution<'s> {
    solver: Solver<'s>,
    case: Option<Case>,
    /// The variable that holds the function, and nothing else.
    ty: Unknown,
    parameters: FxHashMap<Atom, Vec<Position>>,
    domains: Domains,
    handed_on: FxHashSet<Position>,
}

impl<'s> Solution<'s> {
    /// Solves an instance on probes. State may hold anything, and so may whatever the program
    /// writes to, unless the heap is taken to be `frozen` during the call.
    fn of(
        program: &'s Program,
        system: &'s System,
        scheme: SchemeId,
        case: Option<Case>,
        frozen: bool,
    ) -> Option<Self> {
        let mut solver = Solver::new(program, system, STEPS);
        solver.probes.parameter();
        solver.ignores_writes = frozen;
        let state = system.state.iter().map(|&var| solver.resolve(var, Solver::PROGRAM));
        for unknown in state.chain(solver.stores.iter().map(|store| store.1)).collect::<Vec<_>>() {
            solver.add(Atom::Probe(Probe::UNKNOWN), unknown);
        }
        solver.solve(|_| false)?;
        let ty = solver.instantiate(scheme, Solver::PROGRAM, false, None);
        let mut parameters = FxHashMap::<Atom, Vec<Position>>::default();
        let handed_on = loop {
            solver.solve(|_| false)?;
            let (mut handed_on, probed) = (FxHashSet::default(), parameters.len());
            for atom in solver.handed_on(ty) {
                match atom {
                    Atom::Probe(probe) if !probe.alike => _ = handed_on.insert(probe),
                    _ if parameters.contains_key(&atom) => {}
                    _ => {
                        let case = case.filter(|_| parameters.is_empty());
                        parameters
                            .extend(solver.probe(atom, case).map(|positions| (atom, positions)));
                    }
                }
            }
            if parameters.len() == probed {
                break handed_on;
            }
        };
        let [function] = solver.bounds[ty].atoms[..] else { return None };
        let mut domains = Domains::of(&solver.probes);
        if let Some((index, kinds)) = case {
            domains.restrict(*parameters.get(&function)?.get(index)?, kinds);
        }
        let classes = handed_on.into_iter().flat_map(|Probe { position, kinds, .. }| {
            let has_parts =
                domains.class(position).steps.keys().any(|step| step.kinds().intersects(kinds));
            let parts = has_parts.then(|| domains.under(position));
            parts.into_iter().flatten().chain([domains.first(position)])
        });
        let handed_on = classes.collect();
        parameters.contains_key(&function).then_some(Self {
            solver,
            case,
            ty,
            parameters,
            domains,
            handed_on,
        })
    }

    fn function(&self) -> Atom {
        self.solver.bounds[self.ty].atoms[0]
    }

    /// Whether nothing can be written between the call and the last read that its type speaks of.
    fn may_ignore_writes(&self) -> bool {
        self.solver.stores.is_empty()
            || !self.solver.probes.sees_state && self.parameters.len() == 1
    }

    /// The cases of the first parameter that is tested, unless the test is that of a recursion.
    fn cases(&self) -> Option<Vec<Case>> {
        let mut parameters = self.parameters[&self.function()].iter().enumerate();
        let (index, &position) =
            parameters.find(|it| !self.domains.class(*it.1).demands.tests.is_empty())?;
        let is_tested = |&part: &Position| !self.domains.class(part).demands.tests.is_empty();
        let mut cases = vec![Kinds::all()];
        for &tested in &self.domains.class(position).demands.tests {
            cases = cases.into_iter().flat_map(|case| [case & tested, case - tested]).collect();
            cases.retain(|case| !case.is_empty());
        }
        let is_simple =
            !self.domains.under(position).iter().any(is_tested) && !self.solver.may_grow();
        (is_simple && cases.len() <= MOST_CASES)
            .then(|| cases.into_iter().map(|kinds| (index, kinds)).collect())
    }

    fn result(&self) -> &[Atom] {
        self.solver
            .outputs(self.function())
            .first()
            .map_or(&[], |&it| &self.solver.bounds[it].atoms)
    }

    fn returns(&self) -> bool {
        !self.result().is_empty()
    }

    /// What tells its result from that of another case.
    fn outcome(&self) -> Vec<(Kinds, Option<Position>)> {
        let outline = |&atom: &Atom| match atom {
            Atom::Probe(probe) => (probe.kinds, Some(probe.position)),
            _ => (self.solver.kinds(atom), None),
        };
        let mut outcome: Vec<_> = self.result().iter().map(outline).collect();
        outcome.sort_unstable();
        outcome.dedup();
        outcome
    }

    /// What to show, arrow by arrow, where `+` and `<` leave a choice. `None` if some call that
    /// returns is outside the domain.
    fn overloads(&mut self, calls: Calls) -> Option<Vec<Kinds>> {
        let (probes, positions) = (&self.solver.probes, &self.parameters[&self.function()]);
        // With no choice and no code left for later, each cast is made before the function returns.
        let is_forced = !probes.chooses && probes.closures == probes.called.len() + 1;
        let mut used = Vec::new();
        for arguments in calls.arguments {
            let (graph, mut overloaded) = (calls.graph, Kinds::empty());
            let kinds = |node| graph.members(node).iter().map(Kinds::of_member).collect::<Kinds>();
            if self.case.is_some_and(|(index, case)| {
                arguments.get(index).is_some_and(|&it| !kinds(it).intersects(case))
            }) {
                continue;
            }
            for (index, start) in
                positions.iter().copied().zip(arguments.iter().copied()).enumerate()
            {
                let within =
                    self.case.filter(|case| case.0 == index).map_or(Kinds::all(), |case| case.1);
                let given = Given { graph, within, must_fit: !is_forced };
                overloaded |= self.domains.admit(self.solver.program, start, given)?;
            }
            used.extend(
                (!overloaded.is_empty() && !used.contains(&overloaded)).then_some(overloaded),
            );
        }
        let is_overloaded = |position: &Position| self.domains.class(*position).is_overloaded;
        let in_data = positions.iter().any(|&it| self.domains.under(it).iter().any(is_overloaded));
        Some(match probes.alike.iter().any(|pair| is_overloaded(&pair.0)) {
            true if in_data && used.len() == 1 => used,
            true if !used.contains(&Kinds::ADDABLE) => vec![Kinds::NUMBER, Kinds::STRING],
            _ => vec![Kinds::ADDABLE],
        })
    }
}

impl Solver<'_> {
    /// Gives each parameter of a closure a probe, and returns their positions.
    fn probe(&mut self, closure: Atom, case: Option<Case>) -> Option<Vec<Position>> {
        let Atom::Made(id, instance) = closure else { return None };
        let Constructor::Function { parameters, rest, .. } = &self.system.constructors[id] else {
            return None;
        };
        let positions = parameters.iter().chain(rest).enumerate().map(|(index, &parameter)| {
            let kinds = case.filter(|case| case.0 == index).map_or(Kinds::all(), |case| case.1);
            let probe = Probe { kinds, ..self.probes.parameter() };
            self.add(Atom::Probe(probe), self.resolve(parameter, instance));
            probe.position
        });
        Some(positions.collect())
    }

    /// The variables for what can be got out of an atom.
    fn outputs(&self, atom: Atom) -> Vec<Unknown> {
        let Atom::Made(id, instance) = atom else { return Vec::new() };
        let vars = match &self.system.constructors[id] {
            Constructor::Sequence { elements, rest, .. } => elements.iter().chain(rest).collect(),
            Constructor::Empty => Vec::new(),
            Constructor::Record { base, value, .. } => value.iter().chain([base]).collect(),
            Constructor::Function { result, .. } => vec![result],
        };
        vars.into_iter().map(|&var| self.resolve(var, instance)).collect()
    }

    /// The atoms that get to the caller of the function in `ty`: in its result, or in the arguments
    /// of a function that it is given.
    fn handed_on(&mut self, ty: Unknown) -> Vec<Atom> {
        let calls = self.probes.demands.values().skip(1).flat_map(|demands| &demands.calls);
        let mut pending: Vec<_> = calls.flatten().copied().chain([ty]).collect();
        let (mut seen, mut atoms) = (FxHashSet::default(), Vec::new());
        while let Some(unknown) = pending.pop() {
            if seen.insert(unknown) {
                atoms.extend(&self.bounds[unknown].atoms);
                pending
                    .extend(self.bounds[unknown].atoms.iter().flat_map(|&atom| self.outputs(atom)));
            }
        }
        self.steps += atoms.len();
        atoms
    }
}
