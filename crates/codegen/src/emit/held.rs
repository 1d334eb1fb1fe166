//! Keeping pointers and views current across collections.
//!
//! A collection moves objects, so a pointer that is live at one is saved in its slot before and
//! loaded again after. Both happen as late as possible: a slot is written once on any path, and is
//! read when the pointer is next used. A view is simply made again from its array or string.
//!
//! A pointer that only the rare paths of a loop need *rests* in its slot throughout that loop.

use castoff_opt::ir::{Block, Instruction, Value};
use castoff_opt::op::Op;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use smallvec::SmallVec;

use super::Emitter;
use crate::roots::is_view;

/// How many of the loops around a block are asked whether a value rests.
const NEAREST_LOOPS: usize = 4;

/// The registers of a value: one for a pointer, and two for a view.
pub type Words = SmallVec<[ir::Value; 2]>;

/// Where a value that collections disturb is now.
#[derive(Clone, Default)]
pub struct Held {
    /// Its registers, or none if they are out of date.
    pub words: Words,
    /// Whether its slot holds it.
    pub saved: bool,
}

/// Where all such values are, at one point in the code.
pub type Holdings = std::collections::BTreeMap<Value, Held>;

/// Where the paths of an instruction that may collect meet again.
pub struct Join {
    at: Value,
    block: ir::Block,
    before: Holdings,
    /// The values that every path brings in registers.
    in_registers: Vec<Value>,
    result: Option<ir::Type>,
}

