//! Set-theoretic types with semantic subtyping, after section 2 of Castagna, Lanvin, Laurent and
//! Nguyen, *Revisiting Occurrence Typing*.
//!
//! A [`Type`] stands for a set of Source's values, and one type is a subtype of another if its set
//! is a subset. Types live in a store, [`Types`], which shares equal structure and remembers what
//! it has decided. Nothing here knows of syntax trees or of mutation: a type describes a value as
//! it is at one moment. [`notation`] is the language in which this and every other domain of types
//! is shown to people.
//!
//! ```
//! use castoff_types::{Type, Types};
//!
//! let mut types = Types::new();
//! let on_numbers = types.function(&[Type::NUMBER], Type::NUMBER);
//! let on_strings = types.function(&[Type::STRING], Type::BOOLEAN);
//! let overloaded = types.intersect(on_numbers, on_strings);
//!
//! let arguments = types.tuple(&[Type::STRING]);
//! assert_eq!(types.apply(overloaded, arguments), Type::BOOLEAN);
//! assert_eq!(types.print(overloaded), "((x: number) => number) & ((x: string) => boolean)");
//! ```

mod arrays;
mod budget;
mod describe;
mod describe_functions;
mod diagram;
mod emptiness;
mod functions;
mod literals;
pub mod notation;
mod records;
mod store;
mod type_of;
mod widen;

pub use arrays::Sequence;
pub use budget::Budget;
pub use functions::Arrow;
pub use literals::Symbol;
pub use records::{Field, Openness};
pub use store::{Type, Types};
