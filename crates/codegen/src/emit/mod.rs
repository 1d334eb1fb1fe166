//! From one function of typed SSA to Cranelift IR.
//!
//! The blocks are emitted in order, and each instruction becomes a few of Cranelift's. A value is
//! made in the form that the optimiser chose for it (a tagged word, a double, an integer or a bit),
//! and is converted where a use needs another. Everything rare, from a failed check to a collection,
//! goes into a cold block, so the usual path falls straight through.
//!
//! ```text
//! typed SSA                          Cranelift IR
//! v1 = Is<number>(v0)                    v2 = icmp ult v0, FIRST_TAGGED
//! Guard<check0>(v1, v0, v0, site0)       brif v2, passed, failed
//! v3 = Multiply<Float>(v0, v0)       passed:
//!                                        v3 = bitcast.f64 v0
//!                                        v4 = fmul v3, v3
//!                                    failed (cold):
//!                                        store the check and v0; call the runtime
//! ```
//!
//! The [`Emitter`] only translates. What must be remembered from one instruction to the next belongs
//! to its parts, each of which keeps its own fields private. The other files here each translate
//! one family of instructions.

mod arrays;
mod blocks;
mod branches;
mod builder;
mod calls;
mod checks;
mod counts;
mod deep;
mod heap;
mod numbers;
mod paths;
mod registers;
mod runtime;
mod strings;
mod switches;
mod tags;
mod variables;
mod vectors;

use castoff_opt::flow::Flow;
use castoff_opt::ir::{Block, End, FuncId, Function, Instruction, Module, SiteId, Value};
use castoff_opt::loops::Loops;
use castoff_opt::op::Op;
use castoff_opt::{Repr, Ty};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{self, InstBuilder};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::EntitySet;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use self::arrays::Indices;
use self::blocks::Blocks;
pub use self::builder::import;
use self::builder::{Builder, machine_type};
pub use self::calls::{ARGUMENT_BUFFER, signature};
use self::checks::Checks;
use self::heap::Reservation;
pub use self::heap::allocation_size;
use self::registers::Registers;
pub use self::tags::may_compare_strings;
use crate::roots::Roots;
use crate::statics::Statics;

/// The most values in a function that calls nothing and does not check the stack's limit. Its frame
/// is then a small part of the room that the runtime leaves beyond that limit.
const LARGEST_UNCHECKED: usize = 1000;

/// A call during which the collector or a call trace may look at the frame. The source location
/// of the call instruction is its index.
pub struct Safepoint {
    /// The slots that hold pointers.
    pub slots: Vec<u32>,
    /// The site that a call trace shows.
    pub site: Option<SiteId>,
}

/// What the runtime must be told about a function's frames.
#[derive(Default)]
pub struct Frames {
    pub safepoints: Vec<Safepoint>,
    /// The part of the frame that holds the slots.
    pub slot_area: Option<ir::StackSlot>,
    /// How many slots, from the first, hold a pointer at every safepoint.
    pub pinned: u32,
}

struct Emitter<'a> {
    module: &'a Module,
    statics: &'a Statics,
    function: &'a Function,
    roots: &'a Roots,
    /// The code so far.
    b: Builder<'a>,
    blocks: Blocks<'a>,
    registers: Registers<'a>,
    reservation: Reservation,
    indices: Indices,
    checks: Checks,
}

/// Builds the Cranelift IR of a function in `target`.
pub fn emit(
    module: &Module,
    id: FuncId,
    statics: &Statics,
    isa: &dyn TargetIsa,
    target: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) -> Frames {
    let function = &module.functions[id];
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let roots = Roots::of(function, &flow, &loops, statics);
    let calls = |block: &Block| {
        let mut body = function.blocks[*block].body.iter();
        body.any(|&value| matches!(function.values[value].op, Op::Call(..)))
    };

    target.signature = signature(function);
    let mut emitter = Emitter {
        module,
        statics,
        function,
        roots: &roots,
        b: Builder::new(FunctionBuilder::new(target, scratch), isa, statics.machine),
        blocks: Blocks::new(&flow, &loops),
        registers: Registers::new(function, &flow, &loops, &roots),
        reservation: Reservation::default(),
        indices: Indices::default(),
        checks: Checks::default(),
    };
    emitter.prologue(function.values.len() > LARGEST_UNCHECKED || flow.order.iter().any(calls));
    flow.order.iter().for_each(|&block| emitter.block(block));
    emitter.shared_failure();
    let (safepoints, slot_area) = (emitter.b.finish(), emitter.registers.slot_area());
    if function.hot {
        spread_coldness(target);
    }
    Frames { safepoints, slot_area, pinned: roots.pinned_slots }
}

