//! Settles in the token stream what one token of lookahead cannot.
//!
//! An LR(1) parser must choose a rule from the next token alone, and some forms start alike:
//!
//! | This | Starts like | And is told by |
//! | --- | --- | --- |
//! | `(a) => a` | `(a)` | The `=>` after the matching bracket |
//! | `c ? (x): T => x : y` | `c ? (x) : y` | Counting the `?` and `:` that follow |
//! | A record, `{ a }` | A block | Whether the token before it awaits an operand |
//! | The keyword in `x as T` | A name `as` | The tokens beside it |
//! | The keyword in `import { type T }` | A name `type` | The same |
//!
//! This pass looks as far ahead as it must, and gives each such token a kind of its own, so the grammar
//! stays LR(1). It is linear: brackets are matched once, and a scan of a type jumps over them and
//! stops at the `:` or `as` where the next scan would start.

use castoff_source::Span;

use crate::token::{Kind, Text, Token};

/// Gives each ambiguous token the kind that its place calls for.
pub fn mark(text: Text, mut tokens: Vec<Token>) -> Vec<Token> {
    recut_arrows(&mut tokens);
    let (partners, spare_colons) = survey(&tokens);
    let mut marker = Marker { text, tokens, partners, spare_colons, insertions: Vec::new() };
    // For the text outside all brackets and for each open one, how many `?` await their `:`.
    let mut questions = vec![0];
    for index in 0..marker.tokens.len() {
        let waiting = questions.last_mut().expect("the outermost count stays");
        let kind = marker.kind_for(index, *waiting);
        marker.tokens[index].kind = kind;
        if let Some(open) = marker.after_type_parameters(index) {
            marker.tokens[index].kind = Kind::OpenTypeParameters;
            marker.tokens[open].kind = Kind::OpenParameters;
        }
        match kind {
            Kind::Question => *waiting += 1,
            Kind::Colon if *waiting > 0 && !marker.follows_parameters(index) => *waiting -= 1,
            Kind::Comma | Kind::Semicolon => *waiting = 0,
            Kind::As => marker.end_cast(index),
            Kind::Type => marker.split_closing_angle(index + 1),
            Kind::Const | Kind::Let if marker.kind(index + 2) == Some(Kind::Colon) => {
                marker.split_closing_angle(index + 3);
            }
            _ if kind.opens() => questions.push(0),
            _ if kind.closes() && questions.len() > 1 => drop(questions.pop()),
            _ => {}
        }
    }
    marker.finish()
}

/// Cuts the `>=>` of `(x): List<T>=> e` into `>` and `=>`. The lexer has cut it into `>=` and `>`,
/// which no program can have side by side.
fn recut_arrows(tokens: &mut [Token]) {
    for index in 1..tokens.len() {
        let (first, second) = (tokens[index - 1], tokens[index]);
        if first.kind == Kind::GreaterOrEqual
            && second.kind == Kind::Greater
            && first.span.end == second.span.start
        {
            let cut = first.span.start + 1;
            tokens[index - 1].kind = Kind::Greater;
            tokens[index - 1].span.end = cut;
            tokens[index].kind = Kind::Arrow;
            tokens[index].span.start = cut;
        }
    }
}

/// For each bracket, the index of its partner, or its own. For each token, by how many the `:`
/// outnumber the `?` from there to the end of its expression.
fn survey(tokens: &[Token]) -> (Vec<u32>, Vec<i32>) {
    let mut partners: Vec<u32> = (0..tokens.len() as u32).collect();
    let mut spare_colons = vec![0; tokens.len()];
    let (mut closers, mut spare) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate().rev() {
        match token.kind {
            Kind::Colon => spare += 1,
            Kind::Question => spare -= 1,
            Kind::Semicolon => spare = 0,
            kind if kind.closes() => closers.push((index, std::mem::take(&mut spare))),
            kind if kind.opens() => {
                if let Some((closer, outside)) = closers.pop() {
                    partners.swap(index, closer);
                    spare = outside;
                }
            }
            Kind::Comma => spare = 0,
            _ => {}
        }
        spare_colons[index] = spare;
    }
    (partners, spare_colons)
}

