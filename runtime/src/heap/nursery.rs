//! The space in which objects are born.
//!
//! Its addresses are reserved once, so that the write barrier's test never changes. Only a part is
//! used between two collections: little at first, so that a small program touches few pages, and
//! then as much as keeps the survivors rare.
//!
//! For example, if 1 MiB was in use and 64 KiB of it survived, that is one part in 16. The aim is
//! one in 32, so about 2 MiB are used next.

use super::mapping::{HUGE_PAGE, Mapping};
use super::poison;
use crate::Limit;
use crate::value::{Address, Value};

/// How much a program allocates before its first collection.
const FIRST: usize = 256 << 10;
/// The size while nearly nothing survives, which stays in the processor's cache.
const SMALLEST: usize = 512 << 10;
/// The size while much survives.
const LARGEST: usize = 32 << 20;
/// The room for a deep stack's share, or for the array literal of the largest source file.
const RESERVED: usize = 72 << 20;
/// The nursery grows until no more than one part in this many survives.
const SURVIVAL: usize = 32;
/// It grows by at most this factor at a collection, and shrinks by at most one part in `SHRINKAGE`.
/// A nursery that is too small costs copying, which is dearer than the cache misses of a large one.
const GROWTH: usize = 4;
const SHRINKAGE: usize = 8;
/// It takes at most one part in this many of the memory limit, which does not count it.
const SHARE_OF_LIMIT: usize = 4;

/// The addresses of the nursery.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Young {
    pub start: usize,
    pub size: usize,
}

impl Young {
    pub fn contains(self, address: Address) -> bool {
        address.0.wrapping_sub(self.start) < self.size
    }

    pub fn holds(self, value: Value) -> bool {
        value.is_traced() && self.contains(value.address())
    }
}

#[repr(C)]
pub struct Nursery {
    pub top: Address,
    pub limit: Address,
    pub young: Young,
    /// Where allocation began after the last collection.
    bottom: Address,
    size: usize,
    largest: usize,
    mapping: Mapping,
}

impl Nursery {
    pub fn new(memory_limit: usize) -> Result<Self, Limit> {
        let mapping = Mapping::new(RESERVED)?;
        let bottom = mapping.start();
        Ok(Self {
            top: bottom,
            limit: Address(bottom.0 + FIRST),
            young: Young { start: bottom.0, size: mapping.bytes() },
            bottom,
            size: SMALLEST,
            largest: (memory_limit / SHARE_OF_LIMIT).clamp(SMALLEST, LARGEST),
            mapping,
        })
    }

    /// Allocates past the limit if need be, which makes compiled code collect at its next check.
    #[inline]
    pub fn allocate(&mut self, words: usize) -> Option<Address> {
        let end = self.top.plus(words);
        (end <= self.mapping.end()).then(|| std::mem::replace(&mut self.top, end))
    }

    /// Brings the next collection as much nearer as this many words in the nursery would.
    pub fn count_as_allocated(&mut self, words: usize) {
        self.limit = Address(self.limit.0.saturating_sub(words * size_of::<Value>()));
    }

    pub fn request_collection(&mut self) {
        self.limit = Address(0);
    }

    pub fn used(&self) -> usize {
        self.top.0 - self.bottom.0
    }

    /// Empties it, and chooses its next size from what `survived`. It is no less than `least`,
    /// such as the size of the roots that each collection must scan. At least `needed` bytes then fit.
    pub fn reset(&mut self, survived: usize, least: usize, needed: usize) -> Result<(), Limit> {
        // The first pages are small ones already, so later rounds start on a huge page past them.
        let bottom = Address((self.young.start + FIRST).next_multiple_of(HUGE_PAGE));
        if self.bottom != bottom {
            self.mapping.prefer_huge_pages();
        }
        let wanted =
            (survived * SURVIVAL).clamp(self.size - self.size / SHRINKAGE, self.size * GROWTH);
        self.size = wanted.clamp(SMALLEST, self.largest);
        self.open(bottom, self.size.max(least), needed)
    }

    /// Empties and poisons it, and leaves only `needed` and `extra` bytes before the next
    /// collection. It moves on, so that a stale pointer finds the poison and not a new object.
    pub fn reset_under_stress(&mut self, extra: usize, needed: usize) -> Result<(), Limit> {
        poison(self.bottom, self.top);
        let wraps = self.top.0 - self.young.start > SMALLEST;
        self.open(if wraps { self.mapping.start() } else { self.top }, needed + extra, needed)
    }

    fn open(&mut self, bottom: Address, size: usize, needed: usize) -> Result<(), Limit> {
        let room = self.mapping.end().0 - bottom.0;
        (self.bottom, self.top) = (bottom, bottom);
        self.limit = Address(bottom.0 + size.max(needed).min(room));
        if needed <= room { Ok(()) } else { Err(Limit::Memory) }
    }
}
