//! The part of a type that a cast can test in constant time.

use castoff_core::deep::MOST_LITERALS;
use castoff_core::{Kinds, Literal, Shape};

use super::budget::DEEPEST;
use super::types::{Form, Type, Types};

/// A type's shape, which holds all of its values, and the kinds that it holds whole.
#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    shape: Shape,
    whole: Kinds,
}

impl Types {
    /// A shape that has every value of `ty`. Its strings are those of these types.
    pub fn shape(&mut self, ty: Type) -> Shape {
        self.bounds(ty, 0).shape
    }

    pub fn kinds(&mut self, ty: Type) -> Kinds {
        self.shape(ty).possible_kinds()
    }

    fn bounds(&mut self, ty: Type, depth: usize) -> Bounds {
        let ty = if depth > DEEPEST { Type::ANY } else { ty };
        if let Some(bounds) = self.bounds.get(&ty) {
            return bounds.clone();
        }
        let mut all = Bounds::default();
        for member in self.members(ty) {
            let Bounds { mut shape, whole } = self.member_bounds(member, depth + 1);
            all.whole |= whole;
            all.shape.kinds |= shape.kinds;
            all.shape.pairs |= shape.pairs;
            all.shape.literals.append(&mut shape.literals);
        }
        let Shape { kinds, pairs, literals } = &mut all.shape;
        if literals.len() > MOST_LITERALS {
            kinds.extend(literals.iter().map(|literal| literal.kind()));
        }
        *pairs &= !kinds.contains(Kinds::INDEXABLE);
        literals.retain(|literal| !kinds.contains(literal.kind()));
        self.bounds.insert(ty, all.clone());
        all
    }

    fn member_bounds(&mut self, member: Type, depth: usize) -> Bounds {
        let whole = |kinds| Bounds { shape: Shape::of(kinds), whole: kinds };
        let part = |shape| Bounds { shape, whole: Kinds::empty() };
        match self.layer(member) {
            Form::Unknown => whole(Kinds::all()),
            Form::Void | Form::Undefined => whole(Kinds::UNDEFINED),
            Form::Null => whole(Kinds::NULL),
            Form::Boolean => whole(Kinds::BOOLEAN),
            Form::Number => whole(Kinds::NUMBER),
            Form::String => whole(Kinds::STRING),
            Form::BooleanLiteral(value) => whole(Kinds::of_boolean(value)),
            Form::NumberLiteral(_) | Form::StringLiteral(_) => {
                part(Shape { literals: Vec::from_iter(self.literal(member)), ..Shape::default() })
            }
            Form::Pair(..) => part(Shape::PAIR),
            Form::Tuple(parts) if parts.len() == 2 => part(Shape::PAIR),
            Form::List(_) | Form::Stream(_) => {
                Bounds { shape: Shape { kinds: Kinds::NULL, ..Shape::PAIR }, whole: Kinds::NULL }
            }
            Form::Array(_) | Form::Tuple(_) => part(Shape::of(Kinds::INDEXABLE)),
            Form::Function(_) => part(Shape::of(Kinds::FUNCTION)),
            Form::Record { .. } => part(Shape::of(Kinds::RECORD)),
            Form::Not(inner) => {
                let inner = self.bounds(inner, depth);
                Bounds { shape: Shape::of(!inner.whole), whole: !inner.shape.possible_kinds() }
            }
            Form::Intersection(parts) => {
                parts.into_iter().fold(whole(Kinds::all()), |both, next| {
                    let next = self.bounds(next, depth);
                    Bounds { shape: meet(&both.shape, &next.shape), whole: both.whole & next.whole }
                })
            }
            _ => part(Shape::of(Kinds::all())),
        }
    }
}

fn meet(left: &Shape, right: &Shape) -> Shape {
    let has_pairs = |shape: &Shape| shape.pairs || shape.kinds.intersects(Kinds::INDEXABLE);
    let covers = |shape: &Shape, literal: &Literal| shape.kinds.contains(literal.kind());
    let from_left =
        left.literals.iter().filter(|value| covers(right, value) || right.literals.contains(value));
    let from_right = right.literals.iter().filter(|value| covers(left, value));
    Shape {
        kinds: left.kinds & right.kinds,
        pairs: has_pairs(left) && has_pairs(right),
        literals: from_left.chain(from_right).copied().collect(),
    }
}
