//! The operations on one value that can be run on types, forwards and backwards.
//!
//! A chain of steps from a variable is a path of the logical system, and going backwards is its
//! `update`. It is also `Constr` of the occurrence system, for projections and fields.

use castoff_types::{Symbol, Type};

use super::Engine;
use super::survey::Mutation;

/// What `typeof` says of each kind of value but the objects.
const TYPE_NAMES: [(&str, Type); 5] = [
    ("undefined", Type::UNDEFINED),
    ("boolean", Type::BOOLEAN),
    ("number", Type::NUMBER),
    ("string", Type::STRING),
    ("function", Type::FUNCTION),
];

/// How one value is got from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Head,
    Tail,
    Element(usize),
    Length,
    Field(Symbol),
    TypeOf,
    /// Whether the value is in this type. `!` asks whether it is `false`.
    Is(Type),
    /// The same value, after something may have written to the heap.
    Later,
}

impl Engine<'_> {
    /// What `step` may give for a value in `ty`.
    pub fn image(&mut self, step: Step, ty: Type) -> Type {
        match step {
            Step::Head | Step::Tail => {
                let pairs = self.types.intersect(ty, Type::PAIR);
                self.types.element(pairs, usize::from(step == Step::Tail))
            }
            Step::Element(index) => self.types.element(ty, index),
            Step::Length => self.types.length(ty),
            Step::Field(name) => self.types.field(ty, name),
            Step::TypeOf => {
                self.type_names().into_iter().fold(Type::NEVER, |all, (name, values)| {
                    if self.types.are_disjoint(ty, values) {
                        all
                    } else {
                        self.types.union(all, name)
                    }
                })
            }
            Step::Is(tested) if self.types.is_subtype(ty, tested) => Type::TRUE,
            Step::Is(tested) if self.types.are_disjoint(ty, tested) => Type::FALSE,
            Step::Is(_) => Type::BOOLEAN,
            Step::Later => self.after_writes(ty),
        }
    }

    /// The values for which `step` may give a value in `ty`.
    pub fn preimage(&mut self, step: Step, ty: Type) -> Type {
        match step {
            Step::Head => self.types.pair(ty, Type::UNKNOWN),
            Step::Tail => self.types.pair(Type::UNKNOWN, ty),
            Step::Element(index) => self.types.with_element(index, ty),
            Step::Length => self.types.with_length(ty),
            Step::Field(name) => self.types.with_field(name, ty),
            Step::TypeOf => {
                self.type_names().into_iter().fold(Type::NEVER, |all, (name, values)| {
                    if self.types.are_disjoint(ty, name) {
                        all
                    } else {
                        self.types.union(all, values)
                    }
                })
            }
            Step::Is(tested) => match self.types.intersect(ty, Type::BOOLEAN) {
                Type::TRUE => tested,
                Type::FALSE => self.types.negate(tested),
                _ => Type::UNKNOWN,
            },
            Step::Later => self.after_writes(ty),
        }
    }

    /// What is still true of a value in `ty` after any write that the program can make, and so
    /// what was true of it before one.
    ///
    /// An arrow speaks of arguments as they are at the call and of a result as it is at the return,
    /// so it stays true.
    pub fn after_writes(&mut self, ty: Type) -> Type {
        self.forget_contents(ty, 0)
    }

    fn forget_contents(&mut self, ty: Type, depth: usize) -> Type {
        /// Records inside records are followed this far.
        const DEEPEST: usize = 3;
        if ty.is_plain() || self.survey.mutation == Mutation::Never {
            return ty;
        }
        let arrays = self.types.intersect(ty, Type::ARRAY);
        let arrays = match self.survey.mutation {
            Mutation::Contents => self.types.outline(arrays),
            _ => self.types.kinds(arrays),
        };
        let records = match self.types.intersect(ty, Type::RECORD) {
            records if records.is_plain() || depth == DEEPEST => self.types.kinds(records),
            records => {
                let cases = self.types.record_alternatives(records);
                cases.into_iter().fold(Type::NEVER, |all, (mut fields, openness)| {
                    for field in &mut fields {
                        field.ty = self.forget_contents(field.ty, depth + 1);
                    }
                    let record = self.types.record(fields, openness);
                    self.types.union(all, record)
                })
            }
        };
        let containers = self.containers();
        let others = self.types.minus(ty, containers);
        self.types.union_all([others, arrays, records])
    }

    /// The values that may hold an array.
    pub fn containers(&mut self) -> Type {
        self.types.union(Type::ARRAY, Type::RECORD)
    }

    /// Each answer of `typeof`, with the values that get it.
    fn type_names(&mut self) -> Vec<(Type, Type)> {
        let objects = self.types.union_all([Type::NULL, Type::ARRAY, Type::RECORD]);
        let named = TYPE_NAMES.into_iter().chain([("object", objects)]);
        named
            .map(|(name, values)| {
                let symbol = self.types.symbol(&name.encode_utf16().collect::<Vec<_>>());
                (self.types.string(symbol), values)
            })
            .collect()
    }
}
