//! Lab 5: compiling a student's Cranelift IR for each cast, and running it on tagged words.
//!
//! Each cast becomes a function of its own, which is tried on a word of every sort that may reach
//! it. A cast counts as removed if its code is the constant 1.

use std::collections::HashMap;

use castoff::Checked;
use castoff::core::{Cast, CastId, Facts, Kinds, Program, Shape, Target};
use castoff_lab_kit::flow::{Context, Plain, Walk};
use castoff_runtime::layout::*;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, Opcode};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

pub type LowerCast = fn(&mut FunctionBuilder<'_>, ir::Value, Kinds, &Shape) -> ir::Value;

/// The user's casts that test a tag, with the kinds that may reach each.
fn sites(program: &Program) -> Vec<(CastId, Kinds, &Shape)> {
    let context = Context::new(program);
    let walk = Walk::new(&context, &Plain).program();
    let users = program.casts.iter().filter(|(_, cast)| !program.is_library(cast.owner));
    users.filter_map(|(id, cast)| Some((id, walk.arriving(id), shape(cast)?))).collect()
}

/// What a cast asks for, if a tag and a length decide it.
pub fn shape(cast: &Cast) -> Option<&Shape> {
    match &cast.target {
        Target::Shape(shape) if shape.literals.is_empty() => Some(shape),
        _ => None,
    }
}

/// The casts that `lower` turns into nothing, or a word on which its code is wrong.
pub fn analyse(program: &Program, lower: LowerCast) -> Result<Facts, String> {
    let mut facts = Facts::default();
    let mut tried = HashMap::new();
    for (cast, possible, shape) in sites(program) {
        let key = (possible, shape.kinds, shape.pairs);
        let is_constant = *tried
            .entry(key)
            .or_insert_with(|| Lowered::new(lower, possible, shape).check(possible, shape))
            .as_ref()?;
        if is_constant {
            facts.removed.insert(cast);
        }
    }
    Ok(facts)
}

/// The Cranelift IR of each cast.
pub fn listings(checked: &Checked, lower: LowerCast) -> Vec<String> {
    let listing = |(cast, possible, shape): (CastId, Kinds, &Shape)| {
        let text = checked.sources.text(checked.program.casts[cast].span);
        let function = Lowered::new(lower, possible, shape).context.func;
        format!("; `{text}`, from {possible} to {}\n{function}", describe(shape))
    };
    sites(&checked.program).into_iter().map(listing).collect()
}

fn describe(shape: &Shape) -> String {
    match (shape.kinds.is_empty(), shape.pairs) {
        (true, true) => "what is_pair accepts".to_owned(),
        (false, true) => format!("{} or what is_pair accepts", shape.kinds),
        (_, false) => shape.kinds.to_string(),
    }
}

/// A function from a word to whether it passes one cast.
struct Lowered {
    module: JITModule,
    context: cranelift_codegen::Context,
}

impl Lowered {
    fn new(lower: LowerCast, possible: Kinds, shape: &Shape) -> Self {
        let module = JITModule::new(
            JITBuilder::new(default_libcall_names()).expect("Castoff runs on this processor"),
        );
        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        context.func.signature.params.push(AbiParam::new(I64));
        context.func.signature.returns.push(AbiParam::new(I8).uext());
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let entry = builder.create_block();
        let word = builder.append_block_param(entry, I64);
        builder.switch_to_block(entry);
        let passes = lower(&mut builder, word, possible, shape);
        builder.ins().return_(&[passes]);
        builder.seal_all_blocks();
        builder.finalize(module.target_config());
        Self { module, context }
    }

    /// Whether the code is the constant 1, or how it is wrong.
    #[allow(unsafe_code)]
    fn check(mut self, possible: Kinds, shape: &Shape) -> Result<bool, String> {
        let function = &self.context.func;
        let instructions =
            function.layout.blocks().flat_map(|block| function.layout.block_insts(block));
        let mut opcodes = instructions.map(|instruction| function.dfg.insts[instruction].opcode());
        let is_constant = opcodes.all(|opcode| matches!(opcode, Opcode::Iconst | Opcode::Return));

        let invalid = |cause| format!("Cranelift refuses the code: {cause:?}");
        let id = self.module.declare_anonymous_function(&function.signature).map_err(invalid)?;
        self.module.define_function(id, &mut self.context).map_err(invalid)?;
        self.module.finalize_definitions().map_err(invalid)?;
        // SAFETY: the function has this signature and lives until `free_memory`. What it does is up
        // to the student, which is why grading runs it in a worker process.
        let code = unsafe {
            std::mem::transmute::<*const u8, extern "C" fn(u64) -> u8>(
                self.module.get_finalized_function(id),
            )
        };
        let mut samples = samples().into_iter().filter(|sample| possible.contains(sample.kind));
        let wrong = samples.find_map(|Sample { name, word, kind, is_pair }| {
            let (expected, actual) =
                (u8::from(shape.kinds.contains(kind) || shape.pairs && is_pair), code(word));
            let cast = format!("the cast from {possible} to {}", describe(shape));
            (actual != expected)
                .then(|| format!("{cast} gives {actual} for {name}, and should give {expected}"))
        });
        // SAFETY: `code` is not used again.
        unsafe { self.module.free_memory() };
        wrong.map_or(Ok(is_constant && possible.within(shape.kinds)), Err)
    }
}

struct Sample {
    name: &'static str,
    word: u64,
    kind: Kinds,
    is_pair: bool,
}

/// A word of each sort, with those that lie nearest to another kind.
fn samples() -> Vec<Sample> {
    /// What a pair, a grown pair, and arrays of three lengths hold. Only a head and a length are read.
    static OBJECTS: [[u64; 4]; 5] = {
        const fn holding(offset: i32, word: u64) -> [u64; 4] {
            let mut object = [0; 4];
            object[(offset / WORD) as usize] = word;
            object
        }
        let [zero, two, three] =
            [holding(ARRAY_LENGTH, 0), holding(ARRAY_LENGTH, 2), holding(ARRAY_LENGTH, 3)];
        [holding(PAIR_HEAD, NULL), holding(PAIR_HEAD, GROWN), zero, two, three]
    };
    let object = |tag: u64, index: usize| tag << TAG_SHIFT | OBJECTS[index].as_ptr() as u64;
    let others = [
        ("0", 0, Kinds::NUMBER),
        ("-0", (-0.0_f64).to_bits(), Kinds::NUMBER),
        ("1.5", 1.5_f64.to_bits(), Kinds::NUMBER),
        ("-Infinity", f64::NEG_INFINITY.to_bits(), Kinds::NUMBER),
        ("NaN", f64::NAN.to_bits(), Kinds::NUMBER),
        ("the NaN whose sign bit is set", (-f64::NAN).to_bits(), Kinds::NUMBER),
        ("true", TRUE, Kinds::TRUE),
        ("false", FALSE, Kinds::FALSE),
        ("null", NULL, Kinds::NULL),
        ("undefined", UNDEFINED, Kinds::UNDEFINED),
        ("a string", object(TAG_STRING, 3), Kinds::STRING),
        ("a string that is an atom", object(TAG_ATOM, 3), Kinds::STRING),
        ("a function", object(TAG_CLOSURE, 3), Kinds::FUNCTION),
        ("a record", object(TAG_OBJECT, 3), Kinds::RECORD),
        ("a pair that has grown", object(TAG_PAIR, 1), Kinds::PAIR),
        ("an empty array", object(TAG_ARRAY, 2), Kinds::ARRAY),
        ("an array of three", object(TAG_ARRAY, 4), Kinds::ARRAY),
    ];
    let pairs = [
        ("a pair", object(TAG_PAIR, 0), Kinds::PAIR),
        ("an array of two", object(TAG_ARRAY, 3), Kinds::ARRAY),
    ];
    let sample = |is_pair| move |(name, word, kind)| Sample { name, word, kind, is_pair };
    others.into_iter().map(sample(false)).chain(pairs.map(sample(true))).collect()
}
