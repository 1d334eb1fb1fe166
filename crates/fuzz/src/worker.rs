//! A child process that answers questions, so that a crash or a hang costs one answer.
//!
//! Each question and each answer is one line of JSON. The process starts on the first question, and
//! again after it has died.

use std::io::{self, BufRead, BufReader, Write};
use std::panic::{self, AssertUnwindSafe};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Fault, Finding};

/// The place of the last panic, in a process that serves.
static PANICKED_AT: Mutex<Option<String>> = Mutex::new(None);

/// The asking end.
pub struct Worker {
    command: Command,
    patience: Duration,
    process: Option<Process>,
}

struct Process {
    child: Child,
    lines: Receiver<String>,
}

impl Worker {
    /// A worker that `command` starts, and that has hung if an answer takes longer than `patience`.
    pub fn new(mut command: Command, patience: Duration) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        Self { command, patience, process: None }
    }

    /// The answer, or the crash or hang that came in its place. It is an error if the command
    /// cannot be started. Other lines that the process prints go to standard error.
    pub fn ask<A: DeserializeOwned>(
        &mut self,
        question: &impl Serialize,
    ) -> io::Result<Result<A, Finding>> {
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.start()?,
        };
        let line = serde_json::to_string(question)? + "\n";
        let input = process.child.stdin.as_mut().expect("standard input is piped");
        // A process that has died cannot be written to, which the wait for its answer shows too.
        let _ = input.write_all(line.as_bytes());
        let deadline = Instant::now() + self.patience;
        let (fault, detail) = loop {
            match process.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) => match serde_json::from_str(&line) {
                    Ok(answer) => {
                        self.process = Some(process);
                        return Ok(Ok(answer));
                    }
                    Err(_) if Instant::now() < deadline => eprintln!("{line}"),
                    Err(_) => break (Fault::Hang, "it prints without end".to_owned()),
                },
                Err(RecvTimeoutError::Timeout) => {
                    break (Fault::Hang, format!("no answer in {} s", self.patience.as_secs_f64()));
                }
                Err(RecvTimeoutError::Disconnected) => {
                    break (
                        Fault::Crash,
                        format!("the process ended with {}", process.child.wait()?),
                    );
                }
            }
        };
        Ok(Err(Finding { fault, detail }))
    }

    fn start(&mut self) -> io::Result<Process> {
        let mut child = self.command.spawn().map_err(|cause| {
            let program = self.command.get_program().display();
            io::Error::new(cause.kind(), format!("cannot start `{program}`: {cause}"))
        })?;
        let output = BufReader::new(child.stdout.take().expect("standard output is piped"));
        let (sender, lines) = mpsc::sync_channel(1);
        thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Ok(Process { child, lines })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the process has already ended.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The answering end: answers each question on standard input until it closes. Panics are silent,
/// since `answer` is to report them through [`without_panic`].
pub fn serve<Q: DeserializeOwned, A: Serialize>(mut answer: impl FnMut(Q) -> A) -> io::Result<()> {
    panic::set_hook(Box::new(|info| {
        *PANICKED_AT.lock().unwrap_or_else(PoisonError::into_inner) =
            info.location().map(ToString::to_string);
    }));
    for line in io::stdin().lines() {
        let reply = serde_json::to_string(&answer(serde_json::from_str(&line?)?))?;
        writeln!(io::stdout(), "{reply}")?;
    }
    Ok(())
}

/// Does `work`, and makes a finding of a panic in it.
pub fn without_panic<T>(work: impl FnOnce() -> Result<T, Finding>) -> Result<T, Finding> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        let message = message.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let place = PANICKED_AT.lock().unwrap_or_else(PoisonError::into_inner).take();
        let place = place.map(|place| format!(", at {place}")).unwrap_or_default();
        Err(Finding { fault: Fault::Panic, detail: format!("{message}{place}") })
    })
}
