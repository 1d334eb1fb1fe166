//! Declarations, conditional statements and loops.

use std::ops::Range;

use super::narrow::{Fact, Test};
use super::types::Type;
use super::{Generator, Role, TYPICAL};
use crate::tree::{Node, block, expression, statement, text};

/// The heads of loops whose counter `@` crosses zero or the edge of some width of integer.
const EDGE_LOOPS: &[&str] = &[
    "let @ = -2; @ <= 2; @ = @ + 1",
    "let @ = 2; @ > -3; @ = @ - 1",
    "let @ = -0; @ < 2; @ = @ + 0.5",
    "let @ = 2147483645; @ <= 2147483649; @ = @ + 1",
    "let @ = -2147483646; @ >= -2147483650; @ = @ - 1",
    "let @ = 4294967293; @ !== 4294967298; @ = @ + 1",
    "let @ = 9007199254740988; @ < 9007199254740992; @ = @ + 1",
    "let @ = 9007199254740987; @ < 9007199254740999; @ = @ + 3",
    "let @ = 1; @ < 1e20; @ = @ * 8191",
    "let @ = 1000; @ > 0; @ = math_floor(@ / 4)",
];

impl Generator {
    pub(super) fn statements(&mut self, count: Range<usize>) -> Vec<Node> {
        let count = count.start + self.below(count.len());
        (0..count).map(|_| self.statement()).collect()
    }

    pub(super) fn statement(&mut self) -> Node {
        let nests = self.at.nesting > 0;
        let special = match self.below(20) {
            0..=4 => self.write().map(|write| statement("#;", [write])),
            5..=7 if nests => Some(self.conditional_statement()),
            8..=11 if nests && self.has_state() && self.affords(TYPICAL) => Some(self.any_loop()),
            12 if nests && !self.at.in_leaf => Some(block(self.function_and_calls())),
            13 | 14 => self.early_exit(),
            15 | 16 => {
                let ty = self.data_type();
                let value = self.expression(&ty);
                Some(self.show(value, &ty))
            }
            _ => None,
        };
        special.unwrap_or_else(|| self.declaration())
    }

    /// Displays a value. The sign of a zero shows only in its reciprocal.
    pub(super) fn show(&mut self, value: Node, ty: &Type) -> Node {
        let reciprocal = *ty == Type::Number && self.chance(20);
        statement(if reciprocal { "display(1 / #);" } else { "display(#);" }, [value])
    }

    pub(super) fn declaration(&mut self) -> Node {
        let ty = self.data_type();
        self.declare(&ty)
    }

    pub(super) fn declare(&mut self, ty: &Type) -> Node {
        let name = self.name("v");
        let assigned = self.has_state() && self.chance(if ty.is_structure() { 25 } else { 65 });
        let children = [self.annotate(ty), self.expression(ty)];
        self.bind(&name, ty, if assigned { Role::Variable } else { Role::Constant });
        statement(format!("{} {name}# = #;", if assigned { "let" } else { "const" }), children)
    }

    fn conditional_statement(&mut self) -> Node {
        let Test { mut condition, then, otherwise } = self.test();
        let mut statements = Vec::new();
        if self.chance(20) {
            let saved = self.name("t");
            statements.push(statement(format!("const {saved} = #;"), [condition]));
            statements.extend(self.write().map(|write| statement("#;", [write])));
            condition = text(saved);
        }
        let parts = [condition, self.branch(&then, 1..3), self.branch(&otherwise, 0..2)];
        statements.push(statement("if (#) {\n#\n} else {\n#\n}", parts));
        block(statements)
    }

    fn branch(&mut self, facts: &[Fact], count: Range<usize>) -> Node {
        self.assuming(facts, |this| {
            this.at.nesting -= 1;
            let mut statements = this.statements(count);
            if let Some(fact) = facts.last() {
                statements.push(statement("display(#);", [this.relying_on(fact, &Type::Any)]));
            }
            block(statements)
        })
    }

