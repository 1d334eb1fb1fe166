//! What compiled code does inline, for an interpreter. Like the entries, these collect nothing, may
//! stop the program, and trust that their operands have passed their casts.

use std::ptr::NonNull;
use std::sync::atomic::Ordering;

use super::attempt;
use crate::array::{Array, Indexable};
use crate::layout::{CLOSURE_CAPTURES, TAG_CLOSURE};
use crate::value::{Address, Kind, Value};
use crate::{Cause, Descriptor, Machine, string};

/// Stops the program as if it had been interrupted.
pub fn abandon(machine: &Machine) -> ! {
    machine.stop(Cause::Interrupted)
}

/// Whether another thread has asked the run to stop.
#[inline]
pub fn is_interrupted(machine: &Machine) -> bool {
    machine.stack_limit.load(Ordering::Relaxed) == usize::MAX
}

/// `pair(head, tail)`.
#[inline]
pub fn pair(machine: &mut Machine, head: Value, tail: Value) -> Value {
    attempt(machine, |machine| machine.heap.pair(head, tail))
}

/// The element of a pair or an array at an index.
#[inline]
pub fn element(array: Value, index: usize) -> Value {
    Indexable::of(array).get(index)
}

/// An array literal.
pub fn array(machine: &mut Machine, elements: &[Value]) -> Value {
    attempt(machine, |machine| Array::new(&mut machine.heap, elements)).0
}

/// A closure of the function that the machine keeps this descriptor for.
pub fn closure(machine: &mut Machine, function: NonNull<Descriptor>, captures: &[Value]) -> Value {
    let closure = attempt(machine, |machine| machine.heap.allocate(1 + captures.len()));
    closure.set(Value::raw(Address::of(function.as_ptr()).0));
    closure.plus(1).slice_mut(captures.len()).copy_from_slice(captures);
    Value::tagged(TAG_CLOSURE, closure)
}

/// What a closure holds at an index.
#[inline]
pub fn capture(closure: Value, index: usize) -> Value {
    closure.field(CLOSURE_CAPTURES).plus(index).get()
}

/// The descriptor of a closure's function.
#[inline]
pub fn descriptor(closure: Value) -> Descriptor {
    Descriptor::of(closure)
}

/// Whether a closure can be called with so many arguments.
#[inline]
pub fn accepts(closure: Value, count: usize) -> bool {
    Descriptor::of(closure).accepts().admits(count)
}

/// `left === right`.
#[inline]
pub fn same(machine: &mut Machine, left: Value, right: Value) -> bool {
    match (left.kind(), right.kind()) {
        (Kind::Number, _) => left.float() == right.float(),
        (Kind::String, Kind::String) if left != right => {
            attempt(machine, |machine| string::equal(&mut machine.heap, left, right))
        }
        _ => left == right,
    }
}
