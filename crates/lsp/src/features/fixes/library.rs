//! Fixes that put a function of the library in place of one from JavaScript, Python or Scheme.
//!
//! The two seldom agree on every call, so each has its conditions on the arguments.

use castoff_source::Span;
use castoff_syntax::Node;
use castoff_syntax::ast::{BinaryOperator, Expr, ExprId, Literal, Statement};
use castoff_types::notation::Member;

use super::{Context, Fix};

/// The fixes for an error at `object.field`, or at its object.
pub fn for_field(context: &Context, span: Span) -> Vec<Fix> {
    let fields = context.exprs().filter_map(|(id, expr)| match expr.kind {
        Expr::Field(object, field) if [expr.span, context.span(object)].contains(&span) => {
            Some((id, object, context.text(field.span)))
        }
        _ => None,
    });
    let fixes = fields.flat_map(|(id, object, field)| {
        let name = context.text(context.span(object));
        let is_global = context.snapshot.index().lookup(name, span).is_none();
        let single = match (name, field) {
            (_, "length") if context.call_of(id).is_none() => {
                length(context, context.span(id), object)
            }
            _ if !is_global => None,
            ("console", "log") => return display(context, id),
            ("Math", _) => renamed(context, id, &format!("math_{field}")),
            ("Date", "now") => renamed(context, id, "get_time"),
            ("Array", "isArray") => renamed(context, id, "is_array"),
            ("JSON", "stringify") => stringify(context, id, true),
            _ => None,
        };
        single.into_iter().collect()
    });
    fixes.collect()
}

/// The fixes for an undeclared `name` whose nearest `counterpart` the compiler has named.
pub fn for_name(context: &Context, name: ExprId, counterpart: &str) -> Vec<Fix> {
    let (span, call) = (context.span(name), context.call_of(name));
    let single = match (context.text(span), counterpart, call) {
        (_, "display", _) => return display(context, name),
        (_, "null", None) => context.write(span, "null"),
        (_, "stringify", _) => stringify(context, name, false),
        (_, "length", Some((call, &[object]))) => length(context, context.span(call), object),
        ("parseInt", _, Some((call, arguments))) => parse_int(context, name, call, arguments),
        // `Number("2.5")` is no `parse_int`, and `max(xs)` takes the elements of one list.
        (_, "length" | "parse_int", _) => None,
        (_, "math_max" | "math_min", Some((_, &[only]))) if !is_spread(context, only) => None,
        // A `max` that is not used as a function is a variable that has not been declared.
        (_, _, None) if receiver(context, name).is_none() => None,
        _ => renamed(context, name, counterpart),
    };
    single.into_iter().collect()
}

fn is_spread(context: &Context, argument: ExprId) -> bool {
    matches!(context.ast.exprs[argument].kind, Expr::Spread(_))
}

/// The function of the library that `function` is handed to, as to `map`.
fn receiver(context: &Context, function: ExprId) -> Option<&'static str> {
    let (_, Expr::Call(callee, arguments)) = context.outer(function)? else { return None };
    let receiver = context.snapshot.examined.predeclared(*callee)?;
    let first_parameter = receiver.heading.split_once('(')?.1;
    let takes_function = first_parameter.split_once(": ")?.1.starts_with('(');
    (takes_function && arguments.first() == Some(&function)).then_some(receiver.name)
}

/// The library's `name` in place of `old`. If that is called, the whole call is judged.
fn renamed(context: &Context, old: ExprId, name: &str) -> Option<Fix> {
    let span = context.span(old);
    let fix = context.write(span, name).filter(|_| context.has_library(name, span))?;
    Some(fix.judged_on(context.call_of(old).map_or(span, |(call, _)| context.span(call))))
}

/// `display` takes one value, and after it a label that it prints first. It returns the value, and
/// puts a string in quotes, which `raw_display` does not.
fn display(context: &Context, function: ExprId) -> Vec<Fix> {
    let Some((call, arguments)) = context.call_of(function) else {
        let is_unary = is_for_each(context, function);
        return renamed(context, function, "display").filter(|_| is_unary).into_iter().collect();
    };
    let (label, value) = match *arguments {
        [value] => (None, value),
        [label, value] if is_label(context, label) => (Some(label), value),
        _ => return Vec::new(),
    };
    if is_spread(context, value) || is_value_used(context, call) {
        return Vec::new();
    }
    let members = context.members(value);
    let is_string = !members.is_empty() && members.iter().all(is_string);
    let names = if is_string { &["display", "raw_display"][..] } else { &["display"] };
    let fixes = names.iter().filter_map(|&name| {
        let Some(label) = label else { return renamed(context, function, name) };
        let whole = context.span(call);
        let [label, value] = [label, value].map(|it| context.text(context.span(it)));
        let is_safe = context.has_library(name, whole) && !context.is_misread(whole);
        context.write(whole, format!("{name}({value}, {label})")).filter(|_| is_safe)
    });
    fixes.collect()
}

