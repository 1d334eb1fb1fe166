//! What a script must do, by the rules for deep casts in `docs/language.md`.
//!
//! It shares nothing with the compiler or the runtime, and takes none of their shortcuts. A cast
//! first asks whether the whole value may have the type. If so, each object in it *promises* to
//! keep its type, and each function is wrapped in one more guard. A write is made, and then every
//! promise of its object is checked from scratch.
//!
//! Between steps every promise is true. A step that would end that and need not be refused, as a
//! write to a part of a `Not<A>` can, is the last that the oracle follows.

use rustc_hash::FxHashMap;

use super::model::{Blame, Function, Heap, Object, Truth, Value, takes_all_like};
use super::passage::{Access, Action, Passage};
use super::script::{Name, Operand, Step};
use super::types::{Arrow, Atom, FIELDS, Type};

pub enum Verdict {
    Passes,
    /// One of these steps is to blame.
    Refused(Vec<Name>),
    /// It passes, and makes a promise of another object false. No step may follow.
    Lapses,
    /// The step is not valid, or the rules do not say what follows it.
    Open,
}

#[derive(Clone)]
pub struct Promise {
    pub object: usize,
    pub ty: Type,
    /// The member of `ty` that the object is held to, unless only calls could tell.
    member: Option<Type>,
}

#[derive(Clone, Default)]
pub struct Oracle {
    pub heap: Heap,
    pub names: FxHashMap<Name, Value>,
    pub promises: Vec<Promise>,
}

impl Oracle {
    pub fn perform(&mut self, name: Name, step: &Step) -> Verdict {
        let outcome = self.evaluate(name, step);
        match outcome {
            _ if self.heap.met_paradox.get() => Verdict::Open,
            Ok(value) => {
                self.names.extend(value.map(|value| (name, value)));
                Verdict::Passes
            }
            Err(verdict) => verdict,
        }
    }

    pub fn value(&self, operand: Operand) -> Result<Value, Verdict> {
        match operand {
            Operand::Atom(atom) => Ok(Value::Atom(atom)),
            Operand::Name(name) => self.names.get(&name).cloned().ok_or(Verdict::Open),
        }
    }

    fn values(&self, operands: &[Operand]) -> Result<Vec<Value>, Verdict> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    fn make(&mut self, fields: Option<Vec<&'static str>>, parts: Vec<Value>) -> Value {
        self.heap.objects.push(Object { fields, parts, has_holes: false });
        Value::Object(self.heap.objects.len() - 1)
    }

    /// The value that a step declares, if it declares one.
    fn evaluate(&mut self, name: Name, step: &Step) -> Result<Option<Value>, Verdict> {
        let blame = Blame { supplier: name, user: None };
        let refused = Verdict::Refused(vec![name]);
        Ok(Some(match step {
            Step::Pair(parts) => self.make(None, self.values(parts)?),
            Step::Array(parts) => self.make(None, self.values(parts)?),
            &Step::Ones(length) => (0..length).fold(Value::Atom(Atom::Null), |tail, _| {
                self.make(None, vec![Value::Atom(Atom::Number(1)), tail])
            }),
            Step::Record(fields) => {
                let (names, operands): (_, Vec<_>) = fields.iter().copied().unzip();
                self.make(Some(names), self.values(&operands)?)
            }
            &Step::Opaque(field) => self.make(Some(vec![field]), vec![Value::Atom(Atom::Null)]),
            &Step::Function { arity, result } => {
                let result = result.map(|result| self.value(result).map(Box::new)).transpose()?;
                Value::Function(Function { arity, result, guards: Vec::new() })
            }
            &Step::Doubt { actual, decoy } => self.value(decoy).and(self.value(actual))?,
            &Step::Element(object, index) => {
                self.read(self.value(Operand::Name(object))?, Access::Element(index))?
            }
            &Step::Field(record, field) => {
                self.read(self.value(Operand::Name(record))?, Access::Field(field))?
            }
            Step::Cast(operand, ty) => self.cast(self.value(*operand)?, ty, blame)?,
            Step::Pass(passage) => self.pass(passage, blame)?,
            Step::Call(function, arguments) => {
                self.call(self.value(Operand::Name(*function))?, self.values(arguments)?, name)?
            }
            &Step::Write(object, index, value) => {
                let (object, at) =
                    self.place(self.value(Operand::Name(object))?, Access::Element(index))?;
                self.write(object, at, self.value(value)?, blame)?;
                return Ok(None);
            }
            Step::Claim(operand, ty, answer) => {
                let is_wrong = self.heap.has(&self.value(*operand)?, ty) == Truth::from(!answer);
                return if is_wrong { Err(refused) } else { Ok(None) };
            }
        }))
    }

