//! Warns of a call that clashes with the annotations of an imported function.
//!
//! Such a call is an error in a typed file, if `function` declares the callee. But nothing is
//! rejected in a file with no types, and a constant with no annotation has type `any`, though its
//! value be an annotated lambda expression. In those cases the same check gives a warning.

use castoff_source::{Diagnostic, Severity, Sources, Span};
use castoff_syntax::ast::ExprId;

use super::judge::{Judge, Typed};

impl Judge<'_> {
    /// Checks a call against the heading of its callee, if another file has that. The callee's type
    /// must have led to no error.
    pub fn warn_if_imported(&mut self, callee: ExprId, values: &[Typed], span: Span) {
        let Some(function) = self.resolved.names.function_named(callee) else { return };
        let written = &self.resolved.ast.functions[function];
        let is_annotated = written.result.is_some()
            || written.parameters.iter().any(|it| self.typing.binders[it.binder].is_some());
        if let Some(heading) = &self.typing.headings[function]
            && is_annotated
            && written.span.file != span.file
        {
            let earlier = self.errors.len();
            self.check_arguments(callee, &heading.arrow.clone(), values, span);
            let clashes = self.errors.drain(earlier..);
            self.typing
                .warnings
                .extend(clashes.map(|error| Diagnostic { severity: Severity::Warning, ..error }));
        }
    }
}

/// The warnings of such calls in the program that was checked last, but for the calls of which one of
/// the `others` says already that they must fail.
pub fn clashes_with_imports(sources: &Sources, others: &[Diagnostic]) -> Vec<Diagnostic> {
    let failures = others.iter().filter(|other| other.message.contains("must fail"));
    let failures: Vec<Span> = failures.filter_map(|other| other.span).collect();
    let is_known = |clash: Span| {
        let overlaps = |it: &Span| it.start < clash.end && clash.start < it.end;
        failures.iter().any(|it| it.file == clash.file && overlaps(it))
    };
    sources.warnings().iter().filter(|clash| !clash.span.is_some_and(is_known)).cloned().collect()
}
