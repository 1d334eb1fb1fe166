//! Representation selection, or unboxing: the form in which each value is made, passed and returned.
//!
//! A parameter or a result gets the cheapest form that holds its whole type, unless it belongs to a
//! general entry. An instruction gets the form in which the machine gives its result. The pass adds
//! no code: the code generator converts wherever a value is used in another form. A value with no
//! form in brackets is a tagged word:
//!
//! ```text
//! b0(v0: integer 0..=9 [Integer], v1: number [Float], v2: any):
//!     v3: integer 1..=10 = Add<Integer>(v0, 1) [Integer]
//!     v4: number = Add<Float>(v1, v3) [Float]
//!     v5: boolean = Same(v4, v2) [Boolean]
//! ```

use castoff_core::Kinds;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use crate::Repr;
use crate::flow::Flow;
use crate::ir::{Convention, End, FuncId, Function, Instruction, Module, Value};
use crate::memory::{Class, Format, Place, Width};
use crate::op::{Callee, Constant, Mode, Op, Service};

/// Gives every value its form, and empties the functions and closures that nothing uses any more.
///
/// A function's result type includes that of each function it tail-calls, so the functions on a
/// cycle of tail calls all return in one form. A tail call between two forms is an ordinary call
/// and a conversion, which is safe because it lies on no cycle.
pub fn choose_representations(module: &mut Module) {
    remove_unused(module);
    module.fixed_classes = fixed_classes(module);
    let mut results = SecondaryMap::with_default(Repr::Tagged);
    for (id, function) in &module.functions {
        if function.convention == Convention::Direct {
            results[id] = function.result.repr();
        }
    }
    module.steps.iter().for_each(|&step| results[step] = Repr::Tagged);
    for (id, function) in module.functions.iter_mut().filter(|(_, f)| f.is_reachable()) {
        function.result_repr = results[id];
        represent_values(function, &results, &module.integer_places);
    }
}

/// The classes that have no write which could add an element.
fn fixed_classes(module: &Module) -> FxHashSet<Class> {
    let (mut made, mut growing) = (FxHashSet::default(), FxHashSet::from_iter([Class::UNKNOWN]));
    for function in module.functions.values() {
        for &value in function.blocks.values().flat_map(|block| &block.body) {
            let Instruction { op, class, .. } = function.values[value];
            match op {
                Op::MakeArray => _ = made.insert(class),
                Op::SetElement | Op::Extend | Op::Service(Service::Append) => {
                    growing.insert(class);
                }
                _ => {}
            }
        }
    }
    &made - &growing
}

fn represent_values(
    function: &mut Function,
    results: &SecondaryMap<FuncId, Repr>,
    integer_places: &FxHashSet<Place>,
) {
    let operands = float_operands(function);
    // The mark of a variable with no value counts as `undefined`, and fits only a tagged word.
    let has_marks = function.values.values().any(|instruction| instruction.op == Op::IsInitialised);
    for (value, instruction) in &mut function.values {
        instruction.repr = match instruction.op {
            op if op.loads().is_some_and(|place| integer_places.contains(&place)) => Repr::Integer,
            Op::Element | Op::Slot if let Format::Integers(width) = instruction.format => {
                Repr::Element(width)
            }
            Op::Element | Op::Slot if instruction.format == Format::Flags => Repr::Tagged,
            Op::Element
            | Op::Slot
            | Op::Part(..)
            | Op::LoadBox(_)
            | Op::LoadGlobal(..)
            | Op::Capture(..)
                if operands.contains(value) && !instruction.ty.may_be_pointer() =>
            {
                Repr::Float
            }
            Op::Parameter
                if Format::holding(instruction.ty) != Format::Tagged
                    && instruction.ty.kinds == Kinds::NUMBER | Kinds::UNDEFINED
                    && !has_marks =>
            {
                Repr::Element(Width::I64)
            }
            Op::Parameter | Op::Select | Op::Constant(_) => instruction.ty.repr(),
            Op::Arithmetic(_, Mode::Float) | Op::Math(_) | Op::ToNumber => Repr::Float,
            Op::Unit => Repr::Unit,
            Op::Quotient(_) | Op::Receive(_) => Repr::Integer,
            Op::Arithmetic(..) | Op::Length | Op::Service(Service::Order) => Repr::Integer,
            Op::Compare(..) | Op::Same | Op::Not | Op::Or | Op::Is(_) | Op::IsPair => Repr::Boolean,
            Op::IsInitialised | Op::IsClosureOf(_) | Op::IsGuard | Op::Accepts | Op::Defer(_) => {
                Repr::Boolean
            }
            Op::IsMultiple | Op::Reaches | Op::HasPassed(_) | Op::HasGuard(_) => Repr::Boolean,
            Op::Call(Callee::Direct(callee), _) => results[callee],
            _ => Repr::Tagged,
        };
    }
    if function.convention != Convention::Direct {
        for (index, parameter) in function.parameters().to_vec().into_iter().enumerate() {
            let is_site = index == 1;
            function.values[parameter].repr = if is_site { Repr::Integer } else { Repr::Tagged };
        }
    }
}

/// The values that arithmetic on doubles uses. One that comes from memory is best loaded as a
/// double, even if it may yet turn out to be `undefined`.
fn float_operands(function: &Function) -> EntitySet<Value> {
    let mut operands = EntitySet::new();
    for &value in function.blocks.values().flat_map(|block| &block.body) {
        let Instruction { op, arguments, .. } = &function.values[value];
        if let Op::Arithmetic(_, Mode::Float) | Op::Compare(..) | Op::Math(_) | Op::ToNumber = op {
            operands.extend(arguments.iter().map(|&argument| function.origin(argument)));
        }
    }
    operands
}

fn remove_unused(module: &mut Module) {
    let (mut used, mut made) = (EntitySet::new(), EntitySet::new());
    let mut tested = EntitySet::new();
    let mut pending = module.steps.clone();
    while let Some(id) = pending.pop() {
        if !used.insert(id) {
            continue;
        }
        let function = &module.functions[id];
        for block in Flow::of(function).order {
            let data = &function.blocks[block];
            if let End::TailCall(Callee::Direct(callee), _) = data.end {
                pending.push(callee);
            }
            let arguments = data.body.iter().flat_map(|&value| &function.values[value].arguments);
            for &value in data.body.iter().chain(arguments).chain(data.end.arguments()) {
                match function.values[value].op {
                    Op::Call(Callee::Direct(callee), _) => pending.push(callee),
                    Op::IsClosureOf(closure) => _ = tested.insert(closure),
                    Op::MakeClosure(closure) | Op::Constant(Constant::Closure(closure))
                        if made.insert(closure) =>
                    {
                        pending.extend(module.closures[&closure].entry);
                    }
                    _ => {}
                }
            }
        }
    }
    module.closures.retain(|&id, closure| {
        if !made.contains(id) {
            closure.entry = None;
        }
        made.contains(id) || tested.contains(id)
    });
    for (id, function) in &mut module.functions {
        if !used.contains(id) {
            function.blocks.clear();
        }
    }
}
