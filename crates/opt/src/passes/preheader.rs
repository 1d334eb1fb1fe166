//! Adding code to the *preheader* of a loop: the block from which alone the loop is entered.
//!
//! For the loop `for (let i = 1; i < n; i = i + 1) { ... a[i + 2] ... }`, the test that the greatest
//! index is within reach becomes:
//!
//! ```text
//! v10 = Add(n, -1)
//! v11 = Max(1, v10)
//! v12 = Add(v11, 2)
//! v13 = Reaches(view, v12)
//! branch v13 ? b20 : b21        the preheader goes on in b20
//! ```

use castoff_core::{Kinds, MathFunction};
use rustc_hash::FxHashMap;

use super::induction::{Extreme, Index, Limit};
use super::small_loops::SmallLoop;
use crate::fold::fold;
use crate::ir::{Arguments, Block, BlockData, End, Function, Instruction, Value};
use crate::op::{Constant, Mode, Op, Operator};
use crate::{Range, Ty};

pub struct Preheader<'f> {
    pub function: &'f mut Function,
    body: &'f SmallLoop,
    /// Where the next instruction goes. It always has the end that the preheader had.
    pub block: Block,
    /// The values of the loop that have been computed here, each with its copy.
    pub copies: FxHashMap<Value, Value>,
}

impl<'f> Preheader<'f> {
    pub fn of(function: &'f mut Function, body: &'f SmallLoop) -> Self {
        Self { function, body, block: body.before, copies: FxHashMap::default() }
    }

    /// What stands for a value here.
    pub fn value(&self, value: Value) -> Value {
        self.copies.get(&value).copied().unwrap_or(value)
    }

    /// Adds an instruction like one of the loop's, whose arguments must all exist here.
    pub fn copy(&mut self, mut instruction: Instruction) -> Value {
        instruction.arguments.iter_mut().for_each(|argument| *argument = self.value(*argument));
        let value = self.function.values.push(instruction);
        self.function.blocks[self.block].body.push(value);
        value
    }

    /// Goes on only if a test is true. Otherwise control leaves by the given end.
    pub fn require(&mut self, test: Op, arguments: &[Value], otherwise: End) {
        let arguments: Arguments = arguments.iter().map(|&it| self.value(it)).collect();
        let holds = self.emit(test, &arguments, Ty::of(Kinds::BOOLEAN));
        let onwards = std::mem::take(&mut self.function.blocks[self.block].end);
        let [yes, no] = [onwards, otherwise]
            .map(|end| self.function.blocks.push(BlockData { end, ..BlockData::default() }));
        self.function.blocks[self.block].end = End::Branch(holds, [yes, no]);
        self.block = yes;
    }

    /// Computes an index, or else a number that is no index.
    pub fn index(&mut self, Index { extreme, offset, constant }: Index) -> Value {
        let mut index = match extreme {
            None => self.number(0.0),
            Some(Extreme::First(first)) => first,
            Some(Extreme::Greatest(first, limit)) => self.furthest(Operator::Max, first, limit),
            Some(Extreme::Least(first, limit)) => self.furthest(Operator::Min, first, limit),
        };
        if let Some((operator, offset)) = offset {
            index = self.arithmetic(operator, index, self.value(offset));
        }
        self.add(index, constant)
    }

    /// The greater or the lesser of `first` and the last integer within a limit.
    fn furthest(&mut self, operator: Operator, first: Value, limit: Limit) -> Value {
        let mut last = self.value(limit.value);
        // It is a length, which each round reads again.
        if self.body.defines(last) {
            last = self.copy(self.function.values[last].clone());
        }
        let rises = operator == Operator::Max;
        if !self.is_integer(last) {
            let rounding =
                if rises == limit.is_strict { MathFunction::Ceil } else { MathFunction::Floor };
            last = self.emit(Op::Math(rounding), &[last], Ty::of(Kinds::NUMBER));
        }
        if limit.is_strict {
            last = self.add(last, if rises { -1.0 } else { 1.0 });
        }
        self.arithmetic(operator, first, last)
    }

    fn add(&mut self, value: Value, constant: f64) -> Value {
        let number = self.number(constant);
        if constant == 0.0 { value } else { self.arithmetic(Operator::Add, value, number) }
    }

    /// Arithmetic that is exact, or else yields a number that is no index.
    fn arithmetic(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        let [x, y] = [a, b].map(|value| self.function.values[value].ty.range);
        let (mode, range) = if self.is_integer(a) && self.is_integer(b) {
            (Mode::Integer, Range::apply(operator, x, y))
        } else {
            (Mode::Float, Range::ALL)
        };
        self.emit(Op::Arithmetic(operator, mode), &[a, b], Ty::number(range))
    }

    fn is_integer(&self, value: Value) -> bool {
        let Instruction { op, ty, .. } = self.function.values[value];
        ty.range.is_integer() || matches!(op, Op::Arithmetic(_, Mode::Integer))
    }

    pub fn number(&mut self, number: f64) -> Value {
        self.function.constant(Constant::number(number + 0.0))
    }

    pub fn emit(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Value {
        if let Some(value) = fold(self.function, op, arguments) {
            return value;
        }
        let value = self.function.add(op, arguments, ty);
        self.function.blocks[self.block].body.push(value);
        value
    }
}
