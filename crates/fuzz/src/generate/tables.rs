//! Programs of loops over arrays and assigned variables, which tempt the optimiser and then let it
//! down.
//!
//! Each array is fed values of one narrow sort, so that it can be packed. Then, in one round and
//! perhaps by way of an alias, it gains a fraction, `-0`, a hole, a string or an integer just too
//! wide, or it grows, or is written at 2³¹. Variables are assigned by callbacks in the middle of
//! loops, and garbage is made there.

use super::Generator;
use crate::tree::{Node, block, statement};

/// The sorts of element.
const DIETS: &[&[&str]] = &[
    &["0", "1", "i % 2", "7"],
    &["i % 100", "-(i % 3) - 1", "127", "-127", "undefined"],
    &["i * 100 % 30011", "-32767", "32767", "128", "-128"],
    &["i * 75011 % 2147483647", "-2147483647", "32768", "-32768"],
    &["2147483648", "-2147483648", "9007199254740990 + i % 2", "i"],
    &["true", "false", "i % 3 === 0", "null", "undefined"],
    &["i / 4", "0.5", "i"],
];
/// Values that fit few packings.
const INTRUDERS: &[&str] = &[
    "0.5",
    "-0",
    "0 * -i",
    "NaN",
    "Infinity",
    "undefined",
    "null",
    "true",
    "\"s\"",
    "stringify(i)",
    "[i]",
    "pair(i, i)",
    "128",
    "-128",
    "-32768",
    "32768",
    "-2147483648",
    "2147483648",
    "-4611686018427387904",
    "4611686018427387904",
    "9007199254740992 * 1024",
    "-1",
    "-2",
    "-5",
];
/// Ways to reach the array `@`.
const ALIASES: &[&str] = &[
    "@",
    "@",
    "same(@)",
    "head(pair(@, 0))",
    "list_ref(list(0, @), 1)",
    "[@][0]",
    "head([@, 0])",
    "pair(0, @)[1]",
    "(() => @)()",
    "first(@, 0)",
    "first(...[@])",
    "first(...pair(@, 0))",
    "blind[i % 4](@)",
    "(i < 0 ? a0 : @)",
    "(held = @)",
    "head(map(same, list(@)))",
    "apply_in_underlying_javascript(same, list(@))",
    "through(@)",
];
/// Indices into the array `@`.
const INDICES: &[&str] = &[
    "i",
    "i",
    "i",
    "i + 1",
    "0",
    "1",
    "i % 3",
    "2 * i",
    "30 - i",
    "array_length(@) % 50",
    "math_floor(i / 2)",
    "(i + i) / 2",
    "math_abs(v0) % 9",
    "small(a0[i % 4])",
    "-0",
];
/// Indices that are far away, or none.
const WILD_INDICES: &[&str] = &[
    "2147483647",
    "2147483648",
    "4294967294",
    "1023 + i",
    "70000",
    "4294967295",
    "i - 20",
    "i / 8",
];
/// Heads of loops whose last index is about where the arrays end. The body may lower `j`.
const SWEEPS: &[&str] = &[
    "let i = 34; i > 0; i = i - 1",
    "let i = 50; i >= 0; i = i - 1",
    "let i = 33; i > -2; i = i + -2",
    "let i = 1; i < 44.5; i = i + 1",
    "let i = 1; i <= 40.5; i = i + 3",
    "let i = 30; i > -0.5; i = i - 1",
    "let i = 1; i < j; i = i + 1",
    "let i = 1; !(i >= 48); i = i + 2",
    "let i = 2; i !== 46; i = i + 1",
    "let i = 0; i <= array_length(a0) && i < 62; i = i + 1",
    "let i = 1; i < array_length(a1) && i < 62; i = i + 1",
    "let i = 1; i < 60; i = i + math_abs(v0) % 3 + 1",
];
/// New values for the variable `@`.
const STEPS: &[&str] = &[
    "@ + 1",
    "@ - 1",
    "@ + i",
    "(@ * 31 + i) % 65521",
    "i",
    "-1",
    "@ + 1125899906842624",
    "@ - 1125899906842624",
    "math_max(@, i)",
    "v0 + 1",
    "v1",
];
const RARE_STEPS: &[&str] = &["@ / 2", "-@", "@ * @", "@ + 0.5", "0 * -i"];

const HELPERS: &str = "const same = x => x;
const first = (...xs) => xs[0];
const blind = [x => x, y => y, z => z, w => w];
let held = null;
function through(x) {
const cell = pair(0, 0);
set_tail(cell, x);
return tail(cell);
}
const small = x => is_number(x) && x >= 0 && x < 40 ? math_floor(x) : 3;
function show(a) {
let text = stringify(array_length(a));
for (let k = 0; k < 8; k = k + 1) {
text = text + \" \" + stringify(a[k] === 0 ? 1 / a[k] : a[k]);
}
display(array_length(a) < 80 ? a : a[array_length(a) - 1], text);
}";

