//! Walking the tree, and counting.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;

use castoff_syntax::ast::{
    Ast, BinaryOperator, Body, Expr, ExprId, FunctionId, Literal, Member, Statement, StatementId,
    Symbol, UnaryOperator,
};

use super::value::{Closure, Outcome, Scope, Stop, Value};
use super::{Program, library};
use crate::counts::Counts;

/// The greatest index of JavaScript.
const LAST_INDEX: f64 = 4_294_967_294.0;

pub struct Interpreter<'p> {
    program: &'p Program,
    ast: &'p Ast,
    chapter: u8,
    pub counts: Counts,
    /// The calls and the pairs of the functions on each line.
    pub lines: BTreeMap<usize, [u64; 2]>,
    /// The line of each application that is under way.
    stack: Vec<usize>,
    /// How many calls of the library are under way.
    pub library_calls: usize,
    /// What has been displayed, unless the text of some value is not known here.
    pub output: Option<String>,
    /// It gives up after so many more expressions, or when calls nest more deeply than this.
    pub steps_left: u64,
    pub most_calls: usize,
    /// The scopes that closures hold. As a rule each holds its closure in turn.
    captured: Vec<Rc<Scope>>,
}

/// How a statement ends.
enum Completion {
    Normal,
    Break,
    Continue,
    Return(Tail),
}

/// An expression, evaluated up to any call that is its last step.
enum Tail {
    Value(Value),
    Call(Value, Vec<Value>),
}

#[derive(Clone, Copy)]
enum Caller {
    /// The function on this line, or the top level.
    Program(Option<usize>),
    Library,
}

impl<'p> Interpreter<'p> {
    pub fn new(program: &'p Program, chapter: u8) -> Self {
        Self {
            program,
            ast: &program.ast,
            chapter,
            counts: Counts::default(),
            lines: BTreeMap::new(),
            stack: Vec::new(),
            library_calls: 0,
            output: Some(String::new()),
            steps_left: u64::MAX,
            most_calls: usize::MAX,
            captured: Vec::new(),
        }
    }

    /// Runs the entry file inside the scope of the imported one, which stands in for its imports.
    pub fn run(&mut self) -> Outcome<()> {
        let [imported, entry] = &self.program.files;
        let outer = self.scope_of(imported, &Rc::default());
        let outcome = self.sequence(imported, &outer).and_then(|_| self.block(entry, &outer));
        // Counting references would never free those cycles.
        for scope in self.captured.drain(..) {
            scope.names.iter().for_each(|(_, value)| drop(value.take()));
        }
        outcome.map(drop)
    }

    /// Makes a call, and each tail call that takes its place.
    fn call(&mut self, mut tail: Tail, mut caller: Caller) -> Outcome {
        loop {
            let (closure, mut arguments) = match tail {
                Tail::Value(value) => return Ok(value),
                Tail::Call(Value::Closure(closure), arguments) => (closure, arguments),
                Tail::Call(Value::Library(name, held), arguments) => {
                    self.library_calls += 1;
                    let result = library::apply(self, name, &[&held, &arguments[..]].concat())?;
                    self.library_calls -= 1;
                    if let Caller::Program(line) = caller {
                        self.count_new_pairs(&result, line);
                    }
                    return Ok(result);
                }
                Tail::Call(..) => return Err(Stop::Failure),
            };
            let (function, required) = (&self.ast.functions[closure.function], closure.required);
            if arguments.len() < required || arguments.len() > required && !closure.has_rest {
                return Err(Stop::Failure);
            } else if self.stack.len() == self.most_calls {
                return Err(Stop::Unknown);
            }
            let rest = Value::array(arguments.split_off(required));
            let names =
                function.parameters.iter().map(|it| self.ast.binders[it.binder].name.symbol);
            let values = arguments.into_iter().chain([rest]).map(Some);
            let scope = Scope::inside(&closure.scope, names.zip(values));

            let line = self.program.sources.position(function.span).line as usize;
            self.stack.push(line);
            self.counts.calls += 1;
            self.lines.entry(line).or_default()[0] += 1;
            self.counts.depth = self.counts.depth.max(self.stack.len() as u64);
            tail = match &function.body {
                Body::Expr(value) => self.tail(*value, &scope)?,
                Body::Block(body) => match self.block(body, &scope)? {
                    Completion::Return(tail) => tail,
                    _ => Tail::Value(Value::Undefined),
                },
            };
            // It leaves the stack before any tail call is made.
            caller = Caller::Program(self.stack.pop());
        }
    }

    /// Applies a function for the library.
    pub fn call_back(&mut self, function: &Value, arguments: Vec<Value>) -> Outcome {
        self.call(Tail::Call(function.clone(), arguments), Caller::Library)
    }

    fn count_new_pairs(&mut self, result: &Value, caller: Option<usize>) {
        if let Value::Array(array) = result
            && array.is_new.replace(false)
        {
            self.counts.pairs += 1;
            if let Some(line) = caller {
                self.lines.entry(line).or_default()[1] += 1;
            }
            array.near.borrow().iter().for_each(|part| self.count_new_pairs(part, caller));
        }
    }

