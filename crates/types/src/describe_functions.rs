//! Printing function types: no arrow that the others imply, and predicates as `x is T`.
//!
//! ```
//! # use castoff_types::{Type, Types};
//! # let mut types = Types::new();
//! let others = types.negate(Type::NUMBER);
//! let yes = types.function(&[Type::NUMBER], Type::TRUE);
//! let no = types.function(&[others], Type::FALSE);
//! let is_number = types.intersect(yes, no);
//! assert_eq!(types.print(is_number), "(x: unknown) => x is number");
//! ```

use crate::describe::Describer;
use crate::emptiness::Row;
use crate::notation::{self, Member, Predicate};
use crate::{Arrow, Sequence, Type};

/// An arrow whose domain can be written as one list of parameters.
#[derive(Clone)]
struct Signature {
    parameters: Sequence,
    result: Type,
}

impl Describer<'_> {
    /// The functions in `ty`, as the members of a union.
    pub fn functions(&mut self, ty: Type, names: &[Vec<&str>]) -> Vec<Member> {
        let overloads = self.types.overloads(ty).into_iter();
        let mut members: Vec<_> =
            overloads.map(|arrows| (self.types.overload(arrows.iter().copied()), arrows)).collect();
        self.drop_covered(&mut members);
        let members = members.into_iter().map(|(function, arrows)| {
            let member = Member::Function(match self.predicate(function, names) {
                Some(predicate) => vec![predicate],
                None => {
                    self.fewest_signatures(&arrows).iter().map(|it| self.arrow(it, names)).collect()
                }
            });
            // In a domain, to leave out a negated arrow would be to claim too much.
            self.within(member, function, ty)
        });
        members.collect()
    }

    fn arrow(&mut self, signature: &Signature, names: &[Vec<&str>]) -> notation::Arrow {
        let Sequence { ref prefix, rest } = signature.parameters;
        let parameters = prefix.iter().map(|&ty| self.node(ty)).collect();
        let element = if rest == Type::NEVER { None } else { Some(self.node(rest)) };
        let rest = element.map(|element| self.graph.add([Member::array_of(element)]));
        let result = self.named(signature.result, names.get(1..).unwrap_or_default());
        let names = names.first().into_iter().flatten().map(|&name| name.into()).collect();
        notation::Arrow { names, ..notation::Arrow::new(parameters, rest, result) }
    }

    fn fewest_signatures(&mut self, arrows: &[Arrow]) -> Vec<Signature> {
        let mut signatures: Vec<Signature> = Vec::new();
        for arrow in arrows {
            for parameters in self.types.alternatives(arrow.domain) {
                let mut new = Signature { parameters, result: arrow.result };
                let mut place = signatures.len();
                while let Some((index, merged)) = (signatures.iter().enumerate())
                    .find_map(|(index, old)| Some((index, self.merge(old, &new)?)))
                {
                    signatures.remove(index);
                    place = place.min(index);
                    new = merged;
                }
                signatures.insert(place, new);
            }
        }
        let mut arrows: Vec<Arrow> = signatures.iter().map(|one| self.as_arrow(one)).collect();
        for index in (0..arrows.len()).rev() {
            let arrow = arrows.remove(index);
            if self.types.arrows_imply(&arrows, arrow) {
                signatures.remove(index);
            } else {
                arrows.insert(index, arrow);
            }
        }
        signatures
    }

    /// One signature for two with the same result, unless it would only list their cases again.
    fn merge(&mut self, left: &Signature, right: &Signature) -> Option<Signature> {
        let (a, b) = (&left.parameters, &right.parameters);
        if a.rest != b.rest || !self.types.is_equivalent(left.result, right.result) {
            return None;
        }
        let prefix = self.types.join_rows(&a.prefix, &b.prefix)?;
        let no_longer = (0..prefix.len()).all(|i| {
            self.alternatives(prefix[i])
                <= self.alternatives(a.prefix[i]).max(self.alternatives(b.prefix[i]))
        });
        let parameters = Sequence { prefix, rest: a.rest };
        if no_longer { Some(Signature { parameters, result: left.result }) } else { None }
    }

    /// How many kinds it takes to write `ty` or its negation, the booleans being one.
    fn alternatives(&mut self, ty: Type) -> u32 {
        let counts = [ty, self.types.negate(ty)].map(|side| {
            let kinds = self.types.kinds(side).0;
            (kinds & !Type::BOOLEAN.0).count_ones() + u32::from(kinds & Type::BOOLEAN.0 != 0)
        });
        counts[0].min(counts[1])
    }

    fn as_arrow(&mut self, signature: &Signature) -> Arrow {
        let Sequence { prefix, rest } = &signature.parameters;
        Arrow { domain: self.types.sequence(prefix, *rest), result: signature.result }
    }

    /// `function` as `x is T` or `implies x is T`, if that says all there is to say.
    fn predicate(&mut self, function: Type, names: &[Vec<&str>]) -> Option<notation::Arrow> {
        let domain = self.types.domain(function);
        if self.types.apply(function, domain) != Type::BOOLEAN {
            return None;
        }
        let [parameters] = &self.types.alternatives(domain)[..] else { return None };
        let accepted = self.types.arguments_yielding(function, domain, Type::TRUE);
        let refused = self.types.arguments_yielding(function, domain, Type::FALSE);
        let others = self.types.minus(domain, accepted);
        if self.types.is_empty(others) {
            return None;
        }
        let two_way = self.types.is_equivalent(refused, others);
        if !two_way && !self.types.is_equivalent(refused, domain) {
            return None;
        }
        let (index, holds) = (0..parameters.prefix.len()).find_map(|index| {
            let mut row: Row = parameters.prefix.clone();
            row[index] = self.types.element(accepted, index);
            let tested = self.types.sequence(&row, parameters.rest);
            if self.types.is_equivalent(tested, accepted) {
                Some((index, row[index]))
            } else {
                None
            }
        })?;
        let arrow = self.arrow(&Signature { parameters: parameters.clone(), result: holds }, names);
        Some(notation::Arrow { predicate: Some(Predicate { parameter: index, two_way }), ..arrow })
    }
}
