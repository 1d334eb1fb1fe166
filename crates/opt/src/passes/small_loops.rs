//! The loops that are simple enough to be rewritten: each is small, calls nothing, and has one way in
//! and one way round.
//!
//! ```text
//! before:  jump header(first)
//! header(counter):
//!          ...
//! latch:   jump header(next)
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::flow::Flow;
use crate::ir::{Block, Function, Instruction, Value};
use crate::loops::Loops;
use crate::memory::Regions;
use crate::op::Op;

/// The most instructions in a small loop. In a longer one, a few checks are a small part of the work.
pub const LARGEST_LOOP: usize = 120;

pub struct SmallLoop {
    pub before: Block,
    pub header: Block,
    pub latch: Block,
    /// Its blocks, those of inner loops too. Within a round, control only goes forwards in this list.
    pub blocks: Vec<Block>,
    /// The instructions of those blocks in order, each with its block.
    pub instructions: Vec<(Block, Value)>,
    pub is_innermost: bool,
    defined: FxHashSet<Value>,
}

impl SmallLoop {
    /// Those of a function that have a `wanted` instruction, each before the loops inside it.
    pub fn all(function: &Function, flow: &Flow, wanted: fn(&Instruction) -> bool) -> Vec<Self> {
        let loops = Loops::of(flow);
        let mut members = SecondaryMap::<Block, (Vec<Block>, usize)>::new();
        for &block in &flow.order {
            for header in loops.around(flow, block) {
                let (blocks, size) = &mut members[header];
                // The loops around one that is too large are too large as well.
                if *size > LARGEST_LOOP {
                    break;
                }
                blocks.push(block);
                *size += function.blocks[block].body.len().max(1);
            }
        }
        let mut small = Vec::new();
        for &header in loops.inner_first.iter().rev() {
            let (blocks, size) = std::mem::take(&mut members[header]);
            let &[before, latch] = flow.predecessors(header) else { continue };
            let body =
                |&block: &Block| function.blocks[block].body.iter().map(move |&it| (block, it));
            let has = |test: fn(&Instruction) -> bool| {
                blocks.iter().flat_map(body).any(|(_, value)| test(&function.values[value]))
            };
            if size > LARGEST_LOOP
                || !has(wanted)
                || has(|it| matches!(it.op, Op::Call(..) | Op::Service(_)))
            {
                continue;
            }
            let instructions: Vec<_> = blocks.iter().flat_map(body).collect();
            let parameters = blocks.iter().flat_map(|&block| &function.blocks[block].parameters);
            let defined = parameters.copied().chain(instructions.iter().map(|it| it.1)).collect();
            let is_innermost = !blocks[1..].iter().any(|&block| flow.is_header(block));
            small.push(Self { before, header, latch, blocks, instructions, is_innermost, defined });
        }
        small
    }

    /// Whether a value is made in the loop.
    pub fn defines(&self, value: Value) -> bool {
        self.defined.contains(&value)
    }

    /// Its edges to blocks outside it, each as its start and its end.
    pub fn exits(&self, function: &Function) -> Vec<(Block, Block)> {
        let edges = |&from: &Block| {
            function.blocks[from].end.successors().iter().map(move |&to| (from, to))
        };
        self.blocks.iter().flat_map(edges).filter(|(_, to)| !self.blocks.contains(to)).collect()
    }

    /// The regions that it may write.
    pub fn writes(&self, function: &Function) -> Regions {
        let written =
            self.instructions.iter().map(|&(_, it)| Regions::written_by(&function.values[it]));
        written.fold(Regions::NONE, |all, regions| all | regions)
    }
}
