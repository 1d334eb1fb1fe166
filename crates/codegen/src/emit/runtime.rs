//! Calls into the runtime.
//!
//! A call on a rare path goes through a stub that preserves every register, so that the code around
//! it is compiled as if the call were not there.

use castoff_core::{CastId, Primitive};
use castoff_opt::Repr;
use castoff_opt::ir::{CheckId, Value};
use castoff_opt::op::{Constant, Service};
use castoff_runtime::{entry, layout, math};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use crate::stubs::{self, Entry, STUB_ENTRY};

/// The site of code that has none. The nearest call is blamed instead.
const NO_SITE: u32 = u32::MAX;

impl Emitter<'_> {
    pub(super) fn load_field(&mut self, offset: i32) -> ir::Value {
        let machine = self.word(self.statics.machine);
        self.load(machine, offset)
    }

    pub(super) fn store_field(&mut self, offset: i32, word: ir::Value) {
        let machine = self.word(self.statics.machine);
        self.store(machine, offset, word);
    }

    pub(super) fn store_site(&mut self, site: Option<Value>) {
        let site = match site {
            Some(site) => self.convert(site, Repr::Integer),
            None => self.word(NO_SITE.into()),
        };
        self.store_site_word(site);
    }

    fn store_site_word(&mut self, site: ir::Value) {
        let machine = self.word(self.statics.machine);
        self.b.ins().istore32(MemFlagsData::trusted(), site, machine, layout::MACHINE_SITE);
    }

    /// Blames the function as a whole for what the next call finds.
    pub(super) fn blame_function(&mut self) {
        let site = self.function.site.map_or(NO_SITE, |site| self.statics.site(site));
        let site = self.word(site.into());
        self.store_site_word(site);
    }

    /// Calls an entry that cannot fail.
    fn call_entry(&mut self, entry: Entry, words: &[ir::Value]) -> ir::Value {
        let signature = self.intern(stubs::native_signature(self.isa, I64, 1 + words.len()));
        let (code, machine) = (self.word(entry as u64), self.word(self.statics.machine));
        let call = self.b.ins().call_indirect(signature, code, &[&[machine], words].concat());
        self.b.inst_results(call)[0]
    }

    pub(super) fn call_runtime(
        &mut self,
        entry: Entry,
        words: &[ir::Value],
        site: Option<Value>,
    ) -> ir::Value {
        self.store_site(site);
        let frame = self.b.ins().get_frame_pointer(I64);
        self.store_field(layout::MACHINE_FRAME, frame);
        self.call_entry(entry, words)
    }

    pub(super) fn store_operands(&mut self, words: &[ir::Value]) {
        (0..).zip(words).for_each(|(index, &word)| self.store_field(stubs::operand(index), word));
    }

    pub(super) fn call_stub(&mut self, entry: Entry, words: &[ir::Value]) {
        let stub = self.import(stubs::stub_index(self.module), stubs::stub_signature);
        let entry = self.word(entry as u64);
        self.store_field(STUB_ENTRY, entry);
        self.store_operands(words);
        self.b.ins().call(stub, &[]);
    }

    /// Calls an entry from a rare path.
    pub(super) fn call_rarely(
        &mut self,
        entry: Entry,
        words: &[ir::Value],
        site: Option<Value>,
    ) -> ir::Value {
        self.store_site(site);
        self.call_stub(entry, words);
        self.load_field(layout::MACHINE_RESULT)
    }

    pub(super) fn call_math(&mut self, name: &str, numbers: &[ir::Value]) -> ir::Value {
        let code = math::unary(name).map(|f| f as usize).or(math::binary(name).map(|f| f as usize));
        let code = self.word(code.expect("the runtime has every `math_` function") as u64);
        let signature = self.intern(stubs::native_signature(self.isa, F64, numbers.len()));
        let call = self.b.ins().call_indirect(signature, code, numbers);
        self.b.inst_results(call)[0]
    }

    pub(super) fn slow_remainder(&mut self, numbers: [ir::Value; 2]) -> ir::Value {
        let words = numbers.map(|number| self.change(number, Repr::Float, Repr::Tagged));
        self.call_stub(entry::remainder as _, &words);
        let result = self.load_field(layout::MACHINE_RESULT);
        self.change(result, Repr::Tagged, Repr::Float)
    }

    pub(super) fn service(&mut self, service: Service, arguments: &[Value]) -> ir::Value {
        let (operands, site) = arguments.split_at(arguments.len() - 1);
        let mut words: Vec<_> = operands.iter().map(|&operand| self.tagged(operand)).collect();
        if let Service::Primitive(
            Primitive::WithField(name) | Primitive::WithoutField(name) | Primitive::Field(name),
        ) = service
        {
            words.insert(1, self.word(self.statics.bits(Constant::String(name))));
        }
        self.call_runtime(entry_of(service), &words, Some(site[0]))
    }

    /// Stops the program if its stack is full. An interrupt makes it look so.
    pub(super) fn poll(&mut self, site: Option<Value>) {
        let limit = if self.module.interruptible {
            let address = self.word(self.statics.machine + layout::MACHINE_STACK_LIMIT as u64);
            self.b.ins().atomic_load(I64, MemFlagsData::trusted(), address)
        } else {
            self.load_field(layout::MACHINE_STACK_LIMIT)
        };
        let (stop, next) = (self.cold_block(), self.b.create_block());
        let pointer = self.b.ins().get_stack_pointer(I64);
        let has_room = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, pointer, limit);
        self.b.ins().brif(has_room, next, &[], stop, &[]);
        self.b.switch_to_block(stop);
        self.call_runtime(entry::interrupt as _, &[], site);
        self.trap();
        self.b.switch_to_block(next);
    }

    pub(super) fn count(&mut self, cast: CastId) {
        let counter = self.word(self.statics.counter(cast));
        let before = self.load(counter, 0);
        let after = self.b.ins().iadd_imm_s(before, 1);
        self.store(counter, 0, after);
    }

    fn deferred(&mut self, check: CheckId) -> [ir::Value; 2] {
        [self.statics.check(check), self.statics.shape(check)].map(|id| self.word(id.into()))
    }

    pub(super) fn defer(&mut self, check: CheckId) -> ir::Value {
        let ([check, shape], frame) = (self.deferred(check), self.b.ins().get_frame_pointer(I64));
        let merged = self.call_entry(entry::defer as _, &[check, frame, shape]);
        self.equals(merged, 1)
    }

    pub(super) fn defer_more(&mut self, check: CheckId) {
        let words = self.deferred(check);
        self.call_entry(entry::defer_more as _, &words);
    }

    pub(super) fn settle(&mut self, value: Value) {
        let word = self.tagged(value);
        self.call_runtime(entry::settle as _, &[word], None);
    }
}

