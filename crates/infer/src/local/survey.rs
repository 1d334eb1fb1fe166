//! What the text of a program shows before any types are known: who mentions, calls and assigns
//! what, and which effects a call may have.

use castoff_core::{
    Effect, ExprId, ExprKind, FunctionId, Kinds, Node, Primitive, Program, Statement, Target,
    Usage, VarId, World,
};
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::groups::{self, Group, GroupId};

/// What running some code may do that the walk has to allow for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// It may change a pair or an array.
    pub writes: bool,
    /// It may assign a variable of another function.
    pub assigns: bool,
    /// Two runs on the same values and the same heap may give results that `===` tells apart.
    pub varies: bool,
}

impl Effects {
    const VARIES: Self = Self { writes: false, assigns: false, varies: true };
    const ANY: Self = Self { writes: true, assigns: true, varies: true };

    fn of_primitive(primitive: Primitive) -> Self {
        match primitive.describe().effect {
            Effect::Pure | Effect::Reads => Self::default(),
            Effect::Allocates | Effect::Interacts => Self::VARIES,
            Effect::Writes => Self { writes: true, ..Self::VARIES },
        }
    }

    fn add(&mut self, other: Self) {
        self.writes |= other.writes;
        self.assigns |= other.assigns;
        self.varies |= other.varies;
    }
}

/// What is known of one function.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The variables of other functions that it or a function inside it mentions, sorted.
    pub free: Vec<VarId>,
    /// The functions directly inside it.
    pub children: Vec<FunctionId>,
    /// The functions that it calls by name.
    pub callees: Vec<FunctionId>,
    /// The functions that call it by name.
    pub callers: Vec<FunctionId>,
    /// Whether its name is used other than to call it.
    mentioned_as_value: bool,
    /// What a call of it may do.
    pub effects: Effects,
    /// The number of nodes in its body.
    pub size: usize,
    /// The same, with those of the functions inside it.
    pub deep_size: usize,
    /// How deeply functions nest inside it.
    pub height: usize,
}

/// How much of the heap the whole program may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutation {
    /// None of it.
    Never,
    /// Heads and tails, so a pair stays a pair.
    Contents,
    /// The lengths of arrays too.
    Lengths,
}

/// The facts of the text.
pub struct Survey {
    pub functions: SecondaryMap<FunctionId, Outline>,
    /// The sets of functions that mention each other. Each mentions only earlier ones.
    pub groups: PrimaryMap<GroupId, Group>,
    pub group_of: SecondaryMap<FunctionId, Option<GroupId>>,
    /// The function that each constant names.
    pub named: SecondaryMap<VarId, Option<FunctionId>>,
    /// The variables that may get another value after their definition.
    pub assigned: EntitySet<VarId>,
    /// Those that a call may assign.
    pub volatile: EntitySet<VarId>,
    /// The kinds of everything that is ever stored in each assigned variable.
    pub stored: SecondaryMap<VarId, Kinds>,
    pub mutation: Mutation,
}

impl Survey {
    pub fn of(program: &Program) -> Self {
        let usage = Usage::of(program);
        let mut survey = Self {
            functions: SecondaryMap::with_capacity(program.functions.len()),
            groups: PrimaryMap::new(),
            group_of: SecondaryMap::new(),
            named: SecondaryMap::new(),
            assigned: EntitySet::new(),
            volatile: EntitySet::new(),
            stored: SecondaryMap::new(),
            mutation: if usage.may_apply(Primitive::ArraySet) {
                Mutation::Lengths
            } else if usage.may_apply(Primitive::SetHead) || usage.may_apply(Primitive::SetTail) {
                Mutation::Contents
            } else {
                Mutation::Never
            },
        };
        for (id, variable) in program.variables.iter() {
            if usage.is_assigned(program, id) {
                survey.assigned.insert(id);
            }
            if program.world == World::Open && variable.global.is_some() {
                survey.volatile.insert(id);
                survey.stored[id] = Kinds::all();
            }
        }
        for (id, function) in program.functions.iter() {
            if let Some(name) = function.binding.filter(|&name| !survey.assigned.contains(name)) {
                survey.named[name] = Some(id);
            }
        }
        survey.function(program, program.main);
        survey.spread_effects(program);
        (survey.groups, survey.group_of) = groups::find(program, &survey);
        survey
    }

