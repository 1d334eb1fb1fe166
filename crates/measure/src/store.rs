//! A study on disk: a header and then its records, one JSON object to a line.
//!
//! A record is appended as soon as its work is done, and nothing is rewritten. However a process
//! ends, at most its last line is torn, and a reader ignores that. The whole lines are thus always a
//! study, which a later run can resume once it has cut the torn line off:
//!
//! ```text
//! the header, with the settings
//! the machine
//! the plan of a.js
//! the comparison of the analyses on a.js
//! a batch of configurations of a.j          torn, so this task is done again
//! ```

use std::fmt;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::study::{Disagreement, Record};
use crate::{Grain, Sampling, Settings, Study};

/// The latest version of the stored format.
const FORMAT: u32 = 3;
/// A longer first line is no header, so a wrong file is refused without reading it all.
const LONGEST_HEADER: u64 = 1 << 16;

#[derive(Serialize, Deserialize)]
struct Header<S> {
    castoff_study_format: u32,
    settings: S,
}

/// A study, and the file that keeps it, if one does.
#[derive(Debug)]
pub struct Store {
    pub(crate) study: Study,
    file: Option<(PathBuf, File)>,
}

/// Why a file cannot serve as a store.
#[derive(Debug)]
pub struct StoreError {
    path: PathBuf,
    problem: Problem,
}

#[derive(Debug)]
enum Problem {
    Io(io::Error),
    InUse,
    NotAStudy,
    Newer(u32),
    Damaged { line: usize, cause: serde_json::Error },
    OtherSettings(String),
    OtherProgram(Disagreement),
}

impl Store {
    /// A new study that is kept in memory alone.
    pub fn in_memory(settings: Settings) -> Self {
        Self { study: Study::new(settings), file: None }
    }

    /// The study in a file, which is begun if the file is missing or empty.
    pub fn open(path: &Path, settings: Settings) -> Result<Self, StoreError> {
        let open = || {
            let mut file = File::options().read(true).append(true).create(true).open(path)?;
            // Some network file systems have no locks, and a study can do without.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(Problem::InUse);
            }
            if file.metadata()?.len() == 0 {
                let format = format_for(&settings);
                append(&mut file, &Header { castoff_study_format: format, settings: &settings })?;
                return Ok((Study::new(settings), file));
            }
            let (study, whole) = read(&file)?;
            agree(&study.settings, &settings)?;
            file.set_len(whole)?;
            Ok((study, file))
        };
        let (study, file) = open().map_err(|problem| problem.at(path))?;
        Ok(Self { study, file: Some((path.to_owned(), file)) })
    }

    /// The observations so far.
    pub fn into_study(self) -> Study {
        self.study
    }

    pub(crate) fn record(&mut self, record: Record) -> Result<(), StoreError> {
        let written = self.file.as_mut().map_or(Ok(()), |(path, file)| {
            append(file, &record).map_err(|cause| Problem::Io(cause).at(path))
        });
        self.study.apply(record);
        written
    }
}

/// The one study whose parts are stored in these files.
pub fn merge(first: &Path, others: &[PathBuf]) -> Result<Study, StoreError> {
    let load = |path: &Path| Ok(read(&File::open(path)?)?.0);
    let mut study = load(first).map_err(|problem: Problem| problem.at(first))?;
    for path in others {
        let merged = load(path).and_then(|mut part| {
            // The room for probes matters only where it changes a sample, which `absorb` sees.
            if let (Some(theirs), Some(ours)) =
                (&mut part.settings.sampling, study.settings.sampling)
            {
                theirs.probes = ours.probes;
            }
            agree(&part.settings, &study.settings)?;
            study.absorb(part).map_err(Problem::OtherProgram)
        });
        merged.map_err(|problem| problem.at(path))?;
    }
    Ok(study)
}

/// The earliest format whose readers would get a study right. Format 2 adds modes, and format 3
/// probes and units in imported files.
fn format_for(settings: &Settings) -> u32 {
    let needs_3 = |it: Sampling| it.probes > 0 || it.imports || it.grain == Grain::Module;
    if settings.sampling.is_some_and(needs_3) {
        3
    } else if settings.compared_modes.is_empty() {
        1
    } else {
        2
    }
}

fn append(file: &mut File, value: &impl Serialize) -> io::Result<()> {
    file.write_all((serde_json::to_string(value)? + "\n").as_bytes())
}

/// The study in a file, and the number of bytes that its whole lines take.
fn read(file: &File) -> Result<(Study, u64), Problem> {
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    let mut whole = reader.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line)?;
    let header = serde_json::from_slice::<Header<Value>>(&line).ok();
    let header = header.filter(|_| line.ends_with(b"\n")).ok_or(Problem::NotAStudy)?;
    if header.castoff_study_format > FORMAT {
        return Err(Problem::Newer(header.castoff_study_format));
    }
    let damaged = |line| move |cause| Problem::Damaged { line, cause };
    let mut study = Study::new(serde_json::from_value(header.settings).map_err(damaged(1))?);
    for number in 2.. {
        line.clear();
        reader.read_until(b'\n', &mut line)?;
        let Some(record) = line.strip_suffix(b"\n") else { break };
        study.apply(serde_json::from_slice(record).map_err(damaged(number))?);
        whole += line.len();
    }
    Ok((study, whole as u64))
}

/// Names the first setting on which a file differs from what is wanted.
fn agree(stored: &Settings, wanted: &Settings) -> Result<(), Problem> {
    let (stored, wanted) = (json!(stored), json!(wanted));
    let mut settings = stored.as_object().into_iter().flatten();
    settings.find(|(name, value)| wanted[name] != **value).map_or(Ok(()), |(name, value)| {
        Err(Problem::OtherSettings(format!("`{name}` is {value} there, not {}", wanted[name])))
    })
}

impl Problem {
    fn at(self, path: &Path) -> StoreError {
        StoreError { path: path.to_owned(), problem: self }
    }
}

impl From<io::Error> for Problem {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause)
    }
}

impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot use the store `{}`: ", self.path.display())?;
        match &self.problem {
            Problem::Io(cause) => write!(f, "{cause}"),
            Problem::InUse => write!(f, "another process is writing to it; give each its own"),
            Problem::NotAStudy => write!(f, "it is not a file that `--store` wrote"),
            Problem::Newer(format) => {
                write!(f, "it has format {format}, and this release reads up to format {FORMAT}")
            }
            Problem::Damaged { line, cause } => write!(f, "line {line} is damaged ({cause})"),
            Problem::OtherSettings(how) => write!(f, "it holds a different study: {how}"),
            Problem::OtherProgram(Disagreement::Text(name)) => {
                write!(f, "it measures a different text of `{name}`")
            }
            Problem::OtherProgram(Disagreement::Sample(name)) => write!(
                f,
                "it has a different sample of `{name}`; all shards need the same build of Castoff \
                 and the same `--probes`, which was 0 before format 3"
            ),
        }
    }
}

impl std::error::Error for StoreError {}
