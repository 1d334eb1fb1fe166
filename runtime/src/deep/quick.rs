//! Shortcuts for the common cases, which need no walk.
//!
//! There is a shortcut for:
//!
//! - a value that has passed the type before;
//! - a new pair, record or short array whose parts have passed theirs;
//! - a function like one that has had a guard;
//! - a call or a write that brings only such values.
//!
//! If `xs` has passed `List<number>`, a cast of `pair(1, xs)` to that type tests the kind of `1`,
//! reads the mark of `xs`, and marks one pair. So a list that is cast each time that it grows costs
//! linear time in all.
//!
//! The invariant is that a shortcut never blames. It says yes only where the full check would, and
//! otherwise leaves the value to that check.

use castoff_values::{Field, Kinds, MOST_FLAT_ARGUMENTS};
use cranelift_entity::EntityRef;

use super::cache::{OfType, OnlyForm};
use super::cast::takes_marks;
use super::guard::{Wrapping, contracts_of};
use super::view::Proposal;
use super::{Coercion, Contract, Form, Memory, Party, Tables, TypeId};
use crate::array::Indexable;
use crate::heap::Heap;
use crate::layout::{CLOSURE_DESCRIPTOR, TAG_ARRAY, TAG_CLOSURE, TAG_PAIR};
use crate::value::Address;
use crate::{Descriptor, Kind, Machine, Value, record};

/// How many layers of pairs under a new one may be new too.
pub(super) const NEW_LAYERS: u32 = 24;
/// The longest array that a shortcut looks through. It cannot be interrupted, as a walk can.
const LONGEST_ARRAY: usize = 256;
/// How many of the latest guards are found without hashing.
pub(super) const RECENT_GUARDS: usize = 256;

/// A list of contracts, each a plain arrow, merged into one check of the arguments and one coercion
/// for the result.
pub(super) struct FunctionCoercion {
    /// Each argument's index, with a type that it must have.
    pub arguments: Box<[(usize, TypeId)]>,
    /// What each of the first arguments may be with no closer look.
    pub passing: [Kinds; MOST_FLAT_ARGUMENTS],
    pub coercion: Coercion,
}

/// A [`Party`] in one word, which is passed in a register.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Supplier(u64);

impl From<Party> for Supplier {
    #[inline(always)]
    fn from(Party { check, site, is_first }: Party) -> Self {
        Self(u64::from(check) << 33 | u64::from(is_first) << 32 | u64::from(site))
    }
}

impl Supplier {
    fn check(self) -> u32 {
        (self.0 >> 33) as u32
    }
}

/// A closure, as far as its guard for a contract with no user depends on it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Occurrence {
    descriptor: Address,
    contracts: u32,
    ty: TypeId,
    supplier: Supplier,
}

impl Occurrence {
    #[inline(always)]
    pub fn of(closure: Value, ty: TypeId, supplier: Supplier) -> Self {
        let descriptor = Address(closure.field(CLOSURE_DESCRIPTOR).get().as_raw());
        Self { descriptor, contracts: contracts_of(closure), ty, supplier }
    }

    /// Its place among the recent ones.
    #[inline(always)]
    pub fn slot(self) -> usize {
        let numbers = (self.supplier.0 as u32).wrapping_mul(37).wrapping_add(self.contracts << 4);
        (self.descriptor.0 / size_of::<Descriptor>() + numbers as usize) % RECENT_GUARDS
    }
}

impl Tables {
    #[inline(always)]
    fn knows(&self, heap: &Heap, value: Value, id: TypeId) -> bool {
        let OfType { passing, bit, .. } = self.cache.types[id.index()];
        if value.is_among(passing) {
            true
        } else if bit != 0 && matches!(value.tag(), TAG_PAIR | TAG_ARRAY) {
            let mark = self.cache.marks.get(heap.marks.get(value.address()).0 as usize);
            mark.is_some_and(|mark| mark.passed & bit != 0)
        } else {
            self.knows_otherwise(heap, value, id)
        }
    }

