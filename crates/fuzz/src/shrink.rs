//! Making a failing input small, by greedy steps that each keep it failing.
//!
//! Every step shortens the input, so shrinking ends. A step may break a program, as by deleting a
//! declaration that is in use; it then fails in another way, and the step is undone.

use crate::Generated;
use crate::tree::{Node, Sort, annotation, block, statement, text};

/// How far below a node to look for a part that can take its place.
const REACH: usize = 3;

impl Generated {
    /// A program for which `fails` holds, and no longer does after any one step of shrinking.
    pub fn shrink(mut self, mut fails: impl FnMut(&Self) -> bool) -> Self {
        loop {
            let size = self.body.size();
            self.shrink_at(&mut Vec::new(), &mut fails);
            if self.body.size() == size {
                return self;
            }
        }
    }

    fn shrink_at(&mut self, path: &mut Vec<usize>, fails: &mut impl FnMut(&Self) -> bool) {
        while self.replace_at(path, fails) {}
        // Uses come after declarations, so they must go first.
        for child in (0..self.node_at(path).children.len()).rev() {
            path.push(child);
            self.shrink_at(path, fails);
            path.pop();
        }
    }

    fn replace_at(&mut self, path: &[usize], fails: &mut impl FnMut(&Self) -> bool) -> bool {
        let original = self.node_at(path).clone();
        for smaller in replacements(&original) {
            *self.node_at(path) = smaller;
            if fails(self) {
                return true;
            }
        }
        *self.node_at(path) = original;
        false
    }

    fn node_at(&mut self, path: &[usize]) -> &mut Node {
        path.iter().fold(&mut self.body, |node, &child| &mut node.children[child])
    }
}

/// What is smaller than `node` and can stand in its place, the smallest first.
fn replacements(node: &Node) -> Vec<Node> {
    let mut found = match node.sort {
        Sort::Block => Vec::new(),
        Sort::Annotation => vec![annotation("")],
        Sort::Expression => {
            let constants = ["0", "1", "\"\"", "true", "false", "null"].map(text);
            constants.into_iter().chain(parts(node, Sort::Expression, REACH)).collect()
        }
        Sort::Statement => {
            let evaluate = |part| statement("#;", [part]);
            let expressions = parts(node, Sort::Expression, REACH).into_iter().map(evaluate);
            expressions.chain(parts(node, Sort::Block, REACH)).chain([block([])]).collect()
        }
    };
    found.retain(|replacement| replacement.size() < node.size());
    found.sort_by_key(Node::size);
    found
}

fn parts(node: &Node, sort: Sort, reach: usize) -> Vec<Node> {
    let mut found = Vec::new();
    for child in node.children.iter().filter(|_| reach > 0) {
        if child.sort == sort {
            found.push(child.clone());
        }
        found.extend(parts(child, sort, reach - 1));
    }
    found
}

/// A subsequence of `bytes` for which `fails` holds, found by deleting ever shorter runs.
pub fn shrink_bytes(mut bytes: Vec<u8>, mut fails: impl FnMut(&[u8]) -> bool) -> Vec<u8> {
    let mut run = bytes.len().next_power_of_two();
    while run > 0 {
        let mut start = 0;
        while start < bytes.len() {
            let shorter = [&bytes[..start], &bytes[bytes.len().min(start + run)..]].concat();
            if fails(&shorter) {
                bytes = shorter;
            } else {
                start += run.div_ceil(2);
            }
        }
        run /= 2;
    }
    bytes
}
