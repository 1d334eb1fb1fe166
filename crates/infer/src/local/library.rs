//! Calls of the library's generic functions, by their annotations.
//!
//! These functions are polymorphic and recurse over whole lists and streams, which no intersection
//! of finitely many inferred arrows can say. A type parameter stands for the union of all that the
//! arguments supply for it. That is only a guess: the result holds if the arguments conform.
//!
//! ```text
//! map(x => x > 0, list(1, 2))
//!
//! The list supplies the type of the elements. The function, applied to those, supplies boolean.
//! So the call has type List<boolean>.
//! ```

use castoff_core::{Annotation, AnnotationId, FunctionId};
use castoff_types::Type;
use rustc_hash::FxHashSet;

use super::call::Call;
use super::step::Step;
use super::summary::Known;
use super::term::TermId;
use super::walk::{Flow, Row, Walk};
use super::{Engine, Stance, generic};

/// How many parts of one argument's type are searched. A list that is written out has a part for
/// each element. Stopping early only makes the guess worse, and the guess is checked.
const MOST_PARTS: usize = 512;

/// A signature with a type for each of its type parameters.
pub struct Instance {
    pub parameters: Row,
    pub result: Type,
}

impl<S: Stance> Walk<'_, '_, S> {
    /// The result of a call, if the signature of a library function gives it.
    pub fn call_library(&mut self, call: &Call, function: FunctionId) -> Flow<Option<TermId>> {
        let Some(signature) = self.engine.program.library_signature(function) else {
            return Ok(None);
        };
        let required = self.engine.program.functions[function].parameters.len();
        if call.written.iter().take(required).any(|argument| argument.spread) {
            return Ok(None);
        }
        if let Some(predicate) = signature.predicate
            && let Some(holds) = self.engine.meaning(predicate.holds, &[])
        {
            return Ok(Some(self.step(Step::Is(holds), call.arguments[predicate.parameter])));
        }
        let arguments = call.arguments.iter().zip(call.written).map(|(&term, written)| {
            let (ty, summary) = (self.type_of(term), self.state[term].summary);
            Known { ty: if written.spread { self.engine.types.elements(ty) } else { ty }, summary }
        });
        let arguments: Vec<Known> = arguments.collect();
        let Some(instance) = self.engine.instance(function, &arguments) else { return Ok(None) };
        let effects = self.engine.survey.effects_of_call(Some(function));
        let mut holds = true;
        for (index, &wanted) in instance.parameters[..required].iter().enumerate() {
            if let Some(checker) = S::checker(self) {
                checker.require_argument(call, index, wanted)?;
            } else {
                self.hint(call.arguments[index], wanted);
                holds &= !effects.writes() && self.engine.conforms(arguments[index], wanted);
            }
        }
        if !holds {
            return Ok(None);
        }
        self.state.havoc(effects);
        Ok(Some(self.opaque(instance.result)))
    }
}

