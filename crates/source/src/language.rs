//! Which member of the Source family a program is written in.

use std::fmt;

/// The textbook chapter whose language is allowed. Each chapter adds to the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Chapter {
    /// Functions, constants and conditionals.
    One = 1,
    /// Pairs and lists.
    Two,
    /// Assignment, loops, arrays and streams.
    Three,
    /// `parse`, `tokenize` and `apply_in_underlying_javascript`.
    #[default]
    Four,
}

impl fmt::Display for Chapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source §{}", *self as u8)
    }
}

/// How much type syntax is allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Variant {
    /// [`Variant::Typed`] if the file has type syntax, and [`Variant::Default`] otherwise.
    #[default]
    Auto,
    /// No type syntax.
    Default,
    /// Source Typed.
    Typed,
    /// Source §4 Typed with records, set-theoretic types and predicates.
    Extended,
}
