//! A folder or a zip file as one flat list of paths, without the clutter. Nothing is written to the disk.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use castoff::source::{FileRole, Sources};
use encoding_rs::{Encoding, WINDOWS_1252};
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use crate::cli::output::naming;

/// The most bytes of programs, and of zip files inside it, that an archive may unpack to. All the
/// programs of a class are in memory at once.
pub const LARGEST_UNPACKED: u64 = 256 << 20;

/// The most files and folders that are listed. A class of a thousand repositories has far fewer.
const MOST_ENTRIES: usize = 200_000;

/// Names that no student has chosen, beside those that start with a dot.
const CLUTTER: [&str; 4] = ["__macosx", "node_modules", "thumbs.db", "desktop.ini"];

const RARE: &str = "it is packed in a rare way; unpack it, and give the folder";

pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

pub struct Entry {
    /// The names of its folders, and its own.
    pub path: Vec<String>,
    pub content: Content,
}

pub enum Content {
    Folder,
    OnDisk(PathBuf),
    /// With its index in the archive.
    Packed(usize),
}

pub struct Listing {
    pub entries: Vec<Entry>,
    pub archive: Archive,
    /// The paths that an archive has several files for. Only the last of those is an entry.
    pub repeated: Vec<String>,
}

/// The zip file that packed entries are in, if there is one.
pub struct Archive(Option<ZipArchive<Box<dyn Seekable>>>);

/// A file of the teacher's, such as the tests, of which a student may hand in an unchanged copy.
pub struct Handout {
    name: String,
    bytes: Vec<u8>,
}

impl Handout {
    /// There is none for a pipe, which can be read only once.
    pub fn of(path: &Path) -> Option<Self> {
        if !path.is_file() {
            return None;
        }
        Some(Self { name: path.file_name()?.to_str()?.to_owned(), bytes: fs::read(path).ok()? })
    }
}

pub fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, end)| end.eq_ignore_ascii_case(extension))
}

fn is_clutter(name: &str) -> bool {
    name.starts_with('.') || CLUTTER.iter().any(|clutter| name.eq_ignore_ascii_case(clutter))
}

fn too_many() -> io::Error {
    io::Error::other(format!("it holds over {MOST_ENTRIES} files"))
}

pub fn too_large() -> io::Error {
    let limit = LARGEST_UNPACKED >> 20;
    io::Error::other(format!("its programs unpack to more than the limit of {limit} MiB"))
}

impl Listing {
    /// Lists a folder, but for the paths to `skip`. A link is followed only at the top, where the
    /// teacher has made it. One of a student's could lead to the solution.
    pub fn of_folder(root: &Path, skip: &[PathBuf]) -> io::Result<Self> {
        let (mut found, mut folders) = (Vec::new(), vec![(root.canonicalize()?, Vec::new())]);
        while let Some((folder, above)) = folders.pop() {
            let naming = |cause| naming(&folder, cause);
            for child in fs::read_dir(&folder).map_err(naming)? {
                let child = child.map_err(naming)?;
                let (name, path) = (child.file_name(), child.path());
                if is_clutter(&name.to_string_lossy()) || skip.contains(&path) {
                    continue;
                }
                let mut kind = child.file_type()?;
                if above.is_empty()
                    && let Ok(target) = fs::metadata(&path)
                {
                    kind = target.file_type();
                }
                let names = [&above[..], &[name.into_encoded_bytes()]].concat();
                if kind.is_dir() {
                    folders.push((path, names.clone()));
                    found.push((names, Content::Folder));
                } else if kind.is_file() {
                    found.push((names, Content::OnDisk(path)));
                }
                if found.len() > MOST_ENTRIES {
                    return Err(too_many());
                }
            }
        }
        let encoding = guess_encoding(found.iter().filter_map(|(names, _)| names.last()));
        let entries = found.into_iter().map(|(names, content)| Entry {
            path: names.iter().map(|name| decode(name, encoding)).collect(),
            content,
        });
        Ok(Self::sorted(entries.collect(), None))
    }

    pub fn of_archive(reader: impl Seekable + 'static) -> io::Result<Self> {
        let mut archive =
            ZipArchive::new(Box::new(reader) as Box<dyn Seekable>).map_err(damaged)?;
        if archive.len() > MOST_ENTRIES {
            return Err(too_many());
        }
        let (mut counts, mut repeated) = (BTreeMap::new(), Vec::new());
        if archive.has_duplicate_names() {
            let (start, mut reader) = (archive.central_directory_start(), archive.into_inner());
            counts = count_names(&mut reader, start)?;
            archive = ZipArchive::new(reader).map_err(damaged)?;
        }
        let raw: Vec<_> = archive.file_names_raw().map(<[u8]>::to_vec).collect();
        let encoding = guess_encoding(raw.iter());
        let (mut entries, mut unpacked) = (Vec::new(), 0_u64);
        for index in 0..archive.len() {
            let entry = archive.by_index_data(index).map_err(damaged)?;
            let name = match entry.name() {
                Ok(name) if encoding == WINDOWS_1252 && is_dos(entry.name_raw()) => {
                    name.into_owned()
                }
                _ => decode(entry.name_raw(), encoding),
            };
            let path = name.split(['/', '\\']).filter(|name| !matches!(*name, "" | "." | ".."));
            let path: Vec<_> = path.map(str::to_owned).collect();
            if path.is_empty() || path.iter().any(|name| is_clutter(name)) || entry.is_symlink() {
                continue;
            }
            if entry.encrypted() {
                return Err(io::Error::other("it is encrypted; unpack it, and give the folder"));
            }
            if has_extension(&name, "js") || has_extension(&name, "zip") {
                if ![CompressionMethod::Stored, CompressionMethod::Deflated]
                    .contains(&entry.compression())
                {
                    return Err(io::Error::other(RARE));
                }
                unpacked = unpacked.saturating_add(entry.size());
                if counts.get(entry.name_raw()).is_some_and(|&count| count > 1) {
                    repeated.push(path.join("/"));
                }
            }
            let content =
                if name.ends_with(['/', '\\']) { Content::Folder } else { Content::Packed(index) };
            entries.push(Entry { path, content });
        }
        if unpacked > LARGEST_UNPACKED {
            return Err(too_large());
        }
        Ok(Self { repeated, ..Self::sorted(entries, Some(archive)) })
    }

