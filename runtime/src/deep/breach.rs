//! The report of a broken contract: who is blamed, in what context, and the path to the wrong part.
//!
//! A path is shown as Source, and is shortened if it is long. The steps tail, tail, tail, head read
//! `list_ref(value, 3)`.

use super::{Party, TypeId};
use crate::value::Value;
use crate::{Cause, Described, string};

/// How many steps of a path are shown at each of its ends.
const SHOWN_STEPS: usize = 4;
/// A run of this many tails is shown as `list_ref`.
const LONG_RUN: usize = 3;

/// A broken promise.
#[derive(Clone, Debug)]
pub struct Breach {
    /// Who broke it.
    pub blamed: Party,
    /// Where in the contract that showed.
    pub context: Context,
    /// The value that was checked.
    pub value: Described,
    /// An expression that leads from the name `value` to the wrong part, unless that is the whole.
    pub path: Option<String>,
    /// What is wrong there.
    pub fault: Fault,
    /// The type that the wrong part should have had.
    pub ty: TypeId,
    /// The site of the call, if the value is its result. After a tail call, the frame that checks the
    /// result may be any of those further out.
    pub call: Option<u32>,
}

impl Breach {
    /// The failure of a value that is wrong as a whole, and not in some part.
    pub(super) fn of_whole(
        blamed: Party,
        context: Context,
        value: Described,
        fault: Fault,
        ty: TypeId,
    ) -> Cause {
        Cause::Breach(Box::new(Self { blamed, context, value, path: None, fault, ty, call: None }))
    }
}

/// The blame context: the position of a value in its contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Context {
    /// It meets an annotation.
    Cast,
    /// It is the argument at this index of a guarded function.
    Argument(u32),
    /// It is all the arguments of a guarded function, which fit none of its arrows.
    Arguments,
    /// It is the result of a guarded function.
    Result,
    /// It is the result of a predicate.
    Claim,
    /// It is written at this index of marked data.
    Write(u32),
}

/// What is wrong with a part.
#[derive(Clone, Debug)]
pub enum Fault {
    /// It is this value.
    Wrong(Described),
    /// It is a field that the record lacks.
    Missing,
    /// The type has no room for it.
    Surplus,
}

/// A way from a value to one of its parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Head,
    Tail,
    Element(u32),
    Field(Value),
}

/// The expression that takes these steps from the name `value`.
pub(super) fn path_text(steps: &[Step]) -> Option<String> {
    let (mut layers, mut rest) = (Vec::new(), steps);
    while let Some(&step) = rest.first() {
        let tails = rest.iter().take_while(|&&step| step == Step::Tail).count();
        let (before, after, length) = match step {
            _ if tails >= LONG_RUN && rest.get(tails) == Some(&Step::Head) => {
                ("list_ref(", format!(", {tails})"), tails + 1)
            }
            _ if tails > SHOWN_STEPS => ("tail(", format!(", {tails} times)"), tails),
            Step::Head => ("head(", ")".to_owned(), 1),
            Step::Tail => ("tail(", ")".to_owned(), 1),
            Step::Element(index) => ("", format!("[{index}]"), 1),
            Step::Field(key) => {
                ("", format!(".{}", String::from_utf16_lossy(&string::to_units(key))), 1)
            }
        };
        layers.push((before, after));
        rest = &rest[length..];
    }
    if layers.len() > 3 * SHOWN_STEPS {
        let hidden = SHOWN_STEPS..layers.len() - SHOWN_STEPS;
        layers.splice(hidden, [("...", "...".to_owned())]);
    }
    let wrap = |inner, (before, after): &(_, _)| format!("{before}{inner}{after}");
    (!layers.is_empty()).then(|| layers.iter().fold("value".to_owned(), wrap))
}
