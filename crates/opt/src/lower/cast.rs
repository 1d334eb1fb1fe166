//! Casts: a kept one becomes a test and a check, and any cast narrows its value.
//!
//! ```text
//! x * 2     v6: boolean = Is<number>(v2)             only if the cast is kept
//!           Guard<check10>(v6, v2, v2, site17)       only if the cast is kept
//!           v8: number = Narrow<number>(v2)
//!           v10: number = Multiply<Float>(v8, 2)
//! ```
//!
//! A cast on a conditional or a call is not made at once. It is *pending*: it is handed down with
//! the destination of the value, so `<number>(c ? a : b)` is lowered as `c ? <number>(a) :
//! <number>(b)`.
//!
//! A cast on the result of a tail call would need a frame to wait for that result. If an earlier
//! frame is waiting already, the runtime adds the cast to that frame's list instead. So in compiled
//! code a loop of tail calls takes constant space, whatever casts it has.

use castoff_core::deep;
use castoff_core::{CastId, CastKind, Kinds, Shape, Target};
use castoff_source::Span;

use super::deep::Coercion;
use super::{Body, Destination};
use crate::ir::{Check, CheckId, Value};
use crate::op::{Job, Op};

/// A cast that is tested when the program runs.
#[derive(Clone, Copy)]
pub struct Enforced {
    cast: CastId,
    check: CheckId,
    site: Value,
    /// Whether it is kept, and not just audited.
    kept: bool,
}

/// A cast that waits for the value of a conditional or a call.
#[derive(Clone, Copy)]
pub struct Pending {
    awaited: Awaited,
    /// The next one out.
    outer: Option<usize>,
}

#[derive(Clone, Copy)]
enum Awaited {
    Cast(Enforced),
    Coercion(Coercion),
}

impl Body<'_, '_> {
    /// How a cast is tested in the present activation, if it is.
    pub(super) fn enforced(&mut self, cast: CastId) -> Option<Enforced> {
        let kept = self.shared.keeps(self.here().version, cast);
        if !kept && !self.shared.options.audit {
            return None;
        }
        let (data, check) = (&self.program.casts[cast], self.check_for(cast, kept));
        let site = match (deep::has_blame(self.program, data), self.here().supplier) {
            (true, Some(call)) if data.kind == CastKind::Parameter => call,
            (true, _) => self.site(data.span),
            (false, _) => self.site(data.blame),
        };
        Some(Enforced { cast, check, site, kept })
    }

    /// The check that blames the program if a cast is `kept`, and otherwise the analysis.
    pub(super) fn check_for(&mut self, cast: CastId, kept: bool) -> CheckId {
        let checks = &mut self.shared.module.checks;
        *self.shared.cast_checks.entry((cast, kept)).or_insert_with(|| {
            let make = if kept { Check::Cast } else { Check::RemovedCast };
            checks.push(make(cast, self.program.casts[cast].clone()))
        })
    }

    /// Makes a cast if it is kept, and gives the value as it is known afterwards. `left` is the
    /// operand before this one.
    pub(super) fn cast(
        &mut self,
        cast: CastId,
        value: Value,
        left: Option<Value>,
    ) -> Option<Value> {
        let Some(enforced) = self.enforced(cast) else { return self.after_cast(cast, value, left) };
        let value = self.enforce(enforced, value, left)?;
        match self.claim(cast, enforced.check, enforced.site) {
            Some(coercion) => self.pass(Job::Coerce, &[value, coercion], enforced.site),
            None => Some(value),
        }
    }

    fn enforce(&mut self, enforced: Enforced, value: Value, left: Option<Value>) -> Option<Value> {
        self.test(enforced, value, left)?;
        let value = self.after_cast(enforced.cast, value, left)?;
        self.cast_deeply(enforced.cast, enforced.check, value, enforced.site)
    }

