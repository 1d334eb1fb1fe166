//! A program's surroundings, as the media crate sees them.

use std::io;
use std::path::Path;

use castoff_media::{Media, MediaKind, Stage, Video};
use castoff_runtime::Datum;
use castoff_source::words::clipped;
use castoff_source::{Diagnostic, MAX_FILE_BYTES, Span};

use super::Surroundings;

/// How many characters of a call are kept with what it made.
const LONGEST_CALL: usize = 120;

impl Surroundings<'_, '_> {
    /// The user's call at a site.
    pub(super) fn call_at(&self, site: u32) -> Option<Span> {
        let span = self.sites.get(site as usize).copied();
        span.filter(|&span| !self.sources.is_library(span))
    }
}

impl Stage for Surroundings<'_, '_> {
    fn is_attended(&self) -> bool {
        self.audience.as_ref().is_some_and(|audience| !audience.wants_only_value())
    }

    fn sampling(&mut self, is_under_way: bool) {
        if let Some(audience) = &mut self.audience {
            audience.sampling(is_under_way);
        }
    }

    fn wants(&self, kind: MediaKind) -> bool {
        self.is_attended() && self.audience.as_ref().is_some_and(|audience| audience.wants(kind))
    }

    fn reserve(&mut self, number: usize) {
        if let Some(audience) = &mut self.audience {
            audience.reserve(number);
        }
    }

    fn present(&mut self, mut media: Media, site: u32) -> io::Result<()> {
        if let Some(span) = self.call_at(site) {
            let (file, line) = (self.sources.file(span.file), self.sources.position(span).line);
            media.place = format!("{}:{line}", file.name);
            let words = self.sources.text(span).split_whitespace().take(LONGEST_CALL);
            media.call = clipped(&words.collect::<Vec<_>>().join(" "), LONGEST_CALL);
        }
        self.audience.as_mut().map_or(Ok(()), |audience| audience.receive(media))
    }

    fn warn(&mut self, message: String, help: &str, site: u32) {
        let warning = Diagnostic::warning(self.call_at(site), message).with_help(help);
        if let Some(audience) = &mut self.audience {
            audience.warn(warning, self.sources);
        }
    }

    /// A path is relative to the file that gives it, as an import is.
    fn read(&self, path: &str, site: u32) -> io::Result<Vec<u8>> {
        let file = self.call_at(site).map_or("", |span| &self.sources.file(span.file).name);
        let path = Path::new(file).parent().unwrap_or(Path::new("")).join(path);
        let bytes = self.loader.read(&self.loader.identify(&path)?)?;
        let too_large = || io::Error::other(format!("it is over {} MiB", MAX_FILE_BYTES >> 20));
        if bytes.len() > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    }

    fn video(&self) -> Option<Video> {
        self.audience.as_ref()?.video()
    }

    fn describe(&self, value: Datum<'_>) -> String {
        value.describe(self)
    }
}
