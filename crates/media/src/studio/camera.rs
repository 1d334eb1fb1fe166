//! The input of `pix_n_flix`: which frames there are, when, and at what size.

use castoff_runtime::Cause;

use super::{Job, open};
use crate::limits::FRAMES;
use crate::picture::Picture;
use crate::video::Wanted;
use crate::{Video, test_card};

const USUAL_RATE: f64 = 10.0;
/// Two times that differ by fewer milliseconds than this differ only by rounding.
const INSTANT: f64 = 1e-6;

#[derive(Default)]
pub struct Camera {
    /// Frames a second. Without it, a file keeps its own timing.
    pub rate: Option<f64>,
    pub stretches: bool,
    /// How often a file is played.
    pub plays: Option<f64>,
    /// When the video ends, in milliseconds.
    pub pause: Option<f64>,
    /// The file that the program has chosen.
    chosen: Option<Video>,
    /// Whether only the first frame is wanted.
    is_still: bool,
    playing: Option<Playing>,
    /// The frame that was read last, and how many of its pixels have been given out.
    frame: Picture,
    given: usize,
}

struct Playing {
    input: Input,
    size: [usize; 2],
    shots: Vec<Shot>,
    /// How many shots have been added to the film.
    done: usize,
}

enum Input {
    File(Video),
    /// Its background.
    TestCard(Picture),
}

/// One frame of the output. Its times are in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Shot {
    start: f64,
    length: f64,
    /// The frame of the file that it shows.
    index: usize,
}

impl Shot {
    /// The shot, cut off where the video ends.
    fn until(self, end: f64) -> Self {
        Self { length: self.length.min(end - self.start), ..self }
    }
}

