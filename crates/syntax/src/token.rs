//! The kinds of token, and how each is spelt.

use castoff_source::Span;

/// A word or a symbol of the program.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether a line break stands between it and the token before.
    pub starts_line: bool,
    /// The width of the white space at the start of its line.
    pub indent: u16,
}

impl Token {
    /// A token with no text, which takes this one's place at the start of a line.
    pub fn empty_before(self, kind: Kind) -> Self {
        Self { kind, span: Span { end: self.span.start, ..self.span }, ..self }
    }

    /// A token with no text, just after this one.
    pub fn empty_after(self, kind: Kind) -> Self {
        Self { kind, span: Span { start: self.span.end, ..self.span }, starts_line: false, ..self }
    }
}

macro_rules! kinds {
    (spelt { $($spelt:ident $text:literal)* } other { $($(#[$doc:meta])* $other:ident)* }) => {
        /// What a token is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($spelt,)*
            $($(#[$doc])* $other,)*
        }

        impl Kind {
            /// The keyword or symbol that is spelt `text`.
            pub fn spelt(text: &str) -> Option<Self> {
                Some(match text {
                    $($text => Self::$spelt,)*
                    "++" | "--" | "==" | "!=" | "+=" | "-=" | "*=" | "/=" | "%=" | "**" | "**="
                    | "<<" | "<<=" | "^" | "^=" | "&=" | "|=" | "~" | "??" | "var" => Self::Habit,
                    "arguments" | "await" | "case" | "class" | "default" | "do" | "enum" | "eval"
                    | "extends" | "finally" | "implements" | "in" | "instanceof" | "interface"
                    | "package" | "private" | "protected" | "public" | "static" | "super"
                    | "switch" | "with" | "yield" => Self::Reserved,
                    _ => return None,
                })
            }
        }
    };
}

kinds! {
    spelt {
        Break "break" Catch "catch" Const "const" Continue "continue" Debugger "debugger"
        Delete "delete" Else "else" Export "export" False "false" For "for" Function "function"
        If "if" Import "import" Let "let" New "new" Null "null" Return "return" This "this"
        Throw "throw" True "true" Try "try" TypeOf "typeof" Void "void" While "while"

        OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
        Comma "," Semicolon ";" Colon ":" Question "?" Dot "." Ellipsis "..." Arrow "=>" Assign "="
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Bang "!" And "&&" Or "||"
        Equal "===" NotEqual "!==" Less "<" LessOrEqual "<=" Greater ">" GreaterOrEqual ">="
        Bar "|" Ampersand "&"
    }
    other {
        Name
        Number
        String
        /// JavaScript that has a close counterpart in Source, such as `==`.
        Habit
        /// A restricted word that the grammar has no use for.
        Reserved
        /// The `(` before the parameters of a lambda expression or a function type.
        OpenParameters
        /// A `{` where an operand is due.
        OpenRecord
        /// A `function` where an operand is due.
        FunctionOperand
        /// The name `as`, where it is a keyword.
        As
        /// The name `is`, where it is a keyword.
        Is
        /// The name `implies`, where it is a keyword.
        Implies
        /// The name `type`, where it is a keyword.
        Type
        /// The name `type` in an import, or in an export that lists names.
        TypeBeforeNames
        /// The `<` that starts a generic lambda expression or function type.
        OpenTypeParameters
        /// An empty token after the type of an `as`.
        EndOfType
        /// Text that is no token, which the lexer has reported.
        Faulty
        /// A string or a comment with no end, which the lexer has reported. It may hide brackets.
        Unclosed
        /// The start of what `recovery` puts in the place of a statement.
        Broken
        /// Its end.
        EndOfBroken
    }
}

impl Kind {
    pub fn opens(self) -> bool {
        use Kind::*;
        matches!(self, OpenParen | OpenParameters | OpenBracket | OpenBrace | OpenRecord)
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace)
    }

    /// 1 for a `{`, and -1 for a `}`.
    pub fn brace_balance(self) -> i32 {
        i32::from(matches!(self, Self::OpenBrace | Self::OpenRecord))
            - i32::from(self == Self::CloseBrace)
    }

    /// 1 for a `(` or a `[`, and -1 for a `)` or a `]`.
    pub fn other_balance(self) -> i32 {
        i32::from(self.opens()) - i32::from(self.closes()) - self.brace_balance()
    }

    /// Whether it is a keyword that stands first in a statement.
    pub fn only_starts_statements(self) -> bool {
        use Kind::*;
        matches!(self, Const | Let | Function | Import | Export | Type | If | While | For | Try)
            || matches!(self, Return | Break | Continue | Debugger | Throw)
    }

    /// Whether someone may mean a statement to start with it.
    pub fn may_start_statement(self) -> bool {
        use Kind::*;
        self.only_starts_statements()
            || self.is_atom()
            || self.opens()
            || self == OpenTypeParameters
            || matches!(self, Bang | Minus | TypeOf | New | This | Reserved | Faulty | Unclosed)
    }

    /// Whether the token is a whole operand, and a whole type.
    pub fn is_atom(self) -> bool {
        use Kind::*;
        matches!(self, Name | Number | String | True | False | Null)
    }
}

/// The text of one file, which spans point into.
#[derive(Clone, Copy)]
pub struct Text<'a>(pub &'a str);

impl<'a> Text<'a> {
    pub fn at(self, span: Span) -> &'a str {
        &self.0[span.start as usize..span.end as usize]
    }
}
