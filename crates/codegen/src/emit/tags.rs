//! Tagged values: converting between forms, testing kinds, and `===`.
//!
//! The words of each kind are one interval of the unsigned integers, in the order of [`LEAST_WORDS`].
//! So a test of neighbouring kinds is a comparison or two. Kinds that the value cannot have may fall
//! on either side, which often makes the test simpler:
//!
//! | Test | The value may be | Code |
//! | --- | --- | --- |
//! | `Is<number>` | Anything | `word < FIRST_TAGGED` |
//! | `Is<pair>` | Anything | `word >> 48 == TAG_PAIR` |
//! | `Is<pair>` | A pair or `null` | `word < NULL` |

use castoff_core::{FunctionId, Kinds};
use castoff_opt::ir::{Function, Value};
use castoff_opt::memory::{Format, Width};
use castoff_opt::op::Constant;
use castoff_opt::{Repr, Ty};
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use super::arrays::packing;
use crate::statics::Statics;

/// The word with a tag and no address.
pub const fn tag_bits(tag: u64) -> u64 {
    tag << layout::TAG_SHIFT
}

/// The integer that stands for `undefined` in an array of this width.
pub fn hole(width: Width) -> i64 {
    packing(Format::Integers(width)).hole()
}

/// Adding this to an integer of at most [`SMALL`] leaves it in the low bits of the double.
const SHIFTER: f64 = (3u64 << 51) as f64;
const SMALL: f64 = (1u64 << 50) as f64;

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
            && function.values[function.origin(operand)].repr != Repr::Unit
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
        let Ty { kinds, range } = self.ty(value);
        let simplest = |repr| match repr {
            Repr::Element(_) if kinds.within(Kinds::NUMBER) => Repr::Integer,
            _ => repr,
        };
        match (simplest(self.home(value)), simplest(to)) {
            // Cranelift's own conversion checks for overflow.
            (from @ (Repr::Tagged | Repr::Float), Repr::Integer) if range.within(-SMALL, SMALL) => {
                let (number, shifter) =
                    (self.change(word, from, Repr::Float), self.b.ins().f64const(SHIFTER));
                let shifted = self.b.ins().fadd(number, shifter);
                let bits = self.change(shifted, Repr::Float, Repr::Tagged);
                self.b.ins().iadd_imm_s(bits, -(SHIFTER.to_bits() as i64))
            }
            (from, to) => self.change(word, from, to),
        }
    }

    /// Whether a value that is known to be a number is in an integer register as one.
    pub(super) fn is_held_as_integer(&self, number: Value) -> bool {
        matches!(self.home(number), Repr::Integer | Repr::Element(_))
    }

    pub(super) fn tagged(&mut self, value: Value) -> ir::Value {
        self.convert(value, Repr::Tagged)
    }

    /// The bits of a tagged value, in whichever kind of register they are nearest.
    pub(super) fn storable(&mut self, value: Value) -> ir::Value {
        let is_unboxed = match self.home(value) {
            _ if self.function.as_constant(value).is_some() => false,
            Repr::Element(_) => self.ty(value).kinds == Kinds::NUMBER,
            home => matches!(home, Repr::Float | Repr::Integer),
        };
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
            (Repr::Unit, Repr::Tagged) => self.string_of_unit(word),
            (Repr::Element(_), Repr::Integer) | (Repr::Integer, Repr::Element(_)) => word,
            (Repr::Element(from), Repr::Element(to)) => {
                let (is_hole, hole) =
                    (self.equals(word, hole(from) as u64), self.b.word(hole(to) as u64));
                self.b.ins().select(is_hole, hole, word)
            }
            (Repr::Element(width), Repr::Tagged) => {
                let (is_hole, undefined) =
                    (self.equals(word, hole(width) as u64), self.b.word(layout::UNDEFINED));
                let number = self.change(word, Repr::Integer, Repr::Tagged);
                self.b.ins().select(is_hole, undefined, number)
            }
            (Repr::Tagged, Repr::Element(width)) => {
                let (is_hole, hole) =
                    (self.equals(word, layout::UNDEFINED), self.b.word(hole(width) as u64));
                let integer = self.change(word, Repr::Tagged, Repr::Integer);
                self.b.ins().select(is_hole, hole, integer)
            }
            _ => {
                let is_direct = [from, to].contains(&Repr::Tagged);
                let between = if is_direct { Repr::Float } else { Repr::Tagged };
                let word = self.change(word, from, between);
                self.change(word, between, to)
            }
        }
    }

    fn constant(&mut self, constant: Constant, to: Repr) -> ir::Value {
        let bits = self.statics.bits(constant);
        match to {
            Repr::Tagged => self.b.word(bits),
            Repr::Float => self.b.ins().f64const(f64::from_bits(bits)),
            Repr::Element(width) if bits == layout::UNDEFINED => self.b.word(hole(width) as u64),
            Repr::Integer | Repr::Element(_) => {
                self.b.ins().iconst(I64, f64::from_bits(bits) as i64)
            }
            Repr::Boolean => self.b.ins().iconst(I8, i64::from(bits == layout::TRUE)),
            Repr::Unit => unreachable!("only a read of a string makes a unit"),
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
        let kinds = self.ty(value).kinds;
        if let Repr::Element(width) = self.home(value)
            && wanted.contains(Kinds::NUMBER) != wanted.contains(Kinds::UNDEFINED)
        {
            let condition =
                if wanted.contains(Kinds::NUMBER) { IntCC::NotEqual } else { IntCC::Equal };
            let word = self.convert(value, Repr::Element(width));
            return self.b.ins().icmp_imm_s(condition, word, hole(width));
        }
        let word = self.tagged(value);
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

    pub(super) fn is_closure_of(&mut self, closure: Value, function: FunctionId) -> ir::Value {
        let word = self.tagged(closure);
        let descriptor = self.descriptor(word);
        self.equals(descriptor, self.statics.descriptor(function))
    }

    /// `===`. Equal values have equal words, except for numbers and for strings that are not atoms.
    pub(super) fn same(&mut self, test: Value, operands: &[Value]) -> ir::Value {
        let (left, right) = (operands[0], operands[1]);
        let kinds = [left, right].map(|value| self.ty(value).kinds);
        if let Some(repr) = self.integer_form(left, right).or(self.integer_form(right, left)) {
            let [a, b] = [left, right].map(|value| self.convert(value, repr));
            return self.b.ins().icmp(IntCC::Equal, a, b);
        }
        if kinds.contains(&Kinds::NUMBER) {
            // Read as a double, anything else is NaN.
            let [a, b] = [left, right].map(|value| self.convert(value, Repr::Float));
            return self.b.ins().fcmp(FloatCC::Equal, a, b);
        }

        let words = [left, right].map(|value| self.tagged(value));
        let has_numbers = (kinds[0] & kinds[1]).contains(Kinds::NUMBER);
        if !may_compare_strings(self.function, self.statics, operands) {
            return self.same_words(words, has_numbers);
        }
        let usual = |this: &mut Self, rare| {
            let (next, [check, strings]) =
                (this.b.create_block(), [(); 2].map(|()| this.b.cold_block()));
            let is_string = this.has_tag(words[0], layout::TAG_STRING);
            this.b.ins().brif(is_string, check, &[], next, &[]);
            this.b.switch_to_block(check);
            let is_string = this.has_tag(words[1], layout::TAG_STRING);
            this.b.ins().brif(is_string, strings, &[], next, &[]);
            this.b.switch_to_block(strings);
            let may_be_equal = this.may_be_equal(words);
            this.b.ins().brif(may_be_equal, rare, &[], next, &[]);
            this.b.switch_to_block(next);
            Some(this.same_words(words, has_numbers))
        };
        let same = self.detour(test, usual, |this| {
            let equal = this.call_and_collect(test, entry!(strings_equal(_, _)), words, None);
            Some(this.b.ins().ireduce(I8, equal))
        });
        same.expect("both paths yield a bit")
    }

    /// The form of `value`, if that is an integer's, and `other` fits it exactly with no conversion.
    pub(super) fn integer_form(&self, value: Value, other: Value) -> Option<Repr> {
        let (home, Ty { kinds, range }) = (self.home(value), self.ty(other));
        let is_integer = kinds == Kinds::NUMBER && self.is_held_as_integer(other);
        let fits = match home {
            Repr::Integer => is_integer && self.ty(value).kinds == Kinds::NUMBER,
            Repr::Unit => self.home(other) == home,
            Repr::Element(width) => {
                self.home(other) == home
                    || self.function.as_constant(other) == Some(Constant::Undefined)
                    || is_integer && (width == Width::I64 || range.low > hole(width) as f64)
            }
            _ => false,
        };
        fits.then_some(home)
    }

    /// `===` on two words that are not both strings.
    fn same_words(&mut self, words: [ir::Value; 2], may_be_numbers: bool) -> ir::Value {
        let same_word = self.b.ins().icmp(IntCC::Equal, words[0], words[1]);
        if !may_be_numbers {
            return same_word;
        }
        let [number, after] = [(); 2].map(|()| self.b.create_block());
        let first_tagged = layout::FIRST_TAGGED as i64;
        let is_number = self.b.ins().icmp_imm_s(IntCC::UnsignedLessThan, words[0], first_tagged);
        self.b.ins().brif(is_number, number, &[], after, &[same_word.into()]);
        self.b.switch_to_block(number);
        let [x, y] = words.map(|word| self.change(word, Repr::Tagged, Repr::Float));
        let same_number = self.b.ins().fcmp(FloatCC::Equal, x, y);
        self.b.jump(after, &[same_number]);
        self.b.switch_to_block(after);
        self.b.append_block_param(after, I8)
    }
}
