//! Arrays and `char_at`. An index within the dense part is one comparison; the runtime does the rest.

use castoff_core::Kinds;
use castoff_opt::Repr;
use castoff_opt::ir::Value;
use castoff_runtime::layout::WORD;
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;

/// The room that `[]` starts with.
const EMPTY_CAPACITY: usize = 4;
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
        words.extend(elements.iter().map(|&element| self.tagged(element)));
        words.resize_with(1 + capacity, || self.word(layout::UNDEFINED));
        let storage = self.allocate(layout::TAG_OBJECT, &words);
        let (length, no_table) = (self.word(elements.len() as u64), self.word(layout::NULL));
        self.allocate(layout::TAG_ARRAY, &[length, storage, length, no_table])
    }

    /// The address of the first element of the array at `address`.
    pub(super) fn elements(&mut self, address: ir::Value) -> ir::Value {
        let storage = self.load(address, layout::ARRAY_STORAGE);
        let storage = self.untag(storage, layout::TAG_OBJECT);
        self.b.ins().iadd_imm_s(storage, i64::from(WORD))
    }

    /// The address of the first element, and how many can be reached from there. For what `pair`
    /// made that is none, which leaves every access to the runtime.
    pub(super) fn view(&mut self, array: Value) -> [ir::Value; 2] {
        let word = self.tagged(array);
        if !self.ty(array).kinds.contains(Kinds::PAIR) {
            let address = self.untag(word, layout::TAG_ARRAY);
            return [self.elements(address), self.load(address, layout::ARRAY_DENSE)];
        }
        let address = self.b.ins().band_imm_s(word, layout::ADDRESS_MASK as i64);
        let (dense, none) = (self.load(address, layout::ARRAY_DENSE), self.word(0));
        let is_array = self.has_tag(word, layout::TAG_ARRAY);
        [self.elements(address), self.b.ins().select(is_array, dense, none)]
    }

    fn fetch_index(&mut self, index: Value) -> Index {
        let repr = if self.ty(index).range.is_integer() { Repr::Integer } else { Repr::Float };
        Index { word: self.convert(index, repr), repr }
    }

    /// An index as an integer. Control leaves for `otherwise` if it is none.
    fn integer_index(&mut self, index: Index, otherwise: ir::Block) -> ir::Value {
        if index.repr == Repr::Integer {
            index.word
        } else {
            self.exact_integer(index.word, otherwise)
        }
    }

    fn expect_below(&mut self, index: ir::Value, bound: ir::Value, otherwise: ir::Block) {
        let is_below = self.b.ins().icmp(IntCC::UnsignedLessThan, index, bound);
        self.expect(is_below, otherwise);
    }

    fn element_address(&mut self, elements: ir::Value, index: ir::Value) -> ir::Value {
        let offset = self.b.ins().ishl_imm_u(index, i64::from(WORD.ilog2()));
        self.b.ins().iadd(elements, offset)
    }

    pub(super) fn element(&mut self, arguments: &[Value]) -> ir::Value {
        let (view, array) = (self.words(arguments[0]), self.tagged(arguments[1]));
        let (index, site) = (self.fetch_index(arguments[2]), arguments[3]);
        let usual = |this: &mut Self, rare| {
            let index = this.integer_index(index, rare);
            this.expect_below(index, view[1], rare);
            let address = this.element_address(view[0], index);
            this.load(address, 0)
        };
        self.either(usual, |this| {
            let index = this.change(index.word, index.repr, Repr::Tagged);
            this.call_rarely(entry::array_get as _, &[array, index], Some(site))
        })
    }

    pub(super) fn set_element(&mut self, store: Value, arguments: &[Value]) {
        let (view, array) = (self.words(arguments[0]), self.tagged(arguments[1]));
        let (index, word) = (self.fetch_index(arguments[2]), self.tagged(arguments[3]));
        let barrier = self.needs_barrier(arguments[3]);
        let views = &self.roots.across[&store];
        let usual = |this: &mut Self, rare| {
            let index = this.integer_index(index, rare);
            this.expect_below(index, view[1], rare);
            let address = this.element_address(view[0], index);
            this.write(address, 0, word, barrier);
            None
        };
        self.detour(views, usual, |this| {
            let (general, after) = (this.cold_block(), this.cold_block());
            let address = this.append(array, index, general);
            this.write(address, 0, word, barrier);
            this.jump(after, &[]);
            this.b.switch_to_block(general);
            let index = this.change(index.word, index.repr, Repr::Tagged);
            this.call_rarely(entry::array_set as _, &[array, index, word], Some(arguments[4]));
            this.jump(after, &[]);
            this.b.switch_to_block(after);
            views.iter().for_each(|view| this.holdings.entry(*view).or_default().words.clear());
            None
        });
    }

    /// Lengthens an array into its spare room, so that it ends at `index`, and gives the address of
    /// that element. Control leaves for `otherwise` if that is not so simple.
    fn append(&mut self, array: ir::Value, index: Index, otherwise: ir::Block) -> ir::Value {
        let index = self.integer_index(index, otherwise);
        let is_array = self.has_tag(array, layout::TAG_ARRAY);
        self.expect(is_array, otherwise);
        let address = self.untag(array, layout::TAG_ARRAY);
        let length = self.load(address, layout::ARRAY_LENGTH);
        let is_beyond = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
        self.expect(is_beyond, otherwise);
        let table = self.load(address, layout::ARRAY_SPARSE);
        let is_dense = self.equals(table, layout::NULL);
        self.expect(is_dense, otherwise);
        let elements = self.elements(address);
        let capacity = self.b.ins().uload32(
            MemFlagsData::trusted(),
            elements,
            layout::STORAGE_CAPACITY - WORD,
        );
        self.expect_below(index, capacity, otherwise);
        let length = self.b.ins().iadd_imm_s(index, 1);
        self.store(address, layout::ARRAY_DENSE, length);
        self.store(address, layout::ARRAY_LENGTH, length);
        self.element_address(elements, index)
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
            let length = this.call_rarely(entry::array_length as _, &[word], None);
            this.change(length, Repr::Tagged, Repr::Integer)
        })
    }

    /// The address of a string's flat form. Control leaves for `otherwise` unless that exists
    /// already and has one byte to a unit.
    fn latin1(&mut self, string: ir::Value, otherwise: ir::Block) -> ir::Value {
        let is_kind = |this: &mut Self, address: ir::Value, kind: u8| {
            let actual =
                this.b.ins().uload8(I64, MemFlagsData::trusted(), address, layout::STRING_KIND);
            this.equals(actual, kind.into())
        };
        let [indirect, after] = [(); 2].map(|()| self.b.create_block());
        let address = self.b.ins().band_imm_s(string, layout::ADDRESS_MASK as i64);
        let is_flat = is_kind(self, address, layout::KIND_LATIN1);
        self.b.ins().brif(is_flat, after, &[address.into()], indirect, &[]);

        self.b.switch_to_block(indirect);
        let is_flattened = is_kind(self, address, layout::KIND_FLATTENED);
        self.expect(is_flattened, otherwise);
        let flat = self.load(address, layout::STRING_FLAT);
        let address = self.b.ins().band_imm_s(flat, layout::ADDRESS_MASK as i64);
        let is_flat = is_kind(self, address, layout::KIND_LATIN1);
        self.b.ins().brif(is_flat, after, &[address.into()], otherwise, &[]);
        self.b.switch_to_block(after);
        self.b.append_block_param(after, I64)
    }

    pub(super) fn char_at(&mut self, arguments: &[Value]) -> ir::Value {
        let (string, index) = (self.tagged(arguments[0]), self.fetch_index(arguments[1]));
        let usual = |this: &mut Self, rare| {
            let index = this.integer_index(index, rare);
            let address = this.latin1(string, rare);
            let length =
                this.b.ins().uload32(MemFlagsData::trusted(), address, layout::STRING_LENGTH);
            this.expect_below(index, length, rare);
            let place = this.b.ins().iadd(address, index);
            let unit =
                this.b.ins().uload8(I64, MemFlagsData::trusted(), place, layout::STRING_UNITS);
            let offset = this.b.ins().imul_imm_s(unit, i64::from(layout::UNIT_STRING_STRIDE));
            this.b.ins().iadd_imm_s(offset, this.statics.first_unit as i64)
        };
        self.either(usual, |this| {
            let index = this.change(index.word, index.repr, Repr::Tagged);
            this.call_rarely(entry::char_at as _, &[string, index], Some(arguments[2]))
        })
    }
}
