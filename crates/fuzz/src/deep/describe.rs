//! Drawing a type for a value.
//!
//! A type that is drawn blindly is refused at once, and shows nothing. So each type starts as a
//! true description of its value, and is then joined with others or changed in one place:
//! `pair(1, f)` may get `Pair<number, () => 2> | Pair<string, () => 2>`.

use fastrand::Rng;

use super::model::{Function, Object, Value};
use super::oracle::Oracle;
use super::script::Name;
use super::types::{ATOMS, Alias, Arrow, Atom, FIELDS, Field, POINT, RUNE, Type};

/// A way to describe a value.
#[derive(Clone, Copy)]
pub enum Manner {
    Outline,
    Alias,
    /// A union of its outline and a changed copy.
    Variants,
    /// A union of its outline and a wider copy, both of which it fits.
    Overlap,
    /// A union with the type of another value.
    Union,
    Intersection,
    UnionOfIntersections,
    Complement,
}

pub struct Describer<'a> {
    pub rng: &'a mut Rng,
    pub oracle: &'a Oracle,
    /// The values whose types may be mixed in.
    pub others: &'a [Name],
    /// Each is here as often as it is likely.
    pub manners: &'a [Manner],
    pub has_modules: bool,
}

impl Describer<'_> {
    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn any_value(&mut self) -> Value {
        match self.rng.choice(self.others).and_then(|name| self.oracle.names.get(name)) {
            Some(value) if self.rng.bool() => value.clone(),
            _ => Value::Atom(self.pick(&ATOMS)),
        }
    }

    /// A type that a value has, or nearly has.
    pub fn annotation(&mut self, value: &Value) -> Type {
        let depth = self.rng.u32(2..4);
        let mut ty = self.describe_anew(value, depth);
        if self.one_in(4) {
            self.change(&mut ty);
        }
        ty
    }

    /// Replaces one part of a type, as a rule a leaf.
    fn change(&mut self, ty: &mut Type) {
        let leaf = self.leaf();
        self.replace_part(ty, leaf, 8);
    }

    /// Puts `new` somewhere inside a type. At each layer on the way, it stops once in `stops`.
    fn replace_part(&mut self, ty: &mut Type, new: Type, stops: u32) {
        match self.rng.choice(ty.children_mut()) {
            Some(child) if self.one_in(stops) => *child = new,
            Some(child) => self.replace_part(child, new, stops),
            None => *ty = new,
        }
    }

    /// Makes a type wider or narrower in one place, or writes that place in another way.
    pub fn vary(&mut self, ty: &mut Type) {
        if let Some(child) = self.rng.choice(ty.children_mut()).filter(|_| !self.one_in(3)) {
            return self.vary(child);
        }
        *ty = match (ty.clone(), self.rng.u32(..8)) {
            (_, 0) => Type::Any,
            (_, 1) => Type::Unknown,
            (Type::Constant(Atom::Number(_)), 2..6) => Type::Number,
            (Type::Constant(Atom::String(_)), 2..6) => Type::String,
            (Type::Number, 2..4) => Type::Constant(ATOMS[0]),
            (Type::Any | Type::Unknown, _) => self.leaf(),
            (Type::Union(members) | Type::Intersection(members), 2..=4) => self.pick(&members),
            (Type::Union(mut members), 5..7) => {
                members.reverse();
                Type::Union(members)
            }
            (Type::List(element), 2..6) => {
                let longer = Type::pair((*element).clone(), Type::List(element));
                Type::Union(vec![Type::Constant(Atom::Null), longer])
            }
            (Type::Pair(parts), 2) => Type::Tuple(parts.to_vec()),
            (Type::Pair(parts), 3) => Type::Array(Type::Union(parts.to_vec()).into()),
            (Type::Record(mut fields), 2..4) if fields.len() > 1 => {
                fields.remove(self.rng.usize(..fields.len()));
                Type::Record(fields)
            }
            (Type::Record(mut fields), 4) => {
                fields[0].is_optional = !fields[0].is_optional;
                Type::Record(fields)
            }
            (Type::Alias(Alias::Ring), 2..7) => Type::Alias(Alias::Loop),
            (same, 6) => self.union(vec![same, Type::Constant(Atom::Undefined)]),
            (same, _) => {
                let other = self.any_value();
                let members = vec![same, self.describe(&other, 2)];
                self.union(members)
            }
        };
    }

    fn aliases(&self) -> Vec<Type> {
        let of_modules = Alias::OF_MODULES.into_iter().filter(|_| self.has_modules);
        Alias::DECLARED.into_iter().chain(of_modules).map(Type::Alias).collect()
    }

    fn leaf(&mut self) -> Type {
        match self.rng.u32(..12) {
            0..3 => Type::Any,
            3..6 => Type::Constant(self.pick(&ATOMS)),
            6 | 7 => self.pick(&self.aliases()),
            8 => self.pick(&[Type::Unknown, Type::Unknown, Type::Never, Type::EveryFunction]),
            _ => self.pick(&[Type::Number, Type::String]),
        }
    }

    /// A type that `value` has, unless a complement in it is ill chosen. It is often one that the
    /// value has passed before, so that a cast meets the marks of another.
    fn describe(&mut self, value: &Value, depth: u32) -> Type {
        let is_own = |object| matches!(value, &Value::Object(own) if own == object);
        let promised = self.oracle.promises.iter().filter(|it| is_own(it.object));
        let promised: Vec<_> = promised.map(|it| &it.ty).filter(|ty| can_be_written(ty)).collect();
        match self.rng.choice(promised) {
            Some(ty) if !self.one_in(3) => ty.clone(),
            _ => self.describe_anew(value, depth),
        }
    }

    pub fn describe_anew(&mut self, value: &Value, depth: u32) -> Type {
        let Some(inner) = depth.checked_sub(1) else { return self.outline(value, 0) };
        if matches!(value, Value::Atom(_)) && !self.one_in(4) {
            return self.outline(value, 0);
        }
        let other = self.any_value();
        match self.manners[self.rng.usize(..self.manners.len())] {
            Manner::Outline => self.outline(value, depth),
            Manner::Alias => {
                // A paradox that is met here is no step's, so it stays in the copy.
                let (heap, mut aliases) = (self.oracle.heap.clone(), self.aliases());
                aliases.retain(|alias| heap.may_have(value, alias));
                self.rng.choice(aliases).unwrap_or_else(|| self.outline(value, depth))
            }
            Manner::Variants => {
                let own = self.outline(value, depth);
                let mut like = own.clone();
                for _ in 0..self.rng.u32(1..4) {
                    self.change(&mut like);
                }
                self.union(vec![own, like])
            }
            Manner::Overlap => {
                let own = self.outline(value, depth);
                let mut wider = own.clone();
                self.replace_part(&mut wider, Type::Any, 2);
                Type::Union(vec![own, wider])
            }
            Manner::Union => {
                let members = vec![self.describe(value, inner), self.describe(&other, inner)];
                self.union(members)
            }
            Manner::Intersection => self.intersection(value, inner),
            Manner::UnionOfIntersections => {
                let first = if self.one_in(3) { &other } else { value };
                let mut like = self.intersection(first, inner);
                self.change(&mut like);
                let members = vec![self.intersection(value, inner), like];
                self.union(members)
            }
            Manner::Complement if self.rng.bool() => Type::Not(self.describe(&other, inner).into()),
            Manner::Complement => {
                let mut like = self.describe(value, inner);
                self.change(&mut like);
                Type::Not(like.into())
            }
        }
    }

    fn union(&mut self, mut members: Vec<Type>) -> Type {
        self.rng.shuffle(&mut members);
        Type::Union(members)
    }

    fn intersection(&mut self, value: &Value, depth: u32) -> Type {
        let count = self.pick(&[2, 2, 2, 3]);
        Type::Intersection((0..count).map(|_| self.describe(value, depth)).collect())
    }

    /// A type that `value` has, whose outermost layer is that of the value.
    fn outline(&mut self, value: &Value, depth: u32) -> Type {
        match value {
            Value::Atom(_) if self.one_in(5) => Type::Any,
            &Value::Atom(atom) => match (atom, self.rng.bool()) {
                (Atom::Number(_), true) => Type::Number,
                (Atom::String(_), true) => Type::String,
                _ => Type::Constant(atom),
            },
            Value::Function(function) => self.arrow(function, depth.saturating_sub(1)),
            Value::Object(_) if depth == 0 => self.pick(&[Type::Any, Type::Unknown]),
            &Value::Object(object) => {
                self.structure(&self.oracle.heap.objects[object].clone(), depth - 1)
            }
        }
    }

    fn structure(&mut self, object: &Object, depth: u32) -> Type {
        let mut types: Vec<_> = object.parts.iter().map(|it| self.describe(it, depth)).collect();
        match (object.fields.as_deref(), &types[..], self.rng.u32(..8)) {
            (Some([RUNE]), ..) => Type::Alias(Alias::Rune),
            (Some([POINT]), ..) => Type::Alias(Alias::Point),
            (Some(_), ..) => {
                types.resize_with(types.len().max(1), || Type::Number);
                let fields = FIELDS.into_iter().zip(types).map(|(name, ty)| Field {
                    name,
                    ty,
                    is_optional: object.parts.is_empty() || self.one_in(5),
                });
                Type::Record(fields.collect())
            }
            (None, [head, _], 1..5) if self.is_list_of(object, head) => {
                Type::List(head.clone().into())
            }
            (None, [head, _], 0) => Type::List(head.clone().into()),
            (None, [head, tail], 1..7) => Type::pair(head.clone(), tail.clone()),
            (None, [], _) => {
                let element = self.any_value();
                Type::Array(self.describe(&element, depth).into())
            }
            (None, _, 0..3) => Type::Tuple(types),
            (None, [only], _) => Type::Array(only.clone().into()),
            (None, ..) => Type::Array(Type::Union(types).into()),
        }
    }

    fn is_list_of(&self, pair: &Object, element: &Type) -> bool {
        // A paradox that is met here is no step's, so it stays in the copy.
        self.oracle.heap.clone().may_have(&pair.parts[1], &Type::List(element.clone().into()))
    }

    fn arrow(&mut self, function: &Function, depth: u32) -> Type {
        if self.one_in(12) {
            return Type::EveryFunction;
        }
        let mut parameters = Vec::new();
        for _ in 0..function.arity {
            // At depth 0 it is an atom, or a function could go on describing itself.
            let argument =
                if depth == 0 { Value::Atom(self.pick(&ATOMS)) } else { self.any_value() };
            parameters.push(self.describe(&argument, depth));
        }
        let result = match &function.result {
            Some(result) => self.describe(result, depth),
            None => parameters[0].clone(),
        };
        Type::Function(Arrow { parameters, result: result.into() })
    }
}

/// Whether a type is not the inside of a module's opaque type, which has only its name.
fn can_be_written(ty: &Type) -> bool {
    ![Alias::Rune, Alias::Point].iter().any(|opaque| opaque.meaning() == *ty)
}
