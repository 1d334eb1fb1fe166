//! The operations of the SSA form, and which of them may be dropped or shared.
//!
//! No operation checks the kinds of its arguments: a check or a proof comes first. An
//! argument called `site` says which place in the user's program to blame for a failure.

use castoff_core::{
    AnnotationId, CastId, FunctionId, GlobalSlot, Kinds, Literal, MathFunction, Primitive,
    StringId, VarId,
};
pub use castoff_values::arithmetic::{Comparison, Operator};

use crate::ir::{CheckId, FuncId, SiteId};

/// An operation. Its arguments are listed in brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A value that is in no block, and is available everywhere.
    Constant(Constant),
    /// A parameter of a block.
    Parameter,
    /// `[x]`: the same value, known from here on to have one of these kinds.
    Narrow(Kinds),

    /// `[a, b]` on numbers.
    Arithmetic(Operator, Mode),
    /// `[x]` on a number.
    Math(MathFunction),
    /// `[x, site]`: any value as a number, as JavaScript converts it.
    ToNumber,
    /// `[x]` on an integer: `math_floor(x / divisor)`. Unless the divisor is a power of two, `x` is
    /// from 0 to 2⁵³.
    Quotient(u32),
    /// `[a, b]`: `a % b === 0`, for an integer `a` from 0 to 2⁵³, and an integer `b` above 0.
    IsMultiple,
    /// `[a, b]` on numbers.
    Compare(Comparison, Mode),
    /// `[a, b]`: `===` on any values.
    Same,
    /// `[a]` on a boolean.
    Not,
    /// `[a, b]` on booleans.
    Or,
    /// `[condition, a, b]`.
    Select,
    /// `[x]`: whether it has one of these kinds.
    Is(Kinds),
    /// `[x]`: `is_pair`, where the kind alone does not tell.
    IsPair,
    /// `[x]`: whether it is not [`Constant::Uninitialised`].
    IsInitialised,
    /// `[closure]`: whether it belongs to this function.
    IsClosureOf(FunctionId),
    /// `[closure]`: whether it is the guard of a deep cast, and so cannot be called itself.
    IsGuard,
    /// `[x]`: true only if it has passed a deep cast to this type. It may be false all the same.
    HasPassed(AnnotationId),
    /// `[closure]`: whether it is known to need no further guard for this type.
    HasGuard(AnnotationId),
    /// `[guard]`: the function that it stands for.
    Plain,
    /// `[guard]`: the coercion for the result of its call, if each of its contracts is one plain arrow.
    Expected,
    /// `[closure, count]`: whether it can be called with so many arguments.
    Accepts,

    /// `[condition, value, other, site]`: a check, which stops the program unless the condition is
    /// true. A listing spells it `Guard`.
    Check(CheckId),
    /// Counts one execution of a cast.
    Count(CastId),
    /// A number that the latest call of a watched program has handed to its callee.
    Receive(Handed),
    /// `[number]`: keeps the counts of a watched program.
    Meter(Meter),
    /// `[site]`: stops the program if it has been interrupted.
    Poll,
    /// Marks where a function is reached through a value, or by a name that needed a check. The
    /// variables that it uses may not be defined unless control gets here, so no load moves above.
    Fence,
    /// Collects garbage if that is due, as it may be once a general entry has its rest parameter.
    Collect,
    /// Leaves a check of this function's result pending. It yields true if the caller was already
    /// waiting with such checks and has taken this one over, so that a tail call may follow.
    Defer(CheckId),
    /// Adds a check to those of the last [`Op::Defer`].
    DeferMore(CheckId),
    /// `[x]`: makes the checks that this frame has been waiting with.
    Settle,

    /// `[head, tail]`.
    MakePair,
    /// `[head, kept?]`: a pair whose tail [`Op::Link`] supplies later, and keeps `kept` until then.
    OpenPair,
    /// `[pair, tail]`.
    Link,
    /// `[pair]`.
    Part(Side, Access),
    /// `[pair, x]`.
    SetPart(Side, Access),
    /// `[x]`: a new box for a variable.
    MakeBox(VarId),
    /// `[box]`.
    LoadBox(VarId),
    /// `[box, x]`.
    StoreBox(VarId),
    /// The value of a global.
    LoadGlobal(GlobalSlot, Stability),
    /// `[x]`.
    StoreGlobal(GlobalSlot),
    /// `[captures..]`.
    MakeClosure(FunctionId),
    /// `[closure]`: its capture at this index.
    Capture(FunctionId, u32),

    /// `[elements..]`.
    MakeArray,
    /// `[array]`: where its elements are, and how many can be reached directly. Code generation
    /// keeps a view up to date, so it counts as a pure function of the array.
    View,
    /// `[view, array, index, site]`.
    Element,
    /// `[view, array, index, x, site]`.
    SetElement,
    /// `[view, index]`: whether the view reaches an element at this number.
    Reaches,
    /// `[view, array, index]`: an element that the view reaches.
    Slot,
    /// `[view, array, index, x]`: a write of such an element.
    SetSlot,
    /// `[view, array, bottom, top, site]`: the elements from `bottom` to `top` are about to be written.
    /// It may add them now, as holes, or else it does nothing.
    Extend,
    /// `[array]`.
    Length,
    /// `[string]`: a view of its code units, as [`Op::View`] is of an array's elements.
    Units,
    /// `[view, string, index, site]`.
    CharAt,
    /// `[view, string, index]`: a character that the view reaches.
    Unit,

    /// `[arguments.., site]`: a job for the runtime.
    Service(Service),
    /// A call that is not in tail position, and the site that a call trace shows for it.
    Call(Callee, Option<SiteId>),
}

