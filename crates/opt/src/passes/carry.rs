//! Predictive commoning: a number that one round of a loop stores, and the next loads, is carried
//! over in a register.
//!
//! In dynamic programming each cell waits for the one before it, so the time of a round is that of
//! this chain. A trip through memory would be most of it.
//!
//! ```text
//! before                             after
//!
//!                                    last = row[0]
//! for (j = 1; j < n; j = j + 1) {    for (j = 1; j < n; j = j + 1) {
//!     row[j] = row[j - 1] + 1;           last = last + 1; row[j] = last;
//! }                                  }
//! ```
//!
//! The invariant is that nothing may write the array between the store and the load. So every round
//! makes the store, as its last write to such arrays, and the load comes before the first.

use castoff_core::Kinds;

use super::dead::remove_dead_code;
use super::induction::{Extreme, Index, Induction, Sum};
use super::preheader::Preheader;
use super::small_loops::SmallLoop;
use crate::flow::Flow;
use crate::ir::{Block, BlockData, End, Function, Instruction, Value};
use crate::memory::{Format, Regions};
use crate::op::{Mode, Op, Operator};
use crate::{Range, Ty};

/// A load that yields what the round before has stored.
struct Carried {
    load: Value,
    stored: Value,
    /// Its index in the first round.
    first: Index,
}

fn is_candidate(load: &Instruction) -> bool {
    let is_packed = matches!(load.format, Format::Integers(_));
    load.op == Op::Slot && (load.ty.kinds == Kinds::NUMBER || is_packed)
}

/// Carries at most one number in each innermost loop.
pub fn carry_elements(function: &mut Function) {
    if !function.values.values().any(is_candidate) {
        return;
    }
    let (flow, mut has_leftovers) = (Flow::of(function), false);
    for body in SmallLoop::all(function, &flow, is_candidate).iter().filter(|it| it.is_innermost) {
        let induction = Induction { function, flow: &flow, body, lifted: &[] };
        if let Some(carried) = (0..body.instructions.len()).find_map(|at| carried(&induction, at)) {
            carry(function, body, &carried);
            has_leftovers |= shorten_chain(function, body, carried.load);
        }
    }
    if has_leftovers {
        remove_dead_code(function);
    }
}

/// How the instruction at this position in the loop can be carried, if it is a load that can.
fn carried(induction: &Induction<'_>, position: usize) -> Option<Carried> {
    let Induction { function, flow, body, .. } = *induction;
    let (earlier, later) = body.instructions.split_at(position);
    let load = Some(&function.values[later[0].1]).filter(|it| is_candidate(it))?;
    let may_change_it = |&&(_, value): &&(Block, Value)| {
        Regions::written_by(&function.values[value]).meets(Regions::read_by(load.op, load.class))
    };
    let &(block, write) = later.iter().rfind(may_change_it)?;
    let store = &function.values[write];
    let is_stored_each_round = matches!(store.op, Op::SetElement | Op::SetSlot)
        && store.arguments[0] == load.arguments[0]
        && function.kinds(store.arguments[3]) == Kinds::NUMBER
        && flow.dominates(block, body.latch);
    if !is_stored_each_round
        || earlier.iter().any(|it| may_change_it(&it))
        || body.defines(load.arguments[1])
    {
        return None;
    }
    let index @ Sum { offset, constant, .. } = induction.index(later[0].1)?;
    let counter = induction.counter(index.counter?)?;
    if induction.index(write)? != (Sum { constant: constant + counter.step?, ..index }) {
        return None;
    }
    let first = Index { extreme: Some(Extreme::First(counter.first)), offset, constant };
    Some(Carried { load: later[0].1, stored: store.arguments[3], first })
}

fn carry(function: &mut Function, body: &SmallLoop, carried: &Carried) {
    let mut load = function.values[carried.load].clone();
    let ty = load.ty;
    let [initial, last] = [(); 2].map(|()| function.add(Op::Parameter, &[], ty));
    let mut end = function.blocks[body.before].end.clone();
    pass(&mut end, initial);
    let entry =
        function.blocks.push(BlockData { parameters: vec![initial], body: Vec::new(), end });

    // If the element is not there, the first round does not get to its load, and any number will do.
    let mut preheader = Preheader::of(function, body);
    load.arguments[2] = preheader.index(carried.first);
    let any = preheader.number(0.0);
    let reached = [load.arguments[0], load.arguments[2]];
    preheader.require(Op::Reaches, &reached, End::Jump(entry, [any].as_slice().into()));
    let (first, found) = (preheader.copy(load), preheader.block);
    function.blocks[found].end = End::Jump(entry, [first].as_slice().into());

    function.blocks[body.header].parameters.push(last);
    pass(&mut function.blocks[body.latch].end, carried.stored);
    let load = &mut function.values[carried.load];
    (load.op, load.arguments) = (Op::Narrow(ty.kinds), [last].as_slice().into());
}

/// Regroups `min(min(a, late), b)` as `min(min(a, b), late)`, where only `late` waits for the carried
/// number, and likewise `max`. It says whether there was any.
fn shorten_chain(function: &mut Function, body: &SmallLoop, carried: Value) -> bool {
    let (mut waiting, mut has_changed) = (vec![carried], false);
    for &(block, value) in &body.instructions {
        let Instruction { op, arguments, .. } = function.values[value].clone();
        if !arguments.iter().any(|operand| waiting.contains(operand)) {
            continue;
        }
        waiting.push(value);
        let late_first = |operands: &[Value]| match *operands {
            [late, other] | [other, late] if !waiting.contains(&other) => Some((late, other)),
            _ => None,
        };
        if let Op::Arithmetic(operator @ (Operator::Min | Operator::Max), Mode::Integer) = op
            && let Some((inner, b)) = late_first(&arguments)
            && function.values[inner].op == op
            && let Some((late, a)) = late_first(&function.values[inner].arguments)
        {
            let range =
                Range::apply(operator, function.values[a].ty.range, function.values[b].ty.range);
            let early = function.add(op, &[a, b], Ty::number(range));
            function.values[value].arguments = [early, late].as_slice().into();
            let instructions = &mut function.blocks[block].body;
            let at = instructions.iter().position(|&it| it == value).expect("it is in its block");
            instructions.insert(at, early);
            has_changed = true;
        }
    }
    has_changed
}

fn pass(jump: &mut End, argument: Value) {
    let End::Jump(_, arguments) = jump else { unreachable!("only jumps lead to a header") };
    arguments.push(argument);
}
