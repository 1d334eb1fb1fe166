//! The functions that compiled code calls.
//!
//! Each takes the machine and up to four words, and returns a word. Numbers are passed as values.
//! Operands have passed their casts already. The first parameter's type says whether an entry can
//! allocate or collect: see [`signature`](crate::signature). Any of them may stop the program and
//! not return, but for those that say that they cannot fail.

use castoff_values::LAST_INDEX;
use castoff_values::TYPE_NAMES;
use castoff_values::arithmetic::{self, Operator};

pub mod deep;
pub mod inline;
pub mod watch;

use std::ops::Deref;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::array::{Array, Indexable};
use crate::describe::{self, Described};
use crate::pending::Check;
use crate::print::{self, Style};
use crate::signature::{Books, Safepoint};
use crate::string::{self, Units};
use crate::value::{Address, Kind, Value};
use crate::{Cause, Host, Limit, Machine, Request, Tree, number, record};

/// Runs `work`, and stops the program if it fails, by when it has dropped all that it owned.
#[inline(always)]
fn attempt<M: Deref<Target = Machine>, T, E: Into<Cause>>(
    mut machine: M,
    work: impl FnOnce(&mut M) -> Result<T, E>,
) -> T {
    match work(&mut machine) {
        Ok(value) => value,
        Err(cause) => machine.stop(cause.into()),
    }
}

/// Stops the program because a primitive `needs` something other than `value`.
#[cold]
fn complain(machine: &Machine, needs: &str, value: Value) -> ! {
    let complaint = format!("{needs}, but got {}", describe::clipped(machine.host(), value));
    machine.stop(Cause::Complaint(complaint))
}

/// Collects garbage, after which `bytes` fit in the nursery.
pub extern "C" fn collect(safepoint: Safepoint<'_>, bytes: u64) -> u64 {
    safepoint.collect(bytes as usize);
    0
}

/// Collects garbage if an entry has just made that due, and returns that entry's result.
pub extern "C" fn collect_after(safepoint: Safepoint<'_>, result: Value) -> Value {
    safepoint.collect_if_due(result)
}

/// Remembers the address of an old slot that now holds a young value. It cannot fail.
pub extern "C" fn remember(mut machine: Books<'_>, slot: u64) -> u64 {
    machine.remember(Address(slot as usize));
    0
}

/// Stops a program whose stack pointer is below the stack limit, for whichever reason that is.
pub extern "C" fn interrupt(machine: &Machine) -> u64 {
    let cause = machine.interrupter().take().unwrap_or(Limit::Stack.into());
    machine.stop(cause)
}

/// Stops the program because `value` failed a check.
pub extern "C" fn fail(machine: &Machine, check: u64, value: Value, other: Value) -> u64 {
    let host = machine.host();
    let (value, other) = (Described::new(host, value), Described::new(host, other));
    machine.stop(Cause::Check { check: check as u32, value, other })
}

/// Leaves a check of a result pending, for the function whose frame pointer is `frame`.
///
/// Returns 1 if its caller is waiting to settle, so that it can make a tail call. Otherwise it
/// must make a plain call and [`settle`] the result. It cannot fail.
pub extern "C" fn defer(mut machine: Books<'_>, check: u64, frame: u64, shape: u64) -> u64 {
    let caller_waits = machine.pending().wait(Address(frame as usize));
    defer_more(machine, check, shape);
    caller_waits.into()
}

/// Adds a check to those just deferred, to be made before them. It cannot fail.
pub extern "C" fn defer_more(mut machine: Books<'_>, check: u64, shape: u64) -> u64 {
    machine.pending().merge(Check::Shape { id: check as u32, shape: shape as u32 });
    0
}

/// Makes the checks that the calling frame is waiting on, and returns `value`.
pub extern "C" fn settle(mut machine: Books<'_>, value: Value) -> Value {
    while let Some(Check::Shape { id, shape }) = machine.pending().next_due() {
        if !machine.pending.passes(shape, value) {
            fail(&machine, id.into(), value, Value::UNDEFINED);
        }
    }
    value
}

