//! The folder that pictures and sounds are written to.
//!
//! Castoff's files there are `STEM-N.png`, `.wav` and `.svg`, and the page. It touches no others.
//! The page is written again after each file, so it is whole however the run ends.

mod log;
pub mod page;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use castoff::source::{Colour, Diagnostic, Sources};
use castoff::{Audience, Console, Error, Media, MediaKind, Video};
use log::{Log, NoteKind, Overheard};

use super::args::Flags;
use super::report::Reporter;
use super::terminal::write_aside;

pub const USUAL_FOLDER: &str = "castoff-output";
const INDEX: &str = "index.html";
const EXTENSIONS: [&str; 3] = ["png", "wav", "svg"];
/// The most of a `--video` file that is read.
const LARGEST_VIDEO: u64 = 256 << 20;

#[derive(Default)]
pub struct Output {
    folder: PathBuf,
    stem: String,
    wants_diagrams: bool,
    /// Whether the program has offered a diagram that was not wanted.
    has_missed_diagram: Cell<bool>,
    /// Whether the user has been told how to get those.
    has_mentioned_diagrams: bool,
    /// Whether to name each file as it is made.
    pub names_files: bool,
    video: Option<Video>,
    /// The name of the page, once the folder has been made ready.
    page: Option<String>,
    /// What the page shows, by number, without its bytes.
    shown: BTreeMap<usize, Media>,
    log: Rc<RefCell<Log>>,
    /// What has happened since the last report.
    is_changed: bool,
    warnings: Vec<(Diagnostic, Arc<Sources>)>,
}

impl Output {
    /// The output of the program in `file`. Nothing is written until it makes something.
    pub fn new(flags: &Flags, file: &Path) -> Result<Self, Error> {
        let stem = file.file_stem().filter(|_| file != "-");
        Ok(Self {
            folder: flags.output.clone().unwrap_or(USUAL_FOLDER.into()),
            stem: stem.map_or("stdin".into(), |stem| stem.to_string_lossy().into()),
            wants_diagrams: flags.output.is_some(),
            video: Unseen::new(flags)?.0,
            ..Self::default()
        })
    }

    /// The console for a run, so that the page can show what the run displays.
    pub fn overhear<'a>(&self, console: &'a mut dyn Console) -> Overheard<'a> {
        Overheard { console, log: Rc::clone(&self.log) }
    }

    /// Keeps for the page the error that has ended a run.
    pub fn note_failure(&mut self, error: &Error) {
        for diagnostic in &error.diagnostics {
            self.log
                .borrow_mut()
                .add(NoteKind::Failure, &diagnostic.human(&error.sources, Colour::Plain));
        }
    }

    /// Shows the warnings of a run, and names the page if the run has added to it.
    pub fn report(&mut self, reporter: &mut Reporter<'_>) {
        if let Some(page) = &self.page
            && self.log.borrow().is_ahead
        {
            // The terminal has the same text, so a page that lacks it is no failure of the run.
            _ = self.write_page(page);
        }
        for (warning, sources) in self.warnings.drain(..) {
            reporter.show(&[warning], &sources);
        }
        if self.has_missed_diagram.get() && !self.has_mentioned_diagrams {
            reporter.mention("With `--output FOLDER`, `draw_data` also draws boxes and pointers");
            self.has_mentioned_diagrams = true;
        }
        if let Some(page) = self.page.as_ref().filter(|_| std::mem::take(&mut self.is_changed)) {
            reporter.name_page(&self.folder.join(page), &page::summary(self.shown.values()));
        }
    }

    /// Reports on a program's one run. If it has made nothing, its last run's files are removed.
    pub fn close(mut self, reporter: &mut Reporter<'_>) {
        self.report(reporter);
        // No file was asked for, so a folder that cannot be written is no failure.
        if self.page.is_none() && self.remove_old_files().is_ok_and(|count| count > 0) {
            for page in [INDEX, &self.second_page()].map(|name| self.folder.join(name)) {
                if start_of(&page).is_ok_and(|start| start.starts_with(&page::start(&self.stem))) {
                    _ = fs::remove_file(page);
                }
            }
        }
    }

    /// The name of the page in a folder whose index is someone else's.
    fn second_page(&self) -> String {
        format!("{}-{INDEX}", self.stem)
    }

    fn is_ours(&self, name: &str) -> bool {
        let rest = name.strip_prefix(&self.stem).and_then(|rest| rest.strip_prefix('-'));
        rest.and_then(|rest| rest.split_once('.')).is_some_and(|(digits, extension)| {
            let is_number = digits.parse::<usize>().is_ok() && !digits.starts_with(['0', '+']);
            is_number && EXTENSIONS.contains(&extension)
        })
    }

    /// Returns how many there were.
    fn remove_old_files(&self) -> io::Result<usize> {
        let mut count = 0;
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            if self.is_ours(&entry.file_name().to_string_lossy()) && !entry.file_type()?.is_dir() {
                fs::remove_file(entry.path())?;
                count += 1;
            }
        }
        Ok(count)
    }

    /// Makes the folder ready, and chooses the name of the page.
    fn prepare(&self) -> io::Result<String> {
        fs::create_dir_all(&self.folder).map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => io::ErrorKind::NotADirectory.into(),
            _ => cause,
        })?;
        self.remove_old_files()?;
        let index = self.folder.join(INDEX);
        let is_free = !index.exists() || start_of(&index).is_ok_and(|s| s.starts_with(page::MARK));
        Ok(if is_free { INDEX.to_owned() } else { self.second_page() })
    }

    fn write_page(&self, name: &str) -> io::Result<()> {
        let mut log = self.log.borrow_mut();
        log.is_ahead = false;
        let html = page::html(&self.stem, self.shown.values(), &log.notes);
        replace(&self.folder.join(name), html.as_bytes())
    }
}

