//! Pictures of thin lines and dots, each with a depth.

use castoff_runtime::{Cause, Request};

use crate::canvas::{Canvas, Place, SIZE, outline};
use crate::picture::{Picture, Rgb};

/// A line whose colour or depth varies is cut into pieces of about this many pixels.
const PIECE: f64 = 2.0;

/// A place in pixels, a depth, and red, green and blue from 0 to 255.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub place: Place,
    pub depth: f64,
    pub colour: [f64; 3],
}

/// What lies a share of the way from one to the other.
pub fn mix<const N: usize>(from: [f64; N], to: [f64; N], share: f64) -> [f64; N] {
    std::array::from_fn(|index| from[index] + (to[index] - from[index]) * share)
}

impl Vertex {
    pub fn flat(place: Place, grey: u8) -> Self {
        Self { place, depth: 0.0, colour: [grey.into(); 3] }
    }

    fn towards(self, other: Self, share: f64) -> Self {
        let [depth] = mix([self.depth], [other.depth], share);
        let colour = mix(self.colour, other.colour, share);
        Self { place: mix(self.place, other.place, share), depth, colour }
    }
}

/// A rectangle of one colour and depth, which reaches `radius` beyond its two ends and to each side.
struct Mark {
    ends: [[f32; 2]; 2],
    radius: f32,
    depth: f32,
    colour: Rgb,
}

/// Nearer marks hide farther ones, and at equal depth later ones hide earlier.
pub struct Sketch {
    marks: Vec<Mark>,
    most_pieces: usize,
}

impl Sketch {
    /// A sketch that will have about this many lines. If they are very many, each is cut coarsely.
    pub fn new(lines: usize) -> Self {
        Self { marks: Vec::new(), most_pieces: ((1 << 20) / lines.max(1)).max(1) }
    }

    fn mark(&mut self, ends: [Place; 2], radius: f32, like: Vertex) {
        let (ends, depth) = (ends.map(|end| end.map(|v| v as f32)), like.depth as f32);
        let colour = like.colour.map(|part| (part + 0.5) as u8);
        self.marks.push(Mark { ends, radius, depth, colour });
    }

    /// Adds a square of 2 × 2 pixels.
    pub fn dot(&mut self, at: Vertex) {
        if at.place.iter().all(|v| v.abs() < 2.0 * SIZE as f64) {
            self.mark([at.place; 2], 1.0, at);
        }
    }

    /// Adds a line that is 1 pixel wide.
    pub fn line(&mut self, from: Vertex, to: Vertex) {
        let Some([enters, leaves]) = visible_part(from.place, to.place) else { return };
        let (from, to) = (from.towards(to, enters), from.towards(to, leaves));
        let length = (to.place[0] - from.place[0]).hypot(to.place[1] - from.place[1]);
        let is_even = from.colour == to.colour && from.depth == to.depth;
        let pieces =
            if is_even { 1 } else { ((length / PIECE) as usize).clamp(1, self.most_pieces) };
        for piece in 0..pieces {
            let at = |part: f64| from.towards(to, (piece as f64 + part) / pieces as f64);
            self.mark([at(0.0).place, at(1.0).place], 0.5, at(0.5));
        }
    }

    pub fn picture(mut self, request: &Request<'_>) -> Result<Picture, Cause> {
        self.marks.reverse();
        self.marks.sort_by(|one, other| one.depth.total_cmp(&other.depth));
        let mut canvas = Canvas::new();
        for batch in self.marks.chunks(4096) {
            request.poll()?;
            for mark in batch {
                canvas.fill(outline(mark.corners()), &|_| Some(mark.colour));
            }
        }
        Ok(canvas.picture())
    }
}

impl Mark {
    fn corners(&self) -> [Place; 4] {
        let ([from, to], radius) =
            (self.ends.map(|end| end.map(f64::from)), f64::from(self.radius));
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        let length = (dx * dx + dy * dy).sqrt();
        let [u, v] =
            if length > 0.0 { [dx, dy].map(|d| d * radius / length) } else { [radius, 0.0] };
        [
            [from[0] - u - v, from[1] - v + u],
            [to[0] + u - v, to[1] + v + u],
            [to[0] + u + v, to[1] + v - u],
            [from[0] - u + v, from[1] - v - u],
        ]
    }
}

/// The shares of a line between which it is in the picture, by Liang and Barsky's method.
fn visible_part(from: Place, to: Place) -> Option<[f64; 2]> {
    let (least, most) = (-1.0, SIZE as f64 + 1.0);
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (start, end) in from.into_iter().zip(to) {
        let run = end - start;
        if !run.is_finite() || start.max(end) < least || start.min(end) > most {
            return None;
        }
        if run != 0.0 {
            let (one, other) = ((least - start) / run, (most - start) / run);
            (enters, leaves) = (enters.max(one.min(other)), leaves.min(one.max(other)));
        }
    }
    (enters <= leaves).then_some([enters, leaves])
}
