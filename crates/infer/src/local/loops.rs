//! Loops, which neither paper has.
//!
//! A round starts with a new term for each variable that the loop assigns, and with the loop's
//! other effects already allowed for. The last round that is walked therefore stands for every one
//! that is run.

use castoff_core::survey::Effects;
use castoff_core::{ExprId, Statement, VarId};
use castoff_types::Type;

use super::Stance;
use super::assigned::scan_loop;
use super::branch::{Exit, Mark};
use super::walk::{Flow, Unreachable, Walk};

/// The ways out of the round of a loop that is being walked.
pub struct Round {
    start: Mark,
    pub breaks: Vec<Exit>,
    pub continues: Vec<Exit>,
}

/// What a loop changes, and the best guess so far at the types of its variables.
#[derive(Clone)]
pub struct LoopHead {
    variables: Vec<(VarId, Type)>,
    effects: Effects,
}

impl<'p, S: Stance> Walk<'_, 'p, S> {
    /// Leaves the innermost loop's body, by `break` or `continue`.
    pub fn jump(&mut self, target: impl Fn(&mut Round) -> &mut Vec<Exit>) -> Flow<()> {
        let mut round = self.rounds.pop().expect("a jump is inside a loop");
        let exit = self.exit(round.start, None);
        target(&mut round).push(exit);
        self.rounds.push(round);
        Err(Unreachable)
    }

    /// Walks a loop until the types of its variables at the end of a round are within those that
    /// were assumed at the start.
    pub fn repeat(
        &mut self,
        statement: &'p Statement,
        test: ExprId,
        mut body: impl FnMut(&mut Self) -> Flow<()>,
        update: Option<ExprId>,
    ) -> Flow<()> {
        let mut head = self.enter_loop(statement, test);
        for number in 0.. {
            let start = self.mark();
            for &(variable, ty) in &head.variables {
                let value = self.opaque(ty);
                self.assign(variable, value);
            }
            self.rounds.push(Round { start, breaks: Vec::new(), continues: Vec::new() });
            // A round never falls through: it ends in a jump.
            let _: Flow<_> = self.conditional(test, |walk, holds| {
                if holds {
                    body(walk)?;
                    walk.jump(|round| &mut round.continues)?;
                }
                walk.jump(|round| &mut round.breaks).map(|()| None)
            });
            let round = self.rounds.pop().expect("the round was pushed above");
            self.undo(start);
            self.may_stall |= !round.continues.is_empty();
            let again = self.join_exits(&round.continues).is_ok()
                && update.is_none_or(|update| self.expression(update).is_ok())
                && self.widen_loop(&mut head, number);
            self.undo(start);
            if !again {
                self.loops.insert(test, head);
                return self.join_exits(&round.breaks).map(drop);
            }
        }
        unreachable!("widening ends at `unknown`")
    }

    fn enter_loop(&mut self, statement: &Statement, test: ExprId) -> LoopHead {
        let mut head = self.loops.remove(&test).unwrap_or_else(|| {
            let (assigned, effects, size) =
                scan_loop(self.engine.program, self.engine.survey, statement);
            self.budget.spend(size / 16);
            LoopHead {
                variables: assigned.into_iter().map(|name| (name, Type::NEVER)).collect(),
                effects,
            }
        });
        self.state.havoc(head.effects);
        for (variable, ty) in &mut head.variables {
            let entering = self.held_type(*variable);
            let entering = self.engine.types.without_literals(entering);
            *ty = self.engine.join(*ty, entering);
        }
        head
    }

    /// Widens each type in `head` that its variable has outgrown, and says whether there was one.
    fn widen_loop(&mut self, head: &mut LoopHead, round: usize) -> bool {
        let mut grown = false;
        for (variable, ty) in &mut head.variables {
            let now = self.held_type(*variable);
            if !self.engine.types.is_subtype(now, *ty) {
                *ty = self.engine.widen(*ty, now, round);
                grown = true;
            }
        }
        grown && !self.is_exhausted()
    }

    fn held_type(&mut self, variable: VarId) -> Type {
        match self.value_of(variable).map(|value| self.present(value)) {
            Some(value) => self.type_of(value),
            None => self.engine.invariant(variable),
        }
    }
}
