//! What the solution has to tell people: why each cast stays or goes, and what must go wrong.

use castoff_core::{
    CastId, Explanation, ExprId, ExprKind, Kinds, Literal, Node, Origin, Primitive, Program,
    Report, Shape, Statement, Target, World,
};
use castoff_source::Diagnostic;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::contour::{ContourId, Event};
use super::origin::{Origins, Subject};
use super::solver::Solver;
use super::value::Value;
use super::words::{alternatives, checker, counted, in_words, words};

/// How many constants are looked through to see that a test does not depend on any argument.
const DEEPEST_DEFINITION: usize = 4;

/// What reaches one cast, in all contours.
#[derive(Clone, Default)]
struct Arrivals {
    passing: Kinds,
    failing: Kinds,
    /// The contours in which it may fail.
    failures: Vec<Failure>,
}

/// The values that may fail a cast in one contour.
#[derive(Clone, Copy)]
struct Failure {
    contour: ContourId,
    value: Value,
    /// Whether no value passes there.
    is_total: bool,
}

/// The report of an analysis that proved nothing.
pub fn unproved(program: &Program, removed: &EntitySet<CastId>) -> Report {
    let reason = match program.world {
        World::Open => "later input may call or change anything",
        World::Closed => "the analysis ran out of its budget of steps",
    };
    let explanation = Explanation { reason: reason.to_owned(), ..Explanation::default() };
    let any_kept = program.casts.keys().any(|cast| !removed.contains(cast));
    Report {
        explanations: program.casts.keys().map(|cast| (cast, explanation.clone())).collect(),
        errors: Vec::from_iter(
            any_kept.then(|| Diagnostic::error(None, format!("casts are kept, because {reason}"))),
        ),
        ..Report::default()
    }
}

/// The report on a solution. A cast in `removed` is no error, whichever analysis proved it.
pub fn of(solver: &Solver, removed: &EntitySet<CastId>) -> Report {
    let live = &solver.live_contours();
    let mut arrivals = SecondaryMap::<CastId, Arrivals>::new();
    for &id in live {
        for &event in &solver.contours[id].events {
            if let Event::Check { cast, passing, failing } = event {
                let failing = if removed.contains(cast) { Value::NEVER } else { failing };
                arrivals[cast].passing |= passing;
                arrivals[cast].failing |= solver.heap.values.kinds(failing);
                let failure = |value| Failure { contour: id, value, is_total: passing.is_empty() };
                arrivals[cast].failures.extend(failing.inhabited().map(failure));
            }
        }
    }
    let mut reporter = Reporter {
        program: solver.program,
        solver,
        origins: Origins::new(solver, live),
        report: Report::default(),
        blamed: FxHashSet::default(),
    };
    for cast in solver.program.casts.keys() {
        let explanation = reporter.explain(cast, &arrivals[cast]);
        reporter.report.explanations.insert(cast, explanation);
    }
    reporter.warn_of_dead_branches();
    let mut report = reporter.report;
    report.errors.sort_by_key(|error| error.span);
    report.warnings.sort_by_key(|warning| warning.span);
    report
}

struct Reporter<'s, 'p> {
    program: &'p Program,
    solver: &'s Solver<'p>,
    origins: Origins<'s, 'p>,
    report: Report,
    /// The user's calls into the library that already have an error.
    blamed: FxHashSet<ExprId>,
}

impl Reporter<'_, '_> {
    fn explain(&mut self, cast: CastId, arrivals: &Arrivals) -> Explanation {
        let Some(&Failure { contour, value: failing, .. }) = arrivals.failures.first() else {
            let reason = if arrivals.passing.is_empty() {
                "no run reaches it".to_owned()
            } else if self.program.casts[cast].target == Target::Callable {
                "every function that reaches it takes these arguments".to_owned()
            } else {
                format!("only {} reaches it", in_words(arrivals.passing))
            };
            return Explanation { reason, ..Explanation::default() };
        };
        let offender = self.offender(cast, arrivals);
        let certain = arrivals.passing.is_empty();
        let mut reason = format!("{offender} {} it", if certain { "reaches" } else { "may reach" });
        if self.solver.precision.unrollings == 0 || self.solver.contours[contour].crowded {
            reason += ", and the budget for telling calls apart ran out";
        }
        let kinds = self.solver.heap.values.kinds(failing);
        let source = self.origins.source(contour, cast, kinds);
        let source = source.filter(|&source| source != self.program.casts[cast].span);
        let explanation = Explanation { reason, source, help: Some(self.help(cast, arrivals)) };
        self.complain(cast, arrivals, &offender, &explanation);
        explanation
    }

