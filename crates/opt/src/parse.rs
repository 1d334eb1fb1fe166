//! Reading the text form of a module, so that a pass can be tested on a few lines of it.
//!
//! ```
//! let text = "\
//! f0 double -> number {
//! b0(v0: number):
//!     v1: number = Add<Float>(v0, v0)
//!     return v1
//! }
//!
//! ";
//! let module: castoff_opt::Module = text.parse()?;
//! assert_eq!(module.to_string(), text);
//! # Ok::<(), castoff_opt::ParseError>(())
//! ```
//!
//! Functions, blocks and values keep their numbers, so printing what was read gives the same text.
//! A line that starts with `//` is a comment. A function whose name starts with `top_level` is a
//! step, and one whose name ends in `.general` is a general entry.
//!
//! The text does not say everything. It has no table of sites or checks, no field's name, no entry
//! for a closure, and no range for a number that is not an integer. So the module that is read suits
//! the passes, and not the code generator.

mod op;

use std::str::FromStr;

use castoff_core::Kinds;
use cranelift_entity::EntityRef;

use crate::ir::{
    Arguments, Block, BlockData, Closure, Convention, End, FuncId, Function, Module, Value,
};
use crate::memory::{Class, Format, Width};
use crate::op::{Callee, Constant, Op};
use crate::{Range, Repr, Ty};

/// The highest number of a function, a block or a value. Room is made for all below it.
const HIGHEST_NUMBER: u32 = 1 << 20;

/// Why a text is not a module.
#[derive(Debug)]
#[non_exhaustive]
pub struct ParseError {
    /// The line, counted from 1.
    pub line: usize,
    /// What is wrong with it.
    pub message: String,
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ParseError {}

type Parsed<T> = Result<T, String>;

fn expected(what: &str, found: &str) -> String {
    format!("expected {what}, but found `{found}`")
}

impl FromStr for Module {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let lines = (1..).zip(text.lines().map(str::trim));
        let lines: Vec<_> =
            lines.filter(|(_, it)| !it.is_empty() && !it.starts_with("//")).collect();
        let mut module = Self::default();
        for lines in lines.split_inclusive(|&(_, text)| text == "}") {
            let at = |line| move |message| ParseError { line, message };
            let [(first, header), body @ .., (last, "}")] = lines else {
                return Err(at(lines[0].0)("expected a function that ends with `}`".to_owned()));
            };
            let (id, mut reader) = Reader::new(header, body).map_err(at(*first))?;
            for &(line, text) in body {
                reader.line(text).map_err(at(line))?;
            }
            module.define(id, reader.finish().map_err(at(*last))?).map_err(at(*first))?;
        }
        Ok(module)
    }
}

impl Module {
    fn define(&mut self, id: FuncId, function: Function) -> Parsed<()> {
        while !self.functions.is_valid(id) {
            self.functions.push(Function::new(String::new(), Convention::Direct, false));
        }
        if self.functions[id].is_reachable() {
            return Err(format!("{id} is defined twice"));
        }
        if function.name.starts_with("top_level") {
            self.steps.push(id);
        }
        for instruction in function.values.values() {
            let (closure, is_constant) = match instruction.op {
                Op::MakeClosure(closure) => (closure, false),
                Op::Constant(Constant::Closure(closure)) => (closure, true),
                _ => continue,
            };
            let captures = instruction.arguments.len();
            self.closures.insert(closure, Closure { captures, is_constant, entry: None });
        }
        self.functions[id] = function;
        Ok(())
    }
}

/// Reads the lines of one function.
struct Reader {
    function: Function,
    /// The block whose end has yet to be read.
    open: Option<Block>,
}

impl Reader {
    /// Reads `f0 name -> type {`, and makes room for every value and block that the body names.
    fn new(header: &str, body: &[(usize, &str)]) -> Parsed<(FuncId, Self)> {
        let parts = header.strip_suffix(" {").and_then(|it| it.split_once(" -> "));
        let parts = parts.and_then(|(left, result)| Some((left.split_once(' ')?, result)));
        let ((id, name), result) = parts.ok_or_else(|| expected("`f0 name -> type {`", header))?;
        let convention = if name.ends_with(".general") {
            Convention::General { rest: false }
        } else {
            Convention::Direct
        };
        let mut function = Function::new(name.to_owned(), convention, !result.ends_with(" [cold]"));
        function.result = ty(result.trim_end_matches(" [cold]"))?;
        for word in body.iter().flat_map(|(_, line)| line.split(|it: char| !it.is_alphanumeric())) {
            while entity::<Value>("v", word).is_ok_and(|it| !function.values.is_valid(it)) {
                function.add(Op::Parameter, &[], Ty::of(Kinds::UNDEFINED));
            }
            while entity::<Block>("b", word).is_ok_and(|it| !function.blocks.is_valid(it)) {
                function.blocks.push(BlockData::default());
            }
        }
        Ok((entity("f", id)?, Self { function, open: None }))
    }

