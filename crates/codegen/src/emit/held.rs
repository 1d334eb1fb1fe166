//! Keeping pointers and views current across collections.
//!
//! A collection moves objects, so a pointer that is live at one is saved in its slot before and
//! loaded again after. Both happen as late as possible: a slot is written once on any path, and is
//! read when the pointer is next used. A view is simply made again from its array or string.

use castoff_opt::ir::{Block, Instruction, Value};
use castoff_opt::op::Op;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use smallvec::SmallVec;

use super::Emitter;
use crate::roots::is_view;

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

    /// Saves the pointers among `live`, forgets every register, and gives the slots in use.
    pub(super) fn save(&mut self, live: &[Value]) -> Vec<u32> {
        let mut after = Holdings::new();
        let mut slots = Vec::new();
        for &value in live {
            if let Some(&slot) = self.roots.slots.get(&value) {
                if !self.holdings[&value].saved {
                    let (word, (area, offset)) = (self.words(value)[0], self.slot(value));
                    self.b.ins().stack_store(I64, word, area, offset);
                }
                slots.push(slot);
            }
            after.insert(value, Held { words: Words::new(), saved: true });
        }
        self.holdings = after;
        slots
    }

    /// Emits a rare path, which `usual` skips and which disturbs `live`, and joins the two again.
    ///
    /// `rare` gives the new value of `carried`, which is a word of the caller's own.
    pub(super) fn detour(
        &mut self,
        live: &[Value],
        usual: impl FnOnce(&mut Self, ir::Block) -> Option<ir::Value>,
        rare: impl FnOnce(&mut Self) -> Option<ir::Value>,
    ) -> Option<ir::Value> {
        let (slow, after) = (self.cold_block(), self.b.create_block());
        self.holdings = live.iter().map(|value| (*value, self.holdings[value].clone())).collect();
        let before = self.holdings.clone();
        let in_registers: Vec<Value> =
            live.iter().copied().filter(|v| !before[v].words.is_empty()).collect();
        let rejoin = |emitter: &mut Self, carried: Option<ir::Value>| {
            let words = in_registers.iter().flat_map(|&value| emitter.words(value));
            let arguments: Vec<ir::Value> = words.chain(carried).collect();
            emitter.jump(after, &arguments);
        };

        let carried = usual(self, slow);
        rejoin(self, carried);
        self.b.switch_to_block(slow);
        self.holdings = before.clone();
        let carried = rare(self);
        rejoin(self, carried);

        self.b.switch_to_block(after);
        self.holdings = before;
        for value in in_registers {
            for word in &mut self.holdings.entry(value).or_default().words {
                *word = self.b.append_block_param(after, I64);
            }
        }
        carried.map(|word| self.b.append_block_param(after, self.b.func.dfg.value_type(word)))
    }

    /// The disturbed values that are live on entry to `block`.
    pub(super) fn disturbed_in(&self, block: Block) -> Vec<Value> {
        let live = self.roots.live_in[block].iter().copied();
        live.filter(|&value| self.roots.disturbed.contains(value)).collect()
    }

    /// Notes an edge into `block`, and gives the words that it must pass besides its arguments.
    ///
    /// Where paths meet, disturbed values arrive in registers, except at the head of a loop that
    /// makes calls, where they stay in their slots.
    pub(super) fn pass_holdings(&mut self, block: Block) -> Vec<ir::Value> {
        let live = self.disturbed_in(block);
        let mut words = Vec::new();
        if self.calling_loops.contains(block) {
            self.save(&live);
        } else if self.flow.predecessors(block).len() > 1 {
            words.extend(live.iter().flat_map(|&value| self.words(value)));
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