    /// The constant that always holds `function`.
    pub fn name_of(&self, program: &Program, function: FunctionId) -> Option<VarId> {
        program.functions[function].binding.filter(|&name| self.named[name].is_some())
    }

    /// Whether every call of `function` is a call of its name.
    pub fn is_private(&self, program: &Program, function: FunctionId) -> bool {
        self.name_of(program, function).is_some() && !self.functions[function].mentioned_as_value
    }

    /// The function that `callee` is the name of.
    pub fn named_by(&self, program: &Program, callee: ExprId) -> Option<FunctionId> {
        match program.exprs[callee].kind {
            ExprKind::Read { variable, .. } => self.named[variable],
            _ => None,
        }
    }

    /// What calling `function` may do, or calling any function at all.
    pub fn effects_of_call(&self, function: Option<FunctionId>) -> Effects {
        let effects = function.map_or(Effects::ANY, |function| self.functions[function].effects);
        Effects { writes: effects.writes && self.mutation != Mutation::Never, ..effects }
    }

    /// The variables that a loop assigns, what else it may do, and its size.
    pub fn scan_loop(
        &self,
        program: &Program,
        statement: &Statement,
    ) -> (Vec<VarId>, Effects, usize) {
        let (mut assigned, mut effects, mut size) = (Vec::new(), Effects::default(), 0);
        program.walk(Node::Statement(statement), &mut |node| {
            size += 1;
            let Node::Expr(expr) = node else { return };
            match program.exprs[expr].kind {
                ExprKind::Assign { variable, .. } => assigned.push(variable),
                ExprKind::Primitive { primitive, .. } => {
                    effects.add(Effects::of_primitive(primitive))
                }
                ExprKind::Call { callee, .. } => {
                    effects.add(self.effects_of_call(self.named_by(program, callee)));
                }
                _ => {}
            }
        });
        assigned.sort();
        assigned.dedup();
        (assigned, effects, size)
    }

    fn function(&mut self, program: &Program, id: FunctionId) {
        let function = &program.functions[id];
        for parameter in &function.parameters {
            let checked = parameter.cast.map(|cast| &program.casts[cast].target);
            self.store(parameter.variable, || checked.map_or(Kinds::all(), kinds_of_target));
        }
        let mut outline = Outline::default();
        if let Some(rest) = function.rest {
            self.store(rest, || Kinds::ARRAY);
            outline.effects.add(Effects::VARIES);
        }
        for statement in &function.body {
            self.node(program, id, Node::Statement(statement), &mut outline);
        }
        outline.free.retain(|&variable| program.variables[variable].owner != id);
        outline.free.sort_unstable();
        outline.free.dedup();
        outline.callees.sort_unstable();
        outline.callees.dedup();
        outline.callees.iter().for_each(|&callee| self.functions[callee].callers.push(id));
        outline.deep_size += outline.size;
        let earlier = std::mem::take(&mut self.functions[id]);
        let (callers, mentioned_as_value) = (earlier.callers, earlier.mentioned_as_value);
        self.functions[id] = Outline { callers, mentioned_as_value, ..outline };
    }

