//! The initial environment Γ₀ (section 1.3): the types of the operators and of the library.

use castoff_core::role::Role;
use castoff_core::{Kinds, Primitive, Target};
use castoff_source::{Chapter, Span};

use super::Mode;
use super::constraints::{Base, Shape, Type};
use super::rules::Inference;

/// The one name of Source §1 that is no primitive and no constant.
const HYPOT: &str = "math_hypot";

/// Whether a primitive belongs to Source §1, or to its typed variant.
pub fn is_in_chapter_one(primitive: Primitive) -> bool {
    let row = primitive.describe();
    let has_parts =
        matches!(row.role, Role::Load(_) | Role::Store(_) | Role::Sequence | Role::Record(_));
    !has_parts && row.chapter.is_none_or(|chapter| chapter == Chapter::One)
}

/// Whether it gives a string, or else `null` or `undefined`. The rules take it for a `string`.
pub fn may_give_no_string(primitive: Primitive) -> bool {
    let result = primitive.describe().result;
    result.contains(Kinds::STRING)
        && matches!(result - Kinds::STRING, Kinds::NULL | Kinds::UNDEFINED)
}

impl Inference<'_> {
    /// A fresh instance of the type of a library function, if Source §1 has it. `arguments` is the
    /// number that it is given, if it is called on the spot.
    pub fn library_type(&mut self, name: &str, arguments: Option<usize>, at: Span) -> Option<Type> {
        // `math_hypot` is typed as `math_max` is.
        let name = if name == HYPOT { Primitive::Max.describe().name } else { name };
        let primitive = Primitive::all().find(|primitive| primitive.describe().name == name)?;
        let arity = primitive.describe().arity;
        let usual =
            if matches!(primitive, Primitive::Max | Primitive::Min) { 2 } else { arity.least };
        let count = arguments.filter(|&count| arity.allows(count)).unwrap_or(usual);
        if !is_in_chapter_one(primitive) {
            return None;
        }
        Some(self.primitive_type(primitive, count, at))
    }

    /// A fresh instance of the type of a primitive that is given `count` operands.
    pub fn primitive_type(&mut self, primitive: Primitive, count: usize, at: Span) -> Type {
        use Primitive::{Add, Arity, Display, Equal, Error, Max, Min, NotEqual};
        use Primitive::{Prompt, RawDisplay, Stringify};
        let specified = self.mode == Mode::Specified;
        if specified && matches!(primitive, Display | RawDisplay | Error | Max | Min) {
            return self.variable(at);
        }
        let description = primitive.describe();
        self.strings_may_be_missing |= may_give_no_string(primitive);
        let addable =
            self.constraints.add(Shape::Variable { addable: true, level: self.level }, at);
        let parameter = |index| match (primitive, description.target(index)) {
            (Equal | NotEqual, _) | (_, Some(Target::LikeLeft)) => addable,
            (Prompt, _) if specified => self.base(Base::String, at),
            _ if specified && primitive.converts_to_numbers() => self.base(Base::Number, at),
            (Arity, _) | (_, None | Some(Target::Callable)) => self.variable(at),
            (_, Some(Target::Shape(shape))) => {
                match Base::holding(shape.kinds - Kinds::UNDEFINED) {
                    Some(base) => self.base(base, at),
                    None => addable,
                }
            }
        };
        let count = if specified && primitive == Stringify { 1 } else { count };
        let parameters: Vec<_> = (0..count).map(parameter).collect();
        let result = match primitive {
            Add | Display | RawDisplay => parameters[0],
            Error => self.variable(at),
            _ => {
                let base = Base::holding(description.result - Kinds::NULL - Kinds::UNDEFINED);
                self.base(base.expect("a primitive of Source §1 yields a base type"), at)
            }
        };
        self.constraints.add(Shape::Function(parameters, result), at)
    }

    /// A fresh instance of `t`, if the primitive has the type `Pred(t)`.
    pub fn tested_type(&mut self, primitive: Primitive, at: Span) -> Option<Type> {
        if primitive == Primitive::IsFunction && self.mode == Mode::Specified {
            let shape = Shape::Function(vec![self.variable(at)], self.variable(at));
            return Some(self.constraints.add(shape, at));
        }
        Some(self.base(Base::holding(primitive.tested_kinds()?)?, at))
    }
}
