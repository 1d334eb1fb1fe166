//! From the syntax tree to the core language, with a cast for every check.
//!
//! This file lowers programs, functions and statements, and `expr` lowers expressions. The input
//! has passed every static check, so nothing here reports an error.

mod expr;

use castoff_core::*;
use castoff_source::{Chapter, FileId, Sources, Span};
use castoff_syntax::ast::{self, Ast, BinderId, Body, StatementId};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::imports::Module;
use crate::library::Library;
use crate::names::Names;

/// What the passes before have made of a program.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub ast: &'a Ast,
    pub sources: &'a Sources,
    pub modules: &'a [Module],
    pub names: &'a Names,
    pub library: &'a Library,
}

/// The slots of top-level declarations.
#[derive(Clone, Debug, Default)]
pub struct Slots {
    pub taken: FxHashMap<BinderId, GlobalSlot>,
    pub count: usize,
}

/// The program of the checked files. Their top-level names are added to `slots`.
pub fn lower(checked: Checked, chapter: Chapter, world: World, slots: &mut Slots) -> Program {
    let (entry, imported) = checked.modules.split_last().expect("a program has an entry file");
    let mut functions = PrimaryMap::new();
    let main =
        functions.push(empty_function(checked.sources.whole(entry.file), Origin::User, None));
    let (variables, exprs, casts, annotations, strings) = Default::default();
    let program =
        Program { main, functions, variables, exprs, casts, annotations, strings, chapter, world };
    let mut lowering = Lowering {
        checked,
        entry: entry.file,
        program,
        slots,
        variables: SecondaryMap::new(),
        function: main,
        wanted: Vec::new(),
    };
    let mut files = Block::new();
    for module in imported {
        files.append(&mut lowering.top_level(module));
        // The value of an imported file is not the program's.
        let span = Span { end: 0, ..checked.sources.whole(module.file) };
        files.push(Statement::Expression(lowering.literal(Literal::Undefined, span)));
    }
    files.append(&mut lowering.top_level(entry));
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
    checked: Checked<'a>,
    entry: FileId,
    program: Program,
    slots: &'a mut Slots,
    variables: SecondaryMap<BinderId, Option<VarId>>,
    /// The function whose body is being lowered.
    function: FunctionId,
    /// The library functions that have been mentioned and need a definition.
    wanted: Vec<(BinderId, ast::FunctionId)>,
}

impl Lowering<'_> {
    fn top_level(&mut self, module: &Module) -> Block {
        for binder in self.checked.ast.declared_by(&module.statements) {
            self.global(binder);
        }
        self.statements(&module.statements)
    }

    /// The definitions of the library functions that the program reaches.
    fn library(&mut self) -> Block {
        let mut definitions = Block::new();
        while let Some((binder, function)) = self.wanted.pop() {
            let variable = self.global(binder);
            let lambda = self.lambda(function, Origin::Library, Some(variable));
            definitions.push(Statement::Define(variable, lambda));
        }
        definitions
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
        let ast = self.checked.ast;
        let (name, span) = (ast.name_of(binder).to_owned(), ast.binders[binder].name.span);
        let variable =
            Variable { name, span, owner: self.function, global: None, annotation: None };
        *self.variables[binder].insert(self.program.variables.push(variable))
    }

    /// The variable that `binder` stands for. Only an earlier input's can be met before its block.
    fn variable(&mut self, binder: BinderId) -> VarId {
        self.variables[binder].unwrap_or_else(|| self.global(binder))
    }

    fn origin(&self) -> Origin {
        self.program.functions[self.function].origin
    }

    fn lambda(&mut self, id: ast::FunctionId, origin: Origin, binding: Option<VarId>) -> ExprId {
        let written = &self.checked.ast.functions[id];
        let parent = self.function;
        let mut function =
            Function { binding, ..empty_function(written.span, origin, Some(parent)) };
        self.function = self.program.functions.push(function.clone());
        for parameter in &written.parameters {
            let variable = self.local(parameter.binder);
            if parameter.rest {
                function.rest = Some(variable);
            } else {
                function.parameters.push(Parameter { variable, cast: None });
            }
        }
        function.body = match &written.body {
            Body::Expr(value) => vec![Statement::Return(self.expr(*value))],
            Body::Block(body) => self.block(body),
        };
        let lowered = std::mem::replace(&mut self.function, parent);
        self.program.functions[lowered] = function;
        self.push(ExprKind::Lambda(lowered), written.span)
    }

    fn block(&mut self, statements: &[StatementId]) -> Block {
        for binder in self.checked.ast.declared_by(statements) {
            self.local(binder);
        }
        self.statements(statements)
    }

    fn statements(&mut self, statements: &[StatementId]) -> Block {
        statements.iter().filter_map(|&statement| self.statement(statement)).collect()
    }

    /// A branch or a loop's body.
    fn body(&mut self, id: StatementId) -> Block {
        match &self.checked.ast.statements[id].kind {
            ast::Statement::Block(body) => self.block(body),
            _ => self.block(&[id]),
        }
    }

    fn statement(&mut self, id: StatementId) -> Option<Statement> {
        use ast::Statement as Written;
        let span = self.checked.ast.statements[id].span;
        Some(match *self.checked.ast.unexported(id) {
            Written::Declare(_, binder, value) => self.define(binder, value),
            Written::Function(binder, _) => self.define(binder, None),
            Written::Expr(value) => Statement::Expression(self.expr(value)),
            Written::Return(value) => Statement::Return(self.expr(value?)),
            Written::Block(ref body) => Statement::Block(self.block(body)),
            Written::If(test, then, otherwise) => Statement::If {
                test: self.condition(test, span),
                then: self.body(then),
                otherwise: otherwise.map(|otherwise| self.body(otherwise)).unwrap_or_default(),
            },
            Written::While(test, body) => Statement::Loop {
                test: self.condition(test, span),
                body: self.body(body),
                update: None,
            },
            Written::For { start, test, update, body } => {
                let mut scope = self.block(start.as_slice());
                let (test, update) = (self.condition(test?, span), Some(self.expr(update?)));
                scope.push(Statement::Loop { test, body: self.round(start?, body), update });
                Statement::Block(scope)
            }
            Written::Break => Statement::Break,
            Written::Continue => Statement::Continue,
            _ => return None,
        })
    }

    fn define(&mut self, binder: BinderId, value: Option<ast::ExprId>) -> Statement {
        let variable = self.variable(binder);
        let value = match self.checked.names.functions[binder] {
            Some(function) => self.lambda(function, self.origin(), Some(variable)),
            None => self.expr(value.expect("the rules ask for a value")),
        };
        Statement::Define(variable, value)
    }

    /// The body of a `for` loop. Closures that are made in it see a constant copy of the counter.
    fn round(&mut self, start: StatementId, body: StatementId) -> Block {
        let mut round = Block::new();
        if let ast::Statement::Declare(_, counter, _) = self.checked.ast.statements[start].kind
            && self.checked.names.captured_counters.contains(counter)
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