    /// The object and the index that a link of a path leads to.
    fn place(&self, from: Value, access: Access) -> Result<(usize, usize), Verdict> {
        let Value::Object(object) = from else { return Err(Verdict::Open) };
        let Object { fields, parts, .. } = &self.heap.objects[object];
        let at = match (access, fields) {
            (Access::Head, None) if parts.len() == 2 => Some(0),
            (Access::Tail, None) if parts.len() == 2 => Some(1),
            (Access::Element(index), None) => Some(index),
            (Access::Field(field), Some(names)) => names.iter().position(|&name| name == field),
            _ => None,
        };
        Ok((object, at.ok_or(Verdict::Open)?))
    }

    fn read(&self, from: Value, access: Access) -> Result<Value, Verdict> {
        if let Access::Hide = access {
            return Ok(from);
        }
        let (object, at) = self.place(from, access)?;
        match self.heap.objects[object].parts.get(at) {
            None | Some(Value::Atom(Atom::Undefined)) => Err(Verdict::Open),
            Some(part) => Ok(part.clone()),
        }
    }

    fn cast(&mut self, value: Value, ty: &Type, blame: Blame) -> Result<Value, Verdict> {
        if !self.heap.may_have(&value, ty) {
            return Err(Verdict::Refused(vec![blame.supplier]));
        }
        Ok(self.hold(value, ty, blame, true))
    }

    fn pass(&mut self, passage: &Passage, blame: Blame) -> Result<Value, Verdict> {
        // Whatever is refused, the line may use no name that has not been declared.
        let brought = match &passage.action {
            Action::Call(arguments) => self.values(arguments)?,
            &Action::Write(_, value) => vec![self.value(value)?],
            _ => Vec::new(),
        };
        let argument = self.value(Operand::Name(passage.argument))?;
        let parameter = self.cast(argument, &passage.parameter, blame)?;
        let mut path = passage.path.iter();
        let part = path.try_fold(parameter.clone(), |from, &access| self.read(from, access))?;
        let result = match passage.action {
            Action::Return => part,
            Action::InPair => self.make(None, vec![part, Value::Atom(Atom::Null)]),
            Action::InArray => self.make(None, vec![part]),
            Action::InRecord => self.make(Some(vec![FIELDS[0]]), vec![part]),
            Action::Call(_) => self.call(part, brought, blame.supplier)?,
            Action::Write(access, _) => {
                let (object, at) = self.place(part, access)?;
                match self.write(object, at, brought[0].clone(), blame) {
                    Ok(()) => parameter,
                    // The result is still to be cast, and the oracle follows nothing after a lapse.
                    Err(Verdict::Lapses) => return Err(Verdict::Open),
                    Err(verdict) => return Err(verdict),
                }
            }
        };
        self.cast(result, &passage.result, blame)
    }

    /// Holds a value to a type that it may have, and gives it or its guard. The value itself
    /// promises nothing unless `promises`, though its parts do.
    fn hold(&mut self, value: Value, ty: &Type, blame: Blame, promises: bool) -> Value {
        let (ty, members) = (ty.opened(), ty.members());
        let has_promised = |object| self.promises.iter().any(|it| it.is(object, &ty));
        match value {
            Value::Atom(_) => return value,
            Value::Object(object) if has_promised(object) => return value,
            _ if takes_all_like(&value, &ty) => return value,
            _ => {}
        }
        let fitting: Vec<_> = members.iter().filter(|it| self.heap.may_have(&value, it)).collect();
        // Only a paradox can leave no member.
        let Some(&first) = fitting.first() else { return value };
        let is_undecided = fitting.len() > 1 && self.heap.would_guard(&value, first);
        let member = if is_undecided { None } else { Some(first.clone()) };
        if let (&Value::Object(object), true) = (&value, promises) {
            self.promises.push(Promise { object, ty, member: member.clone() });
        }
        match (member, value) {
            (Some(member @ (Type::Intersection(_) | Type::Function(_))), mut value) => {
                // An object may leave this member for another, so it promises only the union.
                let promises = promises && members.iter().filter(|it| has_inside(it)).count() == 1;
                let mut arrows = Vec::new();
                for conjunct in member.conjuncts() {
                    match conjunct {
                        Type::Function(arrow) => arrows.push(arrow),
                        other => value = self.hold(value, &other, blame, promises),
                    }
                }
                if let (Value::Function(function), false) = (&mut value, arrows.is_empty()) {
                    function.guards.push((arrows, blame));
                }
                value
            }
            (Some(member), Value::Object(object)) => {
                for (at, ty) in self.heap.part_types(object, &member).unwrap_or_default() {
                    self.hold_part(object, at, &ty, blame);
                }
                Value::Object(object)
            }
            (_, value) => value,
        }
    }

    fn hold_part(&mut self, object: usize, at: usize, ty: &Type, blame: Blame) {
        let part = self.heap.objects[object].parts[at].clone();
        self.heap.objects[object].parts[at] = self.hold(part, ty, blame, true);
    }