    fn finish(self) -> Parsed<Function> {
        match self.open {
            Some(block) => Err(format!("{block} has no end")),
            None if self.function.is_reachable() => Ok(self.function),
            None => Err("the function has no block".to_owned()),
        }
    }

    fn line(&mut self, line: &str) -> Parsed<()> {
        match (self.open, line.strip_suffix("):").and_then(|it| it.split_once('('))) {
            (None, Some((label, parameters))) => self.label(entity("b", label)?, parameters)?,
            (None, None) => return Err(expected("a label such as `b0():`", line)),
            (Some(block), Some(_)) => return Err(format!("{block} has no end")),
            (Some(block), None) => match self.end(line)? {
                Some(end) => (self.function.blocks[block].end, self.open) = (end, None),
                None => {
                    let value = self.instruction(line)?;
                    self.function.blocks[block].body.push(value);
                }
            },
        }
        Ok(())
    }

    fn label(&mut self, block: Block, parameters: &str) -> Parsed<()> {
        for parameter in parameters.split_terminator(", ") {
            let (declaration, notes) = split_notes(parameter);
            let value = self.declare(declaration)?;
            self.annotate(value, notes)?;
            self.function.blocks[block].parameters.push(value);
        }
        self.open = Some(block);
        Ok(())
    }

    /// Reads `v1: type`, or just `v1` for a view.
    fn declare(&mut self, text: &str) -> Parsed<Value> {
        let (name, written) = text.split_once(": ").unwrap_or((text, "undefined"));
        let value = entity("v", name)?;
        self.function.values[value].ty = ty(written)?;
        Ok(value)
    }

    fn instruction(&mut self, line: &str) -> Parsed<Value> {
        // The name of a primitive may have ` = ` in it, but does not start like that of a value.
        let (value, text) = match line.split_once(" = ") {
            Some((left, right)) if left.starts_with('v') => (self.declare(left)?, right),
            _ => (self.function.add(Op::Parameter, &[], Ty::of(Kinds::UNDEFINED)), line),
        };
        let (text, notes) = split_notes(text);
        let mut packed = Width::ALL.map(Format::Integers).into_iter().chain([Format::Flags]);
        let packed = packed.find_map(|it| Some((text.strip_suffix(&it.suffix())?, it)));
        let (text, format) = packed.unwrap_or((text, Format::Tagged));
        let (name, arguments) = self.application(text)?;
        let instruction = &mut self.function.values[value];
        (instruction.op, instruction.arguments) = (op::named(name)?, arguments);
        instruction.format = format;
        self.annotate(value, notes)?;
        Ok(value)
    }

    /// Reads what is in square brackets: a class, a form, or that an index is proved.
    fn annotate(&mut self, value: Value, notes: &str) -> Parsed<()> {
        let instruction = &mut self.function.values[value];
        for note in notes.split_whitespace().map(|it| it.trim_matches(['[', ']'])) {
            let forms = [Repr::Float, Repr::Integer, Repr::Unit, Repr::Boolean].into_iter();
            let mut forms = forms.chain(Width::ALL.map(Repr::Element));
            match forms.find(|form| format!("{form:?}") == note) {
                Some(form) => instruction.repr = form,
                None if note == "proved" => instruction.is_in_bounds = true,
                None => instruction.class = Class(number("class", note)?),
            }
        }
        Ok(())
    }

    /// The end of a block, if the line is one.
    fn end(&mut self, line: &str) -> Parsed<Option<End>> {
        let end = if let Some(jump) = line.strip_prefix("jump ") {
            let (target, arguments) = self.application(jump)?;
            End::Jump(entity("b", target)?, arguments)
        } else if line.starts_with("branch ") {
            let [_, test, "?", yes, ":", no] = line.split(' ').collect::<Vec<_>>()[..] else {
                return Err(expected("`branch v0 ? b1 : b2`", line));
            };
            End::Branch(self.operand(test)?, [entity("b", yes)?, entity("b", no)?])
        } else if let Some(result) = line.strip_prefix("return ") {
            End::Return(self.operand(result)?)
        } else if let Some(call) = line.strip_prefix("tail call ") {
            let (name, arguments) = self.application(call)?;
            End::TailCall(callee(name)?, arguments)
        } else if line == "unreachable" {
            End::Unreachable
        } else {
            return Ok(None);
        };
        Ok(Some(end))
    }

