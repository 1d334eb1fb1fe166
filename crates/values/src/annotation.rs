//! Types as the programmer wrote them, with names resolved.
//!
//! A type is a graph in a table. Each node is one layer, and names its parts by their ids, so a
//! recursive type is a cycle. The checker, the analyses and the runtime all read these nodes.
//!
//! ```text
//! type Tree = null | Pair<Tree, Tree>
//!
//! type0 = Alias { name: "Tree", meaning: type1 }
//! type1 = Union(type2, type3)
//! type2 = Literal(null)
//! type3 = Pair(type0, type0)
//! ```
//!
//! Nodes are compared by structure. The checker makes each node once (hash-consing), so a type that is
//! written twice has one id. An alias is a node of its own, so that a type prints as it was written. Whether
//! different nodes mean the same type is for [`first_equal`](crate::first_equal) to say.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{Literal, StringId};

/// The nodes of some written types.
pub type AnnotationTable = PrimaryMap<AnnotationId, Annotation>;

/// A written type, by the place of its outermost node in a table.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AnnotationId(u32);
entity_impl!(AnnotationId, "type");

impl AnnotationId {
    /// The type at `index`, for a table whose first nodes are always the same.
    #[doc(hidden)]
    pub const fn at(index: u32) -> Self {
        Self(index)
    }
}

/// One node of a written type.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Annotation {
    /// `any`, the dynamic type.
    Any,
    /// `unknown`, the type of every value.
    Unknown,
    /// `never`, the type of no value.
    Never,
    /// `void`, whose only value is `undefined`.
    Void,
    /// `number`.
    Number,
    /// `string`.
    String,
    /// `boolean`.
    Boolean,
    /// The type of one constant, `undefined` and `null` included.
    Literal(Literal),
    /// `Pair<H, T>`.
    Pair(AnnotationId, AnnotationId),
    /// `List<T>`.
    List(AnnotationId),
    /// `T[]`.
    Array(AnnotationId),
    /// `[A, B, C]`: an array of exactly this length.
    Tuple(Vec<AnnotationId>),
    /// `(x: A) => B`.
    Function(Signature),
    /// `{ a: A, b?: B }`, which may have other fields too.
    Record(Vec<Field>),
    /// `A | B`.
    Union(Vec<AnnotationId>),
    /// `A & B`.
    Intersection(Vec<AnnotationId>),
    /// `Not<A>`.
    Not(AnnotationId),
    /// A use of an alias. Every cycle passes through one of these, and through a pair, list,
    /// array, tuple, function or record.
    Alias {
        /// The use as it prints, such as `Tree<number>`.
        name: String,
        /// What it stands for.
        meaning: AnnotationId,
    },
}

// No type can be written whose constant is NaN.
impl Eq for Annotation {}

impl Annotation {
    /// Visits the id of each part, from left to right.
    #[doc(hidden)]
    pub fn for_each_part(&mut self, mut visit: impl FnMut(&mut AnnotationId)) {
        match self {
            Self::Pair(head, tail) => [head, tail].into_iter().for_each(visit),
            Self::List(part) | Self::Array(part) | Self::Not(part) => visit(part),
            Self::Alias { meaning, .. } => visit(meaning),
            Self::Tuple(parts) | Self::Union(parts) | Self::Intersection(parts) => {
                parts.iter_mut().for_each(visit);
            }
            Self::Function(signature) => signature.parts_mut().for_each(visit),
            Self::Record(fields) => fields.iter_mut().for_each(|it| visit(&mut it.annotation)),
            _ => {}
        }
    }

    /// How many type parameters a function of the library may have.
    pub const MOST_TYPE_PARAMETERS: usize = 4;

    /// The type parameter at `index` of a function, which is an alias of `any` with a name that no
    /// program can write. The `T` of a user's function is in turn an alias of this.
    pub fn of_type_parameter(index: usize, any: AnnotationId) -> Self {
        Self::Alias { name: format!("'{index}"), meaning: any }
    }

    /// The index of the type parameter that this is.
    pub fn type_parameter(&self) -> Option<usize> {
        let Self::Alias { name, .. } = self else { return None };
        name.strip_prefix('\'')?.parse().ok()
    }
}

/// The type `false` or `true`, in the table of a program whose annotations are enforced deeply.
pub fn answer_type(answer: bool) -> AnnotationId {
    AnnotationId(answer.into())
}

/// What an annotation stands for if it is an alias, and otherwise that annotation.
pub fn unaliased(table: &AnnotationTable, mut id: AnnotationId) -> AnnotationId {
    while let Annotation::Alias { meaning, .. } = table[id] {
        id = meaning;
    }
    id
}

/// A function type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// The types of the parameters.
    pub parameters: Vec<AnnotationId>,
    /// The type of the result, which is `boolean` for a predicate.
    pub result: AnnotationId,
    /// What the result says about a parameter.
    pub predicate: Option<TypePredicate>,
}

impl Signature {
    /// The id of each part, from left to right.
    #[doc(hidden)]
    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut AnnotationId> {
        let holds = self.predicate.iter_mut().map(|predicate| &mut predicate.holds);
        self.parameters.iter_mut().chain([&mut self.result]).chain(holds)
    }
}

/// `x is T`, or `implies x is T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypePredicate {
    /// The index of `x` among the parameters.
    pub parameter: usize,
    /// The type that `x` has if the function returns true.
    pub holds: AnnotationId,
    /// Whether a result of false shows that `x` does not have that type. `implies` turns this off.
    pub two_way: bool,
}

/// A field of a record type. `Name` is how its name is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field<Name = StringId> {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub annotation: AnnotationId,
    /// Whether it may be absent.
    pub optional: bool,
}
