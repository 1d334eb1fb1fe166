//! Linking compiled modules into memory, and running them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use castoff_core::{CastId, Program};
use castoff_opt::Module;
use castoff_runtime::deep::Work;
use castoff_runtime::{Host, Machine, Value};
use castoff_source::Span;
use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_entity::EntityRef;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Linkage, Module as _, default_libcall_names};

use crate::compile::{Job, Object, Target, compile};
use crate::interpret::Interpreter;
use crate::places::Places;
use crate::statics::{Closures, Entries, Statics};
use crate::{Error, Failure, stubs};

/// Every function starts on a boundary of this many bytes.
const ALIGNMENT: usize = 32;
/// Room for what the linker adds to a function, such as a veneer for each far call.
const RELOCATION_ROOM: usize = 32;
/// Room for rounding the code up to a whole page, of the largest size in use.
const PAGE_ROOM: usize = 64 << 10;

/// A machine, and the code that has been loaded into it. Dropping it returns the memory of both.
///
/// Code is written first and made executable afterwards, so no page is ever both.
pub struct Jit {
    /// Boxed, because compiled code holds its address.
    machine: Box<Machine>,
    places: Places,
    loaded: Vec<Loaded>,
    /// Whether any of the code keeps counts.
    is_watched: bool,
}

enum Loaded {
    Compiled {
        code: Box<JITModule>,
        start: extern "C" fn(*mut Machine) -> Value,
        /// The code increments these, so they live as long as it does.
        _counters: Arc<Box<[AtomicU64]>>,
        closures: Closures,
        entries: Entries,
    },
    Interpreted(Box<Interpreter>),
}

/// A program that a [`Jit`] has loaded.
pub struct Unit {
    index: usize,
    counters: Arc<Box<[AtomicU64]>>,
}

impl Unit {
    /// How often a cast has been made, if the module counts casts.
    pub fn executions(&self, cast: CastId) -> u64 {
        self.counters.get(cast.index()).map_or(0, |count| count.load(Ordering::Relaxed))
    }
}

impl Jit {
    /// Takes over a machine.
    pub fn new(machine: Machine) -> Self {
        Self {
            machine: Box::new(machine),
            places: Places::default(),
            loaded: Vec::new(),
            is_watched: false,
        }
    }

    /// The machine.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// What the runtime has done for each deep cast, if the module counts that.
    pub fn work(&self) -> impl Iterator<Item = (CastId, Work)> {
        let checks = self.places.checks.iter().zip(self.machine.work());
        checks.filter_map(|(check, work)| match check {
            &castoff_opt::ir::Check::Cast(cast, _) => Some((cast, work)),
            _ => None,
        })
    }

    /// The text of each function, at the index by which the runtime knows it.
    pub fn function_spans(&self) -> &[Span] {
        &self.places.functions
    }

    /// The place of each site, in the order of the numbers by which the runtime knows them.
    pub fn site_spans(&self) -> impl Iterator<Item = Span> {
        self.places.sites.iter().map(|site| site.0)
    }

    /// Compiles a module for this processor. Only the first may assume a closed world, and then it
    /// must be the only one.
    pub fn load(&mut self, program: &Program, module: &Module) -> Result<Unit, Error> {
        self.load_with(program, module, Closures::default())
    }

    /// Compiles another module of the open program that `latest` was last loaded as. The closures
    /// that the program has made enter the new code from now on.
    pub fn load_again(
        &mut self,
        latest: &Unit,
        program: &Program,
        module: &Module,
    ) -> Result<Unit, Error> {
        match &self.loaded[latest.index] {
            Loaded::Compiled { closures, .. } if module.open => {
                self.load_with(program, module, closures.clone())
            }
            _ => Err(Error::internal("only an open program can be compiled again")),
        }
    }

    /// Makes the closures of a program enter the code of `unit`, and no other that it has.
    pub fn prefer(&mut self, unit: &Unit) {
        if let Loaded::Compiled { entries, .. } = &self.loaded[unit.index] {
            entries.install();
        }
    }

