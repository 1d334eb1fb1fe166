//! One pass over the body of a function, for given types of its arguments and of what it captures.
//!
//! The walk follows the order of evaluation. Whatever it knows at a point holds in every run that
//! gets there, and code that it skips is never run. If it runs out of budget it has shown nothing.

use castoff_core::{CastId, ExprId, ExprKind, FunctionId, Statement, VarId};
use castoff_source::Span;
use castoff_types::{Budget, Type};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arrows::Hint;
use super::branch::{MOST_CARRIED, State};
use super::cast::{Subject, Visit};
use super::closure::Snapshot;
use super::loops::{LoopHead, Round};
use super::prove::Domain;
use super::strict::Mismatch;
use super::summary::{Known, SummaryId};
use super::term::{Arm, Epoch, Form, LONGEST_PATH, Term, TermId, Terms};
use super::{Engine, Stance};

/// No run gets past this point, or the budget has run out.
#[derive(Clone, Copy, Debug)]
pub struct Unreachable;

pub type Flow<T> = Result<T, Unreachable>;

/// A type for each required parameter.
pub type Row = SmallVec<[Type; 4]>;

/// What a walk is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To find what the function returns.
    Summarise,
    /// To judge its casts, and to see what it passes on to other functions.
    Examine(Domain),
}

/// Something that an examining walk saw.
pub enum Event {
    Cast(CastId, Visit),
    /// A call by name, with the types of the arguments unless some are spread.
    Call(ExprId, FunctionId, Option<Row>),
    /// An expression yields a value of this type.
    Yield(ExprId, Type),
    Mismatch(Mismatch),
    /// A call of a known function, with the types of the arguments if it cannot return for them.
    KnownCall {
        call: ExprId,
        callee: SummaryId,
        fatal: Option<Row>,
    },
    /// A side of a conditional that was entered.
    Branch {
        test: ExprId,
        side: bool,
    },
}

pub struct Walk<'e, 'p, S> {
    pub engine: &'e mut Engine<'p, S>,
    pub function: FunctionId,
    pub purpose: Purpose,
    /// What is known of each free variable of the function.
    pub captured: &'e [Known],
    pub budget: Budget,
    /// What is left of the allowance of the assumption being made.
    pub fuel: usize,

    pub terms: PrimaryMap<TermId, Term>,
    pub shared: FxHashMap<(Form, Epoch), TermId>,
    pub state: State,
    pub parameters: Terms,
    /// The value of each constant, and its type where it was defined.
    pub constants: FxHashMap<VarId, (TermId, Type)>,
    /// What each closure that has been made could see.
    pub closures: FxHashMap<FunctionId, Snapshot>,
    pub rounds: Vec<Round>,
    pub loops: FxHashMap<ExprId, LoopHead>,

    /// Each `return` that was reached.
    pub returns: Vec<Arm>,
    /// The types of the arguments for which one was.
    pub returning: Row,
    pub hints: Vec<Hint>,
    pub events: Vec<Event>,
    /// Whether every cast and call was proved.
    pub clean: bool,
    /// Whether the function called a member of its own group.
    pub recursed: bool,
    /// Whether some path may go on for ever, or end other than at a `return` or a cast.
    pub may_stall: bool,
}

impl<'e, 'p, S: Stance> Walk<'e, 'p, S> {
    pub fn new(
        engine: &'e mut Engine<'p, S>,
        function: FunctionId,
        purpose: Purpose,
        captured: &'e [Known],
        budget: Budget,
    ) -> Self {
        let expected = engine.survey.functions[function].size.min(256);
        Self {
            engine,
            function,
            purpose,
            captured,
            budget,
            fuel: 0,
            terms: PrimaryMap::with_capacity(expected),
            shared: FxHashMap::with_capacity_and_hasher(expected / 2, Default::default()),
            state: State::default(),
            parameters: Terms::new(),
            constants: FxHashMap::default(),
            closures: FxHashMap::default(),
            rounds: Vec::new(),
            loops: FxHashMap::default(),
            returns: Vec::new(),
            returning: Row::new(),
            hints: Vec::new(),
            events: Vec::new(),
            clean: true,
            recursed: false,
            may_stall: false,
        }
    }

