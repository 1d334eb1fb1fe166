//! Where imported files come from.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

/// A supply of files to import.
pub trait Loader {
    /// The one name that all paths to a file share. It fails if the file may not be imported.
    fn identify(&self, path: &Path) -> Result<PathBuf>;

    /// The bytes of a file that [`Loader::identify`] has named.
    fn read(&self, identity: &Path) -> Result<Vec<u8>>;
}

/// The file system. The default lets a program import any file.
#[derive(Clone, Debug, Default)]
pub struct FileLoader {
    root: Option<PathBuf>,
}

impl FileLoader {
    /// Lets a program import only files that lie under `folder` once links and `..` are followed.
    pub fn confined_to(folder: &Path) -> Result<Self> {
        let root = folder.canonicalize()?;
        if !root.is_dir() {
            return Err(ErrorKind::NotADirectory.into());
        }
        Ok(Self { root: Some(root) })
    }
}

impl Loader for FileLoader {
    fn identify(&self, path: &Path) -> Result<PathBuf> {
        let identity = path.canonicalize()?;
        if self.root.as_ref().is_some_and(|root| !identity.starts_with(root)) {
            return Err(Error::other("it is outside the folder that imports are confined to"));
        }
        // Opening a pipe or a terminal could wait for ever.
        if identity.is_file() {
            Ok(identity)
        } else {
            Err(Error::other("it is not a regular file"))
        }
    }

    fn read(&self, identity: &Path) -> Result<Vec<u8>> {
        castoff_source::read_bounded(File::open(identity)?)
    }
}

/// Files that are held in memory, by paths with no `.` or `..`. The default has none.
#[derive(Clone, Debug, Default)]
pub struct MemoryLoader(pub HashMap<PathBuf, String>);

impl Loader for MemoryLoader {
    fn identify(&self, path: &Path) -> Result<PathBuf> {
        if self.0.contains_key(path) {
            Ok(path.to_owned())
        } else {
            Err(ErrorKind::NotFound.into())
        }
    }

    fn read(&self, identity: &Path) -> Result<Vec<u8>> {
        Ok(self.0.get(identity).ok_or(ErrorKind::NotFound)?.clone().into_bytes())
    }
}
