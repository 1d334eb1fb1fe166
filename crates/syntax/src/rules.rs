//! Refuses what the grammar accepts but the chosen chapter and variant do not.
//!
//! Each message says what to write instead, or which flag allows the construct. The names in
//! types, such as `unknown` and `Pair`, are left to whoever resolves them.

use castoff_source::{Chapter, Diagnostic, Span, Variant};

use crate::Node;
use crate::ast::*;
use crate::habits::instead_of_field;

/// Adds an error for each construct that is not allowed, and returns the variant that the file is
/// in, which is never [`Variant::Auto`].
pub fn enforce_rules(
    ast: &Ast,
    file: &[StatementId],
    chapter: Chapter,
    variant: Variant,
    errors: &mut Vec<Diagnostic>,
) -> Variant {
    let mut found = Vec::new();
    let mut rules = Rules { ast, chapter, variant, javascript: false, errors: &mut found };
    rules.file(file);
    let variant = if rules.variant == Variant::Auto { Variant::Default } else { rules.variant };
    errors.extend(found.into_iter().filter(|error| !ast.damage.may_cause(error)));
    variant
}

/// The rules of `parse`: those of §4, with objects, function expressions and exceptions.
pub(crate) fn enforce_parse_rules(ast: &Ast, file: &[StatementId], errors: &mut Vec<Diagnostic>) {
    Rules { ast, chapter: Chapter::Four, variant: Variant::Default, javascript: true, errors }
        .file(file);
}

/// What encloses a node.
#[derive(Clone, Copy, Default)]
struct Place {
    nested: bool,
    in_function: bool,
    in_loop: bool,
    in_type: bool,
}

struct Rules<'a> {
    ast: &'a Ast,
    chapter: Chapter,
    variant: Variant,
    javascript: bool,
    errors: &'a mut Vec<Diagnostic>,
}

