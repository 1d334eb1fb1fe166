//! One run of a study, in a process of its own: a job comes in as JSON, and its outcome goes out.
//!
//! A worker has its parent's arguments, and so its options. It is the only way to the floor, and no
//! flag leads here. It shows a hash of what a program prints and never the text.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use castoff::{Console, Detail, Error, ErrorKind, Input, Limits, Loader, Options};
use castoff_measure::{Build, Census, File, Grain, Job, Outcome, Phases};
use castoff_pool::Deadline;
use castoff_pool::system::processor_time;

use super::census::{census, kept};
use super::failure::failure;
use super::{modes, units};
use crate::cli::args::Flags;
use crate::cli::output::Unseen;

pub fn serve(
    grain: Grain,
    options: &Options<'_>,
    flags: &Flags,
    limit: Duration,
) -> Result<(), Error> {
    let served = Deadline::new().and_then(|deadline| {
        castoff_pool::serve(|job| {
            let outcome = perform(job, grain, options, flags, || deadline.allow(limit));
            outcome.map_err(|error| failure(&error))
        })
    });
    served.map_err(|cause| Error::new(ErrorKind::Usage, cause.to_string()))
}

/// Compiles and runs a job. It calls `before_run` between the two.
fn perform(
    job: Job,
    grain: Grain,
    given: &Options<'_>,
    flags: &Flags,
    before_run: impl FnOnce(),
) -> Result<Outcome, Error> {
    let Job { mut file, mut imports, configuration, mode, build } = job;
    if let Some(configuration) = configuration {
        units::configure(&mut file, &mut imports, grain, &configuration)?;
    }
    let (input, mut options) =
        (flags.prepare(Input::new(file.name, file.text))?, options_for(&build, given)?);
    options.loader = Arc::new(Overlay::new(imports, options.loader));
    let input = modes::apply(mode, input, &mut options, flags);

    let (checked, check) = timed(|| castoff::check(&input, &options));
    let checked = checked?;
    let (mut analysed, analyse) = timed(|| checked.analyse(&options));
    let kept = kept(&analysed);
    match build {
        Build::AnalysisAlone(_) => return Ok(Outcome { kept, ..Outcome::default() }),
        Build::Counting(_) | Build::Ordinary(_) => {}
        Build::RemovalAlone(_) => analysed.facts.copies = None,
        Build::Floor => analysed.facts.removed.extend(analysed.checked.program.casts.keys()),
    }
    let (compiled, optimise) = timed(|| analysed.optimise(&options));
    let (loaded, generate) = timed(|| compiled.load());
    let (mut loaded, mut digest, mut audience) = (loaded?, Digest::default(), Unseen::new(flags)?);

    before_run();
    let (value, seconds) = timed(|| loaded.run_for(&mut digest, &mut audience));
    digest.0.write(value?.as_bytes());
    let census =
        if options.count_casts { census(&compiled.analysed, &loaded) } else { Census::default() };
    let phases = Phases { check, analyse, optimise, generate };
    Ok(Outcome { output: digest.0.finish(), phases, seconds, kept, census })
}

/// The files on disk, of which some have another text.
struct Overlay {
    texts: HashMap<PathBuf, String>,
    disk: Arc<dyn Loader + Send + Sync>,
}

impl Overlay {
    fn new(files: Vec<File>, disk: Arc<dyn Loader + Send + Sync>) -> Self {
        let identified = |file: File| Some((disk.identify(Path::new(&file.name)).ok()?, file.text));
        Self { texts: files.into_iter().filter_map(identified).collect(), disk }
    }
}

impl Loader for Overlay {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        self.disk.identify(path)
    }

    fn read(&self, identity: &Path) -> io::Result<Vec<u8>> {
        match self.texts.get(identity) {
            Some(text) => Ok(text.clone().into_bytes()),
            None => self.disk.read(identity),
        }
    }
}

fn options_for<'a>(build: &Build, given: &Options<'a>) -> Result<Options<'a>, Error> {
    let analysis = match build {
        Build::Floor => Options::default().analysis,
        Build::AnalysisAlone(name)
        | Build::Counting(name)
        | Build::Ordinary(name)
        | Build::RemovalAlone(name) => {
            let unknown = || Error::new(ErrorKind::Usage, format!("`{name}` is no analysis"));
            castoff::analysis_named(name).ok_or_else(unknown)?
        }
    };
    let count_casts = matches!(build, Build::Counting(_));
    let detail = if count_casts { Detail::Report } else { Detail::Proofs };
    // Code that heeds a time limit polls for it, and is not the code that we mean to time.
    let limits = Limits { time: None, ..given.limits };
    Ok(Options { analysis, count_casts, detail, limits, ..given.clone() })
}

/// Counts the processor's time, which leaves out the time spent waiting for other processes.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let (start, result) = (processor_time(), work());
    (result, processor_time().saturating_sub(start).as_secs_f64())
}

/// A console that keeps only a hash, and has no answers.
#[derive(Default)]
struct Digest(DefaultHasher);

impl Console for Digest {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0.write(text.as_bytes());
        Ok(())
    }

    fn prompt(&mut self, _: &str) -> Option<String> {
        None
    }
}
