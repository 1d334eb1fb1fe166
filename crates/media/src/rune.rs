//! Runes: placed shapes, seen by one eye or two.

use std::sync::OnceLock;

use castoff_runtime::{Cause, Request};

use crate::canvas::{Canvas, Place, SIZE, Stencil, outline, samples_between};
use crate::film::Film;
use crate::picture::{Picture, Rgb};

const HALF: f64 = SIZE as f64 / 2.0;
/// How far an eye is from the nearest depth.
const DISTANCE: f64 = 0.4;
/// How far each eye of an anaglyph is from the middle.
const ANAGLYPH_EYE: f64 = 0.03;
/// A shape with no more edges than this never needs a stencil.
const FEW_EDGES: usize = 16;
const HOLLUSION_FRAMES: usize = 50;
const HOLLUSION_FRAME_SECONDS: f64 = 0.04;

/// A primitive rune.
pub struct Shape {
    /// The edges of its triangles, each of which winds the same way, but for those that two share.
    edges: Vec<[Place; 2]>,
    /// No coordinate is further from 0 than this.
    reach: f64,
    /// What is stretched over it, in place of a colour.
    image: Option<Picture>,
    /// What it covers when it fills a canvas, once that has been needed.
    stencil: OnceLock<Stencil>,
}

impl Shape {
    /// The shape in which each six coordinates are a triangle.
    pub fn new(coordinates: &[f64]) -> Self {
        let mut edges: Vec<[Place; 2]> = Vec::new();
        for &[a, b, c] in coordinates.as_chunks::<2>().0.as_chunks().0 {
            let turns_left = (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
            for [from, to] in outline(if turns_left { [a, b, c] } else { [a, c, b] }) {
                match edges.iter().rposition(|&edge| edge == [to, from]) {
                    Some(shared) => _ = edges.swap_remove(shared),
                    None => edges.push([from, to]),
                }
            }
        }
        let reach = coordinates.iter().fold(0.0, |reach, next| next.abs().max(reach));
        Self { edges, reach, image: None, stencil: OnceLock::new() }
    }

    /// The square that shows an image.
    pub fn showing(image: Picture) -> Self {
        let square = [-1, -1, 1, -1, 1, 1, -1, -1, 1, 1, -1, 1].map(f64::from);
        Self { image: Some(image), ..Self::new(&square) }
    }
}

/// A shape in its place.
pub struct Placed {
    /// The rows of the affine map from the shape's coordinates to the picture's.
    pub map: [[f32; 3]; 2],
    pub depth: f32,
    pub shape: u32,
    pub colour: Rgb,
}

/// A rune, ready to be looked at.
pub struct Scene<'a> {
    shapes: &'a [Shape],
    /// From front to back.
    placed: Vec<Placed>,
    request: &'a Request<'a>,
}

impl<'a> Scene<'a> {
    /// At equal depth, a later shape hides an earlier. Moving the eye sideways changes all the
    /// depths along a line of sight alike, so one order serves for every view.
    pub fn new(shapes: &'a [Shape], mut placed: Vec<Placed>, request: &'a Request<'a>) -> Self {
        placed.reverse();
        if !placed.is_sorted_by_key(|one| one.depth) {
            placed.sort_by(|one, other| one.depth.total_cmp(&other.depth));
        }
        Self { shapes, placed, request }
    }

    /// The view from an eye that is this far to the right.
    pub fn view(&self, eye: f64) -> Result<Picture, Cause> {
        let (mut canvas, mut work) = (Canvas::new(), 0);
        for placed in &self.placed {
            work += paint(&mut canvas, &self.shapes[placed.shape as usize], placed, eye);
            if work > 100_000 {
                work = 0;
                self.request.poll()?;
            }
        }
        Ok(canvas.picture())
    }

    pub fn anaglyph(&self) -> Result<Picture, Cause> {
        let (left, mut both) = (self.view(-ANAGLYPH_EYE)?, self.view(ANAGLYPH_EYE)?);
        both.pixels.iter_mut().zip(left.pixels).for_each(|(pixel, left)| pixel[0] = left[0]);
        Ok(both)
    }

    /// The eye moves from one side to the other and back.
    pub fn hollusion(&self, magnitude: f64) -> Result<Film, Cause> {
        let views =
            (0..=HOLLUSION_FRAMES / 2).map(|k| self.view(magnitude * (0.08 * k as f64 - 1.0)));
        let (views, mut film) = (views.collect::<Result<Vec<_>, _>>()?, Film::default());
        for k in 0..HOLLUSION_FRAMES {
            film.push(&views[k.min(HOLLUSION_FRAMES - k)], HOLLUSION_FRAME_SECONDS);
        }
        Ok(film)
    }
}

/// An affine map from a shape's coordinates to pixels.
#[derive(Clone, Copy)]
struct Map {
    across: [f64; 3],
    down: [f64; 3],
}

impl Map {
    #[inline]
    fn apply(&self, [u, v]: Place) -> Place {
        let Self { across, down } = self;
        [across[0] * u + across[1] * v + across[2], down[0] * u + down[1] * v + down[2]]
    }