    /// Reports a kept cast as an error, and as a warning too if it must fail. A cast in the library
    /// is blamed on each of the user's calls that lead to it.
    fn complain(&mut self, id: CastId, arrivals: &Arrivals, offender: &str, why: &Explanation) {
        let cast = &self.program.casts[id];
        let needs = format!("{} needs {}", checker(cast.kind), self.expectation(id));
        let verb = |certain| if certain { "gets" } else { "may get" };
        let mut complaints = Vec::new();
        if self.program.functions[cast.owner].origin == Origin::User {
            let certain = arrivals.failures.iter().all(|failure| self.is_certain(id, failure))
                && arrivals.passing.is_empty();
            let message = format!("{needs}, but {} {offender}", verb(certain));
            complaints.push((cast.span, message, why.source, certain));
        } else {
            for failure in &arrivals.failures {
                let Some((_, call)) = self.origins.users_call(failure.contour) else { continue };
                if self.blamed.insert(call) {
                    let certain = self.is_certain(id, failure)
                        && self.origins.kinds_anywhere(call).is_empty();
                    let failing = self.solver.heap.values.kinds(failure.value);
                    let here = Arrivals { failing, failures: vec![*failure], ..*arrivals };
                    let offender = self.offender(id, &here);
                    let message =
                        format!("in this call, {needs}, but {} {offender}", verb(certain));
                    let source = self.origins.source(failure.contour, id, failing);
                    complaints.push((self.program.exprs[call].span, message, source, certain));
                }
            }
        }
        for (span, message, source, certain) in complaints {
            let help = why.help.clone().filter(|_| !certain);
            let mut error = Diagnostic { help, ..Diagnostic::error(span, message) };
            if let Some(source) = source.filter(|&source| source != span) {
                error = error.with_label(source, "the value comes from here");
            }
            if let Some(promise) = cast.promise {
                error = error.with_label(promise.span, "this annotation asks for the check");
            }
            if certain {
                let warning =
                    Diagnostic::warning(span, format!("this must fail: {}", error.message));
                self.report.warnings.push(Diagnostic { labels: error.labels.clone(), ..warning });
            }
            self.report.errors.push(error);
        }
    }

    /// Whether a failure is more than what is left of a union that is too wide. Such a remainder
    /// often falls into a last `else` that no run takes, where a warning would be noise.
    fn is_certain(&self, cast: CastId, failure: &Failure) -> bool {
        let is_exact = |&value: &Value| {
            let kinds = self.solver.heap.values.kinds(value);
            kinds.bits().is_power_of_two() || kinds == Kinds::BOOLEAN
        };
        let is_written = matches!(self.origins.subject(cast),
            Some(Subject::Expr(expr)) if self.has_fixed_kind(expr, DEEPEST_DEFINITION));
        let caller = self.origins.users_call(failure.contour).map(|call| call.0);
        let contours = std::iter::once(failure.contour).chain(caller);
        let mut inputs = contours.flat_map(|contour| &self.solver.contours[contour].inputs);
        failure.is_total && (is_written || is_exact(&failure.value) && inputs.all(is_exact))
    }

    fn offender(&self, cast: CastId, arrivals: &Arrivals) -> String {
        let doubtful = |kinds: Kinds, words: &str| {
            let others = arrivals.failing - kinds;
            match (arrivals.failing.intersects(kinds), others.is_empty()) {
                (false, _) => in_words(others),
                (true, true) => words.to_owned(),
                (true, false) => format!("{}, or {words}", in_words(others)),
            }
        };
        match &self.program.casts[cast].target {
            Target::Callable => doubtful(Kinds::FUNCTION, &self.wrong_arity(arrivals)),
            Target::Shape(Shape { pairs: true, .. }) => {
                doubtful(Kinds::INDEXABLE, "an array whose length is not two")
            }
            Target::Shape(shape) => {
                let listed = shape.possible_kinds() - shape.kinds;
                doubtful(listed, &format!("{} that is not listed", in_words(listed)))
            }
            Target::LikeLeft if arrivals.failing.intersects(arrivals.passing) => {
                doubtful(Kinds::ADDABLE, "a number on one side and a string on the other")
            }
            Target::LikeLeft => in_words(arrivals.failing),
        }
    }

