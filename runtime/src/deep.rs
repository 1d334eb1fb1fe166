//! Deep casts, which check a whole value and say who broke a promise.
//!
//! The words are those of the literature on contracts and gradual typing:
//!
//! | Word | Meaning here | From |
//! | --- | --- | --- |
//! | [`Contract`] | A type, with the two parties to it. The supplier answers for the value, and the user for the arguments of its functions | Findler and Felleisen, 2002 |
//! | Blame | The [`Party`] that broke a contract. Its blame [`Context`] says where: an argument, a result or a write | The same, and Racket |
//! | Flat | A check that needs only a look at the value, and leaves no guard | The same |
//! | Guard | The wrapper, or proxy, that holds a function to its contracts at each call | Siek and Taha, 2006 |
//! | [`Coercion`] | A cast as data, so that several can be merged while they wait for a result | Herman, Tomb and Flanagan, 2007 |
//! | Mark | The types that an object has passed, and must keep, as a monotonic reference does | Siek and others, 2015, and Grift |
//!
//! The invariant is that a value which has passed a type keeps it for life, or the program stops:
//!
//! ```text
//! const p: Pair<number, (x: number) => number> = q;    `cast` marks q, and puts a guard in its tail
//! set_head(q, "a");                                    `write` blames this line
//! tail(q)("a");                                        `guard` blames this call
//! ```
//!
//! [`quick`] has shortcuts for all three, which read a [`cache`]. A *job* is one such check: of a
//! cast, a write or a call. One that fails is undone from its [`journal`], and reported as a
//! [`breach`].

mod breach;
mod cache;
mod cast;
mod equal;
mod functions;
mod guard;
mod journal;
mod quick;
mod view;
mod walk;
mod work;
mod write;

use std::cell::Cell;
use std::hash::Hash;
use std::sync::Arc;

pub use breach::{Breach, Context, Fault};
use castoff_values::{TypePredicate, answer_type};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use self::guard::Wrapping;
pub(crate) use self::guard::plain;
pub use self::work::Work;
use crate::heap::Mark;
use crate::value::{Address, Value};
use crate::{Cause, Limit, Machine};

/// How many additions to marks are found without hashing.
const RECENT: usize = 256;
/// How many steps are taken between two looks at the clock: a few milliseconds' worth at most.
const POLL_EVERY: usize = 1 << 12;

/// A type among those of a machine.
pub type TypeId = castoff_values::AnnotationId;
/// A written type in normal form. Its constants and the names of its fields are literals.
pub type Type = castoff_values::Union<Value, Value>;
type Form = castoff_values::Form<Value>;

/// A place in the program that may be blamed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Party {
    /// The code generator's name for the cast whose annotation it must keep to.
    pub check: u32,
    /// Where it is.
    pub site: u32,
    /// Whether it brought the value to that cast itself. If not, it made a later call or write.
    pub is_first: bool,
}

/// A type that a value must have, and who is blamed if it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Contract {
    pub ty: TypeId,
    /// The positive party, who answers for the value, and for what functions in it return.
    pub supplier: Party,
    /// The negative party, who answers for the arguments of those functions. With none, each call does.
    pub user: Option<Party>,
}

/// A list of contracts for a result that has not come yet, by its number. Equal lists have one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coercion(pub u32);

/// The index of no form, for an object whose form only the calls of its functions could tell.
const UNDECIDED: usize = usize::MAX;

/// One thing that a marked object remembers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Memory {
    /// It has the form at this index of a type, as the cast of this check found.
    Passed { ty: TypeId, form: usize, check: u32 },
    /// It was written past its end, so an `undefined` in it may be no element at all.
    Holes,
}

