//! The native half of the built-in modules: triangles, points and samples in, files out.
//!
//! The modules are written in Source, and make requests of their host. A [`Studio`] answers them,
//! and hands each finished piece of [`Media`] to a [`Stage`]. Nothing here touches a file, a
//! network or a device, and nothing knows of the compiler.

mod canvas;
mod chart;
mod curve;
mod diagram;
mod film;
mod lettering;
mod limits;
mod picture;
mod rune;
mod sketch;
mod sound;
mod studio;
mod test_card;
mod video;

pub use diagram::escape;
pub use studio::{Stage, Studio};
pub use video::Video;

/// What a piece of [`Media`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MediaKind {
    /// A rune, a curve, a chart or a filtered picture, as a PNG file.
    Picture,
    /// An animation, a hollusion or a filtered video, as an animated PNG file.
    Animation,
    /// A sound, as a WAV file.
    Sound,
    /// A box-and-pointer diagram, as an SVG file.
    Diagram,
}

impl MediaKind {
    /// How the name of such a file ends, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Picture | Self::Animation => "png",
            Self::Sound => "wav",
            Self::Diagram => "svg",
        }
    }
}

/// A picture or a sound that a program has made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Media {
    /// Its place among all that the program or the session has asked for, from 1. An animation is
    /// made when the program has ended, so it may arrive after later numbers.
    pub number: usize,
    /// What it is.
    pub kind: MediaKind,
    /// The contents of its file.
    pub bytes: Vec<u8>,
    /// The file and line of the call that asked for it, such as `a.js:3`.
    pub place: String,
    /// The text of that call.
    pub call: String,
}
