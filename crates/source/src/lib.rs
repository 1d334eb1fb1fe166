//! Source files, places in them, and diagnostics.
