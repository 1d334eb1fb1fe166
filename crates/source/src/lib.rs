//! Source files, places in them, and diagnostics.
//!
//! Every other crate points at a program's text through a [`Span`], and reports through a
//! [`Diagnostic`]. Nothing here knows what the text means.

mod code_page;
mod decode;
mod diagnostic;
mod files;
mod language;
mod render;
#[doc(hidden)]
pub mod words;

pub use decode::{MAX_FILE_BYTES, decode, read_bounded};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use files::{FileId, FileRole, Position, SourceFile, Sources, Span};
pub use language::{Chapter, Variant};
pub use render::Colour;
