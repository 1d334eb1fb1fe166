//! Charts: a curve, with axes whose marks are numbered.

use crate::canvas::SIZE;
use crate::curve::{Axis, Curve, Eye};
use crate::lettering;
use crate::sketch::{Sketch, Vertex};

/// The left and top of the square that holds a flat chart, and half its side, in pixels.
const CORNER: [f64; 2] = [68.5, 36.5];
const HALF: f64 = (SIZE as f64 - 92.0) / 2.0;
const GRID_GREY: u8 = 228;
const FRAME_GREY: u8 = 150;
/// How far the cube of a solid chart is turned, in radians.
const TURN: f64 = -0.5;

pub fn sketch(curve: &Curve) -> Sketch {
    let mut sketch = Sketch::new(curve.points.len());
    let roomy = |axis: Axis| if axis.radius > 0.0 { axis } else { Axis { radius: 1.0, ..axis } };
    let axes = curve.axes().map(roomy);
    if curve.dimensions == 3 {
        solid(&mut sketch, curve, axes);
    } else {
        flat(&mut sketch, curve, axes);
    }
    sketch
}

fn flat(sketch: &mut Sketch, curve: &Curve, axes: [Axis; 3]) {
    let place = |x: f64, y: f64| [CORNER[0] + (1.0 + x) * HALF, CORNER[1] + (1.0 - y) * HALF];
    let rule = |sketch: &mut Sketch, from: [f64; 2], to: [f64; 2], grey| {
        let [from, to] = [from, to].map(|end| Vertex::flat(end.map(|v| v.floor() + 0.5), grey));
        sketch.line(from, to);
    };
    for (x, text) in marks(axes[0], 6.0) {
        let [across, bottom] = place(x, -1.0);
        rule(sketch, [across, bottom], place(x, 1.0), GRID_GREY);
        lettering::write(sketch, &text, [across, bottom + 14.0]);
    }
    for (y, text) in marks(axes[1], 6.0) {
        let [left, down] = place(-1.0, y);
        rule(sketch, [left, down], place(1.0, y), GRID_GREY);
        lettering::write(sketch, &text, [left - 8.0 - lettering::width(&text) / 2.0, down]);
    }
    for side in [-1.0, 1.0] {
        rule(sketch, place(side, -1.0), place(side, 1.0), FRAME_GREY);
        rule(sketch, place(-1.0, side), place(1.0, side), FRAME_GREY);
    }
    curve.trace(sketch, axes, |[x, y, _, colour @ ..]| Vertex {
        place: place(x, y),
        depth: 0.0,
        colour,
    });
}

fn solid(sketch: &mut Sketch, curve: &Curve, axes: [Axis; 3]) {
    let eye = Eye::at(TURN);
    curve.trace_in_cube(sketch, axes, eye);
    // Each axis is numbered beside one edge: a point on it, and the way out of the cube in pixels.
    let edges = [
        ("x", [0.0, -1.0, -1.0], [-4.0, 16.0]),
        ("y", [1.0, 0.0, -1.0], [20.0, 12.0]),
        ("z", [-1.0, -1.0, 0.0], [-24.0, 0.0]),
    ];
    for (index, (name, mut point, outward)) in edges.into_iter().enumerate() {
        let mut label = |along: f64, text: &str, steps: f64| {
            point[index] = along;
            let [x, y] = eye.project([point[0], point[1], point[2], 0.0, 0.0, 0.0]).place;
            lettering::write(sketch, text, [x + outward[0] * steps, y + outward[1] * steps]);
        };
        marks(axes[index], 4.0).iter().for_each(|(along, text)| label(*along, text, 1.0));
        label(0.0, name, 2.4);
    }
}

/// At most about `count` round numbers along an axis: where each is from -1 to 1, and its text.
fn marks(axis: Axis, count: f64) -> Vec<(f64, String)> {
    let least = 2.0 * axis.radius / count;
    let exponent = least.log10().floor();
    let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * 10_f64.powf(exponent));
    let Some(step) = steps.into_iter().find(|&step| step >= least) else { return Vec::new() };
    let first = ((axis.middle - axis.radius) / step).ceil();
    let values = (0..=count as u32).map(|index| (first + f64::from(index)) * step + 0.0);
    let text = |value: f64| match (-step.log10()).ceil().max(0.0) as usize {
        decimals if decimals <= 5 && value.abs() < 1e7 => format!("{value:.decimals$}"),
        _ => format!("{value:.1e}"),
    };
    values
        .map(|value| (axis.scale(value), text(value)))
        .filter(|mark| mark.0.abs() <= 1.0)
        .collect()
}

#[test]
fn marks_are_round_numbers() {
    let texts = |middle, radius| {
        let marks = marks(Axis { middle, radius }, 6.0);
        marks.into_iter().map(|mark| mark.1).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(texts(0.0, 1.1), "-1.0 -0.5 0.0 0.5 1.0");
    assert_eq!(texts(500.0, 550.0), "0 200 400 600 800 1000");
}
