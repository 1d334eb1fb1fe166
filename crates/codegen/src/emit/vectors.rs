//! Loop vectorisation, second half: running the first rounds of a loop in vectors of 128 bits, before
//! the loop itself starts. [`crate::lanes`] finds the loops.
//!
//! ```text
//! for (i = 0; i < n; i = i + 1) {      i = 0
//!     c[i] = a[i] + b[i];              while i + 2 < n, and the arrays reach that far:
//! }                                        c[i, i + 1] = a[i, i + 1] + b[i, i + 1]; i = i + 2
//!                                      then the loop as it is written, from i on
//! ```
//!
//! The invariant is that the vectors do only rounds that can neither fail nor grow an array. They
//! stop before the last round, at the end of any array's reach, and at any element that should be a
//! number and is NaN as a double. The loop does the rest.

use castoff_core::MathFunction;
use castoff_opt::Repr;
use castoff_opt::ir::{Block, Instruction, Value};
use castoff_opt::memory::Format;
use castoff_opt::op::{Op, Operator};
use castoff_runtime::layout;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64X2, I8X16, I16X8, I32X4, I64, I64X2};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use rustc_hash::FxHashMap;

use super::Emitter;
use super::arrays::packing;
use crate::lanes::{Lanes, Offset};

fn vector_type(format: Format) -> ir::Type {
    match format {
        Format::Tagged => F64X2,
        _ => [I8X16, I16X8, I32X4, I64X2][usize::from(packing(format).shift())],
    }
}

