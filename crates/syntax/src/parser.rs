//! Runs the steps from text to tree.
//!
//! Input that nests too deeply is refused before anything recurses over it, so later passes may.

use std::cell::Cell;

use castoff_source::{Diagnostic, FileId, FileRole, Sources, Span};
use lalrpop_util::ParseError;

use crate::ast::{Ast, StatementId};
use crate::builder::Builder;
use crate::grammar::ProgramParser;
use crate::habits::replace_habits;
use crate::lexer::lex;
use crate::marks::mark;
use crate::token::{Kind, Text, Token};
use crate::unexpected::Unexpected;

/// How many levels of blocks, expressions and types a program may have. Each `else if` and each
/// `+` in a chain is a level, and a function with a block for its body may be two.
pub const MAX_NESTING: u32 = 12_000;

/// How many brackets and prefixes may be open at once. It bounds the parser's stack.
const MAX_OPEN: usize = 3 * MAX_NESTING as usize;

/// How many tokens may be parsed again in search of further missing semicolons.
const RETRY_BUDGET: usize = 500_000;

/// The outcome of parsing.
pub struct Parsed {
    /// The top-level statements, unless an error left no tree to check further.
    pub statements: Option<Vec<StatementId>>,
    /// What is wrong with the text.
    pub errors: Vec<Diagnostic>,
}

/// Adds the statements in `span`, usually a whole file, to `ast`.
pub fn parse(ast: &mut Ast, sources: &Sources, span: Span) -> Parsed {
    let text = Text(sources.file(span.file).text());
    let lexed = lex(text, span);
    if !lexed.errors.is_empty() {
        return Parsed { statements: None, errors: lexed.errors };
    }
    parse_tokens(ast, text, span, lexed.tokens)
}

pub(crate) fn parse_tokens(
    ast: &mut Ast,
    text: Text,
    span: Span,
    mut tokens: Vec<Token>,
) -> Parsed {
    let mut errors = Vec::new();
    if let Some(place) = first_overflow(&tokens) {
        return Parsed { statements: None, errors: vec![too_deep(place)] };
    }
    if !replace_habits(text, &mut tokens, &mut errors) {
        return Parsed { statements: None, errors };
    }
    let mut tokens = mark(text, tokens);
    errors.extend(misplaced_line_breaks(&tokens));
    for _ in 0..=RETRY_BUDGET / (tokens.len() + 1) {
        let unexpected = match run_grammar(ast, text, span.file, &tokens) {
            Ok(statements) => return Parsed { statements: Some(statements), errors },
            Err(Stop::TooDeep(place)) => {
                errors.push(too_deep(place));
                break;
            }
            Err(Stop::At(index, expected)) => {
                Unexpected { text, span, tokens: &tokens, index, expected }
            }
        };
        errors.push(unexpected.diagnostic());
        let Some(semicolon) = unexpected.missing_semicolon() else { break };
        tokens.insert(unexpected.index, semicolon);
    }
    Parsed { statements: None, errors }
}

/// Whether `text` parses with no error.
pub fn is_program(text: &str) -> bool {
    let (sources, span) = scratch(text);
    parse(&mut Ast::default(), &sources, span).errors.is_empty()
}

/// Whether `text` is not a program, but more lines could make it one.
pub fn is_incomplete(text: &str) -> bool {
    let (sources, span) = scratch(text);
    let text = Text(sources.file(span.file).text());
    let mut lexed = lex(text, span);
    if !lexed.errors.is_empty() {
        return lexed.unfinished && lexed.errors.len() == 1;
    }
    if first_overflow(&lexed.tokens).is_some()
        || !replace_habits(text, &mut lexed.tokens, &mut lexed.errors)
    {
        return false;
    }
    let tokens = mark(text, lexed.tokens);
    let outcome = run_grammar(&mut Ast::default(), text, span.file, &tokens);
    matches!(outcome, Err(Stop::At(index, _)) if index == tokens.len())
}

/// Text that is in no file, and its span.
pub(crate) fn scratch(text: &str) -> (Sources, Span) {
    let mut sources = Sources::default();
    let file = sources.add("", text.to_owned(), FileRole::Entry);
    let span = sources.whole(file);
    (sources, span)
}

enum Stop {
    /// The grammar allows only these tokens at this index.
    At(usize, Vec<String>),
    TooDeep(Span),
}

fn run_grammar(
    ast: &mut Ast,
    text: Text,
    file: FileId,
    tokens: &[Token],
) -> Result<Vec<StatementId>, Stop> {
    let too_deep = Cell::new(None);
    let supply = tokens.iter().take_while(|_| too_deep.get().is_none());
    let supply = supply.map(|token| (token.span.start, token.kind, token.span.end));
    let outcome = ProgramParser::new().parse(&mut Builder::new(ast, text, file, &too_deep), supply);
    if let Some(place) = too_deep.get() {
        return Err(Stop::TooDeep(place));
    }
    outcome.map_err(|error| match error {
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            let index = tokens.partition_point(|t| (t.span.start, t.span.end) < (start, end));
            Stop::At(index, expected)
        }
        ParseError::UnrecognizedEof { expected, .. } => Stop::At(tokens.len(), expected),
        _ => unreachable!("the tokens are valid, and any token may follow a program"),
    })
}

/// The first token at which more than [`MAX_OPEN`] constructs await their end.
fn first_overflow(tokens: &[Token]) -> Option<Span> {
    use Kind::*;
    let (mut outside, mut open, mut prefixes) = (Vec::new(), 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        prefixes =
            if matches!(token.kind, Bang | Minus | Plus | TypeOf) { prefixes + 1 } else { 0 };
        match token.kind {
            Question | Arrow | Assign | Else => open += 1,
            Comma | Semicolon => open = outside.last().map_or(0, |open| open + 1),
            kind if kind.opens() => {
                outside.push(open);
                open += 1;
            }
            kind if kind.closes() => {
                open = outside.pop().unwrap_or(0);
                if kind == CloseBrace && tokens.get(index + 1).is_none_or(|next| next.kind != Else)
                {
                    open = outside.last().map_or(0, |open| open + 1);
                }
            }
            _ => {}
        }
        if open + prefixes > MAX_OPEN {
            return Some(token.span);
        }
    }
    None
}

fn too_deep(place: Span) -> Diagnostic {
    Diagnostic::error(place, format!("the program is nested more than {MAX_NESTING} levels deep"))
        .with_help("give some of the inner parts names of their own")
}

/// The two places where JavaScript would end the statement at a line break.
fn misplaced_line_breaks(tokens: &[Token]) -> impl Iterator<Item = Diagnostic> {
    tokens.windows(2).filter(|pair| pair[1].starts_line).filter_map(|pair| {
        match (pair[0].kind, pair[1].kind) {
            (Kind::Return, next) if next != Kind::Semicolon => Some(Diagnostic::error(
                pair[0].span,
                "the value must start on the same line as `return`",
            )),
            (_, Kind::Arrow) => Some(Diagnostic::error(
                pair[1].span,
                "`=>` must be on the same line as the parameters",
            )),
            _ => None,
        }
    })
}