    #[inline(never)]
    fn knows_otherwise(&self, heap: &Heap, value: Value, id: TypeId) -> bool {
        match value.kind() {
            Kind::Function => {
                let contracts = self.deep.contracts.get(contracts_of(value));
                contracts.iter().any(|contract| contract.ty == id && contract.user.is_none())
            }
            _ if takes_marks(value) => self.deep.has_passed(heap.marks.get(value.address()), id),
            _ => value.is_in(&self.types[id.index()].shape),
        }
    }

    /// A value that is not known to have a type, or its guard, if it quickly shows to have it.
    #[inline(always)]
    fn learn(
        &mut self,
        heap: &mut Heap,
        value: Value,
        ty: TypeId,
        by: Supplier,
        layers: u32,
    ) -> Option<Value> {
        match (value.tag(), self.cache.types[ty.index()].form) {
            (TAG_PAIR, OnlyForm::Pair(_)) => {
                self.mark_pair(heap, value, ty, by, layers).then_some(value)
            }
            (TAG_CLOSURE, OnlyForm::Function) => self.guard_again(heap, value, ty, by),
            _ => self.mark_other(heap, value, ty, by, layers).then_some(value),
        }
    }

    /// Marks a tagged pair, an array or a record, if its parts quickly show to have their types.
    #[inline(never)]
    fn mark_other(
        &mut self,
        heap: &mut Heap,
        value: Value,
        ty: TypeId,
        by: Supplier,
        layers: u32,
    ) -> bool {
        let form = match (value.kind(), self.cache.types[ty.index()].form) {
            _ if Some(value) == self.written => None,
            (Kind::Pair, OnlyForm::TaggedPairs) => self.learn_tagged(heap, value, ty, by, layers),
            (Kind::Array, OnlyForm::Array(element)) => {
                let array = Indexable::of(value);
                let passes = array.len() <= LONGEST_ARRAY
                    && array.elements().all(|it| self.knows(heap, it, element));
                passes.then_some(0)
            }
            (Kind::Record, OnlyForm::Record) if takes_marks(value) => {
                self.learn_fields(heap, value, ty, by, layers).then_some(0)
            }
            _ => None,
        };
        let Some(form) = form else { return false };
        self.deep.work.charge(by.check(), |work| work.objects += 1);
        self.remember(heap, value.address(), Memory::Passed { ty, form, check: by.check() });
        true
    }

    /// The index of the form that a pair has, which its head tells.
    fn learn_tagged(
        &mut self,
        heap: &mut Heap,
        pair: Value,
        ty: TypeId,
        by: Supplier,
        layers: u32,
    ) -> Option<usize> {
        let (tag, slot) = (pair.address().get(), pair.address().plus(1));
        if tag == Value::GROWN {
            return None;
        }
        let (form, tail) =
            self.types[ty.index()].forms.iter().enumerate().find_map(|(index, form)| {
                let has_tag = self.types[form.element(0)?.index()].shape.literals.contains(&tag);
                if has_tag { Some((index, form.element(1)?)) } else { None }
            })?;
        let passes =
            self.knows(heap, slot.get(), tail) || self.learn_part(heap, slot, tail, by, layers);
        passes.then_some(form)
    }

    /// Whether the fields of a record have their types, with no new guard among them.
    fn learn_fields(
        &mut self,
        heap: &mut Heap,
        record: Value,
        ty: TypeId,
        by: Supplier,
        layers: u32,
    ) -> bool {
        let mut index = 0;
        while let [Form::Record(fields)] = &self.types[ty.index()].forms[..]
            && let Some(&Field { name, annotation, optional }) = fields.get(index)
        {
            let held = record::get(record, name);
            let passes = match layers.checked_sub(1) {
                _ if held == Value::UNDEFINED => optional,
                _ if self.knows(heap, held, annotation) => true,
                Some(deeper) if held.tag() != TAG_CLOSURE => {
                    self.learn(heap, held, annotation, by, deeper).is_some()
                }
                _ => false,
            };
            if !passes {
                return false;
            }
            index += 1;
        }
        true
    }

    #[inline(always)]
    fn remember(&mut self, heap: &mut Heap, object: Address, memory: Memory) {
        let mark = self.deep.with(heap.marks.get(object), memory);
        heap.marks.set(object, mark);
        if mark.0 as usize >= self.cache.marks.len() {
            self.update_cache();
        }
    }

