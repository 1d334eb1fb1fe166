//! Shortening a type to what a person would write.
//!
//! An analysis may have a member of a union for each place in the program that makes a pair, which
//! is too much to read. Here such members are merged, so `Pair<number, null> | Pair<string, null>`
//! becomes a single pair whose head is `number | string`.
//!
//! This is the subset construction of automata theory: a node of the result stands for a set of the
//! given nodes. Pairs stay apart only if they have different *tags*, which are string literals at
//! their heads, as in `pair("sum", x)`. Chains of pairs of no fixed length become lists or streams.
//! Each [`Level`] forgets more than the one before, and the first whose result is short enough is
//! kept.
//!
//! The result is a supertype, with two provisos. Where arrows list all that their function is ever
//! given and ever returns, their parameters may be widened too. And variables that meet in a union
//! become one, which gives an instance of the type.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arrow, Field, Graph, Member, Node, Printed};

/// A summary of this many characters needs no shortening.
const SHORT: usize = 100;
/// How many characters a summary should take.
const LONGEST: usize = 200;
/// How many nodes an attempt may make.
const MOST_NODES: usize = 150;
/// Functions with more numbers of parameters than this are shown as every function.
const MOST_ARITIES: usize = 2;
/// How many tags rows of one length may have.
const MOST_TAGS: usize = 4;
/// How many arrows of one function are shown.
const MOST_ARROWS: usize = 4;
/// How many string literals one union lists.
const MOST_LITERALS: usize = 6;
/// A list or array of this many like elements is shown without its length.
const ALIKE_AND_LONG: usize = 4;
/// So is one of more than this many, whatever they are.
const LONGEST_TUPLE: usize = 8;

#[derive(Clone, Copy)]
struct Level {
    /// Whether string literals are kept, and pairs with different ones for heads stay apart.
    tags: bool,
    /// Whether all the pairs with one tag are alike, wherever they stand.
    by_tag: bool,
    /// How many layers of data are shown.
    depth: Option<usize>,
}

const LEVELS: [Level; 7] = [
    Level { tags: true, by_tag: false, depth: None },
    Level { tags: true, by_tag: true, depth: None },
    Level { tags: false, by_tag: false, depth: None },
    Level { tags: false, by_tag: false, depth: Some(3) },
    Level { tags: false, by_tag: false, depth: Some(2) },
    Level { tags: false, by_tag: false, depth: Some(1) },
    Level { tags: false, by_tag: false, depth: Some(0) },
];

/// What the arrows in a graph mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Each holds for all of its domain.
    General,
    /// Those of a function list all its calls between them.
    Calls,
    /// The same, and those of the outermost function are each to be shown.
    EachArrow,
}

/// The finest summary of the union `root` that is short enough, or else the coarsest.
pub fn readable(graph: &Graph, root: &[Member], style: Style) -> Printed {
    let (is_polymorphic, keeps_arrows) = (style == Style::General, style == Style::EachArrow);
    // A scheme is not shortened for having several arrows.
    let room = match root {
        [Member::Function(arrows)] if is_polymorphic => arrows.len(),
        _ => 1,
    };
    let mut best: Option<(usize, Printed)> = None;
    for level in LEVELS {
        // With tags, the shorter of the two is the better.
        let enough = room * if level.by_tag { SHORT } else { LONGEST };
        if best.as_ref().is_some_and(|best| best.0 <= enough) {
            break;
        }
        let (target, made) = Default::default();
        let tagged = if level.by_tag { tagged_cells(graph, root) } else { BTreeMap::new() };
        let mut widening =
            Widening { source: graph, is_polymorphic, keeps_arrows, level, tagged, target, made };
        let at = Position { depth: level.depth, exact: false, outermost: true, is_tail: false };
        let members = widening.widen(&root.iter().collect::<Vec<_>>(), at);
        let top = widening.target.add(members);
        if widening.made.len() <= MOST_NODES {
            unify_variables(&mut widening.target);
            let printed = widening.target.exact(top);
            let length = printed.to_string().len();
            best = best.filter(|best| best.0 <= length).or(Some((length, printed)));
        }
    }
    best.map_or_else(|| Printed::verbatim("..."), |best| best.1)
}

/// The string that is the head of a pair, if it is always the same.
fn tag(graph: &Graph, (head, _): Cell) -> Option<&[u16]> {
    match graph.members(head) {
        [Member::StringLiteral(tag)] => Some(tag),
        _ => None,
    }
}