    fn node<'p>(
        &mut self,
        program: &'p Program,
        id: FunctionId,
        node: Node<'p>,
        into: &mut Outline,
    ) {
        into.size += 1;
        let is_foreign = |variable: VarId| program.variables[variable].owner != id;
        match node {
            Node::Statement(&Statement::Define(variable, value)) => {
                self.store(variable, || evident_kinds(program, value, 0));
            }
            Node::Statement(_) => {}
            Node::Expr(expr) => match program.exprs[expr].kind {
                ExprKind::Read { variable, .. } => {
                    into.free.push(variable);
                    into.effects.varies |= self.assigned.contains(variable) && is_foreign(variable);
                    if let Some(function) = self.named[variable] {
                        self.functions[function].mentioned_as_value = true;
                    }
                }
                ExprKind::Assign { variable, value, .. } => {
                    into.free.push(variable);
                    self.store(variable, || evident_kinds(program, value, 0));
                    if is_foreign(variable) {
                        self.volatile.insert(variable);
                        into.effects.add(Effects { assigns: true, ..Effects::VARIES });
                    }
                }
                ExprKind::Lambda(child) => {
                    self.function(program, child);
                    let inner = &self.functions[child];
                    into.free.extend(&inner.free);
                    into.children.push(child);
                    into.deep_size += inner.deep_size;
                    into.height = into.height.max(inner.height + 1);
                    into.effects.add(Effects::VARIES);
                }
                ExprKind::Primitive { primitive, .. } => {
                    into.effects.add(Effects::of_primitive(primitive));
                }
                ExprKind::Call { callee, ref arguments, .. } => {
                    let Some(function) = self.named_by(program, callee) else {
                        into.effects.add(Effects::ANY);
                        return program
                            .for_each_child(node, |part| self.node(program, id, part, into));
                    };
                    into.free.extend(program.functions[function].binding);
                    into.callees.push(function);
                    for argument in arguments {
                        self.node(program, id, Node::Expr(argument.value), into);
                    }
                    return;
                }
                ExprKind::Literal(_) | ExprKind::If { .. } | ExprKind::Cast { .. } => {}
            },
        }
        program.for_each_child(node, |part| self.node(program, id, part, into));
    }

    fn store(&mut self, variable: VarId, kinds: impl FnOnce() -> Kinds) {
        if self.assigned.contains(variable) {
            self.stored[variable] |= kinds();
        }
    }

    /// Gives each function the effects of those that it calls.
    fn spread_effects(&mut self, program: &Program) {
        let mut changed: Vec<FunctionId> = program.functions.keys().collect();
        while let Some(callee) = changed.pop() {
            for index in 0..self.functions[callee].callers.len() {
                let (caller, added) =
                    (self.functions[callee].callers[index], self.functions[callee].effects);
                let before = self.functions[caller].effects;
                self.functions[caller].effects.add(added);
                if self.functions[caller].effects != before {
                    changed.push(caller);
                }
            }
        }
    }
}

fn kinds_of_target(target: &Target) -> Kinds {
    match target {
        Target::Shape(shape) => shape.possible_kinds(),
        Target::LikeLeft => Kinds::ADDABLE,
        Target::Callable => Kinds::FUNCTION,
    }
}

/// The kinds that `expr` may yield, whatever its variables hold.
fn evident_kinds(program: &Program, expr: ExprId, depth: u32) -> Kinds {
    const DEEPEST: u32 = 4;
    let inner = |expr| evident_kinds(program, expr, depth + 1);
    match &program.exprs[expr].kind {
        _ if depth == DEEPEST => Kinds::all(),
        ExprKind::Literal(literal) => literal.kind(),
        ExprKind::Lambda(_) => Kinds::FUNCTION,
        ExprKind::Cast { value, cast } => {
            inner(*value) & kinds_of_target(&program.casts[*cast].target)
        }
        ExprKind::If { then, otherwise, .. } => inner(*then) | inner(*otherwise),
        ExprKind::Primitive { primitive: Primitive::Add, operands } => {
            operands.iter().fold(Kinds::ADDABLE, |kinds, operand| kinds & inner(operand.value))
        }
        ExprKind::Primitive { primitive, .. } => primitive.describe().result,
        ExprKind::Read { .. } | ExprKind::Assign { .. } | ExprKind::Call { .. } => Kinds::all(),
    }
}
