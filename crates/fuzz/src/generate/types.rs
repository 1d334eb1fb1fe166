//! The types that the generator means its expressions to have.

use std::fmt;

use super::Generator;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Number,
    String,
    Boolean,
    Undefined,
    Null,
    /// Anything but a [`Type::Function`].
    Any,
    /// One of two types that a test tells apart.
    Either(Box<Type>, Box<Type>),
    Pair(Box<Type>, Box<Type>),
    List(Box<Type>),
    /// At least two elements.
    Array(Box<Type>),
    /// A tag, and the fields `a` and `b`.
    Record(&'static str, Box<Type>, Box<Type>),
    /// Pairs whose tails go round for ever.
    Ring(Box<Type>),
    /// A function from a number to a number that calls no function value. It alone may be stored
    /// or assigned, so no function can come to call itself through the heap.
    Leaf,
    Function(Vec<Type>, Box<Type>),
}

impl Type {
    pub fn pair(head: &Self, tail: &Self) -> Self {
        Self::Pair(Box::new(head.clone()), Box::new(tail.clone()))
    }

    pub fn list(element: &Self) -> Self {
        Self::List(Box::new(element.clone()))
    }

    pub fn function(parameters: &[Self], result: &Self) -> Self {
        Self::Function(parameters.to_vec(), Box::new(result.clone()))
    }

    pub fn is_structure(&self) -> bool {
        matches!(
            self,
            Self::Pair(..) | Self::List(_) | Self::Array(_) | Self::Record(..) | Self::Ring(_)
        )
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Self::Function(..))
    }

    /// Whether its values have a depth that the type bounds, or are meant to be cyclic, so that
    /// storing one makes no list endless.
    pub fn is_bounded(&self) -> bool {
        match self {
            Self::Any | Self::List(_) => false,
            Self::Either(a, b) | Self::Pair(a, b) | Self::Record(_, a, b) => {
                a.is_bounded() && b.is_bounded()
            }
            Self::Array(element) => element.is_bounded(),
            _ => true,
        }
    }

    /// The two cases of a union or a list.
    pub fn cases(&self) -> Option<[Self; 2]> {
        match self {
            Self::Either(a, b) => Some([(**a).clone(), (**b).clone()]),
            Self::List(element) => Some([Self::Null, Self::pair(element, self)]),
            _ => None,
        }
    }

    /// Whether a value of this type will do for `wanted`. Structures are mutable, so invariant.
    pub fn fits(&self, wanted: &Self) -> bool {
        self == wanted
            || *wanted == Self::Any && !self.is_function()
            || *self == Self::Leaf && *wanted == Self::function(&[Self::Number], &Self::Number)
            || wanted.cases().is_some_and(|cases| cases.contains(self))
    }

    /// The parameters and result of a function or a leaf.
    pub fn signature(&self) -> Option<(Vec<Self>, Self)> {
        match self {
            Self::Function(parameters, result) => Some((parameters.clone(), (**result).clone())),
            Self::Leaf => Some((vec![Self::Number], Self::Number)),
            _ => None,
        }
    }

    /// The library's test for the outermost layer of the type.
    pub fn predicate(&self) -> &'static str {
        match self {
            Self::Number => "is_number",
            Self::String => "is_string",
            Self::Boolean => "is_boolean",
            Self::Undefined => "is_undefined",
            Self::Null => "is_null",
            Self::Pair(..) | Self::Ring(_) => "is_pair",
            Self::List(_) => "is_list",
            Self::Array(_) => "is_array",
            Self::Leaf | Self::Function(..) => "is_function",
            Self::Record(..) => unreachable!("a record is told by its tag"),
            Self::Any | Self::Either(..) => unreachable!("no union is a case of a union"),
        }
    }
}

