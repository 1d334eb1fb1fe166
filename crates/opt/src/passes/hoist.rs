//! Moving loads that never change out of loops.

use castoff_core::Kinds;
use cranelift_entity::EntitySet;

use super::numbering::number_values;
use crate::flow::{Flow, Loop};
use crate::ir::{Function, Value};
use crate::op::{Op, Stability};

/// Hoists from each loop that makes no call, inner loops first. Across a call, loading a value
/// again costs no more than saving it.
pub fn hoist_loads(function: &mut Function) {
    let flow = Flow::of(function);
    let mut moved = false;
    for found in flow.order.iter().rev().filter_map(|&block| flow.loop_at(block)) {
        moved |= hoist_from(function, &flow, &found);
    }
    if moved {
        number_values(function);
    }
}

fn hoist_from(function: &mut Function, flow: &Flow, found: &Loop) -> bool {
    let predecessors = flow.predecessors(found.header).iter();
    let entries: Vec<_> = predecessors.filter(|&&p| !flow.dominates(found.header, p)).collect();
    let &[&before] = entries.as_slice() else { return false };

    let mut varying = EntitySet::new();
    for &block in &found.blocks {
        let data = &function.blocks[block];
        for &value in data.parameters.iter().chain(&data.body) {
            if let Op::Call(..) = function.values[value].op {
                return false;
            }
            varying.insert(value);
        }
    }

    let mut hoisted = Vec::new();
    for &block in &found.blocks {
        let mut body = std::mem::take(&mut function.blocks[block].body);
        body.retain(|&value| {
            let arguments = &function.values[value].arguments;
            let stays = arguments.iter().any(|&argument| varying.contains(argument))
                || !is_safe_anywhere(function, value);
            if !stays {
                varying.remove(value);
                hoisted.push(value);
            }
            stays
        });
        function.blocks[block].body = body;
    }
    function.blocks[before].body.extend(&hoisted);
    !hoisted.is_empty()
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
