//! The one language in which analyses hand types to people.
//!
//! Each analysis keeps the domain that suits it, and converts to a [`Graph`] only when a report or
//! an audit asks. A node of the graph is a union of [`Member`]s, whose parts are nodes again, so a
//! cycle is a recursive type. [`Graph::exact`] and [`Graph::summary`] cut one type out of a graph
//! and simplify it, and the [`Printed`] type that they give can be laid out to any width.
//!
//! ```
//! use castoff_types::notation::{Graph, Member};
//!
//! let mut graph = Graph::default();
//! let (element, list) = (graph.add([Member::Variable(7)]), graph.declare());
//! graph.define(list, [Member::Null, Member::Pair(element, list)]);
//! assert_eq!(graph.exact(list).to_string(), "List<A>");
//! ```

mod minimise;
mod print;
mod subtype;
mod widen;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use print::Printed;
use widen::Style;

/// A union in a [`Graph`]. With no members it is `never`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);

/// One member of a union. Members are printed in this order.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Member {
    /// Every value.
    Unknown,
    /// A part that is left out.
    Elided,
    /// A type variable. The whole type holds for every choice of it.
    Variable(u32),
    /// An alias that the program declares.
    Named(Arc<str>),
    /// Every number.
    Number,
    /// One number, by its bits.
    NumberLiteral(u64),
    /// Every string.
    String,
    /// One string of UTF-16 code units.
    StringLiteral(Arc<[u16]>),
    /// The values that are in all of these.
    All(Vec<Node>),
    /// `true` or `false`.
    Boolean(bool),
    /// `null`.
    Null,
    /// `undefined`.
    Undefined,
    /// The pairs of a head and a tail.
    Pair(Node, Node),
    /// The arrays that start with certain elements. A hole is no element.
    Array {
        /// The first elements.
        elements: Vec<Node>,
        /// The later ones, if the length is not fixed.
        rest: Option<Node>,
    },
    /// The records with these fields, and perhaps others.
    Record(Vec<Field>),
    /// The functions that have all of these arrows.
    Function(Vec<Arrow>),
    /// The values that are not in this.
    Not(Node),
}

/// A field of a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Field {
    /// Its name.
    pub name: Arc<str>,
    /// Whether it may be absent.
    pub optional: bool,
    /// Its type.
    pub ty: Node,
}

/// Given such arguments a function returns such a result, if it returns.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Arrow {
    /// The required arguments.
    pub parameters: Vec<Node>,
    /// The array of any further ones.
    pub rest: Option<Node>,
    /// The result, or for a predicate the type that it tests for.
    pub result: Node,
    /// What the result says of an argument.
    pub predicate: Option<Predicate>,
    /// The names of the first parameters. They have no bearing on the meaning.
    pub names: Vec<Arc<str>>,
}

/// `x is T`, or `implies x is T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Predicate {
    /// The index of `x` among the parameters.
    pub parameter: usize,
    /// Whether `false` shows that `x` is no `T`.
    pub two_way: bool,
}

impl Arrow {
    /// An arrow that is no predicate, and whose parameters have no names.
    pub fn new(parameters: Vec<Node>, rest: Option<Node>, result: Node) -> Self {
        Self { parameters, rest, result, predicate: None, names: Vec::new() }
    }
}

impl Member {
    /// `element[]`.
    pub fn array_of(element: Node) -> Self {
        Self::Array { elements: Vec::new(), rest: Some(element) }
    }

    /// What it returns, if it is a function of no parameters with one arrow, as a stream's tail is.
    fn forced(&self) -> Option<Node> {
        let Self::Function(arrows) = self else { return None };
        match arrows[..] {
            [Arrow { ref parameters, rest: None, result, .. }] if parameters.is_empty() => {
                Some(result)
            }
            _ => None,
        }
    }

    /// The same member, with each part replaced.
    pub fn map(&self, mut replace: impl FnMut(Node) -> Node) -> Self {
        let mut member = self.clone();
        let mut visit = |part: &mut Node| *part = replace(*part);
        match &mut member {
            Self::Pair(head, tail) => [head, tail].into_iter().for_each(visit),
            Self::Array { elements, rest } => elements.iter_mut().chain(rest).for_each(visit),
            Self::Record(fields) => fields.iter_mut().for_each(|field| visit(&mut field.ty)),
            Self::Function(arrows) => {
                for Arrow { parameters, rest, result, .. } in arrows {
                    parameters.iter_mut().chain(rest).chain([result]).for_each(&mut visit);
                }
            }
            Self::All(parts) => parts.iter_mut().for_each(visit),
            Self::Not(part) => visit(part),
            _ => {}
        }
        member
    }

