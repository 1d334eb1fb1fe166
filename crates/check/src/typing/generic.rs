//! Instantiates the type parameters of a generic function at a call.
//!
//! A type parameter stands for the union of the values that the arguments supply for it, and for
//! `any` if they supply none. What they supply is found by walking the parameter's type and the
//! argument's side by side.
//!
//! `list_ref` takes a `List<T>` and returns a `T`. In `list_ref(list(1), 0)` the list supplies `1` for
//! `T`, so the call has the type `1`.

use castoff_core::Annotation::{Array, Function, Intersection, Not, Record, Tuple, Union};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Step;
use super::judge::Typed;
use super::types::Form::Plain;
use super::types::{Arrow, Basic, Form, Type, Types};

/// What the arguments of a call supply for each type parameter, by its index.
type Supplied = FxHashMap<usize, Vec<Type>>;

impl Types {
    /// The type of a function of the library when it is applied to `values`.
    pub fn instantiate(&mut self, generic: Type, values: &[Typed]) -> Type {
        let Some(mut arrow) = self.layer(generic).arrow() else { return generic };
        let Some(supplied) = self.supplied(&arrow, values) else {
            return self.substitute(generic, &[]);
        };
        let count = supplied.keys().max().map_or(0, |last| last + 1);
        let arguments: Vec<Type> = (0..count)
            .map(|index| supplied.get(&index).map_or(Type::ANY, |all| self.union(all.clone())))
            .collect();
        // An argument fits a union that it is part of, and a search of the union would be quadratic.
        for parameter in arrow.fixed.parameters.iter_mut().chain(&mut arrow.rest) {
            if self.form(*parameter).parameter().is_some() {
                *parameter = Type::ANY;
            }
        }
        let generic = self.make(arrow);
        self.substitute(generic, &arguments)
    }

    /// The type of a call of one of the user's functions, whose own type parameters are numbered
    /// from `first`.
    pub fn generic_result(&mut self, arrow: &Arrow, first: usize, values: &[Typed]) -> Type {
        let mut supplied = self.supplied(arrow, values).unwrap_or_default();
        supplied.retain(|&index, _| index >= first);
        self.filled(arrow.fixed.result, &supplied)
    }

    /// `ty` with what is supplied, in the places that values only come out of. Elsewhere that would
    /// be too narrow: an array that `cell(0)` returns may well be given a `1`.
    fn filled(&mut self, ty: Type, supplied: &Supplied) -> Type {
        match self.layer(ty) {
            _ if !self.budget.pay(1) => ty,
            Form::Variable(index, ..) => {
                supplied.get(&index).map_or(ty, |all| self.union(all.clone()))
            }
            Plain(Function(mut signature)) => {
                // In `choose(1)(2)`, the second call may supply more for a parameter than the first.
                let open = self.variables_in(signature.parameters.clone());
                let mut settled = supplied.clone();
                settled.retain(|index, _| !open.contains(index));
                signature.result = self.filled(signature.result, &settled);
                self.make(Function(signature))
            }
            Plain(Array(_) | Tuple(_) | Not(_)) | Form::Variadic(..) | Form::Alias(..) => ty,
            form => {
                let form = form.map(|part| self.filled(part, supplied));
                self.make(form)
            }
        }
    }

    /// The indices of the user's type parameters that some types mention.
    fn variables_in(&self, mut pending: Vec<Type>) -> FxHashSet<usize> {
        let mut indices: FxHashSet<usize> = FxHashSet::default();
        let mut seen: FxHashSet<Type> = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            let form = self.form(ty).clone();
            if let Form::Variable(index, ..) = &form {
                indices.insert(*index);
            }
            form.map(|part| {
                pending.push(part);
                part
            });
        }
        indices
    }

    /// None if the budget runs out.
    fn supplied(&mut self, arrow: &Arrow, values: &[Typed]) -> Option<Supplied> {
        let given = values.iter().enumerate().rev();
        let mut pending: Vec<_> =
            given.filter_map(|(index, value)| Some((arrow.parameter(index)?, value.ty))).collect();
        let (mut supplied, mut seen) = (Supplied::default(), FxHashSet::default());
        while let Some((pattern, ty)) = pending.pop() {
            match self.form(pattern).clone() {
                _ if !seen.insert((pattern, ty)) => {}
                Form::Variable(index, ..) => supplied.entry(index).or_default().push(ty),
                form if let Some(index) = form.parameter() => {
                    supplied.entry(index).or_default().push(ty)
                }
                _ if !self.budget.pay(1) => return None,
                Plain(Union(parts) | Intersection(parts)) => {
                    pending.extend(parts.into_iter().map(|part| (part, ty)));
                }
                Form::Alias(_, arguments) if !arguments.is_empty() => {
                    pending.push((self.unfold(pattern), ty));
                }
                form => {
                    let parts = self.parts_of(pattern, &form).into_iter();
                    pending.extend(
                        parts.filter_map(|(part, step)| Some((part, self.project(ty, step)?))),
                    );
                }
            }
        }
        Some(supplied)
    }

    /// The parts of a parameter's type whose values the argument supplies, and the way to each.
    fn parts_of(&mut self, pattern: Type, form: &Form) -> Vec<(Type, Step)> {
        match (form, form.arrow(), self.as_pair(pattern)) {
            (_, Some(arrow), _) => vec![(arrow.fixed.result, Step::Result(None))],
            (.., Some((head, tail))) => vec![(tail, Step::Tail), (head, Step::Head)],
            (Plain(Tuple(parts)), ..) => {
                parts.iter().zip(0..).map(|(&part, at)| (part, Step::Element(Some(at)))).collect()
            }
            (Plain(Record(fields)), ..) => {
                fields.iter().map(|field| (field.annotation, Step::Field(field.name))).collect()
            }
            _ => Vec::new(),
        }
    }
}
