//! A program's entry file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use castoff_source::{Diagnostic, FileId, FileRole, Sources};

use crate::{Error, ErrorKind, Module};

/// The bytes of a program, in any encoding that an editor may have saved it in.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    bytes: Vec<u8>,
    pub(crate) modules: Vec<Module>,
}

impl Input {
    /// A program that is in memory. Messages show its name, and its imports are relative to it.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into(), modules: Vec::new() }
    }

    /// The program with every name of a module declared, as an exercise declares them. Its own
    /// names hide these, and so do those of a module that is added later.
    pub fn using(mut self, module: Module) -> Self {
        self.modules.push(module);
        self
    }

    /// The program in a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        Self::read(&name, File::open(path).map_err(|cause| unreadable(&name, &cause))?)
    }

    /// The program in a stream, which is read no further than the size limit.
    pub fn read(name: &str, stream: impl Read) -> Result<Self, Error> {
        let bytes = castoff_source::read_bounded(stream);
        Ok(Self::new(name, bytes.map_err(|cause| unreadable(name, &cause))?))
    }

    pub(crate) fn add_to(&self, sources: &mut Sources) -> Result<FileId, Vec<Diagnostic>> {
        let text = castoff_source::decode(&self.name, &self.bytes).map_err(|error| vec![error])?;
        Ok(sources.add(&self.name, text, FileRole::Entry))
    }
}

fn unreadable(name: &str, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io(cause.kind()), format!("cannot read `{name}`: {cause}"))
}
