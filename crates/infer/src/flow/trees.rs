//! The type of what `parse` returns: a recursive union with a member for each tag.
//!
//! The aliases of Source §4 Typed describe these trees too, but casts cannot rest on them. They
//! leave out several forms, and say that a body is a block even where `parse` drops the block.

use castoff_core::{Kinds, Literal};

use super::frame::Frame;
use super::solver::Site;
use super::value::Value;

/// What follows the tag in a tree.
#[derive(Clone, Copy)]
pub enum Item {
    /// Any tree.
    Tree,
    /// A tree of the first of the [`FORMS`].
    Name,
    /// A list of trees.
    Trees,
    /// A tree, or a list of trees.
    Either,
    Plain(Kinds),
}

use Item::{Either, Name, Plain, Tree, Trees};

const STRING: Item = Plain(Kinds::STRING);

/// Each tag, with the rest of its list.
pub const FORMS: &[(&str, &[Item])] = &[
    ("name", &[STRING]),
    ("literal", &[Plain(Kinds::ADDABLE.union(Kinds::BOOLEAN).union(Kinds::NULL))]),
    ("application", &[Tree, Trees]),
    ("unary_operator_combination", &[STRING, Tree]),
    ("binary_operator_combination", &[STRING, Tree, Tree]),
    ("logical_composition", &[STRING, Tree, Tree]),
    ("conditional_expression", &[Tree, Tree, Tree]),
    ("conditional_statement", &[Tree, Tree, Tree]),
    ("lambda_expression", &[Trees, Tree]),
    ("function_declaration", &[Name, Trees, Tree]),
    ("constant_declaration", &[Name, Tree]),
    ("variable_declaration", &[Name, Tree]),
    ("assignment", &[Name, Tree]),
    ("return_statement", &[Tree]),
    ("sequence", &[Trees]),
    ("block", &[Tree]),
    ("while_loop", &[Tree, Tree]),
    ("for_loop", &[Tree, Tree, Tree, Tree]),
    ("break_statement", &[]),
    ("continue_statement", &[]),
    ("array_expression", &[Trees]),
    ("object_access", &[Tree, Tree]),
    ("object_assignment", &[Tree, Tree]),
    ("object_expression", &[Trees]),
    ("key_value_pair", &[Tree, Tree]),
    ("property", &[STRING]),
    ("rest_element", &[Name]),
    ("spread_element", &[Tree]),
    ("import_declaration", &[Trees, STRING]),
    ("export_named_declaration", &[Either]),
    ("throw_statement", &[Tree]),
    ("try_statement", &[Tree, Name, Tree]),
    ("new_expression", &[Tree, Trees]),
    ("this_expression", &[]),
];

impl Frame<'_, '_> {
    /// Every parse tree.
    pub fn parse_tree(&mut self) -> Value {
        let first_pair = |form| self.pair(Site::Tree(form, 0), Value::NEVER, Value::NEVER);
        let mut forms: Vec<Value> = (0..FORMS.len()).map(first_pair).collect();
        let (name, trees) = (forms[0], self.values().join_all(&mut forms));
        let lists = self.list(Site::TreeList, trees);
        for (form, (&tag, (_, items))) in self.solver.layout.tags.iter().zip(FORMS).enumerate() {
            let mut tail = Value::of(Kinds::NULL);
            for (index, item) in items.iter().enumerate().rev() {
                let head = match *item {
                    Tree => trees,
                    Name => name,
                    Trees => lists,
                    Either => self.values().join(trees, lists),
                    Plain(kinds) => Value::of(kinds),
                };
                tail = self.pair(Site::Tree(form, index + 1), head, tail);
            }
            let unwritten = self.solver.unwritten_string();
            let tag = tag.map_or(unwritten, |tag| self.solver.literal(Literal::String(tag)));
            self.pair(Site::Tree(form, 0), tag, tail);
        }
        trees
    }
}

#[cfg(test)]
mod tests {
    use castoff_syntax::Tree as Parsed;

    use super::*;

    /// Asserts that `parsed` is an `item`, and collects its tags.
    fn conform(parsed: &Parsed, item: Item, tags: &mut Vec<&str>) {
        match (item, parsed) {
            (Plain(kinds), Parsed::String(_)) => assert!(kinds.contains(Kinds::STRING)),
            (Plain(kinds), Parsed::Null | Parsed::Number(_) | Parsed::Boolean(_)) => {
                assert_ne!(kinds, Kinds::STRING);
            }
            (Tree | Name | Either, Parsed::List(parts))
                if let [Parsed::String(tag), rest @ ..] = &parts[..] =>
            {
                let tag = String::from_utf16_lossy(tag);
                let (tag, items) = FORMS.iter().find(|form| form.0 == tag).expect(&tag);
                assert!(rest.len() == items.len() && (!matches!(item, Name) || *tag == "name"));
                tags.push(tag);
                rest.iter().zip(*items).for_each(|(part, &item)| conform(part, item, tags));
            }
            (Trees | Either, Parsed::List(parts)) => {
                parts.iter().for_each(|it| conform(it, Tree, tags))
            }
            _ => panic!("{parsed:?} is out of place"),
        }
    }

    #[test]
    fn the_forms_are_those_that_parse_makes() {
        let text = "import { a } from 'm'; export const b = -1 + null; export { b };
            function f(x, ...y) { let z = [x && 's']; z[0] = z[1]; z = f(...y); return () => this; }
            for (let i = 0; true; i = i) { while (b) { break; } continue; }
            if (a) {} if (a ? 1 : 2) { a; a; } else { throw new a(1); }
            try { ({ k: 1, 'q': 2 }).k; } catch (e) { debugger; }";
        let mut tags = Vec::new();
        conform(
            &castoff_syntax::parse_to_tree(&Vec::from_iter(text.encode_utf16())).unwrap(),
            Tree,
            &mut tags,
        );
        assert_eq!(FORMS.iter().find(|form| !tags.contains(&form.0)).map(|form| form.0), None);
    }
}
