//! Judging casts, and the demands of annotations under strict checking.
//!
//! Whether or not a cast is proved, the walk goes on with the knowledge that it passed.

use castoff_core::{CastId, CastKind, ExprId, Primitive, Target, VarId};
use castoff_source::Span;
use castoff_types::Type;

use super::Stance;
use super::step::Step;
use super::summary::is_one_kind;
use super::term::{Form, LONGEST_PATH, TermId};
use super::walk::{Event, Flow, Purpose, Unreachable, Walk};
use super::written::Bounds;

/// What one visit shows of a cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Proved,
    Doubtful,
    /// It fails.
    Doomed,
}

/// Why the walk does not know more of a value.
#[derive(Clone, Copy, Debug)]
pub enum Provenance {
    Parameter(VarId),
    /// A variable that other functions see and that is assigned.
    Assigned(VarId),
    /// A pair or an array that may have been written since it was last tested.
    Overwritten,
    /// Something read out of a pair, an array or a record.
    Contents(ExprId),
    Computed(Option<ExprId>),
}

/// The value on which a cast turns, as a message names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Variable(VarId),
    /// The one that the cast's own operand has to be like.
    LeftOperand,
    Unnamed,
}

/// One visit to a cast.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    pub standing: Standing,
    pub found: Type,
    pub wanted: Type,
    pub subject: Subject,
    pub provenance: Provenance,
}

/// What asks for a type, where no cast does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Demand {
    Variable(VarId),
    Result,
    Argument,
    Arguments,
    Stored,
    /// A predicate, of its parameter where it gives this answer.
    Predicate(VarId, bool),
}

impl Walk<'_, '_> {
    /// Makes a cast whose target is a shape.
    pub fn cast(&mut self, id: CastId, term: TermId, subject: Subject) -> Flow<()> {
        let cast = &self.engine.program.casts[id];
        let Target::Shape(shape) = &cast.target else {
            unreachable!("only operators and calls have other targets")
        };
        let bounds = self.engine.shape(shape);
        let Some(promise) = cast.promise.filter(|_| self.engine.stance == Stance::Strict) else {
            return self.judge(id, term, bounds, subject);
        };
        let promised = self.engine.believed(Some(promise.annotation));
        // A read only repeats what the annotation on its container or function says.
        if cast.kind != CastKind::Read {
            let standing = match self.conforms(term, promised) {
                true => Standing::Proved,
                false => self.standing(term, bounds).max(Standing::Doubtful),
            };
            self.record(id, term, standing, promised, subject);
        }
        self.assume(term, promised)?;
        self.believe(term, promised);
        Ok(())
    }

    /// Makes a cast that `right` is a number if `left` is, and otherwise a string.
    pub fn cast_like(
        &mut self,
        id: CastId,
        left: TermId,
        right: TermId,
        subject: Subject,
    ) -> Flow<()> {
        if left == right {
            self.record(id, right, Standing::Proved, self.type_of(left), subject);
            self.hint(left, Type::NUMBER);
            return Ok(());
        }
        let most = self.addable_kinds(left);
        let least = if matches!(most, Type::NUMBER | Type::STRING) { most } else { Type::NEVER };
        self.hint(left, Type::NUMBER);
        let alike = self.addable_kinds(right);
        if least == Type::NEVER
            && alike == self.engine.types.kinds(self.terms[right].ty)
            && is_one_kind(alike)
        {
            // It is the left operand that is in doubt.
            self.record(id, left, Standing::Doubtful, alike, Subject::LeftOperand);
        } else {
            self.judge(id, right, Bounds { least, most }, subject)?;
        }
        self.assume(left, alike)
    }

    /// Whether `term` may be a number, a string or either.
    pub fn addable_kinds(&mut self, term: TermId) -> Type {
        let (ty, types) = (self.type_of(term), &mut self.engine.types);
        let (kinds, addable) = (types.kinds(ty), types.union(Type::NUMBER, Type::STRING));
        types.intersect(kinds, addable)
    }

    /// Makes a cast to a set of values that lies within `bounds`.
    pub fn judge(
        &mut self,
        id: CastId,
        term: TermId,
        bounds: Bounds,
        subject: Subject,
    ) -> Flow<()> {
        let standing = self.standing(term, bounds);
        self.record(id, term, standing, bounds.most, subject);
        match standing {
            Standing::Proved => Ok(()),
            Standing::Doomed => Err(Unreachable),
            Standing::Doubtful => {
                self.hint(term, bounds.most);
                self.assume(term, bounds.most)
            }
        }
    }

