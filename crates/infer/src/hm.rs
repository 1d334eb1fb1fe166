//! The *Specification of Source §1 Type Inference* (Henz et al.): unification with addable
//! variables, block polymorphism and predicate tests.
//!
//! The specified system is unsound, so the rules run twice. The run as specified says whether the
//! program is well typed, and gives the types that people see. A second, sound run says which casts
//! can go. [`Mode`] lists where the two differ.
//!
//! Each expression gets a type with variables in it, each use adds an equation between two types, and
//! unification solves the equations as they come. An *addable* variable, printed `A1`, stands only
//! for `number` or `string`.
//!
//! ```text
//! function twice(f, x) { return f(f(x)); }    twice: (T1 -> T1, T1) -> T1
//! function add(a, b) { return a + b; }        add: (A1, A1) -> A1
//! ```

mod constraints;
mod errors;
mod initial;
mod print;
mod rules;

use castoff_core::Primitive;
use castoff_core::{CastId, Explanation, Facts, Kinds, Program, Target, World};
use castoff_source::{Diagnostic, Severity};

use self::constraints::{Shape, Type};
use self::rules::Inference;
use crate::{Analysis, Detail};

/// Hindley–Milner inference for Source §1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hm;

/// Which rules an inference follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    /// The specification's.
    Specified,
    /// The same, except that:
    ///
    /// - a block generalises no variable that is free in its environment,
    /// - every `return` has its function's result type, even before the end of a block,
    /// - `display`, `math_max` and their like have their true types, and not every type,
    /// - `is_function` narrows nothing, since it says nothing of parameters or results,
    /// - once a primitive such as `prompt` is used, a `string` may be `null` or `undefined`.
    Sound,
}

impl Analysis for Hm {
    fn name(&self) -> &str {
        "hm"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        let mut facts = Facts::default();
        let specified = Inference::run(program, Mode::Specified);
        let mut sound = None;
        if specified.errors.is_empty() && program.world == World::Closed {
            sound = Some(Inference::run(program, Mode::Sound));
        }
        let proved = sound.as_ref().filter(|sound| sound.errors.is_empty());
        if let Some(sound) = proved {
            let safe = sound.checked.iter().filter(|&&(cast, ty)| is_safe(sound, cast, ty));
            facts.removed.extend(safe.map(|&(cast, _)| cast));
        }
        facts.report.notice = specified.errors.first().map(|error| Diagnostic {
            severity: Severity::Warning,
            message: format!("`hm` keeps every cast: {}", error.message),
            ..error.clone()
        });
        if detail == Detail::Report {
            explain(program, &specified, sound.as_ref(), &mut facts);
            let types = specified.top_level.iter();
            facts.report.types = types.map(|&(name, ty)| (name, specified.print(ty))).collect();
            facts.report.errors = specified.errors;
        }
        facts
    }
}

/// Whether every value of a type passes a cast, in a sound run that found no error.
fn is_safe(sound: &Inference, cast: CastId, ty: Type) -> bool {
    let mut kinds = match *sound.constraints.shape(ty) {
        Shape::Base(base) => base.kinds(),
        Shape::Function(..) => Kinds::FUNCTION,
        Shape::Variable { addable: true, .. } | Shape::Quantified { addable: true } => {
            Kinds::ADDABLE
        }
        _ => Kinds::all(),
    };
    if sound.strings_may_be_missing && kinds.contains(Kinds::STRING) {
        kinds |= Kinds::NULL | Kinds::UNDEFINED;
    }
    match &sound.program.casts[cast].target {
        Target::Shape(shape) => kinds.within(shape.kinds),
        // The rules have made the two sides equal, and given a callee the call's arity.
        Target::LikeLeft => kinds.within(Kinds::ADDABLE),
        Target::Callable => kinds == Kinds::FUNCTION,
    }
}

fn explain(program: &Program, specified: &Inference, sound: Option<&Inference>, facts: &mut Facts) {
    let failure = specified.errors.first().or_else(|| sound?.errors.first());
    let reason = match (sound, failure) {
        (None, Some(_)) => "the program is not well typed",
        (None, None) => "later input may call anything",
        (Some(_), Some(_)) => "the program is well typed only by an unsound rule",
        (Some(_), None) => "it is in the library, whose bodies are not typed",
    };
    let general = Explanation {
        reason: reason.to_owned(),
        source: failure.and_then(|error| error.span),
        help: failure.map(|error| format!("mend this: {}", error.message)),
    };
    let explanations = &mut facts.report.explanations;
    explanations.extend(program.casts.keys().map(|cast| (cast, general.clone())));
    let (Some(sound), None) = (sound, failure) else { return };
    let doubt = if sound.strings_may_be_missing {
        let partial = Primitive::all().filter(|&it| initial::may_give_no_string(it));
        let names: Vec<_> = partial.map(|it| format!("`{}`", it.describe().name)).collect();
        format!(", but {} may give no string", names.join(" or "))
    } else {
        ", which does not show that it passes".to_owned()
    };
    for &(cast, ty) in &sound.checked {
        let mut reason = format!("the value has type `{}`", sound.print(ty));
        if !facts.removed.contains(cast) {
            reason += &doubt;
        }
        explanations.insert(cast, Explanation { reason, ..Explanation::default() });
    }
}
