//! What is put into the machine before code is generated, so that the code can name its address.

use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::AtomicU64;

use castoff_core::{AnnotationId, CastId, FunctionId, Literal, Program, StringId, Target, deep};
use castoff_opt::Module;
use castoff_opt::ir::{Check, CheckId, FuncId, SiteId};
use castoff_opt::op::{Constant, Op};
use castoff_runtime::deep::Shortcuts;
use castoff_runtime::{Arity, Descriptor, Machine, Value, layout};
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::deep::Types;
use crate::emit::ARGUMENT_BUFFER;
use crate::places::{FirstIds, Places};

/// The descriptor of each function, and its one closure if it is a constant.
pub type Closures = FxHashMap<FunctionId, (usize, Option<Value>)>;

/// The address of each descriptor, with its function's general entry in one module.
pub struct Entries(Vec<(usize, usize)>);

impl Entries {
    /// Tells each descriptor where its entry is.
    pub fn install(&self) {
        for &(descriptor, entry) in &self.0 {
            let descriptor = std::ptr::with_exposed_provenance_mut::<Descriptor>(descriptor);
            // SAFETY: the machine keeps descriptors in place, and no code is running.
            unsafe { (*descriptor).entry = entry };
        }
    }
}

/// The addresses and ids that the code of one module is compiled against.
pub struct Statics {
    pub machine: u64,
    pub globals: u64,
    pub nursery: Range<usize>,
    /// The string of the one code unit 0.
    pub first_unit: u64,
    /// How often each cast has been made, if that is being counted.
    pub counters: Box<[AtomicU64]>,
    first: FirstIds,
    strings: SecondaryMap<StringId, u64>,
    pub closures: Closures,
    shapes: FxHashMap<CheckId, u32>,
    deep: Option<(Types, Shortcuts)>,
}

impl Statics {
    /// Loads a module's data into `machine`, which must not move for as long as the code is used.
    /// `closures` are those of any other module of the same program.
    pub fn load(
        machine: &mut Machine,
        places: &mut Places,
        program: &Program,
        module: &Module,
        closures: Closures,
    ) -> Result<Self, Error> {
        let globals = program.variables.values().filter_map(|variable| variable.global);
        machine.reserve_globals(globals.max().map_or(0, |last| last.index() + 1));
        machine.reserve_arguments(ARGUMENT_BUFFER);
        let mut statics = Self {
            machine: std::ptr::from_mut(machine) as u64,
            globals: machine.globals_address() as u64,
            nursery: machine.nursery_addresses(),
            first_unit: machine.literal(&[0]).bits(),
            counters: Box::default(),
            first: places.add(module),
            strings: SecondaryMap::new(),
            closures,
            shapes: FxHashMap::default(),
            deep: None,
        };
        if deep::is_deep(program) {
            let types = Types::load(machine, program, module);
            if module.counts_work {
                machine.count_work(statics.first.check as usize + module.checks.len());
            }
            statics.deep =
                Some((types, machine.prepare_shortcuts(module.open).map_err(|_| Error::Memory)?));
        }
        for (id, units) in program.strings.iter() {
            statics.strings[id] = machine.literal(units).bits();
        }

        for (&id, closure) in &module.closures {
            if statics.closures.contains_key(&id) {
                continue;
            }
            let function = &program.functions[id];
            let arity =
                Arity { required: function.parameters.len() as u32, rest: function.rest.is_some() };
            let descriptor =
                Descriptor::new(places.add_function(function.span), arity, closure.captures as u32);
            let is_proved = module.guarded.as_ref().is_some_and(|guarded| !guarded.contains(&id));
            let descriptor = Descriptor { is_proved, ..descriptor };
            let (descriptor, only) = if closure.is_constant {
                let (descriptor, only) = machine.add_immortal_closure(descriptor);
                (descriptor, Some(only))
            } else {
                (machine.add_descriptor(descriptor), None)
            };
            statics.closures.insert(id, (descriptor.as_ptr().expose_provenance(), only));
        }

        let functions = module.functions.values().filter(|function| function.is_reachable());
        for instruction in functions.flat_map(|function| function.values.values()) {
            match instruction.op {
                Op::Defer(check) | Op::DeferMore(check) if !statics.shapes.contains_key(&check) => {
                    let shape = shape_of(&module.checks[check])
                        .map(|it| runtime_value(machine, program, it));
                    statics.shapes.insert(check, machine.add_shape(shape));
                }
                Op::Count(_) if statics.counters.is_empty() => {
                    statics.counters = program.casts.keys().map(|_| AtomicU64::new(0)).collect();
                }
                _ => {}
            }
        }
        Ok(statics)
    }

