//! What `parse` and `tokenize` return to a running program: the tagged lists of Source §4.
//!
//! As in js-slang, a sequence of one statement is that statement, and a block that declares nothing
//! is its sequence. Making pairs of a [`Tree`] is left to the runtime.
//!
//! ```text
//! x + 1;      list("binary_operator_combination", "+", list("name", "x"), list("literal", 1))
//! ```

use castoff_source::{Diagnostic, MAX_FILE_BYTES, Sources, Span};
pub use castoff_values::Tree;

use crate::ast::*;
use crate::lexer::lex;
use crate::parser::{parse, scratch};
use crate::rules::enforce_parse_rules;
use crate::token::Text;

/// The value of `parse(text)`, or what is wrong with the text, which is in UTF-16.
pub fn parse_to_tree(text: &[u16]) -> Result<Tree, String> {
    let (sources, span) = within_size(&with_surrogates_escaped(text))?;
    let mut ast = Ast::default();
    let mut parsed = parse(&mut ast, &sources, span);
    let statements = parsed.statements.unwrap_or_default();
    enforce_parse_rules(&ast, &statements, &mut parsed.errors);
    first_error(&sources, &parsed.errors)?;
    Ok(Tagger { ast: &ast }.sequence(&statements))
}

/// UTF-8 has no lone surrogate, but an escape means the same in a string or a comment, and is as
/// wrong anywhere else.
fn with_surrogates_escaped(units: &[u16]) -> String {
    let (mut text, mut is_escaped) = (String::with_capacity(units.len()), false);
    for decoded in char::decode_utf16(units.iter().copied()) {
        match decoded {
            Ok(c) => text.push(c),
            Err(ref lone) => {
                let backslash = if is_escaped { "" } else { "\\" };
                text += &format!("{backslash}u{:04x}", lone.unpaired_surrogate());
            }
        }
        is_escaped = decoded == Ok('\\') && !is_escaped;
    }
    text
}

/// The value of `tokenize(text)`, or what is wrong with the text, which is in UTF-16.
pub fn tokenize_to_tree(units: &[u16]) -> Result<Tree, String> {
    let text = String::from_utf16_lossy(units);
    let (sources, span) = within_size(&text)?;
    let lexed = lex(Text(&text), span);
    first_error(&sources, &lexed.errors)?;
    // The lexer keeps each `>` apart for the sake of types, but `>>` is one token of JavaScript.
    let shifts = lexed.tokens.chunk_by(|left, right| {
        let (left, right) = (left.span, right.span);
        left.end == right.start && sources.text(left) == ">" && sources.text(right).starts_with('>')
    });
    // What stands for a lone surrogate in `text` is one unit too, so words are cut from `units`.
    let (mut byte, mut unit) = (0, 0);
    let mut unit_at = |offset: u32| {
        unit += text[std::mem::replace(&mut byte, offset as usize)..byte].encode_utf16().count();
        unit
    };
    let words = shifts.map(|run| unit_at(run[0].span.start)..unit_at(run[run.len() - 1].span.end));
    Ok(Tree::List(words.map(|word| Tree::String(units[word].to_vec())).collect()))
}

