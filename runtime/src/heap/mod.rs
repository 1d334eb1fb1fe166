//! A precise, generational, copying garbage collector.
//!
//! Most objects die young. So objects are born in a *nursery*, and a *minor* collection copies just
//! its survivors to the *old space* and then uses the whole nursery again. Its cost is that of what
//! lives, and garbage is never looked at. A *major* collection, which is rarer, copies the old space too.
//!
//! ```text
//!          root    old space   nursery      pointers
//! before   to c    a           b  c  d  e   a to b, d to e
//! after    to c'   a  c'  b'   empty        a to b'. Nothing led to d and e
//! ```
//!
//! A minor collection does not search the old space. It relies on one invariant: every old slot that
//! points at a young object is in the *remembered set*. The write barrier, [`Heap::store`], puts it there.
//!
//! Only [`Heap::collect`] moves anything. An allocation that finds no room goes on regardless, and
//! makes compiled code collect at its next chance. So the rest of the runtime can hold values in
//! ordinary variables, and need not tell the collector of them.

mod copy;
mod large;
mod mapping;
mod marks;
mod nursery;
mod old;

use copy::Copier;
pub(crate) use large::LARGE_WORDS;
use large::LargeSpace;
pub(crate) use mapping::prefer_huge_pages;
pub(crate) use marks::Mark;
use marks::Marks;
use nursery::Nursery;
use old::OldSpace;

use crate::frames::{CallTable, Stack};
use crate::layout::{Packing, ROW_WORDS, TAG_OBJECT, TAG_PAIR};
use crate::value::{Address, Header, Value};
use crate::{Limit, Limits};

/// The least that the old and large spaces grow between two major collections, so that a small heap
/// is not copied over and over.
const MAJOR_STEP: usize = 8 << 20;
/// How many slots are remembered before the repeats among them are removed: 8 MiB of them.
const REMEMBERED_BATCH: usize = 1 << 20;
/// The most holes that arrays may make on trust. See [`Heap::afford_holes`].
const HOLE_ALLOWANCE: usize = 6 << 20;
/// Allocating this many bytes earns one more hole, so that holes add at most a quarter to the work.
const BYTES_PER_HOLE: usize = 32;
/// What is taken on a guess (holes, or room for objects to come) stays within one part in this many
/// of the memory limit, so that a wrong guess does not use it up.
const GUESSED_SHARE: usize = 4;
/// A major collection replaces a minor one that would copy this many times as much. The margin is
/// there because both amounts are estimates.
const MAJOR_ADVANTAGE: usize = 4;
/// Each major collection lowers the estimate of a minor one by one part in this many. Otherwise no
/// minor one would ever be tried again.
const ESTIMATE_DECAY: usize = 16;
/// The heap counts as growing if less than one part in this many was garbage.
const LITTLE_GARBAGE: usize = 8;
/// The heap may pass the memory limit by one part in this many before a major collection. With no
/// such room, a program that is near its limit would collect all the time.
const OVERSHOOT: usize = 8;
/// What freed memory holds under stress: a pair at an address that no program can read.
const POISON: Value = Value(TAG_PAIR << 48 | 0xDEAD_DEAD_DEA8);

fn poison(start: Address, end: Address) {
    start.slice_mut((end.0 - start.0) / 8).fill(POISON);
}

/// Everything outside the heap that points into it.
pub(crate) struct Roots<'a> {
    pub stack: Stack,
    pub calls: &'a CallTable,
    pub globals: &'a mut [Value],
    pub spare: &'a mut Value,
}

/// What paces collections under stress.
#[derive(Default)]
struct Stress {
    collections: usize,
    /// Roughly the work done since the last major collection, in bytes.
    work: usize,
}

/// What is known of the long rows that are made at their full length.
#[derive(Default)]
struct Rows {
    /// The size of those made since the last collection.
    new_words: usize,
    /// Whether most of them survived, at the last minor collection that found any.
    survive: bool,
}

#[repr(C)]
pub(crate) struct Heap {
    pub nursery: Nursery,
    pub marks: Marks,
    old: OldSpace,
    large: LargeSpace,
    remembered: Vec<Address>,
    remembered_limit: usize,
    /// The size of the old and large spaces at which the next collection is a major one.
    major_at: usize,
    /// How many bytes the last major collection found live.
    live: usize,
    /// How many bytes the next minor collection is expected to promote.
    promoted: usize,
    /// How many bytes the nursery is to hold after the next collection, at least.
    expected: usize,
    rows: Rows,
    hole_allowance: usize,
    memory_limit: usize,
    stress: Option<Stress>,
}

