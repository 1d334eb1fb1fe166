//! The common cases, which need no walk: a value that has passed before, a new pair whose parts
//! have, and a call or a write that brings only such values. Each says no when in doubt.

use super::guard::duties_of;
use super::walk::takes_marks;
use super::{Demand, Form, Memory, Tables, Ticket, TypeId};
use crate::array::Indexable;
use crate::heap::{Heap, Mark};
use crate::{Descriptor, Kind, Machine, Value};

/// How many layers of pairs under a new one may be new too.
const NEW_LAYERS: u32 = 2;

/// What all the calls of the guards with one list of duties have in common, if each duty is a plain arrow.
pub(super) struct Routine {
    /// Each argument's index, with a type that it must have.
    pub arguments: Box<[(usize, TypeId)]>,
    pub ticket: Ticket,
}

impl Tables {
    #[inline(always)]
    fn knows(&self, heap: &Heap, value: Value, id: TypeId) -> bool {
        let ty = &self.types[id.0 as usize];
        match value.kind() {
            kind if ty.is_dynamic || ty.shape.kinds & kind.bit() != 0 => true,
            Kind::Function => {
                let duties = self.deep.duties.get(duties_of(value));
                duties.iter().any(|duty| duty.ty == id && duty.user.is_none())
            }
            _ if takes_marks(value) => self.deep.has_passed(heap.marks.get(value.address()), id),
            _ => ty.shape.contains(value),
        }
    }

    /// Marks a pair if its parts have passed, or are such pairs within so many more layers.
    fn mark_pair(
        &mut self,
        heap: &mut Heap,
        value: Value,
        ty: TypeId,
        check: u32,
        layers: u32,
    ) -> bool {
        let (Kind::Pair, [Form::Tuple(parts)]) =
            (value.kind(), &self.types[ty.0 as usize].forms[..])
        else {
            return false;
        };
        let (pair @ Indexable::Pair(_), &[head, tail]) = (Indexable::of(value), &parts[..]) else {
            return false;
        };
        for (part, ty) in [(pair.get(0), head), (pair.get(1), tail)] {
            let passes = self.knows(heap, part, ty)
                || layers > 0 && self.mark_pair(heap, part, ty, check, layers - 1);
            if !passes {
                return false;
            }
        }
        let memory = Memory::Passed { ty, form: 0, check };
        heap.marks.set(value.address(), self.deep.with(heap.marks.get(value.address()), memory));
        true
    }

    /// As [`Self::knows`] for an argument, which if it is a function needs a guard that blames otherwise.
    #[inline(always)]
    fn knows_argument(&self, heap: &Heap, value: Value, ty: TypeId) -> bool {
        value.kind() != Kind::Function && self.knows(heap, value, ty)
    }
}

impl Machine {
    /// Makes the cast of `check`, whose value has no user yet, if that is quickly done.
    #[inline(always)]
    pub(crate) fn cast_quickly(&mut self, value: Value, ty: TypeId, check: u32) -> bool {
        let (Some(tables), heap) = (&mut self.deep, &mut self.heap) else { return false };
        tables.knows(heap, value, ty) || tables.mark_pair(heap, value, ty, check, NEW_LAYERS)
    }

    #[inline(always)]
    pub(crate) fn redeem_quickly(&mut self, ticket: Ticket, value: Value) -> bool {
        let demands = self.deep.as_ref().map(|tables| &tables.deep.tickets.get(ticket.0)[..]);
        let Some(&[(Demand { ty, supplier, user: None }, _)]) = demands else { return false };
        self.cast_quickly(value, ty, supplier.check)
    }

    /// The ticket for a call of `guard`, if its arguments need nothing done to them.
    #[inline(always)]
    pub(crate) fn enter_quickly(&self, guard: Value, arguments: [Value; 3]) -> Option<Ticket> {
        // With a rest parameter, it may have been given another number than its type has.
        let tables = self.deep.as_ref().filter(|_| !Descriptor::of(guard).accepts().rest)?;
        let routine = tables.deep.routines.get(duties_of(guard) as usize)?.as_ref()?;
        let mut wanted = routine.arguments.iter();
        wanted
            .all(|&(at, ty)| tables.knows_argument(&self.heap, arguments[at], ty))
            .then_some(routine.ticket)
    }

    /// Whether a write can go ahead with nothing else done.
    #[inline(always)]
    pub(crate) fn write_quickly(&self, object: Value, index: usize, value: Value) -> bool {
        let mark = self.heap.marks.get(object.address());
        let allows = |tables: &Tables, memory: &Memory| {
            let &Memory::Passed { ty, form, .. } = memory else { return true };
            match tables.types[ty.0 as usize].forms.get(form) {
                Some(Form::Tuple(parts)) => {
                    parts.get(index).is_some_and(|&it| tables.knows(&self.heap, value, it))
                }
                Some(&Form::Array(element)) => tables.knows(&self.heap, value, element),
                _ => false,
            }
        };
        let keeps_types =
            |it: &Tables| it.deep.memories(mark).iter().all(|memory| allows(it, memory));
        index <= Indexable::of(object).len()
            && (mark == Mark::default() || self.deep.as_deref().is_some_and(keeps_types))
    }
}
