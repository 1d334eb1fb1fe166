//! What the shortcuts need to know of each type, mark and coercion, as sets of bits.
//!
//! The tables of [`Deep`] are lists, which take a loop to search. This cache answers the usual
//! questions with one load and one test, which compiled code can also make by itself. The mark of an
//! object that has passed `Pair<number, string | null>` has this entry:
//!
//! ```text
//! passed      the bit of that type
//! harmless    number at the head, string or null at the tail, nothing further on
//! ```
//!
//! A write is *harmless* if the kind of the new value is enough to show that the object keeps its
//! types.
//!
//! The invariant is that the cache has an entry for all that is in the tables whenever compiled code
//! runs. The tables only grow, so no entry ever changes.

use castoff_values::Kinds;
use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::{Deep, Form, Memory, Tables, Type, TypeId};
use crate::{Kind, layout};

#[derive(Clone, Copy)]
pub(super) struct OfType {
    pub passing: Kinds,
    /// Its bit in [`OfMark::passed`]. Only the first 64 types with forms have one.
    pub bit: u64,
    pub form: OnlyForm,
}

/// The one form that a value can have, or how to tell it.
#[derive(Clone, Copy)]
pub(super) enum OnlyForm {
    Pair([TypeId; 2]),
    /// Several pairs, whose heads are different constants.
    TaggedPairs,
    Array(TypeId),
    Record,
    Function,
    /// Any other forms.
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

/// What compiled code reads of a guard's list of contracts.
#[derive(Clone, Copy)]
#[repr(C)]
struct OfContracts {
    /// See [`layout::flat_check_bits`].
    flat_check: u64,
    /// The bits of the types to which a cast would leave the guard as it is.
    passed: u64,
}

const _: () = assert!(size_of::<OfContracts>() == layout::CONTRACTS_ENTRY_STRIDE);

/// It is up to date whenever compiled code runs.
#[derive(Default)]
pub(super) struct Cache {
    pub types: Vec<OfType>,
    pub marks: Vec<OfMark>,
    /// Where those start, for compiled code.
    pub first_mark: usize,
    /// What meets all the contracts of each coercion.
    pub coercions: Vec<Kinds>,
    contracts: Vec<OfContracts>,
    /// Where those start, for compiled code.
    pub first_contracts: usize,
    bits_given: u32,
}

impl Tables {
    /// Adds to the cache all that is new. The tables only grow.
    #[inline]
    pub(super) fn update_cache(&mut self) {
        let Cache { types, marks, coercions, contracts: lists, .. } = &self.cache;
        let Deep { memories, coercions: contracts, function_coercions, .. } = &self.deep;
        let known = types.len() + marks.len() + coercions.len() + lists.len();
        if known
            < self.types.len()
                + memories.lists.len()
                + contracts.lists.len()
                + function_coercions.len()
        {
            self.cache.catch_up(&self.types, &self.deep);
        }
    }
}

/// Whether all these are pairs, and the head of a value tells which it may be.
fn are_tagged(types: &[Type], forms: &[Form]) -> bool {
    let mut tags = FxHashSet::default();
    forms.iter().all(|form| {
        let Form::Tuple(parts) = form else { return false };
        let [head, _] = parts[..] else { return false };
        let head = &types[head.index()];
        // A string of the program's text has one word, but zero has two.
        head.forms.is_empty()
            && head.passing().is_empty()
            && head.shape.literals.iter().all(|&tag| tag.kind() == Kind::String && tags.insert(tag))
    })
}

impl Cache {
    #[cold]
    fn catch_up(&mut self, types: &[Type], deep: &Deep) {
        for ty in &types[self.types.len()..] {
            let form = match &ty.forms[..] {
                [Form::Tuple(parts)] if let [head, tail] = parts[..] => {
                    OnlyForm::Pair([head, tail])
                }
                [Form::Function(_)] => OnlyForm::Function,
                &[Form::Array(element)] => OnlyForm::Array(element),
                [Form::Record(_)] => OnlyForm::Record,
                forms @ [_, _, ..] if are_tagged(types, forms) => OnlyForm::TaggedPairs,
                _ => OnlyForm::Other,
            };
            let bit = if ty.forms.is_empty() { 0 } else { self.spare_bit() };
            self.types.push(OfType { passing: ty.passing(), bit, form });
        }
        for memories in &deep.memories.lists[self.marks.len()..] {
            let mut mark = OfMark { passed: 0, harmless: [Kinds::all(); 3] };
            for memory in memories.iter() {
                let &Memory::Passed { ty, form, .. } = memory else { continue };
                mark.passed |= self.types[ty.index()].bit;
                let passing = |part: TypeId| self.types[part.index()].passing;
                // The last stands for all later indices, so it asks of one that no tuple has.
                for (harmless, index) in mark.harmless.iter_mut().zip([0, 1, usize::MAX]) {
                    *harmless &= types[ty.index()].harmless(form, index, passing);
                }
            }
            self.marks.push(mark);
        }
        self.first_mark = self.marks.as_ptr().expose_provenance();
        for contracts in &deep.coercions.lists[self.coercions.len()..] {
            let each =
                contracts.iter().map(|(contract, _)| self.types[contract.ty.index()].passing);
            self.coercions.push(each.fold(Kinds::all(), Kinds::intersection));
        }
        for (number, function_coercion) in
            (0..).zip(&deep.function_coercions).skip(self.contracts.len())
        {
            let (passing, coercion) = function_coercion
                .as_ref()
                .map_or(([Kinds::empty(); _], 0), |it| (it.passing, it.coercion.0));
            let doubted = layout::flat_check_bits(passing.map(|kinds| !kinds));
            let flat_check = u64::from(coercion) << 32 | u64::from(doubted);
            let unused = deep.contracts.get(number).iter().filter(|it| it.user.is_none());
            let passed = unused.fold(0, |bits, it| bits | self.types[it.ty.index()].bit);
            self.contracts.push(OfContracts { flat_check, passed });
        }
        self.first_contracts = self.contracts.as_ptr().expose_provenance();
    }

    fn spare_bit(&mut self) -> u64 {
        self.bits_given += 1;
        1_u64.checked_shl(self.bits_given - 1).unwrap_or(0)
    }
}
