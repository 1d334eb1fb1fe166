//! Finds the declaration of each name that a program uses.
//!
//! A name is in scope in the whole of its block. Whether its declaration has run by the time of a
//! use is left to `early`.

mod exports;

use castoff_core::{Literal, Primitive};
use castoff_source::{Chapter, Diagnostic, Span};
use castoff_syntax::ast::{
    Ast, BinaryOperator, BinderId, Body, Expr, ExprId, FunctionId, Mutability, Name, Spanned,
    Statement, StatementId, Symbol,
};
use castoff_syntax::{Node, instead_of_field};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtin::advice;
use crate::imports::{Module, Place};
use crate::library::{self, Definition, Entry};
use crate::{Builtin, Standing, suggest};

/// The most arguments for which `list(...)` is written out as pairs.
const LONGEST_INLINE_LIST: usize = 64;

/// How much deeper such lists may make the tree, when they nest.
const DEEPEST_INLINE_LISTS: usize = 1024;

/// What a name stands for.
#[derive(Clone, Copy, Debug, Default)]
pub enum Meaning {
    /// Nothing, which has been reported, or what a statement with a syntax error may declare.
    #[default]
    Unknown,
    Declared(BinderId),
    /// A constant of the library.
    Constant(Literal),
    /// `__PROGRAM__`, the text of the entry file.
    ProgramText,
    /// A declaration of the library or of a built-in module.
    Library(&'static Entry),
}

/// A call that needs no function.
#[derive(Clone, Copy, Debug)]
pub enum Inline {
    Primitive(Primitive),
    List,
}

/// What resolution has found out.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub meanings: SecondaryMap<ExprId, Meaning>,
    pub inline_calls: SecondaryMap<ExprId, Option<Inline>>,
    /// The function that each constant is initialised with, or that each declaration names.
    pub functions: SecondaryMap<BinderId, Option<FunctionId>>,
    /// The variables of `for` loops that a function in the loop's body mentions.
    pub captured_counters: EntitySet<BinderId>,
    /// The variables that are assigned inside a function.
    pub assigned_by_functions: EntitySet<BinderId>,
    /// Each `f<T>(x)`, which has been parsed as two comparisons, and reported.
    pub misread: EntitySet<ExprId>,
    /// Where a name is declared for the second time in its scope.
    pub declared_twice: FxHashSet<Span>,
    /// The declarations that have a rival in their scope. A use of the name may mean either.
    pub ambiguous: EntitySet<BinderId>,
    /// The library functions that are needed as values, and have not been loaded yet.
    pub needed: Vec<&'static Entry>,
    /// The library functions whose calls are inline, so that only their types can matter.
    pub inlined: Vec<&'static Entry>,
    /// What each name that is imported from a built-in module stands for.
    pub imported: FxHashMap<BinderId, &'static Entry>,
    /// Whether anything is imported from a built-in module, if only a type.
    pub imports_a_module: bool,
    /// The modules whose names need no import. A later one hides an earlier.
    pub used: Vec<Builtin>,
    /// The top-level names of the file that was resolved last, and of the inputs before it.
    pub top_level: FxHashMap<Symbol, Binding>,
}

impl Names {
    /// The user's function that `expr` always stands for, if it is the name of one.
    pub fn function_named(&self, expr: ExprId) -> Option<FunctionId> {
        let Meaning::Declared(binder) = self.meanings[expr] else { return None };
        self.functions[binder]
    }
}

/// How a name was declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Constant,
    Variable,
    Parameter,
    Import,
    /// The variable of a `for` loop, as its body sees it from within this many functions.
    Counter(u32),
}

/// A name in scope.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    /// Its declaration, which for an import is in the other file.
    pub binder: BinderId,
    pub role: Role,
    /// The name where this scope declares it.
    span: Span,
    /// How many scopes enclose it. Names from earlier inputs have none.
    depth: u32,
    owner: Owner,
}