    /// The functions that fail a cast on a callee.
    fn wrong_arity(&self, arrivals: &Arrivals) -> String {
        let values = &self.solver.heap.values;
        let atoms = arrivals.failures.iter().flat_map(|failure| values.atoms(failure.value));
        let mut counts = atoms
            .filter_map(|&atom| values.atom(atom).function())
            .map(|function| self.program.functions[function].parameters.len());
        match counts.next().filter(|&first| counts.all(|count| count == first)) {
            Some(count) => format!("a function of {}", counted(count, "parameter")),
            None => "a function that takes another number of arguments".to_owned(),
        }
    }

    fn expectation(&self, cast: CastId) -> String {
        match &self.program.casts[cast].target {
            Target::Callable => match self.origins.argument_count(cast) {
                Some(count) => format!("a function that takes {}", counted(count, "argument")),
                None => "a function that takes these arguments".to_owned(),
            },
            Target::LikeLeft => "two numbers or two strings".to_owned(),
            Target::Shape(shape) => {
                let mut parts = words(shape.kinds);
                parts.extend(shape.pairs.then(|| "a pair".to_owned()));
                parts.extend(shape.literals.iter().map(|literal| match *literal {
                    Literal::String(string) => format!("{:?}", self.program.strings.text(string)),
                    Literal::Number(number) => number.to_string(),
                    other => in_words(other.kind()),
                }));
                alternatives(&parts)
            }
        }
    }

    fn help(&self, cast: CastId, arrivals: &Arrivals) -> String {
        if arrivals.passing.is_empty() {
            return format!("give it {}", self.expectation(cast));
        }
        let reads_element = match self.origins.subject(cast) {
            Some(Subject::Expr(expr)) => matches!(
                self.program.exprs[expr].kind,
                ExprKind::Primitive { primitive: Primitive::ArrayGet, .. }
            ),
            _ => false,
        };
        if reads_element && arrivals.failing == Kinds::UNDEFINED {
            return "an index may be past the end, so test the element with `is_undefined`".into();
        }
        let tests = |kinds: Kinds| {
            let mut tests = Primitive::all();
            let test = tests.find(|test| test.tested_kinds().is_some_and(|all| kinds.within(all)));
            test.map(|test| test.describe().name)
        };
        let test = match &self.program.casts[cast].target {
            _ if arrivals.failing.intersects(arrivals.passing) => None,
            Target::Shape(Shape { pairs: true, .. }) => Some("is_pair"),
            _ => tests(arrivals.passing).or_else(|| tests(arrivals.failing)),
        };
        match test {
            Some(test) => format!("test the value with `{test}` first"),
            None => format!("let nothing but {} flow here", self.expectation(cast)),
        }
    }

    /// Warns of type tests that always give the same answer, whatever the arguments are.
    fn warn_of_dead_branches(&mut self) {
        let program = self.program;
        for function in program.functions.values().filter(|f| f.origin == Origin::User) {
            program.walk_block(&function.body, &mut |node| match node {
                Node::Statement(&Statement::If { test, .. }) => self.warn_if_decided(test),
                Node::Statement(_) => {}
                Node::Expr(expr) => {
                    if let ExprKind::If { test, .. } = program.exprs[expr].kind {
                        self.warn_if_decided(test);
                    }
                }
            });
        }
    }

    fn warn_if_decided(&mut self, test: ExprId) {
        let answer = match self.origins.kinds_anywhere(test) {
            Kinds::TRUE => true,
            Kinds::FALSE => false,
            _ => return,
        };
        let ExprKind::Primitive { primitive, operands } =
            &self.program.exprs[self.program.uncast(test)].kind
        else {
            return;
        };
        if (primitive.tested_kinds().is_some() || *primitive == Primitive::IsPair)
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
        let layout = self.solver.layout;
        match self.program.exprs[self.program.uncast(expr)].kind {
            ExprKind::Literal(_) | ExprKind::Lambda(_) => true,
            ExprKind::Primitive { primitive, .. } => {
                let result = primitive.describe().result;
                result.bits().is_power_of_two() || result == Kinds::BOOLEAN
            }
            ExprKind::Read { variable, .. } if depth > 0 => {
                !layout.usage.is_assigned(self.program, variable)
                    && layout
                        .initialiser(variable)
                        .is_some_and(|v| self.has_fixed_kind(v, depth - 1))
            }
            _ => false,
        }
    }
}
