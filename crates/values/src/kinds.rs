//! The coarsest classification of values.

/// Declares each kind both as a [`Kind`] and as a set in [`Kinds`], so that the two cannot disagree.
macro_rules! kinds {
    ($($(#[doc = $doc:literal])* $kind:ident $set:ident,)*) => {
        /// What a value is. It has exactly one kind, and keeps it for life.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($(#[doc = $doc])* $kind,)*
        }

        bitflags::bitflags! {
            /// A set of kinds. A value has exactly one kind, and keeps it for life.
            ///
            /// `PAIR` and `ARRAY` say how a value was *made*, not what `is_pair` says of it: `[1, 2]` is
            /// an `ARRAY` that passes for a pair, and `p[2] = 0` leaves `p` a `PAIR` that no longer does.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub struct Kinds: u16 {
                $($(#[doc = $doc])* const $set = 1 << Kind::$kind as u16;)*

                /// `true` and `false`.
                const BOOLEAN = Self::FALSE.bits() | Self::TRUE.bits();
                /// What `+` and `<` accept.
                const ADDABLE = Self::NUMBER.bits() | Self::STRING.bits();
                /// What `is_array` accepts.
                const INDEXABLE = Self::PAIR.bits() | Self::ARRAY.bits();
            }
        }
    };
}

kinds! {
    /// `undefined`.
    Undefined UNDEFINED,
    /// `null`.
    Null NULL,
    /// `false`.
    False FALSE,
    /// `true`.
    True TRUE,
    /// Numbers.
    Number NUMBER,
    /// Strings.
    String STRING,
    /// Functions.
    Function FUNCTION,
    /// What `pair`, `parse` and `tokenize` make, even if it has grown since.
    Pair PAIR,
    /// What an array literal or a rest parameter makes, even if its length is two.
    Array ARRAY,
    /// Records.
    Record RECORD,
}

impl From<Kind> for Kinds {
    #[inline(always)]
    fn from(kind: Kind) -> Self {
        Self::from_bits_retain(1 << kind as u16)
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

/// What `typeof` says of each kind.
pub const TYPE_NAMES: [(&str, Kinds); 6] = [
    ("undefined", Kinds::UNDEFINED),
    ("boolean", Kinds::BOOLEAN),
    ("number", Kinds::NUMBER),
    ("string", Kinds::STRING),
    ("function", Kinds::FUNCTION),
    ("object", Kinds::NULL.union(Kinds::INDEXABLE).union(Kinds::RECORD)),
];
