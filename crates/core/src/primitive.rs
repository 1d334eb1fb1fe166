//! The operators and the library's primitives, each described once.

use castoff_source::Chapter;
use castoff_values::arithmetic::{MathFunction, Operator};

use crate::role::{Part, Role};
use crate::{Kinds, Shape, StringId, Target};

/// How many operands a primitive takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    /// The fewest.
    pub least: usize,
    /// The most.
    pub most: usize,
}

impl Arity {
    /// Whether `count` operands will do.
    pub fn allows(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }
}

/// What a primitive does besides yielding a value or failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing: the same operands give the same value.
    Pure,
    /// Its value is new, so two applications differ under `===`.
    Allocates,
    /// Its value depends on what a pair or an array holds now, or on its length.
    Reads,
    /// It changes a pair or an array.
    Writes,
    /// It prints, or asks the outside world.
    Interacts,
}

/// A row of the table of primitives.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// Its name in the library, or how it is written.
    pub name: &'static str,
    /// The chapter whose library first has this name. Syntax and internal primitives have none.
    pub chapter: Option<Chapter>,
    /// How many operands it takes.
    pub arity: Arity,
    /// The kinds that it may yield.
    pub result: Kinds,
    /// What else it does.
    pub effect: Effect,
    /// How its result flows from its operands. This is no part of the stable interface.
    #[doc(hidden)]
    pub role: Role,
    operands: &'static [Needs],
}

/// What a primitive asks of one operand.
#[derive(Clone, Copy, Debug)]
enum Needs {
    Nothing,
    Kind(Kinds),
    Pair,
    LikeLeft,
    /// A number. The primitive fails unless it is an integer from 0 to this.
    Index(f64),
    /// Any value, which is converted to a number as in JavaScript, so it needs no cast.
    Converted,
}

impl Description {
    /// The cast that the operand at `index` needs. Operands past the table's are like its last.
    pub fn target(&self, index: usize) -> Option<Target> {
        match *self.operands.get(index).or(self.operands.last())? {
            Needs::Nothing | Needs::Converted => None,
            Needs::Index(_) => Some(Target::Shape(Shape::of(Kinds::NUMBER))),
            Needs::Kind(kinds) => Some(Target::Shape(Shape::of(kinds))),
            Needs::Pair => Some(Target::Shape(Shape::PAIR)),
            Needs::LikeLeft => Some(Target::LikeLeft),
        }
    }
}

const ANY: Needs = Needs::Nothing;
const NUMBER: Needs = Needs::Kind(Kinds::NUMBER);
const STRING: Needs = Needs::Kind(Kinds::STRING);
const BOOLEAN: Needs = Needs::Kind(Kinds::BOOLEAN);
const FUNCTION: Needs = Needs::Kind(Kinds::FUNCTION);
const ARRAY: Needs = Needs::Kind(Kinds::INDEXABLE);
const RECORD: Needs = Needs::Kind(Kinds::RECORD);
const ADDABLE: Needs = Needs::Kind(Kinds::ADDABLE);
const LABEL: Needs = Needs::Kind(Kinds::STRING.union(Kinds::UNDEFINED));
const OPTIONAL_NUMBER: Needs = Needs::Kind(Kinds::NUMBER.union(Kinds::UNDEFINED));
const INDEX: Needs = Needs::Index(castoff_values::LAST_INDEX as f64);
const POSITION: Needs = Needs::Index(f64::INFINITY);
const CONVERTED: Needs = Needs::Converted;
const PAIR: Needs = Needs::Pair;
const LIKE_LEFT: Needs = Needs::LikeLeft;

const MANY: usize = usize::MAX;
const SYNTAX: Option<Chapter> = None;
const S1: Option<Chapter> = Some(Chapter::One);
const S2: Option<Chapter> = Some(Chapter::Two);
const S3: Option<Chapter> = Some(Chapter::Three);
const S4: Option<Chapter> = Some(Chapter::Four);

/// Declares [`Primitive`] and its table together, so that the two cannot disagree.
macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident $(($field:ident: $payload:ty))?: $name:literal, $chapter:ident,
       $least:tt..=$most:tt, [$($needs:ident),*] -> [$($result:ident)|*], $effect:ident,
       $role:expr;)*) => {
        /// An operator, or a library function that is not written in Source.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $(#[doc = concat!("`", $name, "`.")] $(#[$doc])* $variant $(($payload))?,)*
            /// A `math_` function of one number.
            Math(MathFunction),
        }

        impl Primitive {
            /// Its row in the table.
            pub fn describe(self) -> Description {
                use Role::*;
                match self {
                    $(Self::$variant $(($field))? => Description {
                        name: $name,
                        chapter: $chapter,
                        arity: Arity { least: $least, most: $most },
                        operands: &[$($needs),*],
                        result: primitives!(@kinds $($result)*),
                        effect: Effect::$effect,
                        role: $role,
                    },)*
                    Self::Math(function) => Description {
                        name: function.name(),
                        arity: Arity { least: 1, most: 1 },
                        ..Self::Pow.describe()
                    },
                }
            }

            /// Every primitive that needs no field name.
            pub fn all() -> impl Iterator<Item = Self> {
                let listed = [$(primitives!(@plain $variant $($payload)?)),*];
                listed.into_iter().flatten().chain(MathFunction::ALL.iter().copied().map(Self::Math))
            }
        }
    };
    (@kinds ALL) => { Kinds::all() };
    (@kinds $($kind:ident)*) => { Kinds::empty() $(| Kinds::$kind)* };
    (@plain $variant:ident) => { Some(Self::$variant) };
    (@plain $variant:ident $payload:ty) => { None };
}

