//! The graph of goals: what must hold of the parts of a value, if it is to keep a type for life.
//!
//! ```text
//! every `null | p` is a List<number>
//!   └─ the pairs of the site p are
//!        ├─ every value in the cell of their head is a number
//!        └─ every value in the cell of their tail is a List<number>, which is the first goal again
//! ```
//!
//! A goal with a flaw is still taken apart. The invariant is that each part which the runtime may
//! check of an object has a goal, unless the goal above it is irreducible.

use castoff_core::deep::{CheckedTypes, Form, Part};
use castoff_core::{AnnotationId, ExprId, Kinds, Literal, StringId};
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::contour::{ContourId, Event};
use crate::flow::heap::{Object, Slot};
use crate::flow::layout::Constant;
use crate::flow::solver::Solver;
use crate::flow::value::{Atom, AtomId, Value};

/// How many steps may be taken for each cast and each contour of a program. That keeps the proofs
/// linear in the program.
const STEPS_EACH: usize = 200;

/// A goal in [`Goals::nodes`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GoalId(u32);
entity_impl!(GoalId, "goal");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    /// That every value in a set keeps a type.
    Every(Value, AnnotationId),
    /// That the objects of one site do.
    Site(AtomId, AnnotationId),
}

impl Goal {
    pub fn ty(self) -> AnnotationId {
        let (Self::Every(_, ty) | Self::Site(_, ty)) = self;
        ty
    }
}

/// Why a goal may fail, even if all that it needs holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// A value of these kinds may be outside the type.
    Stray(Kinds),
    /// A pair or array may have a length that the type has not.
    Length,
    /// A record may lack a field.
    Field,
    /// A function may take another number of arguments.
    Arity,
    /// The type is that of a predicate.
    Claim,
    /// It may be several members of a union, or none.
    Member,
    /// The budget ran out.
    Budget,
}

/// Where an object has a part.
#[derive(Clone, Copy)]
pub enum Position {
    /// The goal is about the same values.
    Itself,
    Slot(Slot),
    Argument(ContourId, usize),
    Result(ContourId),
}

/// An edge from a goal to one that it needs.
pub struct Need {
    pub goal: GoalId,
    /// The edge of the type that it follows, unless that is never dropped.
    pub part: Option<Part>,
    pub position: Position,
}

pub struct Node {
    pub goal: Goal,
    pub needs: Vec<Need>,
    pub flaw: Option<Flaw>,
    /// The indices of the forms that the objects of a site may be held to.
    pub forms: Vec<usize>,
    /// Whether any doubt keeps all of its type, because the runtime chooses by what the parts are.
    pub is_irreducible: bool,
}

/// A write, as one contour makes it.
#[derive(Clone, Copy)]
pub struct Store {
    pub contour: ContourId,
    pub expr: ExprId,
    pub slot: Slot,
    pub value: Value,
}

pub struct Goals<'s, 'p> {
    pub solver: &'s Solver<'p>,
    pub types: CheckedTypes,
    pub nodes: PrimaryMap<GoalId, Node>,
    /// The parts that must be checked though no goal fails there, such as the tags of a union.
    pub telling_parts: FxHashSet<Part>,
    ids: FxHashMap<Goal, GoalId>,
    entered: FxHashMap<AtomId, Vec<ContourId>>,
    stores: FxHashMap<AtomId, Vec<Store>>,
    /// How many of the nodes have been taken apart.
    reduced: usize,
    steps_left: usize,
}

impl<'s, 'p> Goals<'s, 'p> {
    pub fn new(solver: &'s Solver<'p>, live: &[ContourId]) -> Self {
        let (program, values) = (solver.program, &solver.heap.values);
        let mut stores = FxHashMap::<_, Vec<_>>::default();
        for &contour in live {
            for &event in &solver.contours[contour].events {
                let Event::Store { expr, objects, value } = event else { continue };
                let store = Store { contour, expr, slot: solver.slot_written(expr), value };
                for &atom in values.atoms(objects) {
                    stores.entry(values.representative(atom)).or_default().push(store);
                }
            }
        }
        Self {
            solver,
            nodes: PrimaryMap::new(),
            telling_parts: FxHashSet::default(),
            ids: FxHashMap::default(),
            types: CheckedTypes::of(program),
            entered: solver.entered_by_closures(live),
            stores,
            reduced: 0,
            steps_left: STEPS_EACH * (program.casts.len() + live.len()),
        }
    }

