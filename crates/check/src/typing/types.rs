//! The types of success typing, hash-consed so that equal types have the same id.
//!
//! An alias stays folded until someone looks inside it, so recursive types are finite. An alias that
//! grows each time that it is unfolded is cut off with `any`, which never causes an error.

use castoff_core::{StringId, Strings};
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::shape::Bounds;

/// A generic alias is not unfolded once its arguments are nested this deeply.
const TALLEST_INSTANCE: u32 = 32;

/// How many nodes may be copied in all to unfold generic aliases.
const MAX_COPIED: usize = 100_000;

/// A type in [`Types`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32);
entity_impl!(Type, "type");

/// The declaration of an alias.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

/// The outermost layer of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Any,
    Unknown,
    Never,
    Void,
    Undefined,
    Null,
    Boolean,
    Number,
    String,
    BooleanLiteral(bool),
    /// The bits of a number that is not `-0`.
    NumberLiteral(u64),
    StringLiteral(StringId),
    Pair(Type, Type),
    List(Type),
    Stream(Type),
    Array(Type),
    Tuple(Vec<Type>),
    Function(Arrow),
    /// A record, which may have further fields unless it is the type of a literal.
    Record {
        fields: Vec<Field>,
        open: bool,
    },
    Union(Vec<Type>),
    Intersection(Vec<Type>),
    Not(Type),
    Alias(AliasId, Vec<Type>),
    /// The type parameter at this index of an alias or a library function.
    Parameter(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    pub parameters: Vec<Type>,
    /// The type of each further argument, if there may be any.
    pub rest: Option<Type>,
    pub result: Type,
    pub predicate: Option<Predicate>,
}

/// `x is T`, where `x` is the parameter at this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub parameter: usize,
    pub holds: Type,
    pub two_way: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: StringId,
    pub ty: Type,
    pub optional: bool,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: String,
    pub parameters: usize,
    pub meaning: Type,
    /// Whether it describes parse trees, which at run time are laxer than their types.
    pub is_tree: bool,
}

impl Arrow {
    /// The type of the argument at `index`, if there may be one.
    pub fn parameter(&self, index: usize) -> Option<Type> {
        self.parameters.get(index).copied().or(self.rest)
    }

    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || count > self.parameters.len() && self.rest.is_some()
    }
}

impl Form {
    /// The same layer over other parts.
    fn map(mut self, mut change: impl FnMut(Type) -> Type) -> Self {
        let apply = |part: &mut Type| *part = change(*part);
        match &mut self {
            Self::Pair(head, tail) => [head, tail].into_iter().for_each(apply),
            Self::List(part) | Self::Stream(part) | Self::Array(part) | Self::Not(part) => {
                [part].into_iter().for_each(apply);
            }
            Self::Tuple(parts)
            | Self::Union(parts)
            | Self::Intersection(parts)
            | Self::Alias(_, parts) => {
                parts.iter_mut().for_each(apply);
            }
            Self::Function(Arrow { parameters, rest, result, predicate }) => {
                let holds = predicate.iter_mut().map(|predicate| &mut predicate.holds);
                parameters.iter_mut().chain(rest).chain([result]).chain(holds).for_each(apply);
            }
            Self::Record { fields, .. } => {
                fields.iter_mut().map(|field| &mut field.ty).for_each(apply)
            }
            _ => {}
        }
        self
    }
}

/// Every type that has been made.
#[derive(Clone, Debug)]
pub struct Types {
    pub strings: Strings,
    pub aliases: PrimaryMap<AliasId, Alias>,
    pub budget: Budget,
    /// What `shape` has worked out.
    pub(super) bounds: FxHashMap<Type, Bounds>,
    forms: PrimaryMap<Type, Form>,
    ids: FxHashMap<Form, Type>,
    extents: SecondaryMap<Type, Extent>,
    /// What each use of a generic alias has unfolded to, and how many nodes that has copied.
    instances: FxHashMap<Type, Type>,
    copied: usize,
}

/// How big a type is when written out, with its aliases folded.
#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    height: u32,
    nodes: usize,
}

impl Type {
    pub const ANY: Self = Self(0);
    pub const NEVER: Self = Self(1);
    pub const UNDEFINED: Self = Self(2);
    pub const NULL: Self = Self(3);
    pub const BOOLEAN: Self = Self(4);
    pub const NUMBER: Self = Self(5);
    pub const STRING: Self = Self(6);
}

impl Default for Types {
    fn default() -> Self {
        let (strings, aliases, budget, bounds, forms, ids, extents, instances) = Default::default();
        let mut types =
            Self { strings, aliases, budget, bounds, forms, ids, extents, instances, copied: 0 };
        // In the order of the constants of `Type`.
        for form in [
            Form::Any,
            Form::Never,
            Form::Undefined,
            Form::Null,
            Form::Boolean,
            Form::Number,
            Form::String,
        ] {
            types.make(form);
        }
        types
    }
}

