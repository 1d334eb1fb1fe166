//! Lab 5: one comparison for each kind, and a load behind a branch for what may be a pair.

use castoff_core::{Kinds, Shape};
use castoff_runtime::layout::*;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

/// Emits an `i8` that is 1 if `word`, a tagged value of one of the `possible` kinds, has `shape`.
pub fn lower_cast(
    builder: &mut FunctionBuilder<'_>,
    word: Value,
    possible: Kinds,
    shape: &Shape,
) -> Value {
    if possible.within(shape.kinds) {
        return builder.ins().iconst(I8, 1);
    }
    let mut tests: Vec<Value> =
        (possible & shape.kinds).iter().map(|kind| has_kind(builder, word, kind)).collect();
    if shape.pairs {
        tests.extend((possible & Kinds::INDEXABLE).iter().map(|kind| is_pair(builder, word, kind)));
    }
    let any = tests.into_iter().reduce(|a, b| builder.ins().bor(a, b));
    any.unwrap_or_else(|| builder.ins().iconst(I8, 0))
}

fn has_kind(builder: &mut FunctionBuilder<'_>, word: Value, kind: Kinds) -> Value {
    let tags = |first: u64, last: u64| (first << TAG_SHIFT, last << TAG_SHIFT | ADDRESS_MASK);
    let (least, greatest) = match kind {
        Kinds::NUMBER => {
            return builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, word, FIRST_TAGGED as i64);
        }
        Kinds::PAIR => tags(TAG_PAIR, TAG_PAIR),
        Kinds::ARRAY => tags(TAG_ARRAY, TAG_ARRAY),
        Kinds::FUNCTION => tags(TAG_CLOSURE, TAG_CLOSURE),
        Kinds::RECORD => tags(TAG_OBJECT, TAG_OBJECT),
        Kinds::STRING => tags(TAG_STRING, TAG_ATOM),
        Kinds::NULL => (NULL, NULL),
        Kinds::TRUE => (TRUE, TRUE),
        Kinds::FALSE => (FALSE, FALSE),
        _ => (UNDEFINED, UNDEFINED),
    };
    // A word below the range wraps round to above it, so one comparison tests both ends.
    let offset = builder.ins().iadd_imm_s(word, least.wrapping_neg() as i64);
    builder.ins().icmp_imm_s(IntCC::UnsignedLessThanOrEqual, offset, (greatest - least) as i64)
}

/// Whether `word` has `kind`, which is that of a pair or an array, and its length is now two.
fn is_pair(builder: &mut FunctionBuilder<'_>, word: Value, kind: Kinds) -> Value {
    let (look, done) = (builder.create_block(), builder.create_block());
    let has_kind = has_kind(builder, word, kind);
    builder.ins().brif(has_kind, look, &[], done, &[has_kind.into()]);

    builder.switch_to_block(look);
    let (offset, condition, operand) = match kind {
        Kinds::PAIR => (PAIR_HEAD, IntCC::NotEqual, GROWN),
        _ => (ARRAY_LENGTH, IntCC::Equal, 2),
    };
    let address = builder.ins().band_imm_s(word, ADDRESS_MASK as i64);
    let field = builder.ins().load(I64, MemFlagsData::new(), address, offset);
    let answer = builder.ins().icmp_imm_s(condition, field, operand as i64);
    builder.ins().jump(done, &[answer.into()]);

    builder.switch_to_block(done);
    builder.append_block_param(done, I8)
}
