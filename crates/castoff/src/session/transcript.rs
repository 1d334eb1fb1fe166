//! The inputs of a session as the text of one program, from which types can be inferred.
//!
//! A file declares a name once, so each declaration is given a version, and each use the version
//! that was the latest when it ran. A function sees the latest whenever it is called, so all
//! functions are written out afresh when a name is declared again.

use std::collections::HashMap;
use std::path::Path;

use castoff_source::{FileId, Sources, Span};
use castoff_syntax::ast::{Ast, Expr, Mutability, Statement, StatementId, Type};

use crate::{Analysed, Input, Module};

/// Stands on both sides of a version. It is a letter that a program is unlikely to have.
const FENCE: char = 'ǂ';
/// The name of an expression whose type is asked for.
const ANSWER: &str = "itǂǂ";

#[derive(Default)]
pub struct Transcript {
    /// The programs that the first input came after.
    outer: Vec<Input>,
    /// Whether a later input came after some, which no one program can express.
    is_interleaved: bool,
    imports: String,
    statements: String,
    /// The latest version of each name.
    versions: HashMap<String, usize>,
    /// The latest declaration of each name, in order.
    declarations: Vec<(String, Written)>,
}

/// A top-level statement.
#[derive(Clone)]
struct Written {
    span: Span,
    /// Where it declares or uses a name, in order.
    names: Vec<Span>,
    is_function: bool,
}

/// A program, and the name in it whose type is wanted.
pub struct Question {
    pub program: Input,
    name: String,
}

impl Question {
    pub fn answer(&self, analysed: &Analysed) -> Option<String> {
        let (variables, types) =
            (&analysed.checked.program.variables, &analysed.facts.report.types);
        let (_, text) = types.iter().find(|(id, _)| variables[*id].name == self.name)?;
        Some(text.split(FENCE).step_by(2).collect())
    }
}

impl Transcript {
    /// Notes the programs that the next input comes after.
    pub fn enclose(&mut self, outer: &[Input]) {
        let is_first = self.statements.is_empty() && self.imports.is_empty();
        self.is_interleaved |= !(is_first || outer.is_empty());
        self.outer.extend_from_slice(outer);
    }

    /// `program` after those that the inputs came after, if that has the same meaning.
    pub fn enclosed(&self, program: Input) -> Option<Input> {
        (!self.is_interleaved).then(|| self.outer.iter().cloned().rfold(program, Input::after))
    }

    /// Adds an input. Of one that failed, it takes only declarations of the `defined` names.
    pub fn add(&mut self, sources: &Sources, file: FileId, defined: Option<&[String]>) {
        let parsed = Parsed::new(sources, file);
        let mut statements = Vec::new();
        for &id in &parsed.statements {
            let (name, written) = (parsed.declared_by(id), parsed.written(id));
            // An old value hides whether a second declaration has run, but a function's cannot fail.
            let has_run = |defined: &[String]| {
                name.as_ref().is_some_and(|name| {
                    defined.contains(name)
                        && (written.is_function || !self.versions.contains_key(name))
                })
            };
            match parsed.ast.statements[id].kind {
                Statement::Import(..) => self.import(sources, &parsed.ast, id),
                Statement::ExportNames(..) => {}
                _ if defined.is_none_or(has_run) => statements.push((name, written)),
                _ => {}
            }
        }

        let declared: Vec<_> = statements.iter().filter_map(|(name, _)| name.clone()).collect();
        if declared.iter().any(|name| self.versions.contains_key(name)) {
            self.declarations.retain(|(name, _)| !declared.contains(name));
            let functions = self.declarations.extract_if(.., |(_, written)| written.is_function);
            statements.splice(..0, functions.map(|(name, written)| (Some(name), written)));
        }
        for (name, written) in &statements {
            if let Some(name) = name {
                *self.versions.entry(name.clone()).or_default() += 1;
                self.declarations.push((name.clone(), written.clone()));
            }
        }
        for (_, written) in &statements {
            self.statements += &self.text(sources, written);
        }
    }

