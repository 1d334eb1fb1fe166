//! What to say of a failed cast: what was needed, what came, who promised otherwise and what to do.

use std::collections::HashMap;

use castoff_check::LibraryCall;
use castoff_core::{Cast, CastKind, Kinds, Primitive, Program, Shape, Strings, Target};
use castoff_runtime::{Arity, Described, Kind};
use castoff_source::words::counted;
use castoff_source::{Chapter, Diagnostic, Sources, Span};

use super::Explainer;
use super::blame::Suppliers;
use super::library::with_advice;

/// A target that leaves out no more kinds than this is put in terms of what it leaves out.
const FEW_KINDS: u32 = 3;

pub(super) const NO_RETURN: &str =
    "a function that reaches its end without `return` gives `undefined`";

/// The targets that have literals in them, as text. A literal means nothing without its program,
/// and at a prompt that may be long gone.
#[derive(Default)]
pub(crate) struct Expectations {
    texts: HashMap<(Span, CastKind), String>,
    pub(super) suppliers: Suppliers,
    pub(super) library_calls: HashMap<Span, LibraryCall>,
}

impl Expectations {
    pub fn add(&mut self, program: &Program, sources: &Sources) {
        self.suppliers.add(program);
        self.library_calls.extend(castoff_check::library_calls(program, sources));
        for cast in program.casts.values() {
            if matches!(&cast.target, Target::Shape(shape) if !shape.literals.is_empty()) {
                let text = format!("`{}`", cast.target.display(&program.strings));
                self.texts.insert((cast.span, cast.kind), text);
            }
        }
    }
}

impl Explainer<'_> {
    /// `other` is the left operand of a right one, or the argument count of a callee.
    pub(super) fn failed_cast(
        &self,
        cast: &Cast,
        place: Option<Span>,
        value: &Described,
        other: &Described,
    ) -> Diagnostic {
        let mut error = match value.function {
            Some((function, arity)) if cast.target == Target::Callable => {
                self.wrong_count(cast, self.functions[function as usize], arity, &other.text)
            }
            _ => {
                let message = format!("{}, but got {}", self.need(cast, other), the(value));
                let help =
                    help(cast, self.sources.text(cast.span), value, other).map(str::to_owned);
                Diagnostic { help, ..Diagnostic::error(None, message) }
            }
        };
        let line = |span| self.sources.position(span).line;
        if self.sources.is_library(cast.span) {
            return self.inside_library(error, cast, place, [value, other]);
        }
        // The usual cure for a string is likelier than another order.
        let has_cure = value.kind == Kind::String && error.help.is_some();
        if let CastKind::Operand(_, index) = cast.kind
            && !has_cure
        {
            let mut call = self.library_call(Some(cast.blame)).cloned();
            if let Some(arguments) = call.as_mut().and_then(|call| call.arguments.as_mut()) {
                arguments[index as usize] = Kinds::from(value.kind);
            }
            error = with_advice(error, call.as_ref());
        }
        if line(cast.span) == line(cast.blame) {
            error.span = Some(cast.span);
        } else {
            error.span = Some(cast.blame);
            error = error.with_label(cast.span, format!("this is {}", the(value)));
        }
        match cast.promise.filter(|promise| !self.sources.is_library(promise.span)) {
            Some(promise) => error.with_label(promise.span, "this annotation promised otherwise"),
            None => error,
        }
    }

    /// What a cast lets through.
    pub(super) fn expected(&self, cast: &Cast, left: &Described) -> String {
        match &cast.target {
            Target::Shape(shape) if shape.literals.is_empty() => in_words(&cast.target),
            Target::Shape(_) => self.expectations.texts[&(cast.span, cast.kind)].clone(),
            Target::Callable => "a function".to_owned(),
            Target::LikeLeft if left.kind == Kind::Number => "a number".to_owned(),
            Target::LikeLeft => "a string".to_owned(),
        }
    }

    fn need(&self, cast: &Cast, left: &Described) -> String {
        let expected = self.expected(cast, left);
        let subject = match cast.kind {
            CastKind::Operand(Primitive::ArrayGet | Primitive::ArraySet, 0) => "indexing needs",
            CastKind::Operand(Primitive::ArrayGet | Primitive::ArraySet, _) => {
                "an array index must be"
            }
            CastKind::Operand(primitive, index) => {
                let like = if cast.target == Target::LikeLeft { ", as on its left" } else { "" };
                let (name, position) = (primitive.describe().name, position(primitive, index));
                return format!("`{name}` needs {expected}{position}{like}");
            }
            CastKind::Condition => "a condition needs",
            CastKind::Callee => "a call needs",
            CastKind::Spread => "`...` needs",
            CastKind::As => "`as` needs",
            CastKind::Parameter if self.sources.is_library(cast.span) => "an argument must be",
            CastKind::Parameter => &format!("`{}` must be", self.sources.text(cast.span)),
            CastKind::Initialiser => "this initialiser must be",
            CastKind::Assignment => "the assigned value must be",
            CastKind::Result => "the function's result must be",
            CastKind::Read => "this value must be",
        };
        format!("{subject} {expected}")
    }

    fn wrong_count(&self, cast: &Cast, function: Span, arity: Arity, count: &str) -> Diagnostic {
        let callee = self.sources.text(cast.span);
        let is_name = callee.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '$'));
        let callee = if is_name && !self.sources.is_library(cast.span) {
            format!("`{callee}`")
        } else {
            "the function".to_owned()
        };
        let message = format!("{callee} {}, but got {count}", takes(arity));
        let advice = |count| castoff_check::advice_for_call(self.sources, function, count);
        let help = count.parse().ok().and_then(advice);
        let error = Diagnostic { help, ..Diagnostic::error(None, message) };
        if !self.sources.is_library(function) {
            error.with_label(function, "it is defined here")
        } else {
            error
        }
    }
}

