//! Compiling one program with a student's code, and auditing the result.

use std::io;

use castoff::core::{Cast, CastId, CastKind, Facts, Program};
use castoff::{ANALYSES, Analysed, Checked, Options};
use castoff_fuzz::{Case, Fault, Finding, Outcome, without_panic};
use castoff_lab_kit::flow::Context;
use castoff_lab_kit::{arrows, equations, narrowing};
use castoff_lab_solutions as solutions;
use serde::{Deserialize, Serialize};

use crate::lab::Lab;
use crate::{operators, report, tags};

/// The functions that a lab asks for.
#[derive(Clone, Copy)]
pub enum Work {
    Casts(operators::OperandCast),
    Unification(equations::Solve),
    Narrowing(narrowing::Narrow),
    Arrows(arrows::Infer, arrows::Apply),
    Tags(tags::LowerCast),
}

#[derive(Serialize, Deserialize)]
pub struct Question {
    pub case: Case,
    /// Whether to run the built-in analyses too, which is a waste while shrinking.
    pub beside_built_in: bool,
}

/// How many of a program's casts count, and how many of those each analysis removes.
#[derive(Default, Serialize, Deserialize)]
pub struct Score {
    pub casts: usize,
    pub removed: usize,
    pub built_in: Vec<usize>,
}

impl Work {
    pub fn student(lab: Lab) -> Self {
        match lab {
            Lab::Casts => Self::Casts(castoff_lab_casts::operand_cast),
            Lab::Unification => Self::Unification(castoff_lab_unification::solve),
            Lab::Narrowing => Self::Narrowing(castoff_lab_narrowing::narrow),
            Lab::Arrows => Self::Arrows(castoff_lab_arrows::infer, castoff_lab_arrows::apply),
            Lab::Tags => Self::Tags(castoff_lab_tags::lower_cast),
        }
    }

    pub fn solution(lab: Lab) -> Self {
        match lab {
            Lab::Casts => Self::Casts(solutions::casts::operand_cast),
            Lab::Unification => Self::Unification(solutions::unification::solve),
            Lab::Narrowing => Self::Narrowing(solutions::narrowing::narrow),
            Lab::Arrows => Self::Arrows(solutions::arrows::infer, solutions::arrows::apply),
            Lab::Tags => Self::Tags(solutions::tags::lower_cast),
        }
    }

    /// The score on one program, or why the work is unsound on it.
    pub fn answer(self, Question { case, beside_built_in }: &Question) -> Result<Score, Finding> {
        without_panic(|| {
            let Ok(checked) = case.check().or_else(|_| case.erased().check()) else {
                return Ok(Score::default());
            };
            let counted = self.counted(&checked.program);
            let removed = |facts: &Facts| {
                counted.iter().filter(|&&cast| facts.removed.contains(cast)).count()
            };
            let built_in = ANALYSES.iter().filter(|_| *beside_built_in);
            let built_in = built_in
                .map(|analysis| analysis.analyse(&checked.program, castoff::Detail::Proofs));
            let built_in = built_in.map(|facts| removed(&facts)).collect();
            let analysed = self.analyse(checked)?;
            let score = Score { casts: counted.len(), removed: removed(&analysed.facts), built_in };
            self.audit(case, analysed).map(|_| score)
        })
    }

    /// Prints what the work makes of a program, runs it, and says whether the audit passed.
    pub fn show(self, case: &Case) -> io::Result<bool> {
        let checked = case.check().map_err(io::Error::other)?;
        self.show_steps(&checked);
        let outcome = self.analyse(checked).and_then(|analysed| {
            println!("{}", analysed.checked.program.display_with(&analysed.facts));
            self.audit(case, analysed)
        });
        match &outcome {
            Ok(outcome) if outcome.exit == 0 => print!("{}", outcome.output),
            Ok(outcome) => println!("{}{}", outcome.output, outcome.error),
            Err(finding) => println!("{}", report::reason(finding)),
        }
        Ok(outcome.is_ok())
    }

    fn show_steps(self, checked: &Checked) {
        let program = &checked.program;
        let lines: Vec<String> = match self {
            Self::Casts(_) | Self::Narrowing(_) => return,
            Self::Unification(_) => match equations::equations(program) {
                Some(equations) => {
                    equations.iter().map(|(left, right)| format!("{left} = {right}")).collect()
                }
                None => vec!["The program uses something that has no type in this lab.".to_owned()],
            },
            Self::Arrows(infer, apply) => {
                let typing = arrows::Typing::of(&Context::new(program), infer, apply);
                let line = |function| {
                    let arrows = typing.arrows(function)?.iter().map(|arrow| format!("({arrow})"));
                    Some(format!(
                        "{}: {}",
                        program.function_name(function)?,
                        arrows.collect::<Vec<_>>().join(" & ")
                    ))
                };
                program.functions.keys().filter_map(line).collect()
            }
            Self::Tags(lower) => tags::listings(checked, lower),
        };
        println!("{}\n", lines.join("\n").trim_end());
    }

    /// The casts that are scored: those of the user's that the lab is about.
    fn counted(self, program: &Program) -> Vec<CastId> {
        let counts = |cast: &Cast| match (self, cast.kind) {
            (Self::Tags(_), _) => tags::shape(cast).is_some(),
            (Self::Casts(_), CastKind::Operand(primitive, _)) => operators::is_operator(primitive),
            (Self::Casts(_), _) => false,
            _ => true,
        };
        let users = program.casts.iter().filter(|(_, cast)| !program.is_library(cast.owner));
        users.filter(|(_, cast)| counts(cast)).map(|(id, _)| id).collect()
    }

    fn analyse(self, mut checked: Checked) -> Result<Analysed, Finding> {
        let facts = match self {
            Self::Casts(insert) => operators::recast(&mut checked.program, insert),
            Self::Unification(solve) => equations::analyse(&checked.program, solve),
            Self::Narrowing(narrow) => Ok(narrowing::analyse(&checked.program, narrow)),
            Self::Arrows(infer, apply) => Ok(arrows::analyse(&checked.program, infer, apply)),
            Self::Tags(lower) => tags::analyse(&checked.program, lower),
        };
        Ok(Analysed {
            checked,
            facts: facts.map_err(|detail| Finding { fault: Fault::Disagreement, detail })?,
        })
    }

    fn audit(self, case: &Case, analysed: Analysed) -> Result<Outcome, Finding> {
        let outcome = Outcome::of(&analysed.optimise(&Options { audit: true, ..case.options() }));
        // Only lab 1 can add a cast. Elsewhere a run that passes the audit is the standard run.
        let mut standard =
            if matches!(self, Self::Casts(_)) { case.run(ANALYSES[0]) } else { outcome.clone() };
        if (standard.exit, standard.line) == (outcome.exit, outcome.line) {
            standard.error.clone_from(&outcome.error);
        }
        standard.expect(&outcome, "with your code").map(|()| outcome)
    }
}
