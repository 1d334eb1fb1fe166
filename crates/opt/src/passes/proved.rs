//! Removing the bounds checks that the analysis has proved needless.
//!
//! `Element` is a read with a check, and `Slot` is one with none. Here `v0` is an array, and `v1` says
//! where its elements are:
//!
//! ```text
//! before                                           after
//!
//! v3: any = Element(v1, v0, v2, site1) [proved]    v3: any = Slot(v1, v0, v2)
//! ```
//!
//! This comes late. Until then each access stays a checked one, whose index the other passes learn
//! from, and which none of them moves above a test.

use crate::ir::{Function, Instruction};
use crate::op::Op;

/// Turns each access that the analysis has proved into one that tests nothing.
pub fn remove_proved_checks(function: &mut Function) {
    let accesses =
        function.values.values_mut().filter(|it| matches!(it.op, Op::Element | Op::SetElement));
    accesses.filter(|it| it.is_in_bounds).for_each(Instruction::uncheck);
}
