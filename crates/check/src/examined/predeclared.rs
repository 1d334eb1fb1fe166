//! What there is to say of the names that the library and the modules declare.
//!
//! A name's documentation is the line that starts with `///` just above its declaration.

use castoff_source::Chapter;

use crate::Builtin;
use crate::library::{self, Entry};

/// A name of the library or of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Predeclared {
    /// The name.
    pub name: &'static str,
    /// The module that has it, unless the library does.
    pub module: Option<Builtin>,
    /// Its declaration, as far as its type goes.
    pub heading: String,
    /// One line on what it is or does.
    pub documentation: &'static str,
}

impl Predeclared {
    /// The names of the library of `chapter`, in order.
    pub fn in_library(chapter: Chapter) -> Vec<Self> {
        let functions = library::names(chapter).filter_map(library::function).map(Self::of);
        let mut all: Vec<Self> = functions.chain(Self::constants()).collect();
        all.sort_unstable_by_key(|it| it.name);
        all
    }

    /// The names of a module, in order.
    pub fn in_module(module: Builtin) -> Vec<Self> {
        module.names().into_iter().filter_map(|name| module.export(name)).map(Self::of).collect()
    }

    pub(crate) fn constants() -> impl Iterator<Item = Self> {
        library::CONSTANTS.into_iter().map(|(name, value, documentation)| {
            let heading = format!("const {name}: {}", value.kind());
            Self { name, module: None, heading, documentation }
        })
    }

    pub(crate) fn of(entry: &'static Entry) -> Self {
        let (before, text) = entry.file.text.split_at(entry.text.start);
        let end = [" {\n", " { ", " = "].iter().filter_map(|end| text.find(end)).min();
        let heading =
            text[..end.unwrap_or_default()].split_whitespace().collect::<Vec<_>>().join(" ");
        let documentation = before.lines().next_back().and_then(|line| line.strip_prefix("/// "));
        Self {
            name: entry.name,
            module: Builtin::at(entry.file.path),
            heading,
            documentation: documentation.unwrap_or_default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_has_a_heading_and_a_line_of_documentation() {
        let modules = Builtin::all().flat_map(Predeclared::in_module);
        for Predeclared { name, heading, documentation, .. } in
            modules.chain(Predeclared::in_library(Chapter::Four))
        {
            assert!(heading.contains(name) && heading.contains(": "), "{name}: {heading}");
            assert!(documentation.ends_with('.'), "{name} has no documentation");
        }
    }
}
