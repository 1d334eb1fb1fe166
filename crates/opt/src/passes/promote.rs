//! Register promotion: keeping assigned variables in registers across the loops that call nothing.
//!
//! Such a loop loads the variable before it starts, and stores it on each way out. Nothing can look
//! meanwhile: a failure ends the program, and a variable that is given pointers is left in memory,
//! where an old value would keep garbage alive. Promoted before types are inferred, a variable has a
//! range at each point of the loop, and not just one for the whole program.
//!
//! A loop that loaded `global0`, added one and stored it in each round becomes:
//!
//! ```text
//!     v7: number = LoadGlobal<global0, Assigned>()
//!     jump b1(v7)
//! b1(v8: number):
//!     v0: number = Narrow<number>(v8)       was the load
//!     v1: number = Add<Float>(v0, 1)        was followed by the store
//!     v2: boolean = Less<Float>(v1, 100)
//!     branch v2 ? b2 : b3
//! b2():
//!     jump b1(v1)
//! b3():
//!     StoreGlobal<global0>(v1)
//! ```

use castoff_core::Kinds;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::parameters::remove_needless_parameters;
use crate::Ty;
use crate::flow::Flow;
use crate::ir::{Arguments, Block, End, Function, Value};
use crate::loops::Loops;
use crate::memory::Place;
use crate::op::{Op, Stability};

/// The most variables that one loop keeps in registers. x86-64 has sixteen, and the loop needs some
/// for its other values.
const MOST_PROMOTED: usize = 6;
/// How many of a loop's variables are considered. Each load and store searches the list of them.
const MOST_CONSIDERED: usize = 32;

/// How a loop uses one variable.
struct Variable {
    place: Place,
    /// Its box, if it has one.
    holder: Arguments,
    load: Option<(Op, Ty)>,
    store: Option<Op>,
    /// Whether the loop may put a pointer in it.
    gets_pointers: bool,
    uses: usize,
    /// Whether it may have several boxes, or none before the loop, or be uninitialised.
    must_stay: bool,
}

/// Promotes in the outermost loops that call nothing. No other code may run after a failure.
pub fn promote_variables(function: &mut Function) {
    let is_store = |op| matches!(op, Op::StoreGlobal(_) | Op::StoreBox(_));
    if !function.values.values().any(|instruction| is_store(instruction.op)) {
        return;
    }
    let flow = Flow::of(function);
    let loops = Loops::of(&flow);
    let calling = loops.having(function, &flow, |op| matches!(op, Op::Call(..) | Op::Fence));
    let mut outermost = SecondaryMap::<Block, Option<Block>>::new();
    let mut members = SecondaryMap::<Block, Vec<Block>>::new();
    let mut homes = SecondaryMap::with_default(Function::ENTRY);
    for &block in &flow.order {
        let data = &function.blocks[block];
        data.parameters.iter().chain(&data.body).for_each(|&value| homes[value] = block);
        if let Some(header) = loops.innermost(&flow, block).filter(|&h| !calling.contains(h)) {
            let whole = loops.outer(header).and_then(|outer| outermost[outer]).unwrap_or(header);
            outermost[block] = Some(whole);
            members[whole].push(block);
        }
    }

    let mut changed = false;
    for &header in flow.order.iter().filter(|&&block| outermost[block] == Some(block)) {
        let Some(before) = flow.only_entry(header) else { continue };
        let is_inside = |block: Block| outermost[block] == Some(header);
        let exists_before = |value: Value| !is_inside(homes[value]);
        for variable in candidates(function, &members[header], exists_before) {
            promote(function, &flow, before, &members[header], is_inside, &variable);
            changed = true;
        }
    }
    if changed {
        remove_needless_parameters(function);
    }
}

/// The variables that are worth promoting in the loop of these blocks.
fn candidates(
    function: &Function,
    blocks: &[Block],
    exists_before: impl Fn(Value) -> bool,
) -> Vec<Variable> {
    let mut variables = Vec::<Variable>::new();
    for &value in blocks.iter().flat_map(|&block| &function.blocks[block].body) {
        let instruction = &function.values[value];
        let Some(place) = instruction.op.loads().or(instruction.op.stores()) else { continue };
        let holder: Arguments = match place {
            Place::Global(_) => Arguments::new(),
            Place::Box(_) => [function.origin(instruction.arguments[0])].as_slice().into(),
            Place::Capture(..) => continue,
        };
        if variables.len() < MOST_CONSIDERED && variables.iter().all(|known| known.place != place) {
            let (holder, must_stay) = (holder.clone(), !holder.iter().all(|&h| exists_before(h)));
            let (load, store, gets_pointers) = (None, None, false);
            variables.push(Variable {
                place,
                holder,
                load,
                store,
                gets_pointers,
                uses: 0,
                must_stay,
            });
        }
        let Some(variable) = variables.iter_mut().find(|known| known.place == place) else {
            continue;
        };
        variable.uses += 1;
        variable.must_stay |= holder != variable.holder;
        match instruction.op {
            Op::MakeBox(_) | Op::LoadGlobal(_, Stability::Early | Stability::Fixed) => {
                variable.must_stay = true
            }
            op @ (Op::StoreBox(_) | Op::StoreGlobal(_)) => {
                let stored = instruction.arguments[holder.len()];
                variable.gets_pointers |= function.values[stored].ty.may_be_pointer();
                variable.store = Some(op);
            }
            op => variable.load = Some((op, instruction.ty)),
        }
    }
    variables.retain(|variable| {
        !variable.must_stay
            && variable.store.is_some()
            && variable.load.is_some()
            && !variable.gets_pointers
    });
    variables.sort_by_key(|variable| std::cmp::Reverse(variable.uses));
    variables.truncate(MOST_PROMOTED);
    variables
}

/// Passes a variable's value through the loop of these `blocks`, which is entered from `before`.
fn promote(
    function: &mut Function,
    flow: &Flow,
    before: Block,
    blocks: &[Block],
    is_inside: impl Fn(Block) -> bool,
    variable: &Variable,
) {
    let (Some((load, ty)), Some(store)) = (variable.load, variable.store) else { return };
    let pass = |function: &mut Function, from: Block, value: Value| {
        if let End::Jump(to, arguments) = &mut function.blocks[from].end
            && flow.predecessors(*to).len() > 1
        {
            arguments.push(value);
        }
    };
    let first = function.add(load, &variable.holder, ty);
    function.blocks[before].body.push(first);
    pass(function, before, first);

    let mut at_end = FxHashMap::default();
    for &block in blocks {
        let mut current = match flow.predecessors(block) {
            [only] => at_end[only],
            _ => {
                let parameter = function.add(Op::Parameter, &[], ty);
                function.blocks[block].parameters.push(parameter);
                parameter
            }
        };
        let mut body = std::mem::take(&mut function.blocks[block].body);
        body.retain(|&value| {
            let instruction = &mut function.values[value];
            if instruction.op == load {
                instruction.op = Op::Narrow(ty.kinds);
                instruction.arguments = [current].as_slice().into();
            } else if instruction.op == store {
                current = instruction.arguments[variable.holder.len()];
            }
            instruction.op != store
        });
        function.blocks[block].body = body;
        at_end.insert(block, current);
        pass(function, block, current);

        // Only a branch leaves a loop, and nothing else leads to its targets.
        for exit in function.blocks[block].end.successors().to_vec() {
            if !is_inside(exit) {
                let arguments = [variable.holder.as_slice(), &[current]].concat();
                let last = function.add(store, &arguments, Ty::of(Kinds::UNDEFINED));
                function.blocks[exit].body.insert(0, last);
            }
        }
    }
}
