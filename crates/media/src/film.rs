//! Animated PNG files.
//!
//! Each frame is compressed as it comes, and the file is put together at the end, since its header
//! has the number of frames and a program may fail before the last.

use png::chunk::{IDAT, acTL, fcTL, fdAT};

use crate::picture::{Picture, start_png};

/// Browsers show a frame for a tenth of a second if it asks for a hundredth or less.
const SHORTEST: f64 = 0.011;

#[derive(Default)]
pub struct Film {
    size: [usize; 2],
    /// The compressed rows of each frame, and its length in seconds.
    frames: Vec<(Vec<u8>, f64)>,
    bytes: usize,
}

impl Film {
    /// Adds a frame, which is as large as those before it.
    pub fn push(&mut self, picture: &Picture, seconds: f64) {
        let rows = compressed_rows(&picture.png());
        self.size = [picture.width, picture.height];
        self.bytes += rows.len();
        self.frames.push((rows, seconds));
    }

    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The file, which repeats without end. There must be a frame.
    pub fn png(self) -> Vec<u8> {
        let mut file = Vec::with_capacity(self.bytes + 64 * (self.frames.len() + 1));
        let mut writer = start_png(&mut file, self.size[0], self.size[1]);
        let mut write = |kind, words: &[usize], rest: &[u8]| {
            let mut chunk: Vec<_> = words.iter().flat_map(|&w| (w as u32).to_be_bytes()).collect();
            chunk.extend(rest);
            writer.write_chunk(kind, &chunk).expect("memory takes any bytes");
        };
        if let [(rows, _)] = &self.frames[..] {
            write(IDAT, &[], rows);
        } else {
            write(acTL, &[self.frames.len(), 0], &[]);
            for (index, (rows, seconds)) in self.frames.into_iter().enumerate() {
                // The chunks of frames are numbered in one sequence, but for the first frame's rows.
                let control = [(2 * index).saturating_sub(1), self.size[0], self.size[1], 0, 0];
                let replaces_all = [0, 0];
                write(fcTL, &control, &[delay(seconds).as_flattened(), &replaces_all].concat());
                match index {
                    0 => write(IDAT, &[], &rows),
                    _ => write(fdAT, &[2 * index], &rows),
                }
            }
        }
        drop(writer);
        file
    }
}

/// A time as a numerator and a denominator.
fn delay(seconds: f64) -> [[u8; 2]; 2] {
    let parts: u16 = if seconds < 1.0 { 60_000 } else { 100 };
    [(seconds.max(SHORTEST) * f64::from(parts)).round() as u16, parts].map(u16::to_be_bytes)
}

/// The contents of the IDAT chunks of a PNG file.
fn compressed_rows(png: &[u8]) -> Vec<u8> {
    let (mut rows, mut rest) = (Vec::new(), &png[8..]);
    while let Some((&[length, kind], after)) = rest
        .split_at_checked(8)
        .and_then(|(head, after)| Some((head.as_chunks().0.as_array()?, after)))
    {
        let length = u32::from_be_bytes(length) as usize;
        if kind == IDAT.0 {
            rows.extend(&after[..length]);
        }
        rest = &after[length + 4..];
    }
    rows
}

#[test]
fn a_decoder_reads_each_frame_and_its_delay() {
    let mut film = Film::default();
    for (shade, seconds) in [(1, 0.04), (2, 0.001), (3, 2.5)] {
        film.push(&Picture::filled(2, 1, [shade; 4]), seconds);
    }
    let mut reader = png::Decoder::new(std::io::Cursor::new(film.png())).read_info().unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 3);
    for (shade, seconds) in [(1, 0.04), (2, SHORTEST), (3, 2.5)] {
        let mut pixels = [0; 8];
        reader.next_frame(&mut pixels).unwrap();
        let control = reader.info().frame_control.unwrap();
        let delay = f64::from(control.delay_num) / f64::from(control.delay_den);
        assert_eq!((pixels, delay), ([shade; 8], seconds));
    }
}
