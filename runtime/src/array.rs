//! Arrays, and pairs seen as the arrays of two that they are.
//!
//! An array has a dense *storage*, which grows by a factor so that appending takes constant time on
//! average. An element that is far beyond it goes into a [sparse](crate::sparse) table instead:
//!
//! ```text
//!                    length    storage          sparse table
//! a = [1, 2]         2         1, 2
//! a[2] = 3           3         1, 2, 3, holes
//! a[1e9] = 4         1e9 + 1   1, 2, 3, holes   1e9: 4
//! ```
//!
//! The invariant is that an element is in the storage exactly if its index is below the storage's
//! capacity. The table may still have a stale entry for it, which is never read.
//!
//! A pair has no room to grow. A write past its tail makes an array, and leaves in the pair a pointer
//! to that, so the value keeps its identity. Compiled code does the common cases inline, and calls
//! this for the rest.

use crate::Limit;
use crate::heap::{Heap, LARGE_WORDS};
use crate::layout::{
    ARRAY_LENGTH, ARRAY_REACH, ARRAY_SPARSE, ARRAY_STORAGE, KIND_STORAGE, NEAR_INDICES, PAIR_HEAD,
    PAIR_TAIL, Packing, TAG_ARRAY, TAG_PAIR,
};
use crate::sparse::Sparse;
use crate::storage::Storage;
use crate::value::{Header, Value};

/// An element is worth this many holes: a sparse entry takes about as much room as they do.
const HOLES_PER_ELEMENT: usize = 16;
/// What a storage gains beyond half as much again when it grows where it is. That copies nothing,
/// so it can take smaller steps than doubling, but a tiny array should not grow at every write.
const EXTRA_IN_PLACE: usize = 8;
/// The least capacity of a storage that has been copied, for the same reason.
const LEAST_CAPACITY: usize = 4;

/// A pair or an array, seen through any growth.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Indexable {
    Pair(Value),
    Array(Array),
}

impl Indexable {
    /// Views a value that is tagged as a pair or an array.
    #[inline]
    pub fn of(value: Value) -> Self {
        if value.tag() == TAG_ARRAY {
            Self::Array(Array(value))
        } else if value.field(PAIR_HEAD).get() == Value::GROWN {
            Self::Array(Array(value.field(PAIR_TAIL).get()))
        } else {
            Self::Pair(value)
        }
    }

    /// Views `value` if `is_pair` accepts it.
    pub fn pair(value: Value) -> Option<Self> {
        let indexable = matches!(value.tag(), TAG_PAIR | TAG_ARRAY).then(|| Self::of(value));
        indexable.filter(|indexable| indexable.len() == 2)
    }

