//! The exchange with [`bounds`](crate::bounds), which proves that elements are there.
//!
//! The first solution takes every `a[i]` to yield `undefined` too. It tells the bounds which
//! functions each call enters and which arrays each value may be. What they then prove holds of
//! every run, so a second solution may leave that `undefined` out.
//!
//! ```text
//! const a = [3, 1];               first solution          second solution
//! a[array_length(a) - 1] * 2;     number | undefined      number, so the cast on it goes
//! ```

use std::rc::Rc;

use castoff_core::{ExprId, ExprKind, Kinds, Primitive};
use rustc_hash::FxHashMap;

use super::contour::Event;
use super::frame::Frame;
use super::heap::{Sequence, Slot};
use super::solver::Solver;
use super::value::Value;
use crate::bounds::{Doubt, Elements, Flows, Sites};

/// A solution that knows which reads find an element.
pub fn refine(mut solver: Solver) -> Solver {
    let (program, layout) = (solver.program, solver.layout);
    if !Elements::are_read(program, layout.survey) {
        return solver;
    }
    let flows = flows(&solver);
    let Some(elements) = Elements::of(program, layout.survey, &flows).map(Rc::new) else {
        return solver;
    };
    let gains = program.exprs.iter().any(|(read, expr)| match &expr.kind {
        ExprKind::Primitive { primitive: Primitive::ArrayGet, operands } => {
            flows.kinds[read].contains(Kinds::UNDEFINED)
                && elements.may_be_sure(read, &flows.sites[operands[0].value])
        }
        _ => false,
    });
    solver.elements = Some(elements);
    if !gains {
        return solver;
    }
    Solver::solve(program, layout, solver.precision, solver.elements.clone()).unwrap_or(solver)
}

impl Solver<'_> {
    /// The pairs and arrays in a value.
    pub fn sequences(&self, value: Value) -> impl Iterator<Item = Sequence> {
        let values = &self.heap.values;
        values.atoms(value).iter().filter_map(|&atom| values.atom(atom).sequence())
    }

    /// Why `read` may find nothing at `slot` in each of `arrays` where that is so.
    pub fn doubts(&self, read: ExprId, arrays: Value, slot: Slot) -> impl Iterator<Item = Doubt> {
        let unproved = Doubt { past_end: true, gap: None };
        let doubts = self.sequences(arrays).filter(move |it| it.may_lack(slot)).map(move |it| {
            self.elements.as_ref().map_or(unproved, |elements| elements.doubt(read, it.site))
        });
        doubts.filter(|&doubt| doubt != Doubt::default())
    }
}

impl Frame<'_, '_> {
    /// Whether `read` may find no element in one of `arrays`, or one that is `undefined`.
    pub fn may_read_undefined(&mut self, read: ExprId, arrays: Value, slot: Slot) -> bool {
        if self.solver.elements.is_none() {
            return true;
        }
        self.values().visited += self.values().atoms(arrays).len();
        self.solver.doubts(read, arrays, slot).next().is_some()
            || self
                .solver
                .heap
                .load_stored(arrays, slot, self.contour)
                .plain
                .contains(Kinds::UNDEFINED)
    }
}

fn flows(solver: &Solver) -> Flows {
    let (program, survey) = (solver.program, solver.layout.survey);
    let (mut flows, mut known) = (Flows::default(), FxHashMap::<_, Sites>::default());
    let mut add = |sites: &mut Sites, value: Value| {
        if solver.heap.values.kinds(value).intersects(Kinds::INDEXABLE) {
            let find = || solver.sequences(value).map(|sequence| sequence.site).collect();
            sites.add(known.entry(value.atoms).or_insert_with(find));
        }
    };
    for contour in solver.live_contours().into_iter().map(|id| &solver.contours[id]) {
        let parameters = program.functions[contour.function].variables();
        for (parameter, &input) in parameters.zip(contour.inputs.iter().skip(1)) {
            add(&mut flows.variables[parameter], input);
        }
        for &event in &contour.events {
            match event {
                Event::Yield(expr, value) => {
                    flows.kinds[expr] |= solver.heap.values.kinds(value);
                    add(&mut flows.sites[expr], value);
                }
                Event::Call(call, callee) => {
                    let function = solver.contours[callee].function;
                    if let Err(at) = flows.callees[call].binary_search(&function) {
                        flows.callees[call].insert(at, function);
                    }
                }
                Event::Check { .. } | Event::Store { .. } | Event::Raise => {}
            }
        }
    }
    for (variable, uses) in survey.variables.iter() {
        for &stored in uses.initialiser.iter().chain(&uses.assignments) {
            flows.variables[variable].add(&flows.sites[stored]);
        }
    }
    let sequences = solver.sites.values().flat_map(|&value| solver.sequences(value));
    for array in sequences.filter(|sequence| sequence.kind == Kinds::ARRAY) {
        let (shortest, inside) =
            flows.arrays.entry(array.site).or_insert((array.length, Sites::default()));
        *shortest = array.length.min(*shortest);
        let (first, later) = solver.heap.elements(array);
        first.into_iter().chain([later]).for_each(|element| add(inside, element));
    }
    flows.complete(program, survey);
    flows
}
