//! Expressions of a given type.
//!
//! Most come from tables of forms, in which a letter after a hole says what fills it: a `n`umber, a
//! `s`tring, a `b`oolean, `a`nything, a `k`onstant number, a `w`ord, a `c`ount, an `i`ndex, or a
//! value of the form's own `t`ype. Strings and lists grow by a constant at a time, so that a loop
//! cannot double them.

use super::types::Type;
use super::{Generator, Helper, Role, TYPICAL};
use crate::tree::{Node, annotation, expression, holes, text};

/// Where integer arithmetic differs from that of doubles, or one width from another.
const EDGES: &[&str] = &[
    "0",
    "-0",
    "-1",
    "0.5",
    "-0.5",
    "-2.5",
    "NaN",
    "Infinity",
    "-Infinity",
    "255",
    "46341",
    "65536",
    "2147483647",
    "2147483648",
    "-2147483648",
    "-2147483649",
    "4294967295",
    "4294967296",
    "94906267",
    "4503599627370496",
    "9007199254740991",
    "9007199254740992",
    "-9007199254740991",
    "9223372036854775808",
    "1e21",
    "5e-324",
];
const WORDS: &[&str] = &[
    "\"\"",
    "\"a\"",
    "\"b\"",
    "\"ab\"",
    "\"12\"",
    "\"é\"",
    "\"z\"",
    "\"ba\"",
    "\"λx\"",
    "\"a_string_that_is_too_long_to_be_an_atom\"",
];
const ARITHMETIC: &[&str] = &[
    "#n + #n",
    "#n + #n",
    "#n - #n",
    "#n - #n",
    "#n * #n",
    "#n * #n",
    "#n / #n",
    "#n % #n",
    "-#n",
    "#n + #k",
    "#n - #k",
    "#k - #n",
    "#n * #k",
    "#n % #k",
    "#n % #k",
    "#n / #k",
    "#n + 1",
    "(#n * #k + #n) % #k",
    "math_floor(#n / #k)",
];
const MATH: &[&str] = &[
    "math_floor(#n)",
    "math_ceil(#n)",
    "math_round(#n)",
    "math_trunc(#n)",
    "math_abs(#n)",
    "math_sign(#n)",
    "math_sqrt(#n)",
    "math_max(#n, #n)",
    "math_min(#n, #n)",
    "math_imul(#n, #n)",
    "math_clz32(#n)",
    "math_fround(#n)",
    "math_pow(2, #c)",
    "parse_int(#s, 10)",
];
const STRINGS: &[&str] =
    &["#s + #w", "#s + #w", "#w + #s", "stringify(#n)", "char_at(#s + \"xy\", #i)", "#w"];
const COMPARISONS: &[&str] = &[
    "#n < #n",
    "#n <= #n",
    "#n > #n",
    "#n >= #n",
    "#n === #n",
    "#n !== #n",
    "#n < #k",
    "#n >= #k",
    "#n > 0",
    "#n === 0",
    "#n % 2 === 0",
    "#s === #s",
    "#s !== #w",
    "#s < #s",
    "!#b",
    "#b && #b",
    "#b || #b",
];

impl Generator {
    pub(super) fn expression(&mut self, ty: &Type) -> Node {
        if self.errs() {
            return self.mistake(ty);
        }
        if self.at.depth == 0 {
            return self.atom(ty);
        }
        self.within(
            |at| at.depth -= 1,
            |this| {
                let special = match this.below(20) {
                    0..=2 => Some(this.atom(ty)),
                    3..=6 => this.call_yielding(ty),
                    7..=9 => Some(this.conditional(ty)),
                    10 | 11 => this.detour(ty),
                    12 => this.traversal(ty),
                    _ => None,
                };
                special.unwrap_or_else(|| this.operation(ty))
            },
        )
    }