    pub fn len(self) -> usize {
        match self {
            Self::Pair(_) => 2,
            Self::Array(array) => array.len(),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> Value {
        match self {
            Self::Pair(pair) if index < 2 => pair.address().plus(index).get(),
            Self::Pair(_) => Value::UNDEFINED,
            Self::Array(array) if index < array.capacity() => array.storage().get(index),
            Self::Array(array) => array.sparse().map_or(Value::UNDEFINED, |far| far.get(index)),
        }
    }

    pub fn packing(self) -> Packing {
        match self {
            Self::Pair(_) => Packing::Values,
            Self::Array(array) => array.storage().packing(),
        }
    }

    pub fn elements(self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(move |index| self.get(index))
    }

    /// Changes an element that exists, and moves nothing.
    pub fn replace(self, heap: &mut Heap, index: usize, value: Value) {
        match self {
            Self::Pair(pair) => heap.store(pair.address().plus(index), value),
            Self::Array(array) => array.put(heap, index, value),
        }
    }

    /// The indices from `start` on that may hold an element, if that is far fewer than all.
    pub fn sparse_indices(self, start: usize) -> Option<impl Iterator<Item = usize>> {
        let Self::Array(array) = self else { return None };
        let table = array.sparse().filter(|_| start >= array.capacity())?;
        Some(table.entries().map(|entry| entry.0).filter(move |&index| index >= start))
    }

    #[inline]
    pub fn set(self, heap: &mut Heap, index: usize, value: Value) -> Result<(), Limit> {
        match self {
            Self::Pair(pair) if index < 2 => heap.store(pair.address().plus(index), value),
            Self::Pair(pair) => {
                let array = Array::new(heap, pair.address().slice(2))?;
                array.set(heap, index, value)?;
                pair.field(PAIR_HEAD).set(Value::GROWN);
                heap.store(pair.field(PAIR_TAIL), array.0);
            }
            Self::Array(array) => array.set(heap, index, value)?,
        }
        Ok(())
    }
}

/// A value that is tagged as an array.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Array(pub Value);

impl Array {
    pub fn new(heap: &mut Heap, elements: &[Value]) -> Result<Self, Limit> {
        let storage = heap.object(KIND_STORAGE, elements.len(), elements)?;
        let (array, length) = (heap.allocate(4)?, Value::raw(elements.len()));
        array.slice_mut(4).copy_from_slice(&[length, storage, length, Value::NULL]);
        Ok(Self(Value::tagged(TAG_ARRAY, array)))
    }

    fn len(self) -> usize {
        self.0.field(ARRAY_LENGTH).get().as_raw()
    }

    #[inline]
    fn capacity(self) -> usize {
        self.storage().capacity()
    }

    #[inline]
    fn storage(self) -> Storage {
        Storage(self.0.field(ARRAY_STORAGE).get())
    }

    fn sparse(self) -> Option<Sparse> {
        Some(self.0.field(ARRAY_SPARSE).get()).filter(|&table| table != Value::NULL).map(Sparse)
    }

    #[inline]
    fn set_length(self, length: usize) {
        self.0.field(ARRAY_LENGTH).set(Value::raw(length));
        self.0.field(ARRAY_REACH).set(Value::raw(length.min(self.capacity())));
    }

    fn set(self, heap: &mut Heap, index: usize, value: Value) -> Result<(), Limit> {
        if let Some(holes) = index.checked_sub(self.capacity()) {
            let near = holes <= HOLES_PER_ELEMENT || index < NEAR_INDICES as usize;
            if near || heap.afford_holes(holes) {
                self.extend_dense(heap, index + 1)?;
            } else if self.sparse().is_none_or(Sparse::is_full) {
                self.rebuild_sparse(heap)?;
            }
        }
        self.put(heap, index, value);
        self.set_length(self.len().max(index + 1));
        Ok(())
    }

    /// Adds holes up to `end`, which are about to be filled from `start` on. It does nothing if that
    /// would leave a gap, or if the memory may be needed for something else.
    pub fn make_room(self, heap: &mut Heap, start: usize, end: usize) {
        let bytes = end << self.storage().packing().shift();
        let is_near = start <= self.capacity() + HOLES_PER_ELEMENT;
        if self.sparse().is_some() || !is_near || !heap.can_spare(bytes) {
            return;
        }
        if let Some(row) = heap.pretenure_row(self.storage().0, end) {
            heap.store(self.0.field(ARRAY_STORAGE), row);
        }
        if self.extend_dense(heap, end).is_ok() {
            self.set_length(self.len().max(end));
        }
    }

    /// Writes an element for which there is room.
    #[inline]
    fn put(self, heap: &mut Heap, index: usize, value: Value) {
        match self.sparse() {
            Some(table) if index >= self.capacity() => table.set(heap, index, value),
            _ => self.storage().set(heap, index, value),
        }
    }

    /// Moves every element below `dense` into the storage.
    fn extend_dense(self, heap: &mut Heap, dense: usize) -> Result<(), Limit> {
        let before = self.capacity();
        if dense > before {
            self.grow_storage(heap, dense)?;
        }
        let added = before..self.capacity();
        let Some(table) = self.sparse() else { return Ok(()) };
        if added.len() < table.buckets() {
            added.for_each(|index| self.storage().set(heap, index, table.get(index)));
        } else {
            let moved = table.entries().filter(|(index, _)| added.contains(index));
            moved.for_each(|(index, value)| self.storage().set(heap, index, value));
        }
        if self.capacity() >= self.len() {
            self.0.field(ARRAY_SPARSE).set(Value::NULL);
        }
        Ok(())
    }

    fn grow_storage(self, heap: &mut Heap, needed: usize) -> Result<(), Limit> {
        let (storage, header) = (self.storage().0, self.storage().0.header());
        let grown = if header.has(Header::LARGE) {
            // Its mapping doubles, but spare elements must be written, so they come a few at a time.
            let spare = LARGE_WORDS << (3 - header.packing().shift());
            heap.grow_large(storage, (needed + spare).min(u32::MAX as usize))?
        } else if heap.grow_in_place(storage, needed.max(header.count() * 3 / 2 + EXTRA_IN_PLACE)) {
            storage
        } else {
            let capacity = needed.max(header.count() * 2).max(LEAST_CAPACITY);
            heap.grow_copy(storage, capacity)?
        };
        heap.store(self.0.field(ARRAY_STORAGE), grown);
        self.set_length(self.len());
        Ok(())
    }

    /// Makes room in the sparse table, after moving into the storage as many of its elements as
    /// lie thickly enough to pay for the holes between them.
    fn rebuild_sparse(self, heap: &mut Heap) -> Result<(), Limit> {
        let table = self.sparse();
        let beyond =
            |dense| table.into_iter().flat_map(Sparse::entries).filter(move |e| e.0 >= dense);

        let mut counts_by_width = [0; 33];
        for (index, _) in beyond(self.capacity()) {
            counts_by_width[(usize::BITS - index.leading_zeros()) as usize] += 1;
        }
        let (mut dense, mut count) = (self.capacity(), 0);
        for (width, added) in counts_by_width.into_iter().enumerate() {
            count += added;
            let end = self.len().min(1 << width);
            if added > 0 && end - self.capacity() <= count * HOLES_PER_ELEMENT {
                dense = end;
            }
        }
        self.extend_dense(heap, dense)?;

        let rebuilt = Sparse::new(heap, beyond(self.capacity()).count())?;
        beyond(self.capacity()).for_each(|(index, value)| rebuilt.set(heap, index, value));
        heap.store(self.0.field(ARRAY_SPARSE), rebuilt.0);
        Ok(())
    }
}
