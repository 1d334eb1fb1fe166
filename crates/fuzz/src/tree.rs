//! A generated program, as a tree of text with holes.
//!
//! Only what is in a hole can shrink. All that makes a program end, such as a loop's counter or a
//! recursion's base case, is in the text around the holes, so a shrunk program ends too.

use std::fmt;

use castoff::source::Chapter;

use crate::Case;

/// Marks the place of a child in a template.
const HOLE: char = '#';

/// What may stand in for a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Expression,
    Statement,
    /// Any number of statements, with no braces of its own.
    Block,
    /// `: T`, ` as T` or an alias, which can be left out.
    Annotation,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub sort: Sort,
    template: String,
    pub children: Vec<Node>,
}

pub(crate) fn expression(template: impl Into<String>, children: impl Into<Vec<Node>>) -> Node {
    Node::new(Sort::Expression, template.into(), children.into())
}

pub(crate) fn statement(template: impl Into<String>, children: impl Into<Vec<Node>>) -> Node {
    Node::new(Sort::Statement, template.into(), children.into())
}

pub(crate) fn block(statements: impl Into<Vec<Node>>) -> Node {
    let statements = statements.into();
    Node::new(Sort::Block, "#\n".repeat(statements.len()), statements)
}

/// Blocks, with text around them that shrinking leaves alone.
pub(crate) fn frame(template: String, blocks: impl Into<Vec<Node>>) -> Node {
    Node::new(Sort::Block, template, blocks.into())
}

pub(crate) fn annotation(text: impl Into<String>) -> Node {
    Node::new(Sort::Annotation, text.into(), Vec::new())
}

/// An expression with no holes.
pub(crate) fn text(text: impl Into<String>) -> Node {
    expression(text, [])
}

/// The holes for `count` arguments or elements.
pub(crate) fn holes(count: usize) -> String {
    vec!["#"; count].join(", ")
}

impl Node {
    fn new(sort: Sort, template: String, children: Vec<Node>) -> Self {
        debug_assert_eq!(template.matches(HOLE).count(), children.len(), "{template}");
        Self { sort, template, children }
    }

    /// The length of its text, but for indentation and parentheses.
    pub fn size(&self) -> usize {
        let own = self.template.bytes().filter(|byte| !b"#\n".contains(byte)).count();
        own + self.children.iter().map(Self::size).sum::<usize>()
    }

    fn write(&self, out: &mut String) {
        let mut pieces = self.template.split(HOLE);
        let mut before = pieces.next().unwrap_or_default();
        out.push_str(before);
        for (child, after) in self.children.iter().zip(pieces) {
            let opened = ["(", "[", ", ", " = ", "return ", "=> "];
            let opened = opened.iter().any(|opener| before.ends_with(opener));
            let closed = after.starts_with([',', ')', ']', ';']) || after.is_empty();
            let delimited = opened && closed || self.template == "#;";
            let (open, close) =
                if child.is_operation() && !delimited { ("(", ")") } else { ("", "") };
            out.push_str(open);
            child.write(out);
            out.extend([close, after]);
            before = after;
        }
    }

    /// Whether it is an expression with an operator outside all brackets.
    fn is_operation(&self) -> bool {
        let mut depth = 0;
        self.sort == Sort::Expression
            && self.template.chars().any(|character| {
                depth += i32::from("([".contains(character)) - i32::from(")]".contains(character));
                depth == 0 && " -!".contains(character)
            })
    }

    fn erase_annotations(&mut self) {
        if self.sort == Sort::Annotation {
            self.template.clear();
        }
        self.children.iter_mut().for_each(Self::erase_annotations);
    }
}

/// A Source program that ends. It displays as its text.
#[derive(Clone, Debug)]
pub struct Generated {
    pub(crate) chapter: Chapter,
    pub(crate) body: Node,
}

impl Generated {
    /// The program as the harness takes it.
    pub fn case(&self) -> Case {
        let mut untyped = self.clone();
        untyped.body.erase_annotations();
        let (text, untyped) = (self.to_string(), untyped.to_string());
        Case { chapter: self.chapter as u8, untyped: (untyped != text).then_some(untyped), text }
    }
}

impl fmt::Display for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut flat = String::new();
        self.body.write(&mut flat);
        let mut depth = 0;
        for line in flat.lines().filter(|line| !line.is_empty()) {
            depth -= usize::from(line.starts_with('}'));
            writeln!(f, "{:indent$}{line}", "", indent = 4 * depth)?;
            depth += usize::from(line.ends_with('{'));
        }
        Ok(())
    }
}
