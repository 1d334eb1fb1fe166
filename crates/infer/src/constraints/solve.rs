//! The least solution of a system, in which each variable is a union of [`Atom`]s.
//!
//! A constraint watches the variable on its left, and acts once on each atom that arrives there. A
//! conditional one waits for its condition, which is `L₁ ? L₂ ⊆ R ≡ L₁ ⊆ R ∨ L₂ ⊆ 0` of appendix B.
//! The system with error terms always has a solution, and a cast can go if its term is empty in the
//! least one (section 7).

use castoff_core::role::Part;
use castoff_core::survey::{Effects, GroupId};
use castoff_core::{CastId, ExprId, Kinds, Program, StringId};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};

use super::probe::{Probe, Probes};
use super::system::{
    Constraint, Constructor, ConstructorId, PatternId, SchemeId, SetId, System, Var,
};
use crate::report::Arrivals;

/// A variable of one instance of its scheme.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Unknown(u32);
entity_impl!(Unknown, "x");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InstanceId(u32);
entity_impl!(InstanceId, "instance");

/// A member of a solution.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Atom {
    /// Every value of one kind.
    Plain(Kinds),
    /// One number, by its bits, if a cast asks for that very number.
    Number(u64),
    String(StringId),
    Made(ConstructorId, InstanceId),
    Probe(Probe),
}

/// A scheme with fresh variables for those that it quantifies.
#[derive(Clone, Copy)]
pub struct Instance {
    pub scheme: SchemeId,
    pub first: Unknown,
    /// The instance of the enclosing scheme.
    parent: InstanceId,
    /// The first of the instances of a recursive group, which use each other.
    family: InstanceId,
    /// The user's mention of the library that it was made for.
    pub blame: Option<ExprId>,
}

/// What is done with each atom of a variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Watcher {
    /// It is included in another variable, if it has one of these kinds.
    Into(Kinds, Unknown),
    Project(Part, Unknown),
    /// It is this far along the path of a pattern, inside an atom that is included if it matches.
    Inside {
        pattern: PatternId,
        depth: usize,
        whole: Atom,
        to: Unknown,
    },
    /// It is given to the constraint at this index.
    Constraint(SetId, usize, InstanceId),
}

#[derive(Clone, Default)]
pub struct Bounds {
    pub atoms: Vec<Atom>,
    pub kinds: Kinds,
    /// How many of the atoms the watchers have had.
    shown: usize,
    watchers: Vec<Watcher>,
}

pub struct Solver<'s> {
    pub program: &'s Program,
    pub system: &'s System,
    pub bounds: PrimaryMap<Unknown, Bounds>,
    pub instances: PrimaryMap<InstanceId, Instance>,
    /// What reaches each cast, the error term included.
    pub arrivals: FxHashMap<CastId, Arrivals>,
    /// The casts whose error terms have become inhabited, each with the mention that is blamed.
    pub failures: Vec<(CastId, Option<ExprId>)>,
    /// All that is written to heads, to tails and to elements.
    pub stores: Vec<(Part, Unknown)>,
    /// Whether reads leave that out.
    pub ignores_writes: bool,
    pub probes: Probes,
    /// The functions that have been defined, and may need an instance of their own.
    pub defined: Vec<(SchemeId, InstanceId)>,
    /// The schemes that have an instance.
    pub instantiated: FxHashSet<SchemeId>,
    pub steps: usize,
    members: FxHashSet<(Unknown, Atom)>,
    watched: FxHashSet<(Unknown, Watcher)>,
    relatives: FxHashMap<(InstanceId, SchemeId), InstanceId>,
    shared_families: FxHashMap<(InstanceId, Option<GroupId>), InstanceId>,
    /// The uses of data that have had an instance of their own, by the variable that takes it.
    pub renewed: FxHashSet<Unknown>,
    in_force: FxHashSet<(SetId, InstanceId)>,
    waiting: Vec<(SetId, InstanceId)>,
    grown: Vec<Unknown>,
    budget: usize,
}

impl<'s> Solver<'s> {
    pub const PROGRAM: InstanceId = InstanceId(0);