    /// The writes to the objects of a site.
    pub fn stores(&self, site: AtomId) -> &[Store] {
        self.stores.get(&site).map_or(&[], Vec::as_slice)
    }

    /// The goal that the objects of a site keep a type, if some cast needs that.
    pub fn find(&self, site: AtomId, ty: AnnotationId) -> Option<GoalId> {
        self.ids.get(&Goal::Site(self.solver.heap.values.representative(site), ty)).copied()
    }

    /// The goal that `value` keeps a type, with all the goals that it leads to.
    pub fn pursue(&mut self, value: Value, ty: AnnotationId) -> GoalId {
        let first = self.add(Goal::Every(value, self.types.id(ty)));
        while self.reduced < self.nodes.len() {
            let id = GoalId::new(self.reduced);
            self.reduced += 1;
            match self.nodes[id].goal {
                _ if self.steps_left == 0 => self.give_up(id, Flaw::Budget),
                Goal::Every(value, ty) => self.reduce_value(id, value, ty),
                Goal::Site(site, ty) => self.reduce_site(id, site, ty),
            }
            self.steps_left = self.steps_left.saturating_sub(1 + self.nodes[id].needs.len());
        }
        first
    }

    fn add(&mut self, goal: Goal) -> GoalId {
        *self.ids.entry(goal).or_insert_with(|| {
            let (needs, forms) = Default::default();
            self.nodes.push(Node { goal, needs, flaw: None, forms, is_irreducible: false })
        })
    }

    fn need(&mut self, id: GoalId, goal: Goal, part: Option<Part>, position: Position) {
        let goal = self.add(goal);
        self.nodes[id].needs.push(Need { goal, part, position });
    }

    fn give_up(&mut self, id: GoalId, flaw: Flaw) {
        (self.nodes[id].flaw, self.nodes[id].is_irreducible) = (Some(flaw), true);
    }

    fn reduce_value(&mut self, id: GoalId, value: Value, ty: AnnotationId) {
        let (values, union) = (&self.solver.heap.values, &self.types[ty]);
        if union.is_everything() {
            return;
        } else if let ([Form::All(parts)], true) = (&union.forms[..], union.shape.kinds.is_empty())
        {
            for part in parts.clone() {
                let goal = Goal::Every(value, part);
                self.need(id, goal, None, Position::Itself);
            }
            return;
        }
        let has_connective = union.forms.iter().any(Form::is_connective);
        let with_forms: Kinds = union.forms.iter().map(Form::kinds).collect();
        let (mut stray, mut sites) = (value.plain - self.plain_kinds(ty), Vec::new());
        for &atom in values.atoms(value).iter().filter(|&&it| !self.has_at_a_glance(it, ty)) {
            let kind = values.atom(atom).kind();
            if with_forms.contains(kind) && !has_connective {
                sites.push(values.representative(atom));
            } else {
                stray |= kind;
            }
        }
        self.nodes[id].is_irreducible = has_connective;
        if !stray.is_empty() {
            self.nodes[id].flaw = Some(Flaw::Stray(stray));
        }
        for site in sites {
            self.need(id, Goal::Site(site, ty), None, Position::Itself);
        }
    }

    fn reduce_site(&mut self, id: GoalId, site: AtomId, ty: AnnotationId) {
        let (kind, forms) = (self.solver.heap.values.atom(site).kind(), &self.types[ty].forms);
        let mut candidates: Vec<usize> =
            (0..forms.len()).filter(|&form| forms[form].kinds().contains(kind)).collect();
        let is_choice = forms.len() > 1;
        if candidates.len() > 1 {
            let (mut possible, mut tags) = (Vec::new(), Vec::new());
            for &form in candidates.iter().filter(|&&it| self.may_fit_length(site, &forms[it])) {
                match self.refuting_part(site, &forms[form]) {
                    Some(index) => tags.push(Part { ty, form, index }),
                    None => possible.push(form),
                }
            }
            if matches!(possible[..], [only] if self.keeps_length(site, &forms[only])) {
                candidates = possible;
                self.telling_parts.extend(tags);
            } else {
                // A cast would mark the parts with whichever member fitted at the time.
                self.nodes[id].flaw = Some(Flaw::Member);
            }
        }
        for &form in &candidates {
            self.reduce_form(id, site, ty, form);
        }
        // Whether a choice is left undecided depends on the guards that it would give.
        let may_choose = self.nodes[id].flaw.is_some() || !self.stores(site).is_empty();
        self.nodes[id].is_irreducible |= is_choice && may_choose && self.has_arrows(ty);
        self.nodes[id].forms = candidates;
    }

