//! Imports, names, success typing and cast insertion: from files to a core [`Program`].
//!
//! Each pass reports all that it can, and the next runs even on a tree with syntax errors, so one
//! run shows every error. Nothing here knows of the analyses that remove casts.

mod builtin;
mod early;
mod examined;
mod imports;
mod library;
mod loader;
mod lower;
mod mistakes;
mod names;
mod removable;
mod scope;
mod suggest;
mod typing;

use castoff_core::{GlobalSlot, Literal, Program, Strings, World};
use castoff_source::{Chapter, Diagnostic, FileId, Sources, Span, Variant};
use castoff_syntax::ast::{self, Ast};

pub use builtin::advice::{advise_on_calls, for_call_of as advice_for_call};
pub use builtin::{Builtin, function_text};
pub use examined::{Examined, Predeclared, examine};
pub use library::calls::{LibraryCall, LibraryFunction, library_calls};
pub use loader::{FileLoader, Loader, MemoryLoader};
pub use mistakes::mistakes;
pub use names::is_about_a_use;
pub use removable::{
    AnnotationGroup, Untyped, removable_annotations, without_annotations, without_types,
};
pub use scope::{OuterScope, Standing};
pub use typing::clashes_with_imports;

use crate::imports::Module;
use crate::library::Library;
use crate::lower::{Depth, Slots};
use crate::names::Names;
use crate::typing::Typing;

/// Errors past this many are counted and not shown.
const MAX_ERRORS: usize = 500;

/// The language that a program is checked against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The chapter.
    pub chapter: Chapter,
    /// The variant.
    pub variant: Variant,
    /// What becomes of annotations.
    pub annotations: Annotations,
}

/// What becomes of annotations once they have been checked statically.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Annotations {
    /// Casts enforce them.
    #[default]
    Enforce,
    /// They are dropped, as js-slang drops them.
    Erase,
}

/// The whole program whose entry is the file `entry`, or every error in it.
///
/// Imported files, and the parts of the library that are needed, are added to `sources`. An import
/// is relative to the name of the file that holds it.
pub fn check(
    sources: &mut Sources,
    entry: FileId,
    options: &Options,
    loader: &dyn Loader,
) -> Result<Program, Vec<Diagnostic>> {
    TopLevel::default().check(sources, entry, options, loader)
}

/// One input at a prompt, as a [`World::Open`] program, with the top level that the next input sees.
///
/// All the inputs of a session must be files of the same `sources`.
pub fn check_input(
    sources: &mut Sources,
    input: FileId,
    options: &Options,
    loader: &dyn Loader,
    earlier: &TopLevel,
) -> Result<(Program, TopLevel), Vec<Diagnostic>> {
    earlier.clone().check_input(sources, input, options, loader)
}

/// The files that `entry` imports, directly or not, in the order in which they run. They are added
/// to `sources`.
pub fn imported_files(
    sources: &mut Sources,
    entry: FileId,
    options: &Options,
    loader: &dyn Loader,
) -> Result<Vec<FileId>, Vec<Diagnostic>> {
    let (mut ast, mut errors) = (Ast::default(), Vec::new());
    let modules = imports::load(&mut ast, sources, &[], entry, options, loader, &mut errors);
    let files = modules.ok_or(errors)?.into_iter().map(|module| module.file);
    Ok(files.filter(|&file| file != entry).collect())
}

/// Every name that the library of `chapter` declares, in order.
pub fn library_names(chapter: Chapter) -> Vec<&'static str> {
    let mut names: Vec<_> = library::names(chapter).collect();
    names.sort_unstable();
    names
}

/// What the inputs at a prompt have declared so far. The default is the empty session.
#[derive(Clone, Debug, Default)]
pub struct TopLevel {
    ast: Ast,
    names: Names,
    library: Library,
    typing: Typing,
    slots: Slots,
    /// Whether any file has had types. Later inputs must then respect them.
    is_typed: bool,
    is_deep: bool,
    /// The files that run before the next one that is checked, the outermost first.
    outer: Vec<OuterScope>,
}

impl TopLevel {
    /// Declares every name of a module, outside all that programs declare.
    pub fn use_module(&mut self, module: Builtin) {
        self.names.used.retain(|&earlier| earlier != module);
        self.names.used.push(module);
    }

