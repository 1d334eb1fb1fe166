//! The page that shows and plays what a program has made. It has no script.

use std::fmt::Write;

use castoff::{Media, MediaKind};
use castoff_media::escape;

/// How each of our pages starts, which tells it from anyone else's.
pub const MARK: &str = "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
    <meta name=\"generator\" content=\"Castoff\">\n";

const KINDS: [(MediaKind, &str); 4] = [
    (MediaKind::Picture, "picture"),
    (MediaKind::Animation, "animation"),
    (MediaKind::Sound, "sound"),
    (MediaKind::Diagram, "diagram"),
];

pub fn file_name(stem: &str, media: &Media) -> String {
    format!("{stem}-{}.{}", media.number, media.kind.extension())
}

/// How the page of one program starts.
pub fn start(stem: &str) -> String {
    format!("{MARK}<title>{}</title>\n", escape(stem))
}

/// Such as "2 pictures and 1 sound".
pub fn summary<'a>(all: impl Iterator<Item = &'a Media> + Clone) -> String {
    let counted = |(kind, noun)| match all.clone().filter(|media| media.kind == kind).count() {
        0 => None,
        1 => Some(format!("1 {noun}")),
        count => Some(format!("{count} {noun}s")),
    };
    match &KINDS.into_iter().filter_map(counted).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        only => only.concat(),
    }
}

pub fn html<'a>(stem: &str, all: impl Iterator<Item = &'a Media> + Clone) -> String {
    let mut page = start(stem);
    _ = writeln!(
        page,
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <style>\n{}</style>\n<h1>{}</h1>\n<p>{}</p>\n<main>",
        include_str!("page.css"),
        escape(stem),
        summary(all.clone()),
    );
    for media in all {
        let name = file_name(stem, media);
        let [address, name, place, call] =
            [&address(&name), &name, &media.place, &media.call].map(|text| escape(text));
        let shown = match media.kind {
            MediaKind::Sound => {
                format!("<audio controls preload=\"metadata\" src=\"{address}\"></audio>")
            }
            _ => format!("<img src=\"{address}\" alt=\"{call}\">"),
        };
        _ = writeln!(
            page,
            "<figure class=\"{}\">\n<div>{shown}</div>\n<figcaption><code>{call}</code>\n\
             <span><a href=\"{address}\">{name}</a> {place}</span></figcaption>\n</figure>",
            media.kind.extension(),
        );
    }
    page + "</main>\n</html>\n"
}

/// The name of a file as a relative URL.
fn address(name: &str) -> String {
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    name.bytes().map(encoded).collect()
}
