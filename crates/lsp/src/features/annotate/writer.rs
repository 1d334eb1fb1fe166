//! The text of an annotation for an inferred type.

use castoff_types::notation::{Arrow, Graph, Member, Node};
use rustc_hash::FxHashSet;

/// How deeply the types in an annotation nest.
pub const DEEPEST: usize = 4;
pub const ANY: &str = "any";

/// Writes a type as an annotation, with `any` for what that cannot say. A literal stands for its
/// kind, since it shows only the calls that there are today.
pub struct Writer<'a> {
    pub graph: &'a Graph,
    pub has_records: bool,
    /// The variables that are written as type parameters, with their names.
    pub parameters: Vec<(u32, String)>,
}

impl Writer<'_> {
    /// Gives `names` to the variables in the parameters of a function. A variable gets none if some
    /// parameter has it and would not show it, since a caller could then supply a value for it unseen.
    /// Only the `open` columns are written.
    pub fn choose_parameters(
        &mut self,
        arrows: &[Arrow],
        open: &[usize],
        names: impl Iterator<Item = String>,
    ) -> Option<()> {
        let rows: Vec<Vec<Node>> = arrows.iter().map(row).collect();
        let in_column = |column| self.variables(rows.iter().filter_map(|row| row.get(column)));
        let columns: Vec<Vec<u32>> = (0..rows.first()?.len() - 1).map(in_column).collect();
        let mut seen = FxHashSet::default();
        let mut variables: Vec<u32> =
            columns.iter().flatten().copied().filter(|&it| seen.insert(it)).collect();
        let names: Vec<String> = names.take(variables.len()).collect();
        loop {
            self.parameters = variables.iter().copied().zip(names.iter().cloned()).collect();
            let texts = self.columns(arrows, DEEPEST)?;
            let is_shown = |column: usize, name: &str| {
                let mut words = texts[column].split(|c: char| !c.is_alphanumeric());
                open.contains(&column) && words.any(|word| word == name)
            };
            let hidden = self.parameters.iter().position(|(variable, name)| {
                (0..columns.len()).any(|at| columns[at].contains(variable) && !is_shown(at, name))
            });
            let Some(hidden) = hidden else { return Some(()) };
            variables.remove(hidden);
        }
    }

    /// The variables in some types, from left to right.
    fn variables<'n>(&self, roots: impl DoubleEndedIterator<Item = &'n Node>) -> Vec<u32> {
        let mut pending: Vec<Node> = roots.rev().copied().collect();
        let (mut seen, mut variables) = (FxHashSet::default(), Vec::new());
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            for member in self.graph.members(node) {
                match *member {
                    Member::Variable(variable) => variables.push(variable),
                    _ => pending.extend(member.parts().into_iter().rev()),
                }
            }
        }
        variables
    }

    /// For each parameter of a function, and then for its result, the union over its arrows.
    pub fn columns(&self, arrows: &[Arrow], depth: usize) -> Option<Vec<String>> {
        let rows: Vec<Vec<Node>> = arrows.iter().map(row).collect();
        let width =
            Some(rows.first()?.len()).filter(|&width| rows.iter().all(|row| row.len() == width))?;
        let column = |index: usize| match index + 1 == width
            && arrows.iter().any(|it| it.predicate.is_some())
        {
            true => "boolean".to_owned(),
            false => self.union(&Vec::from_iter(rows.iter().map(|row| row[index])), depth),
        };
        Some((0..width).map(column).collect())
    }

    fn union(&self, nodes: &[Node], depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return ANY.to_owned() };
        let all: Vec<&Member> = nodes.iter().flat_map(|&node| self.graph.members(node)).collect();
        let chain = self.chain(nodes, depth);
        let others = all
            .iter()
            .filter(|it| chain.is_none() || !matches!(it, Member::Null | Member::Pair(..)));
        let mut members = Vec::new();
        for member in others.map(|member| self.member(member, depth)).chain(chain.clone()) {
            if !members.contains(&member) {
                members.push(member);
            }
        }
        match &members[..] {
            [only] => only.clone(),
            _ if members.is_empty() || members.iter().any(|it| it == ANY) => ANY.to_owned(),
            _ => members.iter().map(|it| enclosed(it, "=>")).collect::<Vec<_>>().join(" | "),
        }
    }

    /// `List<T>` or `Stream<T>`, if there are pairs among `nodes` and all are one or all the other.
    fn chain(&self, nodes: &[Node], depth: usize) -> Option<String> {
        let (mut cells, mut heads, mut links) = (nodes.to_vec(), Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(&cell) = cells.get(next) {
            for member in self.graph.members(cell) {
                match *member {
                    Member::Pair(head, tail) => {
                        let (link, tail) = match self.graph.members(tail) {
                            [Member::Function(arrows)] => (
                                "Stream",
                                arrows.first().filter(|it| it.parameters.is_empty())?.result,
                            ),
                            _ => ("List", tail),
                        };
                        cells.extend(Some(tail).filter(|tail| !cells.contains(tail)));
                        heads.push(head);
                        links.push(link);
                    }
                    Member::Null => {}
                    _ if next < nodes.len() => {}
                    _ => return None,
                }
            }
            next += 1;
        }
        let link = links.first().filter(|&first| links.iter().all(|link| link == first))?;
        Some(format!("{link}<{}>", self.union(&heads, depth)))
    }

    fn member(&self, member: &Member, depth: usize) -> String {
        let part = |node: Node| self.union(&[node], depth);
        match member {
            Member::Variable(variable) => {
                let named = self.parameters.iter().find(|(other, _)| other == variable);
                named.map_or(ANY, |(_, name)| name).to_owned()
            }
            Member::Null => "null".to_owned(),
            Member::Undefined => "undefined".to_owned(),
            Member::Boolean(_) => "boolean".to_owned(),
            Member::Number | Member::NumberLiteral(_) => "number".to_owned(),
            Member::String | Member::StringLiteral(_) => "string".to_owned(),
            &Member::Pair(head, tail) => format!("Pair<{}, {}>", part(head), part(tail)),
            Member::Array { .. } => {
                format!("{}[]", enclosed(&self.union(&member.parts(), depth), " "))
            }
            Member::Function(arrows) if arrows.iter().all(|arrow| arrow.rest.is_none()) => {
                let columns = self.columns(arrows, depth).unwrap_or_default();
                let [parameters @ .., result] = &columns[..] else { return ANY.to_owned() };
                let named = parameters.iter().enumerate().map(|(index, ty)| {
                    match arrows[0].names.get(index) {
                        Some(name) => format!("{name}: {ty}"),
                        None if parameters.len() == 1 => format!("x: {ty}"),
                        None => format!("x{}: {ty}", index + 1),
                    }
                });
                format!("({}) => {result}", named.collect::<Vec<_>>().join(", "))
            }
            Member::Record(fields) if self.has_records => {
                let fields = fields.iter().map(|it| {
                    format!("{}{}: {}", it.name, if it.optional { "?" } else { "" }, part(it.ty))
                });
                format!("{{ {} }}", fields.collect::<Vec<_>>().join(", "))
            }
            _ => ANY.to_owned(),
        }
    }
}

/// The types of an arrow's parameters, and then of its result.
fn row(arrow: &Arrow) -> Vec<Node> {
    arrow.parameters.iter().chain(&arrow.rest).chain([&arrow.result]).copied().collect()
}

/// `text`, in parentheses if it has `mark`.
pub fn enclosed(text: &str, mark: &str) -> String {
    if text.contains(mark) { format!("({text})") } else { text.to_owned() }
}
