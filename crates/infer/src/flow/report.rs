//! What the solution has to tell people: why each cast stays or goes, and what must go wrong.

use castoff_core::role::Role;
use castoff_core::{
    CastId, Explanation, ExprId, ExprKind, Kinds, Node, Origin, Program, Report, Statement, Target,
};
use castoff_source::{Diagnostic, Span};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::contour::{ContourId, Event};
use super::origin::Origins;
use super::solver::Solver;
use super::value::Value;
use crate::bounds::Doubt;
use crate::report::words::in_words;
use crate::report::{self, Arrivals, Casts, Subject};

/// How many constants are looked through to see that a test does not depend on any argument.
const DEEPEST_DEFINITION: usize = 4;

/// The values that may fail a cast in one contour.
type Failure = (ContourId, Value);

/// The report on a solution. A cast in `removed` is no error, whichever analysis proved it.
pub fn of(solver: &Solver, live: &[ContourId], removed: &EntitySet<CastId>) -> Report {
    let mut reaching = SecondaryMap::<CastId, (Kinds, Vec<Failure>)>::new();
    for &id in live {
        for &event in &solver.contours[id].events {
            if let Event::Check { cast, passing, failing } = event {
                let failing = failing.inhabited().filter(|_| !removed.contains(cast));
                reaching[cast].0 |= solver.heap.values.kinds(passing);
                reaching[cast].1.extend(failing.map(|value| (id, value)));
            }
        }
    }
    let mut reporter = Reporter {
        program: solver.program,
        solver,
        casts: Casts::of(solver.program),
        origins: Origins::new(solver, live),
        fatal: solver.unfinished.and_then(|statement| fatal_cast(solver, statement)),
        report: Report::default(),
        blamed: FxHashSet::default(),
    };
    for cast in solver.program.casts.keys() {
        reporter.explain(cast, reaching[cast].0, &reaching[cast].1);
    }
    reporter.warn_of_dead_branches();
    let mut report = reporter.report;
    report.errors.sort_by_key(|error| error.span);
    report.warnings.sort_by_key(|warning| warning.span);
    report
}

/// The one cast at which a contour that never returns can end, with the contours where it does.
///
/// That only bad values reach a cast is not enough for a warning, as perhaps no run gets there.
fn fatal_cast(solver: &Solver, start: ContourId) -> Option<(CastId, Vec<ContourId>)> {
    let (mut pending, mut seen) = (vec![start], FxHashSet::default());
    let mut dead_ends = Vec::new();
    while let Some(id) = pending.pop() {
        for &event in &solver.contours[id].events {
            match event {
                Event::Raise => return None,
                Event::Check { cast, passing, .. } if passing.is_never() => {
                    dead_ends.push((cast, id))
                }
                Event::Call(_, callee)
                    if solver.heap.solution(solver.contours[callee].result).is_never()
                        && seen.insert(callee) =>
                {
                    pending.push(callee);
                }
                _ => {}
            }
        }
    }
    let (casts, contours): (Vec<_>, Vec<_>) = dead_ends.into_iter().unzip();
    casts
        .first()
        .filter(|&first| casts.iter().all(|cast| cast == first))
        .map(|&cast| (cast, contours))
}

struct Reporter<'s, 'p> {
    program: &'p Program,
    solver: &'s Solver<'p>,
    casts: Casts<'p>,
    origins: Origins<'s, 'p>,
    fatal: Option<(CastId, Vec<ContourId>)>,
    report: Report,
    /// The user's calls into the library that already have an error.
    blamed: FxHashSet<ExprId>,
}

impl Reporter<'_, '_> {
    /// Explains a cast, and complains of it if it stays. One in the library is blamed on each of
    /// the user's calls that lead to it.
    fn explain(&mut self, cast: CastId, passing: Kinds, failures: &[Failure]) {
        let mut explanation = self.casts.explain(cast, self.arrivals(passing, failures));
        if let Some(&failure) = failures.first() {
            if self.solver.is_coarse(failure.0) {
                explanation.reason += ", and the budget for telling calls apart ran out";
            }
            explanation.source = self.source(cast, failure);
            self.blame_element(&mut explanation, cast, failures);
            if !self.program.is_library(self.program.casts[cast].owner) {
                self.complain(cast, None, passing, failures);
            } else {
                for &failure in failures {
                    let call = self.origins.users_call(failure.0).map(|point| point.1);
                    if call.is_some_and(|call| self.blamed.insert(call)) {
                        self.complain(cast, call, passing, &[failure]);
                    }
                }
            }
        }
        self.report.explanations.insert(cast, explanation);
    }

    fn arrivals(&self, passing: Kinds, failures: &[Failure]) -> Arrivals {
        let values = &self.solver.heap.values;
        let atoms = failures.iter().flat_map(|failure| values.atoms(failure.1));
        let mut counts = atoms
            .filter_map(|&atom| values.atom(atom).function())
            .map(|function| self.program.functions[function].parameters.len());
        let arity = counts.next().filter(|&first| counts.all(|count| count == first));
        Arrivals { passing, failing: failures.iter().map(|it| values.kinds(it.1)).collect(), arity }
    }

    fn source(&self, cast: CastId, (contour, value): Failure) -> Option<Span> {
        let kinds = self.solver.heap.values.kinds(value);
        let source = self.origins.source(contour, self.casts.subjects[cast]?, kinds);
        source.filter(|&source| source != self.program.casts[cast].span)
    }

