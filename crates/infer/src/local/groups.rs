//! The functions that have to be typed together because they mention each other.
//!
//! These are the strongly connected components of the graph of mentions, by Tarjan's algorithm. A
//! mention never leads into an inner scope, so the members of a group are declared in one block.

use castoff_core::{FunctionId, Program};
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::survey::Survey;

/// A group. It mentions only groups with smaller ids, and itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GroupId(u32);
entity_impl!(GroupId, "group");

/// Functions that all lead to each other.
pub struct Group {
    pub members: Vec<FunctionId>,
    /// Whether a member mentions a member.
    pub recursive: bool,
}

/// The groups, and the group of each function.
pub fn find(
    program: &Program,
    survey: &Survey,
) -> (PrimaryMap<GroupId, Group>, SecondaryMap<FunctionId, Option<GroupId>>) {
    let (groups, group_of, position, stack) = Default::default();
    let mut search = Search { survey, groups, group_of, position, stack };
    for function in program.functions.keys() {
        search.visit(function);
    }
    (search.groups, search.group_of)
}

struct Search<'s> {
    survey: &'s Survey,
    groups: PrimaryMap<GroupId, Group>,
    group_of: SecondaryMap<FunctionId, Option<GroupId>>,
    position: SecondaryMap<FunctionId, Option<usize>>,
    stack: Vec<FunctionId>,
}

impl Search<'_> {
    /// The lowest position on the stack that `function` leads to, unless its group is complete.
    fn visit(&mut self, function: FunctionId) -> Option<usize> {
        if let Some(position) = self.position[function] {
            return self.group_of[function].is_none().then_some(position);
        }
        let position = self.stack.len();
        self.position[function] = Some(position);
        self.stack.push(function);

        let survey = self.survey;
        let mentioned =
            survey.functions[function].free.iter().filter_map(|&name| survey.named[name]);
        let lowest = mentioned.filter_map(|other| self.visit(other)).min();
        if lowest.is_some_and(|lowest| lowest < position) {
            return lowest;
        }
        let members = self.stack.split_off(position);
        members.iter().for_each(|&member| self.group_of[member] = Some(self.groups.next_key()));
        self.groups.push(Group { members, recursive: lowest.is_some() });
        None
    }
}
