//! The oracle's own values, and whether one has a type.
//!
//! Membership is in Kleene's logic of three values, read straight from the meaning of each type: a
//! union is the greatest of its members' answers, an intersection the least, and a complement the
//! opposite. `any` and function types answer `Maybe`, as only a run could tell. So `pair(1, f)` is
//! `Maybe` a `Pair<number, () => string>`, and `Maybe` outside it too. Nothing is remembered.

use std::cell::Cell;

use super::script::Name;
use super::types::{Arrow, Atom, Type};

#[derive(Clone, Debug)]
pub enum Value {
    Atom(Atom),
    /// An index into the [`Heap`].
    Object(usize),
    Function(Function),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub arity: usize,
    /// What it returns, if not its first argument.
    pub result: Option<Box<Value>>,
    /// The innermost first. They nest, and never merge.
    pub guards: Vec<(Vec<Arrow>, Blame)>,
}

/// Who answers for a value, and who for the arguments of its functions if not each call.
#[derive(Clone, Copy, Debug)]
pub struct Blame {
    pub supplier: Name,
    pub user: Option<Name>,
}

/// A pair, an array or a record.
#[derive(Clone, Debug)]
pub struct Object {
    /// The name of each part, if it is a record.
    pub fields: Option<Vec<&'static str>>,
    pub parts: Vec<Value>,
    /// Whether it has been written past its end, so that each `undefined` in it is a hole.
    pub has_holes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Truth {
    fn from(is_true: bool) -> Self {
        if is_true { Self::Yes } else { Self::No }
    }
}

#[derive(Clone, Default)]
pub struct Heap {
    pub objects: Vec<Object>,
    /// Whether some answer has depended on itself through a complement, and so has no one value.
    pub met_paradox: Cell<bool>,
}

/// A question that is being answered, and how many complements are round it.
type Asked = (usize, Type, usize);

impl Heap {
    pub fn has(&self, value: &Value, ty: &Type) -> Truth {
        self.has_within(value, ty, &mut Vec::new(), 0)
    }

    pub fn may_have(&self, value: &Value, ty: &Type) -> bool {
        self.has(value, ty) != Truth::No
    }

    fn has_within(&self, value: &Value, ty: &Type, path: &mut Vec<Asked>, nots: usize) -> Truth {
        let answers = ty.members().into_iter().map(|it| self.has_member(value, it, path, nots));
        answers.max().unwrap_or(Truth::No)
    }

    fn has_member(&self, value: &Value, member: Type, path: &mut Vec<Asked>, nots: usize) -> Truth {
        match (&member, value) {
            (Type::Any, _) => Truth::Maybe,
            (Type::Unknown, _)
            | (Type::Number, Value::Atom(Atom::Number(_)))
            | (Type::String, Value::Atom(Atom::String(_)))
            | (Type::List(_), Value::Atom(Atom::Null))
            | (Type::EveryFunction, Value::Function(_)) => Truth::Yes,
            (Type::Constant(constant), Value::Atom(atom)) => (constant == atom).into(),
            (Type::Function(arrow), Value::Function(function)) => {
                Truth::Maybe.min((arrow.parameters.len() == function.arity).into())
            }
            (Type::Intersection(parts), _) => {
                let answers = parts.iter().map(|part| self.has_within(value, part, path, nots));
                answers.min().unwrap_or(Truth::Yes)
            }
            (Type::Not(inner), _) => match self.has_within(value, inner, path, nots + 1) {
                Truth::No => Truth::Yes,
                Truth::Maybe => Truth::Maybe,
                Truth::Yes => Truth::No,
            },
            (_, &Value::Object(object)) => {
                let Some(parts) = self.part_types(object, &member) else { return Truth::No };
                if let Some(earlier) = path.iter().find(|it| it.0 == object && it.1 == member) {
                    self.met_paradox.set(self.met_paradox.get() || earlier.2 != nots);
                    return Truth::Yes;
                }
                path.push((object, member, nots));
                let values = &self.objects[object].parts;
                let answers =
                    parts.iter().map(|(at, ty)| self.has_within(&values[*at], ty, path, nots));
                let answer = answers.min().unwrap_or(Truth::Yes);
                path.pop();
                answer
            }
            _ => Truth::No,
        }
    }

    /// The type that `member` gives each part of an object, unless the outermost layer is wrong.
    pub fn part_types(&self, object: usize, member: &Type) -> Option<Vec<(usize, Type)>> {
        let Object { fields, parts, has_holes } = &self.objects[object];
        let is_undefined = |at: usize| matches!(parts[at], Value::Atom(Atom::Undefined));
        let exactly = |types: &[Type]| {
            (types.len() == parts.len()).then(|| types.iter().cloned().enumerate().collect())
        };
        match (member, fields) {
            (Type::Pair(types), None) => exactly(&**types),
            (Type::Tuple(types), None) => exactly(types),
            (Type::List(element), None) => exactly(&[(**element).clone(), member.clone()]),
            (Type::Array(element), None) => {
                let indices = (0..parts.len()).filter(|&at| !(*has_holes && is_undefined(at)));
                Some(indices.map(|at| (at, (**element).clone())).collect())
            }
            (Type::Record(wanted), Some(names)) => {
                let mut types = Vec::new();
                for field in wanted {
                    match names.iter().position(|&name| name == field.name) {
                        Some(at) if field.is_optional && is_undefined(at) => {}
                        Some(at) => types.push((at, field.ty.clone())),
                        None if field.is_optional => {}
                        None => return None,
                    }
                }
                Some(types)
            }
            _ => None,
        }
    }

    /// Whether `ty` gives a guard to a value or to one of its parts. Nothing gets one by way of a
    /// union of which it fits several members.
    pub fn would_guard(&self, value: &Value, ty: &Type) -> bool {
        let (mut pending, mut seen) = (vec![(value, ty.clone())], Vec::new());
        while let Some((value, ty)) = pending.pop() {
            let mut members = ty.members();
            members.retain(|member| self.may_have(value, member));
            if let Ok([member]) = <[Type; 1]>::try_from(members) {
                match (&member, value) {
                    (Type::Function(_), _) => return true,
                    (Type::Intersection(parts), _) => {
                        pending.extend(parts.iter().map(|part| (value, part.clone())));
                    }
                    (_, &Value::Object(object)) if !seen.contains(&(object, member.clone())) => {
                        let parts = self.part_types(object, &member).unwrap_or_default();
                        let values = &self.objects[object].parts;
                        pending.extend(parts.into_iter().map(|(at, ty)| (&values[at], ty)));
                        seen.push((object, member));
                    }
                    _ => {}
                }
            }
        }
        false
    }
}

/// Whether `ty` has every value of the kind of `value`, and so asks nothing of its parts or calls.
pub fn takes_all_like(value: &Value, ty: &Type) -> bool {
    ty.members().iter().any(|member| {
        matches!(
            (member, value),
            (Type::Any | Type::Unknown, _) | (Type::EveryFunction, Value::Function(_))
        )
    })
}
