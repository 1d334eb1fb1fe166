//! Records, and data that leads back to itself.

use super::types::Type;
use super::{Generator, Helper, Role};
use crate::tree::{Node, expression, text};

/// Ways to tie the two elements in the holes into a ring.
const RINGS: &[&str] = &[
    "ring(#, #)",
    "ring(#, #)",
    "pair(#, ring(#, #))",
    "(p => second(set_tail(p, p), p))(pair(#, null))",
    "(a => a[1] = a)([#, 0])",
];

/// Ways to put a value inside itself, other than along its tails.
const KNOTS: &[&str] = &[
    "(p => second(set_head(p, p), p))(pair(0, #a))",
    "(a => a[2] = a)([#a, #n])",
    "(a => a[0] = pair(#n, a))([0, 0, 0])",
];

impl Generator {
    /// A record type, or a union of two that a tag tells apart.
    pub(super) fn record_type(&mut self, depth: u32) -> Type {
        let [first, second] = ["one", "two"].map(|tag| {
            let (a, b) = (self.nested_type(depth), self.nested_type(0));
            Box::new(Type::Record(tag, Box::new(a), Box::new(b)))
        });
        if self.style.unions && self.chance(40) { Type::Either(first, second) } else { *first }
    }

    /// A record with this tag and these values, which may take a long way to get its fields.
    pub(super) fn record(&mut self, tag: &str, fields: [Node; 2]) -> Node {
        let template = self.pick(&[
            "({ tag: \"@\", a: #, b: # })",
            "({ tag: \"@\", a: #, b: # })",
            "({ a: #, c: 0, b: #, tag: \"@\" })",
            "({ ...{ tag: 0, a: #, b: \"old\" }, b: #, tag: \"@\" })",
            "({ ...{ a: #, b: #, c: 1 }, delete c, tag: \"@\" })",
        ]);
        expression(template.replace('@', tag), fields)
    }

    /// A copy of a record with one field changed.
    pub(super) fn updated(&mut self, ty: &Type, a: &Type, b: &Type) -> Node {
        let (name, field) = self.pick(&[("a", a), ("b", b)]);
        expression(format!("({{ ...#, {name}: # }})"), [self.atom(ty), self.expression(field)])
    }

    pub(super) fn ring(&mut self, element: &Type) -> Node {
        let template = self.pick(RINGS);
        let _ = [Helper::Ring, Helper::Second].map(|helper| self.helper(helper));
        let elements = template.matches('#').map(|_| self.expression(element));
        expression(template, elements.collect::<Vec<_>>())
    }

    pub(super) fn knot(&mut self) -> Node {
        let form = self.pick(KNOTS);
        self.helper(Helper::Second);
        self.form(form, &Type::Any)
    }

    /// Brings the first two cells of a ring into scope. Whichever ring is stored in a tail, every
    /// ring stays one.
    pub(super) fn bind_cells(&mut self, ring: &str, ty: &Type, element: &Type) {
        for cell in [ring.to_owned(), format!("tail({ring})")] {
            self.bind(
                &format!("head({cell})"),
                element,
                Role::Cell(format!("set_head({cell}, #)")),
            );
            self.bind_whole(
                &format!("tail({cell})"),
                ty,
                Role::Cell(format!("set_tail({cell}, #)")),
            );
        }
    }

    /// An element of some ring in scope, from further round than the ring is long.
    pub(super) fn far_element(&mut self, element: &Type) -> Option<Node> {
        let ty = Type::Ring(Box::new(element.clone()));
        let ring = self.place(|place| place.ty == ty)?;
        Some(expression(format!("list_ref(#, {})", self.count()), [text(ring.text)]))
    }
}
