//! The files of a program, and places in them.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::Diagnostic;
use crate::decode::decode_with_guess;

/// A file in [`Sources`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

/// A place as an editor shows it. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column, in characters.
    pub column: u32,
}

/// Why a file is part of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    /// The user named it.
    Entry,
    /// Another file imports it, or it is prepended to the program.
    Imported,
    /// It is part of the standard library.
    Library,
}

/// One decoded file, whose lines all end in `\n`.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as messages show it.
    pub name: String,
    /// Why the file is here.
    pub role: FileRole,
    text: String,
    line_starts: Vec<u32>,
    guessed_encoding: Option<&'static str>,
}

impl SourceFile {
    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name of the encoding that it was read in, if that was only a guess.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }
}

/// All the files of one program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: PrimaryMap<FileId, SourceFile>,
    warnings: Vec<Diagnostic>,
}

impl Sources {
    /// Adds a file.
    pub fn add(&mut self, name: impl Into<String>, text: String, role: FileRole) -> FileId {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push(SourceFile {
            name: name.into(),
            role,
            text,
            line_starts,
            guessed_encoding: None,
        })
    }

    /// Adds a file as it was saved, unless [`decode`](crate::decode) refuses it.
    pub fn add_bytes(
        &mut self,
        name: &str,
        bytes: &[u8],
        role: FileRole,
    ) -> Result<FileId, Diagnostic> {
        let (text, guess) = decode_with_guess(name, bytes)?;
        let file = self.add(name, text, role);
        self.files[file].guessed_encoding = guess;
        Ok(file)
    }

    /// What the last static check of these files has warned of.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Replaces the [`Self::warnings`].
    #[doc(hidden)]
    pub fn set_warnings(&mut self, warnings: Vec<Diagnostic>) {
        self.warnings = warnings;
    }

    /// One file.
    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file]
    }

    /// Every file, in the order in which they were added.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        self.files.iter()
    }

    /// The span of all of a file.
    pub fn whole(&self, file: FileId) -> Span {
        Span { file, start: 0, end: self.files[file].text.len() as u32 }
    }

    /// The text that `span` covers.
    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.start as usize..span.end as usize]
    }

    /// Whether a span is in the library or a module, and so in no file that the user wrote.
    pub fn is_library(&self, span: Span) -> bool {
        self.files[span.file].role == FileRole::Library
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let file = &self.files[span.file];
        let line = file.line_starts.partition_point(|&start| start <= span.start);
        let before = &file.text[file.line_starts[line - 1] as usize..span.start as usize];
        Position { line: line as u32, column: before.chars().count() as u32 + 1 }
    }
}
