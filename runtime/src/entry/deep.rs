//! The entries for deep casts. A coercion is passed raw, which looks like a tiny number. The place
//! to blame is the site that the caller has stored in the machine.

use castoff_values::{LAST_INDEX, TypePredicate};

use super::{attempt, fail};
use crate::deep::{Checker, Coercion, Context, Contract, Party, TypeId};
use crate::pending::Check;
use crate::signature::Books;
use crate::{Cause, Machine, Value};

#[inline(never)]
fn checking<T>(machine: &mut Machine, job: impl FnOnce(&mut Checker<'_>) -> Result<T, Cause>) -> T {
    attempt(machine, |machine| {
        machine.check_deeply(|checker| job(checker).inspect_err(|_| checker.undo_all()))
    })
}

fn contract(machine: &Machine, check: u64, ty: u64) -> Contract {
    let supplier = Party { check: check as u32, site: machine.site, is_first: true };
    Contract { ty: TypeId::at(ty as u32), supplier, user: None }
}

impl From<Coercion> for Value {
    fn from(coercion: Coercion) -> Self {
        Self::raw(coercion.0 as usize)
    }
}

fn coercion_in(number: Value) -> Coercion {
    Coercion(number.as_raw() as u32)
}

/// Casts `value` to a type, and returns it or its guard.
pub extern "C" fn cast(machine: &mut Machine, check: u64, ty: u64, value: Value) -> Value {
    if machine.has_passed(value, TypeId::at(ty as u32)) {
        return value;
    }
    cast_anew(machine, check, ty, value)
}

#[inline(never)]
fn cast_anew(machine: &mut Machine, check: u64, ty: u64, value: Value) -> Value {
    let supplier = contract(machine, check, ty).supplier.into();
    let quickly = machine.cast_quickly(value, TypeId::at(ty as u32), supplier);
    quickly.unwrap_or_else(|| cast_in_full(machine, check, ty, value))
}

#[inline(never)]
fn cast_in_full(machine: &mut Machine, check: u64, ty: u64, value: Value) -> Value {
    let contract = contract(machine, check, ty);
    checking(machine, |checker| checker.cast(value, contract, Context::Cast))
}

/// [`cast`] of a function.
pub extern "C" fn cast_function(
    machine: &mut Machine,
    check: u64,
    ty: u64,
    closure: Value,
) -> Value {
    let supplier = contract(machine, check, ty).supplier.into();
    let quickly = machine.guard_quickly(closure, TypeId::at(ty as u32), supplier);
    quickly.unwrap_or_else(|| cast_in_full(machine, check, ty, closure))
}

/// The coercion for such a cast of a value that is still to come.
pub extern "C" fn coercion(machine: &mut Machine, check: u64, ty: u64) -> Value {
    let contract = contract(machine, check, ty);
    machine.check_deeply(|checker| checker.coercion(&[(contract, Context::Cast)])).into()
}

/// The coercion for the result of a predicate which claims that `argument` has a type.
pub extern "C" fn claim(
    machine: &mut Machine,
    check: u64,
    ty: u64,
    argument: Value,
    two_way: Value,
) -> Value {
    let Contract { ty, supplier, .. } = contract(machine, check, ty);
    let claim = TypePredicate { parameter: 0, holds: ty, two_way: two_way == Value::TRUE };
    checking(machine, |checker| {
        let answer = checker.answer(argument, claim, supplier)?;
        Ok(checker.coercion(answer.as_slice()).into())
    })
}

/// Checks the array of arguments for a call of `guard`, and returns the coercion for its result.
pub extern "C" fn enter(machine: &mut Machine, guard: Value, arguments: Value) -> Value {
    let site = machine.site;
    checking(machine, |checker| checker.enter(guard, arguments, site)).into()
}

/// As [`enter`] for up to three arguments, or `undefined` if that is needed. It cannot fail.
pub extern "C" fn enter_flat(
    machine: &Machine,
    guard: Value,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    machine.enter_quickly(guard, [a, b, c]).map_or(Value::UNDEFINED, Value::from)
}

/// Applies a coercion to `value`, and returns it or its guard.
pub extern "C" fn coerce(machine: &mut Machine, value: Value, coercion: Value) -> Value {
    let coercion = coercion_in(coercion);
    if machine.needs_no_coercing(coercion, value) {
        value
    } else {
        coerce_in_full(machine, value, coercion, machine.site)
    }
}

#[inline(never)]
fn coerce_in_full(machine: &mut Machine, value: Value, coercion: Coercion, call: u32) -> Value {
    if let Some(passed) = machine.coerce_quickly(coercion, value) {
        return passed;
    }
    checking(machine, |checker| {
        let mut outcome = checker.coerce(coercion, value);
        if let Err(Cause::Breach(breach)) = &mut outcome {
            breach.call = Some(call);
        }
        outcome
    })
}

/// Checks `object[index] = value` before it happens, and returns what to write.
pub extern "C" fn write(machine: &mut Machine, value: Value, object: Value, index: Value) -> Value {
    let (whole, site) = (index.float() as u32, machine.site);
    if f64::from(whole) != index.float()
        || whole > LAST_INDEX
        || machine.write_quickly(object, whole as usize, value)
    {
        return value;
    }
    checking(machine, |checker| checker.write(object, whole as usize, value, site))
}

/// As [`defer`](super::defer) for the calling frame, with no check yet. It returns a boolean.
pub extern "C" fn wait(mut machine: Books<'_>) -> Value {
    let frame = machine.frame;
    Value::boolean(machine.pending().wait(frame))
}

/// As [`defer_more`](super::defer_more), for a coercion.
pub extern "C" fn postpone(mut machine: Books<'_>, coercion: Value) -> Value {
    let check = Check::Coercion { coercion: coercion_in(coercion), site: machine.site };
    machine.pending().merge(check);
    Value::UNDEFINED
}

/// As [`settle`](super::settle), with coercions among the checks. It returns `value` or its guard.
pub extern "C" fn settle(machine: &mut Machine, mut value: Value) -> Value {
    while let Some(check) = machine.pending.next_due() {
        match check {
            Check::Coercion { coercion, .. } if machine.needs_no_coercing(coercion, value) => {}
            Check::Coercion { coercion, site } => {
                value = coerce_in_full(machine, value, coercion, site)
            }
            Check::Shape { shape, .. } if machine.pending.passes(shape, value) => {}
            Check::Shape { id, .. } => _ = fail(machine, id.into(), value, Value::UNDEFINED),
        }
    }
    value
}