    fn after_cast(&mut self, cast: CastId, value: Value, left: Option<Value>) -> Option<Value> {
        let kinds = match &self.program.casts[cast].target {
            Target::Shape(shape) => shape.possible_kinds(),
            Target::LikeLeft => left.map_or(Kinds::ADDABLE, |left| self.code.kinds(left)),
            Target::Callable => Kinds::FUNCTION,
        };
        self.code.narrow(value, kinds)
    }

    fn test(&mut self, enforced: Enforced, value: Value, left: Option<Value>) -> Option<()> {
        self.count(enforced);
        let (passes, other) = match (&self.program.casts[enforced.cast].target, left) {
            (Target::Shape(shape), _) => (self.has_shape(value, shape), value),
            (_, Some(left)) => (self.is_like(value, left), left),
            (_, None) => (self.code.emit(Op::Is(Kinds::FUNCTION), &[value]), value),
        };
        self.check(enforced, passes, value, other)
    }

    /// Checks that `callee` is a function that takes `count` arguments, unless that is `evident`.
    pub(super) fn cast_callee(
        &mut self,
        cast: CastId,
        callee: Value,
        count: Value,
        evident: bool,
    ) -> Option<()> {
        let Some(enforced) = self.enforced(cast) else { return Some(()) };
        self.count(enforced);
        if evident {
            return Some(());
        }
        let is_function = self.code.emit(Op::Is(Kinds::FUNCTION), &[callee]);
        self.check(enforced, is_function, callee, count)?;
        let accepts = self.code.emit(Op::Accepts, &[callee, count]);
        self.check(enforced, accepts, callee, count)
    }

    fn count(&mut self, enforced: Enforced) {
        if enforced.kept && self.shared.options.count_casts {
            self.code.emit(Op::Count(enforced.cast), &[]);
        }
    }

    fn check(
        &mut self,
        enforced: Enforced,
        passes: Value,
        value: Value,
        other: Value,
    ) -> Option<()> {
        self.code.emit(Op::Check(enforced.check), &[passes, value, other, enforced.site]);
        self.go_on_if_possible(passes)
    }

    /// Stops the program at `span` unless `passes` is true.
    pub(super) fn require(
        &mut self,
        passes: Value,
        check: Check,
        value: Value,
        span: Span,
    ) -> Option<()> {
        if self.code.kinds(passes) != Kinds::TRUE {
            let (check, site) = (self.shared.module.checks.push(check), self.site(span));
            self.code.emit(Op::Check(check), &[passes, value, value, site]);
        }
        self.go_on_if_possible(passes)
    }

    /// Ends the block if a check of `passes` must fail.
    fn go_on_if_possible(&self, passes: Value) -> Option<()> {
        if self.code.kinds(passes).contains(Kinds::TRUE) { Some(()) } else { None }
    }

    pub(super) fn has_shape(&mut self, value: Value, shape: &Shape) -> Value {
        let mut passes = self.code.emit(Op::Is(shape.kinds), &[value]);
        if shape.pairs {
            passes = if self.shared.pairs.kind_tells_pair(self.code.kinds(value)) {
                self.code.emit(Op::Is(shape.kinds | Kinds::PAIR), &[value])
            } else {
                let is_pair = self.code.emit(Op::IsPair, &[value]);
                self.either(passes, is_pair)
            };
        }
        for &literal in &shape.literals {
            let literal = self.code.constant(literal.into());
            let same = self.code.emit(Op::Same, &[value, literal]);
            passes = self.either(passes, same);
        }
        passes
    }

    pub(super) fn is_pair(&mut self, value: Value) -> Value {
        self.has_shape(value, &Shape::PAIR)
    }

    fn either(&mut self, a: Value, b: Value) -> Value {
        if self.code.kinds(a) == Kinds::FALSE { b } else { self.code.emit(Op::Or, &[a, b]) }
    }

