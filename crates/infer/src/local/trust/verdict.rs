//! What the values that reach a cast show, and how that is told to people.

use castoff_core::Explanation;
use castoff_source::Span;

use super::hazards::Hazard;
use super::pass::Doubt;

#[derive(Clone, Copy, Default)]
pub struct Verdict {
    pub is_outermost_doubted: bool,
    pub inside: Inside,
}

/// What is known of the layers under the outermost.
#[derive(Clone, Copy, Default)]
pub enum Inside {
    /// The values have no such layers.
    #[default]
    Empty,
    /// They have passed the same type before.
    Passed,
    /// They have the type, and lack no mark or guard that is needed.
    Fitting,
    /// The cast is not idle for a value that comes from this place.
    Doubted(Doubt, Option<Span>),
}

impl Verdict {
    pub fn is_idle(self) -> bool {
        !self.is_outermost_doubted && !matches!(self.inside, Inside::Doubted(..))
    }

    /// Takes further values into account.
    pub fn add(&mut self, other: Self) {
        self.is_outermost_doubted |= other.is_outermost_doubted;
        self.inside = match (self.inside, other.inside) {
            (first @ Inside::Doubted(..), _) | (first, Inside::Empty) => first,
            (Inside::Fitting, Inside::Passed) => Inside::Fitting,
            (_, later) => later,
        };
    }
}

impl Inside {
    /// Why the inner layers need no check, or why they do.
    pub fn explanation(self) -> Option<Explanation> {
        let plain = |reason: &str| Explanation { reason: reason.to_owned(), ..Default::default() };
        Some(match self {
            Self::Empty => return None,
            Self::Passed => plain("the value has passed this type before, and keeps it for life"),
            Self::Fitting => plain("the value has this type, and no write or call can break that"),
            Self::Doubted(Doubt::Misfit, source) => Explanation {
                source,
                ..plain("no annotation shows that each value which gets here has the whole type")
            },
            Self::Doubted(Doubt::Unprotected(hazard), _) => match hazard {
                Hazard::Write(source) => Explanation {
                    source,
                    ..plain("a write may break its type, so it has to leave a mark")
                },
                Hazard::Call(source) => Explanation {
                    source,
                    ..plain("a call may break its type, so it has to leave a guard")
                },
                Hazard::LaterInput => {
                    plain("a later input may break its type by a write or a call")
                }
                Hazard::Opaque => {
                    plain("a function in its type is also part of a type that only a run can check")
                }
                Hazard::Budget => plain("the analysis ran out of its budget of steps"),
            },
        })
    }
}