impl Heap {
    pub fn new(limits: &Limits) -> Result<Self, Limit> {
        let mut nursery = Nursery::new(limits.memory)?;
        if limits.gc_stress {
            nursery.request_collection();
        }
        Ok(Self {
            marks: Marks::new(nursery.young),
            nursery,
            old: OldSpace::default(),
            large: LargeSpace::default(),
            remembered: Vec::new(),
            remembered_limit: REMEMBERED_BATCH,
            major_at: MAJOR_STEP.min(limits.memory),
            live: 0,
            promoted: 0,
            expected: 0,
            rows: Rows::default(),
            hole_allowance: HOLE_ALLOWANCE,
            memory_limit: limits.memory,
            stress: limits.gc_stress.then(Stress::default),
        })
    }

    pub fn memory_limit(&self) -> usize {
        self.memory_limit
    }

    /// The bytes in the old and large spaces, garbage included.
    pub fn tenured(&self) -> usize {
        self.old.used() + self.large.used()
    }

    /// Room for a small object, which the caller fills with no barrier.
    #[inline]
    pub fn allocate(&mut self, words: usize) -> Result<Address, Limit> {
        self.nursery.allocate(words).map_or_else(|| self.overflow(words), Ok)
    }

    /// Room for a string or an object of any size, with its header written. If it may be large,
    /// the caller writes pointers into it with a barrier.
    #[inline(always)]
    pub fn allocate_headed(&mut self, header: Header) -> Result<Address, Limit> {
        let words = header.words();
        if words >= LARGE_WORDS {
            self.admit(words)?;
            return self.large.allocate(header);
        }
        let object = self.allocate(words)?;
        object.set(header.word());
        Ok(object)
    }

    pub fn pair(&mut self, head: Value, tail: Value) -> Result<Value, Limit> {
        let pair = self.allocate(2)?;
        pair.slice_mut(2).copy_from_slice(&[head, tail]);
        Ok(Value::tagged(TAG_PAIR, pair))
    }

    /// An object of `count` elements, whose words are `values` and then holes.
    pub fn object(&mut self, kind: u8, count: usize, values: &[Value]) -> Result<Value, Limit> {
        let header = Header::new(kind, count);
        let object = self.allocate_headed(header)?;
        Ok(self.fill(object, header, values))
    }

    fn fill(&mut self, object: Address, header: Header, values: &[Value]) -> Value {
        let (filled, spare) =
            object.plus(1).slice_mut(header.words() - 1).split_at_mut(values.len());
        filled.copy_from_slice(values);
        spare.fill(Value(header.packing().blank()));
        if !self.nursery.young.contains(object) && header.packing() == Packing::Values {
            let young = self.nursery.young;
            let slots = (1..=values.len()).map(|at| object.plus(at));
            self.remembered.extend(slots.filter(|slot| young.holds(slot.get())));
        }
        Value::tagged(TAG_OBJECT, object)
    }

    /// A copy in the old space of a short storage, extended with holes to a row of `count` elements.
    /// There is none unless recent rows have survived.
    ///
    /// This is *pretenuring*. The rows of a table would all be copied there anyway.
    pub fn pretenure_row(&mut self, storage: Value, count: usize) -> Option<Value> {
        let (before, after) = (storage.header(), Header::new(storage.header().kind(), count));
        if before.words() >= ROW_WORDS || !(ROW_WORDS..LARGE_WORDS).contains(&after.words()) {
            return None;
        }
        self.rows.new_words += after.words();
        if !self.rows.survive {
            return None;
        }
        self.admit(after.words()).ok()?;
        let row = self.old.allocate(after.words()).ok()?;
        row.set(after.word());
        self.nursery.count_as_allocated(after.words());
        Some(self.fill(row, after, storage.address().plus(1).slice(before.words() - 1)))
    }

    /// A copy of a storage, extended with holes to `count` elements.
    pub fn grow_copy(&mut self, storage: Value, count: usize) -> Result<Value, Limit> {
        let before = storage.header();
        let words = storage.address().plus(1).slice(before.words() - 1);
        self.object(before.kind(), count, words)
    }

