//! Proving deep casts, in whole or in part.
//!
//! A cell holds all that is ever written to it, and a closure's contours cover all its calls. So if
//! the cells and contours of a value fit a type, no write and no call in this program can break
//! that type. The cast can then go, and the runtime need not watch the value's writes or wrap its
//! functions.
//!
//! The proof is by coinduction. The goal that a value has a type needs [`goals`] for its parts, and
//! since both data and types may be cyclic, they form a graph. A goal is *in doubt* if it leads to one
//! with a flaw, and all the others hold.
//!
//! ```js
//! const p: Pair<number[], number[]> = pair(a, b);   // goals: a is a number[], and so is b
//! a[0] = 2;                                         // this one holds
//! b[0] = "two";                                     // this one has a flaw, so the cast checks the tail
//! ```
//!
//! The edges that lead to a goal in doubt are the parts that the runtime still checks. The invariant
//! is that it reaches each object in doubt by every path that it would take with no analysis, so the
//! same cast marks it first. [`uses`] finds the writes and calls that must then be checked, and
//! [`roots`] tells people of the flaws.

mod goals;
mod roots;
mod uses;

use std::collections::VecDeque;

use castoff_core::deep::{self, Beyond, Doubts, Part};
use castoff_core::{AnnotationId, CastId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use self::goals::{Goal, GoalId, Goals};
use super::contour::{ContourId, Event};
use super::solver::Solver;
use crate::Detail;

/// For each goal in doubt, the next on a shortest way to a flaw. One with a flaw names itself.
type Trails = SecondaryMap<GoalId, Option<GoalId>>;

/// The deep casts that a value in doubt may reach in each contour.
pub type Doubted = SecondaryMap<ContourId, Vec<CastId>>;

/// What is left in doubt of a program's deep casts, and where.
pub fn prove(solver: &Solver, live: &[ContourId], detail: Detail) -> (Doubts, Doubted) {
    let (program, mut arriving) = (solver.program, SecondaryMap::<CastId, Vec<_>>::new());
    for &contour in live {
        for &event in &solver.contours[contour].events {
            if let Event::Check { cast, passing, .. } = event {
                arriving[cast].push((contour, passing));
            }
        }
    }
    let (mut goals, mut doubts) = (Goals::new(solver, live), Doubts::default());
    let (mut casts, mut unreduced, mut doubted) = (Vec::new(), Vec::new(), Doubted::new());
    for (id, cast) in &program.casts {
        match deep::beyond(program, cast) {
            Some(Beyond::Whole(ty)) => {
                let own = arriving[id].iter().map(|&(_, value)| goals.pursue(value, ty));
                casts.push((id, own.collect::<Vec<_>>()));
            }
            Some(Beyond::Claim(_)) if arriving[id].is_empty() => _ = doubts.proved.insert(id),
            Some(Beyond::Claim(claim)) => {
                unreduced.push(goals.types.id(claim.holds));
                arriving[id].iter().for_each(|&(contour, _)| doubted[contour].push(id));
            }
            None => {}
        }
    }
    let trails = trails(&goals);
    for (cast, own) in &casts {
        doubts.proved.insert(*cast);
        for (&(contour, _), &goal) in arriving[*cast].iter().zip(own) {
            if trails[goal].is_some() {
                doubts.proved.remove(*cast);
                doubted[contour].push(*cast);
            }
        }
    }
    casts.retain(|&(cast, _)| !doubts.proved.contains(cast));

    for (id, node) in &goals.nodes {
        let in_doubt = node.needs.iter().filter(|need| trails[need.goal].is_some());
        doubts.parts.extend(in_doubt.filter_map(|need| need.part));
        if let (Goal::Site(_, ty), Some(_)) = (node.goal, trails[id]) {
            doubts.opened.insert(ty);
        }
        if trails[id].is_some() && node.is_irreducible {
            unreduced.push(node.goal.ty());
        }
    }
    doubts.parts.extend(&goals.telling_parts);
    // Under these types the runtime may look at objects that no goal is about.
    unreduced.retain(|&ty| !goals.types[ty].forms.is_empty());
    if unreduced.is_empty() {
        let starts = casts.iter().flat_map(|(_, own)| own.iter().copied());
        doubts.uses = Some(uses::of(&goals, &trails, &doubts, starts.collect()));
    }
    keep_whole(&goals, unreduced, &mut doubts);
    if detail == Detail::Report && !casts.is_empty() {
        doubts.roots = roots::of(&goals, &trails, live, &casts);
    }
    (doubts, doubted)
}

/// Searches backwards from the flaws, breadth first.
fn trails(goals: &Goals) -> Trails {
    let (mut trails, mut pending) = (Trails::new(), VecDeque::new());
    let mut users = SecondaryMap::<GoalId, Vec<GoalId>>::new();
    for (id, node) in &goals.nodes {
        node.needs.iter().for_each(|need| users[need.goal].push(id));
        if node.flaw.is_some() {
            trails[id] = Some(id);
            pending.push_back(id);
        }
    }
    while let Some(goal) = pending.pop_front() {
        for &user in &users[goal] {
            if trails[user].is_none() {
                trails[user] = Some(goal);
                pending.push_back(user);
            }
        }
    }
    trails
}

/// Has the runtime check all of some types.
fn keep_whole(goals: &Goals, mut pending: Vec<AnnotationId>, doubts: &mut Doubts) {
    let mut seen = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        if !seen.insert(ty) {
            continue;
        }
        doubts.opened.insert(ty);
        for (form, members) in goals.types[ty].forms.iter().enumerate() {
            let parts = members.parts();
            doubts.parts.extend((0..parts.len()).map(|index| Part { ty, form, index }));
            pending.extend(parts);
        }
    }
}