impl<S: Stance> Engine<'_, S> {
    /// The signature of `function` for these arguments, if it has one and it is believed.
    pub fn instance(&mut self, function: FunctionId, arguments: &[Known]) -> Option<Instance> {
        let signature = self.program.library_signature(function)?;
        self.stance.meanings()?;
        let arguments = self.with_rest(function, arguments)?;
        let given: Vec<_> = signature.parameters.iter().copied().zip(arguments).collect();
        let mut bound = Row::from_elem(Type::NEVER, Annotation::MOST_TYPE_PARAMETERS);
        self.solve(&given, &Vec::from_iter(0..bound.len()), &mut bound)?;
        let parameters = signature.parameters.iter().map(|&one| self.meaning(one, &bound));
        let parameters = parameters.collect::<Option<Row>>()?;
        Some(Instance { parameters, result: self.meaning(signature.result, &bound)? })
    }

    /// The arguments that `function` requires, and then the array of the others.
    pub fn with_rest(&mut self, function: FunctionId, arguments: &[Known]) -> Option<Vec<Known>> {
        let (required, others) =
            arguments.split_at_checked(self.program.functions[function].parameters.len())?;
        let rest = self.types.tuple(&others.iter().map(|other| other.ty).collect::<Row>());
        Some(required.iter().copied().chain([Known::of(rest)]).collect())
    }

    /// Widens the `open` type parameters in `bound` until they have all that each argument supplies
    /// for its pattern. A function is applied to what the others supply, and may supply more in turn.
    pub fn solve(
        &mut self,
        given: &[(AnnotationId, Known)],
        open: &[usize],
        bound: &mut Row,
    ) -> Option<()> {
        for round in 0_usize.. {
            let mut supplied = bound.clone();
            for &(pattern, argument) in given {
                self.supply(pattern, argument, bound, &mut supplied)?;
            }
            let mut grown = false;
            for &index in open {
                let (old, new) = (bound[index], supplied[index]);
                if !self.types.is_subtype(new, old) && !self.types.is_exhausted() {
                    (bound[index], grown) = (self.widen(old, new, round.saturating_sub(1)), true);
                }
            }
            if !grown {
                break;
            }
        }
        Some(())
    }

    /// Adds to `supplied` what `argument` has in the places where `pattern` has type parameters.
    fn supply(
        &mut self,
        pattern: AnnotationId,
        argument: Known,
        bound: &[Type],
        supplied: &mut [Type],
    ) -> Option<()> {
        let (mut pending, mut seen) = (vec![(pattern, argument)], FxHashSet::default());
        while let Some((pattern, part)) = pending.pop() {
            if part.ty == Type::NEVER || seen.len() == MOST_PARTS || !seen.insert((pattern, part)) {
                continue;
            }
            let annotation = &self.program.annotations[pattern];
            if let Some(so_far) = annotation.type_parameter().and_then(|it| supplied.get_mut(it)) {
                *so_far = self.join(*so_far, part.ty);
            }
            let mut halves = |head, tail| {
                [(head, Step::Head), (tail, Step::Tail)]
                    .map(|(half, step)| (half, Known::of(self.image(step, part.ty))))
            };
            match *annotation {
                Annotation::Pair(head, tail) => pending.extend(halves(head, tail)),
                Annotation::List(element) => pending.extend(halves(element, pattern)),
                Annotation::Array(element) => {
                    pending.push((element, Known::of(self.types.elements(part.ty))));
                }
                Annotation::Alias { meaning, .. } => pending.push((meaning, part)),
                Annotation::Tuple(ref all) => pending.extend(
                    (all.iter().enumerate())
                        .map(|(at, &one)| (one, Known::of(self.types.element(part.ty, at)))),
                ),
                Annotation::Record(ref fields) => pending.extend(fields.iter().map(|field| {
                    let name = self.symbol(field.name);
                    (field.annotation, Known::of(self.types.field(part.ty, name)))
                })),
                Annotation::Intersection(ref all) => {
                    pending.extend(all.iter().map(|&one| (one, part)));
                }
                // In `T | null`, a `null` supplies nothing for `T`.
                Annotation::Union(ref all) => {
                    let mut rest = part;
                    for &one in all {
                        if generic::mentioned(self.program, [one]).is_empty()
                            && all.iter().any(|&it| generic::index_of(self.program, it).is_some())
                        {
                            let fixed = self.meaning(one, &[])?;
                            rest.ty = self.types.minus(rest.ty, fixed);
                        }
                    }
                    pending.extend(all.iter().map(|&one| (one, rest)));
                }
                Annotation::Function(ref signature) => {
                    let row = signature.parameters.iter().map(|&one| self.meaning(one, bound));
                    let row = row.collect::<Option<Row>>()?;
                    let given = self.types.tuple(&row);
                    if let Some(predicate) = signature.predicate {
                        let accepted = self.types.arguments_yielding(part.ty, given, Type::TRUE);
                        let accepted = self.types.element(accepted, predicate.parameter);
                        pending.push((predicate.holds, Known::of(accepted)));
                    } else if !self.types.is_empty(given) {
                        let exact = part.summary.and_then(|id| self.result_for(id, &row));
                        let result = exact.unwrap_or_else(|| self.types.apply(part.ty, given));
                        pending.push((signature.result, Known::of(result)));
                    }
                }
                _ => {}
            }
        }
        Some(())
    }
}
