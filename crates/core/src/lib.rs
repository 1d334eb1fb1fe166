//! Castoff's core language, with explicit casts.
