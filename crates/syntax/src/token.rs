//! The kinds of token, and how each is spelt.

use castoff_source::Span;

/// A word or a symbol of the program.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether a line break stands between it and the token before.
    pub starts_line: bool,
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
        /// An empty token after the type of an `as`.
        EndOfType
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
