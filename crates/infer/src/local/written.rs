//! The types that a program spells out: literals, the targets of casts, and annotations.
//!
//! `any` becomes `unknown`, its maximal interpretation σ↑ as the type of a value. So a dynamic
//! value is accepted only where a test has shown what it is.

use castoff_core::{Annotation, AnnotationId, Kinds, Literal, Shape, Signature, StringId, VarId};
use castoff_types::{Arrow, Field, Openness, Symbol, Type};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::survey::Mutation;
use super::{Engine, Stance};

/// The kinds whose values are exactly those of a type.
const EXACT_KINDS: [(Kinds, Type); 9] = [
    (Kinds::UNDEFINED, Type::UNDEFINED),
    (Kinds::NULL, Type::NULL),
    (Kinds::FALSE, Type::FALSE),
    (Kinds::TRUE, Type::TRUE),
    (Kinds::NUMBER, Type::NUMBER),
    (Kinds::STRING, Type::STRING),
    (Kinds::FUNCTION, Type::FUNCTION),
    (Kinds::INDEXABLE, Type::ARRAY),
    (Kinds::RECORD, Type::RECORD),
];

/// The annotations that have been translated.
#[derive(Default)]
pub struct Written {
    meanings: SecondaryMap<AnnotationId, Option<Type>>,
    in_progress: EntitySet<AnnotationId>,
    /// Types that were declared to close a cycle, and wait for their meaning.
    postponed: Vec<(Type, AnnotationId)>,
    /// Whether an annotation ran out of budget, and was read as `unknown`.
    pub too_complex: bool,
}

/// A set of values that lies between two types.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// Values that are all in the set.
    pub least: Type,
    /// A type that has the whole set.
    pub most: Type,
}

