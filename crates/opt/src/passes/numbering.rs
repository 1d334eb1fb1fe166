//! Value numbering: an instruction that repeats a dominating one is replaced by it.
//!
//! Each region of memory has a version, which a write renews, and a read repeats another only in
//! the same version. A condition that a guard or a branch has decided is not tested again.

use castoff_core::Kinds;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::flow::Flow;
use crate::fold::fold;
use crate::ir::{Arguments, Block, End, Function, Replacements, Value};
use crate::loops::Loops;
use crate::op::{Constant, Op, Region, Stability};

/// The version of each region.
type Memory = [u32; Region::ALL.len()];

#[derive(PartialEq, Eq, Hash)]
struct Key {
    op: Op,
    arguments: Arguments,
    version: u32,
}

struct Numbering<'f> {
    function: &'f mut Function,
    flow: Flow,
    /// The loops that write each region.
    writing_loops: [EntitySet<Block>; Region::ALL.len()],
    /// The latest instruction with each key. Blocks come in dominance order, so an earlier one
    /// that it displaced can be of no more use.
    seen: FxHashMap<Key, (Value, Block)>,
    decided: FxHashMap<Value, (bool, Block)>,
    replacements: Replacements,
    memory: Memory,
    last_version: u32,
}

/// Removes repeated instructions, folds constants, and resolves decided branches.
pub fn number_values(function: &mut Function) {
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let mut numbering = Numbering {
        writing_loops: Region::ALL.map(|r| loops.having(function, &flow, |op| op.writes(r))),
        flow,
        seen: FxHashMap::with_capacity_and_hasher(function.values.len() / 2, Default::default()),
        function,
        decided: FxHashMap::default(),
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
        for region in Region::ALL {
            let entries = self.flow.predecessors(block).iter();
            let mut versions = entries
                .filter(|&&from| !self.flow.dominates(block, from))
                .map(|&from| memory_after[from][region as usize]);
            let first = versions.next().unwrap_or(0);
            if versions.any(|version| version != first)
                || self.writing_loops[region as usize].contains(block)
            {
                self.renew(region);
            } else {
                self.memory[region as usize] = first;
            }
        }
    }

    fn renew(&mut self, region: Region) {
        self.last_version += 1;
        self.memory[region as usize] = self.last_version;
    }

    /// Whether the instruction stays.
    fn keep(&mut self, block: Block, value: Value) -> bool {
        self.replacements.apply(&mut self.function.values[value].arguments);
        let op = self.function.values[value].op;
        let mut arguments = self.function.values[value].arguments.clone();
        if let Op::Guard(_) = op {
            arguments[0] = self.condition(block, arguments[0]);
            self.function.values[value].arguments[0] = arguments[0];
        }
        if let Some(equal) = fold(self.function, op, &arguments) {
            self.replacements.insert(value, equal);
            return false;
        }

        if let Op::Guard(_) = op {
            self.decided.insert(self.function.origin(arguments[0]), (true, block));
        } else if op.is_repeatable() {
            let key = self.key(op, &arguments);
            match self.seen.get(&key) {
                Some(&(earlier, home)) if self.flow.dominates(home, block) => {
                    self.replacements.insert(value, earlier);
                    return false;
                }
                _ => self.seen.insert(key, (value, block)),
            };
        } else {
            for region in Region::ALL.into_iter().filter(|&region| op.writes(region)) {
                self.renew(region);
            }
            self.remember_stored(block, value, op, &arguments);
        }
        true
    }

    /// Lets a read that follows a write have the written value.
    fn remember_stored(&mut self, block: Block, value: Value, op: Op, arguments: &[Value]) {
        let (key, stored) = match (op, arguments) {
            (Op::MakeBox(variable), &[x]) => (self.key(Op::LoadBox(variable), &[value]), x),
            (Op::StoreBox(variable), &[holder, x]) => {
                (self.key(Op::LoadBox(variable), &[holder]), x)
            }
            (Op::StoreGlobal(slot), &[x]) => {
                (self.key(Op::LoadGlobal(slot, Stability::Assigned), &[]), x)
            }
            (Op::SetPart(side, access), &[pair, x]) => {
                (self.key(Op::Part(side, access), &[pair]), x)
            }
            (Op::SetElement, &[view, array, index, x, site]) => {
                (self.key(Op::Element, &[view, array, index, site]), x)
            }
            _ => return,
        };
        self.seen.insert(key, (stored, block));
    }

    fn key(&self, op: Op, arguments: &[Value]) -> Key {
        // A repetition cannot fail, so its site does not matter.
        let sites = usize::from(matches!(op, Op::Element | Op::CharAt | Op::ToNumber));
        let arguments = arguments[..arguments.len() - sites].iter();
        Key {
            op,
            arguments: arguments.map(|&argument| self.function.origin(argument)).collect(),
            version: op.reads().map_or(0, |region| self.memory[region as usize]),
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

    fn leave(&mut self, block: Block) {
        self.replacements.apply(self.function.blocks[block].end.arguments_mut());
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
