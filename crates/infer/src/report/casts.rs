//! Why a cast stays or goes, from the kinds of the values that reach it.

use castoff_core::{
    CastId, Explanation, ExprId, ExprKind, FunctionId, Kinds, Literal, Node, Primitive, Program,
    Shape, Statement, Target, VarId,
};
use cranelift_entity::SecondaryMap;

use super::words::{
    alternatives, anything_but, checker, counted, in_words, listed, miscount, shorter, words,
};
use super::{Culprit, Mood};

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
    pub(super) program: &'p Program,
    pub subjects: SecondaryMap<CastId, Option<Subject>>,
    /// The function that each constant is initialised with.
    functions: SecondaryMap<VarId, Option<FunctionId>>,
    /// The name that each variable is a second name for, as after `const m = map;`.
    aliases: SecondaryMap<VarId, Option<VarId>>,
    /// The left operand of each operator, by the cast on its right one.
    pub(super) lefts: SecondaryMap<CastId, Option<ExprId>>,
}

impl<'p> Casts<'p> {
    pub fn of(program: &'p Program) -> Self {
        let (mut subjects, mut lefts) = (SecondaryMap::new(), SecondaryMap::new());
        let mut aliases = SecondaryMap::new();
        for function in program.functions.values() {
            program.walk_block(&function.body, &mut |node| {
                if let Node::Statement(&Statement::Define(alias, value)) = node
                    && let ExprKind::Read { variable, .. } =
                        program.exprs[program.uncast(value)].kind
                {
                    aliases[alias] = Some(variable);
                }
            });
        }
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
                        if program.casts[cast].target == Target::LikeLeft {
                            lefts[cast] = Some(operands[0].value);
                        }
                    }
                }
                ExprKind::Assign { variable, .. } => aliases[variable] = None,
                _ => {}
            }
        }
        let mut functions = SecondaryMap::new();
        for (id, function) in &program.functions {
            if let Some(name) = function.binding {
                functions[name] = Some(id);
            }
        }
        Self { program, subjects, functions, aliases, lefts }
    }

    /// The function that `callee` is the name of.
    pub(super) fn named_by(&self, callee: ExprId) -> Option<FunctionId> {
        match self.program.exprs[self.program.uncast(callee)].kind {
            ExprKind::Read { variable, .. } => self.functions[variable],
            _ => None,
        }
    }

    /// The function that `callee` is the name of, or a second name for.
    fn behind_aliases(&self, callee: ExprId) -> Option<FunctionId> {
        let ExprKind::Read { variable, .. } = self.program.exprs[self.program.uncast(callee)].kind
        else {
            return None;
        };
        // `const a = b; const b = a;` goes round for ever.
        let names = std::iter::successors(Some(variable), |&name| self.aliases[name]);
        names.take(self.program.variables.len()).find_map(|name| self.functions[name])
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
            format!("only {} reaches it", listed(passing))
        };
        let help = (!failing.is_empty()).then(|| self.help(cast, arrivals));
        Explanation { reason, source: None, help }
    }

    /// What a kept cast needs and what it gets, or only may get.
    pub fn complaint(&self, cast: CastId, arrivals: Arrivals, is_certain: bool) -> String {
        if let Some(Subject::Callee { callee, arguments: Some(given) }) = self.subjects[cast]
            && let Some(function) = self.named_by(callee)
            && let Some(name) = self.program.function_name(function)
            && arrivals.failing == Kinds::FUNCTION
            && arrivals.passing.is_empty()
        {
            return miscount(&format!("`{name}`"), &self.program.functions[function], given);
        }
        let (checker, verb) =
            (checker(self.program.casts[cast].kind), if is_certain { "gets" } else { "may get" });
        format!(
            "{checker} needs {}, but {verb} {}",
            self.expectation(cast),
            self.offender(cast, arrivals)
        )
    }

    /// The same for a cast in the library that the user's `call` leads to. `kinds_of` gives the
    /// kinds of that call's arguments.
    pub fn complaint_at(
        &self,
        call: ExprId,
        kinds_of: impl Fn(ExprId) -> Kinds,
        cast: CastId,
        arrivals: Arrivals,
        is_certain: bool,
    ) -> String {
        let plain = self.complaint(cast, arrivals, is_certain);
        let ExprKind::Call { callee, ref arguments, .. } = self.program.exprs[call].kind else {
            return format!("in this call, {plain}");
        };
        let called = self.behind_aliases(callee);
        // The library works on numbers, so a string on the left is the wrong one of two operands.
        let blames_left = self.other_side(cast, arrivals) == Some(Kinds::STRING);
        let culprit_in = |function| match blames_left {
            true => self.left_culprit(function, cast),
            false => self.culprit(function, cast),
        };
        let complain = |culprit: &Culprit, argument: Kinds| {
            let mood = if is_certain { Mood::Does } else { Mood::May };
            let failing = if blames_left { Kinds::STRING } else { arrivals.failing };
            let offender = match self.program.casts[cast].target {
                Target::LikeLeft => in_words(failing),
                _ => self.offender(cast, arrivals),
            };
            match (self.subjects[cast], arrivals.arity) {
                (Some(Subject::Callee { arguments: Some(count), .. }), Some(arity))
                    if is_certain && failing == Kinds::FUNCTION =>
                {
                    culprit.miscount(count, &format!("has {}", counted(arity, "parameter")))
                }
                _ => {
                    culprit.complaint(argument, &self.expectation(cast), (&offender, failing), mood)
                }
            }
        };
        if let Some(culprit) = called.and_then(culprit_in) {
            let is_counted = arguments.iter().all(|it| !it.spread);
            let argument = arguments.get(culprit.index).filter(|_| is_counted);
            return complain(&culprit, argument.map_or(Kinds::all(), |it| kinds_of(it.value)));
        }
        // The work was passed on to another function of the library, as in `map(length, xs)`.
        let handed = arguments.iter().filter_map(|it| self.behind_aliases(it.value));
        let culprit = self.other_culprit(cast, handed, culprit_in);
        let complaint = culprit.map_or(plain, |culprit| complain(&culprit, Kinds::all()));
        match called.and_then(|function| self.program.function_name(function)) {
            Some(name) => format!("in this call of `{name}`, {complaint}"),
            None => format!("in this call, {complaint}"),
        }
    }

    /// The kind on the left of `+` or `<`, if the right may have the other of the two.
    pub fn other_side(&self, cast: CastId, arrivals: Arrivals) -> Option<Kinds> {
        let left = Kinds::ADDABLE ^ arrivals.failing;
        let is_mixed = left.bits().is_power_of_two() && arrivals.passing.within(left);
        (self.program.casts[cast].target == Target::LikeLeft && is_mixed).then_some(left)
    }

    /// The values that fail a cast: their list, or "anything but" the others if that is shorter.
    fn offender(&self, cast: CastId, arrivals: Arrivals) -> String {
        let (passes, kinds) = match &self.program.casts[cast].target {
            Target::Shape(shape) => (self.members(shape), shape.possible_kinds()),
            Target::Callable if arrivals.failing.contains(Kinds::FUNCTION) => {
                (vec![self.expectation(cast)], Kinds::FUNCTION)
            }
            Target::LikeLeft if arrivals.failing.intersects(Kinds::ADDABLE) => {
                (vec!["a value like the one on the left".to_owned()], Kinds::ADDABLE)
            }
            _ => (Vec::new(), Kinds::empty()),
        };
        shorter(self.offenders(cast, arrivals), anything_but(passes, !arrivals.failing - kinds))
    }

    fn offenders(&self, cast: CastId, arrivals: Arrivals) -> String {
        let doubtful = |kinds: Kinds, words: &str| {
            let others = arrivals.failing - kinds;
            match (arrivals.failing.intersects(kinds), others.is_empty()) {
                (false, _) => listed(others),
                (true, true) => words.to_owned(),
                (true, false) => format!("{}, or {words}", listed(others)),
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
                let literals = shape.possible_kinds() - shape.kinds;
                doubtful(literals, &format!("{} that is not listed", listed(literals)))
            }
            Target::LikeLeft if let Some(left) = self.other_side(cast, arrivals) => {
                format!(
                    "{} on the left with {} on the right",
                    listed(left),
                    listed(arrivals.failing)
                )
            }
            Target::LikeLeft if arrivals.failing.intersects(arrivals.passing) => {
                doubtful(Kinds::ADDABLE, "a number on one side and a string on the other")
            }
            Target::LikeLeft => listed(arrivals.failing),
        }
    }

    fn expectation(&self, cast: CastId) -> String {
        match (&self.program.casts[cast].target, self.subjects[cast]) {
            (Target::Callable, Some(Subject::Callee { arguments: Some(count), .. })) => {
                format!("a function that takes {}", counted(count, "argument"))
            }
            (Target::Callable, _) => "a function that takes these arguments".to_owned(),
            (Target::LikeLeft, _) => "two numbers or two strings".to_owned(),
            (Target::Shape(shape), _) => alternatives(&self.members(shape)),
        }
    }

    /// A phrase for each part of a shape.
    fn members(&self, shape: &Shape) -> Vec<String> {
        let mut parts = words(shape.kinds);
        if shape.pairs {
            parts.push("a pair".to_owned());
        }
        parts.extend(shape.literals.iter().map(|literal| match *literal {
            Literal::String(string) => format!("{:?}", self.program.strings.text(string)),
            Literal::Number(number) => number.to_string(),
            other => listed(other.kind()),
        }));
        parts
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
            (_, Some(Subject::Callee { callee, arguments: Some(_) }))
                if let Some(function) = self.named_by(callee)
                    && failing == Kinds::FUNCTION =>
            {
                let count = self.program.functions[function].parameters.len();
                return format!("give it {}", counted(count, "argument"));
            }
            _ if passing.is_empty() => return format!("give it {}", self.expectation(cast)),
            (_, Some(Subject::Callee { arguments: None, .. })) if failing == Kinds::FUNCTION => {
                return "pass the arguments one by one, or give the function a rest parameter"
                    .into();
            }
            (_, Some(Subject::Expr(expr)))
                if failing == Kinds::UNDEFINED && reads_element(expr) =>
            {
                return "test the element with `is_undefined` first".into();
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