impl Rules<'_> {
    fn file(&mut self, file: &[StatementId]) {
        file.iter().for_each(|&statement| self.node(Node::Statement(statement), Place::default()));
    }

    fn refuse(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.errors.push(Diagnostic::error(span, message).with_help(help));
    }

    fn needs(&mut self, chapter: Chapter, span: Span, what: &str) {
        if self.chapter < chapter {
            let help = format!("that comes with `--chapter {}`", chapter as u8);
            self.refuse(span, format!("{} has no {what}", self.chapter), help);
        }
    }

    fn needs_typed(&mut self, span: Span, what: &str) {
        match self.variant {
            Variant::Auto => self.variant = Variant::Typed,
            Variant::Default => {
                self.refuse(
                    span,
                    format!("untyped Source has no {what}"),
                    "that comes with `--variant typed`",
                );
            }
            Variant::Typed | Variant::Extended => {}
        }
    }

    fn needs_extended(&mut self, span: Span, what: &str) {
        if self.variant != Variant::Extended {
            self.refuse(
                span,
                format!("Source has no {what}"),
                "that comes with `--variant extended`",
            );
        }
    }

    fn needs_javascript(&mut self, span: Span, what: &str, help: &str) {
        if !self.javascript {
            self.refuse(span, format!("Source has no {what}"), help);
        }
    }

    fn node(&mut self, node: Node, place: Place) {
        let mut inside = Place { nested: true, ..place };
        match node {
            Node::Statement(id) => {
                self.statement(id, place);
                let kind = &self.ast.statements[id].kind;
                inside.nested = !matches!(kind, Statement::Export(_));
                inside.in_loop |= matches!(kind, Statement::While(..) | Statement::For { .. });
            }
            Node::Expr(id) => self.expr(id),
            Node::Function(id) => {
                self.function(&self.ast.functions[id]);
                (inside.in_function, inside.in_loop) = (true, false);
            }
            Node::Type(id) => {
                self.ty(id, place);
                inside.in_type = true;
            }
        }
        let ast = self.ast;
        ast.for_each_child(node, |child| self.node(child, inside));
    }

    fn statement(&mut self, id: StatementId, place: Place) {
        let Spanned { ref kind, span } = self.ast.statements[id];
        let top_level_only = match kind {
            Statement::Import(..) => Some("an import"),
            Statement::Export(_) | Statement::ExportNames(..) => Some("an export"),
            Statement::Alias(..) => Some("a type alias"),
            _ => None,
        };
        if let Some(what) = top_level_only.filter(|_| place.nested) {
            self.refuse(span, format!("{what} can only stand at the top level"), "move it there");
        }
        match *kind {
            Statement::Declare(mutability, binder, value) => {
                if mutability == Mutability::Variable && self.chapter < Chapter::Three {
                    let message = format!("{} has no `let`", self.chapter);
                    self.refuse(span, message, "write `const`, or use `--chapter 3`");
                }
                if value.is_none() {
                    let name = self.ast.name_of(binder);
                    let help = format!("write `{name} = undefined` if it has none yet");
                    self.refuse(span, format!("`{name}` is declared without a value"), help);
                }
            }
            Statement::Return(_) if !place.in_function => {
                let help = "the value of a program is that of its last expression statement";
                self.refuse(span, "`return` can only stand in a function", help);
            }
            Statement::Return(None) => {
                self.refuse(span, "`return` needs a value", "write `return undefined;`");
            }
            Statement::If(_, _, None) if self.chapter < Chapter::Three => {
                let message = format!("in {}, every `if` needs an `else`", self.chapter);
                self.refuse(span, message, "add `else {}`");
            }
            Statement::While(..) => self.needs(Chapter::Three, span, "loops"),
            Statement::For { start, test, update, .. } => {
                self.needs(Chapter::Three, span, "loops");
                let help = "write `for (let i = 0; i < n; i = i + 1)`";
                if start.is_none() || test.is_none() || update.is_none() {
                    self.refuse(span, "a `for` loop needs all three of its parts", help);
                }
                let start = start.map(|start| &self.ast.statements[start].kind);
                if let Some(Statement::Declare(Mutability::Constant, ..)) = start {
                    self.refuse(span, "the variable of a `for` loop cannot be a constant", help);
                }
            }
            Statement::Break | Statement::Continue if !place.in_loop => {
                let word = if matches!(kind, Statement::Break) { "break" } else { "continue" };
                self.refuse(
                    span,
                    format!("`{word}` can only stand in a loop"),
                    "`return` leaves a function",
                );
            }
            Statement::Empty => self.refuse(span, "this `;` ends no statement", "delete it"),
            Statement::Export(_) | Statement::ExportNames(..) => {
                self.needs(Chapter::Two, span, "exports");
                if let Some((name, _)) = self.ast.exported_types(id).first() {
                    self.needs_extended(name.span, "exports of types");
                }
            }
            Statement::Import(_, ref types, _) if let Some((name, _)) = types.first() => {
                self.needs_extended(name.span, "imports of types");
            }
            Statement::Throw(_) => self.needs_javascript(span, "`throw`", "write `error(x)`"),
            Statement::Try(..) => self.needs_javascript(span, "`try`", "an error ends the program"),
            _ => {}
        }
    }

    fn expr(&mut self, id: ExprId) {
        let ast = self.ast;
        let Spanned { ref kind, span } = ast.exprs[id];
        match *kind {
            Expr::Literal(Literal::Null) => self.needs(Chapter::Two, span, "`null`"),
            Expr::Unary(UnaryOperator::TypeOf, _) => self.needs_typed(span, "`typeof`"),
            Expr::Unary(UnaryOperator::Plus, _) => {
                self.refuse(
                    span,
                    "Source has no unary `+`",
                    "`parse_int(s, 10)` turns a string into a number",
                );
            }
            Expr::Spread(_) => self.needs(Chapter::Three, span, "spread arguments"),
            Expr::Index(..) => self.needs(Chapter::Three, span, "arrays"),
            Expr::Array(ref elements) => {
                self.needs(Chapter::Three, span, "arrays");
                for element in elements.iter().map(|&element| &ast.exprs[element]) {
                    if let Expr::Spread(_) = element.kind {
                        self.refuse(
                            element.span,
                            "`...` cannot stand in an array",
                            "copy the elements in a loop",
                        );
                    }
                }
            }
            Expr::Assign(target, _) => {
                self.needs(Chapter::Three, span, "assignment");
                match ast.exprs[target].kind {
                    Expr::Field(..) if self.variant == Variant::Extended => {
                        self.refuse(
                            span,
                            "a record cannot be changed",
                            "make a new one with `{ ...r, a: x }`",
                        );
                    }
                    Expr::Name(_) | Expr::Index(..) | Expr::Field(..) => {}
                    _ => {
                        self.refuse(span, "only a name or `a[i]` can be assigned", "`===` compares")
                    }
                }
            }
            Expr::Record(ref members) => self.record(members, span),
            Expr::Field(object, field) if self.variant != Variant::Extended => {
                let help = instead_of_field(ast, object, field)
                    .unwrap_or_else(|| "records come with `--variant extended`".to_owned());
                self.needs_javascript(span, &format!("`.{}`", ast.spelling(field.symbol)), &help);
            }
            Expr::Function(_) => {
                self.needs_javascript(span, "`function` expressions", "write `(x, y) => {...}`")
            }
            Expr::New(..) => {
                self.needs_javascript(span, "`new`", "call a function that makes the value")
            }
            Expr::This => self.needs_javascript(span, "`this`", "pass the value as an argument"),
            _ => {}
        }
    }

    fn record(&mut self, members: &[Member], span: Span) {
        if !self.javascript || members.iter().any(|member| matches!(member, Member::Delete(_))) {
            self.needs_extended(span, "objects or records");
        }
        for (index, &member) in members.iter().enumerate() {
            match member {
                Member::Spread(record) if index > 0 => {
                    let message = "only the first part of a record can be spread";
                    self.refuse(self.ast.exprs[record].span, message, "write `{ ...r, a: x }`");
                }
                Member::Quoted(key, _) if self.variant == Variant::Extended => {
                    self.refuse(
                        self.ast.exprs[key].span,
                        "a field needs a name",
                        "write `{ a: x }`",
                    );
                }
                _ => {}
            }
        }
    }

    fn function(&mut self, function: &Function) {
        if let Some(span) = function.type_parameters.span {
            self.needs_extended(span, "generic functions");
        }
        for (index, parameter) in function.parameters.iter().enumerate().filter(|(_, p)| p.rest) {
            let span = self.ast.binders[parameter.binder].name.span;
            self.needs(Chapter::Three, span, "rest parameters");
            if index + 1 < function.parameters.len() {
                self.refuse(span, "a rest parameter must come last", "move it to the end");
            }
        }
    }

    fn ty(&mut self, id: TypeId, place: Place) {
        let Spanned { ref kind, span } = self.ast.types[id];
        if !place.in_type {
            self.needs_typed(span, "types");
        }
        match kind {
            Type::Literal(Literal::Null) => self.needs(Chapter::Two, span, "`null`"),
            Type::Array(_) => self.needs(Chapter::Three, span, "arrays"),
            Type::Intersection(_) => self.needs_extended(span, "intersection types"),
            Type::Generic(..) => self.needs_extended(span, "generic functions"),
            Type::Tuple(_) => self.needs_extended(span, "tuple types"),
            Type::Pairs { name, .. } if self.ast.spelling(name.symbol) != "list" => {
                self.refuse(span, "only the type `list` takes `(...)`", "write `<...>`");
            }
            Type::Pairs { .. } => self.needs_extended(span, "`list(...)` types"),
            Type::Record(_) => self.needs_extended(span, "record types"),
            Type::Predicate { .. } => self.needs_extended(span, "predicate types"),
            Type::Function(parameters, _) if parameters.iter().any(|parameter| parameter.rest) => {
                self.refuse(
                    span,
                    "a function type cannot have a rest parameter",
                    "write `any` for the function",
                );
            }
            _ => {}
        }
    }
}
