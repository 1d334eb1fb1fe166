//! The written types of a program, with one id for each type and one for each form.
//!
//! A *form* is a member of a union that has parts. Unequal types can share one: `List<number>` and
//! `Pair<number, List<number>>` differ only in `null`.
//!
//! A type is *opaque* if passing it does not tell which types the value's parts keep. That is so of a
//! complement, an intersection, a predicate, and a union that a value may fit in two ways. The
//! invariant for any other type is that a value has at most one of its forms.

use std::cell::Cell;

use castoff_core::deep::{CheckedTypes, Form, MOST_LITERALS, Union};
use castoff_core::{AnnotationId, Kinds, Literal, Program, Shape};
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

/// How many layers are searched for a tag that tells two forms apart.
pub const TAG_DEPTH: usize = 3;

/// A union with more forms than this is opaque, since every two of them have to be compared.
const MOST_FORMS: usize = 64;

/// A type. Equal types have the same id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId);

/// A form. Equal forms have the same id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FormId(u32);
entity_impl!(FormId);

pub struct Type {
    /// The values that pass at a glance, with nothing done to them.
    pub shape: Shape,
    pub forms: Vec<FormId>,
    /// The kinds that its values may have.
    pub kinds: Kinds,
    pub is_opaque: bool,
}

pub struct Table {
    pub types: PrimaryMap<TypeId, Type>,
    pub forms: PrimaryMap<FormId, Form>,
    ids: SecondaryMap<AnnotationId, Option<TypeId>>,
    steps_left: Cell<usize>,
}

impl Table {
    /// The table, with a budget of `steps` for all the work that is done with it.
    pub fn of(program: &Program, steps: usize) -> Self {
        let (types, forms, ids) = Default::default();
        let mut table = Self { types, forms, ids, steps_left: Cell::new(steps) };
        let (written, mut form_ids) = (CheckedTypes::of(program), FxHashMap::default());
        for annotation in program.annotations.keys() {
            let known = table.ids[written.id(annotation)];
            let id = known.unwrap_or_else(|| table.add(written[annotation].clone(), &mut form_ids));
            table.ids[annotation] = Some(id);
        }
        // An opaque part tells no forms apart, so it may make the union round it opaque too.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for id in table.types.keys() {
                if !table.types[id].is_opaque && !table.is_transparent(&table.types[id]) {
                    (table.types[id].is_opaque, has_changed) = (true, true);
                }
            }
        }
        table
    }

    fn add(&mut self, union: Union, form_ids: &mut FxHashMap<Form, FormId>) -> TypeId {
        let shape = Shape { kinds: union.passing(), ..union.shape };
        let (mut kinds, mut forms) = (shape.possible_kinds(), Vec::new());
        // A value that passes at a glance is held to no form.
        for mut form in union.forms.into_iter().filter(|it| !it.kinds().within(shape.kinds)) {
            kinds |= form.kinds();
            if let Form::Record(fields) = &mut form {
                fields.sort_by_key(|field| field.name);
            }
            forms.push(*form_ids.entry(form).or_insert_with_key(|it| self.forms.push(it.clone())));
        }
        self.types.push(Type { shape, forms, kinds, is_opaque: false })
    }

    fn is_transparent(&self, ty: &Type) -> bool {
        let is_plain = |&form: &FormId| match &self.forms[form] {
            Form::Tuple(_) | Form::Array(_) | Form::Record(_) => true,
            Form::Function(arrows) => matches!(&arrows[..], [only] if only.predicate.is_none()),
            Form::All(_) | Form::Not(_) => false,
        };
        let is_apart_from_earlier = |(index, &form): (usize, &FormId)| {
            ty.forms[..index].iter().all(|&earlier| self.are_apart(earlier, form, TAG_DEPTH))
        };
        self.spend(1)
            && ty.shape.literals.len() <= MOST_LITERALS
            && ty.forms.len() <= MOST_FORMS
            && ty.forms.iter().all(is_plain)
            && ty.forms.iter().enumerate().all(is_apart_from_earlier)
    }

    pub fn id(&self, annotation: AnnotationId) -> TypeId {
        self.ids[annotation].expect("each annotation has a type")
    }

    /// The types of the parts of a form.
    pub fn parts(&self, form: FormId) -> impl Iterator<Item = TypeId> {
        self.forms[form].parts().into_iter().map(|part| self.id(part))
    }

    /// Whether the values of a form are pairs or arrays, which can be written.
    pub fn is_sequence(&self, form: FormId) -> bool {
        matches!(self.forms[form], Form::Tuple(_) | Form::Array(_))
    }

    pub fn is_function(&self, form: FormId) -> bool {
        matches!(self.forms[form], Form::Function(_))
    }

    /// Counts some steps, and says whether the budget allows them.
    pub fn spend(&self, steps: usize) -> bool {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps));
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps_left.get() == 0
    }

    /// Whether no value has both forms at once, to judge by so many layers under the outermost.
    pub fn are_apart(&self, one: FormId, other: FormId, layers: usize) -> bool {
        let apart = |a, b| layers > 0 && self.are_disjoint(self.id(a), self.id(b), layers - 1);
        match (&self.forms[one], &self.forms[other]) {
            _ if one == other || !self.spend(1) => false,
            (Form::Tuple(these), Form::Tuple(those)) => {
                these.len() != those.len() || these.iter().zip(those).any(|(&a, &b)| apart(a, b))
            }
            (Form::Tuple(parts), &Form::Array(element))
            | (&Form::Array(element), Form::Tuple(parts)) => parts.iter().any(|&part| {
                // To an array's type, an `undefined` may be a hole.
                !self.types[self.id(part)].kinds.contains(Kinds::UNDEFINED) && apart(part, element)
            }),
            (Form::Record(these), Form::Record(those)) => these.iter().any(|a| {
                let b = those.binary_search_by_key(&a.name, |it| it.name).map(|at| those[at]);
                b.is_ok_and(|b| !a.optional && !b.optional && apart(a.annotation, b.annotation))
            }),
            (one, other) => !one.kinds().intersects(other.kinds()),
        }
    }

    fn are_disjoint(&self, one: TypeId, other: TypeId, layers: usize) -> bool {
        let (one, other) = (&self.types[one], &self.types[other]);
        if one.is_opaque || other.is_opaque {
            return !one.kinds.intersects(other.kinds);
        }
        let is_shared = |literal: &Literal| other.shape.literals.contains(literal);
        self.spend(1 + one.shape.literals.len())
            && !one.shape.kinds.intersects(other.kinds)
            && !other.shape.kinds.intersects(one.kinds)
            && !one.shape.literals.iter().any(is_shared)
            && one.forms.iter().all(|&a| other.forms.iter().all(|&b| self.are_apart(a, b, layers)))
    }
}
