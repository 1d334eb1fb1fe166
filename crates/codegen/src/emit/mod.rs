//! From one function of typed SSA to Cranelift IR.
//!
//! Each value is made in its own form and converted where it is used. Everything rare, from a
//! failed guard to a collection, goes into a cold block, so the usual path falls straight through.

mod arrays;
mod calls;
mod guards;
mod heap;
mod held;
mod numbers;
mod runtime;
mod tags;

use castoff_opt::flow::Flow;
use castoff_opt::ir::{Block, End, FuncId, Function, Instruction, Module, SiteId, Value};
use castoff_opt::loops::Loops;
use castoff_opt::op::{Access, Op, Side};
use castoff_opt::{Repr, Ty};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, MemFlagsData};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::{EntitySet, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

pub use self::calls::{ARGUMENT_BUFFER, import, signature};
pub use self::heap::allocation_size;
use self::held::{Holdings, Words};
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
    b: FunctionBuilder<'a>,
    isa: &'a dyn TargetIsa,
    module: &'a Module,
    statics: &'a Statics,
    function: &'a Function,
    flow: &'a Flow,
    roots: &'a Roots,
    labels: SecondaryMap<Block, Option<ir::Block>>,
    /// The registers of the values that no collection disturbs.
    words: SecondaryMap<Value, Words>,
    /// Where the others are.
    holdings: Holdings,
    /// Where they are on entry to the blocks that are still to come.
    arrivals: SecondaryMap<Block, Option<Holdings>>,
    /// The headers of the loops that make calls.
    calling_loops: EntitySet<Block>,
    slot_area: Option<ir::StackSlot>,
    safepoints: Vec<Safepoint>,
    /// The next free address in the memory that a run of allocations has reserved.
    reserved: Option<(ir::Value, i64)>,
    /// The block that all failed guards share.
    failure: Option<ir::Block>,
    /// A guard that is still to come, and has been emitted with the one before it.
    paired_guard: Option<Value>,
    imports: FxHashMap<u32, ir::FuncRef>,
    signatures: FxHashMap<ir::Signature, ir::SigRef>,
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
    let calling_loops = loops.having(function, &flow, |op| matches!(op, Op::Call(..)));

    target.signature = signature(function);
    let mut emitter = Emitter {
        b: FunctionBuilder::new(target, scratch),
        isa,
        module,
        statics,
        function,
        flow: &flow,
        roots: &roots,
        labels: SecondaryMap::new(),
        words: SecondaryMap::with_capacity(function.values.len()),
        holdings: Holdings::new(),
        arrivals: SecondaryMap::new(),
        calling_loops,
        slot_area: None,
        safepoints: Vec::new(),
        reserved: None,
        failure: None,
        paired_guard: None,
        imports: FxHashMap::default(),
        signatures: FxHashMap::default(),
    };
    emitter.prologue(function.values.len() > LARGEST_UNCHECKED || flow.order.iter().any(calls));
    flow.order.iter().for_each(|&block| emitter.block(block));
    emitter.shared_failure();
    emitter.b.seal_all_blocks();
    emitter.b.finalize(isa.frontend_config());
    Frames {
        safepoints: emitter.safepoints,
        slot_area: emitter.slot_area,
        pinned: roots.pinned_slots,
    }
}

/// The machine type of a form.
fn machine_type(repr: Repr) -> ir::Type {
    match repr {
        Repr::Tagged | Repr::Integer => I64,
        Repr::Float => F64,
        Repr::Boolean => I8,
    }
}

fn block_arguments(words: &[ir::Value]) -> Vec<BlockArg> {
    words.iter().map(|&word| word.into()).collect()
}

impl<'a> Emitter<'a> {
    fn block(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        if block != Function::ENTRY {
            let label = self.label(block);
            self.b.switch_to_block(label);
            let types = data.parameters.iter().map(|&p| machine_type(self.function.values[p].repr));
            let words: Vec<_> = types.map(|ty| self.b.append_block_param(label, ty)).collect();
            self.receive_holdings(block);
            data.parameters.iter().zip(words).for_each(|(&p, word)| self.define(p, &[word]));
        }

        for (at, &value) in data.body.iter().enumerate() {
            let next = data.body.get(at + 1).map(|&next| &self.function.values[next]);
            if let Op::Guard(_) = self.function.values[value].op {
                self.guard(value, &data.body[at + 1..]);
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
                words.extend(self.pass_holdings(*target));
                let label = self.label(*target);
                self.jump(label, &words);
            }
            &End::Branch(condition, targets) => {
                let [yes, no] = targets.map(|target| self.label(target));
                self.branch_on(condition, yes, no);
                targets.into_iter().for_each(|target| _ = self.pass_holdings(target));
            }
            &End::Return(value) => {
                let word = self.convert(value, self.function.result_repr);
                self.b.ins().return_(&[word]);
            }
            End::TailCall(callee, arguments) => self.tail_call(*callee, arguments),
            End::Unreachable => self.trap(),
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
            Op::Compare(comparison, mode) => self.compare(comparison, mode, arguments),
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
            Op::IsClosureOf(function) => self.is_closure_of(arguments[0], function),
            Op::IsPair | Op::Accepts => self.materialise(value),
            Op::MakePair | Op::OpenPair | Op::MakeBox(_) => self.make_pair(arguments),
            Op::MakeClosure(function) => self.make_closure(function, arguments),
            Op::MakeArray => self.make_array(arguments),
            Op::Part(side, access) => self.part(side, access, arguments[0], repr),
            Op::LoadBox(_) => self.part(Side::Head, Access::Bare, arguments[0], repr),
            Op::LoadGlobal(slot, _) => self.load_global(slot, repr),
            Op::Capture(_, index) => self.capture(arguments[0], index, repr),
            Op::Element => self.element(arguments, repr),
            Op::Slot => self.slot_value(arguments, repr),
            Op::Length => self.length(arguments[0]),
            Op::CharAt => self.char_at(value, arguments),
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
            Op::Poll => self.poll(Some(arguments[0])),
            Op::DeferMore(check) => self.defer_more(check),
            Op::Settle => self.settle(arguments[0]),
            Op::Link => self.link(arguments[0], arguments[1]),
            Op::SetPart(side, access) => self.set_part(side, access, arguments[0], arguments[1]),
            Op::StoreBox(_) => self.set_part(Side::Head, Access::Bare, arguments[0], arguments[1]),
            Op::StoreGlobal(slot) => self.store_global(slot, arguments[0]),
            Op::SetSlot => self.set_slot(arguments),
            Op::SetElement => self.set_element(value, arguments),
            _ => unreachable!("{op} has a result"),
        }
    }

