//! What becomes of a panic: a request to report it, and exit code 70.

use std::backtrace::{Backtrace, BacktraceStatus};

use castoff::ErrorKind;

use super::{complain, terminal};

/// Makes a panic on any thread end the process, since it cannot unwind through compiled code.
pub fn exit_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        terminal::rescue_output();
        complain(&format!(
            "error: Castoff {} has a fault: it {panic}\n\
             This is not your program's doing. Please report it, with the program and this message.",
            env!("CARGO_PKG_VERSION")
        ));
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            complain(&backtrace.to_string());
        }
        std::process::exit(ErrorKind::Fault.exit_code().into());
    }));
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use castoff::{Console, Limits};

    use super::terminal::{Stream, Terminal};

    /// No input is known to cause a panic, so the test starts itself again and panics there.
    #[test]
    fn a_panic_keeps_the_output_and_exits_with_70() {
        const IS_CHILD: &str = "CASTOFF_TEST_CHILD";
        if std::env::var_os(IS_CHILD).is_some() {
            super::exit_on_panic();
            Terminal::new(Stream::Output, &Limits::default()).write("said before\n").unwrap();
            panic!("on purpose");
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output =
            child.args(["--nocapture", "a_panic_keeps"]).env(IS_CHILD, "1").output().unwrap();
        let [stdout, stderr] = [&output.stdout, &output.stderr].map(|s| String::from_utf8_lossy(s));
        assert_eq!(output.status.code(), Some(70));
        assert!(stdout.contains("said before\n"), "{stdout}");
        assert!(stderr.contains("on purpose") && stderr.contains("Please report it"), "{stderr}");
    }
}
