//! Reading pictures and animated GIFs.

use std::fmt;
use std::io::Cursor;
use std::sync::Arc;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::picture::Picture;

/// The most pixels that all the frames of a file may have between them.
const MOST_PIXELS: usize = 128_000_000;

/// A picture, or the frames of an animated GIF, for `pix_n_flix` to filter.
#[derive(Clone)]
pub struct Video(pub(crate) Arc<[Frame]>);

pub(crate) struct Frame {
    pub picture: Picture,
    pub milliseconds: f64,
}

type Decoded<T> = Result<T, Box<dyn std::error::Error>>;

impl Video {
    /// Reads a PNG, JPEG or GIF file, or says what is wrong with it.
    pub fn decode(file: &[u8]) -> Result<Self, String> {
        let still = |picture| vec![Frame { picture, milliseconds: 0.0 }];
        let (format, frames) = match file {
            [0x89, b'P', b'N', b'G', ..] => ("PNG", png(file).map(still)),
            [0xFF, 0xD8, ..] => ("JPEG", jpeg(file).map(still)),
            [b'G', b'I', b'F', b'8', ..] => ("GIF", gif(file)),
            _ => return Err("it is not a PNG, JPEG or GIF file".to_owned()),
        };
        match frames {
            Ok(frames) => Ok(Self(frames.into())),
            Err(cause) => {
                Err(format!("this {format} file cannot be used: {}", cause.to_string().trim()))
            }
        }
    }
}

impl fmt::Debug for Video {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Video of {} frames", self.0.len())
    }
}

fn admit(width: usize, height: usize, frames: usize) -> Decoded<()> {
    match width.saturating_mul(height).saturating_mul(frames) {
        0 => Err("it has no pixels".into()),
        1..=MOST_PIXELS => Ok(()),
        _ => Err(format!("it has more than {} million pixels", MOST_PIXELS / 1_000_000).into()),
    }
}

/// The picture with these bytes: grey, grey and alpha, RGB or RGBA.
fn picture(width: usize, height: usize, bytes: &[u8]) -> Decoded<Picture> {
    let pixel = |bytes: &[u8]| match *bytes {
        [grey] => Ok([grey, grey, grey, 255]),
        [grey, alpha] => Ok([grey, grey, grey, alpha]),
        [red, green, blue] => Ok([red, green, blue, 255]),
        _ => bytes.try_into(),
    };
    let pixels = bytes.chunks((bytes.len() / (width * height)).max(1)).map(pixel);
    let pixels: Vec<_> = pixels.collect::<Result<_, _>>()?;
    if pixels.len() == width * height {
        Ok(Picture { width, height, pixels })
    } else {
        Err("its pixels do not fill it".into())
    }
}

fn png(file: &[u8]) -> Decoded<Picture> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    admit(reader.info().width as usize, reader.info().height as usize, 1)?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut bytes)?;
    picture(frame.width as usize, frame.height as usize, &bytes[..frame.buffer_size()])
}

fn jpeg(file: &[u8]) -> Decoded<Picture> {
    // The decoder would make up what is missing. The marker of the end must follow that of a scan.
    let mut from_scan = file.windows(2).skip_while(|&bytes| bytes != [0xFF, 0xDA]);
    if !from_scan.any(|bytes| bytes == [0xFF, 0xD9]) {
        return Err("it is cut short".into());
    }
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(file), options);
    decoder.decode_headers()?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    admit(width, height, 1)?;
    picture(width, height, &decoder.decode()?)
}

/// Each frame of a GIF is a patch over what the last one left.
fn gif(file: &[u8]) -> Decoded<Vec<Frame>> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(file)?;
    let (width, height) = (usize::from(decoder.width()), usize::from(decoder.height()));
    admit(width, height, 1)?;
    let (mut screen, mut frames) = (Picture::filled(width, height, [0; 4]), Vec::new());
    while let Some(patch) = decoder.read_next_frame()? {
        admit(width, height, frames.len() + 1)?;
        let mut picture = screen.clone();
        let patch_width = usize::from(patch.width).max(1);
        for (index, &pixel) in patch.buffer.as_chunks::<4>().0.iter().enumerate() {
            let x = usize::from(patch.left) + index % patch_width;
            let y = usize::from(patch.top) + index / patch_width;
            if x >= width || y >= height {
                continue;
            }
            let at = y * width + x;
            if pixel[3] > 0 {
                picture.pixels[at] = pixel;
            }
            match patch.dispose {
                gif::DisposalMethod::Background => screen.pixels[at] = [0; 4],
                gif::DisposalMethod::Previous => {}
                _ => screen.pixels[at] = picture.pixels[at],
            }
        }
        // As in a browser, a frame of a hundredth of a second or less lasts for a tenth.
        let hundredths = if patch.delay > 1 { patch.delay } else { 10 };
        frames.push(Frame { picture, milliseconds: 10.0 * f64::from(hundredths) });
    }
    admit(width, height, frames.len())?;
    Ok(frames)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patched_gif() -> Vec<u8> {
        let mut encoder = gif::Encoder::new(Vec::new(), 2, 1, &[255, 0, 0, 0, 0, 255]).unwrap();
        let (keep, restore) = (gif::DisposalMethod::Keep, gif::DisposalMethod::Previous);
        let patches = [(0, &[0, 0][..], keep, 5), (1, &[1], restore, 0), (0, &[1], keep, 7)];
        for (left, colours, dispose, delay) in patches {
            let whole = gif::Frame::from_indexed_pixels(colours.len() as u16, 1, colours, None);
            encoder.write_frame(&gif::Frame { left, dispose, delay, ..whole }).unwrap();
        }
        encoder.into_inner().unwrap()
    }

    #[test]
    fn the_patches_of_a_gif_are_laid_over_each_other() {
        let (red, blue) = ([255, 0, 0, 255], [0, 0, 255, 255]);
        let video = Video::decode(&patched_gif()).unwrap();
        let frames: Vec<_> =
            video.0.iter().map(|f| (&f.picture.pixels[..], f.milliseconds)).collect();
        assert_eq!(frames, [(&[red, red][..], 50.0), (&[red, blue], 100.0), (&[blue, red], 70.0)]);
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused() {
        let jpeg_start = [0xFF, 0xD8, 0xFF, 0xC0, 0, 17, 8, 0, 9, 0, 9, 3].repeat(2);
        for file in [patched_gif(), Picture::filled(9, 9, [7; 4]).png(), jpeg_start] {
            assert!((0..file.len() / 3).all(|length| Video::decode(&file[..length]).is_err()));
        }
    }
}