    /// If a cast may get `undefined` for want of an element, says why that may be missing. For a
    /// hole, the source is the write that may make it.
    fn blame_element(&self, why: &mut Explanation, cast: CastId, failures: &[Failure]) {
        const PAST_END: &str = "the index may be past the end";
        let Some(subject) = self.casts.subjects[cast] else { return };
        let mut undefined = failures.iter().filter(|it| it.1.plain.contains(Kinds::UNDEFINED));
        let found = undefined.find_map(|failure| self.origins.doubtful_read(failure.0, subject));
        let Some((read, Doubt { past_end, gap })) = found else { return };
        let cause = match (past_end, gap) {
            (true, Some(_)) => format!("{PAST_END}, and {}", Explanation::HOLE),
            (false, Some(_)) => Explanation::HOLE.to_owned(),
            (_, None) => PAST_END.to_owned(),
        };
        why.reason = format!("{}: {cause}", why.reason);
        why.help = Some(match gap {
            Some(_) => {
                "a write beyond the end leaves holes, so fill the array in order first".into()
            }
            None => "test the index against `array_length` first".into(),
        });
        let source = self.program.exprs[gap.unwrap_or(read)].span;
        why.source = Some(source).filter(|&source| source != self.program.casts[cast].span);
    }

    /// Reports a kept cast as an error, and as a warning too if it must fail.
    fn complain(
        &mut self,
        cast: CastId,
        call: Option<ExprId>,
        passing: Kinds,
        failures: &[Failure],
    ) {
        let is_fatal = self.fatal.as_ref().is_some_and(|(fatal, contours)| {
            *fatal == cast && failures.iter().any(|failure| contours.contains(&failure.0))
        });
        let is_sum = self.program.casts[cast].target == Target::LikeLeft;
        let is_written = match self.casts.subjects[cast] {
            _ if is_sum => false,
            Some(Subject::Expr(expr) | Subject::Callee { callee: expr, .. }) => {
                self.has_fixed_kind(expr, DEEPEST_DEFINITION)
            }
            _ => false,
        };
        let is_certain = match call {
            Some(call) => {
                let is_written = matches!(&self.program.exprs[call].kind, ExprKind::Call { arguments, .. }
                    if arguments.iter().all(|it| self.has_fixed_kind(it.value, DEEPEST_DEFINITION)));
                let stops = fatal_cast(self.solver, failures[0].0).is_some_and(|it| it.0 == cast);
                (is_fatal || is_written && stops) && self.origins.kinds_anywhere(call).is_empty()
            }
            None => passing.is_empty() && (is_fatal || is_written),
        };
        let arrivals = self.arrivals(passing, failures);
        let kinds_of = |argument| self.origins.kinds_anywhere(argument);
        let mut why = Explanation {
            reason: match call {
                Some(call) => self.casts.complaint_at(call, kinds_of, cast, arrivals, is_certain),
                None => self.casts.complaint(cast, arrivals, is_certain),
            },
            source: self.source(cast, failures[0]),
            help: self.casts.explain(cast, arrivals).help.filter(|_| !is_certain || is_sum),
        };
        // The library works on numbers. So no string will help, and one on the left is the fault.
        if let Some(left) = call.and(self.casts.other_side(cast, arrivals)) {
            why.help = None;
            why.source = why.source.filter(|_| left == Kinds::NUMBER);
        }
        if !is_certain {
            self.blame_element(&mut why, cast, failures);
        }
        let span = call.map_or(self.program.casts[cast].span, |call| self.program.exprs[call].span);
        let error = report::kept(self.program, cast, span, why);
        if is_certain {
            let warning = Diagnostic::warning(span, format!("this must fail: {}", error.message));
            self.report.warnings.push(Diagnostic {
                labels: error.labels.clone(),
                help: error.help.clone(),
                ..warning
            });
        }
        self.report.errors.push(error);
    }

    /// Warns of type tests that always give the same answer, whatever the arguments are.
    fn warn_of_dead_branches(&mut self) {
        let program = self.program;
        for function in program.functions.values().filter(|f| f.origin == Origin::User) {
            program.walk_block(&function.body, &mut |node| match node {
                Node::Statement(&Statement::If { test, .. }) => self.warn_if_decided(test),
                Node::Expr(it) if let ExprKind::If { test, .. } = program.exprs[it].kind => {
                    self.warn_if_decided(test)
                }
                _ => {}
            });
        }
    }

    fn warn_if_decided(&mut self, test: ExprId) {
        let answer = match self.origins.kinds_anywhere(test) {
            Kinds::TRUE => true,
            Kinds::FALSE => false,
            _ => return,
        };
        let ExprKind::Primitive { primitive, operands } = self.program.form(test) else {
            return;
        };
        if primitive.describe().role == Role::Test
            && self.has_fixed_kind(operands[0].value, DEEPEST_DEFINITION)
        {
            let span = self.program.exprs[test].span;
            let message = format!("this test is always {answer}, so a branch cannot be reached");
            let kinds = in_words(self.origins.kinds_anywhere(operands[0].value));
            let note = format!("the tested value is always {kinds}");
            self.report.warnings.push(Diagnostic::warning(span, message).with_note(note));
        }
    }

    /// Whether the text alone fixes the kind of an expression.
    fn has_fixed_kind(&self, expr: ExprId, depth: usize) -> bool {
        match *self.program.form(expr) {
            ExprKind::Literal(_) | ExprKind::Lambda(_) => true,
            ExprKind::Primitive { primitive, .. } => {
                let result = primitive.describe().result;
                result.bits().is_power_of_two() || result == Kinds::BOOLEAN
            }
            ExprKind::Read { variable, .. } if depth > 0 => {
                let value = self.solver.layout.survey.value_of(variable);
                value.is_some_and(|value| self.has_fixed_kind(value, depth - 1))
            }
            _ => false,
        }
    }
}
