//! Tests of the runtime, with Rust standing in for compiled code.
