//! Writing random programs for deep casts: values that cross annotations, and are then read,
//! written and called through any of their names.
//!
//! A wrong value may lie anywhere: inside data, behind a function, in an argument or in a write.
//! It goes through `id`, which hides it from the static check and not from an analysis. In half of
//! the programs every other value does too. In the rest, typed code hands its values straight to
//! typed code. A function calls only what it is given, which has a smaller type, so a program ends.
//!
//! Such a program shows only that all configurations agree. A [`Script`] is simpler, and an
//! [`oracle`] knows what it must do.

mod author;
mod describe;
mod model;
mod oracle;
mod passage;
mod script;
mod types;

use std::fmt;

use castoff::source::Chapter;
use fastrand::Rng;

pub use self::script::{Prediction, Script};
use crate::harness::{DEEP, EXTENDED};
use crate::tree::{Node, annotation, block, expression, frame, holes, statement, text};
use crate::{Generated, Style, generate};

const PRELUDE: &str = "const id = x => x;\nlet turn = 0;\n\
    function later() {\nturn = turn + 1;\nreturn turn % 3 === 0;\n}\n";

#[derive(Clone, PartialEq)]
enum Type {
    Number,
    String,
    Any,
    Pair(Box<[Type; 2]>),
    /// `Pair<"a", A> | Pair<"b", B>`.
    Tagged(Box<[Type; 2]>),
    Optional(Box<Type>),
    /// A union of two intersections, which adds only `false` to the values of its type.
    Roundabout(Box<Type>),
    List(Box<Type>),
    Array(Box<Type>),
    Stream(Box<Type>),
    /// A record with the one field `f`.
    Record(Box<Type>),
    Function(Vec<Type>, Box<Type>),
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number => f.write_str("number"),
            Self::String => f.write_str("string"),
            Self::Any => f.write_str("any"),
            Self::Pair(parts) => write!(f, "Pair<{}, {}>", parts[0], parts[1]),
            Self::Tagged(cases) => {
                write!(f, "(Pair<\"a\", {}> | Pair<\"b\", {}>)", cases[0], cases[1])
            }
            Self::Optional(inner) => write!(f, "({inner} | undefined)"),
            Self::Roundabout(inner) => {
                write!(f, "((boolean & Not<true>) | ({inner} & Not<boolean>))")
            }
            Self::List(element) => write!(f, "List<{element}>"),
            Self::Array(element) => write!(f, "{element}[]"),
            Self::Stream(element) => write!(f, "Stream<{element}>"),
            Self::Record(field) => write!(f, "{{ f: {field} }}"),
            Self::Function(parameters, result) => {
                let parameters = parameters.iter().enumerate().map(|(i, ty)| format!("x{i}: {ty}"));
                write!(f, "(({}) => {result})", parameters.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

struct Generator {
    rng: Rng,
    /// How many values in a thousand are wrong.
    mistakes: u32,
    /// Whether all values go through `id`, or only some.
    hides_all: bool,
    /// The names whose values may be shared, and the index of the first that may also be used.
    scope: Vec<(String, Type)>,
    usable: usize,
    names: u32,
}

/// The script that a campaign on deep casts uses for a seed, as it does for two in three.
pub fn deep_script(seed: u64) -> Option<Script> {
    (!seed.is_multiple_of(3)).then(|| Script::of(seed))
}

/// The program that it uses for any other seed. One in four is an ordinary program with many
/// annotations.
pub fn deep_program(seed: u64) -> Generated {
    if !seed.is_multiple_of(4) {
        return generate_deep(seed, [0, 15, 40, 100][Rng::with_seed(!seed).usize(..4)]);
    }
    let style = Style { annotations: 90, imports: false, ..Style::of(seed) };
    let Generated { chapter, body } = generate(seed, style);
    Generated { chapter, body: frame(format!("#{DEEP}"), [body]) }
}

/// The program of a seed, in which about so many values in a thousand are wrong. With none, it
/// runs to its end.
pub fn generate_deep(seed: u64, mistakes: u32) -> Generated {
    let mut rng = Rng::with_seed(seed);
    let hides_all = rng.bool();
    let mut generator =
        Generator { rng, mistakes, hides_all, scope: Vec::new(), usable: 0, names: 0 };
    let count = generator.rng.usize(3..8);
    let body: Vec<_> = (0..count).flat_map(|_| generator.statements()).collect();
    let body = frame(format!("{EXTENDED}{DEEP}{PRELUDE}#"), [block(body)]);
    Generated { chapter: Chapter::Four, body }
}

fn hidden(value: Node) -> Node {
    expression("id(#)", [value])
}

impl Generator {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn ty(&mut self, depth: u32) -> Type {
        let mut inner = || self.ty(depth.saturating_sub(1));
        if depth == 0 {
            return [Type::Number, Type::Number, Type::String, Type::Any][self.rng.usize(..4)]
                .clone();
        }
        let (first, second) = (inner(), inner());
        match self.rng.u32(..13) {
            0 => Type::Pair([first, second].into()),
            1 => Type::Tagged([first, second].into()),
            2 => Type::Optional(first.into()),
            3 | 4 => Type::List(first.into()),
            5 => Type::Array(first.into()),
            6 => Type::Stream(first.into()),
            7 => Type::Record(first.into()),
            8 => Type::Function(Vec::new(), first.into()),
            9 | 10 => Type::Function(vec![first], second.into()),
            11 => Type::Roundabout(first.into()),
            _ => first,
        }
    }

    /// The type of an earlier name, or a new one.
    fn wanted(&mut self) -> Type {
        let depth = self.rng.u32(1..4);
        match self.rng.choice(&self.scope).filter(|_| self.rng.bool()) {
            Some((_, ty)) => ty.clone(),
            None => self.ty(depth),
        }
    }

    /// What stands before the brackets round a value that is passed on: `id`, or nothing.
    fn veil(&mut self) -> &'static str {
        if self.hides_all || self.rng.u32(..6) == 0 { "id" } else { "" }
    }

    fn veiled(&mut self, value: Node) -> Node {
        expression(format!("{}(#)", self.veil()), [value])
    }

    fn passed(&mut self, ty: &Type) -> Node {
        let value = self.value(ty);
        self.veiled(value)
    }

    fn maybe(&mut self, written: String) -> Node {
        annotation(if self.rng.u32(..4) > 0 { written } else { String::new() })
    }

    fn statements(&mut self) -> Vec<Node> {
        let (name, ty) = (self.name(), self.wanted());
        let (value, written) = (self.passed(&ty), self.maybe(format!(": {ty}")));
        let mut statements = vec![match self.rng.u32(..6) {
            0 => statement(format!("const {name} = ##;"), [value, annotation(format!(" as {ty}"))]),
            1 => {
                let next = self.passed(&ty);
                statement(format!("let {name}# = #;\n{name} =\n#;"), [written, value, next])
            }
            2 | 3 => self.declaration(&name, &ty, value),
            _ => statement(format!("const {name}# = #;"), [written, value]),
        }];
        self.scope.push((name, ty));
        statements.extend((0..self.rng.usize(1..3)).map(|_| self.exercise()));
        statements
    }

    /// A function that is given `value`, and whose result is called `name`. One in three is generic.
    fn declaration(&mut self, name: &str, ty: &Type, value: Node) -> Node {
        let (generic, written) = match self.rng.u32(..3) {
            0 => ("<T>", ty.to_string().replace("number", "T")),
            _ => ("", ty.to_string()),
        };
        let [given, result] = [(); 2].map(|()| self.maybe(format!(": {written}")));
        let parameter = self.name();
        let body = self.inside(&[(parameter.clone(), ty.clone())], Self::exercise);
        let (same, itself) = (format!("{}({parameter})", self.veil()), self.veil());
        let back = match self.rng.bool() {
            true => same,
            false => format!("n === 0 ? {same} : {itself}(f{name})({same}, n - 1)"),
        };
        let heading = format!("function f{name}#({parameter}#, n)#");
        let template =
            format!("{heading} {{\n#\nreturn {back};\n}}\nconst {name} = f{name}(\n#, 2);");
        statement(template, [annotation(generic), given, result, body, value])
    }

    /// Makes the body of a function, in which only its parameters are used.
    fn inside(
        &mut self,
        parameters: &[(String, Type)],
        make: impl FnOnce(&mut Self) -> Node,
    ) -> Node {
        let (length, usable) = (self.scope.len(), self.usable);
        self.usable = length;
        self.scope.extend_from_slice(parameters);
        let made = make(self);
        self.scope.truncate(length);
        self.usable = usable;
        made
    }

    fn value(&mut self, ty: &Type) -> Node {
        if self.rng.u32(..1000) < self.mistakes {
            let wrong = ["true", "undefined", "\"w\"", "7", "pair(\"b\", null)", "[1, 2, 3]", "{}"];
            let wrong = text(wrong[self.rng.usize(..wrong.len())]);
            return match self.rng.bool() {
                true => expression("later() ? # : #", [hidden(wrong), hidden(self.right(ty))]),
                false => hidden(wrong),
            };
        }
        let same = self.scope.iter().filter(|(_, other)| other == ty).collect::<Vec<_>>();
        let value = match self.rng.choice(same).filter(|_| self.rng.bool()) {
            Some((name, _)) => self.veiled(text(name.clone())),
            None => self.right(ty),
        };
        // No analysis knows that this element is there.
        if self.rng.u32(..12) == 0 { expression("[#][turn % 1]", [value]) } else { value }
    }

    fn right(&mut self, ty: &Type) -> Node {
        match ty {
            Type::Number | Type::Any => text(self.rng.u32(..9).to_string()),
            Type::String => text("\"s\""),
            Type::Pair(parts) => {
                expression("pair(#, #)", parts.each_ref().map(|it| self.value(it)))
            }
            Type::Tagged(cases) => {
                let case = self.rng.usize(..2);
                expression(format!("pair(\"{}\", #)", ["a", "b"][case]), [self.value(&cases[case])])
            }
            Type::Optional(_) if self.rng.u32(..4) == 0 => text("undefined"),
            Type::Optional(inner) | Type::Roundabout(inner) => self.value(inner),
            Type::List(element) | Type::Array(element) | Type::Stream(element) => {
                let elements: Vec<_> =
                    (0..self.rng.usize(1..3)).map(|_| self.value(element)).collect();
                let holes = holes(elements.len());
                let template = match ty {
                    Type::List(_) => format!("list({holes})"),
                    Type::Array(_) => format!("[{holes}]"),
                    _ => format!("stream({holes})"),
                };
                expression(template, elements)
            }
            Type::Record(field) => expression("({ f: # })", [self.value(field)]),
            Type::Function(parameters, result) => {
                let named: Vec<_> = parameters.iter().map(|ty| (self.name(), ty.clone())).collect();
                let names: Vec<_> = named.iter().map(|(name, _)| name.as_str()).collect();
                self.inside(&named, |this| {
                    let parts = [this.exercise(), this.value(result)];
                    expression(format!("({}) => {{\n#\nreturn #;\n}}", names.join(", ")), parts)
                })
            }
        }
    }

    /// A statement that does something with a name, if there is one.
    fn exercise(&mut self) -> Node {
        match self.rng.choice(&self.scope[self.usable..]).cloned() {
            Some((name, ty)) => {
                let value = self.veiled(text(name));
                self.handle(value, &ty)
            }
            None => statement("later();", []),
        }
    }

    fn handle(&mut self, value: Node, ty: &Type) -> Node {
        let (name, writes) = (self.name(), self.rng.u32(..3) == 0);
        let here = || text(&name);
        let part = |template| expression(template, [here()]);
        let rest = match ty {
            Type::Pair(parts) if writes => {
                statement("set_tail(#, #);", [here(), self.value(&parts[1])])
            }
            Type::Pair(parts) => self.handle(part("head(#)"), &parts[0]),
            Type::Tagged(cases) => {
                let arms = cases.each_ref().map(|case| match writes {
                    true => statement("set_tail(#, #);", [here(), self.value(case)]),
                    false => self.handle(part("tail(#)"), case),
                });
                statement(format!("if (head({name}) === \"a\") {{\n#\n}} else {{\n#\n}}"), arms)
            }
            Type::Optional(inner) => {
                let template = format!("if ({name} !== undefined) {{\n#\n}}");
                statement(template, [self.handle(here(), inner)])
            }
            Type::Roundabout(inner) => self.handle(here(), inner),
            Type::List(element) if writes => {
                statement("set_head(#, #);", [here(), self.value(element)])
            }
            Type::List(element) => self.handle(part("head(reverse(#))"), element),
            Type::Array(element) if writes => {
                let index = text(self.rng.u32(..4).to_string());
                statement("#[#] = #;", [here(), index, self.value(element)])
            }
            Type::Array(element) => self.handle(part("#[0]"), element),
            Type::Stream(element) => self.handle(part("head(reverse(stream_to_list(#)))"), element),
            Type::Record(field) => self.handle(part("#.f"), field),
            Type::Function(_, _) if self.rng.u32(..6) == 0 => {
                let other = hidden(self.value(ty));
                statement(format!("display(list(arity({name}), {name} === #));"), [other])
            }
            Type::Function(parameters, result) => {
                let arguments: Vec<_> = parameters.iter().map(|it| self.passed(it)).collect();
                let holes = holes(arguments.len());
                let call = match self.rng.u32(..6) {
                    0 => format!("apply_in_underlying_javascript({name}, list({holes}))"),
                    1 if arguments.len() == 1 => format!("head(map({name}, list(#)))"),
                    _ => format!("{name}({holes})"),
                };
                self.handle(expression(call, arguments), result)
            }
            Type::Number | Type::String | Type::Any => {
                statement(format!("display(is_function({name}) ? 0 : {name});"), [])
            }
        };
        let is_typed = !self.hides_all && self.rng.bool();
        let written = annotation(if is_typed { format!(": {ty}") } else { String::new() });
        statement(format!("{{\nconst {name}# = #;\n#\n}}"), [written, value, rest])
    }
}
