//! What the analyses tell people, in one voice: why a cast stays, what must go wrong, and the types.

mod aliases;
mod casts;
mod library;
mod typing;
pub mod words;

use castoff_core::{CastId, Explanation, Program, Report, World};
use castoff_source::{Diagnostic, Span};
use cranelift_entity::EntitySet;

pub use self::aliases::Aliases;
pub use self::casts::{Arrivals, Casts, Subject};
pub use self::library::{Culprit, Mood, declared};
pub use self::typing::{Entry, Typing, arrays_of, members_of, parameter_names, users_names};

/// The error of strict checking for a cast that stays, or that a call at `span` leads to.
pub fn kept(program: &Program, cast: CastId, span: Span, why: Explanation) -> Diagnostic {
    let label = if why.blames_hole() {
        "this write may make the hole"
    } else {
        "the value comes from here"
    };
    let mut error = Diagnostic { help: why.help, ..Diagnostic::error(span, why.reason) };
    if let Some(promise) = program.casts[cast].promise {
        error = error.with_label(promise.span, "this annotation asks for it");
    }
    if let Some(source) = why.source.filter(|&source| source != span) {
        error = error.with_label(source, label);
    }
    error
}

/// The report of an analysis of the whole program that has proved nothing.
pub fn unproved(program: &Program, removed: &EntitySet<CastId>) -> Report {
    let reason = match program.world {
        World::Open => "later input may call or change anything",
        World::Closed => "the analysis ran out of its budget of steps",
    };
    let explanation = Explanation { reason: reason.to_owned(), ..Explanation::default() };
    let explanations = program.casts.keys().map(|cast| (cast, explanation.clone())).collect();
    let mut report = Report { explanations, ..Report::default() };
    if program.casts.keys().any(|cast| !removed.contains(cast)) {
        report.errors.push(Diagnostic::error(None, format!("casts are kept, because {reason}")));
    }
    report
}
