//! Calls: the cast on the callee, what is asked of the arguments, and the term of the result.

use castoff_core::{Argument, CastId, ExprId, Function, Origin};
use castoff_types::Type;

use super::cast::{Demand, Standing};
use super::summary::{Cell, SummaryId};
use super::survey::Effects;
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

impl Walk<'_, '_> {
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
        let summary = self.terms[call.callee].summary.map(|id| self.engine.summaries[id].clone());
        let function = summary.as_ref().map(|summary| summary.function).or(named);

        let subject = self.subject_of(callee);
        let (standing, wanted) = self.callability(&call, function.map(|id| &program.functions[id]));
        if function.is_some() || standing == Standing::Proved {
            self.record(cast, call.callee, standing, wanted, subject);
        } else {
            let least = if call.spreads() { Type::NEVER } else { wanted };
            self.judge(cast, call.callee, Bounds { least, most: wanted }, subject)?;
        }
        if standing == Standing::Doomed {
            return Err(Unreachable);
        }
        if let Some(named) = named {
            let required = program.functions[named].parameters.len();
            let row = (!call.spreads()).then(|| self.row_of(&call.arguments[..required]));
            self.note(Event::Call(named, row));
        }

        if let (Some(function), Stance::Strict) = (function, self.engine.stance)
            && let Some(result) = self.call_library(&call, function)?
        {
            return Ok(result);
        }

