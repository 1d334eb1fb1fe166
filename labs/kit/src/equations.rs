//! Lab 2: the equations between types that a program of Source §1 must satisfy.
//!
//! The system is that of the *Source §1 Type Inference* specification without polymorphism: a name
//! has one type. If the equations have a solution, then no cast of the language can fail.

use std::fmt;

use castoff_core::{
    ExprId, ExprKind, Facts, FunctionId, Kinds, Operand, Primitive, Program, Statement, Target,
    VarId,
};
use rustc_hash::FxHashMap;

/// A type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `number`.
    Number,
    /// `string`.
    String,
    /// `bool`.
    Boolean,
    /// `undefined`.
    Undefined,
    /// The types of the parameters, and of the result.
    Function(Vec<Type>, Box<Type>),
    /// A type that is still to be found.
    Variable(Variable),
}

/// A type variable, which prints as `T1`, or as `A1` if it is addable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// What tells it from the others.
    pub index: u32,
    /// Whether it can stand only for `number`, `string` or another addable variable.
    pub addable: bool,
}

/// Two types that must be the same.
pub type Equation = (Type, Type);
/// What variables stand for. These types may hold other variables that it binds, but not in a cycle.
pub type Substitution = FxHashMap<Variable, Type>;
/// What the lab asks for: a solution of the equations, if they have one.
pub type Solve = fn(&[Equation]) -> Option<Substitution>;

/// The casts that cannot fail, or what is wrong with the substitution that `solve` returns.
pub fn analyse(program: &Program, solve: Solve) -> Result<Facts, String> {
    let mut facts = Facts::default();
    if let Some(equations) = equations(program)
        && let Some(substitution) = solve(&equations)
    {
        verify(&equations, &substitution)?;
        // An annotation may promise anything, so its casts stay.
        let of_language = program.casts.iter().filter(|(_, cast)| cast.promise.is_none());
        facts.removed.extend(of_language.map(|(id, _)| id));
    }
    Ok(facts)
}

fn verify(equations: &[Equation], substitution: &Substitution) -> Result<(), String> {
    let expand = |ty: &Type| expand(ty, substitution, &mut Vec::new());
    for &variable in substitution.keys().filter(|variable| variable.addable) {
        match expand(&Type::Variable(variable))? {
            Type::Number | Type::String | Type::Variable(Variable { addable: true, .. }) => {}
            other => return Err(format!("the addable {variable} stands for {other}")),
        }
    }
    for (left, right) in equations {
        let (a, b) = (expand(left)?, expand(right)?);
        if a != b {
            return Err(format!("the substitution turns {left} = {right} into {a} = {b}"));
        }
    }
    Ok(())
}

fn expand(
    ty: &Type,
    substitution: &Substitution,
    open: &mut Vec<Variable>,
) -> Result<Type, String> {
    match ty {
        Type::Variable(variable) if open.contains(variable) => {
            Err(format!("{variable} stands for a type that holds it"))
        }
        Type::Variable(variable) if substitution.contains_key(variable) => {
            open.push(*variable);
            let expanded = expand(&substitution[variable], substitution, open);
            open.pop();
            expanded
        }
        Type::Function(parameters, result) => {
            let parameters = parameters.iter().map(|ty| expand(ty, substitution, open));
            Ok(Type::Function(
                parameters.collect::<Result<_, _>>()?,
                Box::new(expand(result, substitution, open)?),
            ))
        }
        _ => Ok(ty.clone()),
    }
}

/// The equations of a program, unless it uses something that has no type here, such as a pair.
pub fn equations(program: &Program) -> Option<Vec<Equation>> {
    let mut collector =
        Collector { program, equations: Vec::new(), names: FxHashMap::default(), count: 0 };
    collector.block(&program.functions[program.main].body, &Type::Undefined)?;
    Some(collector.equations)
}

struct Collector<'p> {
    program: &'p Program,
    equations: Vec<Equation>,
    names: FxHashMap<VarId, Type>,
    count: u32,
}

