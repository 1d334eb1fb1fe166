//! Cranelift IR and the JIT.
