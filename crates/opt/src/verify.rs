//! The invariants of the SSA form, which debug builds check after each pass.

use cranelift_entity::SecondaryMap;

use crate::flow::Flow;
use crate::ir::{Block, End, Function, Value};
use crate::op::Op;

/// Panics in a debug build if `pass` has left `function` malformed.
pub fn verify(function: &Function, pass: &str) {
    if cfg!(debug_assertions)
        && let Err(fault) = find_fault(function)
    {
        panic!("after {pass}, {fault} in {function}");
    }
}

fn find_fault(function: &Function) -> Result<(), String> {
    let flow = Flow::of(function);
    let mut homes = SecondaryMap::<Value, Option<Block>>::new();
    for &block in &flow.order {
        let data = &function.blocks[block];
        let available = |homes: &SecondaryMap<Value, Option<Block>>, arguments: &[Value]| {
            let missing = arguments.iter().find(|&&argument| {
                !matches!(function.values[argument].op, Op::Constant(_))
                    && !homes[argument].is_some_and(|home| flow.dominates(home, block))
            });
            missing.map_or(Ok(()), |value| Err(format!("{value} is not available in {block}")))
        };
        for &value in data.parameters.iter().chain(&data.body) {
            available(&homes, &function.values[value].arguments)?;
            if homes[value].replace(block).is_some() {
                return Err(format!("{value} is defined twice"));
            }
        }
        available(&homes, data.end.arguments())?;
        let passed = if let End::Jump(_, arguments) = &data.end { arguments.len() } else { 0 };
        for &next in data.end.successors() {
            if function.blocks[next].parameters.len() != passed {
                return Err(format!("{block} passes {next} the wrong number of arguments"));
            }
            if matches!(data.end, End::Branch(..)) && flow.predecessors(next).len() != 1 {
                return Err(format!("the edge from {block} to {next} is critical"));
            }
        }
    }
    Ok(())
}
