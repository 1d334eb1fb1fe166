//! From the core tree to SSA, in one walk that also specialises and inlines.
//!
//! Each copy that the facts name becomes a function when something first calls it. The walk knows
//! where each value is going, its [`Destination`], and that one idea gives tail calls, loops from
//! self tail calls, inlined predicates that branch directly, and loops from `pair(x, recurse())`.
//!
//! This is known as destination-driven code generation. The examples in these files are from
//! `castoff emit opt --analysis none`, so the passes have tidied them.
//!
//! A method that returns `None` has ended the current block: control never gets past it.

mod audit;
mod builder;
mod call;
mod cast;
mod deep;
mod expression;
mod history;
mod inline;
mod inspect;
mod pairs;
mod primitive;
mod statement;
mod top_level;
mod variable;
mod watch;

use castoff_core::survey::Survey;
use castoff_core::{
    Arrows, CastId, CopyId, ExprId, ExprKind, Facts, FunctionCopy, FunctionId, Kinds, Origin,
    Program, VarId, World,
};
use castoff_source::Span;
use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;

use self::builder::{Builder, Variable};
use self::cast::Pending;
use self::deep::Deep;
pub use self::deep::STRUCTURED;
use self::pairs::Pairs;
pub use self::primitive::MOST_OPERANDS;
use self::variable::Binding;
use self::watch::{Positions, Received};
use crate::ir::{
    Block, CheckId, Closure, Convention, FuncId, Function, Module, Site, SiteId, Value,
};
use crate::op::{Constant, Op};
use crate::{Findings, Options, Ty, Watch};

/// Whether lowering inlines calls, and merges the casts that wait for tail calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Plain,
    Full,
}

/// Lowers the top level and everything that it may call.
pub fn lower(
    program: &Program,
    facts: &Facts,
    findings: &Findings,
    options: Options,
    effort: Effort,
) -> Module {
    let survey = Survey::of(program);
    let deep = Deep::of(program, facts, &survey, findings.doubts.as_ref(), options.audit);
    let pairs = Pairs::of(program, facts, &survey, &deep);
    let positions = match options.watch {
        Watch::Nothing => Positions::default(),
        Watch::Counts | Watch::Steps => Positions::of(program),
    };
    let is_cast = |expr: ExprId| matches!(program.exprs[expr].kind, ExprKind::Cast { .. });
    let copies = facts.copies.iter().flat_map(|copies| copies.all.values());
    let copy_sizes =
        copies.map(|it| it.kinds.keys().filter(|&&it| !is_cast(it)).count() as u32).collect();
    let module = Module {
        pairs_grow: pairs.grow,
        has_guards: deep.guards,
        guarded: deep.uses.map(|uses| uses.guarded.keys().copied().collect()),
        counts_work: options.count_casts,
        interruptible: options.interruptible,
        open: program.world == World::Open,
        is_watched: options.watch != Watch::Nothing,
        ..Module::default()
    };
    let mut lowering = Lowering {
        program,
        facts,
        options,
        effort,
        arrows: &findings.arrows,
        survey,
        pairs,
        deep,
        positions,
        copy_sizes,
        module,
        versions: FxHashMap::default(),
        queue: Vec::new(),
        called_indirectly: EntitySet::new(),
        constants: FxHashMap::default(),
        cast_checks: FxHashMap::default(),
        sites: FxHashMap::default(),
        inlined: 0,
    };
    lowering.top_level();
    // First come, first served: what is nearest the top level gets the budget for inlining.
    let mut next = 0;
    while let Some(&(id, version, convention)) = lowering.queue.get(next) {
        lowering.module.functions[id] = lowering.function(version, convention);
        next += 1;
    }
    Module { types: lowering.deep.types, ..lowering.module }
}

/// A function, with the facts that it is compiled from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Version {
    function: FunctionId,
    copy: Option<CopyId>,
    /// Whether it serves only calls whose arguments need none of the deep casts on its parameters.
    is_trusted: bool,
}

impl Version {
    fn of(function: FunctionId, copy: Option<CopyId>) -> Self {
        Self { function, copy, is_trusted: false }
    }
}

/// The state of lowering a module.
struct Lowering<'p> {
    program: &'p Program,
    facts: &'p Facts,
    options: Options,
    effort: Effort,
    /// Empty unless they are to be asserted.
    arrows: &'p Arrows,
    survey: Survey,
    pairs: Pairs,
    deep: Deep<'p>,
    /// Empty unless the program is watched.
    positions: Positions,
    /// How many expressions of each copy may run, casts left out.
    copy_sizes: PrimaryMap<CopyId, u32>,
    module: Module,
    versions: FxHashMap<Version, FuncId>,
    queue: Vec<(FuncId, Version, Convention)>,
    called_indirectly: EntitySet<FunctionId>,
    /// The globals whose value is a constant, once they are defined.
    constants: FxHashMap<VarId, Constant>,
    cast_checks: FxHashMap<(CastId, bool), CheckId>,
    sites: FxHashMap<Site, SiteId>,
    /// How many expressions inlining has added to the whole module.
    inlined: u32,
}

