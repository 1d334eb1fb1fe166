//! Holding marked data to its types when it is written, as a monotonic reference is held.
//!
//! The invariant is that an object has each type that its mark names, so a read needs no cast. A write
//! is therefore checked before it happens, against each of those types, and the writer is blamed.
//!
//! As a rule only the new value is cast, to the type of its place. If that fails and the type is a
//! union, the whole object is checked as the write would leave it: `set_head(p, "off")` takes `p` from
//! the first member of `Pair<"on", number> | Pair<"off", number>` to the second.

use super::view::{Proposal, View};
use super::{Breach, Checker, Context, Contract, Fault, Form, Memory, Party, TypeId};
use crate::array::Indexable;
use crate::heap::Mark;
use crate::{Cause, Described, Kind, Value};

impl Checker<'_> {
    /// Checks a write that is about to happen at `site`. Gives what to write: `value` or its guard.
    #[inline]
    pub fn write(
        &mut self,
        object: Value,
        index: usize,
        value: Value,
        site: u32,
    ) -> Result<Value, Cause> {
        let (mut write, mark) = (Proposal { object, index, value }, self.mark_of(object));
        for at in 0..self.deep.memories(mark).len() {
            if let Memory::Passed { ty, form, check } = self.deep.memories(mark)[at] {
                self.deep.work.charge(check, |work| work.writes += 1);
                let supplier = Party { check, site, is_first: false };
                self.keep_type(&mut write, Contract { ty, supplier, user: None }, form)?;
            }
        }
        if index > Indexable::of(object).len() {
            let before = self.mark_of(object);
            let after = self.deep.with(before, Memory::Holes);
            self.change_mark(object, before, after);
        }
        Ok(write.value)
    }

    /// Checks that an object will still have the type of `contract`, whose form at `form` it has now.
    #[inline]
    fn keep_type(
        &mut self,
        write: &mut Proposal,
        contract: Contract,
        form: usize,
    ) -> Result<(), Cause> {
        let (forms, context) = (&self.ty(contract.ty).forms, Context::Write(write.index as u32));
        let part = match forms.get(form) {
            Some(own @ (Form::Tuple(_) | Form::Array(_))) => own.element(write.index),
            // Each part of an intersection has left a mark of its own.
            Some(Form::All(_)) if forms.len() == 1 => return Ok(()),
            _ => return self.check_afresh(write, contract),
        };
        if let Some(part) = part
            && self.may_choose_guard(write, contract.ty, form, part)?
        {
            return self.check_afresh(write, contract);
        }
        let outcome = match part {
            Some(ty) => self.cast_written(write, Contract { ty, ..contract }, context),
            None => {
                let value = Described::new(self.machine.host(), write.value);
                let (blamed, fault) = (contract.supplier, Fault::Surplus);
                let ty = contract.ty;
                Err(Breach::of_whole(blamed, context, value, fault, ty))
            }
        };
        match outcome {
            Ok(value) => write.value = value,
            Err(Cause::Breach(breach)) if forms.len() > 1 => {
                self.check_afresh(write, contract).map_err(|cause| match cause {
                    Cause::Breach(_) => Cause::Breach(breach),
                    other => other,
                })?;
            }
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    /// Casts the new value, which may lead back to the object and must then find it as written.
    #[inline]
    fn cast_written(
        &mut self,
        write: &Proposal,
        contract: Contract,
        context: Context,
    ) -> Result<Value, Cause> {
        match write.value.kind() {
            Kind::Pair | Kind::Array | Kind::Record => {
                self.walk(write.value, contract, context, &mut View(Some(*write)))
            }
            _ => self.cast(write.value, contract, context),
        }
    }

    /// Whether a cast of the new value to `part` would guard a function for the member of `ty` at
    /// `form`, though another member may take that value too.
    #[inline]
    fn may_choose_guard(
        &mut self,
        write: &Proposal,
        ty: TypeId,
        form: usize,
        part: TypeId,
    ) -> Result<bool, Cause> {
        let (forms, view) = (&self.ty(ty).forms, View(Some(*write)));
        if forms.len() == 1 || !self.deep.has_arrows(part) {
            return Ok(false);
        }
        for (_, other) in forms.iter().enumerate().filter(|(index, _)| *index != form) {
            let may_take = match other.element(write.index) {
                Some(element) => self.may_have_in(view, write.value, element)?,
                None => matches!(other, Form::All(_) | Form::Not(_)),
            };
            if may_take {
                return self.would_guard(view, write.value, part);
            }
        }
        Ok(false)
    }

    /// Checks the object as the write would leave it, which may be another member of its union.
    #[cold]
    fn check_afresh(&mut self, write: &mut Proposal, contract: Contract) -> Result<(), Cause> {
        let (object, before) = (write.object, self.mark_of(write.object));
        let others = self.without(before, contract.ty);
        self.change_mark(object, before, others);
        let (context, value) = (Context::Write(write.index as u32), write.value);
        let mut view = View(Some(*write));
        let Err(cause) = self.walk(object, contract, context, &mut view) else {
            *write = view.0.unwrap_or(*write);
            return Ok(());
        };
        let Cause::Breach(breach) = cause else { return Err(cause) };
        let value = Described::new(self.machine.host(), value);
        let fault = Fault::Wrong(value.clone());
        Err(Cause::Breach(Box::new(Breach { value, path: None, fault, ..*breach })))
    }

    fn without(&mut self, mark: Mark, forgotten: TypeId) -> Mark {
        let mut memories = self.deep.memories(mark).to_vec();
        memories.retain(|it| !matches!(it, Memory::Passed { ty, .. } if *ty == forgotten));
        Mark(self.deep.memories.number(&memories))
    }
}
