//! What the solution has to tell people: why each cast stays or goes, and what must go wrong.

use castoff_core::{
    CastId, CastKind, Explanation, ExprId, ExprKind, Kinds, Literal, Node, Origin, Primitive,
    Program, Report, Shape, Statement, Target, World,
};
use castoff_source::Diagnostic;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::contour::{ContourId, Event};
use super::origin::{Origins, Subject};
use super::solver::{Precision, Solver};
use super::value::Value;

/// How many constants are looked through to see that a test does not depend on any argument.
const DEEPEST_DEFINITION: usize = 4;

/// What reaches one cast, in all contours.
#[derive(Clone, Default)]
struct Arrivals {
    passing: Kinds,
    failing: Kinds,
    /// The contours in which it may fail.
    failures: Vec<(ContourId, Value)>,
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
                arrivals[cast].failures.extend(failing.inhabited().map(|failing| (id, failing)));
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
        let Some(&(contour, failing)) = arrivals.failures.first() else {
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
        if self.solver.precision != Precision::Arguments || self.solver.contours[contour].crowded {
            reason += ", and the budget for telling calls apart ran out";
        }
        let kinds = self.solver.heap.values.kinds(failing);
        let source = self.origins.source(contour, cast, kinds);
        let explanation = Explanation { reason, source, help: Some(self.help(cast, arrivals)) };
        self.complain(cast, arrivals, &offender, &explanation);
        explanation
    }

    /// Reports a kept cast as an error, and as a warning too if it must fail.
    fn complain(&mut self, id: CastId, arrivals: &Arrivals, offender: &str, why: &Explanation) {
        let cast = &self.program.casts[id];
        let certain = arrivals.passing.is_empty();
        let needs = format!("{} needs {}", checker(cast.kind), self.expectation(id));
        let message =
            format!("{needs}, but {} {offender}", if certain { "gets" } else { "may get" });
        let mut places = Vec::new();
        if self.program.functions[cast.owner].origin == Origin::User {
            places.push((cast.span, message));
        } else {
            for &(contour, _) in &arrivals.failures {
                if let Some((_, call)) = self.origins.users_call(contour)
                    && self.blamed.insert(call)
                {
                    places
                        .push((self.program.exprs[call].span, format!("in this call, {message}")));
                }
            }
        }
        for (span, message) in places {
            let mut error =
                Diagnostic { help: why.help.clone(), ..Diagnostic::error(span, message) };
            if let Some(source) = why.source.filter(|&source| source != span) {
                error = error.with_label(source, "the value comes from here");
            }
            if let Some(promise) = cast.promise {
                error = error.with_label(promise.span, "this annotation asks for the check");
            }
            if certain {
                let warning =
                    Diagnostic::warning(span, format!("this must fail: {}", error.message));
                let (labels, help) = (error.labels.clone(), error.help.clone());
                self.report.warnings.push(Diagnostic { labels, help, ..warning });
            }
            self.report.errors.push(error);
        }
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
            Target::Callable => {
                doubtful(Kinds::FUNCTION, "a function that takes another number of arguments")
            }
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

    fn expectation(&self, cast: CastId) -> String {
        match &self.program.casts[cast].target {
            Target::Callable => "a function that takes its arguments".to_owned(),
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

/// What asks for a cast, as the subject of a sentence.
fn checker(kind: CastKind) -> String {
    match kind {
        CastKind::Operand(primitive, _) => format!("`{}`", primitive.describe().name),
        CastKind::Condition => "a condition".to_owned(),
        CastKind::Callee => "a call".to_owned(),
        CastKind::Spread => "`...`".to_owned(),
        CastKind::As => "`as`".to_owned(),
        annotated => format!("an annotated {}", annotated.name()),
    }
}

fn words(mut kinds: Kinds) -> Vec<String> {
    const WORDS: [(Kinds, &str); 12] = [
        (Kinds::NUMBER, "a number"),
        (Kinds::STRING, "a string"),
        (Kinds::BOOLEAN, "a boolean"),
        (Kinds::TRUE, "`true`"),
        (Kinds::FALSE, "`false`"),
        (Kinds::FUNCTION, "a function"),
        (Kinds::INDEXABLE, "an array"),
        (Kinds::PAIR, "a pair"),
        (Kinds::ARRAY, "an array"),
        (Kinds::RECORD, "a record"),
        (Kinds::NULL, "`null`"),
        (Kinds::UNDEFINED, "`undefined`"),
    ];
    let mut words = Vec::new();
    for (named, word) in WORDS {
        if kinds.contains(named) {
            kinds -= named;
            words.push(word.to_owned());
        }
    }
    words
}

fn in_words(kinds: Kinds) -> String {
    alternatives(&words(kinds))
}

fn alternatives(parts: &[String]) -> String {
    match parts {
        [] => "no value".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
