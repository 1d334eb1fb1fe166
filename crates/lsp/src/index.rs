//! Every name in the user's files: where it is declared, where it can be seen, and where it is used.
//!
//! The compiler has resolved the names in expressions. Those in imports, exports and types are
//! matched here, and so is each word of a statement that does not parse, by what is in scope there.
//!
//! A name's *target* is what it stands for, and its *origin* is the name that it must be spelt like.
//! They differ after an `as`: with `import { area as size }`, a use of `size` has the function `area`
//! for its target, and the `size` of the import for its origin. A name that the library or a module
//! has spelt has no origin.

use std::collections::BTreeMap;

use castoff_check::{Examined, Predeclared};
use castoff_source::{FileId, Sources, Span};
use castoff_syntax::Node;
use castoff_syntax::ast::{
    BinderId, Body, Expr, FunctionId, Member, Mutability, Name, Statement, StatementId, Type,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::snapshot::holds;

/// Where the scope of a top-level name ends, which no other scope can.
const BEYOND: u32 = u32::MAX;

/// What a name stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// What is declared with the name at this span.
    Declared(Span),
    Predeclared(Predeclared),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Function(FunctionId),
    Constant,
    Variable,
    Parameter,
    Import,
    Alias,
    TypeParameter,
    ImportedType,
}

/// Values and types have names of their own, so one name can be both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    Values,
    Types,
}

impl Kind {
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Alias | Self::TypeParameter | Self::ImportedType => Namespace::Types,
            _ => Namespace::Values,
        }
    }

    pub fn is_import(self) -> bool {
        matches!(self, Self::Import | Self::ImportedType)
    }

    pub fn is_parameter(self) -> bool {
        matches!(self, Self::Parameter | Self::TypeParameter)
    }
}

pub struct Declaration {
    /// The name.
    pub span: Span,
    pub kind: Kind,
    /// The whole statement or parameter.
    pub extent: Span,
    /// Where the name can be used.
    pub scope: Span,
    /// Itself, or for an import what that brings.
    pub target: Target,
    pub origin: Option<Span>,
}

/// What a file offers under one name.
#[derive(Clone)]
pub struct Export {
    pub target: Target,
    pub origin: Option<Span>,
}

impl Declaration {
    pub fn is_top_level(&self) -> bool {
        self.scope.end == BEYOND
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declares,
    Reads,
    Writes,
    /// It is the `a` of `{ a }`, and so names a field too.
    Shorthand,
    /// It stands in an import.
    Imports,
}

pub struct Occurrence {
    pub span: Span,
    pub target: Target,
    pub origin: Option<Span>,
    pub role: Role,
}

#[derive(Default)]
pub struct Index {
    /// Each comes after those of the scopes round it.
    pub declarations: Vec<Declaration>,
    /// In the order of the text.
    pub occurrences: Vec<Occurrence>,
    /// The statements and values that do not parse.
    pub broken: Vec<Span>,
    /// What each file exports, by name.
    pub exports: BTreeMap<(FileId, Namespace, String), Export>,
    /// The files whose top-level names the document sees.
    outer: Vec<FileId>,
    by_name: FxHashMap<(FileId, String), Vec<usize>>,
    by_span: FxHashMap<Span, usize>,
}

impl Index {
    pub fn of(examined: &Examined, sources: &Sources, outer: &[FileId]) -> Self {
        let (index, roles) =
            (Index { outer: outer.to_vec(), ..Index::default() }, FxHashMap::default());
        let mut walk = Walk { examined, sources, index, roles };
        for (file, statements) in examined.files() {
            walk.block(statements, Span { file, start: 0, end: BEYOND });
        }
        let mut index = walk.index;
        // Of two at one place, the first knows more.
        index.occurrences.sort_by_key(|occurrence| occurrence.span);
        index.occurrences.dedup_by_key(|occurrence| occurrence.span);
        index
    }

