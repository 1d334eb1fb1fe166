//! Tagged values, the heap and the primitives of compiled Source programs.
