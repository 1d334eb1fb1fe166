//! The parts of memory that the optimiser tells apart, and the forms in which they hold values.

use std::ops::BitOr;

use castoff_core::{FunctionId, GlobalSlot, Kinds, VarId};
use cranelift_entity::EntityRef;

use crate::ir::Instruction;
use crate::op::{Access, Op, Service, Stability};
use crate::{Range, Ty};

/// A set of arrays. No array is in two, and each instruction reaches the arrays of just one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Class(pub(crate) u32);

impl Class {
    /// The arrays that may also be reached as pairs, or by code that is not known.
    pub const UNKNOWN: Self = Self(0);
}

/// The size of a signed integer in an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is named for its bits")]
pub enum Width {
    I8,
    I16,
    I32,
    I64,
}

impl Width {
    /// From the narrowest up.
    pub(crate) const ALL: [Self; 4] = [Self::I8, Self::I16, Self::I32, Self::I64];

    /// The integers that it holds. The one below them stands for `undefined`.
    pub fn range(self) -> Range {
        let most = ((1u64 << ((8 << self as u32) - 1)) - 1).min(1 << 62) as f64;
        Range::integers(-most, most)
    }

    /// The least that holds these bounds.
    pub fn holding(range: Range) -> Option<Self> {
        Self::ALL.into_iter().find(|width| range.within(width.range().low, width.range().high))
    }
}

/// How the arrays of a class hold their elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// As tagged words.
    #[default]
    Tagged,
    /// In a byte each: they are booleans, `null` and `undefined`.
    Flags,
    /// As machine integers: they are integers and `undefined`.
    Integers(Width),
}

impl Format {
    /// The smallest that holds `undefined` and every value of a type.
    pub fn holding(ty: Ty) -> Self {
        let kinds = ty.kinds - Kinds::UNDEFINED;
        match Width::holding(ty.range) {
            Some(width) if kinds == Kinds::NUMBER && ty.range.is_integer() => Self::Integers(width),
            _ if !kinds.is_empty() && kinds.within(Kinds::BOOLEAN | Kinds::NULL) => Self::Flags,
            _ => Self::Tagged,
        }
    }
}

/// Where a variable is when it is in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// In a slot of the machine.
    Global(GlobalSlot),
    /// In each box that is made for it.
    Box(VarId),
    /// At this index in each closure of a function.
    Capture(FunctionId, u32),
}

impl Op {
    /// The place that it loads.
    pub fn loads(self) -> Option<Place> {
        match self {
            Self::LoadGlobal(slot, _) => Some(Place::Global(slot)),
            Self::LoadBox(variable) => Some(Place::Box(variable)),
            Self::Capture(function, index) => Some(Place::Capture(function, index)),
            _ => None,
        }
    }

    /// The place to which it writes its last argument.
    pub fn stores(self) -> Option<Place> {
        match self {
            Self::StoreGlobal(slot) => Some(Place::Global(slot)),
            Self::MakeBox(variable) | Self::StoreBox(variable) => Some(Place::Box(variable)),
            _ => None,
        }
    }
}

/// A set of regions of memory. Writing one region never changes another.
///
/// Half of them are for data and half for variables. Classes and variables share regions when there
/// are too many, which loses only precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Regions(u32);

impl Regions {
    /// How many there are.
    pub const COUNT: usize = 32;
    /// No region.
    pub const NONE: Self = Self(0);
    /// Every region.
    pub const ALL: Self = Self(u32::MAX);
    /// How many are for data. The first of those is for pairs, and the others for classes.
    const HALF: u32 = Self::COUNT as u32 / 2;
    const DATA: Self = Self((1 << Self::HALF) - 1);
    const PAIRS: Self = Self(1);

    fn of_class(class: Class) -> Self {
        if class == Class::UNKNOWN { Self::PAIRS } else { Self(2 << (class.0 % (Self::HALF - 1))) }
    }

    fn of_variable(id: impl EntityRef) -> Self {
        Self(1 << (Self::HALF + id.index() as u32 % Self::HALF))
    }

    /// Whether the two have a region in common.
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The number of each.
    pub fn indices(self) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
    }

    /// The regions on whose present contents the result of `op` depends, on arrays of this class.
    pub fn read_by(op: Op, class: Class) -> Self {
        match op {
            Op::Part(_, Access::Immutable) | Op::LoadGlobal(_, Stability::Fixed) => Self::NONE,
            Op::Part(..) => Self::PAIRS,
            // A test that fails leads to a job, which leaves the mark for the next.
            Op::HasPassed(_) => Self::PAIRS,
            Op::IsPair | Op::ToNumber | Op::Reaches => Self::DATA,
            Op::Element | Op::Slot | Op::Length => Self::of_class(class),
            Op::LoadBox(variable) => Self::of_variable(variable),
            Op::LoadGlobal(slot, _) => Self::of_variable(slot),
            _ => Self::NONE,
        }
    }

    /// The regions that an instruction may change.
    pub fn written_by(instruction: &Instruction) -> Self {
        match instruction.op {
            Op::Call(..) => Self::ALL,
            Op::SetPart(..) | Op::Link => Self::PAIRS,
            // It may put a guard in the place of a function, in data whose class is unknown.
            Op::Service(Service::Deep(_)) => Self::PAIRS,
            Op::SetElement | Op::SetSlot | Op::Extend | Op::Service(Service::Append) => {
                Self::of_class(instruction.class)
            }
            Op::StoreBox(variable) => Self::of_variable(variable),
            Op::StoreGlobal(slot) => Self::of_variable(slot),
            _ => Self::NONE,
        }
    }
}

impl BitOr for Regions {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
