//! Instructions that have a usual path and a rare one, and how each path gets at values.
//!
//! The rare path is a cold block, which Cranelift puts at the end of the function. If it may
//! collect, the pointers that are in registers become parameters of the block where the paths meet,
//! so that only the rare path saves and loads them:
//!
//! ```text
//!         brif has_room, usual, rare
//! usual:  jump join(p0)
//! rare:   store p0; call the collector; p1 = load; jump join(p1)
//! join(p2):
//! ```

use castoff_opt::ir::{Instruction, Value};
use castoff_opt::op::Op;
use cranelift_codegen::ir;

use super::Emitter;
use super::registers::{Fork, Words};

/// Where the paths of an instruction that may collect meet again.
pub struct Join {
    fork: Fork,
    block: ir::Block,
    result: Option<ir::Type>,
}

impl Emitter<'_> {
    /// The registers that hold a value now.
    pub(super) fn words(&mut self, value: Value) -> Words {
        self.registers.get(&mut self.b, value).unwrap_or_else(|| {
            let words = self.view(value);
            self.registers.refresh(value, &words)
        })
    }

    pub(super) fn all_words(&mut self, values: &[Value]) -> Vec<ir::Value> {
        values.iter().flat_map(|&value| self.words(value)).collect()
    }

    /// Makes a view: where the contents start, and, if that is needed, how many can be reached from there.
    pub(super) fn view(&mut self, view: Value) -> Words {
        let Instruction { op, arguments, .. } = &self.function.values[view];
        if *op == Op::Units {
            self.view_string(arguments[0]).into()
        } else {
            self.view_array(view, self.roots.with_reach.contains(view))
        }
    }

    /// The bits of a value, for a rare path. If that has to load them, the code after it must not
    /// count on the register, so the load is not recorded.
    pub(super) fn peek(&mut self, value: Value) -> ir::Value {
        self.peeking(value, Self::storable)
    }

    /// The same, in an integer register.
    pub(super) fn peek_word(&mut self, value: Value) -> ir::Value {
        self.peeking(value, Self::tagged)
    }

    fn peeking(&mut self, value: Value, get: fn(&mut Self, Value) -> ir::Value) -> ir::Value {
        let origin = self.function.origin(value);
        let before = self.registers.held(origin);
        let word = get(self, value);
        if let Some(held) = before {
            self.registers.restore(origin, held);
        }
        word
    }

    /// Emits a usual path, which may leave for the block that it is given, and a rare path in that
    /// block. Each yields a word. Neither may collect, or get at a value except by peeking.
    pub(super) fn either(
        &mut self,
        usual: impl FnOnce(&mut Self, ir::Block) -> ir::Value,
        rare: impl FnOnce(&mut Self) -> ir::Value,
    ) -> ir::Value {
        let (slow, after) = (self.b.cold_block(), self.b.create_block());
        let word = usual(self, slow);
        self.b.jump(after, &[word]);
        self.b.switch_to_block(slow);
        let word = rare(self);
        self.b.jump(after, &[word]);
        self.b.switch_to_block(after);
        let ty = self.b.type_of(word);
        self.b.append_block_param(after, ty)
    }

    /// The same for the instruction `at`, whose rare path may collect, and which may have no result.
    pub(super) fn detour(
        &mut self,
        at: Value,
        usual: impl FnOnce(&mut Self, ir::Block) -> Option<ir::Value>,
        rare: impl FnOnce(&mut Self) -> Option<ir::Value>,
    ) -> Option<ir::Value> {
        let (slow, mut join) = (self.b.cold_block(), self.open_join(at));
        let result = usual(self, slow);
        self.arrive(&mut join, result);
        self.resume(&join, slow);
        let result = rare(self);
        self.arrive(&mut join, result);
        self.close_join(join)
    }

    /// Starts the paths of the instruction `at`, some of which may collect.
    pub(super) fn open_join(&mut self, at: Value) -> Join {
        Join { fork: self.registers.fork(at), block: self.b.create_block(), result: None }
    }

    /// Goes on in another of the paths.
    pub(super) fn resume(&mut self, join: &Join, path: ir::Block) {
        self.b.switch_to_block(path);
        self.registers.rewind(&join.fork);
    }

    /// Ends a path, with the instruction's result if it has one.
    pub(super) fn arrive(&mut self, join: &mut Join, result: Option<ir::Value>) {
        let mut words = self.all_words(&join.fork.in_registers);
        words.extend(result);
        join.result = result.map(|word| self.b.type_of(word));
        self.b.jump(join.block, &words);
    }

    /// Goes on where the paths meet, and gives their result.
    pub(super) fn close_join(&mut self, join: Join) -> Option<ir::Value> {
        self.b.switch_to_block(join.block);
        self.registers.join(&mut self.b, join.fork, join.block);
        join.result.map(|ty| self.b.append_block_param(join.block, ty))
    }
}
