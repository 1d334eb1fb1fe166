//! Running an analysis on some text.

use castoff_check::{MemoryLoader, Options};
use castoff_core::{CastId, Facts, Program};
use castoff_infer::{Analysis, Detail};
use castoff_source::{FileRole, Sources};

pub fn check(text: &str) -> Option<Program> {
    let mut sources = Sources::default();
    let file = sources.add("test.js", text.to_owned(), FileRole::Entry);
    castoff_check::check(&mut sources, file, &Options::default(), &MemoryLoader::default()).ok()
}

pub fn kept(program: &Program, facts: &Facts) -> Vec<CastId> {
    program.casts.keys().filter(|&cast| !facts.removed.contains(cast)).collect()
}

/// How many casts an analysis keeps in a program, which may be deeply nested.
pub fn count_kept(analysis: &'static dyn Analysis, text: String) -> usize {
    let count = move || {
        let program = check(&text).expect("the program is valid");
        kept(&program, &analysis.analyse(&program, Detail::Proofs)).len()
    };
    std::thread::Builder::new().stack_size(1 << 29).spawn(count).unwrap().join().unwrap()
}
