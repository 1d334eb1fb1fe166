//! Judging whether a cast of a value to a type is idle.
//!
//! The goal that a value passes a type is replaced by goals for its parts. A goal that comes up again
//! is assumed, since types may be recursive. The search goes on after it has met a doubt, because it
//! also has to tell [`hazards`](super::hazards) of every value that loses its type on the way. That is
//! its invariant: whatever is no longer described after the cast has *escaped*.
//!
//! ```text
//! pair(1, xs) to List<number>    the goals are 1 to number, and xs to List<number>
//! xs to Pair<any, any>           xs is now reached as two forms, so both are exposed
//! f to any                       f escapes, so its parameters may be given anything
//! ```

use std::rc::Rc;

use castoff_core::deep::Form;
use castoff_core::{AnnotationId, Kinds, StringId};
use rustc_hash::FxHashSet;

use super::hazards::Hazard;
use super::table::{FormId, TAG_DEPTH, Table, TypeId};
use super::value::{Chain, Member, New, Passage, Record, STRUCTURED, Value};
use super::walk::Walk;

/// Why a cast is not idle.
#[derive(Clone, Copy)]
pub enum Doubt {
    /// The value may not have the type.
    Misfit,
    /// It lacks a mark or a guard that is needed because of this.
    Unprotected(Hazard),
}

/// The state of one search.
#[derive(Default)]
struct Goals {
    pending: Vec<(Value, TypeId)>,
    /// The forms that have been compared.
    forms: FxHashSet<(FormId, FormId)>,
    /// The chains that have been compared with a form.
    chains: FxHashSet<(*const Chain, FormId)>,
    /// What calls for the first mark or guard that is missing.
    hazard: Option<Hazard>,
}

impl Walk<'_, '_> {
    /// What keeps a cast of `value` to `ty` from being idle, if anything does.
    pub fn pass(&mut self, value: Value, ty: TypeId) -> Option<Doubt> {
        // The copy keeps each chain at its address.
        let mut goals = Goals { pending: vec![(value.clone(), ty)], ..Goals::default() };
        let mut fits = true;
        while let Some((value, ty)) = goals.pending.pop()
            && self.table.spend(1 + value.members.len())
        {
            fits &= self.pass_unknown(value.unknown, ty);
            for member in &value.members {
                fits &= self.pass_member(member, ty, &mut goals);
            }
        }
        if fits { goals.hazard.map(Doubt::Unprotected) } else { Some(Doubt::Misfit) }
    }

    /// Whether all values of some kinds pass at a glance.
    fn pass_unknown(&mut self, kinds: Kinds, ty: TypeId) -> bool {
        let doubted = kinds - self.table.types[ty].shape.kinds;
        if doubted.intersects(STRUCTURED) {
            self.hazards.expose_type(ty);
        }
        doubted.is_empty()
    }

    /// Adds the goals for the parts of a member, and says whether its outermost layer surely passes.
    fn pass_member(&mut self, member: &Member, ty: TypeId, goals: &mut Goals) -> bool {
        let (table, wanted) = (self.table, &self.table.types[ty]);
        if table.is_within(member, &wanted.shape) {
            self.escape_member(member);
            return true;
        }
        match *member {
            Member::Constant(_) => return false,
            Member::Opaque(passage) => {
                let is_guarding = wanted.forms.iter().any(|&it| self.hazards.is_guarding(it));
                return passage.ty == ty && (passage.is_direct || !is_guarding)
                    || self.pass_unknown(table.member_kinds(member), ty);
            }
            Member::Checked(passage, form) if !wanted.is_opaque && wanted.forms.contains(&form) => {
                if !self.adds_nothing(passage, form, ty) {
                    goals.hazard = goals.hazard.or(self.hazards.of(form));
                }
                return true;
            }
            _ => {}
        }
        let mut forms = wanted.forms.iter().filter(|&&it| may_have(table, member, it, TAG_DEPTH));
        match (forms.next(), forms.next()) {
            // The cast fails, and so leaves nothing.
            (None, _) if !wanted.is_opaque => false,
            (Some(&form), None) if !wanted.is_opaque => {
                goals.hazard = goals.hazard.or(self.hazards.of(form));
                self.pass_form(member, form, goals)
            }
            _ => {
                self.escape_member(member);
                self.hazards.expose_type(ty);
                false
            }
        }
    }

    /// Whether a value that has passed a form already has all that a cast to `ty`, which has
    /// the same form, would give it.
    fn adds_nothing(&self, passage: Passage, form: FormId, ty: TypeId) -> bool {
        if self.table.is_function(form) {
            return passage.ty == ty && passage.is_direct;
        }
        // A mark for `List<T>` refuses the same writes as one for `Pair<T, List<T>>`, and the older
        // of the two is asked first.
        let has_one_form = |ty: TypeId| self.table.types[ty].forms.len() == 1;
        passage.ty == ty
            || has_one_form(passage.ty) && has_one_form(ty) && !self.hazards.is_guarding(form)
    }

