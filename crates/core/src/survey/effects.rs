//! What running some code may do, besides yielding a value or failing.

use crate::role::{Part, Role};
use crate::{Effect, Primitive, VarId};

bitflags::bitflags! {
    /// A set of effects. Variables share bits, which can only lose facts.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Effects: u64 {
        /// It writes the head of a pair, or the first element of an array.
        const WRITES_HEAD = 1;
        /// It writes a tail, or a second element.
        const WRITES_TAIL = 1 << 1;
        /// It writes a later element, which may make an array longer.
        const WRITES_LATER = 1 << 2;
        /// Two runs on the same values and the same heap may give results that `===` tells apart.
        const VARIES = 1 << 3;
        /// It assigns some variable of another function.
        const ASSIGNS = u64::MAX << 4;

        /// It writes any part of a pair or an array.
        const WRITES = Self::WRITES_HEAD.bits() | Self::WRITES_TAIL.bits() | Self::WRITES_LATER.bits();
    }
}

impl Effects {
    /// No effect.
    pub const NONE: Self = Self::empty();
    /// Every effect.
    pub const ANY: Self = Self::all();

    /// Those of a primitive.
    pub fn of(primitive: Primitive) -> Self {
        let description = primitive.describe();
        match (description.role, description.effect) {
            (Role::Store(part), _) => Self::writing(part) | Self::VARIES,
            (_, Effect::Pure | Effect::Reads) => Self::NONE,
            _ => Self::VARIES,
        }
    }

    /// Assigning to `variable`.
    pub fn assigning(variable: VarId) -> Self {
        let first = Self::ASSIGNS.bits().trailing_zeros();
        Self::from_bits_retain(1 << (first + variable.as_u32() % (u64::BITS - first)))
    }

    /// The writes that may change `part` of some value. Records never change.
    pub fn writing(part: Part) -> Self {
        match part {
            Part::Head => Self::WRITES_HEAD,
            Part::Tail => Self::WRITES_TAIL,
            Part::Element => Self::WRITES,
            Part::Field(_) => Self::NONE,
        }
    }

    /// Whether it may change a pair or an array.
    pub fn writes(self) -> bool {
        self.intersects(Self::WRITES)
    }
}
