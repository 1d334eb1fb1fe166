//! After a syntax error, each independent error is reported, none is invented, and there is a tree.

use std::path::Path;

use castoff_check::{Examined, MemoryLoader, Options, examine};
use castoff_source::{Chapter, FileRole, Sources, Variant};
use castoff_syntax::Node;
use castoff_syntax::ast::Expr;
use pretty_assertions::assert_eq;

fn examined(text: &str, chapter: Chapter) -> (Examined, Sources) {
    let mut sources = Sources::default();
    let file = sources.add("main.js", text.to_owned(), FileRole::Entry);
    let options = Options { chapter, ..Options::default() };
    (examine(&mut sources, file, &options, &MemoryLoader::default()), sources)
}

/// The line of each error.
fn lines(text: &str, chapter: Chapter) -> Vec<u32> {
    let (examined, sources) = examined(text, chapter);
    examined.errors.iter().map(|error| sources.position(error.span.unwrap()).line).collect()
}

#[test]
fn a_program_with_errors_still_has_a_core_form() {
    for text in [
        "const a = 1 +; a;",
        "function f(x) { if (x > ) { return 1; } return x +; }",
        "let a; return a; break; for (;;) { continue; }",
        "import { a } from \"./none.js\"; a = b(a, +1, this, [...a], a.length); 1 = 2;",
        "const f = function (x) { return new f(x); }; throw { \"a\": 1 };",
    ] {
        let (examined, mut sources) = examined(text, Chapter::Four);
        assert!(!examined.errors.is_empty(), "{text}");
        assert_eq!(
            examined.lower(&mut sources).map(|program| program.verify()),
            Some(Ok(())),
            "{text}"
        );
    }
}

#[test]
fn independent_errors_come_in_the_order_of_the_file() {
    for (text, expected) in [
        ("const b = (1 + ;\nconst c = 3;\nconst d = 4 — 1;", &[1, 3][..]),
        ("1 +;\n/* open\n2 +;", &[1, 2]),
        ("1 +;\n2 +;\n'open\n3 +;", &[1, 2, 3, 4]),
        ("function f() {}\nfunction f() {}\nf(3;", &[2, 3]),
        ("function f() {}\nfunction f(x {}", &[2, 2]),
        ("function f() {\n  const a = 1;\n  const a = 2;\n  return a;", &[3, 4]),
        ("function f() {\n  const a = 1;\n  const a = 2;\n  /* open\n}", &[3, 4]),
        ("function f() {\n  const a = 1;\n  const a = 2;\n  }\n}", &[3, 5]),
        ("function f() {\n  const a = 1;\nconst a = 2;", &[3]),
        ("missing(1);\ndisplay(2;\nconst n: number = 'a';", &[1, 2, 3]),
        ("function f(x {\n  x +;\n  return x *;\n}\nf(1 2);", &[1, 2, 3, 5]),
        ("function f(x) {\n  if (x) {\n    return 1;\n}\nf(;\nf(1);", &[5, 6]),
        ("function f(x) {\n  return 1;\n  }\n}\nf(;", &[4, 5]),
        ("function f() {\n  g();\nfunction g() {\n  if (true)\n    f();\n  }\n}\nf();", &[4, 8]),
        ("class A {\n  m() { return 1; }\n}\n1 +;", &[1, 4]),
        ("const a = (1 + ; const b = 'open", &[1, 1]),
        ("display(1 +); display(2 +);", &[1, 1]),
    ] {
        assert_eq!(lines(text, Chapter::Four), expected, "{text}");
    }
    assert_eq!(lines("while (true) {\n  1 +;\n}", Chapter::One), [1, 2]);
}

