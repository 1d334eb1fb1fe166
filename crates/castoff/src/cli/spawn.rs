//! Starting this same command again, to do a part of its work.

use std::io;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// A process with our arguments and pipes for its streams, in whose environment `mark` is set.
pub fn spawn_worker(executable: &Path, mark: &str) -> io::Result<Child> {
    let mut command = Command::new(executable);
    command.args(std::env::args_os().skip(1)).env(mark, "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}
