//! Programs that search: walks whose steps are indices, recursions with base cases, backtracking over
//! flags, scans for the least, and look-ups of words that were built at run time.
//!
//! The optimiser takes a number that was an index for a small integer, the half of an even number
//! for a whole one, and a recursion to stop at the constant that it tests. It moves what does not
//! change out of a loop, and keeps views of arrays across calls. These programs come close to each.

use super::Generator;
use crate::tree::{Node, block, statement};

/// Numbers that a walk or a recursion starts from. `@` is one that the optimiser cannot see.
const STARTS: &[&str] =
    &["0", "1", "2", "3", "4", "6", "8", "12", "-0", "@", "@", "@ * 2", "@ + 1", "@ / 2", "-@"];
/// The next position after `x`.
const MOVES: &[&str] = &[
    "2 * x + 1",
    "2 * x + 2",
    "x * 2",
    "x * 2 / 2 + 1",
    "x * y",
    "x * 4 / 2",
    "x / 2",
    "(x + y * 2) / 2",
    "x * 6 % 20 / 2",
    "math_floor((x - 1) / 2)",
    "math_max(x, 2) / 2",
    "math_abs(x - 6) / 2",
    "x + y",
    "x - 1",
    "x * x",
    "x * 65536",
    "x * -0",
    "links[x % 8]",
    "head(pair(x + 1, x))",
];
/// What a round does, in which `x` moves and `y` and `row` do not.
const ROUNDS: &[&str] = &[
    "note(links[x]);",
    "links[x] = k;",
    "if (x >= 0 && x < 8) {\nnote(links[x]);\n}",
    "if (k === 2) {\nnote(links[x]);\n}",
    "total = total + links[y];",
    "total = total + array_length(row);",
    "total = total + row[0] * y;",
    "total = total + (char_at(\"abc\", y) === \"b\" ? 1 : 2);",
    "total = total + y % (y - 2) + y / 2;",
    "links[y] = k;",
    "row[array_length(row)] = k;",
    "display(k);",
    "note(x);",
];
const ROWS: &[&str] = &["links", "links", "[1]", "[]", "pair(2, 3)", "hide(0)", "[\"s\"]"];
/// Tests for a base case.
const ENDS: &[&str] = &["n === 0", "n < 2", "n === 7", "n <= m", "!(n > 0)", "n === m", "n >= 6"];
const RESULTS: &[&str] = &["n", "m", "1", "n * m", "-n", "total", "links[0]", "n / 2", "null"];
const DESCENTS: &[&str] = &["n - 1", "n - 1", "n - 2", "n + 1", "n + 2", "n / 2", "m", "n - 0.5"];
/// What a search does on its way down, between two looks at its flags.
const DISTURBANCES: &[&str] = &[
    "",
    "",
    "seen[40 + depth * 30] = false;",
    "seen[array_length(seen)] = false;",
    "kept = build_list(i => [i], 20);",
    "marks = [false, false, false, false, true, false, false, false, false];",
    "seen[depth + 1] = depth === 2 ? undefined : false;",
];
const PIECES: &[&str] = &["", "a", "b", "ab", "abcdefg", "abcdefgh", "abcdefghijklmno", "λ", "\\0"];

const HELPERS: &str = "const links = [1, 2, 3, 5, 0, 7, 4, 6];
const hide = x => head(list_ref(list(pair(x, 0)), math_floor(math_sqrt(0.5))));
let total = 0;
function note(x) {
display(x === 0 ? 1 / x : x);
}";

impl Generator {
    /// A whole program.
    pub(super) fn searches(&mut self) -> Node {
        let mut parts = vec![statement(HELPERS, [])];
        for _ in 0..1 + self.below(3) {
            let part = match self.below(11) {
                0..=2 => self.walk(),
                3..=5 => self.tree_of_calls(),
                6 => self.backtracking(),
                7 => self.words(),
                _ => self.scan(),
            };
            parts.push(statement("{\n#\n}", [part]));
        }
        parts.push(statement("note(total);", []));
        block(parts)
    }

    fn start(&mut self) -> String {
        let hidden = format!("hide({})", self.below(7));
        self.pick(STARTS).replace('@', &hidden)
    }