    /// A solver that has the program's variables, and none of its constraints.
    pub fn new(program: &'s Program, system: &'s System, budget: usize) -> Self {
        let mut solver = Self {
            program,
            system,
            budget,
            steps: 0,
            bounds: PrimaryMap::new(),
            instances: PrimaryMap::new(),
            arrivals: FxHashMap::default(),
            failures: Vec::new(),
            stores: Vec::new(),
            ignores_writes: false,
            probes: Probes::default(),
            defined: Vec::new(),
            instantiated: FxHashSet::default(),
            members: FxHashSet::default(),
            watched: FxHashSet::default(),
            relatives: FxHashMap::default(),
            shared_families: FxHashMap::default(),
            renewed: FxHashSet::default(),
            in_force: FxHashSet::default(),
            waiting: Vec::new(),
            grown: Vec::new(),
        };
        solver.new_instance(System::PROGRAM, Self::PROGRAM, None, None);
        let parts = [Part::Head, Part::Tail, Part::Element].into_iter();
        let written = parts.filter(|&part| system.writes.contains(Effects::writing(part)));
        solver.stores = written.map(|part| (part, solver.unknown())).collect();
        solver.steps = 0;
        solver
    }

    /// Goes on until nothing more follows or `is_enough` says so. `None` if the budget runs out.
    pub fn solve(&mut self, mut is_enough: impl FnMut(&Self) -> bool) -> Option<()> {
        while self.steps <= self.budget {
            if is_enough(self) {
                return Some(());
            } else if let Some(unknown) = self.grown.pop() {
                while let Some(&atom) = self.bounds[unknown].atoms.get(self.bounds[unknown].shown) {
                    self.bounds[unknown].shown += 1;
                    for index in 0..self.bounds[unknown].watchers.len() {
                        self.show(atom, self.bounds[unknown].watchers[index]);
                    }
                }
            } else if let Some((set, instance)) = self.waiting.pop() {
                (0..self.system.sets[set].len())
                    .for_each(|index| self.impose(set, index, instance));
            } else {
                return Some(());
            }
        }
        None
    }

    pub fn unknown(&mut self) -> Unknown {
        self.bounds.push(Bounds::default())
    }

    /// The instance of `scheme` that `instance` is, or stands in.
    fn enclosing(&self, mut instance: InstanceId, scheme: SchemeId) -> InstanceId {
        while self.instances[instance].scheme != scheme {
            instance = self.instances[instance].parent;
        }
        instance
    }

    /// The substitution of the rule INST.
    pub fn resolve(&self, var: Var, instance: InstanceId) -> Unknown {
        let (scheme, position) = self.system.variables[var];
        Unknown(self.instances[self.enclosing(instance, scheme)].first.0 + position)
    }

    pub fn bring_into_force(&mut self, set: SetId, instance: InstanceId) {
        if self.in_force.insert((set, instance)) {
            self.waiting.push((set, instance));
        }
    }

    fn new_instance(
        &mut self,
        scheme: SchemeId,
        parent: InstanceId,
        family: Option<InstanceId>,
        blame: Option<ExprId>,
    ) -> InstanceId {
        let (first, count) = (self.bounds.next_key(), self.system.schemes[scheme].quantified);
        (0..count).for_each(|_| _ = self.unknown());
        self.steps += count as usize;
        let family = family.unwrap_or(self.instances.next_key());
        let id = self.instances.push(Instance { scheme, first, parent, family, blame });
        self.relatives.insert((family, scheme), id);
        self.instantiated.insert(scheme);
        id
    }

    /// The type of an instance of `scheme` for a use in `user`: the rule INST. Recursive uses are
    /// monomorphic. Any others share an instance if they may, or once half the budget is gone.
    pub fn instantiate(
        &mut self,
        scheme: SchemeId,
        user: InstanceId,
        mut is_shared: bool,
        mention: Option<ExprId>,
    ) -> Unknown {
        let definition = &self.system.schemes[scheme];
        let parent = self.enclosing(user, definition.parent.expect("the program has no name"));
        let within = |&id: &InstanceId| (id != parent).then_some(self.instances[id].parent);
        let sibling =
            std::iter::successors(Some(user), within).take_while(|&id| id != parent).last();
        let sibling = sibling.map(|id| self.instances[id]);
        let relative =
            sibling.filter(|it| self.system.schemes[it.scheme].group == definition.group);
        is_shared = relative.is_none() && (is_shared || self.steps > self.budget / 2);
        let shared = self.shared_families.get(&(parent, definition.group)).filter(|_| is_shared);
        let family = relative.map(|relative| relative.family).or(shared.copied());
        let known = family.and_then(|family| self.relatives.get(&(family, scheme)).copied());
        let instance = known.unwrap_or_else(|| {
            let blame = self.instances[user].blame.or(mention).filter(|_| definition.is_library);
            self.new_instance(scheme, parent, family, blame)
        });
        if is_shared {
            self.shared_families
                .insert((parent, definition.group), self.instances[instance].family);
        }
        self.probes.sees_state |= !definition.is_function && parent == Self::PROGRAM;
        self.bring_into_force(definition.constraints, instance);
        self.resolve(definition.ty, instance)
    }

