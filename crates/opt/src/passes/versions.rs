//! Loop versioning: a small loop gets a second version with no bounds checks. One test before the
//! loop, of the least and the greatest index that it will use, chooses between the two.
//!
//! An array's *reach* is the number of elements in its storage. That never shrinks, so an index
//! that is within it before the loop stays so.
//!
//! If the test fails, the loop runs with its checks, so an error comes when it would have. A loop that
//! reads `v0` at each index from 0 to 99 becomes:
//!
//! ```text
//!     v20: boolean = Reaches(v1, 99)
//!     branch v20 ? b12 : b11
//! b12():
//!     jump b4(0)
//! b4(v10: integer 0..=99):
//!     v11: any = Slot(v1, v0, v10)              no check
//!     ...
//! b7(v14: integer 0..=99):                      b11 leads here
//!     v15: any = Element(v1, v0, v14, site0)    as before
//!     ...
//! ```
//!
//! The same goes for the characters of a string. And a row that is the same in every round, as
//! `table[i - 1]` is in a loop over `j`, is *lifted*: the quick version reads it once, among the tests.

use castoff_core::Kinds;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::comparisons::Comparisons;
use super::dead::remove_dead_code;
use super::induction::{Extreme, Index, Induction, Limit, Requirement};
use super::numbering::number_values;
use super::preheader::Preheader;
use super::small_loops::{LARGEST_LOOP, SmallLoop};
use crate::Ty;
use crate::flow::Flow;
use crate::ir::{Arguments, Block, BlockData, End, Function, Instruction, Value};
use crate::memory::{Format, Regions};
use crate::op::Op;

/// The most instructions in all the copied loops of a function, since each copy has to be compiled.
const FUNCTION_BUDGET: usize = 5 * LARGEST_LOOP;
/// The most instructions in a loop that is copied to spare it one check. Any other must lose two.
const TINY_LOOP: usize = 12;
/// The most tests before a loop. They are made even if it then goes round only once.
const MOST_TESTS: usize = 8;
/// The most ways out of a loop. Each needs a block in both versions, and is searched for each value
/// that leaves the loop.
const MOST_EXITS: usize = 8;

/// What the quick version of a loop is spared.
#[derive(Default)]
struct Plan {
    /// The instructions that move out of it, in order.
    lifted: Vec<Value>,
    /// The accesses that need no check, if the requirements are met.
    accesses: Vec<Value>,
    requirements: Vec<Requirement>,
}

/// A block that a loop leaves for, and the values of the loop that are needed from there on.
struct Exit {
    block: Block,
    values: Vec<Value>,
    /// Those of them that are needed beyond that block.
    lasting: Vec<Value>,
}

/// A value of a loop, and a block outside the loop that uses it.
type Escape = (Value, Block);

fn is_read(instruction: &Instruction) -> bool {
    match instruction.op {
        Op::Element | Op::CharAt => true,
        Op::Slot => instruction.ty.kinds == Kinds::ARRAY,
        _ => false,
    }
}

/// Versions the innermost loops that call nothing.
pub fn version_loops(function: &mut Function) {
    if !function.values.values().any(is_read) {
        return;
    }
    let flow = Flow::of(function);
    let mut loops = SmallLoop::all(function, &flow, is_read);
    loops.retain(|body| body.is_innermost);
    if loops.is_empty() {
        return;
    }
    let escapes = escapes(function, &flow, &loops);
    let (comparisons, mut budget) = (Comparisons::of(function, &flow), FUNCTION_BUDGET);
    for (body, escapes) in loops.iter().zip(escapes) {
        let size = body.instructions.len();
        let lifted = lifted(function, body);
        let induction = Induction { function, flow: &flow, body, lifted: &lifted };
        if size <= budget
            && let Some(plan) = plan(&induction, &comparisons, true)
                .or_else(|| plan(&induction, &comparisons, false))
            && plan.pays(function, size)
            && let Some(exits) = exits(function, &flow, body, &escapes)
        {
            budget -= size;
            split(function, body, &exits, &plan);
            receive(function, &exits);
        }
    }
    // The tests have decided some checks.
    if budget < FUNCTION_BUDGET {
        number_values(function);
        remove_dead_code(function);
    }
}

/// The escapes of each loop.
fn escapes(function: &Function, flow: &Flow, loops: &[SmallLoop]) -> Vec<Vec<Escape>> {
    let mut owners = SecondaryMap::<Block, Option<usize>>::new();
    for (at, body) in loops.iter().enumerate() {
        body.blocks.iter().for_each(|&block| owners[block] = Some(at));
    }
    let mut homes = SecondaryMap::<Value, Option<usize>>::new();
    let mut escapes = vec![Vec::new(); loops.len()];
    for &block in &flow.order {
        let data = &function.blocks[block];
        data.parameters.iter().chain(&data.body).for_each(|&value| homes[value] = owners[block]);
        let used = data.body.iter().flat_map(|&value| &function.values[value].arguments);
        for &value in used.chain(data.end.arguments()) {
            if let Some(home) = homes[value].filter(|&home| Some(home) != owners[block]) {
                escapes[home].push((value, block));
            }
        }
    }
    escapes
}