impl Emitter<'_> {
    /// The loop that the present block is about to enter, if vectors would speed it up.
    pub(super) fn lanes_of(&self, header: Block) -> Option<Lanes> {
        let (&before, latches) = self.blocks.flow.predecessors(header).split_first()?;
        let lanes = Lanes::of(self.function, header, latches)
            .filter(|_| before == self.blocks.current())?;
        // A loop that cannot fill two vectors would not repay setting them up.
        let fewest = 2 * vector_type(lanes.format).lane_count();
        (self.ty(lanes.bound).range.high > fewest.into()).then_some(lanes)
    }

    /// Runs rounds from `start` on, and gives the counter for the first that is left.
    pub(super) fn run_in_vectors(&mut self, lanes: &Lanes, start: ir::Value) -> ir::Value {
        let (ty, shift) = (vector_type(lanes.format), i64::from(packing(lanes.format).shift()));
        let step = i64::from(ty.lane_count());
        let (limit, bases) = self.extent(lanes, start, shift);
        let mut vectors = self.splats(lanes, ty);

        let [header, body, after] = [(); 3].map(|()| self.b.create_block());
        self.b.jump(header, &[start]);
        self.b.switch_to_block(header);
        let counter = self.b.append_block_param(header, I64);
        let next = self.b.ins().iadd_imm_s(counter, step);
        let fits = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, next, limit);
        self.b.ins().brif(fits, body, &[], after, &[]);

        self.b.switch_to_block(body);
        let (flags, offset) =
            (MemFlagsData::new().with_notrap(), self.b.ins().ishl_imm_u(counter, shift));
        let mut bases = bases.into_iter();
        let mut address =
            |this: &mut Self| this.b.ins().iadd(bases.next().expect("each access has one"), offset);
        for &value in &lanes.work {
            let Instruction { op, arguments, .. } = &self.function.values[value];
            let operand = |at: usize| vectors[&self.function.origin(arguments[at])];
            let vector = match *op {
                Op::Arithmetic(Operator::Add, _) => self.b.ins().fadd(operand(0), operand(1)),
                Op::Arithmetic(Operator::Subtract, _) => self.b.ins().fsub(operand(0), operand(1)),
                Op::Arithmetic(Operator::Multiply, _) => self.b.ins().fmul(operand(0), operand(1)),
                Op::Arithmetic(Operator::Divide, _) => self.b.ins().fdiv(operand(0), operand(1)),
                Op::Math(MathFunction::Abs) => self.b.ins().fabs(operand(0)),
                Op::Math(MathFunction::Sqrt) => self.b.ins().sqrt(operand(0)),
                Op::Element | Op::Slot => {
                    let address = address(self);
                    self.b.ins().load(ty, flags, address, layout::STORAGE_ELEMENTS)
                }
                _ => unreachable!("{op} is not done in vectors"),
            };
            vectors.insert(value, vector);
        }
        for pair in lanes.checked.chunks(2) {
            let [a, b] = [0, pair.len() - 1].map(|at| vectors[&pair[at]]);
            let (unordered, go_on) =
                (self.b.ins().fcmp(FloatCC::Unordered, a, b), self.b.create_block());
            let any = self.b.ins().vany_true(unordered);
            self.b.ins().brif(any, after, &[], go_on, &[]);
            self.b.switch_to_block(go_on);
        }
        let (result, address) =
            (vectors[&self.function.origin(self.written(lanes))], address(self));
        self.b.ins().store(flags, result, address, layout::STORAGE_ELEMENTS);
        self.b.jump(header, &[next]);
        self.b.switch_to_block(after);
        counter
    }

    fn written(&self, lanes: &Lanes) -> Value {
        self.function.values[lanes.accesses[lanes.accesses.len() - 1].0].arguments[3]
    }

    /// The counter that the vectors must not pass, and each access's storage, moved by its offset.
    fn extent(
        &mut self,
        lanes: &Lanes,
        start: ir::Value,
        shift: i64,
    ) -> (ir::Value, Vec<ir::Value>) {
        let bound = match &self.function.values[lanes.bound] {
            Instruction { op: Op::Length, arguments, .. } if lanes.is_length => {
                self.length(arguments[0])
            }
            _ => self.convert(lanes.bound, Repr::Integer),
        };
        let mut limit = self.b.ins().iadd_imm_s(bound, if lanes.is_inclusive { 0 } else { -1 });
        let mut bases = Vec::new();
        for &(access, offset) in &lanes.accesses {
            let view = self.view_array(self.function.values[access].arguments[0], true);
            let offset = match offset {
                Offset::None => self.b.word(0),
                Offset::Plus(value) => self.convert(value, Repr::Integer),
                Offset::Minus(value) => {
                    let word = self.convert(value, Repr::Integer);
                    self.b.ins().ineg(word)
                }
            };
            let (first, end) =
                (self.b.ins().iadd(start, offset), self.b.ins().isub(view[1], offset));
            let is_within = self.b.ins().icmp(IntCC::UnsignedLessThan, first, view[1]);
            let end = self.b.ins().select(is_within, end, start);
            limit = self.b.ins().smin(limit, end);
            let moved = self.b.ins().ishl_imm_u(offset, shift);
            bases.push(self.b.ins().iadd(view[0], moved));
        }
        (limit, bases)
    }

    /// Each operand that the loop does not change, in every lane.
    fn splats(&mut self, lanes: &Lanes, ty: ir::Type) -> FxHashMap<Value, ir::Value> {
        let work = lanes.work.iter().map(|&value| &self.function.values[value]);
        let arithmetic =
            work.filter(|instruction| !matches!(instruction.op, Op::Element | Op::Slot));
        let operands = arithmetic.flat_map(|instruction| instruction.arguments.iter().copied());
        let mut splats = FxHashMap::default();
        for value in operands.chain([self.written(lanes)]).collect::<Vec<_>>() {
            let origin = self.function.origin(value);
            if !lanes.work.contains(&origin) {
                let scalar = match lanes.format {
                    Format::Tagged => self.convert(value, Repr::Float),
                    format => self.packed(value, format),
                };
                let is_narrow = ty.lane_type().bits() < 64;
                let scalar =
                    if is_narrow { self.b.ins().ireduce(ty.lane_type(), scalar) } else { scalar };
                splats.insert(origin, self.b.ins().splat(ty, scalar));
            }
        }
        splats
    }
}
