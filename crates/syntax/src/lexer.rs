//! Cuts text into tokens, by JavaScript's rules.
//!
//! A fault spoils one token and no more, and the grammar refuses that token. The values of literals
//! are left to `literal`.

use castoff_source::{Diagnostic, Span};
use unicode_id_start::{is_id_continue, is_id_start};

use crate::literal;
use crate::token::{Kind, Text, Token};

/// Text with more faults than this is no program, and is read no further.
const MAX_ERRORS: usize = 100;

/// The columns that a tab counts for in an indentation.
const TAB: u16 = 4;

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
    let mut lexer = Lexer { text, span, starts_line: true, indent: 0, lexed: Lexed::default() };
    lexer.start_line();
    if lexer.rest().starts_with("#!") {
        lexer.skip_while(|c| !ends_line(c));
    }
    while let Some(first) = lexer.rest().chars().next() {
        lexer.span.start = lexer.span.end;
        let kind = if lexer.lexed.errors.len() < MAX_ERRORS {
            lexer.token(first)
        } else {
            lexer.advance(lexer.rest().len());
            Some(lexer.fault(Kind::Unclosed, "the text is read no further than here"))
        };
        if let Some(kind) = kind {
            let (starts_line, indent) = (std::mem::take(&mut lexer.starts_line), lexer.indent);
            lexer.lexed.tokens.push(Token { kind, span: lexer.span, starts_line, indent });
        }
    }
    lexer.lexed
}

