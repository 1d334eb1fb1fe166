//! Holding what `check` warns of against a run.
//!
//! A warning says that a run never takes some branch, or that none which gets to some place ends
//! normally. A call of `error` is planted at each such place, and must not change what the program
//! does.

use std::sync::Arc;

use castoff::core::{
    CastKind, Conditional, Expr, ExprId, ExprKind, Facts, Literal, Operand, Primitive, Program,
    Statement,
};
use castoff::source::{Diagnostic, Span};
use castoff::{Analysed, Analysis, Checked, Detail, ErrorKind, Options};

use crate::{Case, Fault, Finding, Outcome, without_panic};

/// What a warning says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    /// The test at this place never gives this answer.
    Never(Span, bool),
    /// No run that gets to this place ends normally.
    Fatal(Span),
}

impl Claim {
    fn of(warning: &Diagnostic) -> Option<Self> {
        let (span, message) = (warning.span?, &warning.message);
        if message.contains("must fail") || message.contains("can never return") {
            return Some(Self::Fatal(span));
        }
        let labels = warning.labels.iter().map(|label| (label.span, &label.message));
        let claim = labels.chain([(span, message)]).find_map(|(test, text)| {
            let says = |words: &str, answer: bool| text.contains(&format!("is {words} {answer}"));
            let never =
                [true, false].into_iter().find(|&it| says("never", it) || says("always", !it));
            Some(Self::Never(test, never?))
        });
        message.contains("cannot be reached").then(|| claim.expect("it points at the test"))
    }

    /// Makes the program fail wherever the claim is false.
    fn plant(self, program: &mut Program) {
        let (Self::Never(span, _) | Self::Fatal(span)) = self;
        let here = program.exprs.iter().filter(|(_, expr)| expr.span == span);
        let here = here.filter(|(_, expr)| match (self, &expr.kind) {
            (Self::Never(..), kind) => matches!(*kind, ExprKind::Cast { cast, .. }
                if program.casts[cast].kind == CastKind::Condition),
            (Self::Fatal(_), kind) => !matches!(kind, ExprKind::Lambda(_)),
        });
        for expr in here.map(|(id, _)| id).collect::<Vec<_>>() {
            let (old, trap) =
                (program.exprs.push(program.exprs[expr].clone()), trap(program, span));
            let mut answer =
                |answer| push(program, ExprKind::Literal(Literal::Boolean(answer)), span);
            let [test, then, otherwise] = match self {
                Self::Never(_, true) => [old, trap, answer(false)],
                Self::Never(_, false) => [old, answer(true), trap],
                Self::Fatal(_) => [answer(true), trap, old],
            };
            program.exprs[expr].kind =
                ExprKind::If { test, then, otherwise, form: Conditional::Ternary };
        }
        let is_here = |name| self == Self::Fatal(program.variables[name].span);
        let mut functions = program.functions.iter();
        let entered =
            functions.find(|(_, it)| it.parameters.iter().any(|one| is_here(one.variable)));
        if let Some((function, _)) = entered {
            let trap = Statement::Expression(trap(program, span));
            program.functions[function].body.insert(0, trap);
        }
    }
}

fn push(program: &mut Program, kind: ExprKind, span: Span) -> ExprId {
    program.exprs.push(Expr { kind, span })
}

fn trap(program: &mut Program, span: Span) -> ExprId {
    let value = push(program, ExprKind::Literal(Literal::Null), span);
    let operands = vec![Operand { value, cast: None }];
    push(program, ExprKind::Primitive { primitive: Primitive::Error, operands }, span)
}

/// Checks that a run of the program bears out what each of `analyses` warns of, and says how many
/// different warnings it could have refuted.
pub fn check_warnings(case: &Case, analyses: &[&dyn Analysis]) -> Result<usize, Finding> {
    without_panic(|| {
        let Ok(checked) = case.check().or_else(|_| case.erased().check()) else { return Ok(0) };
        let (options, sources) = (case.options(), &checked.sources);
        let copy = || Checked { sources: Arc::clone(sources), program: checked.program.clone() };
        let run = |checked| {
            Outcome::of(&Analysed { checked, facts: Facts::default() }.optimise(&options))
        };
        let (standard, mut tried) = (run(copy()), Vec::new());
        for &analysis in analyses.iter().filter(|_| !standard.is(ErrorKind::Exhausted)) {
            let reporting = Options { analysis, detail: Detail::Report, ..options.clone() };
            for warning in &copy().analyse(&reporting).facts.report.warnings {
                let claim = Claim::of(warning).filter(|claim| !tried.contains(claim));
                let Some(claim) =
                    claim.filter(|it| standard.exit == 0 || matches!(it, Claim::Never(..)))
                else {
                    continue;
                };
                tried.push(claim);
                let mut planted = copy();
                claim.plant(&mut planted.program);
                if run(planted) != standard {
                    let detail =
                        format!("--analysis {}: {}", analysis.name(), warning.short(sources));
                    return Err(Finding { fault: Fault::Warning, detail });
                }
            }
        }
        Ok(tried.len())
    })
}
