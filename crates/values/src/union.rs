//! A written type in the normal form that a deep cast checks: a union with no union or alias at its top.
//!
//! The members that a glance can test are gathered into one [`Shape`]. Each of the others is a
//! [`Form`], whose parts are annotations again. So only one layer is opened at a time, and a
//! recursive type stays finite. The invariant is that the union has exactly the annotation's values.
//!
//! ```text
//! number | "none" | List<string>     shape: number, null, "none"
//!                                    forms: Tuple(string, List<string>)
//! ```
//!
//! The analysis that proves deep casts, the optimiser and the runtime all read this form, so they
//! agree on what the members of a type are.

use rustc_hash::FxHashSet;

use crate::{
    Annotation, AnnotationId, AnnotationTable, Field, Kinds, Literal, Shape, Signature, StringId,
    unaliased,
};

/// A cast compares its value with at most this many constants, and past that tests only their kinds.
pub const MOST_LITERALS: usize = 64;

/// An annotation as a union. `L` and `Name` are how constants and the names of fields are held.
#[derive(Clone, Debug)]
pub struct Union<L = Literal, Name = StringId> {
    /// The values that pass at a glance.
    pub shape: Shape<L>,
    /// Whether it has `any`, which every value may belong to and none surely does.
    pub is_dynamic: bool,
    /// The other members.
    pub forms: Vec<Form<Name>>,
}

/// A member of a [`Union`] whose values have to be looked into.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form<Name = StringId> {
    /// Pairs and arrays with exactly these elements.
    Tuple(Vec<AnnotationId>),
    /// Pairs and arrays of any length.
    Array(AnnotationId),
    /// Records with these fields, and perhaps others.
    Record(Vec<Field<Name>>),
    /// Functions that have each of these arrows.
    Function(Vec<Signature>),
    /// Any other intersection.
    All(Vec<AnnotationId>),
    /// A complement.
    Not(AnnotationId),
}

impl<Name> Form<Name> {
    /// The types that it mentions, those in the claims of predicates too.
    pub fn parts(&self) -> Vec<AnnotationId> {
        match self {
            Self::Tuple(parts) | Self::All(parts) => parts.clone(),
            Self::Array(part) | Self::Not(part) => vec![*part],
            Self::Record(fields) => fields.iter().map(|field| field.annotation).collect(),
            Self::Function(arrows) => {
                arrows.clone().iter_mut().flat_map(Signature::parts_mut).map(|it| *it).collect()
            }
        }
    }

    /// Visits the id of each of those.
    #[doc(hidden)]
    pub fn for_each_part(&mut self, mut visit: impl FnMut(&mut AnnotationId)) {
        match self {
            Self::Tuple(parts) | Self::All(parts) => parts.iter_mut().for_each(visit),
            Self::Array(part) | Self::Not(part) => visit(part),
            Self::Record(fields) => fields.iter_mut().for_each(|it| visit(&mut it.annotation)),
            Self::Function(arrows) => {
                arrows.iter_mut().flat_map(Signature::parts_mut).for_each(visit);
            }
        }
    }

    /// The same form, with the names of its fields held in another way.
    pub(crate) fn map_names<V>(self, mut rename: impl FnMut(Name) -> V) -> Form<V> {
        let field = |Field { name, annotation, optional }| Field {
            name: rename(name),
            annotation,
            optional,
        };
        match self {
            Self::Record(fields) => Form::Record(fields.into_iter().map(field).collect()),
            Self::Tuple(parts) => Form::Tuple(parts),
            Self::Array(element) => Form::Array(element),
            Self::Function(arrows) => Form::Function(arrows),
            Self::All(parts) => Form::All(parts),
            Self::Not(inner) => Form::Not(inner),
        }
    }

    /// The kinds that its values may have.
    pub fn kinds(&self) -> Kinds {
        match self {
            Self::Tuple(_) | Self::Array(_) => Kinds::INDEXABLE,
            Self::Record(_) => Kinds::RECORD,
            Self::Function(_) => Kinds::FUNCTION,
            Self::All(_) | Self::Not(_) => Kinds::all(),
        }
    }

    /// Whether its parts are types for the value itself, and not for something inside it.
    pub fn is_connective(&self) -> bool {
        matches!(self, Self::All(_) | Self::Not(_))
    }

    /// The type of the element at `index`, if its values have one.
    pub fn element(&self, index: usize) -> Option<AnnotationId> {
        match self {
            Self::Tuple(parts) => parts.get(index).copied(),
            &Self::Array(element) => Some(element),
            _ => None,
        }
    }
}

impl<L, Name> From<Shape<L>> for Union<L, Name> {
    fn from(shape: Shape<L>) -> Self {
        Self { shape, is_dynamic: false, forms: Vec::new() }
    }
}

impl<L, Name> Union<L, Name> {
    /// The kinds whose values all pass a cast to it, with nothing done to them.
    pub fn passing(&self) -> Kinds {
        if self.is_dynamic { Kinds::all() } else { self.shape.kinds }
    }

