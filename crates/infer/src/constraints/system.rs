//! The language of constraints: section 3 of the paper, in the proper form of its appendix B.
//!
//! Every compound type is named by a variable. So each constraint either puts values into one
//! variable, or says what is done with the values of one. `head(p) * 2`, where `p` has the type
//! `α`, gives
//!
//! ```text
//! α ∩ ¬pair ⊆ γ₁       any value of p that is not a pair fails the first cast
//! α ⊆ pair(β, 1)       the heads of p go into β, and its tails may be anything
//! β ∩ ¬number ⊆ γ₂     any head that is not a number fails the second cast
//! number ⊆ δ           the result is a number
//! ```
//!
//! in which `γ₁` and `γ₂` are the error terms of its two casts, and `δ` is its type.

use castoff_core::role::Part;
use castoff_core::survey::GroupId;
use castoff_core::{CastId, ExprId, FunctionId, Kinds, StringId, VarId};
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use smallvec::SmallVec;

use super::blame::{BlameId, Blames};
use super::filter::{Filter, Filters};
use crate::flow::Constant;

/// A type variable.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);
entity_impl!(Var, "α");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DefinitionId(u32);
entity_impl!(DefinitionId, "definition");

/// A set of constraints that come into force together.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SetId(u32);
entity_impl!(SetId, "S");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructorId(u32);
entity_impl!(ConstructorId, "c");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CallId(u32);
entity_impl!(CallId, "call");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PatternId(u32);
entity_impl!(PatternId, "p");

/// What a constructor makes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Form {
    /// A pair or an array. It is read at each of its first elements, and at any other that is
    /// written later. It is written by `set_head`, by `set_tail` and by `a[i] = x`.
    Sequence {
        /// The constructor in the program's text that it is a copy of.
        site: ConstructorId,
        /// `PAIR` or `ARRAY`, as it is written.
        kind: Kinds,
        /// Whether it is a rest parameter, whose elements all count as written later.
        is_rest: bool,
    },
    /// The empty record.
    Empty,
    /// A record with one field set or dropped. It is read at the record that it extends, and at
    /// the value of the field if that is set.
    Record(StringId),
    /// A function. It is written at each parameter, and read at its result.
    Function { function: FunctionId, has_rest: bool },
}

/// `c(α₁, …, αₙ)`, or `α → β`, over variables of type `V`.
///
/// A mutable part has one variable for what may be read from it and one for what may be written to
/// it. Where the data are made, the second is included in the first, so a write constrains only the
/// data that reach it.
#[derive(Clone)]
pub struct Constructor<V> {
    pub form: Form,
    /// The covariant parts: what can be got out of the value.
    pub reads: SmallVec<[V; 3]>,
    /// The contravariant parts: what can be put into it.
    pub writes: SmallVec<[V; 3]>,
}

/// The parts that can be written, in the order of a sequence's [`Constructor::writes`].
pub const WRITABLE: [Part; 3] = [Part::Head, Part::Tail, Part::Element];

impl<V: Copy> Constructor<V> {
    /// The same constructor over other variables.
    pub fn map<W>(&self, mut rename: impl FnMut(V) -> W) -> Constructor<W> {
        let reads = self.reads.iter().map(|&var| rename(var)).collect();
        Constructor {
            form: self.form,
            reads,
            writes: self.writes.iter().map(|&var| rename(var)).collect(),
        }
    }

    /// The elements that a sequence is made with.
    pub fn elements(&self) -> &[V] {
        &self.reads[..self.reads.len() - 1]
    }

    /// What `a[i] = x` has put into a sequence. It may lie at any index.
    pub fn later(&self) -> V {
        self.reads[self.reads.len() - 1]
    }

    /// The required parameters of a function, and the one that takes each further argument.
    pub fn parameters(&self) -> (&[V], Option<V>) {
        match (self.form, self.writes.split_last()) {
            (Form::Function { has_rest: true, .. }, Some((&rest, required))) => {
                (required, Some(rest))
            }
            _ => (&self.writes, None),
        }
    }

    pub fn result(&self) -> V {
        self.reads[0]
    }
}

/// The number of arguments of a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Arity {
    /// Those before the first that is spread.
    pub fixed: u32,
    pub spreads: bool,
}

/// The arrow that a call asks its callee to have.
#[derive(Clone)]
pub struct Call<V> {
    pub arity: Arity,
    /// The fixed arguments, and then one for all that are spread.
    pub arguments: SmallVec<[V; 3]>,
    pub result: V,
}

