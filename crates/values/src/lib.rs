//! What the compiler and the runtime must agree on, each defined once.
//!
//! - A value has a [`Kind`]. A [`Literal`] is a value that a program can write.
//! - [`arithmetic`] says what each operator does to numbers. Constant folding, the interpreter and
//!   the calls that compiled code makes all use it.
//! - An [`Annotation`] is a written type. Its [`Union`] is the same type in the normal form that a
//!   cast checks, and a [`Shape`] is the part of that which takes constant time. [`first_equal`] says
//!   which types are equal.
//!
//! Nothing here knows of programs, or of how a value lies in memory.

mod annotation;
pub mod arithmetic;
mod equality;
mod kinds;
mod literal;
mod shape;
mod tree;
mod union;

pub use annotation::{
    Annotation, AnnotationId, AnnotationTable, Field, Signature, TypePredicate, answer_type,
    unaliased,
};
pub use equality::first_equal;
pub use kinds::{Kind, Kinds, TYPE_NAMES};
pub use literal::{Literal, StringId, Strings};
pub use shape::Shape;
pub use tree::Tree;
pub use union::{Form, MOST_LITERALS, Union};

/// The last index that an array can have, as in JavaScript.
pub const LAST_INDEX: u32 = u32::MAX - 1;

/// The most arguments of a guarded call that are checked by their kinds alone. That many sets of
/// [`Kinds`] fit in half a word.
pub const MOST_FLAT_ARGUMENTS: usize = 3;
