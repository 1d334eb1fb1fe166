//! Deliberate type errors, each of a kind that an analysis could overlook.
//!
//! A wrong proof shows only when the cast that it removed would have failed, so nearly half of the
//! programs end with a trap. A trap comes last so that all the rest has run by then.

use super::types::Type;
use super::{Generator, Helper};
use crate::tree::{Node, block, expression, statement, text};

/// Ways to perform the effect in the hole that do not look like it.
const DISGUISES: &[&str] = &[
    "#",
    "#",
    "(() => #)()",
    "(f => f())(() => #)",
    "for_each(x => #, list(1))",
    "map(f => f(), list(() => #))",
    "head(pair(() => #, 0))()",
    "[() => #][0]()",
    "stream_tail(pair(0, () => #))",
    "apply_in_underlying_javascript(() => #, null)",
];

/// How to make a cell that holds the hole, read it through `p`, and write it through the alias `q`.
const CELLS: &[[&str; 3]] = &[
    ["pair(#, 0)", "head(p)", "set_head(q, #)"],
    ["pair(0, #)", "tail(p)", "set_tail(q, #)"],
    ["pair(#, 0)", "head(p)", "q[0] = #"],
    ["[0, #]", "p[1]", "set_tail(q, #)"],
    ["[0, 0, #]", "p[2]", "q[array_length(q) - 1] = #"],
    ["list(0, #)", "head(tail(p))", "set_head(tail(q), #)"],
    ["list(0, #)", "head(tail(p))", "set_tail(q, list(#))"],
    ["pair(#, 0)", "head(p)", "(set => set(q, #))(set_head)"],
    ["pair(#, 0)", "head(p)", "apply_in_underlying_javascript(set_head, list(q, #))"],
];

impl Generator {
    pub(super) fn errs(&mut self) -> bool {
        self.rng.u32(..1000) < self.style.mistakes
    }

    /// An expression that should have type `ty`, and on some runs does not.
    pub(super) fn mistake(&mut self, ty: &Type) -> Node {
        self.within(
            |at| at.depth = 0,
            |this| {
                let wrong = this.wrong(ty);
                if this.chance(25) {
                    return wrong;
                }
                let condition = this.form("#n !== #k", ty);
                expression("# ? # : #", [condition, this.atom(ty), wrong])
            },
        )
    }

    /// A value of another type, which success typing does not refuse.
    fn wrong(&mut self, ty: &Type) -> Node {
        let value = match (self.below(4), ty) {
            (0, Type::String) => return text(self.pick(&["prompt(\"?\")", "char_at(\"\", 0)"])),
            (0, Type::Leaf | Type::Function(..)) => text("(a, b, c) => 0"),
            (0, _) if self.has_state() => text("[][0]"),
            (1, Type::Pair(..)) if self.has_state() => text("[1, 2, 3]"),
            (1 | 2, Type::Pair(head, tail)) => {
                expression("pair(#, #)", [self.wrong(head), self.literal(tail)])
            }
            (1, Type::Record(..)) => expression("({ ...#, delete a })", [self.literal(ty)]),
            (2, Type::Record(tag, a, b)) => {
                let fields = [self.wrong(a), self.literal(b)];
                self.record(tag, fields)
            }
            (1 | 2, Type::List(element) | Type::Ring(element)) => {
                expression("list(#, #)", [self.literal(element), self.wrong(element)])
            }
            (1 | 2, Type::Array(element)) => {
                expression("[#, #]", [self.literal(element), self.wrong(element)])
            }
            _ => {
                let other = self.type_unlike(ty);
                self.literal(&other)
            }
        };
        if !self.is_typed() {
            return value;
        }
        expression(format!("{}(#)", self.helper(Helper::Identity)), [value])
    }

    pub(super) fn trap(&mut self) -> Node {
        let ty = loop {
            let ty = self.case_type();
            if !matches!(ty, Type::Null | Type::Undefined) {
                break ty;
            }
        };
        self.within(
            |at| at.depth = 0,
            |this| match this.below(10) {
                0..=4 if this.has_state() => this.stale_test(&ty),
                0..=2 | 7 => this.smuggling(&ty),
                0..=6 => this.wrong_call().unwrap_or_else(|| this.misleading_test(&ty)),
                _ => this.misleading_test(&ty),
            },
        )
    }

    /// Calls a function once more, with one argument wrong, missing or added.
    fn wrong_call(&mut self) -> Option<Node> {
        let callee =
            self.place(|place| place.ty.signature().is_some_and(|(taken, _)| !taken.is_empty()))?;
        let (parameters, result) = callee.ty.signature()?;
        let mut arguments: Vec<Node> = parameters.iter().map(|ty| self.expression(ty)).collect();
        let at = self.below(arguments.len());
        match self.below(8) {
            0 if !self.is_typed() => drop(arguments.pop()),
            1 if !self.is_typed() => arguments.push(text("0")),
            _ => arguments[at] = self.wrong(&parameters[at]),
        }
        let call = self.call_with(&callee, arguments);
        Some(statement(if result.is_function() { "#;" } else { "display(#);" }, [call]))
    }

