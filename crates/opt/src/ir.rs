//! Typed SSA: modules, functions, blocks and values.
//!
//! Each value is defined once. Where other compilers have φ-functions, a block has parameters, and
//! each jump to it passes arguments. A constant is written where it is used.
//!
//! ```text
//! b0(v0: any):                          a block, and its parameters
//!     v1: boolean = Is<number>(v0)      a value, its type, its operation and its arguments
//!     Guard<check0>(v1, v0, v0, site0)  a check, which stops the program unless v1 is true
//!     v2: number = Narrow<number>(v0)   v0 again, under the type that it is now known to have
//!     return v2                         the end of the block
//! ```
//!
//! Only a jump passes arguments, and each target of a branch has no other predecessor, so there is
//! always a place for a conversion on an edge. Every loop is entered through its header.

use castoff_core::deep::CheckedTypes;
use castoff_core::{Cast, CastId, CopyId, FunctionId, Kinds};
use castoff_source::Span;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::memory::{Class, Format, Place};
use crate::op::{Callee, Constant, Op};
use crate::{Range, Repr, Ty};

/// A function in [`Module::functions`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId(u32);
entity_impl!(FuncId, "f");

/// A block in [`Function::blocks`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

/// An instruction in [`Function::values`], and its result.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "v");

/// A site in [`Module::sites`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SiteId(u32);
entity_impl!(SiteId, "site");

/// A check in [`Module::checks`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CheckId(u32);
entity_impl!(CheckId, "check");

/// The arguments of an instruction or a jump.
pub type Arguments = SmallVec<[Value; 4]>;

/// A whole program, ready for code generation.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// The functions. Those that turn out to be unreachable have no blocks.
    pub functions: PrimaryMap<FuncId, Function>,
    /// The parts of the top level, in order. The result of the last is the program's value.
    pub steps: Vec<FuncId>,
    /// The functions of the program whose closures exist at run time.
    pub closures: FxHashMap<FunctionId, Closure>,
    /// The places that errors and call traces name.
    pub sites: PrimaryMap<SiteId, Site>,
    /// What each check stands for.
    pub checks: PrimaryMap<CheckId, Check>,
    /// The places that only ever hold integers, and hold them as such.
    pub integer_places: FxHashSet<Place>,
    /// The classes whose arrays never grow, and so keep the storage that they were made with.
    pub fixed_classes: FxHashSet<Class>,
    /// Whether a bare pair may have become a longer array.
    pub pairs_grow: bool,
    /// Whether a deep cast may put a guard in the place of a function.
    pub has_guards: bool,
    /// The types that deep casts check against.
    pub types: CheckedTypes,
    /// The functions that a deep cast has to guard, unless that may be any.
    pub guarded: Option<FxHashSet<FunctionId>>,
    /// Whether the runtime counts the work of each deep cast.
    pub counts_work: bool,
    /// Whether every function must look for an interrupt on entry.
    pub interruptible: bool,
    /// Whether other code may write the globals.
    pub open: bool,
    /// Whether it keeps the counts of a [watched](crate::Watch) program.
    pub is_watched: bool,
}

/// What the closures of one function have in common.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    /// How many values they hold.
    pub captures: usize,
    /// Whether there is only one, which exists before the program starts.
    pub is_constant: bool,
    /// Their general entry, if any call may need it.
    pub entry: Option<FuncId>,
}

/// A place in the user's program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    /// The place.
    pub span: Span,
    /// The call at which its function was inlined.
    pub caller: Option<SiteId>,
}

/// Why a check is there.
#[derive(Clone, Debug)]
pub enum Check {
    /// It makes a kept cast.
    Cast(CastId, Cast),
    /// It asserts that a removed cast would have passed.
    RemovedCast(CastId, Cast),
    /// It asserts another fact, which this describes.
    Fact(String),
    /// It checks that the variable of this name has been defined.
    Initialised(String),
}

/// How a function is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// By name, with each parameter and the result in the form that suits its type.
    Direct,
    /// Through a closure, with tagged values. The parameters are the closure, the caller's site,
    /// the required arguments and, if `rest` is set, an array of the others.
    General {
        /// Whether there is a rest parameter.
        rest: bool,
    },
}

/// One compiled copy of a function, or one part of the top level.
#[derive(Clone, Debug)]
pub struct Function {
    /// A name for listings.
    pub name: String,
    /// The copy that it is compiled from.
    pub copy: Option<CopyId>,
    /// How it is called.
    pub convention: Convention,
    /// The place to blame if it runs out of memory, unless it is in the library.
    pub site: Option<SiteId>,
    /// Whether it may run often enough to repay optimisation.
    pub hot: bool,
    /// The blocks. The parameters of [`Function::ENTRY`] are those of the function.
    pub blocks: PrimaryMap<Block, BlockData>,
    /// The instructions, parameters and constants.
    pub values: PrimaryMap<Value, Instruction>,
    /// What it returns.
    pub result: Ty,
    /// The form in which it returns that.
    pub result_repr: Repr,
    /// The parameter that is its own closure, and the function that this belongs to.
    pub(crate) closure: Option<(Value, FunctionId)>,
    constants: FxHashMap<Constant, Value>,
}

/// A straight run of instructions.
#[derive(Clone, Debug, Default)]
pub struct BlockData {
    /// The values that each jump here supplies.
    pub parameters: Vec<Value>,
    /// The instructions.
    pub body: Vec<Value>,
    /// Where control goes next.
    pub end: End,
}

