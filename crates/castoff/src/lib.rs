//! A gradually typed native compiler for Source, the language of SICP JS.
