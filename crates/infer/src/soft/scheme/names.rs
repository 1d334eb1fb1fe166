//! The types of names, by the rules VAR, ABS, LET and INST.
//!
//! A declared function is typed afresh at each use, which is the same as instantiating its scheme.
//! A use from inside its own body shares the instance that is being typed.

use castoff_core::{ExprId, ExprKind, FunctionId, VarId, World};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::constraints::{Case, Demand, Instance, InstanceId, Term, Var};
use super::guard::Guard;
use super::rules::{Inference, Polymorphism};
use super::sorts::Sorts;
use crate::soft::heap::{Object, Slot};
use crate::soft::solver::Solver;
use crate::soft::value::{Atom, AtomId, Value};

/// One typing of a function's body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);
entity_impl!(ScopeId);

const TOP_LEVEL: ScopeId = ScopeId(0);

/// A function, with the scope in which it is written.
type Closure = (FunctionId, ScopeId);

/// The assumptions `A` of the rules.
pub struct Names {
    /// The closure whose body each scope is. An outermost scope has none.
    scopes: PrimaryMap<ScopeId, Option<Closure>>,
    bindings: FxHashMap<(ScopeId, VarId), Term>,
    /// The instances that a further use must share, and whether one has.
    shared: FxHashMap<Closure, (InstanceId, bool)>,
    unfolding: Vec<Closure>,
    imported: FxHashMap<AtomId, Var>,
}

impl Names {
    /// No assumptions.
    pub fn new() -> Self {
        let (bindings, shared, unfolding, imported) = Default::default();
        Self { scopes: PrimaryMap::from_iter([None]), bindings, shared, unfolding, imported }
    }
}