/// The pairs that `root` leads to, by their tags.
fn tagged_cells<'g>(graph: &'g Graph, root: &[Member]) -> BTreeMap<&'g [u16], Vec<Cell>> {
    let nodes = graph.reachable(root.iter().flat_map(Member::parts).collect());
    let mut tagged = BTreeMap::<_, Vec<_>>::new();
    for member in nodes.into_iter().flat_map(|node| graph.members(node)).chain(root) {
        if let Member::Pair(head, tail) = *member
            && let Some(tag) = tag(graph, (head, tail))
        {
            tagged.entry(tag).or_default().push((head, tail));
        }
    }
    tagged
}

/// Makes one variable of those that stand in the same union.
fn unify_variables(graph: &mut Graph) {
    let meeting = |union: &Vec<Member>| match union[..] {
        [Member::Variable(kept), Member::Variable(other), ..] => Some((kept, other)),
        _ => None,
    };
    while let Some((kept, other)) = graph.unions.iter().find_map(meeting) {
        for index in 0..graph.unions.len() {
            let members = std::mem::take(&mut graph.unions[index]).into_iter();
            let rename = |member| match member {
                Member::Variable(id) if id == other => Member::Variable(kept),
                _ => member,
            };
            graph.define(Node(index as u32), members.map(rename));
        }
    }
}

/// Where in the type a node stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    /// How many more layers of data are shown.
    depth: Option<usize>,
    /// Whether it is a domain that binds variables, and so must not be widened.
    exact: bool,
    /// Whether it is the whole type.
    outermost: bool,
    /// Whether it is the tail of a pair.
    is_tail: bool,
}

impl Position {
    const EXACT: Self = Self { depth: None, exact: true, outermost: false, is_tail: false };
}

/// The head and the tail of a pair.
type Cell = (Node, Node);

/// What following the tails of some pairs shows, if they lead only to pairs and to `null`.
struct Spine {
    heads: Vec<Node>,
    /// The number of pairs, if it is always the same.
    length: Option<usize>,
    /// Whether the tails are functions that give the next pair.
    is_lazy: bool,
}

struct Widening<'g> {
    source: &'g Graph,
    is_polymorphic: bool,
    keeps_arrows: bool,
    level: Level,
    tagged: BTreeMap<&'g [u16], Vec<Cell>>,
    target: Graph,
    made: FxHashMap<(Vec<Node>, Position), Node>,
}