    /// The listing without copies of `handouts`. A copy's folder stays, so that no student is lost.
    pub fn without(mut self, handouts: &[Handout]) -> Self {
        for entry in &mut self.entries {
            let is_copied = |Handout { name, bytes }: &Handout| {
                entry.path.last() == Some(name)
                    && self.archive.read(entry, bytes.len() as u64).is_ok_and(|it| it == *bytes)
            };
            if handouts.iter().any(is_copied) {
                entry.path.pop();
                entry.content = Content::Folder;
            }
        }
        self.entries.retain(|entry| !entry.path.is_empty());
        self
    }

    fn sorted(mut entries: Vec<Entry>, archive: Option<ZipArchive<Box<dyn Seekable>>>) -> Self {
        entries.sort_by(|left, right| left.path.cmp(&right.path));
        Self { entries, archive: Archive(archive), repeated: Vec::new() }
    }
}

impl Archive {
    /// The bytes of a file, as far as one more than `most`, whatever size an archive claims for it.
    pub fn read(&mut self, entry: &Entry, most: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match (&entry.content, &mut self.0) {
            (Content::OnDisk(path), _) => {
                File::open(path)?.take(most + 1).read_to_end(&mut bytes)?
            }
            (&Content::Packed(index), Some(archive)) => {
                let file = archive.by_index(index).map_err(damaged)?;
                file.take(most + 1).read_to_end(&mut bytes).map_err(|cause| {
                    io::Error::other(format!(
                        "it is damaged at `{}` ({cause})",
                        entry.path.join("/")
                    ))
                })?
            }
            _ => return Err(io::ErrorKind::IsADirectory.into()),
        };
        Ok(bytes)
    }
}

/// How often each name stands in the directory of an archive, which begins at `start`. The `zip`
/// crate shows only the last file of each name.
fn count_names(reader: &mut dyn Seekable, start: u64) -> io::Result<BTreeMap<Vec<u8>, usize>> {
    // A file's header has this size, and gives the lengths of the three fields that follow it.
    const HEADER_BYTES: usize = 46;
    const LENGTHS_AT: [usize; 3] = [28, 30, 32];
    let (mut counts, mut header) = (BTreeMap::new(), [0; HEADER_BYTES]);
    reader.seek(SeekFrom::Start(start))?;
    while reader.read_exact(&mut header).is_ok() && header.starts_with(b"PK\x01\x02") {
        let [name, extra, comment] =
            LENGTHS_AT.map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
        let mut name = vec![0; name.into()];
        reader.read_exact(&mut name)?;
        reader.seek_relative(i64::from(extra) + i64::from(comment))?;
        *counts.entry(name).or_default() += 1;
    }
    Ok(counts)
}

fn damaged(error: ZipError) -> io::Error {
    io::Error::other(match error {
        ZipError::UnsupportedArchive(_) => RARE.to_owned(),
        _ => format!("it is damaged, or is no zip file ({error})"),
    })
}

/// The code page of the names that are not UTF-8. It is guessed from all of them together, since
/// one name is too little to go on.
fn guess_encoding<'a>(names: impl Iterator<Item = &'a Vec<u8>>) -> &'static Encoding {
    let odd: Vec<_> =
        names.filter(|name| str::from_utf8(name).is_err()).map(Vec::as_slice).collect();
    let mut sources = Sources::default();
    let file = sources.add_bytes("", &odd.join(&b'\n'), FileRole::Entry).ok();
    let label = file.and_then(|file| sources.file(file).guessed_encoding());
    label.and_then(|label| Encoding::for_label(label.as_bytes())).unwrap_or(WINDOWS_1252)
}

/// Whether a name has a byte that is a letter in code page 437, the zip format's own, and is none
/// that a name would have in Windows-1252.
fn is_dos(name: &[u8]) -> bool {
    str::from_utf8(name).is_err() && name.iter().any(|byte| (0x80..=0xa5).contains(byte))
}

fn decode(name: &[u8], encoding: &'static Encoding) -> String {
    match str::from_utf8(name) {
        Ok(name) => name.to_owned(),
        Err(_) => encoding.decode_without_bom_handling(name).0.into_owned(),
    }
}
