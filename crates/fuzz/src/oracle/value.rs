//! The interpreter's values and scopes.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use castoff_syntax::ast::{FunctionId, Symbol};

/// Why a run ends early.
pub enum Stop {
    /// The language says that it fails.
    Failure,
    /// The interpreter does not know what the language says.
    Unknown,
}

pub type Outcome<T = Value> = Result<T, Stop>;

#[derive(Clone)]
pub enum Value {
    Undefined,
    Null,
    Boolean(bool),
    Number(f64),
    Text(Rc<str>),
    Array(Rc<Array>),
    Record(Rc<BTreeMap<String, Value>>),
    Closure(Rc<Closure>),
    /// A function of the library, with the values that it has closed over.
    Library(&'static str, Rc<[Value]>),
}

/// A write that would leave a longer run of holes makes its array sparse from there on.
const LONGEST_GAP: usize = 1024;

/// An array, which is a pair if it has two elements.
#[derive(Default)]
pub struct Array {
    /// Its first elements, and the rest by their indices.
    pub near: RefCell<Vec<Value>>,
    far: RefCell<BTreeMap<usize, Value>>,
    /// Whether it is a pair that the library has made, and that has been in no result yet.
    pub is_new: Cell<bool>,
}

impl Array {
    pub fn length(&self) -> usize {
        self.far.borrow().keys().last().map_or(self.near.borrow().len(), |last| last + 1)
    }

    pub fn get(&self, index: usize) -> Value {
        let (near, far) = (self.near.borrow(), self.far.borrow());
        near.get(index).or(far.get(&index)).cloned().unwrap_or(Value::Undefined)
    }

    pub fn set(&self, index: usize, value: Value) {
        let (mut near, mut far) = (self.near.borrow_mut(), self.far.borrow_mut());
        if far.is_empty() && (near.len()..near.len() + LONGEST_GAP).contains(&index) {
            near.resize(index + 1, Value::Undefined);
        }
        match near.get_mut(index) {
            Some(element) => *element = value,
            None => _ = far.insert(index, value),
        }
    }

    pub fn to_vec(&self) -> Outcome<Vec<Value>> {
        if self.far.borrow().is_empty() {
            Ok(self.near.borrow().clone())
        } else {
            Err(Stop::Unknown)
        }
    }
}

impl Value {
    pub fn array(elements: Vec<Self>) -> Self {
        Self::Array(Rc::new(Array { near: elements.into(), ..Array::default() }))
    }

    pub fn new_pair(head: Self, tail: Self) -> Self {
        let near = vec![head, tail].into();
        Self::Array(Rc::new(Array { near, is_new: true.into(), ..Array::default() }))
    }

    pub fn boolean(&self) -> Outcome<bool> {
        if let Self::Boolean(boolean) = *self { Ok(boolean) } else { Err(Stop::Failure) }
    }

    pub fn number(&self) -> Outcome<f64> {
        if let Self::Number(number) = *self { Ok(number) } else { Err(Stop::Failure) }
    }

    pub fn text(&self) -> Outcome<&str> {
        if let Self::Text(text) = self { Ok(text) } else { Err(Stop::Failure) }
    }

    pub fn as_array(&self) -> Outcome<&Array> {
        if let Self::Array(array) = self { Ok(array) } else { Err(Stop::Failure) }
    }

    pub fn fields(&self) -> Outcome<&BTreeMap<String, Self>> {
        if let Self::Record(fields) = self { Ok(fields) } else { Err(Stop::Failure) }
    }

    /// Its head and its tail.
    pub fn parts(&self) -> Outcome<(Self, Self)> {
        let array = self.as_array()?;
        if array.length() == 2 { Ok((array.get(0), array.get(1))) } else { Err(Stop::Failure) }
    }

    /// `===`.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Undefined, Self::Undefined) | (Self::Null, Self::Null) => true,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => Rc::ptr_eq(a, b),
            (Self::Record(a), Self::Record(b)) => Rc::ptr_eq(a, b),
            (Self::Closure(a), Self::Closure(b)) => Rc::ptr_eq(a, b),
            (Self::Library(a, held), Self::Library(b, other)) => {
                a == b && (held.is_empty() || Rc::ptr_eq(held, other))
            }
            _ => false,
        }
    }
}

pub struct Closure {
    pub function: FunctionId,
    /// How many parameters come before any rest parameter.
    pub required: usize,
    pub has_rest: bool,
    pub scope: Rc<Scope>,
}

#[derive(Default)]
pub struct Scope {
    /// A name has no value until its declaration has run.
    pub names: Vec<(Symbol, RefCell<Option<Value>>)>,
    pub outer: Option<Rc<Scope>>,
}

impl Scope {
    pub fn inside(
        outer: &Rc<Self>,
        names: impl Iterator<Item = (Symbol, Option<Value>)>,
    ) -> Rc<Self> {
        let names = names.map(|(name, value)| (name, value.into()));
        Rc::new(Self { names: names.collect(), outer: Some(Rc::clone(outer)) })
    }

    pub fn find(&self, name: Symbol) -> Option<&RefCell<Option<Value>>> {
        let own = self.names.iter().find(|(declared, _)| *declared == name);
        own.map(|(_, place)| place).or_else(|| self.outer.as_ref()?.find(name))
    }
}
