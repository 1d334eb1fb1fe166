//! Cuts text into tokens, by JavaScript's rules.
//!
//! A fault spoils one token and no more, so one run reports them all. The values of literals are
//! left to `literal`.

use castoff_source::{Diagnostic, Span};
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::literal;
use crate::token::{Kind, Text, Token};

/// Text with more faults than this is no program, and is read no further.
const MAX_ERRORS: usize = 20;

/// The tokens of some text.
#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    /// Whether the text ends inside a comment or a backquoted string.
    pub unfinished: bool,
}

/// The tokens in the part `span` of `text`.
pub fn lex(text: Text, span: Span) -> Lexed {
    let text = Text(&text.0[..span.end as usize]);
    let span = Span { end: span.start, ..span };
    let mut lexer = Lexer { text, span, starts_line: true, lexed: Lexed::default() };
    if lexer.rest().starts_with("#!") {
        lexer.skip_while(|c| !ends_line(c));
    }
    while let Some(first) = lexer.rest().chars().next()
        && lexer.lexed.errors.len() < MAX_ERRORS
    {
        lexer.span.start = lexer.span.end;
        if let Some(kind) = lexer.token(first) {
            let starts_line = std::mem::take(&mut lexer.starts_line);
            lexer.lexed.tokens.push(Token { kind, span: lexer.span, starts_line });
        }
    }
    lexer.lexed
}

struct Lexer<'a> {
    text: Text<'a>,
    /// The part of the current token that has been read.
    span: Span,
    starts_line: bool,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text.0[self.span.end as usize..]
    }

    fn advance(&mut self, bytes: usize) {
        self.span.end += bytes as u32;
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = self.rest();
        self.advance(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
    }

    fn eat(&mut self, wanted: &[char]) -> bool {
        let found = self.rest().starts_with(wanted);
        self.advance(usize::from(found));
        found
    }

    fn error(&mut self, message: impl Into<String>) {
        self.lexed.errors.push(Diagnostic::error(self.span, message));
    }

    /// Reads a token, or skips a blank, a comment or a fault.
    fn token(&mut self, first: char) -> Option<Kind> {
        match self.rest().as_bytes() {
            [b'/', b'/', ..] => self.skip_while(|c| !ends_line(c)),
            [b'/', b'*', ..] => self.block_comment(),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return Some(self.number()),
            [b'"' | b'\'' | b'`', ..] => return Some(self.string(first)),
            _ if matches!(first, '_' | '$') || is_xid_start(first) => {
                self.skip_while(continues_name);
                return Some(Kind::spelt(self.text.at(self.span)).unwrap_or(Kind::Name));
            }
            _ if first.is_whitespace() || first == '\u{feff}' => {
                self.starts_line |= ends_line(first);
                self.advance(first.len_utf8());
            }
            _ => return self.symbol(first),
        }
        None
    }

    fn block_comment(&mut self) {
        let rest = self.rest();
        match rest[2..].find("*/") {
            Some(length) => self.advance(length + 4),
            None => {
                self.advance(rest.len());
                self.lexed.unfinished = true;
                self.error("this comment has no `*/` to end it");
            }
        }
        self.starts_line |= self.text.at(self.span).contains(ends_line);
    }

    fn number(&mut self) -> Kind {
        self.skip_while(|c| c.is_ascii_digit());
        if self.eat(&['.']) {
            self.skip_while(|c| c.is_ascii_digit());
        }
        if self.eat(&['e', 'E']) {
            self.eat(&['+', '-']);
        }
        self.skip_while(continues_name);
        if let Err(message) = literal::number(self.text.at(self.span)) {
            self.error(message);
        }
        Kind::Number
    }

    fn string(&mut self, quote: char) -> Kind {
        self.advance(1);
        loop {
            self.skip_while(|c| {
                c != quote && c != '\\' && (quote == '`' || !matches!(c, '\n' | '\r'))
            });
            if self.eat(&[quote]) {
                if let Err(message) = literal::string(self.text.at(self.span)) {
                    self.error(message);
                }
                return Kind::String;
            }
            if !self.eat(&['\\']) {
                break;
            }
            self.advance(self.rest().chars().next().map_or(0, char::len_utf8));
        }
        self.lexed.unfinished = quote == '`';
        let help = if self.text.at(self.span).contains(is_curly_quote) {
            "a curly quote does not end a string: use the straight one"
        } else {
            "only a string in backquotes can span lines"
        };
        let error = Diagnostic::error(self.span, format!("this string has no closing {quote}"));
        self.lexed.errors.push(if quote == '`' { error } else { error.with_help(help) });
        Kind::String
    }

    fn symbol(&mut self, first: char) -> Option<Kind> {
        let rest = self.rest();
        let spelt = |length| Some((length, Kind::spelt(rest.get(..length)?)?));
        if let Some((length, kind)) = (1..=3).rev().find_map(spelt) {
            self.advance(length);
            return Some(kind);
        }
        self.advance(first.len_utf8());
        self.lexed.errors.push(stray_character(self.span, first));
        if is_curly_quote(first) {
            self.skip_while(|c| !is_curly_quote(c) && !ends_line(c) && !matches!(c, '"' | '\''));
            self.advance(self.rest().chars().next().map_or(0, char::len_utf8));
        }
        None
    }
}

fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

fn continues_name(c: char) -> bool {
    is_xid_continue(c) || matches!(c, '$' | '\u{200c}' | '\u{200d}')
}

fn is_curly_quote(c: char) -> bool {
    matches!(c, '\u{2018}'..='\u{201f}')
}

/// Names the characters that word processors put in place of those that were typed.
fn stray_character(span: Span, c: char) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(c));
    let (what, help) = match c {
        '\u{2018}'..='\u{201b}' => {
            (format!("curly quote {c}"), "write the straight quote ' instead")
        }
        '\u{201c}'..='\u{201f}' => {
            (format!("curly quote {c}"), "write the straight quote \" instead")
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' => (format!("dash {c}"), "write `-` instead"),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
            ("invisible character".to_owned(), "delete it")
        }
        '\u{1b}' => ("colour code of a terminal".to_owned(), "copy the program without colours"),
        _ if c.is_control() => ("control character".to_owned(), "check that this is a text file"),
        _ => (format!("character `{c}`"), "it can only stand in a string or a comment"),
    };
    Diagnostic::error(span, format!("unexpected {what} ({code})")).with_help(help)
}
