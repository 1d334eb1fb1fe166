//! Parses the entry file, the files round it, and all that they import.
//!
//! Each file is read once, and comes after the files that it imports, which is the order in which
//! they run. Matching imported names with exported ones is left to `names`.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use castoff_source::{Chapter, Diagnostic, FileId, FileRole, Sources, Span, Variant};
use castoff_syntax::ast::{Ast, Expr, Literal, Statement, StatementId};
use rustc_hash::FxHashMap;

use crate::builtin::advice;
use crate::{Builtin, Loader, Options, OuterScope, Standing};

/// One file of the program.
pub struct Module {
    pub file: FileId,
    pub place: Place,
    pub chapter: Chapter,
    /// The variant that it is in, which is never [`Variant::Auto`].
    pub variant: Variant,
    pub statements: Vec<StatementId>,
    /// What each of its imports names, where that could be read.
    pub imports: FxHashMap<StatementId, Imported>,
}

/// How a file comes to be in the program.
#[derive(PartialEq, Eq)]
pub enum Place {
    /// It sees no other file's names but those that it imports.
    Imported,
    Outer(Standing),
    Entry,
}

/// What an import names.
#[derive(Clone, Copy)]
pub enum Imported {
    File(FileId),
    Builtin(Builtin),
}

/// The files of the program, with the entry last, unless one is nested too deeply to have a tree.
pub fn load(
    ast: &mut Ast,
    sources: &mut Sources,
    outer: &[OuterScope],
    entry: FileId,
    options: &Options,
    loader: &dyn Loader,
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<Module>> {
    let (known, open, modules) = Default::default();
    let mut search = Search { ast, sources, options, loader, errors, known, open, modules };
    for OuterScope { file, standing } in outer {
        search.visit(*file, Place::Outer(standing.clone()), standing.chapter());
    }
    search.visit(entry, Place::Entry, options.chapter);
    search.modules.into_iter().collect()
}

struct Search<'a> {
    ast: &'a mut Ast,
    sources: &'a mut Sources,
    options: &'a Options,
    loader: &'a dyn Loader,
    errors: &'a mut Vec<Diagnostic>,
    known: FxHashMap<PathBuf, FileId>,
    /// The chain of imports from the entry to the current file.
    open: Vec<FileId>,
    modules: Vec<Option<Module>>,
}

impl Search<'_> {
    fn visit(&mut self, file: FileId, place: Place, chapter: Chapter) {
        let parsed = castoff_syntax::parse(self.ast, self.sources, self.sources.whole(file));
        self.errors.extend(parsed.errors);
        let Some(statements) = parsed.statements else { return self.modules.push(None) };
        let variant = self.options.variant;
        let variant =
            castoff_syntax::enforce_rules(self.ast, &statements, chapter, variant, self.errors);
        self.open.push(file);
        let mut imports = FxHashMap::default();
        for &statement in &statements {
            if let Statement::Import(.., path) = self.ast.statements[statement].kind
                && let Expr::Literal(Literal::String(units)) = &self.ast.exprs[path].kind
            {
                let (written, span) =
                    (String::from_utf16_lossy(units), self.ast.statements[statement].span);
                imports.extend(
                    self.import(&written, span, chapter).map(|imported| (statement, imported)),
                );
            }
        }
        self.open.pop();
        self.modules.push(Some(Module { file, place, chapter, variant, statements, imports }));
    }

    /// The file that is imported is in the `chapter` of the first that imports it.
    fn import(&mut self, written: &str, span: Span, chapter: Chapter) -> Option<Imported> {
        if !written.starts_with(['.', '/']) {
            if let Some(module) = Builtin::named(written) {
                return Some(Imported::Builtin(module));
            }
            let error =
                Diagnostic::error(span, format!("the module \"{written}\" is not available"));
            self.errors.push(error.with_help(advice::for_module(written)));
            return None;
        }
        let importer = PathBuf::from(&self.sources.file(span.file).name);
        if self.known.is_empty() {
            // The entry's own identity is only sought once it proves to have an import.
            self.known
                .extend(self.loader.identify(&importer).map(|identity| (identity, span.file)));
        }
        let path = normalised(&importer.parent().unwrap_or(Path::new("")).join(written));
        let file = self.file_at(&path, span, chapter).unwrap_or_else(|error| {
            let reason = match error.kind() {
                ErrorKind::NotFound => "there is no such file".to_owned(),
                _ => error.to_string(),
            };
            let message = format!("cannot import `{}`: {reason}", path.display());
            self.errors.push(Diagnostic::error(span, message));
            None
        });
        file.map(Imported::File)
    }

    fn file_at(&mut self, path: &Path, span: Span, chapter: Chapter) -> io::Result<Option<FileId>> {
        let with_suffix = path.with_added_extension("js");
        let (path, identity) = match self.loader.identify(path) {
            Ok(identity) => (path, identity),
            Err(error) => (&*with_suffix, self.loader.identify(&with_suffix).or(Err(error))?),
        };
        if let Some(&file) = self.known.get(&identity) {
            let Some(start) = self.open.iter().position(|&open| open == file) else {
                return Ok(Some(file));
            };
            let cycle = self.open[start..].iter().chain([&file]);
            let names: Vec<&str> = cycle.map(|&file| &*self.sources.file(file).name).collect();
            let error = Diagnostic::error(
                span,
                format!("the imports form a cycle: {}", names.join(" -> ")),
            );
            self.errors.push(error.with_help("move what the files share into a file of its own"));
            return Ok(None);
        }
        let name = path.display().to_string();
        let bytes = self.loader.read(&identity)?;
        let file = match self.sources.add_bytes(&name, &bytes, FileRole::Imported) {
            Ok(file) => file,
            Err(error) => {
                self.errors.push(Diagnostic { span: Some(span), ..error });
                return Ok(None);
            }
        };
        self.known.insert(identity, file);
        self.visit(file, Place::Imported, chapter);
        Ok(Some(file))
    }
}

/// The path without `.`, and without each `..` that cancels a folder, as in a URL.
fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            other => result.push(other),
        }
    }
    result
}
