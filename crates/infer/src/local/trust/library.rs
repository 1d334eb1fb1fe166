//! What the list and stream libraries do with the values that they are given.
//!
//! The library has no casts for its annotations, so a list that went into its code would escape and
//! come back unknown. A call by name of one of these functions is therefore described here instead.
//! None of them writes, and none keeps an argument other than in its result. What a stream will do when it
//! is forced is judged at once, since a [`Value`] stays true for life.
//!
//! ```text
//! map(f, xs)       f is called with the elements of xs, and its results fill new pairs
//! remove(x, xs)    new pairs with the elements of xs, which end in some tail of xs
//! ```

use std::rc::Rc;

use castoff_core::{FunctionId, Kinds, Origin, Program};
use rustc_hash::FxHashSet;

use super::value::{Chain, Member, New, Value};
use super::walk::Walk;

/// What is found along the tails of a list or a stream.
#[derive(Default)]
struct Spine {
    elements: Value,
    /// It and its tails, but for those that are new pairs.
    tails: Value,
}

/// `end`, or new pairs that lead to it.
fn chain(element: Value, end: Value, is_lazy: bool) -> Value {
    if element.is_empty() { end } else { Rc::new(Chain { element, end, is_lazy }).rest() }
}

/// The name of a function at the top level of the library.
fn library_name(program: &Program, function: FunctionId) -> Option<&str> {
    let declared = &program.functions[function];
    let is_librarys = declared.origin == Origin::Library && declared.parent == Some(program.main);
    program.function_name(function).filter(|_| is_librarys)
}

impl Walk<'_, '_> {
    /// The result of a call of `function`, if that is one of those that are described here.
    pub fn call_library(&mut self, function: FunctionId, given: &[Value]) -> Option<Value> {
        let name = library_name(self.program, function)?;
        self.call_on_lists(name, given).or_else(|| self.call_on_streams(name, given))
    }

    fn call_on_lists(&mut self, name: &str, given: &[Value]) -> Option<Value> {
        let list_of = |element| chain(element, Kinds::NULL.into(), false);
        Some(match (name, given) {
            ("length", [_]) => Kinds::NUMBER.into(),
            ("is_list", [_]) | ("equal", [_, _]) => Kinds::BOOLEAN.into(),
            ("list_to_string", [_]) => Kinds::STRING.into(),
            ("display_list", [shown] | [shown, _]) => shown.clone(),
            ("list_ref", [xs, _]) => self.elements(xs),
            ("reverse", [xs]) | ("remove_all", [_, xs]) => list_of(self.elements(xs)),
            ("member" | "remove", [_, xs]) => {
                let Spine { elements, tails } = self.spine(xs, false);
                chain(elements, tails.or(Kinds::NULL.into()), false)
            }
            ("append", [xs, ys]) => chain(self.elements(xs), ys.clone(), false),
            ("enum_list", [first, _]) => list_of(first.clone().or(Kinds::NUMBER.into())),
            ("build_list", [f, _]) => list_of(self.apply(f, vec![Kinds::NUMBER.into()])),
            ("map", [f, xs]) => list_of(self.map(f, xs, false)),
            ("for_each", [f, xs]) => {
                self.map(f, xs, false);
                Kinds::TRUE.into()
            }
            ("filter", [keep, xs]) => list_of(self.filter(keep, xs, false)),
            ("accumulate", [f, initial, lists]) if self.is_append(f) => {
                let lists = self.elements(lists);
                chain(self.elements(&lists), initial.clone(), false)
            }
            // What a function returns does not depend on its arguments, so two calls stand for all.
            ("accumulate", [f, initial, xs]) => {
                let elements = self.elements(xs);
                let later = self.apply(f, vec![elements.clone(), initial.clone()]);
                self.apply(f, vec![elements, later]).or(initial.clone())
            }
            _ => return None,
        })
    }

    fn is_append(&self, function: &Value) -> bool {
        let [Member::Closure(only)] = function.members[..] else { return false };
        function.unknown.is_empty() && library_name(self.program, only) == Some("append")
    }

