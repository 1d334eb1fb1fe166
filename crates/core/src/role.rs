//! How the result of a primitive flows from its operands. Every analysis reads this column of the
//! table, so none needs a list of primitives of its own.

pub use castoff_values::TYPE_NAMES;

use crate::{Primitive, Shape, StringId};

/// A part of a pair, an array or a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    /// The head of a pair.
    Head,
    /// The tail of a pair.
    Tail,
    /// The element of an array whose index is the second operand.
    Element,
    /// A field of a record.
    Field(StringId),
}

/// What a primitive makes of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It computes a value that holds no other, of any of its result kinds.
    Compute,
    /// It yields its first operand.
    Pass,
    /// It yields a value of the kind that both its operands have.
    Sum,
    /// It yields the other boolean.
    Not,
    /// It yields this boolean if its operands are `===`, and otherwise the other.
    Equality(bool),
    /// It says whether its operand has the shape that [`Primitive::tested_shape`] gives.
    Test,
    /// It names the kind of its operand, as [`TYPE_NAMES`] does.
    TypeOf,
    /// It yields a part of its first operand.
    Load(Part),
    /// It writes its last operand to a part of its first. If its result may be of any kind, that is
    /// the operand too.
    Store(Part),
    /// It makes a pair or an array of its operands.
    Sequence,
    /// It makes a record: an empty one, or a copy of its first operand in which this field is its
    /// second operand or is absent.
    Record(Option<StringId>),
    /// It makes a parse tree.
    Tree,
    /// It makes a list of strings.
    Tokens,
}

impl Primitive {
    /// The values that it accepts, if its role is [`Role::Test`].
    #[doc(hidden)]
    pub fn tested_shape(self) -> Shape {
        self.tested_kinds().map_or(Shape::PAIR, Shape::of)
    }
}
