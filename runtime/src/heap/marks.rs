//! The *marks* of deep casts: a number for each object that has passed one, which says what types
//! it must keep. The collector moves a mark with its object.
//!
//! Objects have no room for a mark. The marks are in a table beside the heap, its *shadow memory*,
//! so a program that makes none pays nothing. The table has one cell for each *grain* of two words.
//! An object with parts takes two words or more, so no two of them start in the same grain:
//!
//! ```text
//! heap     | pair p      | pair q      | pair r      |
//! cells    | p's mark    | none        | r's mark    |
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::copy::forwarding_address;
use super::mapping::Mapping;
use super::nursery::Young;
use crate::Limit;
use crate::layout::{MARK_DIRECTORY, MARK_PAGE as PAGE};
use crate::value::Address;

const GRAIN: usize = 1 << crate::layout::MARK_GRAIN_SHIFT;

/// A mark, shifted past the bit that says at which word of its grain the object starts.
type Cell = u32;

/// What an object remembers. The heap gives it no meaning, but that the default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mark(pub u32);

pub(crate) struct Marks {
    nursery: Young,
    /// A cell for each grain of the nursery, once a program has deep casts.
    young: Option<Mapping>,
    /// The stretch of those that has any mark.
    marked: Range<usize>,
    old: FxHashMap<usize, Box<[Cell]>>,
    /// The number and the address of most of those pages, for compiled code.
    directory: Box<[[usize; 2]]>,
}

const NONE_MARKED: Range<usize> = Range { start: usize::MAX, end: 0 };

impl Marks {
    pub fn new(nursery: Young) -> Self {
        let (old, directory) = Default::default();
        Self { nursery, young: None, marked: NONE_MARKED, old, directory }
    }

    /// Makes room for marks, and gives the addresses of the nursery's cells and of the directory,
    /// which never change.
    pub fn prepare(&mut self) -> Result<[Address; 2], Limit> {
        if self.young.is_none() {
            self.young = Some(Mapping::new(self.nursery.size / GRAIN * size_of::<Cell>())?);
            self.directory = vec![[0; 2]; MARK_DIRECTORY].into();
        }
        Ok([Address::of(self.young_cells().as_ptr()), Address::of(self.directory.as_ptr())])
    }

    #[inline(always)]
    fn young_cells<'a>(&self) -> &'a mut [Cell] {
        let cells = self.young.as_ref().map(|it| it.start().slice_mut(self.nursery.size / GRAIN));
        cells.unwrap_or_default()
    }

    #[inline(always)]
    pub fn get(&self, object: Address) -> Mark {
        let cell = self.young_cells().get(object.0.wrapping_sub(self.nursery.start) / GRAIN);
        Mark(cell.copied().unwrap_or_else(|| self.get_old(object.0 / GRAIN)) >> 1)
    }

    #[inline(never)]
    fn get_old(&self, grain: usize) -> Cell {
        self.old.get(&(grain / PAGE)).map_or(0, |page| page[grain % PAGE])
    }

    #[inline(always)]
    pub fn set(&mut self, object: Address, mark: Mark) {
        let cell = mark.0 << 1 | Cell::from(!object.0.is_multiple_of(GRAIN));
        let grain = object.0.wrapping_sub(self.nursery.start) / GRAIN;
        let Some(young) = self.young_cells().get_mut(grain) else {
            return self.set_old(object.0 / GRAIN, cell);
        };
        *young = cell;
        self.marked = self.marked.start.min(grain)..self.marked.end.max(grain + 1);
    }

    fn set_old(&mut self, grain: usize, cell: Cell) {
        let number = grain / PAGE;
        let page = self.old.entry(number).or_insert_with(|| vec![0; PAGE].into());
        page[grain % PAGE] = cell;
        if let Some(entry) = self.directory.get_mut(number % MARK_DIRECTORY) {
            *entry = [number, Address::of(page.as_ptr()).0];
        }
    }

    /// Moves the marks of the objects that a collection has just copied, and drops the others.
    pub fn follow(&mut self, is_major: bool) {
        if is_major && !self.old.is_empty() {
            self.directory.fill([0; 2]);
            for (number, page) in std::mem::take(&mut self.old) {
                self.follow_from(Address(number * PAGE * GRAIN), &page);
            }
        }
        let marked = std::mem::replace(&mut self.marked, NONE_MARKED);
        if let Some(young) = self.young_cells().get_mut(marked.clone()) {
            self.follow_from(Address(self.nursery.start + marked.start * GRAIN), young);
            young.fill(0);
        }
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
