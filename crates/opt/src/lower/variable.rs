//! Variables and closures: closure conversion, with flat closures.
//!
//! A closure holds a copy of each local variable that it captures. So that all closures see its
//! changes, one that is also assigned lives in a *box*, and they copy the box. A top-level name has a
//! global slot. Any other variable is only an SSA value.
//!
//! ```text
//! function adder(n) { return x => n; }
//!     v4: function = MakeClosure<fn6>(v2)
//!
//! function counter() { let n = 0; return () => { n = 1; return n; }; }
//!     v4: pair = MakeBox<var17>(0)
//!     v5: function = MakeClosure<fn8>(v4)
//! ```

use castoff_core::{ExprId, ExprKind, FunctionId, Kinds, Statement, Storage, VarId};
use castoff_source::Span;

use super::Body;
use super::builder::Variable;
use crate::ir::{Arguments, Check, Value};
use crate::op::{Constant, Op, Stability};

/// What an activation holds for a variable.
#[derive(Clone, Copy)]
pub enum Binding {
    /// Its only value or, for a boxed variable, its box.
    Value(Value),
    /// Its changing value.
    Variable(Variable),
}

impl Body<'_, '_> {
    pub(super) fn storage(&self, variable: VarId) -> Storage {
        self.shared.survey.storage(self.program, variable)
    }

    fn is_assigned(&self, variable: VarId) -> bool {
        self.shared.survey.assigned.contains(variable)
    }

    /// Makes room for the variables of a block that are mentioned before their definitions.
    pub(super) fn declare_forward(&mut self, block: &[Statement]) {
        for statement in block {
            if let &Statement::Define(variable, _) = statement
                && self.shared.survey.variables[variable].is_forward
                && self.program.variables[variable].global.is_none()
            {
                let nothing = self.code.constant(Constant::Uninitialised);
                self.bind(variable, nothing);
            }
        }
    }

    /// Gives a local variable a new home, with `value` in it.
    pub(super) fn bind(&mut self, variable: VarId, value: Value) {
        let binding = match self.storage(variable) {
            Storage::Boxed => Binding::Value(self.code.emit(Op::MakeBox(variable), &[value])),
            _ if self.is_assigned(variable)
                || self.shared.survey.variables[variable].is_forward =>
            {
                Binding::Variable(self.code.variable(value))
            }
            _ => Binding::Value(value),
        };
        self.here_mut().bindings.insert(variable, binding);
    }

    pub(super) fn define(&mut self, variable: VarId, value: Value) {
        let is_global = self.program.variables[variable].global.is_some();
        if is_global
            && !self.is_assigned(variable)
            && let Some(constant) = self.code.function.as_constant(value)
        {
            self.shared.constants.insert(variable, constant);
            if !self.shared.survey.variables[variable].is_read_early {
                return;
            }
        }
        if is_global || self.shared.survey.variables[variable].is_forward {
            self.store(variable, value);
        } else {
            self.bind(variable, value);
        }
    }

    pub(super) fn store(&mut self, variable: VarId, value: Value) {
        match (self.here().bindings.get(&variable), self.storage(variable)) {
            (Some(&Binding::Variable(place)), _) => self.code.assign(place, value),
            (_, Storage::Global(slot)) => _ = self.code.emit(Op::StoreGlobal(slot), &[value]),
            _ => {
                let holder = self.held(variable);
                self.code.emit(Op::StoreBox(variable), &[holder, value]);
            }
        }
    }

    /// The value of a variable. If the read is `early`, it fails unless there is one.
    pub(super) fn load(&mut self, variable: VarId, early: bool, span: Span) -> Option<Value> {
        let constant = self.shared.constants.get(&variable).copied();
        let value = match (self.storage(variable), constant) {
            (_, Some(constant)) if !early => self.code.constant(constant),
            (Storage::Global(slot), _) if !self.here().bindings.contains_key(&variable) => {
                let stability = match (early, self.is_assigned(variable)) {
                    (true, _) => Stability::Early,
                    (false, true) => Stability::Assigned,
                    (false, false) => Stability::Fixed,
                };
                self.code.emit(Op::LoadGlobal(slot, stability), &[])
            }
            (Storage::Boxed, _) if !self.names_enclosing_function(variable) => {
                let holder = self.held(variable);
                self.code.emit(Op::LoadBox(variable), &[holder])
            }
            _ => self.held(variable),
        };
        if !early {
            return Some(value);
        }
        let is_defined = self.code.emit(Op::IsInitialised, &[value]);
        let check = Check::Initialised(self.program.variables[variable].name.clone());
        self.require(is_defined, check, value, span)?;
        // If it is a function, it may use all that is defined before it, with no check.
        if !self.is_assigned(variable) {
            self.code.emit(Op::Fence, &[]);
        }
        Some(constant.map_or(value, |constant| self.code.constant(constant)))
    }

    /// The number that `expr` is, if it is a literal or a name that is known to hold one.
    pub(super) fn known_number(&mut self, expr: ExprId) -> Option<f64> {
        let constant = match self.program.exprs[self.program.uncast(expr)].kind {
            ExprKind::Literal(literal) => literal.into(),
            ExprKind::Read { variable, .. } if self.here().bindings.contains_key(&variable) => {
                let held = self.held(variable);
                self.code.function.as_constant(held)?
            }
            ExprKind::Read { variable, .. } => *self.shared.constants.get(&variable)?,
            _ => return None,
        };
        let Constant::Number(bits) = constant else { return None };
        Some(f64::from_bits(bits))
    }

    /// Whether we are inside the function that `variable` names, where it is the closure itself.
    fn names_enclosing_function(&self, variable: VarId) -> bool {
        let functions = &self.program.functions;
        std::iter::successors(Some(self.here().version.function), |&inner| functions[inner].parent)
            .any(|function| functions[function].binding == Some(variable))
    }

    /// What a closure holds for a variable: its value or its box.
    fn held(&mut self, variable: VarId) -> Value {
        let here = self.here();
        match here.bindings.get(&variable) {
            Some(&Binding::Value(value)) => value,
            Some(&Binding::Variable(place)) => self.code.read(place),
            None => {
                let function = here.version.function;
                let closure = here.closure.expect("a function with free variables has a closure");
                let captures = &self.shared.survey.functions[function].captures;
                match captures.iter().position(|&captured| captured == variable) {
                    Some(index) => self.code.emit(Op::Capture(function, index as u32), &[closure]),
                    None => self.code.emit(Op::Narrow(Kinds::FUNCTION), &[closure]),
                }
            }
        }
    }

    pub(super) fn closure(&mut self, function: FunctionId) -> Value {
        self.shared.declare_closure(function);
        if self.shared.closure(function).is_constant {
            return self.code.constant(Constant::Closure(function));
        }
        let captures = self.shared.survey.functions[function].captures.clone();
        let held: Arguments = captures.into_iter().map(|variable| self.held(variable)).collect();
        self.code.emit(Op::MakeClosure(function), &held)
    }
}
