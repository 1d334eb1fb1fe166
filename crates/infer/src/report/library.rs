//! Which argument of a library function is at fault when a cast inside it fails.
//!
//! The checked value is followed backwards, through constants and the parameters of helpers, to a
//! parameter of the function that the user called. `build_list(f, count)` computes `count - 1`, so
//! the cast on that `-` is about its second argument. `length(xs)` hands `xs` to a helper that calls
//! itself on `tail(xs)`, so the cast on that `tail` is about the list or one of its tails. If the
//! paths lead to two parameters, or one cannot be followed, no argument is blamed.

use castoff_core::{
    Annotation, CastId, ExprId, ExprKind, FunctionId, Kinds, Node, Primitive, Program, Statement,
    VarId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::casts::{Casts, Subject};
use super::words::{argument_of, counted};

const NUMBER: &str = "a number";
const STREAM: &str = "a stream";

/// How a value is got from an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Route {
    Itself,
    /// By taking tails.
    Tail,
    /// By calling it.
    Result,
    /// In some other way.
    Inside,
}

impl Route {
    /// One route after another.
    fn then(self, next: Self) -> Self {
        match (self, next) {
            (only, Self::Itself) | (Self::Itself, only) => only,
            (Self::Tail, Self::Tail) => Self::Tail,
            _ => Self::Inside,
        }
    }

    /// One route or another.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Itself, Self::Tail) | (Self::Tail, Self::Itself) => Self::Tail,
            _ => Self::Inside,
        }
    }
}

/// Whether a message is about a run that has failed, or about those that must or may.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mood {
    /// It has failed.
    Did,
    /// It fails.
    Does,
    /// It may fail.
    May,
}

impl Mood {
    fn verb(self, plain: &str, past: &str) -> String {
        match self {
            Self::Did => past.to_owned(),
            Self::Does => format!("{plain}s"),
            Self::May => format!("may {plain}"),
        }
    }
}

/// The argument of a library function that a cast inside it checks.
pub struct Culprit {
    /// Its index.
    pub index: usize,
    route: Route,
    /// The function's name.
    function: String,
    /// Such as "its first argument, `xs`".
    argument: String,
    /// What the heading asks for, such as "a list".
    declared: Option<&'static str>,
}

impl Culprit {
    /// The argument of `function` that `cast` checks, if it is always the same one.
    pub fn of(program: &Program, function: FunctionId, cast: CastId) -> Option<Self> {
        Casts::of(program).culprit(function, cast)
    }

    /// The first stream among the arguments of `function`, such as "its argument, `s`".
    pub fn stream_of(program: &Program, function: FunctionId) -> Option<String> {
        let count = program.functions[function].parameters.len();
        let index = (0..count).find(|&index| declared(program, function, index) == Some(STREAM))?;
        Some(argument_of(program, function, index))
    }

    /// Whether a value of these kinds that fails the cast may be the `argument` itself.
    pub fn may_be_whole(&self, argument: Kinds, failing: Kinds) -> bool {
        matches!(self.route, Route::Itself | Route::Tail) && argument.intersects(failing)
    }

    /// What is wrong with an `argument` of these kinds, if the cast needs what is `expected`, and
    /// gets an `offender` of the kinds `failing`.
    pub fn complaint(
        &self,
        argument: Kinds,
        expected: &str,
        (offender, failing): (&str, Kinds),
        mood: Mood,
    ) -> String {
        let Self { function, argument: place, .. } = self;
        let gets = mood.verb("get", "got");
        let needs = format!("`{function}` needs {} as {place}", self.declared.unwrap_or(expected));
        match self.route {
            Route::Itself => format!("{needs}, but {gets} {offender}"),
            Route::Tail if failing == Kinds::NULL => {
                format!("`{function}` {} past the end of {place}", mood.verb("run", "ran"))
            }
            // An array of two passes for a pair, but is seldom meant as one.
            Route::Tail if !argument.contains(Kinds::PAIR) && argument.intersects(failing) => {
                format!("{needs}, but {gets} {offender}")
            }
            Route::Tail if !argument.intersects(failing) => {
                format!("{needs}, but {gets} pairs that end in {offender}")
            }
            Route::Tail => {
                format!("{needs}, but {} {offender} in place of a pair", mood.verb("find", "found"))
            }
            Route::Result => {
                format!("`{function}` needs {place}, to return {expected}, but {gets} {offender}")
            }
            Route::Inside => {
                format!("`{function}` needs {expected} inside {place}, but {gets} {offender}")
            }
        }
    }

    /// What is wrong if the library calls a function with `count` arguments, and it `takes` others.
    pub fn miscount(&self, count: usize, takes: &str) -> String {
        let Self { function, argument, .. } = self;
        let part = if self.route == Route::Itself { "" } else { "a function from " };
        let count = counted(count, "argument");
        format!("`{function}` calls {part}{argument}, with {count}, but that function {takes}")
    }
}