impl Engine<'_> {
    pub fn symbol(&mut self, string: StringId) -> Symbol {
        self.types.symbol(self.program.strings.units(string))
    }

    pub fn literal(&mut self, literal: Literal) -> Type {
        match literal {
            Literal::Undefined => Type::UNDEFINED,
            Literal::Null => Type::NULL,
            Literal::Boolean(value) => Type::of_boolean(value),
            Literal::Number(value) => self.types.number(value),
            Literal::String(string) => {
                let symbol = self.symbol(string);
                self.types.string(symbol)
            }
        }
    }

    /// The values of these kinds. A type says what a value is like and not what made it, so it
    /// cannot tell the two kinds of array apart.
    pub fn kinds(&mut self, kinds: Kinds) -> Bounds {
        let whole = EXACT_KINDS.iter().filter(|(some, _)| kinds.contains(*some));
        let least = self.types.union_all(whole.map(|(_, ty)| *ty));
        let arrays = match kinds & Kinds::INDEXABLE {
            some if some.is_empty() => Type::NEVER,
            Kinds::PAIR if self.survey.mutation != Mutation::Lengths => Type::PAIR,
            _ => Type::ARRAY,
        };
        Bounds { least, most: self.types.union(least, arrays) }
    }

    /// The values that pass a cast to `shape`.
    pub fn shape(&mut self, shape: &Shape) -> Bounds {
        let kinds = self.kinds(shape.kinds);
        let mut listed = if shape.pairs { Type::PAIR } else { Type::NEVER };
        for &literal in &shape.literals {
            let ty = self.literal(literal);
            // Nothing is `===` to NaN, whose type is no singleton.
            if self.types.is_singleton(ty) {
                listed = self.types.union(listed, ty);
            }
        }
        let [least, most] = [kinds.least, kinds.most].map(|ty| self.types.union(ty, listed));
        Bounds { least, most }
    }

    /// What `annotation` may be believed to say, which in a proof is nothing.
    pub fn believed(&mut self, annotation: Option<AnnotationId>) -> Type {
        match annotation {
            Some(annotation) if self.stance == Stance::Strict => self.meaning(annotation),
            _ => Type::UNKNOWN,
        }
    }

    /// What the annotation of `variable` may be believed to say.
    pub fn declared(&mut self, variable: VarId) -> Type {
        self.believed(self.program.variables[variable].annotation)
    }

    /// The type that an assigned variable has at all times.
    pub fn invariant(&mut self, variable: VarId) -> Type {
        let (stored, declared) =
            (self.kinds(self.survey.stored[variable]), self.declared(variable));
        self.types.intersect(stored.most, declared)
    }

    fn meaning(&mut self, annotation: AnnotationId) -> Type {
        if let Some(known) = self.written.meanings[annotation] {
            return known;
        }
        let meaning = self.attempt(1000, |engine| {
            let meaning = engine.component(annotation);
            while let Some((declared, annotation)) = engine.written.postponed.pop() {
                let meaning = engine.translate(annotation).unwrap_or(Type::UNKNOWN);
                engine.types.define(declared, meaning);
            }
            meaning
        });
        self.written.too_complex |= meaning.is_none();
        *self.written.meanings[annotation].insert(meaning.unwrap_or(Type::UNKNOWN))
    }

    /// The type of a part of an array, function or record, through which a cycle may pass.
    fn component(&mut self, annotation: AnnotationId) -> Type {
        self.translate(annotation).unwrap_or_else(|| {
            let declared = self.types.declare();
            self.written.postponed.push((declared, annotation));
            declared
        })
    }

    /// The type of `annotation`, unless it needs one that is still being translated.
    fn translate(&mut self, annotation: AnnotationId) -> Option<Type> {
        if self.written.meanings[annotation].is_none()
            && self.written.in_progress.insert(annotation)
        {
            self.written.meanings[annotation] = self.translate_node(annotation);
            self.written.in_progress.remove(annotation);
        }
        self.written.meanings[annotation]
    }

    fn translate_node(&mut self, annotation: AnnotationId) -> Option<Type> {
        Some(match &self.program.annotations[annotation] {
            Annotation::Any | Annotation::Unknown => Type::UNKNOWN,
            Annotation::Never => Type::NEVER,
            Annotation::Void => Type::UNDEFINED,
            Annotation::Number => Type::NUMBER,
            Annotation::String => Type::STRING,
            Annotation::Boolean => Type::BOOLEAN,
            Annotation::Literal(literal) => self.literal(*literal),
            Annotation::Pair(head, tail) => self.tuple(&[*head, *tail]),
            Annotation::Tuple(elements) => self.tuple(elements),
            Annotation::List(element) => {
                let element = self.component(*element);
                self.types.list(element)
            }
            Annotation::Array(element) => {
                let element = self.component(*element);
                self.types.array(element)
            }
            Annotation::Function(signature) => self.signature(signature),
            Annotation::Record(fields) => {
                let fields = fields.iter().map(|field| Field {
                    name: self.symbol(field.name),
                    ty: self.component(field.annotation),
                    optional: field.optional,
                });
                let fields = fields.collect();
                self.types.record(fields, Openness::Open)
            }
            Annotation::Union(members) => members.iter().try_fold(Type::NEVER, |all, &one| {
                self.translate(one).map(|one| self.types.union(all, one))
            })?,
            Annotation::Intersection(members) => {
                members.iter().try_fold(Type::UNKNOWN, |all, &one| {
                    self.translate(one).map(|one| self.types.intersect(all, one))
                })?
            }
            Annotation::Not(inner) => {
                let inner = self.translate(*inner)?;
                self.types.negate(inner)
            }
            Annotation::Alias { name, meaning } => {
                let meaning = self.translate(*meaning)?;
                self.types.name(meaning, name);
                meaning
            }
        })
    }

    fn tuple(&mut self, elements: &[AnnotationId]) -> Type {
        let elements: Vec<Type> = elements.iter().map(|&element| self.component(element)).collect();
        self.types.tuple(&elements)
    }

    /// A predicate is two arrows: one for the values that it may accept, and one for the rest.
    fn signature(&mut self, signature: &Signature) -> Type {
        let (domain, result) =
            (self.tuple(&signature.parameters), self.component(signature.result));
        let Some(predicate) = signature.predicate else { return self.types.arrow(domain, result) };
        let mut tested = vec![Type::UNKNOWN; signature.parameters.len()];
        tested[predicate.parameter] = self.component(predicate.holds);
        let tested = self.types.tuple(&tested);
        let answer = if predicate.two_way { Type::TRUE } else { Type::BOOLEAN };
        let accepted = Arrow { domain: self.types.intersect(domain, tested), result: answer };
        let refused = Arrow { domain: self.types.minus(domain, tested), result: Type::FALSE };
        self.types.overload([accepted, refused])
    }
}