    /// The same for a part of a pair, whose place any guard takes.
    #[inline(never)]
    fn learn_part(
        &mut self,
        heap: &mut Heap,
        slot: Address,
        ty: TypeId,
        by: Supplier,
        layers: u32,
    ) -> bool {
        let deeper = layers.checked_sub(1);
        let Some(passed) = deeper.and_then(|it| self.learn(heap, slot.get(), ty, by, it)) else {
            return false;
        };
        if passed != slot.get() {
            heap.store(slot, passed);
        }
        true
    }

    /// Marks a pair, and the rest of its list, if their parts have passed. Within so many more
    /// layers, parts are marked and guarded first, and stay so whatever the answer.
    #[inline(always)]
    fn mark_pair(
        &mut self,
        heap: &mut Heap,
        pair: Value,
        ty: TypeId,
        by: Supplier,
        layers: u32,
    ) -> bool {
        let OnlyForm::Pair([head, tail]) = self.cache.types[ty.index()].form else {
            return false;
        };
        // A cycle comes back to the pair at the last power of two (Brent).
        let (mut last, mut landmark, mut length) = (pair, pair, 1_usize);
        loop {
            let [first, second] = [0, 1].map(|index| last.address().plus(index));
            if first.get() == Value::GROWN
                || Some(last) == self.written
                || !(self.knows(heap, first.get(), head)
                    || self.learn_part(heap, first, head, by, layers))
            {
                return false;
            } else if self.knows(heap, second.get(), tail) {
                break;
            } else if tail == ty && second.get().tag() == TAG_PAIR && second.get() != landmark {
                (last, length) = (second.get(), length + 1);
                landmark = if length.is_power_of_two() { last } else { landmark };
            } else if tail != ty && self.learn_part(heap, second, tail, by, layers) {
                break;
            } else {
                return false;
            }
        }
        let memory = Memory::Passed { ty, form: 0, check: by.check() };
        self.deep.work.charge(by.check(), |work| work.objects += length as u64);
        let mut cell = pair.address();
        for _ in 0..length {
            self.remember(heap, cell, memory);
            cell = cell.plus(1).get().address();
        }
        true
    }

    #[inline(always)]
    fn guard_again(
        &self,
        heap: &mut Heap,
        closure: Value,
        ty: TypeId,
        by: Supplier,
    ) -> Option<Value> {
        if Descriptor::of(closure).is_proved
            && matches!(self.cache.types[ty.index()].form, OnlyForm::Function)
        {
            return Some(closure);
        }
        let occurrence = Occurrence::of(closure, ty, by);
        let &(_, made) =
            self.deep.recent_guards.get(occurrence.slot()).filter(|it| it.0 == occurrence)?;
        if made.is_on(closure) {
            return Some(closure);
        }
        let words = heap.nursery.allocate(Wrapping::WORDS)?;
        self.deep.work.charge(by.check(), |work| work.guards += 1);
        Some(made.fill(words, closure))
    }

    /// As [`Self::knows`] for an argument, which if it is a function needs a guard that blames otherwise.
    #[inline(always)]
    fn knows_argument(&self, heap: &Heap, value: Value, ty: TypeId) -> bool {
        value.kind() != Kind::Function && self.knows(heap, value, ty)
    }

    #[inline(never)]
    fn knows_arguments(
        &self,
        heap: &Heap,
        function_coercion: &FunctionCoercion,
        arguments: [Value; MOST_FLAT_ARGUMENTS],
    ) -> bool {
        function_coercion
            .arguments
            .iter()
            .all(|&(at, ty)| self.knows_argument(heap, arguments[at], ty))
    }