impl Emitter<'_> {
    /// Records the registers that hold a new value.
    pub(super) fn define(&mut self, value: Value, words: &[ir::Value]) {
        if self.roots.pinned.contains(value) {
            if !is_view(self.function, value) {
                let (area, offset) = self.slot(value);
                self.b.ins().stack_store(I64, words[0], area, offset);
            }
        } else if self.roots.disturbed.contains(value) {
            self.holdings.insert(value, Held { words: words.into(), saved: false });
        } else {
            self.words[value] = words.into();
        }
    }

    /// The registers that hold a value now.
    pub(super) fn words(&mut self, value: Value) -> Words {
        match self.holdings.get(&value) {
            None if self.roots.pinned.contains(value) => self.fetch(value),
            None => self.words[value].clone(),
            Some(held) if !held.words.is_empty() => held.words.clone(),
            Some(_) => {
                let words = self.fetch(value);
                self.holdings.entry(value).or_default().words = words.clone();
                words
            }
        }
    }

    /// The bits of a value, for a path that leaves no trace in the holdings.
    pub(super) fn peek(&mut self, value: Value) -> ir::Value {
        self.peeking(value, Self::storable)
    }

    /// The same, in an integer register.
    pub(super) fn peek_word(&mut self, value: Value) -> ir::Value {
        self.peeking(value, Self::tagged)
    }

    fn peeking(&mut self, value: Value, get: fn(&mut Self, Value) -> ir::Value) -> ir::Value {
        let origin = self.function.origin(value);
        let before = self.holdings.get(&origin).cloned();
        let word = get(self, value);
        self.holdings.extend(before.map(|held| (origin, held)));
        word
    }

    fn fetch(&mut self, value: Value) -> Words {
        if is_view(self.function, value) {
            return self.view(value).into();
        }
        let (slots, offset) = self.slot(value);
        Words::from_elem(self.b.ins().stack_load(I64, I64, slots, offset), 1)
    }

    /// Empties the slots of the pinned pointers, which the collector reads from the start.
    pub(super) fn clear_pinned(&mut self) {
        for value in self.roots.pinned.iter().filter(|&value| !is_view(self.function, value)) {
            let nothing = self.word(0);
            self.define(value, &[nothing]);
        }
    }

    /// Makes a view: where the contents start, and how many can be reached from there.
    pub(super) fn view(&mut self, view: Value) -> [ir::Value; 2] {
        let Instruction { op, arguments, .. } = &self.function.values[view];
        if *op == Op::Units {
            self.view_string(arguments[0])
        } else {
            self.view_array(arguments[0])
        }
    }

    fn slot(&mut self, pointer: Value) -> (ir::StackSlot, i32) {
        let size = self.roots.slot_count * 8;
        let data = ir::StackSlotData::new(ir::StackSlotKind::ExplicitSlot, size, 3);
        let area = *self.slot_area.get_or_insert_with(|| self.b.create_sized_stack_slot(data));
        (area, self.roots.slots[&pointer] as i32 * 8)
    }

    /// Puts a pointer in its slot, unless it is there, and forgets its registers or a view's.
    fn put_away(&mut self, value: Value) {
        if !is_view(self.function, value) && !self.holdings[&value].saved {
            let (word, (area, offset)) = (self.words(value)[0], self.slot(value));
            self.b.ins().stack_store(I64, word, area, offset);
        }
        self.holdings.insert(value, Held { words: Words::new(), saved: true });
    }

    /// Saves the pointers among `live`, forgets every register, and gives the slots in use.
    pub(super) fn save(&mut self, live: &[Value]) -> Vec<u32> {
        self.holdings.retain(|value, _| live.binary_search(value).is_ok());
        live.iter().for_each(|&value| self.put_away(value));
        live.iter().filter_map(|value| self.roots.slots.get(value).copied()).collect()
    }

    /// Starts the paths of the instruction `at`, some of which may collect.
    pub(super) fn open_join(&mut self, at: Value) -> Join {
        let live = &self.roots.across[&at];
        let in_registers = live.iter().copied().filter(|v| !self.holdings[v].words.is_empty());
        let in_registers = in_registers.collect();
        Join {
            at,
            block: self.b.create_block(),
            before: self.holdings.clone(),
            in_registers,
            result: None,
        }
    }

    /// Goes on in another of the paths, which starts with the holdings that they all had.
    pub(super) fn resume(&mut self, join: &Join, path: ir::Block) {
        self.b.switch_to_block(path);
        self.holdings = join.before.clone();
    }

    /// Ends a path, with the instruction's result if it has one.
    pub(super) fn arrive(&mut self, join: &mut Join, result: Option<ir::Value>) {
        let words = join.in_registers.iter().flat_map(|&value| self.words(value));
        let arguments: Vec<ir::Value> = words.chain(result).collect();
        join.result = result.map(|word| self.b.func.dfg.value_type(word));
        self.jump(join.block, &arguments);
    }

    /// Goes on where the paths meet, and gives their result.
    pub(super) fn close_join(&mut self, join: Join) -> Option<ir::Value> {
        self.b.switch_to_block(join.block);
        self.holdings = join.before;
        let live = &self.roots.across[&join.at];
        self.holdings.retain(|value, _| live.binary_search(value).is_ok());
        for value in join.in_registers {
            for word in &mut self.holdings.entry(value).or_default().words {
                *word = self.b.append_block_param(join.block, I64);
            }
        }
        join.result.map(|ty| self.b.append_block_param(join.block, ty))
    }

    /// Emits the instruction `at` as a usual path, and a rare one that it may leave for and that may
    /// collect. Each gives the result, if there is one.
    pub(super) fn detour(
        &mut self,
        at: Value,
        usual: impl FnOnce(&mut Self, ir::Block) -> Option<ir::Value>,
        rare: impl FnOnce(&mut Self) -> Option<ir::Value>,
    ) -> Option<ir::Value> {
        let (slow, mut join) = (self.cold_block(), self.open_join(at));
        let result = usual(self, slow);
        self.arrive(&mut join, result);
        self.resume(&join, slow);
        let result = rare(self);
        self.arrive(&mut join, result);
        self.close_join(join)
    }

    /// The disturbed values that are live on entry to `block`.
    pub(super) fn disturbed_in(&self, block: Block) -> Vec<Value> {
        let live = self.roots.live_in[block].iter().copied();
        live.filter(|&value| self.roots.disturbed.contains(value)).collect()
    }

    /// Notes an edge into `block`, and gives the words that it must pass besides its arguments.
    ///
    /// Where paths meet, disturbed values arrive in registers, except at the head of a loop that
    /// makes calls, where they stay in their slots, and except for those that rest.
    pub(super) fn pass_holdings(&mut self, block: Block) -> Vec<ir::Value> {
        let live = self.disturbed_in(block);
        let mut words = Vec::new();
        if self.calling_loops.contains(block) {
            self.save(&live);
        } else if self.flow.predecessors(block).len() > 1 {
            let around = self.loops.around(self.flow, block).take(NEAREST_LOOPS);
            let rests =
                |value: &Value| around.clone().any(|h| self.roots.resting.contains(&(h, *value)));
            let (resting, passed): (Vec<Value>, Vec<Value>) = live.iter().copied().partition(rests);
            words.extend(passed.into_iter().flat_map(|value| self.words(value)));
            resting.into_iter().for_each(|value| self.put_away(value));
        }
        let arriving = live.iter().map(|value| (*value, self.holdings[value].clone()));
        match &mut self.arrivals[block] {
            Some(earlier) => {
                arriving.for_each(|(v, held)| earlier.entry(v).or_default().saved &= held.saved)
            }
            none => *none = Some(arriving.collect()),
        }
        words
    }

    /// Takes over what the edges into `block` have passed.
    pub(super) fn receive_holdings(&mut self, block: Block) {
        self.holdings = self.arrivals[block].take().unwrap_or_default();
        if self.flow.predecessors(block).len() > 1 {
            let label = self.label(block);
            for word in self.holdings.values_mut().flat_map(|held| &mut held.words) {
                *word = self.b.append_block_param(label, I64);
            }
        }
    }
}
