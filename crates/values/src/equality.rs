//! Which written types are equal, recursive ones too.
//!
//! Two types are equal if unfolding them for ever gives the same tree. What their aliases are called
//! plays no part, nor does the order of constants or of a record's fields. The order of a union's
//! other members does, since a cast holds a value to the first that it fits.
//!
//! The method is *partition refinement*, as in minimising an automaton. At first, types with the same
//! outermost layer share a class. A class is then split whenever its members have parts in different
//! classes. The invariant is that types in different classes are unequal, so when no class can be
//! split, each holds equal types.
//!
//! ```text
//! type A = null | Pair<number, A>                          at first      {A, B, C} {number} {string}
//! type B = null | Pair<number, null | Pair<number, B>>     by their heads  {A, B} {C}
//! type C = null | Pair<string, C>                          and nothing tells A from B
//! ```

use std::hash::Hash;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::{AnnotationId, Form, Kinds, Union};

/// For each of `types`, the first that is equal to it. The id of a part is its index in `types`.
pub fn first_equal<V: Copy + Eq + Hash>(types: &[Union<V, V>]) -> Vec<AnnotationId> {
    let (mut constants, mut layers) = (FxHashMap::default(), FxHashMap::default());
    let (mut classes, mut parts) = (Vec::new(), Vec::new());
    for ty in types {
        let (layer, own_parts) = Layer::of(ty, &mut constants);
        classes.push(number(&mut layers, layer));
        parts.push(own_parts);
    }
    refine(&mut classes, layers.len(), &parts);
    let mut first = FxHashMap::default();
    let each = classes.into_iter().enumerate();
    each.map(|(index, class)| *first.entry(class).or_insert(AnnotationId::new(index))).collect()
}

/// The number of `key`, where keys are numbered in the order in which they come.
fn number<K: Eq + Hash>(numbers: &mut FxHashMap<K, usize>, key: K) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}

/// A type with its parts blanked out, and with numbers for its constants and the names of its fields.
#[derive(PartialEq, Eq, Hash)]
struct Layer {
    kinds: Kinds,
    pairs: bool,
    is_dynamic: bool,
    literals: Vec<usize>,
    forms: Vec<Form<usize>>,
}

impl Layer {
    /// The outermost layer of `ty`, and the parts that fill its blanks.
    fn of<V: Copy + Eq + Hash>(
        ty: &Union<V, V>,
        constants: &mut FxHashMap<V, usize>,
    ) -> (Self, Vec<usize>) {
        let mut literals: Vec<_> =
            ty.shape.literals.iter().map(|&literal| number(constants, literal)).collect();
        literals.sort_unstable();
        literals.dedup();
        let (mut forms, mut parts) = (Vec::new(), Vec::new());
        for form in &ty.forms {
            let mut form = form.clone().map_names(|name| number(constants, name));
            if let Form::Record(fields) = &mut form {
                fields.sort_by_key(|field| field.name);
            }
            form.for_each_part(|part| parts.push(std::mem::take(part).index()));
            forms.push(form);
        }
        let (kinds, pairs, is_dynamic) = (ty.shape.kinds, ty.shape.pairs, ty.is_dynamic);
        (Self { kinds, pairs, is_dynamic, literals, forms }, parts)
    }
}

/// Splits the `count` classes until the members of each agree in the classes of their parts.
///
/// A round looks only at the types with a part that has just moved to a new class, so a type that is
/// nested a thousand deep takes a thousand small rounds.
fn refine(classes: &mut [usize], count: usize, parts: &[Vec<usize>]) {
    let (mut sizes, mut users) = (vec![0; count], vec![Vec::new(); parts.len()]);
    for (ty, own_parts) in parts.iter().enumerate() {
        sizes[classes[ty]] += 1;
        own_parts.iter().for_each(|&part| users[part].push(ty));
    }
    let mut doubted: Vec<usize> = (0..parts.len()).collect();
    while !doubted.is_empty() {
        let mut groups = FxHashMap::<_, Vec<usize>>::default();
        for ty in doubted.drain(..) {
            let of_parts: Vec<usize> = parts[ty].iter().map(|&part| classes[part]).collect();
            groups.entry((classes[ty], of_parts)).or_default().push(ty);
        }
        // The smaller groups leave first. One that is all that is left of its class stays in it.
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_by_key(Vec::len);
        for group in groups {
            let class = classes[group[0]];
            if group.len() < sizes[class] {
                sizes[class] -= group.len();
                for &ty in &group {
                    classes[ty] = sizes.len();
                    doubted.extend(&users[ty]);
                }
                sizes.push(group.len());
            }
        }
        doubted.sort_unstable();
        doubted.dedup();
    }
}