/// The state of lowering one function.
struct Body<'l, 'p> {
    shared: &'l mut Lowering<'p>,
    program: &'p Program,
    code: Builder,
    /// The function itself, then those that are being inlined into it.
    activations: Vec<Activation<'p>>,
    pending: Vec<Pending>,
    /// How many loops are open.
    depth: u32,
    /// How many expressions inlining has added to this function.
    inlined: u32,
}

/// One call of a function, inlined or not.
struct Activation<'p> {
    version: Version,
    facts: Option<&'p FunctionCopy>,
    /// Its closure, if its body needs that.
    closure: Option<Value>,
    /// For the library's functions, the site of the user's call.
    blame: Option<Value>,
    /// The site of its call, if a cast on a parameter may blame that.
    supplier: Option<Value>,
    /// What it was called with.
    arguments: Vec<Value>,
    /// What it was handed, if the program is watched.
    received: Option<Received>,
    /// Where it was inlined.
    caller: Option<SiteId>,
    bindings: FxHashMap<VarId, Binding>,
    /// Where its result goes.
    destination: Destination,
    /// Where to jump to call it again with the same destination.
    header: Option<Block>,
    /// Where `break` and `continue` go.
    loops: Vec<[Block; 2]>,
    /// For the top level, the variable that holds the program's value, where that matters.
    completion: Option<Variable>,
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Destination {
    /// The innermost cast that it must pass first, as an index into [`Body::pending`].
    pending: Option<usize>,
    exit: Exit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    /// It is returned from the machine's frame.
    Return,
    /// It is passed to a block.
    Jump(Block),
    /// It is a boolean, and chooses between two blocks.
    Branch([Block; 2]),
    /// It becomes the tail of the open pair in `last`, and control goes to `done`.
    Link { first: Value, last: Variable, done: Block },
}

impl From<Exit> for Destination {
    fn from(exit: Exit) -> Self {
        Self { pending: None, exit }
    }
}

impl<'p> Lowering<'p> {
    fn copy(&self, version: Version) -> Option<&'p FunctionCopy> {
        Some(&self.facts.copies.as_ref()?.all[version.copy?])
    }

    /// The version that is right for every call of `function`, unless it is never called.
    fn general(&self, function: FunctionId) -> Option<Version> {
        match &self.facts.copies {
            Some(copies) => Some(Version::of(function, Some(copies.general[function]?))),
            None => Some(Version::of(function, None)),
        }
    }

    /// Reserves a function, which is lowered later.
    fn request(&mut self, version: Version, convention: Convention) -> FuncId {
        let id = self.module.functions.push(Function::new(String::new(), convention, false));
        self.queue.push((id, version, convention));
        id
    }

    fn direct(&mut self, version: Version) -> FuncId {
        if let Some(&id) = self.versions.get(&version) {
            return id;
        }
        let id = self.request(version, Convention::Direct);
        self.versions.insert(version, id);
        id
    }

    fn closure(&mut self, function: FunctionId) -> &mut Closure {
        let captures = self.survey.functions[function].captures.len();
        // The definition of a global runs once, so one closure is all that there will be.
        let binding = self.program.functions[function].binding;
        let is_constant = binding.is_some_and(|v| self.program.variables[v].global.is_some());
        self.module.closures.entry(function).or_insert(Closure {
            captures,
            is_constant,
            entry: None,
        })
    }

    /// Notes that the code mentions closures of `function`.
    fn declare_closure(&mut self, function: FunctionId) {
        self.closure(function);
        if self.facts.copies.is_none() && !self.survey.is_private(self.program, function) {
            self.call_indirectly(function);
        }
    }

    /// Gives `function` a general entry.
    fn call_indirectly(&mut self, function: FunctionId) {
        if let Some(version) = self.general(function)
            && self.called_indirectly.insert(function)
        {
            let rest = self.program.functions[function].rest.is_some();
            self.closure(function).entry =
                Some(self.request(version, Convention::General { rest }));
        }
    }

    /// Whether the body of `function` needs its closure.
    fn needs_closure(&self, function: FunctionId) -> bool {
        let is_local_and_captured = |variable: VarId| {
            self.program.variables[variable].global.is_none()
                && self.survey.variables[variable].is_captured
        };
        !self.survey.functions[function].captures.is_empty()
            || self.program.functions[function].binding.is_some_and(is_local_and_captured)
    }

    fn is_library(&self, function: FunctionId) -> bool {
        self.program.functions[function].origin == Origin::Library
    }

    /// Whether a cast is tested in a version.
    fn keeps(&self, version: Version, cast: CastId) -> bool {
        !self.facts.removed.contains(cast)
            && self.copy(version).is_none_or(|copy| copy.kept.contains(&cast))
            && !(version.is_trusted && self.deep_parameters(version.function).any(|it| it == cast))
    }

    /// The casts on the required parameters of a function that may look inside their values.
    fn deep_parameters(&self, function: FunctionId) -> impl Iterator<Item = CastId> {
        let casts = self.program.functions[function].parameters.iter().filter_map(|it| it.cast);
        casts.filter(|cast| self.deep.casts.contains_key(cast))
    }

    /// The version for one call. If its arguments are trusted, it skips the casts that other calls need.
    fn version_for(&self, call: ExprId, version: Version) -> Version {
        let is_trusted = self.deep.trusts_call(call)
            && self.deep_parameters(version.function).any(|cast| self.keeps(version, cast));
        Version { is_trusted, ..version }
    }

    /// Whether a version is told the site of its call, which it may have to blame.
    fn takes_site(&self, version: Version) -> bool {
        let casts = self.deep.parameters.get(&version.function).into_iter().flatten();
        self.is_library(version.function) || casts.into_iter().any(|&it| self.keeps(version, it))
    }

    /// The types of the required parameters, then that of any rest parameter.
    fn parameter_types(&self, version: Version) -> Vec<Ty> {
        let function = &self.program.functions[version.function];
        let copy = self.copy(version);
        let kinds = |index: usize| copy.map_or(Kinds::all(), |copy| copy.parameters[index]);
        let required = (0..function.parameters.len()).map(kinds);
        required.chain(function.rest.map(|_| Kinds::ARRAY)).map(Ty::of).collect()
    }

    /// The types of the parameters of a direct call: closure, site and arguments, as needed.
    fn direct_types(&self, version: Version) -> Vec<Ty> {
        let mut types = Vec::new();
        if self.needs_closure(version.function) {
            types.push(Ty::of(Kinds::FUNCTION));
        }
        if self.takes_site(version) {
            types.push(Site::TYPE);
        }
        types.extend(self.parameter_types(version));
        types
    }

    fn function(&mut self, version: Version, convention: Convention) -> Function {
        let name = self.program.function_name(version.function).unwrap_or("lambda");
        let (name, mut types) = match convention {
            Convention::Direct => (name.to_owned(), self.direct_types(version)),
            Convention::General { .. } => {
                let hidden = [Ty::of(Kinds::FUNCTION), Site::TYPE].into_iter();
                (format!("{name}.general"), hidden.chain(self.parameter_types(version)).collect())
            }
        };
        if self.options.audit && convention != Convention::Direct {
            let required = self.program.functions[version.function].parameters.len();
            types[2..2 + required].fill(Ty::ANY);
        }
        let has_closure = convention != Convention::Direct || self.needs_closure(version.function);
        let mut body = Body::new(self, Function::new(name, convention, true), &types);
        let parameters = body.code.function.parameters().to_vec();
        body.code.function.copy = version.copy;
        if has_closure {
            body.code.function.closure = Some((parameters[0], version.function));
        }
        match convention {
            Convention::Direct => body.activate(version, &parameters, Exit::Return.into(), None),
            Convention::General { .. } => body.general_entry(version, &parameters),
        }
        body.code.finish()
    }
}

