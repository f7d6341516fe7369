//! Users' text as HTML.

use crate::diagnostic::words::joined;
use crate::source::printable_character;

/// Text for an element or a quoted attribute, on one line.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            _ => safe.push(printable_character(character)),
        }
    }
    safe
}

/// Text that keeps its lines.
pub fn escaped_lines(text: &str) -> String {
    joined(text.replace('\t', "  ").replace("\r\n", "\n").split(['\n', '\r']).map(escaped), "\n")
}

pub fn code(text: &str) -> String {
    format!("<code>{}</code>", escaped(text))
}

/// One of our own sentences, whose keywords stand in backticks.
pub fn sentence(text: &str) -> String {
    // In a quoted name a backtick is the user's.
    if text.contains('"') || text.matches('`').count() % 2 == 1 {
        return escaped(text);
    }
    text.split('`').enumerate().map(|(index, part)| if index % 2 == 1 { code(part) } else { escaped(part) }).collect()
}
