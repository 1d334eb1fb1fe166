//! How pairs can be represented and reached, as the text and the analysis show together.

use castoff_core::survey::Survey;
use castoff_core::{ExprKind, Facts, FunctionCopy, Kinds, Literal, Primitive, Program, World};

use super::deep::Deep;
use crate::op::{Access, Side};

/// What may happen to the pairs of a program.
pub struct Pairs {
    /// Whether a bare pair may become a longer array.
    pub grow: bool,
    /// Whether any value may be an array other than a bare pair.
    has_arrays: bool,
    /// Whether the head, and the tail, of a bare pair may be written.
    written: [bool; 2],
}

impl Pairs {
    pub fn of(program: &Program, facts: &Facts, survey: &Survey, deep: &Deep<'_>) -> Self {
        let has_rest = program.functions.values().any(|function| function.rest.is_some());
        let mut pairs = Self {
            grow: program.world == World::Open,
            has_arrays: has_rest || survey.may_apply(Primitive::MakeArray),
            written: [Primitive::SetHead, Primitive::SetTail]
                // A deep cast puts a guard in the place of a function.
                .map(|it| deep.guards || survey.may_apply(it)),
        };
        let makers = [Primitive::Pair, Primitive::Parse, Primitive::Tokenize];
        let writes_any_pair = makers.into_iter().any(|maker| survey.may_apply(maker))
            && survey.may_apply(Primitive::ArraySet)
            && facts
                .copies
                .as_ref()
                .is_none_or(|copies| copies.all.values().any(|copy| indexes_a_pair(program, copy)));
        for expr in program.exprs.values() {
            if writes_any_pair
                && let ExprKind::Primitive { primitive: Primitive::ArraySet, operands } = &expr.kind
            {
                let index = &program.exprs[operands[1].value].kind;
                pairs.written = [true; 2];
                pairs.grow |= !matches!(index, ExprKind::Literal(Literal::Number(0.0 | 1.0)));
            }
        }
        pairs.grow &= facts.copies.as_ref().is_none_or(|copies| copies.pairs_grow);
        pairs
    }

    /// Whether a value of these kinds is a pair exactly if `pair` made it.
    pub fn kind_tells_pair(&self, kinds: Kinds) -> bool {
        !(self.grow && kinds.contains(Kinds::PAIR)
            || self.has_arrays && kinds.contains(Kinds::ARRAY))
    }

    /// How to reach a part of a pair of these kinds.
    pub fn access(&self, kinds: Kinds, side: Side) -> Access {
        if self.has_arrays && kinds.contains(Kinds::ARRAY) {
            Access::General
        } else if self.written[side as usize] {
            Access::Bare
        } else {
            Access::Immutable
        }
    }
}

/// Whether an `a[i] = x` in this copy may write to something that `pair` made.
fn indexes_a_pair(program: &Program, copy: &FunctionCopy) -> bool {
    copy.kinds.keys().any(|&expr| match &program.exprs[expr].kind {
        ExprKind::Primitive { primitive: Primitive::ArraySet, operands } => {
            copy.kinds.get(&operands[0].value).is_some_and(|kinds| kinds.contains(Kinds::PAIR))
        }
        _ => false,
    })
}
