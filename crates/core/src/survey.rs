//! What the text of a program shows before any types are known: who mentions, calls, captures and
//! assigns what, and what a call may do. One walk finds it, for every analysis and the optimiser.

mod effects;
mod groups;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashSet;

pub use self::effects::Effects;
pub use self::groups::{Group, GroupId, Groups};
use crate::{
    ExprId, ExprKind, FunctionId, Node, Primitive, Program, Statement, Storage, VarId, World,
};

/// What the text shows of one function.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The variables of other functions that it or a function inside it mentions, sorted.
    pub free: Vec<VarId>,
    /// Those that its closures hold. Globals are not among them, and nor is its own name.
    pub captures: Vec<VarId>,
    /// The functions directly inside it.
    pub children: Vec<FunctionId>,
    /// The functions that it calls by name.
    pub callees: Vec<FunctionId>,
    /// The functions that call it by name.
    pub callers: Vec<FunctionId>,
    /// The expressions that it returns.
    pub returned: Vec<ExprId>,
    /// What a call of it may do.
    pub effects: Effects,
    /// The number of expressions in its body, those of inner functions left out.
    pub size: usize,
    /// The same, with those of the functions inside it.
    pub deep_size: usize,
    /// How deeply functions nest inside it.
    pub height: usize,
}

/// What the text shows of one variable.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    /// The expression that defines it, unless it is a parameter.
    pub initialiser: Option<ExprId>,
    /// The expressions that are assigned to it.
    pub assignments: Vec<ExprId>,
    /// How often it is read.
    pub reads: u32,
    /// How many of those reads are the callee of a call.
    pub calls: u32,
    /// Whether a function other than its owner mentions it.
    pub is_captured: bool,
    /// Whether a call may assign it.
    pub is_volatile: bool,
    /// Whether it is mentioned before the end of its definition, other than by the function that
    /// it names.
    pub is_forward: bool,
    /// Whether a read of it may run before its definition has.
    pub is_read_early: bool,
}

/// The facts of the text.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// Each function.
    pub functions: SecondaryMap<FunctionId, Outline>,
    /// Each variable.
    pub variables: SecondaryMap<VarId, Uses>,
    /// The variables that may get another value after their definition.
    pub assigned: EntitySet<VarId>,
    /// The function that each constant names.
    pub named: SecondaryMap<VarId, Option<FunctionId>>,
    /// The sets of functions that mention each other. Each mentions only earlier ones.
    pub groups: PrimaryMap<GroupId, Group<FunctionId>>,
    /// The group of each function.
    pub group_of: SecondaryMap<FunctionId, Option<GroupId>>,
    /// The parts of pairs and arrays that any code may write.
    pub writes: Effects,
    primitives: FxHashSet<Primitive>,
    world: World,
}

impl Survey {
    /// Walks the program.
    pub fn of(program: &Program) -> Self {
        let mut survey = Self { world: program.world, ..Self::default() };
        for expr in program.exprs.values() {
            match expr.kind {
                ExprKind::Assign { variable, .. } => _ = survey.assigned.insert(variable),
                ExprKind::Primitive { primitive, .. } => _ = survey.primitives.insert(primitive),
                _ => {}
            }
        }
        for (id, variable) in &program.variables {
            if program.world == World::Open && variable.global.is_some() {
                survey.assigned.insert(id);
                survey.variables[id].is_volatile = true;
            }
        }
        for (id, function) in &program.functions {
            if let Some(name) = function.binding.filter(|&name| !survey.assigned.contains(name)) {
                survey.named[name] = Some(id);
            }
        }
        let applied = Primitive::all().filter(|&primitive| survey.may_apply(primitive));
        survey.writes = applied.map(Effects::of).collect::<Effects>() & Effects::WRITES;
        let (defined, captured) = Default::default();
        Walk { program, survey: &mut survey, defined, captured }.function(program.main);
        survey.spread_effects(program);
        let mentioned = |function: FunctionId| {
            survey.functions[function].free.iter().filter_map(|&name| survey.named[name]).collect()
        };
        Groups { all: survey.groups, of: survey.group_of } =
            Groups::find(program.functions.keys(), mentioned);
        survey
    }

    /// Whether any code that may run applies `primitive`.
    pub fn may_apply(&self, primitive: Primitive) -> bool {
        self.world == World::Open || self.primitives.contains(&primitive)
    }

    /// The survey that the program would have if it also wrote every part of some pair.
    pub fn with_every_write(self) -> Self {
        Self { writes: Effects::WRITES, ..self }
    }

    /// The initialiser of a variable that is never assigned.
    pub fn value_of(&self, variable: VarId) -> Option<ExprId> {
        self.variables[variable].initialiser.filter(|_| !self.assigned.contains(variable))
    }

    /// Where `variable` lives.
    pub fn storage(&self, program: &Program, variable: VarId) -> Storage {
        let uses = &self.variables[variable];
        let changes = self.assigned.contains(variable) || uses.is_forward;
        match program.variables[variable].global {
            Some(slot) => Storage::Global(slot),
            None if changes && uses.is_captured => Storage::Boxed,
            None => Storage::Local,
        }
    }

    /// The constant that always holds `function`.
    pub fn name_of(&self, program: &Program, function: FunctionId) -> Option<VarId> {
        program.functions[function].binding.filter(|&name| self.named[name].is_some())
    }

    /// Whether every call of `function` is a call of its name.
    pub fn is_private(&self, program: &Program, function: FunctionId) -> bool {
        let uses = self.name_of(program, function).map(|name| &self.variables[name]);
        uses.is_some_and(|uses| uses.calls == uses.reads)
    }

    /// How many expressions mention a function.
    pub fn mentions(&self, program: &Program, function: FunctionId) -> u32 {
        program.functions[function].binding.map_or(1, |name| self.variables[name].reads)
    }