    /// Walks the function for these arguments, and comes back to its entry.
    pub fn run(&mut self, arguments: &[Type]) {
        for (index, &ty) in arguments.iter().enumerate() {
            let parameter = self.fresh(Form::Parameter(index), ty);
            self.parameters.push(parameter);
            self.returning.push(Type::NEVER);
        }
        let entry = self.mark();
        let _: Flow<()> = self.body();
        self.undo(entry);
    }

    pub fn is_exhausted(&self) -> bool {
        self.budget.is_exhausted() || self.engine.types.is_exhausted()
    }

    /// Whether this walk also looks at the code after a statement that must fail.
    fn is_thorough(&self) -> bool {
        self.purpose == Purpose::Examine(Domain::Whole)
    }

    /// Keeps an event, if this walk examines.
    pub fn note(&mut self, event: Event) {
        if self.purpose != Purpose::Summarise {
            self.events.push(event);
        }
    }

    fn body(&mut self) -> Flow<()> {
        let function = &self.engine.program.functions[self.function];
        for (parameter, value) in function.parameters.iter().zip(self.parameters.clone()) {
            if let Some(cast) = parameter.cast {
                self.cast(cast, value, Subject::Variable(parameter.variable))?;
            }
            self.define(parameter.variable, value);
        }
        if let Some(rest) = function.rest {
            let value = self.opaque(Type::ARRAY);
            self.define(rest, value);
        }
        if function.parent.is_none() {
            return self.top_level(&function.body);
        }
        self.block(&function.body)?;
        let nothing = self.constant(Type::UNDEFINED);
        self.finish(nothing, function.span)
    }

    fn top_level(&mut self, body: &'p [Statement]) -> Flow<()> {
        if !self.is_thorough() {
            return self.block(body);
        }
        for statement in body {
            let before = self.mark();
            if self.statement(statement).is_err() {
                self.undo(before);
                if let Statement::Define(variable, _) = *statement {
                    let annotation = self.engine.program.variables[variable].annotation;
                    let declared = annotation.and_then(|one| self.engine.meaning(one, &[]));
                    let value = self.opaque(declared.unwrap_or(Type::NEVER));
                    self.define(variable, value);
                }
            }
        }
        Ok(())
    }

    fn block(&mut self, block: &'p [Statement]) -> Flow<()> {
        if !self.rounds.is_empty() {
            self.forget_definitions(block);
        }
        let flow = block.iter().try_for_each(|statement| self.statement(statement));
        if flow.is_err() && self.is_thorough() {
            self.declare_functions(block);
        }
        flow
    }

    fn statement(&mut self, statement: &'p Statement) -> Flow<()> {
        let exprs = &self.engine.program.exprs;
        match *statement {
            Statement::Define(variable, value) => {
                let named = self.engine.survey.named[variable];
                if let (Some(function), ExprKind::Lambda(_)) = (named, &exprs[value].kind) {
                    self.make_closure(function);
                    self.note(Event::Yield(value, Type::FUNCTION));
                    return Ok(());
                }
                let term = self.value_for(variable, value)?;
                self.define(variable, term);
                Ok(())
            }
            Statement::Expression(value) => self.expression(value).map(drop),
            Statement::Return(value) => {
                let term = self.expression(value)?;
                self.finish(term, exprs[value].span)
            }
            Statement::Block(ref body) => self.block(body),
            Statement::If { test, ref then, ref otherwise } => {
                let side =
                    |walk: &mut Self, holds| walk.block(if holds { then } else { otherwise });
                self.conditional(test, |walk, holds| side(walk, holds).map(|()| None)).map(drop)
            }
            Statement::Loop { test, ref body, update } => {
                self.repeat(statement, test, |walk| walk.block(body), update)
            }
            Statement::Break => self.jump(|round| &mut round.breaks),
            Statement::Continue => self.jump(|round| &mut round.continues),
        }
    }

    /// Evaluates what is to be stored in `variable`.
    fn value_for(&mut self, variable: VarId, value: ExprId) -> Flow<TermId> {
        let (term, span) = (self.expression(value)?, self.engine.program.exprs[value].span);
        S::checker(self).map_or(Ok(()), |it| it.require_declared(variable, term, span))?;
        Ok(term)
    }

