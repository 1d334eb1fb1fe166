//! What is known of an SSA value, and the form in which the machine holds it.

use castoff_core::Kinds;

use crate::Range;
use crate::memory::Width;

/// A set of values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ty {
    /// Their kinds.
    pub kinds: Kinds,
    /// The numbers among them.
    pub range: Range,
}

impl Ty {
    /// No value.
    pub const NEVER: Self = Self::of(Kinds::empty());
    /// Every value.
    pub const ANY: Self = Self::of(Kinds::all());

    /// Every value of the given kinds.
    pub const fn of(kinds: Kinds) -> Self {
        Self { kinds, range: if kinds.contains(Kinds::NUMBER) { Range::ALL } else { Range::EMPTY } }
    }

    /// The numbers in a range.
    pub const fn number(range: Range) -> Self {
        Self { kinds: Kinds::NUMBER, range }
    }

    /// The union.
    pub fn join(self, other: Self) -> Self {
        Self { kinds: self.kinds | other.kinds, range: self.range.join(other.range) }
    }

    /// The values of the given kinds.
    pub fn restrict(self, kinds: Kinds) -> Self {
        let kinds = self.kinds & kinds;
        Self { kinds, range: if kinds.contains(Kinds::NUMBER) { self.range } else { Range::EMPTY } }
    }

    /// Whether a value may refer to the heap.
    pub fn may_be_pointer(self) -> bool {
        self.kinds.intersects(Kinds::STRING | Kinds::FUNCTION | Kinds::INDEXABLE | Kinds::RECORD)
    }

    /// The cheapest form that holds every value.
    pub fn repr(self) -> Repr {
        match self.kinds {
            Kinds::NUMBER if self.range.is_integer() => Repr::Integer,
            Kinds::NUMBER => Repr::Float,
            Kinds::BOOLEAN | Kinds::TRUE | Kinds::FALSE => Repr::Boolean,
            _ => Repr::Tagged,
        }
    }
}

/// The form of a value in a register. Code generation converts between forms where they meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// A word that says what it is.
    Tagged,
    /// A double, or a tagged word that is no pointer, held where doubles are.
    Float,
    /// A 64-bit integer that is also a double.
    Integer,
    /// An integer or `undefined`, as an array of this width holds it, with its sign extended.
    Element(Width),
    /// A string of one Latin-1 character, as the code of that.
    Unit,
    /// A bit.
    Boolean,
}
