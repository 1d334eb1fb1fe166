//! From the paths on the command line to one program for each student.
//!
//! What is wrong with one student's files costs only that student. An archive of a whole class that
//! cannot be trusted is refused as a whole.

mod layout;
mod listing;

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use castoff::source::{Diagnostic, MAX_FILE_BYTES};
use castoff::{Error, ErrorKind};
use castoff_measure::render::visible;
use layout::{Layout, OwnFile, Student};
pub use listing::Handout;
use listing::{Archive, Content, LARGEST_UNPACKED, Listing, has_extension, too_large};

use super::detail::Detail;
use super::files::{decode, read};
use crate::cli::report::Reporter;

/// How many files a message names.
const MOST_NAMED: usize = 5;

pub struct Submission {
    /// The path of the program, or of the student's folder if that has no one program.
    pub file: String,
    pub student: String,
    /// Whether it was found in a folder or an archive.
    pub is_found: bool,
    /// The program, or why there is none.
    pub text: Result<String, String>,
}

/// How to find the submissions.
pub struct Search<'a, 'b> {
    /// The end of the path of the file to take from each student. If it is empty, any `.js` will do.
    pub wanted: Vec<String>,
    /// Whether each folder or archive is one student's, and no class.
    pub is_one_student: bool,
    /// The teacher's own files, which may lie among the students'.
    pub skip: Vec<PathBuf>,
    pub handouts: Vec<Handout>,
    pub reporter: &'a mut Reporter<'b>,
    /// How many bytes have been taken out of archives for the present path.
    pub unpacked: u64,
}

impl Search<'_, '_> {
    pub fn submissions(&mut self, paths: &[PathBuf]) -> Result<Vec<Submission>, Error> {
        let mut all = Vec::new();
        for path in paths {
            let file = path.display().to_string();
            let text = if path.is_dir() || is_archive(path) {
                match self
                    .class(path, &file, paths.len() > 1)
                    .map_err(|cause| Error::unreadable(&file, &cause))
                {
                    Ok(class) => {
                        all.extend(class);
                        continue;
                    }
                    Err(error) if paths.len() == 1 => return Err(error),
                    Err(error) => Err(error),
                }
            } else {
                read(path, self.reporter)
            };
            all.push(Submission {
                file,
                student: stem(path),
                is_found: false,
                text: self.settle(text),
            });
        }
        Ok(all)
    }

    /// A program that cannot be read is also an error of the run, which goes on.
    fn settle(&mut self, text: Result<String, Error>) -> Result<String, String> {
        text.map_err(|error| {
            if error.kind != ErrorKind::Rejected {
                self.reporter.fail(&error);
            }
            Detail::of(&error.diagnostics[0], &error.sources).explanation()
        })
    }