/// Each array, with what it is fed.
struct Tables(Vec<&'static [&'static str]>);

impl Generator {
    /// A whole program. Its arrays and variables are globals, or belong to one function.
    pub(super) fn tables(&mut self) -> Node {
        let tables = Tables((0..2 + self.below(2)).map(|_| self.pick(DIETS)).collect());
        let line = |text: String| statement(text, []);
        let mut variables = vec![line("let v0 = 0;\nlet v1 = 1;".to_owned())];
        for (at, diet) in tables.0.iter().enumerate() {
            let length = self.pick(&[0, 0, 1, 2, 2, 5, 9, 70]);
            let elements: Vec<_> = (0..length).map(|_| self.pick(diet)).collect();
            variables.push(line(format!("const a{at} = [{}];", elements.join(", "))));
        }
        variables.push(line("const rows = [a0, a0];".to_owned()));
        let callback = [self.assignment(), self.store(&tables)];
        let callback = statement("function callback(i) {\n#\n}", [block(callback)]);
        // A function that comes first must check that the variables have been declared.
        variables.insert(if self.chance(30) { 0 } else { variables.len() }, callback);

        let mut body = vec![line("const i = 1;".to_owned()), block(variables)];
        for _ in 0..1 + self.below(3) {
            body.push(self.table_loop(&tables));
            if self.chance(50) {
                body.push(self.sweep(&tables));
            }
        }
        body.extend((0..tables.0.len()).map(|at| line(format!("show(a{at});"))));
        body.push(line("display([v0, 1 / v0, v1, 1 / v1]);".to_owned()));
        let whole = if self.chance(50) { "#" } else { "function main() {\n#\n}\nmain();" };
        block([line(HELPERS.to_owned()), statement(whole, [block(body)])])
    }

    fn table_loop(&mut self, tables: &Tables) -> Node {
        let steps: Vec<_> = (0..2 + self.below(4)).map(|_| self.table_step(tables)).collect();
        let template = self.pick(&[
            "for (let i = 0; i < 24; i = i + 1) {\n#\n}",
            "for (let i = 23; i >= 0; i = i - 1) {\n#\n}",
            "for (let i = 0; i < 24 && i < array_length(a0); i = i + 1) {\n#\n}",
            "for (let i = 0; i * i < 500; i = i + 1) {\n#\n}",
            "for (let j = 0; j < 3; j = j + 1) {\nfor (let i = j; i < 14; i = i + 1) {\n#\n}\n}",
            "{\nfunction run(a1, n) {\nfor (let i = 0; i < n; i = i + 1) {\n#\n}\n}\nrun(a1, 20);\nrun(a0, 14);\n}",
        ]);
        statement(template, [block(steps)])
    }

    /// A loop whose rounds may or may not be independent enough for vectors, on arrays that are
    /// mostly full.
    fn sweep(&mut self, tables: &Tables) -> Node {
        let [to, from] = [(); 2].map(|()| self.below(tables.0.len()));
        let mut text = String::new();
        for at in [to, from] {
            let (length, value) = (36 + self.below(20), self.pick(tables.0[at]));
            text +=
                &format!("for (let i = 0; i < {length}; i = i + 1) {{\na{at}[i] = {value};\n}}\n");
        }
        if self.chance(30) {
            text += &format!("a{from}[{}] = {};\n", self.below(40), self.pick(INTRUDERS));
        }
        let [here, there] =
            [(); 2].map(|()| self.pick(&["i", "i", "i", "i + 1", "i - 1", "3 + i"]));
        let value = self.pick(&[
            "@",
            "@",
            "@ * 0.5 + ~",
            "math_sqrt(math_abs(@ - v1)) / ~",
            "1",
            "v1",
            "true",
        ]);
        let (target, source) = (format!("a{to}[{here}]"), format!("a{from}[{there}]"));
        let value = value.replace('@', &source).replace('~', &target);
        let test = self.pick(&[
            "i < 35",
            "i <= 34",
            "i < 50",
            "i < array_length(a0) % 60",
            "i < array_length(a0) && i < 60",
        ]);
        let test = if here == "i" && to == 0 && self.chance(40) {
            "i < array_length(short)"
        } else {
            test
        };
        let first = self.pick(&[1, 1, 1, 2, 0]);
        let rising = format!("let i = {first}; {test}; i = i + 1");
        let head = if self.chance(55) { &rising } else { self.pick(SWEEPS) };
        let more = self.pick(&[
            "",
            "",
            "",
            "v1 = i;",
            "j = j - 1;\nif (i >= j) {\nbreak;\n}",
            "a0[j] = a0[i];\nj = j - 1;",
        ]);
        let show = format!("show(a{to});\ndisplay(j);");
        statement(
            format!(
                "{{\n{text}const short = array_length(a0) < 99 ? a0 : [];\n\
                 let j = 64;\nfor ({head}) {{\n{target} = {value};\n{more}\n}}\n{show}\n}}"
            ),
            [],
        )
    }

