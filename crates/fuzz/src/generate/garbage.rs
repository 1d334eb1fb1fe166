//! Loops whose only allocation is on a rare path: flattening a rope, making a wide character, or
//! growing an array.
//!
//! Each holds pointers across that path, which must survive a collection there. A lavish one also
//! makes more garbage than the harness has memory for, so it ends only if that path collects.

use super::Generator;
use crate::tree::{Node, block, statement};

/// The rounds of a loop, each of which makes about a megabyte of garbage if it is lavish.
const ROUNDS: u32 = 56;

/// What an item starts as, and a test of `item` that allocates. `~` is a size.
const USES: &[(&str, &str)] = &[
    ("long + stringify(i)", "item < \"b\""),
    ("stringify(i) + long", "long >= item"),
    ("long + stringify(i % 2)", "item === other"),
    ("long + stringify(i % 3)", "other !== item"),
    ("long + stringify(i)", "char_at(item, i % 4) === \"a\""),
    ("\"λ\" + long", "char_at(item, i % 2) === char_at(wide, i % 3)"),
    ("stringify(i) + long", "parse_int(item, 10) % 2 === 0"),
    ("[i]", "fill(item, ~) > i"),
    ("pair(i, kept)", "fill(item, ~) === i"),
];

impl Generator {
    /// A block that makes items, and then uses and drops them in a loop that allocates nothing else.
    pub(super) fn garbage(&mut self, lavish: bool) -> Node {
        let (item, test) = self.pick(USES);
        let (doublings, size) = if lavish { (14, 130_000) } else { (0, 9) };
        let test = test.replace('~', &size.to_string());
        let round = "const item = items[i];\nitems[i] = null;\n\
                     if (@) {\ncount = count + head(kept) + array_length(items);\n}";
        let round = round.replace('@', &test);
        let repetition = match self.below(3) {
            0 => format!("for (let i = 0; i < {ROUNDS}; i = i + 1) {{\n{round}\n}}"),
            1 => format!(
                "function use(i, kept) {{\n{round}\nreturn i === 0 ? kept : use(i - 1, kept);\n}}\n\
                 display(use({ROUNDS} - 1, pair(2, kept)));"
            ),
            _ => format!(
                "const use = i => {{\n{round}\n}};\n\
                 let next = 0;\nwhile (next < {ROUNDS}) {{\nuse(next);\nnext = next + 1;\n}}"
            ),
        };
        let text = format!(
            "{{\n\
             const doubled = (s, n) => n === 0 ? s : doubled(s + s, n - 1);\n\
             function fill(a, n) {{\nfor (let j = 2; j < n; j = j + 1) {{\na[j] = j;\n}}\nreturn a[0];\n}}\n\
             const long = doubled(\"{}\", {doublings});\n\
             const other = long + \"1\";\nconst wide = \"λaμ\";\n\
             const kept = pair(1, [long === other]);\nconst items = [];\nlet count = 0;\n\
             for (let i = 0; i < {ROUNDS}; i = i + 1) {{\nitems[i] = {item};\n}}\n\
             {repetition}\ndisplay(pair(count, kept));\n}}",
            "a".repeat(64)
        );
        block([statement(text, [])])
    }
}

#[cfg(test)]
mod tests {
    use castoff::ANALYSES;
    use castoff::source::Chapter;

    use super::super::{Generator, Style};
    use crate::Generated;

    #[test]
    fn garbage_from_a_rare_path_never_exhausts_the_memory() {
        for seed in 0..30 {
            let body = Generator::new(seed, Style::of(seed)).garbage(true);
            let case = Generated { chapter: Chapter::Four, body }.case();
            let outcome = case.run(ANALYSES[ANALYSES.len() - 1]);
            assert_eq!((outcome.exit, outcome.error.as_str()), (0, ""), "{}", case.text);
        }
    }
}