    fn reduce_form(&mut self, id: GoalId, site: AtomId, ty: AnnotationId, form: usize) {
        let (solver, members) = (self.solver, self.types[ty].forms[form].clone());
        let (heap, types) = (&solver.heap, members.parts());
        let need = |this: &mut Self, index: usize, value, position| {
            let goal = Goal::Every(value, types[index]);
            this.need(id, goal, Some(Part { ty, form, index }), position);
        };
        let element = |index: usize| Position::Slot(Slot::Index(index as u32));
        match (heap.values.atom(site), &members) {
            (Atom::Object(Object::Sequence(sequence)), Form::Tuple(parts)) => {
                if !self.keeps_length(site, &members) {
                    self.nodes[id].flaw.get_or_insert(Flaw::Length);
                }
                let (first, later) = heap.elements(sequence);
                // An element that is added may be a hole.
                let added = Value { plain: later.plain | Kinds::UNDEFINED, ..later };
                for index in 0..parts.len() {
                    need(self, index, first.get(index).copied().unwrap_or(added), element(index));
                }
            }
            (Atom::Object(Object::Sequence(sequence)), Form::Array(_)) => {
                let (first, later) = heap.elements(sequence);
                for (index, held) in first.into_iter().enumerate() {
                    need(self, 0, held, element(index));
                }
                need(self, 0, later, Position::Slot(Slot::Element));
            }
            (Atom::Object(Object::Record { .. }), Form::Record(fields)) => {
                for (index, field) in fields.iter().enumerate() {
                    let (values, may_lack) = self.field(site, field.name);
                    // A field that has been deleted holds `undefined` here.
                    let may_hide_lack =
                        self.plain_kinds(field.annotation).contains(Kinds::UNDEFINED)
                            && values.iter().any(|held| held.plain.contains(Kinds::UNDEFINED));
                    if (may_lack || may_hide_lack) && !field.optional {
                        self.nodes[id].flaw.get_or_insert(Flaw::Field);
                        self.telling_parts.insert(Part { ty, form, index });
                    }
                    for mut held in values {
                        if field.optional {
                            held.plain -= Kinds::UNDEFINED;
                        }
                        need(self, index, held, Position::Slot(Slot::Field(field.name)));
                    }
                }
            }
            (Atom::Object(Object::Closure { function, .. }), Form::Function(arrows)) => {
                let function = &solver.program.functions[function];
                let count = function.parameters.len();
                if function.rest.is_some() || arrows.iter().any(|it| it.parameters.len() != count) {
                    return self.give_up(id, Flaw::Arity);
                } else if arrows.iter().any(|arrow| arrow.predicate.is_some()) {
                    return self.give_up(id, Flaw::Claim);
                }
                self.nodes[id].is_irreducible |= arrows.len() > 1;
                for entered in self.entered.get(&site).cloned().unwrap_or_default() {
                    let contour = &solver.contours[entered];
                    for first in (0..types.len()).step_by(count + 1) {
                        for (at, &argument) in contour.inputs[1..].iter().enumerate() {
                            need(self, first + at, argument, Position::Argument(entered, at));
                        }
                        let result = heap.solution(contour.result);
                        need(self, first + count, result, Position::Result(entered));
                    }
                }
            }
            _ => unreachable!("the form is for objects of this kind"),
        }
    }

    /// The kinds without parts whose values all have a type.
    pub fn plain_kinds(&self, ty: AnnotationId) -> Kinds {
        let union = &self.types[ty];
        union.forms.iter().fold(union.passing(), |kinds, form| match form {
            &Form::Not(inner) => kinds | !self.possible_kinds(inner),
            _ => kinds,
        })
    }

    fn possible_kinds(&self, ty: AnnotationId) -> Kinds {
        let union = &self.types[ty];
        let kinds: Kinds = union.forms.iter().map(Form::kinds).collect();
        kinds | union.passing() | union.shape.possible_kinds()
    }

