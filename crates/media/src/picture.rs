//! Rectangles of pixels.

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// Rows of red, green, blue and alpha, from the top.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 4]>,
}

pub fn opaque([red, green, blue]: Rgb) -> [u8; 4] {
    [red, green, blue, 255]
}

impl Picture {
    pub fn filled(width: usize, height: usize, pixel: [u8; 4]) -> Self {
        Self { width, height, pixels: vec![pixel; width * height] }
    }

    /// The pixel at these shares of the width and the height, or else the nearest.
    pub fn at(&self, across: f64, down: f64) -> [u8; 4] {
        let index = |share: f64, size: usize| ((share * size as f64) as usize).min(size - 1);
        self.pixels[index(down, self.height) * self.width + index(across, self.width)]
    }

    /// The picture at another size, on black. Each pixel is the mean of those that it covers.
    pub fn fitted(&self, width: usize, height: usize, keeps_shape: bool) -> Self {
        let (mut wide, mut high) = (width, height);
        if keeps_shape {
            wide = (self.width * height / self.height).clamp(1, width);
            high = (self.height * width / self.width).clamp(1, height);
        }
        let covered = |index: usize, count: usize, original: usize| {
            let start = index * original / count;
            start..((index + 1) * original / count).max(start + 1)
        };
        let columns: Vec<_> = (0..wide).map(|x| covered(x, wide, self.width)).collect();
        let mut fitted = Self::filled(width, height, opaque([0; 3]));
        for y in 0..high {
            let rows = covered(y, high, self.height);
            let start = (y + (height - high) / 2) * width + (width - wide) / 2;
            for (pixel, columns) in fitted.pixels[start..].iter_mut().zip(&columns) {
                let mut sum = [0; 3];
                for row in rows.clone() {
                    for old in &self.pixels[row * self.width..][columns.clone()] {
                        (0..3).for_each(|c| sum[c] += usize::from(old[c]) * usize::from(old[3]));
                    }
                }
                let weight = 255 * rows.len() * columns.len();
                let mean =
                    |sum| if weight == 255 { sum / 255 } else { (sum + weight / 2) / weight };
                *pixel = opaque(sum.map(|sum| mean(sum) as u8));
            }
        }
        fitted
    }

    /// The mean squared difference between the bytes of two pictures of one size, from 0 to 1.
    pub fn difference(&self, other: &Self) -> f64 {
        let bytes = self.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
        let sum: u64 = bytes.map(|(ours, theirs)| u64::from(ours.abs_diff(*theirs)).pow(2)).sum();
        sum as f64 / (255.0 * 255.0 * 4.0 * self.pixels.len() as f64)
    }

    /// The picture as a PNG file.
    pub fn png(&self) -> Vec<u8> {
        let mut file = Vec::new();
        let mut writer = start_png(&mut file, self.width, self.height);
        writer.write_image_data(self.pixels.as_flattened()).expect("the pixels fill the picture");
        drop(writer);
        file
    }
}

/// Writes the header of a PNG file. The file ends when the writer is dropped.
pub fn start_png(file: &mut Vec<u8>, width: usize, height: usize) -> png::Writer<&mut Vec<u8>> {
    let mut encoder = png::Encoder::new(file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fastest);
    encoder.write_header().expect("a picture is not empty")
}

#[test]
fn a_picture_is_centred_on_black_or_stretched() {
    let (red, black) = (opaque([255, 0, 0]), opaque([0; 3]));
    let original = Picture::filled(3, 3, red);
    assert_eq!(original.fitted(4, 2, true).pixels, [black, red, red, black].repeat(2));
    assert_eq!(original.fitted(4, 2, false).pixels, [red; 8]);
    let stripes = Picture { width: 2, height: 1, pixels: vec![red, [9, 9, 9, 0]] };
    assert_eq!(stripes.fitted(1, 1, false).pixels, [opaque([128, 0, 0])]);
}
