//! Values as a trace shows them: short, with lists as `list(1, 2)` and functions by their names.

use castoff_runtime::{Datum, Kind};

use crate::execute::Surroundings;

/// Once a value has taken so many characters, the rest of each list and array is `...`. Every
/// level writes something, so this also bounds the recursion, on circular data too.
const ROOM: usize = 40;
/// How many pairs are followed to see whether a chain ends in `null`.
const LONGEST_FOLLOWED: usize = 100_000;

/// Appends a value to the text.
pub fn write(text: &mut String, value: Datum<'_>, run: &Surroundings<'_, '_>) {
    let mut sequence = |open, items: &mut dyn Iterator<Item = Datum<'_>>, close| {
        text.push_str(open);
        for (index, item) in items.enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            if text.chars().count() > ROOM {
                text.push_str("...");
                break;
            }
            write(text, item, run);
        }
        text.push_str(close);
    };
    match (value.items(), run.name_of(value)) {
        (Some(_), _) if is_list(value) => {
            sequence("list(", &mut chain(value).filter_map(|pair| Some(parts(pair)?[0])), ")");
        }
        (Some(items), _) => sequence("[", &mut items.iter(), "]"),
        (None, Some(name)) => text.push_str(name),
        (None, None) => text.push_str(&value.describe(run)),
    }
}

fn parts(pair: Datum<'_>) -> Option<[Datum<'_>; 2]> {
    pair.items().filter(|items| items.count() == 2).map(|_| pair.parts())
}

/// A value, its tail, the tail of that, and so on.
fn chain(value: Datum<'_>) -> impl Iterator<Item = Datum<'_>> {
    std::iter::successors(Some(value), |&pair| Some(parts(pair)?[1]))
}

fn is_list(value: Datum<'_>) -> bool {
    chain(value).take(LONGEST_FOLLOWED).any(|rest| rest.kind() == Kind::Null)
}
