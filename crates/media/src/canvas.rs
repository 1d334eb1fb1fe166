//! An anti-aliasing rasteriser that is painted from front to back.
//!
//! Each pixel has 4 × 4 samples, and each sample takes the colour of the first shape to cover
//! it. So shapes that share an edge leave no seam, as they would if each were blended by its own
//! coverage, and what is hidden costs one bit test for 64 samples.

use crate::picture::{Picture, Rgb};

/// The side of a picture, in pixels.
pub const SIZE: usize = 512;
/// The samples along one side of a pixel.
const FINENESS: usize = 4;
const SAMPLES: usize = SIZE * FINENESS;
const WORDS: usize = SAMPLES / 64;

/// A place in pixels, from the top left.
pub type Place = [f64; 2];

pub struct Canvas {
    /// A bit for each sample.
    covered: Vec<[u64; WORDS]>,
    /// For each pixel, four sums of 16 bits: of red, green, blue, and the covered samples.
    sums: Vec<u64>,
    /// Room for the places where edges cross rows: a row, a column and a direction, from the top bit.
    crossings: Vec<u32>,
}

/// The edges of a polygon.
pub fn outline<const N: usize>(corners: [Place; N]) -> impl Iterator<Item = [Place; 2]> {
    (0..N).map(move |index| [corners[index], corners[(index + 1) % N]])
}

/// A bit for each sample of a canvas.
pub struct Stencil(Vec<[u64; WORDS]>);

impl Stencil {
    /// Whether the sample at a place is set. None is outside the canvas.
    #[inline]
    pub fn has(&self, [x, y]: Place) -> bool {
        let index = |pixels: f64| (pixels * FINENESS as f64 + 1.0) as i32 - 1;
        let (column, row) = (index(x.max(-1.0)) as usize, index(y.max(-1.0)) as usize);
        let word = self.0.get(row).and_then(|words| words.get(column / 64));
        word.is_some_and(|word| word >> (column % 64) & 1 == 1)
    }
}

/// The first sample whose centre is not before `pixels`, from 0 to [`SAMPLES`].
#[inline]
fn sample_from(pixels: f64) -> usize {
    let after = SAMPLES as f64 + 0.5 - pixels * FINENESS as f64;
    SAMPLES - (after as i32).clamp(0, SAMPLES as i32) as usize
}

#[inline]
fn centre_of(sample: usize) -> f64 {
    (f64::from(sample as u32) + 0.5) / FINENESS as f64
}

/// How many samples have their centres between two coordinates, which are in order.
#[inline]
pub fn samples_between(from: f64, to: f64) -> usize {
    sample_from(to) - sample_from(from)
}

impl Canvas {
    pub fn new() -> Self {
        Self {
            covered: vec![[0; WORDS]; SAMPLES],
            sums: vec![0; SIZE * SIZE],
            crossings: Vec::new(),
        }
    }

    /// Paints what some closed outlines wind round, behind all that has been painted. Where `shade`
    /// has no colour, it is clear.
    pub fn fill(
        &mut self,
        edges: impl Iterator<Item = [Place; 2]>,
        shade: &impl Fn(Place) -> Option<Rgb>,
    ) {
        let mut crossings = std::mem::take(&mut self.crossings);
        for [from, to] in edges {
            // An edge is always followed downwards, so the shapes on both sides find the same places on it.
            let rises = from[1] > to[1];
            let (top, bottom) = if rises { (to, from) } else { (from, to) };
            let slope = (bottom[0] - top[0]) / (bottom[1] - top[1]);
            crossings.extend((sample_from(top[1])..sample_from(bottom[1])).map(|row| {
                let column = sample_from(top[0] + (centre_of(row) - top[1]) * slope);
                (row << 16 | column << 1) as u32 | u32::from(rises)
            }));
        }
        crossings.sort_unstable();
        let (mut winding, mut start) = (0, 0);
        for crossing in crossings.drain(..) {
            let (row, column) = (crossing as usize >> 16, usize::from(crossing as u16 >> 1));
            if winding != 0 && start < column {
                self.span(row, start, column - 1, shade);
            }
            (winding, start) = (winding + if crossing & 1 == 1 { 1 } else { -1 }, column);
        }
        self.crossings = crossings;
    }

