//! The files that the server can see: the open documents, and behind them the disk.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use castoff_check::Loader;

use crate::Settings;
use crate::text::Encoding;

/// How many entries of folders are looked at in a search for the files that import one.
const MOST_ENTRIES: usize = 20_000;

/// The name of a document.
#[derive(
    Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct Uri(pub String);

impl Uri {
    pub fn of(path: &Path) -> Self {
        let mut uri = "file://".to_owned();
        for &byte in path.as_os_str().as_encoded_bytes() {
            if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
                uri.push(byte.into());
            } else {
                _ = write!(uri, "%{byte:02X}");
            }
        }
        Self(uri)
    }

    /// Where the document is. One that is no file has its whole name for a path.
    pub fn path(&self) -> PathBuf {
        let Some(rest) = self.0.strip_prefix("file:") else { return self.0.clone().into() };
        let rest =
            rest.strip_prefix("//").map_or(rest, |rest| rest.trim_start_matches(|it| it != '/'));
        let mut pieces = rest.split('%');
        let mut bytes = Vec::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
                Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
                None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
            }
        }
        String::from_utf8_lossy(&bytes).into_owned().into()
    }

    /// The one path that all names of the file share.
    pub fn identity(&self) -> PathBuf {
        identity(&self.path())
    }
}

/// A file that has never been saved has only its folder to go by.
pub fn identity(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| path.to_owned())
}

/// An open document.
#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    pub version: Option<i64>,
    pub text: Arc<String>,
}

/// All that a program is read from, at one moment.
#[derive(Clone)]
pub struct Workspace {
    pub settings: Settings,
    pub encoding: Encoding,
    /// Whether the client takes completions with places to fill in.
    pub has_snippets: bool,
    pub roots: Vec<PathBuf>,
    /// By identity.
    pub open: BTreeMap<PathBuf, Document>,
}

impl Workspace {
    /// The name by which the client knows a file.
    pub fn uri(&self, identity: &Path) -> Uri {
        self.open.get(identity).map_or_else(|| Uri::of(identity), |document| document.uri.clone())
    }

    /// The open documents and the `.js` files that may import `file`: those in the client's folders,
    /// or else under its own. Hidden folders and `node_modules` are passed over.
    pub fn files_round(&self, file: &Path) -> Vec<PathBuf> {
        let mut folders = self.roots.clone();
        if !folders.iter().any(|root| file.starts_with(root)) {
            folders.extend(file.parent().map(Path::to_owned));
        }
        let (mut files, mut room) = (self.open.keys().cloned().collect::<Vec<_>>(), MOST_ENTRIES);
        let mut next = 0;
        while let Some(folder) = folders.get(next) {
            next += 1;
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(room) {
                room -= 1;
                let (name, path) = (entry.file_name(), entry.path());
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    files
                        .extend((path.extension() == Some("js".as_ref())).then(|| identity(&path)));
                } else if name != "node_modules" && !name.as_encoded_bytes().starts_with(b".") {
                    folders.push(path);
                }
            }
        }
        files.sort();
        files.dedup();
        files
    }
}

impl Loader for Workspace {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        self.settings.loader.identify(path).or_else(|error| {
            Some(identity(path))
                .filter(|it| error.kind() == io::ErrorKind::NotFound && self.open.contains_key(it))
                .ok_or(error)
        })
    }

    fn read(&self, identity: &Path) -> io::Result<Vec<u8>> {
        match self.open.get(identity) {
            // The mark settles the encoding, and is all that decoding takes off.
            Some(document) => Ok(["\u{feff}", &document.text].concat().into_bytes()),
            None => self.settings.loader.read(identity),
        }
    }
}
