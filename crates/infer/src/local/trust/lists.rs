//! What the list library does with the values that it is given.
//!
//! The library has no casts for its annotations, so a list that went into its code would escape and
//! come back unknown. A call by name of one of these functions is therefore described here instead.
//! None of them writes, and none keeps an argument other than in its result.
//!
//! ```text
//! map(f, xs)       f is called with the elements of xs, and its results fill new pairs
//! remove(x, xs)    new pairs with the elements of xs, which end in some tail of xs
//! ```

use castoff_core::{FunctionId, Kinds, Origin};
use rustc_hash::FxHashSet;

use super::value::{Member, New, Value};
use super::walk::Walk;

/// What is found along the tails of a list.
#[derive(Default)]
struct Spine {
    elements: Value,
    /// The list and its tails, but for those that are new.
    tails: Value,
}

/// `end`, or new pairs that lead to it.
fn list_of(element: Value, end: Value) -> Value {
    if element.is_empty() { end } else { end.clone().or(New::Chain { element, end }.into()) }
}

impl Walk<'_, '_> {
    /// The result of a call of `function`, if that is one of those that are described here.
    pub fn call_list_library(&mut self, function: FunctionId, given: &[Value]) -> Option<Value> {
        let program = self.program;
        let declared = &program.functions[function];
        if declared.origin != Origin::Library || declared.parent != Some(program.main) {
            return None;
        }
        let null = || Value::from(Kinds::NULL);
        Some(match (program.function_name(function)?, given) {
            ("length", [_]) => Kinds::NUMBER.into(),
            ("is_list", [_]) | ("equal", [_, _]) => Kinds::BOOLEAN.into(),
            ("list_to_string", [_]) => Kinds::STRING.into(),
            ("display_list", [shown] | [shown, _]) => shown.clone(),
            ("list_ref", [xs, _]) => self.spine(xs).elements,
            ("reverse", [xs]) | ("remove_all", [_, xs]) => list_of(self.spine(xs).elements, null()),
            ("member" | "remove", [_, xs]) => {
                let Spine { elements, tails } = self.spine(xs);
                list_of(elements, tails.or(null()))
            }
            ("append", [xs, ys]) => list_of(self.spine(xs).elements, ys.clone()),
            ("enum_list", [first, _]) => list_of(first.clone().or(Kinds::NUMBER.into()), null()),
            ("build_list", [f, _]) => list_of(self.apply(f, vec![Kinds::NUMBER.into()]), null()),
            ("map", [f, xs]) => list_of(self.apply(f, vec![self.spine(xs).elements]), null()),
            ("for_each", [f, xs]) => {
                self.apply(f, vec![self.spine(xs).elements]);
                Kinds::TRUE.into()
            }
            ("filter", [keep, xs]) => {
                let elements = self.share(self.spine(xs).elements);
                self.apply(keep, vec![elements.clone()]);
                list_of(elements, null())
            }
            // What a function returns is known from its text alone, so two calls stand for all.
            ("accumulate", [f, initial, xs]) => {
                let elements = self.spine(xs).elements;
                let later = self.apply(f, vec![elements.clone(), initial.clone()]);
                self.apply(f, vec![elements, later]).or(initial.clone())
            }
            _ => return None,
        })
    }

    fn spine(&self, list: &Value) -> Spine {
        let (table, mut spine) = (self.table, Spine::default());
        let (mut pending, mut seen) = (vec![list.clone()], FxHashSet::default());
        while let Some(list) = pending.pop()
            && table.spend(1 + list.members.len())
        {
            if table.unknown_kinds(&list).intersects(Kinds::INDEXABLE) {
                spine.elements.unknown = Kinds::all();
                spine.tails.unknown = Kinds::all();
            }
            spine.tails.unknown |= list.unknown;
            for member in list.members {
                let whole = Value::from(member.clone());
                spine.elements = spine.elements.or(table.element(&whole, Some(0)));
                match member {
                    Member::New(ref new) if let New::Chain { end, .. } = &**new => {
                        pending.push(end.clone());
                    }
                    Member::New(ref new) if let New::Sequence(_) = **new => {
                        pending.push(table.element(&whole, Some(1)));
                    }
                    _ => {
                        if matches!(member, Member::Checked(_, form) if seen.insert(form)) {
                            pending.push(table.element(&whole, Some(1)));
                        }
                        spine.tails = spine.tails.or(whole);
                    }
                }
            }
        }
        spine
    }
}