    /// Fills the holes of a form whose own type is `ty`.
    pub(super) fn form(&mut self, form: &str, ty: &Type) -> Node {
        let mut pieces = form.split('#');
        let mut template = pieces.next().unwrap_or_default().to_owned();
        let mut children = Vec::new();
        for piece in pieces {
            let (letter, rest) = piece.split_at(1);
            children.push(match letter {
                "n" => self.expression(&Type::Number),
                "s" => self.expression(&Type::String),
                "b" => self.expression(&Type::Boolean),
                "a" => self.anything(),
                "k" => self.literal(&Type::Number),
                "w" => self.literal(&Type::String),
                "c" => text(self.count()),
                "i" => self.index(),
                _ => self.expression(ty),
            });
            template.extend(["#", rest]);
        }
        expression(template, children)
    }

    fn one_of(&mut self, forms: &[&str], ty: &Type) -> Node {
        let form = self.pick(forms);
        self.form(form, ty)
    }

    pub(super) fn anything(&mut self) -> Node {
        let ty = self.data_type();
        self.expression(&ty)
    }

    /// A small natural number.
    pub(super) fn count(&mut self) -> String {
        match self.place(|place| place.role == Role::Counter) {
            Some(counter) if self.chance(60) => counter.text,
            _ => (1 + self.below(TYPICAL as usize)).to_string(),
        }
    }

    /// 0 or 1, which every array has.
    fn index(&mut self) -> Node {
        text(format!("{} % 2", self.count()))
    }

    pub(super) fn atom(&mut self, ty: &Type) -> Node {
        match self.place(|place| place.role != Role::Counted && place.ty.fits(ty)) {
            Some(place) if self.chance(82) => text(place.text),
            _ => self.literal(ty),
        }
    }

    /// A constant, or a constructor applied to expressions.
    pub(super) fn literal(&mut self, ty: &Type) -> Node {
        match ty {
            Type::Number if self.chance(if self.style.numeric { 40 } else { 15 }) => {
                text(self.pick(EDGES))
            }
            Type::Number => text(self.pick(&["0", "1", "1", "2", "2", "3", "5", "7", "10", "-3"])),
            Type::String => text(self.pick(WORDS)),
            // The optimiser folds a constant condition, and all that hangs on it goes untested.
            Type::Boolean if self.chance(75) && !self.scope.is_empty() => {
                let form = self.pick(&["#n < #n", "#n > #k", "#n !== #k", "#n % 2 === 0"]);
                self.within(|at| at.depth = 0, |this| this.form(form, ty))
            }
            Type::Boolean => text(self.pick(&["true", "false"])),
            Type::Undefined => text("undefined"),
            Type::Null => text("null"),
            Type::Any | Type::Either(..) => {
                let case = self.case_of(ty);
                self.literal(&case)
            }
            Type::Pair(head, tail) => {
                let template =
                    if self.has_state() && self.chance(12) { "[#, #]" } else { "pair(#, #)" };
                expression(template, [self.expression(head), self.expression(tail)])
            }
            Type::List(element) => {
                let elements = self.elements(element, 0);
                expression(format!("list({})", holes(elements.len())), elements)
            }
            Type::Array(element) => {
                let elements = self.elements(element, 2);
                expression(format!("[{}]", holes(elements.len())), elements)
            }
            Type::Record(tag, a, b) => {
                let fields = [self.expression(a), self.expression(b)];
                self.record(tag, fields)
            }
            Type::Ring(element) => self.ring(element),
            Type::Leaf | Type::Function(..) => self.lambda(ty),
        }
    }

    fn elements(&mut self, ty: &Type, least: usize) -> Vec<Node> {
        let count = least.max(self.below(5));
        self.within(|at| at.depth = 0, |this| (0..count).map(|_| this.expression(ty)).collect())
    }

    pub(super) fn case_of(&mut self, ty: &Type) -> Type {
        match ty.cases() {
            Some(cases) => self.pick(&cases),
            None => self.case_type(),
        }
    }