    /// Extends a storage with holes to `count` elements, if it is the newest and stays small.
    pub fn grow_in_place(&mut self, object: Value, count: usize) -> bool {
        let (start, before) = (object.address(), object.header());
        let (end, after) = (start.plus(before.words()), Header::new(before.kind(), count));
        let added = after.words() - before.words();
        let grows = end == self.nursery.top
            && self.nursery.young.contains(start)
            && after.words() < LARGE_WORDS
            && self.nursery.allocate(added).is_some();
        if grows {
            end.slice_mut(added).fill(after.packing().blank());
            start.set(after.word());
        }
        grows
    }

    /// Extends a large storage with holes to `count` elements. Its old address is then dead.
    pub fn grow_large(&mut self, object: Value, count: usize) -> Result<Value, Limit> {
        let (from, before) = (object.address(), object.header());
        let after = Header::new(before.kind(), count);
        let added = after.words() - before.words();
        self.admit(added)?;
        let to = self.large.grow(from, after)?;
        to.plus(before.words()).slice_mut(added).fill(after.packing().blank());
        if to != from {
            let moved = from..from.plus(before.words());
            for slot in self.remembered.iter_mut().filter(|slot| moved.contains(slot)) {
                slot.0 = slot.0 - from.0 + to.0;
            }
        }
        Ok(Value::tagged(TAG_OBJECT, to))
    }

    /// Whether this many bytes can be taken before they are needed.
    pub fn can_spare(&self, bytes: usize) -> bool {
        self.tenured() + bytes <= self.memory_limit / GUESSED_SHARE
    }

    /// Whether an array may make this many holes in order to stay dense.
    ///
    /// A memo table or a backwards fill soon fills its holes, and a lone far index never does.
    /// The two start alike, so holes are paid for from an allowance that other allocation refills.
    pub fn afford_holes(&mut self, holes: usize) -> bool {
        let affordable = holes <= self.hole_allowance && self.can_spare(holes * 8);
        if affordable {
            self.hole_allowance -= holes;
        }
        affordable
    }

    /// Gets ready for `bytes` of objects that will all live and then all die, such as the pixels of
    /// a frame. A collection before them is cheap, and one among them would copy them.
    pub fn expect(&mut self, bytes: usize) {
        self.expected = bytes.min(self.memory_limit / GUESSED_SHARE);
        self.nursery.request_collection();
    }

    /// Writes a slot of an object, with the barrier.
    #[inline]
    pub fn store(&mut self, slot: Address, value: Value) {
        slot.set(value);
        if self.nursery.young.holds(value) && !self.nursery.young.contains(slot) {
            self.remember(slot);
        }
    }

    #[inline]
    pub fn remember(&mut self, slot: Address) {
        if self.remembered.len() >= self.remembered_limit {
            self.compact_remembered();
        }
        self.remembered.push(slot);
    }

    /// A loop can write for ever and never allocate, so a collection may not come to empty the set.
    #[cold]
    fn compact_remembered(&mut self) {
        let young = self.nursery.young;
        self.remembered.retain(|slot| young.holds(slot.get()));
        self.remembered.sort_unstable();
        self.remembered.dedup();
        self.remembered_limit = REMEMBERED_BATCH.max(self.remembered.len() * 2);
        self.nursery.request_collection();
    }

    #[cold]
    fn overflow(&mut self, words: usize) -> Result<Address, Limit> {
        self.admit(words)?;
        self.nursery.request_collection();
        self.old.allocate(words)
    }

    /// Accounts for `words` more outside the nursery. Only a collection can tell whether the live
    /// data is over the limit, so this refuses only what could never be under it or is far over.
    fn admit(&mut self, words: usize) -> Result<(), Limit> {
        let after = self.tenured() + words * 8;
        if after > self.major_at {
            self.nursery.request_collection();
        }
        let ceiling = self.memory_limit.saturating_mul(2).saturating_add(MAJOR_STEP);
        if words * 8 > self.memory_limit || after > ceiling { Err(Limit::Memory) } else { Ok(()) }
    }

