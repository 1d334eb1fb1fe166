//! Type tests in their many spellings, and the code that relies on them.

use super::types::Type;
use super::{Generator, Role};
use crate::tree::{Node, expression, statement, text};

/// A condition, and what each outcome shows.
pub struct Test {
    pub condition: Node,
    pub then: Vec<Fact>,
    pub otherwise: Vec<Fact>,
}

/// That the place with this text has this type.
pub type Fact = (String, Type);

impl Generator {
    pub(super) fn conditional(&mut self, ty: &Type) -> Node {
        let Test { condition, then, otherwise } = self.test();
        let [then, otherwise] = [then, otherwise].map(|facts| {
            self.assuming(&facts, |this| match facts.last() {
                Some(fact) if this.chance(60) => this.relying_on(fact, ty),
                _ => this.expression(ty),
            })
        });
        expression("# ? # : #", [condition, then, otherwise])
    }

    pub(super) fn assuming<T>(
        &mut self,
        facts: &[Fact],
        generate: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.within(
            |_| (),
            |this| {
                this.assume(facts);
                generate(this)
            },
        )
    }

    pub(super) fn assume(&mut self, facts: &[Fact]) {
        for (place, ty) in facts {
            self.bind(place, ty, Role::Constant);
        }
    }

    /// An expression of type `ty` with a cast that passes only if the fact is true.
    pub(super) fn relying_on(&mut self, (place, known): &Fact, ty: &Type) -> Node {
        let (form, yields) = match known {
            Type::Number => {
                (self.pick(&["@ + #n", "@ * 2", "-@", "#n - @", "@ + @"]), Type::Number)
            }
            Type::String => (self.pick(&["@ + #w", "#w + @"]), Type::String),
            Type::Boolean => (self.pick(&["!@", "@ && #b"]), Type::Boolean),
            Type::Pair(head, _) if self.chance(50) => ("head(@)", (**head).clone()),
            Type::Pair(_, tail) => ("tail(@)", (**tail).clone()),
            Type::Record(_, a, _) => {
                return self.relying_on(&(format!("{place}.a"), (**a).clone()), ty);
            }
            Type::Ring(element) => ("head(tail(tail(@)))", (**element).clone()),
            Type::Array(_) => ("array_length(@)", Type::Number),
            Type::Leaf if self.at.in_leaf => ("arity(@)", Type::Number),
            Type::Leaf => ("@(#n)", Type::Number),
            _ => return self.expression(ty),
        };
        let used = self.form(&form.replace('@', place), ty);
        match (&yields, ty) {
            _ if yields.fits(ty) => used,
            (_, Type::String) => expression("stringify(#)", [used]),
            (Type::Number | Type::String | Type::Boolean, _) => {
                let condition = match yields {
                    Type::Number => expression("# > 1", [used]),
                    Type::String => expression("# < \"b\"", [used]),
                    _ => used,
                };
                expression("# ? # : #", [condition, self.atom(ty), self.atom(ty)])
            }
            _ => self.expression(ty),
        }
    }

    /// A condition that narrows some place, if any can be narrowed.
    pub(super) fn test(&mut self) -> Test {
        let Some(mut test) = self.simple_test() else {
            let condition = self.expression(&Type::Boolean);
            return Test { condition, then: Vec::new(), otherwise: Vec::new() };
        };
        if self.chance(20) {
            test = Test {
                condition: expression("!#", [test.condition]),
                then: test.otherwise,
                otherwise: test.then,
            };
        }
        // A connective loses the facts of one outcome, but a mistaken program relies on them still.
        let mistaken = self.style.mistakes > 0 && self.chance(30);
        let lose = |facts: Vec<Fact>| if mistaken { facts } else { Vec::new() };
        let Test { condition, then, otherwise } = test;
        match self.below(10) {
            0 | 1 => {
                let more = self.further_test(&then);
                let template = self.pick(&["# && #", "# && #", "# ? # : false"]);
                let condition = expression(template, [condition, more.condition]);
                Test { condition, then: [then, more.then].concat(), otherwise: lose(otherwise) }
            }
            2 => {
                let more = self.further_test(&otherwise);
                let template = self.pick(&["# || #", "# || #", "# ? true : #"]);
                let condition = expression(template, [condition, more.condition]);
                Test {
                    condition,
                    then: lose(then),
                    otherwise: [otherwise, more.otherwise].concat(),
                }
            }
            _ => Test { condition, then, otherwise },
        }
    }

    fn further_test(&mut self, facts: &[Fact]) -> Test {
        self.assuming(facts, |this| {
            let simple = if this.chance(50) { this.simple_test() } else { None };
            simple.unwrap_or_else(|| {
                let condition = match facts.last() {
                    Some(fact) => this.relying_on(fact, &Type::Boolean),
                    None => this.expression(&Type::Boolean),
                };
                Test { condition, then: Vec::new(), otherwise: Vec::new() }
            })
        })
    }

    fn simple_test(&mut self) -> Option<Test> {
        let place = self.place(|place| place.ty == Type::Any || place.ty.cases().is_some());
        let place = place.filter(|_| self.chance(85))?;
        let (case, rest) = match place.ty.cases() {
            Some([first, second]) if self.chance(50) => (first, Some(second)),
            Some([first, second]) => (second, Some(first)),
            None => match self.case_type() {
                Type::Pair(..) => (Type::pair(&Type::Any, &Type::Any), None),
                case => (case, None),
            },
        };
        let condition = self.recognise(&place.text, &case);
        let otherwise = rest.map(|rest| (place.text.clone(), rest)).into_iter().collect();
        Some(Test { condition, then: vec![(place.text, case)], otherwise })
    }

    /// A condition that holds exactly if `place` has the outermost layer of `ty`.
    pub(super) fn recognise(&mut self, place: &str, ty: &Type) -> Node {
        if let Type::Record(tag, ..) = ty {
            return text(format!("{place}.tag === {tag:?}"));
        }
        let library = ty.predicate();
        match (self.below(10), ty) {
            (0..=2, Type::Null | Type::Undefined) if self.has_state() => {
                text(format!("{place} === {ty}"))
            }
            (0..=2, _) => {
                let name = self.name("is");
                let (declaration, call) = self.pick(&[
                    ("const @ = x => ?(x);", "@(#)"),
                    ("const @ = ?;", "@(#)"),
                    ("const @ = (y, x) => ?(x);", "@(0, #)"),
                    ("const @ = x => !?(x);", "!@(#)"),
                    ("const @ = (p, x) => p(x);", "@(?, #)"),
                    ("function @(x) {\nconst t = ?(x);\nreturn t;\n}", "@(#)"),
                    (
                        "function @(x) {\nif (?(x)) {\nreturn true;\n} else {\nreturn false;\n}\n}",
                        "@(#)",
                    ),
                ]);
                let fill = |template: &str| template.replace('@', &name).replace('?', library);
                self.prelude.push(statement(fill(declaration), []));
                expression(fill(call), [text(place)])
            }
            _ => expression(format!("{library}(#)"), [text(place)]),
        }
    }
}
