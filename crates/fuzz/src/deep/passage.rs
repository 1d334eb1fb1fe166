//! A step of a script in which a value passes through a small function that hides nothing.
//!
//! The other steps send each value through `id`, so only an analysis of the whole program can
//! remove their casts. Here typed code meets typed code, and annotations alone may prove a cast:
//!
//! ```js
//! function fv7(x: List<number[]>): unknown[] { return head(tail(x)); } const v7: unknown[] = fv7(v6);
//! ```
//!
//! To the oracle it is always the same: a cast, some reads, an action, and another cast.

use super::script::{Name, Operand};
use super::types::{Type, joined};

#[derive(Clone, Debug)]
pub struct Passage {
    pub argument: Name,
    /// If it is `any`, the parameter has no annotation. The same holds for the result.
    pub parameter: Type,
    /// The way from the parameter to the part that the action is on.
    pub path: Vec<Access>,
    pub action: Action,
    pub result: Type,
    pub spelling: Spelling,
}

/// One link of a path.
#[derive(Clone, Copy, Debug)]
pub enum Access {
    Head,
    Tail,
    Element(usize),
    Field(&'static str),
    /// A call of `id`, after which nothing is known of the type.
    Hide,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Returns the part.
    Return,
    /// Returns `pair(part, null)`.
    InPair,
    /// Returns `[part]`.
    InArray,
    /// Returns `{ f: part }`.
    InRecord,
    /// Returns what the part gives for these arguments.
    Call(Vec<Operand>),
    /// Writes to the part, and returns the parameter.
    Write(Access, Operand),
}

/// Choices that change the text of a passage and not what it does.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub route: Route,
    /// Whether the result's type is declared as an alias. That of a list is recursive.
    pub has_alias: bool,
    /// Whether the function has a type parameter in the place of each `any`.
    pub is_generic: bool,
}

/// Where the value first meets the result's type.
#[derive(Clone, Copy, Debug)]
pub enum Route {
    Result,
    Initialiser,
    Assignment,
    Assertion,
    /// The parameter of a second function.
    Argument,
    /// The result of a closure.
    Closure,
}

impl Route {
    pub const ALL: [Self; 6] = [
        Self::Result,
        Self::Initialiser,
        Self::Assignment,
        Self::Assertion,
        Self::Argument,
        Self::Closure,
    ];
}

impl Access {
    fn text(self, from: &str) -> String {
        match self {
            Self::Head => format!("head({from})"),
            Self::Tail => format!("tail({from})"),
            Self::Element(index) => format!("{from}[{index}]"),
            Self::Field(field) => format!("{from}.{field}"),
            Self::Hide => format!("id({from})"),
        }
    }
}

impl Passage {
    /// It as one line, which declares the constant `name`.
    pub fn text(&self, name: Name) -> String {
        let (alias, result) = match &self.result {
            Type::List(element) if self.spelling.has_alias => {
                (format!("type T{name} = null | Pair<{element}, T{name}>; "), format!("T{name}"))
            }
            ty if self.spelling.has_alias => (format!("type T{name} = {ty}; "), format!("T{name}")),
            ty => (String::new(), ty.to_string()),
        };
        let annotation = |ty: &str| if ty == "any" { String::new() } else { format!(": {ty}") };
        let declared = annotation(&result);
        let (generic, any) = if self.spelling.is_generic { ("<A>", "A") } else { ("", "any") };
        let [parameter, result] =
            [self.parameter.to_string(), result].map(|it| it.replace("any", any));
        let (given, wanted) = (annotation(&parameter), annotation(&result));
        let (effect, value) = self.effect_and_value();
        let ending = match self.spelling.route {
            Route::Result => format!("return {value};"),
            Route::Initialiser => format!("const y{wanted} = {value}; return y;"),
            Route::Assignment => format!("let y{wanted} = {value}; y = y; return y;"),
            Route::Assertion => format!("return {value} as {result};"),
            Route::Argument => {
                format!("function g(y{wanted}){wanted} {{ return y; }} return g({value});")
            }
            Route::Closure => format!("const g = (){wanted} => ({value}); return g();"),
        };
        let function =
            format!("function f{name}{generic}(x{given}){wanted} {{ {effect}{ending} }}");
        format!("{alias}{function} const {name}{declared} = f{name}({});", self.argument)
    }

    /// The statement that the function starts with, if any, and the expression that it returns.
    fn effect_and_value(&self) -> (String, String) {
        let part = self.path.iter().fold("x".to_owned(), |from, access| access.text(&from));
        let value = match &self.action {
            Action::Return => part,
            Action::InPair => format!("pair({part}, null)"),
            Action::InArray => format!("[{part}]"),
            Action::InRecord => format!("{{ f: {part} }}"),
            Action::Call(arguments) => {
                format!("{part}({})", joined(arguments.iter().map(|it| format!("id({it})")), ", "))
            }
            Action::Write(access, value) => {
                let write = match access {
                    Access::Head => format!("set_head({part}, id({value})); "),
                    Access::Tail => format!("set_tail({part}, id({value})); "),
                    _ => format!("{} = id({value}); ", access.text(&part)),
                };
                return (write, "x".to_owned());
            }
        };
        (String::new(), value)
    }
}