/// The rows and the characters that are the same in every round, with the views of those rows.
fn lifted(function: &Function, body: &SmallLoop) -> Vec<Value> {
    let (written, mut lifted, mut reads) = (body.writes(function), Vec::new(), 0);
    for &(_, value) in &body.instructions {
        let Instruction { op, ref arguments, class, format, ty, .. } = function.values[value];
        if arguments.iter().any(|it| body.defines(*it) && !lifted.contains(it)) {
            continue;
        }
        let is_of_row = || {
            lifted.contains(&arguments[0]) && function.kinds(arguments[0]).contains(Kinds::ARRAY)
        };
        let may_read = || {
            reads < MOST_TESTS / 2
                && function.values[arguments[2]].ty.range.is_integer()
                && !Regions::read_by(op, class).meets(written)
        };
        let moves = match op {
            Op::Element | Op::Slot => {
                format == Format::Tagged
                    && ty.kinds - Kinds::UNDEFINED == Kinds::ARRAY
                    && may_read()
            }
            Op::CharAt => may_read(),
            Op::Narrow(kinds) => kinds.contains(Kinds::ARRAY) && is_of_row(),
            Op::View => is_of_row(),
            _ => false,
        };
        if moves {
            reads += usize::from(op.takes_view());
            lifted.push(value);
        }
    }
    lifted
}

/// Chooses the accesses to spare. It fails if it has trusted a length that another may change.
fn plan(
    induction: &Induction<'_>,
    comparisons: &Comparisons,
    trusts_lengths: bool,
) -> Option<Plan> {
    let function = induction.function;
    let mut plan = Plan { lifted: induction.lifted.to_vec(), ..Plan::default() };
    let mut lengthened = Vec::new();
    for &(block, value) in &induction.body.instructions {
        match induction.requirements(comparisons, (block, value), trusts_lengths) {
            _ if plan.lifted.contains(&value) => {}
            Some(requirements) if plan.requirements.len() < MOST_TESTS => {
                plan.accesses.push(value);
                requirements.into_iter().for_each(|requirement| plan.require(requirement));
            }
            _ if function.values[value].op == Op::SetElement => {
                lengthened.push(function.values[value].class)
            }
            _ => {}
        }
    }
    let is_unsteady = |requirement: &Requirement| match requirement.index.extreme {
        Some(
            Extreme::Greatest(_, Limit { value, .. }) | Extreme::Least(_, Limit { value, .. }),
        ) => !induction.is_invariant(value) && lengthened.contains(&function.values[value].class),
        _ => false,
    };
    if plan.requirements.iter().any(is_unsteady) { None } else { Some(plan) }
}

impl Plan {
    fn require(&mut self, new: Requirement) {
        let constant = new.index.constant;
        let is_like = |old: &&mut Requirement| {
            Requirement { index: Index { constant, ..old.index }, ..**old } == new
        };
        match self.requirements.iter_mut().find(is_like) {
            Some(old) if new.is_top => old.index.constant = old.index.constant.max(constant),
            Some(old) => old.index.constant = old.index.constant.min(constant),
            None => self.requirements.push(new),
        }
    }

    /// Whether it is worth a copy of a loop of this size. Writes alone are not: they mostly append.
    fn pays(&self, function: &Function, size: usize) -> bool {
        let spared = || self.lifted.iter().chain(&self.accesses);
        let fewest = if size <= TINY_LOOP { 1 } else { 2 };
        spared().count() >= fewest && spared().any(|&value| is_read(&function.values[value]))
    }
}

/// The ways out of a loop, unless a value that escapes cannot be passed along just one of them.
fn exits(
    function: &Function,
    flow: &Flow,
    body: &SmallLoop,
    escapes: &[Escape],
) -> Option<Vec<Exit>> {
    let outside = body.exits(function).into_iter();
    let mut exits: Vec<Exit> =
        outside.map(|(_, block)| Exit { block, values: Vec::new(), lasting: Vec::new() }).collect();
    if exits.len() > MOST_EXITS {
        return None;
    }
    let mut lasting = FxHashMap::default();
    for &(value, user) in escapes {
        let exit = exits.iter_mut().find(|exit| flow.dominates(exit.block, user))?;
        let is_view = matches!(function.values[value].op, Op::View | Op::Units);
        if is_view
            || user != exit.block && *lasting.entry(value).or_insert(exit.block) != exit.block
        {
            return None;
        }
        if !exit.values.contains(&value) {
            exit.values.push(value);
        }
        if user != exit.block && !exit.lasting.contains(&value) {
            exit.lasting.push(value);
        }
    }
    Some(exits)
}

