//! The tree: programs, functions, statements and expressions.
//!
//! Each expression has exactly one parent and each variable exactly one declaration, so an id also
//! names a place in the program. Subexpressions are evaluated from left to right.

use castoff_source::{Chapter, Span};
use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{
    Annotation, AnnotationId, Cast, CastId, Literal, Primitive, Signature, Strings, TypePredicate,
};

/// A function in [`Program::functions`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "fn");

/// A variable in [`Program::variables`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(u32);
entity_impl!(VarId, "var");

/// An expression in [`Program::exprs`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(u32);
entity_impl!(ExprId, "expr");

/// The place of a top-level name in the running machine.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalSlot(u32);
entity_impl!(GlobalSlot, "global");

/// A whole program: its files, and the part of the library that they name.
#[derive(Clone, Debug)]
pub struct Program {
    /// The top level. Its body defines the library's functions, then runs each file in turn.
    ///
    /// It has no `return`. Its result is that of the last expression statement that ran, where a
    /// conditional statement or a loop first resets the result to `undefined`, as in JavaScript.
    pub main: FunctionId,
    /// Every function.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// Every variable.
    pub variables: PrimaryMap<VarId, Variable>,
    /// Every expression.
    pub exprs: PrimaryMap<ExprId, Expr>,
    /// Every cast.
    pub casts: PrimaryMap<CastId, Cast>,
    /// The types that annotations name. It may be cyclic through [`Annotation::Alias`].
    pub annotations: PrimaryMap<AnnotationId, Annotation>,
    /// String literals and field names.
    pub strings: Strings,
    /// The chapter that the program was checked against.
    pub chapter: Chapter,
    /// Whether other code may run beside this program.
    pub world: World,
}

/// Whether a program is all the code that will ever run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum World {
    /// It is: a file and its imports.
    #[default]
    Closed,
    /// It is one input at a prompt. Other inputs may call any function with anything, write any
    /// pair or array, and give any global a new value. A global may have no definition here.
    Open,
}

/// Who wrote a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user.
    User,
    /// We did. An error in it is blamed on the user's call.
    Library,
}

/// A function declaration, a lambda expression, or the top level.
#[derive(Clone, Debug)]
pub struct Function {
    /// The whole declaration or expression.
    pub span: Span,
    /// Who wrote it.
    pub origin: Origin,
    /// The function whose body holds this one. Only the top level has none.
    pub parent: Option<FunctionId>,
    /// The constant that is initialised with this function, if there is one.
    pub binding: Option<VarId>,
    /// The parameters that every call must supply.
    pub parameters: Vec<Parameter>,
    /// The parameter that receives a new array of any further arguments.
    pub rest: Option<VarId>,
    /// The annotation on the result. Its casts are in the body, around each returned expression.
    pub result: Option<AnnotationId>,
    /// The `x is T` annotation on the result. It is checked statically and never trusted.
    pub predicate: Option<TypePredicate>,
    /// The body. Falling off its end returns `undefined`.
    pub body: Block,
}

/// A required parameter.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its variable.
    pub variable: VarId,
    /// The cast that enforces its annotation on entry.
    pub cast: Option<CastId>,
}

/// A constant, a `let` variable or a parameter.
#[derive(Clone, Debug)]
pub struct Variable {
    /// The name as it was written.
    pub name: String,
    /// The name in its declaration.
    pub span: Span,
    /// The function that declares it.
    pub owner: FunctionId,
    /// Its slot, exactly if a statement directly in the top level's body defines it, or an earlier
    /// input did.
    pub global: Option<GlobalSlot>,
    /// Its annotation. Only the casts that enforce it say how far it can be trusted.
    pub annotation: Option<AnnotationId>,
}

/// A scope: the variables that its statements define are new each time that it is entered.
pub type Block = Vec<Statement>;

/// A statement.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `const`, `let` or a function declaration.
    Define(VarId, ExprId),
    /// An expression statement.
    Expression(ExprId),
    /// `return`.
    Return(ExprId),
    /// A nested scope.
    Block(Block),
    /// A conditional statement.
    If {
        /// The condition, with its cast around it.
        test: ExprId,
        /// What runs if it is true.
        then: Block,
        /// What runs if it is false.
        otherwise: Block,
    },
    /// `while`, or `for` without its initialiser.
    Loop {
        /// The condition, with its cast around it.
        test: ExprId,
        /// The body.
        body: Block,
        /// What is evaluated after the body and after `continue`.
        update: Option<ExprId>,
    },
    /// Leaves the innermost loop.
    Break,
    /// Starts the innermost loop's next round.
    Continue,
}

