//! Calls: the cast on the callee, what is asked of the arguments, and the term of the result.
//!
//! A call is typed by the best that is known of its callee: the signature of a
//! [`library`](super::library) function, the arrows of a [`summary`](super::summary), or else just
//! its type. Knowledge also flows backwards, since a call that returns had arguments that one of the
//! arrows accepts.
//!
//! ```text
//! f: ((x: number) => number) & ((x: boolean) => boolean)
//!
//! f(1)    has type number
//! f(y)    has type number | boolean, and after it so has y
//! ```

use castoff_core::survey::Effects;
use castoff_core::{Argument, CastId, ExprId, Function, Origin};
use castoff_types::Type;

use super::cast::{Judgement, Subject};
use super::summary::{Arrow, SummaryId};
use super::term::{Form, TermId, Terms};
use super::walk::{Event, Flow, Row, Unreachable, Walk};
use super::written::Bounds;
use super::{Stance, Strategy};

/// A call whose callee and arguments have been evaluated.
pub struct Call<'c> {
    pub expr: ExprId,
    pub callee: TermId,
    /// Whether the callee is written as the name of a function.
    pub by_name: bool,
    pub arguments: &'c [TermId],
    pub written: &'c [Argument],
}

impl Call<'_> {
    pub fn spreads(&self) -> bool {
        self.written.iter().any(|argument| argument.spread)
    }
}

impl<S: Stance> Walk<'_, '_, S> {
    pub fn call(
        &mut self,
        expr: ExprId,
        callee: ExprId,
        written: &[Argument],
        cast: CastId,
    ) -> Flow<TermId> {
        let (program, survey) = (self.engine.program, self.engine.survey);
        let parts = written.iter().map(|argument| argument.value);
        let terms = self.expressions([callee].into_iter().chain(parts))?;
        let named = survey.named_by(program, callee);
        let call = Call {
            expr,
            callee: terms[0],
            by_name: named.is_some(),
            arguments: &terms[1..],
            written,
        };
        let summary = self.state[call.callee].summary.map(|id| self.engine.summaries[id].clone());
        let function = summary.as_ref().map(|summary| summary.function).or(named);

        let is_function = self.engine.types.is_subtype(self.type_of(call.callee), Type::FUNCTION);
        let (judgement, wanted) =
            self.callability(&call, function.map(|id| &program.functions[id]));
        let subject = match function {
            _ if is_function && call.spreads() => Subject::Spread,
            Some(function) if judgement == Judgement::Refuted => {
                Subject::Miscounted { function, given: written.len() }
            }
            _ => self.subject_of(callee),
        };
        if function.is_some() || judgement == Judgement::Proved {
            self.record(cast, call.callee, judgement, wanted, subject);
        } else {
            let least = if call.spreads() { Type::NEVER } else { wanted };
            self.judge(cast, call.callee, Bounds { least, most: wanted }, subject)?;
        }
        if judgement == Judgement::Refuted {
            return Err(Unreachable);
        }
        if let Some(named) = named {
            let required = program.functions[named].parameters.len();
            let row =
                if call.spreads() { None } else { Some(self.row_of(&call.arguments[..required])) };
            self.note(Event::Call(expr, named, row));
        }

        if let Some(function) = function
            && let Some(result) = self.call_library(&call, function)?
        {
            return Ok(result);
        }

        let effects = survey.effects_of_call(function);
        let result = match self.state[call.callee].summary {
            Some(id) => self.apply_summary(&call, id)?,
            None => self.apply_type(&call)?,
        };
        if self.engine.types.is_empty(result.ty) {
            self.seen.may_stall = true;
            return Err(Unreachable);
        }
        let latent = summary.as_ref().and_then(|summary| summary.latent.as_ref());
        let latent = match latent {
            Some(latent) if !call.spreads() => latent,
            _ => return Ok(self.application(&call, &result, effects)),
        };
        let term = self.instantiate(latent, &call);
        self.narrow(term, result.ty);
        self.believe(term, result.promised);
        if latent.is_path() || self.engine.strategy == Strategy::Logical {
            self.state.havoc(effects);
            return Ok(term);
        }
        let application = self.application(&call, &result, effects);
        let ty = self.engine.types.intersect(self.type_of(term), self.type_of(application));
        Ok(self.state.fresh(Form::Both(term, application), ty))
    }

    /// Lets the call take effect, and gives a term for its result. Equal calls share one only if
    /// they must agree.
    fn application(&mut self, call: &Call, result: &Outcome, effects: Effects) -> TermId {
        self.state.havoc(effects);
        let form = Form::Apply(call.callee, Terms::from_slice(call.arguments));
        let term = match self.engine.strategy {
            _ if call.spreads() => self.opaque(result.ty),
            Strategy::Occurrence if !effects.contains(Effects::VARIES) => {
                self.shared(form, result.ty)
            }
            _ if result.informative => self.state.fresh(form, result.ty),
            _ => self.opaque(result.ty),
        };
        self.believe(term, result.promised);
        term
    }

