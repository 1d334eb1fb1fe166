//! What stands in for a camera, and for a picture on the network.

use std::f64::consts::TAU;

use crate::picture::{Picture, Rgb, opaque};

/// The ball goes round once in this many milliseconds.
pub const PERIOD: f64 = 3000.0;

const BARS: [Rgb; 7] = [
    [235, 235, 235],
    [235, 235, 30],
    [30, 220, 220],
    [30, 200, 30],
    [220, 30, 220],
    [220, 30, 30],
    [30, 30, 220],
];
const BALL: Rgb = [255, 140, 0];
const RIM: Rgb = [20, 20, 20];

/// Colour bars, a ramp from black to white, and a row of checks. No flip or turn leaves it the same.
pub fn background(width: usize, height: usize) -> Picture {
    let check = (height / 12).max(1);
    let pixel = |index: usize| {
        let (x, y) = (index % width, index / width);
        opaque(match 6 * y / height {
            0..4 => BARS[BARS.len() * x / width],
            4 => [(256 * x / width) as u8; 3],
            _ => [if (x / check + y / check).is_multiple_of(2) { 40 } else { 215 }; 3],
        })
    };
    Picture { width, height, pixels: (0..width * height).map(pixel).collect() }
}

/// The background, with a ball where it is after so many milliseconds.
pub fn at(background: &Picture, milliseconds: f64) -> Picture {
    let mut card = background.clone();
    let (width, height) = (card.width as f64, card.height as f64);
    let (angle, radius) = (TAU * milliseconds / PERIOD, width.min(height) / 8.0);
    let centre = [width * (0.5 - 0.3 * angle.cos()), height * (0.4 - 0.22 * angle.sin())];
    let near = |middle: f64, size: usize| {
        (middle - radius) as usize..((middle + radius) as usize + 1).min(size)
    };
    for y in near(centre[1], card.height) {
        for x in near(centre[0], card.width) {
            let (dx, dy) = (x as f64 + 0.5 - centre[0], y as f64 + 0.5 - centre[1]);
            let share = (dx * dx + dy * dy) / (radius * radius);
            if share <= 1.0 {
                card.pixels[y * card.width + x] = opaque(if share < 0.8 { BALL } else { RIM });
            }
        }
    }
    card
}
