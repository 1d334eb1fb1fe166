//! The page that shows and plays what a program has made, among what it has displayed. It has no script.

use std::fmt::Write;

use castoff::{Media, MediaKind};
use castoff_media::escape;
use castoff_source::words::{counted, series};

use super::log::{Note, NoteKind};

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

/// A page as far as its first heading.
pub fn heading(title: &str, style: &str) -> String {
    format!(
        "{}<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <style>\n{style}</style>\n<h1>{}</h1>\n",
        start(title),
        escape(title),
    )
}

/// Such as "2 pictures and 1 sound".
pub fn summary<'a>(all: impl Iterator<Item = &'a Media> + Clone) -> String {
    let counts = KINDS.map(|(kind, noun)| (all.clone().filter(|it| it.kind == kind).count(), noun));
    let parts = counts.into_iter().filter(|it| it.0 > 0).map(|(count, noun)| counted(count, noun));
    series(&Vec::from_iter(parts), "and")
}

pub fn html<'a>(
    stem: &str,
    all: impl Iterator<Item = &'a Media> + Clone,
    mut notes: &[Note],
) -> String {
    let mut page = heading(stem, include_str!("page.css"));
    _ = writeln!(page, "<p>{}</p>\n<main>", summary(all.clone()));
    for media in all {
        let earlier;
        (earlier, notes) = notes.split_at(notes.partition_point(|note| note.after < media.number));
        page.extend(earlier.iter().map(note));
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
    page.extend(notes.iter().map(note));
    page + "</main>\n</html>\n"
}

fn note(Note { kind, text, .. }: &Note) -> String {
    let text = escape(text);
    // A browser drops the line break after `<pre>`, and so keeps one that the text starts with.
    match kind {
        NoteKind::Displayed => format!("<pre>\n{text}</pre>\n"),
        NoteKind::LeftOut => format!("<p>{text}</p>\n"),
        NoteKind::Failure => format!("<pre class=\"error\">\n{text}</pre>\n"),
    }
}

/// The name of a file as a relative URL.
fn address(name: &str) -> String {
    let encoded = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    name.bytes().map(encoded).collect()
}
