//! Warnings of a first course's commonest mistakes, which the text shows without any analysis.
//!
//! Each says something that is true of every run. Where that depends on the arguments, or on which
//! way a test goes, there is no warning.

mod dropped;
mod evident;
mod order;

use castoff_core::{
    Effect, ExprId, ExprKind, Function, FunctionId, Node, Origin, Primitive, Program, Statement,
    Usage, VarId,
};
use castoff_source::{Diagnostic, Span};
use cranelift_entity::{EntitySet, SecondaryMap};

/// The warnings about `program` that hold under every analysis, in the order of its text.
pub fn mistakes(program: &Program) -> Vec<Diagnostic> {
    let text = Text::of(program);
    let mut warnings = Vec::new();
    order::warn(&text, &mut warnings);
    dropped::warn(&text, &mut warnings);
    evident::warn(&text, &mut warnings);
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

/// A program, and what its constants stand for.
struct Text<'p> {
    program: &'p Program,
    usage: Usage,
    /// The initialiser of each variable that is never assigned.
    initialisers: SecondaryMap<VarId, Option<ExprId>>,
    /// What each function's `return` statements return.
    returned: SecondaryMap<FunctionId, Vec<ExprId>>,
    /// The functions that may do anything but compute a value.
    effectful: EntitySet<FunctionId>,
}

impl<'p> Text<'p> {
    fn of(program: &'p Program) -> Self {
        let (usage, (mut initialisers, mut returned)) =
            (Usage::of(program), <(SecondaryMap<_, _>, SecondaryMap<_, Vec<_>>)>::default());
        for (id, function) in &program.functions {
            program.walk_block(&function.body, &mut |node| match node {
                Node::Statement(&Statement::Define(name, value)) => {
                    initialisers[name] = Some(value).filter(|_| !usage.is_assigned(program, name));
                }
                Node::Statement(&Statement::Return(value)) => returned[id].push(value),
                _ => {}
            });
        }
        let text = Self { program, usage, initialisers, returned, effectful: EntitySet::new() };
        Self { effectful: effectful(&text), ..text }
    }

    fn users_functions(&self) -> impl Iterator<Item = (FunctionId, &'p Function)> + use<'p> {
        self.program.functions.iter().filter(|(_, function)| function.origin == Origin::User)
    }

    /// What `expr` is, under its casts.
    fn kind(&self, expr: ExprId) -> &'p ExprKind {
        &self.program.exprs[self.program.uncast(expr)].kind
    }

    fn span(&self, expr: ExprId) -> Span {
        self.program.exprs[expr].span
    }

    /// The function that `callee` always is: one that is written there, or a constant's.
    fn function(&self, callee: ExprId) -> Option<FunctionId> {
        let value = match *self.kind(callee) {
            ExprKind::Read { variable, .. } => self.initialisers[variable]?,
            _ => callee,
        };
        match *self.kind(value) {
            ExprKind::Lambda(function) => Some(function),
            _ => None,
        }
    }

    /// A function as a message names it.
    fn name(&self, function: FunctionId) -> String {
        let name = self.program.function_name(function);
        name.map_or_else(|| "the function".to_owned(), |name| format!("`{name}`"))
    }

    /// Calls `visit` on each expression of `function`, those of inner functions left out.
    fn for_each_expr(&self, function: &'p Function, mut visit: impl FnMut(ExprId, &'p ExprKind)) {
        self.program.walk_block(&function.body, &mut |node| {
            if let Node::Expr(expr) = node {
                visit(expr, &self.program.exprs[expr].kind);
            }
        });
    }
}

fn acts(primitive: Primitive) -> bool {
    matches!(primitive.describe().effect, Effect::Writes | Effect::Interacts)
}

fn effectful(text: &Text) -> EntitySet<FunctionId> {
    let (mut callers, mut found) = (SecondaryMap::<_, Vec<_>>::new(), Vec::new());
    for (id, function) in &text.program.functions {
        text.for_each_expr(function, |_, kind| match *kind {
            ExprKind::Assign { variable, .. } if text.program.variables[variable].owner != id => {
                found.push(id)
            }
            ExprKind::Primitive { primitive, .. } if acts(primitive) => found.push(id),
            ExprKind::Call { callee, .. } => match text.function(callee) {
                Some(callee) => callers[callee].push(id),
                None => found.push(id),
            },
            _ => {}
        });
    }
    let mut effectful = EntitySet::new();
    while let Some(function) = found.pop() {
        if effectful.insert(function) {
            found.extend(&callers[function]);
        }
    }
    effectful
}