impl<'l, 'p> Body<'l, 'p> {
    fn new(shared: &'l mut Lowering<'p>, function: Function, parameters: &[Ty]) -> Self {
        Self {
            program: shared.program,
            shared,
            code: Builder::new(function, parameters),
            activations: Vec::new(),
            pending: Vec::new(),
            depth: 0,
            inlined: 0,
        }
    }

    fn here(&self) -> &Activation<'p> {
        self.activations.last().expect("code is lowered inside an activation")
    }

    fn here_mut(&mut self) -> &mut Activation<'p> {
        self.activations.last_mut().expect("code is lowered inside an activation")
    }

    /// The site to blame for a failure at `span`.
    fn site(&mut self, span: Span) -> Value {
        self.here().blame.unwrap_or_else(|| self.own_site(span))
    }

    /// The site of `span` itself, even if that is in the library.
    fn own_site(&mut self, span: Span) -> Value {
        let site = Site { span, caller: self.here().caller };
        let Lowering { sites, module, .. } = &mut *self.shared;
        let id = *sites.entry(site).or_insert_with(|| module.sites.push(site));
        self.code.constant(Constant::Site(id))
    }

    /// Marks the start of a function or of a loop's round, where an interrupt is looked for.
    fn poll(&mut self, span: Span) {
        let site = self.site(span);
        self.code.function.site = self.code.function.site.or(self.known_site(site));
        if self.shared.options.interruptible {
            self.code.emit(Op::Poll, &[site]);
        }
    }

    /// The site that a value stands for, if that is known now.
    fn known_site(&self, site: Value) -> Option<SiteId> {
        match self.code.function.as_constant(site)? {
            Constant::Site(id) => Some(id),
            _ => None,
        }
    }
}

impl<'p> Activation<'p> {
    fn new(shared: &Lowering<'p>, version: Version, destination: Destination) -> Self {
        Self {
            version,
            facts: shared.copy(version),
            closure: None,
            blame: None,
            supplier: None,
            arguments: Vec::new(),
            received: None,
            caller: None,
            bindings: FxHashMap::default(),
            destination,
            header: None,
            loops: Vec::new(),
            completion: None,
        }
    }
}
