//! The parts of each lab's analysis that a student is given.
//!
//! Each module makes a whole analysis out of the one or two functions that a lab asks for. Nothing
//! here knows of machines, or of the built-in analyses.

pub mod arrows;
pub mod equations;
pub mod flow;
pub mod narrowing;