    /// A scope with the names that some statements declare, which have no values yet.
    fn scope_of(&self, statements: &[StatementId], outer: &Rc<Scope>) -> Rc<Scope> {
        let declared = self.ast.declared_by(statements);
        Scope::inside(outer, declared.map(|binder| (self.ast.binders[binder].name.symbol, None)))
    }

    fn block(&mut self, body: &[StatementId], outer: &Rc<Scope>) -> Outcome<Completion> {
        self.sequence(body, &self.scope_of(body, outer))
    }

    fn sequence(&mut self, body: &[StatementId], scope: &Rc<Scope>) -> Outcome<Completion> {
        for &statement in body {
            match self.execute(statement, scope)? {
                Completion::Normal => {}
                abrupt => return Ok(abrupt),
            }
        }
        Ok(Completion::Normal)
    }

    fn execute(&mut self, statement: StatementId, scope: &Rc<Scope>) -> Outcome<Completion> {
        let ast = self.ast;
        let declare = |binder, value| {
            let place = scope.find(ast.binders[binder].name.symbol);
            place.expect("its block has declared it").replace(Some(value));
        };
        match ast.statements[statement].kind {
            Statement::Declare(_, binder, Some(value)) => {
                declare(binder, self.value(value, scope)?)
            }
            Statement::Function(binder, function) => declare(binder, self.close(function, scope)),
            Statement::Expr(value) => _ = self.value(value, scope)?,
            Statement::Return(Some(value)) => {
                return self.tail(value, scope).map(Completion::Return);
            }
            Statement::Block(ref body) => return self.block(body, scope),
            Statement::If(test, then, otherwise) => {
                let holds = self.value(test, scope)?.boolean()?;
                let branch = if holds { Some(then) } else { otherwise };
                return self.sequence(branch.as_slice(), scope);
            }
            Statement::While(test, body) => return self.repeat(None, test, None, body, scope),
            Statement::For { start, test: Some(test), update, body } => {
                return self.repeat(start, test, update, body, scope);
            }
            Statement::Break => return Ok(Completion::Break),
            Statement::Continue => return Ok(Completion::Continue),
            Statement::Import(..) | Statement::ExportNames(..) => {}
            _ => return Err(Stop::Unknown),
        }
        Ok(Completion::Normal)
    }

    /// Runs a loop. Each round has its own copy of a counter that `start` declares.
    fn repeat(
        &mut self,
        start: Option<StatementId>,
        test: ExprId,
        update: Option<ExprId>,
        body: StatementId,
        outer: &Rc<Scope>,
    ) -> Outcome<Completion> {
        let scope = self.scope_of(start.as_slice(), outer);
        self.sequence(start.as_slice(), &scope)?;
        while self.value(test, &scope)?.boolean()? {
            let copy = scope.names.iter().map(|(name, value)| (*name, value.borrow().clone()));
            match self.execute(body, &Scope::inside(&scope, copy))? {
                Completion::Normal | Completion::Continue => {}
                Completion::Break => break,
                returning => return Ok(returning),
            }
            if let Some(update) = update {
                self.value(update, &scope)?;
            }
        }
        Ok(Completion::Normal)
    }

    fn value(&mut self, expr: ExprId, scope: &Rc<Scope>) -> Outcome {
        let tail = self.tail(expr, scope)?;
        self.call(tail, Caller::Program(self.stack.last().copied()))
    }

    fn values(&mut self, exprs: &[ExprId], scope: &Rc<Scope>) -> Outcome<Vec<Value>> {
        let mut values = Vec::new();
        for &expr in exprs {
            match self.ast.exprs[expr].kind {
                Expr::Spread(array) => {
                    values.extend(self.value(array, scope)?.as_array()?.to_vec()?)
                }
                _ => values.push(self.value(expr, scope)?),
            }
        }
        Ok(values)
    }

