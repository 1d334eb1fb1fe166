//! Arrays and `char_at`. An index within the storage is one comparison; the runtime does the rest.

use castoff_core::Kinds;
use castoff_opt::Repr;
use castoff_opt::ir::Value;
use castoff_opt::op::NEAR_INDICES;
use castoff_runtime::layout::WORD;
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use super::tags::tag_bits;

const _: () = assert!(NEAR_INDICES <= layout::NEAR_INDICES);

/// The room that `[]` starts with.
const EMPTY_CAPACITY: usize = 4;
const BIAS: f64 = (1u64 << 52) as f64;
/// The words of an array and the header of its storage.
const OVERHEAD: usize = 5;

fn capacity(length: usize) -> usize {
    if length == 0 { EMPTY_CAPACITY } else { length }
}

/// The bytes of an array literal with its storage.
pub fn array_size(length: usize) -> i64 {
    (OVERHEAD + capacity(length)) as i64 * i64::from(WORD)
}

/// An index that has been fetched into a register.
#[derive(Clone, Copy)]
struct Index {
    word: ir::Value,
    repr: Repr,
}

impl Emitter<'_> {
    pub(super) fn make_array(&mut self, elements: &[Value]) -> ir::Value {
        let capacity = capacity(elements.len());
        let mut words = vec![self.word(layout::STORAGE_HEADER | capacity as u64)];
        words.extend(elements.iter().map(|&element| self.storable(element)));
        words.resize_with(1 + capacity, || self.word(layout::UNDEFINED));
        let storage = self.allocate(layout::TAG_OBJECT, &words);
        let (length, no_table) = (self.word(elements.len() as u64), self.word(layout::NULL));
        let capacity = self.word(capacity as u64);
        self.allocate(layout::TAG_ARRAY, &[capacity, storage, length, no_table])
    }

    /// The address of the storage of the array at `address`. Cranelift would fold a subtraction of
    /// the tag into each later address, at the cost of a register.
    pub(super) fn storage(&mut self, address: ir::Value) -> ir::Value {
        let storage = self.load(address, layout::ARRAY_STORAGE);
        self.b.ins().bxor_imm_s(storage, tag_bits(layout::TAG_OBJECT) as i64)
    }

    /// The address of the storage, and how many elements can be reached from there. For what `pair`
    /// made that is none, which leaves every access to the runtime.
    pub(super) fn view_array(&mut self, array: Value) -> [ir::Value; 2] {
        let word = self.tagged(array);
        if !self.ty(array).kinds.contains(Kinds::PAIR) {
            let address = self.untag(word, layout::TAG_ARRAY);
            return [self.storage(address), self.load(address, layout::ARRAY_CAPACITY)];
        }
        let address = self.b.ins().band_imm_s(word, layout::ADDRESS_MASK as i64);
        let (capacity, none) = (self.load(address, layout::ARRAY_CAPACITY), self.word(0));
        let is_array = self.has_tag(word, layout::TAG_ARRAY);
        [self.storage(address), self.b.ins().select(is_array, capacity, none)]
    }

    fn fetch_index(&mut self, index: Value) -> Index {
        let repr = if self.ty(index).range.is_integer() { Repr::Integer } else { Repr::Float };
        Index { word: self.convert(index, repr), repr }
    }

    /// An index as an integer. If it is none, either control leaves for `otherwise` or the result
    /// is beyond every bound. Adding 2⁵² to a double leaves its integer part in the low bits.
    fn integer_index(&mut self, index: Index, otherwise: ir::Block) -> ir::Value {
        if index.repr == Repr::Integer {
            return index.word;
        }
        let bias = self.b.ins().f64const(BIAS);
        let biased = self.b.ins().fadd(index.word, bias);
        let rounded = self.b.ins().fsub(biased, bias);
        let is_exact = self.b.ins().fcmp(FloatCC::Equal, rounded, index.word);
        self.expect(is_exact, otherwise);
        let bits = self.change(biased, Repr::Float, Repr::Tagged);
        self.b.ins().bxor_imm_s(bits, BIAS.to_bits() as i64)
    }

    fn expect_below(&mut self, index: ir::Value, bound: ir::Value, otherwise: ir::Block) {
        let is_below = self.b.ins().icmp(IntCC::UnsignedLessThan, index, bound);
        self.expect(is_below, otherwise);
    }

    /// The address of an element, as a base and an offset.
    fn element_address(
        &mut self,
        storage: ir::Value,
        index: Value,
        word: ir::Value,
    ) -> (ir::Value, i32) {
        let range = self.ty(index).range;
        if let Some(near) = range.single().filter(|_| range.within(0.0, NEAR_INDICES.into())) {
            return (storage, layout::STORAGE_ELEMENTS + near as i32 * WORD);
        }
        let offset = self.b.ins().ishl_imm_u(word, i64::from(WORD.ilog2()));
        (self.b.ins().iadd(storage, offset), layout::STORAGE_ELEMENTS)
    }

    fn slot_address(&mut self, arguments: &[Value]) -> (ir::Value, i32) {
        let (view, index) = (self.words(arguments[0]), self.convert(arguments[2], Repr::Integer));
        self.element_address(view[0], arguments[2], index)
    }

    pub(super) fn slot_value(&mut self, arguments: &[Value], repr: Repr) -> ir::Value {
        let (address, offset) = self.slot_address(arguments);
        self.load_as(repr, address, offset)
    }

    pub(super) fn set_slot(&mut self, arguments: &[Value]) {
        let (word, (address, offset)) = (self.storable(arguments[3]), self.slot_address(arguments));
        self.write(address, offset, word, self.needs_barrier(arguments[3]));
    }

    pub(super) fn element(&mut self, arguments: &[Value], repr: Repr) -> ir::Value {
        let (view, array) = (self.words(arguments[0]), self.tagged(arguments[1]));
        let (index, site) = (self.fetch_index(arguments[2]), arguments[3]);
        let usual = |this: &mut Self, rare| {
            let index = this.integer_index(index, rare);
            this.expect_below(index, view[1], rare);
            let (address, offset) = this.element_address(view[0], arguments[2], index);
            this.load_as(repr, address, offset)
        };
        self.either(usual, |this| {
            let index = this.change(index.word, index.repr, Repr::Tagged);
            let element = this.call_rarely(entry!(array_get(_, _)), [array, index], Some(site));
            this.change(element, Repr::Tagged, repr)
        })
    }

    pub(super) fn set_element(&mut self, store: Value, arguments: &[Value]) {
        let (view, array) = (self.words(arguments[0]), self.tagged(arguments[1]));
        let (index, word) = (self.fetch_index(arguments[2]), self.storable(arguments[3]));
        let barrier = self.needs_barrier(arguments[3]);
        let live = &self.roots.across[&store];
        let usual = |this: &mut Self, rare| {
            let index = this.integer_index(index, rare);
            this.expect_below(index, view[1], rare);
            let (address, offset) = this.element_address(view[0], arguments[2], index);
            this.write(address, offset, word, barrier);
            this.lengthen(array, index);
            None
        };
        self.detour(live, usual, |this| {
            let index = this.change(index.word, index.repr, Repr::Tagged);
            this.call_and_collect(
                store,
                entry!(array_set(_, _, _)),
                [array, index, word],
                Some(arguments[4]),
            );
            None
        });
    }

    /// Makes an array long enough to have `index`.
    fn lengthen(&mut self, array: ir::Value, index: ir::Value) {
        let (beyond, after) = (self.cold_block(), self.b.create_block());
        let address = self.untag(array, layout::TAG_ARRAY);
        let length = self.load(address, layout::ARRAY_LENGTH);
        let is_within = self.b.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.b.ins().brif(is_within, after, &[], beyond, &[]);
        self.b.switch_to_block(beyond);
        let length = self.b.ins().iadd_imm_s(index, 1);
        self.store(address, layout::ARRAY_LENGTH, length);
        self.jump(after, &[]);
        self.b.switch_to_block(after);
    }

    pub(super) fn length(&mut self, array: Value) -> ir::Value {
        let word = self.tagged(array);
        let load = |this: &mut Self| {
            let address = this.untag(word, layout::TAG_ARRAY);
            this.load(address, layout::ARRAY_LENGTH)
        };
        if !self.ty(array).kinds.contains(Kinds::PAIR) {
            return load(self);
        }
        let usual = |this: &mut Self, rare| {
            let is_array = this.has_tag(word, layout::TAG_ARRAY);
            this.expect(is_array, rare);
            load(this)
        };
        self.either(usual, |this| {
            let length = this.call_rarely(entry!(array_length(_)), [word], None);
            this.change(length, Repr::Tagged, Repr::Integer)
        })
    }

    /// The address of a string's first unit, and how many can be reached from there. That is none
    /// unless the string is flat, or has been flattened, and has one byte to a unit.
    pub(super) fn view_string(&mut self, string: Value) -> [ir::Value; 2] {
        let is_kind = |this: &mut Self, address: ir::Value, kind: u8| {
            let actual =
                this.b.ins().uload8(I64, MemFlagsData::trusted(), address, layout::STRING_KIND);
            this.equals(actual, kind.into())
        };
        let word = self.tagged(string);
        let [indirect, after] = [(); 2].map(|()| self.b.create_block());
        let address = self.b.ins().band_imm_s(word, layout::ADDRESS_MASK as i64);
        let is_flattened = is_kind(self, address, layout::KIND_FLATTENED);
        self.b.ins().brif(is_flattened, indirect, &[], after, &[address.into()]);
        self.b.switch_to_block(indirect);
        let flat = self.load(address, layout::STRING_FLAT);
        let address = self.b.ins().band_imm_s(flat, layout::ADDRESS_MASK as i64);
        self.jump(after, &[address]);

        self.b.switch_to_block(after);
        let address = self.b.append_block_param(after, I64);
        let length = self.b.ins().uload32(MemFlagsData::trusted(), address, layout::STRING_LENGTH);
        let (none, is_narrow) = (self.word(0), is_kind(self, address, layout::KIND_LATIN1));
        let units = self.b.ins().iadd_imm_s(address, i64::from(layout::STRING_UNITS));
        [units, self.b.ins().select(is_narrow, length, none)]
    }

    pub(super) fn char_at(&mut self, read: Value, arguments: &[Value]) -> ir::Value {
        let (view, string) = (self.words(arguments[0]), self.tagged(arguments[1]));
        let (index, live) = (self.fetch_index(arguments[2]), &self.roots.across[&read]);
        let usual = |this: &mut Self, rare| {
            let index = this.integer_index(index, rare);
            this.expect_below(index, view[1], rare);
            let place = this.b.ins().iadd(view[0], index);
            let unit = this.b.ins().uload8(I64, MemFlagsData::trusted(), place, 0);
            let offset =
                this.b.ins().ishl_imm_u(unit, i64::from(layout::UNIT_STRING_STRIDE.ilog2()));
            Some(this.b.ins().iadd_imm_s(offset, this.statics.first_unit as i64))
        };
        let unit = self.detour(live, usual, |this| {
            let index = this.change(index.word, index.repr, Repr::Tagged);
            Some(this.call_and_collect(
                read,
                entry!(char_at(_, _)),
                [string, index],
                Some(arguments[3]),
            ))
        });
        unit.expect("both paths yield a word")
    }
}
