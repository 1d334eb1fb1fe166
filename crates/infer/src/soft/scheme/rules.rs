//! The inference rules of the paper's figure 2, for statements and expressions.
//!
//! An expression has a [`Case`] for each outcome of the type tests in it, as in the rule CASE. A
//! function that returns `None`, or no case, says that control never gets past what it typed.

use castoff_core::{
    CastId, ExprId, ExprKind, FunctionId, Kinds, Literal, Operand, Primitive, Program, Statement,
    Target,
};
use cranelift_entity::EntitySet;

use super::Context;
use super::constraints::{Case, Constraints, Demand, Sum, Term, Var};
use super::guard::Guard;
use super::names::{Names, ScopeId};
use super::sorts::Sorts;
use crate::soft::heap::Slot;
use crate::soft::place::Effects;

/// How many cases an expression may have before those with the same type are united.
const MOST_CASES: usize = 12;

/// How the rule INST is applied to the name of a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polymorphism {
    /// Each use has an instance of its own.
    EachUse,
    /// All uses share one, which is cheaper.
    Shared,
}

/// One run of the rules, for one top-level name.
pub struct Inference<'c, 's, 'p> {
    pub program: &'p Program,
    pub context: &'c mut Context<'s, 'p>,
    pub polymorphism: Polymorphism,
    pub constraints: Constraints,
    pub names: Names,
    /// The variables that stand for names which are assigned.
    pub assigned: EntitySet<Var>,
    /// Whether a function was unfolded that turned out to be recursive, so the run is best repeated.
    pub found_recursion: bool,
}

impl<'c, 's, 'p> Inference<'c, 's, 'p> {
    /// An inference that may take `fuel` steps.
    pub fn new(context: &'c mut Context<'s, 'p>, polymorphism: Polymorphism, fuel: usize) -> Self {
        Self {
            program: context.program,
            context,
            polymorphism,
            constraints: Constraints::new(fuel),
            names: Names::new(),
            assigned: EntitySet::new(),
            found_recursion: false,
        }
    }

    /// What a function returns, once its parameters are bound in `scope`.
    pub fn body(&mut self, id: FunctionId, scope: ScopeId, mut guard: Guard) -> Vec<Case> {
        let function = &self.program.functions[id];
        for parameter in &function.parameters {
            let term = self.name(parameter.variable, scope);
            if parameter.cast.is_some_and(|cast| self.cast(cast, term, &guard).is_none()) {
                return Vec::new();
            }
        }
        let mut returned = Vec::new();
        if self.block(&function.body, scope, &mut guard, &mut returned).is_some() {
            returned.push(Case { guard, term: Term::Plain(Sorts::UNDEFINED) });
        }
        returned
    }

    fn block(
        &mut self,
        block: &'p [Statement],
        scope: ScopeId,
        guard: &mut Guard,
        returned: &mut Vec<Case>,
    ) -> Option<()> {
        for statement in block {
            match *statement {
                Statement::Define(name, _) if self.declared_function(name).is_some() => {}
                Statement::Define(name, value) => {
                    let term = self.term(value, scope, guard)?;
                    self.bind(name, term, scope, guard);
                }
                Statement::Expression(value) => _ = self.term(value, scope, guard)?,
                Statement::Return(value) => {
                    returned.extend(self.cases(value, scope, guard.clone()));
                    return None;
                }
                Statement::Block(ref body) => self.block(body, scope, guard, returned)?,
                Statement::If { test, ref then, ref otherwise } => {
                    let branches = self.branches(test, scope, guard).into_iter();
                    let ends = branches.zip([then, otherwise]).filter_map(|(guard, body)| {
                        let mut guard = guard?;
                        self.block(body, scope, &mut guard, returned).map(|()| guard)
                    });
                    *guard = ends.reduce(|one, other| one.or(&other))?;
                }
                // The constraints of one round hold for all, as an assigned name has one variable.
                Statement::Loop { test, ref body, update } => {
                    self.forget_assigned(guard);
                    if let [Some(mut inside), _] = self.branches(test, scope, guard) {
                        self.block(body, scope, &mut inside, returned);
                        update.and_then(|update| self.term(update, scope, &mut inside));
                    }
                }
                Statement::Break | Statement::Continue => return None,
            }
        }
        Some(())
    }