/// Which kind of file has declared a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owner {
    Program,
    Outer,
    Pool,
}

impl Binding {
    /// Whether a later input that declares the name again replaces this, and does not just hide it.
    pub fn is_replaceable(&self) -> bool {
        self.role != Role::Import && self.owner == Owner::Program
    }
}

const UNDECLARED: &str = "` is not declared";
const CONSTANT_ASSIGNED: &str = "cannot assign to the constant";

/// Whether an error is of a kind that JavaScript would find only by running the program.
pub fn is_about_a_use(error: &Diagnostic) -> bool {
    error.message.ends_with(UNDECLARED) || error.message.starts_with(CONSTANT_ASSIGNED)
}

/// Resolves the names of a program's files, which come in the order of their imports.
pub fn resolve(ast: &Ast, modules: &[Module], names: &mut Names, errors: &mut Vec<Diagnostic>) {
    let mut exports = FxHashMap::default();
    let mut outside = std::mem::take(&mut names.top_level);
    for module in modules {
        let mut resolver = Resolver::new(ast, Some(module.chapter), names, errors);
        if let Place::Outer(standing) = &module.place {
            resolver.standing = Some(standing);
        }
        if module.place == Place::Imported {
            exports.insert(module.file, resolver.module(module, &exports));
            continue;
        }
        outside.values_mut().for_each(|binding| binding.depth = 0);
        let is_unseen = |symbol: &Symbol, binding: &mut Binding| {
            binding.owner == Owner::Pool && !resolver.sees_in_pool(ast.spelling(*symbol))
        };
        let unseen: Vec<_> = outside.extract_if(is_unseen).collect();
        resolver.scope = outside;
        exports.insert(module.file, resolver.module(module, &exports));
        outside = resolver.scope;
        for (symbol, binding) in unseen {
            outside.entry(symbol).or_insert(binding);
        }
    }
    names.top_level = outside;
}

/// Resolves the names in a declaration of the library, which sees no name of the user's.
pub fn resolve_library(ast: &Ast, entry: &Entry, definition: Definition, names: &mut Names) {
    let mut errors = Vec::new();
    let mut resolver = Resolver::new(ast, None, names, &mut errors);
    resolver.home = Builtin::at(entry.file.path);
    resolver.node(match definition {
        Definition::Function(function) => Node::Function(function),
        Definition::Value(value) => Node::Expr(value),
    });
    debug_assert_eq!(errors, []);
}

struct Resolver<'a> {
    ast: &'a Ast,
    /// The user's chapter, or none in the library.
    chapter: Option<Chapter>,
    /// The built-in module that is being resolved, if one is.
    home: Option<Builtin>,
    /// Whose file it is, if it is round the program.
    standing: Option<&'a Standing>,
    has_records: bool,
    names: &'a mut Names,
    errors: &'a mut Vec<Diagnostic>,
    scope: FxHashMap<Symbol, Binding>,
    /// What each declaration in the open scopes has hidden.
    hidden: Vec<(Symbol, Option<Binding>)>,
    depth: u32,
    function_depth: u32,
    list_depth: usize,
}

impl<'a> Resolver<'a> {
    fn new(
        ast: &'a Ast,
        chapter: Option<Chapter>,
        names: &'a mut Names,
        errors: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let (scope, hidden) = Default::default();
        Self {
            ast,
            chapter,
            home: None,
            standing: None,
            has_records: false,
            names,
            errors,
            scope,
            hidden,
            depth: 1,
            function_depth: 0,
            list_depth: 0,
        }
    }

    fn scoped(&mut self, resolve: impl FnOnce(&mut Self)) {
        let mark = self.hidden.len();
        self.depth += 1;
        resolve(self);
        self.depth -= 1;
        for (symbol, outer) in self.hidden.drain(mark..).rev() {
            match outer {
                Some(binding) => self.scope.insert(symbol, binding),
                None => self.scope.remove(&symbol),
            };
        }
    }