    /// The submissions in a folder or an archive. Among other paths, as in `class/*`, it is one
    /// student's unless it has programs of several.
    fn class(&mut self, path: &Path, root: &str, has_others: bool) -> io::Result<Vec<Submission>> {
        self.unpacked = 0;
        let listing = if path.is_dir() {
            Listing::of_folder(path, &self.skip)?
        } else {
            Listing::of_archive(BufReader::new(File::open(path)?))?
        };
        let Listing { entries, mut archive, repeated } = listing.without(&self.handouts);
        self.warn_of_repeats(root, &repeated);
        let Layout { mut students, mut strays } = Layout::of(&entries, &self.wanted);
        let has_program = |student: &&Student<'_>| {
            !student.programs(&self.wanted).is_empty()
                || student.files.iter().any(|file| has_extension(file.name(), "zip"))
                || student.is_a_file()
        };
        if self.is_one_student || has_others && students.iter().filter(has_program).count() <= 1 {
            (students, strays) = (vec![Student::owning(&entries, 0)], Vec::new());
        }
        if students.is_empty() {
            return Err(io::Error::other("it holds no `.js` file, and no student's folder"));
        }
        if !strays.is_empty() {
            let message = format!(
                "in `{root}`, these are not `.js` files and are passed over: {}",
                named(&strays)
            );
            self.reporter.warn(Diagnostic::warning(None, message));
        }
        let mut submissions = Vec::new();
        for student in &students {
            let (file, text) =
                self.program(student, root.trim_end_matches('/'), &mut archive, true)?;
            // A lone program, as in `ada.zip/main.js`, is known by what it came in.
            let is_alone = students.len() == 1 && (student.path.is_empty() || student.is_a_file());
            let student = if is_alone { stem(path) } else { student.name.clone() };
            submissions.push(Submission { file, student, is_found: true, text });
        }
        Ok(submissions)
    }

    fn warn_of_repeats(&mut self, archive: &str, paths: &[String]) {
        if paths.is_empty() {
            return;
        }
        let shown: String = archive.chars().map(visible).collect();
        let paths = named(paths);
        let message =
            format!("`{shown}` has several files of one name, and only the last is read: {paths}");
        self.reporter.warn(Diagnostic::warning(None, message));
    }

    /// The path and the text of a student's program. It fails if `archive` is to be refused.
    fn program(
        &mut self,
        student: &Student<'_>,
        root: &str,
        archive: &mut Archive,
        may_unpack: bool,
    ) -> io::Result<(String, Result<String, String>)> {
        let under_root = |path: &[String]| {
            path.iter().fold(root.to_owned(), |all, name| format!("{all}/{name}"))
        };
        let programs = student.programs(if student.is_a_file() { &[] } else { &self.wanted });
        let packed: Vec<_> =
            student.files.iter().filter(|file| has_extension(file.name(), "zip")).collect();
        let what = if self.wanted.is_empty() {
            "`.js` file".to_owned()
        } else {
            format!("`{}`", self.wanted.join("/"))
        };
        let (place, problem) = match (&programs[..], &packed[..]) {
            ([file], _) => {
                let name = under_root(&file.entry.path);
                let bytes = self.take(file, archive, MAX_FILE_BYTES as u64)?;
                let text = bytes.map_err(|cause| Error::unreadable(&name, &cause));
                let text = text.and_then(|bytes| decode(&name, &bytes, self.reporter));
                return Ok((name, self.settle(text)));
            }
            ([], [file]) if may_unpack => {
                let name = under_root(&file.entry.path);
                let inner = self.take(file, archive, LARGEST_UNPACKED)?.and_then(|bytes| {
                    let Listing { entries, mut archive, repeated } =
                        Listing::of_archive(Cursor::new(bytes))?.without(&self.handouts);
                    self.warn_of_repeats(&name, &repeated);
                    self.program(&Student::owning(&entries, 0), &name, &mut archive, false)
                });
                match inner {
                    Ok(found) => return Ok(found),
                    Err(_) if self.unpacked > LARGEST_UNPACKED => return Err(too_large()),
                    Err(cause) => (name, format!("the zip file cannot be read: {cause}")),
                }
            }
            ([], _) if student.files.is_empty() => {
                (under_root(student.path), format!("there is no {what}"))
            }
            ([], _) => (
                under_root(student.path),
                format!("there is no {what}, only {}", own_paths(&student.files)),
            ),
            _ => (
                under_root(student.path),
                format!("there are several programs: {}", own_paths(programs.iter().copied())),
            ),
        };
        let shown: String = place.chars().map(visible).collect();
        let mut warning = Diagnostic::warning(None, format!("`{shown}` scores 0, as {problem}"));
        if programs.len() > 1 && self.wanted.is_empty() {
            warning = warning.with_help("name the one to take with `--file NAME`");
        }
        self.reporter.warn(warning);
        Ok((place, Err(problem)))
    }

    /// The bytes of a file. The outer error is its archive's, and the inner one is its own.
    fn take(
        &mut self,
        file: &OwnFile<'_>,
        archive: &mut Archive,
        most: u64,
    ) -> io::Result<io::Result<Vec<u8>>> {
        let bytes = archive.read(file.entry, most);
        if let Content::OnDisk(_) = file.entry.content {
            return Ok(bytes);
        }
        let bytes = bytes?;
        self.unpacked += bytes.len() as u64;
        if self.unpacked > LARGEST_UNPACKED { Err(too_large()) } else { Ok(Ok(bytes)) }
    }
}

/// Whether a file is called a zip file, or starts as one and is not called a program.
fn is_archive(path: &Path) -> bool {
    let name = path.to_string_lossy();
    let mut start = [0; 4];
    let mut starts_so = || {
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"PK\x03\x04"
    };
    has_extension(&name, "zip") || !has_extension(&name, "js") && path.is_file() && starts_so()
}

fn stem(path: &Path) -> String {
    let name = if path.is_dir() { path.file_name() } else { path.file_stem() };
    name.map_or("submission".into(), |name| name.to_string_lossy().into())
}

fn own_paths<'a>(files: impl IntoIterator<Item = &'a OwnFile<'a>>) -> String {
    named(&Vec::from_iter(files.into_iter().map(|file| file.path.join("/"))))
}

/// Such as "`a.js`, `b.js` and 3 more".
fn named(names: &[impl Borrow<str>]) -> String {
    let shown: String =
        names[..names.len().min(MOST_NAMED)].join("`, `").chars().map(visible).collect();
    match names.len().saturating_sub(MOST_NAMED) {
        0 => format!("`{shown}`"),
        more => format!("`{shown}` and {more} more"),
    }
}
