//! A graph of shapes as text, in the syntax of the extended variant.
//!
//! Type variables are the letters from `A`. A recursive type that is no `List` is named by a
//! letter from `X`, and defined after `where`, as the paper does.

use std::fmt;

use castoff_core::{FunctionId, Program, StringId};
use cranelift_entity::{EntityRef, EntitySet};

use super::shape::{Form, Shape, ShapeId, Shapes};
use super::sorts::Sorts;

/// A type can be exponentially larger than its graph, so what lies past this many nodes is `...`.
const MOST_NODES: usize = 80;
/// A chain of more pairs than this, with equal heads and `null` at its end, is shown as a list.
const LONGEST_CHAIN: usize = 3;

const NAMES: [(Sorts, Binding, &str); 12] = [
    (Sorts::all(), Binding::Atom, "unknown"),
    (Sorts::NUMBER, Binding::Atom, "number"),
    (Sorts::STRING, Binding::Atom, "string"),
    (Sorts::BOOLEAN, Binding::Atom, "boolean"),
    (Sorts::TRUE, Binding::Atom, "true"),
    (Sorts::FALSE, Binding::Atom, "false"),
    (Sorts::NULL, Binding::Atom, "null"),
    (Sorts::UNDEFINED, Binding::Atom, "undefined"),
    (Sorts::INDEXABLE, Binding::Atom, "unknown[]"),
    (Sorts::PAIR, Binding::Atom, "Pair<unknown, unknown>"),
    (Sorts::FUNCTION, Binding::Arrow, "(x: never) => unknown"),
    (Sorts::RECORD, Binding::Atom, "{}"),
];

/// A type as text.
pub struct Scheme {
    /// The members of an intersection.
    members: Vec<Text>,
    definitions: Vec<String>,
    /// Whether it is whole and has no letters of its own, so that it could be an annotation.
    pub is_ground: bool,
}

impl Scheme {
    /// The dynamic type.
    pub fn any() -> Self {
        Self { members: vec![Text::atom("any")], definitions: Vec::new(), is_ground: false }
    }

    /// Adds the arrows of another type of the same function, unless their names would clash.
    pub fn overload(&mut self, other: Self) {
        if other.definitions.is_empty() || other.definitions == self.definitions {
            self.members.extend(other.members.into_iter().filter(|text| text.0 == Binding::Arrow));
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&joined(Binding::Intersection, self.members.clone()).1)?;
        if self.definitions.is_empty() {
            return Ok(());
        }
        write!(f, " where {}", self.definitions.join(", "))
    }
}

/// How tightly a text holds together, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Arrow,
    Union,
    Intersection,
    Atom,
}

#[derive(Clone, PartialEq, Eq)]
struct Text(Binding, String);

impl Text {
    fn atom(text: impl Into<String>) -> Self {
        Self(Binding::Atom, text.into())
    }

    fn inside(self, outer: Binding) -> String {
        if self.0 < outer { format!("({})", self.1) } else { self.1 }
    }
}

/// A union or an intersection, with no member twice.
fn joined(binding: Binding, members: Vec<Text>) -> Text {
    let mut distinct = Vec::new();
    for member in members {
        if !distinct.contains(&member) {
            distinct.push(member);
        }
    }
    if distinct.len() <= 1 {
        return distinct.pop().unwrap_or_else(|| Text::atom("never"));
    }
    let texts: Vec<_> = distinct.into_iter().map(|member| member.inside(binding)).collect();
    Text(binding, texts.join(if binding == Binding::Union { " | " } else { " & " }))
}

/// The text of the first of `shapes`.
pub fn of(program: &Program, tags: &[StringId], shapes: &Shapes) -> Scheme {
    let (unknown, recursive, variables, named) = Default::default();
    let mut printer =
        Printer { program, tags, shapes, unknown, recursive, variables, named, left: MOST_NODES };
    printer.find_unknown();
    let root = ShapeId::new(0);
    printer.find_recursive(root, &mut EntitySet::new(), &mut EntitySet::new());
    let members = match &shapes[root].members[..] {
        [(Form::Function { arity, function }, parts)]
            if is_only_members(&shapes[root]) && !printer.recursive.contains(root) =>
        {
            printer.arrows(*arity, *function, parts)
        }
        _ => vec![printer.text(root)],
    };
    let mut definitions = Vec::new();
    while let Some(&id) = printer.named.get(definitions.len()) {
        definitions.push(format!(
            "{} = {}",
            letter("XYZ", definitions.len()),
            printer.unfolded(id).1
        ));
    }
    let is_ground = definitions.is_empty() && printer.variables.is_empty() && printer.left > 0;
    Scheme { members, definitions, is_ground }
}