impl<'g> Widening<'g> {
    /// The members of some nodes, of which the same may come again.
    fn members(&self, nodes: &[Node]) -> Vec<&'g Member> {
        let mut nodes = nodes.to_vec();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.into_iter().flat_map(|node| self.source.members(node)).collect()
    }

    /// The node for the union of `sources`.
    fn node(&mut self, sources: &[Node], at: Position) -> Node {
        let mut key = (sources.to_vec(), at);
        key.0.sort_unstable();
        key.0.dedup();
        if let Some(&known) = self.made.get(&key) {
            return known;
        }
        let node = self.target.declare();
        self.made.insert(key, node);
        if self.made.len() <= MOST_NODES {
            let members = self.members(sources);
            let members = if at.exact { self.copy(&members, at) } else { self.widen(&members, at) };
            self.target.define(node, members);
        }
        node
    }

    /// The node for a part of some data.
    fn part(&mut self, sources: &[Node], whole: Position) -> Node {
        self.inside(sources, Position { is_tail: false, ..whole })
    }

    fn tail(&mut self, sources: &[Node], whole: Position) -> Node {
        self.inside(sources, Position { is_tail: true, ..whole })
    }

    fn inside(&mut self, sources: &[Node], whole: Position) -> Node {
        match whole.depth {
            Some(0) => self.target.add([Member::Unknown]),
            depth => {
                let depth = depth.map(|depth| depth - 1);
                self.node(sources, Position { depth, outermost: false, ..whole })
            }
        }
    }

    fn copy(&mut self, members: &[&Member], at: Position) -> Vec<Member> {
        let copies = members.iter().map(|&member| match member {
            Member::Function(arrows) => Member::Function(
                arrows.iter().map(|arrow| self.arrow(&[arrow], &[arrow], at)).collect(),
            ),
            _ => member.map(|part| self.node(&[part], Position::EXACT)),
        });
        copies.collect()
    }

    fn widen(&mut self, members: &[&'g Member], at: Position) -> Vec<Member> {
        let (mut cells, mut arrays, mut others) = (Vec::new(), Vec::new(), Vec::new());
        let mut records = BTreeMap::<Vec<&str>, Vec<&[Field]>>::new();
        let mut functions = BTreeMap::<(usize, bool), Vec<&[Arrow]>>::new();
        for &member in members {
            match member {
                &Member::Pair(head, tail) => cells.push((head, tail)),
                Member::Array { elements, rest } => arrays.push((&elements[..], *rest)),
                Member::Record(fields) => {
                    let names = fields.iter().map(|field| &*field.name).collect();
                    records.entry(names).or_default().push(fields);
                }
                Member::Function(arrows)
                    if let Some(Arrow { parameters, rest, .. }) = arrows.first()
                        && (!self.is_polymorphic || parameters.is_empty() && rest.is_none()) =>
                {
                    functions.entry((parameters.len(), rest.is_some())).or_default().push(arrows);
                }
                _ => others.push(member),
            }
        }
        cells.sort_unstable();
        cells.dedup();
        others.sort_unstable();
        others.dedup();
        let mut widened = self.copy(&others, at);
        if functions.len() > MOST_ARITIES {
            functions.clear();
            widened.push(Member::Function(Vec::new()));
        }
        let literals = others.iter().filter(|member| matches!(member, Member::StringLiteral(_)));
        if literals.count() > if self.level.tags { MOST_LITERALS } else { 0 } {
            widened.push(Member::String);
        }
        widened.extend(self.pairs(&cells, others.contains(&&Member::Null), at));
        widened.extend(self.array(&arrays, at));
        widened.extend(records.values().map(|records| self.record(records, at)));
        widened.extend(functions.values().map(|functions| self.function(functions, at)));
        widened
    }

    fn pairs(&mut self, cells: &[Cell], has_null: bool, at: Position) -> Vec<Member> {
        if cells.is_empty() {
            return Vec::new();
        }
        let is_uniform = |spine: &Spine| match spine.length {
            None => self.are_alike(&spine.heads),
            Some(length) if length > LONGEST_TUPLE => true,
            Some(length) => (has_null || length >= ALIKE_AND_LONG) && self.are_same(&spine.heads),
        };
        if let Some(spine) = self.spine(cells).filter(is_uniform) {
            return self.sequence(&spine, at);
        }
        let mut by_tag = BTreeMap::<Option<&[u16]>, Vec<Cell>>::new();
        for &cell in cells {
            by_tag
                .entry(tag(self.source, cell).filter(|_| self.level.tags))
                .or_default()
                .push(cell);
        }
        // Strings in rows of one length are data, and no tags, if they are many or not at the front.
        let is_data = match self.spine(cells) {
            Some(spine) => spine.length.is_some() && (at.is_tail || by_tag.len() > MOST_TAGS),
            None => by_tag.len() > MOST_TAGS,
        };
        if is_data && by_tag.len() > 1 {
            by_tag = BTreeMap::from([(None, cells.to_vec())]);
        }
        let mut members = Vec::new();
        for (tag, cells) in by_tag {
            let cells = tag.and_then(|tag| self.tagged.get(tag)).cloned().unwrap_or(cells);
            let is_open = |spine: &Spine| {
                spine.length.is_none() && (has_null || !self.level.tags) || at.depth == Some(0)
            };
            match self.spine(&cells).filter(|spine| tag.is_none() && is_open(spine)) {
                Some(spine) => members.extend(self.sequence(&spine, at)),
                None => {
                    let (heads, tails): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
                    let (head, tail) = (self.part(&heads, at), self.tail(&tails, at));
                    members.push(Member::Pair(head, tail));
                }
            }
        }
        members
    }

    fn spine(&self, cells: &[Cell]) -> Option<Spine> {
        let is_lazy = matches!(self.source.members(cells[0].1), [Member::Function(_), ..]);
        let (mut heads, mut lengths, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        let (mut cells, mut is_cyclic, mut steps) = (cells.to_vec(), false, 0);
        while !cells.is_empty() {
            heads.extend(cells.iter().map(|cell| cell.0));
            let mut tails: Vec<_> = cells.drain(..).map(|cell| cell.1).collect();
            if is_lazy {
                tails = self.forced(&tails)?;
            }
            tails.sort_unstable();
            tails.dedup();
            steps += 1;
            let mut ends = false;
            for tail in tails {
                let is_new = seen.insert(tail);
                for member in self.source.members(tail) {
                    match *member {
                        Member::Null => ends = true,
                        Member::Pair(head, tail) if is_new => cells.push((head, tail)),
                        Member::Pair(..) => is_cyclic = true,
                        _ => return None,
                    }
                }
            }
            if ends {
                lengths.push(steps);
            }
        }
        let length =
            lengths.first().copied().filter(|_| lengths.len() == 1 && !is_cyclic && !is_lazy);
        (!lengths.is_empty() || is_lazy && is_cyclic).then_some(Spine { heads, length, is_lazy })
    }

    /// What the functions in `tails` return, if they have nothing else and take no arguments. Of one
    /// that is never called nothing is known.
    fn forced(&self, tails: &[Node]) -> Option<Vec<Node>> {
        let returns = |&result: &Node| !self.source.members(result).is_empty();
        self.members(tails).into_iter().map(|tail| tail.forced().filter(returns)).collect()
    }

    /// `List<T>` or `Stream<T>`.
    fn sequence(&mut self, spine: &Spine, at: Position) -> Vec<Member> {
        let element = self.part(&spine.heads, at);
        self.target.sequence(element, spine.is_lazy)
    }

    /// The sorts of member in some nodes, where `null` is a list like any other.
    fn sorts(&self, nodes: &[Node]) -> FxHashSet<Option<Discriminant<Member>>> {
        let members = nodes.iter().flat_map(|&node| self.source.members(node));
        members
            .map(|it| sort(if *it == Member::Null { &Member::Pair(Node(0), Node(0)) } else { it }))
            .collect()
    }

    fn are_alike(&self, nodes: &[Node]) -> bool {
        let first = self.sorts(&nodes[..1]);
        nodes.iter().all(|&node| node == nodes[0] || self.sorts(&[node]) == first)
    }

    /// Whether the nodes are alike, and are not different variables.
    fn are_same(&self, nodes: &[Node]) -> bool {
        let mut variables =
            self.members(nodes).into_iter().filter(|it| matches!(it, Member::Variable(_)));
        self.are_alike(nodes)
            && variables.next().is_none_or(|first| variables.all(|it| it == first))
    }

    fn array(&mut self, arrays: &[(&[Node], Option<Node>)], at: Position) -> Option<Member> {
        let length = arrays.first()?.0.len();
        let all = arrays.iter().flat_map(|(elements, rest)| elements.iter().chain(rest));
        let all: Vec<Node> = all.copied().collect();
        let is_tuple = arrays.iter().all(|array| array.0.len() == length && array.1.is_none())
            && length <= LONGEST_TUPLE
            && (length < ALIKE_AND_LONG - 1 || !self.are_same(&all));
        if !is_tuple {
            return Some(Member::array_of(self.part(&all, at)));
        }
        let column = |index: usize| arrays.iter().map(|array| array.0[index]).collect::<Vec<_>>();
        let elements = (0..length).map(|index| self.part(&column(index), at)).collect();
        Some(Member::Array { elements, rest: None })
    }

    /// One record for some that have the same names.
    fn record(&mut self, records: &[&[Field]], at: Position) -> Member {
        let shown = records[0].iter().take(if at.depth == Some(0) { 0 } else { usize::MAX });
        let fields = shown.enumerate().map(|(index, field)| {
            let column: Vec<_> = records.iter().map(|record| record[index].ty).collect();
            let optional = records.iter().any(|record| record[index].optional);
            Field { name: field.name.clone(), optional, ty: self.part(&column, at) }
        });
        Member::Record(fields.collect())
    }

    /// One function for some that take the same number of arguments.
    ///
    /// Each arrow says what some calls return, and other calls may lie in its domain too. So an
    /// arrow of the result has the results of all whose domains may overlap with its own.
    fn function(&mut self, functions: &[&[Arrow]], at: Position) -> Member {
        if functions.iter().any(|&arrows| arrows != functions[0]) {
            let all: Vec<_> = functions.iter().copied().flatten().collect();
            return Member::Function(vec![self.arrow(&all, &all, at)]);
        }
        let all: Vec<&Arrow> = functions[0].iter().collect();
        let mut cases: Vec<Vec<&Arrow>> = Vec::new();
        for &arrow in &all {
            let overlaps =
                |case: &mut Vec<&Arrow>| case.iter().any(|it| self.source.overlap(it, arrow));
            let keeps_apart = self.keeps_arrows && at.outermost;
            let mut case: Vec<_> =
                cases.extract_if(.., |case| !keeps_apart && overlaps(case)).flatten().collect();
            case.push(arrow);
            cases.push(case);
        }
        let results =
            |case: &Vec<&Arrow>| self.sorts(&case.iter().map(|it| it.result).collect::<Vec<_>>());
        let is_telling = self.keeps_arrows && at.outermost
            || cases.iter().any(|it| results(it) != results(&cases[0]));
        let has_room =
            cases.len() <= MOST_ARROWS && (self.level.tags || at.outermost && at.depth != Some(0));
        if !is_telling || !has_room {
            return Member::Function(vec![self.arrow(&all, &all, at)]);
        }
        let domains: Vec<_> = cases.iter().map(|case| self.arrow(case, case, at)).collect();
        let arrows = cases.iter().zip(&domains).map(|(case, domain)| {
            let others =
                cases.iter().zip(&domains).filter(|other| self.target.overlap(other.1, domain));
            let overlapping: Vec<_> = others.flat_map(|other| other.0).copied().collect();
            self.arrow(case, &overlapping, at)
        });
        Member::Function(arrows.collect())
    }

    /// The arrow from all the domains of `arrows` to all the results of `returning`.
    fn arrow(&mut self, arrows: &[&Arrow], returning: &[&Arrow], at: Position) -> Arrow {
        // The outermost function is no layer of data, but those inside it are.
        let is_outermost = at.outermost || self.is_polymorphic;
        let at = Position { outermost: false, is_tail: false, ..at };
        let domain = match self.is_polymorphic {
            true if at.exact => Position { depth: self.level.depth, exact: false, ..at },
            true => Position::EXACT,
            false => at,
        };
        let given: Vec<_> =
            arrows.iter().flat_map(|it| it.parameters.iter().chain(&it.rest)).copied().collect();
        let source = self.source;
        let is_inhabited = |&node: &Node| !source.members(node).is_empty();
        let is_called = self.is_polymorphic || given.iter().any(is_inhabited);
        let mut column = |sources: Vec<Node>, at| match !sources.iter().any(is_inhabited) {
            true if !is_called => self.target.add([Member::Unknown]),
            _ if is_outermost => self.node(&sources, at),
            _ => self.part(&sources, at),
        };
        let parameter = |index: usize| arrows.iter().map(|arrow| arrow.parameters[index]).collect();
        let parameters =
            (0..arrows[0].parameters.len()).map(|it| column(parameter(it), domain)).collect();
        // What a function returns if it is given nothing says nothing of any call.
        let returning = returning.iter().filter(|_| is_called || given.is_empty());
        let result = column(returning.map(|arrow| arrow.result).collect(), at);
        let rests: Vec<_> = arrows.iter().filter_map(|arrow| arrow.rest).collect();
        let elements: Vec<_> = self.members(&rests).into_iter().flat_map(Member::parts).collect();
        let rest = arrows[0].rest.map(|_| {
            let element = if is_called {
                self.part(&elements, domain)
            } else {
                self.target.add([Member::Unknown])
            };
            self.target.add([Member::array_of(element)])
        });
        Arrow { parameters, rest, result, ..arrows[0].clone() }
    }
}

impl Graph {
    /// Whether some arguments may lie in both domains, as far as their outermost layers show.
    fn overlap(&self, one: &Arrow, other: &Arrow) -> bool {
        let are_apart = |left: &Member, right: &Member| match (left, right) {
            (Member::Boolean(_), Member::Boolean(_))
            | (Member::StringLiteral(_), Member::StringLiteral(_)) => left != right,
            _ => super::subtype::are_apart(left, right),
        };
        // A node with no members may only be waiting for them.
        one.parameters.iter().zip(&other.parameters).all(|(&left, &right)| {
            let (left, right) = (self.members(left), self.members(right));
            let mut pairs =
                left.iter().flat_map(|left| right.iter().map(move |right| (left, right)));
            left.is_empty()
                || right.is_empty()
                || pairs.any(|(left, right)| !are_apart(left, right))
        })
    }
}

/// What members that may have a value in common agree in, unless this one may have any.
pub fn sort(member: &Member) -> Option<Discriminant<Member>> {
    Some(match member {
        Member::NumberLiteral(_) => discriminant(&Member::Number),
        Member::StringLiteral(_) => discriminant(&Member::String),
        Member::Array { .. } => discriminant(&Member::Pair(Node(0), Node(0))),
        Member::Unknown | Member::Elided | Member::Variable(_) | Member::Named(_) => return None,
        Member::All(_) | Member::Not(_) => return None,
        _ => discriminant(member),
    })
}
