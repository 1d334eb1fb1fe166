//! Lab 1: replacing the casts of a program's operators with a student's.
//!
//! Machine code that lacks a cast would corrupt memory. So whatever the student's cast lets through
//! and the operator cannot take is caught by a second cast, which counts as removed and is audited.

use castoff::core::{
    Cast, CastId, CastKind, Expr, ExprId, ExprKind, Facts, FunctionId, Node, Operand, Origin,
    Primitive, Program, Shape, Target,
};

pub type OperandCast = fn(&Program, Primitive, &[ExprId], usize) -> Option<Target>;

pub fn is_operator(primitive: Primitive) -> bool {
    use Primitive::*;
    let compares =
        matches!(primitive, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual);
    compares || matches!(primitive, Add | Subtract | Multiply | Divide | Remainder | Negate | Not)
}

/// Gives each of the user's operators the casts that `insert` asks for.
pub fn recast(program: &mut Program, insert: OperandCast) -> Result<Facts, String> {
    let sites = operators(program);
    // The student sees the operators with no casts at all.
    let mut bare = program.clone();
    for &(_, expr) in &sites {
        operation(&mut bare, expr).1.iter_mut().for_each(|operand| operand.cast = None);
    }

    let mut facts = Facts::default();
    for (owner, expr) in sites {
        let (operator, operands) = operation(program, expr);
        let values: Vec<ExprId> = operands.iter().map(|operand| operand.value).collect();
        for (index, &value) in values.iter().enumerate() {
            let mut operand = operation(program, expr).1[index];
            let target = match insert(&bare, operator, &values, index) {
                None => {
                    facts.removed.extend(operand.cast);
                    continue;
                }
                Some(Target::Callable) => return Err("`Callable` is for calls alone".to_owned()),
                Some(Target::LikeLeft) if index == 0 => {
                    return Err(
                        "`LikeLeft` is on an operand that has nothing on its left".to_owned()
                    );
                }
                Some(target) => target,
            };
            let kind = CastKind::Operand(operator, index as u32);
            let (span, blame) = (program.exprs[value].span, program.exprs[expr].span);
            let theirs = Cast { kind, target, span, blame, owner, promise: None };
            replace(program, &mut operand, theirs, &mut facts);
            operation(program, expr).1[index] = operand;
        }
    }
    Ok(facts)
}

fn replace(program: &mut Program, operand: &mut Operand, theirs: Cast, facts: &mut Facts) {
    let Some(ours) = operand.cast else {
        operand.cast = Some(program.casts.push(theirs));
        return;
    };
    let mut wrap = |program: &mut Program, cast: CastId| {
        let (kind, span) = (ExprKind::Cast { value: operand.value, cast }, theirs.span);
        operand.value = program.exprs.push(Expr { kind, span });
    };
    match (&theirs.target, program.casts[ours].target.clone()) {
        (Target::Shape(given), Target::Shape(needed)) => {
            let (given, needed) = (given.kinds, needed.kinds);
            program.casts[ours].target = Target::Shape(Shape::of(given & needed));
            if !given.within(needed) {
                let target = Target::Shape(Shape::of(!given | needed));
                let audited = program.casts.push(Cast { target, ..theirs.clone() });
                facts.removed.insert(audited);
                wrap(program, audited);
            }
        }
        // This is the last operand, so a cast around it runs at the right time.
        (Target::Shape(_), target) => {
            let audited = program.casts.push(Cast { target, ..theirs.clone() });
            facts.removed.insert(audited);
            wrap(program, ours);
            operand.cast = Some(audited);
            program.casts[ours] = theirs;
        }
        _ => program.casts[ours] = theirs,
    }
}

/// Each application of an operator in the user's code, and the function that holds it.
fn operators(program: &Program) -> Vec<(FunctionId, ExprId)> {
    let mut found = Vec::new();
    for (id, function) in
        program.functions.iter().filter(|(_, function)| function.origin == Origin::User)
    {
        program.walk_block(&function.body, &mut |node| {
            if let Node::Expr(expr) = node
                && matches!(program.exprs[expr].kind, ExprKind::Primitive { primitive, .. } if is_operator(primitive))
            {
                found.push((id, expr));
            }
        });
    }
    found
}

fn operation(program: &mut Program, expr: ExprId) -> (Primitive, &mut [Operand]) {
    match &mut program.exprs[expr].kind {
        ExprKind::Primitive { primitive, operands } => (*primitive, operands),
        _ => unreachable!("every site is an operator"),
    }
}
