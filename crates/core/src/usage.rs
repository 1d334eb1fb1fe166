//! How a program uses its variables and its heap, as far as its text shows.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use crate::{ExprKind, FunctionId, GlobalSlot, Node, Primitive, Program, Statement, VarId, World};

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
pub struct Usage {
    assigned: EntitySet<VarId>,
    captured: EntitySet<VarId>,
    forward: EntitySet<VarId>,
    captures: SecondaryMap<FunctionId, Vec<VarId>>,
    sizes: SecondaryMap<FunctionId, u32>,
    primitives: FxHashSet<Primitive>,
    open: bool,
}

impl Usage {
    /// Walks the program.
    pub fn of(program: &Program) -> Self {
        let mut walk = Walk {
            program,
            usage: Self { open: program.world == World::Open, ..Self::default() },
            defined: EntitySet::new(),
            recorded: FxHashSet::default(),
        };
        walk.function(program.main);
        walk.usage
    }

    /// Where `variable` lives.
    pub fn storage(&self, program: &Program, variable: VarId) -> Storage {
        let changes = self.assigned.contains(variable) || self.forward.contains(variable);
        match program.variables[variable].global {
            Some(slot) => Storage::Global(slot),
            None if changes && self.captured.contains(variable) => Storage::Boxed,
            None => Storage::Local,
        }
    }

    /// Whether `variable` may get another value after its definition.
    pub fn is_assigned(&self, program: &Program, variable: VarId) -> bool {
        self.assigned.contains(variable)
            || self.open && program.variables[variable].global.is_some()
    }

    /// Whether a function other than its owner mentions `variable`.
    pub fn is_captured(&self, variable: VarId) -> bool {
        self.captured.contains(variable)
    }

    /// Whether `variable` is mentioned before the end of its definition, other than by the
    /// function that it names.
    pub fn is_forward(&self, variable: VarId) -> bool {
        self.forward.contains(variable)
    }

    /// The variables of enclosing functions that a closure of `function` holds. Globals are not
    /// among them, and nor is the function's own [`binding`](crate::Function::binding), whose value
    /// is the closure itself.
    pub fn captures(&self, function: FunctionId) -> &[VarId] {
        &self.captures[function]
    }

    /// The number of expressions in the body of `function`, those of inner functions left out.
    pub fn size(&self, function: FunctionId) -> u32 {
        self.sizes[function]
    }

    /// Whether any code that may run applies `primitive`.
    pub fn may_apply(&self, primitive: Primitive) -> bool {
        self.open || self.primitives.contains(&primitive)
    }
}

struct Walk<'p> {
    program: &'p Program,
    usage: Usage,
    defined: EntitySet<VarId>,
    recorded: FxHashSet<(FunctionId, VarId)>,
}

impl<'p> Walk<'p> {
    fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        let parameters = function.parameters.iter().map(|parameter| parameter.variable);
        for variable in parameters.chain(function.rest) {
            self.defined.insert(variable);
        }
        for statement in &function.body {
            self.node(id, Node::Statement(statement));
        }
    }

    fn node(&mut self, function: FunctionId, node: Node<'p>) {
        let program = self.program;
        program.for_each_child(node, |child| self.node(function, child));
        match node {
            Node::Statement(Statement::Define(variable, _)) => {
                self.defined.insert(*variable);
            }
            Node::Statement(_) => {}
            Node::Expr(expr) => {
                self.usage.sizes[function] += 1;
                match program.exprs[expr].kind {
                    ExprKind::Read { variable, .. } => self.mention(function, variable),
                    ExprKind::Assign { variable, .. } => {
                        self.usage.assigned.insert(variable);
                        self.mention(function, variable);
                    }
                    ExprKind::Lambda(inner) => self.function(inner),
                    ExprKind::Primitive { primitive, .. } => {
                        self.usage.primitives.insert(primitive);
                    }
                    _ => {}
                }
            }
        }
    }

    /// Makes each function between `function` and the variable's owner capture it.
    fn mention(&mut self, mut function: FunctionId, variable: VarId) {
        let declared = &self.program.variables[variable];
        if function != declared.owner {
            self.usage.captured.insert(variable);
        }
        while function != declared.owner && declared.global.is_none() {
            let enclosing = &self.program.functions[function];
            if enclosing.binding == Some(variable) || !self.recorded.insert((function, variable)) {
                return;
            }
            self.usage.captures[function].push(variable);
            function = enclosing.parent.expect("the owner of a variable encloses its uses");
        }
        if !self.defined.contains(variable) {
            self.usage.forward.insert(variable);
        }
    }
}