/// Replaces a loop with the tests and its two versions, whose values are all new.
fn split(function: &mut Function, body: &SmallLoop, exits: &[Exit], plan: &Plan) {
    let arguments: Arguments = function.blocks[body.before].end.arguments().into();
    let slow = copy(function, &body.blocks, exits, &[], FxHashMap::default());
    let otherwise = End::Jump(jump_to(function, slow, arguments.clone()), Arguments::new());
    let mut tests = Preheader::of(function, body);
    plan.lifted.iter().for_each(|&value| lift(&mut tests, value, &otherwise));
    let mut tested = Vec::new();
    for &Requirement { view, index, .. } in &plan.requirements {
        if !tested.contains(&(view, index)) {
            tested.push((view, index));
            let index = tests.index(index);
            tests.require(Op::Reaches, &[view, index], otherwise.clone());
        }
    }
    let Preheader { block: last, copies, .. } = tests;
    let quick = copy(function, &body.blocks, exits, &plan.accesses, copies);
    function.blocks[last].end = End::Jump(quick, arguments);
    body.blocks.iter().for_each(|&block| function.blocks[block] = BlockData::default());
}

/// Computes a value before its loop. The loop might never have got to it, so nothing that is known of
/// it there is trusted here: a read is tested for its index, and a row for being an array.
fn lift(tests: &mut Preheader<'_>, value: Value, otherwise: &End) {
    let mut instruction = tests.function.values[value].clone();
    let arguments = instruction.arguments.clone();
    if instruction.op.takes_view() {
        tests.require(Op::Reaches, &[arguments[0], arguments[2]], otherwise.clone());
    }
    if instruction.op.is_partial() {
        instruction.uncheck();
    }
    let copy = match instruction.op {
        Op::Narrow(_) => tests.value(arguments[0]),
        Op::Slot => {
            let row = tests.copy(Instruction { ty: Ty::ANY, ..instruction });
            tests.require(Op::Is(Kinds::ARRAY), &[row], otherwise.clone());
            tests.emit(Op::Narrow(Kinds::ARRAY), &[row], Ty::of(Kinds::ARRAY))
        }
        _ => tests.copy(instruction),
    };
    tests.copies.insert(value, copy);
}

fn jump_to(function: &mut Function, target: Block, arguments: Arguments) -> Block {
    function.blocks.push(BlockData { end: End::Jump(target, arguments), ..BlockData::default() })
}

/// Copies a loop, with no checks on some of its accesses and without the values that have `copies`
/// already. It gives the copy's header.
fn copy(
    function: &mut Function,
    blocks: &[Block],
    exits: &[Exit],
    unchecked: &[Value],
    mut copies: FxHashMap<Value, Value>,
) -> Block {
    let mut labels: FxHashMap<Block, Block> =
        blocks.iter().map(|&block| (block, function.blocks.push(BlockData::default()))).collect();
    for &block in blocks {
        let mut data = function.blocks[block].clone();
        data.body.retain(|value| !copies.contains_key(value));
        for value in data.parameters.iter_mut().chain(&mut data.body) {
            let mut instruction = function.values[*value].clone();
            rename(&copies, &mut instruction.arguments);
            if unchecked.contains(value) {
                instruction.uncheck();
            }
            let new = function.values.push(instruction);
            copies.insert(std::mem::replace(value, new), new);
        }
        rename(&copies, data.end.arguments_mut());
        function.blocks[labels[&block]] = data;
    }
    for exit in exits {
        let mut arguments: Arguments = exit.values.as_slice().into();
        rename(&copies, &mut arguments);
        labels.insert(exit.block, jump_to(function, exit.block, arguments));
    }
    for block in blocks {
        match &mut function.blocks[labels[block]].end {
            End::Jump(target, _) => *target = labels[target],
            End::Branch(_, targets) => *targets = targets.map(|target| labels[&target]),
            _ => unreachable!("each block of a loop leads on"),
        }
    }
    labels[&blocks[0]]
}

/// Gives the exits their parameters. A value that is used beyond its exit becomes that parameter
/// itself, so that nothing further on need change.
fn receive(function: &mut Function, exits: &[Exit]) {
    for exit in exits {
        let mut renamed = FxHashMap::default();
        for &value in &exit.values {
            let mut parameter = value;
            if exit.lasting.contains(&value) {
                let instruction = &mut function.values[value];
                (instruction.op, instruction.arguments) = (Op::Parameter, Arguments::new());
            } else {
                parameter = function.add(Op::Parameter, &[], function.values[value].ty);
                renamed.insert(value, parameter);
            }
            function.blocks[exit.block].parameters.push(parameter);
        }
        let BlockData { body, end, .. } = &mut function.blocks[exit.block];
        body.iter().for_each(|&value| rename(&renamed, &mut function.values[value].arguments));
        rename(&renamed, end.arguments_mut());
    }
}

fn rename(names: &FxHashMap<Value, Value>, values: &mut [Value]) {
    values.iter_mut().for_each(|value| *value = names.get(value).copied().unwrap_or(*value));
}
