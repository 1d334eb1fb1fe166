//! Checks the invariants that every later pass relies on.
//!
//! The program is a tree: each expression, cast, function and variable has exactly one place in it.
//! Each variable is in scope where it is used, and each check of the language has its cast.

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashSet;

use crate::Node;
use crate::*;

type Outcome = Result<(), String>;

impl Program {
    /// The first broken invariant, which is a fault in the compiler.
    pub fn verify(&self) -> Result<(), String> {
        let mut verifier = Verifier {
            program: self,
            exprs: EntitySet::new(),
            casts: EntitySet::new(),
            functions: EntitySet::new(),
            declared: EntitySet::new(),
            in_scope: FxHashSet::default(),
        };
        let mut slots = FxHashSet::default();
        for (id, variable) in self.variables.iter() {
            if let Some(slot) = variable.global {
                require(slots.insert(slot), id, "shares its slot")?;
                if self.world == World::Open {
                    verifier.in_scope.insert(id);
                }
            }
        }
        verifier.function(self.main, None)?;
        let Verifier { exprs, casts, functions, .. } = verifier;
        self.exprs.keys().try_for_each(|id| require(exprs.contains(id), id, "has no parent"))?;
        self.casts.keys().try_for_each(|id| require(casts.contains(id), id, "is never made"))?;
        self.functions
            .keys()
            .try_for_each(|id| require(functions.contains(id), id, "has no lambda"))
    }
}

fn require(holds: bool, entity: impl std::fmt::Display, fault: &str) -> Outcome {
    if holds { Ok(()) } else { Err(format!("{entity} {fault}")) }
}

fn once<E: EntityRef + std::fmt::Display>(seen: &mut EntitySet<E>, entity: E) -> Outcome {
    require(seen.insert(entity), entity, "has two places")
}

#[derive(Clone, Copy)]
struct Place {
    function: FunctionId,
    top_level: bool,
    in_loop: bool,
}

struct Verifier<'p> {
    program: &'p Program,
    exprs: EntitySet<ExprId>,
    casts: EntitySet<CastId>,
    functions: EntitySet<FunctionId>,
    declared: EntitySet<VarId>,
    in_scope: FxHashSet<VarId>,
}

impl Verifier<'_> {
    fn function(&mut self, id: FunctionId, parent: Option<FunctionId>) -> Outcome {
        let function = &self.program.functions[id];
        once(&mut self.functions, id)?;
        require(function.parent == parent, id, "names the wrong parent")?;
        let place = Place { function: id, top_level: parent.is_none(), in_loop: false };
        for cast in function.parameters.iter().filter_map(|parameter| parameter.cast) {
            self.cast(cast, id, Some(CastKind::Parameter))?;
        }
        self.scope(function.variables().collect(), &function.body, place)
    }

    fn scope(&mut self, mut variables: Vec<VarId>, block: &[Statement], place: Place) -> Outcome {
        variables.extend(block.iter().filter_map(|statement| match statement {
            Statement::Define(variable, _) => Some(variable),
            _ => None,
        }));
        for &id in &variables {
            let variable = &self.program.variables[id];
            once(&mut self.declared, id)?;
            require(variable.owner == place.function, id, "names the wrong owner")?;
            require(
                variable.global.is_some() == place.top_level,
                id,
                "is wrongly global or local",
            )?;
            self.in_scope.insert(id);
        }
        let inside = Place { top_level: false, ..place };
        block.iter().try_for_each(|statement| self.statement(statement, inside))?;
        for variable in &variables {
            self.in_scope.remove(variable);
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement, place: Place) -> Outcome {
        let function = place.function;
        match statement {
            Statement::Define(variable, value) => {
                if let ExprKind::Lambda(inner) = self.program.exprs[*value].kind {
                    let binding = self.program.functions[inner].binding;
                    require(
                        binding.is_none_or(|bound| bound == *variable),
                        inner,
                        "names the wrong binding",
                    )?;
                }
                self.expr(*value, function)
            }
            Statement::Expression(value) => self.expr(*value, function),
            Statement::Return(value) => {
                require(function != self.program.main, value, "is returned from the top level")?;
                self.expr(*value, function)
            }
            Statement::Block(body) => self.scope(Vec::new(), body, place),
            Statement::If { test, then, otherwise } => {
                self.condition(*test, function)?;
                [then, otherwise]
                    .into_iter()
                    .try_for_each(|branch| self.scope(Vec::new(), branch, place))
            }
            Statement::Loop { test, body, update } => {
                self.condition(*test, function)?;
                update.iter().try_for_each(|&update| self.expr(update, function))?;
                self.scope(Vec::new(), body, Place { in_loop: true, ..place })
            }
            Statement::Break | Statement::Continue => {
                require(place.in_loop, function, "jumps outside a loop")
            }
        }
    }

    fn cast(&mut self, id: CastId, owner: FunctionId, kind: Option<CastKind>) -> Outcome {
        let cast = &self.program.casts[id];
        once(&mut self.casts, id)?;
        require(cast.owner == owner, id, "names the wrong owner")?;
        require(kind.is_none_or(|kind| kind == cast.kind), id, "is of the wrong kind")?;
        let fits = match cast.target {
            Target::Shape(_) => cast.kind != CastKind::Callee,
            Target::LikeLeft => matches!(cast.kind, CastKind::Operand(_, 1)),
            Target::Callable => cast.kind == CastKind::Callee,
        };
        require(fits, id, "has a target that does not suit its kind")
    }

    fn has_cast(&self, id: ExprId, kind: CastKind) -> Outcome {
        let found = matches!(self.program.exprs[id].kind, ExprKind::Cast { cast, .. } if self.program.casts[cast].kind == kind);
        require(found, id, "lacks its cast")
    }

    fn condition(&mut self, test: ExprId, function: FunctionId) -> Outcome {
        self.has_cast(test, CastKind::Condition)?;
        self.expr(test, function)
    }

    fn expr(&mut self, id: ExprId, function: FunctionId) -> Outcome {
        once(&mut self.exprs, id)?;
        match self.program.exprs[id].kind {
            ExprKind::Literal(_) => {}
            ExprKind::Read { variable, .. } | ExprKind::Assign { variable, .. } => {
                require(self.in_scope.contains(&variable), variable, "is out of scope")?;
            }
            ExprKind::Lambda(inner) => self.function(inner, Some(function))?,
            ExprKind::Call { ref arguments, cast, .. } => {
                self.cast(cast, function, Some(CastKind::Callee))?;
                let mut spreads = arguments.iter().filter(|argument| argument.spread);
                spreads.try_for_each(|spread| self.has_cast(spread.value, CastKind::Spread))?;
            }
            ExprKind::Primitive { primitive, ref operands } => {
                let row = primitive.describe();
                require(row.arity.allows(operands.len()), id, "has the wrong number of operands")?;
                for (index, &Operand { value, cast }) in operands.iter().enumerate() {
                    let kind = CastKind::Operand(primitive, index as u32);
                    match cast {
                        Some(cast) => self.cast(cast, function, Some(kind))?,
                        None => require(row.target(index).is_none(), value, "lacks its cast")?,
                    }
                }
            }
            ExprKind::If { test, .. } => self.has_cast(test, CastKind::Condition)?,
            ExprKind::Cast { cast, .. } => self.cast(cast, function, None)?,
        }
        let mut outcome = Ok(());
        self.program.for_each_child(Node::Expr(id), |child| {
            if let (Ok(()), Node::Expr(child)) = (&outcome, child) {
                outcome = self.expr(child, function);
            }
        });
        outcome
    }
}
