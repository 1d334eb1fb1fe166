//! Type parameters, and types that cross files.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::{Editor, applied, at, each};

const LIB: &str = "export type Box<T> = Pair<T, null>;\n\
    export const Box = <T>(x: T): Box<T> => pair(x, null);\n";
const MAIN: &str = "import { Box, type Box, type Box as Cell } from \"./lib.js\";\n\
    function open<T>(box: Box<T>): T { const inner = <T>(x: T): T => x; return inner(head(box)); }\n\
    const cell: Cell<number> = Box(1);\n\
    open(cell);\n";

fn editor() -> Editor {
    let mut editor = Editor::start("--variant extended", json!({}));
    editor.save("lib.js", LIB);
    editor.open("a.js", MAIN);
    assert_eq!(editor.diagnostics("a.js"), [] as [Value; 0]);
    editor
}

#[test]
fn a_type_leads_to_its_declaration() {
    let mut editor = editor();
    for (place, file, declared, shown) in [
        ("|Cell<number>", "lib.js", at(LIB, "|Box<T> = "), "type Box<T> = Pair<T, null>;"),
        ("|T { const", "a.js", at(MAIN, "|T>(box"), "A type parameter."),
        ("|T => x", "a.js", at(MAIN, "|T>(x"), "A type parameter."),
        ("|Box(1)", "lib.js", at(LIB, "|Box = "), "Box: "),
    ] {
        let definition = editor.ask("definition", at(MAIN, place));
        assert_eq!(definition["uri"], editor.uri(file));
        assert_eq!(definition["range"]["start"], declared);
        let hover = editor.ask("hover", at(MAIN, place));
        assert!(hover["contents"]["value"].as_str().unwrap().contains(shown), "{hover}");
    }
}

#[test]
fn a_type_is_renamed_apart_from_its_namesakes() {
    let mut editor = editor();
    let mut rename = |place| {
        let response = editor.ask_in("a.js", "rename", at(MAIN, place), json!({ "newName": "N" }));
        [("lib.js", LIB), ("a.js", MAIN)].map(|(file, text)| {
            let edits = &response["result"]["changes"][editor.uri(file)];
            if edits.is_null() { text.to_owned() } else { applied(text, edits) }
        })
    };
    let types = |text: &str| text.replace("type Box", "type N").replace(": Box<", ": N<");
    assert_eq!(rename("|Box<T>): T"), [types(LIB), types(MAIN)]);
    assert_eq!(rename("|Cell<number>"), [LIB.to_owned(), MAIN.replace("Cell", "N")]);
    let outer = MAIN.replace("open<T>(box: Box<T>): T", "open<N>(box: Box<N>): N");
    assert_eq!(rename("|T { const"), [LIB.to_owned(), outer]);
}

#[test]
fn types_and_generic_functions_are_completed() {
    let mut editor = editor();
    let items = editor.ask("completion", at(MAIN, "|T { const"));
    let items = items.as_array().unwrap();
    assert!(["T", "Cell"].iter().all(|name| each(items, "label").contains(name)));
    let open = items.iter().find(|item| item["label"] == "open").unwrap();
    assert_eq!(open["detail"], "open<T>(box: Box<T>): T");
    for (marked, offered) in [
        ("import { | } from \"./lib.js\";", &["Box", "type Box"][..]),
        ("import type { | } from \"./lib.js\";", &["Box"]),
        ("import { type B| } from \"./lib.js\";", &["Box"]),
    ] {
        let text = marked.replace('|', "");
        editor.change("a.js", json!({ "text": text }));
        let items = editor.ask("completion", at(&text, marked));
        assert_eq!(each(items.as_array().unwrap(), "label"), offered);
    }
}
