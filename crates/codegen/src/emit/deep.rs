//! What deep casts ask inline: whether a function is a guard, whether a call of one brings plain
//! values that pass, and whether data or a function have passed a type. The rest is left to the runtime.

use castoff_core::{AnnotationId, Kinds};
use castoff_opt::STRUCTURED;
use castoff_opt::ir::{Block, Value};
use castoff_opt::op::{Job, Op, Service};
use castoff_runtime::layout;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use super::tags::tag_bits;

impl Emitter<'_> {
    pub(super) fn is_guard(&mut self, closure: Value) -> ir::Value {
        let word = self.tagged(closure);
        let (descriptor, flags) = (self.descriptor(word), ir::MemFlagsData::trusted());
        self.b.ins().load(ir::types::I8, flags, descriptor, layout::DESCRIPTOR_IS_GUARD)
    }

    pub(super) fn plain(&mut self, guard: Value) -> ir::Value {
        let word = self.tagged(guard);
        let address = self.untag(word, layout::TAG_CLOSURE);
        self.b.load(address, layout::GUARD_PLAIN)
    }

    /// [`Job::EnterFlat`], whose entry is not called if the kinds of the arguments show that they pass.
    pub(super) fn enter_flat(
        &mut self,
        operands: &[Value],
        words: &[ir::Value],
        entry: u64,
    ) -> ir::Value {
        let kinds: Vec<Kinds> = operands[1..].iter().map(|&it| self.ty(it).kinds).collect();
        // Unless an analysis has proved them, such arguments are likely to need a closer look.
        if self.module.guarded.is_none() && kinds.iter().any(|it| it.intersects(STRUCTURED)) {
            return self.b.call_address(entry, words);
        }
        let brought = layout::flat_check_bits(std::array::from_fn(|at| kinds[at]));
        let usual = |this: &mut Self, rare| {
            let (descriptor, flags) = (this.descriptor(words[0]), MemFlagsData::trusted());
            let arity = this.b.ins().uload32(flags, descriptor, layout::DESCRIPTOR_ARITY);
            let is_fixed =
                this.b.ins().icmp_imm_u(IntCC::NotEqual, arity, i64::from(layout::VARIADIC));
            this.b.expect(is_fixed, rare);
            let entry = this.contracts_entry(words[0]);
            let flat_check = this.b.load(entry, 0);
            let doubted = this.b.ins().band_imm_s(flat_check, i64::from(brought));
            let passes = this.equals(doubted, 0);
            this.b.expect(passes, rare);
            this.b.ins().ushr_imm_u(flat_check, 32)
        };
        self.either(usual, |this| this.b.call_address(entry, words))
    }

    /// The address of the entry for the contracts of a guard.
    fn contracts_entry(&mut self, guard: ir::Value) -> ir::Value {
        let guard = self.untag(guard, layout::TAG_CLOSURE);
        let table = self.b.word(self.statics.shortcuts().contracts as u64);
        let (contracts, table) =
            (self.b.load(guard, layout::GUARD_CONTRACTS), self.b.load(table, 0));
        self.item(table, contracts, layout::CONTRACTS_ENTRY_STRIDE)
    }

    /// [`Op::Expected`].
    pub(super) fn expected(&mut self, guard: Value) -> ir::Value {
        let word = self.tagged(guard);
        let entry = self.contracts_entry(word);
        let flat_check = self.b.load(entry, 0);
        self.b.ins().ushr_imm_u(flat_check, 32)
    }

    /// Branches on whether a closure is a guard that has a type, or is proved to need none.
    pub(super) fn test_guard(
        &mut self,
        closure: Value,
        ty: AnnotationId,
        yes: ir::Block,
        no: ir::Block,
    ) {
        let (word, flags) = (self.tagged(closure), MemFlagsData::trusted());
        let (descriptor, [guard, plain]) =
            (self.descriptor(word), [(); 2].map(|()| self.b.create_block()));
        let is_guard =
            self.b.ins().load(ir::types::I8, flags, descriptor, layout::DESCRIPTOR_IS_GUARD);
        self.b.ins().brif(is_guard, guard, &[], plain, &[]);

        self.b.switch_to_block(plain);
        let is_proved =
            self.b.ins().load(ir::types::I8, flags, descriptor, layout::DESCRIPTOR_IS_PROVED);
        self.b.ins().brif(is_proved, yes, &[], no, &[]);

        self.b.switch_to_block(guard);
        let entry = self.contracts_entry(word);
        let passed = self.b.load(entry, size_of::<u64>() as i32);
        let bit = self.statics.shortcuts().bits[self.statics.ty(ty) as usize];
        let has_passed = self.b.ins().band_imm_s(passed, bit as i64);
        self.b.ins().brif(has_passed, yes, &[], no, &[]);
    }

    /// Whether a block is the detour for a write that may not be harmless.
    pub(super) fn only_checks_a_write(&self, block: Block) -> bool {
        let mut ops =
            self.function.blocks[block].body.iter().map(|&it| self.function.values[it].op);
        ops.next() == Some(Op::Service(Service::Deep(Job::Write)))
            && ops.all(|op| matches!(op, Op::Narrow(_)))
    }

    /// Branches on whether a value is a pair or array whose mark has a type.
    pub(super) fn test_mark(
        &mut self,
        value: Value,
        ty: AnnotationId,
        yes: ir::Block,
        no: ir::Block,
    ) {
        let (marks, nursery) = (self.statics.shortcuts(), &self.statics.nursery);
        let (word, kinds) = (self.tagged(value), self.ty(value).kinds);
        let [young, old, found] = [(); 3].map(|()| self.b.create_block());
        for (kind, tag) in [(Kinds::PAIR, layout::TAG_PAIR), (Kinds::ARRAY, layout::TAG_ARRAY)] {
            if kinds.contains(kind) {
                let (first, next) = (tag_bits(tag) + nursery.start as u64, self.b.create_block());
                let offset = self.b.ins().iadd_imm_s(word, first.wrapping_neg() as i64);
                let is_young =
                    self.b.ins().icmp_imm_s(IntCC::UnsignedLessThan, offset, nursery.len() as i64);
                self.b.ins().brif(is_young, young, &[offset.into()], next, &[]);
                self.b.switch_to_block(next);
            }
        }
        if kinds.within(Kinds::INDEXABLE) {
            self.b.jump(old, &[]);
        } else {
            let tag = self.b.ins().ushr_imm_u(word, i64::from(layout::TAG_SHIFT));
            let [pair, array] = [layout::TAG_PAIR, layout::TAG_ARRAY]
                .map(|wanted| self.b.ins().icmp_imm_s(IntCC::Equal, tag, wanted as i64));
            let is_data = self.b.ins().bor(pair, array);
            self.b.ins().brif(is_data, old, &[], no, &[]);
        }

        self.b.switch_to_block(young);
        let offset = self.b.append_block_param(young, ir::types::I64);
        let grain = self.b.ins().ushr_imm_u(offset, i64::from(layout::MARK_GRAIN_SHIFT));
        let cells = self.b.word(marks.cells as u64);
        let cell = self.item(cells, grain, size_of::<u32>());
        self.b.ins().jump(found, &[cell.into()]);

        self.b.switch_to_block(old);
        let cell = self.old_cell(word, no);
        self.b.ins().jump(found, &[cell.into()]);

        self.b.switch_to_block(found);
        let cell = self.b.append_block_param(found, ir::types::I64);
        let entries = self.b.word(marks.entries as u64);
        let cell = self.b.ins().uload32(MemFlagsData::trusted(), cell, 0);
        let (mark, entries) = (self.b.ins().ushr_imm_u(cell, 1), self.b.load(entries, 0));
        let entry = self.item(entries, mark, layout::MARK_ENTRY_STRIDE);
        let (passed, bit) = (self.b.load(entry, 0), marks.bits[self.statics.ty(ty) as usize]);
        let has_passed = self.b.ins().band_imm_s(passed, bit as i64);
        self.b.ins().brif(has_passed, yes, &[], no, &[]);
    }

    /// The address of the cell for an object outside the nursery, if the directory has its page.
    fn old_cell(&mut self, word: ir::Value, unlisted: ir::Block) -> ir::Value {
        let address = self.b.ins().band_imm_s(word, (1 << layout::TAG_SHIFT) - 1);
        let grain = self.b.ins().ushr_imm_u(address, i64::from(layout::MARK_GRAIN_SHIFT));
        let page = self.b.ins().ushr_imm_u(grain, i64::from(layout::MARK_PAGE.ilog2()));
        let place = self.b.ins().band_imm_s(page, layout::MARK_DIRECTORY as i64 - 1);
        let directory = self.b.word(self.statics.shortcuts().directory as u64);
        let entry = self.item(directory, place, 2 * size_of::<u64>());
        let (number, listed) = (self.b.load(entry, 0), self.b.create_block());
        let is_listed = self.b.ins().icmp(IntCC::Equal, number, page);
        self.b.ins().brif(is_listed, listed, &[], unlisted, &[]);
        self.b.switch_to_block(listed);
        let cells = self.b.load(entry, size_of::<u64>() as i32);
        let index = self.b.ins().band_imm_s(grain, layout::MARK_PAGE as i64 - 1);
        self.item(cells, index, size_of::<u32>())
    }

    /// The address of an item in a table, whose items have a size that is a power of two.
    fn item(&mut self, table: ir::Value, index: ir::Value, size: usize) -> ir::Value {
        let offset = self.b.ins().ishl_imm_u(index, i64::from(size.ilog2()));
        self.b.ins().iadd(table, offset)
    }
}
