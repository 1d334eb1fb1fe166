//! Deep casts, and what they ask of calls, writes and `===` in the rest of the program.
//!
//! The runtime does the checking. A program pays only for what its kept casts can lead to: with no
//! function type among them, no call looks for a guard. If the analysis has said what is in doubt, only
//! the writes and calls that it names are checked at all.

use castoff_core::deep::{self, Beyond, CheckedTypes, Doubts, Form, Uses, Write};
use castoff_core::survey::Survey;
use castoff_core::{
    AnnotationId, CastId, CastKind, ExprId, ExprKind, Facts, FunctionId, Kinds, Primitive, Program,
    Signature, TypePredicate, World,
};
use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Version};
use crate::ir::{Block, CheckId, Value};
use crate::op::{Comparison, Constant, Job, Mode, Op, Service};

/// The values whose parts or calls a deep cast has to look at.
pub const STRUCTURED: Kinds = Kinds::INDEXABLE.union(Kinds::FUNCTION).union(Kinds::RECORD);

/// The runtime hears of such a write only if it leaves a hole.
static TRUSTED_WRITE: Write = Write { harmless: Kinds::all(), wanted: None, may_append: true };

/// What the runtime has found must hold of a result.
#[derive(Clone, Copy)]
pub struct Coercion {
    /// The runtime's number for it.
    pub number: Value,
    /// Kinds that are sure to pass it.
    pub passing: Kinds,
    /// Where the result comes.
    pub site: Value,
}

impl Coercion {
    /// One of which the compiler knows nothing.
    pub fn unknown(number: Value, site: Value) -> Self {
        Self { number, passing: Kinds::empty(), site }
    }
}

/// What the deep casts of a program can lead to.
#[derive(Default)]
pub struct Deep<'p> {
    /// What each of them asks, if it may be made and is not just a shallow test.
    pub casts: FxHashMap<CastId, Beyond>,
    /// The casts on the parameters of each function, which blame its caller.
    pub parameters: FxHashMap<FunctionId, Vec<CastId>>,
    pub types: CheckedTypes,
    doubts: Option<&'p Doubts>,
    /// The writes and calls that need checks, unless any may.
    pub uses: Option<&'p Uses>,
    /// The writes that no mark can refuse. An audit checks them all the same.
    trusted_writes: Option<&'p FxHashSet<ExprId>>,
    /// How any write is checked, if data may be marked.
    any_write: Option<Write>,
    /// Whether the program writes to any pair or array.
    has_writes: bool,
    /// Whether a function value may be a guard.
    pub guards: bool,
}

impl<'p> Deep<'p> {
    pub fn of(
        program: &Program,
        facts: &Facts,
        survey: &Survey,
        doubts: Option<&'p Doubts>,
        audit: bool,
    ) -> Self {
        if !deep::is_deep(program) {
            return Self::default();
        }
        let mut deep = Self { types: CheckedTypes::of(program), doubts, ..Self::default() };
        if let Some(doubts) = doubts {
            deep.types.reduce(doubts, audit);
            deep.uses = doubts.uses.as_ref().filter(|_| !audit);
            deep.trusted_writes = Some(&doubts.trusted_writes).filter(|_| !audit);
        }
        for (id, cast) in &program.casts {
            if cast.kind == CastKind::Parameter {
                deep.parameters.entry(cast.owner).or_default().push(id);
            }
            if audit || !facts.removed.contains(id) && !deep.is_proved(id) {
                let beyond = deep::beyond(program, cast).map(|beyond| match beyond {
                    Beyond::Whole(ty) => Beyond::Whole(deep.types.id(ty)),
                    Beyond::Claim(claim) => {
                        Beyond::Claim(TypePredicate { holds: deep.types.id(claim.holds), ..claim })
                    }
                });
                deep.casts.extend(beyond.map(|beyond| (id, beyond)));
            }
        }
        let writes = [Primitive::SetHead, Primitive::SetTail, Primitive::ArraySet];
        deep.has_writes = writes.into_iter().any(|write| survey.may_apply(write));
        deep.survey_types(program.world == World::Open);
        deep
    }

