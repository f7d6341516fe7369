//! Users' text as the lines of a label.

use crate::diagnostic::words::cut;
use crate::source::printable;

/// Graphviz refuses long strings.
const LONGEST: usize = 1000;

/// The text wrapped at its spaces.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    filled(cut(text.to_owned(), LONGEST).split_inclusive(' '), width)
}

/// The same, but a word that is longer than a line is broken too, between its parts if it has any.
pub fn tightly_wrapped(text: &str, width: usize) -> Vec<String> {
    let text = cut(text.to_owned(), LONGEST);
    let is_long = |word: &str| word.chars().count() > width;
    let parts = text.split_inclusive(' ').flat_map(|word| {
        let breaks = is_long(word);
        word.split_inclusive(move |character| breaks && matches!(character, '_' | ',' | '('))
    });
    let pieces = parts.flat_map(|part| {
        let breaks = is_long(part);
        part.split_inclusive(move |_| breaks)
    });
    filled(pieces, width)
}

fn filled<'a>(pieces: impl Iterator<Item = &'a str>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            // A mark is never left alone on its line.
            Some(line)
                if line.chars().count() <= 2 || line.chars().count() + piece.trim_end().chars().count() <= width =>
            {
                *line += piece
            }
            _ => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

/// With all that Graphviz would interpret escaped, and without what SVG cannot hold.
pub fn escaped(line: &str) -> String {
    let line = printable(line).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
