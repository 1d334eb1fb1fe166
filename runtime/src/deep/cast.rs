//! What a [`Checker`] can be asked of a value: to cast it, or only to say whether it has a type.
//!
//! A cast that a glance or a mark settles ends here, and so does that of a function to one arrow. All
//! else starts a [`Walk`]. So `1` passes `number | List<number>` at once, and `list(1)` is walked the
//! first time. The invariant is that only a cast leaves marks and guards, and a question leaves no trace.

use super::view::View;
use super::walk::{Purpose, Stacks, Walk};
use super::{Checker, Context, Contract, Form, TypeId};
use crate::heap::Mark;
use crate::value::{Header, Kind, Value};
use crate::{Cause, Descriptor};

impl<'a> Checker<'a> {
    /// Gives `value`, or a guard for it, if it meets the contract.
    #[inline]
    pub fn cast(
        &mut self,
        value: Value,
        contract: Contract,
        context: Context,
    ) -> Result<Value, Cause> {
        let ty = self.ty(contract.ty);
        if ty.is_dynamic
            || value.is_in(&ty.shape)
            || self.deep.has_passed(self.mark_of(value), contract.ty)
        {
            return Ok(value);
        }
        if let (Kind::Function, [Form::Function(arrows)]) = (value.kind(), &ty.forms[..])
            && arrows.iter().all(|it| Descriptor::of(value).accepts().admits(it.parameters.len()))
        {
            return self.guard(value, contract);
        }
        self.walk(value, contract, context, &mut View::default())
    }

    /// [`Self::cast`] of the data in a view. A function that it proposes may be replaced by a guard.
    pub(super) fn walk(
        &mut self,
        value: Value,
        contract: Contract,
        context: Context,
        view: &mut View,
    ) -> Result<Value, Cause> {
        let stacks = std::mem::take(&mut self.deep.stacks);
        let mut walk = Walk::new(self, *view, Purpose::Cast(contract.supplier.check), stacks);
        let passed = walk.cast(value, contract, context)?;
        (*view, self.deep.stacks) = walk.end();
        Ok(passed)
    }

    /// Whether nothing that can be seen now keeps `value` out of a type.
    pub(super) fn may_have(&mut self, value: Value, ty: TypeId) -> Result<bool, Cause> {
        self.may_have_in(View::default(), value, ty)
    }

    /// The same for the data in a view.
    pub(super) fn may_have_in(
        &mut self,
        view: View,
        value: Value,
        ty: TypeId,
    ) -> Result<bool, Cause> {
        self.ask(view, Purpose::Ask { undecided: true }).has(value, ty)
    }

    /// Whether `value` has a type, whatever its functions do and whatever `any` stands for.
    pub(super) fn surely_has(&mut self, value: Value, ty: TypeId) -> Result<bool, Cause> {
        self.ask(View::default(), Purpose::Ask { undecided: false }).has(value, ty)
    }

    /// The index of the form of `ty` that `value` has if it has any, unless it may have several.
    pub(super) fn only_form(
        &mut self,
        view: View,
        value: Value,
        ty: TypeId,
    ) -> Result<Option<usize>, Cause> {
        self.ask(view, Purpose::Ask { undecided: true }).only_form(value, ty)
    }

    fn ask(&mut self, view: View, purpose: Purpose) -> Walk<'_, 'a> {
        Walk::new(self, view, purpose, Stacks::default())
    }

    #[inline]
    pub(super) fn mark_of(&self, value: Value) -> Mark {
        if takes_marks(value) { self.machine.heap.marks.get(value.address()) } else { Mark(0) }
    }
}

/// A record with no fields is too small for a mark, and a large one never moves or is on a cycle.
#[inline(always)]
pub(super) fn takes_marks(value: Value) -> bool {
    match value.kind() {
        Kind::Pair | Kind::Array => true,
        Kind::Record => value.header().count() > 0 && !value.header().has(Header::LARGE),
        _ => false,
    }
}
