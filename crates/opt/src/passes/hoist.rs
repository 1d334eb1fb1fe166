//! Moving loads out of the loops that cannot change them.

use castoff_core::Kinds;
use cranelift_entity::SecondaryMap;

use super::numbering::number_values;
use crate::flow::Flow;
use crate::ir::{Block, Function, Instruction, Value};
use crate::loops::Loops;
use crate::memory::Regions;
use crate::op::{Op, Stability};

/// How many loops an instruction leaves at most.
const MOST_LEVELS: usize = 4;

/// Hoists from the loops that can go round with no call. Across a call, loading a value again costs
/// no more than saving it, so only arrays and their views leave a loop that has one.
pub fn hoist_loads(function: &mut Function) {
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let calling = loops.having(function, &flow, |op| matches!(op, Op::Call(..)));
    let after_call = loops.after_a_call(function, &flow);
    let fenced = loops.having(function, &flow, |op| op == Op::Fence);
    let writes = loops.writes(function, &flow);
    let mut before = SecondaryMap::<Block, Option<Block>>::new();
    for &header in &loops.inner_first {
        // A header is no target of a branch, so the block that enters it goes nowhere else.
        let entry = flow.only_entry(header);
        before[header] = entry.filter(|_| Loops::may_skip_calls(&flow, &after_call, header));
    }

    let mut homes = SecondaryMap::with_default(Function::ENTRY);
    let mut moved = false;
    for &block in &flow.order {
        function.blocks[block].parameters.iter().for_each(|&value| homes[value] = block);
        let innermost = loops.innermost(&flow, block);
        // Until its first effect or test, a header does just what its loop was entered to do.
        let mut is_first = innermost == Some(block);
        for value in std::mem::take(&mut function.blocks[block].body) {
            let Instruction { op, ref arguments, class, ty, .. } = function.values[value];
            let levels = match is_safe_anywhere(function, value) {
                true => MOST_LEVELS,
                // A condition stays beside its branch, with which it makes one instruction.
                false => usize::from(is_first && op.is_repeatable() && ty.kinds != Kinds::BOOLEAN),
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
                before[header].filter(|_| is_invariant && is_worth)
            });
            let home = exits.last().unwrap_or(block);
            is_first &= home != block || !op.is_needed() || op == Op::Poll;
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
