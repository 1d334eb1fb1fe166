//! The typing relation (section 2), on the core language.
//!
//! Casts are invisible to the rules. Each is noted with the type of its operand, so that it can be
//! judged once the constraints are solved.
//!
//! One walk makes the equations. When a block's declarations have been typed, their variables are
//! generalised, and each later use of a name gets fresh ones:
//!
//! ```text
//! const id = x => x;    id: T1 -> T1
//! id(1); id(true);      one use has number for T1, and the other bool
//! ```

use castoff_core::{
    Argument, CastId, Conditional, ExprId, ExprKind, FunctionId, Literal, Operand, Origin,
    Primitive, Program, Statement, VarId,
};
use castoff_source::{Diagnostic, FileId, Span};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Mode;
use super::constraints::{Base, Constraints, Level, Shape, Type};
use super::initial::is_in_chapter_one;
use super::print::Printer;

/// The nodes of types that an inference may visit, however small the program is. Polymorphism can
/// make a type exponentially larger than its program, so there has to be a limit.
const BASE_STEPS: usize = 200_000;
/// The further nodes that it may visit for each expression of the program. An ordinary type has a
/// few nodes, so only such growth uses them up.
const STEPS_PER_EXPRESSION: usize = 100;

/// What Γ says of a name.
#[derive(Clone, Copy, Default)]
enum Binding {
    /// Nothing: an earlier input defined it.
    #[default]
    Unknown,
    /// It is a function of the library, which Γ₀ describes.
    Library,
    Monomorphic(Type),
    Polymorphic(Type),
}

/// Where a statement stands, for the top-level transformation of section 1.4.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// It is the last that the program evaluates, so an expression here is returned.
    Final,
    Other,
}

/// The type of a statement.
#[derive(Clone, Copy)]
struct Completion {
    ty: Type,
    /// Whether every path through it returns.
    returns: bool,
}

/// One run of the rules over a program.
pub struct Inference<'p> {
    /// The program.
    pub program: &'p Program,
    /// Which rules are followed.
    pub mode: Mode,
    /// Σ.
    pub constraints: Constraints,
    /// The level of new variables.
    pub level: Level,
    /// Why the program is not well typed.
    pub errors: Vec<Diagnostic>,
    /// Each cast of the user's, with the type of its operand.
    pub checked: Vec<(CastId, Type)>,
    /// The user's top-level names.
    pub top_level: Vec<(VarId, Type)>,
    /// Whether a primitive is used that [may give no string](super::initial::may_give_no_string).
    pub strings_may_be_missing: bool,
    library_files: FxHashSet<FileId>,
    environment: SecondaryMap<VarId, Binding>,
    /// The result of the function that is being typed.
    result: Option<Type>,
    /// The first construct that Source §1 lacks.
    pub foreign: Option<Diagnostic>,
}

impl<'p> Inference<'p> {
    /// Types a program.
    pub fn run(program: &'p Program, mode: Mode) -> Self {
        let library = program.functions.values().filter(|it| it.origin == Origin::Library);
        let mut inference = Self {
            program,
            mode,
            constraints: Constraints::new(BASE_STEPS + STEPS_PER_EXPRESSION * program.exprs.len()),
            level: 0,
            errors: Vec::new(),
            checked: Vec::new(),
            top_level: Vec::new(),
            strings_may_be_missing: false,
            library_files: library.map(|function| function.span.file).collect(),
            environment: SecondaryMap::new(),
            result: None,
            foreign: None,
        };
        let main = &program.functions[program.main];
        let position = if mode == Mode::Specified { Position::Final } else { Position::Other };
        inference.block(&main.body, position, main.span);
        let mut fatal = inference.foreign.take();
        if fatal.is_none() && inference.constraints.is_exhausted() {
            let message = "its types grow too large for the budget of the analysis";
            fatal = Some(Diagnostic::error(None, message));
        }
        if let Some(error) = fatal {
            inference.errors = vec![error];
            inference.top_level.clear();
        }
        inference
    }

    /// The text of a type.
    pub fn print(&self, ty: Type) -> String {
        Printer::new(&self.constraints).print(ty)
    }

    /// A fresh type variable.
    pub fn variable(&mut self, at: Span) -> Type {
        self.constraints.add(Shape::Variable { addable: false, level: self.level }, at)
    }

    /// A base type, which `at` gives or asks for.
    pub fn base(&mut self, base: Base, at: Span) -> Type {
        self.constraints.add(Shape::Base(base), at)
    }

    fn block(&mut self, block: &'p [Statement], position: Position, at: Span) -> Completion {
        let declarations = self.declare(block);
        let mut completion = Completion { ty: self.base(Base::Undefined, at), returns: false };
        let last_declaration = block.iter().rposition(|s| matches!(s, Statement::Define(..)));
        for (index, statement) in block.iter().enumerate() {
            if self.foreign.is_some() {
                break;
            }
            let position = if index + 1 == block.len() { position } else { Position::Other };
            let next = self.statement(statement, position, at);
            if !completion.returns {
                completion = next;
            }
            if Some(index) == last_declaration {
                self.generalise(&declarations);
            }
        }
        if last_declaration.is_none() {
            self.level -= 1;
        }
        completion
    }

