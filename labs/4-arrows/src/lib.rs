//! Lab 4: infer an intersection of arrows. The handout is `README.md`.

use castoff_core::Kinds;
use castoff_lab_kit::arrows::{Arrow, Function};

/// Arrows that all hold of `function`, and between them cover every list of arguments.
///
/// This version gives the one arrow that holds of every function.
pub fn infer(function: &Function<'_>) -> Vec<Arrow> {
    vec![Arrow { parameters: vec![Kinds::all(); function.arity()], result: Kinds::all() }]
}

/// The kinds that a function with these arrows may return for arguments of these kinds.
///
/// This version ignores the arrows.
pub fn apply(arrows: &[Arrow], arguments: &[Kinds]) -> Kinds {
    let _ = (arrows, arguments);
    Kinds::all()
}
