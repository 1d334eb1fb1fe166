//! Pipes, signals and pages.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::{Folder, Outcome};

/// A process that is under way. It is killed if the test fails first.
struct Running {
    child: Child,
    stdout: Option<BufReader<ChildStdout>>,
}

impl Running {
    fn new(folder: &Folder, words: &str) -> Self {
        Self::of(folder.command(words))
    }

    fn of(mut command: Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        Self { stdout: child.stdout.take().map(BufReader::new), child }
    }

    fn say(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    fn line(&mut self) -> String {
        self.stdout.as_mut().unwrap().lines().next().unwrap().unwrap()
    }

    fn signal(&self, signal: i32) {
        let script = format!("kill -{signal} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// What is left of the output. Standard input stays open until the process has ended.
    fn finish(&mut self) -> Outcome {
        let (mut stdout, mut stderr) = (String::new(), String::new());
        if let Some(stream) = &mut self.stdout {
            stream.read_to_string(&mut stdout).unwrap();
        }
        self.child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        Outcome { exit: self.child.wait().unwrap().code(), stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with("while (true) { display(1); }");
    let mut running = Running::new(&folder, "a.js");
    assert_eq!(running.line(), "1");
    running.stdout = None;
    assert_eq!(running.finish(), Outcome { exit: Some(0), stdout: "".into(), stderr: "".into() });
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::with("const x = 1;").and("b.js", "while (true) { display(1); }");
    for words in ["a.js", "b.js", "types a.js", "casts a.js", "emit core a.js", "--help"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let outcome = Outcome::from(folder.command(words).stdout(full).output().unwrap());
        outcome.assert_fails(2, "cannot write the output: No space left on device");
    }
}

#[test]
fn a_signal_ends_the_process_and_leaves_whole_lines() {
    let folder = Folder::with("for (let i = 0; true; i = i + 1) { display(i); }");
    for signal in [SIGINT, SIGTERM] {
        let mut running = Running::new(&folder, "a.js");
        assert_eq!(running.line(), "0");
        running.signal(signal);
        let output = running.finish().stdout;
        assert!(output.ends_with('\n'));
        assert!(output.lines().zip(1..).all(|(line, number)| line.parse() == Ok(number)));
        assert_eq!(running.child.wait().unwrap().signal(), Some(signal));
    }
}

#[test]
fn a_signal_that_was_inherited_as_ignored_stays_ignored() {
    // The wait gives a handler the time to act.
    let program =
        "display(1); prompt(''); { const end = get_time() + 200; while (get_time() < end) {} } 2;";
    let folder = Folder::with(program);
    for words in ["a.js", "repl"] {
        let mut command = Command::new("sh");
        let script = format!(r#"trap '' INT; exec "$0" {words}"#);
        command.current_dir(folder.0.path()).args(["-c", &script, env!("CARGO_BIN_EXE_castoff")]);
        let mut running = Running::of(command);
        if words == "repl" {
            running.say(program);
        }
        assert_eq!(running.line(), "1");
        running.signal(SIGINT);
        running.say("\n:quit");
        assert_eq!(running.finish().success(), "2\n");
    }
}

#[test]
fn output_comes_while_the_program_is_still_busy() {
    let folder = Folder::with("display(1); display(2); while (true) {}");
    let mut running = Running::new(&folder, "a.js");
    assert_eq!([running.line(), running.line()], ["1", "2"]);
    running.signal(SIGINT);
    assert_eq!(running.finish().exit, None);
}

#[test]
fn the_time_limit_ends_a_wait_for_input() {
    let folder = Folder::with("prompt('anyone?');");
    let outcome = Running::new(&folder, "--time-limit 0.1 a.js").finish();
    outcome.assert_fails(4, "the time limit of 0.1 s");
}

#[test]
fn the_time_limit_ends_a_wait_for_the_program_itself() {
    let outcome = Running::new(&Folder::with(""), "--time-limit 0.1 -").finish();
    outcome.assert_fails(4, "reading and compiling exceeded the time limit of 0.1 s");
}

#[test]
#[cfg(target_os = "linux")]
fn a_compiler_that_is_refused_memory_says_so() {
    let folder = Folder::with(";".repeat(castoff::source::MAX_FILE_BYTES));
    let script = r#"ulimit -v 200000; exec "$0" a.js"#;
    let mut command = Command::new("sh");
    command.current_dir(folder.0.path()).args(["-c", script, env!("CARGO_BIN_EXE_castoff")]);
    Outcome::from(command.output().unwrap()).assert_fails(4, "the system's memory limit");
}

/// A program with enough before it to be tried while it is compiled.
fn large(program: &str) -> Folder {
    let padding: String = (0..100).map(|i| format!("const f{i} = x => x + {i}; ")).collect();
    Folder::with(padding + program)
}

#[test]
fn a_large_program_prints_each_line_once_whether_or_not_its_trial_ends() {
    assert_eq!(large("display(1); 2;").run("a.js").success(), "1\n2\n");
    assert_eq!(large("display(1); math_random(); 2;").run("a.js").success(), "1\n2\n");
    let failed = large("display(1); head(2);").run("a.js");
    failed.assert_fails(1, "`head` needs a pair");
    assert_eq!(failed.stdout, "1\n");
}

#[test]
fn a_trial_whose_steps_are_slow_gives_way_to_the_compiled_code() {
    let program = "display(1); let s = ' '; for (let i = 0; i < 18; i = i + 1) { s = s + s; }
                   while (true) { parse(s); }";
    let stopped = large(program).run("--time-limit 0.2 --format short a.js");
    stopped.assert_fails(4, "Line 2: ");
    assert_eq!(stopped.stdout, "1\n");
}

#[test]
fn ctrl_c_returns_to_the_repl_with_the_state_intact() {
    let folder = Folder::with("");
    let mut running = Running::new(&folder, "repl");
    for endless in ["while (true) {}", "const spin = f => f(f); spin(spin);"] {
        running.say(&format!("let kept = list(1, 2); display(0); {endless}"));
        assert_eq!(running.line(), "0");
        running.signal(SIGINT);
        running.say("length(kept);");
        assert_eq!(running.line(), "2");
    }
    running.say(":quit");
    running.finish().assert_fails(0, "the program was interrupted");
}

#[test]
#[cfg(target_os = "linux")]
fn no_page_is_both_writable_and_executable() {
    let folder = Folder::with("display(0); prompt('');");
    for (words, input) in [("a.js", None), ("repl", Some("display(0);"))] {
        let mut running = Running::new(&folder, words);
        input.iter().for_each(|line| running.say(line));
        assert_eq!(running.line(), "0");
        let maps = std::fs::read_to_string(format!("/proc/{}/maps", running.child.id())).unwrap();
        let maps: Vec<Vec<&str>> =
            maps.lines().map(|map| map.split_whitespace().collect()).collect();
        let is_generated = |map: &Vec<&str>| {
            map[1].starts_with("r-x") && map.get(5).is_none_or(|name| *name == "[heap]")
        };
        assert!(maps.iter().any(is_generated), "{maps:?}");
        assert!(!maps.iter().any(|map| map[1].contains("wx")), "{maps:?}");
    }
}
