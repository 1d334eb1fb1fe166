//! The top level, which is cut into *steps*: functions that are run one after another.
//!
//! Each statement that has a loop in it is a step of its own, and the statements between are
//! grouped into steps of about [`STEP_SIZE`] expressions. So no long stretch of them becomes one
//! huge function, and only the steps with loops need careful optimising.
//!
//! ```text
//! const a = []; const n = 9;      top_level.0
//! for (...) { ... }               top_level.1
//! a[0];                           top_level.2
//! ```
//!
//! A program's value is that of its last statement that has one. Each step takes the value so far,
//! and returns the value after its own statements.

use castoff_core::{ExprKind, Node, Statement, Storage, VarId};

use super::variable::Binding;
use super::{Activation, Body, Exit, Lowering, Version};
use crate::Ty;
use crate::ir::{Convention, End, Function, Value};
use crate::op::{Constant, Op, Stability};

/// About how many expressions and statements go into a step that runs once. Allocating registers
/// takes more than linear time in the size of a function, but each function has a fixed cost too.
const STEP_SIZE: usize = 400;

/// Some consecutive statements of the top level.
struct Step<'p> {
    statements: &'p [Statement],
    has_loop: bool,
    /// The index among them of the last statement that gives the program a value, if it is there
    /// or comes before them. What precedes that statement cannot affect the value.
    value_from: Option<usize>,
}

impl<'p> Lowering<'p> {
    pub(super) fn top_level(&mut self) {
        let main = self.program.main;
        let version = self.general(main).unwrap_or(Version::of(main, None));
        for step in self.steps() {
            let is_first = self.module.steps.is_empty();
            let name = format!("top_level.{}", self.module.steps.len());
            let function = Function::new(name, Convention::Direct, step.has_loop);
            let mut body = Body::new(self, function, &[Ty::ANY]);
            body.activations.push(Activation::new(body.shared, version, Exit::Return.into()));
            if is_first {
                body.start_watching(None);
            }
            let goes_on = body.step(&step).is_some();
            let function = body.code.finish();
            self.module.steps.push(self.module.functions.push(function));
            if !goes_on {
                break;
            }
        }
    }

    fn steps(&self) -> Vec<Step<'p>> {
        let statements = &self.program.functions[self.program.main].body;
        let gives_value = |statement: &Statement| {
            matches!(
                statement,
                Statement::Expression(_) | Statement::If { .. } | Statement::Loop { .. }
            )
        };
        let value_from = statements.iter().rposition(gives_value).unwrap_or(0);
        let mut steps = Vec::new();
        let mut cut = |start: usize, end: usize, has_loop: bool| {
            let value_from =
                if value_from < end { Some(value_from.saturating_sub(start)) } else { None };
            steps.push(Step { statements: &statements[start..end], has_loop, value_from });
        };
        let (mut start, mut size, mut has_loop) = (0, 0, false);
        for (at, statement) in statements.iter().enumerate() {
            let (mut own_size, mut is_loop) = (0, false);
            self.program.walk(Node::Statement(statement), &mut |node| {
                own_size += 1;
                is_loop |= matches!(node, Node::Statement(Statement::Loop { .. }));
            });
            if at > start && (is_loop || has_loop || size + own_size > STEP_SIZE) {
                cut(start, at, has_loop);
                (start, size) = (at, 0);
            }
            size += own_size;
            has_loop = is_loop;
        }
        cut(start, statements.len(), has_loop);
        steps
    }
}

impl<'p> Body<'_, 'p> {
    /// Lowers a step, which takes the program's value so far and returns its value afterwards.
    fn step(&mut self, step: &Step<'p>) -> Option<()> {
        let so_far: Value = self.code.function.parameters()[0];
        let completion = self.code.variable(so_far);
        let promoted = if step.has_loop { self.promote_globals(step) } else { Vec::new() };
        for (at, statement) in step.statements.iter().enumerate() {
            if step.value_from == Some(at) {
                self.here_mut().completion = Some(completion);
            }
            self.statement(statement)?;
            self.start_watching(Some(statement));
        }
        for variable in promoted {
            if let Some(Binding::Variable(place)) = self.here_mut().bindings.remove(&variable) {
                let value = self.code.read(place);
                self.store(variable, value);
            }
        }
        let result = self.code.read(completion);
        self.code.end(End::Return(result));
        Some(())
    }

    /// Keeps in registers, for the length of a step, the globals that it assigns and that no
    /// function can see.
    fn promote_globals(&mut self, step: &Step<'p>) -> Vec<VarId> {
        let mut promoted = Vec::new();
        if self.shared.module.open {
            return promoted;
        }
        let program = self.program;
        program.walk_block(step.statements, &mut |node| {
            if let Node::Expr(expr) = node
                && let ExprKind::Assign { variable, early: false, .. } = program.exprs[expr].kind
                && let Storage::Global(slot) = self.storage(variable)
                && !self.shared.survey.variables[variable].is_captured
                && !self.here().bindings.contains_key(&variable)
            {
                let value = self.code.emit(Op::LoadGlobal(slot, Stability::Assigned), &[]);
                let place = self.code.variable(value);
                self.here_mut().bindings.insert(variable, Binding::Variable(place));
                promoted.push(variable);
            }
        });
        promoted
    }

    /// Notes a new value for the program, where that matters.
    pub(super) fn complete_with(&mut self, value: Option<Value>) {
        if let Some(completion) = self.here().completion {
            let value = value.unwrap_or_else(|| self.code.constant(Constant::Undefined));
            self.code.assign(completion, value);
        }
    }
}
