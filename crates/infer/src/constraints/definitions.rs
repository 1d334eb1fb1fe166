//! The rules LET and VAR: which names are definitions of their own, and what mentions them.
//!
//! The constraints of a constant's value are kept apart, so that [`generalise`](super::generalise)
//! can make a scheme of them. Functions that call each other share one definition. Any other name
//! has a single variable, which takes all that is ever assigned to it.

use castoff_core::survey::{GroupId, Survey};
use castoff_core::{ExprId, ExprKind, Node, Program, Statement, VarId};

use super::rules::Rules;
use super::system::{Binding, Constraint, Definition, DefinitionId, Features, Var};

/// The constants that the definition of a constant mentions, in its own scope or further out.
pub fn mentioned(program: &Program, survey: &Survey, name: VarId) -> Vec<VarId> {
    let mut names = Vec::new();
    if let Some(value) = survey.variables[name].initialiser {
        program.walk(Node::Expr(value), &mut |node| match node {
            Node::Expr(expr) => match program.exprs[expr].kind {
                ExprKind::Read { variable, .. } => names.push(variable),
                ExprKind::Lambda(function) => names.extend(&survey.functions[function].free),
                _ => {}
            },
            Node::Statement(_) => {}
        });
    }
    names.retain(|&name| !survey.assigned.contains(name));
    names
}

impl Rules<'_> {
    pub fn new_definition(
        &mut self,
        parent: Option<DefinitionId>,
        group: Option<GroupId>,
    ) -> DefinitionId {
        let id = self.system.definitions.push(Definition {
            parent,
            group,
            is_value: true,
            is_inert: true,
            constraints: self.system.sets.push(Vec::new()),
            ..Definition::default()
        });
        if let Some(parent) = parent {
            self.system.definitions[parent].children.push(id);
        }
        id
    }

    /// Adds the names of a block to the assumptions, since its functions may use them early.
    pub fn declare(&mut self, block: &[Statement]) {
        for statement in block {
            match *statement {
                Statement::Define(name, value) if self.may_generalise(name, value) => {
                    self.declare_general(name, value);
                }
                Statement::Define(name, _) => _ = self.assume(name),
                _ => {}
            }
        }
    }

    /// Whether a scheme for a name is worth trying. Within a function it is so only if the value may
    /// be a function that is used twice, and that was not taken out of some data.
    fn may_generalise(&self, name: VarId, value: ExprId) -> bool {
        let is_recursive = self.groups.of[name].is_some_and(|it| self.groups.all[it].recursive);
        match *self.program.form(value) {
            _ if self.survey.assigned.contains(name) => false,
            ExprKind::Lambda(_) => true,
            _ if is_recursive => false,
            _ if self.program.variables[name].global.is_some() => true,
            ExprKind::Literal(_) | ExprKind::Primitive { .. } => false,
            _ => self.survey.variables[name].reads > 1,
        }
    }

    fn declare_general(&mut self, name: VarId, value: ExprId) {
        let (program, group) = (self.program, self.groups.of[name]);
        let known = self.recursions.get(&group).copied();
        let id = known.unwrap_or_else(|| self.new_definition(Some(self.at.definition), group));
        self.recursions.insert(group, id);
        let kind = program.form(value);
        let function = match *kind {
            ExprKind::Lambda(function) => function,
            _ => program.variables[name].owner,
        };
        let definition = &mut self.system.definitions[id];
        definition.names.push(name);
        definition.is_value &= matches!(kind, ExprKind::Lambda(_) | ExprKind::Read { .. });
        definition.is_inert &= matches!(program.exprs[value].kind, ExprKind::Lambda(_));
        definition.is_library = program.is_library(function);
        let ty = self.system.variables.push(id);
        self.system.names[name] = Some(Binding { ty, definition: Some(id) });
    }

    pub fn assume(&mut self, name: VarId) -> Var {
        if self.is_state(name) {
            self.note(Features::CELL);
        }
        let ty = self.fresh();
        self.system.names[name] = Some(Binding { ty, definition: None });
        ty
    }

    /// Whether a name is a cell: one that closures may share and assign.
    pub fn is_state(&self, name: VarId) -> bool {
        let is_global = self.program.variables[name].global.is_some();
        self.survey.assigned.contains(name)
            && (is_global || self.survey.variables[name].is_captured)
    }

    /// The rule LET. The constraints of the value are kept apart, so that they can be generalised.
    pub fn define(&mut self, definition: DefinitionId, whole: Var, value: ExprId) {
        let outer = self.at.clone();
        self.at.definition = definition;
        self.at.set = self.system.definitions[definition].constraints;
        self.unfinished.insert(definition);
        let ty = match self.program.exprs[value].kind {
            ExprKind::Lambda(function) => Some(self.abstraction(function)),
            _ => self.expression(value),
        };
        if let Some(ty) = ty {
            self.include(ty, whole);
        }
        self.unfinished.remove(definition);
        let inner = std::mem::replace(&mut self.at, outer);
        self.at.narrowed.keep_until([&inner.narrowed]);
        self.require(Constraint::Define(definition));
    }

    /// The rules VAR and INST. A name of an earlier input at a prompt has no type.
    pub fn variable(&mut self, name: VarId, read: ExprId) -> Var {
        match self.system.names[name] {
            Some(Binding { ty, definition: None }) => ty,
            Some(Binding { definition: Some(definition), .. }) => {
                if !self.unfinished.contains(definition) {
                    self.system.definitions[definition].uses += 1;
                    self.system.definitions[self.at.definition].mentions.push(definition);
                }
                self.bounded(|var| Constraint::Instantiate(name, var, read))
            }
            None => self.fresh(),
        }
    }
}
