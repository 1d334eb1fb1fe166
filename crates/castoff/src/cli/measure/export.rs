//! What `measure` gives to other tools: a configuration as Source, and times for `gtp-plot`.
//!
//! Either may take several files, which then go into the folder of `--output`.

use std::path::{Component, Path, PathBuf};

use castoff::{Error, ErrorKind};
use castoff_measure::render::gtp::{self, DataSet, Layout};
use castoff_measure::{File, Study};

use crate::cli::output::USUAL_FOLDER;
use crate::cli::print::{complain, print};
use crate::cli::saving::save_within;

/// Prints the files of a configuration, or puts them in a folder where they can be run.
pub fn configuration(files: Vec<File>, folder: Option<&Path>) -> Result<(), Error> {
    let Some(folder) = folder else {
        if let [only] = &files[..] {
            return print(&only.text);
        }
        let named = files.iter().map(|file| format!("// {}\n{}\n", file.name, file.text));
        return print(&named.collect::<String>());
    };
    let originals: Vec<_> = files.iter().map(|file| absolute(&file.name)).collect();
    let copies = gtp::from_common_folder(&originals).into_iter().map(|path| folder.join(path));
    let copies: Vec<_> = copies.collect();
    let originals: Vec<_> = originals.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_original = |copy: &&PathBuf| copy.canonicalize().is_ok_and(|it| originals.contains(&it));
    if let Some(copy) = copies.iter().find(is_original) {
        let message = format!("the configuration would overwrite `{}`", copy.display());
        return Err(Error::new(ErrorKind::Usage, message + "; give `--output` another folder"));
    }
    for (file, copy) in files.into_iter().zip(copies) {
        save_within(&copy, file.text)?;
        print(&format!("{}\n", copy.display()))?;
    }
    Ok(())
}

/// A path from the root, in which each `..` has cancelled a folder, as it does in an import.
fn absolute(name: &str) -> PathBuf {
    let mut path = std::env::current_dir().unwrap_or_default();
    for component in Path::new(name).components() {
        match component {
            Component::ParentDir => _ = path.pop(),
            other => path.push(other),
        }
    }
    path
}

/// Prints a study that is one whole lattice. Any other is saved, and its paths are printed.
pub fn for_gtp_plot(study: &Study, folder: Option<&Path>) -> Result<(), Error> {
    if study.settings().sampling.is_none() {
        return Err(no_lattice());
    }
    let (sets, unfinished) = gtp::data_sets(study);
    let is_alone = unfinished.is_empty() && study.failures().next().is_none() && folder.is_none();
    match &sets[..] {
        [DataSet { layout: Layout::Whole(text), .. }] if is_alone => return print(text),
        [_, ..] if folder.is_none() => complain(&format!(
            "note: only one whole lattice fits in a file for gtp-plot, so the times go into \
             `{USUAL_FOLDER}`; `--output` names another folder"
        )),
        _ => {}
    }
    for DataSet { name, layout } in sets {
        let path = folder.unwrap_or(Path::new(USUAL_FOLDER)).join(name);
        match layout {
            Layout::Whole(text) => save_within(&path, text)?,
            Layout::Sample(files) => {
                files
                    .into_iter()
                    .try_for_each(|(name, text)| save_within(&path.join(name), text))?;
            }
        }
        print(&format!("{}\n", path.display()))?;
    }
    if unfinished.is_empty() {
        return Ok(());
    }
    let message = format!(
        "gtp-plot needs every time of `{}`; resume the study, or merge it with its other shards",
        unfinished.join("`, `")
    );
    Err(Error::new(ErrorKind::Usage, message))
}

pub fn no_lattice() -> Error {
    Error::new(ErrorKind::Usage, "`--format gtp` needs a study that is made with `--lattice`")
}