/// An operation, its arguments and its result.
#[derive(Clone, Debug)]
pub struct Instruction {
    /// What it does.
    pub op: Op,
    /// What it does that to.
    pub arguments: Arguments,
    /// What it may yield.
    pub ty: Ty,
    /// The form in which it yields that.
    pub repr: Repr,
    /// The arrays that it makes or reaches, if it is such an instruction.
    pub class: Class,
    /// How those hold their elements.
    pub format: Format,
    /// Whether it is an access to an element that the analysis has proved to exist.
    pub(crate) is_in_bounds: bool,
}

impl Instruction {
    /// Turns an access to an element or a character into one that tests nothing, and so needs no site.
    pub(crate) fn uncheck(&mut self) {
        self.op = match self.op {
            Op::Element => Op::Slot,
            Op::SetElement => Op::SetSlot,
            Op::CharAt => {
                self.ty = Ty::of(Kinds::STRING);
                Op::Unit
            }
            op => unreachable!("{op} has no bounds check"),
        };
        self.arguments.pop();
        self.is_in_bounds = false;
    }
}

/// The end of a block.
#[derive(Clone, Debug, Default)]
pub enum End {
    /// Goes to a block.
    Jump(Block, Arguments),
    /// Goes to the first block if the boolean is true, and otherwise to the second.
    Branch(Value, [Block; 2]),
    /// Returns.
    Return(Value),
    /// Returns what a call returns, without keeping this frame.
    TailCall(Callee, Arguments),
    /// Control never gets here.
    #[default]
    Unreachable,
}

impl End {
    /// The blocks that may come next.
    pub fn successors(&self) -> &[Block] {
        match self {
            Self::Jump(target, _) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            _ => &[],
        }
    }

    /// The values that it uses.
    pub fn arguments(&self) -> &[Value] {
        match self {
            Self::Jump(_, arguments) | Self::TailCall(_, arguments) => arguments,
            Self::Branch(value, _) | Self::Return(value) => std::slice::from_ref(value),
            Self::Unreachable => &[],
        }
    }

    pub(crate) fn arguments_mut(&mut self) -> &mut [Value] {
        match self {
            Self::Jump(_, arguments) | Self::TailCall(_, arguments) => arguments,
            Self::Branch(value, _) | Self::Return(value) => std::slice::from_mut(value),
            Self::Unreachable => &mut [],
        }
    }
}

impl Function {
    /// The block in which every function starts.
    pub const ENTRY: Block = Block(0);

    pub(crate) fn new(name: String, convention: Convention, hot: bool) -> Self {
        Self {
            name,
            copy: None,
            convention,
            site: None,
            hot,
            blocks: PrimaryMap::new(),
            values: PrimaryMap::new(),
            result: Ty::ANY,
            result_repr: Repr::Tagged,
            closure: None,
            constants: FxHashMap::default(),
        }
    }

    /// Whether any code can call it.
    pub fn is_reachable(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Its parameters.
    pub fn parameters(&self) -> &[Value] {
        &self.blocks[Self::ENTRY].parameters
    }

    /// The kinds that a value may have.
    pub fn kinds(&self, value: Value) -> Kinds {
        self.values[value].ty.kinds
    }

    /// The value of which `value` is a narrowing, or `value` itself.
    pub fn origin(&self, mut value: Value) -> Value {
        while let Op::Narrow(_) = self.values[value].op {
            value = self.values[value].arguments[0];
        }
        value
    }

    /// The constant that a value is, if it is one.
    pub fn as_constant(&self, value: Value) -> Option<Constant> {
        match self.values[self.origin(value)].op {
            Op::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// Adds an instruction that is in no block yet.
    pub(crate) fn add(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Value {
        let (repr, class, format) = (Repr::Tagged, Class::UNKNOWN, Format::Tagged);
        let (arguments, is_in_bounds) = (arguments.into(), false);
        self.values.push(Instruction { op, arguments, ty, repr, class, format, is_in_bounds })
    }

    /// The one value that stands for a constant.
    pub(crate) fn constant(&mut self, constant: Constant) -> Value {
        if let Some(&value) = self.constants.get(&constant) {
            return value;
        }
        let ty = match constant {
            Constant::Undefined | Constant::Uninitialised => Ty::of(Kinds::UNDEFINED),
            Constant::Null => Ty::of(Kinds::NULL),
            Constant::Boolean(value) => Ty::of(Kinds::of_boolean(value)),
            Constant::Number(bits) => Ty::number(Range::of(f64::from_bits(bits))),
            Constant::String(_) => Ty::of(Kinds::STRING),
            Constant::Closure(_) => Ty::of(Kinds::FUNCTION),
            Constant::Site(_) => Site::TYPE,
        };
        let value = self.add(Op::Constant(constant), &[], ty);
        self.constants.insert(constant, value);
        value
    }

    /// Applies `replacements` to every argument in the given blocks.
    pub(crate) fn substitute(&mut self, blocks: &[Block], replacements: &Replacements) {
        for &block in blocks {
            let BlockData { body, end, .. } = &mut self.blocks[block];
            for &value in body.iter() {
                replacements.apply(&mut self.values[value].arguments);
            }
            replacements.apply(end.arguments_mut());
        }
    }
}

impl Site {
    /// The type of a value that stands for a site.
    pub const TYPE: Ty = Ty::number(Range::integers(0.0, u32::MAX as f64));
}

/// Values that have been found equal to others.
#[derive(Default)]
pub(crate) struct Replacements(SecondaryMap<Value, Option<Value>>);

impl Replacements {
    pub fn insert(&mut self, old: Value, new: Value) {
        self.0[old] = Some(new);
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(next) = self.0[value] {
            value = next;
        }
        value
    }

    pub fn apply(&self, values: &mut [Value]) {
        values.iter_mut().for_each(|value| *value = self.resolve(*value));
    }
}