    /// The kinds that can be written at `index` with no check, in data that have passed as the member
    /// at `form`. `passing` gives [`Self::passing`] for the type of a part.
    ///
    /// In a `Pair<number, string | null>`, those are numbers at 0, strings and `null` at 1, and
    /// nothing further on. If there is no such member, nothing is harmless.
    pub fn harmless(
        &self,
        form: usize,
        index: usize,
        passing: impl Fn(AnnotationId) -> Kinds,
    ) -> Kinds {
        match self.forms.get(form) {
            Some(data @ (Form::Tuple(_) | Form::Array(_))) => {
                data.element(index).map_or(Kinds::empty(), passing)
            }
            // These are never written.
            Some(Form::Record(_) | Form::Function(_)) => Kinds::all(),
            // The data keep each part of the intersection as a type of its own.
            Some(Form::All(_)) if self.forms.len() == 1 => Kinds::all(),
            // Any write may take the data out of the type, so the whole is checked again.
            Some(Form::All(_) | Form::Not(_)) | None => Kinds::empty(),
        }
    }
}

impl Union {
    /// The members of an annotation.
    pub fn of(table: &AnnotationTable, annotation: AnnotationId) -> Self {
        let (mut union, mut pending) = (Self::from(Shape::default()), vec![annotation]);
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            let Self { shape, is_dynamic, forms } = &mut union;
            match &table[id] {
                _ if !seen.insert(id) => {}
                Annotation::Any => *is_dynamic = true,
                Annotation::Never => {}
                Annotation::Unknown => shape.kinds = Kinds::all(),
                Annotation::Void => shape.kinds |= Kinds::UNDEFINED,
                Annotation::Number => shape.kinds |= Kinds::NUMBER,
                Annotation::String => shape.kinds |= Kinds::STRING,
                Annotation::Boolean => shape.kinds |= Kinds::BOOLEAN,
                Annotation::Literal(literal @ (Literal::Number(_) | Literal::String(_))) => {
                    shape.literals.push(*literal);
                }
                Annotation::Literal(literal) => shape.kinds |= literal.kind(),
                Annotation::Alias { meaning, .. } => pending.push(*meaning),
                Annotation::Union(members) => pending.extend(members.iter().rev()),
                &Annotation::Pair(head, tail) => forms.push(Form::Tuple(vec![head, tail])),
                &Annotation::List(element) => {
                    shape.kinds |= Kinds::NULL;
                    forms.push(Form::Tuple(vec![element, id]));
                }
                Annotation::Tuple(parts) => forms.push(Form::Tuple(parts.clone())),
                &Annotation::Array(element) => forms.push(Form::Array(element)),
                Annotation::Record(fields) => forms.push(Form::Record(fields.clone())),
                Annotation::Function(signature) if is_every_function(table, signature) => {
                    shape.kinds |= Kinds::FUNCTION;
                }
                Annotation::Function(signature) => {
                    forms.push(Form::Function(vec![signature.clone()]))
                }
                Annotation::Intersection(parts) => {
                    forms.push(
                        arrows(table, parts)
                            .map_or_else(|| Form::All(parts.clone()), Form::Function),
                    );
                }
                &Annotation::Not(inner) => forms.push(Form::Not(inner)),
            }
        }
        union
    }

    /// The same union for another table, which has each type at its `place` and holds each constant
    /// and each name as a `value`.
    pub fn map<V>(
        self,
        place: impl Fn(AnnotationId) -> AnnotationId,
        mut value: impl FnMut(Literal) -> V,
    ) -> Union<V, V> {
        let shape = self.shape.map(&mut value);
        let forms = self.forms.into_iter().map(|mut form| {
            form.for_each_part(|part| *part = place(*part));
            form.map_names(|name| value(Literal::String(name)))
        });
        Union { shape, is_dynamic: self.is_dynamic, forms: forms.collect() }
    }

    /// Whether every value passes.
    pub fn is_everything(&self) -> bool {
        self.passing().is_all()
    }

    /// Whether the outermost layer of a value says all.
    pub fn is_flat(&self) -> bool {
        self.is_everything() || self.forms.is_empty() && self.shape.literals.len() <= MOST_LITERALS
    }
}

/// The arrows of an intersection that has nothing else.
fn arrows(table: &AnnotationTable, parts: &[AnnotationId]) -> Option<Vec<Signature>> {
    let (mut arrows, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<_> = parts.iter().rev().copied().collect();
    while let Some(id) = pending.pop() {
        match &table[id] {
            _ if !seen.insert(id) => {}
            Annotation::Function(signature) if is_every_function(table, signature) => {}
            Annotation::Function(signature) => arrows.push(signature.clone()),
            Annotation::Alias { meaning, .. } => pending.push(*meaning),
            Annotation::Intersection(inner) => pending.extend(inner.iter().rev()),
            _ => return None,
        }
    }
    if arrows.is_empty() { None } else { Some(arrows) }
}

/// Whether a signature is `(x: never) => unknown`, which is how the type of all functions is written.
fn is_every_function(table: &AnnotationTable, signature: &Signature) -> bool {
    let meaning = |id| &table[unaliased(table, id)];
    matches!(signature.parameters[..], [only] if *meaning(only) == Annotation::Never)
        && *meaning(signature.result) == Annotation::Unknown
}
