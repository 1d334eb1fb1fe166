//! Answers the requests of the built-in modules.
//!
//! [`Studio::serve`] is the whole protocol between `crates/check/modules/` and this crate. A picture
//! or a sound is handed over as soon as it is complete. An animation is booked when it is asked
//! for, which gives it its number, and is made when the program has ended.

mod animation;
mod camera;

use std::io;

use castoff_runtime::{Cause, Datum, Items, Kind, Machine, Request};
use rustc_hash::FxHashMap;

use crate::curve::Curve;
use crate::limits::{self, FILES, MEBIBYTES, PRIMITIVES, SECONDS, TRIANGLES};
use crate::picture::Picture;
use crate::rune::{Placed, Scene, Shape};
use crate::sound::{Recording, SAMPLE_RATE, Trace};
use crate::video::Wanted;
use crate::{Media, MediaKind, Video, chart, diagram, test_card};
use animation::Animations;
use camera::Camera;

/// What a [`Studio`] needs of the program's surroundings. A site is [`Request::site`].
pub trait Stage {
    /// Whether anyone is there. If not, the functions of animations and videos are never called.
    fn is_attended(&self) -> bool;

    /// Hears that the samples of a sound start to be computed, or that they all have been.
    fn sampling(&mut self, is_under_way: bool);

    /// Whether media of this kind are to be made.
    fn wants(&self, kind: MediaKind) -> bool;

    /// Hears that the media with this number has been asked for, and will come later.
    fn reserve(&mut self, number: usize);

    /// Takes a piece of media, whose place and call it fills in from the site.
    fn present(&mut self, media: Media, site: u32) -> io::Result<()>;

    /// Tells the user of something that does not stop the program.
    fn warn(&mut self, message: String, help: &str, site: u32);

    /// The bytes of a file that the program names at a site.
    fn read(&self, path: &str, site: u32) -> io::Result<Vec<u8>>;

    /// What stands in for the camera, if the user has chosen something.
    fn video(&self) -> Option<Video>;

    /// The start of how a value prints.
    fn describe(&self, value: Datum<'_>) -> String;
}

/// What the modules keep in the host. It lasts as long as the machine that the programs run on.
#[derive(Default)]
pub struct Studio {
    ledger: Ledger,
    shapes: Vec<Shape>,
    /// The shape of each image that this run has named, and the bytes of them all.
    images: (FxHashMap<String, f64>, usize),
    /// The rune that is being painted, unless nobody wants it.
    rune: Option<(View, Vec<Placed>)>,
    /// The pictures that are to be compared.
    kept: Vec<Picture>,
    /// The sounds that are being sampled. A wave may itself play one.
    sounds: Vec<Sound>,
    animations: Animations,
    camera: Camera,
}

/// Counts what has been made.
#[derive(Default)]
struct Ledger {
    numbers: usize,
    /// In this run.
    files: usize,
    bytes: usize,
    has_dropped_diagrams: bool,
    has_warned_of_nan: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    Plain,
    Anaglyph,
    Hollusion,
    /// Plain, and not shown.
    Kept,
}

enum Sound {
    File(Recording),
    Chart(Trace),
    Unwanted,
}

impl Ledger {
    /// The number of the next piece of media.
    fn book(&mut self) -> Result<usize, Cause> {
        FILES.admit((self.files + 1) as f64)?;
        (self.files, self.numbers) = (self.files + 1, self.numbers + 1);
        Ok(self.numbers)
    }

    fn deliver(
        &mut self,
        stage: &mut dyn Stage,
        number: usize,
        kind: MediaKind,
        bytes: Vec<u8>,
        site: u32,
    ) -> Result<(), Cause> {
        self.bytes += bytes.len();
        MEBIBYTES.admit(self.bytes as f64 / f64::from(1 << 20))?;
        let media = Media { number, kind, bytes, place: String::new(), call: String::new() };
        stage.present(media, site).map_err(Cause::Output)
    }
}

/// The making of one answer.
struct Job<'a> {
    request: &'a Request<'a>,
    stage: &'a mut dyn Stage,
}

