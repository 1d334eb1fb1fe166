//! Calls: finding the callee, and choosing between a jump, an inlined body and a real call.
//!
//! The facts say which copies a call may enter. If there are only a few, the closure is tested for
//! each in turn, which is *devirtualisation*. A call of a known copy then becomes the first of these
//! that applies:
//!
//! 1. A jump to the start of its body, if that is being lowered already for the same destination.
//! 2. Its body, if [`inline`](super::inline) says so.
//! 3. A real call, which is a tail call if its result is only returned.
//!
//! Any other call goes to the closure's *general entry*, which takes tagged values.
//!
//! ```text
//! function sum(n, total) {                              jump b1(v2, v3)
//!     return n === 0 ? total                        b1(v4: any, v5: any):
//!                    : sum(n - 1, total + n);           ...
//! }                                                     jump b1(v18, v36)
//!
//! function call(f) { return f(1); }                     tail call closure(v2, site23, 1)
//! ```

use castoff_core::{ExprId, ExprKind, FunctionId, Kinds, Signature};
use castoff_source::Span;
use castoff_values::MOST_FLAT_ARGUMENTS;

use super::deep::Coercion;
use super::primitive::MOST_OPERANDS;
use super::{Activation, Body, Destination, Effort, Exit, Version};
use crate::fold::closure_of;
use crate::ir::{Arguments, Block, Check, Convention, End, SiteId, Value};
use crate::op::{Callee, Job, Op, Service};

/// The most functions that a call tests its closure against, before it calls it blindly. Each adds
/// a test and perhaps an inlined body, and a longer chain costs as much as the indirect call.
const MOST_CANDIDATES: usize = 3;

/// The library function whose body only stands for [`Service::Host`], so that analyses can read it.
const HOST: &str = "$host";

/// A call whose callee and arguments have been evaluated.
#[derive(Clone, Copy)]
struct Call<'a> {
    closure: Value,
    site: Value,
    arguments: &'a [Value],
    span: Span,
    destination: Destination,
}