    /// Finds what marks and guards the casts can leave. At a prompt, other inputs may leave any.
    fn survey_types(&mut self, is_open: bool) {
        let (mut marks, mut guards) = (is_open, is_open);
        let (mut has_choice, mut has_tuples) = (false, false);
        let mut harmless = if is_open { Kinds::empty() } else { !STRUCTURED };
        let types = self.casts.values().map(|beyond| match *beyond {
            Beyond::Whole(ty) => ty,
            Beyond::Claim(predicate) => predicate.holds,
        });
        let mut seen: FxHashSet<_> = types.collect();
        let mut pending: Vec<_> = seen.iter().copied().collect();
        while let Some(ty) = pending.pop() {
            let union = &self.types[ty];
            has_choice |= union.forms.len() > 1;
            for (member, form) in union.forms.iter().enumerate() {
                guards |= matches!(form, Form::Function(_));
                marks |= matches!(form, Form::Tuple(_) | Form::Array(_));
                has_tuples |= matches!(form, Form::Tuple(_));
                for (index, part) in form.parts().into_iter().enumerate() {
                    harmless &= union.harmless(member, index, |part| self.types[part].passing());
                    if seen.insert(part) {
                        pending.push(part);
                    }
                }
            }
        }
        // Only so many types can be tested by a bit, so none is spent on one that no cast meets.
        for (index, union) in self.types.unions.iter_mut().enumerate() {
            if !is_open && !seen.contains(&AnnotationId::new(index)) {
                union.forms.clear();
            }
        }
        // Data may then pass as no member in particular, since only calls could tell which.
        if has_choice && guards {
            harmless = Kinds::empty();
        }
        self.guards = guards && self.uses.is_none_or(|uses| !uses.guarded.is_empty());
        if marks {
            self.any_write = Some(Write { harmless, wanted: None, may_append: !has_tuples });
        }
    }

    /// Whether nothing is in doubt about a cast but its outermost layer.
    fn is_proved(&self, cast: CastId) -> bool {
        self.doubts.is_some_and(|doubts| doubts.proved.contains(cast))
    }

    /// Whether the arguments of a call need none of the deep casts on its callee's parameters.
    pub fn trusts_call(&self, call: ExprId) -> bool {
        self.doubts.is_some_and(|doubts| doubts.trusted_calls.contains(&call))
    }

    /// Whether data of a type need its mark, because a write may break it.
    pub fn is_watched(&self, ty: AnnotationId) -> bool {
        self.uses.map_or(self.has_writes, |uses| uses.watched.contains(&ty))
    }

    /// How a write is checked, if it has to be.
    fn write(&self, expr: ExprId) -> Option<&Write> {
        let any = self.any_write.as_ref()?;
        let write = self.uses.map_or(Some(any), |uses| uses.writes.get(&expr))?;
        let is_trusted = self.trusted_writes.is_some_and(|writes| writes.contains(&expr));
        Some(if is_trusted { &TRUSTED_WRITE } else { write })
    }

    /// Whether the callee of a call that enters one of `targets` may be a guard.
    pub fn may_be_guarded(&self, targets: Option<&[Version]>) -> bool {
        let (Some(uses), Some(targets)) = (self.uses, targets) else { return self.guards };
        self.guards && targets.iter().any(|target| uses.guarded.contains_key(&target.function))
    }

    /// Those of `targets` that may have guards, and the arrows of those guards, if all are plain ones
    /// whose arguments compiled code can inspect.
    pub fn known_guards(
        &self,
        targets: &[Version],
        count: usize,
    ) -> Option<(Vec<Version>, Vec<Signature>)> {
        let (mut guarded, mut arrows) = (Vec::new(), Vec::new());
        for target in targets {
            let Some(types) = self.uses?.guarded.get(&target.function) else { continue };
            guarded.push(*target);
            for &ty in types {
                let [Form::Function(own)] = &self.types[ty].forms[..] else { return None };
                let [arrow @ Signature { predicate: None, .. }] = &own[..] else { return None };
                // A function that is passed needs a guard of its own, which blames the other party.
                let takes_function = arrow.parameters.iter().any(|&it| self.has_arrow(it));
                if takes_function || arrow.parameters.len() != count {
                    return None;
                } else if !arrows.contains(arrow) {
                    arrows.push(arrow.clone());
                }
            }
        }
        Some((guarded, arrows))
    }

