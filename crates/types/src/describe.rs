//! From a set of values to the [`notation`](crate::notation) in which it is printed.
//!
//! The form is chosen by meaning, not by how a type was built: empty and repeated alternatives are
//! dropped, and lists and named types are recognised. The syntax cannot say that a record is
//! closed or that a function lacks an arrow, so those facts are left out. What is too long or too
//! deep to read becomes `...`.
//!
//! ```
//! # use castoff_types::{Type, Types};
//! # let mut types = Types::new();
//! let lists = types.list(Type::NUMBER);
//! let pairs = types.pair(Type::NUMBER, lists);
//! let unrolled = types.union(Type::NULL, pairs);
//! assert_eq!(types.print(unrolled), "List<number>");
//! ```

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::literals::Constant;
use crate::notation::{Field, Graph, Member, Node, Printed};
use crate::records::UNCONSTRAINED;
use crate::store::Sort;
use crate::{Budget, Sequence, Symbol, Type, Types};

/// How many types, the inner ones included, are printed for one. Shared parts are printed each
/// time, so the text could be exponentially long. This many fill a screen.
const MOST_TYPES: usize = 400;
/// How deeply they nest. Nobody can match more brackets than this by eye.
const DEEPEST: usize = 12;
/// How many names a type is compared with. Each costs two tests of subtyping for every part that is
/// printed.
const MOST_NAMES: usize = 64;
/// The store's budget while one type is printed.
const STEPS: u64 = 500_000;

impl Types {
    /// Prints `name` wherever a type is equivalent to `ty`, unless that is plain or a constant.
    pub fn name(&mut self, ty: Type, name: &str) {
        let new = self.names.len() < MOST_NAMES && self.names.iter().all(|(_, old)| old != name);
        if new && !ty.is_plain() && !self.is_singleton(ty) {
            self.names.push((ty, name.to_owned()));
            self.texts.clear();
        }
    }

    /// `ty` in its simplest form.
    pub fn print(&mut self, ty: Type) -> String {
        if let Some(text) = self.texts.get(&ty) {
            return text.clone();
        }
        let text = self.printed(ty, &[]).to_string();
        self.texts.insert(ty, text.clone());
        text
    }

    /// The same, with names for the parameters of the function `ty`, then for those of the function
    /// that it returns, and so on.
    pub fn printed(&mut self, ty: Type, parameters: &[Vec<&str>]) -> Printed {
        let mut graph = Graph::default();
        let node = self.describe(ty, parameters, &mut graph);
        graph.exact(node)
    }

    /// Adds that form to a graph.
    pub fn describe(&mut self, ty: Type, parameters: &[Vec<&str>], graph: &mut Graph) -> Node {
        let outer = self.replace_budget(Budget::of(STEPS));
        let mut describer = Describer { types: self, graph, nodes: FxHashMap::default(), depth: 0 };
        let node = describer.named(ty, parameters);
        if self.replace_budget(outer).is_exhausted() { graph.add([Member::Elided]) } else { node }
    }
}

pub(crate) struct Describer<'t> {
    pub types: &'t mut Types,
    pub graph: &'t mut Graph,
    nodes: FxHashMap<Type, Node>,
    depth: usize,
}

