//! From typed SSA to machine code: Cranelift IR, stack maps and the JIT. A short trial is
//! interpreted instead.
//!
//! Nothing here knows of the analyses. The layout of values is the runtime's, in
//! [`castoff_runtime::layout`].

#![allow(unsafe_code)]

mod compile;
mod deep;
mod emit;
mod interpret;
mod jit;
mod lanes;
mod listing;
mod places;
mod roots;
mod services;
mod statics;
mod stubs;

use std::fmt;

pub use jit::{Jit, Unit};
pub use listing::{Listing, listing};
pub use places::{Check, Failure};
pub use target_lexicon::Triple;

/// Why there is no code.
#[derive(Debug)]
pub enum Error {
    /// There is no back end for the processor of this name.
    Target(String),
    /// The system refused the memory.
    Memory,
    /// A fault in the compiler.
    Internal(String),
}

impl Error {
    fn internal(cause: impl fmt::Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Target(name) => write!(
                f,
                "cannot generate code for `{name}`: only x86_64 and aarch64 are supported"
            ),
            Self::Memory => f.write_str("the system has no memory for the compiled code"),
            Self::Internal(cause) => write!(f, "code generation failed: {cause}"),
        }
    }
}

impl std::error::Error for Error {}
