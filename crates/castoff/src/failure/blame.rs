//! What to say of a failed deep cast: who is blamed, for which value, and against which annotation.

use std::collections::HashMap;

use castoff_core::{Cast, CastKind, ExprKind, Origin, Program, deep};
use castoff_runtime::Described;
use castoff_runtime::deep::{Breach, Context, Fault};
use castoff_source::words::clipped;
use castoff_source::{Diagnostic, Span};

use super::Explainer;
use super::cast::the;

/// How many characters of an annotation a message shows.
const LONGEST_TYPE: usize = 80;

/// What leads from a failed cast on a parameter to the argument. At a prompt, the programs that
/// have the two may be long gone.
#[derive(Default)]
pub(crate) struct Suppliers {
    is_deep: bool,
    parameters: HashMap<Span, Position>,
    /// For each call, but for those that name a function of the library.
    arguments: HashMap<Span, Arguments>,
}

/// Where a parameter is among those of its function.
#[derive(Clone, Copy)]
struct Position {
    index: usize,
    /// How many arguments the function takes, unless it has a rest parameter.
    count: Option<usize>,
}

struct Arguments {
    /// Those before any that is spread.
    plain: Vec<Span>,
    has_spread: bool,
}

impl Arguments {
    /// The argument for a parameter. A call with another number of them did not enter its function
    /// directly, but through the library.
    fn at(&self, Position { index, count }: Position) -> Option<Span> {
        let fits = self.has_spread || count.is_none_or(|count| count == self.plain.len());
        self.plain.get(index).copied().filter(|_| fits)
    }
}

impl Suppliers {
    pub fn add(&mut self, program: &Program) {
        self.is_deep = deep::is_deep(program);
        if !self.is_deep {
            return;
        }
        let mut library = Vec::new();
        for function in program.functions.values() {
            let spans = function.parameters.iter().map(|it| program.variables[it.variable].span);
            let count = function.rest.is_none().then_some(function.parameters.len());
            self.parameters.extend(spans.zip((0..).map(|index| Position { index, count })));
            library.extend(function.binding.filter(|_| function.origin == Origin::Library));
        }
        for expr in program.exprs.values() {
            let ExprKind::Call { callee, arguments, .. } = &expr.kind else { continue };
            if !matches!(program.exprs[*callee].kind, ExprKind::Read { variable, .. } if library.contains(&variable))
            {
                let plain = arguments.iter().take_while(|argument| !argument.spread);
                let plain = plain.map(|argument| program.exprs[argument.value].span).collect();
                let has_spread = arguments.iter().any(|argument| argument.spread);
                self.arguments.insert(expr.span, Arguments { plain, has_spread });
            }
        }
    }

    /// Whether a cast blames whoever supplied its value.
    pub fn covers(&self, cast: &Cast) -> bool {
        self.is_deep && cast.promise.is_some() && cast.kind != CastKind::Read
    }

    /// The expression that brought a value to a cast. `site` is the call, for a parameter.
    fn of(&self, cast: &Cast, site: Option<Span>) -> Span {
        let Some(call) = site.filter(|_| cast.kind == CastKind::Parameter) else {
            return cast.span;
        };
        let position = self.parameters.get(&cast.span);
        position.and_then(|&position| self.arguments.get(&call)?.at(position)).unwrap_or(call)
    }
}

impl Explainer<'_> {
    /// A value whose outermost layer is wrong already.
    pub(super) fn wrong_at_once(
        &self,
        cast: &Cast,
        site: Option<Span>,
        value: &Described,
    ) -> Diagnostic {
        let message = format!("{}, but got {}", self.demand(cast), the(value));
        self.blame(cast, self.expectations.suppliers.of(cast, site), message)
    }

    /// `site` is that of the blamed party, and `found` is where the program was.
    pub(super) fn breach(
        &self,
        cast: &Cast,
        breach: &Breach,
        site: Option<Span>,
        found: Option<Span>,
    ) -> Diagnostic {
        let Breach { blamed, context, value, path, fault, .. } = breach;
        let promised = self.promised(cast);
        let (noun, demand) = match context {
            Context::Cast => ("value", self.demand(cast)),
            Context::Argument(index) => {
                ("argument", format!("argument {} of a call must keep to {promised}", index + 1))
            }
            Context::Arguments => ("arguments", format!("a call must keep to {promised}")),
            Context::Result => ("result", format!("a function from here must keep to {promised}")),
            Context::Claim => ("result", format!("a predicate must keep to {promised}")),
            Context::Write(_) => ("value", format!("this write must keep to {promised}")),
        };
        let path = path.as_ref().map(|path| path.replacen("value", noun, 1));
        let fault = match (fault, &path, context) {
            (Fault::Wrong(_), _, Context::Arguments) => {
                format!("its arguments are {}", value.text)
            }
            (Fault::Wrong(_), _, Context::Claim) => {
                format!("it wrongly returned {}", value.text)
            }
            (Fault::Wrong(part), Some(path), _) => format!("`{path}` is {}", the(part)),
            (Fault::Wrong(part), None, Context::Result) => {
                format!("it returned {}", the(part))
            }
            (Fault::Wrong(part), None, Context::Write(_)) => {
                format!("it stores {}", the(part))
            }
            (Fault::Wrong(part), None, _) => format!("got {}", the(part)),
            (Fault::Surplus, _, Context::Write(index)) => {
                format!("that type has no index {index}")
            }
            (Fault::Missing | Fault::Surplus, ..) => {
                format!("`{}` is missing", path.as_deref().unwrap_or(noun))
            }
        };
        let place = match site {
            Some(site) if !blamed.is_first => site,
            _ => self.expectations.suppliers.of(cast, site),
        };
        let mut error = self.blame(cast, place, format!("{demand}, but {fault}"));
        error.notes.extend(path.map(|_| format!("the {noun} is {}", value.text)));
        let is_later = matches!(context, Context::Argument(_) | Context::Result);
        match found.filter(|&found| is_later && found != place && !self.sources.is_library(found)) {
            Some(found) => error.with_label(found, "it showed during this call"),
            None => error,
        }
    }

    fn demand(&self, cast: &Cast) -> String {
        let subject = match cast.kind {
            CastKind::Parameter => &format!("the argument for `{}`", self.sources.text(cast.span)),
            CastKind::Initialiser => "this initialiser",
            CastKind::Assignment => "the assigned value",
            CastKind::Result => "the function's result",
            _ => "this value",
        };
        format!("{subject} must have type {}", self.promised(cast))
    }

    /// The annotation, on one line.
    fn promised(&self, cast: &Cast) -> String {
        let written = cast.promise.map_or("", |promise| self.sources.text(promise.span));
        let text = written.split_whitespace().collect::<Vec<_>>().join(" ");
        format!("`{}`", clipped(&text, LONGEST_TYPE))
    }

    fn blame(&self, cast: &Cast, place: Span, message: String) -> Diagnostic {
        let error = Diagnostic::error(place, message);
        match cast.promise {
            Some(promise) => error.with_label(promise.span, "the annotation"),
            None => error,
        }
    }
}
