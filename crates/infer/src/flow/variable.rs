//! Reading, defining, assigning and capturing variables.

use castoff_core::survey::Effects;
use castoff_core::{ExprId, FunctionId, VarId};

use super::contour::Chain;
use super::env::Env;
use super::frame::{Frame, Outcome};
use super::heap::{Heap, Slot};
use super::layout::Home;
use super::place::Place;
use super::solver::Site;
use super::value::Value;

impl Frame<'_, '_> {
    /// What a variable holds now.
    pub fn read(&mut self, variable: VarId, env: &Env) -> Value {
        if let Some(known) = env.get(Place::of(variable)) {
            return known;
        }
        match self.solver.layout.home(variable) {
            Home::Global => {
                let cell = self.solver.global(variable);
                self.solver.heap.read(cell, self.contour)
            }
            _ if self.is_own_name(variable) => self.closures(),
            Home::Box => {
                let boxes = self.boxes(variable);
                self.solver.heap.load(boxes, Slot::Content, self.contour)
            }
            Home::Frame(index) => self
                .captured(variable)
                .unwrap_or_else(|| self.constants.get(index as usize).copied().unwrap_or_default()),
            // It is in the environment from its definition on, so this read fails.
            Home::Env => Value::NEVER,
        }
    }

    /// Gives a variable its first value.
    pub fn define(&mut self, variable: VarId, outcome: Outcome, env: &mut Env) {
        self.put(variable, outcome.value);
        if self.solver.layout.survey.assigned.contains(variable) {
            self.learn(Place::of(variable), outcome.value, env);
        } else if let Some(source) = outcome.place {
            env.alias(Place::of(variable), source);
        }
    }

    /// Gives a variable a new value.
    pub fn assign(&mut self, variable: VarId, value: Value, env: &mut Env) {
        let effect = Effects::assigning(variable);
        if self.solver.layout.home(variable) == Home::Env {
            self.forget(effect, env);
        } else {
            self.perform(effect, env);
        }
        self.put(variable, value);
        self.learn(Place::of(variable), value, env);
    }

    /// Makes a closure. It keeps what is known of its captures here.
    pub fn close(&mut self, lambda: ExprId, function: FunctionId, env: &Env) -> Value {
        let captures = &self.solver.layout.survey.functions[function].captures;
        let chain = if captures.is_empty() { Chain::TOP_LEVEL } else { self.chain() };
        let heap = &mut self.solver.heap;
        let site = self.solver.sites.entry((Site::Expr(lambda), chain));
        let closure = *site.or_insert_with(|| heap.new_closure(function, captures.len() as u32));
        self.solver.evaluated += captures.len();
        for (&variable, index) in captures.iter().zip(0..) {
            let held = match self.solver.layout.home(variable) {
                Home::Box => self.boxes(variable),
                _ => self.read(variable, env),
            };
            self.solver.heap.store(closure, Slot::Capture(index), held);
        }
        closure
    }

    /// The atom of a site in this contour, which `make` adds the first time.
    pub fn allocate(&mut self, site: Site, make: impl FnOnce(&mut Heap) -> Value) -> Value {
        let is_shared = matches!(site, Site::AnyPair | Site::Tree(..) | Site::TreeList);
        let chain = if is_shared { Chain::TOP_LEVEL } else { self.chain() };
        *self.solver.sites.entry((site, chain)).or_insert_with(|| make(&mut self.solver.heap))
    }

    fn chain(&self) -> Chain {
        self.solver.contours[self.contour].chain
    }

    fn put(&mut self, variable: VarId, value: Value) {
        match self.solver.layout.home(variable) {
            Home::Global => {
                let cell = self.solver.global(variable);
                self.solver.heap.write(cell, value);
            }
            Home::Box => {
                let boxes = self.boxes(variable);
                self.solver.heap.store(boxes, Slot::Content, value);
            }
            Home::Frame(index) => {
                let index = index as usize;
                self.constants.resize(self.constants.len().max(index + 1), Value::NEVER);
                self.constants[index] = value;
            }
            Home::Env => {}
        }
    }

    fn is_own_name(&self, variable: VarId) -> bool {
        self.solver.program.functions[self.function].binding == Some(variable)
    }

    fn closures(&self) -> Value {
        self.solver.contours[self.contour].inputs[0]
    }

    /// What the running closure holds for a variable, if it captures it.
    fn captured(&mut self, variable: VarId) -> Option<Value> {
        if self.solver.program.variables[variable].owner == self.function {
            return None;
        }
        let index = self.solver.layout.capture_index(self.function, variable)?;
        Some(self.solver.heap.load(self.closures(), Slot::Capture(index), self.contour))
    }

    fn boxes(&mut self, variable: VarId) -> Value {
        self.captured(variable).unwrap_or_else(|| {
            let own = self.allocate(Site::Box(variable), Heap::new_box);
            // A function does not capture its own name, but an inner one may expect it in a box.
            if self.is_own_name(variable) {
                self.solver.heap.store(own, Slot::Content, self.closures());
            }
            own
        })
    }
}