    fn forget_assigned(&self, guard: &mut Guard) {
        guard.retain(|var| !self.assigned.contains(self.constraints.variables[var].root));
    }

    /// The union of the cases of an expression. `guard` becomes what holds afterwards.
    fn term(&mut self, expr: ExprId, scope: ScopeId, guard: &mut Guard) -> Option<Term> {
        let cases = self.cases(expr, scope, guard.clone());
        let Case { guard: after, term } = self.unite(cases)?;
        *guard = after;
        self.constraints.restrict(term, self.constraints.sorts(term, guard))
    }

    fn unite(&mut self, mut cases: Vec<Case>) -> Option<Case> {
        let guard = cases.iter().map(|case| case.guard.clone()).reduce(|a, b| a.or(&b))?;
        if cases.iter().all(|case| matches!(case.term, Term::Plain(_))) {
            let sorts = cases.iter().map(|case| self.constraints.sorts(case.term, &case.guard));
            return Some(Case { guard, term: Term::Plain(sorts.collect()) });
        } else if cases.len() == 1 {
            return cases.pop();
        }
        let union = self.constraints.fresh();
        for case in cases {
            self.constraints.require(case.term, Demand::Var(union), &case.guard);
        }
        Some(Case { guard, term: union.into() })
    }

    /// What holds if a condition is true, and if it is false.
    fn branches(&mut self, test: ExprId, scope: ScopeId, guard: &Guard) -> [Option<Guard>; 2] {
        let cases = self.cases(test, scope, guard.clone());
        [Sorts::TRUE, Sorts::FALSE].map(|answer| {
            let guards = cases.iter().filter_map(|case| self.supposing(case, answer));
            guards.reduce(|one, other| one.or(&other))
        })
    }

    /// The guard of a case whose value turns out to have one of `sorts`, if it can.
    fn supposing(&self, case: &Case, sorts: Sorts) -> Option<Guard> {
        let possible = self.constraints.sorts(case.term, &case.guard);
        possible.intersects(sorts).then(|| match case.term {
            Term::Var(var, _) if !possible.within(sorts) => case.guard.and(var, sorts),
            _ => case.guard.clone(),
        })
    }

    /// The cases of a test that is true of the values of `sorts`.
    fn test(&self, case: &Case, sorts: Sorts) -> Vec<Case> {
        let answers = [(sorts, Sorts::TRUE), (!sorts, Sorts::FALSE)].into_iter();
        let answered = answers.filter_map(|(sorts, answer)| {
            Some(Case { guard: self.supposing(case, sorts)?, term: Term::Plain(answer) })
        });
        answered.collect()
    }

    fn cases(&mut self, expr: ExprId, scope: ScopeId, guard: Guard) -> Vec<Case> {
        let cases = self.all_cases(expr, scope, guard).unwrap_or_default();
        if cases.len() <= MOST_CASES {
            return cases;
        }
        let answers = [Sorts::TRUE, Sorts::FALSE].map(Term::Plain);
        let mut groups: [Vec<Case>; 3] = Default::default();
        for case in cases {
            groups[answers.iter().position(|&answer| answer == case.term).unwrap_or(2)].push(case);
        }
        groups.into_iter().filter_map(|group| self.unite(group)).collect()
    }

