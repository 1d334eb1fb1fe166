//! Tests of the runtime, with Rust standing in for compiled code.

mod heap;
mod primitives;
mod printing;
mod running;

use std::cell::Cell;
use std::io;

use crate::{Cause, Host, Limits, Machine, Stopped, Tree, Value, entry};

/// A host that keeps its output, and parses a program into the list of its words.
#[derive(Default)]
struct Recorder {
    output: String,
}

impl Host for Recorder {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        Ok(())
    }

    fn prompt(&mut self, _: &str) -> Option<String> {
        None
    }

    fn function_text(&self, _: u32) -> String {
        "x => {\n  return x;\n}".to_owned()
    }

    fn parse(&mut self, program: &[u16]) -> Result<Tree, String> {
        let words = program.split(|&unit| unit == 32).map(|word| Tree::String(word.to_vec()));
        Ok(Tree::List(words.collect()))
    }

    fn tokenize(&mut self, _: &[u16]) -> Result<Tree, String> {
        Err("no tokens".to_owned())
    }
}

type Program = fn(&mut Machine) -> Value;

/// Runs `program` as compiled code would be run, and returns its output and then its value.
fn run_on(machine: &mut Machine, program: Program) -> Result<String, Stopped> {
    thread_local!(static PROGRAM: Cell<Option<Program>> = const { Cell::new(None) });
    extern "C" fn start(machine: *mut Machine) -> Value {
        // SAFETY: the runtime passes the machine that is running.
        PROGRAM.get().unwrap()(unsafe { &mut *machine })
    }
    PROGRAM.set(Some(program));
    let mut host = Recorder::default();
    machine.run(&mut |machine| start(machine), &mut host)?;
    let value = machine.stringify_outcome(&host).unwrap();
    Ok(host.output + &value)
}

fn machine(limits: Limits) -> Machine {
    let mut machine = Machine::new(limits).unwrap();
    machine.reserve_globals(4);
    machine
}

/// What `program` prints, which must be the same under stress.
fn output(program: Program) -> String {
    let [plain, stressed] = [false, true].map(|gc_stress| {
        run_on(&mut machine(Limits { gc_stress, ..Limits::default() }), program).unwrap()
    });
    assert_eq!(plain, stressed);
    plain
}

fn cause(limits: Limits, program: Program) -> Cause {
    run_on(&mut machine(limits), program).unwrap_err().cause
}

/// The check that compiled code makes before it allocates. Only the globals survive it.
fn safepoint(machine: &mut Machine) {
    if machine.heap.nursery.top.plus(2) > machine.heap.nursery.limit {
        entry::collect(machine.into(), 16);
    }
}

fn global(machine: &Machine, index: usize) -> Value {
    machine.globals.plus(index).get()
}

fn set_global(machine: &mut Machine, index: usize, value: Value) {
    machine.globals.plus(index).set(value);
}

fn number(number: impl Into<f64>) -> Value {
    Value::number(number.into())
}

fn text(machine: &mut Machine, text: &str) -> Value {
    machine.string_from_text(text).unwrap()
}

fn pair(machine: &mut Machine, head: Value, tail: Value) -> Value {
    machine.heap.pair(head, tail).unwrap()
}

fn array(machine: &mut Machine, elements: &[Value]) -> Value {
    crate::array::Array::new(&mut machine.heap, elements).unwrap().0
}

fn list(machine: &mut Machine, elements: &[Value]) -> Value {
    elements.iter().rfold(Value::NULL, |tail, &head| pair(machine, head, tail))
}
