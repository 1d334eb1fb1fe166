//! A panel of SVG with two linear axes. Callers draw in the units of their data.
//!
//! Styles are attributes, so a panel looks the same in a page and in a file of its own.

use std::fmt::Write;

use super::words::Escaped;

pub const WIDTH: usize = 480;
pub const HEIGHT: usize = 300;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH as f64 - 24.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = HEIGHT as f64 - 46.0;

pub const INK: &str = "#1f2933";
pub const BLUE: &str = "#2563a8";
pub const PALE: &str = "#a9c7e8";
pub const ORANGE: &str = "#d9730d";
pub const GREY: &str = "#8793a0";
const GRID: &str = "#e4e7eb";

/// An x and a y.
pub type At = (f64, f64);

/// A range, and the places in it that have a label.
pub struct Axis {
    pub low: f64,
    pub high: f64,
    ticks: Vec<(f64, String)>,
    ruled: bool,
}

impl Axis {
    /// A range that covers `low` to `high` in a few round steps, none less than `finest`.
    pub fn covering(low: f64, high: f64, finest: f64, label: impl Fn(f64) -> String) -> Self {
        let rough = ((high - low) / 5.0).max(finest);
        let power = 10f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
        let step = steps.find(|step| step * 1.001 >= rough).unwrap_or(10.0 * power);
        let first = (low / step + 1e-9).floor();
        let count = (high / step - 1e-9 - first).ceil().clamp(1.0, 8.0) as u32;
        let places = (0..=count).map(|tick| (first + f64::from(tick)) * step);
        let ticks = places.map(|place| (place, label(place))).collect();
        Self { low: first * step, high: (first + f64::from(count)) * step, ticks, ruled: true }
    }

    /// A row for each name, from the top down, with its middle at its index.
    pub fn rows<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let ticks: Vec<_> = (0..).map(f64::from).zip(names.map(str::to_owned)).collect();
        Self { low: ticks.len() as f64 - 0.5, high: -0.5, ticks, ruled: false }
    }

    fn scale(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (to - from) * ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

pub struct Canvas {
    pub x: Axis,
    pub y: Axis,
    svg: String,
}

impl Canvas {
    pub fn new(title: &str, (x, x_name): (Axis, &str), (y, y_name): (Axis, &str)) -> Self {
        let mut svg = text((12.0, 22.0), r#"font-size="14" font-weight="600""#, title);
        for (place, label) in &x.ticks {
            let at = x.scale(*place, LEFT, RIGHT);
            _ = write!(svg, r#"<path d="M{at:.1} {TOP}V{BOTTOM}" stroke="{GRID}"/>"#);
            svg += &text((at, BOTTOM + 16.0), r#"text-anchor="middle""#, label);
        }
        for (place, label) in &y.ticks {
            let at = y.scale(*place, BOTTOM, TOP);
            if y.ruled {
                _ = write!(svg, r#"<path d="M{LEFT} {at:.1}H{RIGHT}" stroke="{GRID}"/>"#);
            }
            svg += &text((LEFT - 8.0, at + 4.0), r#"text-anchor="end""#, label);
        }
        svg += &text(((LEFT + RIGHT) / 2.0, BOTTOM + 35.0), r#"text-anchor="middle""#, x_name);
        let upright = r#"text-anchor="middle" transform="rotate(-90)""#;
        svg += &text((-(TOP + BOTTOM) / 2.0, 24.0), upright, y_name);
        Self { x, y, svg }
    }

    fn place(&self, (x, y): At) -> At {
        (self.x.scale(x, LEFT, RIGHT), self.y.scale(y, BOTTOM, TOP))
    }

    /// A box between two corners, with a note to show on hover.
    pub fn bar(&mut self, from: At, to: At, colour: &str, note: &str) {
        let ((left, top), (right, bottom)) = (self.place(from), self.place(to));
        let outline = format!("M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z");
        let note = Escaped(note);
        _ = write!(self.svg, r#"<path d="{outline}" fill="{colour}"><title>{note}</title></path>"#);
    }

    pub fn dot(&mut self, at: At, colour: &str, note: &str) {
        self.circle(at, &format!(r#"r="3" fill="{colour}" fill-opacity="0.6""#), note);
    }

    pub fn ring(&mut self, at: At, colour: &str, note: &str) {
        self.circle(
            at,
            &format!(r#"r="4" fill-opacity="0" stroke="{colour}" stroke-width="1.5""#),
            note,
        );
    }

    fn circle(&mut self, at: At, style: &str, note: &str) {
        let ((x, y), note) = (self.place(at), Escaped(note));
        let shape = format!(r#"cx="{x:.1}" cy="{y:.1}" {style}"#);
        _ = write!(self.svg, "<circle {shape}><title>{note}</title></circle>");
    }

    pub fn line(&mut self, through: impl IntoIterator<Item = At>, colour: &str, width: f64) {
        let places = through.into_iter().map(|at| self.place(at));
        let points: String = places.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
        _ = write!(self.svg, r#"<polyline points="{points}" {style}/>"#);
    }

    /// Writes just to the right of a place.
    pub fn label(&mut self, at: At, label: &str) {
        let (x, y) = self.place(at);
        self.svg += &text((x + 5.0, y + 4.0), "", label);
    }

    pub fn legend(&mut self, entries: &[(&str, &str)]) {
        for (index, (colour, name)) in (0..).zip(entries) {
            let x = LEFT + 128.0 * f64::from(index);
            _ = write!(self.svg, r#"<path d="M{x} 33h10v10h-10z" fill="{colour}"/>"#);
            self.svg += &text((x + 15.0, 42.0), "", name);
        }
    }

    /// The shapes, to go inside an `svg` element.
    pub fn finish(self) -> String {
        let style = format!(r#"font-family="system-ui, sans-serif" font-size="12" fill="{INK}""#);
        format!("<g {style}>{}</g>", self.svg)
    }
}

fn text((x, y): At, attributes: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, Escaped(text))
}