primitives! {
    Add: "+", SYNTAX, 2..=2, [ADDABLE, LIKE_LEFT] -> [ADDABLE], Pure, Sum;
    Subtract: "-", SYNTAX, 2..=2, [NUMBER] -> [NUMBER], Pure, Compute;
    Multiply: "*", SYNTAX, 2..=2, [NUMBER] -> [NUMBER], Pure, Compute;
    Divide: "/", SYNTAX, 2..=2, [NUMBER] -> [NUMBER], Pure, Compute;
    Remainder: "%", SYNTAX, 2..=2, [NUMBER] -> [NUMBER], Pure, Compute;
    Negate: "-", SYNTAX, 1..=1, [NUMBER] -> [NUMBER], Pure, Compute;
    Not: "!", SYNTAX, 1..=1, [BOOLEAN] -> [BOOLEAN], Pure, Not;
    Less: "<", SYNTAX, 2..=2, [ADDABLE, LIKE_LEFT] -> [BOOLEAN], Pure, Compute;
    LessOrEqual: "<=", SYNTAX, 2..=2, [ADDABLE, LIKE_LEFT] -> [BOOLEAN], Pure, Compute;
    Greater: ">", SYNTAX, 2..=2, [ADDABLE, LIKE_LEFT] -> [BOOLEAN], Pure, Compute;
    GreaterOrEqual: ">=", SYNTAX, 2..=2, [ADDABLE, LIKE_LEFT] -> [BOOLEAN], Pure, Compute;
    /// In the user's code in §1 and §2, its operands have the casts of `<`.
    Equal: "===", SYNTAX, 2..=2, [ANY] -> [BOOLEAN], Pure, Equality(true);
    /// In the user's code in §1 and §2, its operands have the casts of `<`.
    NotEqual: "!==", SYNTAX, 2..=2, [ANY] -> [BOOLEAN], Pure, Equality(false);
    TypeOf: "typeof", SYNTAX, 1..=1, [ANY] -> [STRING], Pure, TypeOf;

    MakeArray: "[...]", SYNTAX, 0..=MANY, [ANY] -> [ARRAY], Allocates, Sequence;
    /// It fails unless the index is an integer from 0 to 2³² − 2. A hole is `undefined`.
    ArrayGet: "a[i]", SYNTAX, 2..=2, [ARRAY, INDEX] -> [ALL], Reads, Load(Part::Element);
    /// It fails on the same indices as `a[i]`.
    ArraySet: "a[i] = x", SYNTAX, 3..=3, [ARRAY, INDEX, ANY] -> [ALL], Writes, Store(Part::Element);

    EmptyRecord: "{}", SYNTAX, 0..=0, [] -> [RECORD], Allocates, Record(None);
    WithField(name: StringId): "{ ...r, a: x }", SYNTAX, 2..=2, [RECORD, ANY] -> [RECORD], Allocates, Record(Some(name));
    WithoutField(name: StringId): "{ ...r, delete a }", SYNTAX, 1..=1, [RECORD] -> [RECORD], Allocates, Record(Some(name));
    /// An absent field is `undefined`.
    Field(name: StringId): "r.a", SYNTAX, 1..=1, [RECORD] -> [ALL], Pure, Load(Part::Field(name));

    IsNumber: "is_number", S1, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;
    IsString: "is_string", S1, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;
    IsBoolean: "is_boolean", S1, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;
    IsFunction: "is_function", S1, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;
    IsUndefined: "is_undefined", S1, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;
    IsNull: "is_null", S2, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;
    IsPair: "is_pair", S2, 1..=1, [ANY] -> [BOOLEAN], Reads, Test;
    IsArray: "is_array", S3, 1..=1, [ANY] -> [BOOLEAN], Pure, Test;

    Pair: "pair", S2, 2..=2, [ANY] -> [PAIR], Allocates, Sequence;
    Head: "head", S2, 1..=1, [PAIR] -> [ALL], Reads, Load(Part::Head);
    Tail: "tail", S2, 1..=1, [PAIR] -> [ALL], Reads, Load(Part::Tail);
    SetHead: "set_head", S3, 2..=2, [PAIR, ANY] -> [UNDEFINED], Writes, Store(Part::Head);
    SetTail: "set_tail", S3, 2..=2, [PAIR, ANY] -> [UNDEFINED], Writes, Store(Part::Tail);
    ArrayLength: "array_length", S3, 1..=1, [ARRAY] -> [NUMBER], Reads, Compute;

    Display: "display", S1, 1..=2, [ANY, LABEL] -> [ALL], Interacts, Pass;
    RawDisplay: "raw_display", S1, 1..=2, [ANY, LABEL] -> [ALL], Interacts, Pass;
    DisplayList: "display_list", S2, 1..=2, [ANY, LABEL] -> [ALL], Interacts, Pass;
    DrawData: "draw_data", S2, 1..=1, [ANY] -> [ALL], Interacts, Pass;
    Error: "error", S1, 1..=2, [ANY] -> [], Interacts, Compute;
    Prompt: "prompt", S1, 1..=1, [ANY] -> [STRING | NULL], Interacts, Compute;
    GetTime: "get_time", S1, 0..=0, [] -> [NUMBER], Interacts, Compute;
    Stringify: "stringify", S1, 1..=3, [ANY, OPTIONAL_NUMBER] -> [STRING], Reads, Compute;
    /// It fails unless the radix is an integer from 2 to 36.
    ParseInt: "parse_int", S1, 2..=2, [STRING, NUMBER] -> [NUMBER], Pure, Compute;
    /// It fails unless the index is an integer that is not negative.
    CharAt: "char_at", S1, 2..=2, [STRING, POSITION] -> [STRING | UNDEFINED], Pure, Compute;
    Arity: "arity", S1, 1..=1, [FUNCTION] -> [NUMBER], Pure, Compute;
    /// How many arguments a function can take, which a rest parameter makes `Infinity`.
    MostArguments: "$most_arguments", SYNTAX, 1..=1, [FUNCTION] -> [NUMBER], Pure, Compute;
    Parse: "parse", S4, 1..=1, [STRING] -> [PAIR], Allocates, Tree;
    Tokenize: "tokenize", S4, 1..=1, [STRING] -> [PAIR | NULL], Allocates, Tokens;

    Max: "math_max", S1, 1..=MANY, [CONVERTED] -> [NUMBER], Reads, Compute;
    Min: "math_min", S1, 1..=MANY, [CONVERTED] -> [NUMBER], Reads, Compute;
    Pow: "math_pow", S1, 2..=2, [CONVERTED] -> [NUMBER], Reads, Compute;
    Atan2: "math_atan2", S1, 2..=2, [CONVERTED] -> [NUMBER], Reads, Compute;
    Imul: "math_imul", S1, 2..=2, [CONVERTED] -> [NUMBER], Reads, Compute;
    Random: "math_random", S1, 0..=0, [] -> [NUMBER], Interacts, Compute;
    /// The core of `math_hypot`.
    Hypot: "$hypot", SYNTAX, 1..=1, [ARRAY] -> [NUMBER], Reads, Compute;
}

