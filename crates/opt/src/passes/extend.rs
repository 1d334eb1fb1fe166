//! Making room at once for all the elements that a loop will append.
//!
//! A loop that fills a new array outgrows its storage again and again, and each write takes the slow
//! way past the end. If the loop can end only after it has written every index of some stretch, the
//! array is given its final length beforehand, with holes:
//!
//! ```text
//! for (let i = 0; i < n; i = i + 1) {      Extend(view, a, 0, n - 1)
//!     a[i] = i * i;                        for (let i = 0; i < n; i = i + 1) { ... }
//! }
//! ```
//!
//! Nothing must be able to tell. A hole reads as `undefined`, just as an element past the end does,
//! so the loop may read the array. It must not ask for a length, nor fail with a message that
//! describes the array, and no other code may run after a failure, as it does in a REPL.

use castoff_core::Kinds;

use super::induction::Induction;
use super::preheader::Preheader;
use super::small_loops::SmallLoop;
use crate::flow::Flow;
use crate::ir::{Function, Instruction, Value};
use crate::memory::Regions;
use crate::op::Op;

fn may_append(instruction: &Instruction) -> bool {
    instruction.op == Op::SetElement && !instruction.is_in_bounds
}

/// Extends the arrays that counted loops fill.
pub fn extend_arrays(function: &mut Function) {
    if !function.values.values().any(may_append) {
        return;
    }
    let flow = Flow::of(function);
    for body in SmallLoop::all(function, &flow, may_append) {
        for &(block, value) in &body.instructions {
            let write = function.values[value].clone();
            if !may_append(&write)
                || body.defines(write.arguments[1])
                || function.kinds(write.arguments[1]) != Kinds::ARRAY
            {
                continue;
            }
            let induction = Induction { function, flow: &flow, body: &body, lifted: &[] };
            let Some(ends) = induction.exact_ends(block, value) else { continue };
            let written = Regions::written_by(&write);
            let mut others = body.instructions.iter().map(|&(_, it)| &function.values[it]);
            if others.any(|other| may_see_length(function, other, written)) {
                continue;
            }
            let mut preheader = Preheader::of(function, &body);
            let [bottom, top] = ends.map(|end| preheader.index(end));
            let mut arguments = write.arguments.clone();
            (arguments[2], arguments[3]) = (bottom, top);
            preheader.copy(Instruction { op: Op::Extend, arguments, ..write });
        }
    }
}

/// Whether the length of an array in these regions could make a difference to an instruction.
fn may_see_length(function: &Function, instruction: &Instruction, regions: Regions) -> bool {
    let holds_arrays = Kinds::INDEXABLE | Kinds::RECORD;
    match instruction.op {
        Op::Element | Op::Slot => false,
        Op::Check(_) | Op::ToNumber => {
            // A check for an array fails only on what is none.
            let test = &function.values[instruction.arguments[0]];
            let passing = |value: Value| match test.op {
                Op::Is(wanted)
                    if matches!(instruction.op, Op::Check(_)) && test.arguments[0] == value =>
                {
                    wanted
                }
                _ => Kinds::empty(),
            };
            let mut described = instruction.arguments.iter();
            described
                .any(|&value| (function.kinds(value) - passing(value)).intersects(holds_arrays))
        }
        // These make checks whose operands are not in sight, or stand in for a walk of the array.
        Op::Settle | Op::HasPassed(_) => true,
        op => Regions::read_by(op, instruction.class).meets(regions),
    }
}
