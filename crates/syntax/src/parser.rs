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
use crate::lexer::{Lexed, lex};
use crate::marks::mark;
use crate::recovery::recover;
use crate::token::{Kind, Text, Token};

/// How many levels of blocks, expressions and types a program may have. Each `else if` and each
/// `+` in a chain is a level, and a function with a block for its body may be two.
pub const MAX_NESTING: u32 = 12_000;

/// How many brackets and prefixes may be open at once. It bounds the parser's stack.
const MAX_OPEN: usize = 3 * MAX_NESTING as usize;

/// The outcome of parsing.
pub struct Parsed {
    /// The top-level statements, unless they are nested too deeply. After a syntax error some of
    /// them are broken, and [`Ast::damage`] says where.
    pub statements: Option<Vec<StatementId>>,
    /// What is wrong with the text, in its order.
    pub errors: Vec<Diagnostic>,
}

/// Adds the statements in `span`, usually a whole file, to `ast`.
pub fn parse(ast: &mut Ast, sources: &Sources, span: Span) -> Parsed {
    let text = Text(sources.file(span.file).text());
    parse_tokens(ast, text, span, lex(text, span))
}

pub(crate) fn parse_tokens(ast: &mut Ast, text: Text, span: Span, lexed: Lexed) -> Parsed {
    let Lexed { tokens, mut errors, .. } = lexed;
    let statements = for_grammar(text, tokens, &mut errors).and_then(|mut tokens| {
        let parse = |ast: &mut Ast, tokens: &[Token]| {
            ast.attempt(|ast| run_grammar(ast, text, span.file, tokens))
        };
        let mut outcome = parse(ast, &tokens);
        if let Err(Stop::At(..)) = outcome {
            (tokens, errors) = recover(text, span, tokens, errors.clone(), &mut ast.damage)?;
            outcome = parse(ast, &tokens);
        }
        outcome.map_err(|stop| match stop {
            Stop::TooDeep(place) => place,
            Stop::At(..) => unreachable!("the grammar has taken each part of the mended tokens"),
        })
    });
    let statements = statements.map_err(|place| errors.push(too_deep(place))).ok();
    errors.sort_by_key(|error| error.span);
    Parsed { statements, errors }
}

/// The tokens as the grammar wants them, or the place where they are nested too deeply.
fn for_grammar(
    text: Text,
    mut tokens: Vec<Token>,
    errors: &mut Vec<Diagnostic>,
) -> Result<Vec<Token>, Span> {
    if let Some(place) = first_overflow(&tokens) {
        return Err(place);
    }
    replace_habits(text, &mut tokens, errors);
    let tokens = mark(text, tokens);
    errors.extend(misplaced_line_breaks(&tokens));
    Ok(tokens)
}

/// Whether `text` parses with no error.
pub fn is_program(text: &str) -> bool {
    let (sources, span) = scratch(text);
    let text = Text(sources.file(span.file).text());
    let Lexed { tokens, mut errors, .. } = lex(text, span);
    for_grammar(text, tokens, &mut errors).is_ok_and(|tokens| {
        errors.is_empty() && run_grammar(&mut Ast::default(), text, span.file, &tokens).is_ok()
    })
}

/// Whether `text` is one name, which a program may declare.
pub fn is_name(text: &str) -> bool {
    let (_, span) = scratch(text);
    matches!(lex(Text(text), span).tokens[..], [only] if (only.kind, only.span) == (Kind::Name, span))
}

/// Whether `text` is not a program, but more lines could make it one.
pub fn is_incomplete(text: &str) -> bool {
    let (sources, span) = scratch(text);
    let text = Text(sources.file(span.file).text());
    let Lexed { tokens, mut errors, unfinished } = lex(text, span);
    if !errors.is_empty() {
        return unfinished && errors.len() == 1;
    }
    for_grammar(text, tokens, &mut errors).is_ok_and(|tokens| {
        let outcome = run_grammar(&mut Ast::default(), text, span.file, &tokens);
        matches!(outcome, Err(Stop::At(index, _)) if index == tokens.len())
    })
}

/// Text that is in no file, and its span.
pub(crate) fn scratch(text: &str) -> (Sources, Span) {
    let mut sources = Sources::default();
    let file = sources.add("", text.to_owned(), FileRole::Entry);
    let span = sources.whole(file);
    (sources, span)
}

pub(crate) enum Stop {
    /// The grammar allows only these tokens at this index.
    At(usize, Vec<String>),
    TooDeep(Span),
}

pub(crate) fn run_grammar(
    ast: &mut Ast,
    text: Text,
    file: FileId,
    tokens: &[Token],
) -> Result<Vec<StatementId>, Stop> {
    let (too_deep, mut supplied) = (Cell::new(None), 0);
    let supply = tokens.iter().take_while(|_| too_deep.get().is_none()).inspect(|_| supplied += 1);
    let supply = supply.map(|token| (token.span.start, token.kind, token.span.end));
    let outcome = ProgramParser::new().parse(&mut Builder::new(ast, text, file, &too_deep), supply);
    if let Some(place) = too_deep.get() {
        return Err(Stop::TooDeep(place));
    }
    outcome.map_err(|error| match error {
        ParseError::UnrecognizedToken { token: refused, expected } => {
            let is_refused = |t: &Token| (t.span.start, t.kind, t.span.end) == refused;
            let index = tokens[..supplied].iter().rposition(is_refused);
            Stop::At(index.expect("the grammar refuses a token that it was given"), expected)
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
            (Kind::Return, Kind::Semicolon | Kind::CloseBrace) => None,
            (Kind::Return, _) => Some(Diagnostic::error(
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
