//! Whether casting a value to a type would put a guard on some function inside it, if the value had
//! never been cast before.
//!
//! This matters for unions. If a value fits two members, and one of them would guard a function,
//! the cast cannot know which contract to hold that function to.
//!
//! The walk cannot answer from the functions that it meets. It stops at objects that are marked
//! already, and which those are depends on the casts that an analysis has removed. So this search
//! goes on past marks. It skips each type with no arrow inside, and each part that fits several
//! members of its own union, since such a part never gets a guard.
//!
//! `pair(f, 1)` would get a guard as a `Pair<() => number, number>`, and none as a `Pair<any, number>`.
//! The invariant is that the answer is the same whatever marks `pair(f, 1)` has.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::view::View;
use super::{Checker, Form, Type, TypeId};
use crate::{Cause, Value, record};

/// The types in a form that may give guards. A complement only asks about its inner type.
fn guarding_parts(form: &Form) -> Vec<TypeId> {
    if matches!(form, Form::Not(_)) { Vec::new() } else { form.parts() }
}

/// Extends `has_arrows`, which says of each type whether it may give a guard, to all the `types`.
pub(super) fn find_arrows(types: &[Type], has_arrows: &mut Vec<bool>) {
    let (mut users, mut pending) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
    for (index, ty) in types.iter().enumerate() {
        if ty.forms.iter().any(|form| matches!(form, Form::Function(_))) {
            pending.push(index);
        }
        for part in ty.forms.iter().flat_map(guarding_parts) {
            users.entry(part.index()).or_default().push(index);
        }
    }
    has_arrows.resize(types.len(), false);
    while let Some(index) = pending.pop() {
        has_arrows[index] = true;
        pending.extend(users.remove(&index).unwrap_or_default());
    }
}

impl Checker<'_> {
    /// Whether the values of a form may hold functions that it would guard.
    pub(super) fn form_has_arrows(&self, form: &Form) -> bool {
        matches!(form, Form::Function(_))
            || guarding_parts(form).iter().any(|&it| self.deep.has_arrows(it))
    }

    /// Whether a function in `value` would be guarded for `ty`.
    pub(super) fn would_guard(
        &mut self,
        view: View,
        value: Value,
        ty: TypeId,
    ) -> Result<bool, Cause> {
        self.find_function(view, vec![(value, ty)])
    }

    /// The same for one form.
    pub(super) fn form_would_guard(
        &mut self,
        view: View,
        value: Value,
        form: &Form,
    ) -> Result<bool, Cause> {
        let mut parts = Vec::new();
        Ok(self.open(view, value, form, &mut parts) || self.find_function(view, parts)?)
    }

    fn find_function(
        &mut self,
        view: View,
        mut pending: Vec<(Value, TypeId)>,
    ) -> Result<bool, Cause> {
        let mut seen = FxHashSet::default();
        while let Some(goal @ (value, id)) = pending.pop() {
            self.count_step()?;
            let ty = self.ty(id);
            if !self.deep.has_arrows(id) || value.is_among(ty.passing()) || !seen.insert(goal) {
                continue;
            }
            if let Some(form) = self.only_form(view, value, id)?
                && self.open(view, value, &ty.forms[form], &mut pending)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a form, which `value` fits at a glance, is a function's. If not, its parts are added.
    fn open(
        &self,
        view: View,
        value: Value,
        form: &Form,
        parts: &mut Vec<(Value, TypeId)>,
    ) -> bool {
        match form {
            Form::Function(_) => return true,
            Form::All(types) => parts.extend(types.iter().map(|&ty| (value, ty))),
            Form::Tuple(types) => {
                parts.extend(
                    types.iter().enumerate().map(|(at, &ty)| (view.element(value, at), ty)),
                );
            }
            &Form::Array(ty) => parts.extend(view.elements(value).into_iter().map(|it| (it, ty))),
            Form::Record(fields) => {
                parts.extend(fields.iter().map(|it| (record::get(value, it.name), it.annotation)));
            }
            Form::Not(_) => {}
        }
        false
    }
}