impl Studio {
    /// Answers a request. One that has no answer gets 0.
    #[inline]
    pub fn serve(&mut self, request: &Request<'_>, stage: &mut dyn Stage) -> Result<f64, Cause> {
        match request.name {
            b"next pixel" => Ok(self.camera.next_pixel()),
            _ => self.answer(&mut Job { request, stage }),
        }
    }

    fn answer(&mut self, job: &mut Job<'_>) -> Result<f64, Cause> {
        let [first, second] = job.request.operands;
        match job.request.name {
            b"refuse" => return Err(refusal(first, &job.stage.describe(second))),
            b"draw data" => self.draw_data(job, first)?,

            b"define shape" => {
                return Ok(self.define(Shape::new(&numbers(first).collect::<Vec<_>>())));
            }
            b"define image" => return self.define_image(job, first.text()),
            b"begin rune" => return self.begin_rune(job, first.number(), &second.text()),
            b"place shape" => self.place_shape(job, first.number() as u32, second)?,
            b"show rune" => self.show_rune(job, first.number())?,

            b"show curve" if self.wants_picture(job) => {
                self.show(job, Curve::read(first, second).sketch().picture(job.request)?)?;
            }
            b"chart curve" if self.wants_picture(job) => {
                self.chart(job, &Curve::read(first, second))?
            }
            b"show curve" | b"chart curve" => {}
            b"keep curve" => {
                self.kept.push(Curve::read(first, second).sketch().picture(job.request)?)
            }
            b"compare pictures" => {
                let kept = std::mem::take(&mut self.kept);
                return Ok(kept
                    .last_chunk()
                    .map_or(f64::NAN, |[one, other]| one.difference(other)));
            }

            b"begin sound" => self.begin_sound(job, first.number(), &second.text())?,
            b"add samples" => self.add_samples(numbers(first).take(second.number() as usize)),
            b"end sound" => self.end_sound(job)?,
            b"use microphone" => return Err(no_microphone(&first.text())),

            b"book animation" => return self.book_animation(job, first.number(), second.number()),
            b"start animation" => return Ok(self.animations.start(first.number()) as f64),
            b"next frame" => self.animations.await_frame(),
            b"end film" => self.end_film(job.stage)?,

            b"set frame rate" => self.camera.rate = Some(first.number()),
            b"keep aspect ratio" => self.camera.stretches = first.kind() == Kind::False,
            b"set loop count" => self.camera.plays = Some(first.number()).filter(|&n| n >= 0.0),
            b"set pause" => self.camera.pause = Some(first.number()),
            b"use image" => self.camera.use_image(job, &first.text())?,
            b"use video" => self.camera.use_video(job, &first.text())?,
            b"use chosen file" => self.camera.use_chosen_file(job),
            b"book video" => return self.book_video(job),
            b"start video" => return self.start_video(job, first.number(), second),
            b"read frame" => return Ok(self.camera.read_frame()),
            b"copy frame" => self.video_frame(job, None)?,
            b"show frame" => self.video_frame(job, Some(first))?,
            name => unreachable!("no module asks for {}", name.escape_ascii()),
        }
        Ok(0.0)
    }

    /// The site of the call that asked for the animation which is being made, if one is.
    pub fn animation_site(&self) -> Option<u32> {
        self.animations.site()
    }

    /// Hands over what a run has left half made, and gets ready for the next. Any work that this
    /// takes is held to the limits of the run's machine.
    pub fn wrap_up(&mut self, stage: &mut dyn Stage, machine: &Machine) -> Result<(), Cause> {
        let outcome = self.abandon_animations(stage, machine);
        self.ledger = Ledger { numbers: self.ledger.numbers, ..Ledger::default() };
        (self.images, self.rune, self.kept, self.sounds) = Default::default();
        outcome
    }

    fn deliver(&mut self, job: &mut Job<'_>, kind: MediaKind, bytes: Vec<u8>) -> Result<(), Cause> {
        let number = self.ledger.book()?;
        self.ledger.deliver(job.stage, number, kind, bytes, job.request.site())
    }

    fn wants_picture(&self, job: &Job<'_>) -> bool {
        job.stage.wants(if self.animations.awaits_frame() {
            MediaKind::Animation
        } else {
            MediaKind::Picture
        })
    }