    fn walk(&mut self) -> Node {
        let mut round: Vec<_> = (0..1 + self.below(3)).map(|_| self.pick(ROUNDS).into()).collect();
        round.insert(self.below(round.len() + 1), format!("x = {};", self.pick(MOVES)));
        let test = self.pick(&["k < 5", "k < y", "k < 5 && x < 8", "k < 70 && 2 * x + 1 < 30"]);
        let mut calls = String::new();
        for _ in 0..1 + self.below(2) {
            calls +=
                &format!("\nnote(walk({}, {}, {}));", self.start(), self.start(), self.pick(ROWS));
        }
        let head = format!("function walk(x, y, row) {{\nfor (let k = 0; {test}; k = k + 1) {{");
        let round: Vec<_> = round.into_iter().map(|line: String| statement(line, [])).collect();
        statement(format!("{head}\n#\n}}\nreturn x;\n}}{calls}"), [block(round)])
    }

    fn tree_of_calls(&mut self) -> Node {
        let [first, second] = [(); 2].map(|()| {
            format!("tree({}, {}, fuel - 1)", self.pick(DESCENTS), self.pick(&["m", "n", "m + 1"]))
        });
        let (end, result) = (self.pick(ENDS), self.pick(RESULTS));
        let join = self.pick(&["@ + ~", "pair(@, ~)", "@ - (total = n) + ~", "math_max(@, ~)"]);
        let deeper = join.replace('@', &first).replace('~', &second);
        let body = match self.below(3) {
            0 => format!("{end} ? {result} : fuel === 0 ? n : {deeper}"),
            1 => format!("fuel === 0 ? {result} : {end} ? 1 / n : {deeper}"),
            _ => format!("fuel > 0 ? {deeper} : {result}"),
        };
        let call =
            format!("note(tree({}, {}, {}));", self.start(), self.start(), 1 + self.below(6));
        statement(format!("function tree(n, m, fuel) {{\nreturn {body};\n}}\n{call}"), [])
    }

    fn backtracking(&mut self) -> Node {
        let (before, after) = (self.pick(DISTURBANCES), self.pick(DISTURBANCES));
        let index = self.pick(&["c + depth", "c - depth + 3", "c * 2", "c - depth + 1"]);
        let text = format!(
            "const seen = [false, false, false, false];
let marks = [false, false, false, false, false, false, false, false, false];
let kept = null;
function place(depth) {{
if (depth === 3) {{\ntotal = total + 1;\n}} else {{
for (let c = 0; c < 4; c = c + 1) {{
if (!seen[c] && !marks[{index}]) {{
seen[c] = true;\nmarks[{index}] = true;\n{before}
place(depth + 1);
{after}\nseen[c] = false;\nmarks[{index}] = false;
}}\n}}\n}}\n}}
place(0);\nnote(array_length(seen));"
        );
        statement(text, [])
    }

    /// Looks for the least or for the end of a run, among packed integers that may have a hole.
    fn scan(&mut self) -> Node {
        let [a, b] = [(); 2].map(|()| {
            let extremes = self.pick(&["-127, 127", "-128, 5", "-32767, 3", "70000, -2147483647"]);
            let last = self.pick(&["", "", "", ", 0", ", undefined", ", undefined, 1"]);
            format!("[3, {extremes}, 1, 2{last}]")
        });
        let operands = ["a[i]", "a[i]", "a[best]", "b[i]", "a[i + 1]", "i", "-128", "-200", "b[0]"];
        let (left, right) = (self.pick(&operands), self.pick(&operands));
        let test = format!("{left} {} {right}", self.pick(&["<", "<=", ">", ">="]));
        let body = self.pick(&["best = i;", "break;", "best = i;\nbreak;"]);
        let end = 4 + self.below(3);
        let text = format!(
            "const a = {a};\nconst b = {b};\nlet best = 0;
for (let i = 0; i < {end}; i = i + 1) {{\nif ({test}) {{\n{body}\n}}\n}}\nnote(best);"
        );
        statement(text, [])
    }

    /// Compares and orders words that are joined in two ways.
    fn words(&mut self) -> Node {
        let pieces: Vec<_> = (0..4).map(|_| format!("\"{}\"", self.pick(PIECES))).collect();
        let text = format!(
            "const p = [{}];
for (let i = 0; i < 64; i = i + 1) {{
const one = p[i % 4] + p[math_floor(i / 4) % 4] + p[math_floor(i / 16)];
const other = p[{}] + (p[math_floor(i / 16)] + p[i % 4]);
total = (total * 3 + (one === other ? 1 : one < other ? 2 : one === {} ? 3 : 0)) % 1000003;
}}",
            pieces.join(", "),
            self.below(4),
            self.pick(&["\"abab\"", "\"abcdefgha\"", "hide(0)"]),
        );
        statement(text, [])
    }
}
