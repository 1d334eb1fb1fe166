//! Runes: placed shapes, seen by one eye or two.

use castoff_runtime::{Cause, Request};

use crate::canvas::{Canvas, Place, SIZE, has_samples};
use crate::film::Film;
use crate::picture::{Picture, Rgb};

/// How far an eye is from the nearest depth.
const DISTANCE: f64 = 0.4;
/// How far each eye of an anaglyph is from the middle.
const ANAGLYPH_EYE: f64 = 0.03;
const HOLLUSION_FRAMES: usize = 50;
const HOLLUSION_FRAME_SECONDS: f64 = 0.04;

/// A primitive rune.
pub struct Shape {
    triangles: Vec<[Place; 3]>,
    /// No coordinate is further from 0 than this.
    reach: f64,
    /// What is stretched over it, in place of a colour.
    image: Option<Picture>,
}

impl Shape {
    /// The shape in which each six coordinates are a triangle.
    pub fn new(coordinates: &[f64]) -> Self {
        let triangles = coordinates.as_chunks().0.as_chunks().0.to_vec();
        let reach = coordinates.iter().fold(0.0, |reach, next| next.abs().max(reach));
        Self { triangles, reach, image: None }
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
        let (mut canvas, mut work) = (Canvas::new(), 0.0);
        for placed in &self.placed {
            work += paint(&mut canvas, &self.shapes[placed.shape as usize], placed, eye);
            if work > 1e5 {
                work = 0.0;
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

/// Paints one shape, and returns a rough measure of the work that it took.
fn paint(canvas: &mut Canvas, shape: &Shape, placed: &Placed, eye: f64) -> f64 {
    const HALF: f64 = SIZE as f64 / 2.0;
    let ([x, y], depth) = (placed.map.map(|row| row.map(f64::from)), f64::from(placed.depth));
    let slant = (eye * eye + DISTANCE * DISTANCE).sqrt();
    let narrowing = DISTANCE / slant;
    let shift = (x[2] - eye) * narrowing + eye * depth / slant;
    let across = [x[0] * narrowing, x[1] * narrowing, shift + 1.0].map(|term| term * HALF);
    let down = [y[0], y[1], y[2] - 1.0].map(|term| term * -HALF);

    let extent = |[u, v, _]: [f64; 3]| (u.abs() + v.abs()) * shape.reach;
    let shows = |row: [f64; 3]| {
        (extent(row) + row[2]).is_finite()
            && has_samples(row[2] - extent(row), row[2] + extent(row))
    };
    if !(shows(across) && shows(down)) {
        return 1.0;
    }
    let place = |[u, v]: Place| [across, down].map(|row| row[0] * u + row[1] * v + row[2]);
    let triangles = shape.triangles.iter().map(|corners| corners.map(place));
    // The depth as the eye sees it, of the point that appears in a column.
    let seen_depth = |column: f64| (depth * slant - eye * (column / HALF - 1.0)) / DISTANCE;

    if let Some(image) = &shape.image {
        let determinant = across[0] * down[1] - across[1] * down[0];
        let shade = |[column, row]: Place| {
            let (dx, dy) = ((column - across[2]) / determinant, (row - down[2]) / determinant);
            let (u, v) = (dx * down[1] - dy * across[1], dy * across[0] - dx * down[0]);
            let [red, green, blue, alpha] = image.at((u + 1.0) / 2.0, (1.0 - v) / 2.0);
            let thinned = faded([red, green, blue], 1.0 - f64::from(alpha) / 255.0);
            (alpha > 0).then(|| faded(thinned, seen_depth(column)))
        };
        triangles.for_each(|corners| canvas.triangle(corners, &shade));
    } else if eye == 0.0 {
        let colour = Some(faded(placed.colour, depth));
        triangles.for_each(|corners| canvas.triangle(corners, &|_| colour));
    } else {
        let shade = |[column, _]: Place| Some(faded(placed.colour, seen_depth(column)));
        triangles.for_each(|corners| canvas.triangle(corners, &shade));
    }
    shape.triangles.len() as f64 * (1.0 + extent(down))
}

/// A colour that has gone this share of the way to white.
#[inline]
fn faded(colour: Rgb, share: f64) -> Rgb {
    colour.map(|part| (f64::from(part) + share * f64::from(255 - part) + 0.5) as u8)
}