impl Inference<'_, '_, '_> {
    /// The type of a top-level name.
    pub fn top_level(&mut self, name: VarId) -> Term {
        match self.context.solution {
            Some(solver)
                if self.declared_function(name).is_none()
                    && self.program.world == World::Closed =>
            {
                self.import(solver, solver.solved_global(name)).into()
            }
            _ => self.name(name, TOP_LEVEL),
        }
    }

    /// The function that a name always holds.
    pub fn declared_function(&self, name: VarId) -> Option<FunctionId> {
        let (program, layout) = (self.program, self.context.layout);
        // At a prompt every name may be assigned later, but people ask what it is now.
        let fixed = program.world == World::Open || !layout.usage.is_assigned(program, name);
        match program.exprs[program.uncast(layout.initialiser(name)?)].kind {
            ExprKind::Lambda(function) if fixed => Some(function),
            _ => None,
        }
    }

    /// The type of one use of a name.
    pub fn name(&mut self, name: VarId, scope: ScopeId) -> Term {
        let home = self.home(name, scope);
        if let Some(&term) = self.names.bindings.get(&(home, name)) {
            return term;
        } else if let Some(function) = self.declared_function(name) {
            return self.instantiate(function, home);
        }
        let term = match (home, self.context.solution) {
            (TOP_LEVEL, Some(solver)) => self.import_global(solver, name),
            (TOP_LEVEL, None) => Term::Any,
            // Its definition comes later.
            _ => self.constraints.fresh().into(),
        };
        self.note(name, term, home);
        term
    }

    /// Gives a name of `scope` its first value.
    pub fn bind(&mut self, name: VarId, term: Term, scope: ScopeId, guard: &Guard) {
        let var = match self.names.bindings.get(&(scope, name)) {
            Some(&Term::Var(var, _)) => var,
            _ if self.context.layout.usage.is_assigned(self.program, name) => {
                self.constraints.fresh()
            }
            _ => return self.note(name, term, scope),
        };
        self.constraints.require(term, Demand::Var(var), guard);
        self.note(name, var.into(), scope);
    }

    /// An instance of the type of a function that is written in `outer`.
    pub fn instantiate(&mut self, id: FunctionId, outer: ScopeId) -> Term {
        let closure = (id, outer);
        if let Some((instance, reused)) = self.names.shared.get_mut(&closure) {
            *reused = true;
            return Term::Function(*instance);
        } else if self.names.unfolding.contains(&closure) {
            self.found_recursion |= self.context.recursive.insert(id);
        }
        let function = &self.program.functions[id];
        let scope = self.names.scopes.push(Some(closure));
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            let var = self.constraints.fresh();
            self.bind(parameter.variable, var.into(), scope, &Guard::default());
            parameters.push(var);
        }
        if let Some(rest) = function.rest {
            let elements = self.constraints.fresh();
            let array = self.constraints.object(Sorts::ARRAY, &[(Slot::Element, elements.into())]);
            self.bind(rest, Term::Object(array), scope, &Guard::default());
            parameters.push(elements);
        }
        let (result, has_rest) = (self.constraints.fresh(), function.rest.is_some());
        let instance = Instance { function: id, parameters, has_rest, result, cases: Vec::new() };
        let instance = self.constraints.instances.push(instance);
        self.names.shared.insert(closure, (instance, false));
        let cases = self.body(id, scope, Guard::default());
        for case in &cases {
            self.constraints.require(case.term, Demand::Var(result), &case.guard);
        }
        if !self.names.shared[&closure].1 {
            self.constraints.instances[instance].cases = cases;
        }
        if self.polymorphism == Polymorphism::EachUse {
            self.names.shared.remove(&closure);
        }
        Term::Function(instance)
    }

    /// The cases of a call of a declared function that is not recursive, from its body. That
    /// keeps the conditional parts of its type, so the user's own predicates are tests too.
    pub fn unfold(
        &mut self,
        callee: ExprId,
        arguments: &[Term],
        scope: ScopeId,
        guard: &Guard,
    ) -> Option<Vec<Case>> {
        let ExprKind::Read { variable, .. } = self.program.exprs[callee].kind else { return None };
        let (id, outer) = (self.declared_function(variable)?, self.home(variable, scope));
        let function = &self.program.functions[id];
        if self.polymorphism == Polymorphism::Shared
            || self.context.recursive.contains(id)
            || self.names.bindings.contains_key(&(outer, variable))
            || self.names.shared.contains_key(&(id, outer))
            || self.names.unfolding.contains(&(id, outer))
            || function.rest.is_some()
            || function.parameters.len() != arguments.len()
        {
            return None;
        }
        let inner = self.names.scopes.push(Some((id, outer)));
        for (parameter, &argument) in function.parameters.iter().zip(arguments) {
            self.bind(parameter.variable, argument, inner, guard);
        }
        self.names.unfolding.push((id, outer));
        let cases = self.body(id, inner, guard.clone());
        self.names.unfolding.pop();
        Some(cases)
    }

    fn note(&mut self, name: VarId, term: Term, scope: ScopeId) {
        self.names.bindings.insert((scope, name), term);
        if let Term::Var(var, _) = term
            && self.context.layout.usage.is_assigned(self.program, name)
        {
            self.assigned.insert(var);
        }
    }

    /// The scope that binds a name which is used in `scope`.
    fn home(&mut self, name: VarId, mut scope: ScopeId) -> ScopeId {
        let variable = &self.program.variables[name];
        if variable.global.is_some() {
            return TOP_LEVEL;
        }
        while let Some((function, outer)) = self.names.scopes[scope]
            && function != variable.owner
            && self.constraints.spend(1).is_some()
        {
            scope = outer;
        }
        scope
    }

    fn import_global(&mut self, solver: &Solver, name: VarId) -> Term {
        let value = solver.solved_global(name);
        let sorts = Sorts::from(solver.heap.values.kinds(value));
        let compound = sorts.intersects(Sorts::INDEXABLE | Sorts::FUNCTION | Sorts::RECORD);
        if sorts.is_empty() || compound && self.polymorphism == Polymorphism::Shared {
            Term::Any
        } else if compound || self.context.layout.usage.is_assigned(self.program, name) {
            self.import(solver, value).into()
        } else {
            Term::Plain(sorts)
        }
    }

    /// A variable whose lower bound is a type from the solution.
    fn import(&mut self, solver: &Solver, value: Value) -> Var {
        let (var, always) = (self.constraints.fresh(), Guard::default());
        self.constraints.require(Term::Plain(value.plain.into()), Demand::Var(var), &always);
        for &atom in solver.heap.values.atoms(value) {
            if self.constraints.spend(1).is_some() {
                let imported = self.import_atom(solver, atom);
                self.constraints.require(imported.into(), Demand::Var(var), &always);
            }
        }
        var
    }

    fn import_atom(&mut self, solver: &Solver, id: AtomId) -> Var {
        if let Some(&known) = self.names.imported.get(&id) {
            return known;
        }
        let (var, atom) = (self.constraints.fresh(), solver.heap.values.atom(id));
        self.names.imported.insert(id, var);
        let mut contents = Vec::new();
        for (slot, value) in solver.heap.contents(id) {
            contents.push((slot, self.import(solver, value).into()));
        }
        let term = match atom {
            Atom::Object(Object::Closure { function, .. }) => {
                let captures = self.context.layout.usage.captures(function);
                let outer =
                    if captures.is_empty() { TOP_LEVEL } else { self.names.scopes.push(None) };
                for (&name, (_, term)) in captures.iter().zip(contents) {
                    self.note(name, term, outer);
                }
                self.instantiate(function, outer)
            }
            Atom::Object(Object::Box(_)) => contents[0].1,
            Atom::Object(_) => {
                let is_array = contents.first().is_some_and(|part| part.0 == Slot::Element);
                let kind = if is_array { Sorts::ARRAY } else { atom.kind().into() };
                Term::Object(self.constraints.object(kind, &contents))
            }
            Atom::Constant(_) | Atom::OtherString => Term::Plain(atom.kind().into()),
        };
        self.constraints.require(term, Demand::Var(var), &Guard::default());
        var
    }
}
