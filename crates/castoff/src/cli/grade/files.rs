//! Reading the files of a teacher and of students.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use castoff::source::{self, FileRole, Sources};
use castoff::{Error, ErrorKind};

use super::exercise::Program;
use crate::cli::report::Reporter;

/// A file of the teacher's. Whatever is wrong with it is an error of usage.
pub fn read_teachers(path: &Path, reporter: &mut Reporter<'_>) -> Result<Program, Error> {
    let text = read(path, reporter).map_err(|error| match error.kind {
        ErrorKind::Rejected => Error { kind: ErrorKind::Usage, ..error },
        _ => error,
    })?;
    Ok(Program { name: path.display().to_string(), text })
}

/// The text of a file, or of standard input.
pub fn read(path: &Path, reporter: &mut Reporter<'_>) -> Result<String, Error> {
    let name = path.display().to_string();
    let bytes = if path == "-" {
        source::read_bounded(io::stdin())
    } else {
        File::open(path).and_then(source::read_bounded)
    };
    decode(&name, &bytes.map_err(|cause| Error::unreadable(&name, &cause))?, reporter)
}

/// The text that some bytes hold, in any encoding.
pub fn decode(name: &str, bytes: &[u8], reporter: &mut Reporter<'_>) -> Result<String, Error> {
    // There are many files, and a short message names only one that is imported.
    let mut sources = Sources::default();
    let file = sources.add_bytes(name, bytes, FileRole::Imported);
    let file = file.map_err(|error| Error::rejected(vec![error], Arc::default()))?;
    reporter.warn_of_encodings(&sources);
    Ok(sources.file(file).text().to_owned())
}