    /// Opens a level in which the names of a block are monomorphic.
    fn declare(&mut self, block: &[Statement]) -> Vec<(VarId, Type)> {
        self.level += 1;
        let mut declarations = Vec::new();
        for statement in block {
            let &Statement::Define(name, value) = statement else { continue };
            if self.is_library(value) {
                self.environment[name] = Binding::Library;
            } else {
                let ty = self.variable(self.program.variables[name].span);
                self.environment[name] = Binding::Monomorphic(ty);
                declarations.push((name, ty));
            }
        }
        declarations
    }

    /// Closes that level, after the block's last declaration.
    fn generalise(&mut self, declarations: &[(VarId, Type)]) {
        let from = if self.mode == Mode::Sound { self.level } else { 0 };
        self.level -= 1;
        for &(name, ty) in declarations {
            let scheme = self.constraints.generalise(ty, from);
            self.environment[name] = Binding::Polymorphic(scheme);
            if self.program.variables[name].global.is_some() {
                self.top_level.push((name, scheme));
            }
        }
    }

    /// Whether `value` is a function of the library, or a constant of one of its modules.
    fn is_library(&self, value: ExprId) -> bool {
        self.library_files.contains(&self.span(value).file)
    }

    fn statement(&mut self, statement: &'p Statement, position: Position, at: Span) -> Completion {
        let at = match *statement {
            Statement::Define(name, value) => {
                if let Binding::Monomorphic(declared) = self.environment[name] {
                    let ty = self.expression(value);
                    self.expect(ty, declared, self.span(value), "its uses need");
                }
                self.span(value)
            }
            Statement::Expression(value) => {
                let ty = self.expression(value);
                if position == Position::Final {
                    return Completion { ty, returns: true };
                }
                self.span(value)
            }
            Statement::Return(value) => {
                let ty = self.expression(value);
                if self.mode == Mode::Sound
                    && let Some(result) = self.result
                {
                    self.expect(ty, result, self.span(value), "its function also returns");
                }
                return Completion { ty, returns: true };
            }
            Statement::Block(ref body) => return self.block(body, position, at),
            Statement::If { test, ref then, ref otherwise } => {
                let at = self.span(test);
                let (yes, no) = self.conditional(test, |this, holds| {
                    this.block(if holds { then } else { otherwise }, position, at)
                });
                if self.mode == Mode::Specified {
                    self.agree(yes.ty, no.ty, at);
                }
                return Completion { returns: yes.returns && no.returns, ..yes };
            }
            Statement::Loop { test, .. } => {
                self.refuse("a loop", self.span(test));
                at
            }
            Statement::Break | Statement::Continue => at,
        };
        Completion { ty: self.base(Base::Undefined, at), returns: false }
    }

    fn expression(&mut self, expr: ExprId) -> Type {
        let at = self.span(expr);
        match self.program.exprs[expr].kind {
            ExprKind::Literal(Literal::Null) => self.refuse("`null`", at),
            ExprKind::Literal(literal) => {
                self.base(Base::holding(literal.kind()).expect("only `null` has no base type"), at)
            }
            ExprKind::Read { variable, .. } => self.name(variable, None, at),
            ExprKind::Assign { .. } => self.refuse("assignment", at),
            ExprKind::Lambda(function) => self.function(function),
            ExprKind::Call { callee, ref arguments, cast } => {
                self.call(callee, arguments, cast, at)
            }
            ExprKind::Primitive { primitive, ref operands } => {
                self.primitive(primitive, operands, at)
            }
            ExprKind::If { test, then, otherwise, form } => {
                let (yes, no) = self.conditional(test, |this, holds| {
                    this.expression(if holds { then } else { otherwise })
                });
                match form {
                    Conditional::Ternary => self.agree(yes, no, at),
                    Conditional::And => self.expect(yes, no, self.span(then), "`&&` needs"),
                    Conditional::Or => self.expect(no, yes, self.span(otherwise), "`||` needs"),
                }
                yes
            }
            ExprKind::Cast { value, cast } => {
                let ty = self.expression(value);
                self.checked.push((cast, ty));
                ty
            }
        }
    }

    fn name(&mut self, variable: VarId, arguments: Option<usize>, at: Span) -> Type {
        match self.environment[variable] {
            Binding::Unknown => self.variable(at),
            Binding::Monomorphic(ty) => ty,
            Binding::Polymorphic(scheme) => self.constraints.instantiate(scheme, self.level),
            Binding::Library => {
                let name = &self.program.variables[variable].name;
                self.library_type(name, arguments, at)
                    .unwrap_or_else(|| self.refuse(&format!("`{name}`"), at))
            }
        }
    }

