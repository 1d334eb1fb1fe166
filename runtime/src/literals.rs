//! The strings that live as long as the machine.
//!
//! The short ones are atoms: no other string equals an atom, because every short string that the
//! runtime makes is looked up here first. That holds only of literals that were here before any
//! string was made, so later ones are ordinary strings.

use rustc_hash::FxHashMap;

use crate::layout::{KIND_LATIN1, LONGEST_ATOM, TAG_ATOM, TAG_STRING};
use crate::string::Units;
use crate::value::{Address, Header, Value};

static EMPTY: u64 = Header::new(KIND_LATIN1, 0).with(Header::IMMORTAL).0;

static UNITS: [[u64; 2]; 256] = {
    let mut units = [[Header::new(KIND_LATIN1, 1).with(Header::IMMORTAL).0, 0]; 256];
    let mut unit = 0;
    while unit < units.len() {
        units[unit][1] = unit as u64;
        unit += 1;
    }
    units
};

/// The atom of one Latin-1 unit.
pub(crate) fn unit_string(unit: u8) -> Value {
    Value::tagged(TAG_ATOM, Address::of(&raw const UNITS).plus(usize::from(unit) * 2))
}

#[derive(Default)]
pub(crate) struct Literals {
    /// Keys borrow from `memory`.
    table: FxHashMap<Units<'static>, Value>,
    /// Bit `n` is set if the table has an atom of `n` units.
    atom_lengths: u64,
    /// Whether a program has run, and so may have made any string.
    pub sealed: bool,
    memory: Vec<Vec<u64>>,
}

impl Literals {
    /// The literal with these units, which is the same value every time.
    pub fn intern(&mut self, units: Units<'_>) -> Value {
        if let Some(known) = self.atom(units).or_else(|| self.get(units)) {
            return known;
        }
        let header = units.header().with(Header::IMMORTAL);
        let mut words = vec![header.0; header.words()];
        let is_atom = !self.sealed && units.len() <= LONGEST_ATOM;
        let tag = if is_atom { TAG_ATOM } else { TAG_STRING };
        let literal = Value::tagged(tag, Address::of(words.as_mut_ptr()));
        units.write_into(literal, 0);
        if is_atom {
            self.atom_lengths |= 1 << units.len();
        }
        self.memory.push(words);
        self.table.insert(Units::of(literal), literal);
        literal
    }

    /// The value that a string with these units must be, if it is an atom.
    #[inline]
    pub fn atom(&self, units: Units<'_>) -> Option<Value> {
        match units {
            Units::Narrow([]) => Some(Value::tagged(TAG_ATOM, Address::of(&raw const EMPTY))),
            Units::Narrow(&[unit]) => Some(unit_string(unit)),
            _ if units.len() > LONGEST_ATOM || self.atom_lengths & 1 << units.len() == 0 => None,
            _ => self.get(units),
        }
    }

    fn get(&self, units: Units<'_>) -> Option<Value> {
        let table: &FxHashMap<Units<'_>, Value> = &self.table;
        table.get(&units).copied()
    }
}
