//! Liveness analysis for the garbage collector: which pointers are live where, and the stack slots
//! that hold them.
//!
//! A value is *live* at a point if some path from there uses it. The collector moves objects, so it
//! must find and update every pointer that is live where it runs. These are its *roots*. Each use
//! is followed back to its definition, and the blocks on the way have the value live on entry. One
//! backward walk through each block then gives the roots of each instruction:
//!
//! ```text
//!                       roots      slots
//! p = call f()          none
//! q = call g()          p          p: 0
//! x = Head(p)
//! r = call h()          q          q: 0, which p no longer needs
//! y = Head(q)
//! ```
//!
//! Here `x` and `y` are numbers. The invariant is that two pointers share a slot only if no
//! collection finds both of them live.
//!
//! Cranelift's own stack maps keep a value in memory for its whole life if it is live at any call,
//! even one that hardly ever runs. With this analysis a pointer stays in a register, and goes to
//! its slot only on the path that collects.
//!
//! That takes time for each pointer at each place where it is live, which is quadratic in a huge
//! function. There the long-lived ones are *pinned* instead: each has a slot to itself, in which it
//! always is, and no analysis follows it.

use castoff_opt::Repr;
use castoff_opt::flow::Flow;
use castoff_opt::ir::{Block, Function, Instruction, Value};
use castoff_opt::loops::Loops;
use castoff_opt::op::Op;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::emit::{allocation_size, may_compare_strings};
use crate::services::provider;
use crate::statics::Statics;

/// How many blocks and collections the pointers of any function may live through, in all.
/// Following that many is quick, so an ordinary function pins nothing.
const FREELY_FOLLOWED: usize = 20_000;
/// How many more each block or collection allows. A pointer that lives through more is long-lived.
/// Any fixed number keeps the analysis linear, and this one covers the temporaries of a statement.
const LONG_LIFE: usize = 16;

/// When an instruction lets the collector run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Collection {
    /// Before it has used its arguments.
    Before,
    /// Once it has handed them over.
    During,
}

/// The collection that an instruction may start, apart from one to make room for inline allocation.
fn collection(function: &Function, statics: &Statics, value: Value) -> Option<Collection> {
    let Instruction { op, arguments, .. } = &function.values[value];
    match *op {
        Op::Collect => Some(Collection::Before),
        Op::Service(service) => provider(service).allocates.then_some(Collection::Before),
        Op::Call(..) => Some(Collection::During),
        op if op.rarely_allocates() => Some(Collection::During),
        Op::Same => may_compare_strings(function, statics, arguments).then_some(Collection::During),
        _ => None,
    }
}

/// The pointers and views of one function. A narrowing counts as the value that it narrows.
pub struct Roots {
    /// The pointers that stay in their slots, and the views that are made at each use.
    pub pinned: EntitySet<Value>,
    /// How many slots those take. They are the first.
    pub pinned_slots: u32,
    /// The values that are live at some point in `across`.
    pub disturbed: EntitySet<Value>,
    /// The pointers and views that are live on entry to each block, its parameters left out.
    pub live_in: SecondaryMap<Block, Vec<Value>>,
    /// For each instruction that may collect, what lives on.
    pub across: FxHashMap<Value, Vec<Value>>,
    /// The loops that collect, each with the values that live through it and that only its rare
    /// paths use.
    pub resting: FxHashSet<(Block, Value)>,
    /// The bytes that the first of each run of allocations reserves for the whole run.
    pub reserves: FxHashMap<Value, i64>,
    /// The slot of each pointer that is live at a collection.
    pub slots: FxHashMap<Value, u32>,
    /// The views whose reach is used. The others take one register.
    pub with_reach: EntitySet<Value>,
    /// How often each value is used.
    pub uses: SecondaryMap<Value, u32>,
    /// How many slots there are.
    pub slot_count: u32,
}

impl Roots {
    pub fn of(function: &Function, flow: &Flow, loops: &Loops, statics: &Statics) -> Self {
        let pinned = long_lived(function, flow, loops, statics);
        let mut roots = Self {
            live_in: live_in(function, flow, &pinned),
            pinned,
            pinned_slots: 0,
            disturbed: EntitySet::new(),
            across: FxHashMap::default(),
            resting: FxHashSet::default(),
            reserves: FxHashMap::default(),
            slots: FxHashMap::default(),
            uses: SecondaryMap::with_capacity(function.values.len()),
            with_reach: EntitySet::new(),
            slot_count: 0,
        };
        let mut collections = Vec::new();
        for &block in &flow.order {
            roots.group_allocations(function, statics, block);
            let first = collections.len();
            roots.scan(function, statics, block, &mut collections);
            collections[first..].reverse();
        }
        roots.assign_slots(function, &collections);
        roots.find_resting(function, flow, loops);
        roots
    }