    /// Whether a type has a member that is an arrow.
    pub fn has_arrow(&self, ty: AnnotationId) -> bool {
        self.types[ty].forms.iter().any(|form| matches!(form, Form::Function(_)))
    }

    /// Whether a waiting frame may be handed a coercion.
    pub fn has_coercions(&self) -> bool {
        self.guards || !self.casts.is_empty()
    }
}

impl Body<'_, '_> {
    pub(super) fn job(&mut self, job: Job, values: &[Value], site: Value) -> Value {
        self.code.emit(Op::Service(Service::Deep(job)), &[values, &[site]].concat())
    }

    /// Runs a job that gives back the first of `values`, or its guard.
    pub(super) fn pass(&mut self, job: Job, values: &[Value], site: Value) -> Option<Value> {
        let (passed, kinds) = (self.job(job, values, site), self.code.kinds(values[0]));
        match self.shared.deep.guards && kinds.contains(Kinds::FUNCTION) {
            true => self.code.narrow(passed, kinds),
            false => Some(values[0]),
        }
    }

    /// The check and the type for what a cast asks beyond its outermost layer, if that is tested.
    pub(super) fn deep_part(
        &mut self,
        cast: CastId,
        check: CheckId,
    ) -> Option<(CheckId, AnnotationId)> {
        let &Beyond::Whole(ty) = self.shared.deep.casts.get(&cast)? else { return None };
        let is_asserted = self.shared.deep.is_proved(cast);
        Some((if is_asserted { self.check_for(cast, false) } else { check }, ty))
    }

    /// Checks all that a cast asks of a value whose outermost layer has passed.
    pub(super) fn cast_deeply(
        &mut self,
        cast: CastId,
        check: CheckId,
        value: Value,
        site: Value,
    ) -> Option<Value> {
        let Some((check, ty)) = self.deep_part(cast, check) else { return Some(value) };
        let union = &self.shared.deep.types[ty];
        let is_exact = union.shape.literals.len() <= deep::MOST_LITERALS
            && !union.forms.iter().any(Form::is_connective);
        let [passed, unknown, other] = [(); 3].map(|()| self.code.label());
        let has_parts =
            self.code.emit(Op::Is(if is_exact { STRUCTURED } else { Kinds::all() }), &[value]);
        self.code.branch(has_parts, [unknown, passed]);
        if self.code.enter(unknown).and_then(|()| self.inspect(value, ty, other)).is_some() {
            self.code.jump(passed, &[]);
        }
        self.pass_if([other, passed], Job::Cast(check, ty), &[value], site)
    }

    /// Applies a coercion, unless `value` has one of the kinds that are known to pass it.
    pub(super) fn coerce(&mut self, value: Value, coercion: Coercion) -> Option<Value> {
        let Coercion { number, passing, site } = coercion;
        let [passed, other] = [self.code.label(), self.code.label()];
        let passes = self.code.emit(Op::Is(passing), &[value]);
        self.code.branch(passes, [passed, other]);
        self.pass_if([other, passed], Job::Coerce, &[value, number], site)
    }

    /// Joins two paths, and runs a job as [`Self::pass`] does on the first.
    fn pass_if(
        &mut self,
        paths: [Block; 2],
        job: Job,
        values: &[Value],
        site: Value,
    ) -> Option<Value> {
        let after = self.code.label();
        if let Some(passed) = self.code.enter(paths[0]).and_then(|()| self.pass(job, values, site))
        {
            self.code.jump(after, &[passed]);
        }
        if self.code.enter(paths[1]).is_some() {
            self.code.jump(after, &values[..1]);
        }
        self.code.enter_with_value(after)
    }

    /// The coercion for the claim of a predicate, if `cast` is on the result of one.
    pub(super) fn claim(&mut self, cast: CastId, check: CheckId, site: Value) -> Option<Value> {
        let &Beyond::Claim(predicate) = self.shared.deep.casts.get(&cast)? else { return None };
        let argument = self.here().arguments[predicate.parameter];
        let two_way = self.code.constant(Constant::Boolean(predicate.two_way));
        Some(self.job(Job::Claim(check, predicate.holds), &[argument, two_way], site))
    }

