//! From the solution to the copies that the back end compiles.
//!
//! The contours of a function are put in groups that would compile alike, and a copy stands for a
//! set of groups. Its facts are the union of theirs, and each of its calls names a copy that holds
//! every contour which the call enters, so a copy covers every execution that reaches it.
//!
//! This is function specialisation. Calls that differ only in ways that the back end cannot use share
//! a group:
//!
//! ```text
//! call                 contour             copy
//! id(1)                (number)            for numbers, which are passed unboxed
//! id(null)             (null)              for any other value
//! id(pair(1, 2))       (that pair)         the same one
//! ```

use std::collections::BTreeMap;

use castoff_core::{Copies, CopyId, ExprId, FunctionCopy, FunctionId, Kinds};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::contour::{ContourId, Event, class};
use super::solver::Solver;
use super::value::Value;
use super::whole::Doubted;

/// How many expressions the copies of one function may hold between them, since each copy
/// takes time to compile.
const COPIED_EXPRESSIONS: u32 = 1200;
/// How many copies a function may have, however large or small it is. The most is one for each
/// bit of [`Groups`].
const COPIES: std::ops::RangeInclusive<u32> = 3..=Groups::BITS;

/// A set of the groups of one function, with a bit for each.
type Groups = u64;

/// What the contours of a group have in common.
#[derive(PartialEq, Eq, Hash)]
struct Signature {
    function: FunctionId,
    /// The class of each argument.
    arguments: Vec<Kinds>,
    /// The functions that each argument and captured variable holds, if it holds nothing else.
    functions: Vec<(usize, FunctionId)>,
    /// Whether no cast may fail, so that calls which are proved do not pay for the others.
    proved: bool,
}

#[derive(Clone, Default)]
struct Members {
    contours: Vec<ContourId>,
    groups: u32,
    copies: u32,
}

struct Extraction<'s, 'p> {
    solver: &'s Solver<'p>,
    members: SecondaryMap<FunctionId, Members>,
    group_of: SecondaryMap<ContourId, Groups>,
    /// The copies in the order of their ids.
    wanted: Vec<(FunctionId, Groups)>,
    ids: FxHashMap<(FunctionId, Groups), CopyId>,
    /// Empty between copies.
    kinds: SecondaryMap<ExprId, Kinds>,
}

/// The copies of every function that has a contour in `live`, and the contours of each copy.
pub fn extract(
    solver: &Solver,
    live: &[ContourId],
    doubted: &Doubted,
) -> (Copies, PrimaryMap<CopyId, Vec<ContourId>>) {
    let mut extraction = Extraction {
        solver,
        members: SecondaryMap::new(),
        group_of: SecondaryMap::new(),
        wanted: Vec::new(),
        ids: FxHashMap::default(),
        kinds: SecondaryMap::with_capacity(solver.program.exprs.len()),
    };
    extraction.group(live, doubted);
    let mut copies = Copies { pairs_grow: solver.heap.pairs_grow(), ..Copies::default() };
    for function in solver.program.functions.keys() {
        if function == solver.program.main || extraction.members[function].groups > 0 {
            copies.general[function] = Some(extraction.general(function));
        }
    }
    let mut contours = PrimaryMap::new();
    while let Some(&(function, groups)) = extraction.wanted.get(copies.all.len()) {
        let members = extraction.members[function].contours.iter().copied();
        let members: Vec<_> = members.filter(|&id| extraction.group_of[id] & groups != 0).collect();
        copies.all.push(extraction.build(function, &members));
        contours.push(members);
    }
    for access in solver.elements.iter().flat_map(|elements| elements.in_bounds.iter()) {
        copies.set_in_bounds(access);
    }
    (copies, contours)
}

impl Extraction<'_, '_> {
    fn most_copies(&self, function: FunctionId) -> u32 {
        let affordable =
            COPIED_EXPRESSIONS / (self.solver.layout.survey.functions[function].size as u32 + 1);
        affordable.clamp(*COPIES.start(), *COPIES.end())
    }

    fn group(&mut self, live: &[ContourId], doubted: &Doubted) {
        let mut groups = FxHashMap::default();
        for &id in live {
            let function = self.solver.contours[id].function;
            let (mut signature, most) = (self.signature(id), self.most_copies(function));
            signature.proved &= doubted[id].is_empty();
            let members = &mut self.members[function];
            members.contours.push(id);
            // The last group takes every contour for which there is no room.
            self.group_of[id] = *groups.entry(signature).or_insert_with(|| {
                members.groups = most.min(members.groups + 1);
                1 << (members.groups - 1)
            });
        }
    }

