//! What the runtime knows of a function.

use crate::layout::{CLOSURE_DESCRIPTOR, VARIADIC};
use crate::value::{Address, Value};

/// How many arguments a function takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    /// How many it needs.
    pub required: u32,
    /// Whether it takes any number more.
    pub rest: bool,
}

impl Arity {
    pub(crate) fn admits(self, count: usize) -> bool {
        count == self.required as usize || self.rest && count > self.required as usize
    }
}

/// What all the closures of one function share.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Descriptor {
    /// The address of its code, which the code generator fills in.
    pub entry: usize,
    /// Its number of parameters, or [`VARIADIC`] if one is a rest parameter.
    pub arity: u32,
    /// Its number of parameters, without a rest parameter.
    pub required: u32,
    /// How many words follow the descriptor in each closure.
    pub captures: u32,
    /// The host's name for the function.
    pub function: u32,
    /// Whether its closures are outside the heap.
    pub immortal: bool,
    /// Whether its closures are guards, which have no code and stand for the function's own.
    pub is_guard: bool,
    /// Whether all its calls are proved to keep each type that it meets, so that it gets no guard.
    pub is_proved: bool,
}

impl Descriptor {
    /// The descriptor of a function that has no code yet, and whose closures are in the heap.
    pub fn new(function: u32, arity: Arity, captures: u32) -> Self {
        let Arity { required, rest } = arity;
        let arity = if rest { VARIADIC } else { required };
        Self {
            entry: 0,
            arity,
            required,
            captures,
            function,
            immortal: false,
            is_guard: false,
            is_proved: false,
        }
    }

    pub(crate) fn of(closure: Value) -> Self {
        Address(closure.field(CLOSURE_DESCRIPTOR).get().as_raw()).slice(1)[0]
    }

    pub(crate) fn accepts(&self) -> Arity {
        Arity { required: self.required, rest: self.arity == VARIADIC }
    }
}
