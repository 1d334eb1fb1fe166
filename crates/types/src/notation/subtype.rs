//! Whether one printed type covers another, as far as their structure shows.
//!
//! The answer `true` can be trusted, and `false` may only mean that it was not seen. It is used to
//! shorten unions: `list(number) | List<number>` is `List<number>`, and `null | Not<null>` is
//! `unknown`. A recursive type is taken to cover another while that very question is being asked.

use super::{Arrow, Graph, Member, Node};

/// How many pairs of members one question may compare.
const STEPS: usize = 2_000;
/// Members are compared with each other only in a union of at most this many.
const LONGEST_UNION: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    /// Whether one type covers another of the same graph.
    Covers,
    /// Whether an instance of a scheme has all that has been seen in a run.
    Admits,
    /// The same, for only the results of the functions in it.
    AdmitsCalls,
}

struct Comparison<'g> {
    larger: &'g Graph,
    smaller: &'g Graph,
    question: Question,
    /// The questions that are being asked.
    assumed: Vec<(Node, Node, Question)>,
    steps: usize,
}

impl Graph {
    /// Whether the union `general` of this graph has the values that are `seen` in `other`, where the
    /// arrows of a function list its calls. A type variable has every value.
    pub fn admits(&self, general: &[Member], other: &Self, seen: &[Member]) -> bool {
        Comparison::new(self, other, Question::Admits).unions(general, seen)
    }

    /// The same for the results of the functions among those values, and inside their pairs and arrays.
    pub fn admits_calls(&self, general: &[Member], other: &Self, seen: &[Member]) -> bool {
        Comparison::new(self, other, Question::AdmitsCalls).unions(general, seen)
    }

    fn leads_to_function(&self, members: &[Member]) -> bool {
        let inside = self.reachable(members.iter().flat_map(Member::parts).collect());
        let mut all = members.iter().chain(inside.iter().flat_map(|&node| self.members(node)));
        all.any(|member| matches!(member, Member::Function(_)))
    }

    /// Takes out of each union the members that another covers, and says whether there were any.
    pub(super) fn drop_covered_members(&mut self) -> bool {
        let mut has_changed = false;
        for index in 0..self.unions.len() {
            let mut members = self.unions[index].clone();
            if !(2..=LONGEST_UNION).contains(&members.len()) {
                continue;
            }
            let covers = |larger: &[Member], smaller: &[Member]| {
                Comparison::new(self, self, Question::Covers).unions(larger, smaller)
            };
            let is_complemented = |member: &Member| match *member {
                Member::Not(left_out) => covers(&members, self.members(left_out)),
                _ => false,
            };
            if members.iter().any(is_complemented) {
                members = vec![Member::Unknown];
            }
            for at in (0..members.len()).rev() {
                let member = members.remove(at);
                if !covers(&members, std::slice::from_ref(&member)) {
                    members.insert(at, member);
                }
            }
            has_changed |= members != self.unions[index];
            self.unions[index] = members;
        }
        has_changed
    }
}

impl<'g> Comparison<'g> {
    fn new(larger: &'g Graph, smaller: &'g Graph, question: Question) -> Self {
        Self { larger, smaller, question, assumed: Vec::new(), steps: 0 }
    }

    fn nodes(&mut self, larger: Node, smaller: Node) -> bool {
        let is_same = larger == smaller && self.question == Question::Covers;
        if is_same || self.assumed.contains(&(larger, smaller, self.question)) {
            return true;
        }
        self.assumed.push((larger, smaller, self.question));
        let covers = self.unions(self.larger.members(larger), self.smaller.members(smaller));
        self.assumed.pop();
        covers
    }

    fn unions(&mut self, larger: &[Member], smaller: &[Member]) -> bool {
        let functions_only = self.question == Question::AdmitsCalls;
        if functions_only && !self.larger.leads_to_function(larger) {
            return true;
        }
        smaller.iter().all(|member| {
            let is_beside_the_point =
                functions_only && larger.iter().all(|it| are_apart(it, member));
            is_beside_the_point || larger.iter().any(|candidate| self.members(candidate, member))
        })
    }

    fn members(&mut self, larger: &Member, smaller: &Member) -> bool {
        self.steps += 1;
        let is_scheme = self.question != Question::Covers;
        match (larger, smaller) {
            _ if self.steps > STEPS => false,
            (Member::Unknown, _)
            | (Member::Number, Member::NumberLiteral(_))
            | (Member::String, Member::StringLiteral(_)) => true,
            (Member::Variable(_) | Member::All(_), _) if is_scheme => true,
            (Member::Function(arrows), Member::Function(_)) if arrows.is_empty() => true,
            (Member::Function(wanted), Member::Function(calls)) if is_scheme => {
                let results = wanted.iter().flat_map(|arrow| self.larger.members(arrow.result));
                let (results, seen): (Vec<_>, _) = (results.cloned().collect(), self.smaller);
                let question = std::mem::replace(&mut self.question, Question::Admits);
                let admits = calls.iter().all(|call| match &wanted[..] {
                    [only] => self.nodes(only.result, call.result),
                    _ => self.unions(&results, seen.members(call.result)),
                });
                self.question = question;
                admits && !calls.is_empty()
            }
            (Member::Function(wanted), Member::Function(given)) => {
                wanted.iter().all(|wanted| given.iter().any(|given| self.arrows(wanted, given)))
            }
            (&Member::Not(left_out), _)
                if self.larger.members(left_out).iter().all(|it| are_apart(it, smaller)) =>
            {
                true
            }
            (Member::Pair(..) | Member::Array { .. }, Member::Pair(..) | Member::Array { .. }) => {
                self.arrays(larger, smaller)
            }
            (Member::Record(wanted), Member::Record(fields)) => wanted.iter().all(|wanted| {
                let field = fields.iter().find(|field| field.name == wanted.name);
                field.is_some_and(|it| {
                    (wanted.optional || !it.optional) && self.nodes(wanted.ty, it.ty)
                })
            }),
            _ => larger == smaller && (!is_scheme || larger.parts().is_empty()),
        }
    }

    /// Both arrows are in one graph.
    fn arrows(&mut self, larger: &Arrow, smaller: &Arrow) -> bool {
        (&larger.parameters, larger.rest, larger.predicate)
            == (&smaller.parameters, smaller.rest, smaller.predicate)
            && (larger.result == smaller.result
                || larger.predicate.is_none() && self.nodes(larger.result, smaller.result))
    }

    fn arrays(&mut self, larger: &Member, smaller: &Member) -> bool {
        let split = |member: &Member| match member {
            Member::Array { elements, rest } => (elements.clone(), *rest),
            _ => (member.parts(), None),
        };
        let ((wanted, wanted_rest), (given, given_rest)) = (split(larger), split(smaller));
        given.len() >= wanted.len()
            && given.iter().chain(&given_rest).enumerate().all(|(index, &part)| {
                wanted.get(index).copied().or(wanted_rest).is_some_and(|it| self.nodes(it, part))
            })
    }
}

/// Whether two members have no value in common, because they are of different sorts.
pub fn are_apart(one: &Member, other: &Member) -> bool {
    super::widen::sort(one).zip(super::widen::sort(other)).is_some_and(|(one, other)| one != other)
}