    /// Whether `value` has the kind of `left`, which is a number or a string.
    fn is_like(&mut self, value: Value, left: Value) -> Value {
        match (self.code.kinds(left), self.code.kinds(value)) {
            (kinds @ (Kinds::NUMBER | Kinds::STRING), _) => self.code.emit(Op::Is(kinds), &[value]),
            (_, kinds @ (Kinds::NUMBER | Kinds::STRING)) => self.code.emit(Op::Is(kinds), &[left]),
            _ => {
                let tests = [(left, Kinds::NUMBER), (value, Kinds::NUMBER), (value, Kinds::STRING)];
                let tests = tests.map(|(tested, kinds)| self.code.emit(Op::Is(kinds), &[tested]));
                self.code.emit(Op::Select, &tests)
            }
        }
    }

    /// `destination`, with a cast to be made on the way there.
    pub(super) fn postpone(&mut self, cast: CastId, mut destination: Destination) -> Destination {
        let Some(enforced) = self.enforced(cast) else { return destination };
        if let Some(coercion) = self.claim(cast, enforced.check, enforced.site) {
            destination =
                self.await_coercion(Coercion::unknown(coercion, enforced.site), destination);
        }
        self.awaiting(Awaited::Cast(enforced), destination)
    }

    /// `destination`, with a coercion to be applied on the way there.
    pub(super) fn await_coercion(
        &mut self,
        coercion: Coercion,
        destination: Destination,
    ) -> Destination {
        self.awaiting(Awaited::Coercion(coercion), destination)
    }

    fn awaiting(&mut self, awaited: Awaited, destination: Destination) -> Destination {
        self.pending.push(Pending { awaited, outer: destination.pending });
        Destination { pending: Some(self.pending.len() - 1), ..destination }
    }

    /// The casts from `innermost` outwards.
    fn pending_from(&self, innermost: Option<usize>) -> Vec<Awaited> {
        let indices = std::iter::successors(innermost, |&at| self.pending[at].outer);
        indices.map(|at| self.pending[at].awaited).collect()
    }

    /// Makes the pending casts, now that their value is here.
    pub(super) fn settle(&mut self, value: Value, pending: Option<usize>) -> Option<Value> {
        self.pending_from(pending).into_iter().try_fold(value, |value, awaited| match awaited {
            Awaited::Cast(enforced) => self.enforce(enforced, value, None),
            Awaited::Coercion(coercion) => self.coerce(value, coercion),
        })
    }

    /// Hands the pending casts to the runtime before a call in tail position. The result says
    /// whether a frame further out will make them.
    pub(super) fn defer(&mut self, innermost: usize) -> Value {
        let mut merged = None;
        let postpone = |body: &mut Self, merged: &mut Option<Value>, coercion, site| {
            merged.get_or_insert_with(|| body.job(Job::Wait, &[], site));
            body.job(Job::Postpone, &[coercion], site);
        };
        for awaited in self.pending_from(Some(innermost)).into_iter().rev() {
            let enforced = match awaited {
                Awaited::Cast(enforced) => enforced,
                Awaited::Coercion(Coercion { number, site, .. }) => {
                    postpone(self, &mut merged, number, site);
                    continue;
                }
            };
            if let Some((check, ty)) = self.deep_part(enforced.cast, enforced.check) {
                let coercion = self.job(Job::Coercion(check, ty), &[], enforced.site);
                postpone(self, &mut merged, coercion, enforced.site);
            }
            self.count(enforced);
            let op = if merged.is_none() { Op::Defer } else { Op::DeferMore };
            let value = self.code.emit(op(enforced.check), &[]);
            merged.get_or_insert(value);
        }
        merged.expect("at least one cast is pending")
    }

    /// Makes the casts that this frame has waited with since it deferred `innermost`.
    pub(super) fn settle_deferred(&mut self, result: Value, innermost: usize) -> Value {
        if self.shared.deep.has_coercions() {
            return self.job(Job::Settle, &[result], self.site_of(innermost));
        }
        self.code.emit(Op::Settle, &[result]);
        result
    }

    fn site_of(&self, pending: usize) -> Value {
        match self.pending[pending].awaited {
            Awaited::Cast(Enforced { site, .. }) | Awaited::Coercion(Coercion { site, .. }) => site,
        }
    }
}
