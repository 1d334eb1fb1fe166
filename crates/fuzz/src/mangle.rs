//! Damaged input for the lexer, the parser and the checker, none of which may panic.

use castoff::source::{Chapter, Colour, Variant};
use castoff::{Detail, Input, Options, Stage};
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::{Finding, Style, generate, without_panic};

/// Tokens of Source and of JavaScript, and broken ones, with a space between each two.
const TOKENS: &str = "( ) ( ) [ ] { } , ; ; : ? . ... => = === !== == != < > <= >= >> + - * / % ! && || \
    | & ++ += ** ?. ?? # @ \\ ` ${ ' \" /* */ // #! \n \r \t \0 \u{a0} \u{feff} \u{2028} “ ’ 😀 é 名 \
    const let var function return if else while for break continue debugger import export default \
    from as is implies type typeof delete new this class true false null undefined any void never \
    unknown number string boolean Pair List Not x y f T head pair display math_PI __PROGRAM__ \
    0 1 -1 .5 1. 1e 1e999 0x 0xff 0b2 08 1_0 1n \"a\" 'b' `c` \"\\u{110000}\" \"\\ud800\" \"\\x\" \
    \"./a.js\" \"rune\" x: ): <T> []";

/// Syntax that the generator does not write.
const SAMPLES: &[&str] = &[
    "type Tree<T> = null | Pair<T, Tree<T>>;\nconst t: Tree<1 | \"a\"> = pair(1, null);\nhead(t as Pair<any, any>);",
    "function f(x: unknown): x is number | string { return typeof x === \"number\" || is_string(x); }",
    "const r: { a: number, b?: string } = { a: 1 };\nconst s = { ...r, b: `b`, delete a };\ns.b;",
    "type F = ((x: number) => number) & ((x: Not<number>) => [never, boolean[]]);\nconst f: F = x => x;",
    "import { a as b, c } from \"./a.js\";\nexport function f(...xs) { return b(...xs); }\nexport default c;",
    "const c = true ? (x) : y => (a, b): void => { debugger; };\n/* c */ 'a\\n\\u00e9' + `b`; // d",
    "let i = 0;\nfor (i = 0; i < 1; i = i + 1) { if (i) { continue; } else if (!i) { break; } }\nparse(\"1;\");",
];

/// Some bytes, and the seed that picks the flags under which they are compiled.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mangled {
    /// The seed.
    pub seed: u64,
    /// The contents of the file.
    pub bytes: Vec<u8>,
}

impl Mangled {
    /// The input of a seed: a mutated program, a soup of tokens or raw bytes, in some encoding.
    pub fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let text = match rng.u32(..10) {
            0 => return Self { seed, bytes: (0..rng.u32(..64)).map(|_| rng.u8(..)).collect() },
            1 | 2 => (0..rng.u32(..24)).flat_map(|_| [token(rng), pick(rng, &["", " "])]).collect(),
            3..=5 => mutate(&[pick(rng, SAMPLES), pick(rng, SAMPLES)].join("\n"), rng),
            6 => mutate(pick(rng, SAMPLES), rng),
            _ => mutate(&generate(seed, Style::of(seed)).to_string(), rng),
        };
        let marked = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
        let mut bytes: Vec<u8> = match rng.u32(..16) {
            0 => marked().flat_map(u16::to_le_bytes).collect(),
            1 => marked().skip(1).flat_map(u16::to_be_bytes).collect(),
            2 => text.chars().map(|character| character as u8).collect(),
            3 => text.replace('\n', pick(rng, &["\r", "\r\n"])).into(),
            _ => text.into(),
        };
        if !bytes.is_empty() && rng.u32(..8) == 0 {
            let at = below(rng, bytes.len());
            bytes.splice(at..=at, rng.bool().then(|| rng.u8(..)));
        }
        Self { seed, bytes }
    }

    /// The flags under which it is compiled.
    pub fn options(&self) -> Options<'static> {
        let rng = &mut Rng::with_seed(!self.seed);
        let mut options = Options {
            analysis: pick(rng, castoff::ANALYSES),
            detail: Detail::Report,
            loader: std::sync::Arc::new(castoff::MemoryLoader::default()),
            ..Options::default()
        };
        if rng.u32(..4) == 0 {
            options.language.chapter = pick(rng, &[Chapter::One, Chapter::Two, Chapter::Three]);
        }
        let variants =
            [Variant::Auto, Variant::Default, Variant::Typed, Variant::Extended, Variant::Extended];
        options.language.variant = pick(rng, &variants);
        options
    }

    /// Does all that Castoff does with text short of running it, and says whether it is a program.
    pub fn compile(&self) -> Result<bool, Finding> {
        without_panic(|| {
            let text: Vec<u16> = String::from_utf8_lossy(&self.bytes).encode_utf16().collect();
            let _ = (castoff_syntax::parse_to_tree(&text), castoff_syntax::tokenize_to_tree(&text));
            let (input, options) = (Input::new("mangled.js", self.bytes.clone()), self.options());
            for stage in [Stage::Tokens, Stage::Ast] {
                let _ = castoff::emit(stage, &input, &options, None);
            }
            let compiled = castoff::compile(&input, &options);
            let (diagnostics, sources) = match &compiled {
                Ok(compiled) => {
                    let report = &compiled.analysed.facts.report;
                    (
                        [&report.errors[..], &report.warnings].concat(),
                        &compiled.analysed.checked.sources,
                    )
                }
                Err(error) => (error.diagnostics.clone(), &error.sources),
            };
            for diagnostic in diagnostics {
                let _ = (diagnostic.short(sources), diagnostic.human(sources, Colour::Plain));
            }
            Ok(compiled.is_ok())
        })
    }
}

fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u32(..bound as u32) as usize
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[below(rng, choices.len())]
}

fn token(rng: &mut Rng) -> &'static str {
    let tokens: Vec<&str> = TOKENS.split(' ').collect();
    pick(rng, &tokens)
}

/// Makes a few changes, each to a word or a sign, so that the text often stays nearly a program.
fn mutate(text: &str, rng: &mut Rng) -> String {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let chunks = text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b));
    let mut pieces: Vec<&[u8]> = chunks.collect();
    for _ in 0..=rng.u32(..3) {
        let (at, other) = (below(rng, pieces.len()), below(rng, pieces.len()));
        let run = at..pieces.len().min(at + 1 + below(rng, 8));
        match rng.u32(..9) {
            0 => pieces[at] = token(rng).as_bytes(),
            1 => pieces.insert(at, token(rng).as_bytes()),
            2 => pieces.swap(at, other),
            3 => pieces.truncate(at + 1),
            4 => pieces[run].fill(b""),
            5 => drop(pieces.splice(other..other, pieces[run].to_vec())),
            6 => drop(pieces.splice(at..at, pieces[run].repeat(below(rng, 40)))),
            // One word for another usually parses, and so reaches the checker.
            _ => {
                let words: Vec<usize> =
                    (0..pieces.len()).filter(|&at| pieces[at].iter().any(is_word)).collect();
                if !words.is_empty() {
                    pieces[pick(rng, &words)] = pieces[pick(rng, &words)];
                }
            }
        }
    }
    String::from_utf8_lossy(&pieces.concat()).into_owned()
}
