//! Types as text, in the syntax of the extended variant, with type variables and `where`.
//!
//! A node gets a name if it leads back to itself, or if it is long and comes more than once.

use std::fmt::{self, Display, Formatter};

use pretty::RcDoc;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arrow, Graph, Member, Node};

/// A part that is longer than this is named, not repeated.
const LONGEST_REPEATED: usize = 24;
const INDENT: isize = 4;
const ROOT: Node = Node(0);

type Doc = RcDoc<'static>;

/// A simplified type. It displays as one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Printed {
    graph: Graph,
}

impl Printed {
    pub(super) fn new(graph: Graph) -> Self {
        Self { graph }
    }

    /// A type that is already text, in a notation of its own.
    pub fn verbatim(text: &str) -> Self {
        let mut graph = Graph::default();
        graph.add([Member::Named(text.into())]);
        Self { graph }
    }

    /// `prefix` and then the type, on as many lines of `width` columns as it takes.
    pub fn lay_out(&self, prefix: &str, width: usize) -> String {
        let pairs =
            self.graph.unions.iter().zip(0..).filter_map(|(union, index)| match &union[..] {
                [pair @ Member::Pair(..)] => Some((pair, Node(index))),
                _ => None,
            });
        let mut printer =
            Printer { graph: &self.graph, pairs: pairs.collect(), names: Names::default() };
        for node in printer.named_nodes() {
            printer.names.parts.insert(node, None);
        }
        printer.names.variables.clear();
        let mut doc = printer.reference(ROOT, Binding::Arrow).group();
        let mut next = 0;
        while let Some((node, name)) = printer.names.defined.get(next).cloned() {
            let (comma, lead) = if next == 0 { ("", "where ") } else { (",", "") };
            let definition = RcDoc::text(format!("{lead}{name} = ")).append(printer.union(node).1);
            doc = doc.append(comma).append(RcDoc::line().append(definition).nest(INDENT));
            next += 1;
        }
        RcDoc::text(prefix.to_owned()).append(doc.group()).pretty(width).to_string()
    }

    /// Whether it leaves a part out, or says of some value that comes out of it only `unknown`.
    #[doc(hidden)]
    pub fn is_vague(&self) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ROOT]);
        while let Some(node) = pending.pop() {
            for member in self.graph.members(node).iter().filter(|_| !seen.contains(&node)) {
                match member {
                    Member::Unknown | Member::Elided | Member::Not(_) => return true,
                    Member::Function(arrows) if arrows.is_empty() => return true,
                    Member::Function(arrows) => {
                        let plain = arrows.iter().filter(|arrow| arrow.predicate.is_none());
                        pending.extend(plain.map(|arrow| arrow.result));
                    }
                    Member::All(_) => {}
                    _ => pending.extend(member.parts()),
                }
            }
            seen.insert(node);
        }
        false
    }

    /// The graph that the parts of its members are in.
    #[doc(hidden)]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The members of the outermost union.
    #[doc(hidden)]
    pub fn members(&self) -> &[Member] {
        self.graph.members(ROOT)
    }

    /// The members of every union in it.
    #[doc(hidden)]
    pub fn all_members(&self) -> impl Iterator<Item = &Member> {
        self.graph.unions.iter().flatten()
    }
}

impl Display for Printed {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lay_out("", usize::MAX / 2))
    }
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Arrow,
    Union,
    Intersection,
    Atom,
}

