//! The block that holds an array's elements, in any [`Packing`].

use crate::heap::Heap;
use crate::layout::{KIND_STORAGE, Packing, STORAGE_ELEMENTS};
use crate::value::{Address, Value};

impl Packing {
    /// A value as an element, with its sign extended.
    pub(crate) fn pack(self, value: Value) -> i64 {
        match self {
            Self::Values | Self::Flags => value.0 as i64,
            Self::Integers { .. } if value == Value::UNDEFINED => self.hole(),
            Self::Integers { .. } => value.float() as i64,
        }
    }

    pub(crate) fn unpack(self, element: i64) -> Value {
        match self {
            Self::Values | Self::Flags => Value(element as u64),
            Self::Integers { .. } if element == self.hole() => Value::UNDEFINED,
            Self::Integers { .. } => Value::number(element as f64),
        }
    }
}

/// A value that is tagged as an object, and has the header of a storage.
#[derive(Clone, Copy)]
pub(crate) struct Storage(pub Value);

impl Storage {
    #[inline]
    pub fn capacity(self) -> usize {
        self.0.header().count()
    }

    fn address(self, index: usize) -> Address {
        Address(self.0.field(STORAGE_ELEMENTS).0 + (index << self.packing().shift()))
    }

    pub fn packing(self) -> Packing {
        self.0.header().packing()
    }

    #[inline]
    pub fn get(self, index: usize) -> Value {
        match self.0.header().kind() {
            KIND_STORAGE => self.0.field(STORAGE_ELEMENTS).plus(index).get(),
            _ => self.get_packed(index),
        }
    }

    fn get_packed(self, index: usize) -> Value {
        let (packing, address) = (self.packing(), self.address(index));
        let element = match packing.shift() {
            0 => address.slice::<i8>(1)[0].into(),
            1 => address.slice::<i16>(1)[0].into(),
            2 => address.slice::<i32>(1)[0].into(),
            _ => address.slice::<i64>(1)[0],
        };
        packing.unpack(element)
    }

    /// # Panics
    /// If the packing cannot hold `value`, which is the fault of whoever chose it.
    #[inline]
    pub fn set(self, heap: &mut Heap, index: usize, value: Value) {
        let (packing, address) = (self.packing(), self.address(index));
        if packing == Packing::Values {
            return heap.store(address, value);
        }
        let element = packing.pack(value);
        match packing.shift() {
            0 => address.slice_mut(1)[0] = element as i8,
            1 => address.slice_mut(1)[0] = element as i16,
            2 => address.slice_mut(1)[0] = element as i32,
            _ => address.slice_mut(1)[0] = element,
        }
        assert!(self.get(index) == value, "an array of {packing:?} cannot hold {value:?}");
    }
}