    /// The name that a cursor is in, or just after.
    pub fn at(&self, cursor: Span) -> Option<&Occurrence> {
        let started =
            |it: &Occurrence| (it.span.file, it.span.start) <= (cursor.file, cursor.start);
        let last = self.occurrences[..self.occurrences.partition_point(started)].last()?;
        holds(last.span, cursor).then_some(last)
    }

    /// Which of the declarations `target` is.
    pub fn number(&self, target: &Target) -> Option<usize> {
        self.by_span.get(&key(target).ok()?).copied()
    }

    pub fn declaration(&self, target: &Target) -> Option<&Declaration> {
        Some(&self.declarations[self.number(target)?])
    }

    /// The innermost declaration of a value that has this name at `place`.
    pub fn lookup(&self, name: &str, place: Span) -> Option<&Declaration> {
        self.lookup_in(Namespace::Values, name, place)
    }

    pub fn lookup_in(&self, namespace: Namespace, name: &str, place: Span) -> Option<&Declaration> {
        let outside =
            self.outer.iter().rev().map(|&file| Span { file, start: BEYOND, end: BEYOND });
        let mut all = [place].into_iter().chain(outside).flat_map(|place| self.named(name, place));
        all.find(|it| it.kind.namespace() == namespace)
    }

    fn named(&self, name: &str, place: Span) -> impl Iterator<Item = &Declaration> {
        let all = self.by_name.get(&(place.file, name.to_owned())).into_iter().flatten();
        all.rev().map(|&at| &self.declarations[at]).filter(move |it| holds(it.scope, place))
    }

    /// The local names and the imports of a file that nothing in it uses.
    pub fn unused(&self, file: FileId) -> impl Iterator<Item = &Declaration> {
        let uses = self.occurrences.iter().filter(|it| it.span.file == file);
        let uses = uses.filter(|it| !matches!(it.role, Role::Declares | Role::Imports));
        let used: FxHashSet<_> = uses.map(|it| key(&it.target)).collect();
        self.declarations.iter().filter(move |it| {
            let counts = it.kind.is_import() || !it.is_top_level() && !it.kind.is_parameter();
            it.span.file == file && counts && !used.contains(&key(&it.target))
        })
    }
}

fn key(target: &Target) -> Result<Span, &'static str> {
    match target {
        Target::Declared(span) => Ok(*span),
        Target::Predeclared(it) => Err(it.name),
    }
}

struct Walk<'a> {
    examined: &'a Examined,
    sources: &'a Sources,
    index: Index,
    /// The names that their parents have shown to be more than read.
    roles: FxHashMap<Span, Role>,
}

