//! What is known of the values of an expression.
//!
//! The invariant is that a [`Value`] stays true for life, whatever is written or called. So no call
//! makes the walk forget anything.
//!
//! ```text
//! xs, for xs: List<number>      null, or a pair that has passed List<number>
//! pair(1, xs)                   a new pair, of the constant 1 and of that
//! head(xs)                      some number
//! f(xs), for an untyped f       anything
//! ```

use std::rc::Rc;

use castoff_core::deep::{Form, MOST_LITERALS};
use castoff_core::{AnnotationId, FunctionId, Kinds, Literal, Shape, StringId};

use super::table::{FormId, Table, TypeId};

/// The kinds of value that take a mark or a guard.
pub const STRUCTURED: Kinds = Kinds::INDEXABLE.union(Kinds::RECORD).union(Kinds::FUNCTION);

/// A set of values. The default is empty.
#[derive(Clone, Default)]
pub struct Value {
    /// Any value of these kinds, of which nothing more is known.
    pub unknown: Kinds,
    pub members: Vec<Member>,
}

#[derive(Clone)]
pub enum Member {
    /// A number or a string.
    Constant(Literal),
    /// A value that has passed a type, as this form of it.
    Checked(Passage, FormId),
    /// A value that has passed an opaque type.
    Opaque(Passage),
    /// A closure of this function, with no guard.
    Closure(FunctionId),
    /// The function in the tail of a stream that the library has made. Each call yields the end of
    /// this chain, or a new pair of it.
    Delay(Rc<Chain>),
    /// Data that have just been made. They have no mark, and nothing else refers to them.
    New(Rc<New>),
}

/// How a value has passed a type.
#[derive(Clone, Copy, PartialEq)]
pub struct Passage {
    pub ty: TypeId,
    /// Whether the value itself met a cast in the text. If not, it was a part or passed through a
    /// guard, and a function may then blame its wrong arguments on someone other than its caller.
    pub is_direct: bool,
}

pub enum New {
    /// A pair or an array with exactly these elements.
    Sequence(Vec<Value>),
    Chain(Rc<Chain>),
    Record(Record),
}

/// One or more pairs, each of which leads to the next.
pub struct Chain {
    pub element: Value,
    pub end: Value,
    /// Whether it is a stream, whose tails are functions.
    pub is_lazy: bool,
}

impl Chain {
    /// What comes after one of its pairs.
    pub fn rest(self: &Rc<Self>) -> Value {
        self.end.clone().or(New::Chain(Rc::clone(self)).into())
    }
}

#[derive(Clone, Default)]
pub struct Record {
    pub fields: Vec<Field>,
    /// Whether it may have other fields, whose values are unknown.
    pub is_open: bool,
}

#[derive(Clone)]
pub struct Field {
    pub name: StringId,
    pub value: Value,
    pub may_be_absent: bool,
}

impl From<Kinds> for Value {
    fn from(unknown: Kinds) -> Self {
        Self { unknown, members: Vec::new() }
    }
}

impl From<Member> for Value {
    fn from(member: Member) -> Self {
        Self { unknown: Kinds::empty(), members: vec![member] }
    }
}

impl From<New> for Value {
    fn from(new: New) -> Self {
        Member::New(Rc::new(new)).into()
    }
}

impl From<Literal> for Value {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::Number(_) | Literal::String(_) => Member::Constant(literal).into(),
            _ => literal.kind().into(),
        }
    }
}

impl Value {
    pub fn anything() -> Self {
        Kinds::all().into()
    }

    pub fn is_empty(&self) -> bool {
        self.unknown.is_empty() && self.members.is_empty()
    }

    /// The values of both.
    pub fn or(mut self, mut other: Self) -> Self {
        if self.members.len() < other.members.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.unknown |= other.unknown;
        for member in other.members {
            // A member that comes twice only costs time, so a long list is not searched.
            if !self.members.iter().take(MOST_LITERALS).any(|it| it.is_same(&member)) {
                self.members.push(member);
            }
        }
        self
    }

    /// The forms that its members have passed.
    pub fn forms(&self) -> impl Iterator<Item = FormId> {
        self.members.iter().filter_map(|member| match *member {
            Member::Checked(_, form) => Some(form),
            _ => None,
        })
    }

    /// The index that it is, if it is one constant.
    pub fn index(&self) -> Option<usize> {
        match self.members[..] {
            [Member::Constant(Literal::Number(number))]
                if self.unknown.is_empty() && number as usize as f64 == number =>
            {
                Some(number as usize)
            }
            _ => None,
        }
    }
}

impl Member {
    fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) => a == b,
            (Self::Checked(a, one), Self::Checked(b, other)) => a == b && one == other,
            (Self::Opaque(a), Self::Opaque(b)) => a == b,
            (Self::Closure(a), Self::Closure(b)) => a == b,
            _ => false,
        }
    }
}

impl Record {
    pub fn field(&self, name: StringId) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }
}

impl Table {
    /// The values that have passed a type.
    pub fn passed(&self, passage: Passage) -> Value {
        let ty = &self.types[passage.ty];
        if ty.is_opaque {
            return Member::Opaque(passage).into();
        }
        let constants = ty.shape.literals.iter().map(|&literal| Member::Constant(literal));
        let checked = ty.forms.iter().map(|&form| Member::Checked(passage, form));
        Value { unknown: ty.shape.kinds, members: constants.chain(checked).collect() }
    }

    /// The values of a part of something that has passed a form.
    pub fn of_part(&self, part: AnnotationId) -> Value {
        self.passed(Passage { ty: self.id(part), is_direct: false })
    }

