//! Figures and names as people read them.

use std::fmt::{self, Write};

use crate::Place;
use crate::statistics::{Ratio, Time};

/// Text that stays text in HTML and SVG, between tags or in a quoted attribute.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ => f.write_char(visible(character)),
        })
    }
}

/// A control character is no part of XML, and would be an order to a terminal.
pub fn visible(character: char) -> char {
    let is_layout = matches!(character, '\n' | '\t');
    if character.is_control() && !is_layout { char::REPLACEMENT_CHARACTER } else { character }
}

/// `1,234,567`.
pub fn exactly(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", exactly(count / 1000), count % 1000),
    }
}

/// `1.23M`.
pub fn roughly(count: u64) -> String {
    let scales = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    match scales.into_iter().find(|(scale, _)| count as f64 >= *scale) {
        Some((scale, suffix)) => three_digits(count as f64 / scale) + suffix,
        None => count.to_string(),
    }
}

/// `12.3 ms`.
pub fn duration(seconds: f64) -> String {
    let scales = [(1.0, "s"), (1e-3, "ms")];
    let (scale, unit) = scales.into_iter().find(|one| seconds >= one.0).unwrap_or((1e-6, "µs"));
    format!("{} {unit}", three_digits(seconds / scale))
}

pub fn interval(time: Time) -> String {
    time.0.interval().map(duration).join(" to ")
}

/// `1.03× (noise)`.
pub fn ratio(ratio: Ratio) -> String {
    format!("{:.2}×{}", ratio.0.value, if ratio.is_within_noise() { " (noise)" } else { "" })
}

/// Rounded down, so that 100% means all.
pub fn percent(share: f64) -> String {
    format!("{}%", (share * 100.0 + 1e-9).floor())
}

/// `1 unit`, `2 units`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A line and a column, after the name of the file unless that is the program's entry.
pub fn place(Place { file, line, column, .. }: &Place, entry: &str) -> String {
    if file == entry { format!("{line}:{column}") } else { format!("{file}:{line}:{column}") }
}

fn three_digits(value: f64) -> String {
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}")
}