impl Walk<'_> {
    fn occurs(&mut self, span: Span, target: Target, origin: Option<Span>, role: Role) {
        self.index.occurrences.push(Occurrence { span, target, origin, role });
    }

    fn declare(&mut self, declaration: Declaration) {
        let (span, at) = (declaration.span, self.index.declarations.len());
        let role = if declaration.kind.is_import() { Role::Imports } else { Role::Declares };
        self.occurs(span, declaration.target.clone(), declaration.origin, role);
        self.index
            .by_name
            .entry((span.file, self.sources.text(span).to_owned()))
            .or_default()
            .push(at);
        self.index.by_span.insert(span, at);
        self.index.declarations.push(declaration);
    }

    fn bind(&mut self, binder: BinderId, kind: Kind, extent: Span, scope: Span) {
        let span = self.examined.ast.binders[binder].name.span;
        self.introduce(span, kind, extent, scope);
    }

    /// Declares a name that stands for itself.
    fn introduce(&mut self, span: Span, kind: Kind, extent: Span, scope: Span) {
        let (target, origin) = (Target::Declared(span), Some(span));
        self.declare(Declaration { span, kind, extent, scope, target, origin });
    }

    /// A word that means whatever has its name there.
    fn mentions(&mut self, namespace: Namespace, span: Span) -> Option<Export> {
        let declaration = self.index.lookup_in(namespace, self.sources.text(span), span)?;
        let (target, origin) = (declaration.target.clone(), declaration.origin);
        self.occurs(span, target.clone(), origin, Role::Reads);
        Some(Export { target, origin })
    }

    fn block(&mut self, statements: &[StatementId], scope: Span) {
        let ast = &self.examined.ast;
        for &id in statements {
            let extent = ast.statements[id].span;
            match *ast.unexported(id) {
                Statement::Function(name, function) => {
                    self.bind(name, Kind::Function(function), extent, scope)
                }
                Statement::Declare(Mutability::Variable, name, _) => {
                    self.bind(name, Kind::Variable, extent, scope)
                }
                Statement::Declare(Mutability::Constant, name, value) => {
                    let kind = match value.map(|value| &ast.exprs[value].kind) {
                        Some(&Expr::Lambda(function)) => Kind::Function(function),
                        _ => Kind::Constant,
                    };
                    self.bind(name, kind, extent, scope);
                }
                Statement::Alias(name, ..) => self.introduce(name.span, Kind::Alias, extent, scope),
                Statement::Import(..) => self.import(id, scope),
                _ => {}
            }
        }
        statements.iter().for_each(|&id| self.node(Node::Statement(id)));
    }

    fn import(&mut self, id: StatementId, scope: Span) {
        let (examined, statement) = (self.examined, &self.examined.ast.statements[id]);
        let Statement::Import(values, types, _) = &statement.kind else { return };
        let offered = examined.imported_module(id).map(Predeclared::in_module).unwrap_or_default();
        let values = values.iter().map(|it| (Kind::Import, it.0, examined.ast.binders[it.1].name));
        let types = types.iter().map(|it| (Kind::ImportedType, it.0, it.1));
        for (kind, exported, Name { span, .. }) in values.chain(types) {
            let name = self.sources.text(exported.span);
            let export = match examined.imported_file(id) {
                Some(file) => {
                    self.index.exports.get(&(file, kind.namespace(), name.to_owned())).cloned()
                }
                None => offered
                    .iter()
                    .find(|it| it.name == name)
                    .map(|it| Export { target: Target::Predeclared(it.clone()), origin: None }),
            };
            let Export { target, origin } =
                export.unwrap_or(Export { target: Target::Declared(span), origin: None });
            self.occurs(exported.span, target.clone(), origin, Role::Imports);
            let origin = if span == exported.span { origin } else { Some(span) };
            self.declare(Declaration { span, kind, extent: statement.span, scope, target, origin });
        }
    }

    /// Records that a file offers what it calls `local` under the name `exported`.
    fn export(&mut self, namespace: Namespace, local: Span, exported: Span) {
        let Some(mut export) = self.mentions(namespace, local) else { return };
        if exported != local {
            export.origin = Some(exported);
            self.occurs(exported, export.target.clone(), export.origin, Role::Reads);
        }
        let name = self.sources.text(exported).to_owned();
        self.index.exports.insert((exported.file, namespace, name), export);
    }

    fn exports(&mut self, id: StatementId) {
        let ast = &self.examined.ast;
        let values = match ast.statements[id].kind {
            Statement::ExportNames(ref values, _) => values.clone(),
            _ => ast
                .declared_by(&[id])
                .map(|it| (ast.binders[it].name, ast.binders[it].name))
                .collect(),
        };
        for (local, exported) in values {
            self.export(Namespace::Values, local.span, exported.span);
        }
        for (local, exported) in ast.exported_types(id) {
            self.export(Namespace::Types, local.span, exported.span);
        }
    }

    fn type_parameters(&mut self, names: &[Name], scope: Span) {
        for name in names {
            self.introduce(name.span, Kind::TypeParameter, name.span, scope);
        }
    }

    fn node(&mut self, node: Node) {
        let (ast, sources) = (&self.examined.ast, self.sources);
        let span = ast.span(node);
        match node {
            Node::Statement(id) => match ast.statements[id].kind {
                Statement::Block(ref body) => return self.block(body, span),
                Statement::For { start, test, update, body } => {
                    self.block(start.as_slice(), span);
                    test.into_iter().chain(update).for_each(|part| self.node(Node::Expr(part)));
                    return self.node(Node::Statement(body));
                }
                Statement::Export(_) | Statement::ExportNames(..) => self.exports(id),
                Statement::Alias(_, ref parameters, _) => self.type_parameters(parameters, span),
                _ => {}
            },
            Node::Function(id) => {
                let function = &ast.functions[id];
                self.type_parameters(&function.type_parameters.names, span);
                for parameter in &function.parameters {
                    let binder = ast.binders[parameter.binder];
                    self.bind(parameter.binder, Kind::Parameter, binder.name.span, span);
                    binder.annotation.into_iter().for_each(|it| self.node(Node::Type(it.ty)));
                }
                if let Some(result) = function.result {
                    if let Type::Predicate { parameter, .. } = ast.types[result.ty].kind {
                        self.mentions(Namespace::Values, parameter.span);
                    }
                    self.node(Node::Type(result.ty));
                }
                return match function.body {
                    Body::Expr(value) => self.node(Node::Expr(value)),
                    Body::Block(ref body) => self.block(body, span),
                };
            }
            Node::Type(id) => match &ast.types[id].kind {
                Type::Named(name, _) => _ = self.mentions(Namespace::Types, name.span),
                Type::Generic(parameters, _) => self.type_parameters(parameters, span),
                _ => {}
            },
            Node::Expr(id) => match ast.exprs[id].kind {
                Expr::Name(_) => {
                    let declared =
                        self.examined.declaration(id).map(|it| ast.binders[it].name.span);
                    let target = declared.map(Target::Declared);
                    let target =
                        target.or_else(|| self.examined.predeclared(id).map(Target::Predeclared));
                    let role = self.roles.remove(&span).unwrap_or(Role::Reads);
                    // Only an import stands between a name and its target, and only at the top level.
                    let local = target.as_ref().and_then(|it| self.index.declaration(it));
                    let origin = match local.filter(|it| !it.is_top_level()) {
                        Some(local) => local.origin,
                        None => {
                            self.index.lookup(sources.text(span), span).and_then(|it| it.origin)
                        }
                    };
                    target.into_iter().for_each(|target| self.occurs(span, target, origin, role));
                }
                Expr::Assign(target, _) => {
                    _ = self.roles.insert(ast.exprs[target].span, Role::Writes)
                }
                Expr::Record(ref members) => {
                    for member in members {
                        if let Member::Named(name, _) = member {
                            self.roles.insert(name.span, Role::Shorthand);
                        }
                    }
                }
                Expr::Broken(ref blocks) => self.broken(span, blocks),
                _ => {}
            },
        }
        ast.for_each_child(node, |child| self.node(child));
    }

    /// Takes each word outside the `blocks` of a broken statement for a name, unless it is a field.
    fn broken(&mut self, span: Span, blocks: &[StatementId]) {
        self.index.broken.push(span);
        let blocks: Vec<Span> =
            blocks.iter().map(|&it| self.examined.ast.statements[it].span).collect();
        let starts = [span.start].into_iter().chain(blocks.iter().map(|block| block.end));
        for (start, end) in starts.zip(blocks.iter().map(|block| block.start).chain([span.end])) {
            let mut previous = "";
            for token in castoff_syntax::token_spans(
                self.sources,
                Span { start, end: end.max(start), ..span },
            ) {
                if std::mem::replace(&mut previous, self.sources.text(token)) != "." {
                    self.mentions(Namespace::Values, token)
                        .or_else(|| self.mentions(Namespace::Types, token));
                }
            }
        }
    }
}