    /// Makes the casts that enforce annotations check whole values.
    pub fn enforce_deeply(&mut self) {
        self.is_deep = true;
    }

    /// Whether [`Self::enforce_deeply`] has been called.
    pub fn is_deep(&self) -> bool {
        self.is_deep
    }

    /// Puts a file round the next one that is checked, and inside all that has been declared.
    pub fn enclose(&mut self, scope: OuterScope) {
        self.outer.push(scope);
    }

    /// The modules whose names need no import, the outermost first.
    pub fn used_modules(&self) -> &[Builtin] {
        &self.names.used
    }

    /// As [`check`], with the modules that have been used and the files that enclose it.
    pub fn check(
        mut self,
        sources: &mut Sources,
        entry: FileId,
        options: &Options,
        loader: &dyn Loader,
    ) -> Result<Program, Vec<Diagnostic>> {
        self.extend(sources, entry, options, loader, World::Closed)
    }

    /// As [`check_input`], after the inputs of this top level.
    pub fn check_input(
        mut self,
        sources: &mut Sources,
        input: FileId,
        options: &Options,
        loader: &dyn Loader,
    ) -> Result<(Program, Self), Vec<Diagnostic>> {
        let program = self.extend(sources, input, options, loader, World::Open)?;
        Ok((program, self))
    }

    /// Each name that is in scope, in no particular order, and its slot unless it is a module's.
    pub fn names(&self) -> impl Iterator<Item = (&str, Option<GlobalSlot>)> {
        let declared = self.names.top_level.iter().map(|(&symbol, binding)| {
            (self.ast.spelling(symbol), self.slots.taken.get(&binding.binder).copied())
        });
        let used = self.names.used.iter().flat_map(|module| module.names());
        declared.chain(used.map(|name| (name, None)))
    }

    /// How many slots are in use, which is also the first free one.
    pub fn slot_count(&self) -> usize {
        self.slots.count
    }

    fn extend(
        &mut self,
        sources: &mut Sources,
        entry: FileId,
        options: &Options,
        loader: &dyn Loader,
        world: World,
    ) -> Result<Program, Vec<Diagnostic>> {
        let (modules, errors) = self.examine(sources, entry, options, loader);
        if !errors.is_empty() {
            return Err(errors);
        }
        let mut program = self.lower(sources, &modules, options, world);
        early::mark(&mut program);
        debug_assert_eq!(program.verify(), Ok(()));
        Ok(program)
    }

    /// The program of files that have been examined.
    fn lower(
        &mut self,
        sources: &Sources,
        modules: &[Module],
        options: &Options,
        world: World,
    ) -> Program {
        let Self { ast, names, library, typing, slots, is_typed, is_deep, .. } = self;
        let resolved = Resolved { ast, sources, names, library, chapter: options.chapter };
        let enforced = (*is_typed && options.annotations == Annotations::Enforce).then_some(typing);
        let is_deep = *is_deep && options.annotations == Annotations::Enforce;
        let depth = if is_deep { Depth::Whole } else { Depth::Outermost };
        lower::lower(resolved, modules, enforced, depth, world, slots)
    }

    /// Makes every static check. Returns the files, with the entry last, and the errors in order.
    fn examine(
        &mut self,
        sources: &mut Sources,
        entry: FileId,
        options: &Options,
        loader: &dyn Loader,
    ) -> (Vec<Module>, Vec<Diagnostic>) {
        let (mut errors, mut found) = (Vec::new(), Vec::new());
        let outer = std::mem::take(&mut self.outer);
        let Some(mut modules) =
            imports::load(&mut self.ast, sources, &outer, entry, options, loader, &mut errors)
        else {
            return (Vec::new(), in_order(errors));
        };
        let input = modules.last_mut().expect("a program has an entry file");
        if self.is_typed && options.variant == Variant::Auto {
            input.variant = Variant::Typed;
        }
        self.inherit_slots(&input.statements);
        self.is_typed |= modules.iter().any(|module| module.variant != Variant::Default);
        names::resolve(&self.ast, &modules, &mut self.names, &mut found);
        let chapters = modules.iter().map(|module| module.chapter);
        self.load_library(sources, chapters.fold(options.chapter, Chapter::max));
        let Self { ast, names, library, typing, .. } = self;
        let resolved = Resolved { ast, sources, names, library, chapter: options.chapter };
        let warnings = typing.check(resolved, &modules, &mut found);
        sources.set_warnings(warnings);
        let twice = std::mem::take(&mut names.declared_twice);
        found.retain(|error| {
            let is_twice = error.span.is_some_and(|span| twice.contains(&span));
            !ast.damage.may_cause(error) || is_twice && is_plain(error, &errors, sources)
        });
        errors.append(&mut found);
        (modules, in_order(errors))
    }

