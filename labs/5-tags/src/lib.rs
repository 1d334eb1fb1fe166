//! Lab 5: lower a tagged-value cast to Cranelift IR. The handout is `README.md`.

use castoff_core::{Kinds, Shape};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

/// Emits an `i8` that is 1 if `word`, an `i64` that holds a tagged value of one of the `possible`
/// kinds, has `shape`, and otherwise 0. [`castoff_runtime::layout`] describes the word.
///
/// This version lets every value pass.
pub fn lower_cast(
    builder: &mut FunctionBuilder<'_>,
    word: Value,
    possible: Kinds,
    shape: &Shape,
) -> Value {
    let _ = (word, possible, shape);
    builder.ins().iconst(I8, 1)
}
