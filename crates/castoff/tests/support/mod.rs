//! What the tests of the binary share.

use std::process::Command;

/// The binary, with 2 GB of address space, and with a bound on its time so that no test can hang.
pub fn castoff() -> Command {
    const SCRIPT: &str = r#"ulimit -v 2000000 2>/dev/null; ulimit -t 60; exec "$0" "$@""#;
    let mut command = Command::new("sh");
    command.args(["-c", SCRIPT, env!("CARGO_BIN_EXE_castoff")]);
    command
}
