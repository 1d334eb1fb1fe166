//! Cheney's copying algorithm, for both kinds of collection.
//!
//! A minor collection copies what is live in the nursery to the end of the old space. A major one
//! copies everything live into an emptied old space, and marks the large objects that it reaches.
//! A copied object's first word is overwritten with its new address.

use super::nursery::Young;
use super::old::{OldSpace, Room};
use crate::Descriptor;
use crate::layout::{self, ADDRESS_MASK, TAG_SHIFT};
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
    /// Large storages that are marked but not yet scanned.
    marked: &'a mut Vec<Address>,
}

impl<'a, const MAJOR: bool> Copier<'a, MAJOR> {
    pub fn new(young: Young, old: &'a mut OldSpace, marked: &'a mut Vec<Address>) -> Self {
        Self { young, room: old.room(), old, marked }
    }

    /// Makes `slot` point at the copy of what it points at.
    #[inline(always)]
    pub fn update(&mut self, slot: Address) {
        let value = slot.get();
        if self.is_condemned(value) {
            slot.set(self.evacuate(value));
        }
    }

    /// Copies everything that the copies so far can reach.
    #[inline(always)]
    pub fn finish(mut self) {
        loop {
            self.old.fill_to(self.room.top);
            if let Some((start, end)) = self.old.next_unscanned() {
                let reached = self.scan(start, end);
                self.old.scanned_to(reached);
            } else if let Some(storage) = self.marked.pop() {
                (1..Header(storage.get().0).words()).for_each(|at| self.update(storage.plus(at)));
            } else {
                return;
            }
        }
    }

    /// Scans from `slot` to `end`, and on through the copies that this adds to the same chunk.
    #[inline(always)]
    fn scan(&mut self, mut slot: Address, mut end: Address) -> Address {
        let chunk = (end == self.room.top).then_some(self.room.end);
        while slot < end {
            while slot < end {
                let word = slot.get();
                if self.is_condemned(word) {
                    slot.set(self.evacuate(word));
                } else if Header::starts_raw_bytes(word) {
                    slot = slot.plus(Header(word.0).words() - 1);
                }
                slot = slot.plus(1);
            }
            if chunk == Some(self.room.end) {
                end = self.room.top;
            }
        }
        slot
    }

    #[inline(always)]
    fn is_condemned(&self, value: Value) -> bool {
        if MAJOR { value.is_traced() } else { self.young.holds(value) }
    }

    #[inline(always)]
    fn evacuate(&mut self, mut value: Value) -> Value {
        loop {
            let from = value.address();
            if let Some(copy) = forwarding_address(from) {
                return Value(value.0 & !ADDRESS_MASK | copy.0 as u64);
            }
            if value.tag() == layout::TAG_PAIR {
                return self.copy(value, 2);
            }
            let words = match value.tag() {
                layout::TAG_ARRAY => layout::ARRAY_SIZE as usize / 8,
                layout::TAG_CLOSURE => match Descriptor::of(value) {
                    Descriptor { immortal: true, .. } => return value,
                    Descriptor { captures, .. } => 1 + captures as usize,
                },
                _ => match value.header() {
                    header if MAJOR && header.has(Header::LARGE | Header::IMMORTAL) => {
                        mark(from, self.marked);
                        return value;
                    }
                    header if header.kind() == layout::KIND_FLATTENED => {
                        value = value.field(layout::STRING_FLAT).get();
                        if self.is_condemned(value) {
                            continue;
                        }
                        return value;
                    }
                    header => header.words(),
                },
            };
            return self.copy(value, words);
        }
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, words: usize) -> Value {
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
        Value(value.0 & !ADDRESS_MASK | to.0 as u64)
    }
}

#[cold]
fn next_chunk(old: &mut OldSpace, filled: Address, words: usize) -> Room {
    old.fill_to(filled);
    old.add_chunk(words).expect("chunks are reserved before a collection")
}

#[inline(never)]
fn mark(object: Address, marked: &mut Vec<Address>) {
    let header = Header(object.get().0);
    if !header.has(Header::MARKED | Header::IMMORTAL) {
        object.set(header.with(Header::MARKED).word());
        if matches!(header.kind(), layout::KIND_STORAGE | layout::KIND_RECORD) {
            marked.push(object);
        }
    }
}
