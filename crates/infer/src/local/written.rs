//! The types that a program spells out: literals, the targets of casts, and annotations.
//!
//! `any` becomes `unknown`, its maximal interpretation σ↑ as the type of a value. So a dynamic
//! value is accepted only where a test has shown what it is.

use std::rc::Rc;

use castoff_core::survey::Effects;
use castoff_core::{
    Annotation, AnnotationId, FunctionId, Kinds, Literal, Program, Shape, Signature, StringId,
    VarId,
};
use castoff_types::{Arrow, Budget, Field, Openness, Symbol, Type, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assigned::stored_kinds;
use super::walk::Row;
use super::{Engine, Stance, generic};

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

/// The steps of the type store that one annotation may take. Its meaning is shared by all
/// functions, so it has a budget of its own, which is that of a function of a thousand nodes.
const STEPS: u64 = 550_000;

/// The annotations that have been translated, each with the types of its type parameters.
#[derive(Default)]
pub struct Meanings {
    known: FxHashMap<(AnnotationId, Row), Type>,
    /// Whether an annotation ran out of budget, and was read as `unknown`.
    pub too_complex: bool,
    /// The type parameters that stand for [rigid](super::generic) types, and not for `unknown`.
    pub rigid: FxHashSet<AnnotationId>,
    /// The type parameters of each function that has been asked for them.
    pub own_parameters: FxHashMap<FunctionId, Rc<[AnnotationId]>>,
}

/// A set of values that lies between two types.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// Values that are all in the set.
    pub least: Type,
    /// A type that has the whole set.
    pub most: Type,
}

impl<S: Stance> Engine<'_, S> {
    pub fn symbol(&mut self, string: StringId) -> Symbol {
        self.types.symbol(self.program.strings.units(string))
    }

    pub fn literal(&mut self, literal: Literal) -> Type {
        type_of_literal(&mut self.types, self.program, literal)
    }

    /// The values of these kinds. A type says what a value is like and not what made it, so it
    /// cannot tell the two kinds of array apart.
    pub fn kinds(&mut self, kinds: Kinds) -> Bounds {
        let whole = EXACT_KINDS.iter().filter(|(some, _)| kinds.contains(*some));
        let least = self.types.union_all(whole.map(|(_, ty)| *ty));
        let arrays = match kinds & Kinds::INDEXABLE {
            some if some.is_empty() => Type::NEVER,
            Kinds::PAIR if !self.survey.writes.contains(Effects::WRITES_LATER) => Type::PAIR,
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
        annotation.and_then(|annotation| self.meaning(annotation, &[])).unwrap_or(Type::UNKNOWN)
    }

    /// What the annotation of `variable` may be believed to say.
    pub fn declared(&mut self, variable: VarId) -> Type {
        self.believed(self.program.variables[variable].annotation)
    }

    /// The type that an assigned variable has at all times.
    pub fn invariant(&mut self, variable: VarId) -> Type {
        let stored = *self.stored[variable]
            .get_or_insert_with(|| stored_kinds(self.program, self.survey, variable));
        let (stored, declared) = (self.kinds(stored), self.declared(variable));
        self.types.intersect(stored.most, declared)
    }

    /// What `annotation` says with these types for its type parameters, if the stance believes it.
    pub fn meaning(&mut self, annotation: AnnotationId, arguments: &[Type]) -> Option<Type> {
        let Meanings { known, too_complex, rigid, .. } = self.stance.meanings()?;
        let (program, types) = (self.program, &mut self.types);
        let outer = types.replace_budget(Budget::of(STEPS));
        let (in_progress, postponed) = Default::default();
        let mut work =
            Translation { program, types, arguments, rigid, known, in_progress, postponed };
        let mut meaning = work.component(annotation);
        while let Some((declared, annotation)) = work.postponed.pop() {
            let meaning = work.translate(annotation).unwrap_or(Type::UNKNOWN);
            work.types.define(declared, meaning);
        }
        if types.replace_budget(outer).is_exhausted() {
            (*too_complex, meaning) = (true, Type::UNKNOWN);
            known.insert((annotation, arguments.into()), meaning);
        }
        Some(meaning)
    }
}

