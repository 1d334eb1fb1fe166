//! What syntax errors have left in doubt, so that later passes invent no errors there.

use castoff_source::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::lexer::continues_name;
use crate::token::Text;

/// The parts of some files whose tree is a guess. It is empty if they have no syntax error.
#[derive(Clone, Debug, Default)]
pub struct Damage {
    regions: Vec<Span>,
    /// Each word in the regions, any of which may have been meant as a declaration.
    words: FxHashSet<Box<str>>,
    /// Whether there is a declaration whose name cannot be made out.
    has_lost_a_name: bool,
}

impl Damage {
    pub(crate) fn add(&mut self, text: Text, region: Span) {
        self.words.extend(text.at(region).split(|c| !continues_name(c)).map(Box::from));
        self.regions.push(region);
    }

    pub(crate) fn lose_a_name(&mut self) {
        self.has_lost_a_name = true;
    }

    /// Whether text that does not parse may declare `name`.
    pub fn may_declare(&self, name: &str) -> bool {
        self.has_lost_a_name || self.words.contains(name)
    }

    /// Whether an error that was found in the tree points at something that ends in damaged text,
    /// and so may be no error once that is mended.
    pub fn may_cause(&self, error: &Diagnostic) -> bool {
        let mut places = error.span.iter().chain(error.labels.iter().map(|label| &label.span));
        places.any(|place| {
            self.regions.iter().any(|region| {
                region.file == place.file && region.start < place.end && place.end <= region.end
            })
        })
    }
}
