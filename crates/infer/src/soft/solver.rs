//! The worklist that finds the least solution of the constraints.
//!
//! Evaluating a contour adds its constraints to the heap. A contour is stale once something that it
//! read has changed, and the constraints are solved when no contour that can be entered is stale.

use std::collections::VecDeque;

use castoff_core::{ExprId, FunctionId, Kinds, Literal, Program, VarId};
use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::contour::{Chain, Contour, ContourId, Edge, Event, Inputs, Key};
use super::env::Env;
use super::frame::Frame;
use super::heap::{CellId, Heap};
use super::layout::{Constant, Layout};
use super::place::Places;
use super::precision::{Data, Precision};
use super::value::{Atom, Value};

/// Going through this many atoms of a set costs about as much as evaluating one expression.
const ATOMS_PER_STEP: usize = 6;

/// A place in the text that allocates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    /// A lambda expression, or a primitive.
    Expr(ExprId),
    /// The array that a call makes for a function with this many required parameters.
    Rest(ExprId, usize),
    /// The box of a variable.
    Box(VarId),
    /// Every pair, under [`Data::Kinds`].
    AnyPair,
}

/// The state of one attempt to solve a program's constraints.
pub struct Solver<'p> {
    /// The program.
    pub program: &'p Program,
    /// What its text shows.
    pub layout: &'p Layout<'p>,
    /// How fine this attempt is.
    pub precision: Precision,
    /// How many steps it may take.
    pub budget: usize,
    /// The cells.
    pub heap: Heap,
    /// The places.
    pub places: Places,
    /// Every contour, including those that no call enters any more.
    pub contours: PrimaryMap<ContourId, Contour>,
    /// The contour for each key.
    pub keys: FxHashMap<Key, ContourId>,
    /// The contour that each call last entered.
    pub edges: FxHashMap<Edge, ContourId>,
    /// How many contours each function has.
    pub contours_made: SecondaryMap<FunctionId, u32>,
    /// The chain that each call makes of a shorter one.
    pub chains: FxHashMap<(Chain, ExprId, FunctionId), Chain>,
    /// The atom of each site at the end of each chain.
    pub sites: FxHashMap<(Site, Chain), Value>,
    /// How many expressions have been evaluated.
    pub evaluated: usize,
    /// How deeply evaluation is nested on the native stack.
    pub depth: usize,
    /// What is known on entry to each top-level statement that is reached.
    entries: Vec<Env>,
    globals: SecondaryMap<VarId, Option<CellId>>,
    constants: FxHashMap<Constant, Value>,
    other_string: Value,
    worklist: VecDeque<ContourId>,
}

impl<'p> Solver<'p> {
    /// The solution, unless it takes more steps than the precision allows.
    pub fn solve(
        program: &'p Program,
        layout: &'p Layout<'p>,
        precision: Precision,
    ) -> Option<Self> {
        let budget = precision.budget(program);
        let mut heap = Heap::new();
        let statements = program.functions[program.main].body.iter();
        let contours = statements
            .map(|_| Contour::new(program.main, Inputs::new(), Chain::TOP_LEVEL, heap.new_cells(1)))
            .collect();
        let mut solver = Self {
            program,
            layout,
            precision,
            budget,
            other_string: heap.values.add(Atom::OtherString),
            heap,
            places: Places::new(program, &layout.usage),
            contours,
            keys: FxHashMap::default(),
            edges: FxHashMap::default(),
            contours_made: SecondaryMap::new(),
            chains: FxHashMap::default(),
            sites: FxHashMap::default(),
            evaluated: 0,
            depth: 0,
            entries: Vec::new(),
            globals: SecondaryMap::new(),
            constants: FxHashMap::default(),
            worklist: VecDeque::new(),
        };
        solver.reach_statement(0, Env::default());
        while let Some(id) = solver.worklist.pop_front() {
            let contour = &mut solver.contours[id];
            contour.status.queued = false;
            if contour.users > 0 || contour.function == program.main {
                solver.refresh(id);
            }
        }
        (!solver.is_exhausted()).then_some(solver)
    }

