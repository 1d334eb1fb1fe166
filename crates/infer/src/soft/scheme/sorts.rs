//! Sorts: the constructors that a pattern can tell apart.

use castoff_core::Kinds;

bitflags::bitflags! {
    /// A set of [`Kinds`] in which a few strings have a bit each, since Source has no constructors
    /// of its own and its programs tag data and messages with strings.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub struct Sorts: u64 {
        const UNDEFINED = Kinds::UNDEFINED.bits() as u64;
        const NULL = Kinds::NULL.bits() as u64;
        const FALSE = Kinds::FALSE.bits() as u64;
        const TRUE = Kinds::TRUE.bits() as u64;
        const BOOLEAN = Kinds::BOOLEAN.bits() as u64;
        const NUMBER = Kinds::NUMBER.bits() as u64;
        const FUNCTION = Kinds::FUNCTION.bits() as u64;
        const PAIR = Kinds::PAIR.bits() as u64;
        const ARRAY = Kinds::ARRAY.bits() as u64;
        const INDEXABLE = Kinds::INDEXABLE.bits() as u64;
        const RECORD = Kinds::RECORD.bits() as u64;
        /// The strings that have a bit each.
        const TAGS = u64::MAX << u16::BITS;
        const STRING = Kinds::STRING.bits() as u64 | Self::TAGS.bits();
    }
}

impl Sorts {
    /// The string with this index among the tags, unless there are too many.
    pub fn tag(index: usize) -> Option<Self> {
        1u64.checked_shl(u16::BITS + u32::try_from(index).ok()?).map(Self::from_bits_retain)
    }

    /// Whether every sort in `self` is also in `other`.
    pub fn within(self, other: Self) -> bool {
        other.contains(self)
    }

    /// Whether it holds exactly one value.
    pub fn is_unit(self) -> bool {
        let units = Self::UNDEFINED | Self::NULL | Self::BOOLEAN | Self::TAGS;
        self.bits().is_power_of_two() && self.within(units)
    }

    /// `NUMBER` or `STRING`, if it has values of just one of the two.
    pub fn addable(self) -> Option<Self> {
        match (self.intersects(Self::NUMBER), self.intersects(Self::STRING)) {
            (true, false) => Some(Self::NUMBER),
            (false, true) => Some(Self::STRING),
            _ => None,
        }
    }
}

impl From<Kinds> for Sorts {
    fn from(kinds: Kinds) -> Self {
        let tags = if kinds.contains(Kinds::STRING) { Self::TAGS } else { Self::empty() };
        Self::from_bits_retain(kinds.bits().into()) | tags
    }
}