#[inline]
fn array_index(machine: &Machine, index: Value) -> usize {
    let whole = index.float() as u32;
    if f64::from(whole) != index.float() || whole > LAST_INDEX {
        complain(machine, "an array index must be an integer from 0 to 4294967294", index);
    }
    whole as usize
}

/// `array[index]`, of a pair or an array.
pub extern "C" fn array_get(machine: &Machine, array: Value, index: Value) -> Value {
    Indexable::of(array).get(array_index(machine, index))
}

/// `array[index] = value`, of a pair or an array. Returns `value`. The storage may move.
pub extern "C" fn array_set(
    machine: &mut Machine,
    array: Value,
    index: Value,
    value: Value,
) -> Value {
    let index = array_index(machine, index);
    attempt(machine, |machine| Indexable::of(array).set(&mut machine.heap, index, value));
    value
}

/// [`array_get`], with the result as the array packs it.
pub extern "C" fn element(machine: &Machine, array: Value, index: Value) -> i64 {
    Indexable::of(array).packing().pack(array_get(machine, array, index))
}

/// [`element`] at a raw index.
pub extern "C" fn element_at(machine: &Machine, array: Value, index: i64) -> i64 {
    element(machine, array, Value::number(index as f64))
}

/// [`array_set`] of an element as the array packs it.
pub extern "C" fn set_element(
    machine: &mut Machine,
    array: Value,
    index: Value,
    element: i64,
) -> u64 {
    array_set(machine, array, index, Indexable::of(array).packing().unpack(element));
    0
}

/// [`set_element`] at a raw index.
pub extern "C" fn set_element_at(
    machine: &mut Machine,
    array: Value,
    index: i64,
    element: i64,
) -> u64 {
    set_element(machine, array, Value::number(index as f64), element)
}

/// Lengthens an array whose elements from `bottom` to `top`, both raw, are about to be written. It
/// does nothing if they are far from the others, or too many. It cannot fail.
pub extern "C" fn extend(machine: &mut Machine, array: Value, bottom: u64, top: u64) -> u64 {
    if top <= LAST_INDEX.into() {
        Array(array).make_room(&mut machine.heap, bottom as usize, top as usize + 1);
    }
    0
}

/// The length of a pair or an array, as a number. It cannot fail.
pub extern "C" fn array_length(_: &Machine, array: Value) -> Value {
    Value::number(Indexable::of(array).len() as f64)
}

/// Returns 1 if any value is an array of two, and otherwise 0. It cannot fail.
pub extern "C" fn is_pair(_: &Machine, value: Value) -> u64 {
    Indexable::pair(value).is_some().into()
}

/// The head of what [`is_pair`] accepts. It cannot fail.
pub extern "C" fn head(_: &Machine, pair: Value) -> Value {
    Indexable::of(pair).get(0)
}

/// The tail of what [`is_pair`] accepts. It cannot fail.
pub extern "C" fn tail(_: &Machine, pair: Value) -> Value {
    Indexable::of(pair).get(1)
}

/// Sets the head of what [`is_pair`] accepts, and returns `undefined`. It cannot fail.
pub extern "C" fn set_head(machine: &mut Machine, pair: Value, value: Value) -> Value {
    array_set(machine, pair, Value::number(0.0), value);
    Value::UNDEFINED
}

/// Sets the tail of what [`is_pair`] accepts, and returns `undefined`. It cannot fail.
pub extern "C" fn set_tail(machine: &mut Machine, pair: Value, value: Value) -> Value {
    array_set(machine, pair, Value::number(1.0), value);
    Value::UNDEFINED
}

/// Appends `value` to `array`, and returns `array`.
pub extern "C" fn array_push(machine: &mut Machine, array: Value, value: Value) -> Value {
    let length = array_length(machine, array);
    array_set(machine, array, length, value);
    array
}

