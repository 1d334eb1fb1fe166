//! How values, objects and the machine lie in memory: the contract with compiled code.
//!
//! This is NaN-boxing. A double has many bit patterns that mean NaN, and arithmetic yields only the
//! processor's default ones. So a number is its own `f64` bits, and the spare patterns hold every other
//! value: a tag in the top 16 bits over a 48-bit address. Offsets are in bytes.
//!
//! ```text
//! 1.5                   3FF8 0000 0000 0000
//! a pair at 0x7F001000  FFF9 0000 7F00 1000
//! null                  FFFF FFFF FFFF FFFF
//! ```
//!
//! Every word in the heap describes itself, so the collector can scan words without knowing where
//! objects start. A raw count or an untagged address has zeros at the top, so it reads as a tiny
//! double and is skipped. A header has bits that no value has.
//!
//! An array's *storage* holds its elements, and its *reach* is the number of them that are there. A
//! *rope* is two strings joined, and an *atom* is a short string of which there is only one copy.
//!
//! | Tag | Words |
//! | --- | --- |
//! | pair | head, tail; or [`GROWN`] and the array that it has become |
//! | array | reach, storage, length, sparse table |
//! | closure | descriptor, captures... |
//! | object | header, then the elements of a storage or the keys and values of a record |
//! | string, atom | header, then code units or the two halves of a rope |
//!
//! A *packed* storage holds small integers or flags in fewer bytes. Like a flat string, it has a
//! header that tells the collector to step over its contents.

use std::mem::offset_of;

use castoff_values::{Kinds, MOST_FLAT_ARGUMENTS};

use crate::{Descriptor, Machine};

/// The size of a value, and the alignment of every object.
pub const WORD: i32 = 8;
/// How far a tag is shifted.
pub const TAG_SHIFT: u32 = 48;
/// The bits of a value that hold its address.
pub const ADDRESS_MASK: u64 = (1 << TAG_SHIFT) - 1;

/// The tag of a pair, and of the box of a captured variable.
pub const TAG_PAIR: u64 = 0xFFF9;
/// The tag of an array.
pub const TAG_ARRAY: u64 = 0xFFFA;
/// The tag of a function.
pub const TAG_CLOSURE: u64 = 0xFFFB;
/// The tag of a record, and of an array's storage.
pub const TAG_OBJECT: u64 = 0xFFFC;
/// The tag of a string that equals no atom.
pub const TAG_STRING: u64 = 0xFFFD;
/// The tag of an immortal flat string that equals no value but itself.
pub const TAG_ATOM: u64 = 0xFFFE;
/// The tag of the constants below.
pub const TAG_IMMEDIATE: u64 = 0xFFFF;
/// A value is a number if it is below this, unsigned.
pub const FIRST_TAGGED: u64 = TAG_PAIR << TAG_SHIFT;

/// `null`.
pub const NULL: u64 = -1_i64 as u64;
/// `undefined`.
pub const UNDEFINED: u64 = -2_i64 as u64;
/// `true`.
pub const TRUE: u64 = -3_i64 as u64;
/// `false`.
pub const FALSE: u64 = -4_i64 as u64;
/// What a name holds before its declaration has run.
pub const UNINITIALISED: u64 = -5_i64 as u64;
/// The head of a pair that was written at an index above 1. Its tail is then an array.
pub const GROWN: u64 = -6_i64 as u64;

/// A pair's head.
pub const PAIR_HEAD: i32 = 0;
/// A pair's tail.
pub const PAIR_TAIL: i32 = 8;
/// The size of a pair.
pub const PAIR_SIZE: i32 = 16;

/// How many elements are in the storage, as a raw `u64`: the lesser of its capacity and the length.
pub const ARRAY_REACH: i32 = 0;
/// The storage, tagged as an object. Even an empty array has one.
pub const ARRAY_STORAGE: i32 = 8;
/// The length, as a raw `u64`.
pub const ARRAY_LENGTH: i32 = 16;
/// The table of elements past the capacity, or [`NULL`].
pub const ARRAY_SPARSE: i32 = 24;
/// An element below this index is never in the sparse table.
pub const NEAR_INDICES: u32 = 1024;
/// The size of an array, without its storage.
pub const ARRAY_SIZE: i32 = 32;
/// The words from which a storage is taken for a long *row* of a table. A shorter one that is made right
/// after its array stays there, so compiled code can find it with no load.
pub const ROW_WORDS: usize = 128;

/// The bits that every header has. Its low 32 bits are a count, and the next 8 a kind.
pub const HEADER: u64 = 0xFFFF_8000_0000_0000;
/// A storage's capacity in elements, as a `u32`.
pub const STORAGE_CAPACITY: i32 = 0;
/// A storage's first element. Those past the length are holes.
pub const STORAGE_ELEMENTS: i32 = 8;

