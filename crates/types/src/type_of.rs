//! The operator `typeof`, forwards and backwards.

use crate::{Type, Types};

/// Each answer of `typeof`, with the values that get it.
const ANSWERS: [(&str, Type); 6] = [
    ("undefined", Type::UNDEFINED),
    ("boolean", Type::BOOLEAN),
    ("number", Type::NUMBER),
    ("string", Type::STRING),
    ("function", Type::FUNCTION),
    ("object", Type(Type::NULL.0 | Type::CONTAINER.0)),
];

impl Types {
    /// What `typeof x` may be for the values `x` in `ty`.
    pub fn type_of(&mut self, ty: Type) -> Type {
        let cases = self.answers_of_type_of().map(|(answer, values)| (values, answer));
        self.select(ty, cases)
    }

    /// The values `x` for which `typeof x` is in `answers`.
    pub fn with_type_of(&mut self, answers: Type) -> Type {
        let cases = self.answers_of_type_of();
        self.select(answers, cases)
    }

    fn answers_of_type_of(&mut self) -> [(Type, Type); 6] {
        ANSWERS.map(|(answer, values)| {
            let symbol = self.symbol(&answer.encode_utf16().collect::<Vec<_>>());
            (self.string(symbol), values)
        })
    }

    /// The union of the second halves of those `cases` whose first half meets `ty`.
    fn select(&mut self, ty: Type, cases: [(Type, Type); 6]) -> Type {
        cases.into_iter().fold(Type::NEVER, |all, (key, value)| {
            if self.are_disjoint(ty, key) { all } else { self.union(all, value) }
        })
    }
}