    /// Returns `value` from the function.
    fn finish(&mut self, value: TermId, span: Span) -> Flow<()> {
        S::checker(self).map_or(Ok(()), |it| it.require_result(value, span))?;
        let guards = self.state.guards.iter().take(MOST_CARRIED).copied().collect();
        self.returns.push(Arm { guards, value, ty: self.type_of(value) });
        for (all, &parameter) in self.returning.iter_mut().zip(&self.parameters) {
            *all = self.engine.join(*all, self.terms[parameter].ty);
        }
        Err(Unreachable)
    }

    /// The term for the value of `expr`, in the epoch in which its evaluation ends.
    pub fn expression(&mut self, expr: ExprId) -> Flow<TermId> {
        if !self.budget.spend(1) || self.engine.types.is_exhausted() {
            return Err(Unreachable);
        }
        let program = self.engine.program;
        let term = match program.exprs[expr].kind {
            ExprKind::Literal(literal) => {
                let ty = self.engine.literal(literal);
                self.constant(ty)
            }
            ExprKind::Read { variable, .. } => self.read(variable),
            ExprKind::Assign { variable, value, .. } => {
                let term = self.value_for(variable, value)?;
                self.assign(variable, term);
                term
            }
            ExprKind::Lambda(function) => self.lambda(function),
            ExprKind::Call { callee, ref arguments, cast } => {
                self.call(expr, callee, arguments, cast)?
            }
            ExprKind::Primitive { primitive, ref operands } => {
                self.primitive(primitive, operands)?
            }
            ExprKind::If { test, then, otherwise, .. } => {
                let side =
                    |walk: &mut Self, holds| walk.expression(if holds { then } else { otherwise });
                let value = self.conditional(test, |walk, holds| side(walk, holds).map(Some))?;
                value.expect("both sides have a value")
            }
            ExprKind::Cast { value, cast } => {
                let term = self.expression(value)?;
                self.cast(cast, term, self.subject_of(value))?;
                term
            }
        };
        self.terms[term].source.get_or_insert(expr);
        let has_no_value = self.engine.types.is_empty(self.type_of(term));
        self.may_stall |= has_no_value;
        self.note(Event::Yield(expr, self.type_of(term)));
        if has_no_value { Err(Unreachable) } else { Ok(term) }
    }

    /// Evaluates some expressions in turn, and gives their values as they are after the last.
    pub fn expressions(&mut self, exprs: impl Iterator<Item = ExprId>) -> Flow<Terms> {
        let mut terms = exprs.map(|expr| self.expression(expr)).collect::<Flow<Terms>>()?;
        terms.iter_mut().for_each(|term| *term = self.present(*term));
        Ok(terms)
    }

    pub fn subject_of(&self, expr: ExprId) -> Subject {
        match self.engine.program.exprs[self.engine.program.uncast(expr)].kind {
            ExprKind::Read { variable, .. } => Subject::Variable(variable),
            _ => Subject::Unnamed,
        }
    }

    fn define(&mut self, variable: VarId, value: TermId) {
        if self.engine.survey.named[variable].is_some() {
            return;
        }
        let declared = self.engine.declared(variable);
        self.believe(value, declared);
        self.constants.insert(variable, (value, self.type_of(value)));
        if self.engine.survey.assigned.contains(variable) {
            self.state.assign(variable, Some(value));
        }
    }

    pub fn assign(&mut self, variable: VarId, value: TermId) {
        let declared = self.engine.declared(variable);
        self.believe(value, declared);
        self.state.assign(variable, Some(value));
    }

    fn read(&mut self, variable: VarId) -> TermId {
        let term = if !self.engine.survey.assigned.contains(variable) {
            self.constant_named(variable).unwrap_or_else(|| self.opaque(Type::UNKNOWN))
        } else if let Some(value) = self.value_of(variable) {
            value
        } else {
            let invariant = self.engine.invariant(variable);
            let value = self.fresh(Form::Held(variable), invariant);
            self.assign(variable, value);
            value
        };
        let declared = self.engine.declared(variable);
        self.believe(term, declared);
        self.refresh(term, LONGEST_PATH);
        self.present(term)
    }
}