    fn declare(&mut self, binder: BinderId, role: Role) {
        self.bind(self.ast.binders[binder].name, binder, role);
    }

    fn bind(&mut self, name: Name, binder: BinderId, role: Role) {
        let owner = match self.standing {
            None => Owner::Program,
            Some(Standing::Pool) => Owner::Pool,
            Some(_) => Owner::Outer,
        };
        let binding = Binding { binder, role, span: name.span, depth: self.depth, owner };
        let outer = self.scope.insert(name.symbol, binding);
        self.hidden.push((name.symbol, outer));
        if let Some(other) = outer.filter(|outer| outer.depth == self.depth) {
            let message =
                format!("`{}` is declared twice in the same scope", self.ast.spelling(name.symbol));
            let error = Diagnostic::error(name.span.max(other.span), message);
            self.names.declared_twice.extend(error.span);
            self.names.ambiguous.insert(binder);
            // An assignment is wrong only if it is wrong for both.
            if matches!(other.role, Role::Variable | Role::Parameter) {
                self.scope.insert(name.symbol, Binding { role: other.role, ..binding });
            }
            self.errors
                .push(error.with_label(name.span.min(other.span), "it is first declared here"));
        }
    }

    /// Declares the names of some statements in the current scope, and resolves the statements.
    fn block(&mut self, statements: &[StatementId]) {
        for &statement in statements {
            match *self.ast.unexported(statement) {
                Statement::Function(binder, function) => {
                    self.names.functions[binder] = Some(function);
                    self.declare(binder, Role::Constant);
                }
                Statement::Declare(Mutability::Constant, binder, value) => {
                    if let Some(&Expr::Lambda(function)) =
                        value.map(|value| &self.ast.exprs[value].kind)
                    {
                        self.names.functions[binder] = Some(function);
                    }
                    self.declare(binder, Role::Constant);
                }
                Statement::Declare(Mutability::Variable, binder, _) => {
                    self.declare(binder, Role::Variable)
                }
                _ => {}
            }
        }
        statements.iter().for_each(|&statement| self.node(Node::Statement(statement)));
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.ast.functions[id];
        self.function_depth += 1;
        self.scoped(|this| {
            function
                .parameters
                .iter()
                .for_each(|parameter| this.declare(parameter.binder, Role::Parameter));
            match &function.body {
                Body::Expr(value) => this.node(Node::Expr(*value)),
                Body::Block(body) => this.block(body),
            }
        });
        self.function_depth -= 1;
    }

    fn node(&mut self, node: Node) {
        let ast = self.ast;
        match node {
            Node::Type(_) => return,
            Node::Function(function) => return self.function(function),
            Node::Statement(id) => match ast.statements[id].kind {
                Statement::Block(ref body) => return self.scoped(|this| this.block(body)),
                Statement::For { start, test, update, body } => {
                    return self.scoped(|this| this.for_loop(start, [test, update], body));
                }
                // The rules have refused it.
                Statement::Try(..) => return,
                _ => {}
            },
            Node::Expr(id) => match ast.exprs[id].kind {
                Expr::Name(symbol) => return self.value(id, symbol),
                Expr::Call(callee, ref arguments) => return self.call(id, callee, arguments),
                Expr::Binary(BinaryOperator::Greater, left, right)
                    if let Some(name) = self.given_type_argument(left) =>
                {
                    let message = "a call takes no type arguments";
                    let help = format!("write `{name}(...)`, and they are inferred");
                    self.errors
                        .push(Diagnostic::error(ast.exprs[id].span, message).with_help(help));
                    self.names.misread.insert(id);
                    return self.node(Node::Expr(right));
                }
                Expr::Assign(target, _) => self.check_assignable(target, ast.exprs[id].span),
                Expr::Field(object, field) if self.is_javascript_object(object) => {
                    return self.javascript_object(object, field);
                }
                // The rules have refused these.
                Expr::Function(_) | Expr::New(..) => return,
                _ => {}
            },
        }
        ast.for_each_child(node, |child| self.node(child));
    }

