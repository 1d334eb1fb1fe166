//! Lab 3: the walk of [`flow`](crate::flow), with a student's reading of each condition.

use castoff_core::{ExprId, Facts, Program};

use crate::flow::{Context, Rules, Scope, Walk};

/// What the lab asks for: what is known once a condition has had an outcome.
pub type Narrow = fn(&Context<'_>, ExprId, bool, Scope) -> Option<Scope>;

struct Narrowing<'a>(&'a Context<'a>, Narrow);

impl Rules for Narrowing<'_> {
    fn narrow(&self, test: ExprId, outcome: bool, scope: Scope) -> Option<Scope> {
        (self.1)(self.0, test, outcome, scope)
    }
}

/// The casts that cannot fail, if `narrow` is right.
pub fn analyse(program: &Program, narrow: Narrow) -> Facts {
    let context = Context::new(program);
    Walk::new(&context, &Narrowing(&context, narrow)).program().facts()
}