/// A value that is known when compiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// `undefined`.
    Undefined,
    /// `null`.
    Null,
    /// A boolean.
    Boolean(bool),
    /// A number, as its bits.
    Number(u64),
    /// A string literal.
    String(StringId),
    /// The only closure of a top-level function.
    Closure(FunctionId),
    /// What a variable holds before its definition. It counts as `undefined` in types.
    Uninitialised,
    /// A site. It counts as a small integer in types.
    Site(SiteId),
}

impl Constant {
    /// A number. Every NaN becomes the one NaN.
    pub fn number(number: f64) -> Self {
        Self::Number(if number.is_nan() { f64::NAN } else { number }.to_bits())
    }
}

impl From<Literal> for Constant {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::Undefined => Self::Undefined,
            Literal::Null => Self::Null,
            Literal::Boolean(value) => Self::Boolean(value),
            Literal::Number(number) => Self::number(number),
            Literal::String(string) => Self::String(string),
        }
    }
}

/// Which machine arithmetic gives the result that JavaScript specifies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// That of doubles, which always does.
    Float,
    /// That of integers.
    Integer,
    /// That of integers, if a result beyond 2⁵³ is then rounded to a double.
    Rounded,
}

/// A part of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first.
    Head,
    /// The second.
    Tail,
}

/// How much is known of a pair whose part is read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// It is a bare two-word cell, and the program never writes this part of any.
    Immutable,
    /// It is a bare two-word cell.
    Bare,
    /// It may be an array of two.
    General,
}

/// How a global may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stability {
    /// It is defined, and never assigned.
    Fixed,
    /// It is defined.
    Assigned,
    /// It may still be uninitialised.
    Early,
}

/// Work that is left to the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    /// A primitive, with `undefined` for each optional operand that is absent.
    Primitive(Primitive),
    /// `[a, b]`: `+` on strings.
    Concat,
    /// `[a, b]`: -1, 0 or 1, as one string sorts against another.
    Order,
    /// `[array, other]`: adds all the elements of another to an array that is being built.
    Append,
    /// `[name, a, b]`: a request of a built-in module, which reads `a` and `b` and yields a number.
    Host,
    /// A job for deep casts.
    Deep(Job),
    /// Reports a step of a watched program.
    Watch(Step),
}

/// What each call of a watched program hands to its callee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Handed {
    /// How many applications of the program's own functions wait for it.
    Waiting,
    /// The site that is credited with the pairs that the library makes for it.
    Credit,
}

