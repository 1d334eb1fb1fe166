//! A fault in an analysis is one request's error. No input is known to cause one, so this brings its own.

use std::io::{self, BufReader, Cursor};
use std::sync::Arc;

use castoff_check::{MemoryLoader, Options};
use castoff_core::{Facts, Program};
use castoff_infer::{Analysis, Detail};
use castoff_lsp::{Ending, Settings, serve};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

struct Faulty;

impl Analysis for Faulty {
    fn name(&self) -> &str {
        "faulty"
    }

    fn analyse(&self, _: &Program, _: Detail) -> Facts {
        panic!("on purpose")
    }
}

#[test]
fn a_panic_is_an_error_and_the_server_goes_on() {
    let document = json!({ "uri": "untitled:a", "text": "const k = 1;" });
    let params = json!({ "textDocument": document, "position": { "line": 0, "character": 6 } });
    let request =
        |id: i32, method: &str| Request::new(id.into(), method.to_owned(), &params).into();
    let open = Notification::new("textDocument/didOpen".to_owned(), &params).into();
    let script: [Message; 5] = [
        request(1, "initialize"),
        open,
        request(2, "textDocument/hover"),
        request(3, "textDocument/definition"),
        request(4, "shutdown"),
    ];
    let mut input = Vec::new();
    script.iter().for_each(|message| message.write(&mut input).unwrap());

    let (output, writer) = io::pipe().unwrap();
    let settings =
        Settings::new(Options::default(), Vec::new(), &Faulty, Arc::new(MemoryLoader::default()));
    assert_eq!(serve(Cursor::new(input), writer, settings).unwrap(), Ending::Orderly);

    let mut output = BufReader::new(output);
    let messages: Vec<Value> =
        std::iter::from_fn(|| Message::read(&mut output).unwrap()).map(|it| json!(it)).collect();
    let response = |id: i32| messages.iter().find(|message| message["id"] == id).unwrap();
    assert_eq!(
        response(2)["error"]["message"],
        "Castoff has a fault: on purpose. Please report it"
    );
    assert_eq!(response(3)["result"]["range"]["start"]["character"], 6);
    assert_eq!(response(4).get("result"), Some(&Value::Null));
}
