//! Tagged values: converting between forms, testing kinds, and `===`.

use castoff_core::{FunctionId, Kinds};
use castoff_opt::Repr;
use castoff_opt::ir::{Function, Value};
use castoff_opt::op::Constant;
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use crate::statics::Statics;

/// The word with a tag and no address.
pub const fn tag_bits(tag: u64) -> u64 {
    tag << layout::TAG_SHIFT
}

/// Each kind with its least word, in ascending order, so any set of kinds is a few intervals.
const LEAST_WORDS: [(Kinds, u64); 10] = [
    (Kinds::NUMBER, 0),
    (Kinds::PAIR, tag_bits(layout::TAG_PAIR)),
    (Kinds::ARRAY, tag_bits(layout::TAG_ARRAY)),
    (Kinds::FUNCTION, tag_bits(layout::TAG_CLOSURE)),
    (Kinds::RECORD, tag_bits(layout::TAG_OBJECT)),
    (Kinds::STRING, tag_bits(layout::TAG_STRING)),
    (Kinds::FALSE, layout::FALSE),
    (Kinds::TRUE, layout::TRUE),
    (Kinds::UNDEFINED, layout::UNDEFINED),
    (Kinds::NULL, layout::NULL),
];

/// Whether `===` on these operands may have to look inside two strings.
pub fn may_compare_strings(function: &Function, statics: &Statics, operands: &[Value]) -> bool {
    operands.iter().all(|&operand| {
        function.kinds(operand).contains(Kinds::STRING)
            && !function.as_constant(operand).is_some_and(|constant| statics.is_atom(constant))
    })
}

