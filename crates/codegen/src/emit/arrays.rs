//! Reading, writing and growing arrays.
//!
//! An access goes through a *view*: the address of the array's storage, and its *reach*, which is the
//! number of elements there. The index is compared as an unsigned integer, and a number that is no
//! index becomes a huge one. So one comparison finds the usual case:
//!
//! ```text
//! a[i] = x      if i < reach:          storage[i] = x
//!               else if i < capacity:  storage[i] = x; length = reach = i + 1
//!               else:                  call the runtime, which grows the array or fails
//! ```
//!
//! The storage past the length is always full of holes, so the second case has no gap to fill.

use castoff_core::Kinds;
use castoff_opt::Repr;
use castoff_opt::ir::{Block, Instruction, Value};
use castoff_opt::memory::Format;
use castoff_runtime::layout::{NEAR_INDICES, Packing, WORD};
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::Emitter;
use super::blocks::Blocks;
use super::registers::Words;
use super::tags::tag_bits;

// The collector must keep the storage of every literal beside its array, or `view_array` would miss it.
const _: () = assert!(castoff_opt::MOST_OPERANDS + 1 < layout::ROW_WORDS);

/// The words of elements that `[]` starts with room for, since it is about to be filled.
const EMPTY_WORDS: usize = 4;
/// From 2⁵² on, the last bit of a double counts ones.
const BIAS: f64 = (1u64 << 52) as f64;
/// The words of an array and the header of its storage.
const OVERHEAD: usize = 5;

pub fn packing(format: Format) -> Packing {
    match format {
        Format::Tagged => Packing::Values,
        Format::Flags => Packing::Flags,
        Format::Integers(width) => Packing::Integers { shift: width as u8 },
    }
}

/// The words that the elements of an array literal take.
fn element_words(literal: &Instruction) -> usize {
    match literal.arguments.len() {
        0 => EMPTY_WORDS,
        length => packing(literal.format).words(length),
    }
}

/// The bytes of an array literal with its storage.
pub fn array_size(literal: &Instruction) -> i64 {
    (OVERHEAD + element_words(literal)) as i64 * i64::from(WORD)
}

/// An address, as a base and an offset.
type Address = (ir::Value, i32);

/// The doubles that have been turned into indices, each with its integer. That is used again only
/// in a block that the conversion dominates.
#[derive(Default)]
pub struct Indices(FxHashMap<Value, (Block, ir::Value)>);

impl Indices {
    fn get(&self, double: Value, blocks: &Blocks<'_>) -> Option<ir::Value> {
        self.0.get(&double).filter(|&&(home, _)| blocks.has_run(home)).map(|&(_, word)| word)
    }

    fn insert(&mut self, double: Value, word: ir::Value, blocks: &Blocks<'_>) {
        self.0.insert(double, (blocks.current(), word));
    }
}