/// Whether it is a literal string with no `%`, which `console.log` would take for a format.
fn is_label(context: &Context, argument: ExprId) -> bool {
    matches!(&context.ast.exprs[argument].kind, Expr::Literal(Literal::String(units))
        if !units.contains(&b'%'.into()))
}

fn is_string(member: &Member) -> bool {
    matches!(member, Member::String | Member::StringLiteral(_))
}

/// Whether `function` is handed to one of the library's that drops its results.
fn is_for_each(context: &Context, function: ExprId) -> bool {
    receiver(context, function).is_some_and(|it| it.ends_with("for_each"))
}

/// Whether more may be done with the value of `expr` than to drop it.
fn is_value_used(context: &Context, expr: ExprId) -> bool {
    let is_result_used = || {
        let function = context.function_round(context.span(expr));
        !context.exprs().any(|(id, it)| Some(it.span) == function && is_for_each(context, id))
    };
    match context.parent(expr) {
        Some(Node::Statement(id)) => match context.ast.statements[id].kind {
            Statement::Expr(_) => false,
            Statement::Return(_) => is_result_used(),
            _ => true,
        },
        Some(Node::Function(_)) => is_result_used(),
        Some(Node::Expr(outer)) => match context.ast.exprs[outer].kind {
            Expr::Conditional(test, ..)
            | Expr::Binary(BinaryOperator::And | BinaryOperator::Or, test, _) => {
                test == expr || is_value_used(context, outer)
            }
            _ => true,
        },
        _ => false,
    }
}

/// `stringify` of a number or a boolean. It lays data out in its own way, and it puts a string in
/// quotes, which is right only if the old function `quotes` too.
fn stringify(context: &Context, function: ExprId, quotes: bool) -> Option<Fix> {
    let (_, &[value]) = context.call_of(function)? else { return None };
    let agrees = |it: &Member| {
        matches!(it, Member::Number | Member::NumberLiteral(_) | Member::Boolean(_) | Member::Null)
            || quotes && is_string(it)
    };
    let members = context.members(value);
    renamed(context, function, "stringify")
        .filter(|_| !members.is_empty() && members.iter().all(agrees))
}

/// `parse_int` takes only a string, and needs a radix from 2 to 36. `parseInt` converts any value,
/// and without a radix it reads `"0x1f"` as hexadecimal.
fn parse_int(context: &Context, name: ExprId, call: ExprId, arguments: &[ExprId]) -> Option<Fix> {
    let fix = renamed(context, name, "parse_int")?;
    let (whole, numeral) = (context.span(call), *arguments.first()?);
    let members = context.members(numeral);
    if is_spread(context, numeral) || members.is_empty() || !members.iter().all(is_string) {
        return None;
    }
    if let &[_, radix] = arguments {
        let radix: u8 = context.text(context.span(radix)).parse().ok()?;
        return (2..=36).contains(&radix).then_some(fix);
    }
    let is_hexadecimal = |it: &Member| matches!(it, Member::StringLiteral(units) if String::from_utf16_lossy(units).to_lowercase().contains("0x"));
    if arguments.len() > 1 || context.is_misread(whole) || members.iter().any(is_hexadecimal) {
        return None;
    }
    context.write(whole, format!("parse_int({}, 10)", context.text(context.span(numeral))))
}

/// `length` of a list or `array_length` of an array in place of `whole`, if the types say which.
fn length(context: &Context, whole: Span, object: ExprId) -> Option<Fix> {
    // The analysis does not look inside an error. So the object is put in a function that takes any
    // value and gives a number, and its type is read there.
    const PROBE: &str = " math_abs(";
    let text = context.text(context.span(object));
    if context.is_misread(whole) || is_spread(context, object) {
        return None;
    }
    let probed = context.snapshot.edited(&[(whole, format!("{PROBE}{text})"))])?;
    let start = whole.start + PROBE.len() as u32;
    let place = Span { file: probed.entry, start, end: start + text.len() as u32 };
    let (_, ty) = probed.type_at(place).filter(|it| it.0 == place)?;
    // An element of an array may be missing, and then has no length in either language.
    let members: Vec<&Member> =
        ty.members().iter().filter(|it| **it != Member::Undefined).collect();
    let may_be_list = |member: &Member| match *member {
        Member::Pair(_, tail) => {
            ty.graph().members(tail).iter().all(|it| matches!(it, Member::Null | Member::Pair(..)))
        }
        ref other => *other == Member::Null,
    };
    let name = if members.is_empty() {
        return None;
    } else if members.iter().all(|it| matches!(it, Member::Array { .. })) {
        "array_length"
    } else if members.iter().all(|it| may_be_list(it)) {
        "length"
    } else {
        return None;
    };
    context.write(whole, format!("{name}({text})")).filter(|_| context.has_library(name, whole))
}
