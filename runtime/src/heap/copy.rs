//! Depth-first copying, for both kinds of collection.
//!
//! A minor collection copies what is live in the nursery to the end of the old space. A major one
//! copies everything live into an emptied old space, and marks the large objects that it reaches.
//!
//! The first word of a copied object is overwritten with a *forwarding address*. Any other pointer to
//! it is then just updated, which keeps sharing and ends cycles. The invariant is that each word of a
//! copy has been updated, is being scanned, or is in `pending` or `rows`.
//!
//! Cheney's algorithm would copy breadth first, with no stack. Here what an object holds is copied
//! right after it, so the parts of a list end up in the order in which a program walks them. For a
//! root that points at `p`, where `a` and `b` are strings:
//!
//! ```text
//! before    b   q = (b, null)   garbage   a   p = (a, q)
//! after     p = (a, q)   a   q = (b, null)   b
//! ```

use std::ops::Range;

use super::nursery::Young;
use super::old::{OldSpace, Room};
use crate::Descriptor;
use crate::layout::{self, ADDRESS_MASK, ROW_WORDS, TAG_SHIFT};
use crate::value::{Address, Header, Value};

/// A forwarding word is these bits over an address in words, which is no header and no value.
const FORWARDED: u64 = layout::TAG_IMMEDIATE << TAG_SHIFT;
const FORWARDED_SHIFT: u32 = TAG_SHIFT - 3;

/// Where an object has been copied to, if the present collection has reached it.
#[inline(always)]
pub fn forwarding_address(object: Address) -> Option<Address> {
    let first = object.get().0;
    (first >> FORWARDED_SHIFT == FORWARDED >> FORWARDED_SHIFT)
        .then_some(Address(((first << 3) & ADDRESS_MASK) as usize))
}

pub struct Copier<'a, const MAJOR: bool> {
    young: Young,
    room: Room,
    old: &'a mut OldSpace,
    /// The words of copies and of marked objects that have yet to be updated.
    pending: &'a mut Vec<Range<Address>>,
    /// The slots of copied arrays that still point at the old place of a row.
    rows: &'a mut Vec<Address>,
}

const ARRAY_WORDS: usize = (layout::ARRAY_SIZE / layout::WORD) as usize;

const NO_WORDS: Range<Address> = Address(0)..Address(0);

impl<'a, const MAJOR: bool> Copier<'a, MAJOR> {
    pub fn new(
        young: Young,
        old: &'a mut OldSpace,
        pending: &'a mut Vec<Range<Address>>,
        rows: &'a mut Vec<Address>,
    ) -> Self {
        pending.extend(std::iter::from_fn(|| old.next_unscanned()));
        Self { young, room: old.room(), old, pending, rows }
    }

    /// Makes `slot` point at the copy of what it points at, and copies all that this can reach.
    #[inline(always)]
    pub fn update(&mut self, slot: Address) {
        if self.is_condemned(slot.get()) {
            self.scan(slot..slot.plus(1));
        }
    }

    /// Copies the rest, and gives the words in the rows of the arrays that have been copied.
    pub fn finish(mut self) -> usize {
        self.scan(NO_WORDS);
        let mut words = 0;
        while !self.rows.is_empty() {
            for slot in std::mem::take(self.rows) {
                words += slot.get().header().words();
                self.update(slot);
            }
        }
        self.old.fill_to(self.room.top);
        self.old.count_all_as_scanned();
        words
    }

    /// Updates some words, and then all that are pending.
    fn scan(&mut self, words: Range<Address>) {
        // A local copy can stay in registers, where no write to the heap can be taken to change it.
        let (mut copier, mut words) = (
            Copier::<MAJOR> { old: self.old, pending: self.pending, rows: self.rows, ..*self },
            words,
        );
        loop {
            while words.start < words.end {
                let (slot, word) = (words.start, words.start.get());
                words.start = slot.plus(1);
                if copier.is_condemned(word) {
                    let (copy, contents) = copier.evacuate(word);
                    slot.set(copy);
                    if !contents.is_empty() {
                        let rest = std::mem::replace(&mut words, contents);
                        // Or a long chain of heads would take as much room again.
                        let is_last = rest.start.plus(1) == rest.end;
                        if !rest.is_empty() && (!is_last || copier.is_condemned(rest.start.get())) {
                            copier.pending.push(rest);
                        }
                    }
                } else if Header::starts_raw_bytes(word) {
                    words.start = slot.plus(Header(word.0).words());
                }
            }
            let Some(next) = copier.pending.pop() else { return self.room = copier.room };
            words = next;
        }
    }