/// A member of a union as it is written, which may stand for several.
enum Written<'g> {
    Word(&'static str),
    /// `List<T>` or `Stream<T>`.
    Sequence(&'static str, Node),
    /// A pair that is a node of its own too, and may have a name.
    Node(Node),
    Member(&'g Member),
}

/// The names of variables and parts, which are given in the order of reading.
#[derive(Default)]
struct Names {
    variables: FxHashMap<u32, String>,
    parts: FxHashMap<Node, Option<String>>,
    defined: Vec<(Node, String)>,
}

struct Printer<'g> {
    graph: &'g Graph,
    /// The node that has each pair and nothing else, where there is one.
    pairs: FxHashMap<&'g Member, Node>,
    names: Names,
}

impl<'g> Printer<'g> {
    fn written(&self, node: Node) -> Vec<Written<'g>> {
        let members = self.graph.members(node);
        let sequence = members.iter().find_map(|member| Some((member, self.sequence(member)?)));
        let mut sequence = sequence.filter(|_| members.contains(&Member::Null));
        let is_sequence = sequence.is_some();
        let has_both = [true, false].iter().all(|&one| members.contains(&Member::Boolean(one)));
        let written = members.iter().filter_map(|member| match member {
            Member::Boolean(value) if has_both => value.then_some(Written::Word("boolean")),
            Member::Null if is_sequence => None,
            _ => Some(match sequence.take_if(|found| found.0 == member) {
                Some((_, sequence)) => sequence,
                None => match self.pairs.get(member) {
                    Some(&own) if own != node => Written::Node(own),
                    _ => Written::Member(member),
                },
            }),
        });
        written.collect()
    }

    /// The list or stream whose cells are exactly `member`.
    fn sequence(&self, member: &Member) -> Option<Written<'g>> {
        let &Member::Pair(head, tail) = member else { return None };
        let (name, next) = match self.graph.members(tail) {
            [tail @ Member::Function(_)] => ("Stream", tail.forced()?),
            _ => ("List", tail),
        };
        let is_same = matches!(self.graph.members(next), [Member::Null, cell] if cell == member);
        is_same.then_some(Written::Sequence(name, head))
    }

    fn named_nodes(&mut self) -> FxHashSet<Node> {
        let (mut uses, mut finished, mut named) = Default::default();
        self.search(ROOT, &mut uses, &mut finished, &mut named);
        for &node in &named {
            self.names.parts.insert(node, Some("X".to_owned()));
        }
        for node in finished.into_iter().filter(|node| uses[node].0 > 1) {
            if self.union(node).1.group().pretty(usize::MAX / 2).to_string().len()
                > LONGEST_REPEATED
            {
                named.insert(node);
                self.names.parts.insert(node, Some("X".to_owned()));
            }
        }
        named
    }

    /// Counts the uses of each node, notes whether the search is still inside it, and finds cycles.
    fn search(
        &self,
        node: Node,
        uses: &mut FxHashMap<Node, (usize, bool)>,
        finished: &mut Vec<Node>,
        recursive: &mut FxHashSet<Node>,
    ) {
        if let Some((count, open)) = uses.get_mut(&node) {
            *count += 1;
            if *open {
                recursive.insert(node);
            }
            return;
        }
        uses.insert(node, (1, true));
        for written in self.written(node) {
            let parts = match written {
                Written::Word(_) => Vec::new(),
                Written::Sequence(_, part) | Written::Node(part) => vec![part],
                Written::Member(&Member::Pair(head, tail)) => {
                    let (heads, end) = self.chain(head, tail);
                    [heads, vec![end]].concat()
                }
                Written::Member(member) => member.parts(),
            };
            parts.into_iter().for_each(|part| self.search(part, uses, finished, recursive));
        }
        uses.entry(node).and_modify(|entry| entry.1 = false);
        finished.push(node);
    }

    /// The `index`th name that is made of `letters`, less those of the program's aliases.
    fn fresh_name(&self, letters: &str, index: usize) -> String {
        let names = (1..).flat_map(|round| {
            let number = if round == 1 { String::new() } else { round.to_string() };
            letters.chars().map(move |letter| format!("{letter}{number}"))
        });
        let is_alias = |name: &str| {
            let mut members = self.graph.unions.iter().flatten();
            members.any(|member| matches!(member, Member::Named(alias) if **alias == *name))
        };
        names.filter(|name| !is_alias(name)).nth(index).expect("there is no end of names")
    }

    fn reference(&mut self, node: Node, least: Binding) -> Doc {
        match self.names.parts.get(&node) {
            Some(Some(name)) => RcDoc::text(name.clone()),
            Some(None) => {
                let name = self.fresh_name("XYZ", self.names.defined.len());
                self.names.defined.push((node, name.clone()));
                self.names.parts.insert(node, Some(name.clone()));
                RcDoc::text(name)
            }
            None => at_least(self.union(node), least),
        }
    }

    fn part(&mut self, node: Node) -> Doc {
        self.reference(node, Binding::Arrow)
    }

    fn union(&mut self, node: Node) -> (Binding, Doc) {
        let members = self.written(node).into_iter().map(|written| match written {
            Written::Word(word) => atom(word),
            Written::Sequence(name, element) => (
                Binding::Atom,
                RcDoc::text(name).append("<").append(self.part(element)).append(">"),
            ),
            Written::Node(pair) => (Binding::Atom, self.part(pair)),
            Written::Member(member) => self.member(member),
        });
        let members: Vec<_> = members.collect();
        if members.is_empty() { atom("never") } else { joined(Binding::Union, members) }
    }

    fn member(&mut self, member: &'g Member) -> (Binding, Doc) {
        let doc = match member {
            Member::Unknown => return atom("unknown"),
            Member::Elided => return atom("..."),
            Member::Number => return atom("number"),
            Member::String => return atom("string"),
            Member::Null => return atom("null"),
            Member::Undefined => return atom("undefined"),
            Member::Boolean(value) => return atom(value),
            Member::Named(name) => return atom(name),
            Member::StringLiteral(units) => return atom(quoted(units)),
            Member::NumberLiteral(bits) => {
                return atom(ryu_js::Buffer::new().format(f64::from_bits(*bits)));
            }
            Member::Variable(id) => {
                let name = self.fresh_name("ABCDEFGH", self.names.variables.len());
                return atom(self.names.variables.entry(*id).or_insert(name));
            }
            // An arrow with an empty domain asks nothing, so it has every function.
            Member::Function(arrows) if arrows.is_empty() => {
                return (Binding::Arrow, RcDoc::text("(x: never) => unknown"));
            }
            Member::Function(arrows) => {
                let arrows = arrows.iter().map(|arrow| (Binding::Arrow, self.arrow(arrow)));
                return joined(Binding::Intersection, arrows.collect());
            }
            Member::All(parts) => {
                let parts = parts.iter().map(|&part| self.reference(part, Binding::Intersection));
                return joined(
                    Binding::Intersection,
                    parts.map(|doc| (Binding::Atom, doc)).collect(),
                );
            }
            Member::Not(part) => RcDoc::text("Not<").append(self.part(*part)).append(">"),
            Member::Pair(head, tail) => self.pairs(*head, *tail),
            Member::Array { elements, rest: Some(rest) } if elements.is_empty() => {
                self.array(*rest)
            }
            Member::Array { elements, rest } => {
                let mut items: Vec<_> =
                    elements.iter().map(|&element| self.part(element)).collect();
                items.extend(rest.map(|rest| RcDoc::text("...").append(self.array(rest))));
                bracketed("[", items, "]", RcDoc::line_())
            }
            Member::Record(fields) if fields.is_empty() => RcDoc::text("{}"),
            Member::Record(fields) => {
                let fields = fields.iter().map(|field| {
                    let mark = if field.optional { "?" } else { "" };
                    RcDoc::text(format!("{}{mark}: ", field.name)).append(self.part(field.ty))
                });
                bracketed("{", fields.collect(), "}", RcDoc::line())
            }
        };
        (Binding::Atom, doc)
    }

    fn array(&mut self, element: Node) -> Doc {
        self.reference(element, Binding::Atom).append("[]")
    }

    /// The heads of a pair and of those that are sure to follow it, and the tail of the last. Pairs
    /// that end in something other than a list are no chain.
    fn chain(&self, head: Node, first_tail: Node) -> (Vec<Node>, Node) {
        let (mut heads, mut tail) = (vec![head], first_tail);
        while let &[Member::Pair(head, next)] = self.graph.members(tail) {
            if heads.len() > self.graph.unions.len() {
                return (heads[..1].to_vec(), first_tail);
            }
            heads.push(head);
            tail = next;
        }
        let may_be_list = |member: &Member| {
            matches!(member, Member::Null | Member::Pair(..) | Member::Unknown | Member::Elided)
        };
        let is_open = heads.len() > 2 && matches!(self.graph.members(tail), [Member::Variable(_)]);
        if is_open || self.graph.members(tail).iter().any(may_be_list) {
            (heads, tail)
        } else {
            (vec![head], first_tail)
        }
    }

    /// `Pair<H, T>`, `list(A, B)` or `list(A, B, ...T)`.
    fn pairs(&mut self, head: Node, tail: Node) -> Doc {
        let (heads, tail) = self.chain(head, tail);
        let mut items: Vec<_> = heads.into_iter().map(|head| self.part(head)).collect();
        match self.graph.members(tail) {
            [Member::Null] => {}
            _ if items.len() == 1 => {
                items.push(self.part(tail));
                return bracketed("Pair<", items, ">", RcDoc::line_());
            }
            [Member::Elided] => items.push(RcDoc::text("...")),
            _ => items.push(RcDoc::text("...").append(self.reference(tail, Binding::Atom))),
        }
        bracketed("list(", items, ")", RcDoc::line_())
    }

    fn arrow(&mut self, arrow: &Arrow) -> Doc {
        let name = |index: usize| {
            let given = arrow.names.get(index).map(|name| &**name);
            let name = given.or(["x", "y", "z"].get(index).copied());
            name.map_or_else(|| format!("x{}", index + 1), str::to_owned)
        };
        let all = arrow.parameters.iter().chain(&arrow.rest).enumerate();
        let parameters = all.map(|(index, &ty)| {
            let mark = if index == arrow.parameters.len() { "..." } else { "" };
            RcDoc::text(format!("{mark}{}: ", name(index))).append(self.part(ty))
        });
        let parameters = bracketed("(", parameters.collect(), ")", RcDoc::line_());
        let claim = arrow.predicate.map(|predicate| {
            let implies = if predicate.two_way { "" } else { "implies " };
            format!("{implies}{} is ", name(predicate.parameter))
        });
        parameters.append(" => ").append(claim.unwrap_or_default()).append(self.part(arrow.result))
    }
}