    /// Collects, after which `needed` bytes fit in the nursery.
    pub fn collect(&mut self, roots: Roots<'_>, needed: usize) -> Result<(), Limit> {
        let scanned = roots.stack.bytes() + size_of_val(roots.globals);
        let (allocated, tenured) = (self.nursery.used(), self.tenured());
        let forced = self.stress.as_mut().is_some_and(|stress| stress.forces(allocated, tenured));
        // A dead old cell of a queue or a stream keeps every later one alive through a minor
        // collection. If little is truly live, a major one copies less.
        let is_cheaper = self.stress.is_none() && self.live * MAJOR_ADVANTAGE < self.promoted;
        let major = forced || is_cheaper || tenured > self.major_at;
        let survived = if major { self.major(roots)? } else { self.minor(roots)? };
        self.remembered.clear();
        self.remembered_limit = REMEMBERED_BATCH;
        self.hole_allowance = HOLE_ALLOWANCE.min(self.hole_allowance + allocated / BYTES_PER_HOLE);
        let least = scanned.max(std::mem::take(&mut self.expected));
        match &self.stress {
            Some(stress) => self.nursery.reset_under_stress(stress.respite(scanned), needed)?,
            None => self.nursery.reset(survived, least, needed)?,
        }
        if major && self.tenured() > self.memory_limit { Err(Limit::Memory) } else { Ok(()) }
    }

    /// Returns how many bytes survived.
    fn minor(&mut self, roots: Roots<'_>) -> Result<usize, Limit> {
        self.old.reserve(self.nursery.used())?;
        let before = self.old.used();
        self.trace::<false>(roots);
        self.promoted = self.old.used() - before;
        Ok(self.promoted)
    }

    /// Returns how many bytes survived, or the nursery's size if that is less.
    fn major(&mut self, roots: Roots<'_>) -> Result<usize, Limit> {
        self.old.reserve(self.old.used() + self.nursery.used())?;
        let before = self.tenured();
        let condemned = self.old.take_chunks();
        self.trace::<true>(roots);
        self.large.sweep(self.stress.is_some());

        // A heap in which nearly everything lived is growing, and is worth looking at less often.
        let live = self.tenured();
        (self.live, self.promoted) = (live, self.promoted - self.promoted / ESTIMATE_DECAY);
        let growth = if live > before - before / LITTLE_GARBAGE { live * 2 } else { live };
        let ceiling = self.memory_limit.saturating_add(self.memory_limit / OVERSHOOT);
        self.major_at = (live + growth.max(MAJOR_STEP)).min(ceiling);
        self.old.recycle(condemned, self.major_at, self.stress.is_some());
        Ok(self.old.used().min(self.nursery.used()))
    }

    fn trace<const MAJOR: bool>(&mut self, roots: Roots<'_>) {
        let (mut pending, mut rows) = (Vec::new(), Vec::new());
        let mut copier =
            Copier::<MAJOR>::new(self.nursery.young, &mut self.old, &mut pending, &mut rows);
        roots.calls.for_each_root(roots.stack, |slot| copier.update(slot));
        for global in roots.globals.iter_mut().chain([roots.spare]) {
            copier.update(Address::of(std::ptr::from_mut(global)));
        }
        if !MAJOR {
            self.remembered.iter().for_each(|&slot| copier.update(slot));
        }
        let (live_words, new_words) = (copier.finish(), std::mem::take(&mut self.rows.new_words));
        if !MAJOR && new_words > 0 {
            self.rows.survive = live_words * 2 > new_words;
        }
        self.marks.follow(MAJOR);
    }
}

impl Stress {
    /// The work of a collection that finds nothing to copy, in bytes.
    const LEAST_WORK: usize = 1024;
    /// At most one collection in this many is a major one, so that minor ones follow each other too.
    const MAJOR_PERIOD: usize = 3;
    /// How many collections come with no respite. Most tests end within them.
    const RELENTLESS: usize = 1024;
    /// How many bytes of roots are cheap enough to scan at every allocation.
    const FEW_ROOTS: usize = 4096;
    /// The respite grows by a byte for this many further collections, or bytes of roots.
    const EASING: usize = 8;

    /// Counts a collection, and says whether it should be a major one. Those come as often as
    /// they can without taking more than a fixed share of the time.
    fn forces(&mut self, allocated: usize, tenured: usize) -> bool {
        self.collections += 1;
        self.work += allocated + Self::LEAST_WORK;
        let forced = self.collections.is_multiple_of(Self::MAJOR_PERIOD) && self.work >= tenured;
        if forced {
            self.work = 0;
        }
        forced
    }

    /// How many bytes may be allocated before the next collection: none for a program's first
    /// thousand or so, and then slowly more, so that heavy programs still end.
    fn respite(&self, scanned: usize) -> usize {
        self.collections.saturating_sub(Self::RELENTLESS) / Self::EASING
            + scanned.saturating_sub(Self::FEW_ROOTS) / Self::EASING
    }
}