    fn inverse(&self) -> Self {
        let ([a, b, x], [c, d, y]) = (self.across, self.down);
        let k = 1.0 / (a * d - b * c);
        Self {
            across: [k * d, -k * b, k * (b * y - d * x)],
            down: [-k * c, k * a, k * (c * x - a * y)],
        }
    }
}

impl Shape {
    /// The map under which it just fits the canvas.
    fn filling(&self) -> Map {
        Map { across: [HALF / self.reach, 0.0, HALF], down: [0.0, HALF / self.reach, HALF] }
    }

    fn fill(&self, canvas: &mut Canvas, map: Map, shade: &impl Fn(Place) -> Option<Rgb>) {
        canvas.fill(self.edges.iter().map(|&[from, to]| [map.apply(from), map.apply(to)]), shade);
    }

    /// Paints it, and returns a rough measure of the work that it took.
    fn paint(&self, canvas: &mut Canvas, map: Map, shade: impl Fn(Place) -> Option<Rgb>) -> usize {
        let extent = |[u, v, _]: [f64; 3]| (u.abs() + v.abs()) * self.reach;
        let ([x, y], wide, high) = (map.apply([0.0; 2]), extent(map.across), extent(map.down));
        if !(x + y + wide + high).is_finite() {
            return 1;
        }
        let rows = samples_between(y - high, y + high);
        let samples = rows * samples_between(x - wide, x + wide);
        let is_small = wide.max(high) < HALF / 4.0;
        if samples == 0 {
            1
        } else if is_small && self.edges.len() > FEW_EDGES && samples < self.edges.len() {
            // Looking each sample up is then less work than placing each edge.
            let stencil = self.stencil.get_or_init(|| {
                let mut canvas = Canvas::new();
                self.fill(&mut canvas, self.filling(), &|_| Some([0; 3]));
                canvas.into_stencil()
            });
            let (back, filling) = (map.inverse(), self.filling());
            let inside = |place| stencil.has(filling.apply(back.apply(place)));
            canvas.region([[x - wide, y - high], [x + wide, y + high]], inside, &shade);
            1 + samples
        } else {
            self.fill(canvas, map, &shade);
            self.edges.len() + 8 * rows
        }
    }
}

/// Paints a shape as an eye sees it, and returns a rough measure of the work that it took.
fn paint(canvas: &mut Canvas, shape: &Shape, placed: &Placed, eye: f64) -> usize {
    let (at, depth) =
        (|row: usize, term: usize| f64::from(placed.map[row][term]), f64::from(placed.depth));
    let slant = (eye * eye + DISTANCE * DISTANCE).sqrt();
    let narrowing = HALF * DISTANCE / slant;
    let shift = (at(0, 2) - eye) * narrowing + HALF * eye * depth / slant;
    let map = Map {
        across: [at(0, 0) * narrowing, at(0, 1) * narrowing, HALF + shift],
        down: [-HALF * at(1, 0), -HALF * at(1, 1), HALF - HALF * at(1, 2)],
    };
    // The depth as the eye sees it, of the point that appears in a column.
    let (at_left, slope) = ((depth * slant + eye) / DISTANCE, -eye / HALF / DISTANCE);
    let seen_depth = |column: f64| at_left + slope * column;

    if let Some(image) = &shape.image {
        let back = map.inverse();
        shape.paint(canvas, map, |place| {
            let [u, v] = back.apply(place);
            let [red, green, blue, alpha] = image.at((u + 1.0) / 2.0, (1.0 - v) / 2.0);
            let thinned = faded([red, green, blue], 1.0 - f64::from(alpha) / 255.0);
            (alpha > 0).then(|| faded(thinned, seen_depth(place[0])))
        })
    } else if eye == 0.0 {
        let colour = Some(faded(placed.colour, depth));
        shape.paint(canvas, map, |_| colour)
    } else {
        shape.paint(canvas, map, |[column, _]| Some(faded(placed.colour, seen_depth(column))))
    }
}

/// A colour that has gone this share of the way to white.
#[inline]
fn faded(colour: Rgb, share: f64) -> Rgb {
    let fade = |part: u8| (f64::from(part) + share * f64::from(255 - part) + 0.5) as u8;
    [fade(colour[0]), fade(colour[1]), fade(colour[2])]
}

#[test]
fn a_stencil_covers_what_the_edges_enclose() {
    // A fan round a corner, which is the same under no flip or turn.
    let rim = |step: u32| (f64::from(step) / 500.0).sin_cos();
    let fan = (0..1000)
        .flat_map(|step| [0.3, 0.0, rim(step).0, rim(step).1, rim(step + 1).0, rim(step + 1).1]);
    let shape = Shape::new(&fan.collect::<Vec<_>>());
    let map = Map { across: [2.0, -1.0, 20.2], down: [1.5, 2.0, 9.1] };
    let (mut looked_up, mut placed) = (Canvas::new(), Canvas::new());
    shape.paint(&mut looked_up, map, |_| Some([0; 3]));
    shape.fill(&mut placed, map, &|_| Some([0; 3]));
    let (placed, empty) = (placed.picture(), Canvas::new().picture());
    assert!(shape.stencil.get().is_some());
    assert!(looked_up.picture().difference(&placed) < empty.difference(&placed) / 1000.0);
}
