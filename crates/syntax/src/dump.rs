//! The text forms of tokens and trees, for `castoff emit`, and the places of tokens, for an editor.

use castoff_source::{Diagnostic, FileId, Sources, Span};

use crate::ast::*;
use crate::lexer::lex;
use crate::marks::mark;
use crate::token::Text;
use crate::{Node, parse};

/// Deeper nodes are indented no further, which keeps the text linear in the program.
const MAX_INDENT: usize = 100;

/// Where the tokens in `span` are, the faulty ones included.
pub fn token_spans(sources: &Sources, span: Span) -> Vec<Span> {
    lex(Text(sources.file(span.file).text()), span).tokens.iter().map(|token| token.span).collect()
}

/// The tokens of a file as the grammar sees them: one a line, with its place, kind and text.
pub fn tokens_text(sources: &Sources, file: FileId) -> Result<String, Vec<Diagnostic>> {
    let text = Text(sources.file(file).text());
    let lexed = lex(text, sources.whole(file));
    if !lexed.errors.is_empty() {
        return Err(lexed.errors);
    }
    let (mut line, mut column, mut offset) = (1, 1, 0);
    let rows = mark(text, lexed.tokens).into_iter().map(|token| {
        for c in text.0[offset..token.span.start as usize].chars() {
            (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        offset = token.span.start as usize;
        let (place, kind) = (format!("{line}:{column}"), format!("{:?}", token.kind));
        format!("{place:<8} {kind:<15} {}\n", text.at(token.span).replace('\n', "\\n"))
    });
    Ok(rows.collect())
}

/// The tree of a file: one node a line, indented under its parent.
pub fn ast_text(sources: &Sources, file: FileId) -> Result<String, Vec<Diagnostic>> {
    let mut ast = Ast::default();
    let parsed = parse(&mut ast, sources, sources.whole(file));
    if !parsed.errors.is_empty() {
        return Err(parsed.errors);
    }
    let mut dump = Dump { ast: &ast, sources, out: String::new() };
    parsed.statements.into_iter().flatten().for_each(|id| dump.node(Node::Statement(id), 0));
    Ok(dump.out)
}

struct Dump<'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    out: String,
}

impl Dump<'_> {
    fn node(&mut self, node: Node, depth: usize) {
        let ast = self.ast;
        let (form, detail) = match node {
            Node::Statement(id) => self.statement(&ast.statements[id].kind),
            Node::Expr(id) => self.expr(&ast.exprs[id]),
            Node::Function(id) => {
                let names = ast.functions[id].parameters.iter().map(|parameter| {
                    format!(
                        "{}{}",
                        if parameter.rest { "..." } else { "" },
                        ast.name_of(parameter.binder)
                    )
                });
                ("Function", format!("({})", join(names)))
            }
            Node::Type(id) => ("Type", self.sources.text(ast.types[id].span).replace('\n', " ")),
        };
        let indent = "  ".repeat(depth.min(MAX_INDENT));
        self.out.extend([format!("{indent}{form} {detail}").trim_end(), "\n"]);
        if !matches!(node, Node::Type(_)) {
            ast.for_each_child(node, |child| self.node(child, depth + 1));
        }
    }

    fn spelling(&self, name: Name) -> String {
        self.ast.spelling(name.symbol).to_owned()
    }

    fn statement(&self, statement: &Statement) -> (&'static str, String) {
        let declared = |binder| self.ast.name_of(binder).to_owned();
        let listed_type = |name: &Renaming| format!("type {}", self.spelling(name.1));
        let form = match *statement {
            Statement::Declare(Mutability::Constant, name, _) => return ("Const", declared(name)),
            Statement::Declare(Mutability::Variable, name, _) => return ("Let", declared(name)),
            Statement::Function(name, _) => return ("FunctionDeclaration", declared(name)),
            Statement::Import(ref names, ref types, _) => {
                let names = names.iter().map(|name| declared(name.1));
                return ("Import", join(names.chain(types.iter().map(listed_type))));
            }
            Statement::ExportNames(ref names, ref types) => {
                let names = names.iter().map(|name| self.spelling(name.1));
                return ("Export", join(names.chain(types.iter().map(listed_type))));
            }
            Statement::Alias(name, ..) => return ("Alias", self.spelling(name)),
            Statement::Expr(_) => "ExpressionStatement",
            Statement::Return(_) => "Return",
            Statement::Block(_) => "Block",
            Statement::If(..) => "If",
            Statement::While(..) => "While",
            Statement::For { .. } => "For",
            Statement::Break => "Break",
            Statement::Continue => "Continue",
            Statement::Debugger => "Debugger",
            Statement::Empty => "Empty",
            Statement::Export(_) => "Export",
            Statement::Throw(_) => "Throw",
            Statement::Try(..) => "Try",
        };
        (form, String::new())
    }

    fn expr(&self, expr: &Spanned<Expr>) -> (&'static str, String) {
        let written = || self.sources.text(expr.span).replace('\n', "\\n");
        let form = match expr.kind {
            Expr::Literal(_) => return ("Literal", written()),
            Expr::Name(_) => return ("Name", written()),
            Expr::Unary(operator, _) => return ("Unary", operator.spelling().to_owned()),
            Expr::Binary(operator, ..) => return ("Binary", operator.spelling().to_owned()),
            Expr::Field(_, name) => return ("Field", self.spelling(name)),
            Expr::Record(ref members) => {
                let keys = members.iter().map(|&member| match member {
                    Member::Named(name, _) => self.spelling(name),
                    Member::Quoted(key, _) => self.expr(&self.ast.exprs[key]).1,
                    Member::Spread(_) => "...".to_owned(),
                    Member::Delete(name) => format!("delete {}", self.spelling(name)),
                });
                return ("Record", join(keys));
            }
            Expr::Conditional(..) => "Conditional",
            Expr::Call(..) => "Call",
            Expr::Spread(_) => "Spread",
            Expr::Lambda(_) => "Lambda",
            Expr::Assign(..) => "Assign",
            Expr::Array(_) => "Array",
            Expr::Index(..) => "Index",
            Expr::As(..) => "As",
            Expr::Function(_) => "FunctionExpression",
            Expr::New(..) => "New",
            Expr::This => "This",
            Expr::Broken(_) => "Broken",
        };
        (form, String::new())
    }
}

fn join(words: impl Iterator<Item = String>) -> String {
    words.collect::<Vec<_>>().join(", ")
}
