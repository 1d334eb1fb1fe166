//! Writing a function's type into it.

use pretty_assertions::assert_eq;
use serde_json::json;

use crate::{Editor, applied, at};

/// The text after each action that is offered at its start, or at its `|`.
pub fn outcomes(editor: &mut Editor, marked: &str) -> Vec<String> {
    let text = marked.replacen('|', "", 1);
    editor.change("a.js", json!({ "text": text }));
    let actions =
        editor.ask("codeAction", at(&text, if marked.contains('|') { marked } else { "|" }));
    let edits =
        actions.as_array().unwrap().iter().map(|it| &it["edit"]["changes"][editor.uri("a.js")]);
    edits.map(|edits| applied(&text, edits)).collect()
}

#[test]
fn an_inferred_type_is_written_as_annotations() {
    let mut editor = Editor::with("", "");
    for (text, annotated) in [
        (
            "function |area(w, h) { return w * h; }\narea(2, 3);",
            "function area(w: number, h: number): number { return w * h; }\narea(2, 3);",
        ),
        (
            "const |half = n => n / 2;\nhalf(1);",
            "const half = (n: number): number => n / 2;\nhalf(1);",
        ),
        ("const |show = x => stringify(x);", "const show = (x): string => stringify(x);"),
        (
            "function |f(x: number) { return x > 0; }",
            "function f(x: number): boolean { return x > 0; }",
        ),
        ("const |both = x => list(x, 1);", "const both = (x): List<any> => list(x, 1);"),
        (
            "const |from = n => pair(n, () => from(n + 1));\nfrom(1);",
            "const from = (n: number): Stream<number> => pair(n, () => from(n + 1));\nfrom(1);",
        ),
    ] {
        assert_eq!(outcomes(&mut editor, text), [annotated]);
    }
}

#[test]
fn no_annotation_is_written_that_could_change_the_run() {
    let mut editor = Editor::with("", "");
    // With a cast on `x`, the second call would fail before it had displayed anything.
    let text = "function |f(x) { display(x); return x * 2; }\nf(1);\nf(head(list(\"a\")));";
    assert_eq!(outcomes(&mut editor, text), [text.replace("|f(x)", "f(x): number")]);
    assert_eq!(outcomes(&mut editor, "const |id = x => x;"), [""; 0]);
    assert_eq!(
        outcomes(&mut Editor::with("--variant default", ""), "const |half = n => n / 2;"),
        [""; 0]
    );
}

#[test]
fn no_annotation_is_written_that_could_change_a_program_that_imports_the_file() {
    let mut editor = Editor::with("", "");
    let text = "function |g(c, x) { return c ? x + 1 : 0; }\nexport const f = (c, x) => g(c, x);";
    editor.save("middle.js", "import { f } from \"./a.js\";\nexport const h = f;");
    for (call, heading) in [
        ("h(true, 1);", "g(c: boolean, x: number): number"),
        ("h(false, \"a\");", "g(c: boolean, x): number"),
    ] {
        editor.save("main.js", &format!("import {{ h }} from \"./middle.js\";\n{call}"));
        assert_eq!(outcomes(&mut editor, text), [text.replace("|g(c, x)", heading)]);
    }
}

#[test]
fn a_type_variable_is_written_as_a_type_parameter() {
    let mut editor = Editor::with("--variant extended", "");
    for (text, annotated) in [
        ("const |id = x => x;", "const id = <T>(x: T): T => x;"),
        (
            "function |swap(p) { return pair(tail(p), head(p)); }",
            "function swap<T, U>(p: Pair<T, U>): Pair<U, T> { return pair(tail(p), head(p)); }",
        ),
        (
            "type T = 1;\nconst |both = x => list(x, 1);",
            "type T = 1;\nconst both = <U>(x: U): List<U | number> => list(x, 1);",
        ),
        (
            "const |apply = (f, x) => f(x);\napply(n => n + 1, 1);",
            "const apply = <T, U>(f: (x: T) => U, x: T): U => f(x);\napply(n => n + 1, 1);",
        ),
        // What `y` supplies for the result would go unseen.
        (
            "const |keep = (x, y: any) => pair(x, y);",
            "const keep = <T>(x: T, y: any): Pair<T, any> => pair(x, y);",
        ),
    ] {
        assert_eq!(outcomes(&mut editor, text), [annotated]);
    }
}
