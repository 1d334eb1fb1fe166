//! Guards: the wrappers that hold functions to their contracts.
//!
//! No look at a function shows that it has a type, so a cast wraps it, and each call is checked. An
//! argument is cast with the parties exchanged, since it is the user of a function who supplies it.
//!
//! The invariant is that a guard never wraps a guard, and has each type once. A second cast merges its
//! contract into the list, as coercions are composed in Herman's space-efficient casts. So the cost of
//! a call does not grow with the number of casts that its function has been through:
//!
//! ```text
//! f as A                guard(f, [A])
//! (f as A) as B         guard(f, [A, B])
//! ((f as A) as B) as A  guard(f, [A, B])
//! ```
//!
//! A guard is a closure whose descriptor is a copy of the function's, so it prints and counts its
//! arguments alike. It has no code. A call that may meet one tests for it, has its arguments checked
//! here, and calls the plain function. What the result must be comes back as a [`Coercion`].

use std::sync::Arc;

use castoff_values::{Kinds, Signature};

use super::quick::{FunctionCoercion, Occurrence};
use super::{Breach, Checker, Coercion, Context, Contract, Fault, Form, Party, Type, TypeId};
use crate::array::Indexable;
use crate::layout::{CLOSURE_DESCRIPTOR, GUARD_CONTRACTS, GUARD_PLAIN, TAG_CLOSURE};
use crate::value::{Address, Value};
use crate::{Cause, Described, Descriptor};

/// The function that a closure is, or stands for.
#[inline(always)]
pub(crate) fn plain(closure: Value) -> Value {
    if Descriptor::of(closure).is_guard { closure.field(GUARD_PLAIN).get() } else { closure }
}

#[inline(always)]
pub(super) fn contracts_of(closure: Value) -> u32 {
    if Descriptor::of(closure).is_guard {
        closure.field(GUARD_CONTRACTS).get().as_raw() as u32
    } else {
        0
    }
}

/// What makes a guard of a closure.
#[derive(Clone, Copy, Default)]
pub(super) struct Wrapping {
    descriptor: Address,
    contracts: u32,
}

impl Wrapping {
    pub const WORDS: usize = 3;

    /// Whether a closure already has its contracts.
    #[inline(always)]
    pub fn is_on(self, closure: Value) -> bool {
        self.contracts == contracts_of(closure)
    }

    /// Makes some new words a guard for the function of `closure`, with no barrier.
    #[inline(always)]
    pub fn fill(self, words: Address, closure: Value) -> Value {
        let guard = Value::tagged(TAG_CLOSURE, words);
        guard.field(CLOSURE_DESCRIPTOR).set(Value::raw(self.descriptor.0));
        guard.field(GUARD_PLAIN).set(plain(closure));
        guard.field(GUARD_CONTRACTS).set(Value::raw(self.contracts as usize));
        guard
    }
}

impl<'a> Checker<'a> {
    /// A guard with the contracts of `closure`, and one more.
    pub(super) fn guard(&mut self, closure: Value, contract: Contract) -> Result<Value, Cause> {
        if Descriptor::of(closure).is_proved {
            return Ok(closure);
        }
        let (function, before) = (plain(closure), contracts_of(closure));
        let own = Address(function.field(CLOSURE_DESCRIPTOR).get().as_raw());
        let made = match self.deep.guards.get(&(own, before, contract)) {
            Some(&known) => known,
            None => {
                let descriptor = self.descriptor_for(own, function);
                let made =
                    Wrapping { descriptor, contracts: self.contracts_with(before, contract) };
                *self.deep.guards.entry((own, before, contract)).or_insert(made)
            }
        };
        if contract.user.is_none() {
            let occurrence = Occurrence::of(closure, contract.ty, contract.supplier.into());
            self.deep.recent_guards[occurrence.slot()] = (occurrence, made);
        }
        if made.is_on(closure) {
            return Ok(closure);
        }
        self.deep.work.charge(contract.supplier.check, |work| work.guards += 1);
        let guard = made.fill(self.machine.heap.allocate(Wrapping::WORDS)?, closure);
        // An object that found no room in the nursery is old.
        self.machine.heap.store(guard.field(GUARD_PLAIN), function);
        Ok(guard)
    }

    fn descriptor_for(&mut self, own: Address, function: Value) -> Address {
        *self.deep.descriptors.entry(own).or_insert_with(|| {
            let copy = Descriptor::of(function);
            let copy =
                Descriptor { entry: 0, captures: 2, immortal: false, is_guard: true, ..copy };
            Address::of(self.machine.add_descriptor(copy).as_ptr())
        })
    }

    /// Of two guards for one type, the inner would be the first to see a wrong result and the outer
    /// the first to see a wrong argument. One contract with that supplier and that user does for both.
    fn contracts_with(&mut self, before: u32, contract: Contract) -> u32 {
        let mut contracts = self.deep.contracts.get(before).to_vec();
        match contracts.iter_mut().find(|it| it.ty == contract.ty) {
            Some(same) => same.user = contract.user,
            None => contracts.push(contract),
        }
        let (after, function_coercion) =
            (self.deep.contracts.number(&contracts), self.function_coercion(&contracts));
        let function_coercions = &mut self.deep.function_coercions;
        function_coercions.resize_with(function_coercions.len().max(after as usize + 1), || None);
        function_coercions[after as usize] = function_coercion;
        after
    }