    /// The name of a module's opaque value, which is a record with a field that no program can spell.
    fn opaque_name(&self) -> Option<&str> {
        let Self::Record(fields) = self else { return None };
        fields.iter().find_map(|field| field.name.strip_prefix('#'))
    }

    /// Its parts, from left to right.
    pub fn parts(&self) -> Vec<Node> {
        let mut parts = Vec::new();
        self.map(|part| {
            parts.push(part);
            part
        });
        parts
    }
}

/// Types that may share parts and be recursive.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    unions: Vec<Vec<Member>>,
}

impl Graph {
    /// The union of some members.
    pub fn add(&mut self, members: impl IntoIterator<Item = Member>) -> Node {
        let node = self.declare();
        self.define(node, members);
        node
    }

    /// A node that is `never` until [`Graph::define`] gives it members, which may lead back to it.
    pub fn declare(&mut self) -> Node {
        self.unions.push(Vec::new());
        Node(self.unions.len() as u32 - 1)
    }

    /// Sets the members of a node, less those that another plainly covers.
    pub fn define(&mut self, node: Node, members: impl IntoIterator<Item = Member>) {
        let mut members: Vec<Member> = members.into_iter().collect();
        members.sort_by(|left, right| match (left, right) {
            (Member::NumberLiteral(left), Member::NumberLiteral(right)) => {
                f64::from_bits(*left).total_cmp(&f64::from_bits(*right))
            }
            _ => left.cmp(right),
        });
        members.dedup();
        if members.first() == Some(&Member::Unknown) {
            members.truncate(1);
        }
        let [numbers, strings] = [Member::Number, Member::String].map(|all| members.contains(&all));
        members.retain(|member| match member {
            Member::NumberLiteral(_) => !numbers,
            Member::StringLiteral(_) => !strings,
            _ => true,
        });
        self.unions[node.0 as usize] = members;
    }

    /// Every node.
    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.unions.len() as u32).map(Node)
    }

    /// The members of a union.
    pub fn members(&self, node: Node) -> &[Member] {
        &self.unions[node.0 as usize]
    }

    /// The members of `List<T>`, or if it `is_lazy` of `Stream<T>`.
    pub fn sequence(&mut self, element: Node, is_lazy: bool) -> Vec<Member> {
        let whole = self.declare();
        let tail = if is_lazy {
            self.add([Member::Function(vec![Arrow::new(Vec::new(), None, whole)])])
        } else {
            whole
        };
        self.define(whole, [Member::Null, Member::Pair(element, tail)]);
        self.members(whole).to_vec()
    }

    /// Takes in the nodes of another graph, and returns what each is called here.
    pub fn append(&mut self, other: Self) -> impl Fn(Node) -> Node + use<> {
        let offset = self.unions.len() as u32;
        let moved = move |node: Node| Node(node.0 + offset);
        let unions =
            other.unions.iter().map(|union| union.iter().map(|it| it.map(moved)).collect());
        self.unions.extend(unions);
        moved
    }

    /// The type at `root`, in its shortest form that has the same meaning.
    pub fn exact(&self, root: Node) -> Printed {
        let mut smallest = minimise::smallest(self, root);
        if smallest.drop_covered_members() {
            smallest = minimise::smallest(&smallest, Node(0));
        }
        Printed::new(smallest)
    }

    /// The type at `root` as a person would write it, which may be wider. It suits a graph with a
    /// member for each place where data are made, and in which a function's arrows list its calls.
    pub fn summary(&self, root: Node) -> Printed {
        widen::readable(self, self.members(root), Style::Calls)
    }

    /// The same for a function whose arrows are each shown, as far as there is room.
    pub fn intersection(&self, arrows: Vec<Arrow>) -> Printed {
        widen::readable(self, &[Member::Function(arrows)], Style::EachArrow)
    }

    /// The same for a union whose arrows hold for all of their domains, whoever calls them.
    pub fn scheme(&self, members: &[Member]) -> Printed {
        widen::readable(self, members, Style::General)
    }

    /// The nodes that have been `found`, and then those that they lead to.
    fn reachable(&self, mut found: Vec<Node>) -> Vec<Node> {
        let mut seen: FxHashSet<Node> = found.iter().copied().collect();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            let parts = self.members(node).iter().flat_map(Member::parts);
            found.extend(parts.filter(|&part| seen.insert(part)));
            next += 1;
        }
        found
    }
}