    /// A constant as a tagged value.
    pub fn bits(&self, constant: Constant) -> u64 {
        match constant {
            Constant::Undefined => layout::UNDEFINED,
            Constant::Null => layout::NULL,
            Constant::Uninitialised => layout::UNINITIALISED,
            Constant::Boolean(value) => Value::boolean(value).bits(),
            Constant::Number(bits) => bits,
            Constant::Site(site) => f64::from(self.site(site)).to_bits(),
            Constant::String(id) => self.strings[id],
            Constant::Closure(id) => self.closures[&id].1.expect("it is a constant").bits(),
        }
    }

    pub fn value(&self, constant: Constant) -> Value {
        // SAFETY: the strings and the closures among the constants live as long as the machine.
        unsafe { Value::from_bits(self.bits(constant)) }
    }

    /// Whether a constant is a string that equals no word but its own.
    pub fn is_atom(&self, constant: Constant) -> bool {
        self.bits(constant) >> layout::TAG_SHIFT == layout::TAG_ATOM
    }

    pub fn descriptor(&self, function: FunctionId) -> u64 {
        self.closures[&function].0 as u64
    }

    pub fn descriptor_pointer(&self, function: FunctionId) -> NonNull<Descriptor> {
        let descriptor = std::ptr::with_exposed_provenance_mut(self.closures[&function].0);
        NonNull::new(descriptor).expect("a descriptor has an address")
    }

    /// Where the general entry of each function is.
    pub fn entries(&self, module: &Module, place: impl Fn(FuncId) -> usize) -> Entries {
        let entries = module.closures.iter().filter_map(|(&function, closure)| {
            Some((self.descriptor(function) as usize, place(closure.entry?)))
        });
        Entries(entries.collect())
    }

    pub fn site(&self, site: SiteId) -> u32 {
        self.first.site + site.as_u32()
    }

    pub fn check(&self, check: CheckId) -> u32 {
        self.first.check + check.as_u32()
    }

    pub fn shape(&self, check: CheckId) -> u32 {
        self.shapes[&check]
    }

    /// The runtime's number for an annotation.
    pub fn ty(&self, annotation: AnnotationId) -> u32 {
        self.deep
            .as_ref()
            .expect("only deep programs check against types")
            .0
            .id(annotation)
            .as_u32()
    }

    pub fn shortcuts(&self) -> &Shortcuts {
        &self.deep.as_ref().expect("only deep programs have marks").1
    }

    pub fn counter(&self, cast: CastId) -> u64 {
        self.counters[cast.index()].as_ptr() as u64
    }
}

fn shape_of(check: &Check) -> &castoff_core::Shape {
    let (Check::Cast(_, cast) | Check::RemovedCast(_, cast)) = check else {
        unreachable!("only casts are deferred")
    };
    let Target::Shape(shape) = &cast.target else { unreachable!("a result has a shape") };
    shape
}

/// A constant of a shape, or the name of a field.
pub fn runtime_value(machine: &mut Machine, program: &Program, literal: Literal) -> Value {
    match literal {
        Literal::Undefined => Value::UNDEFINED,
        Literal::Null => Value::NULL,
        Literal::Boolean(value) => Value::boolean(value),
        Literal::Number(number) => Value::number(number),
        Literal::String(id) => machine.literal(program.strings.units(id)),
    }
}