/// A phrase such as "takes 2 arguments".
pub(super) fn takes(Arity { required, rest }: Arity) -> String {
    let least = if rest { "at least " } else { "" };
    format!("takes {least}{}", counted(required as usize, "argument"))
}

/// Which operand of a primitive is meant, if it can have more than one.
fn position(primitive: Primitive, index: u32) -> String {
    let description = primitive.describe();
    let is_operator = description.name.chars().all(|c| "+-*/%<>=!".contains(c));
    match index {
        _ if description.arity.most == 1 => String::new(),
        0 if is_operator => " on its left".to_owned(),
        _ if is_operator => " on its right".to_owned(),
        _ => format!(" as argument {}", index + 1),
    }
}

/// A target with no literals, such as "a number or a string".
fn in_words(target: &Target) -> String {
    let with_article = |kind: &str| match kind {
        "true" | "false" | "null" | "undefined" => kind.to_owned(),
        "never" => "no value at all".to_owned(),
        "array" => "an array".to_owned(),
        _ => format!("a {kind}"),
    };
    let listed = |target: &Target| {
        let kinds = target.display(&Strings::default()).to_string();
        kinds.split(" | ").map(with_article).collect::<Vec<_>>().join(" or ")
    };
    match target {
        Target::Shape(shape) if !shape.pairs && (!shape.kinds).bits().count_ones() <= FEW_KINDS => {
            format!("anything but {}", listed(&Target::Shape(Shape::of(!shape.kinds))))
        }
        _ => listed(target),
    }
}

/// A value, such as `the string "3"`.
pub(super) fn the(value: &Described) -> String {
    let noun = match value.kind {
        Kind::Undefined | Kind::Null | Kind::True | Kind::False => return value.text.clone(),
        Kind::Number => "number",
        Kind::String => "string",
        Kind::Function => "function",
        Kind::Pair => "pair",
        Kind::Array => "array",
        // What a module makes says itself what it is.
        Kind::Record if !value.text.starts_with('{') => return value.text.clone(),
        Kind::Record => "record",
    };
    format!("the {noun} {}", value.text)
}

/// The usual reason for which the expression `text` is `undefined`. The `}` of a function stands for
/// the result that it gives there.
fn why_undefined(text: &str) -> Option<&'static str> {
    let callee = text.split_once('(').filter(|_| text.ends_with(')')).map(|call| call.0.trim_end());
    match callee {
        Some("char_at") => Some("`char_at` gives `undefined` past the end of the string"),
        Some(name) if castoff_check::library_names(Chapter::Four).contains(&name) => None,
        Some(name) if !name.contains(char::is_whitespace) => Some(NO_RETURN),
        _ if text.ends_with(']') => Some("an element that was never assigned is `undefined`"),
        _ => (text == "}").then_some(NO_RETURN),
    }
}

/// The usual cure, if the mistake is a usual one. `text` is the expression that gave the value.
fn help(cast: &Cast, text: &str, value: &Described, left: &Described) -> Option<&'static str> {
    let wanted = match &cast.target {
        Target::Shape(shape) if shape.pairs && value.kind == Kind::Null => {
            return Some("`is_null(xs)` tells whether a list has ended");
        }
        Target::Shape(shape) => shape.kinds,
        Target::LikeLeft if left.kind == Kind::Number => Kinds::NUMBER,
        Target::LikeLeft => Kinds::STRING,
        Target::Callable => Kinds::FUNCTION,
    };
    let joins = matches!(cast.kind, CastKind::Operand(Primitive::Add, 1));
    let is_numeral = value.text.trim_matches('"').parse::<i64>().is_ok();
    Some(match value.kind {
        _ if matches!(cast.kind, CastKind::Operand(Primitive::Equal | Primitive::NotEqual, _)) => {
            "before Source §3, `===` and `!==` compare only two numbers or two strings"
        }
        Kind::Undefined => return why_undefined(text),
        Kind::Function if !wanted.contains(Kinds::FUNCTION) => "perhaps you meant to call it",
        Kind::String if wanted == Kinds::NUMBER && is_numeral => {
            "`parse_int(s, 10)` turns a string into a number"
        }
        Kind::String if joins => "`stringify(x)` turns the number into a string",
        Kind::String if wanted == Kinds::INDEXABLE => {
            "`char_at(s, i)` gives a character of a string"
        }
        _ if wanted == Kinds::STRING => "`stringify(x)` turns any value into a string",
        _ if cast.kind == CastKind::Condition => "compare it with something, as in `x !== 0`",
        _ => return None,
    })
}