/// Views a pair or an array whose holes are about to take up memory.
fn to_expand(machine: &Machine, array: Value) -> Indexable {
    let array = Indexable::of(array);
    if array.len() * size_of::<Value>() > machine.limits().memory {
        machine.stop(Limit::Memory.into());
    }
    array
}

/// Appends the elements of a pair or an array to `array`, and returns `array`.
pub extern "C" fn array_append_all(machine: &mut Machine, array: Value, other: Value) -> Value {
    to_expand(machine, other)
        .elements()
        .fold(array, |array, value| array_push(machine, array, value))
}

/// Copies a pair's or an array's elements to the start of the arguments buffer, which may move,
/// and returns their raw count.
pub extern "C" fn spread(mut machine: Books<'_>, array: Value) -> u64 {
    let array = to_expand(&machine, array);
    machine.reserve_arguments(array.len());
    let slots = machine.arguments.slice_mut(array.len());
    slots.iter_mut().zip(array.elements()).for_each(|(slot, value)| *slot = value);
    array.len() as u64
}

/// A new array of the arguments buffer's slots from `from` up to `count`, both raw.
pub extern "C" fn arguments(machine: &mut Machine, count: u64, from: u64) -> Value {
    attempt(machine, |machine| {
        let rest = machine.argument_buffer.get(from as usize..count as usize).unwrap_or_default();
        Array::new(&mut machine.heap, rest).map(|array| array.0)
    })
}

/// `left + right`, of two strings.
pub extern "C" fn concat(machine: &mut Machine, left: Value, right: Value) -> Value {
    attempt(machine, |machine| machine.concat(left, right))
}

/// Returns 1 if two strings are equal, and otherwise 0. It allocates when it flattens a rope.
pub extern "C" fn strings_equal(machine: &mut Machine, left: Value, right: Value) -> u64 {
    attempt(machine, |machine| string::equal(&mut machine.heap, left, right)).into()
}

/// Returns -1, 0 or 1 as one string is before, equal to or after another. It allocates when it
/// flattens a rope.
pub extern "C" fn compare_strings(machine: &mut Machine, left: Value, right: Value) -> i64 {
    attempt(machine, |machine| string::compare(&mut machine.heap, left, right)) as i64
}

/// `char_at(string, index)`.
pub extern "C" fn char_at(machine: &mut Machine, string: Value, index: Value) -> Value {
    let position = index.float() as usize;
    let is_whole =
        position as f64 == index.float() || (position == usize::MAX && index.float().is_finite());
    if !is_whole {
        complain(machine, "`char_at` needs an index that is an integer from 0 up", index);
    }
    attempt(machine, |machine| machine.char_at(string, position))
}

/// `left % right`, of two numbers. It cannot fail.
pub extern "C" fn remainder(_: &Machine, left: Value, right: Value) -> Value {
    Value::number(Operator::Remainder.function()(left.float(), right.float()))
}

/// `arity(function)`. It cannot fail.
pub extern "C" fn arity(_: &Machine, function: Value) -> Value {
    Value::number(crate::Descriptor::of(function).required.into())
}

/// How many arguments `function` can take. It cannot fail.
pub extern "C" fn most_arguments(_: &Machine, function: Value) -> Value {
    let arity = crate::Descriptor::of(function).arity;
    Value::number(if arity == crate::layout::VARIADIC { f64::INFINITY } else { arity.into() })
}

/// `typeof value`.
pub extern "C" fn type_of(machine: &mut Machine, value: Value) -> Value {
    let named = TYPE_NAMES.iter().find(|(_, kinds)| value.is_among(*kinds));
    let (name, _) = named.expect("every kind has a name");
    machine.literals.intern(Units::Narrow(name.as_bytes()))
}

