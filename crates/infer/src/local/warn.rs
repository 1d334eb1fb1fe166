//! Warnings: casts and calls that must fail, and branches that cannot be reached.
//!
//! A warning is a claim about every run, and none is a guess. So they are read from a [`Proof`].

use castoff_core::{Conditional, Explanation, ExprId, ExprKind, Node, Statement};
use castoff_source::{Diagnostic, Span};
use castoff_types::Type;
use rustc_hash::FxHashSet;

use super::Engine;
use super::cast::Judgement;
use super::prove::Findings;
use super::stance::Proof;
use super::summary::{Job, SummaryId};
use super::walk::Event;

impl Engine<'_, Proof> {
    pub fn warnings(&mut self, findings: &Findings<Proof>) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (cast, visits) in self.visits(findings) {
            let checked = &self.program.casts[cast];
            if visits.best == Judgement::Refuted && !findings.exhausted.contains(checked.owner) {
                let Explanation { reason, help, .. } = self.obstacle(cast, &visits);
                let message = format!("this check must fail: {reason}");
                warnings.push(Diagnostic { help, ..Diagnostic::warning(checked.span, message) });
            }
        }
        self.warn_of_calls(findings, &mut warnings);
        self.warn_of_branches(findings, &mut warnings);
        warnings
    }

    /// Judges a call by its last visit, which in a loop is the most general.
    fn warn_of_calls(&mut self, findings: &Findings<Proof>, warnings: &mut Vec<Diagnostic>) {
        let mut seen = FxHashSet::default();
        for event in findings.events.iter().rev() {
            if let Event::KnownCall { call, callee, fatal } = event
                && seen.insert(call)
                && let Some(arguments) = fatal
                && self.refuses(*callee, arguments)
            {
                let name = self.program.function_name(self.summaries[*callee].function);
                let name =
                    name.map_or_else(|| "the function".to_owned(), |name| format!("`{name}`"));
                let message =
                    format!("this call must fail: a check in {name} refuses these arguments");
                warnings.push(Diagnostic::warning(self.program.exprs[*call].span, message));
            }
        }
    }

    /// Whether every way through a function ends at a cast, and none at `error` or in a loop.
    fn refuses(&mut self, summary: SummaryId, arguments: &[Type]) -> bool {
        let (function, environment) =
            (self.summaries[summary].function, self.summaries[summary].environment.clone());
        let mut job = Job::new(self.survey, function, environment);
        let refused = self.attempt(self.survey.functions[function].deep_size, |engine| {
            engine.walk_for(&mut job, arguments, |walk| walk.returns.is_empty() && !walk.may_stall)
        });
        refused == Some(Some(true))
    }

    /// Warns of each side of a conditional that was never entered, though the other was.
    fn warn_of_branches(&self, findings: &Findings<Proof>, warnings: &mut Vec<Diagnostic>) {
        let entered = findings.events.iter().filter_map(|event| match *event {
            Event::Branch { test, side } => Some((test, side)),
            _ => None,
        });
        let entered: FxHashSet<(ExprId, bool)> = entered.collect();
        let program = self.program;
        let span = |expr: ExprId| program.exprs[expr].span;
        let mut check = |test: ExprId, side: bool, place: Option<Span>| {
            let deliberate =
                matches!(program.exprs[program.uncast(test)].kind, ExprKind::Literal(_));
            if entered.contains(&(test, !side)) && !entered.contains(&(test, side)) && !deliberate {
                warnings.extend(place.map(|place| {
                    Diagnostic::warning(place, "this branch cannot be reached")
                        .with_label(span(test), format!("this is never {side}"))
                }));
            }
        };
        for function in findings.reached.iter().filter(|&one| !findings.exhausted.contains(one)) {
            program.walk_block(&program.functions[function].body, &mut |node| match node {
                Node::Statement(Statement::If { test, then, otherwise }) => {
                    check(*test, true, self.start_of(then));
                    check(*test, false, self.start_of(otherwise));
                }
                Node::Statement(Statement::Loop { test, body, .. }) => {
                    check(*test, true, self.start_of(body))
                }
                Node::Statement(_) => {}
                Node::Expr(expr) => {
                    if let ExprKind::If { test, then, otherwise, form } = program.exprs[expr].kind {
                        check(test, true, (form != Conditional::Or).then(|| span(then)));
                        check(test, false, (form != Conditional::And).then(|| span(otherwise)));
                    }
                }
            });
        }
    }

    /// The first expression of a block.
    fn start_of(&self, block: &[Statement]) -> Option<Span> {
        block.iter().find_map(|statement| match statement {
            Statement::Define(_, expr)
            | Statement::Expression(expr)
            | Statement::Return(expr)
            | Statement::If { test: expr, .. }
            | Statement::Loop { test: expr, .. } => Some(self.program.exprs[*expr].span),
            Statement::Block(inner) => self.start_of(inner),
            Statement::Break | Statement::Continue => None,
        })
    }
}
