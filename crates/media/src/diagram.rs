//! Box-and-pointer diagrams, as SVG.
//!
//! As in the textbook, tails run to the right and heads hang below. Each pair or array is drawn
//! once, where it is first met. Any further pointer to it, which is sharing or a cycle, is a curve.

use std::fmt::Write;

use castoff_runtime::{Datum, Items, Kind};
use rustc_hash::FxHashMap;

/// No more cells than this are drawn. The rest are `…`.
const MOST_CELLS: usize = 2000;
const LONGEST_TEXT: usize = 24;

/// Sizes in pixels.
const CELL: usize = 30;
const GAP: usize = 30;
const ROW: usize = 70;
const CHARACTER: usize = 8;
const MARGIN: usize = 50;

enum Cell {
    Null,
    Text(String),
    Pointer { to: usize, is_first: bool },
}

impl Cell {
    fn width(&self) -> usize {
        let Self::Text(text) = self else { return CELL };
        let columns: usize = text.chars().map(|c| if c < '\u{1100}' { 1 } else { 2 }).sum();
        (columns * CHARACTER + 12).max(CELL)
    }
}

/// A pair or an array, and the place of its top left corner.
#[derive(Default)]
struct Boxes {
    cells: Vec<Cell>,
    x: usize,
    y: usize,
}

impl Boxes {
    fn width(&self) -> usize {
        self.cells.iter().map(Cell::width).sum::<usize>().max(CELL / 3)
    }

    /// Whether the cell at `index` is a pair's tail.
    fn is_tail(&self, index: usize) -> bool {
        self.cells.len() == 2 && index == 1
    }
}

struct Diagram<'a, 'd> {
    all: Vec<Boxes>,
    known: FxHashMap<Items<'a>, usize>,
    cells_left: usize,
    describe: &'d dyn Fn(Datum<'a>) -> String,
}

