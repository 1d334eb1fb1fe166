//! The passes over the SSA form, and the order in which they run.
//!
//! A pass changes a module, or one function, into another that does the same. To add one, give it a
//! file here, a line in `PIPELINE`, and a folder of tests in `tests/passes`.

mod agenda;
mod aliases;
mod base_cases;
mod branches;
mod carry;
mod comparisons;
mod dead;
mod extend;
mod heat;
mod hoist;
mod induction;
mod infer;
mod integers;
mod limits;
mod numbering;
mod parameters;
mod preheader;
mod promote;
mod proved;
mod represent;
mod rounds;
mod small_loops;
mod versions;

use std::collections::BTreeSet;

use self::When::{Always, FlowsAreKnown, Hot, HotAndClosed};
use crate::ir::{Function, Module};
use crate::verify::verify;

/// The passes, in order. Each has a name, for tests and for the verifier's messages.
const PIPELINE: &[Stage] = &[
    Stage::Module(("heat", Always, heat::find_cold_functions)),
    // Tidy what lowering has made, which knows kinds but no ranges.
    Stage::Functions(&[
        ("join_blocks", Hot, branches::join_blocks),
        ("parameters", Hot, parameters::remove_needless_parameters),
        ("numbering", Hot, numbering::number_values),
        ("parameters", Hot, parameters::remove_needless_parameters),
        ("promote", HotAndClosed, promote::promote_variables),
        ("dead", Always, dead::remove_dead_code),
    ]),
    Stage::Module(("base_cases", Always, base_cases::test_before_recursion)),
    Stage::Module(("aliases", FlowsAreKnown, aliases::classify_arrays)),
    Stage::Module(("infer", Always, infer::infer_types)),
    Stage::Module(("rounds", Always, rounds::bound_sums)),
    // Use the inferred types to decide tests, and move what can be moved out of loops.
    Stage::Functions(&[
        ("join_blocks", Always, branches::join_blocks),
        ("parameters", Always, parameters::remove_needless_parameters),
        ("numbering", Always, numbering::number_values),
        ("parameters", Always, parameters::remove_needless_parameters),
        ("hoist", Hot, hoist::hoist_invariants),
        ("promote", HotAndClosed, promote::promote_variables),
        ("limits", Hot, limits::make_limits_whole),
        ("fences", Always, hoist::remove_fences),
        ("proved", Always, proved::remove_proved_checks),
        ("selects", Hot, branches::make_selects),
        ("dead", Always, dead::remove_dead_code),
        ("join_blocks", Always, branches::join_blocks),
        ("extend", HotAndClosed, extend::extend_arrays),
        ("versions", Hot, versions::version_loops),
        ("carry", Hot, carry::carry_elements),
    ]),
    Stage::Module(("represent", Always, represent::choose_representations)),
];

type Pass<Unit> = (&'static str, When, fn(&mut Unit));

enum Stage {
    Module(Pass<Module>),
    /// One function goes through all of these before the next starts, while it is in the cache.
    Functions(&'static [Pass<Function>]),
}

#[derive(Clone, Copy)]
enum When {
    Always,
    /// Only on code that may run often.
    Hot,
    /// The same, and only if no other code can look at the variables after a failure.
    HotAndClosed,
    /// Only if the analysis says where values flow, and no other code runs beside the module.
    FlowsAreKnown,
}

/// Optimises a module as lowering has left it. `has_copies` is whether the analysis gave any.
pub(crate) fn run_all(module: &mut Module, has_copies: bool) {
    let is_closed = !module.open;
    let applies = |when: When, is_hot: bool| match when {
        Always => true,
        Hot => is_hot,
        HotAndClosed => is_hot && is_closed,
        FlowsAreKnown => has_copies && is_closed,
    };
    verify_module(module, "lowering");
    for stage in PIPELINE {
        stage.run(module, |_, when, is_hot| applies(when, is_hot));
    }
}

/// The name of every pass.
pub fn names() -> BTreeSet<&'static str> {
    PIPELINE.iter().flat_map(Stage::names).collect()
}

/// Runs one pass once, on the whole of a module. Panics if it is not among the [`names`].
pub fn run_alone(module: &mut Module, name: &str) {
    verify_module(module, "parsing");
    for stage in PIPELINE {
        if let Some(at) = stage.names().iter().position(|&other| other == name) {
            return stage.run(module, |index, _, _| index == at);
        }
    }
    panic!("there is no pass `{name}`");
}

impl Stage {
    fn names(&self) -> Vec<&'static str> {
        match self {
            Self::Module((name, ..)) => vec![name],
            Self::Functions(passes) => passes.iter().map(|&(name, ..)| name).collect(),
        }
    }

    /// Runs each pass that `applies`, given its index, its condition and whether the code is hot.
    fn run(&self, module: &mut Module, applies: impl Fn(usize, When, bool) -> bool) {
        match *self {
            Self::Module((name, when, pass)) => {
                if applies(0, when, true) {
                    pass(module);
                    verify_module(module, name);
                }
            }
            Self::Functions(passes) => {
                for function in module.functions.values_mut().filter(|it| it.is_reachable()) {
                    for (index, &(name, when, pass)) in passes.iter().enumerate() {
                        if applies(index, when, function.hot) {
                            pass(function);
                            verify(function, name);
                        }
                    }
                }
            }
        }
    }
}

fn verify_module(module: &Module, pass: &str) {
    let functions = module.functions.values().filter(|function| function.is_reachable());
    functions.for_each(|function| verify(function, pass));
}
