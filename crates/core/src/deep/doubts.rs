//! What an analysis leaves of the deep casts that it cannot remove.
//!
//! A type is a graph, and a cast need follow only the edges that lead to something which may be
//! wrong. If the only doubt about a `Label` is that its array may be given an `undefined`:
//!
//! ```text
//! written   Label = Pair<string[], Pair<number, number>>
//! checked   Label = Pair<string[], unknown>
//! ```
//!
//! The invariant is that a type is reduced in one way for the whole program, and keeps its id. Marks
//! and guards then merge just as they would with no analysis, so a failure names the same annotation.

use castoff_values::first_equal;
use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Form, Union};
use crate::{
    AnnotationId, CastId, CopyId, Explanation, ExprId, FunctionId, Kinds, Literal, Program, Shape,
};

/// An edge in the graph of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// The type, by its [`CheckedTypes::id`].
    pub ty: AnnotationId,
    /// An index into the forms of its [`Union`].
    pub form: usize,
    /// An index into [`Form::parts`].
    pub index: usize,
}

/// All that may still make a deep cast fail. It holds of every run, whichever casts are made.
#[derive(Clone, Debug, Default)]
pub struct Doubts {
    /// The casts for which each value that has the outermost layer keeps the whole type for life.
    pub proved: EntitySet<CastId>,
    /// The calls by name whose arguments need none of the deep casts on the callee's parameters.
    pub trusted_calls: FxHashSet<ExprId>,
    /// The writes that no mark can refuse, and that bring nothing which needs a mark or a guard.
    pub trusted_writes: FxHashSet<ExprId>,
    /// Whether a cast that stays checks its whole type, whatever the next two fields say.
    pub keeps_types_whole: bool,
    /// The others, for each copy that a value in doubt may reach them in.
    pub kept: FxHashMap<CopyId, FxHashSet<CastId>>,
    /// The types whose values have to be looked into. For any other, the kind of a value says all.
    pub opened: FxHashSet<AnnotationId>,
    /// The parts of those that have to be checked.
    pub parts: FxHashSet<Part>,
    /// What the casts ask of the rest of the program, if that is known.
    pub uses: Option<Uses>,
    /// What is at the root of each cast that is not proved, if a report was asked for.
    pub roots: FxHashMap<CastId, Explanation>,
}

/// The writes and calls that may meet a mark or a guard which matters.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    /// The writes that need a check.
    pub writes: FxHashMap<ExprId, Write>,
    /// The types that those may break. Data of any other need no mark.
    pub watched: FxHashSet<AnnotationId>,
    /// The functions that need guards, each with all the types that its guards may hold it to.
    pub guarded: FxHashMap<FunctionId, Vec<AnnotationId>>,
}

/// When a write may go ahead with no help from the runtime. It must also leave no hole.
#[derive(Clone, Debug)]
pub struct Write {
    /// It may if its value has one of these kinds.
    pub harmless: Kinds,
    /// It also may if its value has passed all these types.
    pub wanted: Option<Vec<AnnotationId>>,
    /// Whether it may add an element at the end.
    pub may_append: bool,
}

/// The types that deep casts check against. Equal annotations share the entry of the first of them.
#[derive(Clone, Debug, Default)]
pub struct CheckedTypes {
    /// An entry for each annotation. If they are reduced, the next is the type of a part that is
    /// proved, which every value has.
    pub unions: Vec<Union>,
    /// In an audit the annotations then come again, unreduced, and a part that is proved has one of
    /// those as its type. So a value that fails a type from this index on refutes the analysis.
    pub first_asserted: usize,
    ids: Vec<AnnotationId>,
}

impl CheckedTypes {
    /// The annotations of a program, as they are written.
    pub fn of(program: &Program) -> Self {
        let annotations = &program.annotations;
        let mut unions: Vec<_> = annotations.keys().map(|id| Union::of(annotations, id)).collect();
        let constant = |literal: Literal| match literal {
            Literal::Number(number) => (literal.kind(), number.to_bits()),
            Literal::String(string) => (literal.kind(), string.as_u32().into()),
            _ => (literal.kind(), 0),
        };
        let comparable = unions.iter().map(|union| union.clone().map(|part| part, constant));
        let ids = first_equal(&comparable.collect::<Vec<_>>());
        for (index, union) in unions.iter_mut().enumerate() {
            if ids[index].index() != index {
                union.forms.clear();
            }
            for form in &mut union.forms {
                form.for_each_part(|part| *part = ids[part.index()]);
            }
        }
        Self { first_asserted: unions.len() + 1, unions, ids }
    }

    /// Drops all that is not in doubt or, in an audit, has it asserted.
    pub fn reduce(&mut self, doubts: &Doubts, audit: bool) {
        if doubts.keeps_types_whole {
            return;
        }
        let proved = AnnotationId::new(self.unions.len());
        let asserted = |id: AnnotationId| AnnotationId::new(self.first_asserted + id.index());
        let mut copies = if audit { self.unions.clone() } else { Vec::new() };
        for form in copies.iter_mut().flat_map(|union| &mut union.forms) {
            form.for_each_part(|part| *part = asserted(*part));
        }
        for (&ty, union) in self.ids.iter().zip(&mut self.unions) {
            if union.forms.iter().any(Form::is_connective) {
                continue;
            }
            if !audit && !doubts.opened.contains(&ty) {
                union.shape.kinds |= union.forms.drain(..).map(|form| form.kinds()).collect();
            }
            for (form, members) in union.forms.iter_mut().enumerate() {
                let mut index = 0;
                members.for_each_part(|part| {
                    if !doubts.parts.contains(&Part { ty, form, index }) {
                        *part = if audit { asserted(*part) } else { proved };
                    }
                    index += 1;
                });
            }
        }
        self.unions.push(Shape::of(Kinds::all()).into());
        self.unions.extend(copies);
    }

    /// The entry for an annotation.
    pub fn id(&self, annotation: AnnotationId) -> AnnotationId {
        self.ids[annotation.index()]
    }

    /// Whether this is the type of a part that is proved.
    pub fn is_proved(&self, ty: AnnotationId) -> bool {
        ty.index() + 1 == self.first_asserted
    }
}

impl std::ops::Index<AnnotationId> for CheckedTypes {
    type Output = Union;

    fn index(&self, ty: AnnotationId) -> &Union {
        &self.unions[ty.index()]
    }
}