/// What a watched program does with a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meter {
    /// Hands it to the next callee.
    Hand(Handed),
    /// Counts a call of the function at this site.
    Call,
    /// Credits this site with a pair.
    Pair,
    /// Notes that this depth has been reached.
    Depth,
}

/// What a watched program reports. Only a traced one reports more than the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// The part of the program that is watched starts here.
    Start,
    /// A call that is not in tail position comes next.
    Wait,
    /// `[x]`: an argument of the function at the site.
    Argument,
    /// `[array]`: its rest parameter.
    Rest,
    /// That function is entered.
    Enter,
    /// `[x]`: the result of a call that was waited for.
    Result,
}

/// What the runtime does for deep casts. A *coercion* is a number that stands for the casts that wait
/// for a result. A job that takes `x` first yields that, or a guard for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    /// `[x]`: checks all of it against a type.
    Cast(CheckId, AnnotationId),
    /// The coercion for such a cast.
    Coercion(CheckId, AnnotationId),
    /// `[argument, two_way]`: the coercion for a predicate that claims this type.
    Claim(CheckId, AnnotationId),
    /// `[guard, arguments]`: checks a call, and yields the coercion for its result.
    Enter,
    /// `[guard, a, b, c]`: the same for a few arguments, or `undefined` if they need more than a look.
    EnterFlat,
    /// `[x, coercion]`: applies it.
    Coerce,
    /// `[x, object, index]`: checks a write that is about to happen.
    Write,
    /// As [`Op::Defer`], with no check yet.
    Wait,
    /// `[coercion]`: as [`Op::DeferMore`].
    Postpone,
    /// `[x]`: as [`Op::Settle`], with coercions among the checks.
    Settle,
}

/// What a call enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// `[arguments..]`: a known function.
    Direct(FuncId),
    /// `[closure, site, arguments..]`: the general entry of a closure.
    Closure,
    /// `[closure, site, array]`: the same, with the arguments in an array.
    Spread,
}

impl Op {
    /// Whether it makes a new object, without help from the runtime.
    pub fn allocates(self) -> bool {
        use Op::*;
        matches!(self, MakePair | OpenPair | MakeBox(_) | MakeClosure(_) | MakeArray)
    }

    /// Whether it matters even if its result does not.
    pub fn is_needed(self) -> bool {
        matches!(self, Self::Check(_)) || self.is_partial() || self.acts()
    }

    /// Whether it only yields a value, but may fail to. Its last argument is then a site.
    pub fn is_partial(self) -> bool {
        matches!(self, Self::Element | Self::CharAt | Self::ToNumber)
    }

    /// Whether its first argument is a view, and its second the array or string that is viewed.
    pub fn takes_view(self) -> bool {
        self.needs_reach() && self != Self::Reaches
            || matches!(self, Self::Slot | Self::SetSlot | Self::Unit)
    }

    /// Whether it compares an index with the reach of its view.
    pub fn needs_reach(self) -> bool {
        matches!(
            self,
            Self::Element | Self::SetElement | Self::Reaches | Self::Extend | Self::CharAt
        )
    }

    /// Whether its rare path has the runtime allocate, to grow an array or to flatten a string.
    pub fn rarely_allocates(self) -> bool {
        matches!(self, Self::SetElement | Self::Extend | Self::CharAt)
    }

    /// Whether doing it again, with the same arguments and memory, gives and does nothing new.
    pub fn is_repeatable(self) -> bool {
        !self.allocates() && !self.acts() && !matches!(self, Self::Parameter | Self::Receive(_))
    }

    fn acts(self) -> bool {
        use Op::*;
        matches!(self, Count(_) | Poll | Collect | Defer(_) | DeferMore(_) | Settle | Service(_))
            || matches!(self, Call(..) | SetPart(..) | Link | SetElement | SetSlot | Extend)
            || matches!(self, StoreBox(_) | StoreGlobal(_) | Fence | Meter(_))
    }
}
