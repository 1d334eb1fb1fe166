//! Castoff's core language: a tree with resolved names, in which every run-time check is a cast.
//!
//! `check` builds a [`Program`], an analysis reads it and returns [`Facts`], and `opt` compiles the
//! two together. Nothing here knows of machines.

mod annotation;
mod arrows;
mod cast;
#[doc(hidden)]
pub mod deep;
mod facts;
mod kinds;
mod primitive;
mod print;
mod program;
#[doc(hidden)]
pub mod role;
#[doc(hidden)]
pub mod survey;
mod usage;
mod verify;
mod walk;

pub use annotation::{Annotation, AnnotationId, Field, Signature, TypePredicate};
#[doc(hidden)]
pub use arrows::{Arrows, CopyArrow};
pub use cast::{Cast, CastId, CastKind, Promise, Shape, Target};
pub use facts::{Copies, CopyId, Explanation, Facts, FunctionCopy, Report, Verdict};
pub use kinds::Kinds;
pub use primitive::{Arity, Description, Effect, MathFunction, Primitive};
pub use program::{
    Argument, Block, Conditional, Expr, ExprId, ExprKind, Function, FunctionId, GlobalSlot,
    Literal, Operand, Origin, Parameter, Program, Statement, StringId, Strings, VarId, Variable,
    World,
};
pub use usage::{Storage, Usage};
pub use walk::Node;
