//! `char_at`. A unit of a flat, narrow string is one comparison; the runtime does the rest.

use castoff_opt::Repr;
use castoff_opt::ir::Value;
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;

impl Emitter<'_> {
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
        let flat = self.b.load(address, layout::STRING_FLAT);
        let address = self.b.ins().band_imm_s(flat, layout::ADDRESS_MASK as i64);
        self.b.jump(after, &[address]);

        self.b.switch_to_block(after);
        let address = self.b.append_block_param(after, I64);
        let length = self.b.ins().uload32(MemFlagsData::trusted(), address, layout::STRING_LENGTH);
        let (none, is_narrow) = (self.b.word(0), is_kind(self, address, layout::KIND_LATIN1));
        let units = self.b.ins().iadd_imm_s(address, i64::from(layout::STRING_UNITS));
        [units, self.b.ins().select(is_narrow, length, none)]
    }

    /// Whether the runtime must compare two strings that are no atoms. It need not if they are one,
    /// or differ in length, or are flat and narrow and differ in their first words.
    pub(super) fn may_be_equal(&mut self, strings: [ir::Value; 2]) -> ir::Value {
        const _: () = assert!(layout::KIND_LATIN1 == 0);
        let [a, b] = strings.map(|word| self.untag(word, layout::TAG_STRING));
        let (flags, are_two) = (MemFlagsData::trusted(), self.b.ins().icmp(IntCC::NotEqual, a, b));
        let lengths = [a, b].map(|it| self.b.ins().uload32(flags, it, layout::STRING_LENGTH));
        let kinds = [a, b].map(|it| self.b.ins().uload8(I64, flags, it, layout::STRING_KIND));
        let starts = [a, b].map(|it| self.b.load(it, layout::STRING_UNITS));
        let are_as_long = self.b.ins().icmp(IntCC::Equal, lengths[0], lengths[1]);
        let kinds = self.b.ins().bor(kinds[0], kinds[1]);
        let are_other = self.b.ins().icmp_imm_u(IntCC::NotEqual, kinds, 0);
        let start_alike = self.b.ins().icmp(IntCC::Equal, starts[0], starts[1]);
        let are_alike = self.b.ins().bor(are_other, start_alike);
        let are_close = self.b.ins().band(are_as_long, are_alike);
        self.b.ins().band(are_two, are_close)
    }

    fn load_unit(&mut self, units: ir::Value, index: ir::Value) -> ir::Value {
        let place = self.b.ins().iadd(units, index);
        self.b.ins().uload8(I64, MemFlagsData::trusted(), place, 0)
    }

    /// The atom of one Latin-1 unit.
    pub(super) fn string_of_unit(&mut self, unit: ir::Value) -> ir::Value {
        let offset = self.b.ins().ishl_imm_u(unit, i64::from(layout::UNIT_STRING_STRIDE.ilog2()));
        self.b.ins().iadd_imm_s(offset, self.statics.first_unit as i64)
    }

    pub(super) fn unit(&mut self, arguments: &[Value]) -> ir::Value {
        let (view, index) = (self.words(arguments[0]), self.convert(arguments[2], Repr::Integer));
        self.load_unit(view[0], index)
    }

    pub(super) fn char_at(&mut self, read: Value, arguments: &[Value]) -> ir::Value {
        let (view, string) = (self.words(arguments[0]), arguments[1]);
        let index = self.index(arguments[2]);
        let usual = |this: &mut Self, rare| {
            this.expect_below(index, view[1], rare);
            let unit = this.load_unit(view[0], index);
            Some(this.string_of_unit(unit))
        };
        let unit = self.detour(read, usual, |this| {
            let [string, index] = [string, arguments[2]].map(|value| this.peek(value));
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