/// The diagram of a value. `describe` gives the text of what is no pair or array.
pub fn svg<'a>(value: Datum<'a>, describe: &dyn Fn(Datum<'a>) -> String) -> String {
    let (all, known) = Default::default();
    let mut diagram = Diagram { all, known, cells_left: MOST_CELLS, describe };
    let (mut shapes, root) = (String::new(), diagram.cell(value));
    let right = match root {
        Cell::Pointer { to, .. } => {
            arrow(&mut shapes, [MARGIN - GAP, MARGIN + CELL / 2], [MARGIN, MARGIN + CELL / 2]);
            diagram.lay_out(to, MARGIN, MARGIN)
        }
        _ => {
            let text = Cell::Text(describe(value));
            diagram.draw_cell(&mut shapes, &text, [MARGIN, MARGIN], false);
            MARGIN + text.width()
        }
    };
    diagram.all.iter().for_each(|boxes| diagram.draw(&mut shapes, boxes));
    let bottom = diagram.all.iter().map(|boxes| boxes.y).max().unwrap_or(MARGIN) + CELL;
    let (width, height) = (right + MARGIN, bottom + MARGIN);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<style>
svg {{ background: white }}
rect, path {{ fill: none; stroke: #222; stroke-width: 1.5 }}
text {{ font: 13px monospace; text-anchor: middle; white-space: pre }}
.pointer {{ marker-end: url(#tip) }}
.again {{ stroke: #1565c0 }}
</style>
<marker id="tip" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">
<polygon points="0,0 8,4 0,8" fill="#222"/>
</marker>
{shapes}</svg>
"##
    )
}

impl<'a> Diagram<'a, '_> {
    /// The cell that holds `value`. If that is new, so is all that it leads to.
    fn cell(&mut self, value: Datum<'a>) -> Cell {
        // A list claims all its pairs before any element can, and so stays on one line.
        let (mut spine, mut rest) = (Vec::new(), value.items());
        while let Some(items) =
            rest.filter(|items| self.cells_left > 0 && !self.known.contains_key(items))
        {
            let shown = items.count().min(self.cells_left.max(3));
            self.cells_left = self.cells_left.saturating_sub(shown.max(1));
            self.known.insert(items, self.all.len());
            spine.push((self.all.len(), items, shown));
            self.all.push(Boxes::default());
            rest = items.get(1).items().filter(|_| items.count() == 2);
        }
        let Some(&(first, ..)) = spine.first() else { return self.leaf(value) };
        for (place, &(id, items, shown)) in spine.iter().enumerate() {
            let cells = (0..shown).map(|index| match spine.get(place + 1) {
                Some(&(next, ..)) if index == 1 => Cell::Pointer { to: next, is_first: true },
                _ => self.cell(items.get(index)),
            });
            self.all[id].cells = cells.collect();
            if shown < items.count() {
                self.all[id].cells.push(Cell::Text("…".to_owned()));
            }
        }
        Cell::Pointer { to: first, is_first: true }
    }

    /// The cell for a value that needs no new boxes, or for which there is no room.
    fn leaf(&self, value: Datum<'a>) -> Cell {
        match value.items().map(|items| self.known.get(&items)) {
            Some(Some(&to)) => Cell::Pointer { to, is_first: false },
            Some(None) => Cell::Text("…".to_owned()),
            None if value.kind() == Kind::Null => Cell::Null,
            None => {
                let mut text = (self.describe)(value);
                if let Some((cut, _)) = text.char_indices().nth(LONGEST_TEXT) {
                    text.replace_range(cut.., "…");
                }
                Cell::Text(text)
            }
        }
    }

    /// Places some boxes and all that they are the first to point at. Returns the right edge.
    fn lay_out(&mut self, id: usize, x: usize, y: usize) -> usize {
        (self.all[id].x, self.all[id].y) = (x, y);
        let (mut right, mut free, mut cell_x) = (x + self.all[id].width(), x, x);
        for index in 0..self.all[id].cells.len() {
            if let Cell::Pointer { to, is_first: true } = self.all[id].cells[index] {
                let edge = if self.all[id].is_tail(index) {
                    self.lay_out(to, right + GAP, y)
                } else {
                    self.lay_out(to, free.max(cell_x), y + ROW)
                };
                (right, free) = (right.max(edge), edge + GAP);
            }
            cell_x += self.all[id].cells[index].width();
        }
        right
    }

    fn draw(&self, shapes: &mut String, boxes: &Boxes) {
        let Boxes { mut x, y, .. } = *boxes;
        _ = writeln!(
            shapes,
            r#"<rect x="{x}" y="{y}" width="{}" height="{CELL}"/>"#,
            boxes.width()
        );
        for (index, cell) in boxes.cells.iter().enumerate() {
            if index > 0 {
                _ = writeln!(shapes, r#"<path d="M{x} {y}v{CELL}"/>"#);
            }
            self.draw_cell(shapes, cell, [x, y], boxes.is_tail(index));
            x += cell.width();
        }
    }

    fn draw_cell(&self, shapes: &mut String, cell: &Cell, [left, top]: [usize; 2], is_tail: bool) {
        let [x, y] = [left + cell.width() / 2, top + CELL / 2];
        match *cell {
            Cell::Null => {
                _ = writeln!(shapes, r#"<path d="M{left} {}l{CELL} -{CELL}"/>"#, top + CELL)
            }
            Cell::Text(ref text) => {
                _ = writeln!(shapes, r#"<text x="{x}" y="{}">{}</text>"#, y + 4, escape(text));
            }
            Cell::Pointer { to, is_first } => {
                _ = writeln!(shapes, r#"<circle cx="{x}" cy="{y}" r="3"/>"#);
                let target = &self.all[to];
                match (is_first, is_tail) {
                    (true, true) => arrow(shapes, [x, y], [target.x, y]),
                    (true, false) => {
                        let middle = target.x + target.width().min(CELL) / 2;
                        arrow(shapes, [x, y], [middle, target.y]);
                    }
                    (false, _) => detour(shapes, [x, y], target),
                }
            }
        }
    }
}

fn arrow(shapes: &mut String, [x, y]: [usize; 2], [to_x, to_y]: [usize; 2]) {
    _ = writeln!(shapes, r#"<path class="pointer" d="M{x} {y}L{to_x} {to_y}"/>"#);
}

/// A pointer to boxes that have their place already. It keeps to the gaps between the rows.
fn detour(shapes: &mut String, [x, y]: [usize; 2], target: &Boxes) {
    const BEND: usize = 32;
    let to_x = target.x + target.width().min(CELL) * 3 / 4;
    let (to_y, approach) = if target.y > y {
        (target.y, target.y - BEND)
    } else {
        (target.y + CELL, target.y + CELL + BEND)
    };
    let leave = if target.y + CELL < y { y - CELL / 2 - BEND } else { y + CELL / 2 + BEND };
    // A cell that points at its own boxes needs a loop that can be seen.
    let aside = if x.abs_diff(to_x) < CELL / 2 && y.abs_diff(to_y) <= CELL { x - CELL } else { x };
    let path = format!("M{x} {y}C{aside} {leave} {to_x} {approach} {to_x} {to_y}");
    _ = writeln!(shapes, r#"<path class="pointer again" d="{path}"/>"#);
}

/// Text that stays text in HTML or XML, in an element or in a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '<' | '>' | '&' | '"' | '\'' => _ = write!(escaped, "&#{};", u32::from(character)),
            '\n' | '\t' => escaped.push(character),
            // XML has no way to write these.
            ..' ' | '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
