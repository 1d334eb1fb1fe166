//! Studies on a toolchain whose counts and times are scripted, so that every figure is known.

mod fake;
mod growth;
mod gtp;
mod method;
mod modes;
mod probes;
mod reports;
mod stores;
