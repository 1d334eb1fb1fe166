//! Imports, names, success typing and cast insertion.