/// `parse_int(string, radix)`.
pub extern "C" fn parse_int(machine: &mut Machine, string: Value, radix: Value) -> Value {
    let whole = radix.float() as u32;
    if f64::from(whole) != radix.float() || !(2..=36).contains(&whole) {
        complain(machine, "`parse_int` needs a radix that is an integer from 2 to 36", radix);
    }
    let units = attempt(machine, |machine| string::flatten(&mut machine.heap, string));
    Value::number(number::parse_int(units, whole))
}

/// `stringify(value, indent, width)`. An absent operand is `undefined`.
pub extern "C" fn stringify(
    machine: &mut Machine,
    value: Value,
    indent: Value,
    width: Value,
) -> Value {
    let usual = Style::default();
    let indent = indent.as_number().unwrap_or(usual.indent);
    let style = Style { indent, width: width.as_number().unwrap_or(usual.width), ..usual };
    attempt(machine, |machine| -> Result<Value, Cause> {
        let text = print::stringify(machine, machine.host(), value, style)?;
        Ok(machine.string_from_text(&text)?)
    })
}

/// `value` in `style`, or raw if there is none, after `label` and a space unless that is
/// `undefined`.
fn labelled(
    machine: &Machine,
    value: Value,
    label: Value,
    style: Option<Style>,
) -> Result<String, Cause> {
    let host = machine.host();
    let text = match style {
        Some(style) => print::stringify(machine, host, value, style)?,
        None => print::raw(machine, host, value)?,
    };
    Ok(if label == Value::UNDEFINED {
        text
    } else {
        print::raw(machine, host, label)? + " " + &text
    })
}

fn write_line(machine: &Machine, value: Value, label: Value, style: Option<Style>) -> Value {
    attempt(machine, |machine| {
        let line = labelled(machine, value, label, style)? + "\n";
        machine.host().write(&line).map_err(Cause::Output)
    });
    value
}

/// `display(value, label)`. An absent label is `undefined`.
pub extern "C" fn display(machine: &Machine, value: Value, label: Value) -> Value {
    write_line(machine, value, label, Some(Style::default()))
}

/// `raw_display(value, label)`. An absent label is `undefined`.
pub extern "C" fn raw_display(machine: &Machine, value: Value, label: Value) -> Value {
    write_line(machine, value, label, None)
}

/// `display_list(value, label)`. An absent label is `undefined`.
pub extern "C" fn display_list(machine: &Machine, value: Value, label: Value) -> Value {
    write_line(machine, value, label, Some(Style { lists: true, ..Style::default() }))
}

/// `draw_data(value)`, which shows its boxes as text, and lets the host draw them.
pub extern "C" fn draw_data(machine: &Machine, value: Value) -> Value {
    machine.reach_outside();
    attempt(machine, |machine| {
        let line = labelled(machine, value, Value::UNDEFINED, Some(Style::default()))? + "\n";
        machine.host().draw(&line).map_err(Cause::Output)?;
        machine.host().request(&Request::new(machine, b"draw data", [value, Value::UNDEFINED]))
    });
    value
}

/// `$host(name, first, second)`, by which a built-in module asks something of the host. One request
/// is for the heap instead.
pub extern "C" fn host(mut machine: Books<'_>, name: Value, first: Value, second: Value) -> Value {
    machine.reach_outside();
    let name = Request::name_in(name);
    if name == b"expect bytes" {
        machine.expect(first.float() as usize);
        return first;
    }
    let request = Request::new(&machine, name, [first, second]);
    Value::number(attempt(&*machine, |machine| machine.host().request(&request)))
}

/// `error(value, label)`. An absent label is `undefined`.
pub extern "C" fn error(machine: &Machine, value: Value, label: Value) -> Value {
    let text = attempt(machine, |machine| labelled(machine, value, label, Some(Style::default())));
    machine.stop(Cause::Error(text))
}

