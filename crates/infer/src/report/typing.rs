//! The types that an analysis hands to people.

use std::cmp::Reverse;
use std::sync::Arc;

use castoff_core::survey::Survey;
use castoff_core::{Arrows, ExprId, ExprKind, FunctionId, Kinds, Program, Report, VarId};
use castoff_source::Span;
use castoff_types::notation::{Arrow, Graph, Member, Node, Printed};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::aliases::Aliases;

/// A type, which is simplified when it is asked for.
#[derive(Clone, Debug)]
pub enum Entry {
    Printed(Printed),
    /// A node of [`Typing::graph`] that has a member for each place where data are made.
    Summary(Node),
    /// One that is to be shown as it is.
    Exact(Node),
}

/// The type of each name and expression of a program, and of each compiled copy of its functions.
///
/// Each holds in every run of the program, as long as no annotation is false further in than casts
/// have checked. Only `hm` gives others: those that its specification prescribes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Typing {
    pub(crate) graph: Graph,
    pub(crate) names: SecondaryMap<VarId, Option<Entry>>,
    pub(crate) expressions: SecondaryMap<ExprId, Option<Entry>>,
    pub(crate) arrows: Arrows,
    /// The nodes for the elements of arrays that may have holes.
    pub(crate) gapped: FxHashSet<Node>,
    /// The modules' types that are called by their names.
    pub(crate) aliases: Aliases,
    pub(crate) from_calls: EntitySet<VarId>,
}

impl Typing {
    /// The type of all that a name ever holds, if the analysis has one for it.
    pub fn of_name(&self, name: VarId) -> Option<Printed> {
        self.names[name].as_ref().map(|entry| self.print(entry))
    }

    /// Whether the type of a function only lists the calls that this program makes, since it has no
    /// general one. It then says nothing of other arguments.
    pub fn is_from_calls(&self, name: VarId) -> bool {
        self.from_calls.contains(name)
    }

    /// The type of all that an expression yields, given the tests that lead to it. There is none if
    /// the analysis has not looked at the expression.
    pub fn of_expression(&self, expr: ExprId) -> Option<Printed> {
        self.expressions[expr].as_ref().map(|entry| self.print(entry))
    }

    /// The smallest name or expression of `program` that holds `place`, and its type.
    pub fn at(&self, program: &Program, place: Span) -> Option<(Span, Printed)> {
        let names = program.variables.iter().map(|(id, it)| (it.span, 2, &self.names[id]));
        // A cast has the span of its value, and the constant in `a && b` has that of `a`.
        let expressions = program.exprs.iter().filter_map(|(id, expr)| match expr.kind {
            ExprKind::Cast { .. } => None,
            ExprKind::Literal(_) => Some((expr.span, 0, &self.expressions[id])),
            _ => Some((expr.span, 1, &self.expressions[id])),
        });
        let around = names.chain(expressions).filter(|(span, ..)| {
            span.file == place.file && span.start <= place.start && place.end <= span.end
        });
        let (span, _, entry) =
            around.max_by_key(|&(span, rank, _)| (Reverse(span.end - span.start), rank))?;
        Some((span, self.print(entry.as_ref()?)))
    }

    /// The intersection of the arrows of the copies that calls of a function enter. There is none
    /// if the analysis makes no copies, or if nothing calls the function.
    pub fn of_copies(&self, function: FunctionId) -> Option<Printed> {
        let copies = self.arrows.of.values().filter(|it| it.function == function && it.is_entered);
        let arrows: Vec<_> = copies.map(|copy| copy.arrow.clone()).collect();
        (!arrows.is_empty()).then(|| self.arrows.graph.intersection(arrows))
    }

    pub(crate) fn of_report(report: Report) -> Self {
        let mut typing = Self::default();
        for (name, text) in report.types {
            typing.names[name] = Some(Entry::Printed(Printed::verbatim(&text)));
        }
        typing
    }

    /// Takes from `other` the type of each expression that has none here. The name of a function
    /// stands for its whole type wherever it is read.
    pub(crate) fn fill_from(&mut self, other: Self, program: &Program, survey: &Survey) {
        let moved = self.graph.append(other.graph);
        for (id, expr) in &program.exprs {
            let named = match expr.kind {
                ExprKind::Read { variable, .. } => {
                    survey.named[variable].and(self.names[variable].clone())
                }
                _ => None,
            };
            let theirs = other.expressions[id].as_ref().map(|entry| match *entry {
                Entry::Exact(node) => Entry::Exact(moved(node)),
                Entry::Summary(node) => Entry::Summary(moved(node)),
                Entry::Printed(_) => entry.clone(),
            });
            self.expressions[id] = named.or(self.expressions[id].take()).or(theirs);
        }
    }

    pub(crate) fn members_of_name(&self, name: VarId) -> &[Member] {
        match self.names[name] {
            Some(Entry::Summary(node)) => self.graph.members(node),
            _ => &[],
        }
    }

