//! What is known of names and of results before any walk.
//!
//! The invariant is that an annotation counts only through its casts. So a name has a type if each value
//! that it is ever given meets a cast to that type, and a function's result is known if each does.
//!
//! ```js
//! let p: Point = pair(1, 2);                // p always holds a value that has passed Point
//! const first = (p: Point) => head(p);      // its results meet no cast
//! const wrong = why => error(why);          // wrong has none
//! ```

use castoff_core::survey::Survey;
use castoff_core::{
    CastId, CastKind, ExprId, ExprKind, FunctionId, Kinds, Primitive, Program, Statement, VarId,
    World, deep,
};
use cranelift_entity::SecondaryMap;

use super::table::{Table, TypeId};
use super::value::{Passage, Value};

pub struct Declarations {
    /// The type that every value of a name has passed.
    pub names: SecondaryMap<VarId, Option<TypeId>>,
    /// What each function returns, unless some result of it has no cast.
    pub results: SecondaryMap<FunctionId, Option<Value>>,
}

impl Declarations {
    pub fn of(program: &Program, survey: &Survey, table: &Table) -> Self {
        let of_cast = |cast: CastId| type_of(program, table, cast);
        let of_expr = |expr: ExprId| match program.exprs[expr].kind {
            ExprKind::Cast { cast, .. } => of_cast(cast),
            _ => None,
        };
        let (mut names, mut results) = (SecondaryMap::new(), SecondaryMap::new());
        for (id, function) in &program.functions {
            for parameter in &function.parameters {
                names[parameter.variable] = parameter.cast.and_then(of_cast);
            }
            results[id] = result_of(program, survey, table, id);
        }
        for (id, variable) in &program.variables {
            let uses = &survey.variables[id];
            let first = uses.initialiser.map_or(names[id], of_expr);
            // A later input may declare the name again, with another type.
            let may_be_replaced = program.world == World::Open && variable.global.is_some();
            let is_kept = uses.assignments.iter().all(|&value| of_expr(value) == first);
            names[id] = first.filter(|_| is_kept && !may_be_replaced);
        }
        Self { names, results }
    }
}

/// The type that a cast checks in full, if it does.
pub fn type_of(program: &Program, table: &Table, cast: CastId) -> Option<TypeId> {
    let cast = &program.casts[cast];
    cast.promise.filter(|_| deep::has_blame(program, cast)).map(|it| table.id(it.annotation))
}

fn result_of(program: &Program, survey: &Survey, table: &Table, id: FunctionId) -> Option<Value> {
    let mut result = Value::default();
    if may_go_on(&program.functions[id].body, program) {
        result.unknown = Kinds::UNDEFINED;
    }
    let mut returned = survey.functions[id].returned.clone();
    while let Some(expr) = returned.pop() {
        match program.exprs[expr].kind {
            ExprKind::If { then, otherwise, .. } => returned.extend([then, otherwise]),
            ExprKind::Cast { cast, .. } if program.casts[cast].kind != CastKind::Read => {
                let ty = type_of(program, table, cast)?;
                result = result.or(table.passed(Passage { ty, is_direct: true }));
            }
            ExprKind::Call { callee, .. } if survey.named_by(program, callee) == Some(id) => {}
            ExprKind::Primitive { primitive: Primitive::Error, .. } => {}
            _ => return None,
        }
    }
    Some(result)
}

/// Whether a run may get past the end of a block.
fn may_go_on(block: &[Statement], program: &Program) -> bool {
    block.iter().rev().all(|statement| match statement {
        Statement::Return(_) | Statement::Break | Statement::Continue => false,
        Statement::Block(body) => may_go_on(body, program),
        Statement::If { then, otherwise, .. } => {
            may_go_on(then, program) || may_go_on(otherwise, program)
        }
        &Statement::Expression(expr) => !matches!(
            program.exprs[expr].kind,
            ExprKind::Primitive { primitive: Primitive::Error, .. }
        ),
        Statement::Define(..) | Statement::Loop { .. } => true,
    })
}
