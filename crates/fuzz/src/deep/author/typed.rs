//! Scenes that tempt an analysis to remove a deep cast, or a part of one, that must stay.
//!
//! Such a scene makes a value of several layers and gives it a type that describes all of them.
//! Typed functions then pass it on, take it apart and build on it, at the same type or at one that
//! differs in one place. Between those steps, typed and untyped code write to its inner layers.
//! What they write is often in doubt, as an element that may be missing is.

use super::Author;
use crate::deep::model::{Object, Value};
use crate::deep::passage::{Access, Action, Passage, Route, Spelling};
use crate::deep::script::{Name, Operand, Step};
use crate::deep::types::{Atom, FIELDS, Field, Type};

/// The most layers that a value is made with, and that a copy or a path follows.
pub const LAYERS: u32 = 4;

/// Where a path has come to.
struct Reached {
    path: Vec<Access>,
    value: Value,
    /// What the parameter's type says of the value.
    ty: Type,
    /// Whether the path has passed a union of which the value might have been another member.
    passed_choice: bool,
}

impl Author {
    /// Gives the scene's value.
    pub(super) fn play_typed_scene(&mut self, is_last: bool) -> Operand {
        self.scene.clear();
        let depth = self.rng.u32(2..=LAYERS);
        let whole = self.make(depth);
        self.cast(whole);
        for remaining in (0..self.rng.u32(4..10)).rev() {
            // A file ends at its first refusal, so that should come late.
            self.may_end = is_last && remaining < 4;
            let part = self.in_scene().unwrap_or(whole);
            match self.rng.u32(..8) {
                0 => self.cast(whole),
                1 => self.poke(part),
                2 | 3 => self.pass(part, Type::Any),
                _ => self.pass_typed(),
            }
        }
        whole
    }

    /// An operand with the value of `actual`, which an analysis takes for either of two.
    pub(super) fn doubt(&mut self, actual: Operand) -> Operand {
        let missing = Operand::Atom(Atom::Undefined);
        let (actual, decoy) = match self.rng.u32(..6) {
            0 => (missing, actual),
            1 => (actual, self.atom()),
            2 => (self.atom(), actual),
            _ => (actual, missing),
        };
        self.declare(Step::Doubt { actual, decoy })
    }

    /// A list of two elements that are alike.
    pub(super) fn twins(&mut self, depth: u32) -> Operand {
        let first = self.operand(depth);
        let Ok(value) = self.oracle.value(first) else { return first };
        let second = self.copy(&value, LAYERS);
        let rest = self.declare(Step::Pair([second, Operand::Atom(Atom::Null)]));
        self.declare(Step::Pair([first, rest]))
    }

    /// A new value that is like `value` in its outer `depth` layers, and so has the same types.
    fn copy(&mut self, value: &Value, depth: u32) -> Operand {
        let step = match value {
            &Value::Atom(atom) => return Operand::Atom(atom),
            _ if depth == 0 => return self.atom(),
            Value::Function(function) => {
                let result = function.result.as_ref().map(|result| self.copy(result, depth - 1));
                Step::Function { arity: function.arity, result }
            }
            &Value::Object(object) => {
                let Object { fields, parts, .. } = self.oracle.heap.objects[object].clone();
                let parts: Vec<_> = parts.iter().map(|part| self.copy(part, depth - 1)).collect();
                match (fields.as_deref(), &parts[..]) {
                    (Some(&[field]), _) if !FIELDS.contains(&field) => Step::Opaque(field),
                    (Some(fields), _) => Step::Record(fields.iter().copied().zip(parts).collect()),
                    (None, &[head, tail]) => Step::Pair([head, tail]),
                    (None, _) => Step::Array(parts),
                }
            }
        };
        self.declare(step)
    }

    /// Passes an annotated name of this scene to a typed function.
    fn pass_typed(&mut self) {
        let steps = self.script.steps.iter().filter(|(name, _)| self.scene.contains(name));
        let annotated = steps.filter_map(|(name, step)| match step {
            Step::Cast(_, ty) => Some((*name, ty.clone())),
            Step::Pass(passage) => Some((*name, passage.result.clone())),
            _ => None,
        });
        if let Some((name, ty)) = self.rng.choice(annotated.collect::<Vec<_>>()) {
            let parameter = self.akin(ty);
            self.pass(Operand::Name(name), parameter);
        }
    }

    /// The type itself, or one that is equal, wider or narrower.
    fn akin(&mut self, mut ty: Type) -> Type {
        if ty != Type::Any && self.rng.bool() {
            self.describer().vary(&mut ty);
        }
        ty
    }