impl<'p> Body<'_, 'p> {
    pub(super) fn call(&mut self, expr: ExprId, destination: Destination) -> Option<()> {
        let span = self.program.exprs[expr].span;
        let ExprKind::Call { callee, ref arguments, cast } = self.program.exprs[expr].kind else {
            unreachable!("only calls are lowered as calls")
        };
        let closure = self.value(callee)?;
        let known = closure_of(&self.code.function, closure)
            .or_else(|| self.shared.survey.function_of(self.program, callee));
        let targets = self.targets(expr, known);
        let site = self.site(span);

        if arguments.len() > MOST_OPERANDS || arguments.iter().any(|argument| argument.spread) {
            let array = match arguments[..] {
                // Only a guard writes to the array of a call's arguments.
                [only] if only.spread && !self.shared.deep.guards => self.value(only.value)?,
                _ => self.gather(arguments.iter().map(|a| (a.value, a.spread)), span)?,
            };
            let count = self.code.emit(Op::Length, &[array]);
            self.cast_callee(cast, closure, count, false)?;
            self.watch_call(expr, known);
            let call = Call { closure, site, arguments: &[array], span, destination };
            self.call_if_guard(Callee::Spread, call, targets.as_deref())?;
            return self.call_blindly(Callee::Spread, call, targets.as_deref());
        }

        let values = arguments.iter().map(|argument| self.value(argument.value));
        let values = values.collect::<Option<Arguments>>()?;
        let fits = |function: FunctionId| {
            let function = &self.program.functions[function];
            values.len() == function.parameters.len()
                || values.len() > function.parameters.len() && function.rest.is_some()
        };
        let evident = known.is_some_and(fits);
        let targets = targets.map(|mut targets| {
            targets.retain(|target| fits(target.function));
            targets
        });
        let count = self.code.number(values.len() as f64);
        self.cast_callee(cast, closure, count, evident)?;
        self.watch_call(expr, known);

        if known.is_none() {
            self.code.emit(Op::Fence, &[]);
        }
        let call = Call { closure, site, arguments: &values, span, destination };
        if self.shared.survey.named_by(self.program, callee).is_none() {
            self.call_if_guard(Callee::Closure, call, targets.as_deref())?;
        }
        self.call_plain(call, targets.as_deref())
    }

    /// Calls a closure that is no guard.
    fn call_plain(&mut self, call: Call<'_>, targets: Option<&[Version]>) -> Option<()> {
        match targets {
            Some(targets) if targets.len() <= 1 => self.dispatch(call, targets),
            Some(targets) if targets.len() <= MOST_CANDIDATES && self.is_hot() => {
                self.dispatch(call, targets)
            }
            targets => self.call_blindly(Callee::Closure, call, targets),
        }
    }

    /// Makes the call if its closure is a guard, and goes on where it is none.
    fn call_if_guard(
        &mut self,
        how: Callee,
        call: Call<'_>,
        targets: Option<&[Version]>,
    ) -> Option<()> {
        if !self.shared.deep.may_be_guarded(targets)
            || closure_of(&self.code.function, call.closure).is_some()
        {
            return Some(());
        }
        let closure = self.code.narrow(call.closure, Kinds::FUNCTION)?;
        let [guarded, plain] = [self.code.label(), self.code.label()];
        let is_guard = self.code.emit(Op::IsGuard, &[closure]);
        self.code.branch(is_guard, [guarded, plain]);
        self.code
            .enter(guarded)
            .and_then(|()| self.call_guard(how, Call { closure, ..call }, targets));
        self.code.enter(plain)
    }

    fn call_guard(
        &mut self,
        how: Callee,
        call: Call<'_>,
        targets: Option<&[Version]>,
    ) -> Option<()> {
        let (guard, closure) = (call.closure, self.code.emit(Op::Plain, &[call.closure]));
        let go = |body: &mut Self, how, arguments: &[Value], coercion| {
            let destination =
                body.await_coercion(Coercion::unknown(coercion, call.site), call.destination);
            body.call_blindly(how, Call { closure, arguments, destination, ..call }, targets)
        };
        // The runtime counts only the calls that it checks in full.
        let may_be_quick = how == Callee::Closure && !self.shared.options.count_casts;
        let known = targets.and_then(|it| self.shared.deep.known_guards(it, call.arguments.len()));
        if may_be_quick && let Some((guarded, arrows)) = known {
            let doubted = self.code.label();
            self.call_known_guard(call, closure, &guarded, &arrows, doubted);
            self.code.enter(doubted)?;
        } else if may_be_quick && call.arguments.len() <= MOST_FLAT_ARGUMENTS {
            let mut operands = [&[guard], call.arguments].concat();
            operands.resize(1 + MOST_FLAT_ARGUMENTS, self.undefined());
            let coercion = self.job(Job::EnterFlat, &operands, call.site);
            let [flat, doubted] = [self.code.label(), self.code.label()];
            let is_flat = self.code.emit(Op::Is(Kinds::NUMBER), &[coercion]);
            self.code.branch(is_flat, [flat, doubted]);
            self.code.enter(flat).and_then(|()| go(self, how, call.arguments, coercion));
            self.code.enter(doubted)?;
        }
        let array = match how {
            Callee::Spread => call.arguments[0],
            _ => self.code.emit(Op::MakeArray, call.arguments),
        };
        let coercion = self.job(Job::Enter, &[guard, array], call.site);
        go(self, Callee::Spread, &[array], coercion)
    }

    /// Calls `plain` for a guard that has some of these arrows, if the arguments are seen to pass them
    /// all. The call is then like any other, and may be inlined.
    fn call_known_guard(
        &mut self,
        call: Call<'_>,
        plain: Value,
        targets: &[Version],
        arrows: &[Signature],
        doubted: Block,
    ) -> Option<()> {
        let mut passing = Kinds::all();
        for arrow in arrows {
            for (&argument, &ty) in call.arguments.iter().zip(&arrow.parameters) {
                self.inspect(argument, ty, doubted)?;
            }
            passing &= self.shared.deep.types[arrow.result].passing();
        }
        let mut destination = call.destination;
        if !passing.is_all() {
            let number = self.code.emit(Op::Expected, &[call.closure]);
            destination =
                self.await_coercion(Coercion { number, passing, site: call.site }, destination);
        }
        self.call_plain(Call { closure: plain, destination, ..call }, Some(targets))
    }

    /// Everything that a call may enter, if that is known.
    pub(super) fn targets(&self, call: ExprId, known: Option<FunctionId>) -> Option<Vec<Version>> {
        let (Some(facts), Some(copies)) = (self.here().facts, &self.shared.facts.copies) else {
            let general = self.shared.general(known?);
            return Some(general.map(|it| self.shared.version_for(call, it)).into_iter().collect());
        };
        let callees = facts.callees.get(&call).into_iter().flatten();
        let versions = callees.map(|&id| Version::of(copies.all[id].function, Some(id)));
        let versions = versions.map(|version| self.shared.version_for(call, version));
        Some(versions.filter(|version| known.is_none_or(|f| f == version.function)).collect())
    }

    /// Evaluates expressions, some of them spread, into a new array.
    pub(super) fn gather(
        &mut self,
        elements: impl Iterator<Item = (ExprId, bool)>,
        span: Span,
    ) -> Option<Value> {
        let array = self.code.emit(Op::MakeArray, &[]);
        let mut elements = elements.peekable();
        while let Some((element, spread)) = elements.next() {
            let mut more = self.value(element)?;
            if !spread {
                let mut batch = vec![more];
                while let Some((element, _)) =
                    elements.next_if(|&(_, spread)| !spread && batch.len() < MOST_OPERANDS)
                {
                    batch.push(self.value(element)?);
                }
                more = self.code.emit(Op::MakeArray, &batch);
            }
            self.service(Service::Append, &[array, more], span);
        }
        Some(array)
    }

    /// Finds which of a few functions the closure belongs to. The last needs no test.
    fn dispatch(&mut self, call: Call<'_>, targets: &[Version]) -> Option<()> {
        let audit = self.shared.options.audit;
        for (at, &target) in targets.iter().enumerate() {
            if at + 1 == targets.len() && !audit {
                return self.call_version(call, target);
            }
            self.shared.declare_closure(target.function);
            let arms = [self.code.label(), self.code.label()];
            let is_target = self.code.emit(Op::IsClosureOf(target.function), &[call.closure]);
            self.code.branch(is_target, arms);
            self.code.enter(arms[0]).and_then(|()| self.call_version(call, target));
            self.code.enter(arms[1])?;
        }
        if audit {
            self.refute_callee(call);
        }
        None
    }

    fn refute_callee(&mut self, call: Call<'_>) {
        let never = self.code.emit(Op::Is(Kinds::empty()), &[call.closure]);
        let claim = "this call enters only the functions that the analysis names".to_owned();
        self.require(never, Check::Fact(claim), call.closure, call.span);
    }

    fn call_blindly(
        &mut self,
        how: Callee,
        call: Call<'_>,
        targets: Option<&[Version]>,
    ) -> Option<()> {
        for target in targets.into_iter().flatten() {
            self.shared.call_indirectly(target.function);
        }
        let is_audited = self.shared.options.audit && self.shared.facts.copies.is_some();
        if is_audited && let Some(targets) = targets {
            let named = self.code.label();
            for target in targets {
                let other = self.code.label();
                let is_target = self.code.emit(Op::IsClosureOf(target.function), &[call.closure]);
                self.code.branch(is_target, [named, other]);
                if self.code.enter(other).is_none() {
                    return self.code.enter(named).and_then(|()| self.call_closure(how, call));
                }
            }
            self.refute_callee(call);
            self.code.enter(named)?;
        }
        self.call_closure(how, call)
    }

    fn call_closure(&mut self, how: Callee, call: Call<'_>) -> Option<()> {
        let arguments = [&[call.closure, call.site], call.arguments].concat();
        self.real_call(how, &arguments, self.known_site(call.site), call.destination)
    }

    fn call_version(&mut self, call: Call<'_>, version: Version) -> Option<()> {
        let function = &self.program.functions[version.function];
        let (required, rest) = call.arguments.split_at(function.parameters.len());
        let rest = function.rest.map(|_| self.code.emit(Op::MakeArray, rest));
        let arguments: Arguments = required.iter().copied().chain(rest).collect();
        self.enter_version(Call { arguments: &arguments, ..call }, version)
    }

    /// Calls a version with one argument for each parameter, the rest parameter included.
    fn enter_version(&mut self, call: Call<'_>, version: Version) -> Option<()> {
        if self.shared.is_library(version.function)
            && self.program.function_name(version.function) == Some(HOST)
        {
            let answer = self.service(Service::Host, call.arguments, call.span);
            return self.deliver(answer, call.destination);
        }
        let mut values = Arguments::new();
        if self.shared.needs_closure(version.function) {
            values.push(self.code.narrow(call.closure, Kinds::FUNCTION)?);
        }
        if self.shared.takes_site(version) {
            values.push(call.site);
        }
        for (&argument, ty) in call.arguments.iter().zip(self.shared.parameter_types(version)) {
            values.push(self.assume(argument, ty.kinds, call.span)?);
        }

        let same = |a: &&Activation<'p>| a.version == version && a.destination == call.destination;
        let caller = self.known_site(call.site);
        if let Some(header) = self.activations.iter().rev().filter(same).find_map(|a| a.header) {
            self.code.jump(header, &values);
        } else if self.decide_to_inline(version, call.destination) {
            self.activate(version, &values, call.destination, caller);
        } else {
            let callee = Callee::Direct(self.shared.direct(version));
            self.real_call(callee, &values, caller, call.destination)?;
        }
        Some(())
    }

    fn real_call(
        &mut self,
        callee: Callee,
        arguments: &[Value],
        site: Option<SiteId>,
        destination: Destination,
    ) -> Option<()> {
        let tail_call = End::TailCall(callee, arguments.into());
        match (destination.exit, destination.pending) {
            (Exit::Return, None) => self.code.end(tail_call),
            (Exit::Return, Some(pending)) if self.shared.effort == Effort::Full => {
                let arms = [self.code.label(), self.code.label()];
                let merged = self.defer(pending);
                self.code.branch(merged, arms);
                self.code.enter(arms[0])?;
                self.code.end(tail_call);
                self.code.enter(arms[1])?;
                let result = self.code.emit(Op::Call(callee, site), arguments);
                let result = self.settle_deferred(result, pending);
                self.code.end(End::Return(result));
            }
            _ => {
                let result = self.code.emit(Op::Call(callee, site), arguments);
                self.deliver(result, destination)?;
            }
        }
        Some(())
    }

    /// Lowers the entry through which a closure is called by code that does not know it.
    pub(super) fn general_entry(&mut self, version: Version, parameters: &[Value]) {
        let destination = Exit::Return.into();
        let (closure, site, arguments) = (parameters[0], parameters[1], &parameters[2..]);
        let stand_in = Version::of(self.program.main, None);
        let outside = Activation::new(self.shared, stand_in, destination);
        self.activations.push(Activation { blame: Some(site), ..outside });
        let castoff_core::Function { span, rest, .. } = self.program.functions[version.function];
        if rest.is_some() {
            self.code.emit(Op::Collect, &[]);
        }
        self.enter_version(Call { closure, site, arguments, span, destination }, version);
    }

    /// Lowers the body of a function here. `values` are those of a direct call.
    pub(super) fn activate(
        &mut self,
        version: Version,
        values: &[Value],
        destination: Destination,
        caller: Option<SiteId>,
    ) {
        let function = &self.program.functions[version.function];
        let mut activation =
            Activation { caller, ..Activation::new(self.shared, version, destination) };
        let mut values = values.to_vec();
        let repeats = self.calls_itself_last(version.function);
        if repeats || self.activations.is_empty() && self.shared.effort == Effort::Full {
            let (header, parameters) =
                self.code.open_loop(&values, &self.shared.direct_types(version));
            (activation.header, values) = (Some(header), parameters);
        }
        let mut values = values.into_iter();
        if self.shared.needs_closure(version.function) {
            activation.closure = values.next();
        }
        if self.shared.takes_site(version) {
            activation.supplier = values.next();
        }
        if self.shared.is_library(version.function) {
            activation.blame = activation.supplier;
        }
        activation.arguments = values.as_slice().to_vec();
        let header = activation.header;
        self.activations.push(activation);
        self.depth += u32::from(repeats);
        // A body that is inlined into its general entry can be all of an endless chain of tail calls.
        let is_entered =
            self.code.function.convention != Convention::Direct && self.activations.len() == 2;
        if header.is_some() || is_entered {
            self.poll(function.span);
        }
        self.watch_entry();

        if self
            .bind_parameters(version.function, values)
            .and_then(|()| self.block(&function.body))
            .is_some()
        {
            let nothing = self.undefined();
            self.deliver(nothing, destination);
        }

        self.depth -= u32::from(repeats);
        self.activations.pop();
        if let Some(header) = header {
            self.code.close_loop(header);
        }
    }

    fn bind_parameters(
        &mut self,
        id: FunctionId,
        mut values: impl Iterator<Item = Value>,
    ) -> Option<()> {
        let function = &self.program.functions[id];
        for ((index, parameter), mut value) in
            function.parameters.iter().enumerate().zip(&mut values)
        {
            self.audit_argument(index, value)?;
            if let Some(cast) = parameter.cast {
                value = self.cast(cast, value, None)?;
            }
            self.bind(parameter.variable, value);
        }
        if let (Some(rest), Some(value)) = (function.rest, values.next()) {
            self.bind(rest, value);
        }
        Some(())
    }
}
