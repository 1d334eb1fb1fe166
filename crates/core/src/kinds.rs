//! The coarsest classification of values.

bitflags::bitflags! {
    /// A set of kinds. A value has exactly one kind, and keeps it for life.
    ///
    /// `PAIR` and `ARRAY` say how a value was *made*, not what `is_pair` says of it: `[1, 2]` is an
    /// `ARRAY` that passes for a pair, and `p[2] = 0` leaves `p` a `PAIR` that no longer does.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
    pub struct Kinds: u16 {
        /// `undefined`.
        const UNDEFINED = 1;
        /// `null`.
        const NULL = 1 << 1;
        /// `false`.
        const FALSE = 1 << 2;
        /// `true`.
        const TRUE = 1 << 3;
        /// Every number.
        const NUMBER = 1 << 4;
        /// Every string.
        const STRING = 1 << 5;
        /// Every function.
        const FUNCTION = 1 << 6;
        /// What `pair`, `parse` and `tokenize` make.
        const PAIR = 1 << 7;
        /// What an array literal or a rest parameter makes.
        const ARRAY = 1 << 8;
        /// Every record.
        const RECORD = 1 << 9;

        /// `true` and `false`.
        const BOOLEAN = Self::FALSE.bits() | Self::TRUE.bits();
        /// What `+` and `<` accept.
        const ADDABLE = Self::NUMBER.bits() | Self::STRING.bits();
        /// What `is_array` accepts.
        const INDEXABLE = Self::PAIR.bits() | Self::ARRAY.bits();
    }
}

impl Kinds {
    /// The kind of one boolean.
    pub const fn of_boolean(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// Whether every kind in `self` is also in `other`.
    pub const fn within(self, other: Self) -> bool {
        other.contains(self)
    }
}

impl std::fmt::Display for Kinds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const NAMES: [(Kinds, &str); 12] = [
            (Kinds::all(), "any"),
            (Kinds::NUMBER, "number"),
            (Kinds::STRING, "string"),
            (Kinds::BOOLEAN, "boolean"),
            (Kinds::TRUE, "true"),
            (Kinds::FALSE, "false"),
            (Kinds::FUNCTION, "function"),
            (Kinds::PAIR, "pair"),
            (Kinds::ARRAY, "array"),
            (Kinds::RECORD, "record"),
            (Kinds::NULL, "null"),
            (Kinds::UNDEFINED, "undefined"),
        ];
        let mut left = *self;
        let mut names = Vec::new();
        for (kinds, name) in NAMES {
            if left.contains(kinds) {
                left -= kinds;
                names.push(name);
            }
        }
        if names.is_empty() { f.write_str("never") } else { f.write_str(&names.join(" | ")) }
    }
}
