//! The analysis that proves nothing, against which the others are measured.

use castoff_core::{Explanation, Facts, Program};
use castoff_source::Diagnostic;

use crate::{Analysis, Detail};

/// `--analysis none`: every cast is kept, and every name has the dynamic type.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeepAll;

impl Analysis for KeepAll {
    fn name(&self) -> &str {
        "none"
    }

    fn analyse(&self, program: &Program, detail: Detail) -> Facts {
        const REASON: &str = "`--analysis none` keeps every cast";
        let mut facts = Facts::default();
        if detail == Detail::Proofs {
            return facts;
        }
        let report = &mut facts.report;
        for (id, cast) in program.casts.iter() {
            let explanation = Explanation { reason: REASON.to_owned(), ..Explanation::default() };
            report.explanations.insert(id, explanation);
            if !program.is_library(cast.owner) {
                let message = format!("this {} needs a cast", cast.kind.name());
                report.errors.push(Diagnostic::error(cast.span, message).with_note(REASON));
            }
        }
        let entry = program.functions[program.main].span.file;
        let names = program
            .variables
            .iter()
            .filter(|(_, variable)| variable.global.is_some() && variable.span.file == entry);
        report.types = names.map(|(id, _)| (id, "any".to_owned())).collect();
        facts
    }
}