impl Emitter<'_> {
    /// An array with its storage right after it, where the collector keeps it.
    pub(super) fn make_array(&mut self, literal: Value) -> ir::Value {
        let literal = &self.function.values[literal];
        let (format, elements, size) = (literal.format, &literal.arguments, element_words(literal));
        let packing = packing(format);
        let capacity = (size * WORD as usize) >> packing.shift();
        let (start, array) = self.reservation.claim(OVERHEAD + size);
        let offset = array + layout::ARRAY_SIZE;
        let header = self.b.word(packing.header(capacity));
        self.b.store(start, offset, header);
        let first = offset + layout::STORAGE_ELEMENTS;
        let blank = self.b.word(packing.blank());
        for word in (elements.len() << packing.shift()) / WORD as usize..size {
            self.b.store(start, first + word as i32 * WORD, blank);
        }
        for (index, &element) in (0..).zip(elements) {
            let word = self.packed(element, format);
            self.store_element(format, (start, first + (index << packing.shift())), word);
        }
        let storage =
            self.b.ins().iadd_imm_s(start, tag_bits(layout::TAG_OBJECT) as i64 + i64::from(offset));
        let (length, no_table) = (self.b.word(elements.len() as u64), self.b.word(layout::NULL));
        for (at, word) in (0..).zip([length, storage, length, no_table]) {
            self.b.store(start, array + at * WORD, word);
        }
        self.b.ins().iadd_imm_s(start, tag_bits(layout::TAG_ARRAY) as i64 + i64::from(array))
    }

    /// A value as an array of this format holds it.
    pub(super) fn packed(&mut self, value: Value, format: Format) -> ir::Value {
        match format {
            Format::Tagged => self.storable(value),
            Format::Flags => self.tagged(value),
            Format::Integers(width) => self.convert(value, Repr::Element(width)),
        }
    }

    fn load_element(&mut self, read: Value, (base, offset): Address) -> ir::Value {
        let Instruction { format, repr, .. } = self.function.values[read];
        let flags = MemFlagsData::trusted();
        match packing(format).shift() {
            0 => self.b.ins().sload8(I64, flags, base, offset),
            1 => self.b.ins().sload16(I64, flags, base, offset),
            2 => self.b.ins().sload32(flags, base, offset),
            _ => self.b.load_as(repr, base, offset),
        }
    }

    fn store_element(&mut self, format: Format, (base, offset): Address, word: ir::Value) {
        let flags = MemFlagsData::trusted();
        match packing(format).shift() {
            0 => self.b.ins().istore8(flags, word, base, offset),
            1 => self.b.ins().istore16(flags, word, base, offset),
            2 => self.b.ins().istore32(flags, word, base, offset),
            _ => self.b.ins().store(flags, word, base, offset),
        };
    }

    /// Makes a write whose index is within the storage.
    fn write_element(
        &mut self,
        write: Value,
        storage: ir::Value,
        index: ir::Value,
        word: ir::Value,
    ) {
        let Instruction { format, ref arguments, .. } = self.function.values[write];
        let (base, offset) = self.element_address(write, storage, index);
        if format == Format::Tagged {
            self.write(base, offset, word, self.needs_barrier(arguments[3]));
        } else {
            self.store_element(format, (base, offset), word);
        }
    }

    /// The address of the storage of the array at `address`. Cranelift would fold a subtraction of
    /// the tag into each later address, at the cost of a register.
    pub(super) fn storage(&mut self, address: ir::Value) -> ir::Value {
        let storage = self.b.load(address, layout::ARRAY_STORAGE);
        self.b.ins().bxor_imm_s(storage, tag_bits(layout::TAG_OBJECT) as i64)
    }

    /// The address of the storage and, if asked for, how many elements can be reached from there. For
    /// what `pair` made that is none, which leaves every access to the runtime.
    pub(super) fn view_array(&mut self, view: Value, with_reach: bool) -> Words {
        let Instruction { ref arguments, class, .. } = self.function.values[view];
        let (word, may_be_pair) =
            (self.tagged(arguments[0]), self.ty(arguments[0]).kinds.contains(Kinds::PAIR));
        let address = if may_be_pair {
            self.b.ins().band_imm_s(word, layout::ADDRESS_MASK as i64)
        } else {
            self.b.ins().bxor_imm_s(word, tag_bits(layout::TAG_ARRAY) as i64)
        };
        let storage = if self.module.fixed_classes.contains(&class) {
            self.b.ins().iadd_imm_s(address, i64::from(layout::ARRAY_SIZE))
        } else {
            self.storage(address)
        };
        if !with_reach {
            return smallvec![storage];
        }
        let mut reach = self.b.load(address, layout::ARRAY_REACH);
        if may_be_pair {
            let (is_array, none) = (self.has_tag(word, layout::TAG_ARRAY), self.b.word(0));
            reach = self.b.ins().select(is_array, reach, none);
        }
        smallvec![storage, reach]
    }

    /// Whether [`Self::index`] gives the number itself, whatever it is.
    fn is_exact(&self, index: Value) -> bool {
        self.ty(index).range.is_integer() || self.is_held_as_integer(index)
    }

    /// A number as an integer, which is beyond every bound if the number is no index.
    pub(super) fn index(&mut self, index: Value) -> ir::Value {
        if self.is_exact(index) {
            return self.convert(index, Repr::Integer);
        }
        self.double_as_index(index)
    }

    /// The same by way of a double. Adding 2⁵² to one leaves its integer part in the low bits.
    pub(super) fn double_as_index(&mut self, index: Value) -> ir::Value {
        let origin = self.function.origin(index);
        if let Some(word) = self.indices.get(origin, &self.blocks) {
            return word;
        }
        let number = self.convert(index, Repr::Float);
        let usual = |this: &mut Self, rare| {
            let bias = this.b.ins().f64const(BIAS);
            let biased = this.b.ins().fadd(number, bias);
            let rounded = this.b.ins().fsub(biased, bias);
            let is_exact = this.b.ins().fcmp(FloatCC::Equal, rounded, number);
            this.b.expect(is_exact, rare);
            let bits = this.change(biased, Repr::Float, Repr::Tagged);
            this.b.ins().bxor_imm_s(bits, BIAS.to_bits() as i64)
        };
        let word = self.either(usual, |this| this.b.word(u64::MAX));
        self.indices.insert(origin, word, &self.blocks);
        word
    }

    pub(super) fn expect_below(
        &mut self,
        index: ir::Value,
        bound: ir::Value,
        otherwise: ir::Block,
    ) {
        let is_below = self.b.ins().icmp(IntCC::UnsignedLessThan, index, bound);
        self.b.expect(is_below, otherwise);
    }

    /// Where the element is that an instruction reads or writes.
    fn element_address(&mut self, access: Value, storage: ir::Value, index: ir::Value) -> Address {
        let Instruction { format, ref arguments, .. } = self.function.values[access];
        let (range, shift) = (self.ty(arguments[2]).range, packing(format).shift());
        if let Some(near) = range.single().filter(|_| range.within(0.0, NEAR_INDICES.into())) {
            return (storage, layout::STORAGE_ELEMENTS + ((near as i32) << shift));
        }
        let offset =
            if shift == 0 { index } else { self.b.ins().ishl_imm_u(index, i64::from(shift)) };
        (self.b.ins().iadd(storage, offset), layout::STORAGE_ELEMENTS)
    }

    pub(super) fn reaches(&mut self, arguments: &[Value]) -> ir::Value {
        let (view, index) = (self.words(arguments[0]), self.index(arguments[1]));
        self.b.ins().icmp(IntCC::UnsignedLessThan, index, view[1])
    }

    pub(super) fn slot_value(&mut self, read: Value, arguments: &[Value]) -> ir::Value {
        let (view, index) = (self.words(arguments[0]), self.convert(arguments[2], Repr::Integer));
        let address = self.element_address(read, view[0], index);
        self.load_element(read, address)
    }

    pub(super) fn set_slot(&mut self, write: Value, arguments: &[Value]) {
        let (view, index) = (self.words(arguments[0]), self.convert(arguments[2], Repr::Integer));
        let word = self.packed(arguments[3], self.function.values[write].format);
        self.write_element(write, view[0], index, word);
    }

    pub(super) fn element(&mut self, read: Value, arguments: &[Value]) -> ir::Value {
        let (view, index) = (self.words(arguments[0]), self.index(arguments[2]));
        let usual = |this: &mut Self, rare| {
            this.expect_below(index, view[1], rare);
            let address = this.element_address(read, view[0], index);
            this.load_element(read, address)
        };
        self.either(usual, |this| {
            let array = this.peek_word(arguments[1]);
            let (entry, index) = if this.is_exact(arguments[2]) {
                (entry!(element_at(_, _)), index)
            } else {
                (entry!(element(_, _)), this.peek(arguments[2]))
            };
            this.store_site(Some(arguments[3]));
            this.call_stub(entry, [array, index]);
            let machine = this.b.machine();
            this.b.load_as(this.function.values[read].repr, machine, layout::MACHINE_RESULT)
        })
    }

    pub(super) fn set_element(&mut self, write: Value, arguments: &[Value]) {
        let (view, index) = (self.words(arguments[0]), self.index(arguments[2]));
        let word = self.packed(arguments[3], self.function.values[write].format);
        let (beyond, full) = (self.b.cold_block(), self.b.cold_block());
        let mut join = self.open_join(write);
        self.expect_below(index, view[1], beyond);
        self.write_element(write, view[0], index, word);
        self.arrive(&mut join, None);

        self.resume(&join, beyond);
        let array = self.peek_word(arguments[1]);
        if self.ty(arguments[1]).kinds.contains(Kinds::PAIR) {
            let is_array = self.has_tag(array, layout::TAG_ARRAY);
            self.b.expect(is_array, full);
        }
        let capacity = self.capacity(view[0]);
        self.expect_below(index, capacity, full);
        self.write_element(write, view[0], index, word);
        self.lengthen(write, array, index);
        self.arrive(&mut join, None);

        self.resume(&join, full);
        let (entry, index) = if self.is_exact(arguments[2]) {
            (entry!(set_element_at(_, _, _)), index)
        } else {
            (entry!(set_element(_, _, _)), self.peek(arguments[2]))
        };
        self.call_and_collect(write, entry, [array, index, word], Some(arguments[4]));
        self.arrive(&mut join, None);
        self.close_join(join);
    }

    /// Gives an array the length that a loop is about to give it. A view that reaches so far already
    /// needs nothing, and only the runtime can make a larger storage.
    pub(super) fn extend(&mut self, at: Value, arguments: &[Value]) {
        let (view, bottom, top) =
            (self.words(arguments[0]), self.index(arguments[2]), self.index(arguments[3]));
        let (beyond, full) = (self.b.cold_block(), self.b.cold_block());
        let mut join = self.open_join(at);
        self.expect_below(top, view[1], beyond);
        self.arrive(&mut join, None);

        self.resume(&join, beyond);
        let (array, capacity) = (self.peek_word(arguments[1]), self.capacity(view[0]));
        self.expect_below(top, capacity, full);
        self.lengthen(at, array, top);
        self.arrive(&mut join, None);

        self.resume(&join, full);
        self.call_and_collect(
            at,
            entry!(extend(_, _, _)),
            [array, bottom, top],
            Some(arguments[4]),
        );
        self.arrive(&mut join, None);
        self.close_join(join);
    }

    fn capacity(&mut self, storage: ir::Value) -> ir::Value {
        self.b.ins().uload32(MemFlagsData::trusted(), storage, layout::STORAGE_CAPACITY)
    }

    /// Makes `index`, which is within the storage and beyond the reach, the last of an array, and
    /// brings up to date each view that may be of that array.
    fn lengthen(&mut self, write: Value, array: ir::Value, index: ir::Value) {
        let (address, length) =
            (self.untag(array, layout::TAG_ARRAY), self.b.ins().iadd_imm_s(index, 1));
        self.b.store(address, layout::ARRAY_REACH, length);
        self.b.store(address, layout::ARRAY_LENGTH, length);
        self.registers.lengthen(&self.function.values[write], length);
    }

    pub(super) fn length(&mut self, array: Value) -> ir::Value {
        let word = self.tagged(array);
        let load = |this: &mut Self| {
            let address = this.untag(word, layout::TAG_ARRAY);
            this.b.load(address, layout::ARRAY_LENGTH)
        };
        if !self.ty(array).kinds.contains(Kinds::PAIR) {
            return load(self);
        }
        let usual = |this: &mut Self, rare| {
            let is_array = this.has_tag(word, layout::TAG_ARRAY);
            this.b.expect(is_array, rare);
            load(this)
        };
        self.either(usual, |this| {
            let length = this.call_rarely(entry!(array_length(_)), [word], None);
            this.change(length, Repr::Tagged, Repr::Integer)
        })
    }
}