    pub fn add(&mut self, atom: Atom, unknown: Unknown) {
        if self.members.insert((unknown, atom)) {
            let (kinds, bounds) = (self.kinds(atom), &mut self.bounds[unknown]);
            self.grown.extend((bounds.shown == bounds.atoms.len()).then_some(unknown));
            bounds.atoms.push(atom);
            bounds.kinds |= kinds;
        }
    }

    pub fn watch(&mut self, unknown: Unknown, watcher: Watcher) {
        self.steps += 1;
        if matches!(watcher, Watcher::Constraint(..)) || self.watched.insert((unknown, watcher)) {
            self.bounds[unknown].watchers.push(watcher);
            for index in 0..self.bounds[unknown].shown {
                self.show(self.bounds[unknown].atoms[index], watcher);
            }
        }
    }

    pub fn include(&mut self, from: Unknown, to: Unknown) {
        self.watch(from, Watcher::Into(Kinds::all(), to));
    }

    pub fn kinds(&self, atom: Atom) -> Kinds {
        match atom {
            Atom::Plain(kinds) | Atom::Probe(Probe { kinds, .. }) => kinds,
            Atom::Number(_) => Kinds::NUMBER,
            Atom::String(_) => Kinds::STRING,
            Atom::Made(constructor, _) => match self.system.constructors[constructor] {
                Constructor::Sequence { kind, .. } => kind,
                Constructor::Empty | Constructor::Record { .. } => Kinds::RECORD,
                Constructor::Function { .. } => Kinds::FUNCTION,
            },
        }
    }

    fn impose(&mut self, set: SetId, index: usize, instance: InstanceId) {
        self.steps += 1;
        let at = |var| self.resolve(var, instance);
        let itself = Watcher::Constraint(set, index, instance);
        match self.system.sets[set][index] {
            Constraint::Plain(kinds, to) => {
                let to = at(to);
                kinds.iter().for_each(|kind| self.add(Atom::Plain(kind), to));
            }
            Constraint::Literal(literal, to) => self.add(self.literal(literal), at(to)),
            Constraint::Construct(id, to) => {
                let atom = Atom::Made(id, instance);
                self.add(atom, at(to));
                self.probes.closures += usize::from(self.kinds(atom) == Kinds::FUNCTION);
            }
            Constraint::Include(from, to) => self.include(at(from), at(to)),
            Constraint::Project(from, part, to) => {
                self.watch(at(from), Watcher::Project(part, at(to)))
            }
            Constraint::Store(part, value) => {
                let store = self.stores.iter().find(|store| store.0 == part);
                self.include(at(value), store.expect("the survey has seen every write").1);
                self.probes.sees_state = true;
            }
            Constraint::Define(scheme) if self.system.schemes[scheme].is_function => {
                self.defined.push((scheme, instance));
            }
            Constraint::Define(scheme) => _ = self.instantiate(scheme, instance, true, None),
            Constraint::Instantiate(scheme, to, mention) => {
                // Only its functions can gain from an instance for each use, so data share one.
                let (to, is_function) = (at(to), self.system.schemes[scheme].is_function);
                let ty = self.instantiate(scheme, instance, !is_function, Some(mention));
                if is_function {
                    return self.include(ty, to);
                }
                self.watch(ty, Watcher::Into(!Kinds::FUNCTION, to));
                self.watch(ty, itself);
            }
            Constraint::Alike { left, right, .. } => {
                [left, right].map(at).into_iter().for_each(|side| self.watch(side, itself));
            }
            Constraint::Intersect(subject, ..)
            | Constraint::Test(subject, ..)
            | Constraint::When(subject, ..)
            | Constraint::Check(subject, ..)
            | Constraint::Refuse(subject)
            | Constraint::Apply { callee: subject, .. } => self.watch(at(subject), itself),
        }
    }
}