    /// The work done so far.
    pub fn steps(&self) -> usize {
        self.evaluated + self.heap.values.visited / ATOMS_PER_STEP
    }

    /// Whether the budget has run out, after which nothing that is computed means anything.
    pub fn is_exhausted(&self) -> bool {
        self.steps() > self.budget
    }

    /// Evaluates a callee until its own recursion adds nothing. The first rounds often show no way
    /// to return, and a caller that stopped there would start afresh after each such call.
    pub fn settle(&mut self, id: ContourId) {
        while self.contours[id].status.is_due() && !self.is_exhausted() {
            self.refresh(id);
        }
    }

    /// Evaluates a contour once, if it is due.
    fn refresh(&mut self, id: ContourId) {
        let status = &mut self.contours[id].status;
        if !status.is_due() {
            return;
        }
        (status.stale, status.active) = (false, true);
        if self.contours[id].function == self.program.main {
            let entry = self.entries[id.index()].clone();
            if let Some(exit) = Frame::new(self, id).run_top_level(entry) {
                self.reach_statement(id.index() + 1, exit);
            }
        } else {
            Frame::new(self, id).run_function();
        }
        self.contours[id].status.active = false;
        while let Some(woken) = self.heap.woken.pop() {
            self.schedule(woken);
        }
        if self.contours[id].status.stale {
            self.schedule(id);
        }
    }

    /// Marks a contour as stale, and puts it in the worklist.
    pub fn schedule(&mut self, id: ContourId) {
        let status = &mut self.contours[id].status;
        status.stale = true;
        if !std::mem::replace(&mut status.queued, true) {
            self.worklist.push_back(id);
        }
    }

    /// The cell of a top-level name.
    pub fn global(&mut self, variable: VarId) -> CellId {
        *self.globals[variable].get_or_insert_with(|| self.heap.new_cells(1))
    }

    /// What a top-level name holds, once the constraints are solved.
    pub fn solved_global(&self, variable: VarId) -> Value {
        self.globals[variable].map_or(Value::NEVER, |cell| self.heap.solution(cell))
    }

    /// The type of a literal.
    pub fn literal(&mut self, literal: Literal) -> Value {
        let kind = literal.kind();
        match Constant::of(literal) {
            Some(constant) if self.precision.data != Data::Kinds => {
                if self.layout.is_significant(constant) {
                    let entry = self.constants.entry(constant);
                    *entry.or_insert_with(|| self.heap.values.add(Atom::Constant(kind)))
                } else if kind == Kinds::STRING {
                    self.other_string
                } else {
                    Value::of(kind)
                }
            }
            _ => Value::of(kind),
        }
    }

    /// The type of a string that the program's text does not hold.
    pub fn unwritten_string(&self) -> Value {
        if self.precision.data != Data::Kinds {
            self.other_string
        } else {
            Value::of(Kinds::STRING)
        }
    }

    /// The contours that a run may enter, callers first.
    pub fn live_contours(&self) -> Vec<ContourId> {
        let mut live: Vec<_> = (0..self.entries.len()).map(ContourId::new).collect();
        let mut seen = EntitySet::new();
        let mut next = 0;
        while let Some(&id) = live.get(next) {
            debug_assert!(!self.contours[id].status.stale, "a solution has no stale contour");
            live.extend(self.contours[id].events.iter().filter_map(|event| match *event {
                Event::Call(_, callee) if seen.insert(callee) => Some(callee),
                _ => None,
            }));
            next += 1;
        }
        live
    }

    fn reach_statement(&mut self, index: usize, entry: Env) {
        if index == self.program.functions[self.program.main].body.len() {
            return;
        }
        match self.entries.get_mut(index) {
            Some(known) if *known == entry => return,
            Some(known) => *known = entry,
            None => self.entries.push(entry),
        }
        self.schedule(ContourId::new(index));
    }
}