    /// The function that `expr` is the name of.
    pub fn named_by(&self, program: &Program, expr: ExprId) -> Option<FunctionId> {
        match program.exprs[expr].kind {
            ExprKind::Read { variable, .. } => self.named[variable],
            _ => None,
        }
    }

    /// The function that `expr` evaluates to, if the text shows that.
    pub fn function_of(&self, program: &Program, expr: ExprId) -> Option<FunctionId> {
        match *program.form(expr) {
            ExprKind::Lambda(function) => Some(function),
            _ => self.named_by(program, program.uncast(expr)),
        }
    }

    /// What calling `function` may do, or calling any function at all.
    pub fn effects_of_call(&self, function: Option<FunctionId>) -> Effects {
        let effects = function.map_or(Effects::ANY, |function| self.functions[function].effects);
        effects & (self.writes | !Effects::WRITES)
    }

    /// Gives each function the effects of those that it calls.
    fn spread_effects(&mut self, program: &Program) {
        let mut changed: Vec<FunctionId> = program.functions.keys().collect();
        while let Some(callee) = changed.pop() {
            let added = self.functions[callee].effects;
            for index in 0..self.functions[callee].callers.len() {
                let caller = self.functions[callee].callers[index];
                let before = self.functions[caller].effects;
                self.functions[caller].effects = before | added;
                if !before.contains(added) {
                    changed.push(caller);
                }
            }
        }
    }
}

struct Walk<'s, 'p> {
    program: &'p Program,
    survey: &'s mut Survey,
    defined: EntitySet<VarId>,
    captured: FxHashSet<(FunctionId, VarId)>,
}

impl<'p> Walk<'_, 'p> {
    fn function(&mut self, id: FunctionId) {
        let (program, function) = (self.program, &self.program.functions[id]);
        self.defined.extend(function.variables());
        function.body.iter().for_each(|statement| self.node(id, Node::Statement(statement)));
        let outline = &mut self.survey.functions[id];
        outline.free.retain(|&variable| program.variables[variable].owner != id);
        outline.free.sort_unstable();
        outline.free.dedup();
        outline.callees.sort_unstable();
        outline.callees.dedup();
        outline.deep_size += outline.size;
        outline.effects |= function.rest.map_or(Effects::NONE, |_| Effects::VARIES);
        for callee in outline.callees.clone() {
            self.survey.functions[callee].callers.push(id);
        }
    }

    fn node(&mut self, function: FunctionId, node: Node<'p>) {
        let program = self.program;
        program.for_each_child(node, |child| self.node(function, child));
        match node {
            Node::Statement(&Statement::Define(variable, value)) => {
                self.defined.insert(variable);
                self.survey.variables[variable].initialiser = Some(value);
            }
            Node::Statement(&Statement::Return(value)) => {
                self.survey.functions[function].returned.push(value);
            }
            Node::Statement(_) => {}
            Node::Expr(expr) => {
                let effects = self.expression(function, expr);
                self.survey.functions[function].effects |= effects;
                self.survey.functions[function].size += 1;
            }
        }
    }

    /// Notes one expression, and returns its own effects.
    fn expression(&mut self, function: FunctionId, expr: ExprId) -> Effects {
        let program = self.program;
        let is_foreign = |variable: VarId| program.variables[variable].owner != function;
        match program.exprs[expr].kind {
            ExprKind::Read { variable, early } => {
                self.mention(function, variable);
                let uses = &mut self.survey.variables[variable];
                (uses.reads, uses.is_read_early) = (uses.reads + 1, uses.is_read_early || early);
                if is_foreign(variable) && self.survey.assigned.contains(variable) {
                    return Effects::VARIES;
                }
            }
            ExprKind::Assign { variable, value, .. } => {
                self.mention(function, variable);
                self.survey.variables[variable].assignments.push(value);
                if is_foreign(variable) {
                    self.survey.variables[variable].is_volatile = true;
                    return Effects::assigning(variable) | Effects::VARIES;
                }
            }
            ExprKind::Lambda(child) => {
                self.function(child);
                let Outline { ref free, deep_size, height, .. } = self.survey.functions[child];
                let (free, outline) = (free.clone(), &mut self.survey.functions[function]);
                outline.free.extend(free);
                outline.children.push(child);
                outline.deep_size += deep_size;
                outline.height = outline.height.max(height + 1);
                return Effects::VARIES;
            }
            ExprKind::Primitive { primitive, .. } => return Effects::of(primitive),
            ExprKind::Call { callee, .. } => match program.exprs[callee].kind {
                ExprKind::Read { variable, .. }
                    if let Some(named) = self.survey.named[variable] =>
                {
                    self.survey.variables[variable].calls += 1;
                    self.survey.functions[function].callees.push(named);
                }
                _ => return Effects::ANY,
            },
            ExprKind::Literal(_) | ExprKind::If { .. } | ExprKind::Cast { .. } => {}
        }
        Effects::NONE
    }

    /// Makes each function between `function` and the variable's owner capture it.
    fn mention(&mut self, mut function: FunctionId, variable: VarId) {
        let declared = &self.program.variables[variable];
        if function != declared.owner {
            self.survey.variables[variable].is_captured = true;
            self.survey.functions[function].free.push(variable);
        }
        while function != declared.owner && declared.global.is_none() {
            let enclosing = &self.program.functions[function];
            if enclosing.binding == Some(variable) || !self.captured.insert((function, variable)) {
                return;
            }
            self.survey.functions[function].captures.push(variable);
            function = enclosing.parent.expect("the owner of a variable encloses its uses");
        }
        self.survey.variables[variable].is_forward |= !self.defined.contains(variable);
    }
}
