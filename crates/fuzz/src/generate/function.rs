//! Functions, recursion and calls.

use super::types::Type;
use super::{Context, Generator, Place, Role, TYPICAL};
use crate::tree::{Node, block, expression, holes, statement, text};

/// What gets smaller with each recursive call.
#[derive(Clone, Copy, PartialEq)]
enum Descent {
    Count,
    List,
}

/// A recursive call, but for the arguments that may be anything.
struct Recursion<'a> {
    callee: &'a str,
    /// The first argument.
    smaller: String,
    parameters: &'a [Type],
    result: &'a Type,
}

impl Context {
    fn enter_function(&mut self, result: &Type) {
        self.result = Some(result.clone());
        self.in_loop = false;
        self.nesting = self.nesting.saturating_sub(1);
    }
}

impl Generator {
    /// A function to give to the library, which calls it several times.
    pub(super) fn callback(&mut self, parameters: &[Type], result: &Type) -> Node {
        let ty = Type::function(parameters, result);
        let may_call = !self.at.in_leaf && self.affords(TYPICAL * TYPICAL);
        let cheap = |place: &Place| place.role != Role::Counted && place.work <= TYPICAL;
        match self.place(|place| may_call && cheap(place) && place.ty.fits(&ty)) {
            Some(place) if self.chance(50) => text(place.text),
            _ if Type::Leaf.fits(&ty) && self.chance(10) => {
                text(self.pick(&["math_abs", "math_floor"]))
            }
            _ => self.lambda(&ty),
        }
    }

    pub(super) fn lambda(&mut self, ty: &Type) -> Node {
        let (parameters, result) = ty.signature().expect("a lambda has a function type");
        self.repeated(TYPICAL, |this| {
            this.at.enter_function(&result);
            this.at.in_leaf |= *ty == Type::Leaf;
            let (list, mut children) = this.parameters(&parameters);
            if this.at.nesting > 0 && this.chance(25) {
                children.push(this.body(&result));
                return expression(format!("({list}) => {{\n#\n}}"), children);
            }
            let first =
                this.scope.iter().rfind(|place| place.is_name()).filter(|_| !parameters.is_empty());
            children.push(match first.map(|place| (place.text.clone(), place.ty.clone())) {
                Some(fact) if this.chance(50) => this.relying_on(&fact, &result),
                _ => this.expression(&result),
            });
            expression(format!("({list}) => #"), children)
        })
    }

    /// Declares parameters. Returns their template, and the annotations that fill it.
    fn parameters(&mut self, types: &[Type]) -> (String, Vec<Node>) {
        let (mut names, mut annotations) = (Vec::new(), Vec::new());
        for ty in types {
            let name = self.name("x");
            let assigned = self.has_state() && !ty.is_function() && self.chance(20);
            self.bind(&name, ty, if assigned { Role::Variable } else { Role::Constant });
            names.push(name + "#");
            annotations.push(self.annotate(ty));
        }
        (names.join(", "), annotations)
    }

    fn body(&mut self, result: &Type) -> Node {
        let mut statements = self.statements(0..3);
        statements.push(statement("return #;", [self.expression(result)]));
        block(statements)
    }

    /// A call of some function in scope that returns `ty`.
    pub(super) fn call_yielding(&mut self, ty: &Type) -> Option<Node> {
        let yields =
            |place: &Place| place.ty.signature().is_some_and(|(_, result)| result.fits(ty));
        let callee =
            self.place(yields).filter(|callee| !self.at.in_leaf && self.affords(callee.work))?;
        Some(self.call(&callee))
    }

    fn call(&mut self, callee: &Place) -> Node {
        let (parameters, _) = callee.ty.signature().expect("a callee has a function type");
        let arguments = parameters.iter().map(|ty| self.expression(ty)).collect();
        self.call_with(callee, arguments)
    }

    pub(super) fn call_with(&mut self, callee: &Place, arguments: Vec<Node>) -> Node {
        self.spend(callee.work);
        let mut list = vec!["#".to_owned(); arguments.len()];
        if callee.role == Role::Counted {
            list.insert(0, self.count());
        }
        let template = match self.below(30) {
            0 if self.has_state() => "apply_in_underlying_javascript(@, list(?))",
            1 if self.has_state() => "@(...[?])",
            _ => "@(?)",
        };
        let template = template.replace('?', &list.join(", "));
        expression(template.replace('@', &callee.text), arguments)
    }

    /// A function, and calls with different arguments, which may each get a copy of their own.
    pub(super) fn function_and_calls(&mut self) -> Vec<Node> {
        let mut statements = vec![self.function()];
        let callee = self.scope.last().cloned().expect("the function is in scope");
        let (_, result) = callee.ty.signature().expect("it has a function type");
        for _ in 0..=self.below(2) {
            let call = |this: &mut Self| this.within(|at| at.depth = 1, |this| this.call(&callee));
            if let Some((_, inner)) = result.signature() {
                let (name, closure) = (self.name("g"), call(self));
                statements.push(statement(format!("const {name} = #;"), [closure]));
                self.bind(&name, &result, Role::Constant);
                statements.extend(self.call_yielding(&inner).map(|call| self.show(call, &inner)));
            } else if self.has_state() && self.affords(callee.work * TYPICAL) && self.chance(25) {
                statements.push(self.counted_loop(|this| {
                    let call = call(this);
                    block([this.show(call, &result)])
                }));
            } else {
                let call = call(self);
                statements.push(self.show(call, &result));
            }
        }
        statements
    }

