//! The abstract heap: a summary for each allocation site, made of cells.
//!
//! A program can make any number of objects, so all those that one site makes are summarised as one.
//! Each part of the summary is a *cell*: a set of values. A write cannot know which of the objects it
//! changes, so it adds to the cell and removes nothing. This is called a weak update.
//!
//! ```text
//!                               the cell of the head   the cell of the tail
//! const p = pair(1, null);      number                 null
//! set_head(p, "a");             number | string        null
//! ```
//!
//! The invariant is that a cell holds all that is ever stored in the places that it stands for. So it
//! only grows, and it wakes its readers when it does. Which sites there are is left to the evaluator.

use castoff_core::survey::Effects;
use castoff_core::{FunctionId, Kinds, StringId};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::contour::ContourId;
use super::value::{Atom, AtomId, AtomSet, Value, Values};
use crate::bounds::Site;

/// How many elements of an array literal have a cell each. A short literal is often a tuple of
/// different types, and a long one is a table of like things.
const SEPARATE_ELEMENTS: u32 = 16;

/// A question about a set of at most this many atoms is cheaper to answer than to remember.
const FEW_ATOMS: usize = 3;

/// A cell in the [`Heap`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CellId(u32);
entity_impl!(CellId, "cell");

impl CellId {
    fn plus(self, offset: u32) -> Self {
        Self(self.0 + offset)
    }
}

/// The summary of an allocation site.
#[derive(Clone, Copy, Debug)]
pub enum Object {
    /// Closures, with a cell for each captured variable.
    Closure { function: FunctionId, captures: CellId },
    /// Pairs or arrays.
    Sequence(Sequence),
    /// Records that are like those in `base`, but for one field.
    Record { field: Option<StringId>, value: CellId, base: CellId },
    /// The boxes of a variable that closures share.
    Box(CellId),
}

/// Pairs or arrays that start with the same length. None ever gets shorter.
#[derive(Clone, Copy, Debug)]
pub struct Sequence {
    /// `PAIR` or `ARRAY`.
    pub kind: Kinds,
    pub site: Site,
    pub length: u32,
    cells: CellId,
}

impl Sequence {
    fn separate(self) -> u32 {
        self.length.min(SEPARATE_ELEMENTS)
    }

    /// Whether a part may be beyond the elements that they start with.
    pub fn may_lack(self, slot: Slot) -> bool {
        slot == Slot::Element || matches!(slot, Slot::Index(index) if index >= self.length)
    }

    /// The cell of an element. All those past the separate ones share the last.
    fn cell(self, index: u32) -> CellId {
        self.cells.plus(index.min(self.separate()))
    }
}

/// A part of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    /// The element at a known index. The head is 0 and the tail is 1.
    Index(u32),
    /// The element at any index.
    Element,
    /// A field of a record.
    Field(StringId),
    /// A captured variable, by its position.
    Capture(u32),
    /// What a box holds.
    Content,
}

impl Slot {
    /// The writes that may change it.
    pub fn writes(self) -> Effects {
        match self {
            Self::Index(0) => Effects::WRITES_HEAD,
            Self::Index(1) => Effects::WRITES_TAIL,
            Self::Index(_) => Effects::WRITES_LATER,
            Self::Element => Effects::WRITES,
            Self::Field(_) | Self::Capture(_) | Self::Content => Effects::NONE,
        }
    }
}

