//! Value numbering: an instruction that repeats a dominating one is replaced by it.
//!
//! Each region of memory has a version, which a write renews, and a read repeats another only in
//! the same version. A condition that a check or a branch has decided is not tested again.
//!
//! Blocks are visited with dominators first, and a table maps each operation, with its arguments and
//! its version, to the value that computed it. Constants are folded on the way.
//!
//! ```text
//! before                                  after
//!
//! v1: number = Multiply<Float>(2, 3)      v2: number = Add<Float>(v0, 6)
//! v2: number = Add<Float>(v0, v1)         v4: number = Multiply<Float>(v2, v2)
//! v3: number = Add<Float>(v0, 6)
//! v4: number = Multiply<Float>(v2, v3)
//! ```

use castoff_core::Kinds;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::fold::fold;
use crate::ir::{Arguments, Block, End, Function, Replacements, Value};
use crate::loops::Loops;
use crate::memory::{Class, Regions};
use crate::op::{Constant, Op, Stability};

/// The version of each region.
type Memory = [u32; Regions::COUNT];

#[derive(PartialEq, Eq, Hash)]
struct Key {
    op: Op,
    arguments: Arguments,
    version: u32,
}

struct Numbering<'f> {
    function: &'f mut Function,
    flow: Flow,
    /// What each loop writes.
    loop_writes: SecondaryMap<Block, Regions>,
    /// The latest instruction with each key. Blocks come in dominance order, so an earlier one
    /// that it displaced can be of no more use.
    seen: FxHashMap<Key, (Value, Block)>,
    decided: FxHashMap<Value, (bool, Block)>,
    /// The latest narrowing of each value.
    narrowings: FxHashMap<Value, (Value, Block)>,
    replacements: Replacements,
    memory: Memory,
    last_version: u32,
}

/// Removes repeated instructions, folds constants, and resolves decided branches.
pub fn number_values(function: &mut Function) {
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let mut numbering = Numbering {
        loop_writes: loops.writes(function, &flow),
        flow,
        seen: FxHashMap::with_capacity_and_hasher(function.values.len() / 2, Default::default()),
        function,
        decided: FxHashMap::default(),
        narrowings: FxHashMap::default(),
        replacements: Replacements::default(),
        memory: Memory::default(),
        last_version: 0,
    };
    let mut memory_after = SecondaryMap::<Block, Memory>::new();
    for block in numbering.flow.order.clone() {
        numbering.enter(block, &memory_after);
        let mut body = std::mem::take(&mut numbering.function.blocks[block].body);
        body.retain(|&value| numbering.keep(block, value));
        numbering.function.blocks[block].body = body;
        numbering.leave(block);
        memory_after[block] = numbering.memory;
    }
}

