//! Why a cast stays or goes, from the kinds of the values that reach it.

use castoff_core::{
    CastId, Explanation, ExprId, ExprKind, Kinds, Literal, Primitive, Program, Shape, Target, VarId,
};
use cranelift_entity::SecondaryMap;

use super::words::{alternatives, checker, counted, in_words, words};

/// What reaches one cast.
#[derive(Clone, Copy, Default)]
pub struct Arrivals {
    /// The kinds of the values that may pass it.
    pub passing: Kinds,
    /// The kinds of those that may fail it.
    pub failing: Kinds,
    /// How many parameters the functions that fail it have, if that is known and always the same.
    pub arity: Option<usize>,
}

/// What a cast checks.
#[derive(Clone, Copy)]
pub enum Subject {
    /// The value of an expression.
    Expr(ExprId),
    /// The function in a call.
    Callee { callee: ExprId, arguments: Option<usize> },
    /// An argument, on entry.
    Parameter(VarId),
}

/// The casts of a program, and the words for them.
pub struct Casts<'p> {
    program: &'p Program,
    pub subjects: SecondaryMap<CastId, Option<Subject>>,
}

impl<'p> Casts<'p> {
    pub fn of(program: &'p Program) -> Self {
        let mut subjects = SecondaryMap::new();
        for parameter in program.functions.values().flat_map(|function| &function.parameters) {
            if let Some(cast) = parameter.cast {
                subjects[cast] = Some(Subject::Parameter(parameter.variable));
            }
        }
        for expr in program.exprs.values() {
            match expr.kind {
                ExprKind::Cast { value, cast } => subjects[cast] = Some(Subject::Expr(value)),
                ExprKind::Call { callee, ref arguments, cast } => {
                    let is_counted = arguments.iter().all(|argument| !argument.spread);
                    let arguments = is_counted.then_some(arguments.len());
                    subjects[cast] = Some(Subject::Callee { callee, arguments });
                }
                ExprKind::Primitive { ref operands, .. } => {
                    for (cast, value) in operands.iter().filter_map(|it| Some((it.cast?, it.value)))
                    {
                        subjects[cast] = Some(Subject::Expr(value));
                    }
                }
                _ => {}
            }
        }
        Self { program, subjects }
    }

    /// Why a cast stays or goes.
    pub fn explain(&self, cast: CastId, arrivals: Arrivals) -> Explanation {
        let Arrivals { passing, failing, .. } = arrivals;
        let reason = if !failing.is_empty() {
            let verb = if passing.is_empty() { "reaches" } else { "may reach" };
            format!("{} {verb} it", self.offender(cast, arrivals))
        } else if passing.is_empty() {
            "no run reaches it".to_owned()
        } else if self.program.casts[cast].target == Target::Callable {
            "every function that reaches it takes these arguments".to_owned()
        } else {
            format!("only {} reaches it", in_words(passing))
        };
        let help = (!failing.is_empty()).then(|| self.help(cast, arrivals));
        Explanation { reason, source: None, help }
    }

    /// What a kept cast needs and what it gets, or only may get.
    pub fn complaint(&self, cast: CastId, arrivals: Arrivals, is_certain: bool) -> String {
        let (checker, verb) =
            (checker(self.program.casts[cast].kind), if is_certain { "gets" } else { "may get" });
        format!(
            "{checker} needs {}, but {verb} {}",
            self.expectation(cast),
            self.offender(cast, arrivals)
        )
    }

    /// The kind on the left of `+` or `<`, if the right may have the other of the two.
    fn other_side(&self, cast: CastId, arrivals: Arrivals) -> Option<Kinds> {
        let left = Kinds::ADDABLE ^ arrivals.failing;
        let is_mixed = left.bits().is_power_of_two() && arrivals.passing.within(left);
        (self.program.casts[cast].target == Target::LikeLeft && is_mixed).then_some(left)
    }

    fn offender(&self, cast: CastId, arrivals: Arrivals) -> String {
        let doubtful = |kinds: Kinds, words: &str| {
            let others = arrivals.failing - kinds;
            match (arrivals.failing.intersects(kinds), others.is_empty()) {
                (false, _) => in_words(others),
                (true, true) => words.to_owned(),
                (true, false) => format!("{}, or {words}", in_words(others)),
            }
        };
        match &self.program.casts[cast].target {
            Target::Callable => doubtful(
                Kinds::FUNCTION,
                &match (self.subjects[cast], arrivals.arity) {
                    (Some(Subject::Callee { arguments: None, .. }), _) => {
                        "a function that takes more or fewer arguments than `...` spreads"
                            .to_owned()
                    }
                    (_, Some(count)) => format!("a function of {}", counted(count, "parameter")),
                    (_, None) => "a function that takes another number of arguments".to_owned(),
                },
            ),
            Target::Shape(Shape { pairs: true, .. }) => {
                doubtful(Kinds::INDEXABLE, "an array whose length is not two")
            }
            Target::Shape(shape) => {
                let listed = shape.possible_kinds() - shape.kinds;
                doubtful(listed, &format!("{} that is not listed", in_words(listed)))
            }
            Target::LikeLeft if let Some(left) = self.other_side(cast, arrivals) => {
                format!(
                    "{} on the left with {} on the right",
                    in_words(left),
                    in_words(arrivals.failing)
                )
            }
            Target::LikeLeft if arrivals.failing.intersects(arrivals.passing) => {
                doubtful(Kinds::ADDABLE, "a number on one side and a string on the other")
            }
            Target::LikeLeft => in_words(arrivals.failing),
        }
    }

    fn expectation(&self, cast: CastId) -> String {
        match (&self.program.casts[cast].target, self.subjects[cast]) {
            (Target::Callable, Some(Subject::Callee { arguments: Some(count), .. })) => {
                format!("a function that takes {}", counted(count, "argument"))
            }
            (Target::Callable, _) => "a function that takes these arguments".to_owned(),
            (Target::LikeLeft, _) => "two numbers or two strings".to_owned(),
            (Target::Shape(shape), _) => {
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

    fn help(&self, cast: CastId, arrivals: Arrivals) -> String {
        let Arrivals { passing, failing, .. } = arrivals;
        let reads_element = |expr: ExprId| {
            matches!(
                self.program.exprs[expr].kind,
                ExprKind::Primitive { primitive: Primitive::ArrayGet, .. }
            )
        };
        let tests = |kinds: Kinds| {
            let mut tests = Primitive::all();
            let test = tests.find(|test| test.tested_kinds().is_some_and(|all| kinds.within(all)));
            test.map(|test| test.describe().name)
        };
        let test = match (&self.program.casts[cast].target, self.subjects[cast]) {
            _ if self.other_side(cast, arrivals).is_some() => {
                return "`stringify(x)` turns a number into a string".to_owned();
            }
            _ if passing.is_empty() => return format!("give it {}", self.expectation(cast)),
            (_, Some(Subject::Callee { arguments: None, .. })) if failing == Kinds::FUNCTION => {
                return "pass the arguments one by one, or give the function a rest parameter"
                    .into();
            }
            (_, Some(Subject::Expr(expr)))
                if failing == Kinds::UNDEFINED && reads_element(expr) =>
            {
                return "an index may be past the end, so test the element with `is_undefined`"
                    .into();
            }
            _ if failing.intersects(passing) => None,
            (Target::Shape(Shape { pairs: true, .. }), _) => Some("is_pair"),
            _ => tests(passing).or_else(|| tests(failing)),
        };
        match test {
            Some(test) => format!("test the value with `{test}` first"),
            None => format!("let nothing but {} flow here", self.expectation(cast)),
        }
    }
}