    /// Adds the goals for the parts of a member that can have only this form, and says whether its
    /// outermost layer surely has it.
    fn pass_form(&mut self, member: &Member, form: FormId, goals: &mut Goals) -> bool {
        let table = self.table;
        match member {
            &Member::Checked(_, own) => {
                if !goals.forms.insert((own, form)) {
                    return true;
                }
                // A record is never written, so it does no harm to reach one in two ways.
                if !matches!(table.forms[form], Form::Record(_)) {
                    self.hazards.expose(own);
                    self.hazards.expose(form);
                }
            }
            Member::New(new)
                if let New::Chain(chain) = &**new
                    && !goals.chains.insert((Rc::as_ptr(chain), form)) =>
            {
                return true;
            }
            _ => {}
        }
        let mut require = |value, part: AnnotationId| goals.pending.push((value, table.id(part)));
        let (whole, length) = (Value::from(member.clone()), table.length(member));
        match (&table.forms[form], member) {
            (Form::Tuple(parts), _) => {
                for (index, &part) in parts.iter().enumerate() {
                    require(table.element(&whole, Some(index)), part);
                }
                length == Some(parts.len())
            }
            (&Form::Array(element), &Member::Checked(_, own))
                if let Form::Array(own) = table.forms[own] =>
            {
                require(table.of_part(own), element);
                true
            }
            (&Form::Array(element), _) => {
                let indices = 0..length.unwrap_or(0);
                indices.for_each(|index| require(table.element(&whole, Some(index)), element));
                length.is_some()
            }
            (Form::Record(fields), _) => {
                let record = table.record(member).expect("it may have the form");
                for field in fields {
                    require(held(&record, field.name, field.optional), field.annotation);
                }
                for own in &record.fields {
                    if fields.binary_search_by_key(&own.name, |field| field.name).is_err() {
                        self.escape(&own.value);
                    }
                }
                let is_present = |name| record.field(name).is_some_and(|it| !it.may_be_absent);
                fields.iter().all(|field| field.optional || is_present(field.name))
            }
            (Form::Function(arrows), &Member::Closure(function)) => {
                let arguments = arrows[0].parameters.iter().map(|&it| table.of_part(it));
                let Some(entry) = self.enter(function, arguments.collect()) else { return false };
                require(entry.result, arrows[0].result);
                true
            }
            (Form::Function(arrows), Member::Delay(chain)) => {
                require(chain.rest(), arrows[0].result);
                arrows[0].parameters.is_empty()
            }
            (Form::Function(arrows), &Member::Checked(_, own))
                if let Form::Function(own) = &table.forms[own] =>
            {
                for (&given, &taken) in arrows[0].parameters.iter().zip(&own[0].parameters) {
                    require(table.of_part(given), taken);
                }
                require(table.of_part(own[0].result), arrows[0].result);
                own[0].parameters.len() == arrows[0].parameters.len()
            }
            _ => unreachable!("the member may have the form, and the type is not opaque"),
        }
    }

    /// Notes that a value goes where nothing is known of it, and gives it as it is known there.
    pub fn escape(&mut self, value: &Value) -> Value {
        value.members.iter().for_each(|member| self.escape_member(member));
        self.table.kinds(value).into()
    }

    fn escape_chain(&mut self, chain: &Chain) {
        self.escape(&chain.element);
        self.escape(&chain.end);
    }

    pub fn escape_member(&mut self, member: &Member) {
        if !self.table.spend(1) {
            return;
        }
        match member {
            Member::Constant(_) | Member::Opaque(_) => {}
            &Member::Checked(_, form) => self.hazards.expose(form),
            &Member::Closure(function) => self.escape_function(function),
            Member::Delay(chain) => self.escape_chain(chain),
            Member::New(new) => match &**new {
                New::Sequence(elements) => elements.iter().for_each(|it| _ = self.escape(it)),
                New::Chain(chain) => self.escape_chain(chain),
                New::Record(record) => {
                    record.fields.iter().for_each(|field| _ = self.escape(&field.value));
                }
            },
        }
    }
}

/// The values of a field that a cast looks at. It passes over an optional one that is `undefined`.
fn held(record: &Record, name: StringId, is_optional: bool) -> Value {
    let mut value = match record.field(name) {
        Some(field) => field.value.clone(),
        None if record.is_open => Value::anything(),
        None => Value::default(),
    };
    if is_optional {
        value.unknown -= Kinds::UNDEFINED;
    }
    value
}

/// Whether some value of a member may have a form, to judge by so many layers under the outermost.
fn may_have(table: &Table, member: &Member, form: FormId, layers: usize) -> bool {
    let may_pass = |value: Value, part| layers == 0 || may_pass(table, &value, part, layers - 1);
    if !table.member_kinds(member).intersects(table.forms[form].kinds()) {
        return false;
    }
    match (member, &table.forms[form]) {
        _ if !table.spend(1) => true,
        (&Member::Checked(_, own), _) => !table.are_apart(own, form, layers),
        (Member::New(_), Form::Tuple(parts)) => {
            let whole = Value::from(member.clone());
            let mut each = parts.iter().enumerate();
            table.length(member) == Some(parts.len())
                && each.all(|(index, &part)| may_pass(table.element(&whole, Some(index)), part))
        }
        (Member::New(new), Form::Record(fields)) if let New::Record(record) = &**new => {
            let mut required = fields.iter().filter(|field| !field.optional);
            required.all(|field| may_pass(held(record, field.name, false), field.annotation))
        }
        _ => true,
    }
}

fn may_pass(table: &Table, value: &Value, part: AnnotationId, layers: usize) -> bool {
    let ty = &table.types[table.id(part)];
    ty.is_opaque
        || table.unknown_kinds(value).intersects(ty.kinds)
        || value.members.iter().any(|member| {
            table.is_within(member, &ty.shape)
                || ty.forms.iter().any(|&form| may_have(table, member, form, layers))
        })
}