    fn all_cases(&mut self, expr: ExprId, scope: ScopeId, mut guard: Guard) -> Option<Vec<Case>> {
        self.constraints.spend(1 + guard.size() / 4)?;
        let term = match self.program.exprs[expr].kind {
            ExprKind::Literal(Literal::String(string)) => {
                Term::Plain(self.constraints.string(string))
            }
            ExprKind::Literal(literal) => Term::Plain(literal.kind().into()),
            ExprKind::Read { variable, .. } => self.name(variable, scope),
            ExprKind::Assign { variable, value, .. } => {
                let term = self.term(value, scope, &mut guard)?;
                if let Term::Var(var, _) = self.name(variable, scope) {
                    self.constraints.require(term, Demand::Var(var), &guard);
                }
                self.forget_assigned(&mut guard);
                term
            }
            ExprKind::Lambda(function) => self.instantiate(function, scope),
            ExprKind::Call { callee, ref arguments, .. } => {
                let mut terms = Vec::new();
                for argument in arguments {
                    let term = self.term(argument.value, scope, &mut guard)?;
                    let elements =
                        argument.spread.then(|| self.constraints.load(term, Slot::Element, &guard));
                    terms.push(elements.map_or(term, Term::from));
                }
                if arguments.iter().all(|argument| !argument.spread)
                    && let Some(cases) = self.unfold(callee, &terms, scope, &guard)
                {
                    return Some(cases);
                }
                // The rule APP.
                let (callee, result) =
                    (self.term(callee, scope, &mut guard)?, self.constraints.fresh());
                self.constraints.require(callee, Demand::Sorts(Sorts::FUNCTION), &guard);
                self.constraints.require(callee, Demand::Call(terms, result), &guard);
                result.into()
            }
            ExprKind::Primitive { primitive: Primitive::Not, ref operands } => {
                let cases = self.checked(operands[0].value, operands[0].cast, scope, guard);
                return Some(cases.iter().flat_map(|case| self.test(case, Sorts::FALSE)).collect());
            }
            ExprKind::Primitive { primitive, ref operands } => {
                let terms = self.operands(operands, scope, &mut guard)?;
                if let Some((term, sorts)) = tested(primitive, &terms) {
                    return Some(self.test(&Case { guard, term }, sorts));
                }
                self.primitive(primitive, operands, &terms, &mut guard)?
            }
            ExprKind::If { test, then, otherwise, .. } => {
                let branches =
                    self.branches(test, scope, &guard).into_iter().zip([then, otherwise]);
                let cases =
                    branches.filter_map(|(guard, arm)| Some(self.cases(arm, scope, guard?)));
                return Some(cases.flatten().collect());
            }
            ExprKind::Cast { value, cast } => {
                return Some(self.checked(value, Some(cast), scope, guard));
            }
        };
        Some(vec![Case { guard, term }])
    }

    fn checked(
        &mut self,
        expr: ExprId,
        cast: Option<CastId>,
        scope: ScopeId,
        guard: Guard,
    ) -> Vec<Case> {
        let mut cases = self.cases(expr, scope, guard);
        if let Some(cast) = cast {
            cases.retain_mut(|case| {
                self.cast(cast, case.term, &case.guard).map(|term| case.term = term).is_some()
            });
        }
        cases
    }

    /// The type of a narrower's result, `α ∩ X`.
    fn cast(&mut self, cast: CastId, term: Term, guard: &Guard) -> Option<Term> {
        let Target::Shape(shape) = &self.program.casts[cast].target else { return Some(term) };
        let mut wanted = Sorts::from(shape.possible_kinds());
        wanted.set(Sorts::ARRAY, shape.kinds.contains(Kinds::ARRAY));
        self.constraints.require(term, Demand::Sorts(wanted), guard);
        self.constraints.restrict(term, shape.possible_kinds().into())
    }