/// The data whose part at the end of a path passes a filter, such as `pair(1, null)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub path: Vec<Part>,
    pub filter: Filter,
}

/// A type that holds no other.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Base {
    /// Every value of one kind.
    Kind(Kinds),
    /// One string, or one number that some cast asks for.
    Constant(Constant),
    /// The `undefined` that `a[i]` gives where it finds no element.
    Missing,
    /// A gap in an array.
    Hole,
}

/// What is done with the values of a variable.
#[derive(Clone, Copy)]
pub enum Use {
    /// They are included in another variable.
    Into(Var),
    /// Those that match a pattern are: `α ∩ p̄ ⊆ β`.
    Match(PatternId, Var),
    /// A part of them is: `α ⊆ pair(β, 1)`.
    Load(Part, Var),
    /// Another variable is written to a part of them.
    Store(Part, Var),
    /// They are called: `α ⊆ β → δ`.
    Apply(CallId),
    /// If there are any, a set of constraints holds. This is the conditional type `τ ? α`.
    Enable(SetId),
    /// They are included in an error term: form 3′ of section 7.
    Fail(BlameId),
    /// Those that cannot take these arguments are: form 2′.
    FailUnlessTakes(Arity, BlameId),
    /// They pass a cast. That is noted for its explanation, and constrains nothing.
    Pass(CastId),
    /// They lead to a call of `error`. That shapes the printed domain, and constrains nothing.
    Refuse,
}

#[derive(Clone, Copy)]
pub enum Constraint {
    /// `b ⊆ α`.
    Base(Base, Var),
    /// `c(…) ⊆ α`.
    Construct(ConstructorId, Var),
    /// The values of `α` that pass a filter are used.
    Use(Var, Filter, Use),
    /// An error term is not empty.
    Fail(BlameId),
    /// If the test whose type is `α` gives this answer, `error` is called.
    Refuse(Var, bool),
    /// The definition is evaluated.
    Define(DefinitionId),
    /// An instance of the name's scheme is included in `α`, for this mention of it.
    Instantiate(VarId, Var, ExprId),
}

bitflags::bitflags! {
    /// What the text of a definition has, or that of one which it uses.
    #[derive(Clone, Copy, Default)]
    pub struct Features: u8 {
        /// Something that can change: a pair, an array, or a name that closures share and assign.
        const CELL = 1;
        /// Something other than a straight run of reads and of calls by name. Without this, every
        /// call that returns has made every cast.
        const CHOICE = 1 << 1;
    }
}

/// A constant that may be generalised, or several functions that are recursive with each other.
#[derive(Default)]
pub struct Definition {
    /// The definition that this one stands in. The top level has none.
    pub parent: Option<DefinitionId>,
    pub children: Vec<DefinitionId>,
    /// A definition mentions only those of earlier groups, and those that it stands in.
    pub group: Option<GroupId>,
    pub names: Vec<VarId>,
    /// Whether it is a lambda expression or a name, perhaps under a cast, and so makes no cell.
    pub is_value: bool,
    /// Whether it is a bare lambda expression, so that nothing happens until it is used.
    pub is_inert: bool,
    pub is_library: bool,
    pub features: Features,
    /// The definitions that its text mentions.
    pub mentions: Vec<DefinitionId>,
    /// How often it is mentioned from outside.
    pub uses: usize,
    /// Its constraints as the rules derive them.
    pub constraints: SetId,
}

/// What the assumptions `A` say of a name.
#[derive(Clone, Copy)]
pub struct Binding {
    /// Its type, before any generalisation.
    pub ty: Var,
    /// The definition that may give it a scheme.
    pub definition: Option<DefinitionId>,
}

/// The constraints of a program, and those of the schemes that are made from them.
#[derive(Default)]
pub struct System {
    pub definitions: PrimaryMap<DefinitionId, Definition>,
    /// The definition that each variable belongs to.
    pub variables: PrimaryMap<Var, DefinitionId>,
    pub sets: PrimaryMap<SetId, Vec<Constraint>>,
    pub constructors: PrimaryMap<ConstructorId, Constructor<Var>>,
    pub calls: PrimaryMap<CallId, Call<Var>>,
    pub patterns: PrimaryMap<PatternId, Pattern>,
    pub filters: Filters,
    pub blames: Blames,
    pub names: SecondaryMap<VarId, Option<Binding>>,
}

impl System {
    /// The statements of the top level.
    pub const MAIN: DefinitionId = DefinitionId(0);
}
