//! Sharing test cases among [`worker`] processes, and replacing one that ends.

use std::io::{self, BufRead, BufReader, Write};
use std::num::NonZeroUsize;
use std::process::{Child, ChildStdout};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use castoff::{Error, ErrorKind};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use super::request::Exercise;
use super::verdict::{Fault, FaultKind, Outcome};
use super::worker::{self, Job};
use crate::cli::spawn::spawn_worker;

const BAR: &str = "{bar:30} {pos}/{len} test cases {elapsed:>4}";

/// The outcome of each case. `jobs` of them run at once.
pub fn run(
    exercise: &Exercise,
    cases: &[Job<&str>],
    jobs: Option<NonZeroUsize>,
) -> Result<Vec<Outcome>, Error> {
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let style = ProgressStyle::with_template(BAR).expect("the template is well formed");
    // It is drawn only on a terminal.
    let bar = ProgressBar::new(cases.len() as u64).with_style(style);
    let bar = bar.with_finish(ProgressFinish::AndClear);
    let (next, outcomes) =
        (AtomicUsize::new(0), Vec::from_iter(cases.iter().map(|_| OnceLock::new())));
    let work = || {
        let mut idle = None;
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(case) = cases.get(index) else { break };
            let mut worker = idle.take().map_or_else(|| Worker::start(exercise), Ok)?;
            let outcome = match worker.ask(case) {
                Some(outcome) => {
                    idle = Some(worker);
                    outcome
                }
                None => worker.finish()?,
            };
            outcomes[index].get_or_init(|| outcome);
            bar.inc(1);
        }
        idle.map_or(Ok(()), |worker: Worker| worker.finish().map(drop))
    };
    let ended = thread::scope(|scope| {
        // This thread works too, so one that the system refuses only costs time.
        let others =
            (1..jobs.min(cases.len())).map(|_| thread::Builder::new().spawn_scoped(scope, work));
        let others: Vec<_> = others.flatten().collect();
        let own: io::Result<()> = work();
        others.into_iter().fold(own, |all, other| all.and(other.join().expect("a panic exits")))
    });
    ended.map_err(|cause| {
        Error::new(ErrorKind::Io(cause.kind()), format!("cannot run the test cases: {cause}"))
    })?;
    Ok(outcomes.into_iter().filter_map(OnceLock::into_inner).collect())
}

struct Worker {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    fn start(exercise: &Exercise) -> io::Result<Self> {
        let mut child = spawn_worker(&std::env::current_exe()?, worker::MARK)?;
        let answers = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut worker = Self { child, answers };
        worker.send(exercise);
        Ok(worker)
    }

    /// Only a worker that has died stops reading, and how it died says more than this would.
    fn send(&mut self, message: &impl Serialize) {
        let line = serde_json::to_string(message).expect("a message is plain data") + "\n";
        _ = self.child.stdin.as_mut().map(|input| input.write_all(line.as_bytes()));
    }

    /// The outcome of a case, unless it ends the process.
    fn ask(&mut self, case: &Job<&str>) -> Option<Outcome> {
        self.send(case);
        let mut line = String::new();
        self.answers.read_line(&mut line).ok()?;
        serde_json::from_str(&line).ok()
    }

    /// Lets the process end. Returns the outcome of a case that it has not answered.
    fn finish(self) -> io::Result<Outcome> {
        drop(self.answers);
        let ended = self.child.wait_with_output()?;
        if ended.status.code() == Some(worker::TIMED_OUT) {
            return Ok(Outcome::Timeout);
        }
        let (status, words) = (ended.status, String::from_utf8_lossy(&ended.stderr));
        let explanation = format!("the process of this test case died ({status})\n{words}");
        let fault = Fault::unplaced(FaultKind::Runtime, explanation.trim_end().to_owned());
        Ok(Outcome::Faults(vec![fault]))
    }
}
