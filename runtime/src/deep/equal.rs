//! Keeping each type once, however often and under whatever names it is written.
//!
//! A mark and a contract name a type by its id, so the invariant is that no two of a machine's types
//! are equal. If one file has `type A = List<number>` and another has `type B = null | Pair<number, B>`,
//! a list that has passed `A` is then known to have passed `B`.

use castoff_values::first_equal;
use cranelift_entity::EntityRef;

use super::{Type, TypeId};

/// Adds to `types` those of `new` that are equal to none before them, and gives the id of each.
/// The parts of the new types are numbered as if all were added.
pub(super) fn add(types: &mut Vec<Type>, new: Vec<Type>) -> Vec<TypeId> {
    let known = types.len();
    types.extend(new);
    let first = first_equal(types);
    let mut ids: Vec<TypeId> = (0..known).map(TypeId::new).collect();
    for (index, ty) in (known..).zip(types.split_off(known)) {
        if first[index].index() == index {
            ids.push(TypeId::new(types.len()));
            types.push(ty);
        } else {
            ids.push(ids[first[index].index()]);
        }
    }
    for form in types[known..].iter_mut().flat_map(|ty| &mut ty.forms) {
        form.for_each_part(|part| *part = ids[part.index()]);
    }
    ids.split_off(known)
}
