//! A diagnostic on its way from a worker to its parent.
//!
//! A worker compiles a test case from pieces, under names of its own. Each piece keeps its offsets,
//! so the parent can point the same diagnostic at the files as their authors wrote them.

use std::ops::Range;

use castoff::source::{Diagnostic, FileId, FileRole, Label, Sources, Span};
use serde::{Deserialize, Serialize};

use super::exercise::TESTS;

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Detail {
    pub message: String,
    pub spot: Option<Spot>,
    pub labels: Vec<(Spot, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

/// Some bytes of the part with this name.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spot {
    pub part: String,
    pub bytes: Range<usize>,
}

pub fn bytes(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

impl Detail {
    pub fn of(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let spot =
            |span: Span| Spot { part: sources.file(span.file).name.clone(), bytes: bytes(span) };
        let labels =
            diagnostic.labels.iter().map(|label| (spot(label.span), label.message.clone()));
        // The teacher sets the chapter, so the help names no flag for that.
        let help = diagnostic.help.as_ref().map(|help| match help.split_once("`--chapter ") {
            Some((before, after)) => format!("{before}chapter {}", after.replacen('`', "", 1)),
            None => help.clone(),
        });
        Self {
            message: diagnostic.message.clone(),
            spot: diagnostic.span.map(spot),
            labels: labels.collect(),
            notes: diagnostic.notes.clone(),
            help,
        }
    }

    /// The message with its help.
    pub fn explanation(&self) -> String {
        match &self.help {
            Some(help) => format!("{} ({help})", self.message),
            None => self.message.clone(),
        }
    }

    /// An error in the file of tests.
    pub fn in_tests(bytes: Option<Range<usize>>, message: String, help: Option<&str>) -> Self {
        let spot = bytes.map(|bytes| Spot { part: TESTS.to_owned(), bytes });
        Self { message, spot, help: help.map(str::to_owned), ..Self::default() }
    }
}

/// The files that details point into.
#[derive(Default)]
pub struct Texts {
    pub sources: Sources,
    parts: Vec<(String, FileId)>,
}

impl Texts {
    /// Adds the file that these parts are taken from.
    pub fn add(&mut self, parts: &[&str], name: &str, text: &str) {
        // There are many files, and a short message names only one that is imported.
        let file = self.sources.add(name, text.to_owned(), FileRole::Imported);
        self.parts.extend(parts.iter().map(|&part| (part.to_owned(), file)));
    }

    /// The place of a spot, unless it is in text that no user has written.
    pub fn span(&self, Spot { part, bytes }: &Spot) -> Option<Span> {
        let file = self.file(part)?;
        self.sources.file(file).text().get(bytes.clone())?;
        Some(Span { file, start: bytes.start as u32, end: bytes.end as u32 })
    }

    pub fn restore(&self, detail: &Detail) -> Diagnostic {
        let label = |(spot, message): &(Spot, String)| {
            Some(Label { span: self.span(spot)?, message: message.clone() })
        };
        let span = detail.spot.as_ref().and_then(|spot| self.span(spot));
        Diagnostic {
            labels: detail.labels.iter().filter_map(label).collect(),
            notes: detail.notes.iter().filter_map(|note| self.note(note)).collect(),
            help: detail.help.clone(),
            ..Diagnostic::error(span, &detail.message)
        }
    }

    fn file(&self, part: &str) -> Option<FileId> {
        self.parts.iter().find(|(name, _)| name == part).map(|&(_, file)| file)
    }

    /// A note with the real name of the caller's file. One about a call of our own is dropped.
    fn note(&self, note: &str) -> Option<String> {
        let caller = note.strip_prefix("called from ").and_then(|place| place.rsplit_once(':'));
        let Some((part, rest)) = caller else { return Some(note.to_owned()) };
        let file = self.sources.file(self.file(part)?);
        let line: usize = rest.split(',').next()?.parse().ok()?;
        if line > file.text().lines().count() {
            return None;
        }
        Some(format!("called from {}:{rest}", file.name))
    }
}
