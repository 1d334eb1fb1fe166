//! Kinds and casts in plain words.

use castoff_core::{CastKind, Function, FunctionId, Kinds, Program};
pub use castoff_source::words::counted;
use castoff_source::words::series;

/// What asks for a cast, as the subject of a sentence.
pub fn checker(kind: CastKind) -> String {
    match kind {
        CastKind::Operand(primitive, _) => format!("`{}`", primitive.describe().name),
        CastKind::Condition => "a condition".to_owned(),
        CastKind::Callee => "a call".to_owned(),
        CastKind::Spread => "`...`".to_owned(),
        CastKind::As => "`as`".to_owned(),
        annotated => format!("an annotated {}", annotated.name()),
    }
}

/// A phrase for each member of a union.
pub fn words(mut kinds: Kinds) -> Vec<String> {
    const WORDS: [(Kinds, &str); 12] = [
        (Kinds::NUMBER, "a number"),
        (Kinds::STRING, "a string"),
        (Kinds::BOOLEAN, "a boolean"),
        (Kinds::TRUE, "`true`"),
        (Kinds::FALSE, "`false`"),
        (Kinds::FUNCTION, "a function"),
        (Kinds::INDEXABLE, "an array"),
        (Kinds::PAIR, "a pair"),
        (Kinds::ARRAY, "an array"),
        (Kinds::RECORD, "a record"),
        (Kinds::NULL, "`null`"),
        (Kinds::UNDEFINED, "`undefined`"),
    ];
    let mut words = Vec::new();
    for (named, word) in WORDS {
        if kinds.contains(named) {
            kinds -= named;
            words.push(word.to_owned());
        }
    }
    words
}

/// A phrase such as "a number or `null`".
pub fn listed(kinds: Kinds) -> String {
    alternatives(&words(kinds))
}

/// A phrase for a value that has one of these kinds: their list, or "anything but" the others.
pub fn in_words(kinds: Kinds) -> String {
    shorter(listed(kinds), anything_but(Vec::new(), !kinds))
}

/// The phrase for every value but those that are `named`, and those of some `others` kinds.
///
/// It names neither records, which most programs cannot have, nor one boolean alone. The phrase then
/// covers more values, and so is still true of those that it is for.
pub fn anything_but(mut named: Vec<String>, others: Kinds) -> String {
    let lone_boolean =
        if others.contains(Kinds::BOOLEAN) { Kinds::empty() } else { Kinds::BOOLEAN };
    named.extend(words(others - Kinds::RECORD - lone_boolean));
    if named.is_empty() {
        "any value".to_owned()
    } else {
        format!("anything but {}", alternatives(&named))
    }
}

/// The shorter of two phrases, or the first.
pub fn shorter(first: String, second: String) -> String {
    if second.len() < first.len() { second } else { first }
}

/// Phrases joined by commas and a last "or".
pub fn alternatives(parts: &[String]) -> String {
    if parts.is_empty() { "no value".to_owned() } else { series(parts, "or") }
}

/// A phrase such as "its second argument, `xs`".
pub fn argument_of(program: &Program, function: FunctionId, index: usize) -> String {
    const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];
    let Function { parameters, rest, .. } = &program.functions[function];
    let name = &program.variables[parameters[index].variable].name;
    match ORDINALS.get(index) {
        _ if parameters.len() == 1 && rest.is_none() => format!("its argument, `{name}`"),
        Some(ordinal) => format!("its {ordinal} argument, `{name}`"),
        None => format!("its argument {}, `{name}`", index + 1),
    }
}

/// A sentence such as "`f` takes 2 arguments, but is given 1".
pub fn miscount(subject: &str, function: &Function, given: usize) -> String {
    let least = if function.rest.is_some() { "at least " } else { "" };
    let takes = counted(function.parameters.len(), "argument");
    format!("{subject} takes {least}{takes}, but is given {given}")
}