    fn table_step(&mut self, tables: &Tables) -> Node {
        let line = |text: String| statement(text, []);
        let (round, variable) = (self.below(14), self.pick(&["v0", "v1"]));
        match self.below(20) {
            0..=4 => self.store(tables),
            5..=7 => self.assignment(),
            8..=10 => {
                let read = self.element(tables).1;
                let use_ = self.pick(&[
                    "is_number(x) ? (@ + x) % 1000 : @ + 1",
                    "is_number(x) && x < i ? x : @",
                    "x === undefined ? @ + 2 : @",
                    "x === i % 3 || x === -128 || x === true ? @ + 3 : @",
                    "x === a0[i] ? @ + 1 : @ - 1",
                    "is_boolean(x) && x ? i : @",
                ]);
                line(format!(
                    "{{\nconst x = {read};\n{variable} = {};\n}}",
                    use_.replace('@', variable)
                ))
            }
            11 => line(format!("{} = {};", self.element(tables).1, self.element(tables).1)),
            12 => {
                let place = self.element(tables).1;
                line(format!("if (is_number({place})) {{\n{place} = {place} + 1;\n}}"))
            }
            13 => line(self.chain(tables)),
            14 => line(format!(
                "if (i === {round}) {{\n{};\n}}",
                self.pick(&["break", "continue", "callback(i)"])
            )),
            15 => line(
                self.pick(&[
                    "callback(i);",
                    "blind[i % 4](callback)(i);",
                    "held = [i, stringify(i)];",
                ])
                .to_owned(),
            ),
            16 if self.chance(40) => line(format!("{variable} = {} + 1;", self.element(tables).1)),
            _ => {
                let array = format!("a{}", self.below(tables.0.len()));
                let alias = self.pick(ALIASES).replace('@', &array);
                let index =
                    if self.chance(25) { self.pick(WILD_INDICES) } else { self.pick(INDICES) };
                let value = if self.chance(65) { self.pick(INTRUDERS) } else { "1" };
                let write = match self.below(10) {
                    0 => format!("if (is_pair({alias})) {{\nset_tail({alias}, {value});\n}}"),
                    _ => format!("{alias}[{}] = {value};", index.replace('@', &array)),
                };
                line(format!("if (i === {round}) {{\n{write}\n}}"))
            }
        }
    }

    /// The number of an array, and one of its elements.
    fn element(&mut self, tables: &Tables) -> (usize, String) {
        let at = self.below(tables.0.len());
        let array =
            if at == 0 && self.chance(30) { "rows[1]".to_owned() } else { format!("a{at}") };
        (at, format!("{array}[{}]", self.pick(INDICES).replace('@', &array)))
    }

    fn store(&mut self, tables: &Tables) -> Node {
        let (at, place) = self.element(tables);
        statement(format!("{place} = {};", self.pick(tables.0[at])), [])
    }

    fn assignment(&mut self) -> Node {
        let variable = self.pick(&["v0", "v1"]);
        // The first is also an index, so it stays an integer.
        let step = if variable == "v1" && self.chance(20) {
            self.pick(RARE_STEPS)
        } else {
            self.pick(STEPS)
        };
        statement(format!("{variable} = {};", step.replace('@', variable)), [])
    }

    /// A long chain of `===` on one value.
    fn chain(&mut self, tables: &Tables) -> String {
        let (subject, keys): (String, &[&str]) = if self.chance(25) {
            let subject =
                self.pick(&["char_at(\"abcxλdefg\", i)", "\"a\" + char_at(\"bcd\", i % 3)"]);
            (
                subject.to_owned(),
                &[
                    "\"a\"", "\"b\"", "\"c\"", "\"d\"", "\"e\"", "\"ab\"", "\"ad\"", "\"λ\"",
                    "\"\"", "\"g\"",
                ],
            )
        } else {
            let subject =
                [self.element(tables).1, self.pick(&["i - 3", "i / 2", "-i", "v1"]).to_owned()];
            (
                self.pick(&subject),
                &["0", "1", "2", "3", "4", "5", "7", "8", "127", "128", "2147483648"],
            )
        };
        let mut keys = keys.to_vec();
        let tests: String = (0..8)
            .map(|case| {
                let key = if self.chance(5) {
                    self.pick(&keys)
                } else {
                    keys.swap_remove(self.below(keys.len()))
                };
                format!("x === {key} ? {case} : ")
            })
            .collect();
        format!("{{\nconst x = {subject};\nv0 = (v0 * 9 + ({tests}8)) % 1000003;\n}}")
    }
}
