//! From the syntax tree to the core language, with a cast for every check.
//!
//! This file lowers programs, functions and statements, `expr` lowers expressions, and `enforce` adds
//! the casts of annotations. The input has passed every static check, so nothing here reports an error.

mod enforce;
mod export;
mod expr;
mod library;

use castoff_core::*;
use castoff_source::{FileId, Span};
use castoff_syntax::ast::{self, BinderId, Body, StatementId};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::Resolved;
use crate::imports::{Module, Place};
use crate::library::Definition;
use crate::typing::{Typing, Written};
use export::Exported;

/// The slots of top-level declarations.
#[derive(Clone, Debug, Default)]
pub struct Slots {
    pub taken: FxHashMap<BinderId, GlobalSlot>,
    pub count: usize,
}

/// How much of a value the cast for an annotation checks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Outermost,
    Whole,
}

/// The program of the checked files. Their top-level names are added to `slots`.
///
/// Annotations are enforced if `typing` is given, and erased otherwise.
pub fn lower(
    resolved: Resolved,
    modules: &[Module],
    typing: Option<&mut Typing>,
    depth: Depth,
    world: World,
    slots: &mut Slots,
) -> Program {
    let chapter = resolved.chapter;
    let (entry, earlier) = modules.split_last().expect("a program has an entry file");
    let mut functions = PrimaryMap::new();
    let main =
        functions.push(empty_function(resolved.sources.whole(entry.file), Origin::User, None));
    let (variables, exprs, casts, annotations, strings) = Default::default();
    let mut program =
        Program { main, functions, variables, exprs, casts, annotations, strings, chapter, world };
    if depth == Depth::Whole {
        deep::make_deep(&mut program);
    }
    let mut lowering = Lowering {
        resolved,
        text_file: entry.file,
        texts: FxHashMap::default(),
        program,
        slots,
        variables: SecondaryMap::new(),
        function: main,
        wanted: Vec::new(),
        typing,
        depth,
        result: None,
        promises: SecondaryMap::new(),
        exported: Exported::default(),
    };
    let mut files = Block::new();
    for module in earlier {
        files.append(&mut lowering.top_level(module));
        // The value of another file is not the program's.
        let span = Span { end: 0, ..resolved.sources.whole(module.file) };
        files.push(Statement::Expression(lowering.literal(Literal::Undefined, span)));
    }
    files.append(&mut lowering.top_level(entry));
    files.extend(lowering.postponed_work());
    let mut body = lowering.library();
    body.append(&mut files);
    lowering.program.functions[main].body = body;
    lowering.program
}

fn empty_function(span: Span, origin: Origin, parent: Option<FunctionId>) -> Function {
    let (parameters, body) = Default::default();
    Function {
        span,
        origin,
        parent,
        binding: None,
        parameters,
        rest: None,
        result: None,
        predicate: None,
        body,
    }
}

struct Lowering<'a> {
    resolved: Resolved<'a>,
    /// The file whose text `__PROGRAM__` is, and the texts that have been asked for.
    text_file: FileId,
    texts: FxHashMap<FileId, StringId>,
    program: Program,
    slots: &'a mut Slots,
    variables: SecondaryMap<BinderId, Option<VarId>>,
    /// The function whose body is being lowered.
    function: FunctionId,
    /// The names of the library that have been mentioned and need a definition.
    wanted: Vec<(BinderId, Definition)>,
    /// The meaning of the annotations, if they are enforced.
    typing: Option<&'a mut Typing>,
    depth: Depth,
    /// The annotation on the result of the current function.
    result: Option<Written>,
    /// What annotations say of the expressions that have been lowered.
    promises: SecondaryMap<ast::ExprId, Option<Written>>,
    exported: Exported,
}