    /// Makes a picture into a file, or into the frame that an animation is waiting for.
    fn show(&mut self, job: &mut Job<'_>, picture: Picture) -> Result<(), Cause> {
        if self.animations.awaits_frame() {
            return self.animations.add_frame(job.request, &picture, None);
        }
        self.deliver(job, MediaKind::Picture, picture.png())
    }

    fn chart(&mut self, job: &mut Job<'_>, curve: &Curve) -> Result<(), Cause> {
        self.show(job, chart::sketch(curve).picture(job.request)?)
    }

    /// A diagram is an extra, so too many of them do not stop the program.
    fn draw_data(&mut self, job: &mut Job<'_>, value: Datum<'_>) -> Result<(), Cause> {
        if !job.stage.wants(MediaKind::Diagram) || self.ledger.has_dropped_diagrams {
            return Ok(());
        }
        if self.ledger.files as f64 >= FILES.amount {
            self.ledger.has_dropped_diagrams = true;
            let message = format!("only the first {} diagrams are drawn", FILES.amount);
            job.stage.warn(message, "call `draw_data` less often", job.request.site());
            return Ok(());
        }
        let svg = diagram::svg(value, &|leaf| job.stage.describe(leaf));
        self.deliver(job, MediaKind::Diagram, svg.into_bytes())
    }

    fn define(&mut self, shape: Shape) -> f64 {
        self.shapes.push(shape);
        (self.shapes.len() - 1) as f64
    }

    fn define_image(&mut self, job: &mut Job<'_>, address: String) -> Result<f64, Cause> {
        if let Some(&shape) = self.images.0.get(&address) {
            return Ok(shape);
        }
        let image = match open(job, &address, "a test card", Wanted::FirstFrame)? {
            Some(video) => video.0[0].picture.clone(),
            None => test_card::at(&test_card::background(256, 256), 0.0),
        };
        self.images.1 += size_of_val(&image.pixels[..]);
        limits::afford(job.request, self.images.1)?;
        let shape = self.define(Shape::showing(image));
        self.images.0.insert(address, shape);
        Ok(shape)
    }

    /// Answers 1 if the rune is to be painted.
    fn begin_rune(&mut self, job: &Job<'_>, triangles: f64, view: &str) -> Result<f64, Cause> {
        TRIANGLES.admit_total(triangles)?;
        let (view, is_wanted) = match view {
            "kept" => (View::Kept, true),
            "hollusion" => (View::Hollusion, job.stage.wants(MediaKind::Animation)),
            "anaglyph" => (View::Anaglyph, self.wants_picture(job)),
            _ => (View::Plain, self.wants_picture(job)),
        };
        self.rune = is_wanted.then(|| (view, Vec::new()));
        Ok(f64::from(is_wanted))
    }

    fn place_shape(&mut self, job: &Job<'_>, shape: u32, place: Datum<'_>) -> Result<(), Cause> {
        let Some((_, placed)) = &mut self.rune else { return Ok(()) };
        let [xx, xy, x, yx, yy, y, depth, colour] = place.parts().map(|part| part.number() as f32);
        let [_, colour @ ..] = (colour as u32).to_be_bytes();
        placed.push(Placed { map: [[xx, xy, x], [yx, yy, y]], depth, shape, colour });
        PRIMITIVES.admit(placed.len() as f64)?;
        limits::afford(job.request, size_of_val(&placed[..]))
    }

    fn show_rune(&mut self, job: &mut Job<'_>, magnitude: f64) -> Result<(), Cause> {
        let Some((view, placed)) = self.rune.take() else { return Ok(()) };
        let scene = Scene::new(&self.shapes, placed, job.request);
        match view {
            View::Plain => self.show(job, scene.view(0.0)?),
            View::Anaglyph => self.show(job, scene.anaglyph()?),
            View::Hollusion => {
                self.deliver(job, MediaKind::Animation, scene.hollusion(magnitude)?.png())
            }
            View::Kept => scene.view(0.0).map(|picture| self.kept.push(picture)),
        }
    }

