//! The language server, driven over its standard input as an editor drives it.

mod clients;
mod editing;
mod files;
mod fixes;
mod generics;
mod names;
mod protocol;
#[path = "../support/mod.rs"]
mod support;
mod types;

use std::collections::VecDeque;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Far longer than any answer takes. It only keeps a fault from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

/// A client, and the folder of its files.
struct Editor {
    server: Child,
    folder: TempDir,
    inbox: Receiver<Value>,
    /// What came while something else was awaited.
    unread: VecDeque<Value>,
    next_id: i64,
    capabilities: Value,
}

impl Editor {
    fn spawn(flags: &str) -> Self {
        let mut command = support::castoff();
        command.arg("lsp").args(flags.split_whitespace());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0
                && output.read_line(&mut header).unwrap() > 0
            {
                let mut body = vec![0; header.trim()["Content-Length: ".len()..].parse().unwrap()];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let folder = tempfile::Builder::new().prefix("é ").tempdir().unwrap();
        Self {
            server,
            folder,
            inbox,
            unread: VecDeque::new(),
            next_id: 0,
            capabilities: Value::Null,
        }
    }

    fn start(flags: &str, params: Value) -> Self {
        let mut editor = Self::spawn(flags);
        editor.initialise("", params);
        editor
    }

    /// Opens the folder `root`, as a recent editor unless `params` has capabilities of its own.
    fn initialise(&mut self, root: &str, mut params: Value) {
        params["rootUri"] = self.uri(root).into();
        if params["capabilities"].is_null() {
            params["capabilities"] = recent_client();
        }
        self.capabilities = self.request("initialize", params)["result"]["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    /// A session in which `text` is open as `a.js`.
    fn with(flags: &str, text: &str) -> Self {
        let mut editor = Self::start(flags, json!({}));
        editor.open("a.js", text);
        editor
    }

    fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().canonicalize().unwrap();
        format!("file://{}/{name}", folder.display()).replace("é ", "%C3%A9%20")
    }

    fn save(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// The next request or notification of the server's with this method.
    fn asked(&mut self, method: &str) -> Value {
        self.receive(|message| message["method"] == method)
    }

    fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.write(
            framed(&json!({ "jsonrpc": "2.0", "method": method, "params": params })).as_bytes(),
        );
    }

    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at).unwrap();
            }
            self.unread.push_back(self.inbox.recv_timeout(PATIENCE).expect("the server answers"));
        }
    }

    /// The whole response.
    fn request(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        let id = self.next_id;
        self.write(
            framed(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }))
                .as_bytes(),
        );
        self.receive(|message| message["id"] == id && message["method"].is_null())
    }

    fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "javascript", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    fn change(&mut self, name: &str, change: Value) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// The next diagnostics that are published for a file.
    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let message = self.receive(|message| message["params"]["uri"] == uri);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The response to a request about a place in a file.
    fn ask_in(&mut self, name: &str, method: &str, position: Value, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        if params["range"].is_null() {
            params["range"] = json!({ "start": position, "end": position });
        }
        params["position"] = position;
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The result of a request about a place in `a.js`.
    fn ask(&mut self, method: &str, position: Value) -> Value {
        let mut response = self.ask_in("a.js", method, position, json!({}));
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn recent_client() -> Value {
    let markdown = json!(["markdown", "plaintext"]);
    let kinds = json!({ "valueSet": Vec::from_iter(1..=26) });
    let offsets = json!({ "labelOffsetSupport": true });
    json!({ "textDocument": {
        "hover": { "contentFormat": markdown },
        "completion": {
            "completionItem": { "documentationFormat": markdown, "labelDetailsSupport": true },
            "completionItemKind": kinds,
        },
        "signatureHelp": {
            "signatureInformation": { "documentationFormat": markdown, "parameterInformation": offsets },
        },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
        "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } } },
        "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
        "rename": { "prepareSupport": true },
    } })
}

fn framed(message: &Value) -> String {
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// The position in `text` of the `|` in `pattern`, whose other characters are found there.
#[track_caller]
fn at(text: &str, pattern: &str) -> Value {
    let start = text.find(&pattern.replacen('|', "", 1)).expect("the text has the pattern");
    let earlier = &text[..start + pattern.find('|').unwrap()];
    let line = earlier.rsplit('\n').next().unwrap();
    json!({ "line": earlier.matches('\n').count(), "character": line.encode_utf16().count() })
}

/// `text` after some edits.
fn applied(text: &str, edits: &Value) -> String {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    let offset = |position: &Value| {
        let earlier = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        earlier.flat_map(str::encode_utf16).count()
            + position["character"].as_u64().unwrap() as usize
    };
    let mut edits: Vec<&Value> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    for edit in edits.into_iter().rev() {
        let new = edit["newText"].as_str().unwrap().encode_utf16();
        units.splice(offset(&edit["range"]["start"])..offset(&edit["range"]["end"]), new);
    }
    String::from_utf16(&units).unwrap()
}

/// One field of each item, as text.
fn each<'v>(items: impl IntoIterator<Item = &'v Value>, field: &str) -> Vec<&'v str> {
    items.into_iter().map(|item| item[field].as_str().unwrap()).collect()
}
