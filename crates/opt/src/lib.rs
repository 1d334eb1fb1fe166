//! Specialisation, inlining, ranges and representations.
