//! What casts ask of a value when annotations are enforced deeply.
//!
//! An analysis sees only a cast's [`Target`](crate::Target), the outermost layer. That is enough
//! for all its facts: the rest of a deep cast can only stop the program sooner.

mod doubts;

use castoff_values::answer_type;
pub use castoff_values::{Form, MOST_LITERALS, Union};

pub use self::doubts::{CheckedTypes, Doubts, Part, Uses, Write};
use crate::{Annotation, AnnotationId, Cast, CastKind, Literal, Program, TypePredicate};

/// What a deep cast asks beyond its target.
#[derive(Clone, Copy)]
pub enum Beyond {
    /// That the whole value have this type.
    Whole(AnnotationId),
    /// That this result of a predicate be true to its argument.
    Claim(TypePredicate),
}

/// Makes deep a program that has no annotations yet. Its first two are `false` and `true`, to which
/// the runtime casts the results of predicates.
pub fn make_deep(program: &mut Program) {
    program.strings.is_deep = true;
    for answer in [false, true] {
        let id = program.annotations.push(Annotation::Literal(Literal::Boolean(answer)));
        assert_eq!(id, answer_type(answer));
    }
}

/// Whether the annotations of a program are enforced deeply. All code asks here.
///
/// The flag is a field of the program's [`Strings`](crate::Strings). Hosts build and match a
/// [`Program`] field by field, so a field of its own would break them.
pub fn is_deep(program: &Program) -> bool {
    program.strings.is_deep
}

/// Whether a cast blames whoever supplied its value.
pub fn has_blame(program: &Program, cast: &Cast) -> bool {
    is_deep(program) && cast.promise.is_some() && cast.kind != CastKind::Read
}

/// What a cast asks that its target does not say.
pub fn beyond(program: &Program, cast: &Cast) -> Option<Beyond> {
    let annotation = cast.promise.filter(|_| has_blame(program, cast))?.annotation;
    match program.functions[cast.owner].predicate {
        Some(predicate) if cast.kind == CastKind::Result => Some(Beyond::Claim(predicate)),
        _ => (!Union::of(&program.annotations, annotation).is_flat())
            .then_some(Beyond::Whole(annotation)),
    }
}