    /// The arrows of the functions that a name holds, or that lie directly inside its pairs and arrays.
    fn arrows_in(&self, name: VarId) -> impl Iterator<Item = &Arrow> {
        let members = self.members_of_name(name);
        let data = members.iter().filter(|member| !matches!(member, Member::Function(_)));
        let parts = data.flat_map(Member::parts).flat_map(|part| self.graph.members(part));
        members.iter().chain(parts).flat_map(|member| match member {
            Member::Function(arrows) => &arrows[..],
            _ => &[],
        })
    }

    pub(crate) fn has_functions(&self, name: VarId) -> bool {
        self.arrows_in(name).next().is_some()
    }

    /// Whether the summary of a name depends on the calls that the program makes of it.
    pub(crate) fn lists_calls(&self, name: VarId) -> bool {
        let is_given = |node: &Node| !self.graph.members(*node).is_empty();
        self.holds_only_functions(name) && !self.calls_of(name).is_empty()
            || self.arrows_in(name).any(|arrow| arrow.parameters.iter().any(is_given))
    }

    pub(crate) fn holds_only_functions(&self, name: VarId) -> bool {
        let members = self.members_of_name(name);
        !members.is_empty() && members.iter().all(|member| matches!(member, Member::Function(_)))
    }

    /// The calls with which the function in `name` returns, if its summary lists them.
    pub(crate) fn calls_of(&self, name: VarId) -> Vec<&Arrow> {
        let arrows = self.members_of_name(name).iter().flat_map(|member| match member {
            Member::Function(arrows) => &arrows[..],
            _ => &[],
        });
        let returning = arrows.filter(|arrow| {
            let mut parts = arrow.parameters.iter().chain([&arrow.result]);
            parts.all(|&part| !self.graph.members(part).is_empty())
        });
        returning.collect()
    }

    /// The types of the user's top-level names, as a report has them.
    pub(crate) fn top_level(&self, program: &Program) -> Vec<(VarId, String)> {
        let types = users_names(program).filter_map(|name| Some((name, self.of_name(name)?)));
        types.map(|(name, ty)| (name, ty.to_string())).collect()
    }

    /// Gives `unknown` to each top-level name that has no type, and the modules' types their names.
    pub(crate) fn completed(mut self, program: &Program, aliases: Aliases) -> Self {
        self.aliases = aliases;
        let unknown = Entry::Exact(self.graph.add([Member::Unknown]));
        users_names(program).for_each(|name| _ = self.names[name].get_or_insert(unknown.clone()));
        self
    }

    pub(crate) fn print(&self, entry: &Entry) -> Printed {
        self.aliases.name(match *entry {
            Entry::Printed(ref printed) => printed.clone(),
            Entry::Summary(node) => self.graph.summary(node),
            Entry::Exact(node) => self.graph.exact(node),
        })
    }
}

/// The names that the user's top level defines.
pub fn users_names(program: &Program) -> impl Iterator<Item = VarId> {
    let is_library =
        |value| matches!(program.exprs[value].kind, ExprKind::Lambda(it) if program.is_library(it));
    program.top_level().filter(move |&(_, value)| !is_library(value)).map(|(name, _)| name)
}

pub fn parameter_names(program: &Program, function: FunctionId) -> Vec<Arc<str>> {
    let parameters = program.functions[function].variables();
    parameters.map(|name| program.variables[name].name.as_str().into()).collect()
}

/// The arrays of `element` that have one of some kinds, where `PAIR` is the arrays of two.
pub fn arrays_of(element: Node, kinds: Kinds, graph: &mut Graph) -> Member {
    let arrays = Member::array_of(element);
    match kinds & Kinds::INDEXABLE {
        Kinds::PAIR => Member::Pair(element, element),
        Kinds::ARRAY => {
            let pairs = members_of(Kinds::PAIR, graph);
            let others = Member::Not(graph.add(pairs));
            Member::All(vec![graph.add([arrays]), graph.add([others])])
        }
        _ => arrays,
    }
}

/// Exactly the values of some kinds.
pub fn members_of(kinds: Kinds, graph: &mut Graph) -> Vec<Member> {
    if kinds.is_all() {
        return vec![Member::Unknown];
    } else if kinds.bits().count_ones() > (!kinds).bits().count_ones() + 3 {
        let others = members_of(!kinds, graph);
        return vec![Member::Not(graph.add(others))];
    }
    let members = kinds.iter().filter_map(|kind| {
        Some(match kind {
            Kinds::UNDEFINED => Member::Undefined,
            Kinds::NULL => Member::Null,
            Kinds::FALSE | Kinds::TRUE => Member::Boolean(kind == Kinds::TRUE),
            Kinds::NUMBER => Member::Number,
            Kinds::STRING => Member::String,
            Kinds::FUNCTION => Member::Function(Vec::new()),
            Kinds::PAIR if kinds.contains(Kinds::ARRAY) => return None,
            Kinds::PAIR | Kinds::ARRAY => arrays_of(graph.add([Member::Unknown]), kinds, graph),
            _ => Member::Record(Vec::new()),
        })
    });
    members.collect()
}