    /// Whether a test that needs branches of its own is emitted by the one guard or branch that
    /// follows it, which saves turning its outcome into a bit and testing that.
    fn is_fused(&self, value: Value, next: Option<&Instruction>, end: &End) -> bool {
        let feeds_next = match next {
            Some(next) => matches!(next.op, Op::Guard(_)) && next.arguments[0] == value,
            None => matches!(*end, End::Branch(condition, _) if condition == value),
        };
        matches!(self.function.values[value].op, Op::IsPair | Op::Accepts)
            && feeds_next
            && self.roots.uses[value] == 1
    }

    /// Ends the block with a branch on a boolean.
    fn branch_on(&mut self, condition: Value, yes: ir::Block, no: ir::Block) {
        let Instruction { op, arguments, .. } = &self.function.values[condition];
        match op {
            Op::IsPair if self.words[condition].is_empty() => self.test_pair(arguments[0], yes, no),
            Op::Accepts if self.words[condition].is_empty() => self.test_count(arguments, yes, no),
            _ => {
                let bit = self.convert(condition, Repr::Boolean);
                self.b.ins().brif(bit, yes, &[], no, &[]);
            }
        }
    }

    /// The outcome, as a bit, of a test that branches.
    fn materialise(&mut self, condition: Value) -> ir::Value {
        let [yes, no, after] = [(); 3].map(|()| self.b.create_block());
        self.branch_on(condition, yes, no);
        for (block, outcome) in [(yes, 1), (no, 0)] {
            self.b.switch_to_block(block);
            let bit = self.b.ins().iconst(I8, outcome);
            self.jump(after, &[bit]);
        }
        self.b.switch_to_block(after);
        self.b.append_block_param(after, I8)
    }

    fn ty(&self, value: Value) -> Ty {
        self.function.values[value].ty
    }

    fn label(&mut self, block: Block) -> ir::Block {
        *self.labels[block].get_or_insert_with(|| self.b.create_block())
    }

    fn cold_block(&mut self) -> ir::Block {
        let block = self.b.create_block();
        self.b.set_cold_block(block);
        block
    }

    fn jump(&mut self, target: ir::Block, words: &[ir::Value]) {
        self.b.ins().jump(target, &block_arguments(words));
    }

    /// Goes on in a new block if `bit` is set, and otherwise leaves for `otherwise`.
    fn expect(&mut self, bit: ir::Value, otherwise: ir::Block) {
        let next = self.b.create_block();
        self.b.ins().brif(bit, next, &[], otherwise, &[]);
        self.b.switch_to_block(next);
    }

    /// Emits a usual path, which may leave for the block that it is given, and a rare path in that
    /// block. Each yields a word. Neither may ask for the registers of a value.
    fn either(
        &mut self,
        usual: impl FnOnce(&mut Self, ir::Block) -> ir::Value,
        rare: impl FnOnce(&mut Self) -> ir::Value,
    ) -> ir::Value {
        let (slow, after) = (self.cold_block(), self.b.create_block());
        let word = usual(self, slow);
        self.jump(after, &[word]);
        self.b.switch_to_block(slow);
        let word = rare(self);
        self.jump(after, &[word]);
        self.b.switch_to_block(after);
        self.b.append_block_param(after, self.b.func.dfg.value_type(word))
    }

    fn trap(&mut self) {
        self.b.ins().trap(ir::TrapCode::unwrap_user(1));
    }

    fn word(&mut self, bits: u64) -> ir::Value {
        self.b.ins().iconst(I64, bits as i64)
    }

    fn load(&mut self, address: ir::Value, offset: i32) -> ir::Value {
        self.load_as(Repr::Tagged, address, offset)
    }

    fn load_as(&mut self, repr: Repr, address: ir::Value, offset: i32) -> ir::Value {
        self.b.ins().load(machine_type(repr), MemFlagsData::trusted(), address, offset)
    }

    fn store(&mut self, address: ir::Value, offset: i32, word: ir::Value) {
        self.b.ins().store(MemFlagsData::trusted(), word, address, offset);
    }
}
