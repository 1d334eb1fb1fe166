//! The passes over the SSA form.

mod agenda;
mod aliases;
mod base_cases;
mod bounds;
mod branches;
mod comparisons;
mod dead;
mod heat;
mod hoist;
mod induction;
mod infer;
mod integers;
mod numbering;
mod parameters;
mod promote;
mod represent;
mod versions;

pub use aliases::classify_arrays;
pub use heat::find_cold_functions;
pub use infer::infer_types;
pub use represent::choose_representations;

use crate::ir::{FuncId, Function};
use crate::verify::verify;

/// Tidies what lowering has made, which knows kinds but no ranges.
pub fn simplify(id: FuncId, function: &mut Function) {
    verify(function, "lowering");
    if function.hot {
        remove_redundancy(function);
    }
    dead::remove_dead_code(function);
    base_cases::test_before_recursion(id, function);
    verify(function, "simplification");
}

/// Uses the inferred types to decide tests, and moves what it can out of loops. If the module is
/// `open`, other code may look at its variables after a failure.
pub fn exploit_types(function: &mut Function, open: bool) {
    if !function.is_reachable() {
        return;
    }
    remove_redundancy(function);
    if function.hot {
        hoist::hoist_loads(function);
        if !open {
            promote::promote_variables(function);
        }
    }
    hoist::remove_fences(function);
    if function.hot {
        bounds::remove_bounds_checks(function);
        branches::make_selects(function);
    }
    dead::remove_dead_code(function);
    branches::join_blocks(function);
    if function.hot {
        versions::version_loops(function);
    }
    verify(function, "exploiting types");
}

fn remove_redundancy(function: &mut Function) {
    branches::join_blocks(function);
    parameters::remove_needless_parameters(function);
    numbering::number_values(function);
    parameters::remove_needless_parameters(function);
    verify(function, "value numbering");
}