impl Casts<'_> {
    /// As [`Culprit::of`].
    pub fn culprit(&self, id: FunctionId, cast: CastId) -> Option<Culprit> {
        let (Subject::Expr(value) | Subject::Callee { callee: value, .. }) = self.subjects[cast]?
        else {
            return None;
        };
        self.source_of(id, value)
    }

    /// The argument that is the left operand, where `cast` is on the right one and a number is asked for.
    pub(super) fn left_culprit(&self, id: FunctionId, cast: CastId) -> Option<Culprit> {
        self.source_of(id, self.lefts[cast]?).filter(|culprit| culprit.declared == Some(NUMBER))
    }

    /// The culprit where the function that was called has none. It is sought in the functions that
    /// were `handed` to that one, then in the one that holds the cast, and then in the only one that
    /// leads there. A helper of the library is never named.
    pub(super) fn other_culprit(
        &self,
        cast: CastId,
        handed: impl Iterator<Item = FunctionId>,
        culprit_in: impl Fn(FunctionId) -> Option<Culprit>,
    ) -> Option<Culprit> {
        let program = self.program;
        let is_public = |&id: &FunctionId| {
            program.library_signature(id).is_some()
                && program.function_name(id).is_some_and(|name| !name.starts_with('$'))
        };
        let mut suspects = handed.chain([program.casts[cast].owner]).filter(is_public);
        suspects.find_map(&culprit_in).or_else(|| {
            let mut all = program.functions.keys().filter(is_public).filter_map(&culprit_in);
            all.next().filter(|_| all.next().is_none())
        })
    }

    /// The argument of a function that `value` comes from.
    fn source_of(&self, id: FunctionId, value: ExprId) -> Option<Culprit> {
        let (program, function) = (self.program, &self.program.functions[id]);
        let (parameter, route) = Tracer::within(self, id).trace(value)?;
        let index = function.parameters.iter().position(|it| it.variable == parameter)?;
        let declared = declared(program, id, index);
        let (function, argument) =
            (program.function_name(id)?.to_owned(), argument_of(program, id, index));
        Some(Culprit { index, route, function, argument, declared })
    }
}

/// What the heading of a library function asks of an argument.
pub fn declared(program: &Program, function: FunctionId, index: usize) -> Option<&'static str> {
    match &program.annotations[program.library_signature(function)?.parameters[index]] {
        Annotation::Number => Some(NUMBER),
        Annotation::List(_) => Some("a list"),
        Annotation::Alias { name, .. } if name.starts_with("Stream<") => Some(STREAM),
        Annotation::Function(_) => Some("a function"),
        _ => None,
    }
}

/// The flow of values in a function of the library, and in those that it calls by name.
struct Tracer<'c, 'p> {
    casts: &'c Casts<'p>,
    entry: FunctionId,
    /// All that is stored in each of their variables, or passed for it.
    inflows: FxHashMap<VarId, Vec<ExprId>>,
}

impl<'c, 'p> Tracer<'c, 'p> {
    fn within(casts: &'c Casts<'p>, entry: FunctionId) -> Self {
        let (program, mut inflows) = (casts.program, FxHashMap::<_, Vec<_>>::default());
        let (mut pending, mut seen) = (vec![entry], FxHashSet::default());
        while let Some(function) = pending.pop() {
            if !seen.insert(function) || !program.is_library(function) {
                continue;
            }
            let mut flows = |variable, value| inflows.entry(variable).or_default().push(value);
            program.walk_block(&program.functions[function].body, &mut |node| match node {
                Node::Statement(&Statement::Define(variable, value)) => flows(variable, value),
                Node::Statement(_) => {}
                Node::Expr(expr) => match program.exprs[expr].kind {
                    ExprKind::Assign { variable, value, .. } => flows(variable, value),
                    ExprKind::Lambda(inner) => pending.push(inner),
                    ExprKind::Call { callee, ref arguments, .. } => {
                        let Some(callee) = casts.named_by(callee) else { return };
                        pending.push(callee);
                        let parameters = program.functions[callee].parameters.iter();
                        parameters.zip(arguments).for_each(|(to, it)| flows(to.variable, it.value));
                    }
                    _ => {}
                },
            });
        }
        Self { casts, entry, inflows }
    }

    /// The one parameter of the entry that `value` comes from, and how.
    fn trace(&self, value: ExprId) -> Option<(VarId, Route)> {
        let program = self.casts.program;
        let parameters = &program.functions[self.entry].parameters;
        let (mut pending, mut seen) = (vec![(value, Route::Itself)], FxHashSet::default());
        let mut found: Option<(VarId, Route)> = None;
        while let Some((expr, route)) = pending.pop() {
            if !seen.insert((expr, route)) {
                continue;
            }
            let mut follow = |source, step: Route| pending.push((source, step.then(route)));
            match *program.form(expr) {
                ExprKind::Read { variable, .. } => {
                    let inflows = self.inflows.get(&variable);
                    if parameters.iter().any(|it| it.variable == variable) {
                        found = match found {
                            None => Some((variable, route)),
                            Some((same, old)) if same == variable => Some((same, old.or(route))),
                            Some(_) => return None,
                        };
                    } else if inflows.is_none() {
                        return None;
                    }
                    inflows.into_iter().flatten().for_each(|&source| follow(source, Route::Itself));
                }
                ExprKind::Primitive { primitive, ref operands } => match primitive {
                    Primitive::Tail => follow(operands[0].value, Route::Tail),
                    Primitive::Head | Primitive::ArrayGet | Primitive::Field(_) => {
                        follow(operands[0].value, Route::Inside)
                    }
                    // What the library computes itself is right for the library.
                    _ => {}
                },
                ExprKind::Call { callee, ref arguments, .. } => {
                    match self.casts.named_by(callee).map(|named| program.function_name(named)) {
                        None => follow(callee, Route::Result),
                        Some(Some("stream_tail")) => follow(arguments[0].value, Route::Tail),
                        Some(_) => return None,
                    }
                }
                ExprKind::If { then, otherwise, .. } => {
                    follow(then, Route::Itself);
                    follow(otherwise, Route::Itself);
                }
                ExprKind::Literal(_) | ExprKind::Lambda(_) => {}
                ExprKind::Assign { .. } | ExprKind::Cast { .. } => return None,
            }
        }
        found
    }
}