/// `prompt(question)`.
pub extern "C" fn prompt(machine: &mut Machine, question: Value) -> Value {
    machine.reach_outside();
    attempt(machine, |machine| -> Result<Value, Cause> {
        let host = machine.host();
        let question = print::raw(machine, host, question)?;
        let answer = host.prompt(&question);
        machine.poll()?;
        Ok(answer.map_or(Ok(Value::NULL), |line| machine.string_from_text(&line))?)
    })
}

/// `get_time()`.
pub extern "C" fn get_time(machine: &Machine) -> Value {
    machine.reach_outside();
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    Value::number(elapsed.as_millis() as f64)
}

/// `math_random()`.
pub extern "C" fn random(mut machine: Books<'_>) -> Value {
    machine.reach_outside();
    Value::number(machine.random().f64())
}

/// `Number(value)`, which is what the `math_` functions make of their arguments.
pub extern "C" fn to_number(machine: &Machine, value: Value) -> Value {
    Value::number(match value.kind() {
        Kind::Number => value.float(),
        Kind::Null | Kind::False => 0.0,
        Kind::True => 1.0,
        // The text of a longer array has a comma.
        Kind::Array if Indexable::of(value).len() > 1 => f64::NAN,
        Kind::String | Kind::Array => {
            number::from_text(&attempt(machine, |m| print::raw(m, m.host(), value)))
        }
        Kind::Undefined | Kind::Function | Kind::Pair | Kind::Record => f64::NAN,
    })
}

/// `math_hypot` of the elements of an array.
pub extern "C" fn hypot(machine: &Machine, array: Value) -> Value {
    let numbers: Vec<f64> =
        to_expand(machine, array).elements().map(|x| to_number(machine, x).float()).collect();
    Value::number(arithmetic::hypot(&numbers))
}

/// `parse(program)`.
pub extern "C" fn parse(machine: &mut Machine, program: Value) -> Value {
    read_program(machine, program, |host, text| host.parse(text))
}

/// `tokenize(program)`.
pub extern "C" fn tokenize(machine: &mut Machine, program: Value) -> Value {
    read_program(machine, program, |host, text| host.tokenize(text))
}

fn read_program(
    machine: &mut Machine,
    program: Value,
    read: fn(&mut dyn Host, &[u16]) -> Result<Tree, String>,
) -> Value {
    let work = |machine: &mut Machine| -> Result<Value, Cause> {
        let tree = read(machine.host(), &string::to_units(program)).map_err(Cause::Complaint)?;
        machine.counts.add_tree(&tree);
        Ok(build_tree(machine, &tree)?)
    };
    attempt(machine, |machine| machine.on_host_stack(work))
}

fn build_tree(machine: &mut Machine, tree: &Tree) -> Result<Value, Limit> {
    match tree {
        Tree::Null => Ok(Value::NULL),
        Tree::Boolean(boolean) => Ok(Value::boolean(*boolean)),
        Tree::Number(number) => Ok(Value::number(*number)),
        Tree::String(units) => Units::with(units, |units| machine.string(units)),
        Tree::List(items) => items.iter().try_rfold(Value::NULL, |tail, item| {
            let head = build_tree(machine, item)?;
            machine.heap.pair(head, tail)
        }),
    }
}

/// `{}`.
pub extern "C" fn record_empty(machine: &mut Machine) -> Value {
    attempt(machine, |machine| record::new(&mut machine.heap, &[]))
}

/// A copy of `record` in which the literal `key` has `value`.
pub extern "C" fn record_with(
    machine: &mut Machine,
    record: Value,
    key: Value,
    value: Value,
) -> Value {
    attempt(machine, |machine| record::with(&mut machine.heap, record, key, value))
}

/// A copy of `record` without the literal `key`.
pub extern "C" fn record_without(machine: &mut Machine, record: Value, key: Value) -> Value {
    attempt(machine, |machine| record::without(&mut machine.heap, record, key))
}

/// The value of the literal `key` in `record`, or `undefined`. It cannot fail.
pub extern "C" fn record_field(_: &Machine, record: Value, key: Value) -> Value {
    record::get(record, key)
}
