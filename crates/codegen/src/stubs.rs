//! The functions that join compiled code to the runtime. They are linked after the module's.

use castoff_opt::Module;
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::FunctionBuilder;

use crate::emit::{import, signature};
use crate::statics::Statics;

/// A function through which a rare path calls the runtime. It preserves every register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stub {
    /// It makes the call.
    Plain,
    /// It makes the call, and then collects if that is due.
    Collecting,
}

impl Stub {
    /// Where it is linked.
    pub fn index(self, module: &Module) -> u32 {
        start_index(module) + 1 + self as u32
    }
}

/// Where the stub finds the entry to call.
pub const STUB_ENTRY: i32 = operand(3);

/// Where the stub finds one of the three words that it passes on. They go through memory, because
/// asking for particular registers, even on a rare path, makes Cranelift spill on the usual one.
pub const fn operand(index: i32) -> i32 {
    layout::MACHINE_OPERANDS + index * layout::WORD
}

/// Where the function that the runtime calls is linked.
pub fn start_index(module: &Module) -> u32 {
    module.functions.len() as u32
}

/// A function of the platform's own convention, whose parameters and result have one type.
pub fn native_signature(isa: &dyn TargetIsa, ty: ir::Type, parameters: usize) -> ir::Signature {
    let word = AbiParam::new(ty);
    ir::Signature {
        params: vec![word; parameters],
        returns: vec![word],
        call_conv: isa.default_call_conv(),
    }
}

pub fn stub_signature() -> ir::Signature {
    ir::Signature::new(CallConv::PreserveAll)
}

fn begin(b: &mut FunctionBuilder<'_>, signature: ir::Signature) {
    b.func.signature = signature;
    let entry = b.create_block();
    b.append_block_params_for_function_params(entry);
    b.switch_to_block(entry);
    b.seal_block(entry);
}

/// Runs each step of the top level, and passes the program's value from one to the next.
pub fn start(mut b: FunctionBuilder<'_>, module: &Module, isa: &dyn TargetIsa) {
    begin(&mut b, native_signature(isa, I64, 1));
    let mut value = b.ins().iconst(I64, layout::UNDEFINED as i64);
    for &step in &module.steps {
        let step = import(&mut b, step.as_u32(), signature(&module.functions[step]));
        let call = b.ins().call(step, &[value]);
        value = b.inst_results(call)[0];
    }
    b.ins().return_(&[value]);
    b.finalize(isa.frontend_config());
}

/// Calls the entry that the machine names, and leaves the result there. Its own frame
/// is where a walk of the stack starts, so its caller's slots are seen.
pub fn stub(mut b: FunctionBuilder<'_>, stub: Stub, statics: &Statics, isa: &dyn TargetIsa) {
    begin(&mut b, stub_signature());
    let machine = b.ins().iconst(I64, statics.machine as i64);
    let mut load = |offset| b.ins().load(I64, MemFlagsData::trusted(), machine, offset);
    let (entry, words) =
        (load(STUB_ENTRY), [machine, load(operand(0)), load(operand(1)), load(operand(2))]);
    let frame = b.ins().get_frame_pointer(I64);
    b.ins().store(MemFlagsData::trusted(), frame, machine, layout::MACHINE_FRAME);
    let signature = b.import_signature(native_signature(isa, I64, words.len()));
    let call = b.ins().call_indirect(signature, entry, &words);
    let mut result = b.inst_results(call)[0];
    if stub == Stub::Collecting {
        let collect = b.ins().iconst(I64, entry!(collect_after(_)).address() as i64);
        let signature = b.import_signature(native_signature(isa, I64, 2));
        let call = b.ins().call_indirect(signature, collect, &[machine, result]);
        result = b.inst_results(call)[0];
    }
    b.ins().store(MemFlagsData::trusted(), result, machine, layout::MACHINE_RESULT);
    b.ins().return_(&[]);
    b.finalize(isa.frontend_config());
}
