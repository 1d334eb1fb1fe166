//! What the walks saw, in words: types, errors, warnings, and the reason for each cast.

use std::collections::BTreeMap;

use castoff_core::{
    CastId, CastKind, Conditional, Explanation, ExprId, ExprKind, FunctionId, Node, Origin, Report,
    Statement, Target, VarId, World,
};
use castoff_source::{Diagnostic, Span};
use castoff_types::Type;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Engine;
use super::cast::{Demand, Provenance, Sighting, Standing};
use super::prove::Findings;
use super::summary::Known;
use super::walk::{Event, Walk};

const OUT_OF_BUDGET: &str = "the analysis ran out of budget in this function";
const SIMPLIFY: &str = "split the function, or simplify its types and tests";

impl Walk<'_, '_> {
    /// What is known of each name that the user's top level defines.
    pub fn globals(&mut self) -> Vec<(VarId, Known)> {
        let (program, survey) = (self.engine.program, self.engine.survey);
        let defined = program.functions[program.main].body.iter().filter_map(|statement| {
            let Statement::Define(variable, value) = *statement else { return None };
            let from_library = matches!(program.exprs[value].kind,
                ExprKind::Lambda(function) if program.functions[function].origin == Origin::Library);
            (!from_library).then_some(variable)
        });
        let known = defined.map(|variable| match self.constants.get(&variable) {
            // At a prompt every name may be assigned later, but people ask what it is now.
            Some(&(term, ty))
                if !survey.assigned.contains(variable) || program.world == World::Open =>
            {
                (variable, Known { ty, summary: self.terms[term].summary })
            }
            _ => (variable, self.as_defined(variable)),
        });
        known.collect()
    }
}

/// All the visits to one cast.
struct Visits {
    /// The first that is not a proof, or else the first.
    telling: Sighting,
    /// The union of what they found.
    found: Type,
    /// The best of their standings.
    best: Standing,
}