impl Audience for Output {
    fn receive(&mut self, mut media: Media) -> io::Result<()> {
        let page = match self.page.clone() {
            Some(page) => page,
            None => self.prepare().map_err(|cause| naming(&self.folder, cause))?,
        };
        let path = self.folder.join(page::file_name(&self.stem, &media));
        replace(&path, &std::mem::take(&mut media.bytes))?;
        self.reserve(media.number);
        self.shown.insert(media.number, media);
        self.write_page(&page)?;
        (self.page, self.is_changed) = (Some(page), true);
        if self.names_files { write_aside(&format!("Wrote {}\n", path.display())) } else { Ok(()) }
    }

    fn reserve(&mut self, number: usize) {
        self.log.borrow_mut().pass(number);
    }

    fn wants(&self, kind: MediaKind) -> bool {
        let is_missed = kind == MediaKind::Diagram && !self.wants_diagrams;
        self.has_missed_diagram.set(self.has_missed_diagram.get() || is_missed);
        !is_missed
    }

    fn warn(&mut self, warning: Diagnostic, sources: &Arc<Sources>) {
        self.warnings.push((warning, Arc::clone(sources)));
    }

    fn video(&self) -> Option<Video> {
        self.video.clone()
    }
}

/// The audience of a run that is only counted or timed. The program does all that it otherwise
/// would, and nothing is drawn.
pub struct Unseen(Option<Video>);

impl Unseen {
    pub fn new(flags: &Flags) -> Result<Self, Error> {
        flags.video.as_deref().map(read_video).transpose().map(Self)
    }
}

impl Audience for Unseen {
    fn receive(&mut self, _: Media) -> io::Result<()> {
        Ok(())
    }

    fn wants(&self, _: MediaKind) -> bool {
        false
    }

    fn video(&self) -> Option<Video> {
        self.0.clone()
    }
}

pub fn naming(path: &Path, cause: io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("`{}`: {cause}", path.display()))
}

/// Writes a new file. A link of that name is replaced, and not followed.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    _ = fs::remove_file(path);
    let written = File::create_new(path).and_then(|mut file| file.write_all(bytes));
    written.map_err(|cause| naming(path, cause))
}

/// The first bytes of a file, unless it is a pipe or a device, which could keep us waiting.
fn read_up_to(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn start_of(page: &Path) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&read_up_to(page, 2048)?).into())
}

fn read_video(path: &Path) -> Result<Video, Error> {
    let video = read_up_to(path, LARGEST_VIDEO + 1).and_then(|bytes| {
        if bytes.len() as u64 > LARGEST_VIDEO {
            return Err(io::Error::other(format!("it is over {} MiB", LARGEST_VIDEO >> 20)));
        }
        Video::decode(&bytes).map_err(io::Error::other)
    });
    video.map_err(|cause| Error::cannot(&format!("read the video `{}`", path.display()), &cause))
}