/// A string's length in code units, as a `u32`.
pub const STRING_LENGTH: i32 = 0;
/// A string's kind, as a `u8`.
pub const STRING_KIND: i32 = 4;
/// A flat string's first code unit. Any spare bytes of its last word are zero.
pub const STRING_UNITS: i32 = 8;
/// The flat string that a string of [`KIND_FLATTENED`] equals.
pub const STRING_FLAT: i32 = 8;
/// The distance between the atoms of two consecutive Latin-1 units.
pub const UNIT_STRING_STRIDE: i32 = 16;
/// The length of the longest atom.
pub const LONGEST_ATOM: usize = 32;

/// A flat string of one byte to a unit.
pub const KIND_LATIN1: u8 = 0;
/// A flat string of two bytes to a unit, at least one of which is above 255.
pub const KIND_UTF16: u8 = 1;
/// A storage of [`Packing::Flags`].
pub const KIND_FLAGS: u8 = 2;
/// A storage of [`Packing::Integers`] of one byte. The next three kinds have 2, 4 and 8.
pub const KIND_INTEGERS: u8 = 4;
/// Two strings, joined. It is the first kind whose contents are values.
pub const KIND_ROPE: u8 = 8;
/// A rope that now points at its flat form.
pub const KIND_FLATTENED: u8 = 9;
/// A storage of [`Packing::Values`], or an array's sparse table.
pub const KIND_STORAGE: u8 = 10;
/// A record.
pub const KIND_RECORD: u8 = 11;

/// How a storage holds its elements. An array keeps the packing that it was made with, so whoever
/// makes one must know all that will ever be put in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// As values.
    Values,
    /// Each as the low byte of `true`, `false`, `null` or `undefined`.
    Flags,
    /// As signed integers of `1 << shift` bytes, of which the least stands for `undefined`.
    Integers {
        /// From 0 to 3.
        shift: u8,
    },
}

impl Packing {
    /// The base 2 logarithm of an element's size.
    pub const fn shift(self) -> u8 {
        match self {
            Self::Values => 3,
            Self::Flags => 0,
            Self::Integers { shift } => shift,
        }
    }

    /// The element that stands for `undefined`, with its sign extended.
    pub const fn hole(self) -> i64 {
        match self {
            Self::Values | Self::Flags => UNDEFINED as i64,
            Self::Integers { shift } => -1 << ((8 << shift) - 1),
        }
    }

    /// A word that is full of holes.
    pub const fn blank(self) -> u64 {
        let mask = u64::MAX >> (64 - (8 << self.shift()));
        (self.hole() as u64 & mask) * (u64::MAX / mask)
    }

    /// How many words this many elements take.
    pub const fn words(self, elements: usize) -> usize {
        (elements << self.shift()).div_ceil(WORD as usize)
    }

    /// The header of a storage with room for this many elements.
    pub const fn header(self, capacity: usize) -> u64 {
        let kind = match self {
            Self::Values => KIND_STORAGE,
            Self::Flags => KIND_FLAGS,
            Self::Integers { shift } => KIND_INTEGERS + shift,
        };
        HEADER | (kind as u64) << 32 | capacity as u64
    }

    /// The packing of an object of this kind that is no string.
    pub(crate) const fn of_kind(kind: u8) -> Self {
        match kind {
            KIND_FLAGS => Self::Flags,
            KIND_INTEGERS..KIND_ROPE => Self::Integers { shift: kind - KIND_INTEGERS },
            _ => Self::Values,
        }
    }
}

/// What is added to an integer that a global, a box or a closure holds raw. The sum of this and an
/// integer of at most its size looks like a number to the collector.
pub const INTEGER_BIAS: i64 = 1 << 62;

/// A closure's raw pointer to its [`Descriptor`].
pub const CLOSURE_DESCRIPTOR: i32 = 0;
/// A closure's first captured value.
pub const CLOSURE_CAPTURES: i32 = 8;
/// The function that a guard stands for.
pub const GUARD_PLAIN: i32 = CLOSURE_CAPTURES;
/// The raw number of a guard's list of contracts.
pub const GUARD_CONTRACTS: i32 = GUARD_PLAIN + WORD;
/// [`Descriptor::entry`].
pub const DESCRIPTOR_ENTRY: i32 = offset_of!(Descriptor, entry) as i32;
/// [`Descriptor::arity`].
pub const DESCRIPTOR_ARITY: i32 = offset_of!(Descriptor, arity) as i32;
/// [`Descriptor::required`].
pub const DESCRIPTOR_REQUIRED: i32 = offset_of!(Descriptor, required) as i32;
/// [`Descriptor::is_proved`].
pub const DESCRIPTOR_IS_PROVED: i32 = offset_of!(Descriptor, is_proved) as i32;
/// [`Descriptor::is_guard`].
pub const DESCRIPTOR_IS_GUARD: i32 = offset_of!(Descriptor, is_guard) as i32;
/// The arity of a function with a rest parameter, which equals no count of arguments.
pub const VARIADIC: u32 = u32::MAX;