fn stand_in(job: &Job<'_>) -> &'static str {
    if job.stage.video().is_some() { "the file of `--video`" } else { "a test card" }
}

impl Camera {
    pub fn use_image(&mut self, job: &mut Job<'_>, address: &str) -> Result<(), Cause> {
        self.chosen = open(job, address, stand_in(job), Wanted::FirstFrame)?;
        self.is_still = true;
        Ok(())
    }

    pub fn use_video(&mut self, job: &mut Job<'_>, address: &str) -> Result<(), Cause> {
        self.chosen = open(job, address, stand_in(job), Wanted::AllFrames)?;
        self.is_still = false;
        Ok(())
    }

    pub fn use_chosen_file(&mut self, job: &mut Job<'_>) {
        (self.chosen, self.is_still) = (None, false);
        if job.stage.video().is_none() {
            let message = "no file has been chosen: a test card stands in for it".to_owned();
            job.stage.warn(message, "choose one with `--video FILE`", job.request.site());
        }
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    /// Starts to play, and returns the number of frames. `given` is what the user has chosen.
    pub fn start(&mut self, size: [usize; 2], given: Option<Video>) -> Result<usize, Cause> {
        let (input, lengths): (_, Vec<_>) = match self.chosen.clone().or(given) {
            Some(video) => {
                let lengths = video.0.iter().map(|frame| frame.milliseconds).collect();
                (Input::File(video), lengths)
            }
            None => (Input::TestCard(test_card::background(size[0], size[1])), Vec::new()),
        };
        let shots = self.schedule(&lengths)?;
        Ok(self.playing.insert(Playing { input, size, shots, done: 0 }).shots.len())
    }

    /// The shots of a file whose frames have these lengths, or with none, of the test card.
    fn schedule(&self, lengths: &[f64]) -> Result<Vec<Shot>, Cause> {
        if self.is_still || lengths.len() == 1 {
            return Ok(vec![Shot { start: 0.0, length: 0.0, index: 0 }]);
        }
        let pass = if lengths.is_empty() { test_card::PERIOD } else { lengths.iter().sum() };
        let played = self.plays.filter(|_| !lengths.is_empty()).map(|plays| plays.max(1.0) * pass);
        let end = self.pause.into_iter().chain(played).reduce(f64::min).unwrap_or(pass).max(1.0);
        let own_shots = lengths.iter().enumerate().cycle().scan(0.0, |next, (index, &length)| {
            Some(Shot { start: std::mem::replace(next, *next + length), length, index })
        });
        let usual = if lengths.is_empty() { Some(USUAL_RATE) } else { None };
        let Some(rate) = self.rate.or(usual) else {
            FRAMES.admit_total(end / pass * lengths.len() as f64)?;
            let shown = own_shots.take_while(|shot| shot.start + INSTANT < end);
            return Ok(shown.map(|shot| shot.until(end)).collect());
        };
        let count = ((end - INSTANT) * rate / 1000.0).ceil();
        FRAMES.admit_total(count)?;
        let mut own_shots = own_shots.peekable();
        let shot = |frame: usize| {
            let start = frame as f64 * 1000.0 / rate;
            while own_shots.next_if(|own| own.start + own.length <= start + INSTANT).is_some() {}
            let index = own_shots.peek().map_or(0, |own| own.index);
            Shot { start, length: 1000.0 / rate, index }.until(end)
        };
        Ok((0..count as usize).map(shot).collect())
    }

    pub fn stop(&mut self) {
        self.playing = None;
    }

    /// Gets the next frame ready, and returns its time in milliseconds.
    pub fn read_frame(&mut self) -> f64 {
        let Some(Playing { input, size, shots, done }) = &self.playing else { return 0.0 };
        let shot = shots[*done];
        self.frame = match input {
            Input::File(video) => {
                video.0[shot.index].picture.fitted(size[0], size[1], !self.stretches)
            }
            Input::TestCard(background) => test_card::at(background, shot.start),
        };
        self.given = 0;
        shot.start
    }

    /// The red, green and blue of the frame's next pixel, as the digits of a number in base 256.
    #[inline]
    pub fn next_pixel(&mut self) -> f64 {
        self.given += 1;
        let pixel = self.frame.pixels.get(self.given - 1).copied().unwrap_or_default();
        (u32::from_be_bytes(pixel) >> 8).into()
    }

    /// The frame that was read last, and its length in seconds.
    pub fn take_frame(&mut self) -> (Picture, f64) {
        let playing = self.playing.as_mut().expect("a frame has been read");
        playing.done += 1;
        (std::mem::take(&mut self.frame), playing.shots[playing.done - 1].length / 1000.0)
    }

    /// The frames that have not been taken.
    pub fn rest(&mut self) -> impl Iterator<Item = (Picture, f64)> {
        let left = self.playing.as_ref().map_or(0, |playing| playing.shots.len() - playing.done);
        (0..left).map(|_| {
            self.read_frame();
            self.take_frame()
        })
    }
}

#[test]
fn a_gif_keeps_its_frames_unless_the_program_sets_a_rate() {
    let shown = |camera: Camera| {
        let shots = camera.schedule(&[40.0, 40.0, 220.0]).unwrap();
        shots.iter().map(|shot| (shot.start as u32, shot.index)).collect::<Vec<_>>()
    };
    assert_eq!(shown(Camera::default()), [(0, 0), (40, 1), (80, 2)]);
    assert_eq!(
        shown(Camera { rate: Some(10.0), ..Camera::default() }),
        [(0, 0), (100, 2), (200, 2)]
    );
    assert_eq!(shown(Camera { pause: Some(340.0), ..Camera::default() })[2..], [(80, 2), (300, 0)]);
    assert_eq!(shown(Camera { plays: Some(2.0), ..Camera::default() }).len(), 6);
}

#[test]
fn rounding_neither_adds_a_frame_nor_repeats_one() {
    for rate in [None, Some(30.0)] {
        let camera = Camera { rate, plays: Some(3.0), ..Camera::default() };
        let shots = camera.schedule(&[1000.0 / 30.0; 31]).unwrap();
        assert!(shots.iter().map(|shot| shot.index).eq((0..31).cycle().take(93)));
    }
}