    fn function_coercion(&mut self, contracts: &[Contract]) -> Option<FunctionCoercion> {
        let (mut arguments, mut results) = (Vec::new(), Vec::new());
        for &contract in contracts {
            let [Form::Function(arrows)] = &self.ty(contract.ty).forms[..] else { return None };
            let [arrow @ Signature { predicate: None, .. }] = &arrows[..] else { return None };
            arguments.extend(arrow.parameters.iter().copied().enumerate());
            results.push((Contract { ty: arrow.result, ..contract }, Context::Result));
        }
        let passing = std::array::from_fn(|index| {
            let types = arguments.iter().filter(|it| it.0 == index).map(|it| self.ty(it.1));
            types.map(Type::passing).fold(Kinds::all(), Kinds::intersection)
        });
        Some(FunctionCoercion {
            arguments: arguments.into(),
            passing,
            coercion: self.coercion(&results),
        })
    }

    /// Checks the call at `site` of a guard, and puts guards among its `arguments`, which are an
    /// array. Gives the coercion for its result.
    pub fn enter(&mut self, guard: Value, arguments: Value, site: u32) -> Result<Coercion, Cause> {
        let contracts = Arc::clone(self.deep.contracts.get(contracts_of(guard)));
        let (mut results, given) =
            (std::mem::take(&mut self.deep.results), Indexable::of(arguments));
        for &contract in contracts.iter().rev() {
            self.deep.work.charge(contract.supplier.check, |work| work.calls += 1);
            let caller =
                contract.user.unwrap_or(Party { site, is_first: false, ..contract.supplier });
            let arrows = self.arrows(contract, guard);
            if let Some(arrow) = self.only_arrow(contract.ty, arrows, arguments, caller)? {
                for (index, &ty) in arrow.parameters.iter().enumerate() {
                    let contract = Contract { ty, supplier: caller, user: Some(contract.supplier) };
                    let passed =
                        self.cast(given.get(index), contract, Context::Argument(index as u32))?;
                    given.replace(&mut self.machine.heap, index, passed);
                }
                self.expect(arrow, given, contract, &mut results)?;
                continue;
            }
            for arrow in arrows.iter().rev() {
                if self.takes(arrow, given, Self::surely_has)? {
                    self.expect(arrow, given, contract, &mut results)?;
                }
            }
        }
        results.reverse();
        let coercion = self.coercion(&results);
        results.clear();
        self.deep.results = results;
        Ok(coercion)
    }

    /// The arrows that a function passed as.
    fn arrows(&self, contract: Contract, function: Value) -> &'a [Signature] {
        let arity = Descriptor::of(function).accepts();
        let fits = |arrow: &Signature| arity.admits(arrow.parameters.len());
        let arrows = self.ty(contract.ty).forms.iter().find_map(|form| match form {
            Form::Function(arrows) if arrows.iter().all(fits) => Some(arrows),
            _ => None,
        });
        arrows.expect("a contract is for a function type")
    }

    /// The arrow that a call lies in, unless it may lie in several.
    fn only_arrow(
        &mut self,
        ty: TypeId,
        arrows: &'a [Signature],
        arguments: Value,
        blamed: Party,
    ) -> Result<Option<&'a Signature>, Cause> {
        let (given, mut found) = (Indexable::of(arguments), None);
        for arrow in arrows {
            let is_alone = arrows.len() == 1 && arrow.parameters.len() == given.len();
            if (is_alone || self.takes(arrow, given, Self::may_have)?)
                && found.replace(arrow).is_some()
            {
                return Ok(None);
            }
        }
        found.map(Some).ok_or_else(|| {
            let value = Described::new(self.machine.host(), arguments);
            let (context, fault) = (Context::Arguments, Fault::Wrong(value.clone()));
            Breach::of_whole(blamed, context, value, fault, ty)
        })
    }

    fn takes(
        &mut self,
        arrow: &Signature,
        given: Indexable,
        has: fn(&mut Self, Value, TypeId) -> Result<bool, Cause>,
    ) -> Result<bool, Cause> {
        let fits = arrow.parameters.len() == given.len();
        let mut pairs = given.elements().zip(&arrow.parameters);
        pairs.try_fold(fits, |fits, (argument, &ty)| Ok(fits && has(self, argument, ty)?))
    }

    /// Adds what an arrow asks of the result, the last contract first.
    fn expect(
        &mut self,
        arrow: &Signature,
        given: Indexable,
        contract: Contract,
        results: &mut Vec<(Contract, Context)>,
    ) -> Result<(), Cause> {
        if let Some(claim) = arrow.predicate {
            results.extend(self.answer(given.get(claim.parameter), claim, contract.supplier)?);
        }
        results.push((Contract { ty: arrow.result, ..contract }, Context::Result));
        Ok(())
    }
}
