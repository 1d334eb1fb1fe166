//! The syntax tree of every chapter and variant, and of a little JavaScript besides.
//!
//! All the files of a program share one [`Ast`], so an id names a place in the whole program. The
//! nodes lie in arenas, so dropping a tree never recurses.

use castoff_source::Span;
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::Damage;

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $prefix:literal)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(u32);
        entity_impl!($id, $prefix);
    )*};
}

ids! {
    /// An expression in [`Ast::exprs`].
    ExprId "expr"
    /// A statement in [`Ast::statements`].
    StatementId "statement"
    /// A type in [`Ast::types`].
    TypeId "type"
    /// A function in [`Ast::functions`].
    FunctionId "function"
    /// A declared name in [`Ast::binders`].
    BinderId "binder"
    /// The spelling of a name. Equal spellings have the same symbol.
    Symbol "symbol"
}

/// The nodes of some files.
#[derive(Clone, Debug, Default)]
pub struct Ast {
    /// Every expression.
    pub exprs: PrimaryMap<ExprId, Spanned<Expr>>,
    /// Every statement.
    pub statements: PrimaryMap<StatementId, Spanned<Statement>>,
    /// Every type.
    pub types: PrimaryMap<TypeId, Spanned<Type>>,
    /// Every function.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// Every name that a declaration, a parameter or an import introduces.
    pub binders: PrimaryMap<BinderId, Binder>,
    /// What syntax errors have left in doubt.
    pub damage: Damage,
    spellings: PrimaryMap<Symbol, Box<str>>,
    symbols: FxHashMap<Box<str>, Symbol>,
}

impl Ast {
    /// The symbol for a spelling.
    pub fn intern(&mut self, spelling: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(spelling) {
            return symbol;
        }
        let symbol = self.spellings.push(spelling.into());
        self.symbols.insert(spelling.into(), symbol);
        symbol
    }

    /// Adds nodes with `add`, and removes them again if it fails.
    pub(crate) fn attempt<T, E>(
        &mut self,
        add: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        fn truncate<K: EntityRef, V>(arena: &mut PrimaryMap<K, V>, length: usize) {
            *arena = std::mem::take(arena).into_iter().take(length).map(|(_, node)| node).collect();
        }
        let (exprs, statements, types) =
            (self.exprs.len(), self.statements.len(), self.types.len());
        let (functions, binders) = (self.functions.len(), self.binders.len());
        add(self).inspect_err(|_| {
            truncate(&mut self.exprs, exprs);
            truncate(&mut self.statements, statements);
            truncate(&mut self.types, types);
            truncate(&mut self.functions, functions);
            truncate(&mut self.binders, binders);
        })
    }

    /// How a symbol is spelt.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        &self.spellings[symbol]
    }

    /// How the name that `binder` introduces is spelt.
    pub fn name_of(&self, binder: BinderId) -> &str {
        self.spelling(self.binders[binder].name.symbol)
    }

    /// A statement, without the `export` in front of it.
    pub fn unexported(&self, statement: StatementId) -> &Statement {
        match &self.statements[statement].kind {
            Statement::Export(declaration) => &self.statements[*declaration].kind,
            other => other,
        }
    }

    /// The types that a statement exports: each local name with its exported one.
    pub fn exported_types(&self, statement: StatementId) -> Vec<Renaming> {
        match (&self.statements[statement].kind, self.unexported(statement)) {
            (Statement::ExportNames(_, types), _) => types.clone(),
            (Statement::Export(_), &Statement::Alias(name, ..)) => vec![(name, name)],
            _ => Vec::new(),
        }
    }

    /// The constants, variables and functions that the statements of a block declare.
    pub fn declared_by(&self, block: &[StatementId]) -> impl Iterator<Item = BinderId> {
        block.iter().filter_map(|&statement| match *self.unexported(statement) {
            Statement::Declare(_, binder, _) | Statement::Function(binder, _) => Some(binder),
            _ => None,
        })
    }
}

