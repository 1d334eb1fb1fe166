//! The standard library, which is written in Source in `library/`.
//!
//! Only the functions that a program names are parsed. An index finds each by the `function` at the
//! start of its line. Inside the library, as in a user's program, a direct call of a primitive's name
//! is the primitive, so `function head(p) { return head(p); }` makes `head` a value. A name that
//! starts with `$` is private. The annotations are the library's types, and insert no casts.

use std::f64::consts;
use std::ops::Range;
use std::sync::LazyLock;

use castoff_core::{Literal, Primitive};
use castoff_source::{Chapter, FileId, FileRole, Sources, Span};
use castoff_syntax::ast::{Ast, BinderId, FunctionId, Spanned, Statement, StatementId, Type};
use rustc_hash::{FxHashMap, FxHashSet};

const FILES: [(&str, Chapter, &str); 6] = [
    ("library/misc.js", Chapter::One, include_str!("../library/misc.js")),
    ("library/math.js", Chapter::One, include_str!("../library/math.js")),
    ("library/lists.js", Chapter::Two, include_str!("../library/lists.js")),
    ("library/state.js", Chapter::Three, include_str!("../library/state.js")),
    ("library/streams.js", Chapter::Three, include_str!("../library/streams.js")),
    ("library/interpreter.js", Chapter::Four, include_str!("../library/interpreter.js")),
];

const TREES: (&str, &str) = ("library/trees.js", include_str!("../library/trees.js"));

/// The library's names that are not functions.
pub const CONSTANTS: [(&str, Literal); 11] = [
    ("undefined", Literal::Undefined),
    ("NaN", Literal::Number(f64::NAN)),
    ("Infinity", Literal::Number(f64::INFINITY)),
    ("math_E", Literal::Number(consts::E)),
    ("math_LN2", Literal::Number(consts::LN_2)),
    ("math_LN10", Literal::Number(consts::LN_10)),
    ("math_LOG2E", Literal::Number(consts::LOG2_E)),
    ("math_LOG10E", Literal::Number(consts::LOG10_E)),
    ("math_PI", Literal::Number(consts::PI)),
    ("math_SQRT1_2", Literal::Number(consts::FRAC_1_SQRT_2)),
    ("math_SQRT2", Literal::Number(consts::SQRT_2)),
];

/// A function of the library.
#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    /// The first chapter that has it.
    pub chapter: Chapter,
    /// The primitive that it wraps, if it wraps one.
    pub primitive: Option<Primitive>,
    file: usize,
    text: Range<usize>,
}

impl Entry {
    pub fn is_private(&self) -> bool {
        self.name.starts_with('$')
    }
}

static INDEX: LazyLock<FxHashMap<&str, Entry>> = LazyLock::new(|| {
    const KEYWORD: &str = "\nfunction ";
    let mut index = FxHashMap::with_capacity_and_hasher(128, Default::default());
    for (file, &(_, chapter, text)) in FILES.iter().enumerate() {
        let mut starts = text.match_indices(KEYWORD).map(|(start, _)| start).peekable();
        while let Some(start) = starts.next() {
            let end = starts.peek().copied().unwrap_or(text.len());
            let name = text[start + KEYWORD.len()..].split(['(', '<']).next().unwrap_or_default();
            index.insert(name, Entry { name, chapter, primitive: None, file, text: start..end });
        }
    }
    for primitive in Primitive::all() {
        if let Some(entry) = index.get_mut(primitive.describe().name) {
            entry.primitive = Some(primitive);
        }
    }
    index
});

static TREE_NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    TREES.1.lines().filter_map(|line| line.strip_prefix("type ")?.split(' ').next()).collect()
});

/// The function with this name, in any chapter.
pub fn function(name: &str) -> Option<&'static Entry> {
    INDEX.get(name)
}

/// Every name that a program in `chapter` may use, in no particular order.
pub fn names(chapter: Chapter) -> impl Iterator<Item = &'static str> {
    let visible =
        INDEX.values().filter(move |entry| entry.chapter <= chapter && !entry.is_private());
    visible.map(|entry| entry.name).chain(CONSTANTS.map(|(name, _)| name))
}

/// The part of the library that has been parsed.
#[derive(Clone, Debug, Default)]
pub struct Library {
    files: [Option<FileId>; FILES.len()],
    declarations: FxHashMap<&'static str, (BinderId, FunctionId)>,
    has_trees: bool,
}

impl Library {
    /// Parses a function and returns it, unless that has been done before.
    pub fn load(
        &mut self,
        entry: &Entry,
        ast: &mut Ast,
        sources: &mut Sources,
    ) -> Option<FunctionId> {
        if self.declarations.contains_key(entry.name) {
            return None;
        }
        let (name, _, text) = FILES[entry.file];
        let add = || sources.add(name, text.to_owned(), FileRole::Library);
        let file = *self.files[entry.file].get_or_insert_with(add);
        let span = Span { file, start: entry.text.start as u32, end: entry.text.end as u32 };
        let statements = castoff_syntax::parse(ast, sources, span).statements;
        let first = statements.expect("the library parses")[0];
        let Statement::Function(binder, function) = ast.statements[first].kind else {
            unreachable!("the text starts with `function`")
        };
        self.declarations.insert(entry.name, (binder, function));
        Some(function)
    }

    /// Parses the aliases for parse trees and returns them, once a type in `ast` has such a name.
    pub fn load_trees(&mut self, ast: &mut Ast, sources: &mut Sources) -> Option<Vec<StatementId>> {
        let names_a_tree = |ty: &Spanned<Type>| matches!(ty.kind, Type::Named(name, _) if TREE_NAMES.contains(ast.spelling(name.symbol)));
        if self.has_trees || !ast.types.values().any(names_a_tree) {
            return None;
        }
        self.has_trees = true;
        let file = sources.add(TREES.0, TREES.1.to_owned(), FileRole::Library);
        castoff_syntax::parse(ast, sources, sources.whole(file)).statements
    }

    /// The declaration of a function that has been loaded.
    pub fn declaration(&self, entry: &Entry) -> (BinderId, FunctionId) {
        self.declarations[entry.name]
    }
}