    fn function(&mut self, id: FunctionId) -> Type {
        let function = &self.program.functions[id];
        if let Some(rest) = function.rest {
            return self.refuse("a rest parameter", self.program.variables[rest].span);
        }
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            let ty = self.variable(self.program.variables[parameter.variable].span);
            self.environment[parameter.variable] = Binding::Monomorphic(ty);
            self.checked.extend(parameter.cast.map(|cast| (cast, ty)));
            parameters.push(ty);
        }
        let result = self.variable(function.span);
        let outer = self.result.replace(result);
        let body = self.block(&function.body, Position::Other, function.span);
        self.result = outer;
        if self.mode == Mode::Specified {
            self.agree(result, body.ty, function.span);
        } else if !body.returns {
            let undefined = self.base(Base::Undefined, function.span);
            self.agree(result, undefined, function.span);
        }
        self.constraints.add(Shape::Function(parameters, result), function.span)
    }

    fn call(&mut self, callee: ExprId, arguments: &[Argument], cast: CastId, at: Span) -> Type {
        if let Some(spread) = arguments.iter().find(|argument| argument.spread) {
            return self.refuse("spread", self.span(spread.value));
        }
        let (function, name) = match self.program.exprs[callee].kind {
            ExprKind::Read { variable, .. } => {
                let ty = self.name(variable, Some(arguments.len()), self.span(callee));
                (ty, format!("`{}`", self.program.variables[variable].name))
            }
            _ => (self.expression(callee), "the function".to_owned()),
        };
        self.checked.push((cast, function));
        let typed =
            |argument: &Argument| (self.expression(argument.value), self.span(argument.value));
        let arguments: Vec<_> = arguments.iter().map(typed).collect();
        self.miscounted(function, &name, arguments.len(), at)
            .unwrap_or_else(|| self.apply(function, &arguments, "the function needs", at))
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Operand], at: Span) -> Type {
        let name = primitive.describe().name;
        if !is_in_chapter_one(primitive) {
            return self.refuse(&format!("`{name}`"), at);
        }
        let mut arguments = Vec::new();
        for operand in operands {
            let ty = self.expression(operand.value);
            self.checked.extend(operand.cast.map(|cast| (cast, ty)));
            arguments.push((ty, self.span(operand.value)));
        }
        let function = self.primitive_type(primitive, operands.len(), at);
        self.apply(function, &arguments, &format!("`{name}` needs"), at)
    }

    /// The rule for application. A known function is matched argument by argument, for the sake of
    /// the message.
    fn apply(&mut self, function: Type, arguments: &[(Type, Span)], needs: &str, at: Span) -> Type {
        if let Shape::Function(parameters, result) = self.constraints.shape(function).clone()
            && parameters.len() == arguments.len()
        {
            for (parameter, &(argument, span)) in parameters.into_iter().zip(arguments) {
                self.expect(argument, parameter, span, needs);
            }
            return result;
        }
        let result = self.variable(at);
        let shape = Shape::Function(arguments.iter().map(|argument| argument.0).collect(), result);
        let wanted = self.constraints.add(shape, at);
        if let Err(clash) = self.constraints.equate(function, wanted) {
            self.report(clash, [function, wanted], at, |found, wanted| {
                format!("this call needs a function of type `{wanted}`, but gets `{found}`")
            });
        }
        result
    }

    /// Types a condition, then each branch under the predicate tests that hold in it (section 2.3).
    fn conditional<T>(
        &mut self,
        test: ExprId,
        mut branch: impl FnMut(&mut Self, bool) -> T,
    ) -> (T, T) {
        let (ty, bool) = (self.expression(test), self.base(Base::Bool, self.span(test)));
        self.expect(ty, bool, self.span(test), "a condition needs");
        let mut under = |holds| {
            let mut shadowed = Vec::new();
            self.extract(test, holds, &mut shadowed);
            let typed = branch(self, holds);
            for (variable, binding) in shadowed.into_iter().rev() {
                self.environment[variable] = binding;
            }
            typed
        };
        (under(true), under(false))
    }

    /// Extract⁺ if `holds`, and otherwise Extract⁻. It binds each tested name, and notes what that hides.
    fn extract(&mut self, test: ExprId, holds: bool, shadowed: &mut Vec<(VarId, Binding)>) {
        // Each link of a chain of `&&` goes through all the links before it.
        if !self.constraints.spend() {
            return;
        }
        let kind = |expr| self.program.form(expr);
        match (kind(test), holds) {
            (&ExprKind::If { test: left, then: right, form: Conditional::And, .. }, true)
            | (&ExprKind::If { test: left, otherwise: right, form: Conditional::Or, .. }, false) => {
                self.extract(left, holds, shadowed);
                self.extract(right, holds, shadowed);
            }
            (ExprKind::Primitive { primitive: Primitive::Not, operands }, _) => {
                self.extract(operands[0].value, !holds, shadowed);
            }
            (ExprKind::Primitive { primitive, operands }, true) => {
                if let [operand] = operands[..]
                    && let ExprKind::Read { variable, .. } = *kind(operand.value)
                    && let Some(tested) = self.tested_type(*primitive, self.span(test))
                {
                    let narrowed = Binding::Monomorphic(tested);
                    shadowed.push((
                        variable,
                        std::mem::replace(&mut self.environment[variable], narrowed),
                    ));
                }
            }
            _ => {}
        }
    }

    fn span(&self, expr: ExprId) -> Span {
        self.program.exprs[expr].span
    }
}