    fn call_on_streams(&mut self, name: &str, given: &[Value]) -> Option<Value> {
        let null = || Value::from(Kinds::NULL);
        let (element, end) = match (name, given) {
            ("stream_tail", [s]) => return Some(self.next(s, true)),
            ("stream_ref", [s, _]) => return Some(self.spine(s, true).elements),
            ("stream_to_list", [s]) | ("eval_stream", [s, _]) => {
                return Some(chain(self.spine(s, true).elements, null(), false));
            }
            ("stream_length", [s]) => {
                self.spine(s, true);
                return Some(Kinds::NUMBER.into());
            }
            ("stream_for_each", [f, s]) => {
                self.map(f, s, true);
                return Some(Kinds::TRUE.into());
            }
            ("integers_from", [first]) => {
                (first.clone().or(Kinds::NUMBER.into()), Value::default())
            }
            ("enum_stream", [first, _]) => (first.clone().or(Kinds::NUMBER.into()), null()),
            ("build_stream", [f, _]) => (self.apply(f, vec![Kinds::NUMBER.into()]), null()),
            ("list_to_stream", [xs]) => (self.elements(xs), null()),
            ("stream_map", [f, s]) => (self.map(f, s, true), null()),
            ("stream_filter", [keep, s]) => (self.filter(keep, s, true), null()),
            ("stream_append", [front, back]) => (self.spine(front, true).elements, back.clone()),
            _ => return None,
        };
        // A stream may be forced twice, and then gives the same element or the same end again.
        Some(chain(self.share(element), self.share(end), true))
    }

    /// The results of `f` on the elements of a list or a stream.
    fn map(&mut self, f: &Value, sequence: &Value, is_lazy: bool) -> Value {
        let elements = self.spine(sequence, is_lazy).elements;
        self.apply(f, vec![elements])
    }

    /// The elements, which `keep` sees too.
    fn filter(&mut self, keep: &Value, sequence: &Value, is_lazy: bool) -> Value {
        let elements = self.spine(sequence, is_lazy).elements;
        let elements = self.share(elements);
        self.apply(keep, vec![elements.clone()]);
        elements
    }

    fn elements(&mut self, list: &Value) -> Value {
        self.spine(list, false).elements
    }

    /// What comes after the first pair of a list or a stream.
    fn next(&mut self, sequence: &Value, is_lazy: bool) -> Value {
        let tail = self.table.element(sequence, Some(1));
        if is_lazy { self.apply(&tail, Vec::new()) } else { tail }
    }

    fn spine(&mut self, sequence: &Value, is_lazy: bool) -> Spine {
        let (table, mut spine) = (self.table, Spine::default());
        let (mut pending, mut seen) = (vec![sequence.clone()], FxHashSet::default());
        while let Some(sequence) = pending.pop()
            && table.spend(1 + sequence.members.len())
        {
            if table.unknown_kinds(&sequence).intersects(Kinds::INDEXABLE) {
                spine.elements.unknown = Kinds::all();
                spine.tails.unknown = Kinds::all();
                self.next(&Value::anything(), is_lazy);
            }
            spine.tails.unknown |= sequence.unknown;
            for member in &sequence.members {
                let whole = Value::from(member.clone());
                spine.elements = spine.elements.or(table.element(&whole, Some(0)));
                match member {
                    Member::New(new)
                        if let New::Chain(chain) = &**new
                            && chain.is_lazy == is_lazy =>
                    {
                        pending.push(chain.end.clone());
                    }
                    // A new array of another length is no pair, so it can only be the last tail.
                    Member::New(_) if table.length(member) == Some(2) => {
                        pending.push(self.next(&whole, is_lazy));
                    }
                    _ => {
                        if matches!(*member, Member::Checked(_, form) if seen.insert(form)) {
                            pending.push(self.next(&whole, is_lazy));
                        }
                        spine.tails = spine.tails.or(whole);
                    }
                }
            }
        }
        spine
    }
}
