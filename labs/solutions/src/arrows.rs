//! Lab 4: one arrow for each case that a body tells apart, after section 3.2 of Castagna et al.

use castoff_core::Kinds;
use castoff_lab_kit::arrows::{Arrow, Function, Test};

/// Arrows that all hold of `function`, and between them cover every list of arguments.
pub fn infer(function: &Function<'_>) -> Vec<Arrow> {
    let whole = Arrow { parameters: vec![Kinds::all(); function.arity()], result: Kinds::empty() };
    let mut arrows = function.tests().into_iter().fold(vec![whole], split);
    // The results start empty and only grow, so this reaches the least fixed point.
    loop {
        let grow = |arrow: &Arrow| Arrow {
            result: arrow.result | function.result(&arrow.parameters, &arrows),
            ..arrow.clone()
        };
        let grown: Vec<Arrow> = arrows.iter().map(grow).collect();
        if grown == arrows {
            return arrows;
        }
        arrows = grown;
    }
}

/// Cuts each domain into the part that passes a test and the part that fails it.
fn split(arrows: Vec<Arrow>, test: Test) -> Vec<Arrow> {
    let part = |mut arrow: Arrow, kinds| {
        arrow.parameters[test.parameter] &= kinds;
        (!arrow.parameters[test.parameter].is_empty()).then_some(arrow)
    };
    let parts = |arrow: Arrow| [part(arrow.clone(), test.kinds), part(arrow, !test.kinds)];
    arrows.into_iter().flat_map(parts).flatten().collect()
}

/// The kinds that a function with these arrows may return for arguments of these kinds.
///
/// This is the `∘` operator, for arrows whose domains are disjoint.
pub fn apply(arrows: &[Arrow], arguments: &[Kinds]) -> Kinds {
    let may_apply = |arrow: &&Arrow| {
        arrow.parameters.iter().zip(arguments).all(|(domain, &given)| domain.intersects(given))
    };
    arrows.iter().filter(may_apply).map(|arrow| arrow.result).collect()
}