    /// Paints the samples between two corners that are `inside` a shape.
    pub fn region(
        &mut self,
        [from, to]: [Place; 2],
        inside: impl Fn(Place) -> bool,
        shade: &impl Fn(Place) -> Option<Rgb>,
    ) {
        for row in sample_from(from[1])..sample_from(to[1]) {
            for column in sample_from(from[0])..sample_from(to[0]) {
                if inside([centre_of(column), centre_of(row)]) {
                    self.span(row, column, column, shade);
                }
            }
        }
    }

    /// Which samples have been painted.
    pub fn into_stencil(self) -> Stencil {
        Stencil(self.covered)
    }

    fn span(
        &mut self,
        row: usize,
        first: usize,
        last: usize,
        shade: &impl Fn(Place) -> Option<Rgb>,
    ) {
        let sums = &mut self.sums[row / FINENESS * SIZE..][..SIZE];
        for word in first / 64..=last / 64 {
            let covered = &mut self.covered[row][word];
            let from_first = u64::MAX << first.saturating_sub(word * 64);
            let up_to_last = u64::MAX >> (word * 64 + 63).saturating_sub(last);
            let mut fresh = from_first & up_to_last & !*covered;
            while fresh != 0 {
                let bit = fresh.trailing_zeros() as usize / FINENESS * FINENESS;
                let (samples, column) = (fresh & 0xF << bit, word * 64 + bit);
                fresh ^= samples;
                if let Some(colour) = shade([centre_of(column) + 0.375, centre_of(row)]) {
                    let [red, green, blue] = colour.map(u64::from);
                    let count = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4]
                        [(samples >> bit) as usize & 15];
                    sums[column / FINENESS] += count * (red | green << 16 | blue << 32 | 1 << 48);
                    *covered |= samples;
                }
            }
        }
    }

    /// What has been painted, on white.
    pub fn picture(&self) -> Picture {
        const ALL: u16 = (FINENESS * FINENESS) as u16;
        let pixel = |&sums: &u64| {
            let white = (ALL - (sums >> 48) as u16) * 255;
            let mean = |shift: u32| (((sums >> shift) as u16 + white + ALL / 2) / ALL) as u8;
            [mean(0), mean(16), mean(32), 255]
        };
        Picture { width: SIZE, height: SIZE, pixels: self.sums.iter().map(pixel).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn painted(triangles: &[([Place; 3], u8)]) -> Picture {
        let mut canvas = Canvas::new();
        triangles
            .iter()
            .for_each(|&(corners, grey)| canvas.fill(outline(corners), &|_| Some([grey; 3])));
        canvas.picture()
    }

    #[test]
    fn triangles_that_share_an_edge_leave_no_seam() {
        let [a, b, c, d] = [[-3.3, -1.0], [515.0, -7.7], [600.1, 513.0], [-9.0, 530.0]];
        let picture = painted(&[([a, b, c], 0), ([c, d, a], 0)]);
        assert!(picture.pixels.iter().all(|&pixel| pixel == [0, 0, 0, 255]));
    }

    #[test]
    fn an_edge_is_blended_with_what_lies_behind() {
        let half = [[10.5, -1e6], [10.5, 1e6], [-1e6, 0.0]];
        let whole = [[-1e4, -1e4], [1e4, -1e4], [0.0, 1e4]];
        let picture = painted(&[(half, 0), (whole, 100)]);
        assert_eq!([9, 10, 11].map(|x| picture.pixels[x][0]), [0, 50, 100]);
    }
}