fn is_only_members(shape: &Shape) -> bool {
    *shape == Shape { members: shape.members.clone(), ..Shape::default() }
}

struct Printer<'a> {
    program: &'a Program,
    tags: &'a [StringId],
    shapes: &'a Shapes,
    /// The nodes that hold every value.
    unknown: EntitySet<ShapeId>,
    /// The nodes that need a name. Every cycle passes through one.
    recursive: EntitySet<ShapeId>,
    /// The variables and the recursive nodes that have been met, in order.
    variables: Vec<usize>,
    named: Vec<ShapeId>,
    left: usize,
}

impl Printer<'_> {
    /// Finds the greatest set of nodes that have every kind, and no part outside the set.
    fn find_unknown(&mut self) {
        self.unknown.extend(self.shapes.keys());
        while let Some(id) = self.unknown.iter().find(|&id| {
            let shape = &self.shapes[id];
            shape.is_any || shape.within.is_some() || !self.whole_sorts(shape).is_all()
        }) {
            self.unknown.remove(id);
        }
    }

    /// The sorts of which a shape has every value.
    fn whole_sorts(&self, shape: &Shape) -> Sorts {
        let whole = shape
            .members
            .iter()
            .filter(|member| member.1.iter().all(|&part| self.unknown.contains(part)));
        whole
            .map(|member| match member.0 {
                Form::Pair => Sorts::PAIR,
                Form::Array => Sorts::INDEXABLE,
                Form::Record(_) => Sorts::RECORD,
                Form::Function { .. } => Sorts::empty(),
            })
            .fold(shape.sorts, Sorts::union)
    }

    fn find_recursive(
        &mut self,
        id: ShapeId,
        seen: &mut EntitySet<ShapeId>,
        open: &mut EntitySet<ShapeId>,
    ) {
        if open.contains(id) {
            self.recursive.insert(id);
        } else if !self.unknown.contains(id) && seen.insert(id) {
            open.insert(id);
            let shape = &self.shapes[id];
            for (form, parts) in &shape.members {
                let shown =
                    if self.list_of(shape, form, parts).is_some() { &parts[..1] } else { parts };
                shown.iter().for_each(|&part| self.find_recursive(part, seen, open));
            }
            open.remove(id);
        }
    }

    /// `T`, if a member of `shape` is shown as `List<T>`.
    fn list_of(&self, shape: &Shape, form: &Form, parts: &[ShapeId]) -> Option<ShapeId> {
        let (Form::Pair, &[head, mut tail]) = (form, parts) else { return None };
        for length in 1..=self.shapes.len() {
            let rest = &self.shapes[tail];
            if *rest
                != (Shape {
                    sorts: rest.sorts & Sorts::NULL,
                    members: rest.members.clone(),
                    ..Shape::default()
                })
            {
                return None;
            }
            let may_end = shape.sorts.contains(Sorts::NULL);
            match &rest.members[..] {
                [] => return (length > LONGEST_CHAIN).then_some(head),
                [(Form::Pair, next)] if next[0] == head && next[1] == tail => {
                    return (rest.sorts == Sorts::NULL && (may_end || length > LONGEST_CHAIN))
                        .then_some(head);
                }
                [(Form::Pair, next)] if next[0] == head => tail = next[1],
                _ => return None,
            }
        }
        None
    }

    fn text(&mut self, id: ShapeId) -> Text {
        if self.unknown.contains(id) {
            Text::atom("unknown")
        } else if self.recursive.contains(id) {
            Text::atom(letter("XYZ", index_of(&mut self.named, id)))
        } else {
            self.unfolded(id)
        }
    }

    fn variable(&mut self, var: usize) -> Text {
        Text::atom(letter("ABCDEFGH", index_of(&mut self.variables, var)))
    }

    fn unfolded(&mut self, id: ShapeId) -> Text {
        let shape = &self.shapes[id];
        if shape.is_any {
            return Text::atom("any");
        } else if self.left == 0 && !shape.members.is_empty() {
            return Text::atom("...");
        }
        self.left = self.left.saturating_sub(1);
        let within = shape.within.map(|var| self.variable(var));
        let mut members: Vec<_> = shape.variables.iter().map(|&var| self.variable(var)).collect();
        let mut sorts = self.whole_sorts(shape);
        let mut compound = Vec::new();
        for (form, parts) in &shape.members {
            let list = self.list_of(shape, form, parts);
            compound.extend(match form {
                Form::Pair if sorts.contains(Sorts::PAIR) => None,
                Form::Array if sorts.contains(Sorts::ARRAY) => None,
                Form::Pair if list.is_some() => {
                    sorts -= Sorts::NULL;
                    Some(Text::atom(format!("List<{}>", self.text(parts[0]).1)))
                }
                _ => Some(self.member(form, parts)),
            });
        }
        members.extend(self.sorts(sorts));
        members.extend(compound);
        let union = joined(Binding::Union, members);
        let bound = Some(union).filter(|_| within.is_none() || !self.whole_sorts(shape).is_all());
        joined(Binding::Intersection, within.into_iter().chain(bound).collect())
    }

    fn member(&mut self, form: &Form, parts: &[ShapeId]) -> Text {
        match form {
            Form::Pair => {
                Text::atom(format!("Pair<{}, {}>", self.text(parts[0]).1, self.text(parts[1]).1))
            }
            Form::Array => Text::atom(self.text(parts[0]).inside(Binding::Atom) + "[]"),
            Form::Record(names) if names.is_empty() => Text::atom("{}"),
            Form::Record(names) => {
                let strings = &self.program.strings;
                let fields = names.iter().zip(parts);
                let fields: Vec<_> = fields
                    .map(|(&name, &part)| format!("{}: {}", strings.text(name), self.text(part).1))
                    .collect();
                Text::atom(format!("{{ {} }}", fields.join(", ")))
            }
            &Form::Function { arity, function } => {
                joined(Binding::Intersection, self.arrows(arity, function, parts))
            }
        }
    }

    fn arrows(
        &mut self,
        arity: usize,
        function: Option<FunctionId>,
        parts: &[ShapeId],
    ) -> Vec<Text> {
        let program = self.program;
        let function = function.map(|function| &program.functions[function]);
        let arrow = |parts: &[ShapeId]| {
            let parameters = parts[..arity].iter().enumerate().map(|(index, &part)| {
                let text = self.text(part);
                let name = |variable| &program.variables[variable].name;
                match function.map(|function| (function.parameters.get(index), function.rest)) {
                    Some((Some(parameter), _)) => {
                        format!("{}: {}", name(parameter.variable), text.1)
                    }
                    Some((None, Some(rest))) => {
                        format!("...{}: {}[]", name(rest), text.inside(Binding::Atom))
                    }
                    _ => format!("{}: {}", letter("xyz", index), text.1),
                }
            });
            let parameters: Vec<_> = parameters.collect();
            Text(
                Binding::Arrow,
                format!("({}) => {}", parameters.join(", "), self.text(parts[arity]).1),
            )
        };
        parts.chunks(arity + 1).map(arrow).collect()
    }

    /// The members of a union of whole sorts.
    fn sorts(&self, mut sorts: Sorts) -> Vec<Text> {
        let negation =
            |sorts| Text::atom(format!("Not<{}>", joined(Binding::Union, self.sorts(sorts)).1));
        let kinds = |sorts: Sorts| (sorts - Sorts::TAGS).bits().count_ones();
        if !sorts.is_all() && sorts.contains(Sorts::RECORD) && kinds(sorts) >= kinds(!sorts) {
            return vec![negation(!sorts)];
        } else if sorts.contains(Sorts::ARRAY) {
            sorts |= Sorts::PAIR;
        }
        let mut members = Vec::new();
        for (named, binding, name) in NAMES {
            if sorts.contains(named) {
                sorts -= named;
                members.push(Text(binding, name.to_owned()));
            }
        }
        if sorts.within(Sorts::TAGS) {
            let present =
                |&(index, _): &(usize, _)| Sorts::tag(index).is_some_and(|tag| sorts.contains(tag));
            let tags = self.tags.iter().enumerate().filter(present);
            members.extend(
                tags.map(|(_, &tag)| Text::atom(format!("{:?}", self.program.strings.text(tag)))),
            );
        } else {
            let others = vec![Text::atom("string"), negation(Sorts::STRING - sorts)];
            members.push(joined(Binding::Intersection, others));
        }
        members
    }
}

/// The position of `item` in `met`, to which it is added if it is new.
fn index_of<T: PartialEq>(met: &mut Vec<T>, item: T) -> usize {
    met.iter().position(|old| *old == item).unwrap_or_else(|| {
        met.push(item);
        met.len() - 1
    })
}

/// The name at `index` in a series such as `X`, `Y`, `Z`, `X2`, `Y2`.
fn letter(alphabet: &str, index: usize) -> String {
    let (round, at) = (index / alphabet.len(), index % alphabet.len());
    let letter = &alphabet[at..=at];
    if round == 0 { letter.to_owned() } else { format!("{letter}{}", round + 1) }
}
