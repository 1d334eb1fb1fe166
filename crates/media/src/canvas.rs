//! An anti-aliasing rasteriser that is painted from front to back.
//!
//! Each pixel has 4 × 4 samples, and each sample takes the colour of the first triangle to cover
//! it. So triangles that share an edge leave no seam, as they would if each were blended by its own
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

/// Whether the centre of any sample lies between two coordinates.
#[inline]
pub fn has_samples(from: f64, to: f64) -> bool {
    sample_from(from) < sample_from(to)
}

impl Canvas {
    pub fn new() -> Self {
        Self { covered: vec![[0; WORDS]; SAMPLES], sums: vec![0; SIZE * SIZE] }
    }

    /// Paints a triangle behind all that has been painted. Where `shade` has no colour, it is clear.
    #[inline]
    pub fn triangle(&mut self, corners: [Place; 3], shade: &impl Fn(Place) -> Option<Rgb>) {
        let ordered = |a: Place, b: Place| if a[1] <= b[1] { (a, b) } else { (b, a) };
        let (top, middle) = ordered(corners[0], corners[1]);
        let (middle, bottom) = ordered(middle, corners[2]);
        let (top, middle) = ordered(top, middle);
        let rows = sample_from(top[1])..sample_from(bottom[1]);
        if rows.is_empty() {
            return;
        }
        // An edge is always followed downwards, so both of its triangles find the same places on it.
        let edge = |from: Place, to: Place| {
            let slope = (to[0] - from[0]) / (to[1] - from[1]);
            move |y: f64| sample_from(from[0] + (y - from[1]) * slope)
        };
        let (long, upper, lower) = (edge(top, bottom), edge(top, middle), edge(middle, bottom));
        let turn = sample_from(middle[1]);
        for row in rows {
            let y = centre_of(row);
            let (one, other) = (long(y), if row < turn { upper(y) } else { lower(y) });
            if one != other {
                self.span(row, one.min(other), one.max(other) - 1, shade);
            }
        }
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
            .for_each(|&(corners, grey)| canvas.triangle(corners, &|_| Some([grey; 3])));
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
