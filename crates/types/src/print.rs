//! Types as text, in the syntax of the extended variant.
//!
//! The form is chosen by meaning, not by how a type was built: empty and repeated alternatives are
//! dropped, and lists and named types are recognised. The syntax cannot say that a record is
//! closed or that a function lacks an arrow, so those facts are left out. What is too long or too
//! deep to read becomes `...`.

use std::ops::ControlFlow;

use crate::literals::Constant;
use crate::records::UNCONSTRAINED;
use crate::store::Sort;
use crate::{Budget, Sequence, Symbol, Type, Types};

/// How many types, the inner ones included, are printed for one.
const MOST_TYPES: usize = 400;
/// How deeply they nest.
const DEEPEST: usize = 12;
/// How many names a type is compared with.
const MOST_NAMES: usize = 64;
/// The store's budget while one type is printed.
const STEPS: u64 = 500_000;

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Arrow,
    Union,
    Intersection,
    Atom,
}

/// A printed type.
pub(crate) struct Text(pub Binding, pub String);

impl Text {
    fn atom(text: impl Into<String>) -> Self {
        Self(Binding::Atom, text.into())
    }

    fn at_least(self, binding: Binding) -> String {
        if self.0 < binding { format!("({})", self.1) } else { self.1 }
    }

    /// A union or an intersection of at least one member.
    pub fn join(binding: Binding, mut members: Vec<Self>) -> Self {
        if members.len() == 1 {
            return members.remove(0);
        }
        let members: Vec<_> = members.into_iter().map(|member| member.at_least(binding)).collect();
        Self(binding, members.join(if binding == Binding::Union { " | " } else { " & " }))
    }
}

impl Types {
    /// Prints `name` wherever a type is equivalent to `ty`, unless that is plain or a constant.
    pub fn name(&mut self, ty: Type, name: &str) {
        let new = self.names.len() < MOST_NAMES && self.names.iter().all(|(_, old)| old != name);
        if new && !ty.is_plain() && !self.is_singleton(ty) {
            self.names.push((ty, name.to_owned()));
        }
    }

    /// `ty` in its simplest form.
    pub fn print(&mut self, ty: Type) -> String {
        self.print_with_parameters(ty, &[])
    }

    /// Like [`Types::print`], with names for the parameters of the function `ty`, then for those
    /// of the function that it returns, and so on.
    pub fn print_with_parameters(&mut self, ty: Type, parameters: &[Vec<&str>]) -> String {
        let outer = self.replace_budget(Budget::of(STEPS));
        let text = Printer { types: self, left: MOST_TYPES, depth: 0 }.text(ty, parameters).1;
        let text = if self.is_exhausted() { "...".to_owned() } else { text };
        self.replace_budget(outer);
        text
    }
}

pub(crate) struct Printer<'t> {
    pub types: &'t mut Types,
    left: usize,
    depth: usize,
}

