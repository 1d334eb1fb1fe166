//! Latent propositions and objects: what a function's result says of its arguments.
//!
//! The rule T-Abs of the logical system keeps the term of the result, as far as it speaks of the
//! parameters. T-App puts the arguments in their place. A function that may write to the heap has
//! none, since its paths would not mean at the return what they meant at the call.

use castoff_types::{Arrow, Type};

use super::step::Step;
use super::summary::{Cell, Job, Summary};
use super::term::{Arm, Form, TermId};
use super::walk::{Row, Walk};
use super::{Engine, Stance};

/// How many nodes a latent term may have.
const LARGEST: usize = 48;

/// A term over the parameters of a function.
#[derive(Clone)]
pub enum Latent {
    Parameter(usize),
    /// Some value of this type.
    Value(Type),
    Step(Step, Box<Latent>),
    Equal(Box<[Latent; 2]>),
    Choice(Vec<Case>),
}

/// An [`Arm`] over the parameters.
#[derive(Clone)]
pub struct Case {
    guards: Vec<(Latent, bool)>,
    value: Latent,
    ty: Type,
}

impl Latent {
    fn is_path(&self) -> bool {
        match self {
            Self::Parameter(_) => true,
            Self::Step(_, from) => from.is_path(),
            _ => false,
        }
    }

    fn is_value(&self) -> bool {
        matches!(self, Self::Value(_))
    }
}

impl Engine<'_> {
    pub fn infer_latent(&mut self, job: &mut Job) -> Option<Summary> {
        let parameters = self.declared_parameters(job.function);
        let writes = self.survey.effects_of_call(Some(job.function)).writes;
        let (cell, latent, answers) = self.walk_for(job, &parameters, |walk| {
            let (result, recursive) = (walk.result(), walk.recursed);
            let cell = Cell { parameters: parameters.clone(), result, recursive };
            if writes || !(1..=LARGEST).contains(&walk.returns.len()) {
                return (cell, None, Vec::new());
            }
            let value = walk.choice(walk.returns.clone());
            let latent = walk.abstracted(value, &mut { LARGEST });
            let is_test = result == Type::BOOLEAN && !latent.is_value();
            let shown = is_test && walk.engine.stance == Stance::Strict;
            let answers = if shown { walk.arguments_by_answer(value) } else { Vec::new() };
            (cell, (is_test || latent.is_path()).then_some(latent), answers)
        })?;
        let mut summary = Summary { latent, ..self.summary_of(job, vec![cell], false) };
        // As arrows, the propositions can be printed and compared with an annotation.
        let domain = self.argument_lists(job.function, &parameters);
        for (answer, possible) in answers {
            let possible = self.argument_lists(job.function, &possible);
            let arrow = Arrow {
                domain: self.types.minus(domain, possible),
                result: Type::of_boolean(!answer),
            };
            let arrow = self.types.overload([arrow]);
            summary.ty = self.types.intersect(summary.ty, arrow);
        }
        Some(summary)
    }
}

impl Walk<'_, '_> {
    /// The types of the parameters where `value` is true, and where it is false.
    fn arguments_by_answer(&mut self, value: TermId) -> Vec<(bool, Row)> {
        let row = |walk: &Self| walk.parameters.iter().map(|&term| walk.type_of(term)).collect();
        let answers = [true, false].into_iter();
        answers
            .filter_map(|answer| {
                Some((answer, self.suppose(value, Type::of_boolean(answer), row)?))
            })
            .collect()
    }

    /// `term` with whatever does not depend on a parameter replaced by its type.
    fn abstracted(&self, term: TermId, room: &mut usize) -> Latent {
        let unrelated = Latent::Value(self.type_of(term));
        let Some(left) = room.checked_sub(1) else { return unrelated };
        *room = left;
        match self.terms[term].form {
            Form::Parameter(index) => Latent::Parameter(index),
            Form::Step(step, from) => match self.abstracted(from, room) {
                Latent::Value(_) => unrelated,
                from => Latent::Step(step, from.into()),
            },
            Form::Equal(left, right) => match [left, right].map(|side| self.abstracted(side, room))
            {
                [Latent::Value(_), Latent::Value(_)] => unrelated,
                sides => Latent::Equal(sides.into()),
            },
            Form::Choice(ref arms) if arms.len() <= *room => {
                let cases: Vec<Case> =
                    arms.iter().map(|arm| self.abstracted_arm(arm, room)).collect();
                let idle = cases.iter().all(|case| case.guards.is_empty() && case.value.is_value());
                if idle { unrelated } else { Latent::Choice(cases) }
            }
            _ => unrelated,
        }
    }

    fn abstracted_arm(&self, arm: &Arm, room: &mut usize) -> Case {
        let guards = arm.guards.iter().map(|&(test, side)| (self.abstracted(test, room), side));
        let guards = guards.filter(|(test, _)| !test.is_value()).collect();
        Case { guards, value: self.abstracted(arm.value, room), ty: arm.ty }
    }

    /// The term that `latent` is for these arguments.
    pub fn instantiate(&mut self, latent: &Latent, arguments: &[TermId]) -> TermId {
        match latent {
            Latent::Parameter(index) => arguments[*index],
            Latent::Value(ty) => self.constant(*ty),
            Latent::Step(step, from) => {
                let from = self.instantiate(from, arguments);
                self.step(*step, from)
            }
            Latent::Equal(sides) => {
                let [left, right] = sides.each_ref().map(|side| self.instantiate(side, arguments));
                self.equal(left, right)
            }
            Latent::Choice(cases) => {
                let arms = cases.iter().map(|case| {
                    let guards = case.guards.iter();
                    let guards = guards
                        .map(|(test, side)| (self.instantiate(test, arguments), *side))
                        .collect();
                    Arm { guards, value: self.instantiate(&case.value, arguments), ty: case.ty }
                });
                let arms = arms.collect();
                self.choice(arms)
            }
        }
    }
}
