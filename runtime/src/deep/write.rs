//! Holding marked data to its types when it is written.

use super::walk::Proposal;
use super::{Breach, Checker, Demand, Fault, Form, Memory, Occasion, Party, TypeId};
use crate::array::Indexable;
use crate::heap::Mark;
use crate::{Cause, Described, Kind, Value};

impl Form {
    /// The type of the element at `index`, if its values have one.
    pub(super) fn element(&self, index: usize) -> Option<TypeId> {
        match self {
            Self::Tuple(parts) => parts.get(index).copied(),
            &Self::Array(element) => Some(element),
            _ => None,
        }
    }
}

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
                let supplier = Party { check, site, is_first: false };
                self.keep_type(&mut write, Demand { ty, supplier, user: None }, form)?;
            }
        }
        if index > Indexable::of(object).len() {
            let mark = self.deep.with(self.mark_of(object), Memory::Holes);
            self.machine.heap.marks.set(object.address(), mark);
        }
        Ok(write.value)
    }

    /// Checks that an object will still have the type of `demand`, whose form at `form` it has now.
    #[inline]
    fn keep_type(
        &mut self,
        write: &mut Proposal,
        demand: Demand,
        form: usize,
    ) -> Result<(), Cause> {
        let (forms, occasion) = (&self.ty(demand.ty).forms, Occasion::Write(write.index as u32));
        let part = match forms.get(form) {
            Some(own @ (Form::Tuple(_) | Form::Array(_))) => own.element(write.index),
            // Each part of an intersection has left a mark of its own.
            Some(Form::All(_)) if forms.len() == 1 => return Ok(()),
            _ => return self.check_afresh(write, demand),
        };
        if write.value.kind() == Kind::Function {
            // A guard would hold it to this member of the union, though it may belong to another.
            let others = forms.iter().enumerate().filter(|it| it.0 != form);
            for ty in others.filter_map(|(_, other)| other.element(write.index)) {
                if self.may_have(write.value, ty)? {
                    return self.check_afresh(write, demand);
                }
            }
        }
        let outcome = match part {
            Some(ty) => self.cast(write.value, Demand { ty, ..demand }, occasion),
            None => {
                let value = Described::new(self.machine.host(), write.value);
                let (blamed, fault) = (demand.supplier, Fault::Surplus);
                Err(Cause::Breach(Box::new(Breach { blamed, occasion, value, path: None, fault })))
            }
        };
        match outcome {
            Ok(value) => write.value = value,
            Err(Cause::Breach(breach)) if forms.len() > 1 => {
                self.check_afresh(write, demand).map_err(|cause| match cause {
                    Cause::Breach(_) => Cause::Breach(breach),
                    other => other,
                })?;
            }
            Err(cause) => return Err(cause),
        }
        Ok(())
    }

    /// Checks the object as the write would leave it, which may be another member of its union.
    #[cold]
    fn check_afresh(&mut self, write: &mut Proposal, demand: Demand) -> Result<(), Cause> {
        let (object, before) = (write.object, self.mark_of(write.object));
        let others = self.without(before, demand.ty);
        self.machine.heap.marks.set(object.address(), others);
        let (occasion, value) = (Occasion::Write(write.index as u32), write.value);
        let Err(cause) = self.walk(object, demand, occasion, Some(write)) else { return Ok(()) };
        self.machine.heap.marks.set(object.address(), before);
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