impl Collector<'_> {
    fn fresh(&mut self, addable: bool) -> Type {
        self.count += 1;
        Type::Variable(Variable { index: self.count, addable })
    }

    fn name(&mut self, variable: VarId) -> Type {
        if !self.names.contains_key(&variable) {
            let ty = self.fresh(false);
            self.names.insert(variable, ty);
        }
        self.names[&variable].clone()
    }

    fn require(&mut self, expr: ExprId, wanted: &Type) -> Option<()> {
        let ty = self.expr(expr)?;
        self.equations.push((ty, wanted.clone()));
        Some(())
    }

    /// Whether control may reach the end of the block.
    fn block(&mut self, block: &[Statement], result: &Type) -> Option<bool> {
        block
            .iter()
            .try_fold(true, |reached, statement| Some(reached & self.statement(statement, result)?))
    }

    fn statement(&mut self, statement: &Statement, result: &Type) -> Option<bool> {
        match statement {
            &Statement::Define(variable, value) => {
                let ty = self.name(variable);
                self.require(value, &ty).map(|()| true)
            }
            &Statement::Expression(value) => self.expr(value).map(|_| true),
            &Statement::Return(value) => self.require(value, result).map(|()| false),
            Statement::Block(body) => self.block(body, result),
            Statement::If { test, then, otherwise } => {
                self.require(*test, &Type::Boolean)?;
                Some(self.block(then, result)? | self.block(otherwise, result)?)
            }
            Statement::Loop { .. } | Statement::Break | Statement::Continue => None,
        }
    }

    fn function(&mut self, id: FunctionId) -> Option<Type> {
        let function =
            Some(&self.program.functions[id]).filter(|function| function.rest.is_none())?;
        let parameters =
            function.parameters.iter().map(|parameter| self.name(parameter.variable)).collect();
        let result = self.fresh(false);
        if self.block(&function.body, &result)? {
            self.equations.push((Type::Undefined, result.clone()));
        }
        Some(Type::Function(parameters, Box::new(result)))
    }

    fn expr(&mut self, id: ExprId) -> Option<Type> {
        match self.program.exprs[id].kind {
            ExprKind::Literal(literal) => self.of_kinds(literal.kind()),
            ExprKind::Read { variable, .. } => Some(self.name(variable)),
            ExprKind::Assign { .. } => None,
            ExprKind::Lambda(function) => self.function(function),
            ExprKind::Call { callee, ref arguments, .. } => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.expr(argument.value).filter(|_| !argument.spread));
                let (arguments, result) = (arguments.collect::<Option<_>>()?, self.fresh(false));
                self.require(callee, &Type::Function(arguments, Box::new(result.clone())))?;
                Some(result)
            }
            ExprKind::Primitive { primitive, ref operands } => self.primitive(primitive, operands),
            ExprKind::If { test, then, otherwise, .. } => {
                self.require(test, &Type::Boolean)?;
                let ty = self.expr(then)?;
                self.require(otherwise, &ty).map(|()| ty)
            }
            ExprKind::Cast { value, .. } => self.expr(value),
        }
    }

    /// Each cast on an operand becomes an equation.
    fn primitive(&mut self, primitive: Primitive, operands: &[Operand]) -> Option<Type> {
        let types: Vec<Type> =
            operands.iter().map(|operand| self.expr(operand.value)).collect::<Option<_>>()?;
        for (operand, ty) in operands.iter().zip(&types) {
            let wanted = match operand.cast.map(|cast| &self.program.casts[cast].target) {
                None => continue,
                Some(Target::Shape(shape)) => self.of_kinds(shape.possible_kinds())?,
                Some(Target::LikeLeft | Target::Callable) => types[0].clone(),
            };
            self.equations.push((ty.clone(), wanted));
        }
        match primitive {
            Primitive::Add | Primitive::Display => Some(types[0].clone()),
            Primitive::Error => Some(self.fresh(false)),
            _ => self.of_kinds(primitive.describe().result),
        }
    }

    fn of_kinds(&mut self, kinds: Kinds) -> Option<Type> {
        match kinds {
            Kinds::NUMBER => Some(Type::Number),
            Kinds::STRING => Some(Type::String),
            Kinds::TRUE | Kinds::FALSE | Kinds::BOOLEAN => Some(Type::Boolean),
            Kinds::UNDEFINED => Some(Type::Undefined),
            Kinds::ADDABLE => Some(self.fresh(true)),
            _ => None,
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.addable { 'A' } else { 'T' }, self.index)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number => f.write_str("number"),
            Self::String => f.write_str("string"),
            Self::Boolean => f.write_str("bool"),
            Self::Undefined => f.write_str("undefined"),
            Self::Variable(variable) => variable.fmt(f),
            Self::Function(parameters, result) => {
                let parameters: Vec<_> = parameters.iter().map(Self::to_string).collect();
                write!(f, "({}) -> {result}", parameters.join(", "))
            }
        }
    }
}
