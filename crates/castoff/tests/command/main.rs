//! The tests of the binary that a Source file cannot express: odd bytes, huge inputs and signals.

mod benchmarks;
mod budgets;
mod files;
mod media;
mod pages;
mod process;
mod profile;
mod sizes;
#[path = "../support/mod.rs"]
mod support;
mod usage;

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A folder of its own, in which a test writes files and runs the binary.
struct Folder(TempDir);

impl Folder {
    /// A folder that holds `program` as `a.js`.
    fn with(program: impl AsRef<[u8]>) -> Self {
        Self(TempDir::new().unwrap()).and("a.js", program)
    }

    fn and(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    fn command(&self, words: &str) -> Command {
        let mut command = support::castoff();
        command.current_dir(self.0.path()).args(words.split_whitespace());
        command
    }

    fn run(&self, words: &str) -> Outcome {
        self.command(words).output().unwrap().into()
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    /// The exit code, unless a signal ended the process.
    exit: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Outcome {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { exit: status.code(), stdout, stderr }
    }
}

impl Outcome {
    /// The output of a command that must have succeeded.
    #[track_caller]
    fn success(self) -> String {
        assert_eq!(self.exit, Some(0), "{self:?}");
        self.stdout
    }

    #[track_caller]
    fn assert_fails(&self, exit: i32, message: &str) {
        assert!(self.exit == Some(exit) && self.stderr.contains(message), "{self:?}");
    }
}