    /// A function in which a wrong argument reaches its use by a route that may hide its type.
    fn smuggling(&mut self, ty: &Type) -> Node {
        let route = self.pick(&[
            "const y = x;",
            "const y = display(x);",
            "const get = () => x;\nconst y = get();",
            "const keep = a => b => a;\nconst y = keep(x)(0);",
            "const y = (show => show(x))(display);",
            "const y = is_undefined(x) ? z : x;",
            "const y = is_function(x) ? x : z;",
            "const swap = (n, a, b) => n === 0 ? a : swap(n - 1, b, a);\nconst y = swap(3, z, x);",
        ]);
        let used = self.relying_on(&("y".into(), ty.clone()), &Type::Any);
        let declaration =
            statement(format!("function trap(x, z) {{\n{route}\nreturn #;\n}}"), [used]);
        let (right, wrong) = (self.literal(ty), self.wrong(ty));
        let call = |x: &Node| statement("display(trap(#, #));", [x.clone(), right.clone()]);
        block([declaration, call(&right), call(&wrong)])
    }

    /// A function whose test does not show what its body relies on.
    fn misleading_test(&mut self, ty: &Type) -> Node {
        let template = self.pick(&[
            "return # || y ? # : 0;",
            "return (y ? true : #) ? # : 0;",
            "return !# && !y ? 0 : #;",
            "if (!# && !y) {\nreturn 0;\n} else {}\nreturn #;",
            "const t = # || y;\nreturn t ? # : 0;",
            "const t = #;\nreturn (x => t ? # : 0)(z);",
            "const ~ = x => true;\nreturn # ? # : 0;",
            "const t = (x => #)(z);\nreturn t || y ? # : 0;",
        ]);
        let (test, used) =
            (self.recognise("x", ty), self.relying_on(&("x".into(), ty.clone()), &Type::Any));
        let body = statement(template.replace('~', ty.predicate()), [test, used]);
        let mut statements = vec![statement("function trap(x, y, z) {\n#\n}", [block([body])])];
        let (right, wrong) = (self.literal(ty), self.wrong(ty));
        for (x, y, z) in
            [(&right, "false", &right), (&right, "true", &wrong), (&wrong, "true", &right)]
        {
            statements.push(statement("display(trap(#, #, #));", [x.clone(), text(y), z.clone()]));
        }
        block(statements)
    }

    /// A function that tests a variable or a cell, changes it, and then uses it.
    fn stale_test(&mut self, ty: &Type) -> Node {
        let grows = matches!(ty, Type::Pair(..)) && self.chance(60);
        let [make, read, write] = match self.below(3) {
            _ if grows => ["#", "p", "q[2] = #"],
            0 => ["#", "p", "p = #"],
            1 if self.style.cycles => {
                ["(r => r[1] = r)([#, 0])", "head(p)", "set_head(tail(tail(q)), #)"]
            }
            1 if self.style.records => ["({ a: [#] })", "p.a[0]", "({ ...q, b: 0 }).a[0] = #"],
            _ => self.pick(CELLS),
        };
        // Sometimes the type stays, and only a stale value would show.
        let value = if self.chance(20) { self.literal(ty) } else { self.wrong(ty) };
        let change = expression(self.pick(DISGUISES), [expression(write, [value])]);
        let used = if self.chance(25) {
            self.recognise(read, ty)
        } else {
            self.relying_on(&(read.to_owned(), ty.clone()), &Type::Any)
        };
        let test = self.recognise(read, ty);
        let (change, used) = (statement("#;", [change]), statement("display(#);", [used]));
        let body = match self.below(7) {
            0 => statement("const t = #;\n#\nif (t) {\n#\n}", [test, change, used]),
            1 => statement(
                "if (#) {\nfor (let i = 0; i < 2; i = i + 1) {\n#\n#\n}\n}",
                [test, used, change],
            ),
            2 => statement(
                "if (#) {\nconst later = () => {\n#\n};\n#\nlater();\n}",
                [test, used, change],
            ),
            3 => statement(
                "function change() {\n#\nreturn true;\n}\nif (# && change()) {\n#\n}",
                [change, test, used],
            ),
            4 => statement("#\n#\n#", [used.clone(), change, used]),
            _ => statement("if (#) {\n#\n#\n}", [test, change, used]),
        };
        let made = self.literal(ty);
        let made = if make == "#" { made } else { expression(make, [made]) };
        let annotation = if make == "#" { self.annotate(ty) } else { self.annotate(&Type::Any) };
        block([
            statement("function trap(p#, q) {\n#\n}", [annotation, block([body])]),
            statement("const c = #;", [made]),
            statement("trap(c, c);", []),
        ])
    }
}
