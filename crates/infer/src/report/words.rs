//! Kinds and casts in plain words.

use castoff_core::{CastKind, Kinds};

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
pub fn in_words(kinds: Kinds) -> String {
    alternatives(&words(kinds))
}

/// Phrases joined by commas and a last "or".
pub fn alternatives(parts: &[String]) -> String {
    match parts {
        [] => "no value".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

/// A phrase such as "1 argument" or "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