/// The type as an annotation.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |ty: &Self| match ty {
            Self::Either(..) | Self::Leaf | Self::Function(..) => format!("({ty})"),
            _ => ty.to_string(),
        };
        match self {
            Self::Number => f.write_str("number"),
            Self::String => f.write_str("string"),
            Self::Boolean => f.write_str("boolean"),
            Self::Undefined => f.write_str("undefined"),
            Self::Null => f.write_str("null"),
            Self::Any => f.write_str("any"),
            Self::Either(a, b) => write!(f, "{} | {}", operand(a), operand(b)),
            Self::Pair(head, tail) => write!(f, "Pair<{head}, {tail}>"),
            Self::List(element) => write!(f, "List<{element}>"),
            Self::Array(element) => write!(f, "{}[]", operand(element)),
            Self::Record(tag, a, b) => write!(f, "{{ tag: {tag:?}, a: {a}, b: {b} }}"),
            Self::Ring(element) => write!(f, "Ring<{element}>"),
            Self::Leaf => f.write_str("(x: number) => number"),
            Self::Function(parameters, result) => {
                let named = parameters.iter().zip('a'..).map(|(ty, name)| format!("{name}: {ty}"));
                write!(f, "({}) => {}", named.collect::<Vec<_>>().join(", "), operand(result))
            }
        }
    }
}

impl Generator {
    pub(super) fn scalar_type(&mut self) -> Type {
        self.pick(&[Type::Number, Type::Number, Type::Number, Type::String, Type::Boolean])
    }

    /// A type whose values can be stored. It is often one in scope, so that code shares data.
    pub(super) fn data_type(&mut self) -> Type {
        if self.chance(35)
            && let Some(place) = self.place(|place| !place.ty.is_function())
        {
            return place.ty;
        }
        self.nested_type(2)
    }

    pub(super) fn nested_type(&mut self, depth: u32) -> Type {
        if self.style.numeric && self.chance(if depth == 2 { 65 } else { 90 }) {
            return Type::Number;
        }
        if depth > 0 && self.style.records && self.chance(30) {
            return self.record_type(depth - 1);
        }
        if depth > 0 && self.style.cycles && self.chance(20) {
            return Type::Ring(Box::new(self.scalar_type()));
        }
        match self.below(if depth == 2 { 16 } else { 26 }) {
            0..=4 if self.style.unions => self.union_type(),
            5 | 6 if depth > 0 && self.has_pairs() => {
                Type::pair(&self.nested_type(depth - 1), &self.nested_type(0))
            }
            7 | 8 if depth > 0 && self.has_pairs() => Type::list(&self.nested_type(0)),
            9 | 10 if depth > 0 && self.has_state() => {
                Type::Array(Box::new(self.nested_type(depth - 1)))
            }
            11 => Type::Leaf,
            _ => self.scalar_type(),
        }
    }

    fn union_type(&mut self) -> Type {
        if self.chance(35) {
            return Type::Any;
        }
        let first = self.case_type();
        Type::Either(Box::new(first.clone()), Box::new(self.type_unlike(&first)))
    }

    /// A type that one test recognises.
    pub(super) fn case_type(&mut self) -> Type {
        match self.below(12) {
            0 => Type::Undefined,
            1 => Type::Leaf,
            2 if self.has_pairs() => Type::Null,
            3 | 4 if self.has_pairs() => Type::pair(&self.scalar_type(), &self.scalar_type()),
            _ => self.scalar_type(),
        }
    }

    /// A type that a test tells from `other`.
    pub(super) fn type_unlike(&mut self, other: &Type) -> Type {
        loop {
            let ty = self.case_type();
            if std::mem::discriminant(&ty) != std::mem::discriminant(other) {
                return ty;
            }
        }
    }

    /// The type of a parameter or a result, which may be a function.
    pub(super) fn passed_type(&mut self) -> Type {
        if self.style.unions && !self.style.numeric && self.chance(35) {
            return self.union_type();
        }
        if self.chance(84) {
            return self.data_type();
        }
        let parameters: Vec<Type> = (0..self.below(3)).map(|_| self.nested_type(0)).collect();
        Type::function(&parameters, &self.nested_type(0))
    }
}
