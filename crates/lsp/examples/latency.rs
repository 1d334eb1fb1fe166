//! Times the language server beside `castoff check`, and weighs it after many edits.
//!
//! ```sh
//! cargo run --release -p castoff-lsp --example latency -- target/release/castoff FILE
//! ```

use std::error::Error;
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

const URI: &str = "untitled:latency.js";
const ROUNDS: usize = 7;

/// Last lines for the program: with a syntax error, with an undeclared name, and with a warning.
/// Each has words of its diagnostic, since mended errors may be cleared before the analysis ends.
const ENDINGS: [(&str, &str); 3] =
    [("1 +;", "expected"), ("undeclared;", "not declared"), ("[][-1];", "no index")];

struct Session {
    server: Child,
    output: BufReader<ChildStdout>,
    last_line: usize,
    version: i32,
}

impl Session {
    fn start(castoff: &str, text: &str) -> Outcome<Self> {
        let mut server = Command::new(castoff)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(server.stdout.take().ok_or("no output")?);
        let mut session =
            Self { server, output, last_line: text.matches('\n').count() + 1, version: 0 };
        session.send(Request::new(0.into(), "initialize".to_owned(), json!({})))?;
        let document = json!({ "uri": URI, "version": 0, "text": format!("{text}\n") });
        session.tell("textDocument/didOpen", json!({ "textDocument": document }))?;
        session.await_diagnostics("")?;
        Ok(session)
    }

    fn send(&mut self, message: impl Into<Message>) -> Outcome<()> {
        Ok(message.into().write(self.server.stdin.as_mut().ok_or("no input")?)?)
    }

    fn tell(&mut self, method: &str, params: Value) -> Outcome<()> {
        self.send(Notification::new(method.to_owned(), params))
    }

    fn await_diagnostics(&mut self, words: &str) -> Outcome<()> {
        loop {
            if let Message::Notification(it) =
                Message::read(&mut self.output)?.ok_or("the server has ended")?
                && it.params["version"] == self.version
                && it.params.to_string().contains(words)
            {
                return Ok(());
            }
        }
    }

    /// Replaces the last line, and gives the time until all its diagnostics have come.
    fn edit(&mut self, (text, awaited): (&str, &str)) -> Outcome<Duration> {
        self.version += 1;
        let [start, end] =
            [0, 99].map(|character| json!({ "line": self.last_line, "character": character }));
        let change = json!({ "range": { "start": start, "end": end }, "text": text });
        let (document, started) = (json!({ "uri": URI, "version": self.version }), Instant::now());
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        )?;
        self.await_diagnostics(awaited)?;
        Ok(started.elapsed())
    }

    /// The server's resident memory, as Linux reports it.
    fn megabytes(&self) -> Outcome<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.server.id()))?;
        let mut words = status.split_whitespace().skip_while(|&word| word != "VmRSS:");
        Ok(words.nth(1).ok_or("no VmRSS")?.parse::<f64>()? / 1024.0)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn main() -> Outcome<()> {
    let [_, castoff, file] = <[String; 3]>::try_from(env::args().collect::<Vec<_>>())
        .or(Err("give CASTOFF and FILE"))?;
    let text = fs::read_to_string(&file)?;
    let (mut session, mut times) = (Session::start(&castoff, &text)?, [const { Vec::new() }; 4]);
    for _ in 0..ROUNDS {
        let started = Instant::now();
        let output = Command::new(&castoff).args(["check", &file]).output()?;
        times[0].push(
            Some(started.elapsed())
                .filter(|_| output.status.success())
                .ok_or("the program has errors")?,
        );
        for (ending, times) in ENDINGS.into_iter().zip(&mut times[1..]) {
            times.push(session.edit(ending)?);
        }
    }
    let medians = times.map(|mut times| *times.select_nth_unstable(ROUNDS / 2).1);
    for (what, time) in
        ["castoff check", "a syntax error", "a name error", "everything"].into_iter().zip(medians)
    {
        println!(
            "{what:16}{:9.1} ms {:6.3} times",
            time.as_secs_f64() * 1000.0,
            time.div_duration_f64(medians[0])
        );
    }

    let mut session = Session::start(&castoff, &text)?;
    for edit in 1..=1000 {
        // Most edits leave an error, as in typing. The others are analysed in full.
        session.edit(ENDINGS[if edit == 10 || edit % 50 == 0 { 2 } else { edit % 2 }])?;
        if [10, 1000].contains(&edit) {
            println!("after {edit:4} edits{:9.1} MB", session.megabytes()?);
        }
    }
    Ok(())
}
