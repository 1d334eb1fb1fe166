//! Cranelift's builder, with shorthands for machine words. Nothing here knows of the typed SSA's
//! values: what goes in and comes out is already in a register.

use std::ops::{Deref, DerefMut};

use castoff_opt::Repr;
use castoff_opt::ir::SiteId;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, MemFlagsData};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

use super::Safepoint;
use crate::stubs::native_signature;

/// The machine type of a form.
pub fn machine_type(repr: Repr) -> ir::Type {
    match repr {
        Repr::Tagged | Repr::Integer | Repr::Element(_) | Repr::Unit => I64,
        Repr::Float => F64,
        Repr::Boolean => I8,
    }
}

/// Names the function that is linked at `index`.
pub fn import(b: &mut FunctionBuilder<'_>, index: u32, signature: ir::Signature) -> ir::FuncRef {
    let name = b.func.declare_imported_user_function(ir::UserExternalName { namespace: 0, index });
    let signature = b.import_signature(signature);
    let name = ir::ExternalName::user(name);
    b.import_function(ir::ExtFuncData { name, signature, colocated: true, patchable: false })
}

/// The code that a call goes to.
#[derive(Clone, Copy)]
pub enum Target {
    Known(ir::FuncRef),
    Loaded(ir::SigRef, ir::Value),
}

/// One function of Cranelift IR, as far as it has been built. It declares each callee and each
/// signature once, and numbers its safepoints in the order of their calls.
pub struct Builder<'a> {
    inner: FunctionBuilder<'a>,
    pub isa: &'a dyn TargetIsa,
    /// The address of the runtime's `Machine`.
    machine: u64,
    /// The block that has that address in a register, with no call since that could overwrite it.
    machine_in: Option<(ir::Block, ir::Value)>,
    imports: FxHashMap<u32, ir::FuncRef>,
    signatures: FxHashMap<ir::Signature, ir::SigRef>,
    safepoints: Vec<Safepoint>,
}

impl<'a> Deref for Builder<'a> {
    type Target = FunctionBuilder<'a>;

    fn deref(&self) -> &Self::Target {
        &self.inner
    }
}

impl DerefMut for Builder<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.inner
    }
}

impl<'a> Builder<'a> {
    pub fn new(inner: FunctionBuilder<'a>, isa: &'a dyn TargetIsa, machine: u64) -> Self {
        let (imports, signatures, safepoints) = Default::default();
        Self { inner, isa, machine, machine_in: None, imports, signatures, safepoints }
    }

    pub fn finish(mut self) -> Vec<Safepoint> {
        self.inner.seal_all_blocks();
        self.inner.finalize(self.isa.frontend_config());
        self.safepoints
    }

    pub fn cold_block(&mut self) -> ir::Block {
        let block = self.create_block();
        self.set_cold_block(block);
        block
    }

    /// Whether the present block is cold.
    pub fn is_cold(&self) -> bool {
        self.current_block().is_some_and(|block| self.func.layout.is_cold(block))
    }

    pub fn jump(&mut self, target: ir::Block, words: &[ir::Value]) {
        let arguments: Vec<BlockArg> = words.iter().map(|&word| word.into()).collect();
        self.ins().jump(target, &arguments);
    }

    /// Goes on in a new block if `bit` is set, and otherwise leaves for `otherwise`.
    pub fn expect(&mut self, bit: ir::Value, otherwise: ir::Block) {
        let next = self.create_block();
        self.ins().brif(bit, next, &[], otherwise, &[]);
        self.go_on_in(next);
    }

    /// Goes on in a block that is as rare as the present one.
    pub fn go_on_in(&mut self, next: ir::Block) {
        if self.is_cold() {
            self.set_cold_block(next);
        }
        self.switch_to_block(next);
    }

    pub fn trap(&mut self) {
        self.ins().trap(ir::TrapCode::unwrap_user(1));
    }

    pub fn word(&mut self, bits: u64) -> ir::Value {
        self.ins().iconst(I64, bits as i64)
    }

    pub fn type_of(&self, word: ir::Value) -> ir::Type {
        self.func.dfg.value_type(word)
    }

    pub fn load(&mut self, address: ir::Value, offset: i32) -> ir::Value {
        self.load_as(Repr::Tagged, address, offset)
    }

    pub fn load_as(&mut self, repr: Repr, address: ir::Value, offset: i32) -> ir::Value {
        self.ins().load(machine_type(repr), MemFlagsData::trusted(), address, offset)
    }

    pub fn store(&mut self, address: ir::Value, offset: i32, word: ir::Value) {
        self.ins().store(MemFlagsData::trusted(), word, address, offset);
    }

    /// The machine's address. Making it again in each block costs less than keeping it.
    pub fn machine(&mut self) -> ir::Value {
        let here = self.current_block().expect("code is emitted into a block");
        let word = match self.machine_in {
            Some((block, word)) if block == here => word,
            _ => self.word(self.machine),
        };
        self.machine_in = Some((here, word));
        word
    }

    /// Reads a field of the machine.
    pub fn load_field(&mut self, offset: i32) -> ir::Value {
        let machine = self.machine();
        self.load(machine, offset)
    }

    pub fn store_field(&mut self, offset: i32, word: ir::Value) {
        let machine = self.machine();
        self.store(machine, offset, word);
    }

    pub fn import(&mut self, index: u32, signature: impl FnOnce() -> ir::Signature) -> ir::FuncRef {
        *self.imports.entry(index).or_insert_with(|| import(&mut self.inner, index, signature()))
    }

    pub fn intern(&mut self, signature: ir::Signature) -> ir::SigRef {
        let entry = self.signatures.entry(signature);
        *entry.or_insert_with_key(|key| self.inner.import_signature(key.clone()))
    }

    /// Makes a call that has one result, and that may overwrite registers.
    pub fn invoke(&mut self, target: Target, words: &[ir::Value]) -> ir::Value {
        self.machine_in = None;
        let call = match target {
            Target::Known(function) => self.ins().call(function, words),
            Target::Loaded(signature, code) => self.ins().call_indirect(signature, code, words),
        };
        self.inst_results(call)[0]
    }

    /// Calls an entry of the runtime, which takes the machine and then `words`.
    pub fn call_address(&mut self, address: u64, words: &[ir::Value]) -> ir::Value {
        let signature = self.intern(native_signature(self.isa, I64, 1 + words.len()));
        let (code, machine) = (self.word(address), self.machine());
        self.invoke(Target::Loaded(signature, code), &[&[machine], words].concat())
    }

    /// Emits a call, and notes which slots of its frame hold pointers meanwhile.
    pub fn at_safepoint<T>(
        &mut self,
        slots: Vec<u32>,
        site: Option<SiteId>,
        call: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.inner.set_srcloc(ir::SourceLoc::new(self.safepoints.len() as u32));
        self.safepoints.push(Safepoint { slots, site });
        let result = call(self);
        self.set_srcloc(ir::SourceLoc::default());
        result
    }
}
