//! A [`Report`](crate::Report) as text, CSV, a web page or a plot, and a study as data for `gtp-plot`.
//!
//! The terminal and the page show the same sections. Whatever comes from a program or a file's name
//! is escaped where it enters markup or a cell.

mod canvas;
mod charts;
pub mod growth;
pub mod gtp;
mod lattice;
mod listing;
mod modes;
mod page;
mod roots;
mod sections;
mod spreadsheet;
mod table;
mod text;
mod words;

pub use charts::svg;
pub use page::html;
pub use spreadsheet::{csv, inert_cell};
pub use text::{columns, text};
pub use words::{exactly, visible};
