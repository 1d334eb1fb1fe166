//! A number beside each object that has passed a deep cast, which follows it when it moves.
//!
//! The numbers are in memory that shadows the heap, so an object without one costs nothing. An
//! object with parts takes two words or more, so no two start within the same two.

use rustc_hash::FxHashMap;

use super::copy::forwarding_address;
use super::nursery::Young;
use crate::value::Address;

const GRAIN: usize = 16;
/// How many grains of the old space are shadowed together.
const PAGE: usize = 4096;

/// A mark, shifted past the bit that says at which word of its grain the object starts.
type Cell = u32;

/// What an object remembers. The heap gives it no meaning, but that the default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mark(pub u32);

pub(crate) struct Marks {
    nursery: Young,
    /// A cell for each grain of the nursery, as far as the last that is marked.
    young: Vec<Cell>,
    /// The first of those that is marked.
    first_young: usize,
    old: FxHashMap<usize, Box<[Cell]>>,
}

impl Marks {
    pub fn new(nursery: Young) -> Self {
        Self { nursery, young: Vec::new(), first_young: usize::MAX, old: FxHashMap::default() }
    }

    #[inline(always)]
    pub fn get(&self, object: Address) -> Mark {
        let cell = match self.nursery.contains(object) {
            true => self.young.get((object.0 - self.nursery.start) / GRAIN),
            false => {
                self.old.get(&(object.0 / GRAIN / PAGE)).map(|it| &it[object.0 / GRAIN % PAGE])
            }
        };
        Mark(cell.map_or(0, |cell| cell >> 1))
    }

    #[inline(always)]
    pub fn set(&mut self, object: Address, mark: Mark) {
        let cell = mark.0 << 1 | Cell::from(!object.0.is_multiple_of(GRAIN));
        if !self.nursery.contains(object) {
            return self.set_old(object.0 / GRAIN, cell);
        }
        let grain = (object.0 - self.nursery.start) / GRAIN;
        if grain >= self.young.len() {
            self.young.resize((grain + 1).next_multiple_of(PAGE), 0);
        }
        (self.young[grain], self.first_young) = (cell, self.first_young.min(grain));
    }

    fn set_old(&mut self, grain: usize, cell: Cell) {
        self.old.entry(grain / PAGE).or_insert_with(|| vec![0; PAGE].into())[grain % PAGE] = cell;
    }

    /// Moves the marks of the objects that a collection has just copied, and drops the others.
    pub fn follow(&mut self, is_major: bool) {
        if is_major {
            for (number, page) in std::mem::take(&mut self.old) {
                self.follow_from(Address(number * PAGE * GRAIN), &page);
            }
        }
        let mut young = std::mem::take(&mut self.young);
        let first = std::mem::replace(&mut self.first_young, usize::MAX).min(young.len());
        self.follow_from(Address(self.nursery.start + first * GRAIN), &young[first..]);
        young.truncate(first);
        self.young = young;
    }

    fn follow_from(&mut self, start: Address, cells: &[Cell]) {
        for (index, &cell) in cells.iter().enumerate().filter(|(_, cell)| **cell > 1) {
            let object = Address(start.0 + index * GRAIN).plus(cell as usize & 1);
            if let Some(copy) = forwarding_address(object) {
                self.set(copy, Mark(cell >> 1));
            }
        }
    }
}
