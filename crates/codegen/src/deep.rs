//! Loads the types that a program's deep casts check against into a machine.
//!
//! The runtime reads the same [`Union`](castoff_values::Union) as the compiler does. Only the names
//! change: a constant becomes a value, and an id becomes a place among the machine's types, which at a
//! prompt come from many programs.

use castoff_core::{AnnotationId, Program};
use castoff_opt::Module;
use castoff_runtime::Machine;
use castoff_runtime::deep::TypeId;
use cranelift_entity::EntityRef;

use crate::statics::runtime_value;

/// Where the types of one module are among a machine's. Equal types are at the same place, so that
/// data which have passed as the one have passed as the other.
pub struct Types(Vec<TypeId>);

impl Types {
    pub fn load(machine: &mut Machine, program: &Program, module: &Module) -> Self {
        Self(machine.add_types(module.open, |machine, first| {
            let place = |id: AnnotationId| TypeId::new(first.index() + id.index());
            let mut value = |literal| runtime_value(machine, program, literal);
            module.types.unions.iter().map(|union| union.clone().map(place, &mut value)).collect()
        }))
    }

    pub fn id(&self, annotation: AnnotationId) -> TypeId {
        self.0[annotation.index()]
    }
}