    /// An operator or a library function that yields `ty`.
    fn operation(&mut self, ty: &Type) -> Node {
        match ty {
            Type::Number => match self.below(12) {
                0 | 1 => self.one_of(MATH, ty),
                2 => self.size().unwrap_or_else(|| self.atom(ty)),
                3 => self.helper_call(Helper::Add, "#n, #n", ty),
                _ => self.one_of(ARITHMETIC, ty),
            },
            Type::String if self.chance(12) => self.helper_call(Helper::Add, "#s, #w", ty),
            Type::String => self.one_of(STRINGS, ty),
            Type::Boolean => match self.below(12) {
                0 | 1 => self.test().condition,
                2 if self.has_state() => {
                    let compared = self.data_type();
                    self.one_of(&["#t === #t", "#t !== #t", "#t === #a"], &compared)
                }
                3 => {
                    let compared = self.pick(&[Type::Number, Type::String]);
                    self.helper_call(Helper::Less, "#t, #t", &compared)
                }
                _ => self.one_of(COMPARISONS, ty),
            },
            Type::Any if self.style.cycles && self.chance(20) => self.knot(),
            Type::Any if self.chance(25) => self.partial_read(),
            Type::Any | Type::Either(..) => {
                let case = self.case_of(ty);
                self.operation(&case)
            }
            Type::List(element) => self.list(element),
            Type::Record(_, a, b) if self.chance(50) => self.updated(ty, a, b),
            _ => self.literal(ty),
        }
    }

    pub(super) fn helper_call(&mut self, helper: Helper, arguments: &str, ty: &Type) -> Node {
        let name = self.helper(helper);
        self.form(&format!("{name}({arguments})"), ty)
    }

    fn size(&mut self) -> Option<Node> {
        let place =
            self.place(|place| matches!(place.ty, Type::List(_) | Type::Array(_) | Type::Leaf))?;
        let function = match place.ty {
            Type::List(_) => "length",
            Type::Array(_) => "array_length",
            _ => "arity",
        };
        Some(expression(format!("{function}(#)"), [text(place.text)]))
    }

    /// A read that may be past the end, and then yields `undefined`.
    fn partial_read(&mut self) -> Node {
        let has_state = self.has_state();
        match self.place(|place| has_state && matches!(place.ty, Type::Array(_) | Type::Pair(..))) {
            Some(array) => self.form(&format!("{}[#c]", array.text), &Type::Any),
            None => self.form("char_at(#s, #c)", &Type::Any),
        }
    }

    fn list(&mut self, element: &Type) -> Node {
        let ty = Type::list(element);
        match self.below(9) {
            _ if !self.affords(TYPICAL) => self.literal(&ty),
            0 | 1 => {
                let from = self.element_type();
                let function = self.callback(std::slice::from_ref(&from), element);
                expression("map(#, #)", [function, self.expression(&Type::list(&from))])
            }
            2 => {
                let keeps = self.callback(std::slice::from_ref(element), &Type::Boolean);
                expression("filter(#, #)", [keeps, self.expression(&ty)])
            }
            3 => {
                let function = self.callback(&[Type::Number], element);
                expression(format!("build_list(#, {})", self.count()), [function])
            }
            4 => expression("append(#, list(#))", [self.expression(&ty), self.atom(element)]),
            5 => self.form("reverse(#t)", &ty),
            6 if *element == Type::Number => text(format!("enum_list(1, {})", self.count())),
            _ => expression("pair(#, #)", [self.expression(element), self.expression(&ty)]),
        }
    }

    /// The type of the elements of some list in scope, if there is one.
    pub(super) fn element_type(&mut self) -> Type {
        match self.place(|place| matches!(place.ty, Type::List(_))).map(|place| place.ty) {
            Some(Type::List(element)) => *element,
            _ => self.scalar_type(),
        }
    }

    /// A value that is computed from the elements of a list, an array or a stream.
    fn traversal(&mut self, ty: &Type) -> Option<Node> {
        if !self.has_pairs() || !self.affords(TYPICAL) || ty.is_function() {
            return None;
        }
        if let Some(element) = self.far_element(ty) {
            return Some(element);
        }
        if let Some(array) = self.place(|place| place.ty == Type::Array(Box::new(ty.clone()))) {
            let form = self.pick(&["@[#i]", "@[#c % array_length(@)]", "@[array_length(@) - 1]"]);
            return Some(self.form(&form.replace('@', &array.text), ty));
        }
        if self.has_state() && self.chance(15) {
            let template = format!("stream_ref(stream_map(#, integers_from(0)), {})", self.count());
            return Some(expression(template, [self.callback(&[Type::Number], ty)]));
        }
        let element = self.element_type();
        let function = self.callback(&[element.clone(), ty.clone()], ty);
        let parts = [function, self.atom(ty), self.expression(&Type::list(&element))];
        Some(expression("accumulate(#, #, #)", parts))
    }