        let effects = survey.effects_of_call(function);
        let result = match self.terms[call.callee].summary {
            Some(id) => self.apply_summary(&call, id)?,
            None => self.apply_type(&call)?,
        };
        if self.engine.types.is_empty(result.ty) {
            self.may_stall = true;
            return Err(Unreachable);
        }
        let latent = summary.as_ref().and_then(|summary| summary.latent.as_ref());
        let Some(latent) = latent.filter(|_| !call.spreads()) else {
            return Ok(self.application(&call, &result, effects));
        };
        let term = self.instantiate(latent, &call);
        self.narrow(term, result.ty);
        self.believe(term, result.promised);
        if latent.is_path() || self.engine.strategy == Strategy::Logical {
            self.state.suffer(effects);
            return Ok(term);
        }
        let application = self.application(&call, &result, effects);
        let ty = self.engine.types.intersect(self.type_of(term), self.type_of(application));
        Ok(self.fresh(Form::Both(term, application), ty))
    }

    /// Lets the call take effect, and gives a term for its result. Equal calls share one only if
    /// they must agree.
    fn application(&mut self, call: &Call, result: &Outcome, effects: Effects) -> TermId {
        self.state.suffer(effects);
        let form = Form::Apply(call.callee, Terms::from_slice(call.arguments));
        let term = match self.engine.strategy {
            _ if call.spreads() => self.opaque(result.ty),
            Strategy::Occurrence if !effects.varies => self.shared(form, result.ty),
            _ if result.informative => self.fresh(form, result.ty),
            _ => self.opaque(result.ty),
        };
        self.believe(term, result.promised);
        term
    }

    /// Whether the callee is known to take this many arguments, and the functions that do.
    fn callability(&mut self, call: &Call, function: Option<&Function>) -> (Standing, Type) {
        let count = call.written.iter().filter(|argument| !argument.spread).count();
        if let Some(function) = function {
            let (needed, takes_more) = (function.parameters.len(), function.rest.is_some());
            if count >= needed && takes_more || count == needed && !call.spreads() {
                return (Standing::Proved, Type::FUNCTION);
            }
        }
        if call.spreads() {
            return (Standing::Doubtful, Type::FUNCTION);
        }
        let (callee, types) = (self.type_of(call.callee), &mut self.engine.types);
        let lists = types.tuple(&Row::from_elem(Type::UNKNOWN, count));
        let wanted = types.arrow(lists, Type::UNKNOWN);
        let standing = if function.is_some() {
            Standing::Doomed
        } else if self.engine.stance == Stance::Strict && types.is_subtype(callee, Type::FUNCTION) {
            // The arguments are checked against the domain afterwards.
            let domain = types.domain(callee);
            if types.are_disjoint(domain, lists) { Standing::Doubtful } else { Standing::Proved }
        } else {
            Standing::Doubtful
        };
        (standing, wanted)
    }

    /// Applies a function that is known. Its cells do not overlap, so `∘` is the union of the
    /// results of those that the arguments meet. That the call returns shows that it met one.
    fn apply_summary(&mut self, call: &Call, id: SummaryId) -> Flow<Outcome> {
        let (program, summary) = (self.engine.program, self.engine.summaries[id].clone());
        let function = &program.functions[summary.function];
        let promised = self.engine.believed(function.result);
        let fixed = call.written.iter().take_while(|argument| !argument.spread).count();
        let arguments = &call.arguments[..fixed.min(function.parameters.len())];
        if self.engine.stance == Stance::Strict {
            self.require_parameters(call, function, fixed)?;
        }

        let met = summary.cells.iter().filter(|cell| {
            let mut columns = arguments.iter().zip(&cell.parameters);
            columns.all(|(&term, &ty)| !self.engine.types.are_disjoint(self.terms[term].ty, ty))
        });
        let met: smallvec::SmallVec<[&Cell; 8]> = met.collect();
        let fatal = (met.is_empty() && !call.spreads()).then(|| self.row_of(arguments));
        self.note(Event::KnownCall { call: call.expr, callee: id, fatal });
        self.may_stall |= met.is_empty();
        for (index, &argument) in arguments.iter().enumerate() {
            // The rule OverApp: the caller may behave differently for each arrow of the callee.
            met.iter().for_each(|cell| self.hint(argument, cell.parameters[index]));
            let accepted =
                self.engine.types.union_all(met.iter().map(|cell| cell.parameters[index]));
            if summary.fails_otherwise && self.engine.stance == Stance::Strict {
                self.clean &= self.engine.types.is_subtype(self.terms[argument].ty, accepted);
                // The library's own casts are not reported, so its callers answer for them.
                if function.origin == Origin::Library {
                    self.require_argument(call, index, accepted)?;
                }
            }
            self.assume(argument, accepted)?;
        }
        let mut ty = met.iter().fold(Type::NEVER, |all, cell| self.engine.join(all, cell.result));
        let callee = self.type_of(call.callee);
        if callee != summary.ty && !call.spreads() {
            let given = self.tuple_of(call.arguments);
            let applied = self.engine.types.apply(callee, given);
            ty = self.engine.types.intersect(ty, applied);
        }
        Ok(Outcome { ty, promised, informative: met.len() > 1 || callee != summary.ty })
    }

    /// Proves the arguments against their annotations. Only the first `fixed` come before a spread,
    /// so any other must suit each parameter that is left.
    fn require_parameters(&mut self, call: &Call, function: &Function, fixed: usize) -> Flow<()> {
        let mut later = Type::UNKNOWN;
        for (index, parameter) in function.parameters.iter().enumerate() {
            let wanted = self.engine.declared(parameter.variable);
            if index < fixed {
                self.require_argument(call, index, wanted)?;
            } else {
                later = self.engine.types.intersect(later, wanted);
            }
        }
        // With no rest parameter, the callee's cast already doubts any further argument.
        let Some(rest) = function.rest else { return Ok(()) };
        let rest = self.engine.declared(rest);
        let element = self.engine.types.elements(rest);
        let one = self.engine.types.intersect(later, element);
        let several = self.engine.types.array(one);
        for index in fixed.min(function.parameters.len())..call.written.len() {
            let wanted = if call.written[index].spread { several } else { one };
            self.require_argument(call, index, wanted)?;
        }
        Ok(())
    }

    pub fn require_argument(&mut self, call: &Call, index: usize, wanted: Type) -> Flow<()> {
        let span = self.engine.program.exprs[call.written[index].value].span;
        self.require(call.arguments[index], wanted, Demand::Argument, span)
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
        let mut promised = Type::UNKNOWN;
        if self.engine.stance == Stance::Strict {
            given = self.require_domain(call, given)?;
            let declared = self.terms[call.callee].lasting;
            promised = self.engine.types.apply(declared, given);
        }
        let ty = self.engine.types.apply(callee, given);
        let overloaded = overloads.iter().map(Vec::len).sum::<usize>() > 1;
        // To the logical system an overloaded type says something only if it is a predicate's.
        let informative =
            overloaded && (self.engine.strategy == Strategy::Occurrence || ty == Type::BOOLEAN);
        Ok(Outcome { ty, promised, informative })
    }

    /// Proves the arguments against the callee's domain, and gives those that are in it.
    fn require_domain(&mut self, call: &Call, given: Type) -> Flow<Type> {
        let types = &mut self.engine.types;
        let lists = types.tuple(&Row::from_elem(Type::UNKNOWN, call.arguments.len()));
        let domain = types.domain(self.terms[call.callee].ty);
        let wanted = types.intersect(domain, lists);
        for index in 0..call.arguments.len() {
            let column = self.engine.types.element(wanted, index);
            self.require_argument(call, index, column)?;
        }
        let found = self.tuple_of(call.arguments);
        if !self.engine.types.is_subtype(found, wanted) {
            let span = self.engine.program.exprs[call.expr].span;
            self.clean = false;
            self.note(Event::Mismatch { span, demand: Demand::Arguments, found, wanted });
        }
        Ok(self.engine.types.intersect(given, wanted))
    }
}

/// What a call gives.
struct Outcome {
    ty: Type,
    /// What an annotation says of it.
    promised: Type,
    /// Whether a test of it may say something of the callee or the arguments.
    informative: bool,
}