/// Who must think again when a cell grows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reader {
    Contour(ContourId),
    /// The remembered answer to a [`Query`], which is a cell with readers of its own.
    View(CellId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Query {
    Load(Slot),
    Stored(Slot),
    Holding(Slot, Value),
}

#[derive(Default)]
struct Cell {
    value: Value,
    /// Whether this is a view whose value is up to date.
    fresh: bool,
    readers: SmallVec<[Reader; 2]>,
}

/// The cells, and the values that they hold.
pub struct Heap {
    /// The lattice.
    pub values: Values,
    /// The contours that have read a cell which has since grown.
    pub woken: Vec<ContourId>,
    cells: PrimaryMap<CellId, Cell>,
    views: FxHashMap<(AtomSet, Query), CellId>,
    stored: FxHashSet<(AtomSet, Slot, Value)>,
    /// Empty until some pair may be written past its tail.
    pair_growth: CellId,
    /// The values whose sites of pairs are to be merged.
    crowded: Vec<Value>,
}

impl Heap {
    /// A heap with no objects.
    pub fn new() -> Self {
        let mut cells = PrimaryMap::new();
        let pair_growth = cells.push(Cell::default());
        let (views, stored) = Default::default();
        Self {
            values: Values::new(),
            woken: Vec::new(),
            cells,
            views,
            stored,
            pair_growth,
            crowded: Vec::new(),
        }
    }

    /// The first of `count` new cells.
    pub fn new_cells(&mut self, count: u32) -> CellId {
        let first = self.cells.next_key();
        for _ in 0..count {
            self.cells.push(Cell::default());
        }
        first
    }

    /// A new site of closures.
    pub fn new_closure(&mut self, function: FunctionId, count: u32) -> Value {
        let captures = self.new_cells(count);
        self.values.add(Atom::Object(Object::Closure { function, captures }))
    }

    /// A new site of pairs or arrays.
    pub fn new_sequence(&mut self, site: Site, length: u32) -> Value {
        let kind = if site == Site::Pair { Kinds::PAIR } else { Kinds::ARRAY };
        let cells = self.new_cells(length.min(SEPARATE_ELEMENTS) + 1);
        self.values.add(Atom::Object(Object::Sequence(Sequence { kind, site, length, cells })))
    }

    /// A new site of records, which sets or drops `field`.
    pub fn new_record(&mut self, field: Option<StringId>) -> Value {
        let value = self.new_cells(2);
        self.values.add(Atom::Object(Object::Record { field, value, base: value.plus(1) }))
    }

    /// A new site of boxes.
    pub fn new_box(&mut self) -> Value {
        let cell = self.new_cells(1);
        self.values.add(Atom::Object(Object::Box(cell)))
    }

    /// What a cell holds. The reader is woken when that changes.
    pub fn read(&mut self, cell: CellId, reader: ContourId) -> Value {
        self.read_for(cell, Reader::Contour(reader))
    }

    /// Adds the constraint `value ⊆ cell`.
    pub fn write(&mut self, cell: CellId, value: Value) {
        let old = self.cells[cell].value;
        if !self.values.within(value, old) {
            self.cells[cell].value = self.values.join(old, value);
            self.note_size(self.cells[cell].value);
            self.wake(cell);
        }
    }

    /// Notes a value that has too many sites of pairs to be worth telling apart.
    pub fn note_size(&mut self, value: Value) {
        if self.values.is_crowded(value) {
            self.crowded.push(value);
        }
    }

    /// Merges the sites of pairs in each crowded value, so that they share their cells.
    pub fn merge_crowded(&mut self) {
        while let Some(value) = self.crowded.pop() {
            if !self.values.is_crowded(value) {
                continue;
            }
            let value = self.values.current(value);
            let pairs = self.values.restrict(value, Kinds::PAIR);
            let atoms = self.values.share_atoms(pairs);
            let sites: Vec<_> =
                atoms.iter().filter_map(|&it| self.values.atom(it).sequence()).collect();
            self.values.merge(&atoms);
            for index in 0..=sites[0].separate() {
                let mut contents: Vec<_> =
                    sites.iter().map(|site| self.solution(site.cell(index))).collect();
                let content = self.values.join_all(&mut contents);
                let content = self.values.with_all_strings(content);
                self.write(sites[0].cell(index), content);
                sites[1..].iter().for_each(|site| self.wake(site.cell(index)));
            }
        }
    }

    /// Forgets the remembered answers, which may rest on atoms being different.
    pub fn forget_views(&mut self) {
        self.views.clear();
    }

    /// Wakes the readers of a cell. Each signs up again when it next reads.
    pub fn wake(&mut self, cell: CellId) {
        for reader in std::mem::take(&mut self.cells[cell].readers) {
            match reader {
                Reader::Contour(contour) => self.woken.push(contour),
                Reader::View(view) => {
                    self.cells[view].fresh = false;
                    self.wake(view);
                }
            }
        }
    }

    /// What a cell holds once the constraints are solved.
    pub fn solution(&self, cell: CellId) -> Value {
        self.cells[cell].value
    }

    /// What the closures of an atom hold in a captured variable, once the constraints are solved.
    pub fn captured(&self, closure: AtomId, index: u32) -> Value {
        match self.values.atom(closure) {
            Atom::Object(Object::Closure { captures, .. }) => self.solution(captures.plus(index)),
            _ => Value::NEVER,
        }
    }

    /// What the first elements of some sequences hold once the constraints are solved, and the rest.
    pub fn elements(&self, sequence: Sequence) -> (Vec<Value>, Value) {
        let element = |index| self.solution(sequence.cell(index));
        ((0..sequence.separate()).map(element).collect(), element(sequence.separate()))
    }

    /// Whether some pair may be written at an index above 1.
    pub fn pairs_grow(&self) -> bool {
        !self.solution(self.pair_growth).is_never()
    }

    /// What `slot` may hold in any of `objects`.
    pub fn load(&mut self, objects: Value, slot: Slot, reader: ContourId) -> Value {
        self.ask(objects, Query::Load(slot), reader)
    }

    /// The same, without the `undefined` that is read where there is no element.
    pub fn load_stored(&mut self, objects: Value, slot: Slot, reader: ContourId) -> Value {
        self.ask(objects, Query::Stored(slot), reader)
    }

    /// Those of `objects` whose `slot` may hold something in `content`.
    pub fn holding(
        &mut self,
        objects: Value,
        slot: Slot,
        content: Value,
        reader: ContourId,
    ) -> Value {
        self.ask(objects, Query::Holding(slot, content), reader)
    }

    /// Adds `value` to what `slot` may hold in each of `objects`.
    pub fn store(&mut self, objects: Value, slot: Slot, value: Value) {
        let objects = self.values.current(objects);
        let many = self.values.atoms(objects).len() > FEW_ATOMS;
        if many && !self.stored.insert((objects.atoms, slot, value)) {
            return;
        }
        for &atom in self.values.share_atoms(objects).iter() {
            let Atom::Object(object) = self.values.atom(atom) else { continue };
            match (object, slot) {
                (Object::Sequence(sequence), Slot::Index(index)) => {
                    self.store_element(sequence, index, value);
                }
                (Object::Sequence(sequence), Slot::Element) => {
                    for index in 0..=sequence.separate() {
                        self.store_element(sequence, index, value);
                    }
                }
                (Object::Closure { captures, .. }, Slot::Capture(index)) => {
                    self.write(captures.plus(index), value);
                }
                (Object::Record { value: cell, .. }, Slot::Field(_))
                | (Object::Box(cell), Slot::Content) => self.write(cell, value),
                _ => {}
            }
        }
    }

    /// Lets the records of one site have the other fields of `original`.
    pub fn extend_record(&mut self, site: Value, original: Value) {
        if let Atom::Object(Object::Record { base, .. }) =
            self.values.atom(self.values.atoms(site)[0])
        {
            self.write(base, original);
        }
    }

    /// The parts of `value` for which `is_pair` may be true, and may be false.
    pub fn split_pairs(&mut self, value: Value, reader: ContourId) -> (Value, Value) {
        let sequences = self.values.restrict(value, Kinds::INDEXABLE);
        let others = self.values.restrict(value, !Kinds::INDEXABLE);
        let kinds = self.values.kinds(sequences);
        if kinds.is_empty()
            || kinds == Kinds::PAIR && self.read(self.pair_growth, reader).is_never()
        {
            return (sequences, others);
        }
        let (mut pairs, mut rest) = (Vec::new(), Vec::new());
        for &atom in self.values.share_atoms(sequences).iter() {
            let Atom::Object(Object::Sequence(sequence)) = self.values.atom(atom) else { continue };
            let grows = sequence.length <= 2 && !self.read(sequence.cell(2), reader).is_never();
            if sequence.length == 2 || grows {
                pairs.push(atom);
            }
            if sequence.length != 2 || grows {
                rest.push(atom);
            }
        }
        let rest = self.values.of_sorted(&rest);
        (self.values.of_sorted(&pairs), self.values.join(rest, others))
    }

    fn store_element(&mut self, sequence: Sequence, index: u32, value: Value) {
        self.write(sequence.cell(index), value);
        if sequence.kind == Kinds::PAIR && index >= 2 {
            self.write(self.pair_growth, Value::UNDEFINED);
        }
    }

    fn read_for(&mut self, cell: CellId, reader: Reader) -> Value {
        let cell = &mut self.cells[cell];
        if cell.readers.last() != Some(&reader) {
            cell.readers.push(reader);
        }
        cell.value
    }

    fn ask(&mut self, objects: Value, query: Query, reader: ContourId) -> Value {
        let objects = self.values.current(objects);
        if self.values.atoms(objects).len() <= FEW_ATOMS {
            return self.answer(objects, query, Reader::Contour(reader));
        }
        let cells = &mut self.cells;
        let entry = self.views.entry((objects.atoms, query));
        let view = *entry.or_insert_with(|| cells.push(Cell::default()));
        if !self.cells[view].fresh {
            self.cells[view].value = self.answer(objects, query, Reader::View(view));
            self.cells[view].fresh = true;
        }
        self.read(view, reader)
    }

    fn answer(&mut self, objects: Value, query: Query, reader: Reader) -> Value {
        let atoms = self.values.share_atoms(objects);
        let mut parts = Parts::new();
        match query {
            Query::Load(slot) => {
                atoms.iter().for_each(|&atom| self.gather(atom, slot, reader, &mut parts));
                self.values.join_all(&mut parts)
            }
            Query::Stored(slot) => {
                atoms.iter().for_each(|&atom| self.gather_stored(atom, slot, reader, &mut parts));
                self.values.join_all(&mut parts)
            }
            Query::Holding(slot, content) => {
                let mut kept = SmallVec::<[AtomId; 8]>::new();
                for &atom in atoms.iter() {
                    self.gather(atom, slot, reader, &mut parts);
                    if parts.drain(..).any(|part| !self.values.meet(part, content).is_never()) {
                        kept.push(atom);
                    }
                }
                self.values.of_sorted(&kept)
            }
        }
    }

    /// Adds to `parts` what `slot` may hold in one atom.
    fn gather(&mut self, atom: AtomId, slot: Slot, reader: Reader, parts: &mut Parts) {
        self.gather_stored(atom, slot, reader, parts);
        if let Atom::Object(Object::Sequence(sequence)) = self.values.atom(atom)
            && sequence.may_lack(slot)
        {
            parts.push(Value::UNDEFINED);
        }
    }

    fn gather_stored(&mut self, atom: AtomId, slot: Slot, reader: Reader, parts: &mut Parts) {
        let Atom::Object(object) = self.values.atom(atom) else { return };
        self.values.visited += 4;
        match (object, slot) {
            (Object::Sequence(sequence), Slot::Index(index)) => {
                parts.push(self.read_for(sequence.cell(index), reader));
            }
            (Object::Sequence(sequence), Slot::Element) => {
                for index in 0..=sequence.separate() {
                    parts.push(self.read_for(sequence.cell(index), reader));
                }
            }
            (Object::Closure { captures, .. }, Slot::Capture(index)) => {
                parts.push(self.read_for(captures.plus(index), reader));
            }
            (Object::Box(cell), Slot::Content) => parts.push(self.read_for(cell, reader)),
            (Object::Record { .. }, Slot::Field(name)) => {
                self.gather_field(atom, name, reader, parts);
            }
            _ => {}
        }
    }

    /// Follows a record back through the sites that it was built from, which may form a cycle.
    fn gather_field(&mut self, record: AtomId, name: StringId, reader: Reader, parts: &mut Parts) {
        let mut seen = FxHashSet::from_iter([record]);
        let mut pending = vec![record];
        while let Some(atom) = pending.pop() {
            let Atom::Object(Object::Record { field, value, base }) = self.values.atom(atom) else {
                continue;
            };
            match field {
                None => parts.push(Value::UNDEFINED),
                Some(field) if field == name => parts.push(self.read_for(value, reader)),
                Some(_) => {
                    let originals = self.read_for(base, reader);
                    let originals = self.values.share_atoms(originals);
                    pending.extend(originals.iter().filter(|&&atom| seen.insert(atom)));
                }
            }
        }
    }
}

type Parts = SmallVec<[Value; 8]>;