    /// All that lives through a loop that collects is live at that collection, so no other pointer
    /// has the same slot anywhere in the loop.
    fn find_resting(&mut self, function: &Function, flow: &Flow, loops: &Loops) {
        let around = |block| loops.around(flow, block);
        let mut collecting = EntitySet::new();
        for &block in &flow.order {
            if function.blocks[block].body.iter().any(|value| self.across.contains_key(value)) {
                for header in around(block).take_while(|&header| collecting.insert(header)) {
                    self.resting.extend(self.live_in[header].iter().map(|&value| (header, value)));
                }
            }
        }
        if self.resting.is_empty() {
            return;
        }
        for &block in &flow.order {
            let data = &function.blocks[block];
            let used = data.body.iter().flat_map(|&value| usual_arguments(&function.values[value]));
            for value in
                used.chain(data.end.arguments().iter().copied()).map(|v| function.origin(v))
            {
                for header in around(block).filter(|&header| collecting.contains(header)) {
                    if !self.resting.remove(&(header, value)) {
                        break;
                    }
                }
            }
        }
    }

    fn group_allocations(&mut self, function: &Function, statics: &Statics, block: Block) {
        let mut leader = None;
        for &value in &function.blocks[block].body {
            let instruction = &function.values[value];
            if instruction.op.allocates() {
                let first = *leader.get_or_insert(value);
                *self.reserves.entry(first).or_default() += allocation_size(instruction);
            } else if collection(function, statics, value).is_some() {
                leader = None;
            }
        }
    }

    /// Walks a block backwards to find what is live at each of its instructions.
    fn scan(
        &mut self,
        function: &Function,
        statics: &Statics,
        block: Block,
        collections: &mut Vec<Value>,
    ) {
        let data = &function.blocks[block];
        let later = data.end.successors().iter().flat_map(|&next| &self.live_in[next]);
        let mut live: FxHashSet<Value> = later.copied().collect();
        live.extend(followed(function, &self.pinned, data.end.arguments()));
        data.end.arguments().iter().for_each(|&argument| self.uses[argument] += 1);
        for &value in data.body.iter().rev() {
            let Instruction { op, arguments, .. } = &function.values[value];
            arguments.iter().for_each(|&argument| self.uses[argument] += 1);
            if let Op::Narrow(_) = op {
                continue;
            }
            if op.needs_reach() {
                self.with_reach.insert(arguments[0]);
            }
            live.remove(&value);
            let reserves = self.reserves.contains_key(&value).then_some(Collection::Before);
            if let Some(when) = reserves.or_else(|| collection(function, statics, value)) {
                if when == Collection::Before {
                    live.extend(followed(function, &self.pinned, arguments));
                }
                let mut affected: Vec<Value> = live.iter().copied().collect();
                affected.sort_unstable();
                self.disturbed.extend(affected.iter().copied());
                self.across.insert(value, affected);
                collections.push(value);
            }
            live.extend(followed(function, &self.pinned, arguments));
        }
    }

    /// Lets pointers that are never live at the same collection share a slot, to keep frames small.
    fn assign_slots(&mut self, function: &Function, collections: &[Value]) {
        let pinned = self.pinned.iter().filter(|&value| !is_view(function, value));
        self.slots.extend(pinned.zip(0..));
        (self.pinned_slots, self.slot_count) = (self.slots.len() as u32, self.slots.len() as u32);

        let mut meetings = FxHashMap::<Value, Vec<usize>>::default();
        for (at, collection) in collections.iter().enumerate() {
            for &pointer in self.across[collection].iter().filter(|&&v| !is_view(function, v)) {
                meetings.entry(pointer).or_default().push(at);
            }
        }
        // The slots in use at each collection, 64 to a word.
        let mut taken = vec![Vec::<u64>::new(); collections.len()];
        for collection in collections {
            for &pointer in &self.across[collection] {
                let Some(points) = meetings.remove(&pointer) else { continue };
                let used = |word: usize| {
                    points.iter().filter_map(|&at| taken[at].get(word)).fold(0, |a, b| a | b)
                };
                let word = (0..).find(|&word| used(word) != u64::MAX).unwrap_or_default();
                let bit = used(word).trailing_ones();
                for &at in &points {
                    let length = taken[at].len().max(word + 1);
                    taken[at].resize(length, 0);
                    taken[at][word] |= 1 << bit;
                }
                let slot = self.pinned_slots + word as u32 * u64::BITS + bit;
                self.slots.insert(pointer, slot);
                self.slot_count = self.slot_count.max(slot + 1);
            }
        }
    }
}

pub fn is_view(function: &Function, value: Value) -> bool {
    matches!(function.values[value].op, Op::View | Op::Units)
}

