//! Diagnostics in the autograder's terms: a kind, a part and a line.

use castoff::Input;
use castoff::source::{Diagnostic, Sources, Span};
use castoff_check::is_about_a_use;

use super::verdict::{Fault, FaultKind, Part, Place, clipped, explanation};

/// A longer explanation is cut short, as `error` may be given any amount of text.
const LONGEST_EXPLANATION: usize = 10_000;

/// The parts of a test case, and the files that they became.
pub struct Blame<'a> {
    pub parts: &'a [(Part, Input)],
    pub sources: &'a Sources,
}

impl Blame<'_> {
    pub fn part_at(&self, span: Span) -> Option<usize> {
        let name = &self.sources.file(span.file).name;
        self.parts.iter().position(|(_, input)| input.name() == name)
    }

    /// A static error is on the line where its construct ends, unless that has no end.
    pub fn refusal(&self, diagnostic: &Diagnostic, part: usize) -> Fault {
        let kind = if is_about_a_use(diagnostic) { FaultKind::Runtime } else { FaultKind::Syntax };
        let end = diagnostic.span.map(|span| match self.sources.text(span).get(..1) {
            Some("/" | "`") => span,
            _ => Span { start: span.end, ..span },
        });
        Fault { kind, place: self.place(end, part), explanation: explanation(diagnostic) }
    }

    pub fn failure(&self, diagnostic: &Diagnostic, running: usize) -> Fault {
        let place = self.place(diagnostic.span, running);
        let is_teachers = place.as_ref().is_some_and(|place| place.faulty != Part::Student);
        let explanation = match diagnostic.span {
            Some(span) if is_teachers && self.sources.text(span) == "draw_data" => {
                "only the student's program can call `draw_data`".to_owned()
            }
            _ => clipped(&explanation(diagnostic), LONGEST_EXPLANATION),
        };
        Fault { kind: FaultKind::Runtime, place, explanation }
    }

    fn place(&self, span: Option<Span>, running: usize) -> Option<Place> {
        let (faulty, line) =
            (self.parts[self.part_at(span?)?].0, self.sources.position(span?).line);
        let (running, input) = &self.parts[running];
        let (_, file) = self.sources.files().find(|(_, file)| file.name == input.name())?;
        let running_text = file.text().split('\n').nth(line as usize - 1);
        let running_text = running_text.map(|text| clipped(text.trim(), LONGEST_EXPLANATION));
        Some(Place { faulty, line, running: *running, running_text })
    }
}