    /// Whether the callee is known to take this many arguments, and the functions that do.
    fn callability(&mut self, call: &Call, function: Option<&Function>) -> (Judgement, Type) {
        let count = call.written.iter().filter(|argument| !argument.spread).count();
        if let Some(function) = function {
            let (needed, takes_more) = (function.parameters.len(), function.rest.is_some());
            if count >= needed && takes_more || count == needed && !call.spreads() {
                return (Judgement::Proved, Type::FUNCTION);
            }
        }
        if call.spreads() {
            return (Judgement::Unproved, Type::FUNCTION);
        }
        let (callee, types) = (self.type_of(call.callee), &mut self.engine.types);
        let lists = types.tuple(&Row::from_elem(Type::UNKNOWN, count));
        let wanted = types.arrow(lists, Type::UNKNOWN);
        let judgement = if function.is_some() {
            Judgement::Refuted
        } else if S::FOR_READERS && types.is_subtype(callee, Type::FUNCTION) {
            // Such a type's domain says more than how many arguments it takes.
            let domain = types.domain(callee);
            if types.are_disjoint(domain, lists) { Judgement::Unproved } else { Judgement::Proved }
        } else {
            Judgement::Unproved
        };
        (judgement, wanted)
    }

    /// Applies a function that is known. Its arrows do not overlap, so `∘` is the union of the
    /// results of those that the arguments meet. That the call returns shows that it met one.
    fn apply_summary(&mut self, call: &Call, id: SummaryId) -> Flow<Outcome> {
        let (program, summary) = (self.engine.program, self.engine.summaries[id].clone());
        let function = &program.functions[summary.function];
        let promised = self.engine.believed(function.result);
        let fixed = call.written.iter().take_while(|argument| !argument.spread).count();
        let arguments = &call.arguments[..fixed.min(function.parameters.len())];
        if let Some(checker) = S::checker(self) {
            if let Some(outcome) = checker.apply_generic(call, id)? {
                return Ok(outcome);
            }
            checker.require_parameters(call, function, fixed)?;
        }

        let met = summary.arrows.iter().filter(|arrow| {
            let mut columns = arguments.iter().zip(&arrow.parameters);
            columns.all(|(&term, &ty)| !self.engine.types.are_disjoint(self.state[term].ty, ty))
        });
        let met: smallvec::SmallVec<[&Arrow; 8]> = met.collect();
        let fatal =
            if met.is_empty() && !call.spreads() { Some(self.row_of(arguments)) } else { None };
        self.note(Event::KnownCall { call: call.expr, callee: id, fatal });
        self.seen.may_stall |= met.is_empty();
        for (index, &argument) in arguments.iter().enumerate() {
            // The rule OverApp: the caller may behave differently for each arrow of the callee.
            met.iter().for_each(|arrow| self.hint(argument, arrow.parameters[index]));
            let accepted =
                self.engine.types.union_all(met.iter().map(|arrow| arrow.parameters[index]));
            if S::FOR_READERS {
                let declared = self.engine.declared(function.parameters[index].variable);
                let safe = if summary.fails_otherwise { accepted } else { declared };
                self.seen.doubts |= !self.engine.types.is_subtype(self.state[argument].ty, safe);
            }
            // The library's own casts are not reported, so its callers answer for them.
            if summary.fails_otherwise
                && function.origin == Origin::Library
                && let Some(checker) = S::checker(self)
            {
                checker.require_argument(call, index, accepted)?;
            }
            self.assume(argument, accepted)?;
        }
        let mut ty = met.iter().fold(Type::NEVER, |all, arrow| self.engine.join(all, arrow.result));
        let callee = self.type_of(call.callee);
        if callee != summary.ty && !call.spreads() {
            let given = self.tuple_of(call.arguments);
            let applied = self.engine.types.apply(callee, given);
            ty = self.engine.types.intersect(ty, applied);
        }
        Ok(Outcome { ty, promised, informative: met.len() > 1 || callee != summary.ty })
    }

    /// Applies a function of which only the type is known.
    fn apply_type(&mut self, call: &Call) -> Flow<Outcome> {
        if call.spreads() {
            return Ok(Outcome { ty: Type::UNKNOWN, promised: Type::UNKNOWN, informative: false });
        }
        let (callee, mut given) = (self.type_of(call.callee), self.tuple_of(call.arguments));
        let overloads = self.engine.types.overloads(callee);
        let arrows = if self.collects_hints() { overloads.concat() } else { Vec::new() };
        for arrow in arrows {
            for (index, &argument) in call.arguments.iter().enumerate() {
                let accepted = self.engine.types.element(arrow.domain, index);
                self.hint(argument, accepted);
            }
        }
        if let Some(checker) = S::checker(self) {
            given = checker.require_domain(call, given)?;
        }
        let promised = self.engine.types.apply(self.state[call.callee].invariant, given);
        let ty = self.engine.types.apply(callee, given);
        let overloaded = overloads.iter().map(Vec::len).sum::<usize>() > 1;
        // To the logical system an overloaded type says something only if it is a predicate's.
        let informative =
            overloaded && (self.engine.strategy == Strategy::Occurrence || ty == Type::BOOLEAN);
        Ok(Outcome { ty, promised, informative })
    }
}

/// What a call gives.
pub struct Outcome {
    pub ty: Type,
    /// What an annotation says of it.
    pub promised: Type,
    /// Whether a test of it may say something of the callee or the arguments.
    pub informative: bool,
}
