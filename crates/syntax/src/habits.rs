//! Habits from JavaScript, and their spelling in Source.
//!
//! A habit that one token gives away is replaced by the nearest token of Source, so that parsing
//! goes on and finds the other errors too.
//!
//! For example, `a == b` gets the error "Source has no `==`", and is then parsed as `a === b`.

use castoff_source::Diagnostic;

use crate::ast::{Ast, Expr, ExprId, Name};
use crate::token::{Kind, Text, Token};

/// Reports each habit and restricted word, and replaces the habits.
pub fn replace_habits(text: Text, tokens: &mut Vec<Token>, errors: &mut Vec<Diagnostic>) {
    for index in 0..tokens.len() {
        let Token { kind, span, .. } = tokens[index];
        let word = text.at(span);
        let (before, after) = (tokens.get(index.wrapping_sub(1)), tokens.get(index + 1));
        let is =
            |token: Option<&Token>, kinds: &[Kind]| token.is_some_and(|t| kinds.contains(&t.kind));
        let names_field = is(before, &[Kind::Dot])
            || is(after, &[Kind::Colon]) && is(before, &[Kind::OpenBrace, Kind::Comma]);
        if names_field && word.starts_with(char::is_alphabetic) {
            tokens[index].kind = Kind::Name;
        } else if kind == Kind::Reserved {
            let error = Diagnostic::error(span, format!("Source has no `{word}`"));
            let bounds_a_type = word == "extends"
                && is(tokens.get(index.wrapping_sub(2)), &[Kind::Less, Kind::Comma]);
            errors.push(error.with_help(if bounds_a_type {
                NO_BOUNDS
            } else {
                instead_of_word(word)
            }));
        } else if kind == Kind::Habit {
            let name = assigned_name(tokens, index).map_or("x", |token| text.at(token.span));
            let (replacement, help) = instead_of_habit(word, name);
            errors.push(Diagnostic::error(span, format!("Source has no `{word}`")).with_help(help));
            tokens[index].kind = replacement.unwrap_or(Kind::Habit);
        }
    }
    tokens.retain(|token| token.kind != Kind::Habit);
}

/// The name that the habit at `index` would assign to, unless that is an element or a field.
fn assigned_name(tokens: &[Token], index: usize) -> Option<Token> {
    let is = |at: usize, kinds: &[Kind]| tokens.get(at).is_some_and(|t| kinds.contains(&t.kind));
    let before = index.wrapping_sub(1);
    if is(before, &[Kind::Name, Kind::CloseBracket]) {
        let is_whole = is(before, &[Kind::Name]) && !is(before.wrapping_sub(1), &[Kind::Dot]);
        is_whole.then(|| tokens[before])
    } else {
        let is_whole =
            is(index + 1, &[Kind::Name]) && !is(index + 2, &[Kind::OpenBracket, Kind::Dot]);
        is_whole.then(|| tokens[index + 1])
    }
}

/// The token that stands in for a habit next to `name`, if any does, and what to write.
fn instead_of_habit(habit: &str, name: &str) -> (Option<Kind>, String) {
    let operator = &habit[..1];
    let (kind, help) = match habit {
        "++" | "--" => return (None, format!("write `{name} = {name} {operator} 1`")),
        "+=" => return (Some(Kind::Assign), format!("write `{name} = {name} + ...`")),
        "-=" | "*=" | "/=" | "%=" => {
            return (Some(Kind::Assign), format!("write `{name} = {name} {operator} (...)`"));
        }
        "var" => (Kind::Let, "write `const`, or `let` for a name that is assigned"),
        "==" => (Kind::Equal, "write `===`"),
        "!=" => (Kind::NotEqual, "write `!==`"),
        "**" => (Kind::Star, "write `math_pow(x, y)`"),
        "**=" => (Kind::Star, "write `x = math_pow(x, y)`"),
        "??" => (Kind::Star, "write `is_undefined(x) || is_null(x) ? y : x`"),
        "~" => (Kind::Minus, NO_BITS),
        _ => (Kind::Star, NO_BITS),
    };
    (Some(kind), help.to_owned())
}

const NO_BOUNDS: &str =
    "a type parameter has no bound: write `T & A` for a `T` that is also an `A`";
pub const NO_BITS: &str = "Source has no operators on bits: use `*`, `%` and `math_floor`";

fn instead_of_word(word: &str) -> &'static str {
    match word {
        "switch" | "case" => "write `if (...) {...} else if (...) {...} else {...}`",
        "default" => "export and import by name, and end a chain of `if` with `else`",
        "do" => "write `while (...) {...}`",
        "class" | "extends" | "super" => "make objects from functions, pairs or arrays",
        "in" => "loop with `for (let i = 0; i < array_length(a); i = i + 1) {...}`",
        "instanceof" => "test with `is_array`, `is_function` and their kin",
        "arguments" => "collect arguments with a rest parameter, `...xs`",
        "interface" | "enum" => "write `type T = ...;`, or choose another name",
        "yield" => "make a stream instead",
        _ => "the word is restricted, so it cannot be a name either",
    }
}

/// What to write for `object.field`, if that is a well-known property or method of JavaScript.
pub fn instead_of_field(ast: &Ast, object: ExprId, field: Name) -> Option<String> {
    let object = match ast.exprs[object].kind {
        Expr::Name(symbol) => ast.spelling(symbol),
        _ => "x",
    };
    let spelling = match (object, ast.spelling(field.symbol)) {
        ("console", _) => "`display(x)`".to_owned(),
        ("Math", name) => format!("`math_{name}`"),
        ("Date" | "performance", "now") => "`get_time()`".to_owned(),
        ("Array", "isArray") => "`is_array(x)`".to_owned(),
        ("Number", "parseInt") => "`parse_int(s, 10)`".to_owned(),
        ("Number", "isInteger") => "`math_floor(x) === x`".to_owned(),
        ("JSON", "stringify") => "`stringify(x)`".to_owned(),
        (_, "toString") => format!("`stringify({object})`"),
        (_, "length") => {
            format!("`length({object})` for a list, or `array_length({object})` for an array")
        }
        (_, "push") => format!("`{object}[array_length({object})] = ...` on an array"),
        (_, "charAt") => format!("`char_at({object}, i)`"),
        (_, name @ ("map" | "filter")) => format!("`{name}(f, {object})` on a list"),
        (_, "forEach") => format!("`for_each(f, {object})` on a list"),
        (_, "reduce" | "reduceRight") => {
            format!(
                "`accumulate((x, result) => ..., initial, {object})` on a list, which starts at its end"
            )
        }
        (_, "reverse") => format!("`reverse({object})` on a list"),
        (_, "concat") => format!("`append({object}, ys)` on lists, or `+` on strings"),
        (_, "includes") => format!("`!is_null(member(y, {object}))` on a list"),
        _ => return None,
    };
    Some(format!("write {spelling}"))
}