impl Lowering<'_> {
    fn top_level(&mut self, module: &Module) -> Block {
        self.resolved.chapter = module.chapter;
        self.text_file = match module.place {
            Place::Outer(_) => module.file,
            Place::Imported | Place::Entry => self.program.functions[self.program.main].span.file,
        };
        for binder in self.resolved.ast.declared_by(&module.statements) {
            self.global(binder);
        }
        self.statements(&module.statements)
    }

    /// The variable of a top-level declaration, which may be in an earlier input.
    fn global(&mut self, binder: BinderId) -> VarId {
        if let Some(variable) = self.variables[binder] {
            return variable;
        }
        let slot = *self.slots.taken.entry(binder).or_insert_with(|| {
            self.slots.count += 1;
            GlobalSlot::new(self.slots.count - 1)
        });
        let variable = self.local(binder);
        self.program.variables[variable].owner = self.program.main;
        self.program.variables[variable].global = Some(slot);
        variable
    }

    /// A new variable of the current function, which `binder` stands for from now on.
    fn local(&mut self, binder: BinderId) -> VarId {
        let ast = self.resolved.ast;
        let (name, span) = (ast.name_of(binder).to_owned(), ast.binders[binder].name.span);
        let annotation = self.annotation_of(binder).map(|written| self.export(written.ty));
        let variable = Variable { name, span, owner: self.function, global: None, annotation };
        *self.variables[binder].insert(self.program.variables.push(variable))
    }

    /// The variable that `binder` stands for. Only an earlier input's can be met before its block.
    fn variable(&mut self, binder: BinderId) -> VarId {
        self.variables[binder].unwrap_or_else(|| {
            let variable = self.global(binder);
            // Nothing in this input enforces the annotation.
            self.program.variables[variable].annotation = None;
            variable
        })
    }

    fn origin(&self) -> Origin {
        self.program.functions[self.function].origin
    }

    fn lambda(&mut self, id: ast::FunctionId, origin: Origin, binding: Option<VarId>) -> ExprId {
        let written = &self.resolved.ast.functions[id];
        let parent = self.function;
        let mut function =
            Function { binding, ..empty_function(written.span, origin, Some(parent)) };
        self.function = self.program.functions.push(function.clone());
        let (outer_result, predicate) =
            (self.result, self.typing.as_ref().and_then(|typing| typing.predicates[id]));
        self.result = self.result_of(id);
        function.result = self.result.map(|result| self.export(result.ty));
        function.predicate = predicate.map(|predicate| self.export_predicate(predicate));
        self.program.functions[self.function].predicate = function.predicate;
        for parameter in &written.parameters {
            let variable = self.local(parameter.binder);
            if parameter.rest {
                function.rest = Some(variable);
                function.body.extend(self.enforce_rest(parameter.binder));
            } else {
                let (annotation, span) =
                    (self.annotation_of(parameter.binder), self.program.variables[variable].span);
                let cast = self.enforcing(annotation, CastKind::Parameter, span, span);
                function.parameters.push(Parameter { variable, cast });
            }
        }
        function.body.append(&mut match &written.body {
            Body::Expr(value) => vec![self.returning(*value)],
            Body::Block(body) => self.block(body),
        });
        self.enforce_end(&mut function.body, written.span);
        self.result = outer_result;
        let lowered = std::mem::replace(&mut self.function, parent);
        self.program.functions[lowered] = function;
        self.push(ExprKind::Lambda(lowered), written.span)
    }

    fn block(&mut self, statements: &[StatementId]) -> Block {
        for binder in self.resolved.ast.declared_by(statements) {
            self.local(binder);
        }
        self.statements(statements)
    }

    fn statements(&mut self, statements: &[StatementId]) -> Block {
        statements.iter().filter_map(|&statement| self.statement(statement)).collect()
    }

    /// A branch or a loop's body.
    fn body(&mut self, id: StatementId) -> Block {
        match &self.resolved.ast.statements[id].kind {
            ast::Statement::Block(body) => self.block(body),
            _ => self.block(&[id]),
        }
    }

    fn statement(&mut self, id: StatementId) -> Option<Statement> {
        let span = self.resolved.ast.statements[id].span;
        Some(match *self.resolved.ast.unexported(id) {
            ast::Statement::Declare(_, binder, value) => self.define(binder, value, span),
            ast::Statement::Function(binder, _) => self.define(binder, None, span),
            ast::Statement::Expr(value) => Statement::Expression(self.expr(value)),
            ast::Statement::Return(value) => self.returning(value?),
            ast::Statement::Block(ref body) => Statement::Block(self.block(body)),
            ast::Statement::If(test, then, otherwise) => Statement::If {
                test: self.condition(test, span),
                then: self.body(then),
                otherwise: otherwise.map(|otherwise| self.body(otherwise)).unwrap_or_default(),
            },
            ast::Statement::While(test, body) => Statement::Loop {
                test: self.condition(test, span),
                body: self.body(body),
                update: None,
            },
            ast::Statement::For { start, test, update, body } => {
                let mut scope = self.block(start.as_slice());
                let (test, update) = (self.condition(test?, span), Some(self.expr(update?)));
                scope.push(Statement::Loop { test, body: self.round(start?, body), update });
                Statement::Block(scope)
            }
            ast::Statement::Break => Statement::Break,
            ast::Statement::Continue => Statement::Continue,
            _ => return None,
        })
    }

    fn returning(&mut self, value: ast::ExprId) -> Statement {
        let value = self.expr(value);
        Statement::Return(self.enforce_result(value))
    }

    fn define(&mut self, binder: BinderId, value: Option<ast::ExprId>, span: Span) -> Statement {
        let (variable, annotation) = (self.variable(binder), self.annotation_of(binder));
        let value = match self.resolved.names.functions[binder] {
            // A cast that cannot fail would only hide that the constant is this function.
            Some(function)
                if self.admits(annotation, Kinds::FUNCTION) && !self.looks_inside(annotation) =>
            {
                self.lambda(function, self.origin(), Some(variable))
            }
            _ => {
                let value = self.expr(value.expect("the rules ask for a value"));
                self.enforce(value, annotation, CastKind::Initialiser, span)
            }
        };
        Statement::Define(variable, value)
    }

    /// The body of a `for` loop. Closures that are made in it see a constant copy of the counter.
    fn round(&mut self, start: StatementId, body: StatementId) -> Block {
        let mut round = Block::new();
        if let ast::Statement::Declare(_, counter, _) = self.resolved.ast.statements[start].kind
            && self.resolved.names.captured_counters.contains(counter)
        {
            let variable = self.variable(counter);
            let span = self.program.variables[variable].span;
            let value = self.push(ExprKind::Read { variable, early: false }, span);
            round.push(Statement::Define(self.local(counter), value));
        }
        round.append(&mut self.body(body));
        round
    }
}
