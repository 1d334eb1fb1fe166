//! The types that a script writes in its annotations.

use std::fmt;

/// A value with no parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Number(u8),
    String(char),
    True,
    Null,
    Undefined,
}

/// The atoms that a script writes. They are few, so that types and values meet by chance.
pub const ATOMS: [Atom; 6] = [
    Atom::Number(1),
    Atom::Number(2),
    Atom::String('a'),
    Atom::String('b'),
    Atom::True,
    Atom::Null,
];
/// The fields of its records.
pub const FIELDS: [&str; 2] = ["f", "g"];

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Any,
    Unknown,
    Never,
    Number,
    String,
    Constant(Atom),
    EveryFunction,
    Pair(Box<[Type; 2]>),
    Tuple(Vec<Type>),
    List(Box<Type>),
    Array(Box<Type>),
    Record(Vec<Field>),
    Function(Arrow),
    Union(Vec<Type>),
    Intersection(Vec<Type>),
    Not(Box<Type>),
    Alias(Alias),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: &'static str,
    pub ty: Type,
    pub is_optional: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arrow {
    pub parameters: Vec<Type>,
    pub result: Box<Type>,
}

/// A type with a name, which prints as its variant does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alias {
    Ring,
    /// The same type as `Ring`.
    Loop,
    Even,
    Nest,
    Rune,
    Point,
    Wave,
    Curve,
    Sound,
    Pixel,
    BinaryTree,
}

impl Alias {
    /// The recursive types, which each script declares.
    pub const DECLARED: [Self; 4] = [Self::Ring, Self::Loop, Self::Even, Self::Nest];
    /// The types that come with the modules.
    pub const OF_MODULES: [Self; 7] = [
        Self::Rune,
        Self::Point,
        Self::Wave,
        Self::Curve,
        Self::Sound,
        Self::Pixel,
        Self::BinaryTree,
    ];

    pub fn meaning(self) -> Type {
        let itself = Type::Alias(self);
        let opaque =
            |name| Type::Record(vec![Field { name, ty: Type::Unknown, is_optional: false }]);
        let of_time = |result| {
            Type::Function(Arrow { parameters: vec![Type::Number], result: Box::new(result) })
        };
        match self {
            Self::Ring => Type::pair(Type::Number, itself),
            Self::Loop => Type::pair(Type::Number, Type::pair(Type::Number, itself)),
            Self::Even => {
                let longer = Type::pair(Type::Unknown, Type::Not(itself.into()));
                Type::Union(vec![Type::Constant(Atom::Null), longer])
            }
            Self::Nest => Type::Not(Type::Array(itself.into()).into()),
            Self::Rune => opaque(RUNE),
            Self::Point => opaque(POINT),
            Self::Wave => of_time(Type::Number),
            Self::Curve => of_time(Type::Alias(Self::Point)),
            Self::Sound => Type::pair(Type::Alias(Self::Wave), Type::Number),
            Self::Pixel => Type::Array(Type::Number.into()),
            Self::BinaryTree => {
                let null = Type::Constant(Atom::Null);
                let branches = Type::pair(itself.clone(), Type::pair(itself, null.clone()));
                Type::Union(vec![null, Type::pair(Type::Any, branches)])
            }
        }
    }
}

/// A rune is modelled as a record with this one field, which no script reads.
pub const RUNE: &str = "a rune";
/// The same for a point.
pub const POINT: &str = "a point";

impl Type {
    pub fn pair(head: Self, tail: Self) -> Self {
        Self::Pair([head, tail].into())
    }

    /// What it stands for if it is an alias, and otherwise itself.
    pub fn opened(&self) -> Self {
        match self {
            Self::Alias(alias) => alias.meaning(),
            Self::Function(Arrow { parameters, result })
                if parameters[..] == [Self::Never] && **result == Self::Unknown =>
            {
                Self::EveryFunction
            }
            other => other.clone(),
        }
    }

    /// The types whose union it is, each once and in order. None is a union or an alias.
    pub fn members(&self) -> Vec<Self> {
        self.flattened(|ty| if let Self::Union(members) = ty { Some(members) } else { None })
    }

    /// The same for an intersection.
    pub fn conjuncts(&self) -> Vec<Self> {
        self.flattened(|ty| if let Self::Intersection(parts) = ty { Some(parts) } else { None })
    }

    fn flattened(&self, operands: fn(&Self) -> Option<&Vec<Self>>) -> Vec<Self> {
        let opened = self.opened();
        let Some(inner) = operands(&opened) else { return vec![opened] };
        let mut all = Vec::new();
        for ty in inner.iter().flat_map(|ty| ty.flattened(operands)) {
            if !all.contains(&ty) {
                all.push(ty);
            }
        }
        all
    }

    /// The types that are written directly inside it.
    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Pair(parts) => parts.iter_mut().collect(),
            Self::Tuple(parts) | Self::Union(parts) | Self::Intersection(parts) => {
                parts.iter_mut().collect()
            }
            Self::List(part) | Self::Array(part) | Self::Not(part) => vec![part],
            Self::Record(fields) => fields.iter_mut().map(|field| &mut field.ty).collect(),
            Self::Function(Arrow { parameters, result }) => {
                parameters.iter_mut().chain([&mut **result]).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Some things, with a separator between each two.
pub fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::String(letter) => write!(f, "\"{letter}\""),
            Self::True => f.write_str("true"),
            Self::Null => f.write_str("null"),
            Self::Undefined => f.write_str("undefined"),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("any"),
            Self::Unknown => f.write_str("unknown"),
            Self::Never => f.write_str("never"),
            Self::Number => f.write_str("number"),
            Self::String => f.write_str("string"),
            Self::Constant(atom) => write!(f, "{atom}"),
            Self::EveryFunction => f.write_str("((x: never) => unknown)"),
            Self::Pair(parts) => write!(f, "Pair<{}, {}>", parts[0], parts[1]),
            Self::Tuple(parts) => write!(f, "[{}]", joined(parts, ", ")),
            Self::List(element) => write!(f, "List<{element}>"),
            Self::Array(element) => write!(f, "{element}[]"),
            Self::Record(fields) => {
                let fields = fields.iter().map(|Field { name, ty, is_optional }| {
                    format!("{name}{}: {ty}", if *is_optional { "?" } else { "" })
                });
                write!(f, "{{ {} }}", joined(fields, ", "))
            }
            Self::Function(Arrow { parameters, result }) => {
                let parameters = parameters.iter().enumerate().map(|(i, ty)| format!("x{i}: {ty}"));
                write!(f, "(({}) => {result})", joined(parameters, ", "))
            }
            Self::Union(members) => write!(f, "({})", joined(members, " | ")),
            Self::Intersection(parts) => write!(f, "({})", joined(parts, " & ")),
            Self::Not(inner) => write!(f, "Not<{inner}>"),
            Self::Alias(alias) => write!(f, "{alias:?}"),
        }
    }
}
