//! What the parser hands to a running program.

/// The result of `parse` or `tokenize`, before it is put in the heap.
#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    /// `null`.
    Null,
    /// A boolean.
    Boolean(bool),
    /// A number.
    Number(f64),
    /// A string, in UTF-16.
    String(Vec<u16>),
    /// A list.
    List(Vec<Tree>),
}