/// An expression and its place.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is.
    pub span: Span,
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A constant.
    Literal(Literal),
    /// The value of a variable.
    Read {
        /// The variable.
        variable: VarId,
        /// Whether its definition may not have run yet, which is an error.
        early: bool,
    },
    /// Assigns to a variable, and yields the value.
    Assign {
        /// The variable.
        variable: VarId,
        /// Whether its definition may not have run yet, which is an error.
        early: bool,
        /// The new value.
        value: ExprId,
    },
    /// Makes a new closure.
    Lambda(FunctionId),
    /// Evaluates the callee and the arguments, makes the cast, and calls.
    Call {
        /// The function. A primitive is never a value: the library wraps it in a function.
        callee: ExprId,
        /// The arguments.
        arguments: Vec<Argument>,
        /// Checks that the callee is a function that takes this many arguments.
        cast: CastId,
    },
    /// Evaluates all the operands, makes their casts from left to right, and applies a primitive.
    Primitive {
        /// The operator or library primitive.
        primitive: Primitive,
        /// As many as its arity allows.
        operands: Vec<Operand>,
    },
    /// A conditional expression.
    If {
        /// The condition, with its cast around it.
        test: ExprId,
        /// The value if it is true.
        then: ExprId,
        /// The value if it is false.
        otherwise: ExprId,
        /// How it was written.
        form: Conditional,
    },
    /// Yields `value` if it passes the cast. A call under casts is still in tail position.
    Cast {
        /// What is checked.
        value: ExprId,
        /// The check.
        cast: CastId,
    },
}

/// How a conditional expression was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conditional {
    /// `a ? b : c`.
    Ternary,
    /// `a && b`, which is `a ? b : false`.
    And,
    /// `a || b`, which is `a ? true : b`.
    Or,
}

/// An argument of a call.
#[derive(Clone, Copy, Debug)]
pub struct Argument {
    /// Its value. If it is spread, a cast around it checks that it is an array.
    pub value: ExprId,
    /// Whether its elements, as they are once it has been evaluated, are the arguments.
    pub spread: bool,
}

/// An operand of a primitive.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    /// Its value.
    pub value: ExprId,
    /// The check that the primitive needs of it.
    pub cast: Option<CastId>,
}

impl Program {
    /// What an annotation stands for if it is an alias, and otherwise that annotation.
    pub fn unaliased(&self, id: AnnotationId) -> AnnotationId {
        castoff_values::unaliased(&self.annotations, id)
    }

    /// The generic type in the heading of a library function on lists or streams. It is the
    /// annotation of the function's name, and no cast enforces it. If the function has a rest
    /// parameter, the last parameter here is that array.
    pub fn library_signature(&self, function: FunctionId) -> Option<&Signature> {
        let function = Some(&self.functions[function]).filter(|it| it.origin == Origin::Library)?;
        match &self.annotations[self.variables[function.binding?].annotation?] {
            Annotation::Function(signature) => Some(signature),
            _ => None,
        }
    }

    /// The name of the constant that holds a function, if it has one.
    pub fn function_name(&self, function: FunctionId) -> Option<&str> {
        let binding = self.functions[function].binding?;
        Some(&self.variables[binding].name)
    }

    /// The expression inside any casts around `expr`.
    pub fn uncast(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Cast { value, .. } = self.exprs[expr].kind {
            expr = value;
        }
        expr
    }

    /// What an expression is, under any casts around it.
    pub fn form(&self, expr: ExprId) -> &ExprKind {
        &self.exprs[self.uncast(expr)].kind
    }

    /// Whether a function belongs to the library or to a module.
    pub fn is_library(&self, function: FunctionId) -> bool {
        self.functions[function].origin == Origin::Library
    }

    /// The names that the top level declares, the library's among them, each with its value.
    pub fn top_level(&self) -> impl Iterator<Item = (VarId, ExprId)> {
        self.functions[self.main].body.iter().filter_map(|statement| match *statement {
            Statement::Define(name, value) => Some((name, value)),
            _ => None,
        })
    }
}

impl Function {
    /// The variables of its parameters, in order, and then its rest parameter.
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.parameters.iter().map(|parameter| parameter.variable).chain(self.rest)
    }
}
