//! Moving loads that never change out of loops.

use castoff_core::Kinds;
use cranelift_entity::SecondaryMap;

use super::numbering::number_values;
use crate::flow::Flow;
use crate::ir::{Block, Function, Value};
use crate::loops::Loops;
use crate::op::{Op, Stability};

/// Hoists from each loop that makes no call, inner loops first. Across a call, loading a value
/// again costs no more than saving it.
pub fn hoist_loads(function: &mut Function) {
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let calling = loops.having(function, &flow, |op| matches!(op, Op::Call(..)));
    let mut homes = SecondaryMap::with_default(Function::ENTRY);
    let mut members = SecondaryMap::<Block, Vec<Block>>::new();
    for &block in &flow.order {
        let data = &function.blocks[block];
        data.parameters.iter().chain(&data.body).for_each(|&value| homes[value] = block);
        loops.innermost(&flow, block).into_iter().for_each(|header| members[header].push(block));
    }

    let mut moved = false;
    for &header in loops.inner_first.iter().filter(|&&header| !calling.contains(header)) {
        let mut entries = flow.predecessors(header).iter().filter(|&&p| !flow.dominates(header, p));
        let (Some(&before), None) = (entries.next(), entries.next()) else { continue };
        for &block in &members[header] {
            for value in std::mem::take(&mut function.blocks[block].body) {
                let mut arguments = function.values[value].arguments.iter();
                if arguments.all(|&argument| !flow.dominates(header, homes[argument]))
                    && is_safe_anywhere(function, value)
                {
                    (homes[value], moved) = (before, true);
                }
                function.blocks[homes[value]].body.push(value);
            }
        }
    }
    if moved {
        number_values(function);
    }
}

/// Whether the instruction may run wherever its arguments exist, whatever has been tested.
fn is_safe_anywhere(function: &Function, value: Value) -> bool {
    let instruction = &function.values[value];
    match (instruction.op, instruction.arguments.as_slice()) {
        (Op::LoadGlobal(_, Stability::Fixed), _) => true,
        (Op::View, &[array]) => function.kinds(array).within(Kinds::INDEXABLE),
        (Op::Units, &[string]) => function.kinds(string) == Kinds::STRING,
        (Op::Capture(owner, _), &[closure]) => function.closure == Some((closure, owner)),
        _ => false,
    }
}