impl Emitter<'_> {
    /// The form in which a value was made.
    pub(super) fn home(&self, value: Value) -> Repr {
        self.function.values[self.function.origin(value)].repr
    }

    /// A value in a form that its type allows. Nothing is checked.
    pub(super) fn convert(&mut self, value: Value, to: Repr) -> ir::Value {
        if let Some(constant) = self.function.as_constant(value) {
            return self.constant(constant, to);
        }
        let word = self.words(self.function.origin(value))[0];
        self.change(word, self.home(value), to)
    }

    pub(super) fn tagged(&mut self, value: Value) -> ir::Value {
        self.convert(value, Repr::Tagged)
    }

    /// The bits of a tagged value, in whichever kind of register they are nearest.
    pub(super) fn storable(&mut self, value: Value) -> ir::Value {
        let is_unboxed = matches!(self.home(value), Repr::Float | Repr::Integer)
            && self.function.as_constant(value).is_none();
        self.convert(value, if is_unboxed { Repr::Float } else { Repr::Tagged })
    }

    /// Arguments, in the forms of the parameters of `callee` that they are for.
    pub(super) fn convert_all(
        &mut self,
        arguments: &[Value],
        callee: &Function,
        parameters: &[Value],
    ) -> Vec<ir::Value> {
        let pairs = arguments.iter().zip(parameters);
        pairs
            .map(|(&argument, &parameter)| self.convert(argument, callee.values[parameter].repr))
            .collect()
    }

    pub(super) fn change(&mut self, word: ir::Value, from: Repr, to: Repr) -> ir::Value {
        match (from, to) {
            _ if from == to => word,
            (Repr::Tagged, Repr::Float) => self.b.ins().bitcast(F64, MemFlagsData::new(), word),
            (Repr::Float, Repr::Tagged) => self.b.ins().bitcast(I64, MemFlagsData::new(), word),
            (Repr::Integer, Repr::Float) => self.b.ins().fcvt_from_sint(F64, word),
            (Repr::Float, Repr::Integer) => self.b.ins().fcvt_to_sint_sat(I64, word),
            (Repr::Tagged, Repr::Boolean) => self.equals(word, layout::TRUE),
            (Repr::Boolean, Repr::Tagged) => {
                let bit = self.b.ins().uextend(I64, word);
                self.b.ins().iadd_imm_s(bit, layout::FALSE as i64)
            }
            _ => {
                let between = if from == Repr::Boolean || to == Repr::Boolean {
                    Repr::Tagged
                } else {
                    Repr::Float
                };
                let word = self.change(word, from, between);
                self.change(word, between, to)
            }
        }
    }

    fn constant(&mut self, constant: Constant, to: Repr) -> ir::Value {
        let bits = self.statics.bits(constant);
        match to {
            Repr::Tagged => self.word(bits),
            Repr::Float => self.b.ins().f64const(f64::from_bits(bits)),
            Repr::Integer => self.b.ins().iconst(I64, f64::from_bits(bits) as i64),
            Repr::Boolean => self.b.ins().iconst(I8, i64::from(bits == layout::TRUE)),
        }
    }

    pub(super) fn equals(&mut self, word: ir::Value, bits: u64) -> ir::Value {
        self.b.ins().icmp_imm_s(IntCC::Equal, word, bits as i64)
    }

    pub(super) fn has_tag(&mut self, word: ir::Value, tag: u64) -> ir::Value {
        let actual = self.b.ins().ushr_imm_u(word, i64::from(layout::TAG_SHIFT));
        self.equals(actual, tag)
    }

    /// The address in a word that has this tag.
    pub(super) fn untag(&mut self, word: ir::Value, tag: u64) -> ir::Value {
        self.b.ins().iadd_imm_s(word, tag_bits(tag).wrapping_neg() as i64)
    }

    /// Whether a value has one of the wanted kinds. Kinds that it cannot have need not be told
    /// apart, so `null` against a pair, or `undefined` against a number, is one small comparison.
    pub(super) fn is(&mut self, value: Value, wanted: Kinds) -> ir::Value {
        let word = self.tagged(value);
        let kinds = self.ty(value).kinds;
        let possible: Vec<_> =
            LEAST_WORDS.into_iter().filter(|&(kind, _)| kinds.contains(kind)).collect();
        let mut result = None;
        let mut end = 0;
        for run in possible.chunk_by(|a, b| wanted.contains(a.0) == wanted.contains(b.0)) {
            let is_first = end == 0;
            end += run.len();
            if !wanted.contains(run[0].0) {
                continue;
            }
            let start = run[0].1 as i64;
            let test = match (possible.get(end), run) {
                (Some(&(_, next)), _) if is_first => {
                    self.b.ins().icmp_imm_s(IntCC::UnsignedLessThan, word, next as i64)
                }
                (None, _) => {
                    self.b.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, word, start)
                }
                (_, &[(_, only)]) if only >= layout::FALSE => self.equals(word, only),
                (_, &[(kind, only)]) if kind != Kinds::STRING => {
                    self.has_tag(word, only >> layout::TAG_SHIFT)
                }
                (Some(&(_, next)), _) => {
                    let offset = self.b.ins().iadd_imm_s(word, start.wrapping_neg());
                    self.b.ins().icmp_imm_s(IntCC::UnsignedLessThan, offset, next as i64 - start)
                }
            };
            result = Some(result.map_or(test, |earlier| self.b.ins().bor(earlier, test)));
        }
        result.unwrap_or_else(|| self.b.ins().iconst(I8, 0))
    }

    pub(super) fn is_initialised(&mut self, value: Value) -> ir::Value {
        let word = self.tagged(value);
        self.b.ins().icmp_imm_s(IntCC::NotEqual, word, layout::UNINITIALISED as i64)
    }

    pub(super) fn is_closure_of(&mut self, closure: Value, function: FunctionId) -> ir::Value {
        let word = self.tagged(closure);
        let descriptor = self.descriptor(word);
        self.equals(descriptor, self.statics.descriptor(function))
    }

    /// `===`. Equal values have equal words, except for numbers and for strings that are not atoms.
    pub(super) fn same(&mut self, test: Value, operands: &[Value]) -> ir::Value {
        let (left, right) = (operands[0], operands[1]);
        let kinds = [left, right].map(|value| self.ty(value).kinds);
        if kinds.contains(&Kinds::NUMBER) {
            // Read as a double, anything else is NaN.
            let [a, b] = [left, right].map(|value| self.convert(value, Repr::Float));
            return self.b.ins().fcmp(FloatCC::Equal, a, b);
        }

        let words = [left, right].map(|value| self.tagged(value));
        let has_numbers = (kinds[0] & kinds[1]).contains(Kinds::NUMBER);
        let is_number = has_numbers.then(|| self.is(left, Kinds::NUMBER));
        if !may_compare_strings(self.function, self.statics, operands) {
            return self.same_words(words, is_number);
        }
        let usual = |this: &mut Self, rare| {
            let (next, check) = (this.b.create_block(), this.cold_block());
            let is_string = this.has_tag(words[0], layout::TAG_STRING);
            this.b.ins().brif(is_string, check, &[], next, &[]);
            this.b.switch_to_block(check);
            let is_string = this.has_tag(words[1], layout::TAG_STRING);
            this.b.ins().brif(is_string, rare, &[], next, &[]);
            this.b.switch_to_block(next);
            Some(this.same_words(words, is_number))
        };
        let same = self.detour(&self.roots.across[&test], usual, |this| {
            let equal = this.call_and_collect(test, entry!(strings_equal(_, _)), words, None);
            Some(this.b.ins().ireduce(I8, equal))
        });
        same.expect("both paths yield a bit")
    }

    /// `===` on two words that are not both strings. If both may be numbers, `is_number` says
    /// whether the first is.
    fn same_words(&mut self, words: [ir::Value; 2], is_number: Option<ir::Value>) -> ir::Value {
        let same_word = self.b.ins().icmp(IntCC::Equal, words[0], words[1]);
        let Some(is_number) = is_number else { return same_word };
        let [x, y] = words.map(|word| self.change(word, Repr::Tagged, Repr::Float));
        let same_number = self.b.ins().fcmp(FloatCC::Equal, x, y);
        self.b.ins().select(is_number, same_number, same_word)
    }
}
