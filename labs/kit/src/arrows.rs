//! Lab 4: the walk of [`flow`](crate::flow), with a student's type for each top-level function.
//!
//! A body is walked once for each arrow, and a call yields what the arrows say. The walk narrows
//! nothing: within one arrow, a test of a parameter has only one outcome.

use std::fmt;

use castoff_core::{ExprKind, Facts, FunctionId, Kinds, Node, Program};
use rustc_hash::FxHashMap;

use crate::flow::{Context, Rules, Scope, Walk};

/// The claim that a call with arguments of these kinds returns, if at all, one of those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrow {
    /// The kinds of each argument.
    pub parameters: Vec<Kinds>,
    /// The kinds of the result.
    pub result: Kinds,
}

/// What the lab asks for first: the arrows of a function. They must cover every list of arguments.
pub type Infer = fn(&Function<'_>) -> Vec<Arrow>;
/// What it asks for second: what a function with these arrows returns for these arguments.
pub type Apply = fn(&[Arrow], &[Kinds]) -> Kinds;

/// A function whose type is wanted.
pub struct Function<'a> {
    id: FunctionId,
    context: &'a Context<'a>,
    earlier: &'a Typing,
}

/// That a body asks whether a parameter has one of some kinds.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    /// The index of the parameter.
    pub parameter: usize,
    /// The kinds for which the answer is true.
    pub kinds: Kinds,
}

impl Function<'_> {
    /// How many parameters it has.
    pub fn arity(&self) -> usize {
        self.context.program.functions[self.id].parameters.len()
    }

    /// Each test, such as `is_number(x)`, that its body applies to a parameter.
    pub fn tests(&self) -> Vec<Test> {
        let function = &self.context.program.functions[self.id];
        let mut tests = Vec::new();
        self.context.program.walk_block(&function.body, &mut |node| {
            if let Node::Expr(expr) = node
                && let ExprKind::Primitive { primitive, operands } =
                    &self.context.program.exprs[expr].kind
                && let Some(kinds) = primitive.tested_kinds()
                && let ExprKind::Read { variable, .. } = *self.context.form(operands[0].value)
                && let Some(parameter) =
                    function.parameters.iter().position(|p| p.variable == variable)
            {
                tests.push(Test { parameter, kinds });
            }
        });
        tests
    }

    /// What its body returns for these arguments, if its calls of itself have the arrows `assumed`.
    pub fn result(&self, arguments: &[Kinds], assumed: &[Arrow]) -> Kinds {
        let mut typing = self.earlier.clone();
        typing.arrows.insert(self.id, assumed.to_vec());
        Walk::new(self.context, &typing).function(self.id, arguments, Scope::default())
    }
}

/// The arrows of the user's top-level functions.
#[derive(Clone)]
pub struct Typing {
    arrows: FxHashMap<FunctionId, Vec<Arrow>>,
    apply: Apply,
}

impl Typing {
    /// Infers the types in order, so that each function can use those before it.
    pub fn of(context: &Context<'_>, infer: Infer, apply: Apply) -> Self {
        let mut typing = Self { arrows: FxHashMap::default(), apply };
        for (_, value) in context.program.top_level() {
            if let ExprKind::Lambda(id) = *context.form(value)
                && !context.program.is_library(id)
            {
                let arrows = infer(&Function { id, context, earlier: &typing });
                typing.arrows.insert(id, arrows);
            }
        }
        typing
    }

    /// The arrows of a function, if it is one of those.
    pub fn arrows(&self, function: FunctionId) -> Option<&[Arrow]> {
        self.arrows.get(&function).map(Vec::as_slice)
    }
}

impl Rules for Typing {
    fn result(&self, function: FunctionId, arguments: &[Kinds]) -> Kinds {
        self.arrows(function).map_or(Kinds::all(), |arrows| (self.apply)(arrows, arguments))
    }

    fn entries(&self, function: FunctionId) -> Option<Vec<Vec<Kinds>>> {
        Some(self.arrows(function)?.iter().map(|arrow| arrow.parameters.clone()).collect())
    }
}

/// The casts that cannot fail, if `infer` and `apply` are right.
pub fn analyse(program: &Program, infer: Infer, apply: Apply) -> Facts {
    let context = Context::new(program);
    Walk::new(&context, &Typing::of(&context, infer, apply)).program().facts()
}

impl fmt::Display for Arrow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |kinds: Kinds| {
            let is_most = kinds.bits().count_ones() > (!kinds).bits().count_ones();
            if is_most && !kinds.is_all() { format!("Not<{}>", !kinds) } else { kinds.to_string() }
        };
        let parameters: Vec<_> = self.parameters.iter().map(|&kinds| name(kinds)).collect();
        write!(f, "({}) => {}", parameters.join(", "), name(self.result))
    }
}