struct Lexer<'a> {
    text: Text<'a>,
    /// The part of the current token that has been read.
    span: Span,
    starts_line: bool,
    indent: u16,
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

    fn fault(&mut self, kind: Kind, message: impl Into<String>) -> Kind {
        self.lexed.errors.push(Diagnostic::error(self.span, message));
        kind
    }

    fn start_line(&mut self) {
        let blanks = self.rest().chars().take_while(|&c| is_blank(c) && !ends_line(c));
        let widths = blanks.map(|c| if c == '\t' { TAB } else { 1 });
        (self.starts_line, self.indent) = (true, widths.fold(0, u16::saturating_add));
    }

    /// Reads a token, or skips a blank or a comment.
    fn token(&mut self, first: char) -> Option<Kind> {
        match self.rest().as_bytes() {
            [b'/', b'/', ..] => self.skip_while(|c| !ends_line(c)),
            [b'/', b'*', ..] => return self.block_comment(),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return Some(self.number()),
            [b'"' | b'\'' | b'`', ..] => return Some(self.string(first)),
            [b'\\', b'u', ..] => return Some(self.name()),
            _ if starts_name(first) => return Some(self.name()),
            _ if is_blank(first) => {
                self.advance(first.len_utf8());
                if ends_line(first) {
                    self.start_line();
                }
            }
            _ => return Some(self.symbol(first)),
        }
        None
    }

    fn block_comment(&mut self) -> Option<Kind> {
        let rest = self.rest();
        let Some(length) = rest[2..].find("*/") else {
            self.advance(rest.len());
            self.lexed.unfinished = true;
            return Some(self.fault(Kind::Unclosed, "this comment has no `*/` to end it"));
        };
        self.advance(length + 4);
        self.starts_line |= self.text.at(self.span).contains(ends_line);
        None
    }

    fn name(&mut self) -> Kind {
        self.skip_while(continues_name);
        if !self.rest().starts_with("\\u") {
            return Kind::spelt(self.text.at(self.span)).unwrap_or(Kind::Name);
        }
        while self.rest().starts_with("\\u") {
            self.advance(2);
            if self.eat(&['{']) {
                self.skip_while(|c| c.is_ascii_hexdigit());
                self.eat(&['}']);
            }
            self.skip_while(continues_name);
        }
        let problem = match literal::name(self.text.at(self.span)) {
            Ok(name) if !name.starts_with(starts_name) || !name.chars().all(continues_name) => {
                "this escape stands for a character that cannot be there in a name"
            }
            Ok(name) if Kind::spelt(&name).is_some() => "a keyword cannot be spelt with an escape",
            Ok(_) => return Kind::Name,
            Err(problem) => problem,
        };
        self.fault(Kind::Faulty, problem)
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
        match literal::number(self.text.at(self.span)) {
            Ok(_) => Kind::Number,
            Err(message) => self.fault(Kind::Faulty, message),
        }
    }

    fn string(&mut self, quote: char) -> Kind {
        self.advance(1);
        loop {
            self.skip_while(|c| {
                c != quote && c != '\\' && (quote == '`' || !matches!(c, '\n' | '\r'))
            });
            if self.eat(&[quote]) {
                return match literal::string(self.text.at(self.span)) {
                    Ok(_) => Kind::String,
                    Err(message) => self.fault(Kind::Faulty, message),
                };
            }
            if !self.eat(&['\\']) {
                break;
            }
            let escaped = self.rest().chars().next().map_or(0, char::len_utf8);
            self.advance(if self.rest().starts_with("\r\n") { 2 } else { escaped });
        }
        self.lexed.unfinished = quote == '`';
        let help = if self.text.at(self.span).contains(is_curly_quote) {
            "a curly quote does not end a string: use the straight one"
        } else {
            "only a string in backquotes can span lines"
        };
        let error = Diagnostic::error(self.span, format!("this string has no closing {quote}"));
        self.lexed.errors.push(if quote == '`' { error } else { error.with_help(help) });
        self.advance(rest_of_broken_string(self.rest(), quote).unwrap_or(0));
        Kind::Unclosed
    }

    fn symbol(&mut self, first: char) -> Kind {
        let rest = self.rest();
        let spelt = |length| Some((length, Kind::spelt(rest.get(..length)?)?));
        if let Some((length, kind)) = (1..=3).rev().find_map(spelt) {
            self.advance(length);
            return kind;
        }
        self.advance(first.len_utf8());
        self.lexed.errors.push(stray_character(self.span, first));
        self.skip_while(|c| c == first && !is_curly_quote(c));
        if is_curly_quote(first) {
            let is_single = |c| matches!(c, '\'' | '\u{2018}'..='\u{201b}');
            let closes = |c| {
                (is_curly_quote(c) || matches!(c, '"' | '\'')) && is_single(c) == is_single(first)
            };
            self.skip_while(|c| !closes(c) && !ends_line(c));
            match self.rest().chars().next().filter(|&c| closes(c)) {
                Some(quote) => self.advance(quote.len_utf8()),
                None => return Kind::Unclosed,
            }
        }
        Kind::Faulty
    }
}

/// How much of `rest` belongs to a string that a line break has cut off, if its end is in sight: a
/// quote that is alone on its line, and has after it what follows a string.
fn rest_of_broken_string(rest: &str, quote: char) -> Option<usize> {
    let end = rest.find(quote)? + 1;
    let after = rest[end..].lines().next().unwrap_or_default();
    (after.trim_start().starts_with([')', ';', ',', '+']) && !after.contains(quote)).then_some(end)
}

fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// Whether `c` is white space or a line break. JavaScript's differ from Unicode's in two characters.
fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\u{85}' || c == '\u{feff}'
}

fn starts_name(c: char) -> bool {
    is_id_start(c) || matches!(c, '_' | '$')
}

pub fn continues_name(c: char) -> bool {
    is_id_continue(c) || matches!(c, '$' | '\u{200c}' | '\u{200d}')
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
        '\u{85}' => ("control character".to_owned(), "write a space or a line break instead"),
        _ if c.is_control() => ("control character".to_owned(), "check that this is a text file"),
        _ => (format!("character `{c}`"), "it can only stand in a string or a comment"),
    };
    Diagnostic::error(span, format!("unexpected {what} ({code})")).with_help(help)
}
