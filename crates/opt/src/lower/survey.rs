//! What lowering wants to know of the whole program before it starts.

use castoff_core::{
    CopyId, ExprId, ExprKind, Facts, FunctionCopy, FunctionId, Kinds, Literal, Primitive, Program,
    Usage, VarId, World,
};
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::op::{Access, Side};

/// Facts that the text and the analysis show together.
pub struct Survey {
    /// Whether a bare pair may become a longer array.
    pub pairs_grow: bool,
    /// How many expressions of each copy may run, casts left out.
    pub copy_sizes: SecondaryMap<CopyId, u32>,
    /// Whether any value may be an array other than a bare pair.
    has_arrays: bool,
    /// Whether the head, and the tail, of a bare pair may be written.
    written: [bool; 2],
    /// The function that each constant holds.
    functions: SecondaryMap<VarId, Option<FunctionId>>,
    /// How often each variable is read.
    reads: SecondaryMap<VarId, u32>,
    /// The variables that may be read before they are defined.
    early: EntitySet<VarId>,
}

impl Survey {
    pub fn of(program: &Program, facts: &Facts, usage: &Usage) -> Self {
        let open = program.world == World::Open;
        let mut survey = Self {
            pairs_grow: open,
            copy_sizes: SecondaryMap::new(),
            has_arrays: usage.may_apply(Primitive::MakeArray),
            written: [Primitive::SetHead, Primitive::SetTail].map(|p| usage.may_apply(p)),
            functions: SecondaryMap::new(),
            reads: SecondaryMap::new(),
            early: EntitySet::new(),
        };
        for (id, function) in &program.functions {
            survey.has_arrays |= function.rest.is_some();
            if let Some(binding) = function.binding.filter(|&v| !usage.is_assigned(program, v)) {
                survey.functions[binding] = Some(id);
            }
        }

        for (id, copy) in facts.copies.iter().flat_map(|copies| &copies.all) {
            let is_cast = |expr: ExprId| matches!(program.exprs[expr].kind, ExprKind::Cast { .. });
            survey.copy_sizes[id] =
                copy.kinds.keys().filter(|&&expr| !is_cast(expr)).count() as u32;
        }

        let makers = [Primitive::Pair, Primitive::Parse, Primitive::Tokenize];
        let has_pairs = makers.into_iter().any(|maker| usage.may_apply(maker));
        let writes_any_pair = facts.copies.as_ref().map_or(has_pairs, |copies| {
            usage.may_apply(Primitive::ArraySet)
                && copies.all.values().any(|copy| indexes_a_pair(program, copy))
        });
        for expr in program.exprs.values() {
            match &expr.kind {
                &ExprKind::Read { variable, early } => {
                    survey.reads[variable] += 1;
                    if early {
                        survey.early.insert(variable);
                    }
                }
                ExprKind::Primitive { primitive: Primitive::ArraySet, operands }
                    if writes_any_pair =>
                {
                    let index = &program.exprs[operands[1].value].kind;
                    survey.written = [true; 2];
                    survey.pairs_grow |=
                        !matches!(index, ExprKind::Literal(Literal::Number(0.0 | 1.0)));
                }
                _ => {}
            }
        }
        survey.pairs_grow &= facts.copies.as_ref().is_none_or(|copies| copies.pairs_grow);
        survey
    }

    /// Whether a value of these kinds is a pair exactly if `pair` made it.
    pub fn kind_tells_pair(&self, kinds: Kinds) -> bool {
        !(self.pairs_grow && kinds.contains(Kinds::PAIR)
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

    /// The function that `expr` evaluates to, if the text shows that.
    pub fn function_of(&self, program: &Program, expr: ExprId) -> Option<FunctionId> {
        match program.exprs[program.uncast(expr)].kind {
            ExprKind::Read { variable, .. } => self.functions[variable],
            ExprKind::Lambda(function) => Some(function),
            _ => None,
        }
    }

    /// Whether a read of `variable` may come before its definition.
    pub fn is_read_early(&self, variable: VarId) -> bool {
        self.early.contains(variable)
    }

    /// How many expressions mention a function.
    pub fn mentions(&self, program: &Program, function: FunctionId) -> u32 {
        program.functions[function].binding.map_or(1, |binding| self.reads[binding])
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