/// The arguments that an instruction needs on its usual path.
fn usual_arguments(instruction: &Instruction) -> impl Iterator<Item = Value> {
    let is_usual = |&(at, _): &(usize, &Value)| match instruction.op {
        Op::Narrow(_) => false,
        Op::Check(_) => at == 0,
        op if op.takes_view() => at != 1,
        _ => true,
    };
    instruction.arguments.iter().enumerate().filter(is_usual).map(|(_, &argument)| argument)
}

/// The pointers and views that an instruction with these arguments needs. A view needs its array.
fn needed<'f>(function: &'f Function, arguments: &'f [Value]) -> impl Iterator<Item = Value> {
    let with_array = move |&argument: &Value| {
        let array = is_view(function, argument).then(|| function.values[argument].arguments[0]);
        std::iter::once(argument).chain(array)
    };
    arguments.iter().flat_map(with_array).map(|value| function.origin(value)).filter(|&value| {
        let Instruction { op, ty, repr, .. } = &function.values[value];
        is_view(function, value)
            || *repr == Repr::Tagged && ty.may_be_pointer() && !matches!(op, Op::Constant(_))
    })
}

/// Those of the [`needed`] values that are not pinned.
fn followed<'f>(
    function: &'f Function,
    pinned: &'f EntitySet<Value>,
    arguments: &'f [Value],
) -> impl Iterator<Item = Value> {
    needed(function, arguments).filter(|&value| !pinned.contains(value))
}

/// The values to pin. A life is estimated from the order of the code, in which a value that enters
/// a loop may live to the end.
fn long_lived(
    function: &Function,
    flow: &Flow,
    loops: &Loops,
    statics: &Statics,
) -> EntitySet<Value> {
    let mut pinned = EntitySet::new();
    let is_point = |value: &&Value| collection(function, statics, **value).is_some();
    let points = |block: &Block| 1 + function.blocks[*block].body.iter().filter(is_point).count();
    let size: usize = flow.order.iter().map(points).sum();
    let allowed = FREELY_FOLLOWED + size * LONG_LIFE;
    if size * function.values.len() <= allowed {
        return pinned;
    }
    let mut births = SecondaryMap::<Value, (usize, Option<Block>)>::new();
    let mut lives = SecondaryMap::<Value, usize>::new();
    let mut now = 0;
    for &block in &flow.order {
        let (data, innermost) = (&function.blocks[block], loops.innermost(flow, block));
        data.parameters.iter().for_each(|&value| births[value] = (now, innermost));
        let body = data.body.iter().map(|&value| (Some(value), &*function.values[value].arguments));
        for (result, arguments) in body.chain([(None, data.end.arguments())]) {
            if result.is_none_or(|value| is_point(&&value)) {
                now += 1;
            }
            for value in needed(function, arguments) {
                let (born, home) = births[value];
                let end = if home == innermost { now } else { size };
                lives[value] = lives[value].max(end - born);
            }
            if let Some(value) = result {
                births[value] = (now, innermost);
            }
        }
    }
    if lives.values().sum::<usize>() > allowed {
        pinned.extend(lives.iter().filter(|&(_, &life)| life > LONG_LIFE).map(|(value, _)| value));
        // A view is made from its array at each use, so that must last as long.
        let views: Vec<Value> = pinned.iter().filter(|&value| is_view(function, value)).collect();
        pinned.extend(needed(function, &views));
    }
    pinned
}

/// Follows each use back to its definition.
fn live_in(
    function: &Function,
    flow: &Flow,
    pinned: &EntitySet<Value>,
) -> SecondaryMap<Block, Vec<Value>> {
    let mut homes = SecondaryMap::with_default(Function::ENTRY);
    let mut uses = Vec::new();
    for &block in &flow.order {
        let data = &function.blocks[block];
        data.parameters.iter().chain(&data.body).for_each(|&value| homes[value] = block);
        let instructions = data.body.iter().map(|&value| &function.values[value]);
        let arguments =
            instructions.filter(|i| !matches!(i.op, Op::Narrow(_))).map(|i| &*i.arguments);
        let used =
            arguments.chain([data.end.arguments()]).flat_map(|a| followed(function, pinned, a));
        uses.extend(used.filter(|&value| homes[value] != block).map(|value| (value, block)));
    }
    uses.sort_unstable();

    let mut live_in = SecondaryMap::<Block, Vec<Value>>::new();
    let mut pending = Vec::new();
    for (value, user) in uses {
        pending.push(user);
        while let Some(block) = pending.pop() {
            if block != homes[value] && live_in[block].last() != Some(&value) {
                live_in[block].push(value);
                pending.extend(flow.predecessors(block));
            }
        }
    }
    live_in
}