/// A node and its place.
#[derive(Clone, Debug)]
pub struct Spanned<T> {
    /// What it is.
    pub kind: T,
    /// Where it is.
    pub span: Span,
}

/// A name and its place.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    /// Its spelling.
    pub symbol: Symbol,
    /// Where it is.
    pub span: Span,
}

/// A name where it is declared.
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    /// The name.
    pub name: Name,
    /// Its type, if one is written.
    pub annotation: Option<Annotation>,
}

/// `: T` or `as T`.
#[derive(Clone, Copy, Debug)]
pub struct Annotation {
    /// The type.
    pub ty: TypeId,
    /// The type with the `:` or `as` in front of it.
    pub span: Span,
}

/// A function declaration or a lambda expression.
#[derive(Clone, Debug)]
pub struct Function {
    /// The whole of it.
    pub span: Span,
    /// The `<T>` of `function f<T>(...)` or of `<T>(...) => ...`.
    pub type_parameters: TypeParameters,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The type of its result, if one is written.
    pub result: Option<Annotation>,
    /// Its body.
    pub body: Body,
}

/// `<A, B>`, or nothing.
#[derive(Clone, Debug, Default)]
pub struct TypeParameters {
    /// The names.
    pub names: Vec<Name>,
    /// The names with their brackets, if there are any.
    pub span: Option<Span>,
}

/// `a` or `a as b`, in an import or an export: the name that is taken, and the one that it is given.
pub type Renaming = (Name, Name);

/// A parameter of a function or of a function type.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name and type.
    pub binder: BinderId,
    /// Whether `...` stands before it.
    pub rest: bool,
}

/// The body of a function.
#[derive(Clone, Debug)]
pub enum Body {
    /// `=> e`.
    Expr(ExprId),
    /// `{ ... }`.
    Block(Vec<StatementId>),
}

/// Whether a declared name may be assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutability {
    /// `const`.
    Constant,
    /// `let`.
    Variable,
}

/// The forms of statement. A part that Source requires is optional where leaving it out is a
/// common mistake.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `const x = e;` or `let x = e;`.
    Declare(Mutability, BinderId, Option<ExprId>),
    /// `function f(...) {...}`.
    Function(BinderId, FunctionId),
    /// `e;`.
    Expr(ExprId),
    /// `return e;`.
    Return(Option<ExprId>),
    /// `{ ... }`.
    Block(Vec<StatementId>),
    /// `if (e) {...} else ...`.
    If(ExprId, StatementId, Option<StatementId>),
    /// `while (e) {...}`.
    While(ExprId, StatementId),
    /// `for (start; test; update) body`.
    For {
        /// A declaration or an expression statement.
        start: Option<StatementId>,
        /// The condition.
        test: Option<ExprId>,
        /// What follows each round.
        update: Option<ExprId>,
        /// A block.
        body: StatementId,
    },
    /// `break;`.
    Break,
    /// `continue;`.
    Continue,
    /// `debugger;`.
    Debugger,
    /// `;`.
    Empty,
    /// `import { a, b as c, type T } from "path";`: each exported name with its local one, first for
    /// the values and then for the types, and the path.
    Import(Vec<(Name, BinderId)>, Vec<Renaming>, ExprId),
    /// `export` and a declaration.
    Export(StatementId),
    /// `export { a, b as c, type T };`: each local name with its exported one, first for the values
    /// and then for the types.
    ExportNames(Vec<Renaming>, Vec<Renaming>),
    /// `type A<T> = ...;`.
    Alias(Name, Vec<Name>, TypeId),
    /// `throw e;`, which only `parse` accepts.
    Throw(ExprId),
    /// `try {...} catch (e) {...}`, which only `parse` accepts.
    Try(StatementId, Name, StatementId),
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum Expr {
    /// A constant.
    Literal(Literal),
    /// A name.
    Name(Symbol),
    /// `-e`.
    Unary(UnaryOperator, ExprId),
    /// `a + b`.
    Binary(BinaryOperator, ExprId, ExprId),
    /// `a ? b : c`.
    Conditional(ExprId, ExprId, ExprId),
    /// `f(a, b)`.
    Call(ExprId, Vec<ExprId>),
    /// `...e`, among arguments or elements.
    Spread(ExprId),
    /// `x => e`.
    Lambda(FunctionId),
    /// `target = e`.
    Assign(ExprId, ExprId),
    /// `[a, b]`.
    Array(Vec<ExprId>),
    /// `a[i]`.
    Index(ExprId, ExprId),
    /// `e as T`.
    As(ExprId, Annotation),
    /// `{ a: 1 }`.
    Record(Vec<Member>),
    /// `r.a`.
    Field(ExprId, Name),
    /// `function (x) {...}`, which only `parse` accepts.
    Function(FunctionId),
    /// `new C(a, b)`, which only `parse` accepts.
    New(ExprId, Vec<ExprId>),
    /// `this`, which only `parse` accepts.
    This,
    /// Text that does not parse, and the blocks inside it. It is a whole statement, or the value of
    /// the name that the statement declares.
    Broken(Vec<StatementId>),
}