/// The nursery has a `u32` cell for each run of `1 << MARK_GRAIN_SHIFT` bytes. A cell shifted right by one is the
/// number of the mark of the object that starts there.
pub const MARK_GRAIN_SHIFT: u32 = 4;
/// How many grains outside the nursery have their cells together, as one page.
pub const MARK_PAGE: usize = 4096;
/// How many pages the directory lists, each at the remainder of its number. An entry is that number
/// and the address of the cells. A page that is not listed may still exist.
pub const MARK_DIRECTORY: usize = 4096;
/// The distance between the entries for two marks. Each starts with a word of the types it has passed.
pub const MARK_ENTRY_STRIDE: usize = 16;
/// The distance between the entries for two lists of contracts. Each has a word for its flat check,
/// and then one of the types that need no further guard.
pub const CONTRACTS_ENTRY_STRIDE: usize = 16;

/// Sets of kinds for the arguments of a call, side by side.
///
/// Each list of contracts has a word for its *flat check*, which tests the arguments of a call by
/// their kinds alone. The low half has the kinds that need a closer look. If a call brings none of
/// those, the high half is the raw coercion for its result.
pub fn flat_check_bits(kinds: [Kinds; MOST_FLAT_ARGUMENTS]) -> u32 {
    const WIDTH: u32 = Kinds::all().bits().count_ones();
    const _: () = assert!(WIDTH * MOST_FLAT_ARGUMENTS as u32 <= u32::BITS);
    kinds.into_iter().fold(0, |all, kinds| all << WIDTH | u32::from(kinds.bits()))
}

/// The next free address in the nursery. An entry may leave it above the limit.
pub const MACHINE_TOP: i32 = offset_of!(Machine, heap.nursery.top) as i32;
/// `n` bytes may be allocated if `top + n <= limit`, unsigned. An entry may lower it to zero.
pub const MACHINE_LIMIT: i32 = offset_of!(Machine, heap.nursery.limit) as i32;
/// Code calls `interrupt` if the stack pointer is below this. Another thread may raise it.
pub const MACHINE_STACK_LIMIT: i32 = offset_of!(Machine, stack_limit) as i32;
/// A `u32` that says where the program is, stored before a call that can fail.
pub const MACHINE_SITE: i32 = offset_of!(Machine, site) as i32;
/// The frame pointer from which the stack is walked, stored before a call that can fail or collect.
///
/// The walk starts with the return address in that frame, so the frame's own slots are no roots:
/// `collect` is called through a stub that has a frame of its own.
pub const MACHINE_FRAME: i32 = offset_of!(Machine, frame) as i32;
/// A scratch word for compiled code. It is no root.
pub const MACHINE_RESULT: i32 = offset_of!(Machine, result) as i32;
/// Four more scratch words, which are no roots either.
pub const MACHINE_OPERANDS: i32 = offset_of!(Machine, operands) as i32;
/// The address of the arguments buffer, which `spread` may move. Its contents are no roots.
pub const MACHINE_ARGUMENTS: i32 = offset_of!(Machine, arguments) as i32;
/// The address of the globals, which stays the same during a run. They need no barrier.
pub const MACHINE_GLOBALS: i32 = offset_of!(Machine, globals) as i32;
/// How many applications wait for the call that a watched program is making.
pub const MACHINE_WAITING: i32 = offset_of!(Machine, counts.waiting) as i32;
/// The site that is credited with the pairs of that call.
pub const MACHINE_CREDIT: i32 = offset_of!(Machine, counts.credit) as i32;
/// The greatest depth that a watched program has reached.
pub const MACHINE_DEPTH: i32 = offset_of!(Machine, counts.depth) as i32;
/// The address of the tallies, one for each site, which stays the same during a run.
pub const MACHINE_TALLIES: i32 = offset_of!(Machine, counts.table) as i32;
/// The size of a tally.
pub const TALLY_SIZE: i64 = size_of::<crate::Tally>() as i64;
/// Its count of calls.
pub const TALLY_CALLS: i32 = offset_of!(crate::Tally, calls) as i32;
/// Its count of pairs.
pub const TALLY_PAIRS: i32 = offset_of!(crate::Tally, pairs) as i32;