    /// A sound that nobody wants is computed all the same, since its wave may fail or have effects.
    fn begin_sound(&mut self, job: &mut Job<'_>, count: f64, purpose: &str) -> Result<(), Cause> {
        SECONDS.admit_total(count / f64::from(SAMPLE_RATE))?;
        let count = count as usize;
        if self.sounds.is_empty() {
            job.stage.sampling(true);
        }
        self.sounds.push(match purpose {
            "chart" if job.stage.wants(MediaKind::Picture) => Sound::Chart(Trace::new(count)),
            "file" if count > 0 && job.stage.wants(MediaKind::Sound) => {
                limits::afford(job.request, count * size_of::<i16>())?;
                Sound::File(Recording::new(count))
            }
            _ => Sound::Unwanted,
        });
        Ok(())
    }

    fn add_samples(&mut self, samples: impl Iterator<Item = f64>) {
        match self.sounds.last_mut() {
            Some(Sound::File(recording)) => samples.for_each(|sample| recording.push(sample)),
            Some(Sound::Chart(trace)) => samples.for_each(|sample| trace.push(sample)),
            Some(Sound::Unwanted) | None => {}
        }
    }

    fn end_sound(&mut self, job: &mut Job<'_>) -> Result<(), Cause> {
        let sound = self.sounds.pop();
        if self.sounds.is_empty() {
            job.stage.sampling(false);
        }
        match sound {
            Some(Sound::File(recording)) => {
                if let Some(time) = recording.first_nan() {
                    self.warn_of_nan(job, time);
                }
                self.deliver(job, MediaKind::Sound, recording.wav())
            }
            Some(Sound::Chart(trace)) => self.chart(job, &trace.curve()),
            Some(Sound::Unwanted) | None => Ok(()),
        }
    }

    /// Warns once in a run.
    fn warn_of_nan(&mut self, job: &mut Job<'_>, time: f64) {
        if !std::mem::replace(&mut self.ledger.has_warned_of_nan, true) {
            let time = (time * 1e6).round() / 1e6;
            let message = format!("the wave of this sound gives NaN, first at {time} s");
            let help = "each such sample is written as silence; look for `0 / 0`, or the root \
                of a negative number";
            job.stage.warn(message, help, job.request.site());
        }
    }
}

fn numbers(array: Datum<'_>) -> impl Iterator<Item = f64> {
    array.items().into_iter().flat_map(Items::iter).map(Datum::number)
}

/// `words` has the name of a function, and what it wanted.
fn refusal(words: Datum<'_>, found: &str) -> Cause {
    let [name, wanted] = words.parts().map(Datum::text);
    let help = (found == "undefined" && wanted.contains("return"))
        .then_some("a function that reaches its end without `return` gives `undefined`");
    let message = format!("`{name}` needs {wanted}, but got {found}");
    Cause::Refused { message, help, is_limit: false }
}

fn no_microphone(name: &str) -> Cause {
    let message = format!("`{name}` needs a microphone, and Castoff uses no device");
    let help = Some("put a sound such as `sine_sound(440, 1)` in the place of the recording");
    Cause::Refused { message, help, is_limit: false }
}

/// The file that a program names, or nothing but a warning if that is on the network.
fn open(
    job: &mut Job<'_>,
    address: &str,
    stand_in: &str,
    wanted: Wanted,
) -> Result<Option<Video>, Cause> {
    let (path, site) = (address.strip_prefix("file://").unwrap_or(address), job.request.site());
    if is_url(path) {
        let shown: String = address.escape_debug().take(80).collect();
        let message =
            format!("Castoff does not use the network: {stand_in} stands in for \"{shown}\"");
        job.stage.warn(
            message,
            "save the file beside the program, and give its name instead",
            site,
        );
        return Ok(None);
    }
    let file = job.stage.read(path, site).map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        _ => cause.to_string(),
    });
    let unusable = |reason| Cause::Complaint(format!("cannot read the picture {path:?}: {reason}"));
    file.and_then(|bytes| Video::read(&bytes, wanted)).map(Some).map_err(unusable)
}

/// Whether an address starts with a scheme, such as `https:`, or with a host.
fn is_url(address: &str) -> bool {
    let address = address.trim_start();
    let is_scheme = |word: &str| word.len() > 1 && word.bytes().all(|b| b.is_ascii_alphabetic());
    address.split_once(':').is_some_and(|(word, _)| is_scheme(word))
        || address.starts_with("//")
        || address.starts_with("www.")
}
