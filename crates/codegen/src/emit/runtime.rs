//! Calls into the runtime.
//!
//! A call on a rare path goes through a stub that preserves every register, so that the code around
//! it is compiled as if the call were not there.
//!
//! An entry that allocates has a type of its own, and each way of calling one also gives the
//! collector its chance. So no loop can allocate for ever and never collect.

use castoff_core::{Kinds, Primitive};
use castoff_opt::Repr;
use castoff_opt::ir::{CheckId, Function, Module, Value};
use castoff_opt::op::{Constant, Job, Op, Service};
use castoff_runtime::signature::{Allocates, Collects, Entry, Steady};
use castoff_runtime::{entry, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use super::builder::{Builder, Target};
use crate::services::provider;
use crate::stubs::{self, STUB_ENTRY, Stub};

/// The site of code that has none. The nearest call is blamed instead.
const NO_SITE: u32 = u32::MAX;

/// Calls an entry through a stub, with the operands that have been stored.
fn call_through(b: &mut Builder<'_>, module: &Module, stub: Stub, address: u64) {
    let stub = b.import(stub.index(module), stubs::stub_signature);
    let entry = b.word(address);
    b.store_field(STUB_ENTRY, entry);
    b.ins().call(stub, &[]);
}

impl Emitter<'_> {
    pub(super) fn store_site(&mut self, site: Option<Value>) {
        let site = match site {
            Some(site) => self.convert(site, Repr::Integer),
            None => self.b.word(NO_SITE.into()),
        };
        self.store_site_word(site);
    }

    fn store_site_word(&mut self, site: ir::Value) {
        let machine = self.b.machine();
        self.b.ins().istore32(MemFlagsData::trusted(), site, machine, layout::MACHINE_SITE);
    }

    /// Blames the function as a whole for what the next call finds.
    fn blame_function(&mut self) {
        let site = self.function.site.map_or(NO_SITE, |site| self.statics.site(site));
        let site = self.b.word(site.into());
        self.store_site_word(site);
    }

    /// Calls an entry that cannot fail.
    fn call_entry<const N: usize>(
        &mut self,
        entry: Entry<Steady, N>,
        words: [ir::Value; N],
    ) -> ir::Value {
        self.b.call_address(entry.address(), &words)
    }

    /// Tells the runtime where the program is, for a call that may fail.
    fn store_place(&mut self, site: Option<Value>) {
        self.store_site(site);
        let frame = self.b.ins().get_frame_pointer(I64);
        self.b.store_field(layout::MACHINE_FRAME, frame);
    }

    pub(super) fn call_runtime<const N: usize>(
        &mut self,
        entry: Entry<Steady, N>,
        words: [ir::Value; N],
        site: Option<Value>,
    ) -> ir::Value {
        self.store_place(site);
        self.call_entry(entry, words)
    }

    /// Calls an entry that allocates from the prologue, where no roots are known yet. The function's
    /// first block collects instead.
    pub(super) fn call_on_entry<const N: usize>(
        &mut self,
        entry: Entry<Allocates, N>,
        words: [ir::Value; N],
    ) -> ir::Value {
        let mut body = self.function.blocks[Function::ENTRY].body.iter();
        assert!(body.any(|&value| self.function.values[value].op == Op::Collect));
        self.store_place(None);
        self.b.call_address(entry.address(), &words)
    }

    pub(super) fn store_operands(&mut self, words: &[ir::Value]) {
        (0..).zip(words).for_each(|(index, &word)| self.b.store_field(stubs::operand(index), word));
    }

    pub(super) fn call_stub<const N: usize>(
        &mut self,
        entry: Entry<Steady, N>,
        words: [ir::Value; N],
    ) {
        self.store_operands(&words);
        call_through(&mut self.b, self.module, Stub::Plain, entry.address());
    }

    /// Reports the failed check whose operands have been stored.
    pub(super) fn call_fail(&mut self) {
        let fail: Entry<Steady, 3> = entry!(fail(_, _, _));
        call_through(&mut self.b, self.module, Stub::Plain, fail.address());
    }

    /// Calls an entry from a rare path.
    pub(super) fn call_rarely<const N: usize>(
        &mut self,
        entry: Entry<Steady, N>,
        words: [ir::Value; N],
        site: Option<Value>,
    ) -> ir::Value {
        self.store_site(site);
        self.call_stub(entry, words);
        self.b.load_field(layout::MACHINE_RESULT)
    }

    /// Calls an entry that allocates from the rare path of the instruction `at`, and then collects
    /// if that is due. The path must lead to a join.
    pub(super) fn call_and_collect<const N: usize>(
        &mut self,
        at: Value,
        entry: Entry<Allocates, N>,
        words: [ir::Value; N],
        site: Option<Value>,
    ) -> ir::Value {
        self.store_site(site);
        self.store_operands(&words);
        let slots = self.registers.save_across(&mut self.b, at);
        self.b.at_safepoint(slots, None, |b| {
            call_through(b, self.module, Stub::Collecting, entry.address())
        });
        self.b.load_field(layout::MACHINE_RESULT)
    }

    /// Collects on the rare path of the instruction `at`, after which `needed` bytes are free.
    pub(super) fn call_collector(&mut self, at: Value, needed: i64) {
        let collect: Entry<Collects, 1> = entry!(collect(_));
        let (slots, needed) =
            (self.registers.save_across(&mut self.b, at), self.b.word(needed as u64));
        self.blame_function();
        self.store_operands(&[needed]);
        self.b.at_safepoint(slots, None, |b| {
            call_through(b, self.module, Stub::Plain, collect.address())
        });
    }

    pub(super) fn call_math(&mut self, code: usize, numbers: &[ir::Value]) -> ir::Value {
        let code = self.b.word(code as u64);
        let signature = self.b.intern(stubs::native_signature(self.b.isa, F64, numbers.len()));
        self.b.invoke(Target::Loaded(signature, code), numbers)
    }

    pub(super) fn slow_remainder(&mut self, numbers: [ir::Value; 2]) -> ir::Value {
        let words = numbers.map(|number| self.change(number, Repr::Float, Repr::Tagged));
        self.call_stub(entry!(remainder(_, _)), words);
        let result = self.b.load_field(layout::MACHINE_RESULT);
        self.change(result, Repr::Tagged, Repr::Float)
    }

    pub(super) fn service(
        &mut self,
        at: Value,
        service: Service,
        arguments: &[Value],
    ) -> ir::Value {
        let provider = match service {
            Service::Deep(Job::Cast(..)) if self.ty(arguments[0]).kinds == Kinds::FUNCTION => {
                entry!(deep::cast_function(_, _, _)).into()
            }
            _ => provider(service),
        };
        if provider.allocates {
            self.reserve(at);
        }
        let (operands, site) = arguments.split_at(arguments.len() - 1);
        let mut words: Vec<_> = operands.iter().map(|&operand| self.tagged(operand)).collect();
        if let Service::Primitive(
            Primitive::WithField(name) | Primitive::WithoutField(name) | Primitive::Field(name),
        ) = service
        {
            words.insert(1, self.b.word(self.statics.bits(Constant::String(name))));
        }
        if let Service::Deep(
            Job::Cast(check, ty) | Job::Coercion(check, ty) | Job::Claim(check, ty),
        ) = service
        {
            let ids = [self.statics.check(check), self.statics.ty(ty)];
            words.splice(..0, ids.map(|id| self.b.word(id.into())));
        }
        assert_eq!(words.len(), provider.operands, "the operands of {service:?}");
        // This one cannot fail, and so needs no place.
        if service == Service::Deep(Job::EnterFlat) {
            return self.enter_flat(operands, &words, provider.address);
        }
        self.store_place(Some(site[0]));
        self.b.call_address(provider.address, &words)
    }

    /// Stops the program if its stack is full. An interrupt makes it look so.
    pub(super) fn poll(&mut self, site: Option<Value>) {
        let limit = if self.module.interruptible {
            let address = self.b.word(self.statics.machine + layout::MACHINE_STACK_LIMIT as u64);
            self.b.ins().atomic_load(I64, MemFlagsData::trusted(), address)
        } else {
            self.b.load_field(layout::MACHINE_STACK_LIMIT)
        };
        let (stop, next) = (self.b.cold_block(), self.b.create_block());
        let pointer = self.b.ins().get_stack_pointer(I64);
        let has_room = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, pointer, limit);
        self.b.ins().brif(has_room, next, &[], stop, &[]);
        self.b.switch_to_block(stop);
        self.call_runtime(entry!(interrupt()), [], site);
        self.b.trap();
        self.b.switch_to_block(next);
    }

    fn deferred(&mut self, check: CheckId) -> [ir::Value; 2] {
        [self.statics.check(check), self.statics.shape(check)].map(|id| self.b.word(id.into()))
    }

    pub(super) fn defer(&mut self, check: CheckId) -> ir::Value {
        let ([check, shape], frame) = (self.deferred(check), self.b.ins().get_frame_pointer(I64));
        let merged = self.call_entry(entry!(defer(_, _, _)), [check, frame, shape]);
        self.equals(merged, 1)
    }

    pub(super) fn defer_more(&mut self, check: CheckId) {
        let words = self.deferred(check);
        self.call_entry(entry!(defer_more(_, _)), words);
    }

    pub(super) fn settle(&mut self, value: Value) {
        let word = self.tagged(value);
        self.call_runtime(entry!(settle(_)), [word], None);
    }
}
