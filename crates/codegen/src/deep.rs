//! Loads a program's annotations into a machine, as the types that deep casts check against.
//!
//! The runtime reads the same [`Union`] as the compiler does. Only the names change: a constant becomes a
//! value, and an id becomes a place among the machine's types, which at a prompt come from many programs.

use castoff_core::{AnnotationId, Program};
use castoff_runtime::Machine;
use castoff_runtime::deep::TypeId;
use castoff_values::Union;
use cranelift_entity::EntityRef;

use crate::statics::runtime_value;

/// Where the annotations of one program are among a machine's types. Equal types are at the same
/// place, so that data which have passed as the one have passed as the other.
pub struct Types(Vec<TypeId>);

impl Types {
    pub fn load(machine: &mut Machine, program: &Program) -> Self {
        let annotations = &program.annotations;
        Self(machine.add_types(|machine, first| {
            let place = |id: AnnotationId| TypeId::new(first.index() + id.index());
            let mut value = |literal| runtime_value(machine, program, literal);
            let unions = annotations.keys().map(|id| Union::of(annotations, id));
            unions.map(|union| union.map(place, &mut value)).collect()
        }))
    }

    pub fn id(&self, annotation: AnnotationId) -> TypeId {
        self.0[annotation.index()]
    }
}