    #[inline(always)]
    fn is_condemned(&self, value: Value) -> bool {
        if MAJOR { value.is_traced() } else { self.young.holds(value) }
    }

    /// What a value is from now on, and the words of any object that this is the first to reach.
    #[inline(always)]
    fn evacuate(&mut self, mut value: Value) -> (Value, Range<Address>) {
        loop {
            let from = value.address();
            if let Some(copy) = forwarding_address(from) {
                return (Value(value.0 & !ADDRESS_MASK | copy.0 as u64), NO_WORDS);
            }
            if value.tag() == layout::TAG_PAIR {
                return self.copy(value, 2);
            }
            let words = match value.tag() {
                layout::TAG_ARRAY => return self.copy_array(value),
                layout::TAG_CLOSURE => match Descriptor::of(value) {
                    Descriptor { immortal: true, .. } => return (value, NO_WORDS),
                    Descriptor { captures, .. } => 1 + captures as usize,
                },
                _ => match value.header() {
                    header if MAJOR && header.has(Header::LARGE | Header::IMMORTAL) => {
                        return (value, mark(from));
                    }
                    header if header.kind() == layout::KIND_FLATTENED => {
                        value = value.field(layout::STRING_FLAT).get();
                        if self.is_condemned(value) {
                            continue;
                        }
                        return (value, NO_WORDS);
                    }
                    header => header.words(),
                },
            };
            return self.copy(value, words);
        }
    }

    /// Copies an array. A short storage that follows it is copied with it, so the two stay together.
    /// A long row waits until last, so the arrays of a table end up side by side, in few cache lines.
    #[inline(always)]
    fn copy_array(&mut self, array: Value) -> (Value, Range<Address>) {
        let storage = array.field(layout::ARRAY_STORAGE).get();
        let words = storage.header().words();
        let is_beside = storage.address() == array.address().plus(ARRAY_WORDS);
        if words < ROW_WORDS && !is_beside {
            return self.copy(array, ARRAY_WORDS);
        }
        let (copy, all) = self.copy(array, ARRAY_WORDS + if words < ROW_WORDS { words } else { 0 });
        let slot = copy.field(layout::ARRAY_STORAGE);
        if words < ROW_WORDS {
            slot.set(Value::tagged(layout::TAG_OBJECT, all.start.plus(ARRAY_WORDS)));
        } else {
            self.rows.push(slot);
        }
        (copy, slot.plus(1)..all.end)
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, words: usize) -> (Value, Range<Address>) {
        if self.room.top.plus(words) > self.room.end {
            self.room = next_chunk(self.old, self.room.top, words);
        }
        let (from, to) = (value.address(), self.room.top);
        self.room.top = to.plus(words);
        // Most objects are so small that calling `memcpy` would cost more than the copy.
        let copy_two = |at| to.plus(at).slice_mut::<[u64; 2]>(1)[0] = from.plus(at).slice(1)[0];
        match words {
            1 => to.set(from.get()),
            2..=4 => [0, words - 2].into_iter().for_each(copy_two),
            _ => to.slice_mut::<u64>(words).copy_from_slice(from.slice(words)),
        }
        from.set(Value(FORWARDED | to.0 as u64 >> 3));
        (Value(value.0 & !ADDRESS_MASK | to.0 as u64), to..self.room.top)
    }
}

#[cold]
fn next_chunk(old: &mut OldSpace, filled: Address, words: usize) -> Room {
    old.fill_to(filled);
    old.add_chunk(words).expect("chunks are reserved before a collection")
}

/// Marks a large object, and gives its words if it was not marked.
#[inline(never)]
fn mark(object: Address) -> Range<Address> {
    let header = Header(object.get().0);
    if header.has(Header::MARKED | Header::IMMORTAL) {
        return NO_WORDS;
    }
    object.set(header.with(Header::MARKED).word());
    let has_values = matches!(header.kind(), layout::KIND_STORAGE | layout::KIND_RECORD);
    if has_values { object.plus(1)..object.plus(header.words()) } else { NO_WORDS }
}
