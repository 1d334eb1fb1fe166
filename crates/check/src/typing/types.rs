//! The types of success typing, hash-consed so that equal types have the same id.
//!
//! An alias stays folded until someone looks inside it, so recursive types are finite. An alias that
//! grows each time that it is unfolded is cut off with `any`, which never causes an error.

use castoff_core::Annotation::{
    self, Any, Array, Boolean, Function, Intersection, List, Never, Number, Pair, Record, Tuple,
    Union,
};
use castoff_core::{AnnotationId, Field, Literal, Signature, Strings};
use castoff_source::Span;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use self::Form::Plain;
use super::budget::Budget;
use super::shape::Bounds;

/// A generic alias is not unfolded once its arguments are nested this deeply.
const TALLEST_INSTANCE: u32 = 32;

/// How many nodes may be copied in all to unfold generic aliases.
const MAX_COPIED: usize = 100_000;

/// A type in [`Types`].
pub type Type = AnnotationId;

/// The declaration of an alias.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

/// The outermost layer of a type: an annotation, or one of the few things that only the checker knows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// An annotation. The only alias among these is the type parameter of an alias or of a library
    /// function. The others are not unfolded yet.
    Plain(Annotation),
    /// A function that also takes any number of further arguments of a type.
    Variadic(Signature, Type),
    /// The type of a record literal, which has no other fields.
    Exact(Vec<Field>),
    Stream(Type),
    Alias(AliasId, Vec<Type>),
    /// A type parameter of one of the user's functions, with its name and where that is declared. Its
    /// index also counts those of the functions round that one. Except at a call, it is `any`.
    Variable(usize, String, Span),
}

/// A function type of either form.
#[derive(Clone, Debug)]
pub struct Arrow {
    pub fixed: Signature,
    /// The type of each further argument, if there may be any.
    pub rest: Option<Type>,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: String,
    pub parameters: usize,
    pub meaning: Type,
    /// Whether it describes parse trees, which at run time are laxer than their types.
    pub is_tree: bool,
}

impl Alias {
    /// What a name stands for if its import has failed. It is `any`, whatever its arguments.
    pub const FAILED: AliasId = AliasId(u32::MAX - 1);
}

impl Arrow {
    /// The type of the argument at `index`, if there may be one.
    pub fn parameter(&self, index: usize) -> Option<Type> {
        self.fixed.parameters.get(index).copied().or(self.rest)
    }

    pub fn takes(&self, count: usize) -> bool {
        let least = self.fixed.parameters.len();
        count == least || count > least && self.rest.is_some()
    }
}

impl From<Annotation> for Form {
    fn from(annotation: Annotation) -> Self {
        Plain(annotation)
    }
}

impl From<Arrow> for Form {
    fn from(Arrow { fixed, rest }: Arrow) -> Self {
        match rest {
            Some(rest) => Self::Variadic(fixed, rest),
            None => Plain(Function(fixed)),
        }
    }
}

impl Form {
    pub fn parameter(&self) -> Option<usize> {
        if let Plain(annotation) = self { annotation.type_parameter() } else { None }
    }

    pub fn arrow(&self) -> Option<Arrow> {
        match self {
            Plain(Function(fixed)) => Some(Arrow { fixed: fixed.clone(), rest: None }),
            Self::Variadic(fixed, rest) => Some(Arrow { fixed: fixed.clone(), rest: Some(*rest) }),
            _ => None,
        }
    }

    /// The same layer over other parts.
    pub fn map(mut self, mut change: impl FnMut(Type) -> Type) -> Self {
        let mut apply = |part: &mut Type| *part = change(*part);
        match &mut self {
            Plain(annotation) => annotation.for_each_part(apply),
            Self::Variadic(fixed, rest) => fixed.parts_mut().chain([rest]).for_each(apply),
            Self::Exact(fields) => fields.iter_mut().for_each(|it| apply(&mut it.annotation)),
            Self::Stream(element) => apply(element),
            Self::Alias(_, arguments) => arguments.iter_mut().for_each(apply),
            Self::Variable(..) => {}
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

/// The first types of every [`Types`].
pub trait Basic {
    const ANY: Type = Type::at(0);
    const NEVER: Type = Type::at(1);
    const UNDEFINED: Type = Type::at(2);
    const NULL: Type = Type::at(3);
    const BOOLEAN: Type = Type::at(4);
    const NUMBER: Type = Type::at(5);
    const STRING: Type = Type::at(6);
}

impl Basic for Type {}

impl Default for Types {
    fn default() -> Self {
        let (strings, aliases, budget, bounds, forms, ids, extents, instances) = Default::default();
        let mut types =
            Self { strings, aliases, budget, bounds, forms, ids, extents, instances, copied: 0 };
        // In the order of the constants of `Basic`.
        let [undefined, null] = [Literal::Undefined, Literal::Null].map(Annotation::Literal);
        for annotation in [Any, Never, undefined, null, Boolean, Number, Annotation::String] {
            types.make(annotation);
        }
        types
    }
}

impl Types {
    pub fn form(&self, ty: Type) -> &Form {
        &self.forms[ty]
    }

    pub fn make(&mut self, form: impl Into<Form>) -> Type {
        let form = form.into();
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
            _ => self.make(Union(parts)),
        }
    }

    /// `ty` with each type parameter replaced by its argument.
    pub fn substitute(&mut self, ty: Type, arguments: &[Type]) -> Type {
        match self.forms[ty].clone() {
            form if let Some(index) = form.parameter() => {
                arguments.get(index).copied().unwrap_or(Type::ANY)
            }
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
            Plain(Tuple(parts)) | Plain(Intersection(parts)) => parts.len(),
            Plain(Function(fixed)) | Form::Variadic(fixed, _) => fixed.parameters.len(),
            Plain(Record(fields)) | Form::Exact(fields) => fields.len(),
            _ => 0,
        };
        if self.budget.pay(width) { self.forms[ty].clone() } else { Plain(Any) }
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
                Plain(Never) => {}
                Plain(Union(parts)) if self.budget.pay(parts.len()) => {
                    pending.extend(parts.iter().rev())
                }
                Form::Alias(alias, _) if opens(&self.aliases[*alias]) && self.budget.pay(1) => {
                    pending.push(self.unfold(ty))
                }
                Plain(Union(_)) | Form::Alias(..) | Form::Variable(..) => pending.push(Type::ANY),
                _ => members.push(ty),
            }
        }
        members
    }

    /// The head and tail of the values of `member` that are pairs, if it may have any.
    pub fn as_pair(&mut self, member: Type) -> Option<(Type, Type)> {
        match self.forms[member] {
            Plain(Pair(head, tail)) => Some((head, tail)),
            Plain(List(element)) => Some((element, member)),
            Form::Stream(element) => Some((element, self.thunk(member))),
            Plain(Array(element)) => Some((element, element)),
            Plain(Tuple(ref parts)) if parts.len() == 2 => Some((parts[0], parts[1])),
            _ => None,
        }
    }

    /// `() => result`.
    pub fn thunk(&mut self, result: Type) -> Type {
        self.make(Function(Signature { parameters: Vec::new(), result, predicate: None }))
    }
}
