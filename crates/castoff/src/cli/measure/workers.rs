//! Starting a fresh [`worker`](super::worker) for each run, with a progress bar.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Output;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use castoff::{Error, ErrorKind};
use castoff_measure::{Cause, Failure, Job, Outcome, Progress, Toolchain};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::flag;

use super::worker;
use crate::cli::spawn::spawn_worker;
use crate::cli::terminal::heeded_signals;

/// Work that is over sooner than this needs no progress bar.
const SHORT: Duration = Duration::from_secs(1);
const BAR: &str = "{bar:30} {percent:>3}% {elapsed:>4}  {wide_msg}";

pub struct Workers {
    executable: PathBuf,
    interrupted: Arc<AtomicBool>,
    started: Instant,
    /// It is drawn between runs, and only on a terminal, so it disturbs neither times nor logs.
    bar: ProgressBar,
}

impl Workers {
    /// From now on, a first signal ends the study after the present run, and a second at once.
    pub fn new() -> Result<Self, Error> {
        let interrupted = Arc::new(AtomicBool::new(false));
        let prepare = || {
            for signal in heeded_signals() {
                flag::register_conditional_default(signal, Arc::clone(&interrupted))?;
                flag::register(signal, Arc::clone(&interrupted))?;
            }
            std::env::current_exe()
        };
        let executable = prepare().map_err(|cause| {
            Error::new(ErrorKind::Io(cause.kind()), format!("cannot start the study: {cause}"))
        })?;
        let style = ProgressStyle::with_template(BAR).expect("the template is well formed");
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        Ok(Self { executable, interrupted, started: Instant::now(), bar })
    }

    fn start(&self, job: &Job) -> io::Result<Output> {
        let request = serde_json::to_vec(job)?;
        let mut child = spawn_worker(&self.executable, worker::MARK)?;
        // Only a worker that has died stops reading, and how it died says more than this would.
        let _ = child.stdin.take().map(|mut input| input.write_all(&request));
        child.wait_with_output()
    }

    fn heed_signals(&self) -> Result<(), Failure> {
        match self.interrupted.load(Ordering::SeqCst) {
            true => Err(Failure { cause: Cause::Interrupted, message: String::new() }),
            false => Ok(()),
        }
    }
}

impl Toolchain for Workers {
    fn run(&mut self, job: &Job, Progress { done, planned }: Progress) -> Result<Outcome, Failure> {
        self.heed_signals()?;
        if self.started.elapsed() > SHORT {
            self.bar.update(|state| {
                state.set_len(planned as u64);
                state.set_pos(done as u64);
            });
            self.bar.set_message(format!("{} {job}", job.file.name.escape_debug()));
        }
        let ended = self.start(job);
        // Ctrl-C reaches the worker too, and that death is no fault of the program.
        self.heed_signals()?;
        let fault = |message| Failure { cause: Cause::Fault, message };
        let ended = ended.map_err(|cause| fault(format!("cannot start a process: {cause}")))?;
        serde_json::from_slice(&ended.stdout).unwrap_or_else(|_| {
            let (status, words) = (ended.status, String::from_utf8_lossy(&ended.stderr));
            Err(fault(format!("its process died ({status})\n{words}").trim_end().to_owned()))
        })
    }
}