impl Numbering<'_> {
    fn enter(&mut self, block: Block, memory_after: &SecondaryMap<Block, Memory>) {
        if let &[from] = self.flow.predecessors(block)
            && let End::Branch(condition, [yes, _]) = self.function.blocks[from].end
        {
            self.decided.insert(self.function.origin(condition), (block == yes, block));
        }
        self.last_version += 1;
        let entries = self.flow.predecessors(block).iter();
        let mut entries = entries.filter(|&&from| !self.flow.dominates(block, from));
        self.memory = entries.next().map_or_else(Memory::default, |&from| memory_after[from]);
        for &from in entries {
            for (version, other) in self.memory.iter_mut().zip(memory_after[from]) {
                *version = if *version == other { other } else { self.last_version };
            }
        }
        self.renew(self.loop_writes[block]);
    }

    fn renew(&mut self, regions: Regions) {
        self.last_version += 1;
        regions.indices().for_each(|region| self.memory[region] = self.last_version);
    }

    /// Whether the instruction stays.
    fn keep(&mut self, block: Block, value: Value) -> bool {
        self.replacements.apply(&mut self.function.values[value].arguments);
        let op = self.function.values[value].op;
        let mut arguments = self.function.values[value].arguments.clone();
        if let Op::Check(_) = op {
            arguments[0] = self.condition(block, arguments[0]);
            self.function.values[value].arguments[0] = arguments[0];
        }
        if let Some(equal) = fold(self.function, op, &arguments) {
            self.replacements.insert(value, equal);
            return false;
        }

        if let Op::Check(_) = op {
            self.decided.insert(self.function.origin(arguments[0]), (true, block));
        } else if op.is_repeatable() {
            let key = self.key(op, self.function.values[value].class, &arguments);
            match self.seen.get(&key) {
                Some(&(earlier, home)) if self.flow.dominates(home, block) => {
                    self.replacements.insert(value, earlier);
                    return false;
                }
                _ => self.seen.insert(key, (value, block)),
            };
            if let Op::Narrow(_) = op {
                self.narrowings.insert(self.function.origin(value), (value, block));
            }
        } else {
            self.renew(Regions::written_by(&self.function.values[value]));
            self.remember_stored(block, value, op, &arguments);
        }
        true
    }

    /// Lets a read that follows a write have the written value.
    fn remember_stored(&mut self, block: Block, value: Value, op: Op, arguments: &[Value]) {
        let key =
            |op, arguments: &[Value]| self.key(op, self.function.values[value].class, arguments);
        let (key, stored) = match (op, arguments) {
            (Op::MakeBox(variable), &[x]) => (key(Op::LoadBox(variable), &[value]), x),
            (Op::StoreBox(variable), &[holder, x]) => (key(Op::LoadBox(variable), &[holder]), x),
            (Op::StoreGlobal(slot), &[x]) => {
                (key(Op::LoadGlobal(slot, Stability::Assigned), &[]), x)
            }
            (Op::SetPart(side, access), &[pair, x]) => (key(Op::Part(side, access), &[pair]), x),
            (Op::SetElement, &[view, array, index, x, site]) => {
                (key(Op::Element, &[view, array, index, site]), x)
            }
            (Op::SetSlot, &[view, array, index, x]) => (key(Op::Slot, &[view, array, index]), x),
            _ => return,
        };
        self.seen.insert(key, (stored, block));
    }

    fn key(&self, op: Op, class: Class, arguments: &[Value]) -> Key {
        // A repetition cannot fail, so its site does not matter.
        let sites = usize::from(op.is_partial());
        let arguments = arguments[..arguments.len() - sites].iter();
        Key {
            op,
            arguments: arguments.map(|&argument| self.function.origin(argument)).collect(),
            // Versions only rise, so the latest changes whenever any does.
            version: Regions::read_by(op, class)
                .indices()
                .map(|at| self.memory[at])
                .max()
                .unwrap_or(0),
        }
    }

    /// The condition, or the constant that it is known to be in `block`.
    fn condition(&mut self, block: Block, condition: Value) -> Value {
        match self.decided.get(&self.function.origin(condition)) {
            Some(&(outcome, home)) if self.flow.dominates(home, block) => {
                self.function.constant(Constant::Boolean(outcome))
            }
            _ => condition,
        }
    }

    /// Makes a jump pass each value as it is best known, so that a checked element that starts a
    /// counter does not bring `undefined` into the counter's type.
    fn narrow_arguments(&mut self, block: Block) {
        let End::Jump(_, arguments) = &self.function.blocks[block].end else { return };
        for (at, argument) in arguments.clone().into_iter().enumerate() {
            if let Some(&(narrowed, home)) = self.narrowings.get(&self.function.origin(argument))
                && self.flow.dominates(home, block)
                && self.function.kinds(narrowed).within(self.function.kinds(argument))
            {
                self.function.blocks[block].end.arguments_mut()[at] = narrowed;
            }
        }
    }

    fn leave(&mut self, block: Block) {
        self.replacements.apply(self.function.blocks[block].end.arguments_mut());
        self.narrow_arguments(block);
        let End::Branch(mut condition, [mut yes, mut no]) = self.function.blocks[block].end else {
            return;
        };
        if self.function.values[condition].op == Op::Not {
            condition = self.function.values[condition].arguments[0];
            std::mem::swap(&mut yes, &mut no);
        }
        let known = self.condition(block, condition);
        let is_dead_end = |target: Block| {
            let data = &self.function.blocks[target];
            matches!(data.end, End::Unreachable)
                && !data.body.iter().any(|&value| self.function.values[value].op.is_needed())
        };
        let kinds = self.function.kinds(known);
        self.function.blocks[block].end = if kinds == Kinds::TRUE || is_dead_end(no) {
            End::Jump(yes, Arguments::new())
        } else if kinds == Kinds::FALSE || is_dead_end(yes) {
            End::Jump(no, Arguments::new())
        } else {
            End::Branch(condition, [yes, no])
        };
    }
}