    fn write(
        &mut self,
        object: usize,
        at: usize,
        value: Value,
        blame: Blame,
    ) -> Result<(), Verdict> {
        let before = self.heap.objects[object].clone();
        let Object { parts, has_holes, .. } = &mut self.heap.objects[object];
        *has_holes |= at > parts.len();
        if *has_holes && matches!(value, Value::Atom(Atom::Undefined)) {
            // It is judged as an element now, and as a hole from then on.
            return Err(Verdict::Open);
        }
        parts.resize(parts.len().max(at + 1), Value::Atom(Atom::Undefined));
        parts[at] = value.clone();

        let is_broken = |it: &&Promise| !self.heap.may_have(&Value::Object(it.object), &it.ty);
        let broken: Vec<_> = self.promises.iter().filter(is_broken).collect();
        if !broken.is_empty() && broken.iter().all(|it| it.object != object) {
            return Err(Verdict::Lapses);
        } else if broken.iter().any(|it| it.object != object && !it.binds_parts()) {
            return Err(Verdict::Open);
        } else if !broken.is_empty() {
            self.heap.objects[object] = before;
            return Err(Verdict::Refused(vec![blame.supplier]));
        }

        let (whole, own) =
            (Value::Object(object), self.promises.iter().filter(|it| it.object == object));
        for Promise { ty, member, .. } in own.cloned().collect::<Vec<_>>() {
            let member = member.filter(|member| self.heap.may_have(&whole, member));
            let parts = member.and_then(|member| self.heap.part_types(object, &member));
            match parts.unwrap_or_default().into_iter().find(|part| part.0 == at) {
                Some((_, part)) if !self.heap.would_guard(&value, &part) => {
                    self.hold_part(object, at, &part, blame);
                }
                _ => {
                    self.promises.retain(|it| !it.is(object, &ty));
                    self.hold(whole.clone(), &ty, blame, true);
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        callee: Value,
        mut arguments: Vec<Value>,
        site: Name,
    ) -> Result<Value, Verdict> {
        let Value::Function(Function { result, guards, .. }) = callee else {
            return Err(Verdict::Open);
        };
        let caller = |blame: &Blame| blame.user.unwrap_or(site);
        let refusing = guards.iter().filter(|(arrows, _)| {
            arrows.iter().all(|arrow| self.takes(arrow, &arguments) == Truth::No)
        });
        let blamed: Vec<_> = refusing.map(|(_, blame)| caller(blame)).collect();
        if !blamed.is_empty() {
            return Err(Verdict::Refused(blamed));
        }

        let mut demands = Vec::new();
        for (arrows, blame) in guards.iter().rev() {
            let taking =
                |least| arrows.iter().filter(|it| self.takes(it, &arguments) >= least).collect();
            let (possible, mut certain): (Vec<_>, Vec<_>) =
                (taking(Truth::Maybe), taking(Truth::Yes));
            if let [only] = possible[..] {
                let swapped = Blame { supplier: caller(blame), user: Some(blame.supplier) };
                for (argument, ty) in arguments.iter_mut().zip(&only.parameters) {
                    *argument = self.hold(argument.clone(), ty, swapped, true);
                }
                certain = possible;
            }
            demands.extend(certain.into_iter().rev().map(|arrow| (&*arrow.result, *blame)));
        }

        let result = result.map_or_else(|| arguments[0].clone(), |result| *result);
        let unmet = demands.iter().filter(|(ty, _)| !self.heap.may_have(&result, ty));
        let blamed: Vec<_> = unmet.map(|(_, blame)| blame.supplier).collect();
        if blamed.is_empty() {
            Ok(demands.into_iter().rfold(result, |it, (ty, blame)| self.hold(it, ty, blame, true)))
        } else if blamed.len() < demands.len() && matches!(result, Value::Object(_)) {
            // The result may keep the types that it passed before the one that refused it.
            Err(Verdict::Open)
        } else {
            Err(Verdict::Refused(blamed))
        }
    }

    fn takes(&self, arrow: &Arrow, arguments: &[Value]) -> Truth {
        let answers = arguments.iter().zip(&arrow.parameters).map(|(it, ty)| self.heap.has(it, ty));
        answers.min().unwrap_or(Truth::Yes)
    }
}

impl Promise {
    fn is(&self, object: usize, ty: &Type) -> bool {
        self.object == object && self.ty == *ty
    }

    /// Whether the promises of the object's parts are enough to keep this one true.
    fn binds_parts(&self) -> bool {
        let has_choice = self.ty.members().iter().filter(|it| has_inside(it)).count() > 1;
        match self.member {
            None | Some(Type::Not(_)) => false,
            Some(Type::Intersection(_)) => !has_choice,
            Some(_) => true,
        }
    }
}

/// Whether a member of a union is made of other types.
fn has_inside(member: &Type) -> bool {
    !member.clone().children_mut().is_empty() || matches!(member, Type::Tuple(_) | Type::Record(_))
}