    fn tail(&mut self, expr: ExprId, scope: &Rc<Scope>) -> Outcome<Tail> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Unknown)?;
        Ok(Tail::Value(match self.ast.exprs[expr].kind {
            Expr::Call(callee, ref arguments) => {
                return Ok(Tail::Call(self.value(callee, scope)?, self.values(arguments, scope)?));
            }
            Expr::Conditional(test, then, otherwise) => {
                let holds = self.value(test, scope)?.boolean()?;
                return self.tail(if holds { then } else { otherwise }, scope);
            }
            Expr::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or), left, right) => {
                let left = self.value(left, scope)?.boolean()?;
                if left == (operator == BinaryOperator::And) {
                    return self.tail(right, scope);
                }
                Value::Boolean(left)
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
                operate(operator.spelling(), &left, &right, self.chapter)?
            }
            Expr::Unary(UnaryOperator::Not, it) => {
                Value::Boolean(!self.value(it, scope)?.boolean()?)
            }
            Expr::Unary(UnaryOperator::Negate, it) => {
                Value::Number(-self.value(it, scope)?.number()?)
            }
            Expr::Literal(Literal::Null) => Value::Null,
            Expr::Literal(Literal::Boolean(boolean)) => Value::Boolean(boolean),
            Expr::Literal(Literal::Number(number)) => Value::Number(number),
            Expr::Literal(Literal::String(ref it)) => {
                Value::Text(String::from_utf16_lossy(it).into())
            }
            Expr::Name(name) => self.read(name, scope)?,
            Expr::Lambda(function) => self.close(function, scope),
            Expr::Array(ref elements) => Value::array(self.values(elements, scope)?),
            Expr::Record(ref members) => self.record(members, scope)?,
            Expr::Field(record, name) => {
                let (record, name) = (self.value(record, scope)?, self.ast.spelling(name.symbol));
                record.fields()?.get(name).cloned().unwrap_or(Value::Undefined)
            }
            Expr::Index(array, at) => {
                let operands = self.values(&[array, at], scope)?;
                operands[0].as_array()?.get(index(&operands[1])?)
            }
            Expr::Assign(target, value) => self.assign(target, value, scope)?,
            _ => return Err(Stop::Unknown),
        }))
    }

    fn read(&self, name: Symbol, scope: &Scope) -> Outcome {
        match scope.find(name) {
            Some(place) => place.borrow().clone().ok_or(Stop::Failure),
            None => library::named(self.ast.spelling(name)),
        }
    }

    fn close(&mut self, function: FunctionId, scope: &Rc<Scope>) -> Value {
        self.captured.push(Rc::clone(scope));
        let parameters = &self.ast.functions[function].parameters;
        let has_rest = parameters.last().is_some_and(|last| last.rest);
        let required = parameters.len() - usize::from(has_rest);
        Value::Closure(Rc::new(Closure { function, required, has_rest, scope: Rc::clone(scope) }))
    }

    fn assign(&mut self, target: ExprId, value: ExprId, scope: &Rc<Scope>) -> Outcome {
        match self.ast.exprs[target].kind {
            Expr::Name(name) => {
                let value = self.value(value, scope)?;
                let earlier = scope.find(name).and_then(|place| place.replace(Some(value.clone())));
                earlier.and(Some(value)).ok_or(Stop::Failure)
            }
            Expr::Index(array, at) => {
                let operands = self.values(&[array, at, value], scope)?;
                operands[0].as_array()?.set(index(&operands[1])?, operands[2].clone());
                Ok(operands[2].clone())
            }
            _ => Err(Stop::Unknown),
        }
    }

    fn record(&mut self, members: &[Member], scope: &Rc<Scope>) -> Outcome {
        let mut record = Value::Record(Rc::default());
        for member in members {
            let (name, value) = match *member {
                Member::Spread(original) => {
                    record = self.value(original, scope)?;
                    continue;
                }
                Member::Named(name, value) => (name, self.value(value, scope)?),
                Member::Delete(name) => (name, Value::Undefined),
                Member::Quoted(..) => return Err(Stop::Unknown),
            };
            let mut fields: BTreeMap<_, _> = record.fields()?.clone();
            fields.insert(self.ast.spelling(name.symbol).to_owned(), value);
            record = Value::Record(Rc::new(fields));
        }
        Ok(record)
    }
}

fn index(value: &Value) -> Outcome<usize> {
    let number = value.number()?;
    let is_index = number.fract() == 0.0 && (0.0..=LAST_INDEX).contains(&number);
    if is_index { Ok(number as usize) } else { Err(Stop::Failure) }
}

fn operate(operator: &str, left: &Value, right: &Value, chapter: u8) -> Outcome {
    let order = || match (left, right) {
        (Value::Text(left), Value::Text(right)) => Ok(Some(left.cmp(right))),
        _ => Ok(left.number()?.partial_cmp(&right.number()?)),
    };
    let is_equal = || match chapter {
        1 | 2 => Ok(order()? == Some(Ordering::Equal)),
        _ => Ok(left.is(right)),
    };
    Ok(match (operator, left) {
        ("===", _) => Value::Boolean(is_equal()?),
        ("!==", _) => Value::Boolean(!is_equal()?),
        ("<", _) => Value::Boolean(order()?.is_some_and(Ordering::is_lt)),
        ("<=", _) => Value::Boolean(order()?.is_some_and(Ordering::is_le)),
        (">", _) => Value::Boolean(order()?.is_some_and(Ordering::is_gt)),
        (">=", _) => Value::Boolean(order()?.is_some_and(Ordering::is_ge)),
        ("+", Value::Text(left)) => Value::Text([left, right.text()?].concat().into()),
        ("+", _) => Value::Number(left.number()? + right.number()?),
        ("-", _) => Value::Number(left.number()? - right.number()?),
        ("*", _) => Value::Number(left.number()? * right.number()?),
        ("/", _) => Value::Number(left.number()? / right.number()?),
        _ => Value::Number(left.number()? % right.number()?),
    })
}
