//! Copies the types that a program's annotations name from the checker's table into the program's.
//!
//! Only types that something mentions are copied, each once. An alias is unfolded as it is copied, so
//! a recursive one becomes a cycle. `Stream<T>` becomes an alias of `null | Pair<T, () => Stream<T>>`.

use castoff_core::{
    Annotation, AnnotationId, Literal, Program, Shape, StringId, TypePredicate, deep,
};
use castoff_syntax::ast::{BinderId, FunctionId};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::library;
use crate::typing::Form::{self, Plain};
use crate::typing::{Basic, Type, Types};

/// The types that have been copied.
#[derive(Default)]
pub struct Exported {
    annotations: FxHashMap<Type, AnnotationId>,
    shapes: FxHashMap<Type, Shape>,
}

impl Lowering<'_> {
    fn exporter(&mut self) -> Option<Exporter<'_>> {
        let types = &mut self.typing.as_mut()?.types;
        Some(Exporter {
            types,
            program: &mut self.program,
            exported: &mut self.exported,
            pending: Vec::new(),
        })
    }

    pub(super) fn export(&mut self, ty: Type) -> AnnotationId {
        self.exporter().expect("only typing makes types").export(ty)
    }

    /// The signature of a library function. One that wraps a primitive has that primitive's type.
    pub(super) fn export_signature(
        &mut self,
        name: BinderId,
        id: FunctionId,
    ) -> Option<AnnotationId> {
        let ast = self.resolved.ast;
        if library::function(ast.name_of(name)).is_some_and(|entry| entry.primitive.is_some()) {
            return None;
        }
        let (types, exported) = (&mut Types::default(), &mut Exported::default());
        let signature = types.library_signature(ast, id)?;
        Some(
            Exporter { types, program: &mut self.program, exported, pending: Vec::new() }
                .export(signature),
        )
    }

    pub(super) fn export_predicate(&mut self, predicate: TypePredicate) -> TypePredicate {
        TypePredicate { holds: self.export(predicate.holds), ..predicate }
    }

    /// What a cast tests for a type.
    pub(super) fn shape(&mut self, ty: Type) -> Option<Shape> {
        let mut exporter = self.exporter()?;
        if let Some(shape) = exporter.exported.shapes.get(&ty) {
            return Some(shape.clone());
        }
        exporter.types.budget.replenish();
        let mut shape = exporter.types.shape(ty);
        for literal in &mut shape.literals {
            if let Literal::String(string) = literal {
                exporter.copy_string(string);
            }
        }
        exporter.exported.shapes.insert(ty, shape.clone());
        Some(shape)
    }
}

struct Exporter<'a> {
    types: &'a mut Types,
    program: &'a mut Program,
    exported: &'a mut Exported,
    /// The types that have an id but are not filled in yet.
    pending: Vec<(Type, AnnotationId)>,
}

impl Exporter<'_> {
    fn export(mut self, ty: Type) -> AnnotationId {
        let id = self.id(ty);
        while let Some((ty, id)) = self.pending.pop() {
            self.program.annotations[id] = self.annotation(ty);
        }
        id
    }

    fn id(&mut self, ty: Type) -> AnnotationId {
        *self.exported.annotations.entry(ty).or_insert_with(|| {
            let id = self.program.annotations.push(Annotation::Any);
            self.pending.push((ty, id));
            id
        })
    }

    /// Replaces a string of the checker's with the program's copy of it.
    fn copy_string(&mut self, string: &mut StringId) {
        *string = self.program.strings.intern(self.types.strings.units(*string));
    }

    /// `ty` with `any` for each of its parts.
    fn outermost_layer(&mut self, ty: Type) -> Type {
        self.types.budget.replenish();
        let (any_pair, mut members) =
            (self.types.make(Annotation::Pair(Type::ANY, Type::ANY)), Vec::new());
        for member in self.types.members(ty) {
            match self.types.form(member) {
                Plain(Annotation::Pair(..)) => members.push(any_pair),
                Plain(Annotation::List(_)) => members.extend([Type::NULL, any_pair]),
                _ => members.push(member),
            }
        }
        self.types.union(members)
    }

    /// The parts of `F & Not<A> & G` as `(F & G) & Not<A>`, if an intersection has that form. A call
    /// must lie in one of the arrows, and with a guard for each it would have to lie in all.
    fn with_arrows_together(&mut self, ty: Type) -> Option<Vec<Type>> {
        if !deep::is_deep(self.program) {
            return None;
        }
        self.types.budget.replenish();
        let is_arrow =
            |types: &Types, part| matches!(types.form(part), Plain(Annotation::Function(_)));
        let (arrows, mut others): (Vec<_>, Vec<_>) =
            self.types.conjuncts(ty).into_iter().partition(|&part| is_arrow(self.types, part));
        if arrows.len() < 2 || others.is_empty() {
            return None;
        }
        others.insert(0, self.types.make(Annotation::Intersection(arrows)));
        Some(others)
    }

    fn annotation(&mut self, ty: Type) -> Annotation {
        let mut annotation = match self.types.form(ty).clone() {
            Plain(Annotation::Intersection(parts)) => {
                Annotation::Intersection(self.with_arrows_together(ty).unwrap_or(parts))
            }
            Plain(annotation) => annotation,
            Form::Variadic(fixed, _) => Annotation::Function(fixed),
            Form::Exact(fields) => Annotation::Record(fields),
            Form::Stream(element) => {
                let tail = self.types.thunk(ty);
                let pair = self.types.make(Annotation::Pair(element, tail));
                let meaning = self.types.union([Type::NULL, pair]);
                Annotation::Alias { name: self.types.show(ty), meaning }
            }
            Form::Variable(index, name, _) => Annotation::Alias {
                name,
                meaning: self.types.make(Annotation::of_type_parameter(index, Type::ANY)),
            },
            // `parse` leaves out the blocks and sequences that the types of its trees insist on.
            Form::Alias(alias, _)
                if self.types.aliases[alias].is_tree && deep::is_deep(self.program) =>
            {
                let meaning = self.outermost_layer(ty);
                Annotation::Alias { name: self.types.show(ty), meaning }
            }
            Form::Alias(..) => {
                let meaning = self.types.unfold(ty);
                Annotation::Alias { name: self.types.show(ty), meaning }
            }
        };
        annotation.for_each_part(|part| *part = self.id(*part));
        match &mut annotation {
            Annotation::Literal(Literal::String(string)) => self.copy_string(string),
            Annotation::Record(fields) => {
                fields.iter_mut().for_each(|it| self.copy_string(&mut it.name))
            }
            _ => {}
        }
        annotation
    }
}