impl Describer<'_> {
    pub fn node(&mut self, ty: Type) -> Node {
        self.named(ty, &[])
    }

    pub fn named(&mut self, ty: Type, parameters: &[Vec<&str>]) -> Node {
        if let Some(&known) = self.nodes.get(&ty) {
            return known;
        }
        let is_spent = self.nodes.len() > MOST_TYPES || self.types.is_exhausted();
        if !ty.is_plain() && (is_spent || self.depth == DEEPEST) {
            return self.graph.add([Member::Elided]);
        }
        let node = self.graph.declare();
        self.nodes.insert(ty, node);
        self.depth += 1;
        let members = self.members(ty, parameters);
        self.depth -= 1;
        self.graph.define(node, members);
        node
    }

    fn members(&mut self, ty: Type, parameters: &[Vec<&str>]) -> Vec<Member> {
        let complement = self.types.negate(ty);
        if self.types.is_empty(ty) {
            return Vec::new();
        } else if self.types.is_empty(complement) {
            return vec![Member::Unknown];
        } else if let Some(alias) = self.alias(ty) {
            return vec![alias];
        } else if self.types.kinds(complement).0.count_ones() + 2
            < self.types.kinds(ty).0.count_ones()
        {
            return vec![Member::Not(self.node(complement))];
        }
        let (mut members, left) = self.lists(ty);
        members.extend(self.scalars(left));
        members.extend(self.arrays(left));
        members.extend(self.records(left));
        members.extend(self.functions(left, parameters));
        members
    }

    fn alias(&mut self, ty: Type) -> Option<Member> {
        let mut names = self.types.names.clone().into_iter();
        Some(Member::Named(names.find(|named| self.types.is_equivalent(ty, named.0))?.1.into()))
    }

    /// `member & Not<excess>`.
    pub fn except(&mut self, member: Member, excess: Node) -> Member {
        Member::All(vec![self.graph.add([member]), self.graph.add([Member::Not(excess)])])
    }

    /// A member that describes the type `own`, without those of its values that are not in `whole`.
    pub fn within(&mut self, member: Member, own: Type, whole: Type) -> Member {
        let excess = self.types.minus(own, whole);
        if self.types.is_empty(excess) {
            return member;
        }
        let excess = self.node(excess);
        self.except(member, excess)
    }

    /// `List<T>` or `Stream<T>` if that is exactly what `ty` has of null and the pairs, and the rest
    /// of `ty`.
    fn lists(&mut self, ty: Type) -> (Vec<Member>, Type) {
        let cells = self.types.union(Type::NULL, Type::PAIR);
        let own = self.types.intersect(ty, cells);
        let element = self.types.element(own, 0);
        for (is_lazy, chains) in
            [(false, self.types.list(element)), (true, self.types.stream(element))]
        {
            if !self.types.is_empty(element) && self.types.is_equivalent(own, chains) {
                let element = self.node(element);
                return (self.graph.sequence(element, is_lazy), self.types.minus(ty, cells));
            }
        }
        (Vec::new(), ty)
    }

    fn scalars(&mut self, ty: Type) -> Vec<Member> {
        let parts = self.types.parts(ty);
        let constants = self.types.constants.get(parts.exceptions).clone();
        let mut members = Vec::new();
        for (kind, whole) in [
            (Type::NUMBER, Member::Number),
            (Type::STRING, Member::String),
            (Type::TRUE, Member::Boolean(true)),
            (Type::FALSE, Member::Boolean(false)),
            (Type::NULL, Member::Null),
            (Type::UNDEFINED, Member::Undefined),
        ] {
            let listed = constants.iter().filter(|constant| constant.kind() == kind);
            let listed: Vec<_> = listed.map(|&constant| self.constant(constant)).collect();
            if parts.scalars & kind.0 == 0 {
                members.extend(listed);
            } else if listed.is_empty() {
                members.push(whole);
            } else {
                let excess = self.graph.add(listed);
                members.push(self.except(whole, excess));
            }
        }
        members
    }

    fn constant(&self, constant: Constant) -> Member {
        match constant {
            Constant::Number(bits) => Member::NumberLiteral(bits),
            Constant::String(symbol) => {
                Member::StringLiteral((**self.types.symbols.get(symbol.0)).into())
            }
        }
    }

    fn arrays(&mut self, ty: Type) -> Vec<Member> {
        let own = self.types.intersect(ty, Type::ARRAY);
        let mut members = Vec::new();
        for sequence in self.types.alternatives(own) {
            let arrays = self.types.sequence(&sequence.prefix, sequence.rest);
            members.push((arrays, sequence));
        }
        self.drop_covered(&mut members);
        let members = members.into_iter().map(|(arrays, sequence)| {
            let member = self.sequence(&sequence);
            self.within(member, arrays, own)
        });
        members.collect()
    }

    pub fn sequence(&mut self, sequence: &Sequence) -> Member {
        let elements: Vec<Node> = sequence.prefix.iter().map(|&ty| self.node(ty)).collect();
        let rest = if sequence.rest == Type::NEVER { None } else { Some(self.node(sequence.rest)) };
        match (&elements[..], rest) {
            (&[head, tail], None) => Member::Pair(head, tail),
            (_, rest) => Member::Array { elements, rest },
        }
    }

    fn records(&mut self, ty: Type) -> Vec<Member> {
        let mut members = Vec::new();
        for clause in self.types.clauses(Sort::Record, ty).iter() {
            let (mut names, mut rows) = (Vec::new(), Vec::new());
            let _ = self.types.visit_records(clause, None, &mut |columns, row| {
                names = columns.to_vec();
                rows.push(row);
                ControlFlow::Continue(())
            });
            for row in self.types.merge_rows(rows) {
                members.push((self.types.record_of_row(&names, &row), (names.clone(), row)));
            }
        }
        self.drop_covered(&mut members);
        members.iter().map(|(ty, (names, row))| self.record(*ty, names, row)).collect()
    }

    fn record(&mut self, ty: Type, names: &[Symbol], row: &[Type]) -> Member {
        if let Some(alias) = self.alias(ty) {
            return alias;
        }
        let others = row[names.len()];
        let mut fields = Vec::new();
        for (&name, &column) in names.iter().zip(row) {
            if column != others && !self.types.is_subtype(UNCONSTRAINED, column) {
                let field = self.types.field_of_column(name, column);
                let name = String::from_utf16_lossy(self.types.symbols.get(name.0)).into();
                fields.push(Field { name, optional: field.optional, ty: self.node(field.ty) });
            }
        }
        Member::Record(fields)
    }

    /// Drops each member of a union that the others cover.
    pub fn drop_covered<T>(&mut self, members: &mut Vec<(Type, T)>) {
        for index in (0..members.len()).rev() {
            if !self.types.budget.spend(members.len()) {
                return;
            }
            let others = members.iter().enumerate().filter(|(other, _)| *other != index);
            let others = self.types.union_all(others.map(|(_, member)| member.0));
            if self.types.is_subtype(members[index].0, others) {
                members.remove(index);
            }
        }
    }
}
