//! Straightening control flow: merging blocks, threading jumps, and if-conversion.
//!
//! The target of a branch stays a block of its own, even if it is empty. So no edge is *critical*,
//! that is, leads from a branch straight to a block where paths meet, and each edge has a place for a
//! conversion.
//!
//! [`join_blocks`] merges a block into the only one that jumps to it:
//!
//! ```text
//! before                                after
//!
//!     jump b1(v0)                       v2: number = Add<Float>(v0, 1)
//! b1(v1: number):
//!     v2: number = Add<Float>(v1, 1)
//! ```
//!
//! [`make_selects`] replaces a branch that only chooses a value with a `Select`, which does not
//! jump. A sum in one of its arms is then made either way:
//!
//! ```text
//! before                     after
//!
//!     branch v0 ? b1 : b2    v4: integer 1..=2 = Select(v0, 1, 2)
//! b1():                      jump b3(v4)
//!     jump b3(1)
//! b2():
//!     jump b3(2)
//! ```

use super::integers::type_anywhere;
use crate::flow::Flow;
use crate::ir::{Arguments, Block, End, Function, Replacements, Value};
use crate::op::{Op, Operator};
use crate::{Repr, Ty};

/// Joins each block to the one before it, where there is no other way in, and sends jumps past
/// blocks that only jump on.
pub fn join_blocks(function: &mut Function) {
    let flow = Flow::of(function);
    let mut replacements = Replacements::default();
    let mut joined = Vec::with_capacity(flow.order.len());
    for &block in &flow.order {
        while let End::Jump(next, arguments) = &function.blocks[block].end
            && flow.predecessors(*next).len() == 1
        {
            let (next, arguments) = (*next, arguments.clone());
            let next = std::mem::take(&mut function.blocks[next]);
            for (parameter, argument) in next.parameters.into_iter().zip(arguments) {
                replacements.insert(parameter, argument);
            }
            function.blocks[block].body.extend(next.body);
            function.blocks[block].end = next.end;
        }
        joined.push(block);
    }
    function.substitute(&joined, &replacements);

    for &block in joined.iter().rev() {
        if let End::Jump(next, _) = function.blocks[block].end
            && !flow.is_header(next)
            && function.blocks[next].parameters.is_empty()
            && let Some((target, arguments)) = only_jump(function, next)
        {
            function.blocks[block].end = End::Jump(target, arguments.clone());
        }
    }
}

/// Turns a branch that only chooses between two integers or booleans into a selection, which
/// costs the same however hard the condition is to predict. Each arm may make one cheap sum, which
/// is then made either way.
pub fn make_selects(function: &mut Function) {
    for block in Flow::of(function).order {
        let End::Branch(condition, arms) = function.blocks[block].end else { continue };
        let [Some((target, a)), Some((other, b))] = arms.map(|arm| cheap_arm(function, arm)) else {
            continue;
        };
        let mut differences = (0..a.len()).filter(|&at| target == other && a[at] != b[at]);
        let (Some(at), None) = (differences.next(), differences.next()) else { continue };
        let ty: Ty = function.values[a[at]].ty.join(function.values[b[at]].ty);
        if matches!(ty.repr(), Repr::Integer | Repr::Boolean)
            && !compares_element_at(function, condition, [a[at], b[at]])
        {
            let (mut arguments, choices) = (a.clone(), [condition, a[at], b[at]]);
            for arm in arms {
                if let Some(sum) = function.blocks[arm].body.pop() {
                    function.values[sum].ty = type_anywhere(function, sum).expect("it is cheap");
                    function.blocks[block].body.push(sum);
                }
            }
            arguments[at] = function.add(Op::Select, &choices, ty);
            function.blocks[block].body.push(arguments[at]);
            function.blocks[block].end = End::Jump(target, arguments);
        }
    }
}

/// The jump that ends `block`, if at most one sum comes before it.
fn cheap_arm(function: &Function, block: Block) -> Option<(Block, &Arguments)> {
    let data = &function.blocks[block];
    let End::Jump(target, arguments) = &data.end else { return None };
    match *data.body.as_slice() {
        [] => Some((*target, arguments)),
        [sum] if matches!(function.values[sum].op, Op::Arithmetic(Operator::Remainder, _)) => None,
        [sum] => type_anywhere(function, sum).map(|_| (*target, arguments)),
        _ => None,
    }
}

/// Whether a condition tests an element at one of these indices, as in a search for the least. With
/// a selection, each round's load would wait for the comparison of the round before.
fn compares_element_at(function: &Function, condition: Value, indices: [Value; 2]) -> bool {
    let indices = indices.map(|index| function.origin(index));
    function.values[condition].arguments.iter().any(|&operand| {
        let read = &function.values[function.origin(operand)];
        matches!(read.op, Op::Element | Op::Slot)
            && indices.contains(&function.origin(read.arguments[2]))
    })
}

/// The jump that is all that `block` does.
fn only_jump(function: &Function, block: Block) -> Option<(Block, &Arguments)> {
    let data = &function.blocks[block];
    match &data.end {
        End::Jump(target, arguments) if data.body.is_empty() => Some((*target, arguments)),
        _ => None,
    }
}
