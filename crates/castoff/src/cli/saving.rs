//! The files that `--html` and `--svg` name, and those that `measure` puts in a folder.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use castoff::Error;

/// `--html *.js` would otherwise overwrite the first program.
pub fn destination(text: &str) -> Result<PathBuf, &'static str> {
    let is_input = text.ends_with(".js") || text.ends_with(".jsonl");
    if is_input { Err("a report must not overwrite a program or a store") } else { Ok(text.into()) }
}

/// Fails if a path cannot be written, which must come to light before the work and not after it.
pub fn try_path(path: Option<&Path>) -> Result<(), Error> {
    path.map_or(Ok(()), |path| write(path, File::options().append(true).create(true), ""))
}

/// Writes a report, if a path has been given for it.
pub fn save(path: Option<&Path>, render: impl FnOnce() -> String) -> Result<(), Error> {
    let Some(path) = path else { return Ok(()) };
    write(path, File::options().write(true).create(true).truncate(true), &render())
}

/// Makes a folder, and those above it, unless they are there.
pub fn make_folder(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(|cause| unwritable(path, &cause))
}

/// Writes a file in a folder that may not be there yet.
pub fn save_within(path: &Path, text: String) -> Result<(), Error> {
    path.parent().map_or(Ok(()), make_folder)?;
    save(Some(path), || text)
}

fn write(path: &Path, how: &OpenOptions, text: &str) -> Result<(), Error> {
    let written = how.open(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|cause| unwritable(path, &cause))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    Error::cannot(&format!("write `{}`", path.display()), cause)
}
