//! The few characters that label a chart, drawn as strokes so that no font is needed.

use crate::canvas::Place;
use crate::sketch::{Sketch, Vertex};

/// The pixels from the start of one character to the next.
const ADVANCE: f64 = 7.0;
const HEIGHT: f64 = 8.0;
const INK: u8 = 60;

/// The strokes of a character. Each point is two digits: across from 0 to 4, and down from 0 to 8.
fn strokes(character: char) -> &'static str {
    match character {
        '0' => "103041473818070110",
        '1' => "112028 0848",
        '2' => "01103041430848",
        '3' => "01103041433424 344547381807",
        '4' => "38300646",
        '5' => "400003334447381807",
        '6' => "3010010718384744331304",
        '7' => "004018",
        '8' => "14030110304143341405071838474534",
        '9' => "1838474130100104153544",
        '-' => "0444",
        '.' => "1828",
        'e' => "054544331304071838",
        'x' => "0348 4308",
        'y' => "0327 431909",
        'z' => "03430848",
        _ => "",
    }
}

/// The width of a text in pixels.
pub fn width(text: &str) -> f64 {
    text.len() as f64 * ADVANCE - 3.0
}

/// Writes a text whose middle is at `place`.
pub fn write(sketch: &mut Sketch, text: &str, place: Place) {
    // Strokes through the centres of pixels are sharp.
    let [left, top] =
        [place[0] - width(text) / 2.0, place[1] - HEIGHT / 2.0].map(|v| v.floor() + 0.5);
    for (index, character) in text.chars().enumerate() {
        let vertex = |digits: &[u8; 2]| {
            let [x, y] = digits.map(|digit| f64::from(digit - b'0'));
            Vertex::flat([left + index as f64 * ADVANCE + x, top + y], INK)
        };
        for stroke in strokes(character).split(' ') {
            let points = stroke.as_bytes().as_chunks().0;
            points.windows(2).for_each(|ends| sketch.line(vertex(&ends[0]), vertex(&ends[1])));
        }
    }
}
