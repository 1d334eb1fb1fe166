//! The part of the survey of a program that an analysis from outside can rely on.

use crate::survey::Survey;
use crate::{FunctionId, GlobalSlot, Primitive, Program, VarId};

/// Where a variable's value lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// In the activation of its function. A closure that captures it holds a copy of its value.
    Local,
    /// In a box that closures share, because it changes after one of them may have been made.
    Boxed,
    /// In a slot of the machine.
    Global(GlobalSlot),
}

/// What one walk over a program shows.
#[derive(Clone, Debug, Default)]
pub struct Usage(Survey);

impl Usage {
    /// Walks the program.
    pub fn of(program: &Program) -> Self {
        Self(Survey::of(program))
    }

    /// Where `variable` lives.
    pub fn storage(&self, program: &Program, variable: VarId) -> Storage {
        self.0.storage(program, variable)
    }

    /// Whether `variable` may get another value after its definition.
    pub fn is_assigned(&self, _: &Program, variable: VarId) -> bool {
        self.0.assigned.contains(variable)
    }

    /// Whether a function other than its owner mentions `variable`.
    pub fn is_captured(&self, variable: VarId) -> bool {
        self.0.variables[variable].is_captured
    }

    /// Whether `variable` is mentioned before the end of its definition, other than by the
    /// function that it names.
    pub fn is_forward(&self, variable: VarId) -> bool {
        self.0.variables[variable].is_forward
    }

    /// The variables of enclosing functions that a closure of `function` holds. Globals are not
    /// among them, and nor is the function's own [`binding`](crate::Function::binding), whose value
    /// is the closure itself.
    pub fn captures(&self, function: FunctionId) -> &[VarId] {
        &self.0.functions[function].captures
    }

    /// The number of expressions in the body of `function`, those of inner functions left out.
    pub fn size(&self, function: FunctionId) -> u32 {
        self.0.functions[function].size as u32
    }

    /// Whether any code that may run applies `primitive`.
    pub fn may_apply(&self, primitive: Primitive) -> bool {
        self.0.may_apply(primitive)
    }
}