    fn standing(&mut self, term: TermId, bounds: Bounds) -> Standing {
        let (ty, types) = (self.type_of(term), &mut self.engine.types);
        if types.is_subtype(ty, bounds.least) {
            Standing::Proved
        } else if types.are_disjoint(ty, bounds.most) {
            Standing::Doomed
        } else {
            Standing::Doubtful
        }
    }

    pub fn record(
        &mut self,
        id: CastId,
        term: TermId,
        standing: Standing,
        wanted: Type,
        subject: Subject,
    ) {
        self.clean &= standing == Standing::Proved;
        if self.purpose == Purpose::Examine {
            let provenance = match standing {
                Standing::Proved => Provenance::Computed(None),
                _ => self.provenance(term, wanted, LONGEST_PATH),
            };
            let sighting =
                Sighting { standing, found: self.type_of(term), wanted, subject, provenance };
            self.events.push(Event::Cast(id, sighting));
        }
    }

    /// Where a value of `term` that is not in `wanted` comes from.
    fn provenance(&mut self, term: TermId, wanted: Type, steps: usize) -> Provenance {
        let (source, types) = (self.terms[term].source, &mut self.engine.types);
        match self.terms[term].form {
            Form::Parameter(index) => {
                let function = &self.engine.program.functions[self.function];
                Provenance::Parameter(function.parameters[index].variable)
            }
            Form::Held(variable) => Provenance::Assigned(variable),
            Form::Step(Step::Later, first) if types.is_subtype(self.terms[first].ty, wanted) => {
                Provenance::Overwritten
            }
            Form::Step(Step::Later, first) => self.provenance(first, wanted, steps),
            Form::Step(Step::Head | Step::Tail | Step::Element(_) | Step::Field(_), _)
            | Form::Operation(Primitive::ArrayGet, _) => {
                source.map_or(Provenance::Computed(None), Provenance::Contents)
            }
            Form::Choice(ref arms) if steps > 0 => {
                match arms.iter().find(|arm| !types.is_subtype(arm.ty, wanted)) {
                    Some(arm) => self.provenance(arm.value, wanted, steps - 1),
                    None => Provenance::Computed(source),
                }
            }
            _ => Provenance::Computed(source),
        }
    }

    /// Whether `term` is in `wanted`. A closure whose inferred type does not show it is walked for
    /// each arrow that is wanted of it, which is the rule Abs+.
    fn conforms(&mut self, term: TermId, wanted: Type) -> bool {
        self.engine.types.is_subtype(self.type_of(term), wanted)
            || self.terms[term]
                .summary
                .is_some_and(|summary| self.engine.has_arrows(summary, wanted))
    }

    /// Reports `term` unless it is in `wanted`, and goes on as if it were.
    pub fn require(&mut self, term: TermId, wanted: Type, demand: Demand, span: Span) -> Flow<()> {
        if wanted == Type::UNKNOWN {
            return Ok(());
        }
        if !self.conforms(term, wanted) {
            let found = self.type_of(term);
            self.clean = false;
            self.note(Event::Mismatch { span, demand, found, wanted });
            self.hint(term, wanted);
        }
        self.assume(term, wanted)
    }

    pub fn require_declared(&mut self, variable: VarId, term: TermId, span: Span) -> Flow<()> {
        let declared = self.engine.declared(variable);
        self.require(term, declared, Demand::Variable(variable), span)
    }

    /// Checks a returned value against the function's annotation, which may be a predicate.
    pub fn require_result(&mut self, value: TermId, span: Span) -> Flow<()> {
        let function = &self.engine.program.functions[self.function];
        let declared = self.engine.believed(function.result);
        self.require(value, declared, Demand::Result, span)?;
        let Some(predicate) = function.predicate.filter(|_| self.is_checking()) else {
            return Ok(());
        };
        let holds = self.engine.believed(Some(predicate.holds));
        let fails = if predicate.two_way { self.engine.types.negate(holds) } else { Type::UNKNOWN };
        let subject = self.parameters[predicate.parameter];
        for (answer, wanted) in [(true, holds), (false, fails)] {
            let found = self.suppose(value, Type::of_boolean(answer), |walk| walk.type_of(subject));
            if let Some(found) = found.filter(|&found| !self.engine.types.is_subtype(found, wanted))
            {
                let demand =
                    Demand::Predicate(function.parameters[predicate.parameter].variable, answer);
                self.note(Event::Mismatch { span, demand, found, wanted });
            }
        }
        Ok(())
    }
}
