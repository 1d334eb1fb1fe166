//! The writes and calls that the casts which stay can affect.
//!
//! A write is checked only if its object may be one that the runtime looks at, and even then most of
//! the values that it stores may be proved. So the check is a test of the kind:
//!
//! ```js
//! to[i] = from[j];   // a pair that is proved, or `undefined`. Only `undefined` needs the runtime
//! ```

use castoff_core::deep::{Doubts, Form, Uses, Write};
use castoff_core::{AnnotationId, Kinds};
use cranelift_entity::EntitySet;

use super::Trails;
use super::goals::{Flaw, Goal, GoalId, Goals};
use crate::flow::heap::Slot;
use crate::flow::value::Value;

/// The uses of the objects that the runtime may reach from the goals in `pending`.
pub fn of(goals: &Goals, trails: &Trails, doubts: &Doubts, mut pending: Vec<GoalId>) -> Uses {
    let (mut uses, mut seen, mut in_doubt) = (Uses::default(), EntitySet::new(), EntitySet::new());
    while let Some(id) = pending.pop() {
        let node = &goals.nodes[id];
        if !seen.insert(id) {
            continue;
        }
        if let Goal::Site(site, ty) = node.goal {
            if !doubts.opened.contains(&ty) {
                continue;
            }
            // The runtime has to know of the holes in any array that it looks at.
            for store in goals.stores(site) {
                let anything =
                    || Write { harmless: Kinds::all(), wanted: Some(Vec::new()), may_append: true };
                let write = uses.writes.entry(store.expr).or_insert_with(anything);
                if trails[id].is_some()
                    && restrict(write, goals, trails, id, store.slot, store.value)
                {
                    uses.watched.insert(ty);
                }
            }
            if let Some(function) = goals.solver.heap.values.atom(site).function() {
                let types = uses.guarded.entry(function).or_default();
                if !types.contains(&ty) {
                    types.push(ty);
                }
                if trails[id].is_some() {
                    in_doubt.insert(function);
                }
            }
        }
        let followed = node.needs.iter();
        let followed = followed.filter(|it| it.part.is_none_or(|it| doubts.parts.contains(&it)));
        pending.extend(followed.map(|need| need.goal));
    }
    uses.guarded.retain(|&function, _| in_doubt.contains(function));
    uses
}

/// Has a write keep to the goal for a site. Returns whether it may need the marks of that goal's type.
fn restrict(
    write: &mut Write,
    goals: &Goals,
    trails: &Trails,
    id: GoalId,
    slot: Slot,
    value: Value,
) -> bool {
    let (node, ty) = (&goals.nodes[id], goals.nodes[id].goal.ty());
    if node.flaw == Some(Flaw::Member) {
        (write.harmless, write.wanted) = (Kinds::empty(), None);
        return true;
    }
    let mut needs_mark = false;
    for form in node.forms.iter().map(|&form| &goals.types[ty].forms[form]) {
        if matches!(form, Form::Tuple(_)) && node.flaw == Some(Flaw::Length) {
            (write.may_append, needs_mark) = (false, true);
        }
        let parts = match slot {
            Slot::Index(index) => Vec::from_iter(form.element(index as usize)),
            _ => form.parts(),
        };
        for part in parts {
            let doubted = kinds_in_doubt(goals, trails, value, part);
            if doubted.is_empty() {
                continue;
            }
            needs_mark = true;
            write.harmless -= doubted;
            if let Some(wanted) = write.wanted.as_mut().filter(|it| !it.contains(&part)) {
                wanted.push(part);
            }
        }
    }
    needs_mark
}

/// The kinds of those values that may not keep a type.
fn kinds_in_doubt(goals: &Goals, trails: &Trails, value: Value, ty: AnnotationId) -> Kinds {
    let values = &goals.solver.heap.values;
    let is_proved = |atom| {
        goals.has_at_a_glance(atom, ty)
            || goals.find(atom, ty).is_some_and(|goal| trails[goal].is_none())
    };
    let atoms = values.atoms(value).iter().filter(|&&atom| !is_proved(atom));
    atoms.map(|&atom| values.atom(atom).kind()).collect::<Kinds>()
        | (value.plain - goals.plain_kinds(ty))
}