    fn load_with(
        &mut self,
        program: &Program,
        module: &Module,
        closures: Closures,
    ) -> Result<Unit, Error> {
        let target = Target::new(None)?;
        let statics =
            Statics::load(&mut self.machine, &mut self.places, program, module, closures)?;
        self.is_watched |= module.is_watched;
        let objects = compile(module, &statics, &target)?;
        let code = link(module, &objects, &target)?;
        let address = |index: u32| code.get_finalized_function(FuncId::from_u32(index)) as usize;

        for object in &objects {
            let start = address(object.job.index(module));
            self.machine.reserve_frame(object.frame_size);
            for call in &object.calls {
                let site = call.site.map(|site| statics.site(site));
                self.machine.add_call(
                    start + call.return_offset as usize,
                    &call.roots,
                    call.pinned.clone(),
                    site,
                );
            }
        }
        let entries = statics.entries(module, |entry| address(entry.as_u32()));
        entries.install();

        // SAFETY: `stubs::start` has this signature, and its code lives until `self` is dropped.
        let start = unsafe {
            std::mem::transmute::<usize, extern "C" fn(*mut Machine) -> Value>(address(
                stubs::start_index(module),
            ))
        };
        let (code, counters) = (Box::new(code), Arc::new(statics.counters));
        let (_counters, closures) = (Arc::clone(&counters), statics.closures);
        self.loaded.push(Loaded::Compiled { code, start, _counters, closures, entries });
        Ok(Unit { index: self.loaded.len() - 1, counters })
    }

    /// Loads what [`castoff_opt::lower_plainly`] has made of a program with no deep casts, to be
    /// interpreted once. That run is interrupted if a check fails, or after so many steps.
    pub fn load_plainly(
        &mut self,
        program: &Program,
        module: Module,
        steps: usize,
    ) -> Result<Unit, Error> {
        let statics = Statics::load(
            &mut self.machine,
            &mut self.places,
            program,
            &module,
            Closures::default(),
        )?;
        self.loaded.push(Loaded::Interpreted(Box::new(Interpreter::new(module, statics, steps))));
        Ok(Unit { index: self.loaded.len() - 1, counters: Arc::default() })
    }

    /// Runs a program that this has loaded.
    pub fn run(&mut self, unit: &Unit, host: &mut dyn Host) -> Result<Value, Box<Failure>> {
        self.machine.reset_counts(if self.is_watched { self.places.sites.len() } else { 0 });
        let outcome = match &mut self.loaded[unit.index] {
            &mut Loaded::Compiled { start, .. } => self.machine.run(&mut |it| start(it), host),
            Loaded::Interpreted(it) => self.machine.run(&mut |machine| it.run(machine), host),
        };
        outcome.map_err(|stopped| self.places.explain(stopped).into())
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        for loaded in self.loaded.drain(..) {
            let Loaded::Compiled { code, .. } = loaded else { continue };
            // SAFETY: the code runs only inside `Jit::run`, and the machine that points at it goes too.
            unsafe { code.free_memory() };
        }
    }
}

/// Puts the objects side by side, so that each can reach the others with a short call.
fn link(module: &Module, objects: &[Object], target: &Target) -> Result<JITModule, Error> {
    let room = |object: &Object| {
        object.code.len() + ALIGNMENT + object.relocations.len() * RELOCATION_ROOM
    };
    let size = 2 * objects.iter().map(room).sum::<usize>() + PAGE_ROOM;
    let memory = ArenaMemoryProvider::new_with_size(size).map_err(|_| Error::Memory)?;
    let mut builder = JITBuilder::with_isa(target.quick.clone(), default_libcall_names());
    builder.memory_provider(Box::new(memory));
    let mut code = JITModule::new(builder);

    // Declaring in order makes each index its id. Linking reads no signature.
    let signature = Signature::new(CallConv::Tail);
    let names = module.functions.values().map(|function| function.name.as_str());
    for (index, name) in names.chain(Job::GLUE.map(|job| job.name(module))).enumerate() {
        code.declare_function(&format!("{name}#{index}"), Linkage::Local, &signature)
            .map_err(Error::internal)?;
    }
    for object in objects {
        let id = FuncId::from_u32(object.job.index(module));
        code.define_function_bytes(id, ALIGNMENT as u64, &object.code, &object.relocations)
            .map_err(Error::internal)?;
    }
    code.finalize_definitions().map_err(Error::internal)?;
    Ok(code)
}