impl Printer<'_> {
    pub fn text(&mut self, ty: Type, parameters: &[Vec<&str>]) -> Text {
        if !ty.is_plain() && (self.left == 0 || self.depth == DEEPEST || self.types.is_exhausted())
        {
            return Text::atom("...");
        }
        self.left = self.left.saturating_sub(1);
        self.depth += 1;
        let text = self.whole(ty, parameters);
        self.depth -= 1;
        text
    }

    pub fn string(&mut self, ty: Type) -> String {
        self.text(ty, &[]).1
    }

    fn whole(&mut self, ty: Type, parameters: &[Vec<&str>]) -> Text {
        let complement = self.types.negate(ty);
        if self.types.is_empty(ty) {
            return Text::atom("never");
        } else if self.types.is_empty(complement) {
            return Text::atom("unknown");
        }
        for (named, name) in self.types.names.clone() {
            if self.types.is_equivalent(ty, named) {
                return Text::atom(name);
            }
        }
        if self.types.kinds(complement).0.count_ones() + 2 < self.types.kinds(ty).0.count_ones() {
            return self.negation(complement);
        }
        let (list, left) = self.lists(ty);
        let mut members = self.scalars(left);
        members.extend(list);
        members.extend(self.arrays(left));
        members.extend(self.records(left));
        members.extend(self.functions(left, parameters));
        Text::join(Binding::Union, members)
    }

    fn negation(&mut self, ty: Type) -> Text {
        Text::atom(format!("Not<{}>", self.string(ty)))
    }

    /// `List<T>` or `Stream<T>` if that is exactly what `ty` has of null and the pairs, and the rest
    /// of `ty`.
    fn lists(&mut self, ty: Type) -> (Option<Text>, Type) {
        let cells = self.types.union(Type::NULL, Type::PAIR);
        let own = self.types.intersect(ty, cells);
        let element = self.types.element(own, 0);
        for (name, chains) in
            [("List", self.types.list(element)), ("Stream", self.types.stream(element))]
        {
            if !self.types.is_empty(element) && self.types.is_equivalent(own, chains) {
                let text = Text::atom(format!("{name}<{}>", self.string(element)));
                return (Some(text), self.types.minus(ty, cells));
            }
        }
        (None, ty)
    }

    fn scalars(&mut self, ty: Type) -> Vec<Text> {
        let parts = self.types.parts(ty);
        let mut constants = self.types.constants.get(parts.exceptions).to_vec();
        constants.sort_by(|a, b| match (a, b) {
            (Constant::Number(a), Constant::Number(b)) => {
                f64::from_bits(*a).total_cmp(&f64::from_bits(*b))
            }
            _ => a.cmp(b),
        });
        let mut members = Vec::new();
        for (kind, name) in [(Type::NUMBER, "number"), (Type::STRING, "string")] {
            let listed = constants.iter().filter(|constant| constant.kind() == kind);
            let listed: Vec<Text> = listed.map(|&constant| self.constant(constant)).collect();
            if parts.scalars & kind.0 == 0 {
                members.extend(listed);
            } else if listed.is_empty() {
                members.push(Text::atom(name));
            } else {
                let text = format!("{name} & Not<{}>", Text::join(Binding::Union, listed).1);
                members.push(Text(Binding::Intersection, text));
            }
        }
        let mut left = parts.scalars;
        for (kind, name) in [
            (Type::BOOLEAN, "boolean"),
            (Type::TRUE, "true"),
            (Type::FALSE, "false"),
            (Type::NULL, "null"),
            (Type::UNDEFINED, "undefined"),
        ] {
            if left & kind.0 == kind.0 {
                left &= !kind.0;
                members.push(Text::atom(name));
            }
        }
        members
    }

    fn constant(&self, constant: Constant) -> Text {
        Text::atom(match constant {
            Constant::Number(bits) => ryu_js::Buffer::new().format(f64::from_bits(bits)).to_owned(),
            Constant::String(symbol) => quoted(self.types.symbols.get(symbol.0)),
        })
    }

    fn arrays(&mut self, ty: Type) -> Vec<Text> {
        let own = self.types.intersect(ty, Type::ARRAY);
        let mut members = Vec::new();
        for sequence in self.types.alternatives(own) {
            let arrays = self.types.sequence(&sequence.prefix, sequence.rest);
            members.push((arrays, sequence));
        }
        self.drop_covered(&mut members);
        let texts = members.into_iter().map(|(arrays, sequence)| {
            let text = self.sequence(&sequence);
            let excess = self.types.minus(arrays, own);
            if self.types.is_empty(excess) {
                return text;
            }
            Text::join(Binding::Intersection, vec![text, self.negation(excess)])
        });
        texts.collect()
    }

    fn sequence(&mut self, sequence: &Sequence) -> Text {
        let mut elements: Vec<String> = sequence.prefix.iter().map(|&ty| self.string(ty)).collect();
        if sequence.rest != Type::NEVER {
            let rest = self.array(sequence.rest);
            if elements.is_empty() {
                return Text::atom(rest);
            }
            elements.push(format!("...{rest}"));
        } else if let [head, tail] = &elements[..] {
            return Text::atom(format!("Pair<{head}, {tail}>"));
        }
        Text::atom(format!("[{}]", elements.join(", ")))
    }

    pub fn array(&mut self, element: Type) -> String {
        format!("{}[]", self.text(element, &[]).at_least(Binding::Atom))
    }

    fn records(&mut self, ty: Type) -> Vec<Text> {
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

    fn record(&mut self, ty: Type, names: &[Symbol], row: &[Type]) -> Text {
        for (named, name) in self.types.names.clone() {
            if self.types.is_equivalent(ty, named) {
                return Text::atom(name);
            }
        }
        let others = row[names.len()];
        let mut fields = Vec::new();
        for (&name, &column) in names.iter().zip(row) {
            if column != others && !self.types.is_subtype(UNCONSTRAINED, column) {
                let field = self.types.field_of_column(name, column);
                let name = String::from_utf16_lossy(self.types.symbols.get(name.0));
                let mark = if field.optional { "?" } else { "" };
                fields.push(format!("{name}{mark}: {}", self.string(field.ty)));
            }
        }
        Text::atom(if fields.is_empty() {
            "{}".into()
        } else {
            format!("{{ {} }}", fields.join(", "))
        })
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
