//! The analyses that prove casts unnecessary.