struct Marker<'a> {
    text: Text<'a>,
    tokens: Vec<Token>,
    partners: Vec<u32>,
    spare_colons: Vec<i32>,
    /// New tokens, each with the index of the token that it follows.
    insertions: Vec<(usize, Token)>,
}

impl Marker<'_> {
    fn kind(&self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    fn is_word(&self, index: usize, word: &str) -> bool {
        self.tokens.get(index).is_some_and(|token| self.text.at(token.span) == word)
    }

    fn partner(&self, index: usize) -> usize {
        self.partners[index] as usize
    }

    fn kind_for(&self, index: usize, questions: i32) -> Kind {
        let token = self.tokens[index];
        let before = self.kind(index.wrapping_sub(1));
        let name_follows = self
            .tokens
            .get(index + 1)
            .is_some_and(|next| next.kind == Kind::Name && !next.starts_line);
        match token.kind {
            Kind::OpenParen if self.opens_parameters(index, questions) => Kind::OpenParameters,
            Kind::OpenBrace if before.is_some_and(awaits_operand) => Kind::OpenRecord,
            Kind::Function
                if before.is_some_and(|kind| awaits_operand(kind) || kind == Kind::Arrow) =>
            {
                Kind::FunctionOperand
            }
            Kind::Name => match self.text.at(token.span) {
                "as" if self.follows_operand(index)
                    || before == Some(Kind::Greater) && name_follows =>
                {
                    Kind::As
                }
                "is" if before == Some(Kind::Name) && !token.starts_line => Kind::Is,
                "implies" if name_follows && self.is_word(index + 2, "is") => Kind::Implies,
                "type"
                    if name_follows
                        && matches!(self.kind(index + 2), Some(Kind::Assign | Kind::Less)) =>
                {
                    Kind::Type
                }
                "type" if self.is_before_names(index) => Kind::TypeBeforeNames,
                _ => Kind::Name,
            },
            kind => kind,
        }
    }

    /// Whether the `type` at `index` is that of `import type {` or of `{ type T }`.
    fn is_before_names(&self, index: usize) -> bool {
        use Kind::*;
        match (self.kind(index.wrapping_sub(1)), self.kind(index + 1)) {
            (Some(Import | Export), Some(OpenBrace)) => true,
            (Some(OpenBrace | Comma), Some(Name)) if !self.is_word(index + 1, "as") => {
                matches!(self.kind(index + 2), Some(Comma | CloseBrace))
                    || self.is_word(index + 2, "as")
            }
            _ => false,
        }
    }

    /// The index of the `(`, if `<A, B>(` starts at `index` and no operand comes before it.
    fn after_type_parameters(&self, index: usize) -> Option<usize> {
        use Kind::*;
        if !matches!(self.kind(index)?, Less | OpenTypeParameters) || self.follows_operand(index) {
            return None;
        }
        let close = (index + 1..).find(|&at| !matches!(self.kind(at), Some(Name | Comma)))?;
        let is_generic = self.kind(close)? == Greater
            && matches!(self.kind(close + 1)?, OpenParen | OpenParameters);
        is_generic.then_some(close + 1)
    }

    fn follows_operand(&self, index: usize) -> bool {
        match self.kind(index.wrapping_sub(1)) {
            Some(Kind::CloseParen | Kind::CloseBracket) => true,
            Some(Kind::CloseBrace) => self.kind(self.partner(index - 1)) == Some(Kind::OpenRecord),
            before => before.is_some_and(Kind::is_atom),
        }
    }

    fn follows_parameters(&self, index: usize) -> bool {
        index > 0 && self.kind(self.partner(index - 1)) == Some(Kind::OpenParameters)
    }

    /// Whether the text after the `(` at `index` starts as a list of parameters does.
    fn starts_like_parameters(&self, index: usize) -> bool {
        use Kind::*;
        matches!(
            (self.kind(index + 1), self.kind(index + 2)),
            (Some(CloseParen | Ellipsis), _)
                | (Some(Name), Some(CloseParen | Comma | Colon | Assign))
        )
    }

    fn opens_parameters(&self, index: usize, questions: i32) -> bool {
        let close = self.partner(index);
        if close <= index || self.follows_operand(index) || !self.starts_like_parameters(index) {
            return false;
        }
        match self.kind(close + 1) {
            Some(Kind::Arrow) => true,
            Some(Kind::Colon) => {
                let end = self.end_of_type(close + 2).0;
                // In `c ? (x) : y => z`, the `:` belongs to the `?` unless another comes later.
                let could_be_operand = close == index + 2 && questions > 0;
                self.kind(end) == Some(Kind::Arrow)
                    && (!could_be_operand || self.spare_colons[end] >= questions)
            }
            _ => false,
        }
    }

    /// The index just past the type that starts at `index`, and how many `<` are open there.
    fn end_of_type(&self, mut index: usize) -> (usize, usize) {
        use Kind::*;
        let (mut angles, mut complete) = (0, false);
        while let Some(kind) = self.kind(index) {
            let after_group = self.partner(index).max(index) + 1;
            (index, complete) = match (complete, kind) {
                (false, OpenParen | OpenParameters)
                    if self.starts_like_parameters(index)
                        && self.kind(after_group) == Some(Arrow) =>
                {
                    (after_group + 1, false)
                }
                (false, Name)
                    if self.is_word(index, "implies") && self.is_word(index + 2, "is") =>
                {
                    (index + 1, false)
                }
                (false, _) if let Some(open) = self.after_type_parameters(index) => (open, false),
                (false, Minus) => (index + 1, false),
                (false, _) if kind.opens() || kind.is_atom() || kind == Void => (after_group, true),
                (true, OpenBracket) if after_group == index + 2 => (after_group, true),
                (true, OpenParen) if self.is_word(index - 1, "list") => (after_group, true),
                (true, Bar | Ampersand) => (index + 1, false),
                (true, Name) if self.is_word(index, "is") => (index + 1, false),
                (true, Comma) if angles > 0 => (index + 1, false),
                (true, Less) if self.takes_arguments(index - 1) => {
                    angles += 1;
                    (index + 1, false)
                }
                (true, Greater) if angles > 0 => {
                    angles -= 1;
                    (index + 1, true)
                }
                _ => break,
            };
        }
        (index, angles)
    }

    fn takes_arguments(&self, index: usize) -> bool {
        self.kind(index) == Some(Kind::Name)
            && !["number", "string", "any"].iter().any(|basic| self.is_word(index, basic))
    }

    /// Ends the type after the `as` at `index`, so that `x as number < 1` is a comparison.
    fn end_cast(&mut self, index: usize) {
        let last = self.end_of_type(index + 1).0 - 1;
        self.insertions.push((last, self.tokens[last].empty_after(Kind::EndOfType)));
    }

    /// Cuts the `>=` of `const xs: List<T>= ...` in two.
    fn split_closing_angle(&mut self, start: usize) {
        if let (end, 1) = self.end_of_type(start)
            && let Some(token @ Token { kind: Kind::GreaterOrEqual, .. }) = self.tokens.get_mut(end)
        {
            let span = Span { start: token.span.start + 1, ..token.span };
            (token.kind, token.span.end) = (Kind::Greater, span.start);
            self.insertions.push((end, Token { span, ..token.empty_after(Kind::Assign) }));
        }
    }

    fn finish(mut self) -> Vec<Token> {
        if self.insertions.is_empty() {
            return self.tokens;
        }
        self.insertions.sort_by_key(|&(after, _)| after);
        let mut insertions = self.insertions.into_iter().peekable();
        let mut tokens = Vec::with_capacity(self.tokens.len() + insertions.len());
        for (index, token) in self.tokens.into_iter().enumerate() {
            tokens.push(token);
            while let Some((_, inserted)) = insertions.next_if(|&(after, _)| after == index) {
                tokens.push(inserted);
            }
        }
        tokens
    }
}

/// Whether an operand, and not a statement, comes after a token of this kind. After `>` and `=>`,
/// a `{` opens a function's body.
fn awaits_operand(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, OpenParen | OpenBracket | Comma | Colon | Question | Ellipsis | Assign | Return)
        || matches!(kind, Plus | Minus | Star | Slash | Percent | Bang | TypeOf | Throw)
        || matches!(kind, And | Or | Equal | NotEqual | Less | LessOrEqual | GreaterOrEqual)
}
