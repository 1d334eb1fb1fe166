//! The tokens, grammar and syntax tree of Source.
