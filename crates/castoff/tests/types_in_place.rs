//! Holds each file under `tests/types` to the types that its comments give, under the marked text.
//!
//! `tests/README.md` describes the format.

use std::fs;
use std::path::Path;

use castoff::source::Span;
use castoff::{Input, Options};
use pretty_assertions::assert_eq;

/// The text, with the type that the analysis gives after each marker.
fn annotated(text: &str) -> String {
    let first = text.lines().next().and_then(|line| line.strip_prefix("// analysis: "));
    let analysis = castoff::analysis_named(first.unwrap_or("full")).unwrap();
    let options = Options { analysis, ..Options::default() };
    let checked = castoff::check(&Input::new("types.js", text), &options).unwrap();
    let (program, typing) = (&checked.program, checked.types(&options));
    let file = program.functions[program.main].span.file;
    let (mut annotated, mut line_start, mut marked_line) = (String::new(), 0, 0);
    for line in text.split_inclusive('\n') {
        match line.find('^').filter(|_| line.trim_start().starts_with("//")) {
            Some(column) => {
                let end = column + line[column..].chars().take_while(|&mark| mark == '^').count();
                let [start, end] = [column, end].map(|column| (marked_line + column) as u32);
                let (span, ty) = typing.at(program, Span { file, start, end }).expect(line);
                assert_eq!((span.start, span.end), (start, end), "no name or expression: {line}");
                annotated += &format!("{} {ty}\n", &line[..end as usize - marked_line]);
            }
            None => {
                marked_line = line_start;
                annotated += line;
            }
        }
        line_start += line.len();
    }
    annotated
}

#[test]
fn each_marked_expression_has_its_type() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/types");
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        assert!(text.contains('^'), "{path:?} marks nothing");
        if std::env::var_os("BLESS").is_some() {
            fs::write(&path, annotated(&text)).unwrap();
        } else {
            assert_eq!(text, annotated(&text), "{path:?}");
        }
    }
}