fn type_of_literal(types: &mut Types, program: &Program, literal: Literal) -> Type {
    match literal {
        Literal::Undefined => Type::UNDEFINED,
        Literal::Null => Type::NULL,
        Literal::Boolean(value) => Type::of_boolean(value),
        Literal::Number(value) => types.number(value),
        Literal::String(string) => {
            let symbol = types.symbol(program.strings.units(string));
            types.string(symbol)
        }
    }
}

struct Translation<'t> {
    program: &'t Program,
    types: &'t mut Types,
    arguments: &'t [Type],
    rigid: &'t FxHashSet<AnnotationId>,
    known: &'t mut FxHashMap<(AnnotationId, Row), Type>,
    in_progress: FxHashSet<AnnotationId>,
    /// Types that were declared to close a cycle, and wait for their meaning.
    postponed: Vec<(Type, AnnotationId)>,
}

impl Translation<'_> {
    /// The type of a part of an array, function or record, through which a cycle may pass.
    fn component(&mut self, annotation: AnnotationId) -> Type {
        self.translate(annotation).unwrap_or_else(|| {
            let declared = self.types.declare();
            self.postponed.push((declared, annotation));
            declared
        })
    }

    /// The type of `annotation`, unless it needs one that is still being translated.
    fn translate(&mut self, annotation: AnnotationId) -> Option<Type> {
        let key = (annotation, Row::from_slice(self.arguments));
        if !self.known.contains_key(&key) && self.in_progress.insert(annotation) {
            let meaning = self.translate_node(annotation);
            self.in_progress.remove(&annotation);
            self.known.insert(key.clone(), meaning?);
        }
        self.known.get(&key).copied()
    }

    fn translate_node(&mut self, id: AnnotationId) -> Option<Type> {
        let annotation = &self.program.annotations[id];
        if let Some(index) = annotation.type_parameter() {
            return Some(self.arguments.get(index).copied().unwrap_or(Type::UNKNOWN));
        }
        Some(match annotation {
            Annotation::Any | Annotation::Unknown => Type::UNKNOWN,
            Annotation::Never => Type::NEVER,
            Annotation::Void => Type::UNDEFINED,
            Annotation::Number => Type::NUMBER,
            Annotation::String => Type::STRING,
            Annotation::Boolean => Type::BOOLEAN,
            Annotation::Literal(literal) => type_of_literal(self.types, self.program, *literal),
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
                    name: self.types.symbol(self.program.strings.units(field.name)),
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
            Annotation::Alias { name, meaning }
                if let Some(index) = generic::index_of(self.program, id) =>
            {
                if self.rigid.contains(&id) && index >= self.arguments.len() {
                    self.rigid_type(name)
                } else {
                    self.translate(*meaning)?
                }
            }
            Annotation::Alias { name, meaning } => {
                let meaning = self.translate(*meaning)?;
                // The printer knows streams by their shape, whatever their elements are here.
                if !name.starts_with("Stream<") && self.is_named_truly(id, name) {
                    self.types.name(meaning, name);
                }
                meaning
            }
        })
    }

    /// A record with a field that no program can spell.
    fn rigid_type(&mut self, name: &str) -> Type {
        let key = self.types.symbol(&format!("#{name}").encode_utf16().collect::<Vec<_>>());
        let field = Field { name: key, ty: Type::NULL, optional: false };
        let ty = self.types.record(vec![field], Openness::Closed);
        self.types.name(ty, name);
        ty
    }

    /// Whether an alias means here what its name says. `Tree<T>` does only if `T` is rigid.
    fn is_named_truly(&self, alias: AnnotationId, name: &str) -> bool {
        let is_rigid = |id: &AnnotationId| self.arguments.is_empty() && self.rigid.contains(id);
        !name.contains('<') || generic::mentioned(self.program, [alias]).iter().all(is_rigid)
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
