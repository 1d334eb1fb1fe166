//! How far annotations are believed.
//!
//! The same walk serves three purposes, and has a *stance* for each:
//!
//! | Stance | It gives | Annotations |
//! | --- | --- | --- |
//! | [`Proof`] | The casts that can go, and warnings | Are not believed. Only their casts show anything |
//! | [`Contract`] | The types that are printed | Are believed |
//! | [`Strict`] | The errors of `check --strict` | Are believed, and so is a demand that has been reported as unmet |
//!
//! A belief must never remove a cast. So each stance is a Rust type, and each kind of result can be
//! read only from a walk of its own stance. What deep casts keep true of annotations is no belief. It is
//! proved apart from this walk, by [`trust`](super::trust).

use castoff_core::VarId;

use super::summary::Known;
use super::walk::Walk;
use super::written::Meanings;

pub trait Stance: Default {
    /// Whether people read its types. They are then finer, and a function's domain leaves out the
    /// arguments that make a cast fail.
    const FOR_READERS: bool;

    /// Whether it believes what the type parameters of a user's function say of a call.
    const INSTANTIATES: bool = false;

    /// What the annotations mean, if they are believed.
    fn meanings(&mut self) -> Option<&mut Meanings>;

    /// What a finished walk knows of the names of its function, if these are to be printed.
    fn names(_: &mut Walk<'_, '_, Self>) -> Vec<(VarId, Known)> {
        Vec::new()
    }

    /// The same walk, if it is that of a type checker.
    fn checker<'w, 'e, 'p>(_: &'w mut Walk<'e, 'p, Self>) -> Option<&'w mut Walk<'e, 'p, Strict>> {
        None
    }
}

/// Believes nothing. What it finds is true of every run.
#[derive(Default)]
pub struct Proof;

/// Believes that an annotation holds to its full depth once its cast has passed. What it finds is
/// true of every run in which no annotation is false further in than casts have checked.
#[derive(Default)]
pub struct Contract(Meanings);

/// Checks types: it reports each demand that it cannot prove, and then believes it.
#[derive(Default)]
pub struct Strict(pub Meanings);

impl Stance for Proof {
    const FOR_READERS: bool = false;

    fn meanings(&mut self) -> Option<&mut Meanings> {
        None
    }
}

impl Stance for Contract {
    const FOR_READERS: bool = true;

    fn names(walk: &mut Walk<'_, '_, Self>) -> Vec<(VarId, Known)> {
        walk.names()
    }

    fn meanings(&mut self) -> Option<&mut Meanings> {
        Some(&mut self.0)
    }
}

impl Stance for Strict {
    const FOR_READERS: bool = true;
    const INSTANTIATES: bool = true;

    fn meanings(&mut self) -> Option<&mut Meanings> {
        Some(&mut self.0)
    }

    fn checker<'w, 'e, 'p>(walk: &'w mut Walk<'e, 'p, Self>) -> Option<&'w mut Walk<'e, 'p, Self>> {
        Some(walk)
    }
}