    /// A value that goes a long way round, on which an analysis may lose it.
    fn detour(&mut self, ty: &Type) -> Option<Node> {
        Some(match self.below(11) {
            0 => self.helper_call(Helper::Identity, "#t", ty),
            1 => self.helper_call(Helper::Second, "#a, #t", ty),
            2 => self.helper_call(Helper::Choose, "#b, #t, #t", ty),
            3 if !ty.is_function() => self.form("display(#t)", ty),
            4 if self.has_pairs() => self.one_of(&["head(pair(#t, #a))", "tail(pair(#a, #t))"], ty),
            5 if self.has_state() => self.one_of(
                &["[#t, #t][#i]", "((...xs) => xs[1])(#a, #t)", "((x, y) => x)(...[#t, #a])"],
                ty,
            ),
            6 if self.style.annotations > 0 && !self.at.in_leaf => {
                expression("(##)", [self.expression(ty), annotation(format!(" as {ty}"))])
            }
            7 if !ty.is_function() && self.affords(TYPICAL) => {
                let template = format!("{}(#)(#)", self.helper(Helper::Twice));
                expression(template, [self.callback(std::slice::from_ref(ty), ty), self.atom(ty)])
            }
            _ => {
                let name = self.helper(Helper::Second);
                expression(format!("{name}(#, #)"), [self.write()?, self.expression(ty)])
            }
        })
    }

    /// An assignment, or a write to a pair or an array.
    pub(super) fn write(&mut self) -> Option<Node> {
        if !self.has_state() {
            return None;
        }
        // A function that is mapped over a list and extends it would double it.
        let top_level = self.at.result.is_none();
        let place = self.place(|place| match place.role {
            Role::Variable => top_level || place.ty.is_bounded() || place.ty == Type::Any,
            Role::Cell(_) => true,
            _ => matches!(place.ty, Type::Array(_)),
        })?;
        let name = &place.text;
        Some(match (&place.role, &place.ty) {
            (Role::Variable, Type::Number) if self.chance(60) => {
                let step = self.pick(&[
                    "@ + 1",
                    "@ - 1",
                    "@ + #n",
                    "@ * #k",
                    "@ + @",
                    "(@ + #n) % #k",
                    "@ * @",
                ]);
                let value = self.form(&step.replace('@', name), &place.ty);
                expression(format!("{name} = #"), [value])
            }
            (Role::Variable, ty) => expression(format!("{name} = #"), [self.expression(ty)]),
            (Role::Cell(template), ty) => expression(template, [self.stored(ty)]),
            (_, Type::Array(element)) => {
                let index = match self.below(4) {
                    0 => format!("array_length({name})"),
                    1 => format!("{} % 2", self.count()),
                    _ => self.count(),
                };
                expression(format!("{name}[#] = #"), [text(index), self.stored(element)])
            }
            _ => unreachable!("only these places suit"),
        })
    }

    /// A value that lengthens no list, wherever it is stored.
    fn stored(&mut self, ty: &Type) -> Node {
        match ty {
            _ if ty.is_bounded() => self.expression(ty),
            Type::List(_) => text("null"),
            Type::Pair(head, tail) => {
                expression("pair(#, #)", [self.stored(head), self.stored(tail)])
            }
            Type::Array(element) => {
                expression("[#, #]", [self.stored(element), self.stored(element)])
            }
            Type::Record(tag, a, b) => {
                let fields = [self.stored(a), self.stored(b)];
                self.record(tag, fields)
            }
            Type::Either(first, _) if matches!(**first, Type::Record(..)) => self.stored(first),
            _ => {
                let scalar = self.scalar_type();
                self.expression(&scalar)
            }
        }
    }
}