    fn operands(
        &mut self,
        operands: &[Operand],
        scope: ScopeId,
        guard: &mut Guard,
    ) -> Option<Vec<Term>> {
        let checked = operands.iter().map(|operand| {
            let term = self.term(operand.value, scope, guard)?;
            operand.cast.map_or(Some(term), |cast| self.cast(cast, term, guard))
        });
        checked.collect()
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Operand],
        terms: &[Term],
        guard: &mut Guard,
    ) -> Option<Term> {
        use Primitive::*;
        let casts = &self.program.casts;
        let right_cast = operands.get(1).and_then(|right| right.cast);
        if right_cast.is_some_and(|cast| casts[cast].target == Target::LikeLeft) {
            let sum = self.sum([terms[0], terms[1]], guard);
            return Some(if primitive == Add { sum } else { Term::Plain(Sorts::BOOLEAN) });
        }
        let constraints = &mut self.constraints;
        if primitive.converts_to_numbers() {
            terms
                .iter()
                .for_each(|&term| constraints.require(term, Demand::Sorts(Sorts::NUMBER), guard));
        }
        let slot = match primitive {
            Head | SetHead => Slot::Index(0),
            Tail | SetTail => Slot::Index(1),
            Field(name) | WithField(name) | WithoutField(name) => Slot::Field(name),
            _ => Slot::Element,
        };
        Some(match primitive {
            Head | Tail | ArrayGet | Field(_) => constraints.load(terms[0], slot, guard).into(),
            SetHead | SetTail | ArraySet => {
                let value = terms[terms.len() - 1];
                let part = constraints.load(terms[0], slot, guard);
                constraints.require(value, Demand::Var(part), guard);
                constraints.require(terms[0], Demand::Store(slot, value), guard);
                let written = Effects::storing(slot);
                guard.retain(|var| !constraints.variables[var].fragility.overlap(written));
                if primitive == ArraySet { value } else { Term::Plain(Sorts::UNDEFINED) }
            }
            Pair => {
                let contents = [(Slot::Index(0), terms[0]), (Slot::Index(1), terms[1])];
                Term::Object(constraints.object(Sorts::PAIR, &contents))
            }
            MakeArray => {
                let elements = terms.iter().copied().chain([Term::Plain(Sorts::empty())]);
                let contents: Vec<_> = elements.map(|term| (Slot::Element, term)).collect();
                Term::Object(constraints.object(Sorts::ARRAY, &contents))
            }
            EmptyRecord | WithField(_) | WithoutField(_) => {
                let mut contents = Vec::from_iter(terms.get(1).map(|&value| (slot, value)));
                let mut is_open = primitive != EmptyRecord;
                if let Some(&Term::Object(base)) = terms.first() {
                    is_open = constraints.objects[base].is_open;
                    let others =
                        constraints.objects[base].parts.iter().filter(|part| part.0 != slot);
                    contents.extend(others.map(|&(slot, part)| (slot, part.into())));
                }
                let record = constraints.object(Sorts::RECORD, &contents);
                constraints.objects[record].is_open = is_open;
                Term::Object(record)
            }
            Display | RawDisplay | DisplayList | DrawData => terms[0],
            Parse | Tokenize => Term::Any,
            Error => return None,
            _ => Term::Plain(primitive.describe().result.into()),
        })
    }

    fn sum(&mut self, operands: [Term; 2], guard: &Guard) -> Term {
        let sum = Sum { operands, result: self.constraints.fresh(), guard: guard.clone() };
        match operands.into_iter().find_map(|term| self.constraints.sorts(term, guard).addable()) {
            Some(kind) => {
                self.constraints.decide(&sum, kind);
                Term::Plain(kind)
            }
            None => {
                let result = sum.result.into();
                self.constraints.sums.push(sum);
                result
            }
        }
    }
}

/// The operand that a primitive tests, and the sorts of which it is true, if it is a type test.
fn tested(primitive: Primitive, operands: &[Term]) -> Option<(Term, Sorts)> {
    match (primitive, operands) {
        (Primitive::IsPair, &[term]) => Some((term, Sorts::PAIR)),
        (_, &[term]) => Some((term, primitive.tested_kinds()?.into())),
        (_, &[term, Term::Plain(unit)] | &[Term::Plain(unit), term]) if unit.is_unit() => {
            match primitive {
                Primitive::Equal => Some((term, unit)),
                Primitive::NotEqual => Some((term, !unit)),
                _ => None,
            }
        }
        _ => None,
    }
}