fn entry_of(service: Service) -> Entry {
    let primitive = match service {
        Service::Concat => return entry::concat as _,
        Service::Order => return entry::compare_strings as _,
        Service::Append => return entry::array_append_all as _,
        Service::Primitive(primitive) => primitive,
    };
    match primitive {
        Primitive::TypeOf => entry::type_of as _,
        Primitive::EmptyRecord => entry::record_empty as _,
        Primitive::WithField(_) => entry::record_with as _,
        Primitive::WithoutField(_) => entry::record_without as _,
        Primitive::Field(_) => entry::record_field as _,
        Primitive::Display => entry::display as _,
        Primitive::RawDisplay => entry::raw_display as _,
        Primitive::DisplayList => entry::display_list as _,
        Primitive::DrawData => entry::draw_data as _,
        Primitive::Error => entry::error as _,
        Primitive::Prompt => entry::prompt as _,
        Primitive::GetTime => entry::get_time as _,
        Primitive::Stringify => entry::stringify as _,
        Primitive::ParseInt => entry::parse_int as _,
        Primitive::Arity => entry::arity as _,
        Primitive::MostArguments => entry::most_arguments as _,
        Primitive::Parse => entry::parse as _,
        Primitive::Tokenize => entry::tokenize as _,
        Primitive::Random => entry::random as _,
        Primitive::Hypot => entry::hypot as _,
        _ => unreachable!("{primitive:?} is compiled inline"),
    }
}
