//! Turning a photo upright. A camera stores the pixels as its sensor lay, and notes in the file's
//! EXIF data how they are to be shown.

use crate::picture::Picture;

const ORIENTATION_TAG: usize = 0x0112;
/// An entry has a tag and a type of two bytes each, and a count and a value of four.
const ENTRY_BYTES: usize = 12;

/// The picture as its EXIF data want it shown. Data that make no sense leave it as it is.
pub fn upright(picture: Picture, exif: Option<&[u8]>) -> Picture {
    // Whether the stored rows are shown as columns, and whether they and their pixels run backwards.
    let (is_transposed, rows_reversed, pixels_reversed) = match exif.and_then(orientation) {
        Some(2) => (false, false, true),
        Some(3) => (false, true, true),
        Some(4) => (false, true, false),
        Some(5) => (true, false, false),
        Some(6) => (true, true, false),
        Some(7) => (true, true, true),
        Some(8) => (true, false, true),
        _ => return picture,
    };
    let (width, height) = if is_transposed {
        (picture.height, picture.width)
    } else {
        (picture.width, picture.height)
    };
    let stored = |x: usize, y: usize| {
        let (row, column) = if is_transposed { (x, y) } else { (y, x) };
        let row = if rows_reversed { picture.height - 1 - row } else { row };
        let column = if pixels_reversed { picture.width - 1 - column } else { column };
        picture.pixels[row * picture.width + column]
    };
    let pixels = (0..width * height).map(|at| stored(at % width, at / width)).collect();
    Picture { width, height, pixels }
}

/// The orientation, from 1 to 8. EXIF data start with their byte order and the place of a table,
/// which is a count and then the entries.
fn orientation(exif: &[u8]) -> Option<usize> {
    let number = |at: usize, size: usize| {
        let bytes = exif.get(at..)?.get(..size)?.iter();
        let append = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(if exif.starts_with(b"II") { bytes.rfold(0, append) } else { bytes.fold(0, append) })
    };
    let table = number(4, 4)?;
    let mut entries = (0..number(table, 2)?).map(|index| table + 2 + index * ENTRY_BYTES);
    let entry = entries.find(|&entry| number(entry, 2) == Some(ORIENTATION_TAG))?;
    number(entry + 8, 2)
}