impl Types {
    pub fn form(&self, ty: Type) -> &Form {
        &self.forms[ty]
    }

    pub fn make(&mut self, form: Form) -> Type {
        if let Some(&ty) = self.ids.get(&form) {
            return ty;
        }
        let mut extent = Extent { height: 1, nodes: 1 };
        let form = form.map(|part| {
            extent.height = extent.height.max(self.extents[part].height + 1);
            extent.nodes = extent.nodes.saturating_add(self.extents[part].nodes);
            part
        });
        let ty = self.forms.push(form.clone());
        self.extents[ty] = extent;
        self.ids.insert(form, ty);
        ty
    }

    /// The union of some types, which is `any` if one of them is.
    pub fn union(&mut self, parts: impl IntoIterator<Item = Type>) -> Type {
        let mut seen = FxHashSet::default();
        let parts: Vec<Type> =
            parts.into_iter().filter(|&part| part != Type::NEVER && seen.insert(part)).collect();
        match parts[..] {
            _ if seen.contains(&Type::ANY) => Type::ANY,
            [] => Type::NEVER,
            [only] => only,
            _ => self.make(Form::Union(parts)),
        }
    }

    /// `ty` with each type parameter replaced by its argument.
    pub fn substitute(&mut self, ty: Type, arguments: &[Type]) -> Type {
        match self.forms[ty].clone() {
            Form::Parameter(index) => arguments.get(index).copied().unwrap_or(Type::ANY),
            form => {
                let form = form.map(|part| self.substitute(part, arguments));
                self.make(form)
            }
        }
    }

    /// What `ty` stands for if it is an alias, and otherwise `ty`.
    pub fn unfold(&mut self, ty: Type) -> Type {
        let Form::Alias(alias, arguments) = &self.forms[ty] else { return ty };
        let meaning = self.aliases[*alias].meaning;
        if arguments.is_empty() {
            return meaning;
        }
        if let Some(&instance) = self.instances.get(&ty) {
            return instance;
        }
        let copied = self.copied + self.extents[meaning].nodes;
        if self.extents[ty].height > TALLEST_INSTANCE || copied > MAX_COPIED {
            return Type::ANY;
        }
        self.copied = copied;
        let instance = self.substitute(meaning, &arguments.clone());
        self.instances.insert(ty, instance);
        instance
    }

    /// A copy of the outermost layer of `ty`, or `any` if the budget cannot pay for its width.
    pub fn layer(&mut self, ty: Type) -> Form {
        let width = match &self.forms[ty] {
            Form::Tuple(parts) | Form::Intersection(parts) => parts.len(),
            Form::Function(arrow) => arrow.parameters.len(),
            Form::Record { fields, .. } => fields.len(),
            _ => 0,
        };
        if self.budget.pay(width) { self.forms[ty].clone() } else { Form::Any }
    }

    /// The types whose union is `ty`. None is a union, an alias or `never`.
    pub fn members(&mut self, ty: Type) -> Vec<Type> {
        self.members_within(ty, |_| true)
    }

    /// [`Types::members`], where an alias that `opens` refuses counts as `any`.
    pub fn members_within(&mut self, ty: Type, opens: impl Fn(&Alias) -> bool) -> Vec<Type> {
        let (mut members, mut pending, mut seen) = (Vec::new(), vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match &self.forms[ty] {
                _ if !seen.insert(ty) => {}
                Form::Never => {}
                Form::Union(parts) if self.budget.pay(parts.len()) => {
                    pending.extend(parts.iter().rev())
                }
                Form::Alias(alias, _) if opens(&self.aliases[*alias]) && self.budget.pay(1) => {
                    pending.push(self.unfold(ty))
                }
                Form::Union(_) | Form::Alias(..) => pending.push(Type::ANY),
                _ => members.push(ty),
            }
        }
        members
    }

    /// The head and tail of the values of `member` that are pairs, if it may have any.
    pub fn as_pair(&mut self, member: Type) -> Option<(Type, Type)> {
        match self.forms[member] {
            Form::Pair(head, tail) => Some((head, tail)),
            Form::List(element) => Some((element, member)),
            Form::Stream(element) => Some((element, self.thunk(member))),
            Form::Array(element) => Some((element, element)),
            Form::Tuple(ref parts) if parts.len() == 2 => Some((parts[0], parts[1])),
            _ => None,
        }
    }

    /// `() => result`.
    pub fn thunk(&mut self, result: Type) -> Type {
        self.make(Form::Function(Arrow {
            parameters: Vec::new(),
            rest: None,
            result,
            predicate: None,
        }))
    }
}
