//! Hover and inlay hints.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use crate::{Editor, at, each};

const DESCRIBE: &str = "\
function describe(x) {
    return is_number(x) ? x * 2 : x + \"!\";
}
const answer = prompt(\"?\");
describe(is_null(answer) ? get_time() : answer);
";

fn hover(editor: &mut Editor, text: &str, place: &str) -> String {
    let hover = editor.ask("hover", at(text, place));
    hover["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .replace("```typescript\n", "")
        .replace("\n```", "")
}

#[test]
fn hover_shows_narrowing() {
    let mut editor = Editor::with("", DESCRIBE);
    for (place, shown) in [
        ("is_number(|x)", "x: number | string"),
        ("|x * 2", "x: number"),
        ("|x + ", "x: string"),
        ("x |* 2", "number"),
        ("|answer = ", "answer: string | null"),
        (": |answer)", "answer: string"),
        (" |   return", ""),
    ] {
        assert_eq!(hover(&mut editor, DESCRIBE, place), shown, "{place}");
    }
}

#[test]
fn hover_documents_the_library_and_the_modules() {
    let text = "import { heart as love } from \"rune\";\nhead(map(x => x, list(love, math_PI)));";
    let mut editor = Editor::with("", text);
    for (place, shown) in [
        ("|head", "function head<H, T>(p: Pair<H, T>): H\n\nThe first part of a pair."),
        ("|love, ", "const heart: Rune\n\nA heart. From the module `rune`."),
        (
            "|math_PI",
            "const math_PI: number\n\nThe ratio of the circumference of a circle to its diameter.",
        ),
    ] {
        assert_eq!(hover(&mut editor, text, place), shown);
    }
}

#[test]
fn hover_says_why_a_cast_stays() {
    let text = "const shout = prompt(\"?\") + \"!\";\n";
    let shown = hover(&mut Editor::with("", text), text, "prompt|(");
    assert!(
        shown.contains("Kept operand cast (`number | string`): ") && shown.contains("null"),
        "{shown}"
    );
}

#[test]
fn types_are_shown_in_the_parts_that_parse() {
    let text = "\
const lost = 1 +;
function half(n) {
    if (n > ) { const sign = n < 0; }
    return n / 2;
}
console.log(undeclared);
break;
const quarter = half(half(lost));
const name = stringify(lost";
    let mut editor = Editor::with("", text);
    assert_eq!(hover(&mut editor, text, "|quarter"), "quarter: number");
    assert_eq!(hover(&mut editor, text, "|sign"), "sign: boolean");
    assert_eq!(hover(&mut editor, text, "|lost = "), "lost: unknown");
    assert!(hover(&mut editor, text, "|stringify").starts_with("function stringify("));
}

fn hints(editor: &mut Editor) -> Vec<Value> {
    let range = json!({ "start": at("", "|"), "end": { "line": 99, "character": 0 } });
    let response = editor.ask_in("a.js", "inlayHint", Value::Null, json!({ "range": range }));
    response["result"].as_array().unwrap().clone()
}

#[test]
fn hints_show_signatures_and_kept_casts_unless_turned_off() {
    let text = "function half(n) { return n / 2; }\nconst shout = () => prompt(\"?\") + \"!\";\nhalf(1);\nshout();\n";
    let mut editor = Editor::with("", text);
    let found = hints(&mut editor);
    assert_eq!(
        each(&found, "label"),
        [": (n: number) => number", ": () => string", "⟨number | string⟩"]
    );
    let places: Vec<_> = found.iter().map(|hint| hint["position"].clone()).collect();
    assert_eq!(places, ["half(n)|", "shout| =", "\"?\")|"].map(|place| at(text, place)));
    for (kind, left) in [("signatures", 1), ("casts", 2)] {
        editor.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": { "inlayHints": { kind: false } } }),
        );
        assert_eq!(hints(&mut editor).len(), left);
    }
}
