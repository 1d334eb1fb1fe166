//! A solution to each lab, with the same functions as its starter.

pub mod arrows;
pub mod casts;
pub mod narrowing;
pub mod tags;
pub mod unification;
