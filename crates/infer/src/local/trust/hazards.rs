//! Which marks and guards are needed, because some write or call may be refused by them.
//!
//! This is an escape analysis by types. A form is *exposed* if a value that has passed it may also be
//! reached in another way: through untyped code, or as another form. The invariant is that each
//! reference to a value of any other form is known to have that form, so the walk sees every write to
//! such a value and every call of it.
//!
//! A form is *watched* if its marks or guards are needed. That is so in these cases:
//!
//! - A write or a call at this form brings a value for which the cast is not idle.
//! - It is exposed, and the program writes to or calls something that may be the same value.
//! - It holds a watched function. A cast that found no mark would guard that function again, which
//!   can change who is blamed.
//!
//! ```js
//! const a: number[] = [1];
//! a[0] = 2;                    // nothing is watched
//! const show = x => display(x);
//! show(a);                     // number[] is exposed, but nothing is watched yet
//! const clear = x => { x[0] = null; };    // now it is, whether or not `a` ever gets here
//! ```

use castoff_source::Span;
use cranelift_entity::{EntitySet, SecondaryMap};

use super::table::{FormId, TAG_DEPTH, Table, TypeId};

/// Why a form is watched.
#[derive(Clone, Copy)]
pub enum Hazard {
    /// A write, and its place unless it is in the library.
    Write(Option<Span>),
    /// The same for a call.
    Call(Option<Span>),
    /// Other inputs may write to any value, and call any.
    LaterInput,
    /// It is or holds a function that is also part of an opaque type.
    Opaque,
    /// The walks have not come to an end.
    Budget,
}

/// For some forms, a write or a call that bears on them.
type Causes = SecondaryMap<FormId, Option<Hazard>>;

pub struct Hazards<'t> {
    table: &'t Table,
    /// For each form, the forms that have it in a part.
    holders: SecondaryMap<FormId, Vec<FormId>>,
    exposed: EntitySet<FormId>,
    /// The forms that the present walk takes to be watched.
    watched: Causes,
    /// Those that it has found to be so.
    found: Vec<(FormId, Hazard)>,
    /// The watched functions, and the forms that hold one.
    guarding: EntitySet<FormId>,
    /// The watched members of unions that a write may take to another member.
    movable: EntitySet<FormId>,
    /// The forms at which values are written or called.
    used: Causes,
    /// A write to a value of which nothing is known, and a call of one.
    unknown_write: Option<Hazard>,
    unknown_call: Option<Hazard>,
}

impl<'t> Hazards<'t> {
    pub fn new(table: &'t Table) -> Self {
        let (holders, exposed, watched, found, guarding, movable, used) = Default::default();
        let mut hazards = Self {
            table,
            holders,
            exposed,
            watched,
            found,
            guarding,
            movable,
            used,
            unknown_write: None,
            unknown_call: None,
        };
        for holder in table.forms.keys() {
            for &held in table.parts(holder).flat_map(|part| &table.types[part].forms) {
                if table.spend(1) {
                    hazards.holders[held].push(holder);
                }
            }
        }
        // Nothing is known of what becomes of the parts of an opaque type.
        for (id, _) in table.types.iter().filter(|(_, ty)| ty.is_opaque) {
            hazards.expose_type(id);
        }
        let functions = hazards.exposed.iter().filter(|&form| table.is_function(form));
        hazards.found.extend(functions.map(|form| (form, Hazard::Opaque)));
        hazards.conclude();
        hazards
    }

    /// Why a form is watched, if it is.
    pub fn of(&self, form: FormId) -> Option<Hazard> {
        self.watched[form]
    }

    /// Whether the values of a form have only its marks, and need none.
    pub fn is_sealed(&self, form: FormId) -> bool {
        !self.exposed.contains(form) && self.watched[form].is_none()
    }

    /// Whether a form is or holds a watched function.
    pub fn is_guarding(&self, form: FormId) -> bool {
        self.guarding.contains(form)
    }

    /// Whether a write may take a value of this form to another member of some union.
    pub fn is_movable(&self, form: FormId) -> bool {
        self.movable.contains(form)
    }

    pub fn expose_type(&mut self, ty: TypeId) {
        self.table.types[ty].forms.iter().for_each(|&form| self.expose(form));
    }

    /// Exposes a form, and with it all its parts.
    pub fn expose(&mut self, form: FormId) {
        let (table, mut pending) = (self.table, vec![form]);
        while let Some(form) = pending.pop() {
            if table.spend(1) && self.exposed.insert(form) {
                pending.extend(table.parts(form).flat_map(|part| &table.types[part].forms));
            }
        }
    }

    /// Notes a write to a value of this form, or a call of one, and whether its casts are idle.
    pub fn note_use(&mut self, form: FormId, hazard: Hazard, is_idle: bool) {
        self.used[form].get_or_insert(hazard);
        if !is_idle {
            self.found.push((form, hazard));
        }
    }

    pub fn note_unknown_write(&mut self, place: Option<Span>) {
        self.unknown_write.get_or_insert(Hazard::Write(place));
    }

    pub fn note_unknown_call(&mut self, place: Option<Span>) {
        self.unknown_call.get_or_insert(Hazard::Call(place));
    }

    /// Takes it that any value may be written or called in any way.
    pub fn watch_everything(&mut self, hazard: Hazard) {
        self.table.forms.keys().for_each(|form| self.expose(form));
        (self.unknown_write, self.unknown_call) = (Some(hazard), Some(hazard));
        self.conclude();
    }

    /// Watches the forms that a walk has shown to need it, and says whether any of them is new.
    pub fn conclude(&mut self) -> bool {
        let (table, mut found) = (self.table, std::mem::take(&mut self.found));
        let shared: Vec<_> = self.exposed.iter().filter(|&it| self.used[it].is_some()).collect();
        let unwatched = self.exposed.iter().filter(|&form| self.watched[form].is_none());
        found.extend(unwatched.filter_map(|form| Some((form, self.misuse(form, &shared)?))));
        let is_any_new = found.iter().any(|&(form, _)| self.watched[form].is_none());
        for &(form, hazard) in &found {
            self.watched[form].get_or_insert(hazard);
        }

        found.retain(|&(form, _)| table.is_function(form));
        while let Some((form, hazard)) = found.pop() {
            if self.guarding.insert(form) {
                self.watched[form].get_or_insert(hazard);
                found.extend(self.holders[form].iter().map(|&holder| (holder, hazard)));
            }
        }

        // When a value moves to another member, its parts are cast to the types that this gives them.
        for (id, ty) in &table.types {
            let sequences = || ty.forms.iter().copied().filter(|&form| table.is_sequence(form));
            if sequences().count() > 1 && sequences().any(|form| self.watched[form].is_some()) {
                self.movable.extend(sequences().filter(|&form| self.watched[form].is_some()));
                self.expose_type(id);
            }
        }
        is_any_new
    }

    /// A write or a call that may reach a value of an exposed form as something else. The `shared`
    /// forms are both exposed and used.
    fn misuse(&self, form: FormId, shared: &[FormId]) -> Option<Hazard> {
        let table = self.table;
        let unknown = match (table.is_sequence(form), table.is_function(form)) {
            (true, _) => self.unknown_write,
            (_, true) => self.unknown_call,
            _ => return None,
        };
        let may_be_same =
            |&&other: &&FormId| other != form && !table.are_apart(form, other, TAG_DEPTH);
        unknown.or_else(|| self.used[*shared.iter().find(may_be_same)?])
    }
}
