//! Short descriptions of values, for error messages. They outlive the heap.

use crate::array::Indexable;
use crate::value::{Kind, Value};
use crate::{Arity, Descriptor, Host, print, record, string};

/// How many characters of a value a message shows.
const LONGEST: usize = 60;

/// A value, as an error message needs it.
#[derive(Clone, Debug, PartialEq)]
pub struct Described {
    /// What it is. Any array of two is a pair here, and a pair that has grown is an array.
    pub kind: Kind,
    /// The start of how it prints, on one line.
    pub text: String,
    /// If it is a function, the host's name for it and the arguments that it takes.
    pub function: Option<(u32, Arity)>,
}

impl Described {
    pub(crate) fn new(host: &dyn Host, value: Value) -> Self {
        let kind = match value.kind() {
            Kind::Pair | Kind::Array if Indexable::pair(value).is_some() => Kind::Pair,
            Kind::Pair => Kind::Array,
            kind => kind,
        };
        let descriptor = (kind == Kind::Function).then(|| Descriptor::of(value));
        let function = descriptor.map(|descriptor| (descriptor.function, descriptor.accepts()));
        Self { kind, text: clipped(host, value), function }
    }
}

/// The start of how `value` prints, on one line.
pub(crate) fn clipped(host: &dyn Host, value: Value) -> String {
    let mut text = String::new();
    write(&mut text, host, value);
    if let Some((cut, _)) = text.char_indices().nth(LONGEST) {
        text.replace_range(cut.., "...");
    }
    text
}

/// Every level writes something and none starts once the text is long, which bounds the recursion.
fn write(text: &mut String, host: &dyn Host, value: Value) {
    let is_long = |text: &str| text.chars().count() > LONGEST;
    let mut sequence = |[open, close]: [char; 2], items: &mut dyn Iterator<Item = (_, Value)>| {
        text.push(open);
        for (index, (key, item)) in items.enumerate() {
            if is_long(text) {
                break;
            }
            text.push_str(if index > 0 { ", " } else { "" });
            if let Some(key) = key {
                write(text, host, key);
                text.push_str(": ");
            }
            write(text, host, item);
        }
        text.push(close);
    };
    match value.kind() {
        Kind::Pair | Kind::Array => {
            sequence(['[', ']'], &mut Indexable::of(value).elements().map(|item| (None, item)));
        }
        Kind::Record if !print::opaque::is_opaque(value) => {
            let mut fields = record::fields(value).iter().map(|&[key, item]| (Some(key), item));
            sequence(['{', '}'], &mut fields);
        }
        Kind::String => print::quote(text, string::characters(value).take(LONGEST)),
        Kind::Function => {
            let source = print::function_text(host, value);
            text.push_str(&source.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" "));
        }
        _ => print::write_leaf(text, host, value),
    }
}