/// A constant, as a value or as a type.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A number.
    Number(f64),
    /// A string of UTF-16 code units.
    String(Box<[u16]>),
}

/// A part of a record expression.
#[derive(Clone, Copy, Debug)]
pub enum Member {
    /// `a: e`.
    Named(Name, ExprId),
    /// `"a": e` or `1: e`.
    Quoted(ExprId, ExprId),
    /// `...e`.
    Spread(ExprId),
    /// `delete a`.
    Delete(Name),
}

/// The forms of type.
#[derive(Clone, Debug)]
pub enum Type {
    /// `number`, `T` or `Pair<A, B>`.
    Named(Name, Vec<TypeId>),
    /// `1`, `"a"`, `true` or `null`.
    Literal(Literal),
    /// `(x: A) => B`.
    Function(Vec<Parameter>, TypeId),
    /// `<T>` and a function type.
    Generic(Vec<Name>, TypeId),
    /// `A | B`.
    Union(Vec<TypeId>),
    /// `A & B`.
    Intersection(Vec<TypeId>),
    /// `A[]`.
    Array(TypeId),
    /// `[A, B]`.
    Tuple(Vec<TypeId>),
    /// `list(A, B)` or `list(A, B, ...T)`.
    Pairs {
        /// The word before the bracket, which must be `list`.
        name: Name,
        /// The head of each pair.
        heads: Vec<TypeId>,
        /// The tail of the last pair, if it is not `null`.
        end: Option<TypeId>,
    },
    /// `{ a: A, b?: B }`.
    Record(Vec<FieldType>),
    /// `x is T`, as the result of a function.
    Predicate {
        /// The parameter `x`.
        parameter: Name,
        /// The type `T`.
        holds: TypeId,
        /// Whether no `implies` stands in front.
        two_way: bool,
    },
}

/// A field of a record type.
#[derive(Clone, Copy, Debug)]
pub struct FieldType {
    /// Its name.
    pub name: Name,
    /// Whether `?` follows the name.
    pub optional: bool,
    /// Its type.
    pub ty: TypeId,
}

macro_rules! operators {
    ($(#[$doc:meta])* $operator:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $operator {
            $(#[doc = concat!("`", $text, "`.")] $variant,)*
        }

        impl $operator {
            /// How it is written.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

operators! {
    /// An operator before its operand. Source has no unary `+`.
    UnaryOperator { Negate "-" Not "!" TypeOf "typeof" Plus "+" }
}

operators! {
    /// An operator between its operands.
    BinaryOperator {
        Add "+" Subtract "-" Multiply "*" Divide "/" Remainder "%" Less "<" LessOrEqual "<="
        Greater ">" GreaterOrEqual ">=" Equal "===" NotEqual "!==" And "&&" Or "||"
    }
}