    /// Gives a name that is declared again its old slot, so that earlier functions see the new value.
    /// A constant gets a new one if an earlier function could assign to the old.
    fn inherit_slots(&mut self, input: &[ast::StatementId]) {
        for &statement in input {
            let (binder, is_variable) = match *self.ast.unexported(statement) {
                ast::Statement::Declare(ast::Mutability::Variable, binder, _) => (binder, true),
                ast::Statement::Declare(_, binder, _) | ast::Statement::Function(binder, _) => {
                    (binder, false)
                }
                _ => continue,
            };
            let earlier = self.names.top_level.get(&self.ast.binders[binder].name.symbol);
            let Some(earlier) = earlier.filter(|earlier| earlier.is_replaceable()) else {
                continue;
            };
            if self.names.assigned_by_functions.contains(earlier.binder) {
                if !is_variable {
                    continue;
                }
                self.names.assigned_by_functions.insert(binder);
            }
            self.slots.taken.insert(binder, self.slots.taken[&earlier.binder]);
        }
    }

    /// Parses the library functions that the program needs, and in a typed one their types as well.
    fn load_library(&mut self, sources: &mut Sources, chapter: Chapter) {
        let inlined = std::mem::take(&mut self.names.inlined);
        if self.is_typed {
            self.names.needed.extend(inlined);
        }
        while let Some(entry) = self.names.needed.pop() {
            if let Some(definition) = self.library.load(entry, &mut self.ast, sources) {
                names::resolve_library(&self.ast, entry, definition, &mut self.names);
            }
            if entry.name == builtin::POSTPONE {
                self.library.postpones = true;
                self.names.needed.push(builtin::finish());
            }
        }
        if self.is_typed
            && (self.names.imports_a_module || !self.names.used.is_empty())
            && let Some(aliases) =
                self.library.load_aliases(&builtin::TYPES, &mut self.ast, sources)
        {
            self.typing.declare_in_library(&self.ast, &aliases);
        }
        if self.is_typed
            && chapter == Chapter::Four
            && let Some(aliases) = self.library.load_trees(&mut self.ast, sources)
        {
            self.typing.declare_trees(&self.ast, &aliases);
        }
    }
}

/// A program whose names are resolved: what typing and lowering read.
#[derive(Clone, Copy)]
struct Resolved<'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    names: &'a Names,
    library: &'a Library,
    chapter: Chapter,
}

fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by(|left, right| (left.span, &left.message).cmp(&(right.span, &right.message)));
    errors.dedup_by(|left, right| (left.span, &left.message) == (right.span, &right.message));
    if errors.len() > MAX_ERRORS {
        let left_out = errors.len() - MAX_ERRORS;
        errors.truncate(MAX_ERRORS);
        errors.push(Diagnostic::error(None, format!("there are {left_out} more errors")));
    }
    errors
}

/// A constant of the syntax tree as one of the core language.
fn constant(literal: &ast::Literal, strings: &mut Strings) -> Literal {
    match literal {
        ast::Literal::Null => Literal::Null,
        ast::Literal::Boolean(value) => Literal::Boolean(*value),
        ast::Literal::Number(value) => Literal::Number(*value),
        ast::Literal::String(units) => Literal::String(strings.intern(units)),
    }
}

/// Whether a name is declared twice whichever brace is missing or spare: the two declarations are
/// indented alike, and the text is sound as far as that.
fn is_plain(twice: &Diagnostic, syntax_errors: &[Diagnostic], sources: &Sources) -> bool {
    let (Some(second), [first]) = (twice.span, &twice.labels[..]) else { return false };
    let indentation = |span: Span| {
        let before = &sources.file(span.file).text()[..span.start as usize];
        let line = before.rsplit('\n').next().unwrap_or_default();
        line.len() - line.trim_start().len()
    };
    let mut places = syntax_errors.iter().filter_map(|error| error.span);
    indentation(first.span) == indentation(second)
        && places.all(|place| place.file != second.file || place.start >= second.end)
}
