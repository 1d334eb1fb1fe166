//! What the shortcuts need to know of each type, mark and ticket, in a form that is quick to ask.

use super::{Deep, Form, Memory, Tables, Type, TypeId};
use crate::{Value, layout};

/// A set of kinds, by their [`Kind::bit`](crate::Kind::bit).
#[derive(Clone, Copy)]
pub(super) struct Kinds(u16);

impl Kinds {
    const NONE: Self = Self(0);
    pub const ALL: Self = Self(u16::MAX);

    /// Those whose values all pass a cast to a type, with nothing done to them.
    pub fn passing(ty: &Type) -> Self {
        if ty.is_dynamic { Self::ALL } else { Self(ty.shape.kinds) }
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub fn has(self, value: Value) -> bool {
        self.0 & value.kind_bit() != 0
    }
}

#[derive(Clone, Copy)]
pub(super) struct OfType {
    pub passing: Kinds,
    /// Its bit in [`OfMark::passed`]. Only the first 64 types of data have one.
    pub bit: u64,
    pub form: OnlyForm,
}

#[derive(Clone, Copy)]
pub(super) enum OnlyForm {
    Pair([TypeId; 2]),
    Function,
    /// Another form, or not just one.
    Other,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct OfMark {
    pub passed: u64,
    /// What can be written at the head, at the tail, and further on.
    pub harmless: [Kinds; 3],
}

const _: () = assert!(size_of::<OfMark>() == layout::MARK_ENTRY_STRIDE);

/// It is up to date whenever compiled code runs.
#[derive(Default)]
pub(super) struct Digest {
    pub types: Vec<OfType>,
    pub marks: Vec<OfMark>,
    /// Where those start, for compiled code.
    pub first_mark: usize,
    /// What meets all the demands of each ticket.
    pub tickets: Vec<Kinds>,
    admissions: Vec<u64>,
    /// Where those start, for compiled code.
    pub first_admission: usize,
    bits_given: u32,
}

impl Tables {
    /// Adds to the digest all that is new. The tables only grow.
    #[inline]
    pub(super) fn digest_news(&mut self) {
        let Digest { types, marks, tickets, admissions, .. } = &self.digest;
        let Deep { memories, tickets: demands, routines, .. } = &self.deep;
        let known = types.len() + marks.len() + tickets.len() + admissions.len();
        if known < self.types.len() + memories.lists.len() + demands.lists.len() + routines.len() {
            self.digest.catch_up(&self.types, &self.deep);
        }
    }
}

impl Digest {
    #[cold]
    fn catch_up(&mut self, types: &[Type], deep: &Deep) {
        for ty in &types[self.types.len()..] {
            let form = match &ty.forms[..] {
                [Form::Tuple(parts)] if let [head, tail] = parts[..] => {
                    OnlyForm::Pair([head, tail])
                }
                [Form::Function(_)] => OnlyForm::Function,
                _ => OnlyForm::Other,
            };
            let is_of_data = ty.forms.iter().any(|form| !matches!(form, Form::Function(_)));
            let bit = if is_of_data { self.spare_bit() } else { 0 };
            self.types.push(OfType { passing: Kinds::passing(ty), bit, form });
        }
        for memories in &deep.memories.lists[self.marks.len()..] {
            let mut mark = OfMark { passed: 0, harmless: [Kinds::ALL; 3] };
            for memory in memories.iter() {
                let &Memory::Passed { ty, form, .. } = memory else { continue };
                mark.passed |= self.types[ty.0 as usize].bit;
                let form = types[ty.0 as usize].forms.get(form);
                for (index, harmless) in mark.harmless.iter_mut().enumerate() {
                    // The last stands for all later indices, on which the parts of a tuple differ.
                    let is_uniform = index < 2 || matches!(form, Some(Form::Array(_)));
                    let part = form.filter(|_| is_uniform).and_then(|form| form.element(index));
                    let passing = part.map(|part| self.types[part.0 as usize].passing);
                    *harmless = harmless.and(passing.unwrap_or(Kinds::NONE));
                }
            }
            self.marks.push(mark);
        }
        self.first_mark = self.marks.as_ptr().expose_provenance();
        for demands in &deep.tickets.lists[self.tickets.len()..] {
            let each = demands.iter().map(|(demand, _)| self.types[demand.ty.0 as usize].passing);
            self.tickets.push(each.fold(Kinds::ALL, Kinds::and));
        }
        for routine in &deep.routines[self.admissions.len()..] {
            let (passing, ticket) =
                routine.as_ref().map_or(([Kinds::NONE; _], 0), |it| (it.passing, it.ticket.0));
            let doubted = layout::admission_bits(passing.map(|kinds| !kinds.0));
            self.admissions.push(u64::from(ticket) << 32 | u64::from(doubted));
        }
        self.first_admission = self.admissions.as_ptr().expose_provenance();
    }

    fn spare_bit(&mut self) -> u64 {
        self.bits_given += 1;
        1_u64.checked_shl(self.bits_given - 1).unwrap_or(0)
    }
}