    /// Reads `name(operands)`.
    fn application<'t>(&mut self, text: &'t str) -> Parsed<(&'t str, Arguments)> {
        let parts = text.strip_suffix(')').and_then(|it| it.rsplit_once('('));
        let (name, operands) = parts.ok_or_else(|| expected("`name(operands)`", text))?;
        let operands = operands.split_terminator(", ").map(|operand| self.operand(operand));
        Ok((name, operands.collect::<Parsed<_>>()?))
    }

    fn operand(&mut self, text: &str) -> Parsed<Value> {
        let constant = match text {
            "undefined" => Constant::Undefined,
            "uninitialised" => Constant::Uninitialised,
            "null" => Constant::Null,
            _ if let Ok(value) = entity("v", text) => return Ok(value),
            _ if let Ok(id) = entity("string", text) => Constant::String(id),
            _ if let Ok(id) = entity("fn", text) => Constant::Closure(id),
            _ if let Ok(id) = entity("site", text) => Constant::Site(id),
            _ if let Ok(boolean) = text.parse() => Constant::Boolean(boolean),
            _ if let Ok(number) = text.parse() => Constant::number(number),
            _ => return Err(expected("a value or a constant", text)),
        };
        Ok(self.function.constant(constant))
    }
}

/// A text, and the notes in square brackets after it.
fn split_notes(text: &str) -> (&str, &str) {
    text.split_once(" [").unwrap_or((text, ""))
}

/// The 7 of `v7`, where `prefix` is `v`.
fn number(prefix: &str, text: &str) -> Parsed<u32> {
    let digits = text.strip_prefix(prefix).filter(|it| it.bytes().all(|it| it.is_ascii_digit()));
    let number = digits.and_then(|it| it.parse().ok()).filter(|&it| it <= HIGHEST_NUMBER);
    number.ok_or_else(|| expected(&format!("a name such as `{prefix}1`"), text))
}

fn entity<E: EntityRef>(prefix: &str, text: &str) -> Parsed<E> {
    Ok(E::new(number(prefix, text)? as usize))
}

fn callee(text: &str) -> Parsed<Callee> {
    match text {
        "closure" => Ok(Callee::Closure),
        "spread" => Ok(Callee::Spread),
        _ => entity("f", text).map(Callee::Direct),
    }
}

fn ty(text: &str) -> Parsed<Ty> {
    let Some(range) = text.strip_prefix("integer ") else { return kinds(text).map(Ty::of) };
    match range.split_once("..=").map(|(low, high)| (low.parse(), high.parse())) {
        Some((Ok(low), Ok(high))) => Ok(Ty::number(Range::integers(low, high))),
        _ => Err(expected("a range such as `0..=9`", range)),
    }
}

fn kinds(text: &str) -> Parsed<Kinds> {
    let named = |name: &str| {
        let mut all = Kinds::all().iter().chain([Kinds::BOOLEAN, Kinds::all(), Kinds::empty()]);
        all.find(|kinds| kinds.to_string() == name).ok_or_else(|| expected("a kind", name))
    };
    text.split(" | ").map(named).collect()
}

#[cfg(test)]
mod tests {
    use super::Module;

    #[test]
    fn a_mistake_is_reported_with_its_line() {
        for (body, message) in [
            ("return 0", "line 2: expected a label such as `b0():`, but found `return 0`"),
            ("b0(v0: int):", "line 2: expected a kind, but found `int`"),
            ("b0():\nJump()", "line 3: expected an operation, but found `Jump`"),
            ("b0():\nreturn x", "line 3: expected a value or a constant, but found `x`"),
            ("b0():\njump v1()", "line 3: expected a name such as `b1`, but found `v1`"),
            ("b0():\nFence()", "line 4: b0 has no end"),
            ("b0():\nreturn 0\n}\nf0 g -> any {\nb0():\nreturn 0", "line 5: f0 is defined twice"),
        ] {
            let error = format!("f0 f -> any {{\n{body}\n}}").parse::<Module>().unwrap_err();
            assert_eq!(error.to_string(), message);
        }
    }
}
