//! The language of constraints: section 3 of the paper, in the proper form of its appendix B.
//!
//! Every compound type is named by a variable, so a constraint has one operator. A [`Scheme`] is
//! `∀ α₁ … αₙ. τ where S`, and each variable is quantified by exactly one.

use castoff_core::role::Part;
use castoff_core::survey::{Effects, GroupId};
use castoff_core::{CastId, ExprId, FunctionId, Kinds, Literal, Shape, StringId, VarId};
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashSet;

/// A type variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Var(u32);
entity_impl!(Var, "α");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SchemeId(u32);
entity_impl!(SchemeId, "σ");

/// A set of constraints that come into force together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SetId(u32);
entity_impl!(SetId, "S");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ConstructorId(u32);
entity_impl!(ConstructorId, "c");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PatternId(u32);
entity_impl!(PatternId, "p");

/// The type of a definition.
pub struct Scheme {
    /// The scheme of the definition that this one stands in. That of the program has none.
    pub parent: Option<SchemeId>,
    /// The definitions that it is recursive with.
    pub group: Option<GroupId>,
    /// Whether it defines a function, and so computes nothing.
    pub is_function: bool,
    /// Whether that function is the library's.
    pub is_library: bool,
    /// How many variables it quantifies.
    pub quantified: u32,
    pub ty: Var,
    pub constraints: SetId,
}

/// `c(α₁, …, αₙ)`, or `α → β`.
pub enum Constructor {
    /// A pair or an array. With a `rest` its length is not known.
    Sequence { kind: Kinds, elements: Vec<Var>, rest: Option<Var> },
    /// The empty record.
    Empty,
    /// The records of `base`, with a field set or dropped.
    Record { base: Var, name: StringId, value: Option<Var> },
    /// A function. Its `rest` takes each further argument.
    Function { function: FunctionId, parameters: Vec<Var>, rest: Option<Var>, result: Var },
}

/// The values whose part at the end of `path` has `shape`, or lacks it: the paper's `p̄`.
#[derive(Clone)]
pub struct Pattern {
    pub path: Vec<Part>,
    pub shape: Shape,
    pub matches: bool,
}

pub enum Constraint {
    /// `k ⊆ α`, for all the values of some kinds that hold no others.
    Plain(Kinds, Var),
    /// The same, for one value.
    Literal(Literal, Var),
    /// `c(…) ⊆ α`.
    Construct(ConstructorId, Var),
    /// `α ⊆ β`.
    Include(Var, Var),
    /// `α ∩ p̄ ⊆ β`.
    Intersect(Var, PatternId, Var),
    /// `α ⊆ cons(β, 1) ∪ ¬cons(1, 1)`, and its like for the other parts.
    Project(Var, Part, Var),
    /// `α` is written to this part of some value.
    Store(Part, Var),
    /// `(true ? α ∩ p̄) ∪ (false ? α ∩ ¬p̄) ⊆ β`.
    Test(Var, PatternId, Var),
    /// The constraints of a branch, which hold if `α` has this boolean: `τ ? (α ∩ true)`.
    When(Var, bool, SetId),
    /// `α ⊆ p̄ ∪ (γ ∩ ¬p̄)`, where `γ` is the error term of the cast: form 3′ of section 7.
    Check(Var, PatternId, CastId),
    /// The values of `α` lead to a call of `error`. That shapes the printed domain, and nothing else.
    Refuse(Var),
    /// `callee ⊆ (arguments → result) ∪ (γ ∩ ¬(1 → 1))`: form 2′. The arguments from the first
    /// spread one on are all in `spread`.
    Apply { callee: Var, arguments: Vec<Var>, spread: Option<Var>, result: Var, cast: CastId },
    /// Both sides are numbers or both are strings, but for the error term, and so is the result.
    Alike { left: Var, right: Var, result: Var, cast: CastId },
    /// The definition is evaluated.
    Define(SchemeId),
    /// An instance of the scheme is included in `β`, for this use of its name.
    Instantiate(SchemeId, Var, ExprId),
}

/// The constraints of a program.
#[derive(Default)]
pub struct System {
    pub schemes: PrimaryMap<SchemeId, Scheme>,
    /// The scheme that quantifies each variable, and the variable's position there.
    pub variables: PrimaryMap<Var, (SchemeId, u32)>,
    pub sets: PrimaryMap<SetId, Vec<Constraint>>,
    pub constructors: PrimaryMap<ConstructorId, Constructor>,
    pub patterns: PrimaryMap<PatternId, Pattern>,
    /// The variables of the program's scheme that stand for names which closures share and assign.
    pub state: Vec<Var>,
    /// What the program may write.
    pub writes: Effects,
    /// The numbers that some cast asks for, by their bits.
    pub numbers: FxHashSet<u64>,
    /// The type of each name.
    pub names: SecondaryMap<VarId, Option<Binding>>,
    /// The type of each expression that may yield a value.
    pub expressions: SecondaryMap<ExprId, Option<Var>>,
}

/// What the assumptions `A` say of a name.
#[derive(Clone, Copy)]
pub enum Binding {
    Monomorphic(Var),
    Polymorphic(SchemeId),
}

impl System {
    /// The outermost scheme, whose only variables are the [`System::state`].
    pub const PROGRAM: SchemeId = SchemeId(0);
    /// The scheme of the top level's statements.
    pub const MAIN: SchemeId = SchemeId(1);
}