    /// Whether the values of an atom have a type, whatever their parts are.
    pub fn has_at_a_glance(&self, atom: AtomId, ty: AnnotationId) -> bool {
        let (atom, union) = (self.solver.heap.values.atom(atom), &self.types[ty]);
        let is_it = |&literal: &Literal| match atom {
            Atom::Constant(constant) => Constant::of(literal) == Some(constant),
            _ => false,
        };
        match atom {
            Atom::Object(_) => union.passing().contains(atom.kind()),
            _ => {
                self.plain_kinds(ty).contains(atom.kind()) || union.shape.literals.iter().any(is_it)
            }
        }
    }

    /// The length that the objects of a site start with and whether they may grow, beside the length
    /// that a form asks for.
    fn lengths(&self, site: AtomId, form: &Form) -> Option<(usize, bool, usize)> {
        let heap = &self.solver.heap;
        let (Atom::Object(Object::Sequence(sequence)), Form::Tuple(parts)) =
            (heap.values.atom(site), form)
        else {
            return None;
        };
        let (first, later) = heap.elements(sequence);
        Some((first.len(), !later.is_never(), parts.len()))
    }

    fn may_fit_length(&self, site: AtomId, form: &Form) -> bool {
        self.lengths(site, form).is_none_or(|(start, grows, wanted)| start == wanted || grows)
    }

    fn keeps_length(&self, site: AtomId, form: &Form) -> bool {
        self.lengths(site, form).is_none_or(|(start, grows, wanted)| start == wanted && !grows)
    }

    /// The index of a part whose outermost layer keeps every object of a site out of a form.
    fn refuting_part(&self, site: AtomId, form: &Form) -> Option<usize> {
        let heap = &self.solver.heap;
        match (heap.values.atom(site), form) {
            (Atom::Object(Object::Sequence(sequence)), Form::Tuple(parts)) => {
                let first = heap.elements(sequence).0;
                first.iter().zip(parts).position(|(&part, &ty)| !self.may_meet(part, ty))
            }
            (Atom::Object(Object::Record { .. }), Form::Record(fields)) => {
                fields.iter().position(|field| {
                    // A glance takes a field that is absent to hold `undefined`.
                    let (held, may_lack) = self.field(site, field.name);
                    let mut held = held.into_iter().chain(may_lack.then_some(Value::UNDEFINED));
                    !field.optional && !held.any(|part| self.may_meet(part, field.annotation))
                })
            }
            _ => None,
        }
    }

    fn may_meet(&self, value: Value, ty: AnnotationId) -> bool {
        let (values, is_tag) = (&self.solver.heap.values, self.types[ty].forms.is_empty());
        let may_be = |&atom: &AtomId| match values.atom(atom) {
            Atom::Constant(_) if is_tag => self.has_at_a_glance(atom, ty),
            other => self.possible_kinds(ty).contains(other.kind()),
        };
        value.is_never()
            || value.plain.intersects(self.possible_kinds(ty))
            || values.atoms(value).iter().any(may_be)
    }

    fn has_arrows(&mut self, ty: AnnotationId) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.steps_left = self.steps_left.saturating_sub(1);
            for form in &self.types[ty].forms {
                if matches!(form, Form::Function(_)) {
                    return true;
                }
                pending.extend(form.parts().into_iter().filter(|&part| seen.insert(part)));
            }
        }
        false
    }

    /// What a field of the records of a site may hold, and whether it may be absent.
    fn field(&self, record: AtomId, name: StringId) -> (Vec<Value>, bool) {
        let (heap, mut held, mut may_lack) = (&self.solver.heap, Vec::new(), false);
        let (mut pending, mut seen) = (vec![record], FxHashSet::from_iter([record]));
        while let Some(atom) = pending.pop() {
            match heap.values.atom(atom) {
                Atom::Object(Object::Record { field: Some(field), value, .. }) if field == name => {
                    held.push(heap.solution(value));
                }
                Atom::Object(Object::Record { field: Some(_), base, .. }) => {
                    let originals = heap.values.atoms(heap.solution(base));
                    pending.extend(originals.iter().filter(|&&atom| seen.insert(atom)));
                }
                _ => may_lack = true,
            }
        }
        (held, may_lack)
    }
}