fn atom(text: impl Display) -> (Binding, Doc) {
    (Binding::Atom, RcDoc::as_string(text))
}

fn at_least((binding, doc): (Binding, Doc), least: Binding) -> Doc {
    if binding < least { RcDoc::text("(").append(doc).append(")") } else { doc }
}

/// A union or an intersection of at least one member.
fn joined(binding: Binding, mut members: Vec<(Binding, Doc)>) -> (Binding, Doc) {
    if members.len() == 1 {
        return members.remove(0);
    }
    let sign = RcDoc::line().append(if binding == Binding::Union { "| " } else { "& " });
    let members = members.into_iter().map(|member| at_least(member, binding));
    (binding, RcDoc::intersperse(members, sign).nest(INDENT).group())
}

/// Items between brackets: on one line, or each on its own.
fn bracketed(open: &'static str, items: Vec<Doc>, close: &'static str, gap: Doc) -> Doc {
    if items.is_empty() {
        return RcDoc::text(open).append(close);
    }
    let items = RcDoc::intersperse(items, RcDoc::text(",").append(RcDoc::line()));
    RcDoc::text(open)
        .append(gap.clone().append(items).nest(INDENT))
        .append(gap)
        .append(close)
        .group()
}

/// A string literal that reads back as `units`.
fn quoted(units: &[u16]) -> String {
    let mut text = String::from('"');
    for decoded in char::decode_utf16(units.iter().copied()) {
        match decoded {
            Ok(mark @ ('"' | '\\')) => text.extend(['\\', mark]),
            Ok('\n') => text.push_str("\\n"),
            Ok('\t') => text.push_str("\\t"),
            Ok(control) if control.is_control() => text += &format!("\\u{:04x}", control as u32),
            Ok(character) => text.push(character),
            Err(lone) => text += &format!("\\u{:04x}", lone.unpaired_surrogate()),
        }
    }
    text + "\""
}
