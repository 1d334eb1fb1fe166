//! The parser's answers to questions that a whole program cannot ask.

use castoff_source::{FileRole, Sources};
use castoff_syntax::ast::Ast;
use castoff_syntax::{MAX_NESTING, function_text, is_incomplete, parse, parse_to_tree};
use pretty_assertions::assert_eq;

fn errors(text: &str) -> Vec<String> {
    let mut sources = Sources::default();
    let file = sources.add("main.js", text.to_owned(), FileRole::Entry);
    let parsed = parse(&mut Ast::default(), &sources, sources.whole(file));
    parsed.errors.into_iter().map(|error| error.message).collect()
}

/// A lambda expression, printed again with no types and only the parentheses that it needs.
fn reprinted(text: &str) -> String {
    let mut sources = Sources::default();
    let file = sources.add("main.js", text.to_owned(), FileRole::Entry);
    function_text(&sources, sources.whole(file))
}

#[test]
fn parameter_lists_are_told_from_parenthesised_operands() {
    for (written, meaning) in [
        ("() => c ? (x) : y => z", "() => c ? x : y => z"),
        ("() => c ? (x): T => x : y", "() => c ? x => x : y"),
        ("() => c ? (x: T): T => x : (y)", "() => c ? x => x : y"),
        ("(): (x: T) => T => x => x", "() => x => x"),
        ("(a: List<List<T>>, b) => (a)", "(a, b) => a"),
    ] {
        assert_eq!(reprinted(written), meaning);
    }
}

#[test]
fn as_binds_like_a_comparison() {
    assert_eq!(reprinted("() => a + b as number * 2"), "() => (a + b) * 2");
    assert_eq!(reprinted("() => a as number < b"), "() => a < b");
    assert_eq!(reprinted("() => a && b as boolean || c"), "() => a && b || c");
}

#[test]
fn an_input_is_incomplete_only_if_more_lines_could_mend_it() {
    for text in ["function f(x) {", "1 +", "`open", "/* open", "const x: List<"] {
        assert!(is_incomplete(text), "{text}");
    }
    for text in ["1;", "1 + ;", "'open", ")", ""] {
        assert!(!is_incomplete(text), "{text}");
    }
}

#[test]
fn every_kind_of_nesting_is_limited() {
    let too_deep = [format!("the program is nested more than {MAX_NESTING} levels deep")];
    for (start, open, middle, close, end) in [
        ("", "1 + ", "1", "", ";"),
        ("", "-", " 1", "", ";"),
        ("", "[", "", "]", ";"),
        ("", "{", "", "}", ""),
        ("", "x => ", "1", "", ";"),
        ("", "if (a) {} else ", "{}", "", ""),
        ("type T = ", "List<", "T", ">", ";"),
        ("type T = ", "() => ", "T", "", ";"),
    ] {
        let nested = |depth: u32| {
            let (open, close) = (format!("{open} "), format!(" {close}"));
            [start, &open.repeat(depth as usize), middle, &close.repeat(depth as usize), end]
                .concat()
        };
        assert_eq!(errors(&nested(5_000)), [""; 0], "{open}");
        assert_eq!(errors(&nested(MAX_NESTING + 1)), too_deep, "{open}");
    }
}

#[test]
fn parse_refuses_types_and_names_the_line() {
    let error =
        parse_to_tree(&Vec::from_iter("1;\nconst x: number = 1;".encode_utf16())).unwrap_err();
    assert_eq!(error, "untyped Source has no types, on line 2 of the text");
}
