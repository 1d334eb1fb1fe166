//! What the tests of the binary share.

use std::process::Command;
use std::sync::{Arc, Once};

use signal_hook::consts::SIGINT;
use signal_hook::flag::register_conditional_default;

/// The binary, with 2 GB of address space, and with a bound on its time so that no test can hang.
pub fn castoff() -> Command {
    // Tests that run as a background job ignore Ctrl-C, and so would the command. It does not
    // inherit a handler.
    static HEED: Once = Once::new();
    HEED.call_once(|| _ = register_conditional_default(SIGINT, Arc::new(true.into())).unwrap());
    const SCRIPT: &str = r#"ulimit -v 2000000 2>/dev/null; ulimit -t 60; exec "$0" "$@""#;
    let mut command = Command::new("sh");
    command.args(["-c", SCRIPT, env!("CARGO_BIN_EXE_castoff")]);
    command
}
