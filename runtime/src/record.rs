//! Immutable records: keys and values by turns, in the order in which the keys were added.
//!
//! Keys are literals, and equal literals are the same value, so keys are compared as words.

use crate::Limit;
use crate::heap::Heap;
use crate::layout::KIND_RECORD;
use crate::value::Value;

/// Each key with its value.
pub(crate) fn fields<'a>(record: Value) -> &'a [[Value; 2]] {
    record.address().plus(1).slice(record.header().count() / 2)
}

pub(crate) fn new(heap: &mut Heap, fields: &[[Value; 2]]) -> Result<Value, Limit> {
    heap.object(KIND_RECORD, fields.len() * 2, fields.as_flattened())
}

pub(crate) fn get(record: Value, key: Value) -> Value {
    fields(record).iter().find(|field| field[0] == key).map_or(Value::UNDEFINED, |field| field[1])
}

/// Changes a field in place, to a value that no program can tell from the one it has.
pub(crate) fn replace(heap: &mut Heap, record: Value, key: Value, value: Value) {
    if let Some(at) = fields(record).iter().position(|field| field[0] == key) {
        heap.store(record.address().plus(2 + 2 * at), value);
    }
}

pub(crate) fn with(
    heap: &mut Heap,
    record: Value,
    key: Value,
    value: Value,
) -> Result<Value, Limit> {
    let mut fields = fields(record).to_vec();
    match fields.iter_mut().find(|field| field[0] == key) {
        Some(field) => field[1] = value,
        None => fields.push([key, value]),
    }
    new(heap, &fields)
}

pub(crate) fn without(heap: &mut Heap, record: Value, key: Value) -> Result<Value, Limit> {
    let kept: Vec<_> = fields(record).iter().copied().filter(|field| field[0] != key).collect();
    new(heap, &kept)
}