    /// Whether `cast` has a claim that is judged after `value` has been computed. That of a returned
    /// call is judged before the call, or each frame of a loop of tail calls would have to stay.
    pub(super) fn claim_waits(&self, cast: CastId, value: ExprId) -> bool {
        let returned = &self.program.exprs[self.program.uncast(value)].kind;
        matches!(self.shared.deep.casts.get(&cast), Some(Beyond::Claim(_)))
            && matches!(returned, ExprKind::Primitive { .. })
    }

    /// Holds a write to the types that its object remembers, and lets `===` see through guards.
    pub(super) fn prepare_deeply(
        &mut self,
        expr: ExprId,
        primitive: Primitive,
        values: &mut [Value],
    ) -> Option<()> {
        let may_be_function = |&value: &Value| self.code.kinds(value).contains(Kinds::FUNCTION);
        if matches!(primitive, Primitive::Equal | Primitive::NotEqual)
            && self.shared.deep.guards
            && values.iter().all(may_be_function)
        {
            for value in values {
                *value = self.unguarded(*value)?;
            }
            return Some(());
        }
        let index = match primitive {
            _ if self.shared.deep.write(expr).is_none() => return Some(()),
            Primitive::SetHead => self.code.number(0.0),
            Primitive::SetTail => self.code.number(1.0),
            Primitive::ArraySet => values[1],
            _ => return Some(()),
        };
        let is_in_bounds = !self.shared.options.audit
            && self.code.kinds(values[0]) == Kinds::ARRAY
            && self.shared.facts.copies.as_ref().is_some_and(|it| it.is_in_bounds(expr));
        let (may_grow, last) =
            (primitive == Primitive::ArraySet && !is_in_bounds, values.len() - 1);
        values[last] = self.check_write(expr, [values[last], values[0], index], may_grow)?;
        Some(())
    }

    /// Asks the runtime about a write, unless its value is known to fit and it leaves no hole.
    fn check_write(&mut self, expr: ExprId, operands: [Value; 3], may_grow: bool) -> Option<Value> {
        let [value, object, index] = operands;
        let Write { harmless, wanted, may_append } = self.shared.deep.write(expr)?.clone();
        let site = self.site(self.program.exprs[expr].span);
        let [fits, doubted, unharmed, other] = [(); 4].map(|()| self.code.label());
        let is_harmless = self.code.emit(Op::Is(harmless), &[value]);
        self.code.branch(is_harmless, [fits, if wanted.is_some() { doubted } else { other }]);
        if self.code.enter(doubted).is_some()
            && wanted.into_iter().flatten().all(|ty| self.inspect(value, ty, other).is_some())
        {
            self.code.jump(fits, &[]);
        }
        if self.code.enter(fits).is_some() {
            if may_grow {
                let within = if may_append { Comparison::LessOrEqual } else { Comparison::Less };
                let length = self.code.emit(Op::Length, &[object]);
                let is_near = self.code.emit(Op::Compare(within, Mode::Float), &[index, length]);
                self.code.branch(is_near, [unharmed, other]);
            } else {
                self.code.jump(unharmed, &[]);
            }
        }
        self.pass_if([other, unharmed], Job::Write, &operands, site)
    }

    /// `value`, or the function that it is a guard for.
    fn unguarded(&mut self, value: Value) -> Option<Value> {
        let [function, other, guard, plain, after] = [(); 5].map(|()| self.code.label());
        let is_function = self.code.emit(Op::Is(Kinds::FUNCTION), &[value]);
        self.code.branch(is_function, [function, other]);
        if self.code.enter(function).is_some()
            && let Some(closure) = self.code.narrow(value, Kinds::FUNCTION)
        {
            let is_guard = self.code.emit(Op::IsGuard, &[closure]);
            self.code.branch(is_guard, [guard, plain]);
        }
        for label in [guard, plain, other] {
            if self.code.enter(label).is_some() {
                let value =
                    if label == guard { self.code.emit(Op::Plain, &[value]) } else { value };
                self.code.jump(after, &[value]);
            }
        }
        self.code.enter_with_value(after)
    }
}