    fn signature(&self, id: ContourId) -> Signature {
        let (heap, contour) = (&self.solver.heap, &self.solver.contours[id]);
        let function = contour.function;
        let mut signature =
            Signature { function, arguments: Vec::new(), functions: Vec::new(), proved: true };
        let Some((&closures, arguments)) = contour.inputs.split_first() else { return signature };
        let mut note = |position: usize, value: Value| {
            if heap.values.kinds(value) == Kinds::FUNCTION {
                let atoms = heap.values.atoms(value).iter();
                let functions = atoms.filter_map(|&atom| heap.values.atom(atom).function());
                signature.functions.extend(functions.map(|function| (position, function)));
            }
        };
        arguments.iter().enumerate().for_each(|(position, &argument)| note(position, argument));
        for index in 0..self.solver.layout.survey.functions[function].captures.len() {
            for &closure in heap.values.atoms(closures) {
                note(arguments.len() + index, heap.captured(closure, index as u32));
            }
        }
        signature.functions.sort_unstable();
        signature.functions.dedup();
        signature.arguments =
            arguments.iter().map(|&argument| class(heap.values.kinds(argument))).collect();
        signature.proved = !contour
            .events
            .iter()
            .any(|event| matches!(event, Event::Check { failing, .. } if !failing.is_never()));
        signature
    }

    fn general(&mut self, function: FunctionId) -> CopyId {
        let groups = self.members[function].groups.max(1);
        self.want(function, Groups::MAX >> (Groups::BITS - groups))
    }

    fn want(&mut self, function: FunctionId, groups: Groups) -> CopyId {
        *self.ids.entry((function, groups)).or_insert_with(|| {
            self.members[function].copies += 1;
            self.wanted.push((function, groups));
            CopyId::new(self.wanted.len() - 1)
        })
    }

    /// The smallest affordable copy that holds all of `groups`.
    fn covering(&mut self, function: FunctionId, groups: Groups) -> CopyId {
        let affordable = self.members[function].copies <= self.most_copies(function);
        if affordable || self.ids.contains_key(&(function, groups)) {
            self.want(function, groups)
        } else {
            self.general(function)
        }
    }

    fn build(&mut self, function: FunctionId, members: &[ContourId]) -> FunctionCopy {
        let solver = self.solver;
        let values = &solver.heap.values;
        let required = solver.program.functions[function].parameters.len();
        let mut parameters = vec![Kinds::empty(); required];
        let mut result =
            if function == solver.program.main { Kinds::all() } else { Kinds::empty() };
        let mut yielding = Vec::new();
        let mut kept = FxHashSet::default();
        let mut calls = BTreeMap::<(ExprId, FunctionId), Groups>::new();
        for &id in members {
            let contour = &solver.contours[id];
            for (kinds, &input) in parameters.iter_mut().zip(contour.inputs.iter().skip(1)) {
                *kinds |= values.kinds(input);
            }
            result |= values.kinds(solver.heap.solution(contour.result));
            for &event in &contour.events {
                match event {
                    Event::Yield(expr, value) => {
                        if self.kinds[expr].is_empty() {
                            yielding.push(expr);
                        }
                        self.kinds[expr] |= values.kinds(value);
                    }
                    Event::Store { .. } | Event::Raise => {}
                    Event::Check { failing, .. } if failing.is_never() => {}
                    Event::Check { cast, .. } => _ = kept.insert(cast),
                    Event::Call(call, callee) => {
                        let key = (call, solver.contours[callee].function);
                        *calls.entry(key).or_default() |= self.group_of[callee];
                    }
                }
            }
        }
        let kinds = yielding.into_iter().map(|expr| (expr, std::mem::take(&mut self.kinds[expr])));
        let kinds = kinds.collect();
        let mut callees = FxHashMap::<ExprId, Vec<CopyId>>::default();
        for ((call, callee), groups) in calls {
            callees.entry(call).or_default().push(self.covering(callee, groups));
        }
        FunctionCopy { function, parameters, result, kinds, kept, callees }
    }
}
