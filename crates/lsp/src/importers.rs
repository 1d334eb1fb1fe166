//! The search for the programs that import a file.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use castoff_source::FileId;
use rustc_hash::FxHashSet;

use crate::snapshot::Snapshot;
use crate::uri::identity;
use crate::workspace::NamedBy;

/// How many entries of folders are looked at, so that a search of a whole disk ends.
pub const MOST_ENTRIES: usize = 100_000;

/// The programs of the other files that import one, however indirectly.
pub struct Importers {
    /// Each with the id that the imported file has there.
    pub programs: Vec<(Snapshot, FileId)>,
    /// Whether every folder has been searched.
    pub is_complete: bool,
}

impl Importers {
    pub const fn none() -> Self {
        Self { programs: Vec::new(), is_complete: true }
    }

    /// Searches the open documents, the client's folders, and the folders of `file` and of the
    /// snapshot's document. The files that `snapshot` has keep their text.
    pub fn of(snapshot: &Snapshot, file: FileId) -> Self {
        if !snapshot.index().exports.keys().any(|(home, ..)| *home == file) {
            return Self::none();
        }
        let (workspace, home) = (Arc::new(snapshot.workspace_after(&[])), &snapshot.files[&file]);
        let own_folders = [home, &snapshot.files[&snapshot.entry]].map(|it| it.path.parent());
        let folders = workspace.roots.iter().map(PathBuf::as_path);
        let (saved, is_complete) = programs_under(folders.chain(own_folders.into_iter().flatten()));
        let mut seen: FxHashSet<&Path> = snapshot.files.values().map(|it| &*it.path).collect();
        let paths = workspace.open.keys().chain(&saved).filter(|&path| seen.insert(path));
        let programs = paths.filter_map(|path| {
            let bytes = workspace.find(path, NamedBy::User).ok()?.bytes();
            castoff_source::decode("", &bytes).ok().filter(|text| text.contains("import"))?;
            let program = Snapshot::of(&workspace, path).ok()?;
            let is_home = |id: &FileId| program.files[id].found.identity() == home.found.identity();
            let file = program.files.keys().copied().find(is_home)?;
            Some((program, file))
        });
        Self { programs: programs.collect(), is_complete }
    }
}

/// The `.js` files under some folders, and whether those are all. Hidden folders and `node_modules`
/// are passed over.
///
/// A path with fewer links in it comes first. Each link is followed once, so a cycle ends, and one to
/// a folder above it is not followed at all.
fn programs_under<'p>(roots: impl Iterator<Item = &'p Path>) -> (Vec<PathBuf>, bool) {
    let mut folders: VecDeque<_> = roots.map(|root| (0, root.to_owned())).collect();
    let (mut listed, mut followed) = (FxHashSet::default(), FxHashSet::default());
    let (mut files, mut room) = (Vec::new(), MOST_ENTRIES);
    while let Some((links, folder)) = folders.pop_front() {
        if !listed.insert(folder.clone()) {
            continue;
        }
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten().take(room) {
            room -= 1;
            let (name, path) = (entry.file_name(), entry.path());
            let Ok(kind) = entry.file_type() else { continue };
            let links = links + usize::from(kind.is_symlink());
            let is_folder = kind.is_dir() || kind.is_symlink() && path.is_dir();
            if !is_folder {
                if path.extension() == Some("js".as_ref()) {
                    files.push((links, path));
                }
                continue;
            }
            let is_hidden = name == "node_modules" || name.as_encoded_bytes().starts_with(b".");
            let leads_back = kind.is_symlink() && {
                let here = identity(&folder);
                here.starts_with(identity(&path)) || !followed.insert(here.join(&name))
            };
            if !is_hidden && !leads_back {
                folders.push_back((links, path));
            }
        }
    }
    files.sort();
    (files.into_iter().map(|(_, path)| path).collect(), room > 0)
}