/// Makes each block cold that only a cold one leads to, so that no usual path jumps over it.
fn spread_coldness(function: &mut ir::Function) {
    let mut warm = EntitySet::new();
    let mut pending = Vec::from_iter(function.layout.entry_block());
    while let Some(block) = pending.pop() {
        if !function.layout.is_cold(block) && warm.insert(block) {
            pending.extend(function.block_successors(block));
        }
    }
    let rare: Vec<_> = function.layout.blocks().filter(|&block| !warm.contains(block)).collect();
    rare.into_iter().for_each(|block| function.layout.set_cold(block));
}

impl Emitter<'_> {
    fn block(&mut self, block: Block) {
        if !self.blocks.enter(block) {
            return;
        }
        let data = &self.function.blocks[block];
        if block != Function::ENTRY {
            let label = self.label(block);
            self.b.switch_to_block(label);
            if self.only_checks_a_write(block) {
                self.b.set_cold_block(label);
            }
            let types = data.parameters.iter().map(|&p| machine_type(self.function.values[p].repr));
            let words: Vec<_> = types.map(|ty| self.b.append_block_param(label, ty)).collect();
            self.registers.enter(&mut self.b, block, label);
            data.parameters.iter().zip(words).for_each(|(&p, word)| self.define(p, &[word]));
        }

        for (at, &value) in data.body.iter().enumerate() {
            let next = data.body.get(at + 1).map(|&next| &self.function.values[next]);
            if let Op::Check(_) = self.function.values[value].op {
                self.check(value, &data.body[at + 1..]);
            } else if !self.is_fused(value, next, &data.end)
                && let Some(word) = self.instruction(value)
            {
                self.define(value, &[word]);
            }
        }

        match &data.end {
            End::Jump(target, arguments) => {
                let parameters = &self.function.blocks[*target].parameters;
                let mut words = self.convert_all(arguments, self.function, parameters);
                if let Some(lanes) = self.lanes_of(*target) {
                    words[0] = self.run_in_vectors(&lanes, words[0]);
                }
                words.extend(self.all_words(&self.registers.passed_to(*target)));
                self.registers.leave_for(&mut self.b, *target);
                let label = self.label(*target);
                self.b.jump(label, &words);
            }
            End::Branch(..) if let Some(chain) = self.chain_from(block) => self.switch(&chain),
            &End::Branch(condition, arms) => self.branch(condition, arms),
            &End::Return(value) => {
                let word = self.convert(value, self.function.result_repr);
                self.b.ins().return_(&[word]);
            }
            End::TailCall(callee, arguments) => self.tail_call(*callee, arguments),
            End::Unreachable => self.b.trap(),
        }
    }

    /// Emits an instruction, and gives its result if that is one word.
    fn instruction(&mut self, value: Value) -> Option<ir::Value> {
        let Instruction { op, ref arguments, repr, .. } = self.function.values[value];
        if self.roots.reserves.contains_key(&value) || op == Op::Collect {
            self.reserve(value);
        }
        Some(match op {
            Op::Constant(_) | Op::Parameter | Op::Narrow(_) | Op::Collect => return None,
            Op::Arithmetic(operator, mode) => self.arithmetic(value, operator, mode),
            Op::Math(function) => self.math(function, arguments[0]),
            Op::IsMultiple => self.is_multiple(arguments[0], arguments[1]),
            Op::ToNumber => self.coerce(arguments[0], arguments[1]),
            Op::Quotient(divisor) => {
                let dividend = self.convert(arguments[0], Repr::Integer);
                self.quotient(dividend, divisor.into())
            }
            Op::Compare(comparison, _) => self.compare(comparison, arguments),
            Op::Same => self.same(value, arguments),
            Op::Not => {
                let bit = self.convert(arguments[0], Repr::Boolean);
                self.b.ins().icmp_imm_u(ir::condcodes::IntCC::Equal, bit, 0)
            }
            Op::Or => {
                let [a, b] = [0, 1].map(|at| self.convert(arguments[at], Repr::Boolean));
                self.b.ins().bor(a, b)
            }
            Op::Select => {
                let condition = self.convert(arguments[0], Repr::Boolean);
                let [a, b] = [1, 2].map(|at| self.convert(arguments[at], repr));
                self.b.ins().select(condition, a, b)
            }
            Op::Is(kinds) => self.is(arguments[0], kinds),
            Op::IsInitialised => self.is_initialised(arguments[0]),
            Op::Plain => self.plain(arguments[0]),
            Op::Expected => self.expected(arguments[0]),
            Op::IsGuard => self.is_guard(arguments[0]),
            Op::IsClosureOf(function) => self.is_closure_of(arguments[0], function),
            Op::IsPair | Op::Accepts | Op::HasPassed(_) | Op::HasGuard(_) => {
                self.materialise(value)
            }
            Op::MakePair | Op::OpenPair => self.make_pair(arguments),
            Op::MakeBox(variable) => self.make_box(variable, arguments[0]),
            Op::MakeClosure(function) => self.make_closure(function, arguments),
            Op::MakeArray => self.make_array(value),
            Op::Part(side, access) => self.part(side, access, arguments[0], repr),
            _ if let Some(place) = op.loads() => self.load_variable(place, arguments, repr),
            Op::Element => self.element(value, arguments),
            Op::Reaches => self.reaches(arguments),
            Op::Slot => self.slot_value(value, arguments),
            Op::Length => self.length(arguments[0]),
            Op::CharAt => self.char_at(value, arguments),
            Op::Unit => self.unit(arguments),
            Op::Receive(handed) => self.receive(handed),
            Op::Defer(check) => self.defer(check),
            Op::Service(service) => self.service(value, service, arguments),
            Op::Call(callee, site) => self.call(value, callee, site),
            _ => {
                self.action(value, op, arguments);
                return None;
            }
        })
    }

    /// Emits an instruction whose result is not one word.
    fn action(&mut self, value: Value, op: Op, arguments: &[Value]) {
        match op {
            Op::View | Op::Units => {
                let words = self.view(value);
                self.define(value, &words);
            }
            Op::Count(cast) => self.count(cast),
            Op::Meter(meter) => self.meter(meter, arguments[0]),
            Op::Poll => self.poll(Some(arguments[0])),
            Op::DeferMore(check) => self.defer_more(check),
            Op::Settle => self.settle(arguments[0]),
            Op::Link => self.link(arguments[0], arguments[1]),
            Op::SetPart(side, access) => self.set_part(side, access, arguments[0], arguments[1]),
            _ if let Some(place) = op.stores() => self.store_variable(place, arguments),
            Op::Extend => self.extend(value, arguments),
            Op::SetSlot => self.set_slot(value, arguments),
            Op::SetElement => self.set_element(value, arguments),
            _ => unreachable!("{op} has a result"),
        }
    }

    /// Whether a test that needs branches of its own is emitted by the one check or branch that
    /// follows it, which saves turning its outcome into a bit and testing that.
    fn is_fused(&self, value: Value, next: Option<&Instruction>, end: &End) -> bool {
        let feeds_next = match next {
            Some(next) => matches!(next.op, Op::Check(_)) && next.arguments[0] == value,
            None => matches!(*end, End::Branch(condition, _) if condition == value),
        };
        matches!(
            self.function.values[value].op,
            Op::IsPair | Op::Accepts | Op::HasPassed(_) | Op::HasGuard(_)
        ) && feeds_next
            && self.roots.uses[value] == 1
    }

    /// The outcome, as a bit, of a test that branches.
    fn materialise(&mut self, condition: Value) -> ir::Value {
        let [yes, no, after] = [(); 3].map(|()| self.b.create_block());
        self.branch_on(condition, yes, no);
        for (block, outcome) in [(yes, 1), (no, 0)] {
            self.b.switch_to_block(block);
            let bit = self.b.ins().iconst(I8, outcome);
            self.b.jump(after, &[bit]);
        }
        self.b.switch_to_block(after);
        self.b.append_block_param(after, I8)
    }

    fn ty(&self, value: Value) -> Ty {
        self.function.values[value].ty
    }

    fn label(&mut self, block: Block) -> ir::Block {
        self.blocks.label(&mut self.b, block)
    }

    fn define(&mut self, value: Value, words: &[ir::Value]) {
        self.registers.define(&mut self.b, value, words);
    }
}