/// Lists that are kept once each, and named by number. The empty one is 0.
struct Lists<T> {
    lists: Vec<Arc<[T]>>,
    numbers: FxHashMap<Arc<[T]>, u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { lists: vec![Arc::default()], numbers: FxHashMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Lists<T> {
    fn get(&self, number: u32) -> &Arc<[T]> {
        &self.lists[number as usize]
    }

    fn number(&mut self, list: &[T]) -> u32 {
        if list.is_empty() {
            return 0;
        }
        self.numbers.get(list).copied().unwrap_or_else(|| {
            let (list, number) = (Arc::<[T]>::from(list), self.lists.len() as u32);
            self.numbers.insert(Arc::clone(&list), number);
            self.lists.push(list);
            number
        })
    }
}

/// What a machine keeps for deep casts. Its size depends on the program's text, not on its data.
#[derive(Default)]
struct Deep {
    memories: Lists<Memory>,
    /// Each mark with one more memory.
    additions: FxHashMap<(Mark, Memory), Mark>,
    contracts: Lists<Contract>,
    coercions: Lists<(Contract, Context)>,
    /// Some of the additions, by their check.
    recent: Vec<Option<(Mark, Memory, Mark)>>,
    /// The descriptor that the guards of each function have.
    descriptors: FxHashMap<Address, Address>,
    /// For a closure's descriptor and contracts and one more contract, those of its guard.
    guards: FxHashMap<(Address, u32, Contract), Wrapping>,
    /// Some of those.
    recent_guards: Vec<(quick::Occurrence, Wrapping)>,
    /// For each list of contracts.
    function_coercions: Vec<Option<quick::FunctionCoercion>>,
    /// For each type, whether a cast to it may guard a function.
    has_arrows: Vec<bool>,
    work: work::Ledger,
    journal: journal::Journal,
    /// The steps since the last look at the clock. All walks share it, as one job may make many.
    steps: Cell<usize>,
    stacks: walk::Stacks,
    /// Room for the contracts of the next coercion.
    results: Vec<(Contract, Context)>,
}

impl Deep {
    #[inline]
    fn has_arrows(&self, ty: TypeId) -> bool {
        self.has_arrows[ty.index()]
    }

    #[inline]
    fn count_steps(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    fn memories(&self, mark: Mark) -> &[Memory] {
        self.memories.get(mark.0)
    }

    #[inline]
    fn has_passed(&self, mark: Mark, wanted: TypeId) -> bool {
        self.memories(mark)
            .iter()
            .any(|it| matches!(it, Memory::Passed { ty, .. } if *ty == wanted))
    }

    #[inline(always)]
    fn with(&mut self, mark: Mark, memory: Memory) -> Mark {
        let Memory::Passed { check, ty, .. } = memory else { return self.add(mark, memory) };
        let slot = check.wrapping_mul(17).wrapping_add(ty.as_u32() ^ mark.0 << 5) as usize % RECENT;
        match self.recent[slot] {
            Some((before, added, after)) if (before, added) == (mark, memory) => after,
            _ => {
                let after = self.add(mark, memory);
                self.recent[slot] = Some((mark, memory, after));
                after
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, mark: Mark, memory: Memory) -> Mark {
        let memories = &mut self.memories;
        *self.additions.entry((mark, memory)).or_insert_with(|| {
            let mut all = memories.get(mark.0).to_vec();
            if !all.contains(&memory) {
                all.push(memory);
            }
            Mark(memories.number(&all))
        })
    }
}

/// The tables that compiled code reads, which [`layout`](crate::layout) describes.
pub struct Shortcuts {
    /// The address of the nursery's cells.
    pub cells: usize,
    /// The address of the directory of all other cells.
    pub directory: usize,
    /// The address of a word that holds the address of the entries for marks.
    pub entries: usize,
    /// The same for the entries for lists of contracts.
    pub contracts: usize,
    /// The bit of each type in an entry, or 0 if it has none.
    pub bits: Vec<u64>,
}

/// All that a machine has for deep casts.
#[derive(Default)]
pub(crate) struct Tables {
    deep: Deep,
    types: Vec<Type>,
    cache: cache::Cache,
    /// How far below a pair a shortcut may leave marks and guards before it knows that all is well.
    new_layers: u32,
    /// The object whose write a shortcut is checking. Only a walk can see it as it will be.
    written: Option<Value>,
}

/// A machine, with its types taken out for the length of one job.
pub(crate) struct Checker<'a> {
    machine: &'a mut Machine,
    deep: &'a mut Deep,
    types: &'a [Type],
}

impl Machine {
    /// Adds the types that `make` gives, when it is told the number by which they are to name the first
    /// of themselves. Returns their ids.
    ///
    /// With `merge`, equal types get one id even if they come from different programs, and so share
    /// their marks and guards. Types that an analysis has reduced may only look equal, and must not.
    pub fn add_types(
        &mut self,
        merge: bool,
        make: impl FnOnce(&mut Self, TypeId) -> Vec<Type>,
    ) -> Vec<TypeId> {
        let mut tables = self.deep.take().unwrap_or_default();
        let first = tables.types.len();
        let new = make(self, TypeId::new(first));
        let ids = if merge {
            equal::add(&mut tables.types, new)
        } else {
            tables.types.extend(new);
            (first..tables.types.len()).map(TypeId::new).collect()
        };
        functions::find_arrows(&tables.types, &mut tables.deep.has_arrows);
        tables.deep.recent.resize(RECENT, None);
        tables.deep.recent_guards.resize(quick::RECENT_GUARDS, Default::default());
        tables.update_cache();
        self.deep = Some(tables);
        ids
    }

    /// Makes room for marks, once types have been added, and says where the tables are.
    /// If code `may_follow` a failure, a cast that fails leaves no trace.
    pub fn prepare_shortcuts(&mut self, may_follow: bool) -> Result<Shortcuts, Limit> {
        let tables = self.deep.as_mut().expect("the code generator has added the types");
        tables.new_layers = if may_follow { 0 } else { quick::NEW_LAYERS };
        let [cells, directory] = self.heap.marks.prepare()?.map(|address| address.0);
        Ok(Shortcuts {
            cells,
            directory,
            entries: Address::of(&raw const tables.cache.first_mark).0,
            contracts: Address::of(&raw const tables.cache.first_contracts).0,
            bits: tables.cache.types.iter().map(|ty| ty.bit).collect(),
        })
    }

    #[inline]
    pub(crate) fn check_deeply<T>(&mut self, job: impl FnOnce(&mut Checker<'_>) -> T) -> T {
        let mut tables = self.deep.take().expect("the code generator has added the types");
        let Tables { deep, types, .. } = &mut *tables;
        let outcome = job(&mut Checker { machine: self, deep, types });
        deep.journal.close();
        tables.update_cache();
        self.deep = Some(tables);
        outcome
    }
}

impl<'a> Checker<'a> {
    fn ty(&self, id: TypeId) -> &'a Type {
        &self.types[id.index()]
    }

    /// Counts a step, and fails if the run is out of time or has been interrupted.
    #[inline]
    fn count_step(&self) -> Result<(), Cause> {
        self.deep.count_steps(1);
        if self.deep.steps.get() < POLL_EVERY {
            return Ok(());
        }
        self.deep.steps.set(0);
        self.machine.poll()
    }

    pub fn coercion(&mut self, contracts: &[(Contract, Context)]) -> Coercion {
        Coercion(self.deep.coercions.number(contracts))
    }

    /// Applies a coercion, now that the result is here.
    pub fn coerce(&mut self, coercion: Coercion, mut value: Value) -> Result<Value, Cause> {
        for index in 0..self.deep.coercions.get(coercion.0).len() {
            let (contract, context) = self.deep.coercions.get(coercion.0)[index];
            value = self.cast(value, contract, context)?;
        }
        Ok(value)
    }

    /// What a predicate has to return for `argument`, if only one answer is true.
    pub fn answer(
        &mut self,
        argument: Value,
        claim: TypePredicate,
        supplier: Party,
    ) -> Result<Option<(Contract, Context)>, Cause> {
        let ty = if !self.may_have(argument, claim.holds)? {
            answer_type(false)
        } else if claim.two_way && self.surely_has(argument, claim.holds)? {
            answer_type(true)
        } else {
            return Ok(None);
        };
        Ok(Some((Contract { ty, supplier, user: None }, Context::Claim)))
    }
}