    /// The program that gives a type to the input `file`, if that is one expression.
    pub fn ask(&self, sources: &Sources, file: FileId) -> Option<Question> {
        let parsed = Parsed::new(sources, file);
        let &[statement] = &parsed.statements[..] else { return None };
        let Statement::Expr(expr) = parsed.ast.statements[statement].kind else { return None };
        let text = self.text(sources, &parsed.written(statement));
        let name = match parsed.ast.exprs[expr].kind {
            Expr::Name(name) if self.declaration(parsed.ast.spelling(name)).is_some() => {
                self.latest(parsed.ast.spelling(name))
            }
            _ => ANSWER.to_owned(),
        };
        let program = format!("{}{}const {ANSWER} = {text}", self.imports, self.statements);
        Some(Question { program: Input::new("<session>", program), name })
    }

    pub fn declaration(&self, name: &str) -> Option<Span> {
        let (_, written) = self.declarations.iter().find(|(declared, _)| declared == name)?;
        Some(written.span)
    }

    /// Writes an import again, relative to the working folder instead of to its file.
    fn import(&mut self, sources: &Sources, ast: &Ast, statement: StatementId) {
        let Statement::Import(names, types, path) = &ast.statements[statement].kind else { return };
        let path = ast.exprs[*path].span;
        let folder = Path::new(&sources.file(path.file).name).with_file_name("");
        let written = sources.text(path).trim_matches(['"', '\'']);
        let path = match Module::named(written) {
            Some(_) => written.into(),
            None => Path::new(".").join(folder).join(written),
        };
        for &(exported, binder) in names {
            *self.versions.entry(ast.name_of(binder).to_owned()).or_default() += 1;
            let (exported, local) =
                (ast.spelling(exported.symbol), self.latest(ast.name_of(binder)));
            self.imports += &format!("import {{ {exported} as {local} }} from {path:?};\n");
        }
        for (exported, local) in types {
            let [exported, local] = [exported, local].map(|name| ast.spelling(name.symbol));
            let import = format!("import {{ type {exported} as {local} }} from {path:?};\n");
            if !self.imports.contains(&import) {
                self.imports += &import;
            }
        }
    }

    fn latest(&self, name: &str) -> String {
        match self.versions.get(name) {
            Some(version) => format!("{name}{FENCE}{version}{FENCE}"),
            None => name.to_owned(),
        }
    }

    /// A statement with the latest version of each name. Local names change too, but all alike.
    fn text(&self, sources: &Sources, written: &Written) -> String {
        let (mut text, mut rest) = (String::new(), written.span);
        for &name in &written.names {
            text += sources.text(Span { end: name.start, ..rest });
            text += &self.latest(sources.text(name));
            rest.start = name.end;
        }
        text + sources.text(rest) + "\n"
    }
}

/// An input that has already passed every check.
struct Parsed {
    ast: Ast,
    statements: Vec<StatementId>,
    /// Where it declares or uses a name, in order.
    names: Vec<Span>,
}

impl Parsed {
    fn new(sources: &Sources, file: FileId) -> Self {
        let mut ast = Ast::default();
        let statements = castoff_syntax::parse(&mut ast, sources, sources.whole(file)).statements;
        let uses = ast.exprs.values().filter(|expr| matches!(expr.kind, Expr::Name(_)));
        let tested = ast.types.values().filter_map(|ty| match ty.kind {
            Type::Predicate { parameter, .. } => Some(parameter.span),
            _ => None,
        });
        let binders = ast.binders.values().map(|binder| binder.name.span);
        let mut names: Vec<_> = uses.map(|expr| expr.span).chain(tested).chain(binders).collect();
        names.sort_unstable();
        names.dedup();
        Self { statements: statements.unwrap_or_default(), ast, names }
    }

    fn declared_by(&self, statement: StatementId) -> Option<String> {
        self.ast.declared_by(&[statement]).next().map(|binder| self.ast.name_of(binder).to_owned())
    }

    fn written(&self, statement: StatementId) -> Written {
        let span = match self.ast.statements[statement].kind {
            Statement::Export(declaration) => self.ast.statements[declaration].span,
            _ => self.ast.statements[statement].span,
        };
        let is_function = match *self.ast.unexported(statement) {
            Statement::Declare(Mutability::Constant, _, Some(value)) => {
                matches!(self.ast.exprs[value].kind, Expr::Lambda(_))
            }
            ref other => matches!(other, Statement::Function(..)),
        };
        let before = |offset| self.names.partition_point(|name| name.start < offset);
        Written {
            span,
            names: self.names[before(span.start)..before(span.end)].to_vec(),
            is_function,
        }
    }
}