impl Primitive {
    /// What it does to two numbers, if it gives a number for them.
    #[doc(hidden)]
    pub fn operator(self) -> Option<Operator> {
        Some(match self {
            Self::Add => Operator::Add,
            Self::Subtract => Operator::Subtract,
            Self::Multiply => Operator::Multiply,
            Self::Divide => Operator::Divide,
            Self::Remainder => Operator::Remainder,
            Self::Min => Operator::Min,
            Self::Max => Operator::Max,
            Self::Pow => Operator::Pow,
            Self::Atan2 => Operator::Atan2,
            Self::Imul => Operator::Imul,
            _ => return None,
        })
    }

    /// The greatest index that it accepts, if its second operand is an index.
    #[doc(hidden)]
    pub fn last_index(self) -> Option<f64> {
        if let [_, Needs::Index(last), ..] = *self.describe().operands { Some(last) } else { None }
    }

    /// Whether it converts each operand to a number. That looks inside an array of one element.
    pub fn converts_to_numbers(self) -> bool {
        matches!(self.describe().operands, [Needs::Converted])
    }

    /// The kinds that it accepts, if it is a test whose answer depends on the kind alone.
    pub fn tested_kinds(self) -> Option<Kinds> {
        Some(match self {
            Self::IsNumber => Kinds::NUMBER,
            Self::IsString => Kinds::STRING,
            Self::IsBoolean => Kinds::BOOLEAN,
            Self::IsFunction => Kinds::FUNCTION,
            Self::IsUndefined => Kinds::UNDEFINED,
            Self::IsNull => Kinds::NULL,
            Self::IsArray => Kinds::INDEXABLE,
            _ => return None,
        })
    }
}