    /// A `return`, `break` or `continue` under a test, whose failure narrows all that follows.
    fn early_exit(&mut self) -> Option<Node> {
        // `hm` wants both branches to return, and it has too few programs that it can type.
        let for_unification = !self.has_pairs() && !self.style.unions;
        if for_unification || !self.at.in_loop && self.at.result.is_none() {
            return None;
        }
        let Test { condition, then, otherwise } = self.test();
        let exit = match self.at.result.clone() {
            Some(ty) if !self.at.in_loop || self.chance(30) => {
                statement("return #;", [self.assuming(&then, |this| this.expression(&ty))])
            }
            _ => statement(self.pick(&["break;", "continue;"]), []),
        };
        self.assume(&otherwise);
        let rest = if self.has_state() { "" } else { " else {}" };
        Some(statement(format!("if (#) {{\n#\n}}{rest}"), [condition, exit]))
    }

    fn loop_body(&mut self) -> Node {
        self.at.nesting -= 1;
        let mut statements = self.statements(0..3);
        statements.push(match self.write() {
            Some(write) if self.chance(70) => statement("#;", [write]),
            _ => statement("display(#);", [self.anything()]),
        });
        block(statements)
    }

    pub(super) fn counted_loop(&mut self, body: impl FnOnce(&mut Self) -> Node) -> Node {
        let (counter, bound) = (self.name("i"), self.count());
        let (head, role) = match self.below(10) {
            0..=2 => (format!("for ({}) {{", self.pick(EDGE_LOOPS)), Role::Constant),
            3 => ("let @ = 0;\nwhile (@ < ?) {\n@ = @ + 1;".to_owned(), Role::Counter),
            4 => ("for (let @ = ?; @ >= 0; @ = @ - 1) {".to_owned(), Role::Counter),
            _ => ("for (let @ = 0; @ < ?; @ = @ + 1) {".to_owned(), Role::Counter),
        };
        self.loop_with(&head.replace('@', &counter).replace('?', &bound), |this| {
            this.bind(&counter, &Type::Number, role);
            body(this)
        })
    }

    fn loop_with(&mut self, head: &str, body: impl FnOnce(&mut Self) -> Node) -> Node {
        let body = self.repeated(TYPICAL, |this| {
            this.at.in_loop = true;
            body(this)
        });
        statement(format!("{head}\n#\n}}"), [body])
    }

    fn any_loop(&mut self) -> Node {
        let walked = self.place(|place| matches!(place.ty, Type::List(_) | Type::Array(_)));
        let Some(walked) = walked.filter(|_| self.chance(60)) else {
            return self.counted_loop(Self::loop_body);
        };
        let (at, whole) = (self.name("i"), &walked.text);
        match &walked.ty {
            Type::Array(element) => {
                // The body may lengthen the array.
                let head = format!(
                    "for (let {at} = 0; {at} < array_length({whole}); {at} = {at} + 1) {{\nif ({at} > {TYPICAL}) {{ break; }}"
                );
                self.loop_with(&head, |this| {
                    this.bind(&at, &Type::Number, Role::Counter);
                    this.bind(
                        &format!("{whole}[{at}]"),
                        element,
                        Role::Cell(format!("{whole}[{at}] = #")),
                    );
                    this.loop_body()
                })
            }
            Type::List(element) if self.chance(50) => {
                let head =
                    format!("for (let {at} = {whole}; !is_null({at}); {at} = tail({at})) {{");
                self.loop_with(&head, |this| {
                    this.bind(&at, &Type::pair(element, &walked.ty), Role::Constant);
                    this.loop_body()
                })
            }
            Type::List(element) => {
                let action = self.callback(std::slice::from_ref(element), &Type::Any);
                statement("#;", [expression("for_each(#, #)", [action, text(whole)])])
            }
            _ => unreachable!("only lists and arrays are walked"),
        }
    }
}