    /// Whether `value` has, or quickly shows to have, each type that `object` asks for at `index`.
    #[inline(never)]
    fn allows_write(&mut self, heap: &mut Heap, write: Proposal, site: u32) -> bool {
        let (Proposal { object, index, value }, mut at) = (write, 0);
        let mark = heap.marks.get(object.address());
        while let Some(&memory) = self.deep.memories(mark).get(at) {
            at += 1;
            let Memory::Passed { ty, form, check } = memory else { continue };
            let forms = &self.types[ty.index()].forms;
            let Some(part) = forms.get(form).and_then(|it| it.element(index)) else { return false };
            let is_choice = forms.len() > 1;
            // A function may have the member of a union chosen anew, whatever it has passed.
            if is_choice && self.deep.has_arrows(part) {
                return false;
            } else if self.knows(heap, value, part) {
                continue;
            } else if is_choice || self.new_layers == 0 || value.tag() == TAG_CLOSURE {
                // The program may go on after a failure here, which must then leave no marks.
                return false;
            }
            self.written = Some(object);
            let by = Party { check, site, is_first: false }.into();
            let passed = self.learn(heap, value, part, by, self.new_layers);
            self.written = None;
            if passed.is_none() {
                return false;
            }
        }
        true
    }
}

impl Machine {
    /// Whether a value has already passed a cast to a type, or needs none.
    #[inline(always)]
    pub(crate) fn has_passed(&self, value: Value, ty: TypeId) -> bool {
        value.tag() != TAG_CLOSURE
            && self.deep.as_ref().is_some_and(|tables| tables.knows(&self.heap, value, ty))
    }

    /// Makes a cast whose value has no user yet, if that is quickly done.
    #[inline(always)]
    pub(crate) fn cast_quickly(&mut self, value: Value, ty: TypeId, by: Supplier) -> Option<Value> {
        let tables = self.deep.as_mut()?;
        tables.learn(&mut self.heap, value, ty, by, tables.new_layers)
    }

    /// The same for a function.
    #[inline(always)]
    pub(crate) fn guard_quickly(
        &mut self,
        closure: Value,
        ty: TypeId,
        by: Supplier,
    ) -> Option<Value> {
        self.deep.as_ref()?.guard_again(&mut self.heap, closure, ty, by)
    }

    /// Whether a value meets the contracts of a coercion by its kind.
    #[inline(always)]
    pub(crate) fn needs_no_coercing(&self, coercion: Coercion, value: Value) -> bool {
        let passing = self.deep.as_ref().and_then(|it| it.cache.coercions.get(coercion.0 as usize));
        passing.is_some_and(|&kinds| value.is_among(kinds))
    }

    pub(crate) fn coerce_quickly(&mut self, coercion: Coercion, mut value: Value) -> Option<Value> {
        for index in 0..self.deep.as_ref()?.deep.coercions.get(coercion.0).len() {
            let contract = self.deep.as_ref()?.deep.coercions.get(coercion.0)[index].0;
            let Contract { ty, supplier, user: None } = contract else { return None };
            if !self.has_passed(value, ty) {
                value = self.cast_quickly(value, ty, supplier.into())?;
            }
        }
        Some(value)
    }

    /// The coercion for a call of `guard`, if its arguments need nothing done to them.
    #[inline(always)]
    pub(crate) fn enter_quickly(
        &self,
        guard: Value,
        arguments: [Value; MOST_FLAT_ARGUMENTS],
    ) -> Option<Coercion> {
        // With a rest parameter, it may have been given another number than its type has.
        let tables = self.deep.as_ref().filter(|_| !Descriptor::of(guard).accepts().rest)?;
        let function_coercion =
            tables.deep.function_coercions.get(contracts_of(guard) as usize)?.as_ref()?;
        let mut each = function_coercion.passing.iter().zip(arguments);
        let passes = each.all(|(&kinds, argument)| argument.is_among(kinds))
            || tables.knows_arguments(&self.heap, function_coercion, arguments);
        passes.then_some(function_coercion.coercion)
    }

    /// Whether a write can go ahead with no walk.
    #[inline(always)]
    pub(crate) fn write_quickly(&mut self, object: Value, index: usize, value: Value) -> bool {
        let (Some(tables), mark) = (&mut self.deep, self.heap.marks.get(object.address())) else {
            return false;
        };
        let cache = tables.cache.marks.get(mark.0 as usize);
        !tables.deep.work.is_kept()
            && index <= Indexable::of(object).len()
            && (cache.is_some_and(|it| value.is_among(it.harmless[index.min(2)]))
                || tables.allows_write(
                    &mut self.heap,
                    Proposal { object, index, value },
                    self.site,
                ))
    }
}