    /// Declares a function, which is then the last place in scope.
    pub(super) fn function(&mut self) -> Node {
        let name = self.name("f");
        let mut parameters: Vec<Type> = (0..=self.below(2)).map(|_| self.passed_type()).collect();
        let descent = match self.below(10) {
            _ if !self.affords(TYPICAL * TYPICAL) => None,
            0..=2 => Some(Descent::Count),
            3 if self.has_pairs() => Some(Descent::List),
            _ => None,
        };
        let result = if descent.is_some() { self.data_type() } else { self.passed_type() };
        let before = self.work;
        let declaration = match descent {
            None => self.within(
                |at| at.enter_function(&result),
                |this| {
                    let (list, mut children) = this.parameters(&parameters);
                    children.extend([this.annotate(&result), this.body(&result)]);
                    statement(format!("function {name}({list})# {{\n#\n}}"), children)
                },
            ),
            Some(descent) => {
                let list = Type::list(&self.element_type());
                let first = if descent == Descent::List { list } else { Type::Number };
                let partner = if self.chance(15) { self.name("f") } else { name.clone() };
                let mut group =
                    vec![self.recursive([&name, &partner], &first, &parameters, &result)];
                if partner != name {
                    group.push(self.recursive([&partner, &name], &first, &parameters, &result));
                }
                if descent == Descent::List {
                    parameters.insert(0, first);
                }
                block(group)
            }
        };
        let work = 1 + (self.work - before) / self.at.repeats;
        let role = if descent == Some(Descent::Count) { Role::Counted } else { Role::Constant };
        self.scope.push(Place { text: name, ty: Type::function(&parameters, &result), role, work });
        declaration
    }

    /// A function that descends on its first parameter, a count or a list, by calling `callee`.
    fn recursive(
        &mut self,
        [name, callee]: [&str; 2],
        first: &Type,
        parameters: &[Type],
        result: &Type,
    ) -> Node {
        self.repeated(2 * TYPICAL, |this| {
            this.at.enter_function(result);
            this.at.depth = this.at.depth.min(1);
            let n = this.name("n");
            let (list, others) = this.parameters(parameters);
            let mut children = [vec![this.annotate(first)], others].concat();
            children.extend([this.annotate(result), this.expression(result)]);
            let (base, smaller) = match first.cases() {
                Some([_, pair]) => {
                    this.bind(&n, &pair, Role::Constant);
                    (format!("is_null({n})"), format!("tail({n})"))
                }
                None => {
                    this.bind(&n, first, Role::Counter);
                    (format!("{n} {}", this.pick(&["<= 0", "=== 0", "< 1"])), format!("{n} - 1"))
                }
            };
            let mut statements = this.statements(0..2);
            statements.push(this.recursive_case(&Recursion {
                callee,
                smaller,
                parameters,
                result,
            }));
            children.push(block(statements));
            let body = format!("if ({base}) {{\nreturn #;\n}} else {{\n#\n}}");
            statement(format!("function {name}({n}#, {list})# {{\n{body}\n}}"), children)
        })
    }

    fn recursive_case(&mut self, recursion: &Recursion<'_>) -> Node {
        let call = self.recursive_call(recursion);
        let value = match (self.below(6), recursion.result) {
            (0 | 1, _) => call,
            (2, ty) => {
                let name = self.name("r");
                self.bind(&name, ty, Role::Constant);
                let value = self.relying_on(&(name.clone(), ty.clone()), ty);
                return statement(format!("const {name} = #;\nreturn #;"), [call, value]);
            }
            (3, Type::Number) if !recursion.smaller.starts_with("tail") => {
                expression("# + #", [call, self.recursive_call(recursion)])
            }
            (_, Type::Number) => {
                let template = self.pick(&["# + #", "# * #", "# - #", "math_max(#, #)"]);
                expression(template, [self.expression(&Type::Number), call])
            }
            (_, Type::String) => expression("# + #", [call, self.literal(&Type::String)]),
            (_, Type::List(element)) => expression("pair(#, #)", [self.expression(element), call]),
            (_, ty) => expression("# ? # : #", [self.test().condition, call, self.expression(ty)]),
        };
        statement("return #;", [value])
    }

    fn recursive_call(&mut self, recursion: &Recursion<'_>) -> Node {
        let Recursion { callee, smaller, parameters, .. } = recursion;
        // A closure that wraps the one before it on each round could take exponential time.
        let argument = |this: &mut Self, ty: &Type| match ty {
            Type::Function(..) => this.within(|at| at.in_leaf = true, |this| this.atom(ty)),
            _ => this.expression(ty),
        };
        let arguments: Vec<Node> = parameters.iter().map(|ty| argument(self, ty)).collect();
        expression(format!("{callee}({smaller}, {})", holes(arguments.len())), arguments)
    }
}
