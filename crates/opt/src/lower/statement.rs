//! Statements.
//!
//! A loop is *rotated*: its condition is compiled once before it and once at its end, so a round takes
//! one branch, and what is hoisted out of the body runs only if the body does. A small loop with a few
//! rounds, such as one over the channels of a pixel, is *unrolled*: each round is compiled apart, with a
//! constant for its counter. The count is only a guess, so each round keeps its test, which then folds.
//!
//! ```text
//! while (i < n) {         v10: boolean = Less<Float>(0, v9)
//!     i = i + 1;          branch v10 ? b6 : b7
//! }                   b6():
//!                         jump b8(0)
//!                     b8(v12: ...):
//!                         v21: ... = Add<Rounded>(v12, 1)
//!                         v25: boolean = Less<Float>(v21, v9)
//!                         branch v25 ? b17 : b18
//! ```

use castoff_core::{ExprId, ExprKind, Node, Primitive, Statement};

use super::{Body, Exit};
use crate::ir::Block;

/// The size of the largest condition that is compiled both before a loop and at its end. That saves
/// one jump in a round, which is little beside a longer condition.
const MOST_REPEATED_TEST: usize = 24;
/// The size of the largest loop that is unrolled: a statement or two, beside which the counting shows.
const LARGEST_UNROLLED: usize = 64;
/// The most rounds of such a loop. It covers the channels of a pixel, and a row of a small grid.
const MOST_ROUNDS: f64 = 12.0;
/// The size of all its rounds together, each of which has to be compiled.
const MOST_UNROLLED: usize = 600;

/// The parts of a loop.
#[derive(Clone, Copy)]
struct Loop<'p> {
    test: ExprId,
    body: &'p [Statement],
    update: Option<ExprId>,
}

impl<'p> Body<'_, 'p> {
    pub(super) fn block(&mut self, block: &'p [Statement]) -> Option<()> {
        self.declare_forward(block);
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    pub(super) fn statement(&mut self, statement: &'p Statement) -> Option<()> {
        match statement {
            &Statement::Define(variable, value) => {
                let value = self.value(value)?;
                self.define(variable, value);
            }
            &Statement::Expression(value) => {
                let value = self.value(value)?;
                self.complete_with(Some(value));
            }
            &Statement::Return(value) => {
                self.send(value, self.here().destination);
                return None;
            }
            Statement::Block(block) => self.block(block)?,
            Statement::If { test, then, otherwise } => {
                self.complete_with(None);
                let (arms, after) = ([self.code.label(), self.code.label()], self.code.label());
                self.send(*test, Exit::Branch(arms).into());
                for (label, arm) in arms.into_iter().zip([then, otherwise]) {
                    if self.code.enter(label).and_then(|()| self.block(arm)).is_some() {
                        self.code.jump(after, &[]);
                    }
                }
                self.code.enter(after)?;
            }
            Statement::Loop { test, body, update } => {
                self.complete_with(None);
                self.repeat(statement, Loop { test: *test, body, update: *update })?;
            }
            Statement::Break | Statement::Continue => {
                let &[after, next] = self.here().loops.last()?;
                let target = if matches!(statement, Statement::Break) { after } else { next };
                self.code.jump(target, &[]);
                return None;
            }
        }
        Some(())
    }

    fn repeat(&mut self, whole: &'p Statement, parts: Loop<'p>) -> Option<()> {
        let after = self.code.label();
        let tests_last = self.size(Node::Expr(parts.test)) <= MOST_REPEATED_TEST;
        let rounds = if tests_last { self.rounds_to_unroll(whole, parts) } else { 0 };
        let mut entered = (0..rounds).try_for_each(|_| {
            self.go_on_if(parts.test, after)?;
            self.round(parts, after)
        });
        if tests_last {
            entered = entered.and_then(|()| self.go_on_if(parts.test, after));
        }
        if entered.is_some() {
            let (header, _) = self.code.open_loop(&[], &[]);
            self.poll(self.program.exprs[parts.test].span);
            let goes_round = if tests_last {
                self.round(parts, after).and_then(|()| self.go_on_if(parts.test, after))
            } else {
                self.go_on_if(parts.test, after).and_then(|()| self.round(parts, after))
            };
            if goes_round.is_some() {
                self.code.jump(header, &[]);
            }
            self.code.close_loop(header);
        }
        self.code.enter(after)
    }

    fn go_on_if(&mut self, test: ExprId, otherwise: Block) -> Option<()> {
        let next = self.code.label();
        self.send(test, Exit::Branch([next, otherwise]).into());
        self.code.enter(next)
    }

    /// The body and the update.
    fn round(&mut self, parts: Loop<'p>, after: Block) -> Option<()> {
        let next = self.code.label();
        self.depth += 1;
        self.here_mut().loops.push([after, next]);
        if self.block(parts.body).is_some() {
            self.code.jump(next, &[]);
        }
        self.here_mut().loops.pop();
        self.depth -= 1;
        self.code.enter(next)?;
        parts.update.map_or(Some(()), |update| self.value(update).map(drop))
    }

    /// How many rounds to compile one after another, before the loop itself. It is all of them if the
    /// loop is a small one over arrays, inside another, and has few rounds. Otherwise it is none.
    fn rounds_to_unroll(&mut self, whole: &'p Statement, parts: Loop<'p>) -> usize {
        if self.depth == 0 {
            return 0;
        }
        let (rounds, size) =
            (self.expected_rounds(parts).unwrap_or(0), self.size(Node::Statement(whole)));
        if rounds == 0 || size > LARGEST_UNROLLED || rounds * size > MOST_UNROLLED {
            return 0;
        }
        let (mut is_simple, mut has_access) = (true, false);
        self.program.walk_block(parts.body, &mut |node| match node {
            Node::Statement(statement) => is_simple &= !matches!(statement, Statement::Loop { .. }),
            Node::Expr(expr) => match self.program.exprs[expr].kind {
                ExprKind::Call { .. } | ExprKind::Lambda(_) => is_simple = false,
                ExprKind::Primitive {
                    primitive: Primitive::ArrayGet | Primitive::ArraySet,
                    ..
                } => has_access = true,
                _ => {}
            },
        });
        if is_simple && has_access { rounds } else { 0 }
    }

    /// How often a loop goes round if it counts by ones, from one constant to another.
    fn expected_rounds(&mut self, parts: Loop<'p>) -> Option<usize> {
        let test = &self.program.exprs[self.program.uncast(parts.test)].kind;
        let (ExprKind::Primitive { primitive, operands }, Some(_)) = (test, parts.update) else {
            return None;
        };
        let last = match primitive {
            Primitive::Less => 0.0,
            Primitive::LessOrEqual => 1.0,
            _ => return None,
        };
        let rounds =
            self.known_number(operands[1].value)? - self.known_number(operands[0].value)? + last;
        if rounds <= MOST_ROUNDS { Some(rounds as usize) } else { None }
    }

    /// The number of expressions under `node`, casts left out, or any number above the limits.
    fn size(&self, node: Node<'p>) -> usize {
        let (mut size, mut pending) = (0, vec![node]);
        while size <= LARGEST_UNROLLED
            && let Some(next) = pending.pop()
        {
            let is_cast = matches!(next, Node::Expr(expr) if self.program.uncast(expr) != expr);
            size += usize::from(!is_cast);
            self.program.for_each_child(next, |child| pending.push(child));
        }
        size
    }
}
