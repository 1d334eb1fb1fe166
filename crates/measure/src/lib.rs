//! Experiments on what casts cost, with their statistics and reports.
//!
//! ```text
//! programs ─ conduct ─▶ Study, kept in a Store ─ Report::of ─▶ Report ─ render ─▶ text, CSV, HTML, SVG
//! ```
//!
//! A [`Study`] holds observations and nothing derived from them, so a study that is merged or
//! resumed is reported like one that ran in one go. Nothing here knows how compilation works: a
//! [`Toolchain`] carries out each [`Job`].
//!
//! [`growth`] fits orders of growth to counts, and is rendered with the same tables and plots.

mod conduct;
pub mod growth;
mod job;
mod lattice;
mod machine;
mod mode;
mod probes;
pub mod render;
mod report;
mod statistics;
mod store;
mod study;

pub use conduct::{Shard, Stop, conduct};
pub use job::{
    Build, Cast, Cause, Census, Failure, Fate, File, Job, Outcome, Phases, Place, Progress, Root,
    Toolchain, Work,
};
pub use lattice::{Configuration, Grain, Unit};
pub use machine::Machine;
pub use mode::Mode;
pub use report::Report;
pub use store::{Store, StoreError, merge};
pub use study::{Fixed, Program, Sampling, Settings, Study};