fn within_size(text: &str) -> Result<(Sources, Span), String> {
    if text.len() > MAX_FILE_BYTES {
        return Err(format!("the text is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20));
    }
    Ok(scratch(text))
}

fn first_error(sources: &Sources, errors: &[Diagnostic]) -> Result<(), String> {
    let Some(Diagnostic { message, span, .. }) = errors.first() else { return Ok(()) };
    let line = span.map_or(1, |span| sources.position(span).line);
    Err(format!("{message}, on line {line} of the text"))
}

fn string(text: &str) -> Tree {
    Tree::String(text.encode_utf16().collect())
}

fn tagged<const N: usize>(tag: &str, parts: [Tree; N]) -> Tree {
    Tree::List(std::iter::once(string(tag)).chain(parts).collect())
}

struct Tagger<'a> {
    ast: &'a Ast,
}

impl Tagger<'_> {
    fn list<T: Copy>(&self, items: &[T], convert: impl Fn(&Self, T) -> Tree) -> Tree {
        Tree::List(items.iter().map(|&item| convert(self, item)).collect())
    }

    fn word(&self, tag: &str, symbol: Symbol) -> Tree {
        tagged(tag, [string(self.ast.spelling(symbol))])
    }

    fn binder(&self, binder: BinderId) -> Tree {
        self.word("name", self.ast.binders[binder].name.symbol)
    }

    fn sequence(&self, statements: &[StatementId]) -> Tree {
        match *statements {
            [only] => self.statement(only),
            _ => tagged("sequence", [self.list(statements, Self::statement)]),
        }
    }

    fn block(&self, statements: &[StatementId]) -> Tree {
        let declares = |&id: &StatementId| {
            matches!(self.ast.statements[id].kind, Statement::Declare(..) | Statement::Function(..))
        };
        let sequence = self.sequence(statements);
        if statements.iter().any(declares) { tagged("block", [sequence]) } else { sequence }
    }

    fn parameters(&self, function: FunctionId) -> Tree {
        self.list(&self.ast.functions[function].parameters, |tagger, parameter| {
            let name = tagger.binder(parameter.binder);
            if parameter.rest { tagged("rest_element", [name]) } else { name }
        })
    }

    fn body(&self, function: FunctionId) -> Tree {
        match &self.ast.functions[function].body {
            Body::Expr(value) => tagged("return_statement", [self.expr(*value)]),
            Body::Block(body) => self.block(body),
        }
    }

    fn statement(&self, id: StatementId) -> Tree {
        let optional = |expr: Option<ExprId>| expr.map_or(Tree::Null, |expr| self.expr(expr));
        match self.ast.statements[id].kind {
            Statement::Declare(Mutability::Constant, name, value) => {
                tagged("constant_declaration", [self.binder(name), optional(value)])
            }
            Statement::Declare(Mutability::Variable, name, value) => {
                tagged("variable_declaration", [self.binder(name), optional(value)])
            }
            Statement::Function(name, function) => tagged(
                "function_declaration",
                [self.binder(name), self.parameters(function), self.body(function)],
            ),
            Statement::Expr(value) => self.expr(value),
            Statement::Return(value) => tagged("return_statement", [optional(value)]),
            Statement::Block(ref body) => self.block(body),
            Statement::If(test, then, otherwise) => {
                let otherwise = self.sequence(otherwise.as_slice());
                tagged("conditional_statement", [self.expr(test), self.statement(then), otherwise])
            }
            Statement::While(test, body) => {
                tagged("while_loop", [self.expr(test), self.statement(body)])
            }
            Statement::For { start, test, update, body } => {
                let start = self.sequence(start.as_slice());
                tagged("for_loop", [start, optional(test), optional(update), self.statement(body)])
            }
            Statement::Break => tagged("break_statement", []),
            Statement::Continue => tagged("continue_statement", []),
            Statement::Debugger | Statement::Empty | Statement::Alias(..) => self.sequence(&[]),
            Statement::Import(ref names, _, path) => {
                let names = self.list(names, |tagger, (name, _)| tagger.word("name", name.symbol));
                let Expr::Literal(path) = &self.ast.exprs[path].kind else {
                    unreachable!("the grammar takes only a string as a path")
                };
                tagged("import_declaration", [names, constant(path)])
            }
            Statement::Export(declaration) => {
                tagged("export_named_declaration", [self.statement(declaration)])
            }
            Statement::ExportNames(ref names, _) => {
                let names = self.list(names, |tagger, (_, name)| tagger.word("name", name.symbol));
                tagged("export_named_declaration", [names])
            }
            Statement::Throw(value) => tagged("throw_statement", [self.expr(value)]),
            Statement::Try(body, name, handler) => {
                let name = self.word("name", name.symbol);
                tagged("try_statement", [self.statement(body), name, self.statement(handler)])
            }
        }
    }

    fn expr(&self, id: ExprId) -> Tree {
        let expr = |id| self.expr(id);
        let exprs = |ids| self.list(ids, Self::expr);
        match self.ast.exprs[id].kind {
            Expr::Literal(ref literal) => tagged("literal", [constant(literal)]),
            Expr::Name(symbol) => self.word("name", symbol),
            Expr::Unary(operator, operand) => {
                let name =
                    if operator == UnaryOperator::Negate { "-unary" } else { operator.spelling() };
                tagged("unary_operator_combination", [string(name), expr(operand)])
            }
            Expr::Binary(operator, left, right) => {
                let tag = match operator {
                    BinaryOperator::And | BinaryOperator::Or => "logical_composition",
                    _ => "binary_operator_combination",
                };
                tagged(tag, [string(operator.spelling()), expr(left), expr(right)])
            }
            Expr::Conditional(test, then, otherwise) => {
                tagged("conditional_expression", [test, then, otherwise].map(expr))
            }
            Expr::Call(callee, ref arguments) => {
                tagged("application", [expr(callee), exprs(arguments)])
            }
            Expr::Spread(array) => tagged("spread_element", [expr(array)]),
            Expr::Lambda(function) | Expr::Function(function) => {
                tagged("lambda_expression", [self.parameters(function), self.body(function)])
            }
            Expr::Assign(target, value) => {
                let named = matches!(self.ast.exprs[target].kind, Expr::Name(_));
                tagged(
                    if named { "assignment" } else { "object_assignment" },
                    [target, value].map(expr),
                )
            }
            Expr::Array(ref elements) => tagged("array_expression", [exprs(elements)]),
            Expr::Index(array, index) => tagged("object_access", [array, index].map(expr)),
            Expr::As(value, _) => expr(value),
            Expr::Record(ref members) => {
                tagged("object_expression", [self.list(members, Self::member)])
            }
            Expr::Field(record, field) => {
                tagged("object_access", [expr(record), self.word("property", field.symbol)])
            }
            Expr::New(class, ref arguments) => {
                tagged("new_expression", [expr(class), exprs(arguments)])
            }
            Expr::This => tagged("this_expression", []),
            Expr::Broken(_) => unreachable!("text with a syntax error is not converted"),
        }
    }

    fn member(&self, member: Member) -> Tree {
        match member {
            Member::Named(name, value) => {
                tagged("key_value_pair", [self.word("property", name.symbol), self.expr(value)])
            }
            Member::Quoted(key, value) => {
                tagged("key_value_pair", [self.expr(key), self.expr(value)])
            }
            Member::Spread(record) => tagged("spread_element", [self.expr(record)]),
            Member::Delete(_) => unreachable!("the rules of `parse` refuse `delete`"),
        }
    }
}

fn constant(literal: &Literal) -> Tree {
    match literal {
        Literal::Null => Tree::Null,
        Literal::Boolean(value) => Tree::Boolean(*value),
        Literal::Number(value) => Tree::Number(*value),
        Literal::String(units) => Tree::String(units.to_vec()),
    }
}