    fn pass(&mut self, argument: Operand, parameter: Type) {
        let Operand::Name(argument) = argument else { return };
        let mut reached = self.descend(argument, &parameter);
        let (action, result) = self.act(&mut reached, &parameter);
        let result = self.akin(result);
        let route = Route::ALL[self.rng.usize(..Route::ALL.len())];
        let spelling = Spelling { route, has_alias: self.one_in(3), is_generic: self.one_in(3) };
        let passage = Passage { argument, parameter, path: reached.path, action, result, spelling };
        if let Some(name) = self.add(Step::Pass(passage.into()))
            && self.one_in(3)
        {
            self.poke(Operand::Name(name));
        }
    }

    /// Follows a random path from the value of a name, to a part that is no atom.
    fn descend(&mut self, name: Name, ty: &Type) -> Reached {
        let value = self.oracle.names[&name].clone();
        let mut reached = Reached { path: Vec::new(), value, ty: ty.clone(), passed_choice: false };
        for _ in 0..self.rng.u32(..=LAYERS) {
            let Value::Object(object) = reached.value else { break };
            let parts = self.oracle.heap.objects[object].parts.clone();
            let inner = (0..parts.len()).filter(|&at| !matches!(parts[at], Value::Atom(_)));
            let Some(at) = self.rng.choice(inner.collect::<Vec<_>>()) else { break };
            let access = self.access(&mut reached, object, at);
            reached.path.push(access);
            reached.value = parts[at].clone();
        }
        reached
    }

    /// How typed code names a part of an object. It hides the object if the type does not say, and
    /// leaves the type of the part in `reached`.
    fn access(&mut self, reached: &mut Reached, object: usize, at: usize) -> Access {
        let heap = &self.oracle.heap;
        let (mut types, mut is_array) = (Vec::new(), false);
        for member in reached.ty.members() {
            let parts = heap.part_types(object, &member).unwrap_or_default();
            if let Some((_, ty)) = parts.into_iter().find(|part| part.0 == at) {
                is_array |= matches!(member, Type::Array(_) | Type::Tuple(_));
                types.push(ty);
            }
        }
        let choices =
            reached.ty.members().into_iter().filter(|it| !matches!(it, Type::Constant(_)));
        reached.passed_choice |= choices.count() > 1;
        let Object { fields, parts, .. } = &heap.objects[object];
        let access = match (fields, parts.len(), at) {
            (Some(fields), ..) => Access::Field(fields[at]),
            (None, 2, 0) if !is_array => Access::Head,
            (None, 2, 1) if !is_array => Access::Tail,
            (None, ..) => Access::Element(at),
        };
        // An element is cast when it is read, and the oracle does not know to which union.
        if types.is_empty() || reached.passed_choice && matches!(access, Access::Element(_)) {
            reached.hide();
        } else {
            reached.ty = if types.len() == 1 { types.remove(0) } else { Type::Union(types) };
        }
        access
    }

    /// What to do with the part that has been reached, and a type for what that returns.
    fn act(&mut self, reached: &mut Reached, parameter: &Type) -> (Action, Type) {
        let acts = *parameter == Type::Any || self.rng.bool();
        match reached.value.clone() {
            Value::Object(object) if acts && self.oracle.heap.objects[object].fields.is_none() => {
                let parts = self.oracle.heap.objects[object].parts.clone();
                let at = self.rng.usize(..parts.len().max(1));
                let value = self.replacement(parts.get(at));
                (Action::Write(self.access(reached, object, at), value), parameter.clone())
            }
            Value::Function(function) if acts => {
                let arguments = (0..function.arity).map(|_| self.brought()).collect();
                match reached.ty.opened() {
                    Type::Function(arrow) if arrow.parameters.len() == function.arity => {
                        (Action::Call(arguments), *arrow.result)
                    }
                    _ => {
                        reached.hide();
                        (Action::Call(arguments), Type::Any)
                    }
                }
            }
            _ => {
                let ty = reached.ty.clone();
                match self.rng.u32(..8) {
                    0 => (Action::InPair, Type::pair(ty, Type::Constant(Atom::Null))),
                    1 => (Action::InPair, Type::List(ty.into())),
                    2 => (Action::InArray, Type::Array(ty.into())),
                    3 => {
                        let field = Field { name: FIELDS[0], ty, is_optional: false };
                        (Action::InRecord, Type::Record(vec![field]))
                    }
                    _ => (Action::Return, ty),
                }
            }
        }
    }

    /// What to write in place of a part. As a rule it is like that part, and in doubt.
    fn replacement(&mut self, part: Option<&Value>) -> Operand {
        let value = match part {
            Some(part) if !self.one_in(4) => self.copy(part, LAYERS),
            _ => self.brought(),
        };
        if self.one_in(4) { value } else { self.doubt(value) }
    }
}

impl Reached {
    fn hide(&mut self) {
        if self.ty != Type::Any {
            self.path.push(Access::Hide);
        }
        (self.ty, self.passed_choice) = (Type::Any, false);
    }
}
