//! Castoff, a gradually typed native compiler for Source, the language of *SICP JS*.
//!
//! This crate strings the others together. [`compile`] is the whole pipeline, and what it returns
//! can be inspected and run:
//!
//! ```
//! use castoff::{Captured, Input, Options};
//!
//! let input = Input::new("square.js", "const square = x => x * x; display(square(3)); square(4);");
//! let compiled = castoff::compile(&input, &Options::default())?;
//! let mut console = Captured::default();
//! assert_eq!(compiled.run(&mut console)?, "16");
//! assert_eq!(console.output, "9\n");
//! # Ok::<(), castoff::Error>(())
//! ```
//!
//! Nothing is global. A host can compile and run programs on any number of threads, whatever their
//! stack size, and gets a program's memory back when its run ends.
//!
//! An [`Analysis`] of your own goes in the [`Options`]. The back end trusts what it says, so try it
//! with [`Options::audit`] first:
//!
//! ```
//! use castoff::core::{Facts, Program};
//! use castoff::{Analysis, Captured, Detail, ErrorKind, Input, Options};
//!
//! struct Wishful;
//!
//! impl Analysis for Wishful {
//!     fn name(&self) -> &str {
//!         "wishful"
//!     }
//!
//!     fn analyse(&self, program: &Program, _: Detail) -> Facts {
//!         let mut facts = Facts::default();
//!         facts.removed.extend(program.casts.keys());
//!         facts
//!     }
//! }
//!
//! let options = Options { analysis: &Wishful, audit: true, ..Options::default() };
//! let compiled = castoff::compile(&Input::new("bad.js", "1 * true;"), &options)?;
//! let error = compiled.run(&mut Captured::default()).unwrap_err();
//! assert_eq!(error.kind, ErrorKind::Fault);
//! # Ok::<(), castoff::Error>(())
//! ```

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

mod audience;
mod console;
mod emit;
mod error;
mod execute;
mod failure;
mod input;
mod options;
mod pipeline;
mod profile;
mod session;
#[doc(hidden)]
pub mod stack;
mod trace;
#[doc(hidden)]
pub mod trial;
mod watch;

pub use audience::{Audience, Gallery};
pub use castoff_check::{
    Annotations, Builtin as Module, FileLoader, Loader, MemoryLoader, Options as Language,
};
pub use castoff_codegen::Triple;
pub use castoff_core as core;
pub use castoff_infer::{Analysis, Detail, Typing};
pub use castoff_media::{Media, MediaKind, Video};
// The SSA form changes with the optimiser, so it is no part of the stable interface.
#[doc(hidden)]
pub use castoff_opt as opt;
pub use castoff_runtime::{Interrupter, Limits};
pub use castoff_source as source;
pub use castoff_types::notation::Printed as Type;
pub use console::{Captured, Console};
pub use emit::{Stage, emit};
pub use error::{Error, ErrorKind};
pub use execute::Loaded;
pub use input::Input;
pub use options::{ANALYSES, Options, analysis_named, analysis_names};
pub use pipeline::{Analysed, Checked, Compiled, check, compile};
pub use profile::{FunctionProfile, Profile, profile};
pub use session::Session;
#[doc(hidden)]
pub use trace::TraceLine;
pub use trace::{Tracing, trace};
