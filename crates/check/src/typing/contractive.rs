//! Finds the aliases that never say what their values are.
//!
//! A recursive type must be *contractive*: it may mention itself only inside a constructor, which is a
//! pair, list, array, record or function type. One that reaches itself through unions, intersections
//! and negations alone would unfold for ever.
//!
//! ```js
//! type A = number | A;          // refused
//! type B = Pair<number, B>;     // contractive
//! ```
//!
//! A depth-first search follows each alias as far as the first constructor, and has found a fault if
//! it meets an alias that it is still inside.

use castoff_core::Annotation;
use castoff_syntax::MAX_NESTING;
use rustc_hash::FxHashMap;

use super::types::Form::Plain;
use super::types::{AliasId, Form, Type, Types};

/// What is wrong with an alias.
#[derive(Clone, Copy)]
pub enum Fault {
    Circular,
    TooDeep,
}

/// Some of `aliases`, such that the others are contractive once these mean `any`.
pub fn faulty_aliases(
    types: &Types,
    aliases: impl Iterator<Item = AliasId>,
) -> FxHashMap<AliasId, Fault> {
    let (exposed, faults) = Default::default();
    let mut search = Search { types, exposed, faults };
    for alias in aliases {
        search.exposed_parameters(alias, 0);
    }
    search.faults
}

struct Search<'a> {
    types: &'a Types,
    /// For each alias, its parameters that stand inside no constructor, or none while they are sought.
    exposed: FxHashMap<AliasId, Option<Vec<usize>>>,
    faults: FxHashMap<AliasId, Fault>,
}

impl Search<'_> {
    fn exposed_parameters(&mut self, alias: AliasId, depth: u32) -> Vec<usize> {
        let fault = match self.exposed.get(&alias) {
            Some(Some(exposed)) => return exposed.clone(),
            Some(None) => Fault::Circular,
            None if depth > MAX_NESTING => Fault::TooDeep,
            None => {
                self.exposed.insert(alias, None);
                let mut exposed = Vec::new();
                self.visit(self.types.aliases[alias].meaning, depth, &mut exposed);
                exposed.sort_unstable();
                exposed.dedup();
                self.exposed.insert(alias, Some(exposed.clone()));
                return exposed;
            }
        };
        self.faults.insert(alias, fault);
        Vec::new()
    }

    fn visit(&mut self, ty: Type, depth: u32, exposed: &mut Vec<usize>) {
        let depth = depth + 1;
        match self.types.form(ty) {
            form if let Some(index) = form.parameter() => exposed.push(index),
            Plain(Annotation::Union(parts)) | Plain(Annotation::Intersection(parts)) => {
                parts.iter().for_each(|&part| self.visit(part, depth, exposed))
            }
            Plain(Annotation::Not(part)) => self.visit(*part, depth, exposed),
            Form::Alias(alias, arguments) => {
                for index in self.exposed_parameters(*alias, depth) {
                    self.visit(arguments[index], depth, exposed);
                }
            }
            _ => {}
        }
    }
}
