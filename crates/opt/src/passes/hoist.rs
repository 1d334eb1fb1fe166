//! Loop-invariant code motion: moving loads and arithmetic on integers out of the loops that cannot change them.
//!
//! An instruction leaves a loop if its arguments are defined outside, and the loop writes no region
//! of memory that it reads. It must also be safe to run early: either it cannot go wrong whatever has
//! been tested, or it is among the first things that the loop does anyway.
//!
//! ```text
//! before    b0():
//!               jump b1()
//!           b1():
//!               v0: number = LoadGlobal<global0, Assigned>()
//!               v1: number = LoadGlobal<global1, Assigned>()
//!               v2: number = Add<Float>(v0, v1)
//!               StoreGlobal<global1>(v2)
//!               jump b1()
//!
//! after     b0():
//!               v0: number = LoadGlobal<global0, Assigned>()
//!               jump b1()
//!           b1():
//!               v1: number = LoadGlobal<global1, Assigned>()
//!               ...
//! ```

use castoff_core::Kinds;
use cranelift_entity::SecondaryMap;

use super::integers::type_anywhere;
use super::numbering::number_values;
use crate::flow::Flow;
use crate::ir::{Block, Function, Instruction, Value};
use crate::loops::Loops;
use crate::memory::Regions;
use crate::op::{Op, Stability};

/// How many loops an instruction leaves at most. Each further one saves less, and holds a register
/// for longer.
const MOST_LEVELS: usize = 4;

/// Hoists from the loops that can go round with no call. Across a call, loading a value again costs
/// no more than saving it, so only arrays and their views leave a loop that has one.
pub fn hoist_invariants(function: &mut Function) {
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let calling = loops.having(function, &flow, |op| matches!(op, Op::Call(..)));
    let after_call = loops.after_a_call(function, &flow);
    let fenced = loops.having(function, &flow, |op| op == Op::Fence);
    let writes = loops.writes(function, &flow);
    let mut before = SecondaryMap::<Block, Option<Block>>::new();
    for &header in &loops.inner_first {
        // A header is no target of a branch, so the block that enters it goes nowhere else.
        if Loops::may_skip_calls(&flow, &after_call, header) {
            before[header] = flow.only_entry(header);
        }
    }

    let mut homes = SecondaryMap::with_default(Function::ENTRY);
    let mut moved = false;
    for &block in &flow.order {
        function.blocks[block].parameters.iter().for_each(|&value| homes[value] = block);
        let innermost = loops.innermost(&flow, block);
        // Until its first effect or test, a header does just what its loop was entered to do.
        let mut is_first = innermost == Some(block);
        for value in std::mem::take(&mut function.blocks[block].body) {
            let Instruction { op, ref arguments, class, ty, is_in_bounds, .. } =
                function.values[value];
            // A condition stays beside its branch, with which it makes one instruction.
            let is_condition = ty.kinds == Kinds::BOOLEAN && !matches!(op, Op::Is(_));
            let wider_type = type_anywhere(function, value);
            let levels = if wider_type.is_some() || is_safe_anywhere(function, value) {
                MOST_LEVELS
            } else if is_first && op.is_repeatable() && !is_condition {
                1
            } else {
                0
            };
            let is_of_array = op == Op::View || ty.kinds == Kinds::ARRAY;
            let around = std::iter::successors(innermost, |&header| loops.outer(header));
            let exits = around.take(levels).map_while(|header| {
                let is_worth =
                    !calling.contains(header) || is_of_array && !after_call.contains(block);
                let is_invariant = arguments.iter().all(|&a| !flow.dominates(header, homes[a]))
                    && !Regions::read_by(op, class).meets(writes[header])
                    && !(fenced.contains(header)
                        && matches!(op, Op::LoadGlobal(..) | Op::LoadBox(_)));
                if is_invariant && is_worth { before[header] } else { None }
            });
            let home = exits.last().unwrap_or(block);
            let cannot_fail = op == Op::Poll || op == Op::Element && is_in_bounds;
            is_first &= home != block || !op.is_needed() || cannot_fail;
            if let Some(ty) = wider_type.filter(|_| home != block) {
                function.values[value].ty = ty;
            }
            (homes[value], moved) = (home, moved || home != block);
            function.blocks[home].body.push(value);
        }
    }
    if moved {
        number_values(function);
    }
}

/// Removes the fences, once nothing more will be moved.
pub fn remove_fences(function: &mut Function) {
    for block in function.blocks.values_mut() {
        block.body.retain(|&value| function.values[value].op != Op::Fence);
    }
}

/// Whether the instruction may run wherever its arguments exist, whatever has been tested.
fn is_safe_anywhere(function: &Function, value: Value) -> bool {
    let instruction = &function.values[value];
    match (instruction.op, instruction.arguments.as_slice()) {
        (Op::LoadGlobal(_, Stability::Fixed | Stability::Assigned) | Op::LoadBox(_), _) => true,
        (Op::Length, &[array]) => function.kinds(array) == Kinds::ARRAY,
        (Op::View, &[array]) => function.kinds(array).within(Kinds::INDEXABLE),
        (Op::Units, &[string]) => function.kinds(string) == Kinds::STRING,
        (Op::Capture(owner, _), &[closure]) => function.closure == Some((closure, owner)),
        _ => false,
    }
}