    /// The name `f`, if `expr` is the `f < T` that `f<T>(x)` is parsed with, and `f` is generic.
    fn given_type_argument(&self, expr: ExprId) -> Option<&'a str> {
        let ast = self.ast;
        let Expr::Binary(BinaryOperator::Less, callee, _) = ast.exprs[expr].kind else {
            return None;
        };
        let Expr::Name(symbol) = ast.exprs[callee].kind else { return None };
        let function = self.names.functions[self.scope.get(&symbol)?.binder]?;
        ast.functions[function].type_parameters.span.map(|_| ast.spelling(symbol))
    }

    fn is_javascript_object(&self, object: ExprId) -> bool {
        let Expr::Name(symbol) = self.ast.exprs[object].kind else { return false };
        !self.scope.contains_key(&symbol)
            && suggest::is_javascript_object(self.ast.spelling(symbol))
    }

    /// Reports the `Math` of `Math.sqrt`, unless the rules have refused the whole of it.
    fn javascript_object(&mut self, object: ExprId, field: Name) {
        if let Spanned { kind: Expr::Name(symbol), span } = self.ast.exprs[object]
            && self.has_records
        {
            self.undeclared(symbol, span, instead_of_field(self.ast, object, field));
        }
    }

    fn undeclared(&mut self, symbol: Symbol, span: Span, help: Option<String>) {
        let message = format!("`{}{UNDECLARED}", self.ast.spelling(symbol));
        self.errors.push(Diagnostic { help, ..Diagnostic::error(span, message) });
    }

    fn for_loop(
        &mut self,
        start: Option<StatementId>,
        heading: [Option<ExprId>; 2],
        body: StatementId,
    ) {
        self.block(start.as_slice());
        heading.into_iter().flatten().for_each(|part| self.node(Node::Expr(part)));
        self.scoped(|this| {
            if let Some(&Statement::Declare(_, counter, _)) =
                start.map(|start| &this.ast.statements[start].kind)
            {
                this.declare(counter, Role::Counter(this.function_depth));
            }
            this.node(Node::Statement(body));
        });
    }

    fn check_assignable(&mut self, target: ExprId, span: Span) {
        let Expr::Name(symbol) = self.ast.exprs[target].kind else { return };
        let Some(binding) = self.scope.get(&symbol) else { return };
        let (what, help) = match binding.role {
            Role::Variable if self.function_depth > 0 => {
                self.names.assigned_by_functions.insert(binding.binder);
                return;
            }
            Role::Variable | Role::Parameter => return,
            Role::Constant => (CONSTANT_ASSIGNED, "declare it with `let`"),
            Role::Import => ("cannot assign to the imported name", "declare a variable with `let`"),
            Role::Counter(_) => {
                ("cannot assign to the loop's variable", "use a `while` loop, or `break`")
            }
        };
        let error = Diagnostic::error(span, format!("{what} `{}`", self.ast.spelling(symbol)));
        self.errors.push(error.with_label(binding.span, "it is declared here").with_help(help));
    }

    fn call(&mut self, id: ExprId, callee: ExprId, arguments: &[ExprId]) {
        let inline = self.inline(callee, arguments);
        self.names.inline_calls[id] = inline;
        if inline.is_none() {
            self.node(Node::Expr(callee));
        }
        let deeper = if let Some(Inline::List) = inline { arguments.len() } else { 0 };
        self.list_depth += deeper;
        arguments.iter().for_each(|&argument| self.node(Node::Expr(argument)));
        self.list_depth -= deeper;
    }

    /// How to make a call without a function, if that can be done, in which case `callee` is resolved.
    fn inline(&mut self, callee: ExprId, arguments: &[ExprId]) -> Option<Inline> {
        let Expr::Name(symbol) = self.ast.exprs[callee].kind else { return None };
        let spreads = |&argument: &ExprId| matches!(self.ast.exprs[argument].kind, Expr::Spread(_));
        if self.scope.contains_key(&symbol) || arguments.iter().any(spreads) {
            return None;
        }
        let (name, count) = (self.ast.spelling(symbol), arguments.len());
        if self.chapter.is_none() && name == Primitive::Hypot.describe().name {
            return Some(Inline::Primitive(Primitive::Hypot));
        }
        let entry = self.library_function(name)?;
        let inline = match entry.primitive {
            Some(primitive) if primitive.describe().arity.allows(count) => {
                Inline::Primitive(primitive)
            }
            None if name == "list"
                && count <= LONGEST_INLINE_LIST
                && self.list_depth < DEEPEST_INLINE_LISTS =>
            {
                Inline::List
            }
            _ => return None,
        };
        self.names.meanings[callee] = Meaning::Library(entry);
        self.names.inlined.extend(self.chapter.map(|_| entry));
        Some(inline)
    }

    fn library_function(&self, name: &str) -> Option<&'static Entry> {
        let allowed = |entry: &&Entry| {
            self.chapter.is_none_or(|chapter| entry.chapter <= chapter && !entry.is_private())
        };
        library::function(name).filter(allowed)
    }

    fn sees_in_pool(&self, name: &str) -> bool {
        self.standing.is_none_or(|standing| standing.sees_in_pool(name))
    }

    /// What a name that nothing declares stands for in a built-in module.
    fn in_module(&self, name: &str) -> Option<&'static Entry> {
        match self.chapter {
            Some(_) if !self.sees_in_pool(name) => None,
            Some(_) => self.names.used.iter().rev().find_map(|module| module.export(name)),
            None => self.home?.sees(name),
        }
    }

    fn need(&mut self, entry: &'static Entry) -> Meaning {
        self.names.needed.push(entry);
        Meaning::Library(entry)
    }

    fn value(&mut self, id: ExprId, symbol: Symbol) {
        let name = self.ast.spelling(symbol);
        self.names.meanings[id] = if let Some(binding) = self.scope.get(&symbol) {
            if matches!(binding.role, Role::Counter(depth) if depth < self.function_depth) {
                self.names.captured_counters.insert(binding.binder);
            }
            match self.names.imported.get(&binding.binder) {
                Some(_) if self.names.ambiguous.contains(binding.binder) => Meaning::Unknown,
                Some(entry) => self.need(entry),
                None => Meaning::Declared(binding.binder),
            }
        } else if let Some(&(_, value, _)) =
            library::CONSTANTS.iter().find(|constant| constant.0 == name)
        {
            Meaning::Constant(value)
        } else if let Some(entry) = self.library_function(name).or_else(|| self.in_module(name)) {
            self.need(entry)
        } else if name == "__PROGRAM__" {
            Meaning::ProgramText
        } else if self.ast.damage.may_declare(name) {
            Meaning::Unknown
        } else {
            self.undeclared(symbol, self.ast.exprs[id].span, self.help_for(name));
            Meaning::Unknown
        };
    }

    fn help_for(&self, name: &str) -> Option<String> {
        if let Some(entry) = library::function(name).filter(|entry| !entry.is_private()) {
            return Some(format!("it comes with `--chapter {}`", entry.chapter as u8));
        }
        if let Some(counterpart) = suggest::counterpart(name) {
            return Some(format!("the library has `{counterpart}`"));
        }
        if let Some(advice) = advice::for_name(name) {
            return Some(advice);
        }
        let used = self.names.used.iter().flat_map(|module| module.names());
        let used = used.filter(|name| self.sees_in_pool(name));
        let declared = self.scope.keys().map(|&symbol| self.ast.spelling(symbol));
        let predeclared =
            library::names(self.chapter?).chain(used).chain(["true", "false", "null"]);
        suggest::help(
            name,
            declared.chain(predeclared.map(|name| -> &str { name })),
            self.errors.len(),
        )
    }
}
