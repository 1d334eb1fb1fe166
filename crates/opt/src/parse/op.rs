//! Finding an operation by its name.
//!
//! The printer alone spells the names. This file lists the operations, and looks for the one that
//! prints as the text does.

use std::sync::LazyLock;

use castoff_core::Primitive;
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::{Parsed, callee, expected, kinds};
use crate::op::{
    Access, Comparison, Handed, Job, Meter, Mode, Op, Operator, Service, Side, Stability, Step,
};

pub fn named(text: &str) -> Parsed<Op> {
    static PLAIN: LazyLock<FxHashMap<String, Op>> =
        LazyLock::new(|| without_numbers().into_iter().map(|op| (op.to_string(), op)).collect());
    match text.strip_suffix('>').and_then(|it| it.split_once('<')) {
        Some(("Narrow", wanted)) => kinds(wanted).map(Op::Narrow),
        Some(("Is", wanted)) => kinds(wanted).map(Op::Is),
        _ if let Some(&op) = PLAIN.get(text) => Ok(op),
        _ if let Some(name) = text.strip_prefix("call ") => Ok(Op::Call(callee(name)?, None)),
        _ => {
            let mut numbers = text.split(|it: char| !it.is_ascii_digit()).flat_map(str::parse);
            let (first, second) = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
            let found = with_numbers(first, second).into_iter().find(|op| op.to_string() == text);
            found.ok_or_else(|| expected("an operation", text))
        }
    }
}

fn id<E: EntityRef>(number: u32) -> E {
    // The highest number stands for no entity.
    E::new(number.min(u32::MAX - 1) as usize)
}

/// The operations whose names have the number `a` in them, and perhaps then `b`.
fn with_numbers(a: u32, b: u32) -> Vec<Op> {
    use Op::*;
    let mut all = vec![Check(id(a)), Count(id(a)), Defer(id(a)), DeferMore(id(a)), Quotient(a)];
    all.extend([MakeBox(id(a)), LoadBox(id(a)), StoreBox(id(a)), StoreGlobal(id(a))]);
    all.extend([MakeClosure(id(a)), Capture(id(a), b), IsClosureOf(id(a)), HasPassed(id(a))]);
    let stabilities = [Stability::Fixed, Stability::Assigned, Stability::Early];
    all.extend(stabilities.map(|stability| LoadGlobal(id(a), stability)));
    all.extend([HasGuard(id(a)), Op::Expected]);
    all.extend([Job::Cast, Job::Coercion, Job::Claim].map(|job| deep(job(id(a), id(b)))));
    all
}

fn without_numbers() -> Vec<Op> {
    use Op::{Arithmetic, Compare, Part, SetPart};
    let mut all = vec![Op::ToNumber, Op::IsMultiple, Op::Same, Op::Not, Op::Or, Op::Select];
    all.extend([Op::IsPair, Op::IsInitialised, Op::IsGuard, Op::Plain, Op::Accepts]);
    all.extend([Op::Poll, Op::Fence, Op::Collect, Op::Settle]);
    all.extend([Op::MakePair, Op::OpenPair, Op::Link, Op::MakeArray, Op::View, Op::Length]);
    all.extend([Op::Element, Op::SetElement, Op::Reaches, Op::Slot, Op::SetSlot]);
    all.extend([Op::Extend, Op::Units, Op::CharAt, Op::Unit]);
    for mode in [Mode::Float, Mode::Integer, Mode::Rounded] {
        all.extend(Operator::ALL.iter().map(|&operator| Arithmetic(operator, mode)));
        let comparisons = [Comparison::Less, Comparison::LessOrEqual, Comparison::Equal];
        all.extend(comparisons.map(|comparison| Compare(comparison, mode)));
    }
    for access in [Access::Immutable, Access::Bare, Access::General] {
        for side in [Side::Head, Side::Tail] {
            all.extend([Part(side, access), SetPart(side, access)]);
        }
    }
    all.extend([Service::Concat, Service::Order, Service::Append, Service::Host].map(Op::Service));
    all.extend([Job::Enter, Job::EnterFlat, Job::Coerce, Job::Write].map(deep));
    all.extend([Job::Wait, Job::Postpone, Job::Settle].map(deep));
    for handed in [Handed::Waiting, Handed::Credit] {
        all.extend([Op::Receive(handed), Op::Meter(Meter::Hand(handed))]);
    }
    all.extend([Meter::Call, Meter::Pair, Meter::Depth].map(Op::Meter));
    let steps = [Step::Start, Step::Wait, Step::Argument, Step::Rest, Step::Enter, Step::Result];
    all.extend(steps.map(|step| Op::Service(Service::Watch(step))));
    let on_fields = [Primitive::WithField, Primitive::WithoutField, Primitive::Field];
    let primitives = Primitive::all().chain(on_fields.map(|primitive| primitive(id(0))));
    all.extend(primitives.map(|primitive| match primitive {
        Primitive::Math(function) => Op::Math(function),
        _ => Op::Service(Service::Primitive(primitive)),
    }));
    all
}

fn deep(job: Job) -> Op {
    Op::Service(Service::Deep(job))
}
