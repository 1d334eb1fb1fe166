//! Showing diagnostics in the chosen format, and remembering the exit code.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use castoff::source::{Diagnostic, FileRole, Severity, Sources, Span};
use castoff::{Analysed, Error, ErrorKind};
use serde_json::{Value, json};

use super::args::{Flags, Format};
use super::print::{complain, print_json};

pub struct Reporter<'a> {
    flags: &'a Flags,
    /// Whether the diagnostics are what was asked for, so that as JSON they are the output.
    is_the_result: bool,
    /// Whether a short message names even an entry file, because there are several.
    pub names_every_file: bool,
    /// JSON is one object, so its diagnostics wait until the end.
    collected: Vec<Value>,
    page: Option<String>,
    exit_code: u8,
}

impl<'a> Reporter<'a> {
    pub fn new(flags: &'a Flags, is_the_result: bool) -> Self {
        Self {
            flags,
            is_the_result,
            names_every_file: false,
            collected: Vec::new(),
            page: None,
            exit_code: 0,
        }
    }

    pub fn show(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        for diagnostic in diagnostics {
            match self.flags.format {
                Format::Human | Format::Csv | Format::Gtp | Format::Junit | Format::Gradescope => {
                    let gap = if diagnostics.len() > 1 { "\n" } else { "" };
                    complain(&(diagnostic.human(sources, self.flags.colour(&io::stderr())) + gap));
                }
                Format::Short => complain(&self.short(diagnostic, sources)),
                Format::Json => self.collected.push(to_json(diagnostic, sources)),
            }
        }
    }

    /// Shows a warning that has no place in a program.
    pub fn warn(&mut self, warning: Diagnostic) {
        self.show(&[warning], &Sources::default());
    }

    /// Says that the analysis does not apply to the program, if it does not.
    pub fn notice(&mut self, analysed: &Analysed) {
        self.show(analysed.facts.report.notice.as_slice(), &analysed.checked.sources);
    }

    /// Warns of each file whose meaning depends on a guess at its encoding.
    pub fn warn_of_encodings(&mut self, sources: &Sources) {
        self.show(&castoff_syntax::encoding_warnings(sources), sources);
    }

    /// Gives a person a tip, which is no diagnostic and so has no place in JSON.
    pub fn mention(&self, tip: &str) {
        if self.flags.format != Format::Json {
            complain(tip);
        }
    }

    /// Says where the page is that shows `what` a program has made.
    pub fn name_page(&mut self, page: &Path, what: &str) {
        match self.flags.format {
            Format::Json => self.page = Some(page.display().to_string()),
            _ => complain(&format!("Wrote {what}: open {}", page.display())),
        }
    }

    pub fn fail(&mut self, error: &Error) {
        // Whoever closed the pipe has read all that they want.
        if error.kind != ErrorKind::Io(io::ErrorKind::BrokenPipe) {
            self.show(&error.diagnostics, &error.sources);
            self.exit_code = self.exit_code.max(error.kind.exit_code());
        }
    }

    pub fn finish(mut self) -> ExitCode {
        if self.flags.format == Format::Json && self.is_the_result {
            let diagnostics = std::mem::take(&mut self.collected);
            if let Err(error) = print_json(&json!({ "diagnostics": diagnostics })) {
                self.fail(&error);
            }
        }
        if !self.collected.is_empty() || self.page.is_some() {
            let mut object = json!({ "diagnostics": self.collected });
            if let Some(page) = self.page {
                object["page"] = json!(page);
            }
            complain(&format!("{object:#}"));
        }
        self.exit_code.into()
    }

    fn short(&self, diagnostic: &Diagnostic, sources: &Sources) -> String {
        match diagnostic.span.map(|span| sources.file(span.file)) {
            Some(file) if self.names_every_file && file.role == FileRole::Entry => {
                format!("[{}] {}", file.name, diagnostic.short(sources))
            }
            _ => diagnostic.short(sources),
        }
    }
}

/// `fields`, with the file, line and column at which `span` starts.
pub fn placed(mut fields: Value, span: Option<Span>, sources: &Sources) -> Value {
    let position = span.map(|span| sources.position(span));
    fields["file"] = json!(span.map(|span| &sources.file(span.file).name));
    fields["line"] = json!(position.map(|position| position.line));
    fields["column"] = json!(position.map(|position| position.column));
    fields
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let Diagnostic { severity, message, span, labels, notes, help } = diagnostic;
    let severity = if *severity == Severity::Error { "error" } else { "warning" };
    let labels: Vec<_> = labels
        .iter()
        .map(|label| placed(json!({ "message": label.message }), Some(label.span), sources))
        .collect();
    let fields = json!({
        "severity": severity, "message": message, "labels": labels, "notes": notes, "help": help,
    });
    placed(fields, *span, sources)
}