impl Engine<'_> {
    /// Checks every function of the user's against its annotations.
    pub fn check(&mut self) -> Report {
        let program = self.program;
        let users =
            program.functions.iter().filter(|(_, function)| function.origin == Origin::User);
        let findings = self.examine(users.map(|(id, _)| id).chain([program.main]));
        let mut report = Report::default();
        for &(variable, known) in &findings.globals {
            report.types.push((variable, self.show_global(variable, known)));
        }
        for (cast, visits) in self.visits(&findings) {
            self.complain_of_cast(cast, &visits, &mut report);
        }
        self.complain_of_events(&findings, &mut report);
        self.warn_of_branches(&findings, &mut report);
        for function in findings.exhausted.iter() {
            let error = Diagnostic::error(program.functions[function].span, OUT_OF_BUDGET);
            report.errors.push(error.with_help(SIMPLIFY));
        }
        if self.written.too_complex {
            report.errors.push(Diagnostic::error(None, "an annotation is too complex to check"));
        }
        for diagnostics in [&mut report.errors, &mut report.warnings] {
            diagnostics.sort_by_key(|one| one.span.map(|span| (span.file, span.start)));
        }
        report
    }

    /// Why each cast is kept or removed.
    pub fn explain(&mut self, findings: &Findings) -> FxHashMap<CastId, Explanation> {
        let (program, visits) = (self.program, self.visits(findings));
        let plain = |reason: &str| Explanation { reason: reason.to_owned(), ..Default::default() };
        let explanations = program.casts.iter().map(|(id, cast)| {
            let explanation = match visits.get(&id) {
                _ if findings.exhausted.contains(cast.owner) => {
                    Explanation { help: Some(SIMPLIFY.to_owned()), ..plain(OUT_OF_BUDGET) }
                }
                None if !findings.reached.contains(cast.owner) => {
                    plain("its function is never called")
                }
                None if findings.private.contains(cast.owner) => {
                    plain("no call of its function reaches it")
                }
                None => plain("it is never reached"),
                Some(visits) if visits.telling.standing == Standing::Proved => {
                    plain(&self.proof(id, visits, findings.private.contains(cast.owner)))
                }
                Some(visits) => self.obstacle(id, visits),
            };
            (id, explanation)
        });
        explanations.collect()
    }

    fn visits(&mut self, findings: &Findings) -> BTreeMap<CastId, Visits> {
        let mut all: BTreeMap<CastId, Visits> = BTreeMap::new();
        for event in &findings.events {
            let &Event::Cast(cast, sighting) = event else { continue };
            let first =
                Visits { telling: sighting, found: sighting.found, best: sighting.standing };
            let visits = all.entry(cast).or_insert(first);
            let found = self.attempt(0, |engine| engine.join(visits.found, sighting.found));
            visits.found = found.unwrap_or(Type::UNKNOWN);
            visits.best = visits.best.min(sighting.standing);
            if visits.telling.standing == Standing::Proved {
                visits.telling = sighting;
            }
        }
        all
    }

    fn name(&self, variable: VarId) -> String {
        format!("`{}`", self.program.variables[variable].name)
    }

    fn subject(&self, sighting: &Sighting) -> String {
        sighting.variable.map_or_else(|| "the value".to_owned(), |variable| self.name(variable))
    }

    fn proof(&mut self, cast: CastId, visits: &Visits, private: bool) -> String {
        let subject = self.subject(&visits.telling);
        let place = if private { "here in every call of its function" } else { "here" };
        match self.program.casts[cast].target {
            Target::Callable => format!("{subject} is a function that takes these arguments"),
            _ => format!("{subject} has type `{}` {place}", self.types.print(visits.found)),
        }
    }

    /// What stands in the way of removing a cast.
    fn obstacle(&mut self, cast: CastId, visits: &Visits) -> Explanation {
        let Visits { telling, found, best } = *visits;
        let (program, subject) = (self.program, self.subject(&telling));
        let shown = self.types.print(found);
        let verb = if best == Standing::Doomed { "is never" } else { "may not be" };
        let reason = match program.casts[cast].target {
            Target::Callable => format!(
                "{subject} has type `{shown}`, and {verb} a function that takes these arguments"
            ),
            Target::LikeLeft if best != Standing::Doomed => {
                format!(
                    "{subject} has type `{shown}`, and {verb} of the same type as the left operand"
                )
            }
            _ => format!(
                "{subject} has type `{shown}`, and {verb} `{}`",
                self.types.print(telling.wanted)
            ),
        };
        let span = |expr: ExprId| program.exprs[expr].span;
        let (source, help) = match telling.provenance {
            _ if best == Standing::Doomed => (None, None),
            Provenance::Parameter(parameter) => {
                let declared = &program.variables[parameter];
                let help = match program.casts[cast].kind {
                    CastKind::Parameter => {
                        "a parameter's cast goes only if every caller is known to pass such a value"
                            .to_owned()
                    }
                    _ if declared.annotation.is_none() => {
                        format!("annotate {}, or test it before this use", self.name(parameter))
                    }
                    _ => format!(
                        "narrow the annotation of {}, or test it before this use",
                        self.name(parameter)
                    ),
                };
                (Some(declared.span), Some(help))
            }
            Provenance::Assigned(variable) => {
                let help = format!(
                    "{} is assigned elsewhere: copy it to a constant, and test that",
                    self.name(variable)
                );
                (Some(program.variables[variable].span), Some(help))
            }
            Provenance::Overwritten => {
                let help = "a pair or an array may have been written since this was known: test it after the write";
                (None, Some(help.to_owned()))
            }
            Provenance::Contents(read) => (
                Some(span(read)),
                Some("keep what is read in a constant, and test that".to_owned()),
            ),
            Provenance::Computed(expr) => {
                (expr.map(span), Some("test the value before this use".to_owned()))
            }
        };
        Explanation { reason, source, help }
    }

    fn complain_of_cast(&mut self, id: CastId, visits: &Visits, report: &mut Report) {
        if visits.telling.standing == Standing::Proved {
            return;
        }
        let cast = &self.program.casts[id];
        let Explanation { reason, source, help } = self.obstacle(id, visits);
        let mut error = Diagnostic { help, ..Diagnostic::error(cast.span, reason.as_str()) };
        if let Some(promise) = cast.promise {
            error = error.with_label(promise.span, "this annotation asks for it");
        }
        if let Some(source) = source.filter(|&source| source != cast.span) {
            error = error.with_label(source, "the value comes from here");
        }
        report.errors.push(error);
        if visits.best == Standing::Doomed {
            report
                .warnings
                .push(Diagnostic::warning(cast.span, format!("this check must fail: {reason}")));
        }
    }

    /// Reports the last visit to each place, which in a loop is the most general.
    fn complain_of_events(&mut self, findings: &Findings, report: &mut Report) {
        let (mut mismatched, mut calls) = (FxHashSet::default(), FxHashSet::default());
        for event in findings.events.iter().rev() {
            match *event {
                Event::Mismatch { span, demand, found, wanted }
                    if mismatched.insert((span, demand)) =>
                {
                    report.errors.push(self.mismatch(span, demand, found, wanted));
                }
                Event::KnownCall { call, callee, doomed } if calls.insert(call) && doomed => {
                    let name = self.program.function_name(callee).unwrap_or("the function");
                    let message =
                        format!("this call must fail: a check in `{name}` refuses these arguments");
                    report
                        .warnings
                        .push(Diagnostic::warning(self.program.exprs[call].span, message));
                }
                _ => {}
            }
        }
    }

    fn mismatch(&mut self, span: Span, demand: Demand, found: Type, wanted: Type) -> Diagnostic {
        let (found, wanted) = (self.types.print(found), self.types.print(wanted));
        let what = match demand {
            Demand::Variable(variable) => format!("the value of {}", self.name(variable)),
            Demand::Result => "the result".to_owned(),
            Demand::Argument => "this argument".to_owned(),
            Demand::Arguments => "the list of arguments".to_owned(),
            Demand::Stored => "the value that is stored".to_owned(),
            Demand::Predicate(parameter, answer) => {
                format!("when the predicate returns {answer} here, {}", self.name(parameter))
            }
        };
        Diagnostic::error(span, format!("{what} must be `{wanted}`, but has type `{found}`"))
    }

    /// Warns of each side of a conditional that was never entered, though the other was.
    fn warn_of_branches(&mut self, findings: &Findings, report: &mut Report) {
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
                report.warnings.extend(place.map(|place| {
                    Diagnostic::warning(place, "this branch cannot be reached")
                        .with_label(span(test), format!("this is never {side}"))
                }));
            }
        };
        for function in findings.reached.iter() {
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

    /// A function shows its inferred type, and any other name its annotation if it has one.
    fn show_global(&mut self, variable: VarId, known: Known) -> String {
        let Some(summary) = known.summary else {
            let declared = self.declared(variable);
            return self.types.print(if declared == Type::UNKNOWN { known.ty } else { declared });
        };
        let functions =
            std::iter::successors(Some(self.summaries[summary].function), |&function| {
                self.returned_lambda(function)
            });
        let program = self.program;
        let names = functions.map(|function| {
            let function = &program.functions[function];
            let parameters = function.parameters.iter().map(|parameter| parameter.variable);
            parameters
                .chain(function.rest)
                .map(|name| program.variables[name].name.as_str())
                .collect()
        });
        let names: Vec<Vec<&str>> = names.collect();
        self.types.print_with_parameters(known.ty, &names)
    }

    /// The function that `function` ends by returning, if it is written there or named.
    fn returned_lambda(&self, function: FunctionId) -> Option<FunctionId> {
        let program = self.program;
        let Statement::Return(value) = *program.functions[function].body.last()? else {
            return None;
        };
        let returned = match program.exprs[program.uncast(value)].kind {
            ExprKind::Lambda(inner) => inner,
            _ => self.survey.named_by(program, program.uncast(value))?,
        };
        (program.functions[returned].parent == Some(function)).then_some(returned)
    }
}