    pub fn kinds(&self, value: &Value) -> Kinds {
        value.members.iter().fold(value.unknown, |kinds, member| kinds | self.member_kinds(member))
    }

    pub fn member_kinds(&self, member: &Member) -> Kinds {
        match member {
            Member::Constant(literal) => literal.kind(),
            Member::Checked(_, form) => self.forms[*form].kinds(),
            Member::Opaque(passage) => self.types[passage.ty].kinds,
            Member::Closure(_) | Member::Delay(_) => Kinds::FUNCTION,
            Member::New(new) if matches!(**new, New::Record(_)) => Kinds::RECORD,
            Member::New(_) => Kinds::INDEXABLE,
        }
    }

    /// The kinds of the values whose parts and calls are unknown.
    pub fn unknown_kinds(&self, value: &Value) -> Kinds {
        let opaque = value.members.iter().filter(|member| matches!(member, Member::Opaque(_)));
        opaque.fold(value.unknown, |kinds, member| kinds | self.member_kinds(member))
    }

    /// The number of elements, if it is known.
    pub fn length(&self, member: &Member) -> Option<usize> {
        match member {
            Member::Checked(_, form) if let Form::Tuple(parts) = &self.forms[*form] => {
                Some(parts.len())
            }
            Member::New(new) => match &**new {
                New::Sequence(elements) => Some(elements.len()),
                New::Chain(_) => Some(2),
                New::Record(_) => None,
            },
            _ => None,
        }
    }

    /// Whether every value of a member has a shape.
    pub fn is_within(&self, member: &Member, shape: &Shape) -> bool {
        self.member_kinds(member).within(shape.kinds)
            || shape.pairs && self.length(member) == Some(2)
            || matches!(member, Member::Constant(literal) if shape.literals.contains(literal))
    }

    /// What reading the element at `index` gives, or reading any element.
    pub fn element(&self, sequence: &Value, index: Option<usize>) -> Value {
        if self.unknown_kinds(sequence).intersects(Kinds::INDEXABLE) {
            // The parts that are known stay among the members, so that it is seen where they go.
            return self.known_element(sequence, index).or(Value::anything());
        }
        self.known_element(sequence, index)
    }

    fn known_element(&self, sequence: &Value, index: Option<usize>) -> Value {
        let missing = || Value::from(Kinds::UNDEFINED);
        let pick = |length: usize, at: &dyn Fn(usize) -> Value| match index {
            Some(index) if index < length => at(index),
            Some(_) => missing(),
            None if self.spend(length) => (0..length).map(at).fold(missing(), Value::or),
            None => Value::default(),
        };
        let of_member = |member: &Member| match member {
            Member::Checked(_, form) => match &self.forms[*form] {
                Form::Tuple(parts) => pick(parts.len(), &|at| self.of_part(parts[at])),
                &Form::Array(element) => self.of_part(element).or(missing()),
                _ => Value::default(),
            },
            Member::New(new) => match &**new {
                New::Sequence(elements) => pick(elements.len(), &|at| elements[at].clone()),
                New::Chain(chain) => pick(2, &|at| match at {
                    0 => chain.element.clone(),
                    _ if chain.is_lazy => Member::Delay(Rc::clone(chain)).into(),
                    _ => chain.rest(),
                }),
                New::Record(_) => Value::default(),
            },
            _ => Value::default(),
        };
        sequence.members.iter().map(of_member).fold(Value::default(), Value::or)
    }

    /// The fields of a member, if it is a record whose fields are known.
    pub fn record(&self, member: &Member) -> Option<Record> {
        let record = match member {
            Member::New(new) if let New::Record(record) = &**new => record.clone(),
            Member::Checked(_, form) if let Form::Record(fields) = &self.forms[*form] => {
                let fields = fields.iter().map(|field| Field {
                    name: field.name,
                    value: self.of_field(field.annotation, field.optional),
                    may_be_absent: field.optional,
                });
                Record { fields: fields.collect(), is_open: true }
            }
            _ => return None,
        };
        self.spend(record.fields.len());
        Some(record)
    }

    fn of_field(&self, annotation: AnnotationId, is_optional: bool) -> Value {
        let value = self.of_part(annotation);
        if is_optional { value.or(Kinds::UNDEFINED.into()) } else { value }
    }

    /// Each record that a value may be.
    pub fn records(&self, value: &Value) -> Vec<Record> {
        let mut records: Vec<_> = value.members.iter().filter_map(|it| self.record(it)).collect();
        if self.unknown_kinds(value).contains(Kinds::RECORD) {
            records.push(Record { fields: Vec::new(), is_open: true });
        }
        records
    }

    /// What reading a field gives.
    pub fn field(&self, value: &Value, name: StringId) -> Value {
        let of_member = |member: &Member| match member {
            Member::Checked(_, form) if let Form::Record(fields) = &self.forms[*form] => {
                match fields.binary_search_by_key(&name, |field| field.name) {
                    Ok(at) => self.of_field(fields[at].annotation, fields[at].optional),
                    Err(_) => Value::anything(),
                }
            }
            Member::New(new) if let New::Record(record) = &**new => match record.field(name) {
                Some(field) => field.value.clone(),
                None if record.is_open => Value::anything(),
                None => Kinds::UNDEFINED.into(),
            },
            _ => Value::default(),
        };
        let known = value.members.iter().map(of_member).fold(Value::default(), Value::or);
        if self.unknown_kinds(value).contains(Kinds::RECORD) {
            return known.or(Value::anything());
        }
        known
    }
}