#[test]
fn one_mistake_is_one_error() {
    for (text, line) in [
        ("const x = ;\nx;", 1),
        ("funtion f(x) { return x; }\nf(1);", 1),
        ("function (x) { return x; }\nf(1);", 1),
        ("const a = 1, b = 2;\na + b;", 1),
        ("f(1);\n/* open\nfunction f(x) { return x; }", 2),
        ("display(an open string\");\ndisplay(1);", 1),
        ("display(\"two\n  lines\");\ndisplay(1);", 1),
        ("this is a comment\nthat isn't marked\nconst a = 1;\na;", 1),
        ("const a = true\n  1\n  : 2;", 1),
        ("try {}\n1;", 2),
        ("function f(): 1 | { a: 1 } 2;", 1),
        ("if (true) {} els {}", 1),
        ("if (true) {}; else {}", 1),
        ("import { a b } from './a.js';\nb;", 1),
        ("type T = ;\nconst t: T = 1;", 1),
        ("function f(): number {\n  return 1 +;\n}", 2),
        ("function f(x) {\n  }\n  return x;\n}", 4),
        ("function f(x)\n  const y = x;\n  return y;\n}\nf(1);", 2),
        ("function f(g) {\n  return g;\nfunction g() {}\nexport const h = f;", 4),
        ("switch (1) {\n  case 1: break;\n  default: 2;\n}", 1),
    ] {
        assert_eq!(lines(text, Chapter::Two), [line], "{text}");
    }
}

/// Deletes and doubles the brackets, quotes and separators of real programs, one at a time.
#[test]
fn one_damaged_character_is_one_error() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut tried = 0;
    for name in ["examples/differentiate.js", "examples/queens.js", "benches/typed/deriv.js"] {
        let text = std::fs::read_to_string(root.join(name)).unwrap();
        let text = text.split("\n// $").next().unwrap();
        for (at, sign) in text.match_indices(|c| "(){}[],;?:\"".contains(c)) {
            for replacement in ["", &format!("{sign} {sign}"), &format!("@{sign}")] {
                let damaged = [&text[..at], replacement, &text[at + 1..]].concat();
                if !castoff_syntax::is_program(&damaged) {
                    assert_eq!(lines(&damaged, Chapter::Four).len(), 1, "{damaged}");
                    tried += 1;
                }
            }
        }
    }
    assert!(tried > 1000, "{tried}");
}

#[test]
fn a_stray_character_is_one_error_wherever_it_stands() {
    let text = "import { show, heart as h } from 'rune';\nexport { f, f as g };\n\
        type T = () => { a: 1; b: 2; };\nfunction f(x): 1 | { a: 1; } { return { ...x, a: 1 }; }\n";
    let options = Options { variant: Variant::Extended, ..Options::default() };
    for at in (0..text.len()).filter(|&at| text[..at].matches('\'').count() != 1) {
        let mut sources = Sources::default();
        let damaged = [&text[..at], "@", &text[at..]].concat();
        let file = sources.add("main.js", damaged.clone(), FileRole::Entry);
        let errors = examine(&mut sources, file, &options, &MemoryLoader::default()).errors;
        assert_eq!(errors.len(), 1, "{damaged}{errors:?}");
    }
}

#[test]
fn the_tree_round_an_error_is_kept_and_its_names_are_resolved() {
    let text = "function f(a) {\n  const b = a +;\n  return b * a;\nconst c = f(g;\nc;";
    let (examined, sources) = examined(text, Chapter::Four);
    let ast = &examined.ast;
    let declared = ast.declared_by(&examined.statements).map(|binder| ast.name_of(binder));
    assert_eq!(declared.collect::<Vec<_>>(), ["f", "c"]);
    let (mut uses, mut reached) = (Vec::new(), 0);
    for &statement in &examined.statements {
        ast.walk(Node::Statement(statement), &mut |node| {
            let Node::Expr(id) = node else { return };
            reached += 1;
            if let Expr::Name(symbol) = ast.exprs[id].kind {
                let declaration = ast.binders[examined.declaration(id).unwrap()].name.span;
                uses.push((ast.spelling(symbol), sources.position(declaration).line));
            }
        });
    }
    assert_eq!(uses, [("b", 2), ("a", 1), ("c", 4)]);
    assert_eq!(reached, ast.exprs.len(), "failed attempts leave no nodes behind");
}

#[test]
fn a_text_of_nothing_but_errors_is_given_up() {
    for line in ["1 +;\n", "@;\n", "{ ( ;\n", "}\n"] {
        let errors = examined(&line.repeat(3000), Chapter::Four).0.errors;
        assert!((1..=101).contains(&errors.len()), "{} for {line}", errors.len());
    }
}
