//! Lab 2: Robinson's algorithm, in which an addable variable is never bound to a plain one.

use castoff_lab_kit::equations::{Equation, Substitution, Type, Variable};

/// A substitution that makes the two sides of every equation the same, if there is one.
pub fn solve(equations: &[Equation]) -> Option<Substitution> {
    let mut solved = Substitution::default();
    equations.iter().all(|(left, right)| unify(left, right, &mut solved)).then_some(solved)
}

fn unify(left: &Type, right: &Type, solved: &mut Substitution) -> bool {
    match (resolve(left, solved).clone(), resolve(right, solved).clone()) {
        (left, right) if left == right => true,
        (Type::Variable(plain @ Variable { addable: false, .. }), other)
        | (other, Type::Variable(plain @ Variable { addable: false, .. })) => {
            !occurs(plain, &other, solved) && solved.insert(plain, other).is_none()
        }
        (Type::Variable(addable), other) | (other, Type::Variable(addable)) => {
            matches!(other, Type::Number | Type::String | Type::Variable(_))
                && solved.insert(addable, other).is_none()
        }
        (Type::Function(these, this), Type::Function(those, that)) => {
            these.len() == those.len()
                && these.iter().zip(&those).all(|(a, b)| unify(a, b, solved))
                && unify(&this, &that, solved)
        }
        _ => false,
    }
}

/// Follows bindings until the outermost layer of the type is known, or is a free variable.
fn resolve<'a>(ty: &'a Type, solved: &'a Substitution) -> &'a Type {
    match ty {
        Type::Variable(variable) => solved.get(variable).map_or(ty, |bound| resolve(bound, solved)),
        _ => ty,
    }
}

fn occurs(variable: Variable, ty: &Type, solved: &Substitution) -> bool {
    match resolve(ty, solved) {
        Type::Variable(other) => *other == variable,
        Type::Function(parameters, result) => {
            parameters.iter().chain([&**result]).any(|part| occurs(variable, part, solved))
        }
        _ => false,
    }
}
